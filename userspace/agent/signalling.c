// SPDX-License-Identifier: GPL-2.0
/* Keeping the LSP table in step with the module, across restarts and lost events too. */
#include <errno.h>

#include "bandwidth.h"
#include "crankback.h"
#include "ingress.h"
#include "labels.h"
#include "lib/record.h"
#include "log.h"
#include "rtnl.h"
#include "signalling.h"
#include "steer.h"
#include "timer.h"

/* An LSP makes several events and questions, and a neighbour may resend thousands at once. */
#define QUEUE_BYTES	(32 << 20)

/**
 * struct signalling - what this file keeps
 * @agent: the agent
 * @doubt: looks for admitted Paths that the module has not reported
 * @review: applies a new configuration
 * @unreported: how many records there are of such Paths
 * @flags: the RSVP_A_ATTACH_* flags in force, as bits
 * @undecided: the reading in progress has found something to answer
 */
static struct signalling {
	struct rsvp_agent *agent;
	struct rsvp_watch *doubt;
	struct rsvp_watch *review;
	size_t unreported;
	u32 flags;
	bool undecided;
} signalling;

/* Read the module's table and the routes again, and bring all into agreement. */
static void review_soon(void)
{
	rsvp_timer_within(signalling.review, 0);
}

void rsvp_lsp_forget(struct rsvp_lsp_state *lsp)
{
	rsvp_crankback_forget(rsvp_lsp_name_of(lsp));
	rsvp_label_release(lsp);
	rsvp_bandwidth_release(lsp, RSVP_STAGE_HELD);
	rsvp_bandwidth_release(lsp, RSVP_STAGE_RESERVED);
	rsvp_lsps_remove(lsp);
}

static void check_reported(struct rsvp_node *node, void *arg RSVP_UNUSED)
{
	struct rsvp_lsp_state *lsp = rsvp_lsp_at(node);

	if (lsp->id)
		return;
	if (lsp->doubted) {
		rsvp_lsp_forget(lsp);
		return;
	}
	lsp->doubted = true;
	rsvp_lsp_expect(lsp);
}

/* The module may yet drop a Path that was admitted, when its table is full. */
static void doubt(void *arg)
{
	if (!signalling.unreported)
		return;
	signalling.unreported = 0;
	rsvp_hash_walk(&rsvp_lsps, check_reported, arg);
}

void rsvp_lsp_expect(struct rsvp_lsp_state *lsp)
{
	if (lsp->id)
		return;
	signalling.unreported++;
	rsvp_timer_within(signalling.doubt, RSVP_ANSWER_MS);
}

static bool is_ours(const struct rsvp_entry *e)
{
	return e->msg.type == RSVP_MSG_PATH &&
	       (e->origin == RSVP_ORIGIN_RELAYED || e->origin == RSVP_ORIGIN_LOCAL);
}

static struct rsvp_lsp_state *learn(const struct rsvp_entry *e)
{
	size_t before = rsvp_lsps.count;
	struct rsvp_lsp_state *lsp = rsvp_lsps_get(rsvp_entry_name(e));

	if (!lsp->id && rsvp_lsps.count == before && signalling.unreported)
		signalling.unreported--;
	if (lsp->id != e->id) {
		lsp->answered = false;
		lsp->resv_digest = 0;
	}
	lsp->id = e->id;
	lsp->doubted = false;
	lsp->in_ifindex = e->ifindex;
	lsp->resv_hop = e->resv_hop;
	lsp->role = e->origin == RSVP_ORIGIN_LOCAL ? RSVP_ROLE_INGRESS :
		    e->ends_here ? RSVP_ROLE_EGRESS : RSVP_ROLE_TRANSIT;
	rsvp_obj_addr(rsvp_get(&e->msg, RSVP_SLOT_HOP), &lsp->phop);
	if (!lsp->routed)
		lsp->way = (struct rsvp_way){ e->neighbour, e->out_ifindex, RSVP_NO_LABEL };
	rsvp_crankback_follow(e);
	return lsp;
}

