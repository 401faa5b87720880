/* SPDX-License-Identifier: GPL-2.0 */
/* What to ask next until the path is known: RFC 2745 5.1, 5.6 and 6. */
#ifndef RSVPTRACE_TRACE_H
#define RSVPTRACE_TRACE_H

#include "path.h"
#include "probe.h"

#define RSVP_TRIES_MAX		10

enum rsvp_reply_mode {
	RSVP_MODE_AUTO,		/* directly, or failing that hop by hop */
	RSVP_MODE_DIRECT,
	RSVP_MODE_HOP_BY_HOP,
};

/**
 * struct rsvp_plan - what the user wants traced
 * @query: the first query, less what only the sockets know
 * @mode: how replies are to return
 * @timeout_ms: how long each attempt waits
 * @tries: how often a request is sent before its silence counts
 * @search: look for the cause of silence
 */
struct rsvp_plan {
	struct rsvp_query query;
	enum rsvp_reply_mode mode;
	unsigned int timeout_ms;
	unsigned int tries;
	bool search;
};

/**
 * struct rsvp_trace - the outcome
 * @plan: what was asked
 * @path: the hops
 * @probes: the IP route to the sender, if a hop was silent
 * @rtt_ms: the round trip of the last reply used
 * @queries: DREQs sent
 * @fragments: DREPs that @path was made from
 * @rejected: datagrams thrown away as damaged or contradictory
 * @hop_by_hop: a reply that was used came hop by hop
 * @fell_back: it was asked for because direct ones had failed
 * @expired: the trace was cut short by its time limit
 */
struct rsvp_trace {
	const struct rsvp_plan *plan;
	struct rsvp_path path;
	struct rsvp_probes probes;
	double rtt_ms;
	unsigned int queries;
	unsigned int fragments;
	unsigned int rejected;
	bool hop_by_hop;
	bool fell_back;
	bool expired;
};

/* Fill @trace, which the caller frees. */
void rsvp_trace_run(struct rsvp_trace *trace, const struct rsvp_plan *plan,
		    const struct rsvp_net *net);
void rsvp_trace_free(struct rsvp_trace *trace);

#endif /* RSVPTRACE_TRACE_H */
