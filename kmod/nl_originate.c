// SPDX-License-Identifier: GPL-2.0
/* The ends of an LSP or flow: a Path or Resv that the module is to send and keep sending. */
#include "admit.h"
#include "downstream.h"
#include "nl_lsp.h"
#include "output.h"
#include "upstream.h"

#define NO_ROOM	"The table has no room; the limit_ counters say why"

static const struct rsvp_source ourselves = { .origin = RSVP_ORIGIN_LOCAL };

static int originate_path(struct rsvp_request *req, const struct rsvp_msg *m)
{
	struct rsvp_path *path, *old = req->path;
	struct rsvp_ctx *ctx = &req->ctx;
	struct rsvp_addr sender, dst;

	rsvp_obj_addr(req->sender, &sender);
	rsvp_obj_addr(rsvp_session_of(m), &dst);
	if (!rsvp_sender_equal(req->sender, rsvp_get(m, RSVP_SLOT_SENDER)))
		return rsvp_nl_refuse(req->info, -EINVAL, "The Path is from another sender");
	if (!rsvp_addr_is_routable(&sender) || !rsvp_is_local(ctx, &sender))
		return rsvp_nl_refuse(req->info, -EADDRNOTAVAIL,
				      "The sender is not one of this node's global addresses");
	if (dst.len != sender.len || !rsvp_addr_is_routable(&dst) || rsvp_is_local(ctx, &dst))
		return rsvp_nl_refuse(req->info, -EINVAL,
				      "The session must be another node's unicast address, in the sender's family");
	if (old && rsvp_path_is_relayed(old))
		return rsvp_nl_refuse(req->info, -EEXIST, "That sender's Path is being relayed");
	if (old && rsvp_state_matches(&old->state, m, &ourselves)) {
		rsvp_downstream_restart(ctx, req->s, old);
		return 0;
	}
	path = !old && rsvp_session_is_full(ctx, req->s) ? NULL :
	       rsvp_path_new(ctx, m, &ourselves, old);
	if (!path)
		return rsvp_nl_refuse(req->info, -ENOSPC, NO_ROOM);
	/* As if it had come from one hop away. */
	path->tx.ttl = RSVP_HOP_TTL + 1;
	path->tx.tos = RSVP_HOP_TOS;
	rsvp_admit_own(ctx, req->s, path, old);
	return 0;
}

static int originate_resv(struct rsvp_request *req, const struct rsvp_msg *m)
{
	struct rsvp_resv *resv, *replaced;
	struct rsvp_flow flow;

	if (!req->path || !req->path->tx.ends_here)
		return rsvp_nl_refuse(req->info, -ENOENT, "No Path from that sender ends here");
	if (!rsvp_style_is_known(rsvp_msg_style(m)) || !rsvp_flow_find(m, req->sender, &flow))
		return rsvp_nl_refuse(req->info, -EINVAL, "The Resv is not for that sender");
	resv = rsvp_resv_refresh(&req->ctx, req->s, m, &ourselves) ?:
	       rsvp_resv_store(&req->ctx, req->s, m, &ourselves, &replaced);
	if (!resv)
		return rsvp_nl_refuse(req->info, -ENOSPC, NO_ROOM);
	rsvp_upstream_send(&req->ctx, req->s, resv);
	return 0;
}

static int originate(struct rsvp_request *req, void *arg)
{
	const struct rsvp_msg *m = arg;

	if (req->ctx.config->mode != RSVP_MODE_TRANSIT)
		return rsvp_nl_refuse(req->info, -EOPNOTSUPP,
				      "The module sends only in transit mode");
	if (rsvp_session_find(&req->ctx, rsvp_session_of(m)) != req->s)
		return rsvp_nl_refuse(req->info, -EINVAL, "The message is for another session");
	return m->type == RSVP_MSG_PATH ? originate_path(req, m) : originate_resv(req, m);
}

int rsvp_nl_originate(struct sk_buff *skb, struct genl_info *info)
{
	const struct nlattr *attr = info->attrs[RSVP_A_LSP_MESSAGE];
	struct rsvp_msg m;

	if (!attr || rsvp_parse(&m, nla_data(attr), nla_len(attr)) || m.len != nla_len(attr) ||
	    (m.type != RSVP_MSG_PATH && m.type != RSVP_MSG_RESV) || m.at[RSVP_SLOT_BAD_CTYPE])
		return rsvp_nl_refuse(info, -EINVAL,
				      "The request needs one well-formed Path or Resv");
	return rsvp_nl_on_lsp(info, RSVP_NEEDS_NOTHING, originate, &m);
}

static int withdraw(struct rsvp_request *req, void *unused)
{
	const struct nlattr *attr = req->info->attrs[RSVP_A_LSP_TYPE];
	struct rsvp_path *path = req->path;
	u8 type = attr ? nla_get_u8(attr) : 0;

	if (type == RSVP_MSG_PATH && path->state.from.origin == RSVP_ORIGIN_LOCAL) {
		rsvp_downstream_end(&req->ctx, req->s, path, RSVP_C_path_torn);
		return 0;
	}
	if (type == RSVP_MSG_RESV && path->tx.ends_here &&
	    rsvp_upstream_cancel(&req->ctx, req->s, path, RSVP_C_resv_torn))
		return 0;
	if (type != RSVP_MSG_PATH && type != RSVP_MSG_RESV)
		return rsvp_nl_refuse(req->info, -EINVAL, "The type must be Path or Resv");
	return rsvp_nl_refuse(req->info, -ENOENT, "This node originates no such message");
}

int rsvp_nl_withdraw(struct sk_buff *skb, struct genl_info *info)
{
	return rsvp_nl_on_lsp(info, RSVP_NEEDS_PATH, withdraw, NULL);
}
