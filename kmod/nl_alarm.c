// SPDX-License-Identifier: GPL-2.0
/* Raising, clearing and listing local alarms. */
#include "alarm.h"
#include "nl_lsp.h"
#include "sweep.h"

#define TOO_MANY	"There may be 8 alarms on an interface or LSP, and 1024 on all interfaces"
#define NO_SUCH_ALARM	"No such alarm is raised"

static int read_spec(struct genl_info *info, int attr, u8 ctype, unsigned int addr_len,
		     const struct rsvp_obj **spec)
{
	*spec = NULL;
	if (!info->attrs[attr])
		return 0;
	*spec = rsvp_nl_obj(info, attr, RSVP_CLASS_ALARM_SPEC);
	if (!*spec)
		return -EINVAL;
	if ((*spec)->ctype != ctype || rsvp_body_len(*spec) < addr_len + 4)
		return rsvp_nl_refuse(info, -EINVAL,
				      "An ALARM_SPEC has C-Type 3 for IPv4 and 4 for IPv6, and an address");
	return 0;
}

static struct rsvp_alarm *read_alarm(struct genl_info *info)
{
	const struct nlattr *owner = info->attrs[RSVP_A_LSP_OWNER];
	const struct nlattr *cause = info->attrs[RSVP_A_LSP_CAUSE];
	const struct rsvp_obj *ipv4, *ipv6;
	struct rsvp_alarm *alarm;

	if (read_spec(info, RSVP_A_LSP_ALARM_IPV4, RSVP_CTYPE_IF_ID_IPV4, 4, &ipv4) ||
	    read_spec(info, RSVP_A_LSP_ALARM_IPV6, RSVP_CTYPE_IF_ID_IPV6, 16, &ipv6))
		return ERR_PTR(-EINVAL);
	if (!cause || (!ipv4 && !ipv6))
		return ERR_PTR(rsvp_nl_refuse(info, -EINVAL,
					      "An alarm needs a cause and an ALARM_SPEC"));
	alarm = rsvp_alarm_new(ipv4, ipv6);
	if (!alarm)
		return ERR_PTR(-ENOMEM);
	alarm->cause = nla_get_u16(cause);
	alarm->owner = owner ? nla_get_u32(owner) : RSVP_OWNER_OPERATOR;
	return alarm;
}

static int check_target(struct genl_info *info)
{
	struct nlattr **attrs = info->attrs;

	if (!attrs[RSVP_A_LSP_IFINDEX] == !(attrs[RSVP_A_LSP_SESSION] || attrs[RSVP_A_LSP_SENDER]))
		return rsvp_nl_refuse(info, -EINVAL, "Name either an interface or an LSP");
	return 0;
}

static int raise_on_lsp(struct rsvp_request *req, void *arg)
{
	struct rsvp_alarm *alarm = arg;
	struct rsvp_net *rn = req->ctx.rn;

	if (!rsvp_path_is_ours(req->path))
		return rsvp_nl_refuse(req->info, -EOPNOTSUPP,
				      "That LSP is only observed; alarms are added in transit mode");
	if (hlist_empty(&req->path->alarms) &&
	    atomic64_read(&rn->table.bytes) + alarm->size > req->ctx.config->max_bytes)
		return rsvp_nl_refuse(req->info, -ENOSPC, "The table is at max-bytes");
	if (!rsvp_alarm_add(rn, &req->path->alarms, alarm))
		return rsvp_nl_refuse(req->info, -ENOSPC, TOO_MANY);
	req->s->unsettled = true;
	return 0;
}

static int raise_on_interface(struct genl_info *info, struct rsvp_alarm *alarm)
{
	struct rsvp_net *rn = rsvp_net(genl_info_net(info));
	const struct net_device *dev;
	int err = 0;

	alarm->ifindex = nla_get_u32(info->attrs[RSVP_A_LSP_IFINDEX]);
	/* An interface is unlisted before its alarms are cleared, under this same lock. */
	mutex_lock(&rn->config_lock);
	rcu_read_lock();
	dev = dev_get_by_index_rcu(rn->net, alarm->ifindex);
	rcu_read_unlock();
	if (!dev)
		err = rsvp_nl_refuse(info, -ENODEV, "There is no such interface");
	else if (!rsvp_alarm_add(rn, rsvp_alarm_bucket(rn, alarm->ifindex), alarm))
		err = rsvp_nl_refuse(info, -ENOSPC, TOO_MANY);
	else
		rsvp_sweep_start(rn);
	mutex_unlock(&rn->config_lock);
	return err;
}

int rsvp_nl_alarm_set(struct sk_buff *skb, struct genl_info *info)
{
	struct rsvp_alarm *alarm;
	int err = check_target(info);

	if (err)
		return err;
	alarm = read_alarm(info);
	if (IS_ERR(alarm))
		return PTR_ERR(alarm);
	if (info->attrs[RSVP_A_LSP_IFINDEX])
		err = raise_on_interface(info, alarm);
	else
		err = rsvp_nl_on_lsp(info, RSVP_NEEDS_PATH, raise_on_lsp, alarm);
	if (err)
		kfree(alarm);
	return err;
}

