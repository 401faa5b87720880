// SPDX-License-Identifier: GPL-2.0
#include "entry.h"
#include "netlink.h"

size_t rsvp_entry_init(struct rsvp_entry *entry, const struct rsvp_ctx *ctx,
		       const struct rsvp_session *s, const struct rsvp_state *state, bool live)
{
	size_t size = state->msg.len + RSVP_NL_OVERHEAD;
	struct rsvp_reservation *r = &entry->reservation;
	const struct rsvp_path *path;

	entry->s = s;
	entry->state = state;
	entry->shows_question = live;
	r->first = NULL;
	rsvp_alarm_set_init(&entry->alarms);
	if (!live || state->msg.type != RSVP_MSG_PATH)
		return size;
	path = rsvp_path_of(state);
	rsvp_alarms_collect(ctx, s, path, &entry->alarms);
	rsvp_reservation_of(s, path, r);
	return size + entry->alarms.len + (path->detour ? path->detour->len : 0) +
	       (r->first ? rsvp_obj_len(r->lub.flowspec) : 0);
}

static int put_reservation(struct sk_buff *skb, const struct rsvp_reservation *r)
{
	const struct rsvp_obj *label = r->flow.label;

	return rsvp_nl_put_obj(skb, RSVP_A_STATE_FLOWSPEC, r->lub.flowspec) ||
	       nla_put_u8(skb, RSVP_A_STATE_STYLE, r->first->style) ||
	       rsvp_nl_put_addr(skb, RSVP_A_STATE_RESV_HOP, &r->first->state.from.hop) ||
	       (label && label->ctype == 1 && rsvp_body_len(label) == 4 &&
		nla_put_u32(skb, RSVP_A_STATE_OUT_LABEL, rsvp_get32(label->body)));
}

static int put_decisions(struct sk_buff *skb, const struct rsvp_entry *entry,
			 const struct rsvp_path *path)
{
	const struct rsvp_blob *detour = path->detour;
	const struct rsvp_sending *tx = &path->tx;

	return (tx->ends_here && nla_put_flag(skb, RSVP_A_STATE_ENDS_HERE)) ||
	       (tx->admitted && nla_put_flag(skb, RSVP_A_STATE_ADMITTED)) ||
	       (tx->swaps && nla_put_flag(skb, RSVP_A_STATE_SWAPS)) ||
	       (tx->swaps && tx->granted && nla_put_u32(skb, RSVP_A_STATE_IN_LABEL, tx->label)) ||
	       (detour && detour->len &&
		nla_put(skb, RSVP_A_STATE_ROUTE, detour->len, detour->data)) ||
	       (tx->waiting && entry->shows_question &&
		(nla_put_u32(skb, RSVP_A_STATE_QUESTION, RSVP_QUESTION_RESERVE) ||
		 nla_put_u32(skb, RSVP_A_STATE_TOKEN, tx->basis)));
}

static int put_path(struct sk_buff *skb, const struct rsvp_entry *entry,
		    const struct rsvp_path *path)
{
	const struct rsvp_branch *out = &path->tx.out;

	return nla_put_u8(skb, RSVP_A_STATE_NON_RSVP_HOPS, path->tx.non_rsvp_hops) ||
	       (out->ifindex && nla_put_u32(skb, RSVP_A_STATE_OUT_IFINDEX, out->ifindex)) ||
	       rsvp_nl_put_addr(skb, RSVP_A_STATE_OUT_ADDR, &out->addr) ||
	       rsvp_nl_put_addr(skb, RSVP_A_STATE_NEXT_HOP, &out->next_hop) ||
	       rsvp_nl_put_addr(skb, RSVP_A_STATE_NEIGHBOUR, &out->neighbour) ||
	       put_decisions(skb, entry, path) ||
	       (entry->reservation.first && put_reservation(skb, &entry->reservation));
}

static int put_alarms(struct sk_buff *skb, const struct rsvp_alarm_set *alarms)
{
	struct nlattr *attr = nla_reserve(skb, RSVP_A_STATE_ALARMS, alarms->len);

	if (!attr)
		return -EMSGSIZE;
	rsvp_put_alarms(&(struct rsvp_writer) { .data = nla_data(attr), .size = alarms->len },
			alarms);
	return 0;
}

int rsvp_entry_put(struct sk_buff *skb, const struct rsvp_entry *entry)
{
	const struct rsvp_state *state = entry->state;
	const struct rsvp_session *s = entry->s;
	u64 age = jiffies64_to_msecs(get_jiffies_64() - state->born);
	long left = state->expires - jiffies;

	return nla_put_u32(skb, RSVP_A_STATE_SESSION_ID, s->id) ||
	       (state->serial &&
		nla_put_u64_64bit(skb, RSVP_A_STATE_ID, (u64)s->birth << 32 | state->serial,
				  RSVP_A_STATE_PAD)) ||
	       (s->vrf && nla_put_u32(skb, RSVP_A_STATE_VRF, s->vrf)) ||
	       nla_put(skb, RSVP_A_STATE_MESSAGE, state->msg.len, state->msg.data) ||
	       nla_put_u32(skb, RSVP_A_STATE_ORIGIN, state->from.origin) ||
	       (!rsvp_made_here(state) &&
		nla_put_u32(skb, RSVP_A_STATE_IFINDEX, state->from.ifindex)) ||
	       nla_put_u64_64bit(skb, RSVP_A_STATE_AGE_MS, age, RSVP_A_STATE_PAD) ||
	       (rsvp_state_is_mortal(state) &&
		nla_put_u32(skb, RSVP_A_STATE_EXPIRES_MS, jiffies_delta_to_msecs(left))) ||
	       (entry->alarms.count && put_alarms(skb, &entry->alarms)) ||
	       (state->msg.type == RSVP_MSG_PATH && put_path(skb, entry, rsvp_path_of(state)));
}
