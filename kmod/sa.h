/* SPDX-License-Identifier: GPL-2.0 */
/* The keys: security associations (RFC 2747 2.2), and choosing among them (5.1, 5.3). */
#ifndef _RSVP_SA_H
#define _RSVP_SA_H

#include <linux/if.h>

#include "secret.h"

/**
 * struct rsvp_sa - one key; never changed, only replaced under the config lock
 * @by_peer: in its peer's bucket, if it has one
 * @by_dev: in its interface's bucket, if it has one
 * @all: in the list of all, by @serial
 * @serial: its rank in a dump
 * @id: the Key Identifier
 * @dev: the name of an interface, or empty
 * @peer: a neighbour, or no address
 * @start: the first second of its life
 * @end: the first second after it, or 0
 * @algorithm: enum rsvp_algorithm
 * @direction: enum rsvp_direction
 * @handshake: enum rsvp_handshake
 * @owner: enum rsvp_owner
 * @window: how many messages may overtake one
 * @secret: what it signs with
 * @rcu: for freeing
 */
struct rsvp_sa {
	struct hlist_node by_peer;
	struct hlist_node by_dev;
	struct list_head all;
	u64 serial;
	u64 id;
	char dev[IFNAMSIZ];
	struct rsvp_addr peer;
	u64 start;
	u64 end;
	u32 algorithm;
	u32 direction;
	u32 handshake;
	u32 owner;
	u8 window;
	struct rsvp_secret *secret;
	struct rcu_head rcu;
};

/**
 * struct rsvp_scope - the keys for talking with one neighbour, one way; read under RCU
 * @keys: those of the namespace
 * @dev: the interface
 * @peer: the neighbour
 * @direction: RSVP_DIRECTION_SEND or RSVP_DIRECTION_RECEIVE
 * @by_peer: it has keys of its own, which hide the interface's
 * @now: the time, in seconds
 */
struct rsvp_scope {
	const struct rsvp_keys *keys;
	const struct net_device *dev;
	const struct rsvp_addr *peer;
	enum rsvp_direction direction;
	bool by_peer;
	u64 now;
};

/* Returns whether messages must be signed, which they must even if no key is usable. */
bool rsvp_scope_init(struct rsvp_scope *scope, const struct rsvp_net *rn,
		     const struct net_device *dev, const struct rsvp_addr *peer,
		     enum rsvp_direction direction);

struct rsvp_sa *rsvp_scope_next(const struct rsvp_scope *scope, struct rsvp_sa *sa);

#define rsvp_for_each_sa(sa, scope) \
	for (sa = rsvp_scope_next(scope, NULL); sa; sa = rsvp_scope_next(scope, sa))

static inline bool rsvp_sa_has_ended(const struct rsvp_sa *sa, u64 now)
{
	return sa->end && now >= sa->end;
}

static inline bool rsvp_sa_is_live(const struct rsvp_sa *sa, u64 now)
{
	return now >= sa->start && !rsvp_sa_has_ended(sa, now);
}

/* The key to sign with, and the usable key that has @id. Either may be NULL. */
struct rsvp_sa *rsvp_scope_current(const struct rsvp_scope *scope);
struct rsvp_sa *rsvp_scope_find(const struct rsvp_scope *scope, u64 id);

/*
 * The rest need the config lock. Keys clash if they have the same id, dev and peer
 * and share a direction. @sa takes the place of those that it clashes with, and
 * if its secret is equal, their sequence numbers. Returns false if there is no room.
 */
bool rsvp_sa_add(struct rsvp_net *rn, struct rsvp_sa *sa);

/* Remove the other keys that clash with @like. Returns whether there were any. */
bool rsvp_sa_remove(struct rsvp_net *rn, const struct rsvp_sa *like);

void rsvp_sa_flush(struct rsvp_net *rn);

#endif /* _RSVP_SA_H */
