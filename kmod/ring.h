/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Resvs and errors follow stored state, and each hop gives them a fresh TTL. A routing loop or
 * an explicit route can bend that state into a ring, which they would never leave.
 *
 * So a session relays only a few of these answers freely for each Path that it sends. Further
 * ones leave with a TTL one below the one that they came with, and go to one neighbour only.
 */
#ifndef _RSVP_RING_H
#define _RSVP_RING_H

#include "ctx.h"

/* For each sender of the session. */
#define RSVP_FREE_ANSWERS	16

bool __rsvp_ring_enter(struct rsvp_ctx *ctx, const struct rsvp_session *s,
		       const struct rsvp_msg *m);

/* Before acting on @m in a locked session. Returns false, and counts it, if @m must end here. */
static inline bool rsvp_ring_enter(struct rsvp_ctx *ctx, struct rsvp_session *s,
				   const struct rsvp_msg *m)
{
	return likely(++s->answers <= RSVP_FREE_ANSWERS) || __rsvp_ring_enter(ctx, s, m);
}

static inline void rsvp_ring_leave(struct rsvp_ctx *ctx)
{
	ctx->hop_ttl = RSVP_HOP_TTL;
}

/* Between those two: may the message be going round? */
static inline bool rsvp_ring_suspected(const struct rsvp_ctx *ctx)
{
	return unlikely(ctx->hop_ttl != RSVP_HOP_TTL);
}

#endif /* _RSVP_RING_H */