static int follow(const struct rsvp_entry *e, void *arg RSVP_UNUSED)
{
	struct rsvp_lsp_state *lsp = is_ours(e) ? learn(e) : NULL;

	if (!lsp || (lsp->role == RSVP_ROLE_INGRESS && !rsvp_ingress_admit(lsp, e)))
		return 0;
	rsvp_reserve_follow(lsp, e, true);
	if (lsp->role == RSVP_ROLE_INGRESS)
		rsvp_ingress_follow(lsp, e);
	else if (lsp->role == RSVP_ROLE_EGRESS)
		rsvp_egress_follow(lsp, e);
	return 0;
}

static void take_gone(const struct rsvp_event_data *event)
{
	const struct rsvp_entry *e = &event->entry;
	struct rsvp_lsp_state *lsp = is_ours(e) ? rsvp_lsps_find(rsvp_entry_name(e)) : NULL;

	/* An event may be older than the last reading of the table. */
	if (!lsp || lsp->id != e->id)
		return;
	if (lsp->role == RSVP_ROLE_INGRESS)
		rsvp_ingress_gone(rsvp_entry_name(e));
	rsvp_lsp_forget(lsp);
}

static void take_event(struct rsvp_agent *agent RSVP_UNUSED, const struct rsvp_event_data *event)
{
	switch (event->type) {
	case RSVP_EVENT_STATE_NEW:
	case RSVP_EVENT_STATE_CHANGED:
		follow(&event->entry, NULL);
		break;
	case RSVP_EVENT_STATE_GONE:
		take_gone(event);
		break;
	case RSVP_EVENT_FLUSHED:
		/* The event may be older than what this node has originated since, so look. */
		review_soon();
		break;
	case RSVP_EVENT_ERROR_SEEN:
	case RSVP_EVENT_ERROR_SENT:
		rsvp_note_error(&event->entry);
		break;
	case RSVP_EVENT_NEIGHBOUR_LOST:
		rsvp_neighbour_lost(event);
		break;
	}
}

static void take_question(const struct rsvp_entry *question)
{
	switch (question->question) {
	case RSVP_QUESTION_ADMIT:
		rsvp_admit_question(question);
		break;
	case RSVP_QUESTION_RESERVE:
		follow(question, NULL);
		break;
	case RSVP_QUESTION_REPAIR:
		rsvp_repair_question(question);
		break;
	case RSVP_QUESTION_FAILED:
		rsvp_failed_question(question);
		break;
	}
}

static int adopt(const struct rsvp_entry *e, void *arg RSVP_UNUSED)
{
	struct rsvp_lsp_state *lsp;

	if (e->msg.type == RSVP_MSG_RESV && e->origin == RSVP_ORIGIN_LOCAL)
		rsvp_egress_adopt(e);
	if (!is_ours(e))
		return 0;
	lsp = learn(e);
	lsp->answered = false;
	lsp->resv_digest = 0;
	rsvp_reserve_follow(lsp, e, false);
	if (lsp->role == RSVP_ROLE_INGRESS)
		rsvp_ingress_adopt(lsp, e);
	signalling.undecided |= e->question == RSVP_QUESTION_RESERVE ||
				lsp->role != RSVP_ROLE_TRANSIT;
	return 0;
}

static void mark_doubted(struct rsvp_node *node, void *arg RSVP_UNUSED)
{
	rsvp_lsp_at(node)->doubted = true;
}

static void forget_doubted(struct rsvp_node *node, void *arg RSVP_UNUSED)
{
	if (rsvp_lsp_at(node)->doubted)
		rsvp_lsp_forget(rsvp_lsp_at(node));
}

static void begin_reading(void)
{
	rsvp_labels_read();
	rsvp_steer_read();
	rsvp_hash_walk(&rsvp_lsps, mark_doubted, NULL);
	rsvp_ingress_doubt();
	signalling.undecided = false;
}

/* Whatever the module has not reported since begin_reading() is gone. */
static void end_reading(void)
{
	size_t stale;
	json_t *record;

	rsvp_hash_walk(&rsvp_lsps, forget_doubted, NULL);
	rsvp_ingress_review();
	stale = rsvp_labels_sweep() + rsvp_steer_sweep();
	rsvp_lsp_counts[RSVP_COUNT_STALE_ROUTES] += stale;
	if (!stale && !rsvp_lsps.count)
		return;
	record = rsvp_record_new("lsps_read");
	rsvp_json_set_uint(record, "lsps", rsvp_lsps.count);
	rsvp_json_set_uint(record, "stale_routes", stale);
	rsvp_log(record);
}

