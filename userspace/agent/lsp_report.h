/* SPDX-License-Identifier: GPL-2.0 */
/* What the agent says about LSPs: their last errors, log records and counters. */
#ifndef _RSVP_AGENT_LSP_REPORT_H
#define _RSVP_AGENT_LSP_REPORT_H

#include <event2/buffer.h>

#include "lib/json.h"
#include "lsp_table.h"

/* X(symbol, metric, help) */
#define RSVP_LSP_COUNTERS(X) \
	X(ADMITTED, "admitted", "Paths admitted") \
	X(REFUSED, "refused", "Paths and reservations refused") \
	X(PREEMPTED, "preempted", "Reservations taken for one of higher priority") \
	X(SIGNALLED, "signalled", "Attempts to set up an LSP from here") \
	X(FAILED, "failed", "LSPs from here, and attempts at them, that failed") \
	X(ROUTE_FAILURES, "route_failures", "Routes that the kernel did not take") \
	X(STALE_ROUTES, "stale_routes", "Routes of the agent's removed because no LSP had them")

enum rsvp_lsp_counter {
#define X(symbol, metric, help) RSVP_COUNT_##symbol,
	RSVP_LSP_COUNTERS(X)
#undef X
	RSVP_LSP_COUNTS
};

extern u64 rsvp_lsp_counts[RSVP_LSP_COUNTS];

/**
 * struct rsvp_cause - why something failed
 * @words: the agent's own account, or NULL
 * @node: who reported the error; no address if this node found it
 * @value: the error value
 * @code: the error code; 0 if it is no RSVP error
 */
struct rsvp_cause {
	const char *words;
	struct rsvp_addr node;
	u16 value;
	u8 code;
};

struct rsvp_cause rsvp_cause_of(const struct rsvp_obj *error_spec);

/* Put @cause in place of *@last, which free() releases. */
void rsvp_error_keep(struct rsvp_last_error **last, const struct rsvp_cause *cause);

/* Add "last_error" to @out, if there is one. */
void rsvp_error_describe(json_t *out, const struct rsvp_last_error *last);

/* Add "session", "sender" and any "vrf". */
void rsvp_name_describe(json_t *out, struct rsvp_lsp_name name);

/* A record about @name, for rsvp_log(), with a "reason" unless @cause is NULL. */
json_t *rsvp_lsp_record(const char *event, struct rsvp_lsp_name name,
			const struct rsvp_cause *cause);

void rsvp_lsp_metrics(struct evbuffer *out);

#endif /* _RSVP_AGENT_LSP_REPORT_H */
