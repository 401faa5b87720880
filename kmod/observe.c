// SPDX-License-Identifier: GPL-2.0
#include "msgid.h"
#include "observe.h"
#include "resv.h"
#include "settle.h"

static bool was_sent(const struct rsvp_state *state)
{
	return state->from.origin == RSVP_ORIGIN_SENT;
}

static void note_departure(struct rsvp_session *s, struct rsvp_path *path, const struct rsvp_msg *m,
			   const struct rsvp_source *from)
{
	if (!path->tx.out.ifindex)
		rsvp_state_changed(s, &path->state);
	path->tx.out.addr = from->hop;
	path->tx.out.lih = from->lih;
	path->tx.out.ifindex = from->ifindex;
	WRITE_ONCE(path->tx.period_ms, rsvp_stated_period_ms(m));
}

static struct rsvp_path *store_path(struct rsvp_ctx *ctx, struct rsvp_session *s,
				    const struct rsvp_msg *m, const struct rsvp_source *from,
				    struct rsvp_path *old)
{
	struct rsvp_path *path;

	if (!old && rsvp_session_is_full(ctx, s))
		return NULL;
	path = rsvp_path_new(ctx, m, from, old);
	if (path)
		rsvp_path_link(ctx, s, path, old);
	return path;
}

static void learn_path(struct rsvp_ctx *ctx, struct rsvp_session *s, const struct rsvp_pkt *pkt,
		       const struct rsvp_source *from)
{
	const struct rsvp_msg *m = &pkt->msg;
	struct rsvp_path *path = rsvp_path_find(s, rsvp_get(m, RSVP_SLOT_SENDER));

	if (path && rsvp_path_is_ours(path))
		return;
	if (path && rsvp_state_matches(&path->state, m, from))
		rsvp_path_refresh(ctx, path);
	else if (!path || !pkt->sent || was_sent(&path->state))
		path = store_path(ctx, s, m, from, path);
	if (!path)
		return;
	if (path->state.from.origin == from->origin)
		rsvp_msgid_bind(ctx, s, &path->state, m);
	if (pkt->sent)
		note_departure(s, path, m, from);
	else
		rsvp_path_note_arrival(path, pkt);
}

static void learn_resv(struct rsvp_ctx *ctx, struct rsvp_session *s, const struct rsvp_pkt *pkt,
		       const struct rsvp_source *from)
{
	struct rsvp_resv *replaced;

	if (!rsvp_resv_refresh(ctx, s, &pkt->msg, from))
		rsvp_resv_store(ctx, s, &pkt->msg, from, &replaced);
}

/* Each of these returns RSVP_C_passed if the message applied, or else the counter for why not. */

static enum rsvp_counter tear_paths(struct rsvp_ctx *ctx, struct rsvp_session *s,
				    const struct rsvp_pkt *pkt, const struct rsvp_source *from)
{
	enum rsvp_counter outcome = RSVP_C_no_state;
	struct rsvp_path *path;

	rsvp_for_each_path(path, s) {
		if (!rsvp_path_is_named(path, &pkt->msg) || rsvp_path_is_ours(path))
			continue;
		if (rsvp_same_source(&path->state.from, from)) {
			rsvp_path_remove(ctx, s, path, RSVP_C_path_torn);
			outcome = RSVP_C_passed;
		} else if (pkt->sent && path->tx.out.ifindex == from->ifindex) {
			path->tx.out = (struct rsvp_branch) {};
			WRITE_ONCE(path->tx.period_ms, 0);
			outcome = RSVP_C_passed;
		} else if (outcome == RSVP_C_no_state) {
			outcome = RSVP_C_wrong_hop;
		}
	}
	return outcome;
}

