/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's MPLS table, and its sysctls. */
#ifndef _RSVP_AGENT_MPLS_H
#define _RSVP_AGENT_MPLS_H

#include "lsp_table.h"

/* These two return 0, or a negative errno and set *@reason. */

/* Make room in the table for @label, and let labelled packets in by @ifindex. */
int rsvp_mpls_prepare(u32 label, u32 ifindex, const char **reason);

/* Send what has @label along @way. Without @replace, an existing route is -EEXIST. */
int rsvp_mpls_set(u32 label, const struct rsvp_way *way, bool replace, const char **reason);

void rsvp_mpls_del(u32 label);

/* Give @fn the label of each route. Returns false, having logged why, if it could not. */
bool rsvp_mpls_read(void (*fn)(u32 label, bool ours));

void rsvp_mpls_stop(void);

#endif /* _RSVP_AGENT_MPLS_H */
