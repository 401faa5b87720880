/* SPDX-License-Identifier: GPL-2.0 */
/* This node's own alarms, RFC 4783. Those of other nodes are part of the stored messages. */
#ifndef _RSVP_ALARM_H
#define _RSVP_ALARM_H

#include "path.h"
#include "wire/writer.h"

#define RSVP_ALARMS_PER_TARGET		8
#define RSVP_ALARMS_PER_MESSAGE		32
#define RSVP_INTERFACE_ALARMS_MAX	1024

/**
 * struct rsvp_alarm - never changed, only replaced
 * @node: in the list of a Path, or in a bucket of the namespace's interface alarms
 * @rcu: for freeing
 * @stamp: a hash of @specs, so that a sum of stamps tells one set of alarms from another
 * @size: the memory counted for it in the table
 * @ifindex: its interface, or 0 if it is on a Path
 * @cause: tells it from the others there
 * @owner: enum rsvp_owner
 * @ipv4: the ALARM_SPEC for IPv4 sessions, or NULL
 * @ipv6: the one for IPv6, or NULL
 * @specs: what those point into
 */
struct rsvp_alarm {
	struct hlist_node node;
	struct rcu_head rcu;
	u32 stamp;
	u32 size;
	int ifindex;
	u16 cause;
	u8 owner;
	const struct rsvp_obj *ipv4;
	const struct rsvp_obj *ipv6;
	u8 specs[];
};

/**
 * struct rsvp_alarm_set - the local ALARM_SPECs for one message
 * @count: how many
 * @len: their bytes
 * @specs: the objects
 */
struct rsvp_alarm_set {
	unsigned int count;
	unsigned int len;
	const struct rsvp_obj *specs[RSVP_ALARMS_PER_MESSAGE];
};

static inline void rsvp_alarm_set_init(struct rsvp_alarm_set *set)
{
	set->count = 0;
	set->len = 0;
}

u32 __rsvp_alarms_collect(const struct rsvp_ctx *ctx, const struct rsvp_session *s,
			  const struct rsvp_path *path, struct rsvp_alarm_set *set);

/*
 * Add the alarms that @path is to carry to @set, unless that is NULL. Returns
 * their signature, which is 0 for none. The session is locked.
 */
static inline u32 rsvp_alarms_collect(const struct rsvp_ctx *ctx, const struct rsvp_session *s,
				      const struct rsvp_path *path, struct rsvp_alarm_set *set)
{
	if (likely(hlist_empty(&path->alarms) && !READ_ONCE(ctx->rn->alarms.count)))
		return 0;
	return __rsvp_alarms_collect(ctx, s, path, set);
}

/* If the message in @w is too long with these alarms, empty @set and return true. */
static inline bool rsvp_alarms_overflow(const struct rsvp_ctx *ctx, struct rsvp_alarm_set *set,
					const struct rsvp_writer *w)
{
	if (likely(w->len <= RSVP_MSG_MAX) || !set->count)
		return false;
	__this_cpu_add(ctx->rn->stats->count[RSVP_C_alarms_omitted], set->count);
	rsvp_alarm_set_init(set);
	return true;
}

static inline void rsvp_put_alarms(struct rsvp_writer *w, const struct rsvp_alarm_set *set)
{
	unsigned int i;

	for (i = 0; i < set->count; i++)
		rsvp_put_obj(w, set->specs[i]);
}

/* Either object may be NULL. Sleeps. */
struct rsvp_alarm *rsvp_alarm_new(const struct rsvp_obj *ipv4, const struct rsvp_obj *ipv6);

static inline struct hlist_head *rsvp_alarm_bucket(struct rsvp_net *rn, int ifindex)
{
	return &rn->alarms.by_ifindex[(u32)ifindex % RSVP_ALARM_BUCKETS];
}

/*
 * @list is that of a Path whose session is locked, or a bucket under the config
 * lock. A @cause below 0 stands for all.
 */

/* Returns false, and leaves @alarm to the caller, if its target has too many. */
bool rsvp_alarm_add(struct rsvp_net *rn, struct hlist_head *list, struct rsvp_alarm *alarm);

/* Returns false if there was none. */
bool rsvp_alarms_clear(struct rsvp_net *rn, struct hlist_head *list, int ifindex, int cause);

#endif /* _RSVP_ALARM_H */
