/* SPDX-License-Identifier: GPL-2.0 */
/* Choosing a way for an LSP that keeps its strict hops and avoids what is blocked. */
#ifndef _RSVP_AGENT_CRANKBACK_WAY_H
#define _RSVP_AGENT_CRANKBACK_WAY_H

#include "crankback_fib.h"
#include "crankback_hops.h"

/**
 * struct rsvp_site - an LSP as it reaches this node
 * @path: its Path
 * @xro: the EXCLUDE_ROUTE that was received, or NULL
 * @given: the hops that are left to it after this node's own
 * @own: the last of this node's own; it starts at NULL if there is none
 * @excluded: what @xro names
 * @destination: the egress
 * @phop: the previous hop; no address at the ingress
 * @vrf: an ifindex, or 0
 * @in_ifindex: where it arrives; 0 at the ingress
 * @whole: @given and @excluded are well formed and complete
 */
struct rsvp_site {
	const struct rsvp_msg *path;
	const struct rsvp_obj *xro;
	struct rsvp_hops given;
	struct rsvp_sub own;
	struct rsvp_blockages excluded;
	struct rsvp_addr destination;
	struct rsvp_addr phop;
	u32 vrf;
	u32 in_ifindex;
	bool whole;
};

void rsvp_site_read(struct rsvp_site *site, const struct rsvp_msg *path, u32 vrf, u32 in_ifindex);
void rsvp_site_release(struct rsvp_site *site);

/* Read @ero less the leading hops that are this node. @own, unless NULL, gets the last of those. */
bool rsvp_hops_read_onward(struct rsvp_hops *hops, const struct rsvp_obj *ero, u32 vrf,
			   struct rsvp_sub *own);

/* Has the Path been through the node or link with the address @a? */
bool rsvp_site_is_upstream(const struct rsvp_site *site, const struct rsvp_addr *a);

/**
 * struct rsvp_detour - a configured path
 * @to: the prefix of the loose hops and destinations that it leads to
 * @bits: the length of that
 * @ero: its hops, from this node's neighbour on
 */
struct rsvp_detour {
	struct rsvp_addr to;
	unsigned int bits;
	struct rsvp_obj *ero;
};

/**
 * struct rsvp_way_on - a candidate
 * @hops: its route, which may start at @next or beyond it
 * @next: its first step
 * @source: where it came from, as a word
 * @cost: 0 if it is new, and has nothing against it
 */
struct rsvp_way_on {
	struct rsvp_hops hops;
	struct rsvp_next_hop next;
	const char *source;
	unsigned int cost;
};

/**
 * struct rsvp_search - a search for the best way; zero what is not used
 * @site: the LSP
 * @blocked: what its history adds to the exclusions of @site
 * @failed: the ways that have failed, each as {"hops", "known"}: the size of @blocked then
 * @proposal: an EXPLICIT_ROUTE that a trusted node suggests
 * @detours: the configured paths
 * @detour_count: how many
 * @usable: can the LSP leave by @next? It may add to @blocked.
 * @arg: for @usable
 * @may_repeat: a way that failed may be tried again with more in its EXCLUDE_ROUTE
 * @found: whether there is a @best
 * @best: the first of the cheapest
 */
struct rsvp_search {
	const struct rsvp_site *site;
	const struct rsvp_blockages *blocked;
	const json_t *failed;
	const struct rsvp_obj *proposal;
	const struct rsvp_detour *detours;
	size_t detour_count;
	bool (*usable)(const struct rsvp_next_hop *next, void *arg);
	void *arg;
	bool may_repeat;
	bool found;
	struct rsvp_way_on best;
};

/* Weigh the candidates that keep to @given. An ingress calls it for each path that it has. */
void rsvp_search_along(struct rsvp_search *search, const struct rsvp_hops *given);

/* Append the EXPLICIT_ROUTE and EXCLUDE_ROUTE for the best way, each if it needs one. */
void rsvp_search_put_route(struct rsvp_writer *w, const struct rsvp_search *search);

#endif /* _RSVP_AGENT_CRANKBACK_WAY_H */
