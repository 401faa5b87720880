// SPDX-License-Identifier: GPL-2.0
/* The LSPs that ask for crankback, and what has blocked each: RFC 4920 6.4.1. */
#include <stdlib.h>

#include "crankback_repair.h"
#include "lib/alloc.h"
#include "log.h"
#include "timer.h"

/* Histories with a past. Beyond that, the oldest is forgotten early. */
#define PASTS_MAX	16384
/* Attempts, and ways that have failed, in one of them. */
#define WAYS_MAX	128

struct rsvp_hash rsvp_histories;

static const char *const states[] = {
	[RSVP_REPAIR_BLOCKED] = "blocked",
	[RSVP_REPAIR_WAITING] = "waiting",
	[RSVP_REPAIR_TRYING] = "trying",
	[RSVP_REPAIR_REPAIRED] = "repaired",
	[RSVP_REPAIR_NO_WAY] = "no_way",
	[RSVP_REPAIR_LIMIT] = "limit",
};

/**
 * struct pasts - the histories that have one
 * @queue: oldest first
 * @count: how many
 * @timer: forgets them
 */
static struct pasts {
	TAILQ_HEAD(, rsvp_history) queue;
	size_t count;
	struct rsvp_watch *timer;
} pasts = { .queue = TAILQ_HEAD_INITIALIZER(pasts.queue) };

struct rsvp_history *rsvp_history_find(struct rsvp_lsp_name name)
{
	u32 hash = rsvp_histories.count ? rsvp_session_hash(name.session, name.vrf) : 0;

	rsvp_for_each_match(node, &rsvp_histories, hash) {
		struct rsvp_lsp_name other = rsvp_entry_name(&rsvp_history_at(node)->entry);

		if (other.vrf == name.vrf && rsvp_sender_equal(other.sender, name.sender) &&
		    rsvp_session_equal(other.session, name.session))
			return rsvp_history_at(node);
	}
	return NULL;
}

static void erase_past(struct rsvp_history *h)
{
	struct rsvp_past *past = &h->past;

	if (past->state) {
		TAILQ_REMOVE(&pasts.queue, h, aging);
		pasts.count--;
	}
	rsvp_watch_free(&h->pause);
	rsvp_blockages_release(&past->blocked);
	json_decref(past->failed);
	json_decref(past->attempts);
	free(past->error);
	free(past->proposal);
	free(past->signalled);
	*past = (struct rsvp_past) {};
}

static void free_history(struct rsvp_node *node, void *arg RSVP_UNUSED)
{
	struct rsvp_history *h = rsvp_history_at(node);

	erase_past(h);
	rsvp_watch_free(&h->orphaned);
	rsvp_hash_del(&rsvp_histories, node);
	free(h->bytes);
	free(h);
}

static u64 time_left_ms(const struct rsvp_history *h)
{
	u64 age_ms = rsvp_uptime_ms() - h->past.since_ms;

	return age_ms < rsvp_crankback.history_ms ? rsvp_crankback.history_ms - age_ms : 0;
}

static void expire(void *arg RSVP_UNUSED)
{
	struct rsvp_history *h, *next;

	for (h = TAILQ_FIRST(&pasts.queue); h; h = next) {
		next = TAILQ_NEXT(h, aging);
		if (time_left_ms(h) && pasts.count <= PASTS_MAX) {
			rsvp_timer_within(pasts.timer, time_left_ms(h));
			return;
		}
		if (h->past.state == RSVP_REPAIR_WAITING)
			rsvp_timer_within(pasts.timer, rsvp_crankback.stagger_ms);
		else if (h->live)
			erase_past(h);
		else
			free_history(&h->node, NULL);
	}
}

void rsvp_history_enter(struct rsvp_history *h, enum rsvp_repair_state state)
{
	bool had_past = h->past.state;

	h->past.state = state;
	/* Each refresh of a blocked LSP brings its error again, and must not keep it blocked. */
	if (had_past && state != RSVP_REPAIR_TRYING)
		return;
	if (had_past)
		TAILQ_REMOVE(&pasts.queue, h, aging);
	pasts.count += !had_past;
	TAILQ_INSERT_TAIL(&pasts.queue, h, aging);
	h->past.since_ms = rsvp_uptime_ms();
	if (!pasts.timer)
		pasts.timer = rsvp_timer_new(rsvp_crankback.base, expire, NULL);
	rsvp_timer_within(pasts.timer, pasts.count > PASTS_MAX ? 0 : rsvp_crankback.history_ms);
}

