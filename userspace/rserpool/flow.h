/* SPDX-License-Identifier: GPL-2.0 */
/* What is remembered between the frames of a capture, in bounded memory. */
#ifndef _RSERPOOL_FLOW_H
#define _RSERPOOL_FLOW_H

#include <sys/queue.h>

#include "decode.h"

#define POOL_MAX_FLOWS		1024
/* That wait in one flow. */
#define POOL_MAX_PIECES		1024
#define POOL_MAX_PIECE_BYTES	(2 * RSERPOOL_MAX_SIZE)

enum pool_flow_kind {
	POOL_FLOW_IP,		/* the fragments of one datagram */
	POOL_FLOW_TCP,		/* one direction of a connection */
	POOL_FLOW_SCTP,		/* one direction of an association */
	POOL_FLOW_I_DATA,	/* the fragments of one message */
};

/**
 * struct pool_key - which flow; it has no padding, and is compared as bytes
 * @ends: as much of them as tells flows of this kind apart
 * @kind: enum pool_flow_kind
 * @ids: what else does
 */
struct pool_key {
	struct pool_ends ends;
	uint32_t kind;
	uint32_t ids[3];
};

/**
 * struct pool_piece - bytes that came before they could be used
 * @next: the one with the next higher @at
 * @at: its sequence number, TSN or offset
 * @span: how far beyond @at the piece that follows it is
 * @first: it starts a datagram or a message
 * @last: it ends one
 * @size: of @bytes
 * @bytes: in a flow, these follow the structure
 */
struct pool_piece {
	struct pool_piece *next;
	uint32_t at;
	uint32_t span;
	bool first;
	bool last;
	size_t size;
	const uint8_t *bytes;
};

struct pool_flows;

/**
 * struct pool_flow - one of them
 * @key: which
 * @link: in the order of last use
 * @finish: reports what is still held, when the flow is forgotten
 * @place: of its last frame that was known for ASAP or ENRP; zero if none was
 * @pieces: in order
 * @piece_count: how many
 * @piece_bytes: their sizes together
 * @state: for its kind to allocate; freed with the flow
 */
struct pool_flow {
	struct pool_key key;

	TAILQ_ENTRY(pool_flow) link;
	void (*finish)(struct pool_flows *flows, struct pool_flow *flow);
	struct pool_place place;
	struct pool_piece *pieces;
	size_t piece_count;
	size_t piece_bytes;
	void *state;
};

/**
 * struct pool_flows - all of them
 * @decoder: for what they yield
 * @tree: by key, for tsearch()
 * @list: the longest idle first
 * @count: how many
 */
struct pool_flows {
	struct pool_decoder *decoder;
	void *tree;

	TAILQ_HEAD(, pool_flow) list;
	size_t count;
};

void pool_flows_init(struct pool_flows *flows, struct pool_decoder *decoder);

/* Find or make a flow. To make room, others are finished and forgotten. */
struct pool_flow *pool_flow_get(struct pool_flows *flows, const struct pool_key *key,
				void (*finish)(struct pool_flows *flows, struct pool_flow *flow));

/* Finish and forget one, or all. */
void pool_flow_drop(struct pool_flows *flows, struct pool_flow *flow);
void pool_flows_drop(struct pool_flows *flows);

/* Keep a copy of @piece, unless one as long is at the same place. */
void pool_flow_hold(struct pool_flow *flow, const struct pool_piece *piece);

/* Free the piece that @link, which is in the list of @flow, points to. */
void pool_flow_release(struct pool_flow *flow, struct pool_piece **link);

static inline bool pool_flow_is_full(const struct pool_flow *flow)
{
	return flow->piece_count >= POOL_MAX_PIECES || flow->piece_bytes >= POOL_MAX_PIECE_BYTES;
}

/* Take out a run of pieces from a first to a last, and return its bytes to be freed; or NULL. */
uint8_t *pool_flow_join(struct pool_flow *flow, size_t *size);

#endif /* _RSERPOOL_FLOW_H */
