// SPDX-License-Identifier: GPL-2.0
/* Dumping the table. State that lives through a dump is in it exactly once. */
#include "netlink.h"
#include "path.h"

/* More than the attributes of an entry take, beside its message. */
#define ENTRY_OVERHEAD	512

/**
 * struct position - where a dump goes on
 * @id: at this session, or the next
 * @birth: that session's, if part of it has been dumped
 * @serial: after this state
 * @in_resvs: of the Resvs, not the Paths
 */
struct position {
	u32 id;
	u32 birth;
	u32 serial;
	bool in_resvs;
};

static int put_path(struct sk_buff *skb, const struct rsvp_path *path)
{
	const struct rsvp_branch *out = &path->tx.out;

	return nla_put_u8(skb, RSVP_A_STATE_NON_RSVP_HOPS, path->tx.non_rsvp_hops) ||
	       (out->ifindex && nla_put_u32(skb, RSVP_A_STATE_OUT_IFINDEX, out->ifindex)) ||
	       rsvp_nl_put_addr(skb, RSVP_A_STATE_OUT_ADDR, &out->addr) ||
	       rsvp_nl_put_addr(skb, RSVP_A_STATE_NEXT_HOP, &out->next_hop);
}

static int put_state(struct sk_buff *skb, const struct rsvp_session *s,
		     const struct rsvp_state *state)
{
	u64 age = jiffies64_to_msecs(get_jiffies_64() - state->born);
	long left = state->expires - jiffies;

	return nla_put_u32(skb, RSVP_A_STATE_SESSION_ID, s->id) ||
	       (s->vrf && nla_put_u32(skb, RSVP_A_STATE_VRF, s->vrf)) ||
	       nla_put(skb, RSVP_A_STATE_MESSAGE, state->msg.len, state->msg.data) ||
	       nla_put_u32(skb, RSVP_A_STATE_ORIGIN, state->from.origin) ||
	       (state->from.origin != RSVP_ORIGIN_SENT &&
		nla_put_u32(skb, RSVP_A_STATE_IFINDEX, state->from.ifindex)) ||
	       nla_put_u64_64bit(skb, RSVP_A_STATE_AGE_MS, age, RSVP_A_STATE_PAD) ||
	       nla_put_u32(skb, RSVP_A_STATE_EXPIRES_MS, jiffies_delta_to_msecs(left)) ||
	       (state->msg.type == RSVP_MSG_PATH &&
		put_path(skb, container_of(state, struct rsvp_path, state)));
}

static bool dump_state(struct sk_buff *skb, struct netlink_callback *cb,
		       const struct rsvp_session *s, const struct rsvp_state *state)
{
	void *header = genlmsg_put(skb, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq,
				   &rsvp_family, NLM_F_MULTI, RSVP_CMD_STATE_GET);

	if (header && !put_state(skb, s, state)) {
		genlmsg_end(skb, header);
		return true;
	}
	genlmsg_cancel(skb, header);
	cb->min_dump_alloc = max_t(u32, cb->min_dump_alloc, state->msg.len + ENTRY_OVERHEAD);
	/* An empty part would end the dump before the larger buffer is tried. */
	if (!skb->len)
		nlmsg_put(skb, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq, NLMSG_NOOP, 0,
			  NLM_F_MULTI);
	return false;
}

static bool dump_list(struct sk_buff *skb, struct netlink_callback *cb,
		      const struct rsvp_session *s, const struct hlist_head *list)
{
	struct position *at = (struct position *)cb->ctx;
	const struct rsvp_state *state;

	hlist_for_each_entry(state, list, node) {
		if (state->serial <= at->serial)
			continue;
		if (!dump_state(skb, cb, s, state))
			return false;
		at->serial = state->serial;
	}
	at->serial = 0;
	return true;
}

/* Returns false once @skb is full. */
static bool dump_session(struct sk_buff *skb, struct netlink_callback *cb,
			 const struct rsvp_session *s)
{
	struct position *at = (struct position *)cb->ctx;

	if (s->id != at->id || !at->birth)
		*at = (struct position) { .id = s->id, .birth = s->birth };
	else if (s->birth != at->birth)
		return true;
	if (!at->in_resvs && !dump_list(skb, cb, s, &s->paths))
		return false;
	at->in_resvs = true;
	return dump_list(skb, cb, s, &s->resvs);
}

int rsvp_nl_state_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct rsvp_table *table = &rsvp_net(sock_net(skb->sk))->table;
	struct position *at = (struct position *)cb->ctx;
	struct rsvp_session *s;
	bool room = true;

	BUILD_BUG_ON(sizeof(*at) > sizeof(cb->ctx));
	rcu_read_lock();
	while (room && (s = rsvp_session_from(table, at->id))) {
		local_bh_disable();
		if (rsvp_session_enter(s)) {
			room = dump_session(skb, cb, s);
			rsvp_session_close(s);
		}
		local_bh_enable();
		if (room)
			*at = (struct position) { .id = s->id + 1 };
	}
	rcu_read_unlock();
	return skb->len;
}
