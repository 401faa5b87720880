// SPDX-License-Identifier: GPL-2.0
#include <linux/jhash.h>

#include "alarm.h"
#include "resv.h"

/* RFC 4783 3.2.2. No ADMIN_STATUS is the same as one with no bit set. */
static bool inhibits(const struct rsvp_msg *m)
{
	const struct rsvp_obj *status = rsvp_find_class(m, RSVP_CLASS_ADMIN_STATUS);

	return status && status->ctype == 1 && rsvp_body_len(status) >= 4 &&
	       (rsvp_get32(status->body) & (RSVP_ADMIN_INHIBIT | RSVP_ADMIN_DOWN));
}

static bool is_inhibited(const struct rsvp_session *s, const struct rsvp_path *path)
{
	const struct rsvp_resv *resv;
	struct rsvp_flow flow;

	if (inhibits(&path->state.msg))
		return true;
	rsvp_for_each_resv(resv, s)
		if (rsvp_resv_serves(resv, path, &flow) && inhibits(&resv->state.msg))
			return true;
	return false;
}

static void add_spec(const struct rsvp_ctx *ctx, struct rsvp_alarm_set *set,
		     const struct rsvp_obj *spec)
{
	unsigned int i;

	for (i = 0; i < set->count; i++)
		if (set->specs[i] == spec)
			return;
	if (set->count == RSVP_ALARMS_PER_MESSAGE) {
		rsvp_count(ctx, RSVP_C_alarms_omitted);
		return;
	}
	set->specs[set->count++] = spec;
	set->len += rsvp_obj_len(spec);
}

static u32 collect(const struct rsvp_ctx *ctx, const struct hlist_head *list, int ifindex,
		   bool ipv4,
		   struct rsvp_alarm_set *set)
{
	const struct rsvp_alarm *alarm;
	u32 signature = 0;

	hlist_for_each_entry_rcu(alarm, list, node) {
		if (alarm->ifindex != ifindex)
			continue;
		signature += alarm->stamp;
		if (set)
			add_spec(ctx, set, (ipv4 ? alarm->ipv4 : alarm->ipv6) ?:
					   alarm->ipv4 ?: alarm->ipv6);
	}
	return signature;
}

static u32 collect_all(const struct rsvp_ctx *ctx, const struct rsvp_path *path,
		       struct rsvp_alarm_set *set)
{
	int in = path->state.from.ifindex, out = path->tx.out.ifindex;
	bool ipv4 = rsvp_obj_addr_len(rsvp_path_sender(path)) == 4;
	u32 signature = collect(ctx, &path->alarms, 0, ipv4, set);

	signature += collect(ctx, rsvp_alarm_bucket(ctx->rn, in), in, ipv4, set);
	if (out != in)
		signature += collect(ctx, rsvp_alarm_bucket(ctx->rn, out), out, ipv4, set);
	return signature;
}

u32 __rsvp_alarms_collect(const struct rsvp_ctx *ctx, const struct rsvp_session *s,
			  const struct rsvp_path *path, struct rsvp_alarm_set *set)
{
	if (!ctx->config->local_alarms || !rsvp_path_is_ours(path) ||
	    !collect_all(ctx, path, NULL) ||
	    (ctx->config->obey_admin_status && is_inhibited(s, path)))
		return 0;
	return collect_all(ctx, path, set);
}

struct rsvp_alarm *rsvp_alarm_new(const struct rsvp_obj *ipv4, const struct rsvp_obj *ipv6)
{
	unsigned int len4 = ipv4 ? rsvp_obj_len(ipv4) : 0, len6 = ipv6 ? rsvp_obj_len(ipv6) : 0;
	struct rsvp_alarm *alarm;
	size_t size = kmalloc_size_roundup(struct_size(alarm, specs, len4 + len6));

	alarm = kzalloc(size, GFP_KERNEL_ACCOUNT);
	if (!alarm)
		return NULL;
	alarm->size = size;
	if (ipv4)
		alarm->ipv4 = memcpy(alarm->specs, ipv4, len4);
	if (ipv6)
		alarm->ipv6 = memcpy(alarm->specs + len4, ipv6, len6);
	alarm->stamp = jhash(alarm->specs, len4 + len6, 0) ?: 1;
	return alarm;
}

static void account(struct rsvp_net *rn, const struct rsvp_alarm *alarm, int sign)
{
	if (alarm->ifindex)
		WRITE_ONCE(rn->alarms.count, rn->alarms.count + sign);
	else
		atomic64_add(sign * (s64)alarm->size, &rn->table.bytes);
}

bool rsvp_alarm_add(struct rsvp_net *rn, struct hlist_head *list, struct rsvp_alarm *alarm)
{
	struct rsvp_alarm *old;
	unsigned int count = 0;

	hlist_for_each_entry(old, list, node) {
		if (old->ifindex != alarm->ifindex)
			continue;
		if (old->cause == alarm->cause)
			break;
		count++;
	}
	if (old) {
		hlist_replace_rcu(&old->node, &alarm->node);
		account(rn, alarm, 1);
		account(rn, old, -1);
		kfree_rcu(old, rcu);
		return true;
	}
	if (count == RSVP_ALARMS_PER_TARGET ||
	    (alarm->ifindex && rn->alarms.count == RSVP_INTERFACE_ALARMS_MAX))
		return false;
	hlist_add_tail_rcu(&alarm->node, list);
	account(rn, alarm, 1);
	return true;
}

static void alarm_remove(struct rsvp_net *rn, struct rsvp_alarm *alarm)
{
	hlist_del_rcu(&alarm->node);
	account(rn, alarm, -1);
	kfree_rcu(alarm, rcu);
}

bool rsvp_alarms_clear(struct rsvp_net *rn, struct hlist_head *list, int ifindex, int cause)
{
	struct rsvp_alarm *alarm;
	struct hlist_node *next;
	bool found = false;

	hlist_for_each_entry_safe(alarm, next, list, node) {
		if (alarm->ifindex != ifindex || (cause >= 0 && alarm->cause != cause))
			continue;
		alarm_remove(rn, alarm);
		found = true;
	}
	return found;
}
