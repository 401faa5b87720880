/* SPDX-License-Identifier: GPL-2.0 */
/* The layout of the route cache, which only recall.h, route.c and hint.c look into. */
#ifndef _RSVP_CACHE_H
#define _RSVP_CACHE_H

#include <linux/in6.h>

#include "wire/addr.h"

#define RSVP_CACHE_BITS	8
#define RSVP_HINT_BITS	6

/**
 * struct rsvp_route - the way to an address
 * @dst: valid until the work ends. Its neighbour is on the way to that address,
 *	whatever the destination of the packet.
 * @source: our address on the outgoing interface
 * @ifindex: that interface
 * @lih: its logical interface handle, which strangers cannot guess
 * @local: the address is this host's
 * @peer: it is another node's, and the way there stays in the VRF
 * @indirect: that way is through another router
 * @narrow: its MTU is below the least that IPv6 allows a link
 */
struct rsvp_route {
	struct dst_entry *dst;
	struct rsvp_addr source;
	int ifindex;
	u32 lih;
	bool local;
	bool peer;
	bool indirect;
	bool narrow;
};

/**
 * struct rsvp_answer - one entry of the cache
 * @addr: the address asked about; none in an unused entry
 * @genid: the generation of the family's routes
 * @asked: the question, and the VRF or interface that it was asked in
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
 * struct rsvp_hint - an input route, and the packets that it is for
 * @saddr: their source; an IPv4 one is the first word
 * @daddr: their destination
 * @dst: the route, or NULL; holds a reference
 * @terms: their family and traffic class, and how the source was validated
 * @mark: their mark
 * @ifindex: the interface they arrive by
 * @genid: the generation of the family's routes
 * @cookie: for dst_check()
 */
struct rsvp_hint {
	struct in6_addr saddr;
	struct in6_addr daddr;
	struct dst_entry *dst;
	u32 terms;
	u32 mark;
	int ifindex;
	int genid;
	u32 cookie;
};

/**
 * struct rsvp_route_cache - one CPU's answers; each has two places, newest first
 * @answers: the entries
 * @hints: input routes
 * @ip_id: see rsvp_next_ip_id()
 */
struct rsvp_route_cache {
	struct rsvp_answer answers[1 << RSVP_CACHE_BITS];
	struct rsvp_hint hints[1 << RSVP_HINT_BITS];
	u16 ip_id;
};

#endif /* _RSVP_CACHE_H */
