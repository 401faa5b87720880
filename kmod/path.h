/* SPDX-License-Identifier: GPL-2.0 */
/* Path state: one for each sender of a session. */
#ifndef _RSVP_PATH_H
#define _RSVP_PATH_H

#include "state.h"

#define RSVP_SENDERS_MAX	128

/**
 * struct rsvp_branch - how a Path leaves
 * @next_hop: the address that a relayed one is routed towards
 * @neighbour: the first router on the way there
 * @addr: ours, in its RSVP_HOP
 * @lih: the handle there
 * @ifindex: the interface; 0 while unknown
 */
struct rsvp_branch {
	struct rsvp_addr next_hop;
	struct rsvp_addr neighbour;
	struct rsvp_addr addr;
	u32 lih;
	int ifindex;
};

/**
 * struct rsvp_sending - what changes while a Path stays the same, and outlives it
 * @out: how it leaves
 * @path_at: when the module last sent it, in jiffies
 * @resv_due: when its previous hop is to get a Resv from stored state, if @reserved
 * @retry: while it is unanswered, the jiffies until it is sent again; else 0
 * @period_ms: in the Path that a local program sends for it, or 0
 * @alarms_down: the signature of the local alarms in the last Path sent
 * @alarms_up: the same for the last Resv
 * @alarms_told: and for the last event
 * @ttl: the IP TTL that it came with
 * @tos: and the TOS
 * @non_rsvp_hops: routers between the previous hop and this one
 * @reserved: the module has sent a Resv for it
 */
struct rsvp_sending {
	struct rsvp_branch out;
	unsigned long path_at;
	unsigned long resv_due;
	u32 retry;
	u32 period_ms;
	u32 alarms_down;
	u32 alarms_up;
	u32 alarms_told;
	u8 ttl;
	u8 tos;
	u8 non_rsvp_hops;
	bool reserved;
};

/**
 * struct rsvp_path - a sender
 * @state: its last Path
 * @tx: guarded by the session's lock
 * @alarms: struct rsvp_alarm, raised on this sender; guarded likewise
 */
struct rsvp_path {
	struct rsvp_state state;
	struct rsvp_sending tx;
	struct hlist_head alarms;
};

#define rsvp_path_of(ptr) container_of(ptr, struct rsvp_path, state)

/* An entry may be removed or replaced on the way. */
#define rsvp_for_each_path(path, s) hlist_for_each_entry_rcu(path, &(s)->paths, state.node)

static inline const struct rsvp_obj *rsvp_path_sender(const struct rsvp_path *path)
{
	return rsvp_get(&path->state.msg, RSVP_SLOT_SENDER);
}

static inline bool rsvp_path_is_relayed(const struct rsvp_path *path)
{
	return path->state.from.origin == RSVP_ORIGIN_RELAYED;
}

/* @sender is a SENDER_TEMPLATE or a FILTER_SPEC. */
struct rsvp_path *rsvp_path_find(const struct rsvp_session *s, const struct rsvp_obj *sender);

/* Does @m, a tear or an error, apply to @path? One that names no sender applies to all. */
static inline bool rsvp_path_is_named(const struct rsvp_path *path, const struct rsvp_msg *m)
{
	return !m->at[RSVP_SLOT_SENDER] ||
	       rsvp_sender_equal(rsvp_path_sender(path), rsvp_get(m, RSVP_SLOT_SENDER));
}

static inline void rsvp_path_note_arrival(struct rsvp_path *path, const struct rsvp_pkt *pkt)
{
	path->tx.ttl = pkt->ttl;
	path->tx.tos = pkt->tos;
	path->tx.non_rsvp_hops = pkt->non_rsvp_hops;
}

static inline void rsvp_path_refresh(const struct rsvp_ctx *ctx, struct rsvp_path *path)
{
	rsvp_state_refresh(ctx, &path->state);
	rsvp_count(ctx, RSVP_C_path_refreshed);
}

/* Store @m in the place of @old, which may be NULL. On failure, counts why. */
struct rsvp_path *rsvp_path_store(const struct rsvp_ctx *ctx, struct rsvp_session *s,
				  const struct rsvp_msg *m, const struct rsvp_source *from,
				  struct rsvp_path *old);

/* Remove @path and the reservations for it (RFC 2205 3.1.5). @why is counted. */
void rsvp_path_remove(const struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
		      enum rsvp_counter why);

#endif /* _RSVP_PATH_H */
