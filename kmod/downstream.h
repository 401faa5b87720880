/* SPDX-License-Identifier: GPL-2.0 */
/* Sending Path and PathTear. The session is locked throughout. */
#ifndef _RSVP_DOWNSTREAM_H
#define _RSVP_DOWNSTREAM_H

#include "explicit.h"
#include "path.h"

/* When @path is to be sent from stored state. */
static inline unsigned long rsvp_downstream_due(const struct rsvp_path *path)
{
	return path->tx.path_at + min_not_zero(path->tx.retry, path->tx.interval);
}

/* Send @path as @plan says. If it left by another interface before, tear that branch down. */
void rsvp_downstream_send(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
			  const struct rsvp_plan *plan);

/* The same, with no Path arriving. */
void rsvp_downstream_resend(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path);

/* The same, and then again with back-off until it is answered. */
void rsvp_downstream_restart(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path);

/* Tear down the branch that @path has taken, if any, and forget what was reserved on it. */
void rsvp_downstream_abandon(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path);

/* Tear @path down from here on, and remove it. */
void rsvp_downstream_end(struct rsvp_ctx *ctx, struct rsvp_session *s,
			 struct rsvp_path *path, enum rsvp_counter why);

/* Send @tear on along @path, or if it is NULL a PathTear of our own. */
void rsvp_downstream_tear(struct rsvp_ctx *ctx, const struct rsvp_path *path,
			  const struct rsvp_pkt *tear);

#endif /* _RSVP_DOWNSTREAM_H */
