// SPDX-License-Identifier: GPL-2.0
#include "event.h"
#include "refuse.h"
#include "wire/crankback.h"
#include "wire/subobj.h"

static const struct {
	u8 code;
	u16 value;
} errors[RSVP_COUNTER_COUNT] = {
	[RSVP_C_no_memory] = { RSVP_ERR_SYSTEM },
	[RSVP_C_refused_unknown_class] = { RSVP_ERR_UNKNOWN_CLASS },
	[RSVP_C_refused_unknown_ctype] = { RSVP_ERR_UNKNOWN_CTYPE },
	[RSVP_C_refused_no_path] = { RSVP_ERR_NO_PATH },
	[RSVP_C_refused_no_sender] = { RSVP_ERR_NO_SENDER },
	[RSVP_C_refused_style_conflict] = { RSVP_ERR_STYLE_CONFLICT },
	[RSVP_C_refused_unknown_style] = { RSVP_ERR_UNKNOWN_STYLE },
	[RSVP_C_refused_sender_ports] = { RSVP_ERR_SENDER_PORTS },
	[RSVP_C_refused_service_conflict] = { RSVP_ERR_TRAFFIC_CONTROL,
		RSVP_ERRV_SERVICE_CONFLICT },
	[RSVP_C_refused_bad_ero] = { RSVP_ERR_ROUTING, RSVP_ERRV_BAD_ERO },
	[RSVP_C_refused_bad_strict_hop] = { RSVP_ERR_ROUTING, RSVP_ERRV_BAD_STRICT },
	[RSVP_C_refused_bad_loose_hop] = { RSVP_ERR_ROUTING, RSVP_ERRV_BAD_LOOSE },
	[RSVP_C_refused_bad_initial_hop] = { RSVP_ERR_ROUTING, RSVP_ERRV_BAD_INITIAL },
	[RSVP_C_refused_no_route] = { RSVP_ERR_ROUTING, RSVP_ERRV_NO_ROUTE },
	[RSVP_C_refused_loop] = { RSVP_ERR_ROUTING, RSVP_ERRV_LOOP },
	[RSVP_C_refused_no_label] = { RSVP_ERR_ROUTING, RSVP_ERRV_NO_LABEL },
	[RSVP_C_rro_dropped] = { RSVP_ERR_NOTIFY, RSVP_ERRV_RRO_TOO_LARGE },
};

static void put_descriptors(struct rsvp_writer *w, const struct rsvp_msg *resv)
{
	const struct rsvp_obj *o;

	rsvp_for_each_obj(o, resv)
		if (o->class == RSVP_CLASS_FLOWSPEC || o->class == RSVP_CLASS_FILTER_SPEC)
			rsvp_put_obj(w, o);
}

/* RFC 4920 6.3. The report always names an interface, even if only the way in. */
static void put_crankback(struct rsvp_ctx *ctx, struct rsvp_writer *w, const struct rsvp_msg *path,
			  const struct rsvp_source *from, const struct rsvp_addr *node,
			  const struct rsvp_error *error)
{
	const struct rsvp_config *config = ctx->config;
	const struct rsvp_addr *blocked = error->blocked;
	const struct rsvp_plan *plan = error->plan;
	struct rsvp_addr incoming;

	rsvp_interface_addr(ctx, from->ifindex, &from->hop, &incoming);
	if (plan && error->why == RSVP_C_refused_no_label)
		blocked = &plan->route.source;
	else if (plan && error->why == RSVP_C_refused_bad_strict_hop && (!blocked || !blocked->len))
		blocked = &plan->next_hop;
	if (!blocked || !blocked->len)
		blocked = incoming.len ? &incoming : node;
	rsvp_put_if_id_addr(w, RSVP_IF_ID_INTERFACE, blocked);
	rsvp_put_route_context(ctx, w, path);
	rsvp_put_if_id_addr(w, RSVP_IF_ID_PREVIOUS_HOP, &from->hop);
	rsvp_put_if_id_addr(w, RSVP_IF_ID_INCOMING, &incoming);
	rsvp_put(w, config->report_tlvs, config->report_len);
}

