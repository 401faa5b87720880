// SPDX-License-Identifier: GPL-2.0
#include <linux/hash.h>
#include <linux/inetdevice.h>
#include <net/inet_dscp.h>
#include <net/ip.h>
#include <net/ip6_route.h>
#include <net/route.h>

#include "hint.h"
#include "input.h"
#include "ip.h"

/* Tunnel metadata, IPsec and bridging all have a say in routing, and the cache is per CPU. */
static __always_inline bool is_plain(const struct sk_buff *skb)
{
	return !skb->_skb_refdst && !skb_has_extensions((struct sk_buff *)skb) && softirq_count();
}

static __always_inline struct rsvp_hint *place4(struct rsvp_net *rn, __be32 src, __be32 dst)
{
	u32 hash = hash_32((__force u32)src + 3 * (__force u32)dst, RSVP_HINT_BITS);

	return &this_cpu_ptr(rn->routes)->hints[hash];
}

static __always_inline struct rsvp_hint *place6(struct rsvp_net *rn, const struct ipv6hdr *ip6h)
{
	return place4(rn, ip6h->saddr.s6_addr32[3] ^ ip6h->saddr.s6_addr32[1],
		      ip6h->daddr.s6_addr32[3]);
}

static __always_inline bool answers(const struct rsvp_hint *hint, const struct sk_buff *skb,
				    u32 terms, int genid)
{
	return hint->terms == terms && hint->ifindex == skb->dev->ifindex &&
	       hint->mark == skb->mark && hint->genid == genid && hint->dst;
}

/* A change of rp_filter, unlike one of the other sysctls, does not flush routes. */
static __always_inline u32 terms4(const struct net *net, const struct sk_buff *skb)
{
	struct in_device *in_dev = __in_dev_get_rcu(skb->dev);
	u8 filter, by_mark;

	if (unlikely(!in_dev))
		return 0;
	filter = READ_ONCE(IPV4_DEVCONF_ALL(net, RP_FILTER)) | IN_DEV_CONF_GET(in_dev, RP_FILTER);
	by_mark = READ_ONCE(IPV4_DEVCONF_ALL(net, SRC_VMARK)) | IN_DEV_CONF_GET(in_dev, SRC_VMARK);
	return 4 | ip_hdr(skb)->tos << 8 | filter << 16 | (u32)by_mark << 24;
}

static __always_inline u32 terms6(const struct sk_buff *skb)
{
	return 6U << 28 | ntohl(ip6_flowinfo(ipv6_hdr(skb)));
}

/* Older kernels do not flush IPv6 routes when a rule changes. */
static __always_inline bool has_rules6(const struct net *net)
{
#ifdef CONFIG_IPV6_MULTIPLE_TABLES
	return net->ipv6.fib6_has_custom_rules;
#else
	return false;
#endif
}

static bool use4(struct rsvp_net *rn, struct sk_buff *skb)
{
	const struct iphdr *iph = ip_hdr(skb);
	const struct rsvp_hint *hint;

	if (!is_plain(skb))
		return false;
	hint = place4(rn, iph->saddr, iph->daddr);
	if (hint->daddr.s6_addr32[0] != iph->daddr || hint->saddr.s6_addr32[0] != iph->saddr ||
	    !answers(hint, skb, terms4(rn->net, skb), rt_genid_ipv4(rn->net)) ||
	    READ_ONCE(hint->dst->obsolete) != DST_OBSOLETE_FORCE_CHK)
		return false;
	skb_dst_set_noref(skb, hint->dst);
	return true;
}

static bool use6(struct rsvp_net *rn, struct sk_buff *skb)
{
	const struct ipv6hdr *ip6h = ipv6_hdr(skb);
	const struct rsvp_hint *hint;

	if (!is_plain(skb))
		return false;
	hint = place6(rn, ip6h);
	if (!ipv6_addr_equal(&hint->daddr, &ip6h->daddr) ||
	    !ipv6_addr_equal(&hint->saddr, &ip6h->saddr) ||
	    !answers(hint, skb, terms6(skb), rt_genid_ipv6(rn->net)) || has_rules6(rn->net) ||
	    !dst_check(hint->dst, hint->cookie))
		return false;
	skb_dst_set_noref(skb, hint->dst);
	return true;
}

unsigned int rsvp_hint_or_input4(struct rsvp_net *rn, struct sk_buff *skb,
				 const struct nf_hook_state *state)
{
	return use4(rn, skb) ? NF_ACCEPT : rsvp_input(rn, skb, state);
}

unsigned int rsvp_hint_or_input6(struct rsvp_net *rn, struct sk_buff *skb,
				 const struct nf_hook_state *state)
{
	if (ipv6_hdr(skb)->nexthdr == IPPROTO_RSVP && use6(rn, skb))
		return NF_ACCEPT;
	return rsvp_input(rn, skb, state);
}

static void remember(struct rsvp_hint *place, struct rsvp_hint *hint, const struct sk_buff *skb)
{
	hint->ifindex = skb->dev->ifindex;
	hint->mark = skb->mark;
	dst_release(place->dst);
	*place = *hint;
}

static void learn4(struct rsvp_net *rn, struct sk_buff *skb)
{
	const struct iphdr *iph = ip_hdr(skb);
	struct rsvp_hint hint = {
		.saddr.s6_addr32[0] = iph->saddr, .daddr.s6_addr32[0] = iph->daddr,
		.terms = terms4(rn->net, skb), .genid = rt_genid_ipv4(rn->net),
	};

	/* The stack will meet the same refusal, and count it. */
	if (ip_route_input_noref(skb, iph->daddr, iph->saddr, inet_dsfield_to_dscp(iph->tos),
				 skb->dev))
		return;
	hint.dst = skb_dst(skb);
	if (skb_rtable(skb)->rt_type == RTN_LOCAL && !(IPCB(skb)->flags & IPSKB_NOPOLICY) &&
	    dst_hold_safe(hint.dst))
		remember(place4(rn, iph->saddr, iph->daddr), &hint, skb);
}

static void learn6(struct rsvp_net *rn, struct sk_buff *skb)
{
	const struct ipv6hdr *ip6h = ipv6_hdr(skb);
	struct rsvp_hint hint = {
		.saddr = ip6h->saddr, .daddr = ip6h->daddr,
		.terms = terms6(skb), .genid = rt_genid_ipv6(rn->net),
	};
	struct rt6_info *rt;

	if (ip6h->nexthdr != IPPROTO_RSVP || has_rules6(rn->net))
		return;
	hint.dst = rsvp_ip_route_input6(skb, skb->dev);
	rt = container_of(hint.dst, struct rt6_info, dst);
	if (hint.dst->error || !(rt->rt6i_flags & RTF_LOCAL)) {
		dst_release(hint.dst);
		return;
	}
	hint.cookie = rt6_get_cookie(rt);
	remember(place6(rn, ip6h), &hint, skb);
}

void rsvp_hint_learn(struct rsvp_net *rn, struct sk_buff *skb)
{
	if (!is_plain(skb) || skb->pkt_type != PACKET_HOST || netif_is_l3_slave(skb->dev))
		return;
	if (ip_hdr(skb)->version == 4)
		learn4(rn, skb);
	else
		learn6(rn, skb);
}
