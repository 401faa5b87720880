// SPDX-License-Identifier: GPL-2.0
/* The agent's answers, and its changes of route. */
#include "admit.h"
#include "grant.h"
#include "nl_lsp.h"
#include "repair.h"
#include "wire/subobj.h"

#define STALE	"That question is no longer being asked"

static bool route_is_valid(const struct nlattr *attr)
{
	const u8 *p = nla_data(attr), *end = p + nla_len(attr);
	const struct rsvp_obj *o = rsvp_obj_check(p, end);

	if (o && o->class == RSVP_CLASS_EXPLICIT_ROUTE) {
		if (o->ctype != 1 || !rsvp_body_len(o) || !rsvp_subs_valid(o))
			return false;
		p = rsvp_obj_end(o);
		o = rsvp_obj_check(p, end);
	}
	if (o && o->class == RSVP_CLASS_EXCLUDE_ROUTE)
		p = rsvp_obj_end(o);
	return p == end;
}

/* Sets @detour to NULL if the request has no ROUTE. */
static int read_route(struct rsvp_request *req, struct rsvp_blob **detour)
{
	const struct nlattr *attr = req->info->attrs[RSVP_A_LSP_ROUTE];

	*detour = NULL;
	if (!attr)
		return 0;
	if (!route_is_valid(attr))
		return rsvp_nl_refuse(req->info, -EINVAL,
				      "A route is an EXPLICIT_ROUTE, an EXCLUDE_ROUTE, or both in that order");
	*detour = rsvp_blob_new(&req->ctx, nla_data(attr), nla_len(attr));
	return *detour ? 0 :
	       rsvp_nl_refuse(req->info, -ENOSPC, "The table has no room for the route");
}

static int answer_admit(struct rsvp_request *req, u32 token, struct rsvp_error *error)
{
	struct rsvp_path *held = rsvp_held_find(req->s, req->sender);
	struct rsvp_blob *detour;
	int err;

	if (!held || held->tx.basis != token)
		return rsvp_nl_refuse(req->info, -ESTALE, STALE);
	if (error) {
		rsvp_count(&req->ctx, error->why);
		rsvp_held_refuse(&req->ctx, req->s, held, error);
		return 0;
	}
	err = read_route(req, &detour);
	if (!err && rsvp_held_accept(&req->ctx, req->s, held, detour))
		return rsvp_nl_refuse(req->info, -EHOSTUNREACH,
				      "The Path has no way on, and has been refused");
	return err;
}

static int answer_reserve(struct rsvp_request *req, u32 token, struct rsvp_error *error)
{
	const struct nlattr *label = req->info->attrs[RSVP_A_LSP_LABEL];
	struct rsvp_path *path = req->path;

	if (!path || !path->tx.waiting || path->tx.basis != token)
		return rsvp_nl_refuse(req->info, -ESTALE, STALE);
	if (error) {
		rsvp_count(&req->ctx, error->why);
		rsvp_deny(&req->ctx, req->s, path, error);
		return 0;
	}
	if (path->tx.swaps && (!label || nla_get_u32(label) > RSVP_LABEL_MAX))
		return rsvp_nl_refuse(req->info, -EINVAL, "This LSP needs a label of 20 bits");
	rsvp_grant(&req->ctx, req->s, path, label ? nla_get_u32(label) : 0);
	return 0;
}

static int reroute(struct rsvp_request *req, void *unused)
{
	struct rsvp_blob *detour;
	int err;

	if (!rsvp_path_is_relayed(req->path) || req->path->tx.ends_here)
		return rsvp_nl_refuse(req->info, -EOPNOTSUPP,
				      "Only a Path in transit can be rerouted");
	if (!req->info->attrs[RSVP_A_LSP_ROUTE])
		return rsvp_nl_refuse(req->info, -EINVAL, "The request has no route");
	err = read_route(req, &detour);
	if (!err)
		rsvp_reroute(&req->ctx, req->s, req->path, detour);
	return err;
}

static int answer_repair(struct rsvp_request *req, u32 token, const struct rsvp_error *error)
{
	struct rsvp_path *path = req->path;

	if (!path || !path->error || path->error->token != token)
		return rsvp_nl_refuse(req->info, -ESTALE, STALE);
	if (error && !error->spec)
		return rsvp_nl_refuse(req->info, -EINVAL,
				      "Give a whole ERROR_SPEC to change a held error");
	if (!error && req->info->attrs[RSVP_A_LSP_ROUTE])
		return reroute(req, NULL);
	rsvp_repair_give_up(&req->ctx, req->s, path, error ? error->spec : NULL);
	return 0;
}

static int answer(struct rsvp_request *req, void *error)
{
	u32 token = nla_get_u32(req->info->attrs[RSVP_A_LSP_TOKEN]);

	switch (nla_get_u32(req->info->attrs[RSVP_A_LSP_QUESTION])) {
	case RSVP_QUESTION_ADMIT:
		return answer_admit(req, token, error);
	case RSVP_QUESTION_RESERVE:
		return answer_reserve(req, token, error);
	default:
		return answer_repair(req, token, error);
	}
}

int rsvp_nl_answer(struct sk_buff *skb, struct genl_info *info)
{
	struct nlattr **attrs = info->attrs;
	struct rsvp_error error;
	int err;

	if (!attrs[RSVP_A_LSP_QUESTION] || !attrs[RSVP_A_LSP_TOKEN])
		return rsvp_nl_refuse(info, -EINVAL,
				      "An answer returns the question and its token");
	if (!attrs[RSVP_A_LSP_ERROR_CODE] && !attrs[RSVP_A_LSP_ERROR_SPEC])
		return rsvp_nl_on_lsp(info, RSVP_NEEDS_SESSION, answer, NULL);
	err = rsvp_nl_read_error(info, &error, nla_get_u32(attrs[RSVP_A_LSP_QUESTION]) !=
					       RSVP_QUESTION_REPAIR);
	error.why = RSVP_C_refused_by_agent;
	return err ?: rsvp_nl_on_lsp(info, RSVP_NEEDS_SESSION, answer, &error);
}

int rsvp_nl_reroute(struct sk_buff *skb, struct genl_info *info)
{
	return rsvp_nl_on_lsp(info, RSVP_NEEDS_PATH, reroute, NULL);
}
