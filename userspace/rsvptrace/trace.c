// SPDX-License-Identifier: GPL-2.0
#include "exchange.h"
#include "trace.h"

/* A whole trace may take as long as this many silent hops. */
#define SILENCES_MAX	4
#define CANDIDATES_MAX	(RSVP_ATTEMPTS_MAX / 2)

/**
 * struct tracer - a trace under way
 * @trace: the outcome so far
 * @plan: what was asked
 * @x: the requests in flight
 * @sender: the sender's address
 * @give_up: when the trace ends, finished or not
 * @last_hop: where the present stretch of the path starts
 * @base: how many hops lie before that stretch
 * @fragments: how many DREPs those were made from
 */
struct tracer {
	struct rsvp_trace *trace;
	const struct rsvp_plan *plan;
	struct rsvp_exchange x;
	struct rsvp_addr sender;
	double give_up;
	struct rsvp_addr last_hop;
	unsigned int base;
	unsigned int fragments;
};

static double timer_from(const struct tracer *t, double start)
{
	double end = start + t->plan->timeout_ms;

	return end < t->give_up ? end : t->give_up;
}

static bool out_of_time(struct tracer *t)
{
	if (rsvp_now_ms() >= t->give_up)
		t->trace->expired = true;
	return t->trace->expired;
}

/* How many hops the present stretch may have. */
static unsigned int hops_left(const struct tracer *t)
{
	unsigned int max = t->plan->query.diag.max_hops ?: RSVP_HOPS_MAX;

	return max > t->base ? max - t->base : 0;
}

static const struct rsvp_attempt *complete_from(const struct tracer *t,
						const struct rsvp_addr *last_hop)
{
	const struct rsvp_attempt *best = rsvp_exchange_best(&t->x, last_hop);

	return best && rsvp_reply_complete(&best->reply) ? best : NULL;
}

/* Is there nothing more to wait for from @last_hop? */
static bool settled(const struct tracer *t, const struct rsvp_addr *last_hop)
{
	return complete_from(t, last_hop) || rsvp_exchange_refusal(&t->x, last_hop);
}

/* Earlier attempts go on listening, so a path slower than the timeout still answers. */
static void await(struct tracer *t, const struct rsvp_attempt *latest)
{
	double start = rsvp_now_ms();

	/* Section 6, item 4: the first fragment starts the reassembly timer. */
	while (!settled(t, &t->last_hop))
		if (!rsvp_exchange_receive(&t->x, timer_from(t, latest->first_heard ?: start)))
			break;
}

/* Ask in every form that is allowed, when it is not known which of them works. */
static const struct rsvp_attempt *send_each_form(struct tracer *t, const struct rsvp_addr *last_hop,
						 u8 max_hops)
{
	if (t->plan->mode == RSVP_MODE_AUTO)
		rsvp_exchange_send(&t->x, last_hop, max_hops, false);
	return rsvp_exchange_send(&t->x, last_hop, max_hops, t->plan->mode != RSVP_MODE_DIRECT);
}

/* Make the reply to @a the present stretch. */
static void adopt(struct tracer *t, const struct rsvp_attempt *a)
{
	struct rsvp_trace *trace = t->trace;

	rsvp_path_truncate(&trace->path, t->base);
	rsvp_path_add_reply(&trace->path, &a->reply, &t->last_hop);
	trace->fragments = t->fragments + a->reply.fragments;
	trace->rtt_ms = a->last_heard - a->sent;
	trace->hop_by_hop = a->query.hop_by_hop;
}

/* Ask for the whole stretch. Returns true if its end was heard. */
static bool ask(struct tracer *t)
{
	const struct rsvp_plan *plan = t->plan;
	unsigned int attempts = plan->tries + (plan->mode == RSVP_MODE_AUTO);
	u8 max_hops = plan->query.diag.max_hops ? hops_left(t) : 0;
	const struct rsvp_attempt *best;

	rsvp_exchange_clear(&t->x);
	for (unsigned int i = 0; i < attempts; i++) {
		if (settled(t, &t->last_hop) || out_of_time(t))
			break;
		/* Section 5.1: a firewall may stop direct replies and still pass RSVP. */
		bool hop_by_hop = plan->mode == RSVP_MODE_HOP_BY_HOP || i == plan->tries;

		await(t, rsvp_exchange_send(&t->x, &t->last_hop, max_hops, hop_by_hop));
	}
	best = rsvp_exchange_best(&t->x, &t->last_hop);
	if (!best)
		return false;
	adopt(t, best);
	if (best->query.hop_by_hop && plan->mode == RSVP_MODE_AUTO)
		t->trace->fell_back = true;
	return rsvp_reply_ended(&best->reply);
}

