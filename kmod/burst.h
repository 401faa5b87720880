/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A short message, or a timer, can make us send far more from stored state, to addresses that
 * are only claims. So each piece of work has an allowance of such bytes, and what goes beyond it
 * comes out of one bucket for the namespace. What is held back goes with a later refresh.
 */
#ifndef _RSVP_BURST_H
#define _RSVP_BURST_H

#include "ctx.h"

bool __rsvp_burst_allow(struct rsvp_ctx *ctx);

/* Has this piece of work been refused? Then it is not worth building more. */
static inline bool rsvp_burst_is_over(const struct rsvp_ctx *ctx)
{
	return unlikely(ctx->allowance < 0);
}

/* A message of @len bytes has arrived, so as much may be passed on. */
static inline void rsvp_burst_earn(struct rsvp_ctx *ctx, unsigned int len)
{
	ctx->allowance = max(ctx->allowance, 0) + len;
}

/* May @len more bytes be sent from stored state? If not, counts it. */
static inline bool rsvp_burst_allow(struct rsvp_ctx *ctx, unsigned int len)
{
	if (rsvp_burst_is_over(ctx))
		return false;
	ctx->allowance -= len;
	return likely(ctx->allowance >= 0) || __rsvp_burst_allow(ctx);
}

#endif /* _RSVP_BURST_H */
