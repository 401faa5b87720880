// SPDX-License-Identifier: GPL-2.0
#include "admit.h"
#include "agent.h"
#include "downstream.h"
#include "merge.h"
#include "timer.h"
#include "upstream.h"
#include "wire/crankback.h"

static bool class_differs(const struct rsvp_path *a, const struct rsvp_path *b, u8 class)
{
	const struct rsvp_obj *x = rsvp_find_class(&a->state.msg, class);
	const struct rsvp_obj *y = rsvp_find_class(&b->state.msg, class);

	return x && y ? !rsvp_obj_equal(x, y) : x != y;
}

static bool is_lsp(const struct rsvp_path *path)
{
	return path->state.msg.at[RSVP_SLOT_LABEL_REQUEST];
}

static bool needs_label(const struct rsvp_ctx *ctx, const struct rsvp_path *path)
{
	return is_lsp(path) && !path->tx.ends_here && ctx->config->labels == RSVP_LABELS_SWAP;
}

/* Does the last answer still fit? A change of alarms, say, needs no new one. */
static bool asks_the_same(const struct rsvp_path *path, const struct rsvp_path *old)
{
	return old && rsvp_path_is_relayed(old) && old->tx.ends_here == path->tx.ends_here &&
	       old->state.from.ifindex == path->state.from.ifindex &&
	       !class_differs(path, old, RSVP_CLASS_EXPLICIT_ROUTE) &&
	       !class_differs(path, old, RSVP_CLASS_EXCLUDE_ROUTE) &&
	       !class_differs(path, old, RSVP_CLASS_SENDER_TSPEC) &&
	       !class_differs(path, old, RSVP_CLASS_SESSION_ATTRIBUTE) &&
	       !class_differs(path, old, RSVP_CLASS_LABEL_REQUEST);
}

static bool agent_decides(const struct rsvp_ctx *ctx, const struct rsvp_path *path, bool has_way)
{
	const struct rsvp_msg *m = &path->state.msg;

	if (!rsvp_agent_attached(ctx->rn))
		return false;
	if (!has_way)
		return rsvp_reroute_flags(m);
	return path->tx.ends_here || needs_label(ctx, path) ||
	       rsvp_agent_wants(ctx->rn, RSVP_A_ATTACH_ADMIT_ALL) ||
	       rsvp_find_class(m, RSVP_CLASS_EXCLUDE_ROUTE);
}

/* The agent's route for @old holds for as long as the route received does. */
static const struct rsvp_blob *inherited_detour(const struct rsvp_path *path,
						const struct rsvp_path *old)
{
	return old && old->detour && !class_differs(path, old, RSVP_CLASS_EXPLICIT_ROUTE) ?
	       old->detour : NULL;
}

static void replace(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
		    struct rsvp_path *old)
{
	if (old && !inherited_detour(path, old))
		rsvp_blob_replace(ctx->rn, &old->detour, NULL);
	rsvp_path_link(ctx, s, path, old);
}

static void send(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
		 const struct rsvp_path *old, const struct rsvp_plan *plan)
{
	if (!path->tx.ends_here)
		rsvp_downstream_send(ctx, s, path, plan);
	/* RFC 2205 3.6: a new previous hop need not wait for the next refresh. */
	if (!old || !rsvp_same_phop(path, old))
		rsvp_upstream_greet(ctx, s, path);
}

static void refuse(struct rsvp_ctx *ctx, struct rsvp_path *path, enum rsvp_counter why,
		   const struct rsvp_plan *plan)
{
	rsvp_refuse_path(ctx, &path->state.msg, &path->state.from, why, plan);
	rsvp_state_discard(ctx->rn, &path->state);
}

static bool find_way(struct rsvp_ctx *ctx, const struct rsvp_path *path,
		     const struct rsvp_blob *detour, struct rsvp_plan *plan)
{
	return path->tx.ends_here || rsvp_plan_path(ctx, &path->state, detour, plan);
}

static void admit_alone(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
			struct rsvp_path *old, const struct rsvp_plan *plan)
{
	if (needs_label(ctx, path) && !(old && rsvp_path_is_relayed(old) && is_lsp(old))) {
		refuse(ctx, path, RSVP_C_refused_no_label, plan);
		return;
	}
	replace(ctx, s, path, old);
	send(ctx, s, path, old, plan);
}

struct rsvp_path *rsvp_held_find(const struct rsvp_session *s, const struct rsvp_obj *sender)
{
	struct rsvp_path *held;

	hlist_for_each_entry(held, &s->held, state.node)
		if (rsvp_sender_equal(rsvp_path_sender(held), sender))
			break;
	return held;
}

