/* SPDX-License-Identifier: GPL-2.0 */
/* Verifying and signing messages (RFC 2747 4.1, 4.2). */
#ifndef _RSVP_INTEGRITY_H
#define _RSVP_INTEGRITY_H

#include "output.h"
#include "wire/integrity.h"

enum rsvp_auth {
	RSVP_AUTH_UNKEYED,
	RSVP_AUTH_VERIFIED,
	/* With the rest, the message goes no further. */
	RSVP_AUTH_FAILED,	/* counted, and listeners have been told */
	RSVP_AUTH_HANDSHAKE,	/* it was a part of one, and has been dealt with */
};

/* The other two are of use only if this is true. */
static inline bool rsvp_has_keys(const struct rsvp_ctx *ctx)
{
	return unlikely(READ_ONCE(ctx->rn->keys.count));
}

/* A Bundle with no INTEGRITY of its own is RSVP_AUTH_UNKEYED: verify each of its messages. */
enum rsvp_auth rsvp_verify(struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt);

/*
 * Add INTEGRITY to the sealed message that @skb holds, if it is to have one, and
 * seal it again. Returns why it must not be sent, or RSVP_NO_REASON.
 */
enum rsvp_counter rsvp_sign(struct rsvp_ctx *ctx, struct sk_buff *skb,
			    const struct rsvp_envelope *env);

#endif /* _RSVP_INTEGRITY_H */
