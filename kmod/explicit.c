// SPDX-License-Identifier: GPL-2.0
#include <net/lwtunnel.h>

#include "explicit.h"
#include "policy.h"
#include "wire/crankback.h"
#include "wire/subobj.h"

/* Bounds the searches of every interface that one message can ask for. */
#define OWN_HOPS_MAX	32

static bool refuse(struct rsvp_plan *plan, enum rsvp_counter why)
{
	plan->refusal = why;
	return false;
}

static __always_inline bool route_towards(struct rsvp_ctx *ctx, const struct rsvp_addr *to,
					  struct rsvp_plan *plan)
{
	plan->next_hop = *to;
	return rsvp_route_to_peer(ctx, to, 0, &plan->route) &&
	       rsvp_takes_part(ctx->config, plan->route.dst->dev);
}

/* Does the ordinary route to @dst enter the abstract node @sub at its first step? */
static noinline bool enters_prefix(struct rsvp_ctx *ctx, const struct rsvp_addr *dst,
				   const struct rsvp_sub *sub, struct rsvp_plan *plan)
{
	struct rsvp_addr gateway;

	return route_towards(ctx, dst, plan) &&
	       rsvp_addr_in_prefix(rsvp_route_gateway(&plan->route, &gateway) ? &gateway : dst,
				   &sub->addr, sub->bits);
}

/* Steps 4 to 6: @sub is the first subobject that is not this node. */
static bool step_to(struct rsvp_ctx *ctx, const struct rsvp_addr *dst, const struct rsvp_sub *sub,
		    struct rsvp_plan *plan)
{
	enum rsvp_counter why = sub->loose ? RSVP_C_refused_bad_loose_hop :
					     RSVP_C_refused_bad_strict_hop;
	struct rsvp_addr gateway __uninitialized;

	if (unlikely(sub->bits < 8 * sub->addr.len)) {
		if (enters_prefix(ctx, dst, sub, plan))
			return true;
		if (!sub->loose)
			return refuse(plan, why);
	}
	if (sub->addr.len != dst->len || !route_towards(ctx, &sub->addr, plan))
		return refuse(plan, why);
	if (!rsvp_route_gateway(&plan->route, &gateway))
		return true;
	if (!sub->loose)
		return refuse(plan, why);
	/* The next node must find itself at the head of the route. */
	if (gateway.len == dst->len && !rsvp_addr_is_link_local(&gateway) &&
	    !rsvp_addr_in_prefix(&gateway, &sub->addr, sub->bits))
		plan->first = gateway;
	return true;
}

static bool choose_way(struct rsvp_ctx *ctx, const struct rsvp_state *path,
		       const struct rsvp_blob *detour, struct rsvp_plan *plan)
{
	const struct rsvp_obj *ero = detour ? rsvp_detour_find(detour, RSVP_CLASS_EXPLICIT_ROUTE) :
				     NULL;
	/* A route that was chosen here starts at the next hop. */
	bool received = !ero && path->from.origin != RSVP_ORIGIN_LOCAL;
	unsigned int own = 0;
	struct rsvp_addr dst __uninitialized;
	struct rsvp_sub sub __uninitialized;

	ero = ero ?: rsvp_find(&path->msg, RSVP_SLOT_ERO);
	rsvp_end_addr(rsvp_session_of(&path->msg), &dst);
	plan->ero = ero;
	plan->next_hop.len = 0;
	plan->first.len = 0;
	plan->used = 0;
	plan->returns_route = false;
	if (!ero)
		goto by_fib;
	/* A route that is in the table has been checked, on its way there. */
	if (!rsvp_body_len(ero) || (!(path->known && received) && !rsvp_subs_valid(ero)))
		return refuse(plan, RSVP_C_refused_bad_ero);

	rsvp_for_each_sub(&sub, ero) {
		if (!sub.addr.len || own == OWN_HOPS_MAX) {
			plan->returns_route = true;
			return refuse(plan, RSVP_C_refused_bad_ero);
		}
		if (!rsvp_in_local_prefix(ctx, &sub.addr, sub.bits)) {
			if (!own && !sub.loose && received)
				return refuse(plan, RSVP_C_refused_bad_initial_hop);
			return step_to(ctx, &dst, &sub, plan);
		}
		plan->used = sub.end - ero->body;
		own++;
	}
by_fib:
	return route_towards(ctx, &dst, plan) || refuse(plan, RSVP_C_refused_no_route);
}

bool rsvp_plan_path(struct rsvp_ctx *ctx, const struct rsvp_state *path,
		    const struct rsvp_blob *detour, struct rsvp_plan *plan)
{
	const struct lwtunnel_state *encap;
	struct rsvp_addr gateway __uninitialized;

	if (!choose_way(ctx, path, detour, plan))
		return false;
	encap = plan->route.dst->lwtstate;
	if (likely(!encap) || encap->type != LWTUNNEL_ENCAP_MPLS ||
	    !rsvp_route_gateway(&plan->route, &gateway) || gateway.len != plan->next_hop.len)
		return true;
	/* Inside an LSP no router would see the Path, so it goes to the same neighbour bare. */
	plan->next_hop = gateway;
	return rsvp_route_to_peer(ctx, &gateway, plan->route.ifindex, &plan->route) ||
	       refuse(plan, RSVP_C_refused_no_route);
}

void rsvp_branch_set(struct rsvp_branch *branch, const struct rsvp_plan *plan)
{
	branch->next_hop = plan->next_hop;
	branch->addr = plan->route.source;
	branch->lih = plan->route.lih;
	branch->ifindex = plan->route.ifindex;
	if (!rsvp_route_gateway(&plan->route, &branch->neighbour))
		branch->neighbour = plan->next_hop;
}

void rsvp_put_route_context(struct rsvp_ctx *ctx, struct rsvp_writer *w,
			    const struct rsvp_msg *path)
{
	const struct rsvp_obj *ero = rsvp_find(path, RSVP_SLOT_ERO);
	struct rsvp_sub here, next;
	unsigned int own = 0;

	if (!ero || !rsvp_sub_read(ero, ero->body, &here))
		return;
	while (rsvp_sub_read(ero, here.end, &next) && next.addr.len && own++ < OWN_HOPS_MAX &&
	       rsvp_in_local_prefix(ctx, &next.addr, next.bits))
		here = next;
	rsvp_put_if_id(w, RSVP_IF_ID_ERO_CONTEXT, here.start, here.end - here.start);
	if (rsvp_sub_read(ero, here.end, &next))
		rsvp_put_if_id(w, RSVP_IF_ID_ERO_NEXT_CONTEXT, next.start, next.end - next.start);
}

bool rsvp_route_loops(struct rsvp_ctx *ctx, const struct rsvp_obj *rro)
{
	struct rsvp_sub sub;

	if (!rro)
		return false;
	/* Nodes on different links may well share a link-local address. */
	rsvp_for_each_sub(&sub, rro)
		if (sub.addr.len && !rsvp_addr_is_link_local(&sub.addr) &&
		    rsvp_is_local(ctx, &sub.addr))
			return true;
	return false;
}