static bool class_differs(const struct rsvp_entry *a, const struct rsvp_entry *b, u8 class)
{
	const struct rsvp_obj *x = rsvp_find_class(&a->msg, class);
	const struct rsvp_obj *y = rsvp_find_class(&b->msg, class);

	return x && y ? !rsvp_obj_equal(x, y) : x != y;
}

/* What blocked one request says little of another, which a node upstream has routed anew. */
static bool is_new_request(const struct rsvp_history *h, const struct rsvp_entry *e)
{
	if (!h->live || (h->entry.id && h->entry.id != e->id))
		return true;
	return e->origin != RSVP_ORIGIN_LOCAL &&
	       (class_differs(&h->entry, e, RSVP_CLASS_EXPLICIT_ROUTE) ||
		class_differs(&h->entry, e, RSVP_CLASS_EXCLUDE_ROUTE) ||
		class_differs(&h->entry, e, RSVP_CLASS_SENDER_TSPEC));
}

static void keep_entry(struct rsvp_history *h, const struct rsvp_entry *e)
{
	free(h->bytes);
	h->bytes = rsvp_alloc(e->msg.len + e->route_len);
	h->entry = (struct rsvp_entry) {
		.msg = e->msg, .out_addr = e->out_addr, .id = e->id, .vrf = e->vrf,
		.origin = e->origin, .ifindex = e->ifindex, .out_ifindex = e->out_ifindex,
		.neighbour = e->neighbour, .route_len = e->route_len, .ends_here = e->ends_here,
	};
	h->entry.msg.data = memcpy(h->bytes, e->msg.data, e->msg.len);
	if (e->route_len)
		h->entry.route = memcpy(h->bytes + e->msg.len, e->route, e->route_len);
}

struct rsvp_history *rsvp_history_of(const struct rsvp_entry *e)
{
	struct rsvp_lsp_name name = rsvp_entry_name(e);
	struct rsvp_history *h = rsvp_history_find(name);

	if (!rsvp_reroute_flags(&e->msg)) {
		if (h)
			free_history(&h->node, NULL);
		return NULL;
	}
	if (!h) {
		h = rsvp_alloc(sizeof(*h));
		rsvp_hash_add(&rsvp_histories, &h->node, rsvp_session_hash(name.session, name.vrf));
	} else if (is_new_request(h, e)) {
		erase_past(h);
	}
	h->live = true;
	keep_entry(h, e);
	return h;
}

static json_t *last_attempt(const struct rsvp_history *h)
{
	return json_array_get(h->past.attempts, json_array_size(h->past.attempts) - 1);
}

const json_t *rsvp_history_trying(const struct rsvp_history *h)
{
	if (h->past.state != RSVP_REPAIR_TRYING)
		return NULL;
	return json_object_get(last_attempt(h), "hops");
}

static void log_attempt(const struct rsvp_history *h, const char *event)
{
	json_t *record = rsvp_lsp_record(event, rsvp_entry_name(&h->entry), NULL);

	rsvp_json_set_uint(record, "attempt", h->past.tries);
	json_object_set(record, "source", json_object_get(last_attempt(h), "source"));
	json_object_set(record, "hops", json_object_get(last_attempt(h), "hops"));
	if (h->past.state == RSVP_REPAIR_TRYING)
		rsvp_json_set(record, "blockages", rsvp_blockages_json(&h->past.blocked));
	rsvp_log(record);
}

void rsvp_crankback_follow(const struct rsvp_entry *e)
{
	struct rsvp_history *h = rsvp_history_of(e);
	json_t *hops;

	if (h)
		rsvp_faults_look_at(h);
	if (!h || !e->flowspec || !rsvp_history_trying(h))
		return;
	/* The entry may be older than the attempt. */
	hops = rsvp_entry_hops(e);
	if (json_equal(hops, rsvp_history_trying(h))) {
		rsvp_history_enter(h, RSVP_REPAIR_REPAIRED);
		rsvp_json_set_name(last_attempt(h), "outcome", "up");
		log_attempt(h, "crankback_repaired");
		rsvp_crankback.repaired++;
		h->past.tries = 0;
	}
	json_decref(hops);
}

