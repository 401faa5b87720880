// SPDX-License-Identifier: GPL-2.0
#include "burst.h"
#include "merge.h"
#include "output.h"
#include "refuse.h"
#include "ring.h"
#include "timer.h"
#include "upstream.h"

/* Room for what a hop usually adds. */
#define GROWTH	64

/* Is @path the first from its previous hop? */
static bool is_eldest(const struct rsvp_session *s, const struct rsvp_path *path)
{
	return rsvp_next_sibling(s->paths.first, path) == path;
}

static void schedule_next(struct rsvp_session *s, const struct rsvp_path *via,
			  const struct rsvp_resv *lead)
{
	unsigned long due = jiffies + (lead ? rsvp_state_interval(&lead->state) : 0);
	struct rsvp_path *path;

	rsvp_for_each_sibling(path, s, via) {
		path->tx.reserved = !!lead;
		path->tx.resv_due = due;
	}
	if (lead)
		rsvp_timer_by(s, due);
}

static void collect_alarms(struct rsvp_ctx *ctx, struct rsvp_session *s,
			   const struct rsvp_path *via,
			   struct rsvp_alarm_set *alarms)
{
	struct rsvp_path *path;
	struct rsvp_lub lub;

	rsvp_alarm_set_init(alarms);
	rsvp_for_each_sibling(path, s, via) {
		path->tx.alarms_up = rsvp_alarms_collect(ctx, s, path, NULL);
		if (unlikely(path->tx.alarms_up) && rsvp_path_is_ready(path) &&
		    rsvp_demand(s, path, NULL, &lub))
			rsvp_alarms_collect(ctx, s, path, alarms);
	}
}

/* A Resv without a sender that upstream knows would take that sender's reservation down. */
static bool must_wait(const struct rsvp_session *s, const struct rsvp_path *via)
{
	const struct rsvp_path *path;

	rsvp_for_each_sibling(path, s, via)
		if (unlikely(path->tx.waiting) && path->tx.granted)
			return true;
	return false;
}

static bool send_merged(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_merge *mg)
{
	const struct rsvp_source *phop = &mg->via->state.from;
	const struct rsvp_state *lead = &mg->lead->state;
	struct rsvp_alarm_set alarms __uninitialized;
	struct rsvp_envelope env __uninitialized;
	struct rsvp_route route __uninitialized;
	struct rsvp_out out __uninitialized;

	schedule_next(s, mg->via, mg->lead);
	collect_alarms(ctx, s, mg->via, &alarms);
	mg->alarms = &alarms;
	if (must_wait(s, mg->via) || rsvp_burst_is_over(ctx) ||
	    !rsvp_route_to_hop(ctx, &phop->hop, phop->ifindex, &route))
		return false;
	mg->addr = &route.source;
	env = rsvp_hop_envelope(&route, &route.source, &phop->hop);
	env.ttl = ctx->hop_ttl;
	env.send_ttl = ctx->hop_ttl;
	rsvp_out_begin(ctx, &out, lead->msg.len + GROWTH + alarms.len);
	for (;;) {
		rsvp_put_merged(&out.w, mg);
		if (rsvp_alarms_overflow(ctx, &alarms, &out.w)) {
			rsvp_out_restart(&out);
		} else if (mg->recorded && rsvp_record_overflows(&env, out.w.len, mg->recorded)) {
			rsvp_refuse_resv(ctx, &lead->msg, &lead->from, RSVP_C_rro_dropped, NULL, 0);
			rsvp_out_restart(&out);
			mg->records = false;
		} else if (!rsvp_out_again(ctx, &out)) {
			break;
		}
	}
	if (!rsvp_burst_allow(ctx, out.w.len)) {
		kfree_skb(out.skb);
		return false;
	}
	return rsvp_out_send(ctx, &out, RSVP_MSG_RESV, &env);
}

/* RFC 2205 2.6: a request is confirmed where it first meets one that is no smaller. */
static noinline bool is_largest(const struct rsvp_session *s, const struct rsvp_resv *resv,
				const struct rsvp_path *via)
{
	const struct rsvp_path *path;
	struct rsvp_flow flow;
	struct rsvp_lub lub;

	rsvp_for_each_sibling(path, s, via) {
		if (!rsvp_resv_serves(resv, path, &flow))
			continue;
		if (!rsvp_demand(s, path, resv, &lub) ||
		    (rsvp_lub_add(&lub, flow.flowspec) &&
		     rsvp_obj_equal(lub.flowspec, flow.flowspec)))
			return true;
	}
	return false;
}

static noinline bool serves_our_sender(const struct rsvp_session *s, const struct rsvp_resv *resv)
{
	const struct rsvp_path *path;
	struct rsvp_flow flow;

	rsvp_for_each_path(path, s)
		if (rsvp_made_here(&path->state) && rsvp_resv_serves(resv, path, &flow))
			return true;
	return false;
}

void rsvp_upstream_send(struct rsvp_ctx *ctx, struct rsvp_session *s, const struct rsvp_resv *resv)
{
	const struct rsvp_obj *confirm = rsvp_find(&resv->state.msg, RSVP_SLOT_CONFIRM);
	bool confirm_here = confirm, sent = false;
	struct rsvp_merge mg __uninitialized;
	struct rsvp_path *via;

	rsvp_burst_earn(ctx, resv->state.msg.len);
	rsvp_for_each_path(via, s) {
		if (!is_eldest(s, via) || !rsvp_merge_init(&mg, s, via) ||
		    (mg.lead != resv && !rsvp_resv_goes_via(s, resv, via)))
			continue;
		if (unlikely(confirm) && is_largest(s, resv, via)) {
			mg.confirm = confirm;
			confirm_here = false;
		}
		sent |= send_merged(ctx, s, &mg);
		if (rsvp_ring_suspected(ctx) && sent)
			break;
	}
	if (unlikely(confirm_here) && (sent || serves_our_sender(s, resv)) &&
	    !rsvp_made_here(&resv->state))
		rsvp_confirm(ctx, &resv->state.msg);
}

