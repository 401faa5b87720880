/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Questions for the FIB and the address lists. The answers are cached per CPU
 * and by address, so their memory does not grow with the number of sessions,
 * and any change of a route or an address ends them.
 */
#ifndef _RSVP_ROUTE_H
#define _RSVP_ROUTE_H

#include <linux/in6.h>
#include <net/dst.h>

#include "recall.h"

static inline __be32 rsvp_addr4(const struct rsvp_addr *a)
{
	return (__force __be32)a->words[0];
}

static inline const struct in6_addr *rsvp_addr6(const struct rsvp_addr *a)
{
	return (const struct in6_addr *)a->words;
}

unsigned int __rsvp_addr_type(struct rsvp_ctx *ctx, const struct rsvp_addr *a);

/* RTN_LOCAL, RTN_BROADCAST or another. */
static __always_inline unsigned int rsvp_addr_type(struct rsvp_ctx *ctx, const struct rsvp_addr *a)
{
	const struct rsvp_answer *e = NULL;

	if (a->len == 4)
		e = rsvp_recall(ctx, a, true, rsvp_asked(RSVP_ASK_TYPE, ctx->vrf));
	return likely(e) ? e->type : __rsvp_addr_type(ctx, a);
}

static __always_inline bool rsvp_is_local(struct rsvp_ctx *ctx, const struct rsvp_addr *a)
{
	return rsvp_addr_type(ctx, a) == RTN_LOCAL;
}

bool __rsvp_in_local_prefix(struct rsvp_ctx *ctx, const struct rsvp_addr *prefix,
			    unsigned int bits);

/* Is one of our addresses in this prefix? */
static inline bool rsvp_in_local_prefix(struct rsvp_ctx *ctx, const struct rsvp_addr *prefix,
					unsigned int bits)
{
	return likely(bits == 8 * prefix->len) ? rsvp_is_local(ctx, prefix) :
						 __rsvp_in_local_prefix(ctx, prefix, bits);
}

/* Find a unicast route. @ifindex matters for a link-local address only. */
bool rsvp_route_to(struct rsvp_ctx *ctx, const struct rsvp_addr *to, int ifindex,
		   struct rsvp_route *route);

/* The same, for an address that must be another node's. */
static inline bool rsvp_route_to_peer(struct rsvp_ctx *ctx, const struct rsvp_addr *to,
				      int ifindex, struct rsvp_route *route)
{
	return rsvp_route_to(ctx, to, ifindex, route) && route->peer;
}

/* The same, counting a failure as a message that could not be sent. */
static inline bool rsvp_route_to_hop(struct rsvp_ctx *ctx, const struct rsvp_addr *to, int ifindex,
				     struct rsvp_route *route)
{
	if (likely(rsvp_route_to_peer(ctx, to, ifindex, route)))
		return true;
	rsvp_count(ctx, RSVP_C_tx_no_route);
	return false;
}

/* The node on the link that @route sends to. Returns whether that is a gateway. */
bool rsvp_route_neighbour(const struct rsvp_route *route, struct rsvp_addr *neighbour);

/* The router that @route goes through. With none, returns false and sets nothing. */
static inline bool rsvp_route_gateway(const struct rsvp_route *route, struct rsvp_addr *gateway)
{
	return route->indirect && rsvp_route_neighbour(route, gateway);
}

/* Our address on an interface: @near itself if it is there, else the best to talk to it from. */
void rsvp_interface_addr(struct rsvp_ctx *ctx, int ifindex, const struct rsvp_addr *near,
			 struct rsvp_addr *addr);

/* An IPv4 ID for a packet too short to be fragmented on any real link. */
static inline u16 rsvp_next_ip_id(struct rsvp_ctx *ctx)
{
	return ctx->routes->ip_id++;
}

/* Let go of every route: one that is cached can keep an interface from being removed. Sleeps. */
void rsvp_route_cache_drop(struct rsvp_net *rn);

int rsvp_route_cache_alloc(struct rsvp_net *rn);
void rsvp_route_cache_free(struct rsvp_net *rn);
void rsvp_route_init(void);

#endif /* _RSVP_ROUTE_H */
