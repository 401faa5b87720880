// SPDX-License-Identifier: GPL-2.0
#include "alarm.h"
#include "path.h"
#include "resv.h"

struct rsvp_path *rsvp_path_find(const struct rsvp_session *s, const struct rsvp_obj *sender)
{
	struct rsvp_path *path;

	rsvp_for_each_path(path, s)
		if (rsvp_sender_equal(rsvp_path_sender(path), sender))
			return path;
	return NULL;
}

static bool is_full(const struct rsvp_session *s)
{
	const struct rsvp_path *path;
	unsigned int count = 0;

	rsvp_for_each_path(path, s)
		count++;
	return count >= RSVP_SENDERS_MAX;
}

struct rsvp_path *rsvp_path_store(const struct rsvp_ctx *ctx, struct rsvp_session *s,
				  const struct rsvp_msg *m, const struct rsvp_source *from,
				  struct rsvp_path *old)
{
	struct rsvp_state *state, *replaced = old ? &old->state : NULL;
	struct rsvp_path *path;

	if (!old && is_full(s)) {
		rsvp_count(ctx, RSVP_C_limit_senders);
		return NULL;
	}
	state = rsvp_state_new(ctx, sizeof(*path), m, from, replaced);
	if (!state)
		return NULL;
	path = rsvp_path_of(state);
	if (old) {
		path->tx = old->tx;
		hlist_move_list(&old->alarms, &path->alarms);
	}
	rsvp_state_link(s, state, replaced);
	rsvp_count(ctx, old ? RSVP_C_path_changed : RSVP_C_path_new);
	return path;
}

void rsvp_path_remove(const struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
		      enum rsvp_counter why)
{
	rsvp_alarms_clear(ctx->rn, &path->alarms, 0, -1);
	rsvp_state_remove(ctx, s, &path->state, why);
	rsvp_resv_forget_sender(ctx, s, rsvp_path_sender(path));
}
