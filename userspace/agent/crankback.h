/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Crankback (RFC 4920) and route exclusion (RFC 4874), as the rest of the agent sees them.
 * None of this touches an LSP that has neither a re-routing flag nor an EXCLUDE_ROUTE.
 * A function that returns true has dealt with the matter, and leaves its caller nothing to do.
 */
#ifndef _RSVP_AGENT_CRANKBACK_H
#define _RSVP_AGENT_CRANKBACK_H

#include "bandwidth.h"
#include "lsp_report.h"
#include "request.h"

/* crankback_config.c */

bool rsvp_crankback_is_border(void);

/* crankback_history.c */

extern struct rsvp_hash rsvp_histories;

/* Follow a Path that this node relays or originates, and its end. */
void rsvp_crankback_follow(const struct rsvp_entry *e);
void rsvp_crankback_forget(struct rsvp_lsp_name name);

/* A node of rsvp_histories, or NULL if nothing has blocked that LSP. */
json_t *rsvp_crankback_json(struct rsvp_node *node);

/* crankback_admit.c */

/* Amend the answer to an ADMIT question, and the interface of @demand. It lasts until the next. */
void rsvp_crankback_admit(const struct rsvp_entry *question, struct rsvp_demand *demand,
			  struct rsvp_decision *decision);

/* crankback_error.c */

/* A REPAIR or FAILED question. */
bool rsvp_crankback_question(const struct rsvp_entry *question);

/* This node can no longer send the LSP the way that it goes. */
bool rsvp_crankback_blocked(struct rsvp_lsp_name name, const struct rsvp_cause *cause);

/* crankback_fault.c */

/* The LSP's previous hop is out of reach. */
bool rsvp_crankback_orphaned(struct rsvp_lsp_name name);

#endif /* _RSVP_AGENT_CRANKBACK_H */
