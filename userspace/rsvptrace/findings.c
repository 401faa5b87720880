// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

#include "lib/alloc.h"
#include "lib/text.h"

#include "findings.h"

#define HOP_TEXT	(RSVP_ADDR_TEXT + 16)

/* These last as long as the enclosing block. */
#define ADDR(a)		rsvp_addr_text(a, (char[RSVP_ADDR_TEXT]) { 0 })
#define RATE(r)		rsvp_rate_text(r, (char[RSVP_RATE_TEXT]) { 0 })
#define HOP(c, n)	hop_text(c, n, (char[HOP_TEXT]) { 0 })

/**
 * struct context - what each rule looks at
 * @out: the findings so far
 * @trace: the trace
 * @count: its number of hops
 * @sender: the sender's address
 * @receiver: the session's destination
 */
struct context {
	struct rsvp_findings *out;
	const struct rsvp_trace *trace;
	unsigned int count;
	struct rsvp_addr sender;
	struct rsvp_addr receiver;
};

/* Hops are numbered from 1. */
static const struct rsvp_hop *hop_at(const struct context *c, unsigned int n)
{
	return &c->trace->path.hops[n - 1];
}

static const char *hop_text(const struct context *c, unsigned int n, char buf[HOP_TEXT])
{
	const struct rsvp_addr *addr = rsvp_hop_addr(hop_at(c, n));

	if (rsvp_addr_is_zero(addr))
		snprintf(buf, HOP_TEXT, "hop %u", n);
	else
		snprintf(buf, HOP_TEXT, "hop %u (%s)", n, ADDR(addr));
	return buf;
}

static const char *plural(unsigned int count)
{
	return count == 1 ? "" : "s";
}

static __attribute__((format(printf, 5, 6)))
void note(const struct context *c, const char *kind, unsigned int n, enum rsvp_result result,
	  const char *format, ...)
{
	va_list args;
	json_t *text;

	va_start(args, format);
	text = json_vsprintf(format, args);
	va_end(args);
	json_array_append_new(c->out->list,
			      rsvp_must(json_pack("{ss so sb so}", "kind", kind,
						  "hop", n ? json_integer(n) : json_null(),
						  "fault", result != RSVP_RESULT_OK,
						  "text", text)));
	if (result > c->out->result)
		c->out->result = result;
}

static void find_lost(const struct context *c, unsigned int n)
{
	unsigned int last = n;

	if (n > 1 && hop_at(c, n - 1)->status == RSVP_HOP_LOST)
		return;
	while (last < c->count && hop_at(c, last + 1)->status == RSVP_HOP_LOST)
		last++;
	if (last == c->count)
		note(c, "unfinished", n, RSVP_RESULT_PARTIAL,
		     "The result is partial: %s from %s on.",
		     c->trace->expired ? "time ran out, and nothing is known" :
					 "no reply fragment came", HOP(c, n));
	else if (last == n)
		note(c, "fragment-lost", n, RSVP_RESULT_PARTIAL,
		     "The result is partial: the reply fragment with %s was lost.", HOP(c, n));
	else
		note(c, "fragment-lost", n, RSVP_RESULT_PARTIAL,
		     "The result is partial: the part of the reply with hops %u to %u was lost.",
		     n, last);
}

static void find_probed(const struct context *c)
{
	const struct rsvp_probes *probes = &c->trace->probes;

	if (!probes->sent)
		return;
	if (!probes->count)
		note(c, "probes", 0, RSVP_RESULT_OK,
		     "No router answers IP probes towards the sender.");
	else if (rsvp_addr_equal(&probes->routers[probes->count - 1], &c->sender))
		note(c, "probes", 0, RSVP_RESULT_OK,
		     "IP probes reach the sender, but no router further on reports Path state.");
	else
		note(c, "probes", 0, RSVP_RESULT_OK,
		     "IP probes towards the sender get no further than %s.",
		     ADDR(&probes->routers[probes->count - 1]));
}

static void find_silent(const struct context *c, unsigned int n)
{
	int refusal = hop_at(c, n)->refusal;

	if (refusal == ENOPROTOOPT)
		note(c, "refused", n, RSVP_RESULT_PARTIAL,
		     "RSVP is not running at %s. If that is not an RSVP node, name one with --last-hop.",
		     HOP(c, n));
	else if (refusal)
		note(c, "refused", n, RSVP_RESULT_PARTIAL, "The query cannot reach %s: %s.",
		     HOP(c, n), strerror(refusal));
	else if (n > 1)
		note(c, "silent", n, RSVP_RESULT_PARTIAL,
		     "The path goes dark after %s: %s does not answer queries.",
		     HOP(c, n - 1), HOP(c, n));
	else if (c->trace->plan->search)
		note(c, "silent", n, RSVP_RESULT_PARTIAL,
		     "The path is dark from the start: the LAST-HOP, %s, does not answer queries.",
		     ADDR(rsvp_hop_addr(hop_at(c, n))));
	else
		note(c, "silent", n, RSVP_RESULT_PARTIAL,
		     "No reply came to the query sent to %s. Without --no-search, the silent hop is looked for.",
		     ADDR(rsvp_hop_addr(hop_at(c, n))));
	if (n == c->count)
		find_probed(c);
}

