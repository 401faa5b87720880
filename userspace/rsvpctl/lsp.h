/* SPDX-License-Identifier: GPL-2.0 */
/* The one LSP, or plain flow, that a command acts on. */
#ifndef _RSVPCTL_LSP_H
#define _RSVPCTL_LSP_H

#include "filter.h"
#include "rsvpctl.h"

/**
 * struct rsvp_lsp - an LSP of the state table
 * @session: a copy of its SESSION
 * @sender: a copy of its SENDER_TEMPLATE
 * @vrf: an ifindex; 0 in the default VRF
 */
struct rsvp_lsp {
	struct rsvp_obj *session;
	struct rsvp_obj *sender;
	u32 vrf;
};

#define RSVP_LSP_HELP \
	"LSP is filters that match one sender of one session, such as 'tunnel 10 lsp-id 3' or\n" \
	"'session 192.0.2.9/udp/5004'; 'rsvpctl state help' lists them."

/* Returns 0, and the caller releases @lsp; or prints an error and returns the exit status. */
int rsvp_lsp_find(struct rsvp_ctl *ctl, struct rsvp_filter *filter, struct rsvp_lsp *lsp);
void rsvp_lsp_release(struct rsvp_lsp *lsp);

#endif /* _RSVPCTL_LSP_H */
