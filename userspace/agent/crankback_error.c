// SPDX-License-Identifier: GPL-2.0
/* Acting on a PathErr, a ResvErr, a Notify, or a failure of this node's: RFC 4920 6.4 to 7.1. */
#include <stdlib.h>

#include "crankback_repair.h"
#include "lib/alloc.h"
#include "timer.h"

/* Could another way cure it? */
static bool is_blockage(const struct rsvp_obj *error)
{
	if (!rsvp_obj_addr_len(error))
		return false;
	switch (rsvp_error_code(error)) {
	case RSVP_ERR_ADMISSION:
	case RSVP_ERR_POLICY:
	case RSVP_ERR_PREEMPTED:
	case RSVP_ERR_TRAFFIC_CONTROL:
	case RSVP_ERR_TRAFFIC_SYSTEM:
	case RSVP_ERR_SYSTEM:
	case RSVP_ERR_ROUTING:
		return true;
	default:
		return false;
	}
}

/* An error that the egress has turned round passes the nodes after its cause first. */
static bool is_from_upstream(const struct rsvp_entry *e, const struct rsvp_obj *error)
{
	struct rsvp_site site = { .path = &e->msg };
	struct rsvp_cause cause = rsvp_cause_of(error);

	/* The node that finds a loop is downstream as well. */
	if (cause.code == RSVP_ERR_ROUTING && cause.value == RSVP_ERRV_LOOP)
		return false;
	rsvp_obj_addr(rsvp_get(&e->msg, RSVP_SLOT_HOP), &site.phop);
	return e->origin != RSVP_ORIGIN_LOCAL && rsvp_site_is_upstream(&site, &cause.node);
}

/* No way from here avoids this node, or the egress. */
static bool is_unavoidable(const struct rsvp_site *site, const struct rsvp_obj *error)
{
	struct rsvp_blockages blamed = {};
	bool unavoidable = false;

	rsvp_blockages_learn(&blamed, error);
	rsvp_for_each_blockage(b, &blamed)
		if (rsvp_blockage_is_node(b) && !b->avoid)
			unavoidable |= rsvp_addr_equal(&b->addr, &site->destination) ||
				       rsvp_fib_is_local(site->vrf, &b->addr, b->bits);
	rsvp_blockages_release(&blamed);
	return unavoidable;
}

static bool is_trusted(const struct rsvp_obj *error)
{
	const struct rsvp_value *trusted = rsvp_crankback.trusted;
	struct rsvp_addr reporter;

	rsvp_obj_addr(error, &reporter);
	for (size_t i = 0; i < trusted->count; i++)
		if (rsvp_addr_in_prefix(&reporter, &trusted->items[i].addr,
					trusted->items[i].number))
			return true;
	return !trusted->count && trusted->number == RSVP_TRUST_ALL;
}

/* Returns whether @error names a blockage that was not known. */
static bool learn(struct rsvp_history *h, const struct rsvp_obj *error)
{
	const u8 *tlv = rsvp_error_tlv(error, RSVP_IF_ID_PROPOSED_ERO);
	unsigned int len = tlv ? rsvp_get16(tlv + 2) : 0, before = h->past.blocked.count;
	struct rsvp_obj *ero;

	if (!h->past.state)
		rsvp_history_enter(h, RSVP_REPAIR_BLOCKED);
	rsvp_blockages_learn(&h->past.blocked, error);
	if (tlv && !(len % 4) && len <= RSVP_ROUTE_MAX && is_trusted(error)) {
		/* The TLV's header is as long as an object's. */
		ero = memcpy(rsvp_alloc(len), tlv, len);
		rsvp_set16(ero->length, len);
		ero->class = RSVP_CLASS_EXPLICIT_ROUTE;
		ero->ctype = 1;
		free(h->past.proposal);
		h->past.proposal = ero;
	}
	return h->past.blocked.count > before;
}

static int answer(const struct rsvp_history *h, struct rsvp_decision decision)
{
	struct rsvp_entry question = h->entry;

	question.question = RSVP_QUESTION_REPAIR;
	question.token = h->past.token;
	return rsvp_answer(&question, decision);
}

/* Signal the way that was found: in answer to the error that is @held, or unasked. */
static bool reroute(struct rsvp_repair *r, bool held)
{
	const struct rsvp_writer *route = rsvp_route_for(&r->search);
	struct rsvp_history *h = r->history;
	struct rsvp_lsp_state *lsp = rsvp_lsps_find(rsvp_entry_name(&h->entry));
	struct rsvp_decision decision = { .route = route->data, .route_len = route->len };
	struct rsvp_demand demand;

	if (rsvp_history_is_ingress(h)) {
		if (!rsvp_ingress_reroute(r, route))
			return false;
	} else if (held) {
		if (answer(h, decision))
			return false;
	} else {
		mnl_attr_put(rsvp_request_about(RSVP_CMD_REROUTE, rsvp_entry_name(&h->entry)),
			     RSVP_A_LSP_ROUTE, route->len, route->data);
		if (rsvp_request_send("re-route an LSP"))
			return false;
	}
	rsvp_history_try(h, &r->search.best);
	/* The next LSP of a burst must see this one on its new link. */
	demand = rsvp_demand_of(&h->entry, RSVP_STAGE_HELD);
	if (lsp)
		rsvp_bandwidth_claim(lsp, RSVP_STAGE_HELD, &demand);
	return true;
}

