// SPDX-License-Identifier: GPL-2.0
#include "alarm.h"
#include "path.h"
#include "resv.h"

struct rsvp_blob *rsvp_blob_new(const struct rsvp_ctx *ctx, const void *data, unsigned int len)
{
	struct rsvp_blob *blob = rsvp_table_alloc(ctx, struct_size(blob, data, len), 0);

	if (!blob)
		return NULL;
	blob->len = len;
	memcpy(blob->data, data, len);
	return blob;
}

void rsvp_blob_replace(struct rsvp_net *rn, struct rsvp_blob **place, struct rsvp_blob *blob)
{
	struct rsvp_blob *old = *place;

	*place = blob;
	if (old)
		atomic64_sub(struct_size(old, data, old->len), &rn->table.bytes);
	kfree(old);
}

const struct rsvp_obj *rsvp_detour_find(const struct rsvp_blob *detour, u8 class)
{
	const struct rsvp_obj *o;

	if (detour)
		rsvp_for_each_between(o, detour->data, detour->data + detour->len)
			if (o->class == class)
				return o;
	return NULL;
}

bool rsvp_session_is_full(const struct rsvp_ctx *ctx, const struct rsvp_session *s)
{
	const struct rsvp_path *path;
	unsigned int count = 0;

	rsvp_for_each_path(path, s)
		count++;
	/* Each held Path has its place kept, in case the one that it would replace goes first. */
	hlist_for_each_entry(path, &s->held, state.node)
		count += !rsvp_path_find(s, rsvp_path_sender(path));
	if (count < RSVP_SENDERS_MAX)
		return false;
	rsvp_count(ctx, RSVP_C_limit_senders);
	return true;
}

struct rsvp_path *rsvp_path_new(const struct rsvp_ctx *ctx, const struct rsvp_msg *m,
				const struct rsvp_source *from, const struct rsvp_path *old)
{
	struct rsvp_state *state;

	state = rsvp_state_new(ctx, sizeof(struct rsvp_path), m, from, old ? &old->state : NULL);
	return state ? rsvp_path_of(state) : NULL;
}

void rsvp_path_link(const struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
		    struct rsvp_path *old)
{
	struct rsvp_sending tx = {};

	if (old && rsvp_path_is_ours(old) == rsvp_path_is_ours(path) &&
	    old->tx.ends_here == path->tx.ends_here)
		tx = old->tx;
	tx.ttl = path->tx.ttl;
	tx.tos = path->tx.tos;
	tx.non_rsvp_hops = path->tx.non_rsvp_hops;
	tx.ends_here = path->tx.ends_here;
	path->tx = tx;
	if (old) {
		hlist_move_list(&old->alarms, &path->alarms);
		swap(path->detour, old->detour);
		swap(path->error, old->error);
	}
	rsvp_state_link(s, &path->state, old ? &old->state : NULL);
	rsvp_count(ctx, old ? RSVP_C_path_changed : RSVP_C_path_new);
}

void rsvp_path_strip(struct rsvp_net *rn, struct rsvp_path *path)
{
	rsvp_alarms_clear(rn, &path->alarms, 0, -1);
	rsvp_blob_replace(rn, &path->detour, NULL);
	rsvp_blob_replace(rn, &path->error, NULL);
}

void rsvp_path_remove(const struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
		      enum rsvp_counter why)
{
	rsvp_path_strip(ctx->rn, path);
	rsvp_state_remove(ctx, s, &path->state, why);
	rsvp_resv_forget_sender(ctx, s, rsvp_path_sender(path));
}
