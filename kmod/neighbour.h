/* SPDX-License-Identifier: GPL-2.0 */
/* Hello, RFC 3209 5: noticing that a neighbour is lost, or has restarted. */
#ifndef _RSVP_NEIGHBOUR_H
#define _RSVP_NEIGHBOUR_H

#include "ctx.h"

#define RSVP_NEIGHBOURS_MAX	1024

enum rsvp_fate rsvp_hello_input(struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt);

/* State comes from or goes to this neighbour, so send it Hellos if there is an interval. */
void rsvp_neighbour_track(const struct rsvp_ctx *ctx, const struct rsvp_addr *addr, int ifindex);

/* Has a neighbour on this interface come back without its state, at @since or later? */
bool rsvp_neighbour_restarted(struct rsvp_net *rn, int ifindex, unsigned long since);

/* The interval has changed. */
void rsvp_neighbours_wake(struct rsvp_net *rn);

void rsvp_neighbours_init(struct rsvp_net *rn);

/* Nothing may be adding neighbours. */
void rsvp_neighbours_flush(struct rsvp_net *rn);

#endif /* _RSVP_NEIGHBOUR_H */
