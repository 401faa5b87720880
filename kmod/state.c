// SPDX-License-Identifier: GPL-2.0
#include <linux/slab.h>

#include "event.h"
#include "msgid.h"
#include "state.h"
#include "timer.h"

/* A neighbour's period can neither make us flood nor pin state for ever. */
#define PERIOD_MIN_MS		100U
#define PERIOD_MAX_MS		(3600U * 1000)

static atomic_long_t *bytes_from(struct rsvp_net *rn, const struct rsvp_source *from)
{
	return &rn->table.shares[rsvp_share_of(from->ifindex)].bytes;
}

struct rsvp_state *rsvp_state_alloc(const struct rsvp_ctx *ctx, size_t head, unsigned int len,
				    const struct rsvp_source *from, const struct rsvp_state *old)
{
	size_t size = kmalloc_size_roundup(head + len), credit = old ? old->size : 0;
	atomic_long_t *held = bytes_from(ctx->rn, from);
	struct rsvp_state *state;

	if (size > credit && from->ifindex &&
	    !rsvp_share_allows(ctx, atomic_long_read(held) + size - credit,
			       atomic64_read(&ctx->rn->table.bytes) + size - credit,
			       ctx->config->max_bytes))
		return NULL;
	state = rsvp_table_alloc(ctx, size, credit);
	if (!state)
		return NULL;
	memset(state, 0, head);
	state->size = size;
	state->from = *from;
	atomic_long_add(size, held);
	return state;
}

struct rsvp_state *rsvp_state_new(const struct rsvp_ctx *ctx, size_t head, const struct rsvp_msg *m,
				  const struct rsvp_source *from, const struct rsvp_state *old)
{
	struct rsvp_state *state = rsvp_state_alloc(ctx, head, m->len, from, old);
	u8 *data;

	if (!state)
		return NULL;
	data = memcpy((u8 *)state + head, m->data, m->len);
	state->msg = *m;
	state->msg.data = data;
	if (m->at[RSVP_SLOT_REMOVE])
		rsvp_remove_if(&state->msg, data, rsvp_class_is_hop_local);
	rsvp_set16(data + RSVP_HDR_CHECKSUM, 0);
	rsvp_set16(data + RSVP_HDR_LENGTH, state->msg.len);
	state->period = msecs_to_jiffies(clamp(rsvp_stated_period_ms(m), PERIOD_MIN_MS,
					       PERIOD_MAX_MS));
	rsvp_state_refresh(ctx, state);
	return state;
}

static atomic_t *total_of(const struct rsvp_session *s, const struct rsvp_state *state)
{
	return state->msg.type == RSVP_MSG_PATH ? &s->rn->table.paths : &s->rn->table.resvs;
}

void rsvp_state_discard(struct rsvp_net *rn, struct rsvp_state *state)
{
	rsvp_msgid_unbind(rn, state);
	atomic64_sub(state->size, &rn->table.bytes);
	atomic_long_sub(state->size, bytes_from(rn, &state->from));
	kfree_rcu(state, rcu);
}

void rsvp_state_link(struct rsvp_session *s, struct rsvp_state *state, struct rsvp_state *old)
{
	lockdep_assert_held(&s->lock);
	if (old) {
		state->serial = old->serial;
		state->born = old->born;
		state->known = old->known;
		if (!state->msgid)
			swap(state->msgid, old->msgid);
		hlist_replace_rcu(&old->node, &state->node);
		rsvp_state_discard(s->rn, old);
	} else {
		state->serial = ++s->serial;
		state->born = get_jiffies_64();
		hlist_add_tail_rcu(&state->node,
				   state->msg.type == RSVP_MSG_PATH ? &s->paths : &s->resvs);
		atomic_inc(total_of(s, state));
	}
	rsvp_state_changed(s, state);
	rsvp_timer_by(s, state->expires);
}

void rsvp_state_unlink(struct rsvp_session *s, struct rsvp_state *state)
{
	lockdep_assert_held(&s->lock);
	hlist_del_rcu(&state->node);
	atomic_dec(total_of(s, state));
	rsvp_state_discard(s->rn, state);
}

void rsvp_state_remove(const struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_state *state,
		       enum rsvp_counter why)
{
	rsvp_state_unlink(s, state);
	s->unsettled = true;
	if (why != RSVP_NO_REASON)
		rsvp_count(ctx, why);
	if (state->known)
		rsvp_event_state(ctx, RSVP_EVENT_STATE_GONE, s, state, why);
}
