// SPDX-License-Identifier: GPL-2.0
#include "alarm.h"
#include "downstream.h"
#include "event.h"
#include "grant.h"
#include "neighbour.h"
#include "settle.h"
#include "upstream.h"

/* RFC 4783 3.1.2: a change of alarms is a trigger, in both directions. */
static void review_alarms(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path)
{
	u32 signature = rsvp_alarms_collect(ctx, s, path, NULL);

	if (signature != path->tx.alarms_down && !path->tx.ends_here) {
		/* That may take it to another interface, with other alarms. */
		rsvp_downstream_resend(ctx, s, path);
		signature = rsvp_alarms_collect(ctx, s, path, NULL);
	}
	if (signature != path->tx.alarms_up && path->tx.reserved)
		rsvp_upstream_resend(ctx, s, path);
	if (signature != path->tx.alarms_told)
		rsvp_state_changed(s, &path->state);
	path->tx.alarms_told = signature;
}

static void report(const struct rsvp_ctx *ctx, const struct rsvp_session *s,
		   const struct hlist_head *list)
{
	struct rsvp_state *state;

	hlist_for_each_entry(state, list, node) {
		if (!state->changed)
			continue;
		rsvp_event_state(ctx,
				 state->known ? RSVP_EVENT_STATE_CHANGED : RSVP_EVENT_STATE_NEW,
				 s, state, RSVP_NO_REASON);
		state->changed = false;
		state->known = true;
	}
}

void rsvp_settle(struct rsvp_ctx *ctx, struct rsvp_session *s)
{
	struct rsvp_path *path;

	rsvp_for_each_path(path, s) {
		if (!rsvp_path_is_ours(path))
			continue;
		review_alarms(ctx, s, path);
		if (ctx->config->hello_interval) {
			rsvp_neighbour_track(ctx, &path->state.from.hop, path->state.from.ifindex);
			rsvp_neighbour_track(ctx, &path->tx.out.neighbour, path->tx.out.ifindex);
		}
	}
	rsvp_grants_review(ctx, s, false);
	report(ctx, s, &s->paths);
	report(ctx, s, &s->resvs);
	s->unsettled = false;
}
