/* SPDX-License-Identifier: GPL-2.0 */
/* What follows from a change in a session, done once before it is unlocked. */
#ifndef _RSVP_SETTLE_H
#define _RSVP_SETTLE_H

#include "ctx.h"

void rsvp_settle(struct rsvp_ctx *ctx, struct rsvp_session *s);

/* For whoever may have changed @s, in the place of rsvp_session_close(). */
static inline void rsvp_session_finish(struct rsvp_ctx *ctx, struct rsvp_session *s)
{
	if (unlikely(s->unsettled))
		rsvp_settle(ctx, s);
	rsvp_session_close(s);
}

#endif /* _RSVP_SETTLE_H */
