// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <sys/param.h>

#include "bandwidth.h"
#include "crankback.h"
#include "ingress.h"
#include "log.h"
#include "request.h"
#include "steer.h"
#include "timer.h"

/* Paths that may be unanswered in one period, so that a long file floods no neighbour. */
#define WINDOW		128
#define WINDOW_MS	250
/* For packets that are still in the old LSP, which a PathTear could overtake. */
#define DRAIN_MS	500

/**
 * struct pacer - the tunnels that wait to signal
 * @queue: in order
 * @agent: the agent
 * @timer: takes them from it
 * @refill_ms: when @credit is next made whole
 * @credit: how many may signal now
 */
static struct pacer {
	TAILQ_HEAD(, rsvp_tunnel) queue;
	struct rsvp_agent *agent;
	struct rsvp_watch *timer;
	u64 refill_ms;
	unsigned int credit;
} pacer = { .queue = TAILQ_HEAD_INITIALIZER(pacer.queue) };

static u64 setting(const struct rsvp_tunnel *t, enum rsvp_tunnel_key key)
{
	return t->section->values[key].number;
}

static bool is_lsp(const struct rsvp_tunnel *t)
{
	return rsvp_section_is_lsp(t->section);
}

struct rsvp_lsp_name rsvp_tunnel_name(struct rsvp_tunnel *t, u16 lsp_id)
{
	const struct rsvp_obj *sender = rsvp_obj_at(t->sender);

	if (is_lsp(t))
		rsvp_set16(t->sender + rsvp_obj_len(sender) - sizeof(lsp_id), lsp_id);
	return (struct rsvp_lsp_name){ rsvp_obj_at(t->session), sender, 0 };
}

static void report(struct rsvp_tunnel *t, const char *event, const struct rsvp_attempt *a,
		   const struct rsvp_cause *cause)
{
	json_t *record = rsvp_lsp_record(event, rsvp_tunnel_name(t, a->lsp_id), cause);

	rsvp_json_set(record, "name", rsvp_json_text(t->section->name, strlen(t->section->name)));
	if (is_lsp(t) && a->path != RSVP_NO_PATH)
		rsvp_json_set_uint(record, "path", a->path + 1);
	rsvp_log(record);
	if (cause)
		rsvp_error_keep(&t->error, cause);
}

static void wait_for(struct rsvp_tunnel *t, u64 ms)
{
	rsvp_timer_cancel(t->timer);
	rsvp_timer_within(t->timer, ms);
}

/* From a half to the whole of @ms, so that tunnels that failed together retry apart. */
static u64 jitter(u32 ms)
{
	return ms - arc4random_uniform(ms / 2 + 1);
}

static void enqueue(struct rsvp_tunnel *t)
{
	rsvp_timer_cancel(t->timer);
	if (!t->queued)
		TAILQ_INSERT_TAIL(&pacer.queue, t, queue);
	t->queued = true;
	rsvp_timer_within(pacer.timer, 0);
}

static void dequeue(struct rsvp_tunnel *t)
{
	if (t->queued)
		TAILQ_REMOVE(&pacer.queue, t, queue);
	t->queued = false;
}

static void return_credit(void)
{
	pacer.credit += pacer.credit < WINDOW;
	if (!TAILQ_EMPTY(&pacer.queue))
		rsvp_timer_within(pacer.timer, 0);
}

static void withdraw(struct rsvp_tunnel *t, struct rsvp_attempt *a)
{
	if (a->live)
		rsvp_withdraw(rsvp_tunnel_name(t, a->lsp_id), RSVP_MSG_PATH);
	a->live = false;
}

void rsvp_tunnel_steer(struct rsvp_tunnel *t)
{
	const struct rsvp_value *prefixes;

	if (!is_lsp(t))
		return;
	prefixes = &t->section->values[RSVP_TUNNEL_STEER];
	for (size_t i = 0; i < prefixes->count; i++) {
		struct rsvp_steering key = { prefixes->items[i].addr, prefixes->items[i].number,
					     setting(t, RSVP_TUNNEL_TABLE),
					     setting(t, RSVP_TUNNEL_METRIC) };
		struct rsvp_cause cause = {};

		if (t->way.neighbour.len && t->way.label != RSVP_NO_LABEL)
			cause.words = rsvp_steer_set(&key, &t->way);
		else
			rsvp_steer_del(&key);
		if (cause.words)
			report(t, "lsp_not_steered", &t->active, &cause);
	}
}

/* The round of paths is over, or there is no need of one. */
static void rest(struct rsvp_tunnel *t)
{
	rsvp_timer_cancel(t->timer);
	if (!t->active.live || t->active.path == RSVP_NO_PATH) {
		t->backoff_ms = MIN(2ULL * t->backoff_ms, setting(t, RSVP_TUNNEL_RETRY_MAX));
		t->backoff_ms = MAX(t->backoff_ms, setting(t, RSVP_TUNNEL_RETRY));
		wait_for(t, jitter(t->backoff_ms));
	} else if (t->active.path && setting(t, RSVP_TUNNEL_REVERT)) {
		wait_for(t, jitter(setting(t, RSVP_TUNNEL_REVERT)));
	}
}

