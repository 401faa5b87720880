/* SPDX-License-Identifier: GPL-2.0 */
/* What Path state and Resv state have in common: a stored message that expires. */
#ifndef _RSVP_STATE_H
#define _RSVP_STATE_H

#include <linux/rculist.h>

#include "ctx.h"

/**
 * struct rsvp_source - where a message came from
 * @hop: the address in its RSVP_HOP; none if the C-Type is unknown
 * @lih: the handle there
 * @ifindex: the interface it arrived by, or for RSVP_ORIGIN_SENT left by
 * @origin: enum rsvp_origin
 */
struct rsvp_source {
	struct rsvp_addr hop;
	u32 lih;
	int ifindex;
	u8 origin;
};

/**
 * struct rsvp_state - heads a struct rsvp_path or rsvp_resv
 * @node: in a list of its session
 * @msg: the message, less its hop-local objects. A different one makes a new state.
 * @from: where it came from
 * @serial: its number in the session, which its replacement inherits
 * @size: the memory counted for it
 * @period: its refresh period in jiffies, within bounds
 * @changed: listeners are yet to be told
 * @known: they have been told of it before
 * @expires: in jiffies; changes
 * @born: in 64-bit jiffies, also inherited
 * @msgid: its entry for Srefresh, or NULL; changes
 * @rcu: for freeing
 */
struct rsvp_state {
	struct hlist_node node;
	struct rsvp_msg msg;
	struct rsvp_source from;
	u32 serial;
	u32 size;
	u32 period;
	bool changed;
	bool known;
	unsigned long expires;
	u64 born;
	struct rsvp_msgid *msgid;
	struct rcu_head rcu;
};

static inline void rsvp_source_of(const struct rsvp_pkt *pkt, u8 origin, struct rsvp_source *from)
{
	const struct rsvp_obj *hop = rsvp_get(&pkt->msg, RSVP_SLOT_HOP);

	from->lih = rsvp_obj_addr(hop, &from->hop) ? rsvp_get32(hop->body + from->hop.len) : 0;
	from->ifindex = pkt->dev->ifindex;
	from->origin = origin;
}

static inline bool rsvp_made_here(const struct rsvp_state *state)
{
	return state->from.origin == RSVP_ORIGIN_SENT || state->from.origin == RSVP_ORIGIN_LOCAL;
}

static inline bool rsvp_same_source(const struct rsvp_source *a, const struct rsvp_source *b)
{
	return a->ifindex == b->ifindex && a->origin == b->origin &&
	       rsvp_addr_equal(&a->hop, &b->hop);
}

/* Is @m only a refresh of @state? */
static inline bool rsvp_state_matches(const struct rsvp_state *state, const struct rsvp_msg *m,
				      const struct rsvp_source *from)
{
	return state->from.ifindex == from->ifindex && state->from.origin == from->origin &&
	       rsvp_same_objects(m, &state->msg);
}

/* RFC 2205 3.7: L = (K + 0.5) * 1.5 * R */
static inline void rsvp_state_refresh(const struct rsvp_ctx *ctx, struct rsvp_state *state)
{
	state->expires = jiffies + (((u64)state->period * (6 * ctx->config->k + 3) + 3) >> 2);
}

/* How long a neighbour may hear nothing of @state before it is sent from storage. */
static inline u32 rsvp_state_silence(const struct rsvp_state *state)
{
	return state->period + state->period / 2;
}

/* The same, or if this node originates it, from 0.5 R to 1.5 R at random (RFC 2205 3.7). */
static inline u32 rsvp_state_interval(const struct rsvp_state *state)
{
	if (likely(state->from.origin != RSVP_ORIGIN_LOCAL))
		return rsvp_state_silence(state);
	return state->period / 2 + reciprocal_scale(get_random_u32(), state->period);
}

static inline bool rsvp_state_is_mortal(const struct rsvp_state *state)
{
	return state->from.origin != RSVP_ORIGIN_LOCAL;
}

static inline void rsvp_state_changed(struct rsvp_session *s, struct rsvp_state *state)
{
	state->changed = true;
	s->unsettled = true;
}

/* The refresh period that a Path or Resv states, or the default if that cannot be read. */
static inline u32 rsvp_stated_period_ms(const struct rsvp_msg *m)
{
	return rsvp_get(m, RSVP_SLOT_TIME_VALUES)->ctype == 1 ? rsvp_refresh_ms(m) :
	       30 * MSEC_PER_SEC;
}

/*
 * A zeroed struct of @head bytes with room for a message of @len behind it,
 * which came @from there and is to take the place of @old if that is not NULL.
 * On failure, counts why.
 */
struct rsvp_state *rsvp_state_alloc(const struct rsvp_ctx *ctx, size_t head, unsigned int len,
				    const struct rsvp_source *from, const struct rsvp_state *old);

/* The same, with a copy of @m in it and its life begun. */
struct rsvp_state *rsvp_state_new(const struct rsvp_ctx *ctx, size_t head, const struct rsvp_msg *m,
				  const struct rsvp_source *from, const struct rsvp_state *old);

/* Free a state that is in no list. It may be read until the work ends. */
void rsvp_state_discard(struct rsvp_net *rn, struct rsvp_state *state);

/* Put @state in the place of @old, or with no @old at the end of its list. */
void rsvp_state_link(struct rsvp_session *s, struct rsvp_state *state, struct rsvp_state *old);

/* Remove and free @state. Like one that was replaced, it may be read until the work ends. */
void rsvp_state_unlink(struct rsvp_session *s, struct rsvp_state *state);

/* The same, telling listeners. @why is counted, unless it is RSVP_NO_REASON. */
void rsvp_state_remove(const struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_state *state,
		       enum rsvp_counter why);

#endif /* _RSVP_STATE_H */
