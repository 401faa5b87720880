/* SPDX-License-Identifier: GPL-2.0 */
/* The PathErr and ResvErr messages that this node originates. */
#ifndef _RSVP_REFUSE_H
#define _RSVP_REFUSE_H

#include "explicit.h"
#include "state.h"
#include "wire/flow.h"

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
