/* SPDX-License-Identifier: GPL-2.0 */
/* The errors and confirmations that this node originates. */
#ifndef _RSVP_REFUSE_H
#define _RSVP_REFUSE_H

#include "explicit.h"
#include "output.h"
#include "wire/flow.h"

/**
 * struct rsvp_error - an error to send
 * @why: the counter behind it, or RSVP_NO_REASON if it was asked for
 * @plan: the plan that failed, or NULL
 * @path: the Path state that it is about, or NULL; a PathErr needs none
 * @blocked: our address on the interface at fault; may be NULL or no address
 * @spec: an ERROR_SPEC to send as it is, or NULL
 * @tlvs: to add to a crankback report
 * @tlvs_len: their length
 * @objects: to follow the ERROR_SPEC
 * @objects_len: their length
 * @value: the error value
 * @code: enum rsvp_error_code
 * @flags: RSVP_ERRF_*
 */
struct rsvp_error {
	enum rsvp_counter why;
	const struct rsvp_plan *plan;
	const struct rsvp_state *path;
	const struct rsvp_addr *blocked;
	const struct rsvp_obj *spec;
	const u8 *tlvs;
	unsigned int tlvs_len;
	const u8 *objects;
	unsigned int objects_len;
	u16 value;
	u8 code;
	u8 flags;
};

/* The error that goes with @why, which is counted. */
struct rsvp_error rsvp_error_for(struct rsvp_ctx *ctx, const struct rsvp_msg *m,
				 enum rsvp_counter why);

/* Begin @out with a PathErr from @node, but do not send it. */
void rsvp_build_path_err(struct rsvp_ctx *ctx, struct rsvp_out *out, const struct rsvp_msg *path,
			 const struct rsvp_source *from, const struct rsvp_addr *node,
			 const struct rsvp_error *error);

/* A refusal also goes where a NOTIFY_REQUEST asks. */

/* These return false, having counted why, if nothing was sent. A NULL @flow means all. */
bool rsvp_send_path_err(struct rsvp_ctx *ctx, const struct rsvp_msg *path,
			const struct rsvp_source *from, const struct rsvp_error *error);
bool rsvp_send_resv_err(struct rsvp_ctx *ctx, const struct rsvp_msg *resv,
			const struct rsvp_source *from, const struct rsvp_flow *flow,
			const struct rsvp_error *error);

/* RFC 3473 4.3.1. @about is a Path or a Resv. */
bool rsvp_send_notify(struct rsvp_ctx *ctx, const struct rsvp_msg *about,
		      const struct rsvp_flow *flow, const struct rsvp_addr *to,
		      const struct rsvp_error *error);

/*
 * Each of these counts @why, and sends the error that goes with it to the hop
 * in @from. RSVP_C_no_memory stands for any lack of room, which is counted already.
 */

/* @plan is the one that failed, or NULL. */
void rsvp_refuse_path(struct rsvp_ctx *ctx, const struct rsvp_msg *path,
		      const struct rsvp_source *from, enum rsvp_counter why,
		      const struct rsvp_plan *plan);

/* @flow is the one FF descriptor at fault, or NULL for all. @value is for error 5. */
void rsvp_refuse_resv(struct rsvp_ctx *ctx, const struct rsvp_msg *resv,
		      const struct rsvp_source *from, enum rsvp_counter why,
		      const struct rsvp_flow *flow, u16 value);

/* RFC 2205 3.1.9: confirm @resv to the receiver that asks for it. */
void rsvp_confirm(struct rsvp_ctx *ctx, const struct rsvp_msg *resv);

#endif /* _RSVP_REFUSE_H */
