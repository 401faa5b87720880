/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Input routes for RSVP that is addressed to this host. As with early
 * demultiplexing, the stack skips its lookup for a packet that has a route;
 * the input firewall still sees it. An entry stands for the stack's own answer,
 * source validation included, to exactly the same question.
 */
#ifndef _RSVP_HINT_H
#define _RSVP_HINT_H

#include <linux/netfilter.h>
#include <linux/skbuff.h>

struct rsvp_net;

/* At PRE_ROUTING: give @skb its route and accept it, or else leave it to rsvp_input(). */
unsigned int rsvp_hint_or_input4(struct rsvp_net *rn, struct sk_buff *skb,
				 const struct nf_hook_state *state);
unsigned int rsvp_hint_or_input6(struct rsvp_net *rn, struct sk_buff *skb,
				 const struct nf_hook_state *state);

/* Route @skb, which is for this host, as the stack is about to, and remember the answer. */
void rsvp_hint_learn(struct rsvp_net *rn, struct sk_buff *skb);

#endif /* _RSVP_HINT_H */