void rsvp_held_ask(const struct rsvp_ctx *ctx, const struct rsvp_session *s,
		   const struct rsvp_path *held)
{
	rsvp_ask(ctx, s, held, &(struct rsvp_query) {
		.question = RSVP_QUESTION_ADMIT, .token = held->tx.basis,
		 .reason = held->tx.refusal,
	});
}

void rsvp_held_drop(struct rsvp_session *s, struct rsvp_path *held)
{
	hlist_del(&held->state.node);
	rsvp_state_discard(s->rn, &held->state);
}

static void hold(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
		 const struct rsvp_path *old, const struct rsvp_plan *plan, bool has_way)
{
	path->tx.refusal = has_way ? RSVP_NO_REASON : plan->refusal;
	if (has_way && !path->tx.ends_here)
		rsvp_branch_set(&path->tx.out, plan);
	path->tx.swaps = needs_label(ctx, path);
	path->tx.basis = get_random_u32();
	path->state.serial = old ? old->state.serial : 0;
	path->state.born = get_jiffies_64();
	path->state.expires = rsvp_answer_deadline();
	hlist_add_head(&path->state.node, &s->held);
	rsvp_timer_by(s, path->state.expires);
	rsvp_held_ask(ctx, s, path);
}

void rsvp_admit(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
		struct rsvp_path *old)
{
	struct rsvp_plan plan;
	bool has_way = find_way(ctx, path, inherited_detour(path, old), &plan);

	if (!old && rsvp_session_is_full(ctx, s))
		refuse(ctx, path, RSVP_C_no_memory, NULL);
	else if ((!has_way || !asks_the_same(path, old)) && agent_decides(ctx, path, has_way))
		hold(ctx, s, path, old, &plan, has_way);
	else if (!has_way)
		refuse(ctx, path, plan.refusal, &plan);
	else
		admit_alone(ctx, s, path, old, &plan);
}

void rsvp_admit_own(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
		    struct rsvp_path *old)
{
	replace(ctx, s, path, old);
	rsvp_downstream_restart(ctx, s, path);
}

static struct rsvp_path *release(struct rsvp_ctx *ctx, struct rsvp_session *s,
				 struct rsvp_path *held)
{
	hlist_del(&held->state.node);
	rsvp_state_refresh(ctx, &held->state);
	return rsvp_path_find(s, rsvp_path_sender(held));
}

int rsvp_held_accept(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *held,
		     struct rsvp_blob *detour)
{
	struct rsvp_path *old = release(ctx, s, held);
	bool swaps = held->tx.swaps;
	struct rsvp_plan plan;

	if (!find_way(ctx, held, detour ?: inherited_detour(held, old), &plan)) {
		refuse(ctx, held, plan.refusal, &plan);
		rsvp_blob_replace(ctx->rn, &detour, NULL);
		return -EHOSTUNREACH;
	}
	replace(ctx, s, held, old);
	if (detour)
		rsvp_blob_replace(ctx->rn, &held->detour, detour);
	/* A reservation that the agent has not seen is now to be put to it. */
	if (!held->tx.admitted || held->tx.swaps != swaps) {
		held->tx.granted = false;
		held->tx.basis = 0;
	}
	held->tx.admitted = true;
	held->tx.swaps = swaps;
	send(ctx, s, held, old, &plan);
	return 0;
}

void rsvp_held_refuse(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *held,
		      struct rsvp_error *error)
{
	struct rsvp_path *old = rsvp_path_find(s, rsvp_path_sender(held));

	error->blocked = &held->tx.out.addr;
	rsvp_send_path_err(ctx, &held->state.msg, &held->state.from, error);
	if (old && rsvp_path_is_relayed(old) && (error->flags & RSVP_ERRF_PATH_STATE_REMOVED))
		rsvp_downstream_end(ctx, s, old, RSVP_C_path_torn);
	rsvp_held_drop(s, held);
}

void rsvp_held_time_out(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *held)
{
	struct rsvp_path *old = release(ctx, s, held);
	struct rsvp_plan plan;

	rsvp_count(ctx, RSVP_C_questions_timed_out);
	if (!find_way(ctx, held, inherited_detour(held, old), &plan))
		refuse(ctx, held, plan.refusal, &plan);
	else if (held->tx.ends_here && !(old && rsvp_path_is_relayed(old)))
		refuse(ctx, held, is_lsp(held) ? RSVP_C_refused_no_label : RSVP_C_no_memory, NULL);
	else
		admit_alone(ctx, s, held, old, &plan);
}
