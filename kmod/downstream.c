// SPDX-License-Identifier: GPL-2.0
#include "alarm.h"
#include "burst.h"
#include "downstream.h"
#include "merge.h"
#include "output.h"
#include "repair.h"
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

static __always_inline void address(struct envelope *e, const struct rsvp_path *path,
				    const struct rsvp_route *route, u8 ttl, u8 tos)
{
	rsvp_end_addr(rsvp_path_sender(path), &e->src);
	rsvp_end_addr(rsvp_session_of(&path->state.msg), &e->dst);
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

static void put_rest_of_route(struct rsvp_writer *w, const struct rsvp_plan *plan)
{
	if (plan->used < rsvp_body_len(plan->ero))
		rsvp_put_ero(w, &plan->first, plan->ero, plan->ero->body + plan->used);
}

/* The first EXCLUDE_ROUTE from @p up to @stop, or else @stop. */
static const struct rsvp_obj *first_exclusion(const u8 *p, const struct rsvp_obj *stop)
{
	const struct rsvp_obj *o;

	rsvp_for_each_between(o, p, (const u8 *)stop)
		if (o->class == RSVP_CLASS_EXCLUDE_ROUTE)
			break;
	return o;
}

/* Only the first EXPLICIT_ROUTE and RECORD_ROUTE count (RFC 3209 4.3.2, 4.4.7). */
static void put_path(struct rsvp_writer *w, const struct rsvp_path *path,
		     const struct rsvp_plan *plan, const struct rsvp_obj *rro,
		     const struct rsvp_alarm_set *alarms)
{
	const struct rsvp_msg *m = &path->state.msg;
	const struct rsvp_obj *o, *xro = NULL, *ero = rsvp_find(m, RSVP_SLOT_ERO);
	const u8 *p = m->data + RSVP_HDR_LEN, *end = m->data + m->len;
	u32 stops = REWRITTEN;

	if (unlikely(path->detour || alarms->count)) {
		xro = rsvp_detour_find(path->detour, RSVP_CLASS_EXCLUDE_ROUTE);
		stops |= BIT(RSVP_CLASS_TIME_VALUES) | BIT(RSVP_CLASS_SENDER_TEMPLATE);
	}
	for (;; p = rsvp_obj_end(o)) {
		o = rsvp_obj_at(rsvp_seek(p, end, stops, m->at[RSVP_SLOT_REMOVE]));
		if (unlikely(xro))
			o = first_exclusion(p, o);
		rsvp_put_span(w, p, o);
		if ((const u8 *)o == end)
			break;
		if (o->class == RSVP_CLASS_RSVP_HOP) {
			rsvp_put_hop(w, &plan->route.source, plan->route.lih);
		} else if (o == ero) {
			put_rest_of_route(w, plan);
		} else if (o == rro) {
			rsvp_put_rro(w, o, &plan->route.source, NULL);
		} else if (o->class == RSVP_CLASS_ADSPEC) {
			put_adspec(w, o, path, &plan->route);
		} else if (o->class == RSVP_CLASS_TIME_VALUES) {
			rsvp_put_obj(w, o);
			if (plan->ero && !ero)
				put_rest_of_route(w, plan);
		} else if (o->class == RSVP_CLASS_SENDER_TEMPLATE) {
			rsvp_put_obj(w, xro);
			rsvp_put_alarms(w, alarms);
			rsvp_put_obj(w, o);
		}
	}
}

void rsvp_downstream_abandon(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path)
{
	if (!path->tx.out.ifindex)
		return;
	rsvp_downstream_tear(ctx, path, NULL);
	rsvp_resv_forget_sender(ctx, s, rsvp_path_sender(path));
	path->tx.out = (struct rsvp_branch) {};
	rsvp_state_changed(s, &path->state);
}

static noinline void take_branch(struct rsvp_ctx *ctx, struct rsvp_session *s,
				 struct rsvp_path *path, const struct rsvp_plan *plan)
{
	struct rsvp_branch *out = &path->tx.out, branch;

	rsvp_branch_set(&branch, plan);
	/* A label means something to one neighbour only. */
	if (out->ifindex != branch.ifindex || (path->state.msg.at[RSVP_SLOT_LABEL_REQUEST] &&
					       !rsvp_addr_equal(&out->neighbour,
								&branch.neighbour))) {
		rsvp_downstream_abandon(ctx, s, path);
		path->tx.retry = FIRST_RETRY;
	}
	*out = branch;
	rsvp_state_changed(s, &path->state);
}

static __always_inline void note_sending(struct rsvp_session *s, struct rsvp_path *path)
{
	path->tx.path_at = jiffies;
	path->tx.interval = rsvp_state_interval(&path->state);
	rsvp_timer_by(s, rsvp_downstream_due(path));
}

static bool on_branch(const struct rsvp_branch *out, const struct rsvp_plan *plan)
{
	struct rsvp_addr gateway __uninitialized;

	if (rsvp_route_gateway(&plan->route, &gateway) &&
	    !rsvp_addr_equal(&out->neighbour, &gateway))
		return false;
	return out->ifindex == plan->route.ifindex &&
	       rsvp_addr_equal(&out->next_hop, &plan->next_hop) &&
	       rsvp_addr_equal(&out->addr, &plan->route.source);
}

void rsvp_downstream_send(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
			  const struct rsvp_plan *plan)
{
	const struct rsvp_msg *m = &path->state.msg;
	const struct rsvp_obj *rro = rsvp_find(m, RSVP_SLOT_RRO);
	struct rsvp_alarm_set alarms __uninitialized;
	struct rsvp_out out __uninitialized;
	struct envelope e __uninitialized;

	if (unlikely(!on_branch(&path->tx.out, plan)))
		take_branch(ctx, s, path, plan);
	address(&e, path, &plan->route, path->tx.ttl, path->tx.tos);
	rsvp_alarm_set_init(&alarms);
	path->tx.alarms_down = rsvp_alarms_collect(ctx, s, path, &alarms);
	rsvp_out_begin(ctx, &out, m->len + GROWTH + alarms.len);
	for (;;) {
		put_path(&out.w, path, plan, rro, &alarms);
		if (rsvp_alarms_overflow(ctx, &alarms, &out.w)) {
			rsvp_out_restart(&out);
		} else if (rro && rsvp_record_overflows(&e.env, out.w.len,
							rsvp_obj_len(rro) + e.src.len + 4)) {
			rsvp_refuse_path(ctx, m, &path->state.from, RSVP_C_rro_dropped, NULL);
			rsvp_out_restart(&out);
			rro = NULL;
		} else if (!rsvp_out_again(ctx, &out)) {
			break;
		}
	}
	rsvp_out_send(ctx, &out, RSVP_MSG_PATH, &e.env);
	s->answers = 0;
	path->tx.expanded = plan->first.len || plan->ero != rsvp_find(m, RSVP_SLOT_ERO);
	note_sending(s, path);
}

static bool send_stored(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path)
{
	struct rsvp_plan plan;

	if (rsvp_plan_path(ctx, &path->state, path->detour, &plan)) {
		rsvp_downstream_send(ctx, s, path, &plan);
		return true;
	}
	path->tx.alarms_down = rsvp_alarms_collect(ctx, s, path, NULL);
	note_sending(s, path);
	rsvp_path_blocked(ctx, s, path, &plan);
	return false;
}

void rsvp_downstream_resend(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path)
{
	if (!rsvp_burst_allow(ctx, path->state.msg.len))
		note_sending(s, path);
	else if (send_stored(ctx, s, path))
		rsvp_count(ctx, RSVP_C_path_resent);
}

void rsvp_downstream_restart(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path)
{
	struct rsvp_flow flow;

	path->tx.retry = rsvp_served_by(s, path, &flow) ? 0 : FIRST_RETRY;
	send_stored(ctx, s, path);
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
	/* IPv4 may be routed through an IPv6 neighbour. */
	const struct rsvp_addr *to = branch->neighbour.len == branch->next_hop.len ?
				     &branch->neighbour : &branch->next_hop;

	if (rsvp_route_to_peer(ctx, to, branch->ifindex, route) &&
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

	if (!path->tx.out.ifindex || !route_along(ctx, &path->tx.out, &route))
		return;
	address(&e, path, &route, tear ? tear->ttl : path->tx.ttl, tear ? tear->tos : path->tx.tos);
	rsvp_out_begin(ctx, &out, RSVP_SMALL_MSG);
	do {
		put_tear(&out.w, path, tear ? &tear->msg : NULL);
	} while (rsvp_out_again(ctx, &out));
	rsvp_out_send(ctx, &out, RSVP_MSG_PATH_TEAR, &e.env);
}

void rsvp_downstream_end(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
			 enum rsvp_counter why)
{
	if (rsvp_path_is_ours(path))
		rsvp_downstream_tear(ctx, path, NULL);
	rsvp_path_remove(ctx, s, path, why);
}
