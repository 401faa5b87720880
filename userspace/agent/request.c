// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "log.h"
#include "request.h"

static struct rsvp_agent *agent;

void rsvp_requests_start(struct rsvp_agent *running)
{
	agent = running;
}

static void put_obj(struct nlmsghdr *request, u16 attr, const struct rsvp_obj *o)
{
	mnl_attr_put(request, attr, rsvp_obj_len(o), o);
}

struct nlmsghdr *rsvp_request_about(u8 cmd, struct rsvp_lsp_name name)
{
	struct nlmsghdr *request = rsvp_nl_request(agent->nl, cmd, 0);

	put_obj(request, RSVP_A_LSP_SESSION, name.session);
	put_obj(request, RSVP_A_LSP_SENDER, name.sender);
	if (name.vrf)
		mnl_attr_put_u32(request, RSVP_A_LSP_VRF, name.vrf);
	return request;
}

int rsvp_request_send(const char *action)
{
	int err = rsvp_nl_talk(agent->nl, NULL, NULL);

	if (action && err && err != -ESTALE && err != -ENOENT)
		rsvp_log_failure(action, rsvp_nl_error(agent->nl));
	return err;
}

static void put_decision(struct nlmsghdr *request, const struct rsvp_decision *d)
{
	if (d->route)
		mnl_attr_put(request, RSVP_A_LSP_ROUTE, d->route_len, d->route);
	if (d->label)
		mnl_attr_put_u32(request, RSVP_A_LSP_LABEL, *d->label);
	if (d->error_spec) {
		put_obj(request, RSVP_A_LSP_ERROR_SPEC, d->error_spec);
	} else if (d->code) {
		mnl_attr_put_u8(request, RSVP_A_LSP_ERROR_CODE, d->code);
		mnl_attr_put_u16(request, RSVP_A_LSP_ERROR_VALUE, d->value);
		if (d->flags)
			mnl_attr_put_u8(request, RSVP_A_LSP_ERROR_FLAGS, d->flags);
	}
}

int rsvp_answer(const struct rsvp_entry *question, struct rsvp_decision decision)
{
	struct nlmsghdr *request = rsvp_request_about(RSVP_CMD_ANSWER, rsvp_entry_name(question));

	mnl_attr_put_u32(request, RSVP_A_LSP_QUESTION, question->question);
	mnl_attr_put_u32(request, RSVP_A_LSP_TOKEN, question->token);
	put_decision(request, &decision);
	return rsvp_request_send("answer the module");
}

int rsvp_send_one_error(struct rsvp_lsp_name name, u8 type, struct rsvp_decision error,
			const char *action)
{
	struct nlmsghdr *request = rsvp_request_about(RSVP_CMD_ERROR_SEND, name);

	mnl_attr_put_u8(request, RSVP_A_LSP_TYPE, type);
	put_decision(request, &error);
	return rsvp_request_send(action);
}

int rsvp_send_error(struct rsvp_lsp_name name, u8 type, struct rsvp_decision error)
{
	/* First, as the PathErr may remove the state. It fails if the LSP asks for none. */
	if (type == RSVP_MSG_PATH_ERR)
		rsvp_send_one_error(name, RSVP_MSG_NOTIFY, error, NULL);
	return rsvp_send_one_error(name, type, error, "send an error");
}

const char *rsvp_originate(struct rsvp_lsp_name name, const u8 *message, size_t len)
{
	mnl_attr_put(rsvp_request_about(RSVP_CMD_ORIGINATE, name), RSVP_A_LSP_MESSAGE, len,
		     message);
	return rsvp_nl_talk(agent->nl, NULL, NULL) ? rsvp_nl_error(agent->nl) : NULL;
}

int rsvp_withdraw(struct rsvp_lsp_name name, u8 type)
{
	mnl_attr_put_u8(rsvp_request_about(RSVP_CMD_WITHDRAW, name), RSVP_A_LSP_TYPE, type);
	return rsvp_request_send("tear down");
}
