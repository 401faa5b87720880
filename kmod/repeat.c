// SPDX-License-Identifier: GPL-2.0
#include "ip.h"
#include "relay.h"
#include "repeat.h"
#include "ring.h"
#include "settle.h"
#include "wire/shape.h"

/* The SESSION of a message that has not been parsed, if it comes first and can be a key. */
static const struct rsvp_obj *leading_session(const struct rsvp_msg *m)
{
	const struct rsvp_obj *o = rsvp_obj_check(m->data + RSVP_HDR_LEN, m->data + m->len);

	return o && o->class == RSVP_CLASS_SESSION &&
	       rsvp_shape_is_usual(RSVP_SLOT_SESSION, o->ctype, rsvp_obj_len(o)) ? o : NULL;
}

/* Whether an error object is in its place depends on the settings, which may have changed. */
static __always_inline bool repeats(const struct rsvp_ctx *ctx, const struct rsvp_msg *m,
				    const struct rsvp_state *state)
{
	const struct rsvp_msg *stored = &state->msg;

	return stored->len == m->len && state->from.ifindex == ctx->ifindex &&
	       state->from.origin == RSVP_ORIGIN_RELAYED &&
	       !(stored->at[RSVP_SLOT_ERROR] | stored->at[RSVP_SLOT_USER_ERROR]) &&
	       rsvp_words_equal(m->data + RSVP_HDR_LEN, stored->data + RSVP_HDR_LEN,
				m->len - RSVP_HDR_LEN);
}

/* Routing has just shown that the destination is not here, so the Path goes on. */
static bool is_passing(const struct rsvp_pkt *pkt, const struct rsvp_obj *session)
{
	struct rsvp_addr to __uninitialized;

	rsvp_end_addr(session, &to);
	return !pkt->for_us && rsvp_addr_equal(&to, &pkt->dst);
}

static enum rsvp_fate repeat_path(struct rsvp_ctx *ctx, struct rsvp_session *s,
				  struct rsvp_pkt *pkt)
{
	struct rsvp_path *path;
	enum rsvp_counter why;

	rsvp_for_each_path(path, s)
		if (repeats(ctx, &pkt->msg, &path->state))
			break;
	if (!path)
		return RSVP_PASS;
	/* The stack logs each bad source that it is asked about, so that is not asked again. */
	why = rsvp_ip_forwarding_fault(ctx, pkt);
	if (unlikely(why != RSVP_NO_REASON) && why != RSVP_C_ip_bad_source)
		return RSVP_PASS;
	rsvp_count(ctx, RSVP_C_rx_path);
	if (unlikely(why != RSVP_NO_REASON))
		return rsvp_drop(ctx, why);
	return rsvp_relay_same_path(ctx, s, pkt, &path->state.msg, path);
}

/* With more Resvs or senders, what may stand depends on the others. */
static enum rsvp_fate repeat_resv(struct rsvp_ctx *ctx, struct rsvp_session *s,
				  struct rsvp_pkt *pkt)
{
	struct rsvp_resv *resv = hlist_entry_safe(s->resvs.first, struct rsvp_resv, state.node);
	enum rsvp_fate fate = RSVP_DROP;
	struct rsvp_path *path;

	if (!resv || resv->state.node.next || !resv->simple ||
	    !repeats(ctx, &pkt->msg, &resv->state))
		return RSVP_PASS;
	path = rsvp_path_find(s, rsvp_get(&resv->state.msg, RSVP_SLOT_FILTER));
	if (!path || !rsvp_path_is_ours(path) || !rsvp_is_downstream(&resv->state.from, path))
		return RSVP_PASS;
	rsvp_count(ctx, RSVP_C_rx_resv);
	if (rsvp_ring_enter(ctx, s, &pkt->msg)) {
		rsvp_relay_same_resv(ctx, s, pkt, resv, path);
		fate = RSVP_DONE;
	}
	rsvp_ring_leave(ctx);
	return fate;
}

enum rsvp_fate rsvp_relay_repeat(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt)
{
	const struct rsvp_obj *session = leading_session(&pkt->msg);
	bool is_path = pkt->msg.type == RSVP_MSG_PATH;
	struct rsvp_session *s;
	enum rsvp_fate fate;

	if (!session || (is_path && !is_passing(pkt, session)))
		return RSVP_PASS;
	s = rsvp_session_open(ctx, session);
	if (!s)
		return RSVP_PASS;
	fate = is_path ? repeat_path(ctx, s, pkt) : repeat_resv(ctx, s, pkt);
	rsvp_session_finish(ctx, s);
	return fate;
}
