// SPDX-License-Identifier: GPL-2.0
#include "admit.h"
#include "downstream.h"
#include "repair.h"
#include "settle.h"
#include "timer.h"
#include "upstream.h"

#define IDLE	(3600 * HZ)

struct workqueue_struct *rsvp_wq;

/* Any number may fire in one tick, so the work is done where it can yield. */
static void timer_fired(struct timer_list *timer)
{
	struct rsvp_session *s = container_of(timer, struct rsvp_session, timer);
	struct rsvp_table *table = &s->rn->table;

	if (llist_add(&s->due, &table->due))
		queue_work(rsvp_wq, &table->work);
}

void rsvp_timer_start(struct rsvp_session *s)
{
	timer_setup(&s->timer, timer_fired, 0);
	mod_timer(&s->timer, jiffies + IDLE);
}

static bool has_expired(const struct rsvp_state *state)
{
	return rsvp_state_is_mortal(state) && time_is_before_jiffies(state->expires);
}

static void expire(struct rsvp_ctx *ctx, struct rsvp_session *s)
{
	struct hlist_node *next;
	struct rsvp_path *path;
	struct rsvp_resv *resv;

	rsvp_for_each_held(path, next, s)
		if (has_expired(&path->state))
			rsvp_held_time_out(ctx, s, path);
	rsvp_for_each_path(path, s) {
		if (has_expired(&path->state)) {
			rsvp_downstream_end(ctx, s, path, RSVP_C_path_expired);
		} else if (path->error && time_is_before_jiffies(path->error->deadline)) {
			rsvp_count(ctx, RSVP_C_questions_timed_out);
			rsvp_repair_give_up(ctx, s, path, NULL);
		}
	}
	rsvp_for_each_resv(resv, s) {
		if (!has_expired(&resv->state))
			continue;
		rsvp_state_remove(ctx, s, &resv->state, RSVP_C_resv_expired);
		rsvp_upstream_withdraw(ctx, s, resv, NULL, NULL);
	}
}

static void resend(struct rsvp_ctx *ctx, struct rsvp_session *s)
{
	struct rsvp_path *path;

	rsvp_for_each_path(path, s) {
		if (rsvp_path_goes_on(path) && time_is_before_jiffies(rsvp_downstream_due(path))) {
			path->tx.retry = min(2 * path->tx.retry, rsvp_state_silence(&path->state));
			rsvp_downstream_resend(ctx, s, path);
		}
		if (path->tx.reserved && time_is_before_jiffies(path->tx.resv_due))
			rsvp_upstream_resend(ctx, s, path);
	}
}

static unsigned long earlier(unsigned long a, unsigned long b)
{
	return time_before(a, b) ? a : b;
}

static unsigned long first_expiry(const struct hlist_head *list, unsigned long due)
{
	const struct rsvp_state *state;

	hlist_for_each_entry(state, list, node)
		if (rsvp_state_is_mortal(state))
			due = earlier(due, state->expires);
	return due;
}

static unsigned long next_due(const struct rsvp_session *s)
{
	unsigned long due = first_expiry(&s->held, jiffies + IDLE);
	const struct rsvp_path *path;

	rsvp_for_each_path(path, s) {
		if (rsvp_path_goes_on(path))
			due = earlier(due, rsvp_downstream_due(path));
		if (path->tx.reserved)
			due = earlier(due, path->tx.resv_due);
		if (path->error)
			due = earlier(due, path->error->deadline);
	}
	return first_expiry(&s->resvs, first_expiry(&s->paths, due)) + 1;
}

static void serve(struct rsvp_session *s)
{
	struct rsvp_ctx ctx;

	rsvp_ctx_enter(&ctx, s->rn, s->vrf);
	if (rsvp_session_enter(s)) {
		expire(&ctx, s);
		resend(&ctx, s);
		mod_timer(&s->timer, rsvp_timer_aim(next_due(s)));
		rsvp_session_finish(&ctx, s);
	} else {
		kfree_rcu(s, rcu);
	}
	rsvp_ctx_leave(&ctx);
}

static void serve_due(struct work_struct *work)
{
	struct rsvp_table *table = container_of(work, struct rsvp_table, work);
	struct llist_node *due = llist_reverse_order(llist_del_all(&table->due));
	struct rsvp_session *s, *next;

	llist_for_each_entry_safe(s, next, due, due) {
		serve(s);
		cond_resched();
	}
}

void rsvp_timer_table_init(struct rsvp_table *table)
{
	init_llist_head(&table->due);
	INIT_WORK(&table->work, serve_due);
}

int __init rsvp_timer_init(void)
{
	rsvp_wq = alloc_workqueue("nf_rsvp", WQ_UNBOUND, 0);
	return rsvp_wq ? 0 : -ENOMEM;
}

void rsvp_timer_exit(void)
{
	/* Secrets are queued for freeing after a grace period. */
	rcu_barrier();
	destroy_workqueue(rsvp_wq);
}
