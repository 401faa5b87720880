// SPDX-License-Identifier: GPL-2.0
/* Receiving Path and PathTear in transit. */
#include "admit.h"
#include "downstream.h"
#include "event.h"
#include "msgid.h"
#include "relay.h"
#include "repair.h"
#include "settle.h"
#include "upstream.h"

static bool has_ports(const struct rsvp_obj *o)
{
	return o->ctype == RSVP_CTYPE_IPV4 || o->ctype == RSVP_CTYPE_IPV6;
}

/* The sender's address becomes the IP source of what we send. */
static bool addresses_ok(struct rsvp_ctx *ctx, const struct rsvp_msg *m,
			 const struct rsvp_source *from)
{
	struct rsvp_addr sender, dst;

	rsvp_obj_addr(rsvp_get(m, RSVP_SLOT_SENDER), &sender);
	rsvp_obj_addr(rsvp_get(m, RSVP_SLOT_SESSION), &dst);
	return sender.len == dst.len && rsvp_addr_is_routable(&sender) &&
	       rsvp_addr_is_routable(&dst) &&
	       !rsvp_is_local(ctx, &sender) && !rsvp_is_local(ctx, &from->hop);
}

bool rsvp_path_has_returned(struct rsvp_ctx *ctx, const struct rsvp_msg *m)
{
	const struct rsvp_obj *sender = rsvp_get(m, RSVP_SLOT_SENDER);
	const struct rsvp_path *path;
	struct rsvp_session *s;
	struct rsvp_addr addr;

	if (!m->at[RSVP_SLOT_LABEL_REQUEST] || !rsvp_obj_addr(sender, &addr) ||
	    !rsvp_is_local(ctx, &addr))
		return false;
	s = rsvp_session_find(ctx, rsvp_session_of(m));
	path = s ? rsvp_path_find(s, sender) : NULL;
	return path && path->state.from.origin == RSVP_ORIGIN_LOCAL;
}

/* RFC 2205 3.2, rule 2 */
static bool port_ok(const struct rsvp_msg *m)
{
	const struct rsvp_obj *session = rsvp_get(m, RSVP_SLOT_SESSION);
	const struct rsvp_obj *sender = rsvp_get(m, RSVP_SLOT_SENDER);

	return !has_ports(session) || !has_ports(sender) || rsvp_obj_port(session) ||
	       !rsvp_obj_port(sender);
}

/* RFC 2205 3.2, rule 3 */
static bool ports_conflict(const struct rsvp_session *s, const struct rsvp_obj *sender)
{
	const struct rsvp_path *path;
	const struct rsvp_obj *other;

	if (!has_ports(sender))
		return false;
	rsvp_for_each_path(path, s) {
		other = rsvp_path_sender(path);
		if (other->ctype == sender->ctype &&
		    !rsvp_obj_port(other) != !rsvp_obj_port(sender) &&
		    !memcmp(other->body, sender->body, rsvp_obj_addr_len(sender)))
			return true;
	}
	return false;
}

static enum rsvp_fate refuse(struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt,
			     const struct rsvp_source *from, enum rsvp_counter why)
{
	rsvp_refuse_path(ctx, &pkt->msg, from, why, NULL);
	return RSVP_DROP;
}

static noinline enum rsvp_fate accept_change(struct rsvp_ctx *ctx, struct rsvp_session *s,
					     struct rsvp_pkt *pkt, const struct rsvp_source *from,
					     struct rsvp_path *old)
{
	const struct rsvp_msg *m = &pkt->msg;
	struct rsvp_path *path, *held = rsvp_held_find(s, rsvp_get(m, RSVP_SLOT_SENDER));

