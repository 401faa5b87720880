/* SPDX-License-Identifier: GPL-2.0 */
/* What an LSP must keep away from, to and from errors (RFC 4920) and EXCLUDE_ROUTE (RFC 4874). */
#ifndef _RSVP_AGENT_CRANKBACK_BLOCKAGE_H
#define _RSVP_AGENT_CRANKBACK_BLOCKAGE_H

#include "lib/json.h"
#include "wire/crankback.h"
#include "wire/subobj.h"

/* In one set, and so in one EXCLUDE_ROUTE. */
#define RSVP_BLOCKAGES_MAX	128

/* Stops early at a TLV that is not framed correctly. */
#define rsvp_for_each_tlv(p, start, end) \
	for (const u8 *(p) = (start); rsvp_if_id_size(p, end); (p) += rsvp_if_id_size(p, end))

/* The first TLV of @type in an ERROR_SPEC of any known C-Type, or NULL. */
const u8 *rsvp_error_tlv(const struct rsvp_obj *error, u16 type);

enum rsvp_blocked {
	RSVP_BLOCKED_LINK,
	RSVP_BLOCKED_NODE,
	RSVP_BLOCKED_ROUTER_ID,
	RSVP_BLOCKED_UNNUMBERED,
	RSVP_BLOCKED_AS,
};

/**
 * struct rsvp_blockage - one thing to keep away from
 * @addr: either end of a link, any address of a node, or a router ID
 * @reporter: the node whose error named it, if one did
 * @id: an unnumbered interface's ID, or an AS number
 * @value: that error's value
 * @code: and its code
 * @bits: how much of @addr counts
 * @kind: enum rsvp_blocked
 * @avoid: it is only suspected, and may be used if nothing else is left
 */
struct rsvp_blockage {
	struct rsvp_addr addr;
	struct rsvp_addr reporter;
	u32 id;
	u16 value;
	u8 code;
	u8 bits;
	u8 kind;
	bool avoid;
};

/**
 * struct rsvp_blockages - a set, in the order of learning; zero it to start
 * @at: its members
 * @count: how many
 * @omitted: how many more did not fit
 */
struct rsvp_blockages {
	struct rsvp_blockage *at;
	unsigned int count;
	unsigned int omitted;
};

#define rsvp_for_each_blockage(b, set) \
	for (const struct rsvp_blockage *(b) = (set)->at; \
	     (b) && (b) < (set)->at + (set)->count; (b)++)

/* The worse, the higher. */
enum rsvp_hit {
	RSVP_HIT_NONE,
	RSVP_HIT_AVOIDED,
	RSVP_HIT_EXCLUDED,
};

void rsvp_blockages_release(struct rsvp_blockages *set);

/* Add @like as a @kind at the whole address @a, if there is one. */
void rsvp_blockages_add(struct rsvp_blockages *set, const struct rsvp_blockage *like,
			enum rsvp_blocked kind, const struct rsvp_addr *a);

/* Add what an ERROR_SPEC of known C-Type blames. */
void rsvp_blockages_learn(struct rsvp_blockages *set, const struct rsvp_obj *error);

/* Add the subobjects that mean something here. Returns false if one is malformed. */
bool rsvp_blockages_read_xro(struct rsvp_blockages *set, const struct rsvp_obj *xro);

/* Is the link with the address @a at one end blocked, or the node that has that address? */
enum rsvp_hit rsvp_blockages_hit(const struct rsvp_blockages *set, const struct rsvp_addr *a);

/* The same for a hop of a route. A loose hop is a node, which may be reached by another link. */
enum rsvp_hit rsvp_blockages_hit_hop(const struct rsvp_blockages *set, const struct rsvp_sub *hop);

static inline bool rsvp_blockage_is_node(const struct rsvp_blockage *b)
{
	return b->kind == RSVP_BLOCKED_NODE || b->kind == RSVP_BLOCKED_ROUTER_ID;
}

/* Append NODE_EXCLUSIONS and LINK_EXCLUSIONS, each unless it would be empty. */
void rsvp_put_exclusions(struct rsvp_writer *w, const struct rsvp_blockages *set);

/* Append an EXCLUDE_ROUTE of @received, which may be NULL, and what @set adds to it. */
void rsvp_put_xro(struct rsvp_writer *w, const struct rsvp_obj *received,
		  const struct rsvp_blockages *set);

json_t *rsvp_blockages_json(const struct rsvp_blockages *set);

#endif /* _RSVP_AGENT_CRANKBACK_BLOCKAGE_H */
