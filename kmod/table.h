/* SPDX-License-Identifier: GPL-2.0 */
/* The table of sessions. Each holds its Path and Resv state, and has its own lock and timer. */
#ifndef _RSVP_TABLE_H
#define _RSVP_TABLE_H

#include <linux/llist.h>
#include <linux/rhashtable-types.h>
#include <linux/timer.h>
#include <linux/workqueue.h>
#include <linux/xarray.h>

#include "wire/object.h"

/* CPUs number new sessions from different ranges, so that they share no lock. */
#define RSVP_ID_SHARDS	16

/* Interfaces whose indexes are equal modulo this have one share between them. */
#define RSVP_SHARES	255

struct rsvp_ctx;
struct rsvp_net;

/**
 * struct rsvp_share - what came in by one interface
 * @sessions: those that it made
 * @bytes: the memory of its Paths and Resvs
 */
struct rsvp_share {
	atomic_long_t sessions;
	atomic_long_t bytes;
};

/**
 * struct rsvp_table - the soft state of one namespace
 * @by_key: the sessions, by VRF and struct rsvp_key
 * @by_id: the same, in an order that a walk can resume
 * @by_msgid: states that came with a MESSAGE_ID
 * @sessions: how many there are
 * @paths: Path states in them
 * @resvs: Resv states in them
 * @births: sessions ever made
 * @bytes: the memory of all three
 * @due: sessions whose timers have fired
 * @work: serves @due
 * @shares: by rsvp_share_of()
 */
struct rsvp_table {
	struct rhashtable by_key;
	struct xarray by_id[RSVP_ID_SHARDS];
	struct rhashtable by_msgid;
	atomic_t sessions;
	atomic_t paths;
	atomic_t resvs;
	atomic_t births;
	atomic64_t bytes;
	struct llist_head due;
	struct work_struct work;
	struct rsvp_share shares[1 + RSVP_SHARES];
};

/**
 * struct rsvp_session - all state for one SESSION; freed by RCU
 * @node: in the table's by_key
 * @paths: struct rsvp_path, oldest first
 * @resvs: struct rsvp_resv, oldest first
 * @held: struct rsvp_path that wait for the agent; not for RCU readers
 * @lock: guards changes to the lists, the fields of their entries that
 *	change, @serial, @answers, @dead, @unsettled, and the arming of @timer
 * @vrf: the ifindex of the VRF, or 0
 * @id: its place in the table's by_id
 * @birth: tells it from an earlier session with the same @id
 * @serial: the last one given to a state
 * @answers: Resvs and errors since it last sent a Path; see ring.h
 * @dead: it has left the table
 * @unsettled: it has changed since it was locked; see rsvp_session_finish()
 * @key_words: the length of @key
 * @share: of the interface that made it
 * @rn: the namespace
 * @timer: either this is pending, or the session is on its way through the
 *	table's due list. Whoever ends that cycle frees the session.
 * @due: in that list
 * @rcu: for freeing
 * @key: the words of its struct rsvp_key
 */
struct rsvp_session {
	struct rhash_head node;
	struct hlist_head paths;
	struct hlist_head resvs;
	struct hlist_head held;
	spinlock_t lock;	/* see above */
	int vrf;
	u32 id;
	u32 birth;
	u32 serial;
	u32 answers;
	bool dead;
	bool unsettled;
	u8 key_words;
	u8 share;
	struct rsvp_net *rn;
	struct timer_list timer;
	union {
		struct llist_node due;
		struct rcu_head rcu;
	};
	u32 key[];
};

/* For reading under RCU. */
struct rsvp_session *rsvp_session_find(const struct rsvp_ctx *ctx, const struct rsvp_obj *o);

/* Lock @s. Returns false, with no lock held, if it has left the table. */
static inline bool rsvp_session_enter(struct rsvp_session *s)
{
	spin_lock(&s->lock);
	if (unlikely(s->dead)) {
		spin_unlock(&s->lock);
		return false;
	}
	/* Sparse cannot follow a lock that is held only on success. */
	__release(&s->lock);
	return true;
}

/* The session of the SESSION object @o, locked, or NULL. */
static __always_inline struct rsvp_session *rsvp_session_open(const struct rsvp_ctx *ctx,
							      const struct rsvp_obj *o)
{
	struct rsvp_session *s;

	do {
		s = rsvp_session_find(ctx, o);
	} while (s && unlikely(!rsvp_session_enter(s)));
	return s;
}

/* The same, but make it if need be. On failure, counts why. */
struct rsvp_session *rsvp_session_create(const struct rsvp_ctx *ctx, const struct rsvp_obj *o);

/* Unlock @s, and remove it if it holds nothing. */
void rsvp_session_close(struct rsvp_session *s);

/* The session with the lowest ID from @id on, under RCU. */
struct rsvp_session *rsvp_session_from(struct rsvp_table *table, u32 id);

/* Memory that counts towards the cap, which @credit bytes will soon stop doing. Counts failure. */
void *rsvp_table_alloc(const struct rsvp_ctx *ctx, size_t size, size_t credit);

/* Share 0 is for what this host makes, and has no limit. */
static inline u8 rsvp_share_of(int ifindex)
{
	return ifindex ? 1 + (unsigned int)ifindex % RSVP_SHARES : 0;
}

/* May an interface that would hold @held take the table to @total of @max? If not, counts it. */
bool rsvp_share_allows(const struct rsvp_ctx *ctx, u64 held, u64 total, u64 max);

int rsvp_table_init(struct rsvp_table *table);
void rsvp_table_destroy(struct rsvp_table *table);

#endif /* _RSVP_TABLE_H */