static const struct rsvp_attempt *ask_for_hops(struct tracer *t, u8 hops)
{
	rsvp_exchange_clear(&t->x);
	for (unsigned int i = 0; i < t->plan->tries && !settled(t, &t->last_hop) && !out_of_time(t);
	     i++)
		await(t, send_each_form(t, &t->last_hop, hops));
	return rsvp_exchange_best(&t->x, &t->last_hop);
}

/* Section 5.6: ask for one hop more until no answer comes. Returns true if all answer. */
static bool search(struct tracer *t)
{
	struct rsvp_path *path = &t->trace->path;

	for (unsigned int hops = path->count - t->base + 1; hops <= hops_left(t); hops++) {
		const struct rsvp_attempt *a = ask_for_hops(t, hops);
		const struct rsvp_hop *end;

		if (!a || !rsvp_reply_ended(&a->reply))
			return false;
		adopt(t, a);
		end = &path->hops[path->count - 1];
		if (path->count - t->base < hops || !rsvp_hop_has_path_state(end) ||
		    rsvp_hop_is_sender(end, &t->sender))
			break;
	}
	return true;
}

/* Record the hop after the last one that answered, and return its address. */
static struct rsvp_addr add_unheard(struct tracer *t, enum rsvp_hop_status status)
{
	struct rsvp_path *path = &t->trace->path;
	bool first = path->count == t->base;
	struct rsvp_addr addr = first ? t->last_hop : path->hops[path->count - 1].response.phop;

	rsvp_path_add_missing(path, status, &addr,
			      first ? rsvp_exchange_refusal(&t->x, &t->last_hop) : 0);
	return addr;
}

static unsigned int add_candidate(struct rsvp_addr *list, unsigned int count,
				  const struct rsvp_addr *addr)
{
	/* These come from the network, and we are about to send to them. */
	if (!addr->len || !rsvp_addr_is_remote(addr) || rsvp_addr_is_link_local(addr))
		return count;
	for (unsigned int i = 0; i < count; i++)
		if (rsvp_addr_equal(&list[i], addr))
			return count;
	list[count] = *addr;
	return count + 1;
}

/* Who might carry on after the hop at @silent, nearest first. */
static unsigned int list_candidates(const struct tracer *t, const struct rsvp_addr *silent,
				    struct rsvp_addr list[CANDIDATES_MAX])
{
	const struct rsvp_probes *probes = &t->trace->probes;
	const struct rsvp_path *path = &t->trace->path;
	unsigned int count = 0, i = probes->count;

	/* The fault may lie between it and its neighbour, and not in the hop itself. */
	if (!rsvp_addr_equal(silent, &t->last_hop))
		count = add_candidate(list, count, silent);
	/* Routers before the last one that is on the path so far lie downstream. */
	while (i && !rsvp_path_has(path, &probes->routers[i - 1]))
		i--;
	for (; i < probes->count; i++)
		count = add_candidate(list, count, &probes->routers[i]);
	if (!rsvp_path_has(path, &t->sender))
		count = add_candidate(list, count, &t->sender);
	return count;
}

/* What @candidate said of itself, if it holds Path state. */
static bool on_the_path(const struct tracer *t, const struct rsvp_addr *candidate,
			struct rsvp_response *r)
{
	const struct rsvp_attempt *a = complete_from(t, candidate);

	return a && rsvp_response_read(rsvp_obj_at(a->reply.first->data), r) &&
	       !(r->r_error & RSVP_RERR_NO_PATH);
}

/*
 * The nearest candidate that lies upstream of every hop so far, or -1. With
 * @patient, also -1 while a nearer one may yet answer.
 */
