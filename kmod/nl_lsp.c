// SPDX-License-Identifier: GPL-2.0
#include "nl_lsp.h"
#include "output.h"
#include "settle.h"

#define OBJECT(max)	NLA_POLICY_RANGE(NLA_BINARY, RSVP_OBJ_HDR_LEN, max)
#define KEY_MAX		(RSVP_OBJ_HDR_LEN + RSVP_KEY_BODY_MAX)
#define OBJECTS_MAX	16384

const struct nla_policy rsvp_lsp_policy[RSVP_A_LSP_MAX + 1] = {
	[RSVP_A_LSP_SESSION] = OBJECT(KEY_MAX),
	[RSVP_A_LSP_SENDER] = OBJECT(KEY_MAX),
	[RSVP_A_LSP_VRF] = { .type = NLA_U32 },
	[RSVP_A_LSP_IFINDEX] = NLA_POLICY_MIN(NLA_U32, 1),
	[RSVP_A_LSP_CAUSE] = { .type = NLA_U16 },
	[RSVP_A_LSP_ALARM_IPV4] = OBJECT(RSVP_ALARM_SPEC_MAX),
	[RSVP_A_LSP_ALARM_IPV6] = OBJECT(RSVP_ALARM_SPEC_MAX),
	[RSVP_A_LSP_OWNER] = NLA_POLICY_MAX(NLA_U32, RSVP_OWNER_AGENT),
	[RSVP_A_LSP_TYPE] = { .type = NLA_U8 },
	[RSVP_A_LSP_ERROR_CODE] = { .type = NLA_U8 },
	[RSVP_A_LSP_ERROR_VALUE] = { .type = NLA_U16 },
	[RSVP_A_LSP_OBJECTS] = OBJECT(OBJECTS_MAX),
	[RSVP_A_LSP_TO] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[RSVP_A_LSP_ERROR_FLAGS] = { .type = NLA_U8 },
	[RSVP_A_LSP_TLVS] = { .type = NLA_BINARY, .len = OBJECTS_MAX },
	[RSVP_A_LSP_ERROR_SPEC] = OBJECT(OBJECTS_MAX),
	[RSVP_A_LSP_QUESTION] = NLA_POLICY_MAX(NLA_U32, RSVP_QUESTION_REPAIR),
	[RSVP_A_LSP_TOKEN] = { .type = NLA_U32 },
	[RSVP_A_LSP_LABEL] = { .type = NLA_U32 },
	[RSVP_A_LSP_ROUTE] = { .type = NLA_BINARY, .len = OBJECTS_MAX },
	[RSVP_A_LSP_MESSAGE] = { .type = NLA_BINARY, .len = RSVP_MSG_MAX },
};

const struct rsvp_obj *rsvp_nl_obj(struct genl_info *info, int attr, u8 class)
{
	const struct nlattr *a = info->attrs[attr];
	const struct rsvp_obj *o;

	if (GENL_REQ_ATTR_CHECK(info, attr)) {
		GENL_SET_ERR_MSG(info, "The request lacks an object that it needs");
		return NULL;
	}
	o = rsvp_obj_check(nla_data(a), (const u8 *)nla_data(a) + nla_len(a));
	if (o && rsvp_obj_len(o) == nla_len(a) && o->class == class &&
	    rsvp_obj_shape(o) != RSVP_SHAPE_BAD_SIZE)
		return o;
	NL_SET_ERR_MSG_ATTR(info->extack, a,
			    "This is not one well-formed object of the right class");
	return NULL;
}

int rsvp_nl_on_lsp(struct genl_info *info, enum rsvp_needs needs,
		   int (*act)(struct rsvp_request *req, void *arg), void *arg)
{
	const struct nlattr *vrf = info->attrs[RSVP_A_LSP_VRF];
	struct rsvp_net *rn = rsvp_net(genl_info_net(info));
	struct rsvp_request req = { .info = info };
	const struct rsvp_obj *session;
	int err = -ENOENT;

	session = rsvp_nl_obj(info, RSVP_A_LSP_SESSION, RSVP_CLASS_SESSION);
	req.sender = session ? rsvp_nl_obj(info, RSVP_A_LSP_SENDER, RSVP_CLASS_SENDER_TEMPLATE) :
		     NULL;
	if (!req.sender)
		return -EINVAL;

	mutex_lock(&rn->config_lock);
	if (rsvp_config_locked(rn)->mode != RSVP_MODE_OFF) {
		rsvp_ctx_enter(&req.ctx, rn, vrf ? nla_get_u32(vrf) : 0);
		if (needs == RSVP_NEEDS_NOTHING) {
			req.s = rsvp_session_create(&req.ctx, session);
			err = -ENOSPC;
		} else {
			req.s = rsvp_session_open(&req.ctx, session);
		}
		if (req.s) {
			req.path = rsvp_path_find(req.s, req.sender);
			if (req.path || needs != RSVP_NEEDS_PATH)
				err = act(&req, arg);
			rsvp_session_finish(&req.ctx, req.s);
		}
		rsvp_ctx_leave(&req.ctx);
	}
	mutex_unlock(&rn->config_lock);
	if (!err || !info->extack || info->extack->_msg)
		return err;
	return rsvp_nl_refuse(info, err,
			      err == -ENOSPC ? "The table has no room for another session" :
			      "There is no Path state for that session and sender");
}
