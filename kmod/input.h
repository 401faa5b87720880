/* SPDX-License-Identifier: GPL-2.0 */
/* From a packet at a hook to a checked message, and on to whoever handles it. */
#ifndef _RSVP_INPUT_H
#define _RSVP_INPUT_H

#include "ctx.h"

/* Returns a netfilter verdict. */
unsigned int rsvp_input(struct rsvp_net *rn, struct sk_buff *skb,
			const struct nf_hook_state *state);

#endif /* _RSVP_INPUT_H */
