// SPDX-License-Identifier: GPL-2.0
#include <linux/jhash.h>
#include <net/netns/hash.h>

#include "agent.h"
#include "grant.h"
#include "merge.h"
#include "upstream.h"

void rsvp_reservation_of(const struct rsvp_session *s, const struct rsvp_path *path,
			 struct rsvp_reservation *r)
{
	r->first = rsvp_served_by(s, path, &r->flow);
	rsvp_demand(s, path, NULL, &r->lub);
}

static u32 hash_obj(const struct rsvp_obj *o, u32 seed)
{
	return o ? jhash(o, rsvp_obj_len(o), seed) : seed;
}

/* A digest of what the agent's answer depends on; 0 if there is no reservation. */
static u32 basis_of(const struct rsvp_ctx *ctx, const struct rsvp_session *s,
		    const struct rsvp_path *path)
{
	struct rsvp_reservation r;
	u32 hash;

	rsvp_reservation_of(s, path, &r);
	if (!r.first)
		return 0;
	hash = jhash_3words(path->tx.out.ifindex, r.first->style, s->birth,
			    net_hash_mix(ctx->rn->net));
	hash = jhash2(r.first->state.from.hop.words, ARRAY_SIZE(r.first->state.from.hop.words),
		      hash);
	return hash_obj(r.flow.label, hash_obj(r.lub.flowspec, hash)) ?: 1;
}

static void review(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path, bool ask)
{
	struct rsvp_sending *tx = &path->tx;
	u32 basis = basis_of(ctx, s, path);

	if (basis != tx->basis) {
		tx->basis = basis;
		tx->waiting = basis && rsvp_path_is_gated(path);
		tx->granted &= !!basis;
		rsvp_state_changed(s, &path->state);
		ask = true;
	}
	if (!tx->waiting || !ask)
		return;
	/* Only a label cannot be had without an agent. */
	if (!tx->swaps && !rsvp_agent_attached(ctx->rn)) {
		tx->waiting = false;
		tx->granted = true;
		return;
	}
	rsvp_ask(ctx, s, path, &(struct rsvp_query) {
		.question = RSVP_QUESTION_RESERVE, .token = basis, .reason = RSVP_NO_REASON,
	});
}

bool rsvp_grants_review(struct rsvp_ctx *ctx, struct rsvp_session *s, bool again)
{
	struct rsvp_path *path;
	bool waiting = false;

	rsvp_for_each_path(path, s) {
		if (path->tx.admitted || path->state.from.origin == RSVP_ORIGIN_LOCAL)
			review(ctx, s, path, again);
		waiting |= path->tx.waiting;
	}
	return waiting;
}

void rsvp_grant(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path, u32 label)
{
	const struct rsvp_resv *resv;
	struct rsvp_flow flow;

	path->tx.label = label;
	path->tx.waiting = false;
	path->tx.granted = true;
	rsvp_state_changed(s, &path->state);
	resv = rsvp_served_by(s, path, &flow);
	if (resv)
		rsvp_upstream_send(ctx, s, resv);
}

void rsvp_deny(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
	       struct rsvp_error *error)
{
	struct rsvp_resv *resv;
	struct rsvp_flow flow;

	error->path = &path->state;
	error->blocked = &path->tx.out.addr;
	rsvp_for_each_resv(resv, s)
		if (rsvp_resv_serves(resv, path, &flow))
			rsvp_send_resv_err(ctx, &resv->state.msg, &resv->state.from, &flow, error);
	path->tx.waiting = false;
	rsvp_upstream_cancel(ctx, s, path, RSVP_NO_REASON);
}