static u16 new_lsp_id(struct rsvp_tunnel *t)
{
	if (!is_lsp(t))
		return rsvp_obj_port(rsvp_obj_at(t->sender));
	while (!++t->last_id || (t->active.live && t->last_id == t->active.lsp_id))
		;
	return t->last_id;
}

static void signal_next(struct rsvp_tunnel *t)
{
	u8 objects[RSVP_PATH_SIZE / 2], path[RSVP_PATH_SIZE];
	struct rsvp_writer route = { objects, sizeof(objects), 0 };
	struct rsvp_attempt a = { .path = rsvp_tunnel_choose(t, &route), .live = true };
	struct rsvp_cause cause = { .words = "the route is too long" };
	struct rsvp_lsp_name name;
	size_t len;

	withdraw(t, &t->retired);
	if (a.path == RSVP_NO_PATH) {
		return_credit();
		rest(t);
		return;
	}
	a.lsp_id = new_lsp_id(t);
	name = rsvp_tunnel_name(t, a.lsp_id);
	t->attempts++;
	rsvp_lsp_counts[RSVP_COUNT_SIGNALLED]++;
	if (!rsvp_overflowed(&route)) {
		len = rsvp_tunnel_path(path, t->section, name.session, name.sender, &route);
		a.digest = rsvp_digest(path, len);
		cause.words = rsvp_originate(name, path, len);
	}
	if (cause.words) {
		rsvp_lsp_counts[RSVP_COUNT_FAILED]++;
		report(t, "lsp_failed", &a, &cause);
		enqueue(t);
	} else if (is_lsp(t)) {
		t->trial = a;
		wait_for(t, setting(t, RSVP_TUNNEL_TIMEOUT));
	} else {
		t->active = a;
		t->up_ms = rsvp_uptime_ms();
	}
}

static void pace(void *arg RSVP_UNUSED)
{
	u64 now_ms = rsvp_uptime_ms();
	struct rsvp_tunnel *t;

	/* Attaching resumes every tunnel. */
	if (!pacer.agent->attached)
		return;
	if (now_ms >= pacer.refill_ms) {
		pacer.credit = WINDOW;
		pacer.refill_ms = now_ms + WINDOW_MS;
	}
	for (unsigned int n = pacer.credit; n && (t = TAILQ_FIRST(&pacer.queue)); n--) {
		pacer.credit--;
		dequeue(t);
		signal_next(t);
	}
	if (!TAILQ_EMPTY(&pacer.queue))
		rsvp_timer_within(pacer.timer, pacer.refill_ms - now_ms);
}

static void go_down(struct rsvp_tunnel *t, const struct rsvp_cause *cause)
{
	report(t, "lsp_down", &t->active, cause);
	memset(&t->way, 0, sizeof(t->way));
	rsvp_tunnel_steer(t);
	/* One that goes down as soon as it is up must back off too. */
	if (rsvp_uptime_ms() - t->up_ms > t->backoff_ms)
		t->backoff_ms = 0;
}

static void fail(struct rsvp_tunnel *t, struct rsvp_attempt *a, const struct rsvp_cause *cause)
{
	if (a == &t->retired) {
		withdraw(t, a);
		return;
	}
	rsvp_lsp_counts[RSVP_COUNT_FAILED]++;
	if (a == &t->trial) {
		report(t, "lsp_failed", a, cause);
		return_credit();
	} else {
		go_down(t, cause);
		if (!t->trial.live && a->path != RSVP_NO_PATH)
			t->next_path = a->path + 1;
	}
	withdraw(t, a);
	if (!t->trial.live)
		enqueue(t);
}

static void expire(void *tunnel)
{
	struct rsvp_tunnel *t = tunnel;

	if (t->trial.live) {
		fail(t, &t->trial, &(struct rsvp_cause){ .words = "no reservation came in time" });
	} else if (t->retired.live) {
		withdraw(t, &t->retired);
		rest(t);
	} else {
		t->next_path = 0;
		enqueue(t);
	}
}

struct rsvp_attempt *rsvp_tunnel_attempt(struct rsvp_tunnel *t, struct rsvp_lsp_name name)
{
	struct rsvp_attempt *all[] = { &t->active, &t->trial, &t->retired };

	for (size_t i = 0; i < ARRAY_SIZE(all); i++)
		if (all[i]->live && all[i]->lsp_id == rsvp_obj_port(name.sender))
			return all[i];
	return NULL;
}

