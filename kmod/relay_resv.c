// SPDX-License-Identifier: GPL-2.0
/* Receiving Resv and ResvTear in transit. */
#include "grant.h"
#include "msgid.h"
#include "relay.h"
#include "upstream.h"

/* One Resv draws at most this many ResvErrs. */
#define ERRORS_MAX	32

enum verdict { GOOD, NO_SENDER, WRONG_HOP, CONFLICT };

static bool conflicts(const struct rsvp_session *s, const struct rsvp_source *from,
		      const struct rsvp_path *path, const struct rsvp_flow *flow)
{
	const struct rsvp_resv *other;
	struct rsvp_flow theirs;

	rsvp_for_each_resv(other, s)
		if (!rsvp_same_source(&other->state.from, from) &&
		    rsvp_resv_serves(other, path, &theirs) &&
		    !rsvp_flowspec_mergeable(flow->flowspec, theirs.flowspec))
			return true;
	return false;
}

static void note_answer(struct rsvp_session *s, struct rsvp_path *path)
{
	path->tx.retry = 0;
	s->unsettled |= path->tx.waiting;
}

static enum verdict judge(struct rsvp_session *s, const struct rsvp_source *from,
			  struct rsvp_path *path, const struct rsvp_flow *flow)
{
	if (!path)
		return NO_SENDER;
	if (!rsvp_is_downstream(from, path))
		return WRONG_HOP;
	note_answer(s, path);
	return conflicts(s, from, path, flow) ? CONFLICT : GOOD;
}

static enum rsvp_counter counter_for(enum verdict verdict)
{
	return verdict == CONFLICT ? RSVP_C_refused_service_conflict : RSVP_C_refused_no_sender;
}

/* RFC 2205 3.1.8: each FF descriptor stands or falls alone. Returns true if any stands. */
static bool check_distinct(struct rsvp_ctx *ctx, struct rsvp_session *s,
			   const struct rsvp_msg *m, const struct rsvp_source *from)
{
	unsigned int seen = 0, errors = 0;
	struct rsvp_flow flow;
	enum verdict verdict;

	rsvp_for_each_flow(&flow, m) {
		verdict = judge(s, from, rsvp_path_find(s, flow.filter), &flow);
		seen |= BIT(verdict);
		if (unlikely(verdict != GOOD) && verdict != WRONG_HOP && errors++ < ERRORS_MAX)
			rsvp_refuse_resv(ctx, m, from, counter_for(verdict), &flow, 0);
	}
	if (unlikely(seen & BIT(WRONG_HOP)))
		rsvp_count(ctx, RSVP_C_wrong_hop);
	return seen & BIT(GOOD);
}

/* A shared reservation stands if it has one sender here. */
static bool check_shared(struct rsvp_ctx *ctx, struct rsvp_session *s,
			 const struct rsvp_msg *m, const struct rsvp_source *from)
{
	struct rsvp_path *path;
	struct rsvp_flow flow;
	unsigned int seen = 0;

	if (m->filters) {
		rsvp_for_each_flow(&flow, m)
			seen |= BIT(judge(s, from, rsvp_path_find(s, flow.filter), &flow));
	} else {
		rsvp_for_each_path(path, s)
			if (rsvp_flow_find(m, rsvp_path_sender(path), &flow))
				seen |= BIT(judge(s, from, path, &flow));
	}
	if (likely((seen & (BIT(GOOD) | BIT(CONFLICT))) == BIT(GOOD)))
		return true;
	if ((seen & (BIT(WRONG_HOP) | BIT(CONFLICT))) == BIT(WRONG_HOP))
		rsvp_count(ctx, RSVP_C_wrong_hop);
	else
		rsvp_refuse_resv(ctx, m, from,
				 counter_for(seen & BIT(CONFLICT) ? CONFLICT : NO_SENDER),
				 NULL, 0);
	return false;
}

/* The style of the other next hops, if it is not @style; else 0. */
static u8 other_style(const struct rsvp_session *s, const struct rsvp_source *from, u8 style)
{
	const struct rsvp_resv *other;

	rsvp_for_each_resv(other, s)
		if (other->style != style && other->state.from.origin == RSVP_ORIGIN_RELAYED &&
		    !rsvp_same_source(&other->state.from, from))
			return other->style;
	return 0;
}

