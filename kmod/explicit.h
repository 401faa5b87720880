/* SPDX-License-Identifier: GPL-2.0 */
/* Where a Path goes next: by its explicit route (RFC 3209 4.3.4), or else by the FIB. */
#ifndef _RSVP_EXPLICIT_H
#define _RSVP_EXPLICIT_H

#include "route.h"

/**
 * struct rsvp_plan - the next step of a Path
 * @route: the way out
 * @next_hop: what that leads to
 * @first: a strict hop to put at the head of the explicit route, or no address
 * @used: the bytes of subobjects that are behind it now
 * @refusal: if there is no next step, why
 * @returns_route: the refusal is of the subobject at @used, which cannot be read
 */
struct rsvp_plan {
	struct rsvp_route route;
	struct rsvp_addr next_hop;
	struct rsvp_addr first;
	unsigned int used;
	enum rsvp_counter refusal;
	bool returns_route;
};

/* The C-Types in @path are known. Returns false if it must be refused. */
bool rsvp_plan_path(struct rsvp_ctx *ctx, const struct rsvp_msg *path, struct rsvp_plan *plan);

/* RFC 3209 4.4.4: does this RECORD_ROUTE, if there is one, name this node? */
bool rsvp_route_loops(struct rsvp_ctx *ctx, const struct rsvp_obj *rro);

#endif /* _RSVP_EXPLICIT_H */
