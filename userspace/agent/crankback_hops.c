// SPDX-License-Identifier: GPL-2.0
#include "crankback_hops.h"
#include "lib/alloc.h"
#include "lib/text.h"

static bool append(struct rsvp_hops *hops, const struct rsvp_sub *hop)
{
	if (hops->count == RSVP_WAY_HOPS_MAX)
		return false;
	hops->at[hops->count++] = *hop;
	return true;
}

bool rsvp_hops_read(struct rsvp_hops *hops, const struct rsvp_obj *ero)
{
	struct rsvp_sub hop;

	hops->count = 0;
	if (!ero)
		return true;
	rsvp_for_each_sub(&hop, ero)
		if (!append(hops, &hop))
			return false;
	return rsvp_subs_valid(ero);
}

void rsvp_hops_skip(struct rsvp_hops *hops, unsigned int count)
{
	hops->count -= count;
	memmove(hops->at, hops->at + count, hops->count * sizeof(hops->at[0]));
}

bool rsvp_hop_is(const struct rsvp_sub *hop, const struct rsvp_addr *a)
{
	return a->len && hop->bits == 8 * a->len && rsvp_addr_equal(&hop->addr, a);
}

/* Whether loose or strict. */
static bool same_hop(const struct rsvp_sub *a, const struct rsvp_sub *b)
{
	if (a->addr.len)
		return a->bits == b->bits && rsvp_addr_equal(&a->addr, &b->addr);
	return a->type == b->type && a->start[1] == b->start[1] &&
	       !memcmp(a->start + 2, b->start + 2, a->start[1] - 2);
}

static bool keeps(const struct rsvp_hops *hops, const struct rsvp_hops *given, unsigned int i)
{
	for (unsigned int k = 0; k < hops->count; k++)
		if (!hops->at[k].loose && same_hop(&hops->at[k], &given->at[i]) &&
		    (i ? k && same_hop(&hops->at[k - 1], &given->at[i - 1]) : !k))
			return true;
	return false;
}

bool rsvp_hops_join(struct rsvp_hops *hops, const struct rsvp_hops *given, unsigned int from,
		    const struct rsvp_addr *destination)
{
	for (unsigned int k = 0; k < hops->count; k++) {
		if (rsvp_hop_is(&hops->at[k], destination))
			from = given->count;
		for (unsigned int i = from; i < given->count; i++)
			if (hops->at[k].addr.len && same_hop(&hops->at[k], &given->at[i]))
				from = i + 1;
	}
	for (unsigned int i = from; i < given->count; i++)
		if (!append(hops, &given->at[i]))
			return false;
	for (unsigned int i = 0; i < given->count; i++)
		if (!given->at[i].loose && !keeps(hops, given, i))
			return false;
	return true;
}

unsigned int rsvp_hops_drop_blocked(struct rsvp_hops *hops, const struct rsvp_blockages *set)
{
	unsigned int before = hops->count;

	hops->count = 0;
	for (unsigned int i = 0; i < before; i++)
		if (!hops->at[i].loose || (i + 1 < before && !hops->at[i + 1].loose) ||
		    rsvp_blockages_hit_hop(set, &hops->at[i]) != RSVP_HIT_EXCLUDED)
			hops->at[hops->count++] = hops->at[i];
	return before - hops->count;
}

enum rsvp_hit rsvp_hops_hit(const struct rsvp_hops *hops, const struct rsvp_blockages *set)
{
	enum rsvp_hit worst = RSVP_HIT_NONE, hit;

	for (unsigned int i = 0; i < hops->count; i++) {
		hit = rsvp_blockages_hit_hop(set, &hops->at[i]);
		worst = hit > worst ? hit : worst;
	}
	return worst;
}

static bool starts_at(const struct rsvp_hops *hops, const struct rsvp_addr *neighbour)
{
	return hops->count && rsvp_hop_is(&hops->at[0], neighbour);
}

void rsvp_put_hops(struct rsvp_writer *w, const struct rsvp_addr *neighbour,
		   const struct rsvp_hops *hops)
{
	static const struct rsvp_obj empty = { { 0, RSVP_OBJ_HDR_LEN },
					       RSVP_CLASS_EXPLICIT_ROUTE, 1 };
	unsigned int start = w->len;

	if (!neighbour->len && !hops->count)
		return;
	rsvp_put_ero(w, neighbour, &empty, rsvp_obj_end(&empty));
	for (unsigned int i = starts_at(hops, neighbour); i < hops->count; i++)
		rsvp_put_span(w, hops->at[i].start, hops->at[i].end);
	rsvp_end_obj(w, start);
}

static json_t *hop_json(const struct rsvp_sub *hop)
{
	const char *loose = hop->loose ? "loose " : "";
	char text[RSVP_ADDR_TEXT];

	if (!hop->addr.len)
		return json_sprintf("%ssubobject %u", loose, hop->type);
	rsvp_addr_text(&hop->addr, text);
	if (hop->bits < 8 * hop->addr.len)
		return json_sprintf("%s%s/%u", loose, text, hop->bits);
	return json_sprintf("%s%s", loose, text);
}

json_t *rsvp_hops_json(const struct rsvp_addr *neighbour, const struct rsvp_hops *hops)
{
	json_t *list = rsvp_must(json_array());

	if (neighbour->len)
		rsvp_json_append(list, rsvp_json_addr(neighbour));
	for (unsigned int i = starts_at(hops, neighbour); i < hops->count; i++)
		rsvp_json_append(list, hop_json(&hops->at[i]));
	return list;
}
