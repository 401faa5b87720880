/* SPDX-License-Identifier: GPL-2.0 */
/* Where a Path goes next: by its explicit route (RFC 3209 4.3.4), or else by the FIB. */
#ifndef _RSVP_EXPLICIT_H
#define _RSVP_EXPLICIT_H

#include "path.h"
#include "route.h"
#include "wire/writer.h"

/**
 * struct rsvp_plan - the next step of a Path
 * @route: the way out
 * @next_hop: what that leads to
 * @ero: the explicit route that it follows, or NULL
 * @first: a strict hop to put at the head of the explicit route, or no address
 * @used: the bytes of subobjects that are behind it now
 * @refusal: if there is no next step, why
 * @returns_route: the refusal is of the subobject at @used, which cannot be read
 */
struct rsvp_plan {
	struct rsvp_route route;
	struct rsvp_addr next_hop;
	const struct rsvp_obj *ero;
	struct rsvp_addr first;
	unsigned int used;
	enum rsvp_counter refusal;
	bool returns_route;
};

/* The C-Types in @path are known; @detour may be NULL. Returns false if it must be refused. */
bool rsvp_plan_path(struct rsvp_ctx *ctx, const struct rsvp_state *path,
		    const struct rsvp_blob *detour, struct rsvp_plan *plan);

void rsvp_branch_set(struct rsvp_branch *branch, const struct rsvp_plan *plan);

/* RFC 4920 6.4.3: TLVs for this node and the next, as the route that @path came with has them. */
void rsvp_put_route_context(struct rsvp_ctx *ctx, struct rsvp_writer *w,
			    const struct rsvp_msg *path);

/* RFC 3209 4.4.4: does this RECORD_ROUTE, if there is one, name this node? */
bool rsvp_route_loops(struct rsvp_ctx *ctx, const struct rsvp_obj *rro);

#endif /* _RSVP_EXPLICIT_H */