	if (!addresses_ok(ctx, m, from))
		return rsvp_malformed(ctx, pkt, RSVP_C_malformed_address);
	if (!port_ok(m))
		return rsvp_malformed(ctx, pkt, RSVP_C_malformed_port);
	if (old && rsvp_msgid_is_late(ctx, &old->state, m, from))
		return RSVP_DROP;
	if (!old && ports_conflict(s, rsvp_get(m, RSVP_SLOT_SENDER)))
		return refuse(ctx, pkt, from, RSVP_C_refused_sender_ports);
	if (rsvp_route_loops(ctx, rsvp_find(m, RSVP_SLOT_RRO)))
		return refuse(ctx, pkt, from, RSVP_C_refused_loop);
	/* An LSP lives on as it was while its sender asks for a change that it cannot have. */
	if (old && rsvp_same_source(&old->state.from, from))
		rsvp_state_refresh(ctx, &old->state);
	if (held && rsvp_state_matches(&held->state, m, from)) {
		rsvp_held_ask(ctx, s, held);
		return RSVP_DONE;
	}
	if (held)
		rsvp_held_drop(s, held);
	path = rsvp_path_new(ctx, m, from, old);
	if (!path)
		return refuse(ctx, pkt, from, RSVP_C_no_memory);

	path->tx.ends_here = pkt->ends_here;
	rsvp_path_note_arrival(path, pkt);
	if (old)
		rsvp_msgid_unbind(ctx->rn, &old->state);
	rsvp_msgid_bind(ctx, s, &path->state, m);
	rsvp_recycle(ctx, pkt);
	rsvp_admit(ctx, s, path, old);
	return RSVP_DONE;
}

static bool drop_held(struct rsvp_session *s, const struct rsvp_msg *m,
		      const struct rsvp_source *from)
{
	struct hlist_node *next;
	struct rsvp_path *held;
	bool found = false;

	rsvp_for_each_held(held, next, s) {
		if (!rsvp_path_is_named(held, m) || !rsvp_same_source(&held->state.from, from))
			continue;
		rsvp_held_drop(s, held);
		found = true;
	}
	return found;
}

enum rsvp_fate rsvp_relay_same_path(struct rsvp_ctx *ctx, struct rsvp_session *s,
				    struct rsvp_pkt *pkt, const struct rsvp_msg *m,
				    struct rsvp_path *path)
{
	struct rsvp_plan plan __uninitialized;

	if (unlikely(!hlist_empty(&s->held)))
		drop_held(s, m, &path->state.from);
	if (!path->tx.ends_here &&
	    unlikely(!rsvp_plan_path(ctx, &path->state, path->detour, &plan))) {
		rsvp_path_blocked(ctx, s, path, &plan);
		return RSVP_DROP;
	}
	rsvp_path_refresh(ctx, path);
	rsvp_path_note_arrival(path, pkt);
	rsvp_msgid_bind(ctx, s, &path->state, m);
	rsvp_recycle(ctx, pkt);
	if (!path->tx.ends_here)
		rsvp_downstream_send(ctx, s, path, &plan);
	if (unlikely(path->tx.greets))
		rsvp_upstream_greet(ctx, s, path);
	return RSVP_DONE;
}

enum rsvp_fate rsvp_relay_path(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt,
			       const struct rsvp_source *from)
{
	struct rsvp_session *s = rsvp_session_create(ctx, rsvp_session_of(&pkt->msg));
	struct rsvp_path *path;
	enum rsvp_fate fate;

	if (unlikely(!s))
		return refuse(ctx, pkt, from, RSVP_C_no_memory);
	path = rsvp_path_find(s, rsvp_get(&pkt->msg, RSVP_SLOT_SENDER));
	if (likely(path && rsvp_state_matches(&path->state, &pkt->msg, from)))
		fate = rsvp_relay_same_path(ctx, s, pkt, &pkt->msg, path);
	else
		fate = accept_change(ctx, s, pkt, from, path);
	rsvp_session_finish(ctx, s);
	return fate;
}

enum rsvp_fate rsvp_relay_path_tear(struct rsvp_ctx *ctx, struct rsvp_session *s,
				    struct rsvp_pkt *pkt, const struct rsvp_source *from)
{
	enum rsvp_counter why = RSVP_C_no_state;
	struct rsvp_path *path;
	bool torn = drop_held(s, &pkt->msg, from);

	rsvp_for_each_path(path, s) {
		if (!rsvp_path_is_named(path, &pkt->msg))
			continue;
		why = RSVP_C_wrong_hop;
		if (!rsvp_same_source(&path->state.from, from))
			continue;
		rsvp_downstream_tear(ctx, path, pkt);
		rsvp_path_remove(ctx, s, path, RSVP_C_path_torn);
		torn = true;
	}
	return torn ? RSVP_DONE : rsvp_drop(ctx, why);
}
