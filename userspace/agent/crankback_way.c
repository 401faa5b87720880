// SPDX-License-Identifier: GPL-2.0
#include "crankback_way.h"

/* What may be held against a way. Each outweighs all before it. */
enum {
	COST_SKIPS_A_HOP = 1,
	COST_REPEATS = 2,
	COST_SUSPECT = 4,
};

bool rsvp_hops_read_onward(struct rsvp_hops *hops, const struct rsvp_obj *ero, u32 vrf,
			   struct rsvp_sub *own)
{
	bool whole = rsvp_hops_read(hops, ero);
	unsigned int count = 0;

	while (count < hops->count && hops->at[count].addr.len &&
	       rsvp_fib_is_local(vrf, &hops->at[count].addr, hops->at[count].bits))
		count++;
	if (own && count)
		*own = hops->at[count - 1];
	rsvp_hops_skip(hops, count);
	return whole;
}

void rsvp_site_read(struct rsvp_site *site, const struct rsvp_msg *path, u32 vrf, u32 in_ifindex)
{
	*site = (struct rsvp_site) { .path = path, .vrf = vrf, .in_ifindex = in_ifindex };
	rsvp_obj_addr(rsvp_session_of(path), &site->destination);
	if (in_ifindex) {
		rsvp_obj_addr(rsvp_get(path, RSVP_SLOT_HOP), &site->phop);
		site->xro = rsvp_find_class(path, RSVP_CLASS_EXCLUDE_ROUTE);
	}
	site->whole = rsvp_blockages_read_xro(&site->excluded, site->xro);
	site->whole &= !site->excluded.omitted;
	site->whole &= rsvp_hops_read_onward(&site->given, rsvp_find(path, RSVP_SLOT_ERO), vrf,
					     &site->own);
}

void rsvp_site_release(struct rsvp_site *site)
{
	rsvp_blockages_release(&site->excluded);
}

bool rsvp_site_is_upstream(const struct rsvp_site *site, const struct rsvp_addr *a)
{
	const struct rsvp_obj *rro = rsvp_find(site->path, RSVP_SLOT_RRO);
	struct rsvp_sub hop;

	if (!rsvp_addr_is_routable(a))
		return false;
	if (rro)
		rsvp_for_each_sub(&hop, rro)
			if (rsvp_hop_is(&hop, a))
				return true;
	return rsvp_addr_equal(a, &site->phop);
}

static enum rsvp_hit worse(enum rsvp_hit a, enum rsvp_hit b)
{
	return a > b ? a : b;
}

static enum rsvp_hit way_hit(const struct rsvp_way_on *way, const struct rsvp_blockages *set)
{
	return worse(rsvp_hops_hit(&way->hops, set),
		     worse(rsvp_blockages_hit(set, &way->next.neighbour),
			   rsvp_blockages_hit(set, &way->next.source)));
}

static bool turns_back(const struct rsvp_site *site, const struct rsvp_way_on *way)
{
	for (unsigned int i = 0; i < way->hops.count; i++)
		if (rsvp_site_is_upstream(site, &way->hops.at[i].addr))
			return true;
	return rsvp_site_is_upstream(site, &way->next.neighbour);
}

/* Is anything left for a node downstream to choose? */
static bool leaves_a_choice(const struct rsvp_site *site, const struct rsvp_way_on *way)
{
	const struct rsvp_hops *hops = &way->hops;

	if (rsvp_addr_equal(&way->next.neighbour, &site->destination))
		return false;
	for (unsigned int i = 0; i < hops->count; i++)
		if (hops->at[i].loose)
			return true;
	return !hops->count || !rsvp_hop_is(&hops->at[hops->count - 1], &site->destination);
}

/* How many blockages were known when @way last failed, or -1 if it never has. */
static json_int_t known_at_failure(const struct rsvp_search *search, const struct rsvp_way_on *way)
{
	json_t *hops = rsvp_hops_json(&way->next.neighbour, &way->hops), *failure;
	json_int_t known = -1;
	size_t i;

	json_array_foreach(search->failed, i, failure)
		if (json_equal(hops, json_object_get(failure, "hops")))
			known = json_integer_value(json_object_get(failure, "known"));
	json_decref(hops);
	return known;
}

static void weigh(struct rsvp_search *search, struct rsvp_way_on *way, unsigned int cost)
{
	const struct rsvp_site *site = search->site;
	enum rsvp_hit hit = worse(way_hit(way, &site->excluded), way_hit(way, search->blocked));
	json_int_t known;

	if (hit == RSVP_HIT_EXCLUDED || turns_back(site, way))
		return;
	known = known_at_failure(search, way);
	if (known >= 0 && (!search->may_repeat || known >= search->blocked->count || hit ||
			   !leaves_a_choice(site, way)))
		return;
	way->cost = cost + (known >= 0 ? COST_REPEATS : 0) + (hit ? COST_SUSPECT : 0);
	if ((search->found && search->best.cost <= way->cost) ||
	    !search->usable(&way->next, search->arg))
		return;
	search->best = *way;
	search->found = true;
}