static void find_resumed(const struct context *c, unsigned int n)
{
	if (n == 1 || !hop_at(c, n)->asked.len)
		return;
	if (hop_at(c, n - 1)->status == RSVP_HOP_SILENT)
		note(c, "resumed", n, RSVP_RESULT_OK,
		     "The trace resumes at %s, the nearest router beyond it that reports Path state. The gap may hide more hops.",
		     HOP(c, n));
	else
		note(c, "asked-directly", n, RSVP_RESULT_OK,
		     "Queries do not get from %s to %s, which answered when asked directly.",
		     HOP(c, n - 1), HOP(c, n));
}

/* R-error 2 is not here: it only says that the reply came in fragments. */
static void find_in_response(const struct context *c, unsigned int n)
{
	const struct rsvp_hop *hop = hop_at(c, n);
	unsigned int routers = rsvp_hop_non_rsvp(hop);

	if (routers && n > 1)
		note(c, "non-rsvp", n, RSVP_RESULT_OK,
		     "%u non-RSVP router%s between %s and %s: nothing is reserved there.",
		     routers, routers == 1 ? " lies" : "s lie", HOP(c, n - 1), HOP(c, n));
	if (hop->response.r_error & RSVP_RERR_ROUTE_TOO_BIG)
		note(c, "route-emptied", n, RSVP_RESULT_OK,
		     "The ROUTE outgrew the MTU at %s: later replies did not come hop by hop all the way.",
		     HOP(c, n));
	if (hop->damaged)
		note(c, "damaged-objects", n, RSVP_RESULT_PARTIAL,
		     "The result is partial: the response of %s ends in bytes that are not objects.",
		     HOP(c, n));
}

/* Does a missing reservation at hop @n mean anything? */
static bool should_reserve(const struct context *c, unsigned int n)
{
	const struct rsvp_selection *selection = c->trace->plan->query.selection;
	const struct rsvp_hop *hop = hop_at(c, n);

	if (!rsvp_selection_covers(selection, RSVP_CLASS_FLOWSPEC) &&
	    !rsvp_selection_covers(selection, RSVP_CLASS_STYLE))
		return false;
	/* The receiver asks for a reservation, and need not hold one. */
	return rsvp_hop_has_path_state(hop) && !hop->damaged && !rsvp_hop_has(hop, &c->receiver);
}

static bool lacks_reservation(const struct context *c, unsigned int n)
{
	return should_reserve(c, n) && !rsvp_hop_is_reserved(hop_at(c, n));
}

/* Speak once for each run of hops without a reservation, at its first hop. */
static void find_unreserved(const struct context *c, unsigned int n)
{
	unsigned int next = n + 1;

	if (!lacks_reservation(c, n) || (n > 1 && lacks_reservation(c, n - 1)))
		return;
	while (next <= c->count && lacks_reservation(c, next))
		next++;
	if (n > 1 && rsvp_hop_is_reserved(hop_at(c, n - 1)))
		note(c, "reservation-ends", n, RSVP_RESULT_NO_RESERVATION,
		     "The reservation ends at %s: %s has Path state but no reservation.",
		     HOP(c, n - 1), HOP(c, n));
	else if (next <= c->count && rsvp_hop_is_reserved(hop_at(c, next)))
		note(c, "reservation-starts", n, RSVP_RESULT_NO_RESERVATION,
		     "There is no reservation from %s until %s, which holds one for another branch or has yet to time it out.",
		     HOP(c, n), HOP(c, next));
	else
		note(c, "no-reservation", n, RSVP_RESULT_NO_RESERVATION,
		     "There is Path state but no reservation from %s on.", HOP(c, n));
}