static void give_up(struct rsvp_repair *r, enum rsvp_repair_state state,
		    const struct rsvp_obj *error)
{
	struct rsvp_cause cause = rsvp_cause_of(error);
	struct rsvp_history *h = r->history;
	const struct rsvp_obj *spec;

	/* For an error of its own that it holds, the module has sent no Notify either. */
	if (!rsvp_history_is_ingress(h) &&
	    rsvp_fib_is_local(r->site.vrf, &cause.node, 8 * cause.node.len))
		rsvp_send_one_error(rsvp_entry_name(&h->entry), RSVP_MSG_NOTIFY,
				    (struct rsvp_decision) { .error_spec = error }, NULL);
	/* A node that has nothing to add leaves the error in the name of the one that sent it. */
	if (!rsvp_history_is_ingress(h) && !h->past.attempts && !r->found_blocked &&
	    h->past.state != RSVP_REPAIR_NO_WAY) {
		rsvp_history_enter(h, RSVP_REPAIR_BLOCKED);
		answer(h, RSVP_ACCEPT);
		return;
	}
	spec = rsvp_repair_give_up(r, state, (struct rsvp_report) {
		.cause = error, .code = cause.code, .value = cause.value,
		.flags = rsvp_error_flags(error) });
	if (!rsvp_history_is_ingress(h)) {
		answer(h, (struct rsvp_decision) { .error_spec = spec });
		return;
	}
	cause.words = state == RSVP_REPAIR_LIMIT ? "the retry limit is reached" :
						   "no other way is known";
	rsvp_ingress_give_up(h, &cause);
}

/* What the pause has let others take is seen only now, so look again. */
static void end_pause(void *history)
{
	struct rsvp_history *h = history;
	struct rsvp_obj *error = h->past.error;
	enum rsvp_repair_state state;
	struct rsvp_repair r;

	rsvp_watch_free(&h->pause);
	h->past.error = NULL;
	rsvp_repair_begin(&r, h);
	state = rsvp_repair_search(&r);
	if (state != RSVP_REPAIR_TRYING)
		give_up(&r, state, error);
	else if (!reroute(&r, true))
		give_up(&r, RSVP_REPAIR_NO_WAY, error);
	rsvp_repair_end(&r);
	free(error);
}

/* LSPs that were blocked together must not all try the same other way at the same moment. */
static void start_pause(struct rsvp_history *h, const struct rsvp_obj *error)
{
	free(h->past.error);
	h->past.error = memcpy(rsvp_alloc(rsvp_obj_len(error)), error, rsvp_obj_len(error));
	rsvp_history_enter(h, RSVP_REPAIR_WAITING);
	if (h->pause)
		return;
	h->pause = rsvp_timer_new(rsvp_crankback.base, end_pause, h);
	rsvp_timer_within(h->pause, arc4random_uniform(rsvp_crankback.stagger_ms + 1));
}

/* Is @hops, which the module reported, a way that a later attempt has already left? */
static bool is_outdated(const struct rsvp_history *h, const json_t *hops)
{
	return rsvp_history_trying(h) && !json_equal(hops, rsvp_history_trying(h));
}

/* The way @hops, which is taken over, has met @error. */
static void take_error(struct rsvp_history *h, json_t *hops, const struct rsvp_obj *error)
{
	struct rsvp_cause cause = rsvp_cause_of(error);
	enum rsvp_repair_state state = RSVP_REPAIR_NO_WAY;
	struct rsvp_repair r;

	rsvp_history_fail(h, hops, &cause);
	rsvp_repair_begin(&r, h);
	if (!is_unavoidable(&r.site, error))
		state = rsvp_repair_search(&r);
	if (state == RSVP_REPAIR_TRYING) {
		start_pause(h, error);
	} else {
		rsvp_watch_free(&h->pause);
		give_up(&r, state, error);
	}
	rsvp_repair_end(&r);
}

/* RFC 4920 6.5.1 */
static void turn_round(const struct rsvp_entry *question, const struct rsvp_obj *error)
{
	struct rsvp_obj *copy = memcpy(rsvp_alloc(rsvp_obj_len(error)), error, rsvp_obj_len(error));

	/* InPlace and NotGuilty mean something only in a ResvErr, and no Path state has gone. */
	copy->body[rsvp_obj_addr_len(copy)] = 0;
	rsvp_send_one_error(rsvp_entry_name(question), RSVP_MSG_PATH_ERR,
			    (struct rsvp_decision) { .error_spec = copy }, "send an error");
	free(copy);
}

