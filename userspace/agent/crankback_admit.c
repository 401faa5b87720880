// SPDX-License-Identifier: GPL-2.0
/* A Path that arrives: honouring its EXCLUDE_ROUTE, and routing it round this node's own links. */
#include "crankback_repair.h"
#include "timer.h"

static const struct rsvp_blockages no_blockages;

static bool is_this_node(const struct rsvp_site *site, const struct rsvp_blockage *b)
{
	const struct rsvp_identity *identity = &rsvp_crankback.identity;
	struct rsvp_next_hop back;

	if (b->kind == RSVP_BLOCKED_AS)
		return b->id && b->id == identity->as;
	if (rsvp_blockage_is_node(b))
		return rsvp_addr_in_prefix(&identity->router_id, &b->addr, b->bits) ||
		       rsvp_fib_is_local(site->vrf, &b->addr, b->bits);
	/* Of its links, only the one that the Path came by is already a part of the route. */
	return rsvp_fib_lookup(site->in_ifindex, &site->phop, &back) &&
	       rsvp_addr_in_prefix(&back.source, &b->addr, b->bits);
}

/* RFC 4874 3.2, rules 1 to 3. Returns the error value for a Path that breaks one, or 0. */
static u16 check_exclusions(const struct rsvp_site *site, const struct rsvp_obj *xro)
{
	if (xro->ctype == 1 && !rsvp_subs_valid(xro))
		return RSVP_ERRV_XRO_INCONSISTENT;
	if (!site->whole || rsvp_obj_len(xro) > RSVP_ROUTE_MAX)
		return RSVP_ERRV_XRO_TOO_COMPLEX;
	rsvp_for_each_blockage(b, &site->excluded)
		if (!b->avoid && is_this_node(site, b))
			return RSVP_ERRV_XRO_LOCAL_NODE;
	return rsvp_hops_hit(&site->given, &site->excluded) == RSVP_HIT_EXCLUDED ?
	       RSVP_ERRV_XRO_BLOCKED : 0;
}

static struct rsvp_decision routing_problem(u16 value)
{
	return (struct rsvp_decision) { .code = RSVP_ERR_ROUTING, .value = value };
}

static void block_this_node(struct rsvp_blockages *set, const struct rsvp_site *site)
{
	const struct rsvp_blockage like = {};
	struct rsvp_next_hop back;

	rsvp_fib_lookup(site->in_ifindex, &site->phop, &back);
	rsvp_blockages_add(set, &like, RSVP_BLOCKED_NODE, &back.source);
	rsvp_blockages_add(set, &like, RSVP_BLOCKED_ROUTER_ID, &rsvp_crankback.identity.router_id);
}

/* Refuse, naming both ends of the link to @next if the Path asks for a report. */
static struct rsvp_decision refuse_link(const struct rsvp_site *site,
					const struct rsvp_next_hop *next,
					struct rsvp_decision refusal)
{
	static u8 spec[RSVP_REPORT_MAX];
	struct rsvp_blockages link = {};
	struct rsvp_report report = { .blockages = &link, .interface = next->source,
				      .code = refusal.code, .value = refusal.value };

	if (!rsvp_reroute_flags(site->path))
		return refusal;
	rsvp_block_link(&link, &next->source, &next->neighbour, &(struct rsvp_cause) {});
	/* RFC 4920 6.4.5: with every way out excluded, the node is a dead end for this LSP. */
	if (refusal.code == RSVP_ERR_ROUTING && refusal.value == RSVP_ERRV_XRO_BLOCKED &&
	    next->ifindex && (!site->given.count || site->given.at[0].loose))
		block_this_node(&link, site);
	refusal.error_spec = rsvp_report_write(spec, &report, site, &rsvp_crankback.identity);
	rsvp_blockages_release(&link);
	return refusal;
}

/* The module's own report would blame the link by which the Path was to leave. */
static struct rsvp_decision refuse_arrival(const struct rsvp_site *site, u16 value)
{
	return refuse_link(site, &(struct rsvp_next_hop) {}, routing_problem(value));
}

static struct rsvp_decision take_way(const struct rsvp_search *search, struct rsvp_demand *demand)
{
	const struct rsvp_writer *route = rsvp_route_for(search);

	if (!route)
		return routing_problem(RSVP_ERRV_XRO_TOO_COMPLEX);
	demand->ifindex = search->best.next.ifindex;
	return (struct rsvp_decision) { .route = route->data, .route_len = route->len };
}

static bool is_up(const struct rsvp_next_hop *next, void *arg RSVP_UNUSED)
{
	return !rsvp_way_is_down(next->ifindex, &next->neighbour);
}

