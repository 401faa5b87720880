// SPDX-License-Identifier: GPL-2.0
/* One step of a repair point: look for another way, or give up. RFC 4920 5.3 and 6.4. */
#include <stdlib.h>

#include "crankback_repair.h"
#include "log.h"

bool rsvp_repair_is_allowed(const struct rsvp_entry *e)
{
	u32 flags = rsvp_reroute_flags(&e->msg);

	if (!flags || !rsvp_crankback.retry_limit || e->ends_here)
		return false;
	return e->origin == RSVP_ORIGIN_LOCAL || (flags & RSVP_REROUTE_SEGMENT) ||
	       ((flags & RSVP_REROUTE_BOUNDARY) && rsvp_crankback.border);
}

void rsvp_repair_begin(struct rsvp_repair *r, struct rsvp_history *h)
{
	*r = (struct rsvp_repair) { .history = h };
	rsvp_site_read(&r->site, &h->entry.msg, h->entry.vrf, h->entry.ifindex);
}

void rsvp_repair_end(struct rsvp_repair *r)
{
	rsvp_site_release(&r->site);
	free(r->paths);
}

json_t *rsvp_entry_hops(const struct rsvp_entry *e)
{
	const struct rsvp_obj *ero = e->route ? rsvp_obj_check(e->route, e->route + e->route_len) :
						NULL;
	struct rsvp_hops hops;

	if (!ero || ero->class != RSVP_CLASS_EXPLICIT_ROUTE)
		ero = rsvp_find(&e->msg, RSVP_SLOT_ERO);
	rsvp_hops_read_onward(&hops, ero, e->vrf, NULL);
	return rsvp_hops_json(&e->neighbour, &hops);
}

/* Only this node knows that the two addresses are of one link, so it names both. */
void rsvp_block_link(struct rsvp_blockages *set, const struct rsvp_addr *source,
		     const struct rsvp_addr *neighbour, const struct rsvp_cause *cause)
{
	struct rsvp_blockage like = { .code = cause->code, .value = cause->value };

	rsvp_blockages_add(set, &like, RSVP_BLOCKED_LINK, source);
	rsvp_blockages_add(set, &like, RSVP_BLOCKED_LINK, neighbour);
}

static bool is_usable(const struct rsvp_next_hop *next, void *repair)
{
	struct rsvp_cause cause = { .code = RSVP_ERR_ROUTING, .value = RSVP_ERRV_NO_ROUTE };
	struct rsvp_repair *r = repair;
	struct rsvp_history *h = r->history;
	const struct rsvp_lsp_state *lsp = rsvp_lsps_find(rsvp_entry_name(&h->entry));
	struct rsvp_demand demand = rsvp_demand_of(&h->entry, RSVP_STAGE_HELD);

	demand.ifindex = next->ifindex;
	if (!rsvp_way_is_down(next->ifindex, &next->neighbour)) {
		if (!lsp || rsvp_bandwidth_fits(lsp, RSVP_STAGE_HELD, &demand))
			return true;
		cause.code = RSVP_ERR_ADMISSION;
		cause.value = RSVP_ERRV_NO_BANDWIDTH;
	}
	rsvp_block_link(&h->past.blocked, &next->source, &next->neighbour, &cause);
	r->found_blocked = true;
	return false;
}

const struct rsvp_writer *rsvp_route_for(const struct rsvp_search *search)
{
	static u8 objects[RSVP_ROUTE_MAX];
	static struct rsvp_writer route;

	route = (struct rsvp_writer) { objects, sizeof(objects), 0 };
	rsvp_search_put_route(&route, search);
	return rsvp_overflowed(&route) ? NULL : &route;
}

enum rsvp_repair_state rsvp_repair_search(struct rsvp_repair *r)
{
	struct rsvp_history *h = r->history;

	r->search = (struct rsvp_search) {
		.site = &r->site,
		.blocked = &h->past.blocked,
		.failed = h->past.failed,
		.proposal = h->past.proposal,
		.detours = rsvp_crankback.detours,
		.detour_count = rsvp_crankback.detour_count,
		.usable = is_usable,
		.arg = r,
		/* Under segment re-routing, the nodes of a failed way have tried all they know. */
		.may_repeat = !(rsvp_reroute_flags(&h->entry.msg) & RSVP_REROUTE_SEGMENT),
	};
	if (rsvp_history_is_ingress(h))
		rsvp_ingress_search(r);
	else if (r->site.whole)
		rsvp_search_along(&r->search, &r->site.given);
	if (!r->search.found || !rsvp_route_for(&r->search))
		return RSVP_REPAIR_NO_WAY;
	return h->past.tries < rsvp_crankback.retry_limit ? RSVP_REPAIR_TRYING : RSVP_REPAIR_LIMIT;
}

const struct rsvp_obj *rsvp_repair_give_up(struct rsvp_repair *r, enum rsvp_repair_state state,
					   struct rsvp_report report)
{
	static u8 spec[RSVP_REPORT_MAX];
	struct rsvp_history *h = r->history;
	json_t *record;

	if (state == RSVP_REPAIR_LIMIT) {
		report.code = RSVP_ERR_ROUTING;
		report.value = RSVP_ERRV_REROUTE_LIMIT;
	}
	if (h->past.state != state) {
		record = rsvp_lsp_record("crankback_gave_up", rsvp_entry_name(&h->entry),
					 &(struct rsvp_cause) { .code = report.code,
								.value = report.value });
		rsvp_json_set_uint(record, "attempts", h->past.tries);
		rsvp_json_set(record, "blockages", rsvp_blockages_json(&h->past.blocked));
		rsvp_log(record);
		rsvp_crankback.given_up++;
	}
	rsvp_history_enter(h, state);
	report.interface = h->entry.out_addr;
	report.blockages = &h->past.blocked;
	report.gives_up = true;
	return rsvp_report_write(spec, &report, &r->site, &rsvp_crankback.identity);
}
