/* SPDX-License-Identifier: GPL-2.0 */
/* Requests that act on one LSP or flow. */
#ifndef _RSVP_NL_LSP_H
#define _RSVP_NL_LSP_H

#include "netlink.h"
#include "refuse.h"

/* What must be in the table for a request to be served. */
enum rsvp_needs { RSVP_NEEDS_NOTHING, RSVP_NEEDS_SESSION, RSVP_NEEDS_PATH };

/**
 * struct rsvp_request - such a request, while its session is locked
 * @ctx: the work
 * @info: the request
 * @s: the session
 * @sender: the SENDER_TEMPLATE that it names
 * @path: that sender's state, or NULL
 */
struct rsvp_request {
	struct rsvp_ctx ctx;
	struct genl_info *info;
	struct rsvp_session *s;
	const struct rsvp_obj *sender;
	struct rsvp_path *path;
};

/* The one object of @class in @attr; NULL, with a message, if that is not what it holds. */
const struct rsvp_obj *rsvp_nl_obj(struct genl_info *info, int attr, u8 class);

/* Call @act on the session that @info names. */
int rsvp_nl_on_lsp(struct genl_info *info, enum rsvp_needs needs,
		   int (*act)(struct rsvp_request *req, void *arg), void *arg);

/* @whole: the error is all that is to be sent, and so must be complete. */
int rsvp_nl_read_error(struct genl_info *info, struct rsvp_error *error, bool whole);

#endif /* _RSVP_NL_LSP_H */
