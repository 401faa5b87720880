/* SPDX-License-Identifier: GPL-2.0 */
/* Forwarding Diagnostic Requests and Replies, RFC 2745 4. */
#ifndef _RSVP_DIAG_H
#define _RSVP_DIAG_H

#include "ctx.h"

/* @pkt is a DREQ or DREP addressed to this host. */
enum rsvp_fate rsvp_diag_input(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt);

#endif /* _RSVP_DIAG_H */
