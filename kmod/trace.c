// SPDX-License-Identifier: GPL-2.0
#include "ctx.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

void rsvp_trace_outcome(const struct rsvp_ctx *ctx, enum rsvp_counter counter)
{
	trace_rsvp_outcome(ctx->rn->net, ctx->ifindex, counter);
}