/* @path and @from are the Path that the error is about, or NULL. */
static void put_error(struct rsvp_ctx *ctx, struct rsvp_writer *w, const struct rsvp_msg *path,
		      const struct rsvp_source *from, const struct rsvp_addr *node,
		      const struct rsvp_error *error)
{
	bool reports = path && error->code != RSVP_ERR_NOTIFY && rsvp_reroute_flags(path);
	unsigned int start = w->len;

	if (error->spec) {
		rsvp_put_obj(w, error->spec);
	} else {
		rsvp_put_error(w, node, error->flags, error->code, error->value);
		if (reports)
			put_crankback(ctx, w, path, from, node, error);
		rsvp_put_span(w, error->tlvs, error->tlvs + error->tlvs_len);
		rsvp_end_obj(w, start);
		if ((reports || error->tlvs_len) && !rsvp_overflowed(w))
			w->data[start + offsetof(struct rsvp_obj, ctype)] +=
				RSVP_CTYPE_IF_ID_IPV4 - RSVP_CTYPE_IPV4;
	}
	rsvp_put_span(w, error->objects, error->objects + error->objects_len);
}

static void put_state_error(struct rsvp_ctx *ctx, struct rsvp_writer *w,
			    const struct rsvp_addr *node, const struct rsvp_error *error)
{
	const struct rsvp_state *path = error->path;

	put_error(ctx, w, path ? &path->msg : NULL, path ? &path->from : NULL, node, error);
}

static void put_flow(struct rsvp_writer *w, const struct rsvp_msg *resv,
		     const struct rsvp_flow *flow)
{
	if (flow) {
		rsvp_put_obj(w, flow->flowspec);
		rsvp_put_obj(w, flow->filter);
	} else {
		put_descriptors(w, resv);
	}
}

static bool send_error(struct rsvp_ctx *ctx, struct rsvp_out *out, u8 type,
		       const struct rsvp_route *route, const struct rsvp_addr *to,
		       enum rsvp_counter why)
{
	if (!rsvp_overflowed(&out->w) && rsvp_has_listeners(ctx->rn)) {
		rsvp_seal(out->w.data, out->w.len, type, RSVP_HOP_TTL);
		rsvp_event_message(ctx, &(struct rsvp_news) {
			.event = RSVP_EVENT_ERROR_SENT, .data = out->w.data, .len = out->w.len,
			.peer = to, .ifindex = route->ifindex, .reason = why,
		});
	}
	return rsvp_out_send_to_hop(ctx, out, type, route, to);
}

/* RFC 3473 4.3.2. @from is where @about came from. */
static void notify(struct rsvp_ctx *ctx, const struct rsvp_msg *about,
		   const struct rsvp_source *from, const struct rsvp_flow *flow,
		   const struct rsvp_error *error)
{
	struct rsvp_error same = *error;
	struct rsvp_state path;
	struct rsvp_addr to;

	if (error->why == RSVP_NO_REASON || error->code == RSVP_ERR_NOTIFY ||
	    !rsvp_notify_addr(about, &to))
		return;
	if (about->type == RSVP_MSG_PATH) {
		path.msg = *about;
		path.from = *from;
		same.path = &path;
	}
	rsvp_send_notify(ctx, about, flow, &to, &same);
}

void rsvp_build_path_err(struct rsvp_ctx *ctx, struct rsvp_out *out, const struct rsvp_msg *path,
			 const struct rsvp_source *from, const struct rsvp_addr *node,
			 const struct rsvp_error *error)
{
	const struct rsvp_plan *plan = error->plan;

	rsvp_out_begin(ctx, out, RSVP_SMALL_MSG);
	do {
		rsvp_put_obj(&out->w, rsvp_session_of(path));
		put_error(ctx, &out->w, path, from, node, error);
		/* RFC 3209 4.3.6 */
		if (plan && plan->returns_route)
			rsvp_put_ero(&out->w, &plan->first, plan->ero,
				     plan->ero->body + plan->used);
		rsvp_put_sender(&out->w, path);
	} while (rsvp_out_again(ctx, out));
}

