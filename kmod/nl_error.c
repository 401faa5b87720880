// SPDX-License-Identifier: GPL-2.0
/* Originating an error on request. */
#include "downstream.h"
#include "nl_lsp.h"
#include "resv.h"
#include "wire/crankback.h"

/* A receiver would reject the error for any of these, or read the wrong one. */
static bool may_follow_error(u8 class)
{
	return class >= 0x80 || class == RSVP_CLASS_POLICY_DATA ||
	       class == RSVP_CLASS_EXPLICIT_ROUTE;
}

static int read_spec(struct genl_info *info, struct rsvp_error *error)
{
	struct nlattr **attrs = info->attrs, *tlvs = attrs[RSVP_A_LSP_TLVS];

	if (attrs[RSVP_A_LSP_ERROR_SPEC]) {
		error->spec = rsvp_nl_obj(info, RSVP_A_LSP_ERROR_SPEC, RSVP_CLASS_ERROR_SPEC);
		if (!error->spec || !rsvp_obj_addr_len(error->spec))
			return rsvp_nl_refuse(info, -EINVAL,
					      "That is not an ERROR_SPEC of known C-Type");
		error->code = rsvp_error_code(error->spec);
		error->flags = rsvp_error_flags(error->spec);
		return 0;
	}
	if (!attrs[RSVP_A_LSP_ERROR_CODE])
		return rsvp_nl_refuse(info, -EINVAL, "An error needs a code");
	if (tlvs && !rsvp_if_ids_valid(nla_data(tlvs), nla_len(tlvs)))
		return rsvp_nl_refuse(info, -EINVAL, "Those are not whole TLVs");
	error->code = nla_get_u8(attrs[RSVP_A_LSP_ERROR_CODE]);
	error->value = attrs[RSVP_A_LSP_ERROR_VALUE] ? nla_get_u16(attrs[RSVP_A_LSP_ERROR_VALUE]) :
		       0;
	error->flags = attrs[RSVP_A_LSP_ERROR_FLAGS] ? nla_get_u8(attrs[RSVP_A_LSP_ERROR_FLAGS]) :
		       0;
	error->tlvs = tlvs ? nla_data(tlvs) : NULL;
	error->tlvs_len = tlvs ? nla_len(tlvs) : 0;
	return 0;
}

int rsvp_nl_read_error(struct genl_info *info, struct rsvp_error *error, bool whole)
{
	const struct nlattr *objects = info->attrs[RSVP_A_LSP_OBJECTS];
	bool has_user_error = !whole;
	const struct rsvp_obj *o;
	const u8 *p, *end;

	*error = (struct rsvp_error) {
		.why = RSVP_NO_REASON,
		.objects = objects ? nla_data(objects) : NULL,
		.objects_len = objects ? nla_len(objects) : 0,
	};
	if (read_spec(info, error))
		return -EINVAL;
	for (p = error->objects, end = p + error->objects_len; p < end; p = rsvp_obj_end(o)) {
		o = rsvp_obj_check(p, end);
		if (!o || !may_follow_error(o->class))
			return rsvp_nl_refuse(info, -EINVAL,
					      "The objects are malformed, or have no place in an error");
		has_user_error |= o->class == RSVP_CLASS_USER_ERROR_SPEC;
	}
	if (error->code == RSVP_ERR_USER && !has_user_error)
		return rsvp_nl_refuse(info, -EINVAL, "Error code 33 needs a USER_ERROR_SPEC");
	return 0;
}

static int unsent(struct rsvp_request *req)
{
	return rsvp_nl_refuse(req->info, -EHOSTUNREACH,
			      "The error could not be sent; the tx_ counters say why");
}

static int send_path_err(struct rsvp_request *req, const struct rsvp_error *error)
{
	const struct rsvp_state *state = &req->path->state;
	bool sent;

	if (rsvp_made_here(state))
		return rsvp_nl_refuse(req->info, -ENOENT,
				      "This host is the sender, so there is no previous hop");
	sent = rsvp_send_path_err(&req->ctx, &state->msg, &state->from, error);
	/* RFC 3473 4.4 */
	if ((error->flags & RSVP_ERRF_PATH_STATE_REMOVED) && rsvp_path_is_relayed(req->path))
		rsvp_downstream_end(&req->ctx, req->s, req->path, RSVP_C_path_torn);
	return sent ? 0 : unsent(req);
}

static bool is_for(const struct rsvp_request *req, const struct rsvp_resv *resv,
		   struct rsvp_flow *flow)
{
	return !rsvp_made_here(&resv->state) && rsvp_resv_covers(resv, req->sender, flow);
}

static int send_resv_errs(struct rsvp_request *req, const struct rsvp_error *error)
{
	bool found = false, sent = false;
	const struct rsvp_resv *resv;
	struct rsvp_flow flow;

	rsvp_for_each_resv(resv, req->s) {
		if (!is_for(req, resv, &flow))
			continue;
		found = true;
		sent |= rsvp_send_resv_err(&req->ctx, &resv->state.msg, &resv->state.from, &flow,
					   error);
	}
	if (!found)
		return rsvp_nl_refuse(req->info, -ENOENT,
				      "No next hop has reserved for that sender");
	return sent ? 0 : unsent(req);
}

/* RFC 3473 4.3.2 */
static int send_notify(struct rsvp_request *req, const struct rsvp_error *error)
{
	const struct nlattr *given = req->info->attrs[RSVP_A_LSP_TO];
	const struct rsvp_msg *about = &req->path->state.msg;
	const struct rsvp_resv *resv = NULL;
	struct rsvp_flow flow;
	struct rsvp_addr to;

	if (given) {
		if (nla_len(given) != 4 && nla_len(given) != 16)
			return rsvp_nl_refuse(req->info, -EINVAL, "An address has 4 or 16 bytes");
		rsvp_addr_set(&to, nla_data(given), nla_len(given));
	} else if (!rsvp_notify_addr(about, &to)) {
		rsvp_for_each_resv(resv, req->s)
			if (is_for(req, resv, &flow) && rsvp_notify_addr(&resv->state.msg, &to))
				break;
		if (!resv)
			return rsvp_nl_refuse(req->info, -EDESTADDRREQ,
					      "No NOTIFY_REQUEST was received; name an address to notify");
		about = &resv->state.msg;
	}
	return rsvp_send_notify(&req->ctx, about, resv ? &flow : NULL, &to, error) ? 0 :
	       unsent(req);
}

static int send_error(struct rsvp_request *req, void *arg)
{
	struct rsvp_error *error = arg;

	error->path = &req->path->state;
	error->blocked = &req->path->tx.out.addr;
	switch (nla_get_u8(req->info->attrs[RSVP_A_LSP_TYPE])) {
	case RSVP_MSG_PATH_ERR:
		return send_path_err(req, error);
	case RSVP_MSG_RESV_ERR:
		return send_resv_errs(req, error);
	case RSVP_MSG_NOTIFY:
		return send_notify(req, error);
	default:
		return rsvp_nl_refuse(req->info, -EINVAL,
				      "The type must be PathErr, ResvErr or Notify");
	}
}

int rsvp_nl_error_send(struct sk_buff *skb, struct genl_info *info)
{
	struct rsvp_error error;

	if (!info->attrs[RSVP_A_LSP_TYPE])
		return rsvp_nl_refuse(info, -EINVAL, "An error needs a message type");
	return rsvp_nl_read_error(info, &error, true) ?:
	       rsvp_nl_on_lsp(info, RSVP_NEEDS_PATH, send_error, &error);
}
