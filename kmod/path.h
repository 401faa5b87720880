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
 * @retry: while it is unanswered, the jiffies until it is sent again; else 0
 * @path_at: when the module last sent it, in jiffies
 * @resv_due: when its previous hop is to get a Resv from stored state, if @reserved
 * @period_ms: observed: the period in the Path that a local program sends for it, or 0
 * @interval: ours: the jiffies from @path_at until it is sent from stored state
 * @alarms_down: the signature of the local alarms in the last Path sent
 * @alarms_up: the same for the last Resv
 * @alarms_told: and for the last event
 * @basis: a digest of its reservation, or 0; the token of a question
 * @label: the one that goes upstream, if @swaps and @granted
 * @refusal: held: why it has no way on, or RSVP_NO_REASON
 * @ttl: the IP TTL that it came with
 * @tos: and the TOS
 * @non_rsvp_hops: routers between the previous hop and this one
 * @reserved: the module has sent a Resv for it
 * @ends_here: this node is its receiver
 * @admitted: by an agent, which then has a say in its reservation too
 * @swaps: its label is swapped
 * @granted: the agent has accepted a reservation for it
 * @waiting: but not yet the one of @basis
 * @expanded: the explicit route sent is not just the rest of the one received
 * @greets: the previous hop has restarted, and needs a Resv after its next Path
 */
struct rsvp_sending {
	struct rsvp_branch out;
	u32 retry;
	unsigned long path_at;
	unsigned long resv_due;
	u32 period_ms;
	u32 interval;
	u32 alarms_down;
	u32 alarms_up;
	u32 alarms_told;
	u32 basis;
	union {
		u32 label;
		u32 refusal;
	};
	u8 ttl;
	u8 tos;
	u8 non_rsvp_hops;
	bool reserved:1;
	bool ends_here:1;
	bool admitted:1;
	bool swaps:1;
	bool granted:1;
	bool waiting:1;
	bool expanded:1;
	bool greets:1;
};

/**
 * struct rsvp_blob - bytes that hang on a Path, and count towards the table's cap
 * @deadline: for a held error
 * @token: likewise
 * @error_at: likewise, where its ERROR_SPEC is
 * @len: of @data
 * @data: a message, or objects
 */
struct rsvp_blob {
	unsigned long deadline;
	u32 token;
	u16 error_at;
	u16 len;
	u8 data[];
};

/**
 * struct rsvp_path - a sender. All but @state is guarded by the session's lock.
 * @state: its last Path
 * @tx: what is done for it
 * @alarms: struct rsvp_alarm, raised on this sender
 * @detour: the agent's EXPLICIT_ROUTE and EXCLUDE_ROUTE, or NULL
 * @error: a PathErr that is held for repair, or NULL
 */
struct rsvp_path {
	struct rsvp_state state;
	struct rsvp_sending tx;
	struct hlist_head alarms;
	struct rsvp_blob *detour;
	struct rsvp_blob *error;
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

/* Is it the module that sends for @path? */
static inline bool rsvp_path_is_ours(const struct rsvp_path *path)
{
	return path->state.from.origin >= RSVP_ORIGIN_RELAYED;
}

static inline bool rsvp_path_goes_on(const struct rsvp_path *path)
{
	return rsvp_path_is_ours(path) && !path->tx.ends_here;
}

/* Does its reservation need the agent's consent? */
static inline bool rsvp_path_is_gated(const struct rsvp_path *path)
{
	return path->tx.admitted && !path->tx.ends_here;
}

/* May a reservation for it go upstream? */
static inline bool rsvp_path_is_ready(const struct rsvp_path *path)
{
	return rsvp_path_is_relayed(path) && (path->tx.granted || !rsvp_path_is_gated(path));
}

struct rsvp_blob *rsvp_blob_new(const struct rsvp_ctx *ctx, const void *data, unsigned int len);

/* Free what is in @place, and put @blob there. Either may be NULL. */
void rsvp_blob_replace(struct rsvp_net *rn, struct rsvp_blob **place, struct rsvp_blob *blob);

/* The object of @class in @detour, which may be NULL, or NULL. */
const struct rsvp_obj *rsvp_detour_find(const struct rsvp_blob *detour, u8 class);

/* @sender is a SENDER_TEMPLATE or a FILTER_SPEC. */
static inline struct rsvp_path *rsvp_path_find(const struct rsvp_session *s,
					       const struct rsvp_obj *sender)
{
	struct rsvp_path *path;

	rsvp_for_each_path(path, s)
		if (rsvp_sender_equal(rsvp_path_sender(path), sender))
			return path;
	return NULL;
}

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
	path->tx.non_rsvp_hops = rsvp_non_rsvp_hops(pkt);
}

static inline void rsvp_path_refresh(const struct rsvp_ctx *ctx, struct rsvp_path *path)
{
	rsvp_state_refresh(ctx, &path->state);
	rsvp_count(ctx, RSVP_C_path_refreshed);
}

/* Is there no room for another sender? Then that is counted. */
bool rsvp_session_is_full(const struct rsvp_ctx *ctx, const struct rsvp_session *s);

/* State for @m that is to take the place of @old, which may be NULL. On failure, counts why. */
struct rsvp_path *rsvp_path_new(const struct rsvp_ctx *ctx, const struct rsvp_msg *m,
				const struct rsvp_source *from, const struct rsvp_path *old);

/* Put it there. It keeps what it knows of its own arrival, and inherits the rest. */
void rsvp_path_link(const struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
		    struct rsvp_path *old);

/* Free all that hangs on @path. */
void rsvp_path_strip(struct rsvp_net *rn, struct rsvp_path *path);

/* Remove @path and the reservations for it (RFC 2205 3.1.5). @why is counted. */
void rsvp_path_remove(const struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
		      enum rsvp_counter why);

#endif /* _RSVP_PATH_H */
