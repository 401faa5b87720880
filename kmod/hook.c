// SPDX-License-Identifier: GPL-2.0
#include <linux/ip.h>
#include <linux/netfilter_ipv4.h>
#include <linux/netfilter_ipv6.h>
#include <net/ipv6.h>

#include "hook.h"
#include "input.h"

static unsigned int rsvp_hook4(void *rn, struct sk_buff *skb, const struct nf_hook_state *state)
{
	if (likely(ip_hdr(skb)->protocol != IPPROTO_RSVP))
		return NF_ACCEPT;
	return rsvp_input(rn, skb, state);
}

static unsigned int rsvp_hook6(void *rn, struct sk_buff *skb, const struct nf_hook_state *state)
{
	switch (ipv6_hdr(skb)->nexthdr) {
	case IPPROTO_RSVP:
	case NEXTHDR_HOP:
	case NEXTHDR_FRAGMENT:
	case NEXTHDR_DEST:
		return rsvp_input(rn, skb, state);
	default:
		return NF_ACCEPT;
	}
}

/* After every firewall rule, but before connection tracking confirms its entry. */
#define RSVP_PRIORITY	(NF_IP_PRI_CONNTRACK_CONFIRM - 1)

#define RSVP_HOOK(fn, family, where) \
	{ .hook = (fn), .pf = (family), .hooknum = (where), .priority = RSVP_PRIORITY }

static const struct nf_hook_ops rsvp_hooks[RSVP_HOOKS] = {
	RSVP_HOOK(rsvp_hook4, NFPROTO_IPV4, NF_INET_PRE_ROUTING),
	RSVP_HOOK(rsvp_hook4, NFPROTO_IPV4, NF_INET_LOCAL_IN),
	RSVP_HOOK(rsvp_hook4, NFPROTO_IPV4, NF_INET_LOCAL_OUT),
	RSVP_HOOK(rsvp_hook6, NFPROTO_IPV6, NF_INET_PRE_ROUTING),
	RSVP_HOOK(rsvp_hook6, NFPROTO_IPV6, NF_INET_LOCAL_IN),
	RSVP_HOOK(rsvp_hook6, NFPROTO_IPV6, NF_INET_LOCAL_OUT),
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