bool rsvp_send_path_err(struct rsvp_ctx *ctx, const struct rsvp_msg *path,
			const struct rsvp_source *from, const struct rsvp_error *error)
{
	struct rsvp_route route;
	struct rsvp_out out;
	bool sent;

	if (from->origin == RSVP_ORIGIN_LOCAL ||
	    !rsvp_route_to_hop(ctx, &from->hop, from->ifindex, &route))
		return false;
	rsvp_build_path_err(ctx, &out, path, from, &route.source, error);
	sent = send_error(ctx, &out, RSVP_MSG_PATH_ERR, &route, &from->hop, error->why);
	notify(ctx, path, from, NULL, error);
	return sent;
}

bool rsvp_send_resv_err(struct rsvp_ctx *ctx, const struct rsvp_msg *resv,
			const struct rsvp_source *from, const struct rsvp_flow *flow,
			const struct rsvp_error *error)
{
	struct rsvp_route route;
	struct rsvp_out out;
	bool sent;

	if (from->origin == RSVP_ORIGIN_LOCAL ||
	    !rsvp_route_to_hop(ctx, &from->hop, from->ifindex, &route))
		return false;
	rsvp_out_begin(ctx, &out, RSVP_SMALL_MSG);
	do {
		rsvp_put_obj(&out.w, rsvp_session_of(resv));
		rsvp_put_hop(&out.w, &route.source, route.lih);
		put_state_error(ctx, &out.w, &route.source, error);
		rsvp_put_obj(&out.w, rsvp_find(resv, RSVP_SLOT_SCOPE));
		rsvp_put_obj(&out.w, rsvp_get(resv, RSVP_SLOT_STYLE));
		put_flow(&out.w, resv, flow);
	} while (rsvp_out_again(ctx, &out));
	sent = send_error(ctx, &out, RSVP_MSG_RESV_ERR, &route, &from->hop, error->why);
	notify(ctx, resv, from, flow, error);
	return sent;
}

bool rsvp_send_notify(struct rsvp_ctx *ctx, const struct rsvp_msg *about,
		      const struct rsvp_flow *flow, const struct rsvp_addr *to,
		      const struct rsvp_error *error)
{
	struct rsvp_route route;
	struct rsvp_out out;

	if (!rsvp_route_to_hop(ctx, to, 0, &route))
		return false;
	rsvp_out_begin(ctx, &out, RSVP_SMALL_MSG);
	do {
		put_state_error(ctx, &out.w, &route.source, error);
		rsvp_put_obj(&out.w, rsvp_session_of(about));
		if (about->type == RSVP_MSG_PATH)
			rsvp_put_sender(&out.w, about);
		else
			put_flow(&out.w, about, flow);
	} while (rsvp_out_again(ctx, &out));
	return send_error(ctx, &out, RSVP_MSG_NOTIFY, &route, to, error->why);
}

struct rsvp_error rsvp_error_for(struct rsvp_ctx *ctx, const struct rsvp_msg *m,
				 enum rsvp_counter why)
{
	struct rsvp_error error = { .why = why, .code = errors[why].code,
		.value = errors[why].value };
	const struct rsvp_obj *culprit = NULL;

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
	struct rsvp_error error = rsvp_error_for(ctx, path, why);

	error.plan = plan;
	rsvp_send_path_err(ctx, path, from, &error);
}

void rsvp_refuse_resv(struct rsvp_ctx *ctx, const struct rsvp_msg *resv,
		      const struct rsvp_source *from, enum rsvp_counter why,
		      const struct rsvp_flow *flow, u16 value)
{
	struct rsvp_error error = rsvp_error_for(ctx, resv, why);

	error.value = value ?: error.value;
	rsvp_send_resv_err(ctx, resv, from, flow, &error);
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
