// SPDX-License-Identifier: GPL-2.0
/* Adding, removing and listing keys. */
#include "netlink.h"
#include "sa.h"

const struct nla_policy rsvp_key_policy[RSVP_A_KEY_MAX + 1] = {
	[RSVP_A_KEY_ID] = { .type = NLA_U64 },
	[RSVP_A_KEY_DEV] = { .type = NLA_NUL_STRING, .len = IFNAMSIZ - 1 },
	[RSVP_A_KEY_PEER] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[RSVP_A_KEY_ALGORITHM] = NLA_POLICY_MAX(NLA_U32, RSVP_ALGORITHM_HMAC_SHA_256),
	[RSVP_A_KEY_SECRET] = NLA_POLICY_RANGE(NLA_BINARY, 1, RSVP_SECRET_MAX),
	[RSVP_A_KEY_DIRECTION] = NLA_POLICY_MAX(NLA_U32, RSVP_DIRECTION_RECEIVE),
	[RSVP_A_KEY_START] = { .type = NLA_U64 },
	[RSVP_A_KEY_END] = { .type = NLA_U64 },
	[RSVP_A_KEY_WINDOW] = NLA_POLICY_RANGE(NLA_U8, 1, RSVP_WINDOW_MAX),
	[RSVP_A_KEY_HANDSHAKE] = NLA_POLICY_MAX(NLA_U32, RSVP_HANDSHAKE_REQUIRED),
	[RSVP_A_KEY_OWNER] = NLA_POLICY_MAX(NLA_U32, RSVP_OWNER_AGENT),
};

static const struct rsvp_nl_number numbers[] = {
	RSVP_NL_NUMBER(RSVP_A_KEY_ID, struct rsvp_sa, id),
	RSVP_NL_NUMBER(RSVP_A_KEY_ALGORITHM, struct rsvp_sa, algorithm),
	RSVP_NL_NUMBER(RSVP_A_KEY_DIRECTION, struct rsvp_sa, direction),
	RSVP_NL_NUMBER(RSVP_A_KEY_START, struct rsvp_sa, start),
	RSVP_NL_NUMBER(RSVP_A_KEY_END, struct rsvp_sa, end),
	RSVP_NL_NUMBER(RSVP_A_KEY_WINDOW, struct rsvp_sa, window),
	RSVP_NL_NUMBER(RSVP_A_KEY_HANDSHAKE, struct rsvp_sa, handshake),
	RSVP_NL_NUMBER(RSVP_A_KEY_OWNER, struct rsvp_sa, owner),
	{}
};

static int read_terms(struct genl_info *info, struct rsvp_sa *sa)
{
	const struct nlattr *dev = info->attrs[RSVP_A_KEY_DEV];
	const struct nlattr *peer = info->attrs[RSVP_A_KEY_PEER];

	sa->window = RSVP_WINDOW_MAX;
	rsvp_nl_get_numbers(info, numbers, sa);
	if (!info->attrs[RSVP_A_KEY_ID] || sa->id >> 48)
		return rsvp_nl_refuse(info, -EINVAL,
				      "A key needs an identifier of at most 48 bits");
	if (!dev && !peer)
		return rsvp_nl_refuse(info, -EINVAL, "A key needs an interface, a peer or both");
	if (dev && (nla_strscpy(sa->dev, dev, IFNAMSIZ) < 0 || !dev_valid_name(sa->dev)))
		return rsvp_nl_refuse(info, -EINVAL, "No interface can have this name");
	if (peer) {
		rsvp_addr_set(&sa->peer, nla_data(peer), nla_len(peer));
		if ((sa->peer.len != 4 && sa->peer.len != 16) || !rsvp_addr_is_remote(&sa->peer))
			return rsvp_nl_refuse(info, -EINVAL, "The peer is not a unicast address");
	}
	if (sa->end && sa->end <= sa->start)
		return rsvp_nl_refuse(info, -EINVAL, "The key would end before it starts");
	return 0;
}

