/* SPDX-License-Identifier: GPL-2.0 */
/* From a new or changed Path to Path state, by way of the agent if it has a say. */
#ifndef _RSVP_ADMIT_H
#define _RSVP_ADMIT_H

#include "refuse.h"

/*
 * Take over @path, which is in no list, and put it in the place of @old, hold
 * it, or refuse it.
 */
void rsvp_admit(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
		struct rsvp_path *old);

/* Store and send @path, which this node originates. */
void rsvp_admit_own(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
		    struct rsvp_path *old);

/* A Path that waits for an answer. Its token is in its basis. */
struct rsvp_path *rsvp_held_find(const struct rsvp_session *s, const struct rsvp_obj *sender);

void rsvp_held_ask(const struct rsvp_ctx *ctx, const struct rsvp_session *s,
		   const struct rsvp_path *held);

/* These end the wait. @detour, if not NULL, is taken over. */
int rsvp_held_accept(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *held,
		     struct rsvp_blob *detour);
void rsvp_held_refuse(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *held,
		      struct rsvp_error *error);
void rsvp_held_time_out(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *held);
void rsvp_held_drop(struct rsvp_session *s, struct rsvp_path *held);

#define rsvp_for_each_held(path, next, s) \
	hlist_for_each_entry_safe(path, next, &(s)->held, state.node)

#endif /* _RSVP_ADMIT_H */
