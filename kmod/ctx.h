/* SPDX-License-Identifier: GPL-2.0 */
/* One piece of work: a packet, or a session's timer. */
#ifndef _RSVP_CTX_H
#define _RSVP_CTX_H

#include <linux/skbuff.h>
#include <linux/tracepoint-defs.h>

#include "compat/compat.h"
#include "net.h"

/* For what goes from one RSVP hop to the next under our own address. */
#define RSVP_HOP_TTL	64

#define RSVP_ALLOWANCE	4096

/**
 * struct rsvp_ctx - lives on the stack, under RCU and with bottom halves off
 * @rn: the namespace
 * @config: its settings, the same throughout
 * @routes: this CPU's route cache
 * @vrf: the ifindex of the VRF, or 0
 * @ifindex: the interface that gives link-local addresses their meaning
 * @hop_ttl: RSVP_HOP_TTL, or less: see ring.h
 * @allowance: the bytes that it may still send from stored state: see burst.h
 * @spare: a received skb that has been read, and may be used for sending
 * @queue: packets to send once no lock is held, linked by their next pointers
 * @tail: the end of @queue
 */
struct rsvp_ctx {
	struct rsvp_net *rn;
	const struct rsvp_config *config;
	struct rsvp_route_cache *routes;
	int vrf;
	int ifindex;
	u32 hop_ttl;
	int allowance;
	struct sk_buff *spare;
	struct sk_buff *queue;
	struct sk_buff **tail;
};

/* rsvp_ctx_finish() ends the work. */
static inline void rsvp_ctx_init(struct rsvp_ctx *ctx, struct rsvp_net *rn, int vrf, int ifindex)
{
	lockdep_assert_in_softirq();
	ctx->rn = rn;
	ctx->config = rcu_dereference(rn->config);
	ctx->routes = this_cpu_ptr(rn->routes);
	ctx->vrf = vrf;
	ctx->ifindex = ifindex;
	ctx->hop_ttl = RSVP_HOP_TTL;
	ctx->allowance = RSVP_ALLOWANCE;
	ctx->spare = NULL;
	ctx->queue = NULL;
	ctx->tail = &ctx->queue;
}

DECLARE_TRACEPOINT(rsvp_outcome);
void rsvp_trace_outcome(const struct rsvp_ctx *ctx, enum rsvp_counter counter);

static __always_inline void rsvp_count(const struct rsvp_ctx *ctx, enum rsvp_counter counter)
{
	__this_cpu_inc(ctx->rn->stats->count[counter]);
	if (tracepoint_enabled(rsvp_outcome))
		rsvp_trace_outcome(ctx, counter);
}

/**
 * struct rsvp_pkt - a message, and how it came
 * @msg: the message
 * @skb: the packet, with its data at the IP header; NULL once it has been
 *	taken, and for a message in a Bundle
 * @dev: the interface it arrived by, or if @sent leaves by
 * @src: the IP source
 * @dst: the IP destination
 * @offset: of the payload in @skb
 * @ttl: the IP TTL or hop limit
 * @tos: the IP TOS or traffic class
 * @send_ttl: the Send_TTL, which in a Bundle is the Bundle's
 * @alert: it has Router Alert
 * @bad_options: its IPv4 options are invalid, or hold a source route
 * @for_us: it is addressed to this host
 * @multicast: its frame was not addressed to this host alone
 * @ends_here: this node is to be the receiver of its session
 * @sent: a program on this host is sending it
 */
struct rsvp_pkt {
	struct rsvp_msg msg;
	struct sk_buff *skb;
	struct net_device *dev;
	struct rsvp_addr src;
	struct rsvp_addr dst;
	unsigned int offset;
	u8 ttl;
	u8 tos;
	u8 send_ttl;
	bool alert;
	bool bad_options;
	bool for_us;
	bool multicast;
	bool ends_here;
	bool sent;
};

static inline u8 rsvp_non_rsvp_hops(const struct rsvp_pkt *pkt)
{
	return max(pkt->send_ttl - pkt->ttl, 0);
}

/* What becomes of a packet that nobody has taken. */
enum rsvp_fate {
	RSVP_PASS,	/* on to IP, or to local programs */
	RSVP_DONE,	/* it has served its purpose */
	RSVP_DROP,
	RSVP_MALFORMED,	/* dropped, and never answered in any way */
};

/* Count why a packet is dropped. */
static inline enum rsvp_fate rsvp_drop(const struct rsvp_ctx *ctx, enum rsvp_counter why)
{
	rsvp_count(ctx, why);
	return RSVP_DROP;
}

#endif /* _RSVP_CTX_H */
