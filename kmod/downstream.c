// SPDX-License-Identifier: GPL-2.0
#include "alarm.h"
#include "downstream.h"
#include "output.h"
#include "refuse.h"
#include "resv.h"
#include "timer.h"
#include "wire/intserv.h"
#include "wire/subobj.h"

#define FIRST_RETRY	HZ
/* Room for what a hop usually adds. */
#define GROWTH		64

#define REWRITTEN	(BIT(RSVP_CLASS_RSVP_HOP) | BIT(RSVP_CLASS_EXPLICIT_ROUTE) | \
			 BIT(RSVP_CLASS_RECORD_ROUTE) | BIT(RSVP_CLASS_ADSPEC))

/**
 * struct envelope - a Path's headers: from the sender to the session (RFC 2205 3.1.3)
 * @env: points to the others
 * @src: the sender
 * @dst: the session
 */
struct envelope {
	struct rsvp_envelope env;
	struct rsvp_addr src;
	struct rsvp_addr dst;
};

static void address(struct envelope *e, const struct rsvp_path *path,
		    const struct rsvp_route *route, u8 ttl, u8 tos)
{
	rsvp_obj_addr(rsvp_path_sender(path), &e->src);
	rsvp_obj_addr(rsvp_get(&path->state.msg, RSVP_SLOT_SESSION), &e->dst);
	e->env = rsvp_alert_envelope(route, &e->src, &e->dst, ttl - 1, tos);
}

static void put_adspec(struct rsvp_writer *w, const struct rsvp_obj *adspec,
		       const struct rsvp_path *path, const struct rsvp_route *route)
{
	unsigned int at = w->len;

	rsvp_put_obj(w, adspec);
	if (!rsvp_overflowed(w))
		rsvp_adspec_update(w->data + at, dst_mtu(route->dst), path->tx.non_rsvp_hops);
}

/* Only the first EXPLICIT_ROUTE and RECORD_ROUTE count (RFC 3209 4.3.2, 4.4.7). */
static void put_path(struct rsvp_writer *w, const struct rsvp_path *path,
		     const struct rsvp_plan *plan, const struct rsvp_obj *rro,
		     const struct rsvp_alarm_set *alarms)
{
	u32 rewritten = REWRITTEN | (alarms->count ? BIT(RSVP_CLASS_SENDER_TEMPLATE) : 0);
	const struct rsvp_msg *m = &path->state.msg;
	const struct rsvp_obj *o, *ero = rsvp_find(m, RSVP_SLOT_ERO);
	const u8 *copied = m->data + RSVP_HDR_LEN;
	bool removes = m->at[RSVP_SLOT_REMOVE];

	rsvp_for_each_obj(o, m) {
		if (!rsvp_class_in(o->class, rewritten) &&
		    likely(!removes || !rsvp_class_is_removed(o->class)))
			continue;
		rsvp_put_span(w, copied, o);
		if (o->class == RSVP_CLASS_SENDER_TEMPLATE) {
			rsvp_put_alarms(w, alarms);
			copied = (const u8 *)o;
			continue;
		}
		copied = rsvp_obj_end(o);
		if (o->class == RSVP_CLASS_RSVP_HOP)
			rsvp_put_hop(w, &plan->route.source, plan->route.lih);
		else if (o == ero && plan->used < rsvp_body_len(o))
			rsvp_put_ero(w, &plan->first, o, o->body + plan->used);
		else if (o == rro)
			rsvp_put_rro(w, o, &plan->route.source, NULL);
		else if (o->class == RSVP_CLASS_ADSPEC)
			put_adspec(w, o, path, &plan->route);
	}
	rsvp_put_span(w, copied, o);
}

static noinline void take_branch(struct rsvp_ctx *ctx, struct rsvp_session *s,
				 struct rsvp_path *path, const struct rsvp_plan *plan)
{
	struct rsvp_branch *out = &path->tx.out;

	if (out->ifindex != plan->route.ifindex) {
		if (out->ifindex) {
			rsvp_downstream_tear(ctx, path, NULL);
			rsvp_resv_forget_sender(ctx, s, rsvp_path_sender(path));
		}
		path->tx.retry = FIRST_RETRY;
	}
	rsvp_state_changed(s, &path->state);
	out->next_hop = plan->next_hop;
	out->addr = plan->route.source;
	out->lih = plan->route.lih;
	out->ifindex = plan->route.ifindex;
	if (!rsvp_route_gateway(&plan->route, &out->neighbour))
		out->neighbour = plan->next_hop;
}

