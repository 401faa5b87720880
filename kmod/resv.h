/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Resv state. A next hop has one SE or WF Resv, or any number of FF ones that
 * name different senders.
 */
#ifndef _RSVP_RESV_H
#define _RSVP_RESV_H

#include "msgid.h"
#include "path.h"
#include "wire/flow.h"

/* For one session. They bound the work of merging. */
#define RSVP_FILTERS_MAX	256
#define RSVP_RESV_BYTES_MAX	SZ_1M

/**
 * struct rsvp_resv - a reservation
 * @state: its last Resv
 * @style: enum rsvp_style, or unknown
 * @simple: it names one sender, and each FLOWSPEC and LABEL in it is that sender's
 * @flows: where the objects of each struct rsvp_flow are in the message, or 0
 */
struct rsvp_resv {
	struct rsvp_state state;
	u8 style;
	bool simple;
	struct {
		u16 flowspec;
		u16 filter;
		u16 label;
		u16 rro;
	} flows[];
};

/* An entry may be removed or replaced on the way. */
#define rsvp_for_each_resv(resv, s) hlist_for_each_entry_rcu(resv, &(s)->resvs, state.node)

/* What a Resv counts towards RSVP_FILTERS_MAX: its senders, by name or in its SCOPE, or 1. */
unsigned int rsvp_resv_weight(const struct rsvp_msg *m);

static inline const struct rsvp_obj *rsvp_resv_obj(const struct rsvp_resv *resv, u16 at)
{
	return at ? rsvp_obj_at(resv->state.msg.data + at) : NULL;
}

/* The flow of its FILTER_SPEC number @i. */
static inline void rsvp_resv_flow(const struct rsvp_resv *resv, unsigned int i,
				  struct rsvp_flow *flow)
{
	flow->flowspec = rsvp_resv_obj(resv, resv->flows[i].flowspec);
	flow->filter = rsvp_resv_obj(resv, resv->flows[i].filter);
	flow->label = rsvp_resv_obj(resv, resv->flows[i].label);
	flow->rro = rsvp_resv_obj(resv, resv->flows[i].rro);
}

/* Does @resv apply to @sender, by name, or as WF within its SCOPE? Then fill @flow. */
static __always_inline bool rsvp_resv_covers(const struct rsvp_resv *resv,
					     const struct rsvp_obj *sender, struct rsvp_flow *flow)
{
	const struct rsvp_msg *m = &resv->state.msg;
	unsigned int i;

	for (i = 0; i < m->filters; i++) {
		if (rsvp_sender_equal(rsvp_obj_at(m->data + resv->flows[i].filter), sender)) {
			rsvp_resv_flow(resv, i, flow);
			return true;
		}
	}
	return !m->filters && rsvp_flow_find(m, sender, flow);
}

/* Is this from where @path went? The handle vouches for one that came back another way. */
static inline bool rsvp_is_downstream(const struct rsvp_source *from, const struct rsvp_path *path)
{
	if (unlikely(!path->tx.out.ifindex))
		return path->tx.ends_here && from->origin == RSVP_ORIGIN_LOCAL;
	return from->origin == RSVP_ORIGIN_RELAYED &&
	       (from->ifindex == path->tx.out.ifindex || from->lih == path->tx.out.lih);
}

/* Is @resv a reservation that the module holds for @path? Then fill @flow. */
static __always_inline bool rsvp_resv_serves(const struct rsvp_resv *resv,
					     const struct rsvp_path *path, struct rsvp_flow *flow)
{
	return rsvp_path_is_ours(path) && rsvp_is_downstream(&resv->state.from, path) &&
	       rsvp_resv_covers(resv, rsvp_path_sender(path), flow);
}

/* @m has the objects of @resv. */
static inline void rsvp_resv_renew(const struct rsvp_ctx *ctx, struct rsvp_session *s,
				   struct rsvp_resv *resv, const struct rsvp_msg *m)
{
	rsvp_state_refresh(ctx, &resv->state);
	rsvp_msgid_bind(ctx, s, &resv->state, m);
	rsvp_count(ctx, RSVP_C_resv_refreshed);
}

/* If @m repeats a stored Resv, extend the life of that and return it. */
struct rsvp_resv *rsvp_resv_refresh(const struct rsvp_ctx *ctx, struct rsvp_session *s,
				    const struct rsvp_msg *m, const struct rsvp_source *from);

/*
 * Store @m, in the place of what its next hop had asked for the same senders.
 * @replaced is set to the Resv whose place it takes, or NULL. On failure, counts why.
 */
struct rsvp_resv *rsvp_resv_store(const struct rsvp_ctx *ctx, struct rsvp_session *s,
				  const struct rsvp_msg *m, const struct rsvp_source *from,
				  struct rsvp_resv **replaced);

/* Apply a ResvTear of its next hop to @resv. Returns true if that removed or replaced it. */
bool rsvp_resv_tear(const struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_resv *resv,
		    const struct rsvp_msg *tear);

/* Take @sender, which it covers, out of @resv. A WF one goes altogether. */
void rsvp_resv_drop_sender(const struct rsvp_ctx *ctx, struct rsvp_session *s,
			   struct rsvp_resv *resv,
			   const struct rsvp_obj *sender, enum rsvp_counter why);

/* Take @sender out of every reservation. With no Path state left, WF ones go too. */
void rsvp_resv_forget_sender(const struct rsvp_ctx *ctx, struct rsvp_session *s,
			     const struct rsvp_obj *sender);

#endif /* _RSVP_RESV_H */
