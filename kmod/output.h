/* SPDX-License-Identifier: GPL-2.0 */
/* From a message to a packet on its way out. */
#ifndef _RSVP_OUTPUT_H
#define _RSVP_OUTPUT_H

#include <linux/ip.h>
#include <net/ip.h>
#include <net/ipv6.h>

#include "route.h"
#include "wire/writer.h"

/* With RSVP_HOP_TTL. */
#define RSVP_HOP_TOS	IPTOS_PREC_INTERNETCONTROL

/* A guess at the size of an error or a tear. */
#define RSVP_SMALL_MSG	256

/**
 * struct rsvp_out - a message being built in an skb
 * @w: the writer; it only measures if there is no skb
 * @skb: its data is the start of the message
 * @summed: the length and checksum that it came with are still right
 *
 * Build with:
 *	rsvp_out_begin(ctx, &out, a_guess_at_the_size);
 *	do {
 *		put the objects with out.w;
 *	} while (rsvp_out_again(ctx, &out));
 *	rsvp_out_send(ctx, &out, type, &envelope);
 */
struct rsvp_out {
	struct rsvp_writer w;
	struct sk_buff *skb;
	bool summed;
};

/**
 * struct rsvp_envelope - the headers around a message
 * @route: the way out
 * @src: the IP source
 * @dst: the IP destination, of the same family
 * @port: the UDP destination port, or 0 for IP protocol 46
 * @ttl: the IP TTL
 * @send_ttl: the Send_TTL
 * @tos: the IP TOS or traffic class
 * @alert: add Router Alert
 */
struct rsvp_envelope {
	const struct rsvp_route *route;
	const struct rsvp_addr *src;
	const struct rsvp_addr *dst;
	u16 port;
	u8 ttl;
	u8 send_ttl;
	u8 tos;
	bool alert;
};

static inline struct rsvp_envelope rsvp_hop_envelope(const struct rsvp_route *route,
						     const struct rsvp_addr *src,
						     const struct rsvp_addr *dst)
{
	return (struct rsvp_envelope) {
		.route = route, .src = src, .dst = dst,
		.ttl = RSVP_HOP_TTL, .send_ttl = RSVP_HOP_TTL, .tos = RSVP_HOP_TOS,
	};
}

/* For a message that travels as the data does, and that each RSVP hop picks out. */
static inline struct rsvp_envelope rsvp_alert_envelope(const struct rsvp_route *route,
						       const struct rsvp_addr *src,
						       const struct rsvp_addr *dst, u8 ttl, u8 tos)
{
	return (struct rsvp_envelope) {
		.route = route, .src = src, .dst = dst,
		.ttl = ttl, .send_ttl = ttl, .tos = tos, .alert = true,
	};
}

/* RFC 3209 4.4.3: does a message of @len need fragments only for its @recorded bytes of RRO? */
bool rsvp_record_overflows(const struct rsvp_envelope *env, unsigned int len,
			   unsigned int recorded);

/* @pkt will not be read again: let the next message be built in its skb. */
static inline void rsvp_recycle(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt)
{
	if (!pkt->skb)
		return;
	__skb_pull(pkt->skb, pkt->offset);
	ctx->spare = pkt->skb;
	pkt->skb = NULL;
}

void rsvp_out_begin(struct rsvp_ctx *ctx, struct rsvp_out *out, unsigned int size);
bool rsvp_out_grow(struct rsvp_ctx *ctx, struct rsvp_out *out);

static inline void rsvp_out_restart(struct rsvp_out *out)
{
	out->w.len = RSVP_HDR_LEN;
}

/* If the message did not fit, start it again with enough room and return true. */
static inline bool rsvp_out_again(struct rsvp_ctx *ctx, struct rsvp_out *out)
{
	return unlikely(rsvp_overflowed(&out->w)) && rsvp_out_grow(ctx, out);
}

/*
 * Take the message of @pkt to edit in place, less what a relay must remove,
 * with room for @extra more bytes. It may move; @pkt's msg follows it.
 */
bool rsvp_out_adopt(struct rsvp_ctx *ctx, struct rsvp_out *out, struct rsvp_pkt *pkt,
		    unsigned int extra);

/* The same, for a message that only rsvp_patch() will change. It need not be summed again. */
static inline bool rsvp_out_pass_on(struct rsvp_ctx *ctx, struct rsvp_out *out,
				    struct rsvp_pkt *pkt)
{
	bool summed = !pkt->msg.at[RSVP_SLOT_REMOVE] &&
		      rsvp_get16(pkt->msg.data + RSVP_HDR_CHECKSUM);

	if (!rsvp_out_adopt(ctx, out, pkt, 0))
		return false;
	out->summed = summed;
	return true;
}

/* Finish the message and queue it; it may move. On failure, counts why and returns false. */
bool rsvp_out_send(struct rsvp_ctx *ctx, struct rsvp_out *out, u8 type,
		   const struct rsvp_envelope *env);

static __always_inline bool rsvp_out_send_to_hop(struct rsvp_ctx *ctx, struct rsvp_out *out,
						 u8 type, const struct rsvp_route *route,
						 const struct rsvp_addr *to)
{
	struct rsvp_envelope env = rsvp_hop_envelope(route, &route->source, to);

	env.ttl = ctx->hop_ttl;
	env.send_ttl = ctx->hop_ttl;
	return rsvp_out_send(ctx, out, type, &env);
}

/* Give the message up, and count @why. Returns false. */
bool rsvp_out_fail(struct rsvp_ctx *ctx, struct rsvp_out *out, enum rsvp_counter why);

/* Send what was queued. No session may be locked. */
static __always_inline void rsvp_ctx_finish(struct rsvp_ctx *ctx)
{
	struct sk_buff *skb, *next;
	int err;

	if (ctx->spare)
		consume_skb(ctx->spare);
	skb_list_walk_safe(ctx->queue, skb, next) {
		skb_mark_not_on_list(skb);
		if (skb->protocol == htons(ETH_P_IP))
			err = ip_local_out(ctx->rn->net, NULL, skb);
		else
			err = ip6_local_out(ctx->rn->net, NULL, skb);
		if (unlikely(net_xmit_eval(err)))
			rsvp_count(ctx, RSVP_C_tx_failed);
	}
}

/* Begin and end work in process context. */
static inline void rsvp_ctx_enter(struct rsvp_ctx *ctx, struct rsvp_net *rn, int vrf)
	__acquires(RCU)
{
	rcu_read_lock();
	local_bh_disable();
	rsvp_ctx_init(ctx, rn, vrf, 0);
}

static inline void rsvp_ctx_leave(struct rsvp_ctx *ctx) __releases(RCU)
{
	rsvp_ctx_finish(ctx);
	local_bh_enable();
	rcu_read_unlock();
}

#endif /* _RSVP_OUTPUT_H */
