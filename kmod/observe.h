/* SPDX-License-Identifier: GPL-2.0 */
/* Learning from messages that others relay, send or receive. */
#ifndef _RSVP_OBSERVE_H
#define _RSVP_OBSERVE_H

#include "ctx.h"

void rsvp_observe(struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt);

#endif /* _RSVP_OBSERVE_H */
