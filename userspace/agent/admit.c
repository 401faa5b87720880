// SPDX-License-Identifier: GPL-2.0
/* The ADMIT question: may this Path go on, or end here? */
#include "bandwidth.h"
#include "crankback.h"
#include "labels.h"
#include "log.h"
#include "signalling.h"

#define RECENT_QUESTIONS	4096

void rsvp_note_refusal(struct rsvp_lsp_state *lsp, struct rsvp_decision refusal, const char *words)
{
	struct rsvp_cause cause = { .value = refusal.value, .code = refusal.code };

	if (refusal.error_spec)
		cause = rsvp_cause_of(refusal.error_spec);
	cause.words = words;
	rsvp_lsp_counts[RSVP_COUNT_REFUSED]++;
	rsvp_error_keep(&lsp->error, &cause);
	rsvp_log(rsvp_lsp_record("lsp_refused", rsvp_lsp_name_of(lsp), &cause));
}

static struct rsvp_decision decide(struct rsvp_lsp_state *lsp, const struct rsvp_entry *q,
				   const struct rsvp_demand *demand)
{
	const struct rsvp_obj *request = rsvp_find(&q->msg, RSVP_SLOT_LABEL_REQUEST);

	if (rsvp_rate_of(rsvp_find(&q->msg, RSVP_SLOT_TSPEC)) == RSVP_RATE_INVALID)
		return RSVP_REFUSE(TRAFFIC_CONTROL, BAD_TSPEC);
	/* RFC 3209 4.2.4: there are no ATM, Frame Relay or generalized labels to give. */
	if (request && request->ctype != 1 && (q->swaps || q->ends_here))
		return RSVP_REFUSE(ROUTING, NO_LABEL);
	/* RFC 3209 4.2.5. */
	if (q->swaps && q->non_rsvp_hops > 0)
		return RSVP_REFUSE(ROUTING, NON_RSVP_HOP);
	if (q->ends_here)
		return rsvp_egress_admit(q);
	if (q->swaps && lsp->in_label == RSVP_NO_LABEL && !rsvp_label_available())
		return RSVP_REFUSE(ROUTING, NO_LABEL);
	/* RFC 3209 4.7.3. Nothing is preempted until the Resv shows that the LSP can come up. */
	if (!rsvp_bandwidth_fits(lsp, RSVP_STAGE_HELD, demand))
		return RSVP_REFUSE(ADMISSION, NO_BANDWIDTH);
	/* If there is no way on, the module reports that itself. */
	return RSVP_ACCEPT;
}

/*
 * The module asks again for each copy of a Path that it holds, in case a question was
 * lost. A repeat that had waited in the queue would count as one more failed attempt.
 */
static bool is_repeat(const struct rsvp_entry *q)
{
	static u64 recent[RECENT_QUESTIONS];
	u64 mark = (u64)rsvp_session_hash(rsvp_session_of(&q->msg), q->vrf) << 32 | q->token;
	u64 *place = &recent[q->token % RECENT_QUESTIONS];
	bool repeat = *place == mark;

	*place = mark;
	return repeat;
}

static void admit(const struct rsvp_entry *question)
{
	struct rsvp_lsp_state *lsp = rsvp_lsps_get(rsvp_entry_name(question));
	struct rsvp_demand demand = rsvp_demand_of(question, RSVP_STAGE_HELD);
	struct rsvp_decision decision = decide(lsp, question, &demand);
	bool admitted;

	rsvp_crankback_admit(question, &demand, &decision);
	admitted = !rsvp_answer(question, decision) && !rsvp_refuses(&decision);
	if (rsvp_refuses(&decision))
		rsvp_note_refusal(lsp, decision, NULL);
	if (admitted) {
		rsvp_lsp_counts[RSVP_COUNT_ADMITTED]++;
		rsvp_bandwidth_claim(lsp, RSVP_STAGE_HELD, &demand);
		lsp->doubted = false;
		rsvp_lsp_expect(lsp);
	} else if (!lsp->id) {
		rsvp_lsp_forget(lsp);
	}
}

void rsvp_admit_question(const struct rsvp_entry *question)
{
	if (!is_repeat(question))
		admit(question);
}
