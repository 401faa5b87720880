/* SPDX-License-Identifier: GPL-2.0 */
/* Reassembly of RSVP alone: nf_defrag would hold up every fragment that the router forwards. */
#ifndef _RSVP_REASM_H
#define _RSVP_REASM_H

#include "compat/compat.h"
#include "ip.h"

/* Take over the fragment in @pkt. Returns true if its skb has become the whole packet. */
bool rsvp_reassemble(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt, const struct rsvp_fragment *frag);

int rsvp_reasm_net_init(struct rsvp_net *rn);
int rsvp_reasm_init(void);
void rsvp_reasm_exit(void);

#endif /* _RSVP_REASM_H */
