// SPDX-License-Identifier: GPL-2.0
/* The RESERVE question: bandwidth, preemption, and the label with its route. */
#include <linux/if_ether.h>

#include "bandwidth.h"
#include "labels.h"
#include "log.h"
#include "signalling.h"

static bool needs_route(const struct rsvp_lsp_state *lsp, const struct rsvp_entry *e)
{
	return e->swaps && lsp->role == RSVP_ROLE_TRANSIT;
}

/* RFC 3209 4.1.1.2. Linux can pop the last label only from IP. */
static bool label_is_usable(const struct rsvp_entry *e)
{
	const struct rsvp_obj *request = rsvp_find(&e->msg, RSVP_SLOT_LABEL_REQUEST);
	u16 l3pid = request && rsvp_body_len(request) >= 4 ? rsvp_get16(request->body + 2) : 0;

	if (e->out_label == RSVP_LABEL_IMPLICIT_NULL)
		return l3pid == ETH_P_IP || l3pid == ETH_P_IPV6 || l3pid == ETH_P_MPLS_UC;
	return e->out_label == RSVP_LABEL_IPV4_NULL || e->out_label == RSVP_LABEL_IPV6_NULL ||
	       (e->out_label >= RSVP_LABEL_FIRST && e->out_label <= RSVP_LABEL_LAST);
}

static void release(struct rsvp_lsp_state *lsp)
{
	lsp->reserved = false;
	if (lsp->role != RSVP_ROLE_EGRESS)
		rsvp_label_unroute(lsp);
	rsvp_bandwidth_release(lsp, RSVP_STAGE_RESERVED);
}

/* RFC 3209 4.7.3: both ends are told. */
static void preempt(struct rsvp_lsp_state *victim, const struct rsvp_lsp_state *by)
{
	struct rsvp_cause cause = { .code = RSVP_ERR_POLICY, .value = RSVP_ERRV_FLOW_PREEMPTED };
	json_t *record = rsvp_lsp_record("lsp_preempted", rsvp_lsp_name_of(victim), NULL);

	rsvp_name_describe(rsvp_json_set(record, "by", json_object()), rsvp_lsp_name_of(by));
	rsvp_log(record);
	rsvp_lsp_counts[RSVP_COUNT_PREEMPTED]++;
	rsvp_send_error(rsvp_lsp_name_of(victim), RSVP_MSG_RESV_ERR,
			RSVP_REFUSE(POLICY, FLOW_PREEMPTED));
	rsvp_lsp_fail(victim, &cause);
	release(victim);
	rsvp_bandwidth_release(victim, RSVP_STAGE_HELD);
}

static struct rsvp_decision judge(const struct rsvp_lsp_state *lsp, const struct rsvp_entry *e,
				  const struct rsvp_demand *demand)
{
	if (rsvp_rate_of(e->flowspec) == RSVP_RATE_INVALID)
		return RSVP_REFUSE(TRAFFIC_CONTROL, BAD_FLOWSPEC);
	if (e->swaps && lsp->role != RSVP_ROLE_EGRESS && !label_is_usable(e))
		return RSVP_REFUSE(ROUTING, BAD_LABEL);
	if (!rsvp_bandwidth_fits(lsp, RSVP_STAGE_RESERVED, demand))
		return RSVP_REFUSE(ADMISSION, NO_BANDWIDTH);
	return RSVP_ACCEPT;
}

/* RFC 3209 4.1.1.1: for want of a label it is the sender that is told. */
static bool bind_label(struct rsvp_lsp_state *lsp, const struct rsvp_entry *e)
{
	struct rsvp_way way = rsvp_entry_way(e);
	const char *reason = rsvp_label_bind(lsp, &way);

	if (!reason)
		return true;
	rsvp_note_refusal(lsp, RSVP_REFUSE(ROUTING, NO_LABEL), reason);
	release(lsp);
	rsvp_send_error(rsvp_lsp_name_of(lsp), RSVP_MSG_PATH_ERR, RSVP_REFUSE(ROUTING, NO_LABEL));
	return false;
}

static void answer(struct rsvp_lsp_state *lsp, const struct rsvp_entry *e)
{
	struct rsvp_demand demand = rsvp_demand_of(e, RSVP_STAGE_RESERVED);
	struct rsvp_decision decision = judge(lsp, e, &demand);
	struct rsvp_lsp_state *victim;

	if (rsvp_refuses(&decision)) {
		rsvp_note_refusal(lsp, decision, NULL);
		release(lsp);
	} else if (needs_route(lsp, e)) {
		if (!bind_label(lsp, e))
			return;
		decision.label = &lsp->in_label;
	}
	lsp->answered = true;
	lsp->token = e->token;
	/* If the question has lapsed, events that say why are on their way. */
	if (rsvp_answer(e, decision))
		return;
	if (rsvp_refuses(&decision)) {
		struct rsvp_cause cause = { .code = decision.code, .value = decision.value };

		/* A ResvErr goes the other way, so the ingress would only time out. */
		if (lsp->role == RSVP_ROLE_INGRESS && e->swaps)
			rsvp_lsp_fail(lsp, &cause);
		return;
	}
	lsp->reserved = true;
	if (rsvp_bandwidth_claim(lsp, RSVP_STAGE_RESERVED, &demand))
		while ((victim = rsvp_bandwidth_victim(lsp, demand.setup)))
			preempt(victim, lsp);
}

/* What an agent has accepted before, or needed no answer, stands whether it fits or not. */
static void accept_as_it_is(struct rsvp_lsp_state *lsp, const struct rsvp_entry *e)
{
	struct rsvp_demand demand = rsvp_demand_of(e, RSVP_STAGE_RESERVED);

	if (needs_route(lsp, e) && lsp->in_label == e->in_label && e->in_label != RSVP_NO_LABEL &&
	    !bind_label(lsp, e))
		return;
	lsp->reserved = true;
	rsvp_bandwidth_claim(lsp, RSVP_STAGE_RESERVED, &demand);
}

void rsvp_reserve_follow(struct rsvp_lsp_state *lsp, const struct rsvp_entry *e, bool decide)
{
	struct rsvp_demand held = rsvp_demand_of(e, RSVP_STAGE_HELD);

	rsvp_bandwidth_claim(lsp, RSVP_STAGE_HELD, &held);
	if (needs_route(lsp, e))
		rsvp_label_adopt(lsp, e->in_label);
	/* A token may come again, when its reservation does. */
	if (e->question != RSVP_QUESTION_RESERVE)
		lsp->answered = false;
	if (!e->flowspec)
		release(lsp);
	else if (e->question != RSVP_QUESTION_RESERVE)
		accept_as_it_is(lsp, e);
	else if (decide && !(lsp->answered && lsp->token == e->token))
		answer(lsp, e);
}
