// SPDX-License-Identifier: GPL-2.0
#include "agent.h"
#include "downstream.h"
#include "output.h"
#include "repair.h"
#include "resv.h"
#include "ring.h"
#include "timer.h"
#include "wire/crankback.h"

/* Room for a route context. */
#define GROWTH	64

/* RFC 4920 5.4: has @path a repair point here? */
static bool may_repair(const struct rsvp_ctx *ctx, const struct rsvp_path *path)
{
	u32 flags;

	if (likely(!rsvp_agent_attached(ctx->rn)))
		return false;
	flags = rsvp_reroute_flags(&path->state.msg);
	return (flags & RSVP_REROUTE_SEGMENT) ||
	       ((flags & RSVP_REROUTE_BOUNDARY) && rsvp_agent_wants(ctx->rn, RSVP_A_ATTACH_BORDER));
}

/* A notice is no failure, and after 24/22 only the ingress may try again (RFC 4920 5.3.1). */
static bool is_repairable(const struct rsvp_obj *error)
{
	u8 code = rsvp_error_code(error);

	return code != RSVP_ERR_NOTIFY &&
	       (code != RSVP_ERR_ROUTING || rsvp_obj_port(error) != RSVP_ERRV_REROUTE_LIMIT);
}

static noinline bool hold(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
			  const struct rsvp_msg *m)
{
	struct rsvp_query query = { .question = RSVP_QUESTION_REPAIR, .reason = RSVP_NO_REASON };
	const struct rsvp_obj *error = rsvp_get(m, RSVP_SLOT_ERROR);
	struct rsvp_blob *held = path->error;

	if (!is_repairable(error))
		return false;
	if (held) {
		if (!rsvp_obj_equal(rsvp_obj_at(held->data + held->error_at), error))
			return false;
		rsvp_count(ctx, RSVP_C_errors_repeated);
		return true;
	}
	held = rsvp_blob_new(ctx, m->data, m->len);
	if (!held)
		return false;
	held->error_at = m->at[RSVP_SLOT_ERROR];
	held->token = get_random_u32();
	held->deadline = rsvp_answer_deadline();
	path->error = held;
	query.token = held->token;
	query.error = held->data;
	query.error_len = held->len;
	if (!rsvp_ask(ctx, s, path, &query)) {
		rsvp_blob_replace(ctx->rn, &path->error, NULL);
		return false;
	}
	rsvp_count(ctx, RSVP_C_errors_held);
	rsvp_timer_by(s, held->deadline);
	return true;
}

/* RFC 4920 6.4.4: the context must be that of the route that upstream knows. */
static void put_with_our_context(struct rsvp_ctx *ctx, struct rsvp_writer *w,
				 const struct rsvp_obj *error, const struct rsvp_path *path)
{
	const u8 *p = rsvp_if_id_tlvs(error), *end = rsvp_obj_end(error);
	unsigned int size, start = w->len;

	rsvp_put_span(w, (const u8 *)error, p);
	for (; (size = rsvp_if_id_size(p, end)); p += size)
		if (rsvp_get16(p) != RSVP_IF_ID_ERO_CONTEXT &&
		    rsvp_get16(p) != RSVP_IF_ID_ERO_NEXT_CONTEXT)
			rsvp_put(w, p, size);
	rsvp_put_route_context(ctx, w, &path->state.msg);
	rsvp_put_span(w, p, end);
	rsvp_end_obj(w, start);
}

static noinline void rewrite(struct rsvp_ctx *ctx, struct rsvp_out *out, const struct rsvp_msg *m,
			     const struct rsvp_obj *spec, const struct rsvp_path *path)
{
	const struct rsvp_obj *o;

	rsvp_out_begin(ctx, out, m->len + GROWTH);
	do {
		rsvp_for_each_obj(o, m) {
			if (o->class != RSVP_CLASS_ERROR_SPEC) {
				if (!rsvp_class_is_removed(o->class))
					rsvp_put_obj(&out->w, o);
			} else if (spec) {
				rsvp_put_obj(&out->w, spec);
			} else {
				put_with_our_context(ctx, &out->w, o, path);
			}
		}
	} while (rsvp_out_again(ctx, out));
}

