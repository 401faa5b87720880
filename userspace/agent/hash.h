/* SPDX-License-Identifier: GPL-2.0 */
/* A hash table of records that hold their own node. Zero it to start. */
#ifndef _RSVP_AGENT_HASH_H
#define _RSVP_AGENT_HASH_H

#include "wire/port.h"

#define rsvp_container_of(p, type, member) ((type *)((char *)(p) - offsetof(type, member)))

struct rsvp_node {
	struct rsvp_node *next;
	u32 hash;
};

/**
 * struct rsvp_hash - the table
 * @buckets: chosen by the top bits of a hash, so that growing keeps their order
 * @count: how many nodes it has
 * @bits: there are 2 to this power of @buckets
 */
struct rsvp_hash {
	struct rsvp_node **buckets;
	size_t count;
	unsigned int bits;
};

/* Fold @len bytes into @hash. The function is secret, so a neighbour cannot aim at one bucket. */
u32 rsvp_hash_bytes(u32 hash, const void *bytes, size_t len);

void rsvp_hash_add(struct rsvp_hash *h, struct rsvp_node *node, u32 hash);
void rsvp_hash_del(struct rsvp_hash *h, struct rsvp_node *node);

/* The first node with @hash after @node, or of all if that is NULL. */
struct rsvp_node *rsvp_hash_next(const struct rsvp_hash *h, const struct rsvp_node *node, u32 hash);

#define rsvp_for_each_match(node, h, hash) \
	for (struct rsvp_node *(node) = NULL; ((node) = rsvp_hash_next(h, node, hash));)

/* It may remove its own node, and must neither add nor remove another. */
typedef void (*rsvp_node_fn)(struct rsvp_node *node, void *arg);

/*
 * Visit one bucket and move *@cursor, which starts at 0, past it. Returns false at the
 * end. The table may change between steps: a node that stays is still visited once.
 */
bool rsvp_hash_step(struct rsvp_hash *h, u64 *cursor, rsvp_node_fn fn, void *arg);
void rsvp_hash_walk(struct rsvp_hash *h, rsvp_node_fn fn, void *arg);

/* Give each node to @release, which removes it, and then free the table. */
void rsvp_hash_free(struct rsvp_hash *h, rsvp_node_fn release);

#endif /* _RSVP_AGENT_HASH_H */
