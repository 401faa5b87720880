/* SPDX-License-Identifier: GPL-2.0 */
/* The integrity handshake (RFC 2747 4.3), by which a receiver learns a sender's numbers. */
#ifndef _RSVP_HANDSHAKE_H
#define _RSVP_HANDSHAKE_H

#include "sa.h"

/* Beside a daemon, challenges and their answers are the daemon's. */
static inline bool rsvp_shakes_hands(const struct rsvp_ctx *ctx)
{
	return ctx->config->mode == RSVP_MODE_TRANSIT;
}

void rsvp_challenge(struct rsvp_ctx *ctx, const struct rsvp_sa *sa, const struct rsvp_addr *to);

/* Challenge ahead of need for each key of @scope, so that its first message is not lost. */
void rsvp_challenge_ahead(struct rsvp_ctx *ctx, const struct rsvp_scope *scope);

/* Is @challenge a recent one of ours? If so, sets the time that it was made. */
bool rsvp_challenge_is_ours(const struct rsvp_sa *sa, const struct rsvp_obj *challenge, u64 *made);

/* Returns why the Integrity Challenge in @pkt is not answered, or RSVP_NO_REASON. */
enum rsvp_counter rsvp_challenge_answer(struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt,
					const struct rsvp_scope *sending);

#endif /* _RSVP_HANDSHAKE_H */