static void relay(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
		  struct rsvp_pkt *pkt, const struct rsvp_obj *spec)
{
	const struct rsvp_obj *error = spec ?: rsvp_get(&pkt->msg, RSVP_SLOT_ERROR);
	const struct rsvp_source *phop = &path->state.from;
	struct rsvp_route route __uninitialized;
	struct rsvp_out out __uninitialized;

	/* RFC 3473 4.4 */
	if (unlikely(rsvp_error_flags(error) & RSVP_ERRF_PATH_STATE_REMOVED)) {
		if (!rsvp_removes_path_state(&pkt->msg))
			rsvp_downstream_tear(ctx, path, NULL);
		rsvp_path_remove(ctx, s, path, RSVP_C_path_torn);
	}
	if (!rsvp_route_to_hop(ctx, &phop->hop, phop->ifindex, &route))
		return;
	if (unlikely(spec || (path->tx.expanded && rsvp_is_if_id(error) &&
			      rsvp_reroute_flags(&path->state.msg))))
		rewrite(ctx, &out, &pkt->msg, spec, path);
	else if (!rsvp_out_pass_on(ctx, &out, pkt))
		return;
	rsvp_out_send_to_hop(ctx, &out, RSVP_MSG_PATH_ERR, &route, &phop->hop);
}

void rsvp_path_failed(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
		      struct rsvp_pkt *pkt)
{
	const struct rsvp_msg *m = &pkt->msg;

	path->tx.retry = 0;
	if (unlikely(path->state.from.origin == RSVP_ORIGIN_LOCAL)) {
		if (rsvp_removes_path_state(m))
			rsvp_resv_forget_sender(ctx, s, rsvp_path_sender(path));
		rsvp_tell_failure(ctx, s, path, m->data, m->len);
	} else if (!may_repair(ctx, path) || !hold(ctx, s, path, m)) {
		relay(ctx, s, path, pkt, NULL);
	}
}

void rsvp_repair_give_up(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
			 const struct rsvp_obj *spec)
{
	struct rsvp_blob *held = path->error;
	struct rsvp_pkt pkt = {};

	path->error = NULL;
	if (!rsvp_parse(&pkt.msg, held->data, held->len) && rsvp_ring_enter(ctx, s, &pkt.msg))
		relay(ctx, s, path, &pkt, spec);
	rsvp_ring_leave(ctx);
	rsvp_blob_replace(ctx->rn, &held, NULL);
}

void rsvp_reroute(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
		  struct rsvp_blob *detour)
{
	rsvp_count(ctx, RSVP_C_path_rerouted);
	rsvp_blob_replace(ctx->rn, &path->error, NULL);
	rsvp_blob_replace(ctx->rn, &path->detour, detour);
	rsvp_downstream_abandon(ctx, s, path);
	rsvp_downstream_restart(ctx, s, path);
}

void rsvp_path_blocked(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
		       const struct rsvp_plan *plan)
{
	bool own = path->state.from.origin == RSVP_ORIGIN_LOCAL;
	const struct rsvp_state *state = &path->state;
	struct rsvp_error error = rsvp_error_for(ctx, &state->msg, plan->refusal);
	struct rsvp_pkt pkt = {};
	struct rsvp_addr node;
	struct rsvp_out out;

	error.plan = plan;
	error.blocked = &path->tx.out.addr;
	if (!own && !may_repair(ctx, path)) {
		rsvp_send_path_err(ctx, &state->msg, &state->from, &error);
		return;
	}
	/* The agent hears of it as of any error from downstream. */
	if (own)
		rsvp_obj_addr(rsvp_path_sender(path), &node);
	else
		rsvp_interface_addr(ctx, state->from.ifindex, &state->from.hop, &node);
	if (!node.len)
		return;
	rsvp_build_path_err(ctx, &out, &state->msg, &state->from, &node, &error);
	if (!rsvp_overflowed(&out.w)) {
		rsvp_seal(out.w.data, out.w.len, RSVP_MSG_PATH_ERR, RSVP_HOP_TTL);
		if (!rsvp_parse(&pkt.msg, out.w.data, out.w.len))
			rsvp_path_failed(ctx, s, path, &pkt);
	}
	consume_skb(out.skb);
}
