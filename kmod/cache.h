/* SPDX-License-Identifier: GPL-2.0 */
/* The layout of the route cache, which only route.c looks into. */
#ifndef _RSVP_CACHE_H
#define _RSVP_CACHE_H

#include "wire/addr.h"

#define RSVP_CACHE_BITS	8

/**
 * struct rsvp_route - the way to an address
 * @dst: valid until the work ends. Its neighbour is on the way to that address,
 *	whatever the destination of the packet.
 * @source: our address on the outgoing interface
 * @ifindex: that interface
 * @lih: its logical interface handle, which strangers cannot guess
 * @local: the address is this host's
 * @peer: it is another node's, and the way there stays in the VRF
 */
struct rsvp_route {
	struct dst_entry *dst;
	struct rsvp_addr source;
	int ifindex;
	u32 lih;
	bool local;
	bool peer;
};

/**
 * struct rsvp_answer - one entry of the cache
 * @addr: the address asked about; none in an unused entry
 * @genid: the generation of the family's routes
 * @asked: the question above, and below it the VRF or interface it was asked in
 * @route: the answer, or the part of it that the question has; holds a reference
 * @cookie: for dst_check()
 * @type: the answer of rsvp_addr_type()
 */
struct rsvp_answer {
	struct rsvp_addr addr;
	int genid;
	u64 asked;
	struct rsvp_route route;
	u32 cookie;
	u32 type;
};

/**
 * struct rsvp_route_cache - one CPU's answers; each has two places, newest first
 * @answers: the entries
 * @ip_id: see rsvp_next_ip_id()
 */
struct rsvp_route_cache {
	struct rsvp_answer answers[1 << RSVP_CACHE_BITS];
	u16 ip_id;
};

#endif /* _RSVP_CACHE_H */
