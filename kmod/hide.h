/* SPDX-License-Identifier: GPL-2.0 */
/* Keeping alarms (RFC 4783 3.4), user errors and crankback detail inside a domain. */
#ifndef _RSVP_HIDE_H
#define _RSVP_HIDE_H

#include "ctx.h"
#include "policy.h"

/* Has @pkt come from where alarms are hidden? */
static inline bool rsvp_crosses_boundary(const struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt)
{
	return ctx->config->hides &&
	       rsvp_names_have(ctx->config->lists[RSVP_LIST_HIDE_ALARMS], pkt->dev);
}

/* Edit a message that is to leave by @route. Returns its new length. */
unsigned int rsvp_hide_leaving(const struct rsvp_ctx *ctx, const struct rsvp_route *route, u8 *data,
			       unsigned int len);

/* Nodes further in reply to the requester directly, so a DREQ must not ask them for alarms. */
void rsvp_hide_from_query(const struct rsvp_msg *dreq, u8 *data);

/* Do both to a message that IP is about to forward. The firewall still sees it. */
enum rsvp_fate rsvp_hide_in_passing(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt);

#endif /* _RSVP_HIDE_H */
