// SPDX-License-Identifier: GPL-2.0
#include "output.h"
#include "refuse.h"
#include "wire/subobj.h"

struct error {
	u8 code;
	u16 value;
};

static const struct error errors[RSVP_COUNTER_COUNT] = {
	[RSVP_C_no_memory] = { RSVP_ERR_SYSTEM },
	[RSVP_C_refused_unknown_class] = { RSVP_ERR_UNKNOWN_CLASS },
	[RSVP_C_refused_unknown_ctype] = { RSVP_ERR_UNKNOWN_CTYPE },
	[RSVP_C_refused_no_path] = { RSVP_ERR_NO_PATH },
	[RSVP_C_refused_no_sender] = { RSVP_ERR_NO_SENDER },
	[RSVP_C_refused_style_conflict] = { RSVP_ERR_STYLE_CONFLICT },
	[RSVP_C_refused_unknown_style] = { RSVP_ERR_UNKNOWN_STYLE },
	[RSVP_C_refused_sender_ports] = { RSVP_ERR_SENDER_PORTS },
	[RSVP_C_refused_service_conflict] = { RSVP_ERR_TRAFFIC_CONTROL, RSVP_ERRV_SERVICE_CONFLICT },
	[RSVP_C_refused_bad_ero] = { RSVP_ERR_ROUTING, RSVP_ERRV_BAD_ERO },
	[RSVP_C_refused_bad_strict_hop] = { RSVP_ERR_ROUTING, RSVP_ERRV_BAD_STRICT },
	[RSVP_C_refused_bad_loose_hop] = { RSVP_ERR_ROUTING, RSVP_ERRV_BAD_LOOSE },
	[RSVP_C_refused_bad_initial_hop] = { RSVP_ERR_ROUTING, RSVP_ERRV_BAD_INITIAL },
	[RSVP_C_refused_no_route] = { RSVP_ERR_ROUTING, RSVP_ERRV_NO_ROUTE },
	[RSVP_C_refused_loop] = { RSVP_ERR_ROUTING, RSVP_ERRV_LOOP },
	[RSVP_C_refused_no_label] = { RSVP_ERR_ROUTING, RSVP_ERRV_NO_LABEL },
	[RSVP_C_rro_dropped] = { RSVP_ERR_NOTIFY, RSVP_ERRV_RRO_TOO_LARGE },
};

static struct error error_for(struct rsvp_ctx *ctx, const struct rsvp_msg *m, enum rsvp_counter why)
{
	const struct rsvp_obj *culprit = NULL;
	struct error error = errors[why];

	if (why != RSVP_C_no_memory)
		rsvp_count(ctx, why);
	if (why == RSVP_C_refused_unknown_class)
		culprit = rsvp_get(m, RSVP_SLOT_BAD_CLASS);
	else if (why == RSVP_C_refused_unknown_ctype)
		culprit = rsvp_get(m, RSVP_SLOT_BAD_CTYPE);
	if (culprit)
		error.value = culprit->class << 8 | culprit->ctype;
	return error;
}

void rsvp_refuse_path(struct rsvp_ctx *ctx, const struct rsvp_msg *path,
		      const struct rsvp_source *from, enum rsvp_counter why,
		      const struct rsvp_plan *plan)
{
	const struct rsvp_obj *ero = rsvp_find(path, RSVP_SLOT_ERO);
	struct error error = error_for(ctx, path, why);
	struct rsvp_route route;
	struct rsvp_out out;

	if (!rsvp_route_to_hop(ctx, &from->hop, from->ifindex, &route))
		return;
	rsvp_out_begin(ctx, &out, RSVP_SMALL_MSG);
	do {
		rsvp_put_obj(&out.w, rsvp_get(path, RSVP_SLOT_SESSION));
		rsvp_put_error(&out.w, &route.source, 0, error.code, error.value);
		/* RFC 3209 4.3.6 */
		if (plan && plan->returns_route)
			rsvp_put_ero(&out.w, &plan->first, ero, ero->body + plan->used);
		rsvp_put_sender(&out.w, path);
	} while (rsvp_out_again(ctx, &out));
	rsvp_out_send_to_hop(ctx, &out, RSVP_MSG_PATH_ERR, &route, &from->hop);
}

static void put_descriptors(struct rsvp_writer *w, const struct rsvp_msg *resv)
{
	const struct rsvp_obj *o;

	rsvp_for_each_obj(o, resv)
		if (o->class == RSVP_CLASS_FLOWSPEC || o->class == RSVP_CLASS_FILTER_SPEC)
			rsvp_put_obj(w, o);
}

void rsvp_refuse_resv(struct rsvp_ctx *ctx, const struct rsvp_msg *resv,
		      const struct rsvp_source *from, enum rsvp_counter why,
		      const struct rsvp_flow *flow, u16 value)
{
	struct error error = error_for(ctx, resv, why);
	struct rsvp_route route;
	struct rsvp_out out;

	if (!rsvp_route_to_hop(ctx, &from->hop, from->ifindex, &route))
		return;
	rsvp_out_begin(ctx, &out, RSVP_SMALL_MSG);
	do {
		rsvp_put_obj(&out.w, rsvp_get(resv, RSVP_SLOT_SESSION));
		rsvp_put_hop(&out.w, &route.source, route.lih);
		rsvp_put_error(&out.w, &route.source, 0, error.code, value ?: error.value);
		rsvp_put_obj(&out.w, rsvp_find(resv, RSVP_SLOT_SCOPE));
		rsvp_put_obj(&out.w, rsvp_get(resv, RSVP_SLOT_STYLE));
		if (flow) {
			rsvp_put_obj(&out.w, flow->flowspec);
			rsvp_put_obj(&out.w, flow->filter);
		} else {
			put_descriptors(&out.w, resv);
		}
	} while (rsvp_out_again(ctx, &out));
	rsvp_out_send_to_hop(ctx, &out, RSVP_MSG_RESV_ERR, &route, &from->hop);
}

void rsvp_confirm(struct rsvp_ctx *ctx, const struct rsvp_msg *resv)
{
	const struct rsvp_obj *confirm = rsvp_get(resv, RSVP_SLOT_CONFIRM);
	struct rsvp_envelope env;
	struct rsvp_addr receiver;
	struct rsvp_route route;
	struct rsvp_out out;

	rsvp_obj_addr(confirm, &receiver);
	if (!rsvp_route_to_hop(ctx, &receiver, ctx->ifindex, &route))
		return;
	rsvp_out_begin(ctx, &out, RSVP_SMALL_MSG);
	do {
		rsvp_put_obj(&out.w, rsvp_get(resv, RSVP_SLOT_SESSION));
		rsvp_put_error(&out.w, &route.source, 0, RSVP_ERR_CONFIRMATION, 0);
		rsvp_put_obj(&out.w, confirm);
		rsvp_put_obj(&out.w, rsvp_get(resv, RSVP_SLOT_STYLE));
		put_descriptors(&out.w, resv);
	} while (rsvp_out_again(ctx, &out));
	env = rsvp_alert_envelope(&route, &route.source, &receiver, RSVP_HOP_TTL, RSVP_HOP_TOS);
	rsvp_out_send(ctx, &out, RSVP_MSG_RESV_CONF, &env);
}
