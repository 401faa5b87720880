// SPDX-License-Identifier: GPL-2.0
#include "entry.h"
#include "netlink.h"

size_t rsvp_entry_init(struct rsvp_entry *entry, const struct rsvp_ctx *ctx,
		       const struct rsvp_session *s, const struct rsvp_state *state, bool live)
{
	entry->s = s;
	entry->state = state;
	rsvp_alarm_set_init(&entry->alarms);
	if (live && state->msg.type == RSVP_MSG_PATH)
		rsvp_alarms_collect(ctx, s, rsvp_path_of(state), &entry->alarms);
	return state->msg.len + entry->alarms.len + RSVP_NL_OVERHEAD;
}

static int put_path(struct sk_buff *skb, const struct rsvp_path *path)
{
	const struct rsvp_branch *out = &path->tx.out;

	return nla_put_u8(skb, RSVP_A_STATE_NON_RSVP_HOPS, path->tx.non_rsvp_hops) ||
	       (out->ifindex && nla_put_u32(skb, RSVP_A_STATE_OUT_IFINDEX, out->ifindex)) ||
	       rsvp_nl_put_addr(skb, RSVP_A_STATE_OUT_ADDR, &out->addr) ||
	       rsvp_nl_put_addr(skb, RSVP_A_STATE_NEXT_HOP, &out->next_hop);
}

static int put_alarms(struct sk_buff *skb, const struct rsvp_alarm_set *alarms)
{
	struct nlattr *attr = nla_reserve(skb, RSVP_A_STATE_ALARMS, alarms->len);

	if (!attr)
		return -EMSGSIZE;
	rsvp_put_alarms(&(struct rsvp_writer) { .data = nla_data(attr), .size = alarms->len }, alarms);
	return 0;
}

int rsvp_entry_put(struct sk_buff *skb, const struct rsvp_entry *entry)
{
	const struct rsvp_state *state = entry->state;
	const struct rsvp_session *s = entry->s;
	u64 age = jiffies64_to_msecs(get_jiffies_64() - state->born);
	long left = state->expires - jiffies;

	return nla_put_u32(skb, RSVP_A_STATE_SESSION_ID, s->id) ||
	       nla_put_u64_64bit(skb, RSVP_A_STATE_ID, (u64)s->birth << 32 | state->serial,
				 RSVP_A_STATE_PAD) ||
	       (s->vrf && nla_put_u32(skb, RSVP_A_STATE_VRF, s->vrf)) ||
	       nla_put(skb, RSVP_A_STATE_MESSAGE, state->msg.len, state->msg.data) ||
	       nla_put_u32(skb, RSVP_A_STATE_ORIGIN, state->from.origin) ||
	       (state->from.origin != RSVP_ORIGIN_SENT &&
		nla_put_u32(skb, RSVP_A_STATE_IFINDEX, state->from.ifindex)) ||
	       nla_put_u64_64bit(skb, RSVP_A_STATE_AGE_MS, age, RSVP_A_STATE_PAD) ||
	       nla_put_u32(skb, RSVP_A_STATE_EXPIRES_MS, jiffies_delta_to_msecs(left)) ||
	       (entry->alarms.count && put_alarms(skb, &entry->alarms)) ||
	       (state->msg.type == RSVP_MSG_PATH && put_path(skb, rsvp_path_of(state)));
}
