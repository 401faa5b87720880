// SPDX-License-Identifier: GPL-2.0
#include <linux/etherdevice.h>
#include <linux/inetdevice.h>
#include <linux/netfilter_bridge.h>
#include <net/dst_metadata.h>
#include <net/inet_dscp.h>
#include <net/ip6_route.h>

#include "ip.h"
#include "route.h"

/* More than any sender has a use for, and a bound on our work. */
#define MAX_EXTENSION_HEADERS	8

/*
 * br_netfilter shows us every frame on a bridge, and hides the later pass of
 * those that are then routed: the ones sent to the bridge, or to a macvlan on it.
 */
static struct net_device *routed_from(const struct sk_buff *skb, struct net_device *bridge)
{
	const u8 *to = eth_hdr(skb)->h_dest;
	struct net_device *upper;
	struct list_head *iter;

	if (ether_addr_equal(to, bridge->dev_addr) || is_multicast_ether_addr(to))
		return bridge;
	netdev_for_each_upper_dev_rcu(bridge, upper, iter)
		if (netif_is_macvlan(upper) && netif_running(upper) &&
		    net_eq(dev_net(upper), dev_net(bridge)) &&
		    ether_addr_equal(to, upper->dev_addr))
			return upper;
	return NULL;
}

/* A VRF repeats LOCAL_OUT with the real interface, unless the packet stays on this host. */
static bool is_vrf_first_pass(const struct sk_buff *skb, const struct net_device *out)
{
	return netif_is_l3_master(out) && skb_dst(skb)->dev != out;
}

struct net_device *__rsvp_ip_device(const struct sk_buff *skb, const struct nf_hook_state *state)
{
	switch (state->hook) {
	case NF_INET_LOCAL_IN:
		return dev_get_by_index_rcu(state->net, state->pf == NFPROTO_IPV4 ?
					    IPCB(skb)->iif : IP6CB(skb)->iif);
	case NF_INET_PRE_ROUTING:
		/* A VRF repeats the hook with its own device. */
		if (netif_is_l3_master(state->in) || skb->pkt_type == PACKET_OTHERHOST)
			return NULL;
		if (unlikely(nf_bridge_in_prerouting(skb)))
			return routed_from(skb, state->in);
		return state->in;
	default:
		/* A raw socket may put anything in its header. */
		if ((ip_hdr(skb)->version == 4) != (state->pf == NFPROTO_IPV4))
			return NULL;
		return is_vrf_first_pass(skb, state->out) ? NULL : state->out;
	}
}

static void read_options4(struct rsvp_pkt *pkt, const u8 *p, const u8 *end)
{
	while (p < end && *p != IPOPT_END) {
		if (*p == IPOPT_NOOP) {
			p++;
			continue;
		}
		if (end - p < 2 || p[1] < 2 || p[1] > end - p) {
			pkt->bad_options = true;
			return;
		}
		if (*p == IPOPT_LSRR || *p == IPOPT_SSRR || (*p == IPOPT_RA && p[1] < 4))
			pkt->bad_options = true;
		else if (*p == IPOPT_RA && !rsvp_get16(p + 2))
			pkt->alert = true;
		p += p[1];
	}
}

enum rsvp_ip_kind rsvp_ip_read_rest4(struct rsvp_pkt *pkt, struct rsvp_fragment *frag)
{
	const struct iphdr *iph = ip_hdr(pkt->skb);

	pkt->offset = iph->ihl * 4;
	if (unlikely(pkt->offset < sizeof(*iph) || !pskb_may_pull(pkt->skb, pkt->offset)))
		return RSVP_IP_OTHER;
	iph = ip_hdr(pkt->skb);
	read_options4(pkt, (const u8 *)(iph + 1), (const u8 *)iph + pkt->offset);
	if (likely(!ip_is_fragment(iph)))
		return RSVP_IP_WHOLE;
	frag->first = !(iph->frag_off & htons(IP_OFFSET));
	return RSVP_IP_FRAGMENT;
}

static bool has_alert6(const u8 *p, const u8 *end)
{
	while (end - p >= 4) {
		if (p[0] == IPV6_TLV_ROUTERALERT)
			return p[1] == 2;
		p += p[0] == IPV6_TLV_PAD1 ? 1 : 2 + p[1];
	}
	return false;
}

/* A routing header, or one of IPsec's, makes the packet the stack's business. */
enum rsvp_ip_kind rsvp_ip_read_rest6(struct rsvp_pkt *pkt, struct rsvp_fragment *frag)
{
	unsigned int field = offsetof(struct ipv6hdr, nexthdr), i, len;
	u8 nexthdr = ipv6_hdr(pkt->skb)->nexthdr;
	const struct frag_hdr *fh;
	const u8 *header;

