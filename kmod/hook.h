/* SPDX-License-Identifier: GPL-2.0 */
/* The netfilter hooks: all that traffic other than RSVP ever meets. */
#ifndef _RSVP_HOOK_H
#define _RSVP_HOOK_H

#define RSVP_HOOKS	6

struct rsvp_net;

int rsvp_hooks_register(struct rsvp_net *rn);
void rsvp_hooks_unregister(struct rsvp_net *rn);

#endif /* _RSVP_HOOK_H */
