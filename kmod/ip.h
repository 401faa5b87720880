/* SPDX-License-Identifier: GPL-2.0 */
/* The IP layer of a received packet: reading it, and the checks that the stack has yet to make. */
#ifndef _RSVP_IP_H
#define _RSVP_IP_H

#include <linux/netdevice.h>
#include <net/dsfield.h>
#include <net/ip.h>
#include <net/xfrm.h>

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

struct net_device *__rsvp_ip_device(const struct sk_buff *skb, const struct nf_hook_state *state);

/* The interface that the packet uses, or NULL if this pass through a hook is not for us. */
static inline struct net_device *rsvp_ip_device(const struct sk_buff *skb,
						const struct nf_hook_state *state)
{
	if (state->hook != NF_INET_LOCAL_IN)
		return __rsvp_ip_device(skb, state);
	/* Broadcast and multicast were dealt with before routing. */
	if (state->pf == NFPROTO_IPV4 ? skb_rtable(skb)->rt_type != RTN_LOCAL :
					ipv6_addr_is_multicast(&ipv6_hdr(skb)->daddr))
		return NULL;
	return likely(!netif_is_l3_master(state->in)) ? state->in : __rsvp_ip_device(skb, state);
}

/* Options, extension headers and fragments. */
enum rsvp_ip_kind rsvp_ip_read_rest4(struct rsvp_pkt *pkt, struct rsvp_fragment *frag);
enum rsvp_ip_kind rsvp_ip_read_rest6(struct rsvp_pkt *pkt, struct rsvp_fragment *frag);

/* Fill in @pkt from the IP headers of its skb. */
static __always_inline enum rsvp_ip_kind rsvp_ip_read(struct rsvp_pkt *pkt,
						      struct rsvp_fragment *frag)
{
	const struct ipv6hdr *ip6h = ipv6_hdr(pkt->skb);
	const struct iphdr *iph = ip_hdr(pkt->skb);

	pkt->alert = false;
	pkt->bad_options = false;
	pkt->multicast = pkt->skb->pkt_type != PACKET_HOST;
	if (iph->version == 4) {
		rsvp_addr_set(&pkt->src, &iph->saddr, 4);
		rsvp_addr_set(&pkt->dst, &iph->daddr, 4);
		pkt->ttl = iph->ttl;
		pkt->tos = iph->tos;
		pkt->offset = sizeof(*iph);
		if (unlikely(ip_is_fragment(iph)))
			return rsvp_ip_read_rest4(pkt, frag);
		if (iph->ihl == 5)
			return RSVP_IP_WHOLE;
		/* Only at LOCAL_OUT can the options be missing, or in a page. */
		if (iph->ihl != 6 || pkt->sent ||
		    rsvp_get32((const u8 *)(iph + 1)) != RSVP_IPV4_ROUTER_ALERT)
			return rsvp_ip_read_rest4(pkt, frag);
		pkt->alert = true;
		pkt->offset += 4;
		return RSVP_IP_WHOLE;
	}
	rsvp_addr_set(&pkt->src, &ip6h->saddr, 16);
	rsvp_addr_set(&pkt->dst, &ip6h->daddr, 16);
	pkt->ttl = ip6h->hop_limit;
	pkt->tos = ipv6_get_dsfield(ip6h);
	pkt->offset = sizeof(*ip6h);
	return ip6h->nexthdr == IPPROTO_RSVP ? RSVP_IP_WHOLE : rsvp_ip_read_rest6(pkt, frag);
}

/* Did this host send the packet to itself? Then LOCAL_OUT has shown it already. */
static inline bool rsvp_ip_is_looped(const struct rsvp_pkt *pkt)
{
	return !pkt->sent && ((pkt->dev->flags & IFF_LOOPBACK) || netif_is_l3_master(pkt->dev) ||
			      (pkt->skb && pkt->skb->pkt_type == PACKET_LOOPBACK));
}

/* The route that IP would give a received packet, with a reference. It may be an error's. */
struct dst_entry *rsvp_ip_route_input6(struct sk_buff *skb, struct net_device *dev);

/* Give the skb that route now, at PRE_ROUTING. IP then keeps to it. */
bool rsvp_ip_route(const struct rsvp_pkt *pkt);

/* By the disable_policy sysctls, which routing would have honoured. */
bool rsvp_ip_policy_is_disabled(const struct rsvp_pkt *pkt);

static __always_inline bool rsvp_ip_policy_ok(const struct rsvp_pkt *pkt)
{
	int family = pkt->src.len == 4 ? AF_INET : AF_INET6;

	if (pkt->for_us)
		return xfrm_policy_check(NULL, XFRM_POLICY_IN, pkt->skb, family);
#ifdef CONFIG_XFRM
	/* A selector may name the interface that the flow leaves by. */
	if (unlikely(dev_net(pkt->dev)->xfrm.policy_count[XFRM_POLICY_FWD]))
		rsvp_ip_route(pkt);
#endif
	return xfrm_policy_check(NULL, XFRM_POLICY_FWD, pkt->skb, family) ||
	       rsvp_ip_policy_is_disabled(pkt);
}

/* Why IP would not forward this packet, or RSVP_NO_REASON. */
enum rsvp_counter rsvp_ip_forwarding_fault(struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt);

#endif /* _RSVP_IP_H */