static bool on_branch(const struct rsvp_branch *out, const struct rsvp_plan *plan)
{
	return out->ifindex == plan->route.ifindex &&
	       rsvp_addr_equal(&out->next_hop, &plan->next_hop) &&
	       rsvp_addr_equal(&out->addr, &plan->route.source);
}

void rsvp_downstream_send(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
			  const struct rsvp_plan *plan)
{
	const struct rsvp_msg *m = &path->state.msg;
	const struct rsvp_obj *rro = rsvp_find(m, RSVP_SLOT_RRO);
	struct rsvp_alarm_set alarms;
	struct rsvp_out out;
	struct envelope e;

	if (unlikely(!on_branch(&path->tx.out, plan)))
		take_branch(ctx, s, path, plan);
	address(&e, path, &plan->route, path->tx.ttl, path->tx.tos);
	rsvp_alarm_set_init(&alarms);
	path->tx.alarms_down = rsvp_alarms_collect(ctx, s, path, &alarms);
	rsvp_alarms_fit(ctx, &alarms, m->len + GROWTH);
	rsvp_out_begin(ctx, &out, m->len + GROWTH + alarms.len);
	for (;;) {
		put_path(&out.w, path, plan, rro, &alarms);
		if (rro && rsvp_record_overflows(&e.env, out.w.len,
						 rsvp_obj_len(rro) + plan->route.source.len + 4)) {
			rsvp_refuse_path(ctx, m, &path->state.from, RSVP_C_rro_dropped, NULL);
			rsvp_out_restart(&out);
			rro = NULL;
		} else if (!rsvp_out_again(ctx, &out)) {
			break;
		}
	}
	rsvp_out_send(ctx, &out, RSVP_MSG_PATH, &e.env);
	path->tx.path_at = jiffies;
	rsvp_timer_by(s, rsvp_downstream_due(path));
}

void rsvp_downstream_resend(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path)
{
	struct rsvp_plan plan;

	path->tx.path_at = jiffies;
	if (!rsvp_plan_path(ctx, &path->state.msg, &plan)) {
		path->tx.alarms_down = rsvp_alarms_collect(ctx, s, path, NULL);
		rsvp_refuse_path(ctx, &path->state.msg, &path->state.from, plan.refusal, &plan);
		return;
	}
	rsvp_count(ctx, RSVP_C_path_resent);
	rsvp_downstream_send(ctx, s, path, &plan);
}

static void put_tear(struct rsvp_writer *w, const struct rsvp_path *path,
		     const struct rsvp_msg *tear)
{
	const struct rsvp_branch *branch = &path->tx.out;
	const struct rsvp_obj *o;

	if (!tear) {
		rsvp_put_obj(w, rsvp_get(&path->state.msg, RSVP_SLOT_SESSION));
		rsvp_put_hop(w, &branch->addr, branch->lih);
	} else {
		rsvp_for_each_obj(o, tear) {
			if (o->class == RSVP_CLASS_RSVP_HOP)
				rsvp_put_hop(w, &branch->addr, branch->lih);
			else if (!rsvp_class_is_removed(o->class))
				rsvp_put_obj(w, o);
		}
	}
	if (!tear || !tear->at[RSVP_SLOT_SENDER])
		rsvp_put_sender(w, &path->state.msg);
}

/* A tear goes where the Path went, even if the FIB has moved on. */
static bool route_along(struct rsvp_ctx *ctx, const struct rsvp_branch *branch,
			struct rsvp_route *route)
{
	if (rsvp_route_to_peer(ctx, &branch->next_hop, 0, route) && route->ifindex == branch->ifindex)
		return true;
	if (branch->neighbour.len == branch->next_hop.len &&
	    rsvp_route_to_peer(ctx, &branch->neighbour, branch->ifindex, route) &&
	    route->ifindex == branch->ifindex)
		return true;
	rsvp_count(ctx, RSVP_C_tx_no_route);
	return false;
}

void rsvp_downstream_tear(struct rsvp_ctx *ctx, const struct rsvp_path *path,
			  const struct rsvp_pkt *tear)
{
	struct rsvp_route route;
	struct rsvp_out out;
	struct envelope e;

	if (!route_along(ctx, &path->tx.out, &route))
		return;
	address(&e, path, &route, tear ? tear->ttl : path->tx.ttl, tear ? tear->tos : path->tx.tos);
	rsvp_out_begin(ctx, &out, RSVP_SMALL_MSG);
	do {
		put_tear(&out.w, path, tear ? &tear->msg : NULL);
	} while (rsvp_out_again(ctx, &out));
	rsvp_out_send(ctx, &out, RSVP_MSG_PATH_TEAR, &e.env);
}