static bool is_over(const struct rsvp_search *search)
{
	return search->found && !search->best.cost;
}

/* An explicit route can name only a neighbour with a global address of the session's family. */
static bool can_name(const struct rsvp_site *site, const struct rsvp_addr *neighbour)
{
	return neighbour->len == site->destination.len && rsvp_addr_is_routable(neighbour);
}

/* Weigh @way's hops with each first step that leads to them. */
static void try_hops(struct rsvp_search *search, struct rsvp_way_on *way)
{
	const struct rsvp_site *site = search->site;
	struct rsvp_next_hop next[RSVP_NEXT_HOPS_MAX];
	const struct rsvp_addr *target;
	unsigned int cost, count;

	cost = rsvp_hops_drop_blocked(&way->hops, search->blocked) ? COST_SKIPS_A_HOP : 0;
	target = way->hops.count ? &way->hops.at[0].addr : &site->destination;
	if (target->len != site->destination.len)
		return;
	if (way->hops.count && !way->hops.at[0].loose) {
		if (rsvp_fib_lookup(site->vrf, target, &way->next) &&
		    rsvp_hop_is(&way->hops.at[0], &way->next.neighbour))
			weigh(search, way, cost);
		return;
	}
	count = rsvp_fib_next_hops(site->vrf, target, next);
	for (unsigned int i = 0; i < count && !is_over(search); i++) {
		way->next = next[i];
		/* The first needs no naming, unless no hop is left to replace those received. */
		if (can_name(site, &next[i].neighbour) ||
		    (!i && (way->hops.count || !site->given.count || !site->in_ifindex)))
			weigh(search, way, cost);
	}
}

static void try_path(struct rsvp_search *search, const struct rsvp_obj *ero,
		     const struct rsvp_hops *given, unsigned int from, const char *source)
{
	const struct rsvp_site *site = search->site;
	struct rsvp_way_on way = { .source = source };
	unsigned int passed = 0;

	if (is_over(search) || !rsvp_hops_read(&way.hops, ero))
		return;
	/* It may have been written for a node further up, and lead through this one. */
	for (unsigned int i = 0; i < way.hops.count; i++)
		if (way.hops.at[i].addr.len &&
		    rsvp_fib_is_local(site->vrf, &way.hops.at[i].addr, way.hops.at[i].bits))
			passed = i + 1;
	rsvp_hops_skip(&way.hops, passed);
	if (way.hops.count && rsvp_hops_join(&way.hops, given, from, &site->destination))
		try_hops(search, &way);
}

/* A detour stands in for everything before the first hop that it leads to. */
static void try_detour(struct rsvp_search *search, const struct rsvp_detour *detour,
		       const struct rsvp_hops *given)
{
	unsigned int i = 0;

	while (i < given->count &&
	       !rsvp_addr_in_prefix(&given->at[i].addr, &detour->to, detour->bits))
		i++;
	if (i < given->count ||
	    rsvp_addr_in_prefix(&search->site->destination, &detour->to, detour->bits))
		try_path(search, detour->ero, given, i, "detour");
}

void rsvp_search_along(struct rsvp_search *search, const struct rsvp_hops *given)
{
	struct rsvp_way_on way = { .hops = *given };

	if (search->proposal)
		try_path(search, search->proposal, given, 0, "proposed");
	for (size_t i = 0; i < search->detour_count; i++)
		try_detour(search, &search->detours[i], given);
	way.source = given->count && !given->at[0].loose ? "path" : "fib";
	if (!is_over(search))
		try_hops(search, &way);
}

void rsvp_search_put_route(struct rsvp_writer *w, const struct rsvp_search *search)
{
	const struct rsvp_way_on *way = &search->best;
	const struct rsvp_site *site = search->site;
	const struct rsvp_addr unnamed = {};
	struct rsvp_blockages told = {};

	/* RFC 4874 3.2: a node does not exclude what it puts in the route. */
	rsvp_for_each_blockage(b, search->blocked) {
		struct rsvp_blockage copy = *b;
		const struct rsvp_blockages one = { .at = &copy, .count = 1 };

		if (!way_hit(way, &one) &&
		    !(rsvp_blockage_is_node(b) && rsvp_addr_equal(&b->addr, &site->destination)))
			rsvp_blockages_add(&told, b, b->kind, &b->addr);
	}
	/* With no RECORD_ROUTE, only this keeps a neighbour's FIB from leading the Path back. */
	if (!rsvp_find(site->path, RSVP_SLOT_RRO)) {
		rsvp_blockages_add(&told, &(struct rsvp_blockage) {}, RSVP_BLOCKED_NODE,
				   &site->phop);
		rsvp_blockages_add(&told, &(struct rsvp_blockage) {}, RSVP_BLOCKED_NODE,
				   &way->next.source);
	}
	rsvp_put_hops(w, can_name(site, &way->next.neighbour) ? &way->next.neighbour : &unnamed,
		      &way->hops);
	if (told.count)
		rsvp_put_xro(w, site->xro, &told);
	rsvp_blockages_release(&told);
}
