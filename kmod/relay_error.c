// SPDX-License-Identifier: GPL-2.0
/* Receiving PathErr and ResvErr in transit. */
#include "agent.h"
#include "merge.h"
#include "relay.h"
#include "repair.h"
#include "ring.h"

/* A PathErr has no handle, so it must come in where the Path left or its Resv arrives. */
static bool comes_from_downstream(const struct rsvp_session *s, const struct rsvp_path *path,
				  int ifindex)
{
	const struct rsvp_resv *resv;
	struct rsvp_flow flow;

	if (likely(path->tx.out.ifindex == ifindex))
		return true;
	rsvp_for_each_resv(resv, s)
		if (resv->state.from.ifindex == ifindex && rsvp_resv_serves(resv, path, &flow))
			return true;
	return false;
}

static void send_copy(struct rsvp_ctx *ctx, const struct rsvp_path *path,
		      const struct rsvp_pkt *pkt)
{
	struct rsvp_pkt copy = { .msg = pkt->msg };
	const struct rsvp_source *phop = &path->state.from;
	struct rsvp_route route;
	struct rsvp_out out;

	if (rsvp_route_to_hop(ctx, &phop->hop, phop->ifindex, &route) &&
	    rsvp_out_adopt(ctx, &out, &copy, 0))
		rsvp_out_send_to_hop(ctx, &out, RSVP_MSG_PATH_ERR, &route, &phop->hop);
}

/* With no sender named, a copy goes to each previous hop whose Paths left that way. */
static noinline enum rsvp_fate spread_path_err(struct rsvp_ctx *ctx, struct rsvp_session *s,
					       const struct rsvp_pkt *pkt)
{
	const struct rsvp_path *path, *first;
	bool sent = false;

	rsvp_for_each_path(path, s) {
		if (!rsvp_path_is_relayed(path) || path->tx.out.ifindex != ctx->ifindex)
			continue;
		rsvp_for_each_sibling(first, s, path)
			if (first->tx.out.ifindex == ctx->ifindex)
				break;
		if (first != path)
			continue;
		send_copy(ctx, path, pkt);
		sent = true;
		if (rsvp_ring_suspected(ctx))
			break;
	}
	return sent ? RSVP_DONE : rsvp_drop(ctx, RSVP_C_wrong_hop);
}

enum rsvp_fate rsvp_relay_path_err(struct rsvp_ctx *ctx, struct rsvp_session *s,
				   struct rsvp_pkt *pkt)
{
	const struct rsvp_obj *sender = rsvp_find(&pkt->msg, RSVP_SLOT_SENDER);
	struct rsvp_path *path;

	if (unlikely(!sender))
		return spread_path_err(ctx, s, pkt);
	path = rsvp_path_find(s, sender);
	if (unlikely(!path))
		return rsvp_drop(ctx, RSVP_C_no_state);
	if (unlikely(!rsvp_path_is_ours(path)))
		return RSVP_PASS;
	if (unlikely(!comes_from_downstream(s, path, ctx->ifindex)))
		return rsvp_drop(ctx, RSVP_C_wrong_hop);

	rsvp_path_failed(ctx, s, path, pkt);
	return RSVP_DONE;
}

/**
 * struct blame - a ResvErr on its way to one next hop
 * @s: the session
 * @from: where the error came from
 * @resv: that hop's reservation
 * @route: the way there
 */
struct blame {
	const struct rsvp_session *s;
	const struct rsvp_source *from;
	const struct rsvp_resv *resv;
	struct rsvp_route route;
};

static bool shares_blame(const struct blame *b, const struct rsvp_path *path)
{
	struct rsvp_flow flow;

	return path && rsvp_same_source(&path->state.from, b->from) &&
	       rsvp_resv_serves(b->resv, path, &flow);
}

static bool blames_filter(const struct rsvp_obj *filter, const void *arg)
{
	const struct blame *b = arg;

	return shares_blame(b, rsvp_path_find(b->s, filter));
}

static bool is_blamed(const struct blame *b, const struct rsvp_msg *error)
{
	const struct rsvp_path *path;
	struct rsvp_flow flow;

	rsvp_for_each_flow(&flow, error)
		if (blames_filter(flow.filter, b))
			return true;
	if (!error->filters)
		rsvp_for_each_path(path, b->s)
			if (shares_blame(b, path))
				return true;
	return false;
}

static void put_error_hop(struct rsvp_writer *w, const void *arg)
{
	const struct blame *b = arg;

	rsvp_put_hop(w, &b->route.source, b->route.lih);
}

static void send_resv_err(struct rsvp_ctx *ctx, struct blame *b, const struct rsvp_msg *error)
{
	const struct rsvp_flow_edit edit = { .keep = blames_filter, .arg = b,
		.hop = put_error_hop };
	const struct rsvp_source *nhop = &b->resv->state.from;
	struct rsvp_out out;

	if (!rsvp_route_to_hop(ctx, &nhop->hop, nhop->ifindex, &b->route))
		return;
	rsvp_out_begin(ctx, &out, error->len);
	do {
		rsvp_put_flows(&out.w, error, &edit);
	} while (rsvp_out_again(ctx, &out));
	rsvp_out_send_to_hop(ctx, &out, RSVP_MSG_RESV_ERR, &b->route, &nhop->hop);
}

static void tell_receiver(struct rsvp_ctx *ctx, const struct blame *b, const struct rsvp_msg *error)
{
	const struct rsvp_path *path;
	struct rsvp_flow flow;

	rsvp_for_each_path(path, b->s)
		if (shares_blame(b, path) &&
		    (!error->filters || rsvp_flow_find(error, rsvp_path_sender(path), &flow)))
			rsvp_tell_failure(ctx, b->s, path, error->data, error->len);
}

/* RFC 2205 3.1.8 */
enum rsvp_fate rsvp_relay_resv_err(struct rsvp_ctx *ctx, struct rsvp_session *s,
				   struct rsvp_pkt *pkt, const struct rsvp_source *from)
{
	struct blame b = { .s = s, .from = from };
	const struct rsvp_path *path;
	bool sent = false;

	rsvp_for_each_path(path, s)
		if (rsvp_same_source(&path->state.from, from))
			break;
	if (!path)
		return rsvp_drop(ctx, RSVP_C_wrong_hop);
	if (pkt->msg.filters > RSVP_FILTERS_MAX)
		return rsvp_drop(ctx, RSVP_C_limit_senders);
	rsvp_for_each_resv(b.resv, s) {
		if (!is_blamed(&b, &pkt->msg))
			continue;
		if (rsvp_made_here(&b.resv->state))
			tell_receiver(ctx, &b, &pkt->msg);
		else
			send_resv_err(ctx, &b, &pkt->msg);
		sent = true;
		if (rsvp_ring_suspected(ctx))
			break;
	}
	return sent ? RSVP_DONE : rsvp_drop(ctx, RSVP_C_no_state);
}
