// SPDX-License-Identifier: GPL-2.0
/* Errors: the REPAIR and FAILED questions, and the failures that this node finds. */
#include "crankback.h"
#include "ingress.h"
#include "log.h"
#include "signalling.h"
#include "wire/flow.h"

/* An error that no other way could cure goes on towards the ingress. */
void rsvp_repair_question(const struct rsvp_entry *question)
{
	if (!rsvp_crankback_question(question))
		rsvp_answer(question, RSVP_ACCEPT);
}

static void keep(struct rsvp_lsp_name name, const struct rsvp_cause *cause)
{
	struct rsvp_lsp_state *lsp = rsvp_lsps_find(name);

	if (lsp)
		rsvp_error_keep(&lsp->error, cause);
}

/* An error that tells of something, and does not mean that the LSP is broken. */
static bool is_advice(const struct rsvp_msg *error, const struct rsvp_cause *cause)
{
	return !rsvp_removes_path_state(error) &&
	       (cause->code == RSVP_ERR_NOTIFY || cause->code == RSVP_ERR_ALARMS ||
		cause->code == RSVP_ERR_USER);
}

void rsvp_failed_question(const struct rsvp_entry *question)
{
	struct rsvp_lsp_name name = rsvp_entry_name(question);
	const struct rsvp_msg *error = &question->error;
	struct rsvp_cause cause;

	if (!error->data)
		return;
	cause = rsvp_cause_of(rsvp_get(error, RSVP_SLOT_ERROR));
	keep(name, &cause);
	if (rsvp_crankback_question(question) || question->origin != RSVP_ORIGIN_LOCAL ||
	    error->type == RSVP_MSG_RESV_ERR)
		return;
	if (is_advice(error, &cause))
		rsvp_ingress_note(name, &cause);
	else
		rsvp_ingress_fail(name, &cause);
}

void rsvp_note_error(const struct rsvp_entry *e)
{
	const struct rsvp_msg *m = &e->msg;
	struct rsvp_lsp_name name = { .vrf = e->vrf };
	struct rsvp_cause cause;
	struct rsvp_flow flow;

	if (!m->data || (m->type != RSVP_MSG_PATH_ERR && m->type != RSVP_MSG_RESV_ERR))
		return;
	cause = rsvp_cause_of(rsvp_get(m, RSVP_SLOT_ERROR));
	name.session = rsvp_session_of(m);
	name.sender = rsvp_find(m, RSVP_SLOT_SENDER);
	if (name.sender)
		keep(name, &cause);
	rsvp_for_each_flow(&flow, m) {
		name.sender = flow.filter;
		keep(name, &cause);
	}
}

void rsvp_lsp_fail(struct rsvp_lsp_state *lsp, const struct rsvp_cause *cause)
{
	struct rsvp_decision error = { .code = cause->code, .value = cause->value,
				       .flags = RSVP_ERRF_PATH_STATE_REMOVED };

	rsvp_error_keep(&lsp->error, cause);
	if (rsvp_crankback_blocked(rsvp_lsp_name_of(lsp), cause))
		return;
	if (lsp->role == RSVP_ROLE_INGRESS)
		rsvp_ingress_fail(rsvp_lsp_name_of(lsp), cause);
	else
		rsvp_send_error(rsvp_lsp_name_of(lsp), RSVP_MSG_PATH_ERR, error);
}

struct loss {
	const struct rsvp_addr *peer;
	u32 ifindex;
	u32 vrf;
	struct rsvp_cause cause;
};

static void fail_if_through(struct rsvp_node *node, void *arg)
{
	struct rsvp_lsp_state *lsp = rsvp_lsp_at(node);
	const struct loss *loss = arg;
	/* Hellos may use a router's ID, and come by any link; a link-local address names one. */
	u32 link = rsvp_addr_is_link_local(loss->peer) ? loss->ifindex : 0;
	bool upstream = rsvp_addr_equal(&lsp->phop, loss->peer) &&
			(!link || link == lsp->in_ifindex);
	bool downstream = (rsvp_addr_equal(&lsp->way.neighbour, loss->peer) ||
			   rsvp_addr_equal(&lsp->resv_hop, loss->peer)) &&
			  (!link || link == lsp->way.ifindex);

	if (lsp->id && lsp->vrf == loss->vrf &&
	    (downstream || (upstream && !rsvp_crankback_orphaned(rsvp_lsp_name_of(lsp))))) {
		rsvp_log(rsvp_lsp_record("lsp_cut", rsvp_lsp_name_of(lsp), &loss->cause));
		rsvp_lsp_fail(lsp, &loss->cause);
	}
}

/* RFC 3209 5.3: as for a link that has failed. */
void rsvp_neighbour_lost(const struct rsvp_event_data *event)
{
	char addr[RSVP_ADDR_TEXT], words[RSVP_ADDR_TEXT + sizeof("the neighbour  is lost")];
	struct loss loss = {
		&event->peer, event->entry.ifindex, event->entry.vrf,
		{ .words = words, .code = RSVP_ERR_ROUTING, .value = RSVP_ERRV_NO_ROUTE },
	};

	snprintf(words, sizeof(words), "the neighbour %s is lost", rsvp_addr_text(loss.peer, addr));
	rsvp_hash_walk(&rsvp_lsps, fail_if_through, &loss);
}
