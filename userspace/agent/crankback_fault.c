// SPDX-License-Identifier: GPL-2.0
/* Links and neighbours that fail under established LSPs: RFC 4920 7. */
#include "crankback_repair.h"
#include "links.h"
#include "log.h"
#include "signalling.h"
#include "timer.h"

/* As many as the module follows. */
#define LOST_MAX	1024

/**
 * struct faults - what is down
 * @lost: for each neighbour that has stopped answering Hellos, until when to keep off it
 * @review: looks for LSPs on links that have no carrier
 */
static struct faults {
	json_t *lost;
	struct rsvp_watch *review;
} faults;

static const char *neighbour_key(u32 ifindex, const struct rsvp_addr *neighbour)
{
	static char key[sizeof("4294967295 ") + RSVP_ADDR_TEXT];
	char text[RSVP_ADDR_TEXT];

	snprintf(key, sizeof(key), "%u %s", ifindex, rsvp_addr_text(neighbour, text));
	return key;
}

static bool link_is_down(u32 ifindex)
{
	const struct rsvp_link *link = rsvp_link_find(ifindex);

	/* One that is gone has no name either; one that is new may not have been announced yet. */
	return link ? !link->carrier : ifindex && !if_indextoname(ifindex, (char[IF_NAMESIZE]) {});
}

static bool has_passed(const json_t *until_ms)
{
	return (u64)json_integer_value(until_ms) <= rsvp_uptime_ms();
}

bool rsvp_way_is_down(u32 ifindex, const struct rsvp_addr *neighbour)
{
	return link_is_down(ifindex) ||
	       (json_object_size(faults.lost) &&
		!has_passed(json_object_get(faults.lost, neighbour_key(ifindex, neighbour))));
}

void rsvp_faults_event(const struct rsvp_event_data *event)
{
	const char *key;
	json_t *until_ms;
	void *next;

	if (event->type != RSVP_EVENT_NEIGHBOUR_UP && event->type != RSVP_EVENT_NEIGHBOUR_LOST &&
	    event->type != RSVP_EVENT_NEIGHBOUR_RESTARTED && event->type != RSVP_EVENT_FLUSHED)
		return;
	json_object_foreach_safe(faults.lost, next, key, until_ms)
		if (has_passed(until_ms) || event->type == RSVP_EVENT_FLUSHED)
			json_object_del(faults.lost, key);
	key = neighbour_key(event->entry.ifindex, &event->peer);
	if (event->type != RSVP_EVENT_NEIGHBOUR_LOST)
		json_object_del(faults.lost, key);
	else if (json_object_size(faults.lost) < LOST_MAX)
		rsvp_json_set_uint(faults.lost, key, rsvp_uptime_ms() + rsvp_crankback.history_ms +
						     rsvp_crankback.tear_ms);
}

static void tear_orphan(void *history)
{
	struct rsvp_cause cause = { .words = "its previous hop is out of reach" };
	struct rsvp_history *h = history;
	struct rsvp_lsp_name name = rsvp_entry_name(&h->entry);
	struct rsvp_decision error = RSVP_REFUSE(ROUTING, NO_ROUTE);
	struct rsvp_addr phop;

	rsvp_watch_free(&h->orphaned);
	rsvp_obj_addr(rsvp_get(&h->entry.msg, RSVP_SLOT_HOP), &phop);
	if (!rsvp_way_is_down(h->entry.ifindex, &phop))
		return;
	rsvp_log(rsvp_lsp_record("lsp_cut", name, &cause));
	/*
	 * The module tears the LSP down even if the PathErr cannot leave, as is likely. A
	 * Notify would arrive, at an ingress that may long since have repaired this LSP.
	 */
	error.flags = RSVP_ERRF_PATH_STATE_REMOVED;
	rsvp_send_one_error(name, RSVP_MSG_PATH_ERR, error, NULL);
}

/* RFC 4920 7.2: a repair may yet bring the LSP back here, and a tear now could overtake it. */
static void orphan(struct rsvp_history *h)
{
	if (h->orphaned)
		return;
	h->orphaned = rsvp_timer_new(rsvp_crankback.base, tear_orphan, h);
	rsvp_timer_within(h->orphaned, rsvp_crankback.tear_ms);
}

bool rsvp_crankback_orphaned(struct rsvp_lsp_name name)
{
	struct rsvp_history *h = rsvp_history_find(name);

	if (h)
		orphan(h);
	return h;
}

static bool is_cut(const struct rsvp_history *h)
{
	return rsvp_way_is_down(h->entry.out_ifindex, &h->entry.neighbour);
}

static void review_lsp(struct rsvp_node *node, void *arg RSVP_UNUSED)
{
	struct rsvp_cause cause = { .words = "its next hop is out of reach",
				    .code = RSVP_ERR_ROUTING, .value = RSVP_ERRV_NO_ROUTE };
	struct rsvp_history *h = rsvp_history_at(node);
	struct rsvp_lsp_state *lsp = h->live ? rsvp_lsps_find(rsvp_entry_name(&h->entry)) : NULL;

	if (!lsp)
		return;
	if (link_is_down(h->entry.ifindex)) {
		orphan(h);
	} else if (is_cut(h)) {
		rsvp_log(rsvp_lsp_record("lsp_cut", rsvp_lsp_name_of(lsp), &cause));
		rsvp_lsp_fail(lsp, &cause);
	}
}

static void review(void *arg RSVP_UNUSED)
{
	rsvp_hash_walk(&rsvp_histories, review_lsp, NULL);
}

static void review_soon(void)
{
	rsvp_timer_within(faults.review, 0);
}

void rsvp_faults_look_at(const struct rsvp_history *h)
{
	if (link_is_down(h->entry.ifindex) || is_cut(h))
		review_soon();
}

void rsvp_faults_start(void)
{
	faults.lost = rsvp_json_object();
	faults.review = rsvp_timer_new(rsvp_crankback.base, review, NULL);
	rsvp_links_follow(review_soon);
}

void rsvp_faults_stop(void)
{
	json_decref(faults.lost);
	rsvp_watch_free(&faults.review);
}