/* Nothing is decided until all is known: not a label, nor a bit/s, may be given twice. */
static int read_state(struct rsvp_agent *agent RSVP_UNUSED, const char **reason)
{
	/* The agent's own connection carries the requests that are made meanwhile. */
	struct rsvp_nl *nl = rsvp_nl_new();
	int err;

	rsvp_timer_cancel(signalling.review);
	begin_reading();
	err = rsvp_state_dump(nl, adopt, NULL);
	if (!err)
		end_reading();
	if (!err && signalling.undecided)
		err = rsvp_state_dump(nl, follow, NULL);
	if (err)
		*reason = rsvp_reason("%s", rsvp_nl_error(nl));
	rsvp_nl_free(nl);
	return err;
}

static u32 wanted_flags(void)
{
	return (rsvp_bandwidth_limited() ? BIT(RSVP_A_ATTACH_ADMIT_ALL) : 0) |
	       (rsvp_crankback_is_border() ? BIT(RSVP_A_ATTACH_BORDER) : 0) |
	       (rsvp_egress_has_receivers() ? BIT(RSVP_A_ATTACH_RECEIVER) : 0);
}

static struct rsvp_nl *attach_request(void)
{
	struct rsvp_nl *nl = signalling.agent->listener->nl;
	struct nlmsghdr *request = rsvp_nl_request(nl, RSVP_CMD_ATTACH, 0);

	signalling.flags = wanted_flags();
	for (unsigned int attr = 1; attr <= RSVP_A_ATTACH_MAX; attr++)
		if (signalling.flags & BIT(attr))
			mnl_attr_put(request, attr, 0, "");
	return nl;
}

/* Questions come by the socket of the events, so that the two are in one order. */
static const char *attach(struct rsvp_agent *agent RSVP_UNUSED)
{
	struct rsvp_nl *nl = attach_request();

	rsvp_nl_set_queue(nl, QUEUE_BYTES);
	return rsvp_nl_talk(nl, NULL, NULL) ? rsvp_nl_error(nl) : NULL;
}

static void review(void *arg RSVP_UNUSED)
{
	const char *reason = NULL;

	if (!signalling.agent->attached)
		return;
	if (signalling.flags != wanted_flags() && rsvp_nl_post(attach_request()))
		rsvp_log_failure("ask for questions", strerror(errno));
	if (read_state(signalling.agent, &reason)) {
		rsvp_log_failure("read the LSPs", reason);
		rsvp_timer_within(signalling.review, RSVP_ANSWER_MS);
	}
}

/* With the module went every LSP. */
static void absent(void)
{
	begin_reading();
	end_reading();
}

static const char *configure(struct rsvp_agent *agent, const struct rsvp_section *now RSVP_UNUSED,
			     const struct rsvp_section *before)
{
	if (before) {
		review_soon();
		return NULL;
	}
	signalling.agent = agent;
	signalling.doubt = rsvp_timer_new(agent->base, doubt, NULL);
	signalling.review = rsvp_timer_new(agent->base, review, NULL);
	rsvp_requests_start(agent);
	return NULL;
}

static void abandon(struct rsvp_node *node, void *arg RSVP_UNUSED)
{
	rsvp_lsp_at(node)->routed = false;
	rsvp_lsp_forget(rsvp_lsp_at(node));
}

/* Routes and ends stay in force, for the next agent to adopt. */
static void stop(void)
{
	rsvp_hash_free(&rsvp_lsps, abandon);
	rsvp_steer_stop();
	rsvp_routes_stop();
	rsvp_watch_free(&signalling.doubt);
	rsvp_watch_free(&signalling.review);
}

const struct rsvp_part rsvp_signalling_part = {
	.configure = configure,
	.attach = attach,
	.read = read_state,
	.absent = absent,
	.event = take_event,
	.question = take_question,
	.metrics = rsvp_lsp_metrics,
	.stop = stop,
};
