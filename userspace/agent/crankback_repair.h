/* SPDX-License-Identifier: GPL-2.0 */
/* What the crankback files share: the configuration, each LSP's history, and a repair in hand. */
#ifndef _RSVP_AGENT_CRANKBACK_REPAIR_H
#define _RSVP_AGENT_CRANKBACK_REPAIR_H

#include "crankback.h"
#include "crankback_report.h"

/* For an EXPLICIT_ROUTE and an EXCLUDE_ROUTE. */
#define RSVP_ROUTE_MAX	4096

enum { RSVP_TRUST_NONE, RSVP_TRUST_ALL };

/**
 * struct rsvp_crankback - the configuration in force, and the totals
 * @base: the event loop
 * @identity: of this node
 * @trusted: whose PROPOSED_ERO is used: prefixes, or RSVP_TRUST_*
 * @detours: each path of each [detour NAME] to each of its prefixes, in the order of the file
 * @detour_count: how many
 * @attempts: re-routing attempts since the agent started
 * @repaired: LSPs that came up after one
 * @given_up: LSPs for which this node ran out of ways or attempts
 * @retry_limit: attempts for one LSP between its reservations
 * @history_ms: how long a history outlives its last attempt
 * @stagger_ms: the longest pause before an attempt
 * @tear_ms: how long an LSP outlives the loss of its previous hop
 * @border: this node repairs under boundary re-routing
 */
extern struct rsvp_crankback {
	struct event_base *base;
	struct rsvp_identity identity;
	const struct rsvp_value *trusted;
	struct rsvp_detour *detours;
	size_t detour_count;
	u64 attempts;
	u64 repaired;
	u64 given_up;
	u32 retry_limit;
	u32 history_ms;
	u32 stagger_ms;
	u32 tear_ms;
	bool border;
} rsvp_crankback;

enum rsvp_repair_state {
	RSVP_REPAIR_NONE,
	RSVP_REPAIR_BLOCKED,
	RSVP_REPAIR_WAITING,
	RSVP_REPAIR_TRYING,
	RSVP_REPAIR_REPAIRED,
	RSVP_REPAIR_NO_WAY,
	RSVP_REPAIR_LIMIT,
};

/**
 * struct rsvp_past - what has happened to an LSP here; all zero if nothing has
 * @blocked: every blockage that has been reported or found
 * @failed: see struct rsvp_search
 * @attempts: the latest, each as {"source", "hops", "outcome"}
 * @error: the last ERROR_SPEC, while @state is WAITING
 * @proposal: the last PROPOSED_ERO that was trusted, as an EXPLICIT_ROUTE; or NULL
 * @signalled: at the ingress, the last Path sent; or NULL
 * @since_ms: the time of the last attempt, or else of the first blockage
 * @state: enum rsvp_repair_state
 * @token: of the REPAIR question, while @state is WAITING
 * @tries: attempts since the LSP was last up
 * @told: the size of @blocked at the last attempt
 * @echoes: Notify messages that were acted on, and whose PathErr may yet come
 */
struct rsvp_past {
	struct rsvp_blockages blocked;
	json_t *failed;
	json_t *attempts;
	struct rsvp_obj *error;
	struct rsvp_obj *proposal;
	u8 *signalled;
	u64 since_ms;
	u32 state;
	u32 token;
	u32 tries;
	u32 told;
	u32 echoes;
};

/**
 * struct rsvp_history - an LSP with a re-routing flag; it lasts while it has a Path or a past
 * @aging: among those with a past, oldest first
 * @node: in rsvp_histories
 * @entry: its Path as last reported or re-routed, with no question
 * @bytes: what @entry points to
 * @past: its troubles
 * @pause: ends the wait before an attempt, or NULL
 * @orphaned: ends the wait for another previous hop, or NULL
 * @live: the module has its Path
 */
struct rsvp_history {
	TAILQ_ENTRY(rsvp_history) aging;
	struct rsvp_node node;
	struct rsvp_entry entry;
	u8 *bytes;
	struct rsvp_past past;
	struct rsvp_watch *pause;
	struct rsvp_watch *orphaned;
	bool live;
};

#define rsvp_history_at(n) rsvp_container_of(n, struct rsvp_history, node)

