/* SPDX-License-Identifier: GPL-2.0 */
/* The reservation of an admitted Path goes upstream only once the agent has granted it. */
#ifndef _RSVP_GRANT_H
#define _RSVP_GRANT_H

#include "refuse.h"
#include "resv.h"
#include "wire/intserv.h"

/**
 * struct rsvp_reservation - all that is asked for one Path
 * @first: the oldest Resv that serves it, or NULL
 * @flow: its part of that
 * @lub: the bound of every next hop's FLOWSPEC
 */
struct rsvp_reservation {
	const struct rsvp_resv *first;
	struct rsvp_flow flow;
	struct rsvp_lub lub;
};

void rsvp_reservation_of(const struct rsvp_session *s, const struct rsvp_path *path,
			 struct rsvp_reservation *r);

/* Ask about each reservation that has changed, or with @again that waits. Do any wait? */
bool rsvp_grants_review(struct rsvp_ctx *ctx, struct rsvp_session *s, bool again);

/* The two answers, for a @path that is waiting. */
void rsvp_grant(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path, u32 label);
void rsvp_deny(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
	       struct rsvp_error *error);

#endif /* _RSVP_GRANT_H */
