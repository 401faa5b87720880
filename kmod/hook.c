// SPDX-License-Identifier: GPL-2.0
#include <linux/ip.h>
#include <linux/netfilter_ipv4.h>
#include <linux/netfilter_ipv6.h>
#include <net/ipv6.h>

#include "hint.h"
#include "hook.h"
#include "input.h"

static bool is_rsvp4(const struct sk_buff *skb)
{
	return unlikely(ip_hdr(skb)->protocol == IPPROTO_RSVP);
}

static bool may_be_rsvp6(const struct sk_buff *skb)
{
	u8 next = ipv6_hdr(skb)->nexthdr;

	return unlikely(next == IPPROTO_RSVP || next == NEXTHDR_HOP || next == NEXTHDR_FRAGMENT ||
			next == NEXTHDR_DEST);
}

static unsigned int rsvp_pre4(void *rn, struct sk_buff *skb, const struct nf_hook_state *state)
{
	return is_rsvp4(skb) ? rsvp_hint_or_input4(rn, skb, state) : NF_ACCEPT;
}

static unsigned int rsvp_pre6(void *rn, struct sk_buff *skb, const struct nf_hook_state *state)
{
	return may_be_rsvp6(skb) ? rsvp_hint_or_input6(rn, skb, state) : NF_ACCEPT;
}

static unsigned int rsvp_in4(void *rn, struct sk_buff *skb, const struct nf_hook_state *state)
{
	return is_rsvp4(skb) ? rsvp_input(rn, skb, state) : NF_ACCEPT;
}

static unsigned int rsvp_in6(void *rn, struct sk_buff *skb, const struct nf_hook_state *state)
{
	return may_be_rsvp6(skb) ? rsvp_input(rn, skb, state) : NF_ACCEPT;
}

/* Our own packets have no socket. */
static unsigned int rsvp_out4(void *rn, struct sk_buff *skb, const struct nf_hook_state *state)
{
	return skb->sk ? rsvp_in4(rn, skb, state) : NF_ACCEPT;
}

static unsigned int rsvp_out6(void *rn, struct sk_buff *skb, const struct nf_hook_state *state)
{
	return skb->sk ? rsvp_in6(rn, skb, state) : NF_ACCEPT;
}

/* After every firewall rule, but before connection tracking confirms its entry. */
#define RSVP_PRIORITY	(NF_IP_PRI_CONNTRACK_CONFIRM - 1)

#define RSVP_HOOK(fn, family, where) \
	{ .hook = (fn), .pf = (family), .hooknum = (where), .priority = RSVP_PRIORITY }

static const struct nf_hook_ops rsvp_hooks[RSVP_HOOKS] = {
	RSVP_HOOK(rsvp_pre4, NFPROTO_IPV4, NF_INET_PRE_ROUTING),
	RSVP_HOOK(rsvp_in4, NFPROTO_IPV4, NF_INET_LOCAL_IN),
	RSVP_HOOK(rsvp_out4, NFPROTO_IPV4, NF_INET_LOCAL_OUT),
	RSVP_HOOK(rsvp_pre6, NFPROTO_IPV6, NF_INET_PRE_ROUTING),
	RSVP_HOOK(rsvp_in6, NFPROTO_IPV6, NF_INET_LOCAL_IN),
	RSVP_HOOK(rsvp_out6, NFPROTO_IPV6, NF_INET_LOCAL_OUT),
};

int rsvp_hooks_register(struct rsvp_net *rn)
{
	int i;

	for (i = 0; i < RSVP_HOOKS; i++) {
		rn->hooks[i] = rsvp_hooks[i];
		rn->hooks[i].priv = rn;
	}
	return nf_register_net_hooks(rn->net, rn->hooks, RSVP_HOOKS);
}

void rsvp_hooks_unregister(struct rsvp_net *rn)
{
	nf_unregister_net_hooks(rn->net, rn->hooks, RSVP_HOOKS);
}