/* crankback_history.c */

struct rsvp_history *rsvp_history_find(struct rsvp_lsp_name name);

/* The history of @e, brought up to date. NULL if its Path has no re-routing flag. */
struct rsvp_history *rsvp_history_of(const struct rsvp_entry *e);

/* Enter @state. The first, and each attempt, start the history's time afresh. */
void rsvp_history_enter(struct rsvp_history *h, enum rsvp_repair_state state);

/* Note that the way @hops, which is taken over, has failed. */
void rsvp_history_fail(struct rsvp_history *h, json_t *hops, const struct rsvp_cause *cause);

/* Note an attempt by @way, and log it. */
void rsvp_history_try(struct rsvp_history *h, const struct rsvp_way_on *way);

/* The hops of the attempt that is in progress, or NULL. */
const json_t *rsvp_history_trying(const struct rsvp_history *h);

void rsvp_histories_stop(void);

static inline bool rsvp_history_is_ingress(const struct rsvp_history *h)
{
	return h->entry.origin == RSVP_ORIGIN_LOCAL;
}

/* crankback_repair.c */

/**
 * struct rsvp_repair - one search for a way, with all that it needs
 * @history: of the LSP
 * @site: its Path
 * @search: the search
 * @paths: at the ingress, the EXPLICIT_ROUTEs of the tunnel, which @search points into
 * @path: and the number of the one that the best way keeps to
 * @found_blocked: the search has found more links of this node's to be blocked
 */
struct rsvp_repair {
	struct rsvp_history *history;
	struct rsvp_site site;
	struct rsvp_search search;
	u8 *paths;
	u16 path;
	bool found_blocked;
};

/* RFC 4920 5.4: do the flags and the configuration let this node re-route @e? */
bool rsvp_repair_is_allowed(const struct rsvp_entry *e);

void rsvp_repair_begin(struct rsvp_repair *r, struct rsvp_history *h);
void rsvp_repair_end(struct rsvp_repair *r);

/* The way that @e goes, as rsvp_hops_json() has it. */
json_t *rsvp_entry_hops(const struct rsvp_entry *e);

/* Add both ends of a link of this node's. */
void rsvp_block_link(struct rsvp_blockages *set, const struct rsvp_addr *source,
		     const struct rsvp_addr *neighbour, const struct rsvp_cause *cause);

/* Look for a way. Returns TRYING if there is one to try now, or else NO_WAY or LIMIT. */
enum rsvp_repair_state rsvp_repair_search(struct rsvp_repair *r);

/*
 * End the attempts, in the @state that the search gave. Returns @report, with the
 * history added, as the ERROR_SPEC for upstream. It lasts until the next call.
 */
const struct rsvp_obj *rsvp_repair_give_up(struct rsvp_repair *r, enum rsvp_repair_state state,
					   struct rsvp_report report);

/* The ROUTE for the way that @search found; it lasts until the next call. NULL if too long. */
const struct rsvp_writer *rsvp_route_for(const struct rsvp_search *search);

/* crankback_ingress.c */

/* Search along each path of the LSP's tunnel. */
void rsvp_ingress_search(struct rsvp_repair *r);

/* Signal the same LSP by @route. Returns whether the module took it. */
bool rsvp_ingress_reroute(struct rsvp_repair *r, const struct rsvp_writer *route);

/* Send the last attempt's Path again. */
void rsvp_ingress_resend(const struct rsvp_history *h);

/* End the LSP, and the tunnel's round of paths. */
void rsvp_ingress_give_up(const struct rsvp_history *h, const struct rsvp_cause *cause);

/* crankback_error.c */

void rsvp_crankback_notified(const struct rsvp_entry *event);

/* crankback_fault.c */

/* Has the link no carrier, or has @neighbour on it stopped answering Hellos? */
bool rsvp_way_is_down(u32 ifindex, const struct rsvp_addr *neighbour);

/* Fail the LSP soon if it has taken a way that was down already. */
void rsvp_faults_look_at(const struct rsvp_history *h);

void rsvp_faults_start(void);
void rsvp_faults_event(const struct rsvp_event_data *event);
void rsvp_faults_stop(void);

#endif /* _RSVP_AGENT_CRANKBACK_REPAIR_H */