/* Rule 4. This is routing and not repair, so any node does it, and bandwidth has no say. */
static struct rsvp_decision route_round(const struct rsvp_site *site,
					const struct rsvp_history *h, struct rsvp_next_hop *next,
					struct rsvp_demand *demand)
{
	struct rsvp_search search = {
		.site = site,
		.blocked = h ? &h->past.blocked : &no_blockages,
		.detours = rsvp_crankback.detours,
		.detour_count = rsvp_crankback.detour_count,
		.usable = is_up,
	};

	rsvp_search_along(&search, &site->given);
	if (!search.found)
		return routing_problem(RSVP_ERRV_XRO_BLOCKED);
	*next = search.best.next;
	return take_way(&search, demand);
}

/* RFC 4920 5.2: the node that finds the failure may itself re-route at once. */
static void repair(struct rsvp_history *h, const struct rsvp_next_hop *next,
		   struct rsvp_demand *demand, struct rsvp_decision *decision)
{
	struct rsvp_cause cause = { .code = decision->code, .value = decision->value };
	enum rsvp_repair_state state;
	struct rsvp_repair r;

	h->entry.out_addr = next->source;
	h->entry.neighbour = next->neighbour;
	rsvp_history_fail(h, rsvp_entry_hops(&h->entry), &cause);
	rsvp_block_link(&h->past.blocked, &next->source, &next->neighbour, &cause);
	rsvp_repair_begin(&r, h);
	state = rsvp_repair_search(&r);
	if (state == RSVP_REPAIR_TRYING) {
		*decision = take_way(&r.search, demand);
		rsvp_history_try(h, &r.search.best);
	} else if (cause.code) {
		decision->error_spec = rsvp_repair_give_up(&r, state, (struct rsvp_report) {
			.code = cause.code, .value = cause.value });
	} else {
		/* The module says why it has no way. */
		rsvp_history_enter(h, state);
	}
	rsvp_repair_end(&r);
}

static bool lacks_route(const struct rsvp_entry *q)
{
	return !strcmp(q->reason, "refused_no_route") ||
	       !strcmp(q->reason, "refused_bad_loose_hop") ||
	       !strcmp(q->reason, "refused_bad_strict_hop");
}

static void judge_way(const struct rsvp_entry *q, const struct rsvp_site *site,
		      struct rsvp_history *h, struct rsvp_demand *demand,
		      struct rsvp_decision *decision)
{
	struct rsvp_next_hop next = { q->neighbour, q->out_addr, q->out_ifindex, 0 };
	const struct rsvp_lsp_state *lsp = rsvp_lsps_find(rsvp_entry_name(q));

	/* A changed Path may inherit a ROUTE, which would hide its new EXCLUDE_ROUTE. */
	if (site->excluded.count &&
	    (q->id || rsvp_blockages_hit(&site->excluded, &next.neighbour) ||
	     rsvp_blockages_hit(&site->excluded, &next.source)))
		*decision = route_round(site, h, &next, demand);
	if (decision->code == RSVP_ERR_ROUTING) {
		*decision = refuse_link(site, &next, *decision);
		return;
	}
	if (h && rsvp_way_is_down(next.ifindex, &next.neighbour))
		*decision = RSVP_REFUSE(ROUTING, NO_ROUTE);
	else if (!rsvp_bandwidth_fits(lsp, RSVP_STAGE_HELD, demand))
		*decision = RSVP_REFUSE(ADMISSION, NO_BANDWIDTH);
	else
		return;
	if (h && rsvp_repair_is_allowed(q))
		repair(h, &next, demand, decision);
	else
		*decision = refuse_link(site, &next, *decision);
}

void rsvp_crankback_admit(const struct rsvp_entry *question, struct rsvp_demand *demand,
			  struct rsvp_decision *decision)
{
	const struct rsvp_obj *xro = rsvp_find_class(&question->msg, RSVP_CLASS_EXCLUDE_ROUTE);
	bool bad_link = decision->code == RSVP_ERR_ROUTING &&
			decision->value == RSVP_ERRV_NON_RSVP_HOP;
	struct rsvp_history *h;
	struct rsvp_site site;
	u16 breach;

	/* Another way is no cure for any other refusal. */
	if ((!xro && !rsvp_reroute_flags(&question->msg)) ||
	    (rsvp_refuses(decision) && decision->code != RSVP_ERR_ADMISSION && !bad_link))
		return;
	h = rsvp_history_of(question);
	rsvp_site_read(&site, &question->msg, question->vrf, question->ifindex);
	breach = xro ? check_exclusions(&site, xro) : 0;
	if (breach || bad_link)
		*decision = refuse_arrival(&site, breach ?: decision->value);
	else if (!question->reason && !question->ends_here)
		judge_way(question, &site, h, demand, decision);
	else if (h && question->reason && lacks_route(question) && rsvp_repair_is_allowed(question))
		repair(h, &(struct rsvp_next_hop) {}, demand, decision);
	rsvp_site_release(&site);
}
