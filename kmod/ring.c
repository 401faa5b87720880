// SPDX-License-Identifier: GPL-2.0
#include "path.h"
#include "ring.h"

/* Sixteen hops from a fresh TTL, and still enough to cross routers that know no RSVP. */
#define LAST_TTL	(RSVP_HOP_TTL - 16)

bool __rsvp_ring_enter(struct rsvp_ctx *ctx, const struct rsvp_session *s,
		       const struct rsvp_msg *m)
{
	u8 ttl = m->data[RSVP_HDR_SEND_TTL];
	const struct rsvp_path *path;
	u32 free = 0;

	rsvp_for_each_path(path, s)
		free += RSVP_FREE_ANSWERS;
	/* A PathTear has the TTL of its Path. */
	if (s->answers <= free || m->type == RSVP_MSG_PATH_TEAR)
		return true;
	if (ttl == LAST_TTL) {
		rsvp_count(ctx, RSVP_C_loop_ended);
		return false;
	}
	/* Outside this range it is the neighbour's own habit, such as 1 or 255. */
	ctx->hop_ttl = (ttl > LAST_TTL && ttl < RSVP_HOP_TTL ? ttl : RSVP_HOP_TTL) - 1;
	return true;
}
