/* SPDX-License-Identifier: GPL-2.0 */
/* [labels]: the labels that this node gives upstream, and their MPLS routes. */
#ifndef _RSVP_AGENT_LABELS_H
#define _RSVP_AGENT_LABELS_H

#include "lsp_table.h"

/* Is there a label for one more LSP? */
bool rsvp_label_available(void);

/*
 * Give @lsp a label if it has none, and route that along @way. A route that it
 * has is replaced in one step. Returns NULL, or what went wrong.
 */
const char *rsvp_label_bind(struct rsvp_lsp_state *lsp, const struct rsvp_way *way);

/* The first removes its route, and the second frees its label too. */
void rsvp_label_unroute(struct rsvp_lsp_state *lsp);
void rsvp_label_release(struct rsvp_lsp_state *lsp);

/* The module says that upstream has @label for @lsp. Returns false if another LSP has it. */
bool rsvp_label_adopt(struct rsvp_lsp_state *lsp, u32 label);

/*
 * Read the MPLS table, then adopt every LSP's label, then sweep: that removes the agent's
 * routes which none has adopted, and returns their number.
 */
void rsvp_labels_read(void);
size_t rsvp_labels_sweep(void);

#endif /* _RSVP_AGENT_LABELS_H */
