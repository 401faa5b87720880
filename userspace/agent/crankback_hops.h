/* SPDX-License-Identifier: GPL-2.0 */
/* Explicit routes as lists of hops, to be cut and joined. */
#ifndef _RSVP_AGENT_CRANKBACK_HOPS_H
#define _RSVP_AGENT_CRANKBACK_HOPS_H

#include "crankback_blockage.h"

/* A longer route is relayed, but not repaired. */
#define RSVP_WAY_HOPS_MAX	64

/**
 * struct rsvp_hops - a route, or a part of one
 * @at: its subobjects, which point into objects that must outlive it
 * @count: how many
 */
struct rsvp_hops {
	struct rsvp_sub at[RSVP_WAY_HOPS_MAX];
	unsigned int count;
};

/* @ero may be NULL, for no hops. Returns false if it is malformed or too long. */
bool rsvp_hops_read(struct rsvp_hops *hops, const struct rsvp_obj *ero);

/* Remove the first @count. */
void rsvp_hops_skip(struct rsvp_hops *hops, unsigned int count);

/* Is @hop the one address @a? */
bool rsvp_hop_is(const struct rsvp_sub *hop, const struct rsvp_addr *a);

/*
 * Continue @hops with those of @given from the one at @from, or from after the last
 * that both have. Returns false if the result is too long, or would not keep each
 * strict hop of @given right behind the hop that it follows there.
 */
bool rsvp_hops_join(struct rsvp_hops *hops, const struct rsvp_hops *given, unsigned int from,
		    const struct rsvp_addr *destination);

/* Remove the loose hops that @set excludes, unless a strict one follows. Returns how many. */
unsigned int rsvp_hops_drop_blocked(struct rsvp_hops *hops, const struct rsvp_blockages *set);

/* The worst hit of any hop. */
enum rsvp_hit rsvp_hops_hit(const struct rsvp_hops *hops, const struct rsvp_blockages *set);

/* Append an EXPLICIT_ROUTE that goes to @neighbour, if there is one, and then by @hops. */
void rsvp_put_hops(struct rsvp_writer *w, const struct rsvp_addr *neighbour,
		   const struct rsvp_hops *hops);

/* The same route as an array of strings; equal ways are equal arrays. */
json_t *rsvp_hops_json(const struct rsvp_addr *neighbour, const struct rsvp_hops *hops);

#endif /* _RSVP_AGENT_CRANKBACK_HOPS_H */
