// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "hash.h"
#include "lib/alloc.h"

#define FIRST_BITS	4
#define BLOCK_WORDS	32

/* Multiply-shift with random factors, which is a universal family. */
u32 rsvp_hash_bytes(u32 hash, const void *bytes, size_t len)
{
	static u64 factors[BLOCK_WORDS + 2];
	const u8 *p = bytes;

	while (!factors[0])
		arc4random_buf(factors, sizeof(factors));
	while (len) {
		u64 sum = factors[0] + factors[1] * hash;

		for (size_t i = 0; i < BLOCK_WORDS && len; i++) {
			size_t take = len < sizeof(u32) ? len : sizeof(u32);
			u32 word = 0;

			memcpy(&word, p, take);
			sum += factors[i + 2] * word;
			p += take;
			len -= take;
		}
		/* Keys that count upwards would otherwise crowd together under some factors. */
		hash = sum >> 32;
		hash = (hash ^ hash >> 16) * 0x9e3779b1;
	}
	return hash;
}

static struct rsvp_node **bucket(const struct rsvp_hash *h, u32 hash)
{
	return &h->buckets[hash >> (32 - h->bits)];
}

static void link_node(struct rsvp_node *node, void *table)
{
	struct rsvp_node **head = bucket(table, node->hash);

	node->next = *head;
	*head = node;
}

static void grow(struct rsvp_hash *h)
{
	struct rsvp_hash old = *h;

	h->bits = old.bits ? old.bits + 1 : FIRST_BITS;
	h->buckets = rsvp_alloc(sizeof(void *) << h->bits);
	rsvp_hash_walk(&old, link_node, h);
	free(old.buckets);
}

void rsvp_hash_add(struct rsvp_hash *h, struct rsvp_node *node, u32 hash)
{
	if (!h->buckets || h->count >> h->bits)
		grow(h);
	node->hash = hash;
	link_node(node, h);
	h->count++;
}

void rsvp_hash_del(struct rsvp_hash *h, struct rsvp_node *node)
{
	struct rsvp_node **at = bucket(h, node->hash);

	while (*at != node)
		at = &(*at)->next;
	*at = node->next;
	h->count--;
}

struct rsvp_node *rsvp_hash_next(const struct rsvp_hash *h, const struct rsvp_node *node, u32 hash)
{
	struct rsvp_node *next = node ? node->next : h->buckets ? *bucket(h, hash) : NULL;

	while (next && next->hash != hash)
		next = next->next;
	return next;
}

bool rsvp_hash_step(struct rsvp_hash *h, u64 *cursor, rsvp_node_fn fn, void *arg)
{
	if (!h->buckets || *cursor > UINT32_MAX)
		return false;
	for (struct rsvp_node *node = *bucket(h, *cursor), *next; node; node = next) {
		next = node->next;
		fn(node, arg);
	}
	*cursor += 1ULL << (32 - h->bits);
	return true;
}

void rsvp_hash_walk(struct rsvp_hash *h, rsvp_node_fn fn, void *arg)
{
	u64 cursor = 0;

	while (rsvp_hash_step(h, &cursor, fn, arg))
		;
}

void rsvp_hash_free(struct rsvp_hash *h, rsvp_node_fn release)
{
	rsvp_hash_walk(h, release, NULL);
	free(h->buckets);
	memset(h, 0, sizeof(*h));
}