static bool check(struct rsvp_ctx *ctx, struct rsvp_session *s, const struct rsvp_msg *m,
		  const struct rsvp_source *from)
{
	u8 style = rsvp_msg_style(m), other = other_style(s, from, style);
	enum rsvp_counter why;

	if (unlikely(hlist_empty(&s->paths))) {
		why = RSVP_C_refused_no_path;
	} else if (unlikely(!rsvp_style_is_known(style))) {
		why = RSVP_C_refused_unknown_style;
	} else if (unlikely(other)) {
		why = RSVP_C_refused_style_conflict;
	} else if (unlikely(rsvp_resv_weight(m) > RSVP_FILTERS_MAX)) {
		rsvp_count(ctx, RSVP_C_limit_senders);
		why = RSVP_C_no_memory;
	} else {
		return style == RSVP_STYLE_FF ? check_distinct(ctx, s, m, from) :
						check_shared(ctx, s, m, from);
	}
	rsvp_refuse_resv(ctx, m, from, why, NULL, why == RSVP_C_refused_style_conflict ? other : 0);
	return false;
}

static noinline struct rsvp_resv *store(struct rsvp_ctx *ctx, struct rsvp_session *s,
					const struct rsvp_msg *m, const struct rsvp_source *from)
{
	struct rsvp_resv *resv, *replaced;
	struct rsvp_flow flow;

	/* Under FF a next hop may have several Resvs, each with identifiers of its own. */
	rsvp_for_each_resv(resv, s)
		if ((resv->style != RSVP_STYLE_FF ||
		     rsvp_flow_find(m, rsvp_resv_obj(resv, resv->flows[0].filter), &flow)) &&
		    rsvp_msgid_is_late(ctx, &resv->state, m, from))
			return NULL;
	/* RFC 3209 4.4.4: a Resv that loops is dropped without a word. */
	rsvp_for_each_flow(&flow, m) {
		if (rsvp_route_loops(ctx, flow.rro)) {
			rsvp_count(ctx, RSVP_C_refused_loop);
			return NULL;
		}
	}
	resv = rsvp_resv_store(ctx, s, m, from, &replaced);
	if (!resv)
		rsvp_refuse_resv(ctx, m, from, RSVP_C_no_memory, NULL, 0);
	else if (replaced)
		rsvp_upstream_withdraw(ctx, s, replaced, NULL, resv);
	return resv;
}

static __always_inline void send_on(struct rsvp_ctx *ctx, struct rsvp_session *s,
				    struct rsvp_pkt *pkt, const struct rsvp_resv *resv)
{
	rsvp_recycle(ctx, pkt);
	if (unlikely(s->unsettled) && rsvp_grants_review(ctx, s, true))
		rsvp_count(ctx, RSVP_C_resv_waiting);
	rsvp_upstream_send(ctx, s, resv);
}

void rsvp_relay_same_resv(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_pkt *pkt,
			  struct rsvp_resv *resv, struct rsvp_path *path)
{
	note_answer(s, path);
	rsvp_resv_renew(ctx, s, resv, &resv->state.msg);
	send_on(ctx, s, pkt, resv);
}

enum rsvp_fate rsvp_relay_resv(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_pkt *pkt,
			       const struct rsvp_source *from)
{
	const struct rsvp_msg *m = &pkt->msg;
	struct rsvp_resv *resv;

	if (!check(ctx, s, m, from))
		return RSVP_DROP;
	resv = rsvp_resv_refresh(ctx, s, m, from) ?: store(ctx, s, m, from);
	if (!resv)
		return RSVP_DROP;
	send_on(ctx, s, pkt, resv);
	return RSVP_DONE;
}

enum rsvp_fate rsvp_relay_resv_tear(struct rsvp_ctx *ctx, struct rsvp_session *s,
				    struct rsvp_pkt *pkt, const struct rsvp_source *from)
{
	enum rsvp_counter why = RSVP_C_no_state;
	struct rsvp_resv *resv;
	bool torn = false;

	rsvp_for_each_resv(resv, s) {
		if (!rsvp_same_source(&resv->state.from, from)) {
			why = RSVP_C_wrong_hop;
		} else if (rsvp_resv_tear(ctx, s, resv, &pkt->msg)) {
			rsvp_upstream_withdraw(ctx, s, resv, &pkt->msg, NULL);
			torn = true;
		}
	}
	return torn ? RSVP_DONE : rsvp_drop(ctx, why);
}
