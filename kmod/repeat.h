/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Most Paths and Resvs are refreshes. One that has the very bytes of a stored
 * message needs no parsing, and has passed every check of its contents before.
 */
#ifndef _RSVP_REPEAT_H
#define _RSVP_REPEAT_H

#include "ctx.h"

static inline bool rsvp_may_repeat(const struct rsvp_msg *m)
{
	return m->type == RSVP_MSG_PATH || m->type == RSVP_MSG_RESV;
}

/*
 * For an unkeyed message that transit has taken, once rsvp_parse_header() has
 * accepted it. RSVP_PASS means that nothing was done, and it is to be parsed.
 */
enum rsvp_fate rsvp_relay_repeat(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt);

#endif /* _RSVP_REPEAT_H */