bool rsvp_crankback_question(const struct rsvp_entry *question)
{
	const struct rsvp_msg *m = &question->error;
	const struct rsvp_obj *error = m->data ? rsvp_find(m, RSVP_SLOT_ERROR) : NULL;
	struct rsvp_history *h;
	json_t *hops;

	if (!error || !is_blockage(error))
		return false;
	if (m->type == RSVP_MSG_RESV_ERR) {
		if (rsvp_is_if_id(error) && rsvp_find(&question->msg, RSVP_SLOT_LABEL_REQUEST))
			turn_round(question, error);
		return false;
	}
	if (!rsvp_repair_is_allowed(question) || is_from_upstream(question, error))
		return false;
	h = rsvp_history_of(question);
	if (!learn(h, error) && h->past.echoes) {
		h->past.echoes--;
		/* On its way here it may have removed the state of the new attempt. */
		if (rsvp_removes_path_state(m) && rsvp_history_trying(h))
			rsvp_ingress_resend(h);
		return true;
	}
	hops = rsvp_entry_hops(question);
	if (is_outdated(h, hops)) {
		json_decref(hops);
		return rsvp_history_is_ingress(h);
	}
	h->past.token = question->token;
	take_error(h, hops, error);
	return true;
}

/*
 * RFC 4920 6.5.2. A Notify goes past the repair points that hold its PathErr, so only
 * an ingress that has none acts on it. It then lets the PathErr pass as an echo.
 */
static void take_notice(struct rsvp_lsp_name name, const struct rsvp_obj *error)
{
	struct rsvp_history *h = rsvp_history_find(name);
	struct rsvp_addr asked;

	if (!h || !h->live || !rsvp_history_is_ingress(h) || !rsvp_repair_is_allowed(&h->entry) ||
	    !rsvp_notify_addr(&h->entry.msg, &asked) || !learn(h, error) ||
	    rsvp_reroute_flags(&h->entry.msg) != RSVP_REROUTE_END_TO_END)
		return;
	h->past.echoes++;
	take_error(h, json_deep_copy(rsvp_history_trying(h)) ?: rsvp_entry_hops(&h->entry), error);
}

void rsvp_crankback_notified(const struct rsvp_entry *event)
{
	const struct rsvp_obj *o, *error = rsvp_find(&event->msg, RSVP_SLOT_ERROR);
	struct rsvp_lsp_name name = { .vrf = event->vrf };

	if (!error || !is_blockage(error))
		return;
	rsvp_for_each_obj(o, &event->msg) {
		if (o->class == RSVP_CLASS_SESSION)
			name.session = rsvp_obj_shape(o) == RSVP_SHAPE_GOOD ? o : NULL;
		name.sender = o;
		if (o->class == RSVP_CLASS_SENDER_TEMPLATE && name.session &&
		    rsvp_obj_shape(o) == RSVP_SHAPE_GOOD)
			take_notice(name, error);
	}
}

/* RFC 4920 7.1: the error removes the LSP upstream as far as a repair point, and downstream. */
static void report_own(struct rsvp_repair *r, enum rsvp_repair_state state,
		       const struct rsvp_cause *cause)
{
	struct rsvp_report report = { .code = cause->code, .value = cause->value,
				      .flags = RSVP_ERRF_PATH_STATE_REMOVED };
	struct rsvp_history *h = r->history;
	struct rsvp_decision error = {};
	u8 spec[RSVP_REPORT_MAX];

	if (state == RSVP_REPAIR_BLOCKED) {
		report.interface = h->entry.out_addr;
		report.blockages = &h->past.blocked;
		error.error_spec = rsvp_report_write(spec, &report, &r->site,
						     &rsvp_crankback.identity);
	} else {
		error.error_spec = rsvp_repair_give_up(r, state, report);
	}
	if (rsvp_history_is_ingress(h))
		rsvp_ingress_give_up(h, cause);
	else
		rsvp_send_error(rsvp_entry_name(&h->entry), RSVP_MSG_PATH_ERR, error);
}

bool rsvp_crankback_blocked(struct rsvp_lsp_name name, const struct rsvp_cause *cause)
{
	enum rsvp_repair_state state = RSVP_REPAIR_BLOCKED;
	struct rsvp_history *h = rsvp_history_find(name);
	struct rsvp_repair r;
	json_t *hops;

	if (!h || !h->live || h->entry.ends_here ||
	    (rsvp_history_is_ingress(h) && !rsvp_repair_is_allowed(&h->entry)))
		return false;
	hops = rsvp_entry_hops(&h->entry);
	if (is_outdated(h, hops)) {
		json_decref(hops);
		return true;
	}
	rsvp_history_fail(h, hops, cause);
	rsvp_block_link(&h->past.blocked, &h->entry.out_addr, &h->entry.neighbour, cause);
	rsvp_watch_free(&h->pause);
	rsvp_repair_begin(&r, h);
	if (rsvp_repair_is_allowed(&h->entry))
		state = rsvp_repair_search(&r);
	if (state != RSVP_REPAIR_TRYING)
		report_own(&r, state, cause);
	else if (!reroute(&r, false))
		report_own(&r, RSVP_REPAIR_NO_WAY, cause);
	rsvp_repair_end(&r);
	return true;
}
