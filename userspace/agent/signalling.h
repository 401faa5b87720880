/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How the agent signals LSPs. signalling.c follows the module's events and gives each
 * question to its file: admit.c, reserve.c or failure.c. The ends are in ingress.c and egress.c.
 */
#ifndef _RSVP_AGENT_SIGNALLING_H
#define _RSVP_AGENT_SIGNALLING_H

#include "lsp_report.h"
#include "request.h"

/* signalling.c */

/* Free the record, with its label, route and bandwidth. */
void rsvp_lsp_forget(struct rsvp_lsp_state *lsp);

/* Forget @lsp soon if the module has not reported its Path by then. */
void rsvp_lsp_expect(struct rsvp_lsp_state *lsp);

/* admit.c */

void rsvp_admit_question(const struct rsvp_entry *question);

/* Count and log a refusal, and keep it as the last error of @lsp. */
void rsvp_note_refusal(struct rsvp_lsp_state *lsp, struct rsvp_decision refusal, const char *words);

/* reserve.c */

/* Make the label, route and bandwidth of @lsp agree with its entry; with @decide, answer it. */
void rsvp_reserve_follow(struct rsvp_lsp_state *lsp, const struct rsvp_entry *e, bool decide);

/* failure.c */

void rsvp_repair_question(const struct rsvp_entry *question);
void rsvp_failed_question(const struct rsvp_entry *question);

/* Keep the PathErr or ResvErr of an event as the last error of the LSPs that it names. */
void rsvp_note_error(const struct rsvp_entry *e);

/* End @lsp because of this node, and tell its sender. The record goes when the module says so. */
void rsvp_lsp_fail(struct rsvp_lsp_state *lsp, const struct rsvp_cause *cause);

void rsvp_neighbour_lost(const struct rsvp_event_data *event);

/* egress.c */

/* May the Path of this ADMIT question end here? */
struct rsvp_decision rsvp_egress_admit(const struct rsvp_entry *question);

/* Originate, change or withdraw the Resv for a Path that ends here. */
void rsvp_egress_follow(struct rsvp_lsp_state *lsp, const struct rsvp_entry *e);

/* Take over a Resv that this node originates, after the Paths of its session. */
void rsvp_egress_adopt(const struct rsvp_entry *resv);

bool rsvp_egress_has_receivers(void);

#endif /* _RSVP_AGENT_SIGNALLING_H */