void rsvp_crankback_forget(struct rsvp_lsp_name name)
{
	struct rsvp_history *h = rsvp_history_find(name);

	if (!h)
		return;
	h->live = false;
	rsvp_watch_free(&h->pause);
	rsvp_watch_free(&h->orphaned);
	if (h->past.state == RSVP_REPAIR_WAITING || h->past.state == RSVP_REPAIR_TRYING)
		rsvp_history_enter(h, RSVP_REPAIR_BLOCKED);
	if (!h->past.state)
		free_history(&h->node, NULL);
}

static json_t *append_way(json_t **list, json_t *hops)
{
	json_t *way = rsvp_json_object();

	*list = *list ?: rsvp_must(json_array());
	if (json_array_size(*list) == WAYS_MAX)
		json_array_remove(*list, 0);
	rsvp_json_set(way, "hops", hops);
	return rsvp_json_append(*list, way);
}

void rsvp_history_fail(struct rsvp_history *h, json_t *hops, const struct rsvp_cause *cause)
{
	json_t *attempt = last_attempt(h), *known = NULL, *way;
	char text[RSVP_ERROR_TEXT];
	size_t i;

	if (!h->past.state)
		rsvp_history_enter(h, RSVP_REPAIR_BLOCKED);
	if (json_equal(hops, json_object_get(attempt, "hops"))) {
		rsvp_json_set_name(attempt, "outcome", "failed");
		rsvp_json_set_name(attempt, "reason",
				   rsvp_error_text(cause->code, cause->value, &cause->node, text));
	}
	json_array_foreach(h->past.failed, i, way)
		if (json_equal(hops, json_object_get(way, "hops")))
			known = way;
	if (known)
		json_decref(hops);
	rsvp_json_set_uint(known ?: append_way(&h->past.failed, hops), "known", h->past.told);
}

void rsvp_history_try(struct rsvp_history *h, const struct rsvp_way_on *way)
{
	json_t *attempt = append_way(&h->past.attempts,
				     rsvp_hops_json(&way->next.neighbour, &way->hops));

	rsvp_json_set_name(attempt, "source", way->source);
	rsvp_json_set_name(attempt, "outcome", "unanswered");
	h->past.tries++;
	h->past.told = h->past.blocked.count;
	h->entry.out_ifindex = way->next.ifindex;
	h->entry.out_addr = way->next.source;
	h->entry.neighbour = way->next.neighbour;
	rsvp_crankback.attempts++;
	rsvp_history_enter(h, RSVP_REPAIR_TRYING);
	log_attempt(h, "crankback_attempt");
}

json_t *rsvp_crankback_json(struct rsvp_node *node)
{
	const struct rsvp_history *h = rsvp_history_at(node);
	u32 flags = rsvp_reroute_flags(&h->entry.msg);
	const struct rsvp_past *past = &h->past;
	json_t *out;

	if (!past->state)
		return NULL;
	out = rsvp_json_object();
	rsvp_name_describe(out, rsvp_entry_name(&h->entry));
	rsvp_json_set_dev(out, "dev", h->entry.ifindex);
	rsvp_json_set_dev(out, "out_dev", h->entry.out_ifindex);
	rsvp_json_set_name(out, "role", rsvp_history_is_ingress(h) ? "ingress" : "transit");
	rsvp_json_set_name(out, "reroute", flags & RSVP_REROUTE_SEGMENT ? "segment" :
					   flags & RSVP_REROUTE_BOUNDARY ? "boundary" :
									   "end-to-end");
	rsvp_json_set_name(out, "state", states[past->state]);
	rsvp_json_set(out, "gone", json_boolean(!h->live));
	rsvp_json_set_uint(out, "expires_ms", time_left_ms(h));
	rsvp_json_set(out, "attempts", past->attempts ? json_incref(past->attempts) : json_array());
	rsvp_json_set(out, "blockages", rsvp_blockages_json(&past->blocked));
	rsvp_json_set(out, "blockages_omitted", json_boolean(past->blocked.omitted));
	return out;
}

void rsvp_histories_stop(void)
{
	rsvp_hash_free(&rsvp_histories, free_history);
	rsvp_watch_free(&pasts.timer);
}