	for (i = 0; i < MAX_EXTENSION_HEADERS && nexthdr != IPPROTO_RSVP; i++) {
		if (nexthdr != NEXTHDR_FRAGMENT && nexthdr != NEXTHDR_DEST &&
		    (nexthdr != NEXTHDR_HOP || i))
			return RSVP_IP_OTHER;
		if (!pskb_may_pull(pkt->skb, pkt->offset + 8))
			return RSVP_IP_OTHER;
		header = pkt->skb->data + pkt->offset;
		fh = (const struct frag_hdr *)header;
		if (nexthdr == NEXTHDR_FRAGMENT && (fh->frag_off & htons(IP6_OFFSET | IP6_MF))) {
			frag->first = !(fh->frag_off & htons(IP6_OFFSET));
			frag->header = pkt->offset;
			frag->nexthdr = field;
			pkt->offset += sizeof(*fh);
			return fh->nexthdr == IPPROTO_RSVP ? RSVP_IP_FRAGMENT : RSVP_IP_OTHER;
		}
		len = nexthdr == NEXTHDR_FRAGMENT ? sizeof(*fh) : 8 + 8 * header[1];
		if (!pskb_may_pull(pkt->skb, pkt->offset + len))
			return RSVP_IP_OTHER;
		header = pkt->skb->data + pkt->offset;
		if (nexthdr == NEXTHDR_HOP)
			pkt->alert = has_alert6(header + 2, header + len);
		nexthdr = header[0];
		field = pkt->offset;
		pkt->offset += len;
	}
	return nexthdr == IPPROTO_RSVP ? RSVP_IP_WHOLE : RSVP_IP_OTHER;
}

struct dst_entry *rsvp_ip_route_input6(struct sk_buff *skb, struct net_device *dev)
{
	const struct ipv6hdr *ip6h = ipv6_hdr(skb);
	struct flowi6 fl6 = {
		.flowi6_iif = dev->ifindex, .flowi6_mark = skb->mark,
		.flowi6_proto = ip6h->nexthdr, .flowlabel = ip6_flowinfo(ip6h),
		.saddr = ip6h->saddr, .daddr = ip6h->daddr,
	};

	return ip6_route_input_lookup(dev_net(dev), dev, &fl6, skb, RT6_LOOKUP_F_HAS_SADDR);
}

bool rsvp_ip_route(const struct rsvp_pkt *pkt)
{
	struct sk_buff *skb = pkt->skb;
	struct dst_entry *dst;

	if (skb_valid_dst(skb))
		return true;
	if (pkt->dst.len == 4)
		return !ip_route_input_noref(skb, rsvp_addr4(&pkt->dst), rsvp_addr4(&pkt->src),
					     inet_dsfield_to_dscp(pkt->tos), pkt->dev);
	dst = rsvp_ip_route_input6(skb, pkt->dev);
	skb_dst_drop(skb);
	skb_dst_set(skb, dst);
	return true;
}

bool rsvp_ip_policy_is_disabled(const struct rsvp_pkt *pkt)
{
	const struct inet6_dev *idev = __in6_dev_get(pkt->dev);
	struct in_device *in_dev = __in_dev_get_rcu(pkt->dev);

	if (pkt->src.len == 4)
		return in_dev && IN_DEV_ORCONF(in_dev, NOPOLICY);
	return READ_ONCE(dev_net(pkt->dev)->ipv6.devconf_all->disable_policy) ||
	       (idev && READ_ONCE(idev->cnf.disable_policy));
}

/*
 * The stack validates a source only as part of routing, and the destination of
 * a Path need have no route. So ask it to route the packet to this host.
 */
static noinline bool stack_accepts_source(const struct rsvp_pkt *pkt)
{
	__be32 us = inet_select_addr(pkt->dev, 0, RT_SCOPE_UNIVERSE);
	bool ok = us && !ip_route_input_noref(pkt->skb, us, rsvp_addr4(&pkt->src), 0, pkt->dev);

	skb_dst_drop(pkt->skb);
	return ok;
}

static bool source_ok(struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt)
{
	struct in_device *in_dev;

	if (!rsvp_addr_is_remote(&pkt->src) || rsvp_addr_is_link_local(&pkt->src))
		return false;
	if (pkt->src.len == 16)
		return true;
	in_dev = __in_dev_get_rcu(pkt->dev);
	if (!in_dev || IN_DEV_RPFILTER(in_dev) || rsvp_is_local(ctx, &pkt->src))
		return stack_accepts_source(pkt);
	return true;
}

static bool forwarding_on(const struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt)
{
	struct in_device *in_dev;

	if (pkt->src.len == 16)
		return READ_ONCE(ctx->rn->net->ipv6.devconf_all->forwarding);
	in_dev = __in_dev_get_rcu(pkt->dev);
	return in_dev && IN_DEV_FORWARD(in_dev);
}

enum rsvp_counter rsvp_ip_forwarding_fault(struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt)
{
	/* RFC 1812 5.3.4 */
	if (unlikely(!forwarding_on(ctx, pkt) || (pkt->multicast && !pkt->for_us)))
		return RSVP_C_ip_not_forwarding;
	if (unlikely(pkt->bad_options))
		return RSVP_C_ip_bad_options;
	if (unlikely(pkt->ttl <= 1))
		return RSVP_C_ip_ttl_expired;
	if (!pkt->for_us && unlikely(!source_ok(ctx, pkt)))
		return RSVP_C_ip_bad_source;
	return RSVP_NO_REASON;
}
