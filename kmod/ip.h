/* SPDX-License-Identifier: GPL-2.0 */
/* The IP layer of a received packet: reading it, and the checks that the stack has yet to make. */
#ifndef _RSVP_IP_H
#define _RSVP_IP_H

#include <linux/netdevice.h>

#include "ctx.h"

/* The whole option, RFC 2113. */
#define RSVP_IPV4_ROUTER_ALERT	0x94040000

enum rsvp_ip_kind {
	RSVP_IP_OTHER,
	RSVP_IP_WHOLE,
	RSVP_IP_FRAGMENT,
};

/**
 * struct rsvp_fragment - more about a packet that is a fragment
 * @first: its payload starts the message
 * @header: IPv6 only: the offset of the fragment header
 * @nexthdr: IPv6 only: the offset of the field that announces it
 */
struct rsvp_fragment {
	bool first;
	unsigned int header;
	unsigned int nexthdr;
};

/* The interface that the packet uses, or NULL if this pass through a hook is not for us. */
struct net_device *rsvp_ip_device(const struct sk_buff *skb, const struct nf_hook_state *state);

/* Fill in @pkt from the IP headers of its skb. */
enum rsvp_ip_kind rsvp_ip_read(struct rsvp_pkt *pkt, struct rsvp_fragment *frag);

/* Did this host send the packet to itself? Then LOCAL_OUT has shown it already. */
static inline bool rsvp_ip_is_looped(const struct rsvp_pkt *pkt)
{
	return !pkt->sent && ((pkt->dev->flags & IFF_LOOPBACK) || netif_is_l3_master(pkt->dev) ||
			      (pkt->skb && pkt->skb->pkt_type == PACKET_LOOPBACK));
}

bool rsvp_ip_policy_ok(const struct rsvp_pkt *pkt);

/* Would IP forward this packet? If not, counts why and sets @fate. */
bool rsvp_ip_may_forward(struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt, enum rsvp_fate *fate);

#endif /* _RSVP_IP_H */