static int choose(const struct tracer *t, const struct rsvp_addr *list, unsigned int count,
		  bool patient)
{
	const struct rsvp_path *path = &t->trace->path;
	struct rsvp_response r;
	int chosen = -1;

	for (int i = count - 1; i >= 0; i--) {
		if (!on_the_path(t, &list[i], &r)) {
			if (patient && !settled(t, &list[i]))
				chosen = -1;
			continue;
		}
		/* A known hop under another address, or one downstream of a known hop. */
		if (rsvp_path_has(path, &r.incoming) || rsvp_path_has(path, &r.phop))
			break;
		chosen = i;
	}
	return chosen;
}

static bool all_settled(const struct tracer *t, const struct rsvp_addr *list, unsigned int count)
{
	for (unsigned int i = 0; i < count; i++)
		if (!settled(t, &list[i]))
			return false;
	return true;
}

/* Section 5.6: find a new LAST-HOP beyond the last hop of the path, which is @silent. */
static bool get_past(struct tracer *t, const struct rsvp_addr *silent)
{
	struct rsvp_addr list[CANDIDATES_MAX];
	struct rsvp_trace *trace = t->trace;
	struct rsvp_response r;
	unsigned int count;
	double deadline;
	int chosen;

	if (!trace->probes.sent)
		rsvp_probe(t->x.net, &t->sender, timer_from(t, rsvp_now_ms()), &trace->probes);
	count = list_candidates(t, silent, list);

	/* Section 5.6 asks these in turn. At once, they share one timeout. */
	rsvp_exchange_clear(&t->x);
	for (unsigned int i = 0; i < count; i++)
		send_each_form(t, &list[i], 1);
	deadline = timer_from(t, rsvp_now_ms());
	while (!all_settled(t, list, count) && choose(t, list, count, true) < 0)
		if (!rsvp_exchange_receive(&t->x, deadline))
			break;
	chosen = choose(t, list, count, false);
	if (chosen < 0 || !on_the_path(t, &list[chosen], &r))
		return false;

	/* If the silent hop itself answers us, its response takes the empty place. */
	t->base = trace->path.count;
	if (rsvp_addr_equal(&list[chosen], silent) || rsvp_addr_equal(&r.outgoing, silent))
		t->base--;
	t->last_hop = list[chosen];
	t->fragments = trace->fragments;
	if (!hops_left(t))
		return false;
	adopt(t, complete_from(t, &t->last_hop));
	return true;
}

static void follow(struct tracer *t)
{
	struct rsvp_addr silent;

	while (!ask(t)) {
		bool refused = rsvp_exchange_refusal(&t->x, &t->last_hop);

		if (!t->plan->search) {
			add_unheard(t, t->trace->path.count ? RSVP_HOP_LOST : RSVP_HOP_SILENT);
			return;
		}
		if (!refused && search(t))
			return;
		/* A hop that was not given its full time cannot be blamed. */
		if (out_of_time(t)) {
			add_unheard(t, RSVP_HOP_LOST);
			return;
		}
		silent = add_unheard(t, RSVP_HOP_SILENT);
		if (t->trace->path.count == RSVP_HOPS_MAX || !get_past(t, &silent))
			return;
	}
}

void rsvp_trace_run(struct rsvp_trace *trace, const struct rsvp_plan *plan,
		    const struct rsvp_net *net)
{
	/* ask() waits tries + 1 times, search() tries times, and get_past() twice. */
	double silence = (2.0 * plan->tries + 3) * plan->timeout_ms;
	struct tracer t = {
		.trace = trace,
		.plan = plan,
		.x = { .net = net, .base = &plan->query },
		.give_up = rsvp_now_ms() + SILENCES_MAX * silence,
		.last_hop = plan->query.diag.last_hop,
	};

	memset(trace, 0, sizeof(*trace));
	trace->plan = plan;
	rsvp_obj_addr(plan->query.diag.sender, &t.sender);
	follow(&t);
	rsvp_exchange_clear(&t.x);
	trace->queries = t.x.queries;
	trace->rejected = t.x.rejected;
}

void rsvp_trace_free(struct rsvp_trace *trace)
{
	rsvp_path_truncate(&trace->path, 0);
}