static int read_secret(struct genl_info *info, struct rsvp_net *rn, struct rsvp_sa *sa)
{
	const struct nlattr *secret = info->attrs[RSVP_A_KEY_SECRET];

	if (!secret || !info->attrs[RSVP_A_KEY_ALGORITHM])
		return rsvp_nl_refuse(info, -EINVAL, "A key needs an algorithm and a secret");
	sa->secret = rsvp_secret_new(rn, sa->algorithm, nla_data(secret), nla_len(secret));
	if (!IS_ERR(sa->secret))
		return 0;
	if (PTR_ERR(sa->secret) == -ENOMEM)
		return -ENOMEM;
	return rsvp_nl_refuse(info, -EOPNOTSUPP,
			      "The kernel lacks this algorithm, or FIPS mode forbids the key");
}

static int install(struct genl_info *info, struct rsvp_net *rn, struct rsvp_sa *sa)
{
	bool added;

	mutex_lock(&rn->config_lock);
	added = rsvp_sa_add(rn, sa);
	mutex_unlock(&rn->config_lock);
	if (added)
		return 0;
	rsvp_secret_free(sa->secret);
	return rsvp_nl_refuse(info, -ENOSPC, "A namespace holds at most 1024 keys");
}

/* The request's buffer would otherwise be freed with the secret in it. */
static void wipe(struct genl_info *info)
{
	struct nlattr *secret = info->attrs[RSVP_A_KEY_SECRET];

	if (secret)
		memzero_explicit(nla_data(secret), nla_len(secret));
}

int rsvp_nl_key_set(struct sk_buff *skb, struct genl_info *info)
{
	struct rsvp_sa *sa = kzalloc(sizeof(*sa), GFP_KERNEL_ACCOUNT);
	struct rsvp_net *rn = rsvp_net(genl_info_net(info));
	int err = -ENOMEM;

	if (sa)
		err = read_terms(info, sa) ?: read_secret(info, rn, sa) ?: install(info, rn, sa);
	if (err)
		kfree(sa);
	wipe(info);
	return err;
}

int rsvp_nl_key_del(struct sk_buff *skb, struct genl_info *info)
{
	struct rsvp_net *rn = rsvp_net(genl_info_net(info));
	struct rsvp_sa like = {};
	int err = read_terms(info, &like);
	bool found;

	wipe(info);
	if (err)
		return err;
	mutex_lock(&rn->config_lock);
	found = rsvp_sa_remove(rn, &like);
	mutex_unlock(&rn->config_lock);
	return found ? 0 : rsvp_nl_refuse(info, -ENOKEY,
					  "No key has that identifier, interface and peer");
}

static int put_key(struct sk_buff *skb, struct netlink_callback *cb, const struct rsvp_sa *sa)
{
	void *header = rsvp_nl_dump_header(skb, cb, RSVP_CMD_KEY_GET);
	/* Packets may be adding to it, and any recent value will do. */
	u32 senders = data_race(sa->secret->sender_count);

	if (!header || rsvp_nl_put_numbers(skb, numbers, sa, RSVP_A_KEY_PAD) ||
	    (sa->dev[0] && nla_put_string(skb, RSVP_A_KEY_DEV, sa->dev)) ||
	    rsvp_nl_put_addr(skb, RSVP_A_KEY_PEER, &sa->peer) ||
	    nla_put_u32(skb, RSVP_A_KEY_SENDERS, senders)) {
		genlmsg_cancel(skb, header);
		return -EMSGSIZE;
	}
	genlmsg_end(skb, header);
	return 0;
}

int rsvp_nl_key_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct rsvp_net *rn = rsvp_net(sock_net(skb->sk));
	struct { u64 serial; } *at = (void *)cb->ctx;
	const struct rsvp_sa *sa;

	mutex_lock(&rn->config_lock);
	list_for_each_entry(sa, &rn->keys.all, all) {
		if (sa->serial <= at->serial)
			continue;
		if (put_key(skb, cb, sa))
			break;
		at->serial = sa->serial;
	}
	mutex_unlock(&rn->config_lock);
	return skb->len;
}