static int cause_of(const struct genl_info *info)
{
	return info->attrs[RSVP_A_LSP_CAUSE] ? nla_get_u16(info->attrs[RSVP_A_LSP_CAUSE]) : -1;
}

static int clear_on_lsp(struct rsvp_request *req, void *unused)
{
	if (!rsvp_alarms_clear(req->ctx.rn, &req->path->alarms, 0, cause_of(req->info)))
		return rsvp_nl_refuse(req->info, -ENOENT, NO_SUCH_ALARM);
	req->s->unsettled = true;
	return 0;
}

int rsvp_nl_alarm_del(struct sk_buff *skb, struct genl_info *info)
{
	struct rsvp_net *rn = rsvp_net(genl_info_net(info));
	int ifindex, err = check_target(info);

	if (err)
		return err;
	if (!info->attrs[RSVP_A_LSP_IFINDEX])
		return rsvp_nl_on_lsp(info, RSVP_NEEDS_PATH, clear_on_lsp, NULL);

	ifindex = nla_get_u32(info->attrs[RSVP_A_LSP_IFINDEX]);
	mutex_lock(&rn->config_lock);
	if (rsvp_alarms_clear(rn, rsvp_alarm_bucket(rn, ifindex), ifindex, cause_of(info)))
		rsvp_sweep_start(rn);
	else
		err = rsvp_nl_refuse(info, -ENOENT, NO_SUCH_ALARM);
	mutex_unlock(&rn->config_lock);
	return err;
}

/**
 * struct position - where a dump goes on
 * @key: at the alarm with this rank or the next, within @bucket or @id
 * @bucket: of the interface alarms, which come first
 * @id: then this session
 */
struct position {
	u64 key;
	u32 bucket;
	u32 id;
};

static int put_target(struct sk_buff *skb, const struct rsvp_alarm *alarm,
		      const struct rsvp_session *s, const struct rsvp_path *path)
{
	if (!path)
		return nla_put_u32(skb, RSVP_A_LSP_IFINDEX, alarm->ifindex);
	return rsvp_nl_put_obj(skb, RSVP_A_LSP_SESSION, rsvp_session_of(&path->state.msg)) ||
	       rsvp_nl_put_obj(skb, RSVP_A_LSP_SENDER, rsvp_path_sender(path)) ||
	       (s->vrf && nla_put_u32(skb, RSVP_A_LSP_VRF, s->vrf));
}

static u64 rank(const struct rsvp_alarm *alarm, const struct rsvp_path *path)
{
	return (u64)(path ? path->state.serial : alarm->ifindex) << 16 | alarm->cause;
}

/* In order of rank, so that the position survives changes to the list. */
static void dump_list(struct rsvp_dump *d, const struct hlist_head *list,
		      const struct rsvp_session *s,
		      const struct rsvp_path *path)
{
	struct position *at = (struct position *)d->cb->ctx;
	const struct rsvp_alarm *alarm, *next;
	struct sk_buff *skb = d->skb;
	void *header;

	while (!d->full) {
		next = NULL;
		hlist_for_each_entry(alarm, list, node)
			if (rank(alarm, path) >= at->key &&
			    (!next || rank(alarm, path) < rank(next, path)))
				next = alarm;
		if (!next)
			return;
		header = rsvp_nl_dump_header(skb, d->cb, RSVP_CMD_ALARM_GET);
		d->full = !header || put_target(skb, next, s, path) ||
			  nla_put_u16(skb, RSVP_A_LSP_CAUSE, next->cause) ||
			  nla_put_u32(skb, RSVP_A_LSP_OWNER, next->owner) ||
			  rsvp_nl_put_obj(skb, RSVP_A_LSP_ALARM_IPV4, next->ipv4) ||
			  rsvp_nl_put_obj(skb, RSVP_A_LSP_ALARM_IPV6, next->ipv6);
		if (d->full) {
			genlmsg_cancel(skb, header);
		} else {
			genlmsg_end(skb, header);
			at->key = rank(next, path) + 1;
		}
	}
}

static void dump_session(struct rsvp_ctx *ctx, struct rsvp_session *s, void *arg)
{
	struct rsvp_dump *d = arg;
	struct position *at = (struct position *)d->cb->ctx;
	const struct rsvp_path *path;

	if (s->id != at->id)
		at->key = 0;
	at->id = s->id;
	rsvp_for_each_path(path, s)
		dump_list(d, &path->alarms, s, path);
}

int rsvp_nl_alarm_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct position *at = (struct position *)cb->ctx;
	struct rsvp_dump d = { .skb = skb, .cb = cb };
	struct rsvp_net *rn = rsvp_net(sock_net(skb->sk));
	u32 id = at->id;

	mutex_lock(&rn->config_lock);
	for (; at->bucket < RSVP_ALARM_BUCKETS; at->bucket++, at->key = 0) {
		dump_list(&d, &rn->alarms.by_ifindex[at->bucket], NULL, NULL);
		if (d.full)
			break;
	}
	if (rsvp_config_locked(rn)->mode == RSVP_MODE_TRANSIT)
		while (!d.full && rsvp_visit_next(rn, &id, dump_session, &d))
			;
	mutex_unlock(&rn->config_lock);
	return skb->len;
}