static enum rsvp_counter tear_resvs(struct rsvp_ctx *ctx, struct rsvp_session *s,
				    const struct rsvp_pkt *pkt, const struct rsvp_source *from)
{
	enum rsvp_counter outcome = RSVP_C_no_state;
	struct rsvp_resv *resv;

	rsvp_for_each_resv(resv, s) {
		if (!rsvp_same_source(&resv->state.from, from)) {
			if (outcome == RSVP_C_no_state && was_sent(&resv->state) == pkt->sent)
				outcome = RSVP_C_wrong_hop;
		} else if (rsvp_resv_tear(ctx, s, resv, &pkt->msg)) {
			outcome = RSVP_C_passed;
		}
	}
	return outcome;
}

/* A PathErr travels against the Path: in by the way that left, and out by the way it came. */
static bool path_err_fits(const struct rsvp_path *path, const struct rsvp_pkt *pkt)
{
	int ifindex = pkt->dev->ifindex;

	if (pkt->sent)
		return !was_sent(&path->state) && ifindex == path->state.from.ifindex;
	if (path->tx.out.ifindex)
		return ifindex == path->tx.out.ifindex;
	return ifindex != path->state.from.ifindex;
}

/* RFC 3473 4.4 */
static enum rsvp_counter remove_on_error(struct rsvp_ctx *ctx, struct rsvp_session *s,
					 const struct rsvp_pkt *pkt)
{
	const struct rsvp_obj *sender = rsvp_find(&pkt->msg, RSVP_SLOT_SENDER);
	struct rsvp_path *path = sender ? rsvp_path_find(s, sender) : NULL;

	if (!path || rsvp_path_is_ours(path))
		return RSVP_C_no_state;
	if (!path_err_fits(path, pkt))
		return RSVP_C_wrong_hop;
	rsvp_path_remove(ctx, s, path, RSVP_C_path_torn);
	return RSVP_C_passed;
}

static void learn(struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt, u8 origin)
{
	struct rsvp_session *s = rsvp_session_create(ctx, rsvp_session_of(&pkt->msg));
	struct rsvp_source from;

	if (!s)
		return;
	rsvp_source_of(pkt, origin, &from);
	if (pkt->msg.type == RSVP_MSG_PATH)
		learn_path(ctx, s, pkt, &from);
	else
		learn_resv(ctx, s, pkt, &from);
	rsvp_session_finish(ctx, s);
}

static void unlearn(struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt, u8 origin)
{
	struct rsvp_session *s = rsvp_session_open(ctx, rsvp_session_of(&pkt->msg));
	enum rsvp_counter outcome = RSVP_C_no_state;
	struct rsvp_source from;

	if (s && pkt->msg.type == RSVP_MSG_PATH_ERR) {
		outcome = remove_on_error(ctx, s, pkt);
	} else if (s) {
		rsvp_source_of(pkt, origin, &from);
		outcome = pkt->msg.type == RSVP_MSG_PATH_TEAR ? tear_paths(ctx, s, pkt, &from) :
								tear_resvs(ctx, s, pkt, &from);
	}
	if (s)
		rsvp_session_finish(ctx, s);
	/* A daemon passes on a tear that has removed the state already. */
	if (outcome != RSVP_C_passed && !pkt->sent)
		rsvp_count(ctx, outcome);
}

void rsvp_observe(struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt)
{
	u8 origin = pkt->sent ? RSVP_ORIGIN_SENT : RSVP_ORIGIN_OBSERVED;

	switch (pkt->msg.type) {
	case RSVP_MSG_PATH:
	case RSVP_MSG_RESV:
		learn(ctx, pkt, origin);
		break;
	case RSVP_MSG_SREFRESH:
		rsvp_srefresh(ctx, pkt, false);
		break;
	case RSVP_MSG_PATH_ERR:
		if (!rsvp_removes_path_state(&pkt->msg))
			break;
		fallthrough;
	case RSVP_MSG_PATH_TEAR:
	case RSVP_MSG_RESV_TEAR:
		unlearn(ctx, pkt, origin);
		break;
	}
}
