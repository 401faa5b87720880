/* SPDX-License-Identifier: GPL-2.0 */
/* Asking the kernel's FIB for every way to an address, and not only the best. */
#ifndef _RSVP_AGENT_CRANKBACK_FIB_H
#define _RSVP_AGENT_CRANKBACK_FIB_H

#include "wire/addr.h"

#define RSVP_NEXT_HOPS_MAX	64

/**
 * struct rsvp_next_hop - a way out of this node
 * @neighbour: the gateway, or the address itself if it is on the link
 * @source: this node's address on that link
 * @ifindex: the interface
 * @metric: of its route
 */
struct rsvp_next_hop {
	struct rsvp_addr neighbour;
	struct rsvp_addr source;
	u32 ifindex;
	u32 metric;
};

/* The way that IP takes to @to, by @oif unless that is 0. @oif may be a VRF. */
bool rsvp_fib_lookup(u32 oif, const struct rsvp_addr *to, struct rsvp_next_hop *hop);

/*
 * The next hops of the prefix that matches @to: IP's choice, then the rest by metric.
 * Each interface gives those of its best route. Returns how many there are.
 */
unsigned int rsvp_fib_next_hops(u32 vrf, const struct rsvp_addr *to,
				struct rsvp_next_hop hops[RSVP_NEXT_HOPS_MAX]);

/* Has this node an address in the prefix? */
bool rsvp_fib_is_local(u32 vrf, const struct rsvp_addr *prefix, unsigned int bits);

void rsvp_fib_close(void);

#endif /* _RSVP_AGENT_CRANKBACK_FIB_H */
