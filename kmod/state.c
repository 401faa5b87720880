// SPDX-License-Identifier: GPL-2.0
#include <linux/slab.h>

#include "event.h"
#include "msgid.h"
#include "state.h"
#include "timer.h"

/* A neighbour's period can neither make us flood nor pin state for ever. */
#define PERIOD_MIN_MS		100U
#define PERIOD_MAX_MS		(3600U * 1000)

struct rsvp_state *rsvp_state_alloc(const struct rsvp_ctx *ctx, size_t head, unsigned int len,
				    const struct rsvp_state *old)
{
	size_t size = kmalloc_size_roundup(head + len);
	struct rsvp_state *state = rsvp_table_alloc(ctx, size, old ? old->size : 0);

	if (!state)
		return NULL;
	memset(state, 0, head);
	state->size = size;
	return state;
}

struct rsvp_state *rsvp_state_new(const struct rsvp_ctx *ctx, size_t head, const struct rsvp_msg *m,
				  const struct rsvp_source *from, const struct rsvp_state *old)
{
	struct rsvp_state *state = rsvp_state_alloc(ctx, head, m->len, old);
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
	state->from = *from;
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
