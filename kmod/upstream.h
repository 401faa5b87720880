/* SPDX-License-Identifier: GPL-2.0 */
/* Sending Resv and ResvTear. The session is locked throughout. */
#ifndef _RSVP_UPSTREAM_H
#define _RSVP_UPSTREAM_H

#include "resv.h"

/* @resv has just arrived: send a Resv to each previous hop that it concerns. */
void rsvp_upstream_send(struct rsvp_ctx *ctx, struct rsvp_session *s, const struct rsvp_resv *resv);

/* Send the previous hop of @via its Resv from stored state, if it has one. */
void rsvp_upstream_resend(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *via);

/* The same, if a reservation is waiting for @path, which has a new previous hop. */
void rsvp_upstream_greet(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path);

/*
 * @gone has been removed or reduced: by @tear, by its @successor, or by
 * neither. Tear down what nobody wants now, and lower what is left.
 */
void rsvp_upstream_withdraw(struct rsvp_ctx *ctx, struct rsvp_session *s,
			    const struct rsvp_resv *gone, const struct rsvp_msg *tear,
			    const struct rsvp_resv *successor);

/* Remove every reservation for @path, here and upstream. Returns false if it had none. */
bool rsvp_upstream_cancel(struct rsvp_ctx *ctx, struct rsvp_session *s,
			  const struct rsvp_path *path,
			  enum rsvp_counter why);

#endif /* _RSVP_UPSTREAM_H */
