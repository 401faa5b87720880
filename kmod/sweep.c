// SPDX-License-Identifier: GPL-2.0
#include "admit.h"
#include "downstream.h"
#include "neighbour.h"
#include "settle.h"
#include "sweep.h"
#include "timer.h"

/* In each step, at most so many sessions send anything, of so many that are looked at. */
#define STEP_MS		10
#define STEP_SENDING	256
#define STEP_SESSIONS	8192

bool rsvp_visit_next(struct rsvp_net *rn, u32 *id,
		     void (*visit)(struct rsvp_ctx *ctx, struct rsvp_session *s, void *arg),
		     void *arg)
{
	struct rsvp_session *s;
	struct rsvp_ctx ctx;

	rsvp_ctx_enter(&ctx, rn, 0);
	s = rsvp_session_from(&rn->table, *id);
	if (s)
		*id = s->id + 1;
	if (s && rsvp_session_enter(s)) {
		ctx.vrf = s->vrf;
		visit(&ctx, s, arg);
		rsvp_session_close(s);
	}
	rsvp_ctx_leave(&ctx);
	cond_resched();
	return s;
}

/* RFC 3209 5: a neighbour that has restarted needs our Path now, and our Resv after its Path. */
static void remind_neighbours(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path)
{
	const struct rsvp_state *state = &path->state;

	if (path->tx.reserved &&
	    rsvp_neighbour_restarted(ctx->rn, state->from.ifindex, jiffies - state->period))
		path->tx.greets = true;
	if (rsvp_path_goes_on(path) &&
	    rsvp_neighbour_restarted(ctx->rn, path->tx.out.ifindex, path->tx.path_at))
		rsvp_downstream_resend(ctx, s, path);
}

static void settle_one(struct rsvp_ctx *ctx, struct rsvp_session *s, void *sending)
{
	struct rsvp_path *path;

	rsvp_for_each_path(path, s)
		remind_neighbours(ctx, s, path);
	rsvp_settle(ctx, s);
	*(unsigned int *)sending += !!ctx->queue;
}

static void sweep_step(struct work_struct *work)
{
	struct rsvp_net *rn = container_of(work, struct rsvp_net, sweep.work.work);
	struct rsvp_sweep *sweep = &rn->sweep;
	unsigned int i, sending = 0;

	if (!sweep->next && !atomic_xchg(&sweep->wanted, 0))
		return;
	for (i = 0; i < STEP_SESSIONS && sending < STEP_SENDING; i++) {
		if (!rsvp_visit_next(rn, &sweep->next, settle_one, &sending)) {
			sweep->next = 0;
			break;
		}
	}
	queue_delayed_work(rsvp_wq, &sweep->work, sending ? msecs_to_jiffies(STEP_MS) : 0);
}

void rsvp_sweep_queue(struct rsvp_net *rn)
{
	atomic_set(&rn->sweep.wanted, 1);
	queue_delayed_work(rsvp_wq, &rn->sweep.work, 0);
}

void rsvp_sweep_start(struct rsvp_net *rn)
{
	if (rsvp_config_locked(rn)->mode == RSVP_MODE_TRANSIT)
		rsvp_sweep_queue(rn);
}

void rsvp_sweep_init(struct rsvp_net *rn)
{
	INIT_DELAYED_WORK(&rn->sweep.work, sweep_step);
}

static void empty_one(struct rsvp_ctx *ctx, struct rsvp_session *s, void *unused)
{
	struct rsvp_state *state;
	struct hlist_node *next;
	struct rsvp_path *path;

	rsvp_for_each_held(path, next, s)
		rsvp_held_drop(s, path);
	rsvp_for_each_path(path, s) {
		rsvp_path_strip(ctx->rn, path);
		rsvp_state_unlink(s, &path->state);
	}
	hlist_for_each_entry_rcu(state, &s->resvs, node)
		rsvp_state_unlink(s, state);
}

bool rsvp_flush_begin(struct rsvp_net *rn)
{
	u32 id = 0;

	cancel_delayed_work_sync(&rn->sweep.work);
	while (rsvp_visit_next(rn, &id, empty_one, NULL))
		;
	return atomic_read(&rn->table.births);
}

void rsvp_flush_end(struct rsvp_net *rn)
{
	flush_work(&rn->table.work);
	rsvp_neighbours_flush(rn);
	/* An interface that was removed meanwhile may have started another. */
	cancel_delayed_work_sync(&rn->sweep.work);
	rn->sweep.next = 0;
}