void rsvp_upstream_resend(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *via)
{
	struct rsvp_merge mg;

	if (!rsvp_merge_init(&mg, s, via)) {
		schedule_next(s, via, NULL);
		return;
	}
	if (send_merged(ctx, s, &mg))
		rsvp_count(ctx, RSVP_C_resv_resent);
}

void rsvp_upstream_greet(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path)
{
	struct rsvp_lub lub;

	path->tx.greets = false;
	if (rsvp_path_is_ready(path) && rsvp_demand(s, path, NULL, &lub))
		rsvp_upstream_resend(ctx, s, path);
}

/**
 * struct loss - what one previous hop is to be told of a Resv that has gone
 * @s: the session
 * @gone: that Resv
 * @via: a Path from that hop
 * @route: the way there
 */
struct loss {
	const struct rsvp_session *s;
	const struct rsvp_resv *gone;
	const struct rsvp_path *via;
	struct rsvp_route route;
};

static bool is_lost(const struct rsvp_obj *filter, const void *arg)
{
	const struct loss *loss = arg;
	const struct rsvp_path *path = rsvp_path_find(loss->s, filter);
	struct rsvp_flow flow;
	struct rsvp_lub lub;

	return path && rsvp_same_phop(path, loss->via) &&
	       rsvp_resv_serves(loss->gone, path, &flow) &&
	       !rsvp_demand(loss->s, path, NULL, &lub);
}

static void put_tear_hop(struct rsvp_writer *w, const void *arg)
{
	const struct loss *loss = arg;

	rsvp_put_hop_reply(w, &loss->route.source, rsvp_get(&loss->via->state.msg, RSVP_SLOT_HOP));
}

static void send_tear(struct rsvp_ctx *ctx, struct loss *loss, const struct rsvp_msg *tear)
{
	const struct rsvp_flow_edit edit = {
		.keep = is_lost, .arg = loss, .hop = put_tear_hop, .as_tear = !tear,
	};
	const struct rsvp_source *phop = &loss->via->state.from;
	struct rsvp_out out;

	if (!rsvp_route_to_hop(ctx, &phop->hop, phop->ifindex, &loss->route))
		return;
	rsvp_out_begin(ctx, &out, RSVP_SMALL_MSG);
	do {
		rsvp_put_flows(&out.w, tear ?: &loss->gone->state.msg, &edit);
	} while (rsvp_out_again(ctx, &out));
	rsvp_out_send_to_hop(ctx, &out, RSVP_MSG_RESV_TEAR, &loss->route, &phop->hop);
}

static bool has_pooled(const struct rsvp_msg *m)
{
	const struct rsvp_obj *o;

	rsvp_for_each_obj(o, m)
		if (rsvp_class_is_pooled(o->class))
			return true;
	return false;
}

/* RFC 2205 3.1.6: the outcome is a tear, a smaller Resv, or nothing. */
static void withdraw_via(struct rsvp_ctx *ctx, struct rsvp_session *s, struct loss *loss,
			 const struct rsvp_msg *tear, bool resv_follows)
{
	const struct rsvp_resv *gone = loss->gone;
	bool lost = false, lowered = false, left;
	const struct rsvp_path *path;
	struct rsvp_flow flow;
	struct rsvp_merge mg;
	struct rsvp_lub lub;

	rsvp_for_each_sibling(path, s, loss->via) {
		if (!rsvp_resv_serves(gone, path, &flow))
			continue;
		if (rsvp_demand(s, path, NULL, &lub))
			lowered |= rsvp_lub_add(&lub, flow.flowspec);
		else
			lost = true;
	}
	left = rsvp_merge_init(&mg, s, loss->via);
	if (lost && (gone->style != RSVP_STYLE_WF || !left))
		send_tear(ctx, loss, tear);
	/* What remains of a shared reservation may be smaller, or have a narrower scope. */
	lowered |= lost && gone->style != RSVP_STYLE_FF && mg.lead &&
		   (rsvp_made_here(&gone->state) ||
		    !rsvp_same_source(&mg.lead->state.from, &gone->state.from));
	if (!left)
		schedule_next(s, loss->via, NULL);
	else if (!resv_follows && (lowered || has_pooled(&gone->state.msg)))
		send_merged(ctx, s, &mg);
}

void rsvp_upstream_withdraw(struct rsvp_ctx *ctx, struct rsvp_session *s,
			    const struct rsvp_resv *gone, const struct rsvp_msg *tear,
			    const struct rsvp_resv *successor)
{
	struct loss loss = { .s = s, .gone = gone };

	rsvp_for_each_path(loss.via, s)
		if (is_eldest(s, loss.via) && rsvp_resv_goes_via(s, gone, loss.via))
			withdraw_via(ctx, s, &loss, tear,
				     successor && rsvp_resv_goes_via(s, successor, loss.via));
}

bool rsvp_upstream_cancel(struct rsvp_ctx *ctx, struct rsvp_session *s,
			  const struct rsvp_path *path,
			  enum rsvp_counter why)
{
	struct rsvp_resv *resv;
	struct rsvp_flow flow;
	bool found = false;

	rsvp_for_each_resv(resv, s) {
		if (!rsvp_resv_serves(resv, path, &flow))
			continue;
		rsvp_resv_drop_sender(ctx, s, resv, rsvp_path_sender(path), why);
		rsvp_upstream_withdraw(ctx, s, resv, NULL, NULL);
		found = true;
	}
	return found;
}
