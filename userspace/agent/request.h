/* SPDX-License-Identifier: GPL-2.0 */
/* What the agent asks the module to do to an LSP. Each returns 0 or a negative errno. */
#ifndef _RSVP_AGENT_REQUEST_H
#define _RSVP_AGENT_REQUEST_H

#include "agent.h"
#include "lsp_table.h"

/**
 * struct rsvp_decision - an answer or an error; all zero, it accepts
 * @route: the ROUTE to take, if not NULL: see RSVP_A_LSP_ROUTE
 * @route_len: its length
 * @error_spec: an ERROR_SPEC to refuse with, in place of @code, @value and @flags
 * @label: the label for upstream, if not NULL
 * @value: the error value
 * @code: the error code
 * @flags: RSVP_ERRF_*
 */
struct rsvp_decision {
	const u8 *route;
	size_t route_len;
	const struct rsvp_obj *error_spec;
	const u32 *label;
	u16 value;
	u8 code;
	u8 flags;
};

#define RSVP_ACCEPT	((struct rsvp_decision){})
#define RSVP_REFUSE(error, detail) \
	((struct rsvp_decision){ .code = RSVP_ERR_##error, .value = RSVP_ERRV_##detail })

static inline bool rsvp_refuses(const struct rsvp_decision *v)
{
	return v->code || v->error_spec;
}

void rsvp_requests_start(struct rsvp_agent *running);

/* Start a request about @name, to which the caller may add. */
struct nlmsghdr *rsvp_request_about(u8 cmd, struct rsvp_lsp_name name);

/* Send it. A failure is logged as one to do @action, unless the LSP has merely moved on. */
int rsvp_request_send(const char *action);

int rsvp_answer(const struct rsvp_entry *question, struct rsvp_decision decision);

/* @type is RSVP_MSG_RESV_ERR, or RSVP_MSG_PATH_ERR, with which any Notify asked for goes too. */
int rsvp_send_error(struct rsvp_lsp_name name, u8 type, struct rsvp_decision error);

/* Only the message of @type. A failure is not logged if @action is NULL. */
int rsvp_send_one_error(struct rsvp_lsp_name name, u8 type, struct rsvp_decision error,
			const char *action);

/* A sealed Path or Resv. Returns NULL, or why it was not taken. */
const char *rsvp_originate(struct rsvp_lsp_name name, const u8 *message, size_t len);

/* @type is RSVP_MSG_PATH or RSVP_MSG_RESV. */
int rsvp_withdraw(struct rsvp_lsp_name name, u8 type);

#endif /* _RSVP_AGENT_REQUEST_H */