void rsvp_ingress_note(struct rsvp_lsp_name name, const struct rsvp_cause *cause)
{
	struct rsvp_tunnel *t = rsvp_tunnel_find(name);

	if (t)
		rsvp_error_keep(&t->error, cause);
}

void rsvp_ingress_fail(struct rsvp_lsp_name name, const struct rsvp_cause *cause)
{
	struct rsvp_tunnel *t = rsvp_tunnel_find(name);
	struct rsvp_attempt *a = t ? rsvp_tunnel_attempt(t, name) : NULL;

	if (a)
		fail(t, a, cause);
}

void rsvp_ingress_gone(struct rsvp_lsp_name name)
{
	struct rsvp_tunnel *t = rsvp_tunnel_find(name);
	struct rsvp_attempt *a = t ? rsvp_tunnel_attempt(t, name) : NULL;

	if (a)
		fail(t, a, &(struct rsvp_cause){ .words = "its Path was removed" });
}

/* The module asks nothing about a Path that it originates, so the first link is checked here. */
bool rsvp_ingress_admit(struct rsvp_lsp_state *lsp, const struct rsvp_entry *e)
{
	struct rsvp_cause cause = { .code = RSVP_ERR_ADMISSION, .value = RSVP_ERRV_NO_BANDWIDTH };
	struct rsvp_demand demand = rsvp_demand_of(e, RSVP_STAGE_HELD);

	if (e->flowspec || rsvp_bandwidth_fits(lsp, RSVP_STAGE_HELD, &demand))
		return true;
	if (!rsvp_crankback_blocked(rsvp_entry_name(e), &cause))
		rsvp_ingress_fail(rsvp_entry_name(e), &cause);
	return false;
}

/* RFC 3209 2.5: traffic moves to the new LSP before the old one is torn down. */
static void promote(struct rsvp_tunnel *t)
{
	withdraw(t, &t->retired);
	t->retired = t->active;
	t->active = t->trial;
	t->trial.live = false;
	memset(&t->way, 0, sizeof(t->way));
	return_credit();
	if (t->retired.live)
		wait_for(t, DRAIN_MS);
	else
		rest(t);
}

/* The error that explains it, or a Resv by a repaired way, may be close behind. */
static void lose_reservation(struct rsvp_tunnel *t)
{
	struct rsvp_cause cause = { .words = "its reservation was torn down, or expired" };

	if (is_lsp(t) && (t->trial.live || t->queued)) {
		fail(t, &t->active, &cause);
		return;
	}
	go_down(t, &cause);
	if (!is_lsp(t))
		return;
	t->trial = t->active;
	t->active.live = false;
	t->next_path = t->trial.path == RSVP_NO_PATH ? 0 : t->trial.path + 1;
	wait_for(t, setting(t, RSVP_TUNNEL_RETRY));
}

void rsvp_ingress_follow(struct rsvp_lsp_state *lsp, const struct rsvp_entry *e)
{
	struct rsvp_tunnel *t = rsvp_tunnel_find(rsvp_entry_name(e));
	struct rsvp_attempt *a = t ? rsvp_tunnel_attempt(t, rsvp_entry_name(e)) : NULL;
	struct rsvp_way way = rsvp_entry_way(e);
	bool was_up;

	if (!a || a == &t->retired)
		return;
	if (!lsp->reserved) {
		if (a == &t->active && t->way.neighbour.len)
			lose_reservation(t);
		return;
	}
	if (a == &t->trial)
		promote(t);
	if (!memcmp(&way, &t->way, sizeof(way)))
		return;
	was_up = t->way.neighbour.len;
	t->way = way;
	rsvp_tunnel_steer(t);
	if (!was_up) {
		t->up_ms = rsvp_uptime_ms();
		report(t, "lsp_up", &t->active, NULL);
	}
}

void rsvp_tunnel_resume(struct rsvp_tunnel *t)
{
	if (t->trial.live) {
		dequeue(t);
		rsvp_timer_within(t->timer, setting(t, RSVP_TUNNEL_TIMEOUT));
	} else if (t->queued || (!t->next_path && (!t->active.live || t->active.path))) {
		enqueue(t);
	} else if (t->retired.live) {
		rsvp_timer_within(t->timer, DRAIN_MS);
	} else if (t->active.live && t->active.path != RSVP_NO_PATH) {
		rest(t);
	}
}

void rsvp_tunnel_start(struct rsvp_agent *agent, struct rsvp_tunnel *t)
{
	pacer.agent = agent;
	if (!pacer.timer)
		pacer.timer = rsvp_timer_new(agent->base, pace, NULL);
	t->timer = rsvp_timer_new(agent->base, expire, t);
}

void rsvp_tunnel_halt(struct rsvp_tunnel *t)
{
	dequeue(t);
	rsvp_watch_free(&t->timer);
}

void rsvp_tunnels_halt(void)
{
	rsvp_watch_free(&pacer.timer);
}