/* Section 5.4 */
static void find_merge(const struct context *c, unsigned int n)
{
	const struct rsvp_hop *hop = hop_at(c, n);
	double here, before;

	if (n > 1 && rsvp_hop_rate(hop, RSVP_CLASS_FLOWSPEC, &here) &&
	    rsvp_hop_rate(hop_at(c, n - 1), RSVP_CLASS_FLOWSPEC, &before)) {
		/* A node reports either what it merged or what it was asked for. */
		if (here > before && !hop->response.merged && !hop_at(c, n - 1)->response.merged)
			note(c, "merge", n, RSVP_RESULT_OK,
			     "The reservation grows from %s to %s at %s: it has merged with a larger one.",
			     RATE(before), RATE(here), HOP(c, n));
		else if (here < before)
			note(c, "rate-falls", n, RSVP_RESULT_OK,
			     "The reservation falls from %s to %s at %s.",
			     RATE(before), RATE(here), HOP(c, n));
	}
	if (hop->response.merged)
		note(c, "merge", n, RSVP_RESULT_OK,
		     "Reservations from several next hops merge at %s.", HOP(c, n));
}

static bool reserved_throughout(const struct context *c)
{
	return c->out->result == RSVP_RESULT_OK && should_reserve(c, c->count);
}

/* Why the query went no further than the last hop, which answered. */
static void find_end(const struct context *c)
{
	unsigned int n = c->count, max = c->trace->plan->query.diag.max_hops ?: RSVP_HOPS_MAX;
	const struct rsvp_hop *hop = hop_at(c, n);

	if (rsvp_hop_is_sender(hop, &c->sender))
		note(c, "sender", n, RSVP_RESULT_OK, "Reached the sender in %u hop%s%s.",
		     n, plural(n), reserved_throughout(c) ? ", with a reservation at each" : "");
	else if (!rsvp_hop_has_path_state(hop) && n > 1 && rsvp_hop_has_path_state(hop - 1))
		note(c, "no-path-state", n, RSVP_RESULT_NO_PATH_STATE,
		     "Path state ends at %s: its previous hop, %s, has none for this sender.",
		     HOP(c, n - 1), HOP(c, n));
	else if (!rsvp_hop_has_path_state(hop))
		note(c, "no-path-state", n, RSVP_RESULT_NO_PATH_STATE,
		     "There is no Path state for this session and sender at %s.", HOP(c, n));
	else if (n >= max)
		note(c, "hop-limit", n, RSVP_RESULT_OK,
		     "Stopped at the limit of %u hop%s; the next is %s.", n, plural(n),
		     ADDR(&hop->response.phop));
	else
		note(c, "cut-short", n, RSVP_RESULT_PARTIAL,
		     "The result is partial: %s ended the query, though it names %s as its previous hop.",
		     HOP(c, n), ADDR(&hop->response.phop));
}

void rsvp_findings_draw(struct rsvp_findings *findings, const struct rsvp_trace *trace)
{
	struct context c = { .out = findings, .trace = trace, .count = trace->path.count };
	bool answered = false;

	*findings = (struct rsvp_findings){ .list = rsvp_must(json_array()) };
	rsvp_obj_addr(trace->plan->query.diag.sender, &c.sender);
	rsvp_obj_addr(trace->plan->query.session, &c.receiver);

	if (trace->fell_back)
		note(&c, "fallback", 0, RSVP_RESULT_OK,
		     "Direct replies did not arrive, but one sent hop by hop did. A firewall may be dropping UDP from port %u.",
		     RSVP_UDP_PORT);
	if (trace->rejected)
		note(&c, "rejected", 0, RSVP_RESULT_OK,
		     "Ignored %u damaged or contradictory datagram%s.", trace->rejected,
		     plural(trace->rejected));
	for (unsigned int n = 1; n <= c.count; n++) {
		switch (hop_at(&c, n)->status) {
		case RSVP_HOP_LOST:
			find_lost(&c, n);
			break;
		case RSVP_HOP_SILENT:
			find_silent(&c, n);
			break;
		case RSVP_HOP_ANSWERED:
			answered = true;
			find_resumed(&c, n);
			find_in_response(&c, n);
			find_unreserved(&c, n);
			find_merge(&c, n);
			if (n == c.count)
				find_end(&c);
			break;
		}
	}
	if (!answered)
		findings->result = RSVP_RESULT_NO_ANSWER;
}

const char *rsvp_result_name(enum rsvp_result result)
{
	static const char * const names[] = {
		[RSVP_RESULT_OK] = "ok",
		[RSVP_RESULT_USAGE] = "usage",
		[RSVP_RESULT_LOCAL_FAILURE] = "local-failure",
		[RSVP_RESULT_NO_RESERVATION] = "no-reservation",
		[RSVP_RESULT_NO_PATH_STATE] = "no-path-state",
		[RSVP_RESULT_PARTIAL] = "partial",
		[RSVP_RESULT_NO_ANSWER] = "no-answer",
	};

	return names[result];
}
