// SPDX-License-Identifier: GPL-2.0
#include "crankback_report.h"

/* Of TLVs that are passed on from downstream. */
#define INHERITED_MAX	2048

/*
 * What describes the failure stays, and so does what is unknown. What describes the
 * reporter is now to describe this node, which does not vouch for a PROPOSED_ERO.
 */
static bool put_inherited(struct rsvp_writer *w, const struct rsvp_obj *cause)
{
	unsigned int size, start = w->len;
	bool has_interface = false;
	u16 type;

	if (!rsvp_is_if_id(cause))
		return false;
	rsvp_for_each_tlv(p, rsvp_if_id_tlvs(cause), rsvp_obj_end(cause)) {
		type = rsvp_get16(p);
		size = rsvp_if_id_size(p, rsvp_obj_end(cause));
		if ((type >= RSVP_IF_ID_ERO_CONTEXT && type <= RSVP_IF_ID_LINK_EXCLUSIONS) ||
		    w->len - start + size > INHERITED_MAX)
			continue;
		rsvp_put(w, p, size);
		has_interface |= type >= RSVP_IF_ID_INTERFACE && type <= RSVP_IF_ID_IF_INDEX;
	}
	return has_interface;
}

static void put_hop(struct rsvp_writer *w, u16 type, const struct rsvp_sub *hop)
{
	rsvp_put_if_id(w, type, hop->start, hop->end - hop->start);
}

/* RFC 4920 6.4.3: the top two hops of the route as it was received. */
static void put_context(struct rsvp_writer *w, const struct rsvp_site *site)
{
	unsigned int next = !site->own.start;

	if (site->own.start || site->given.count)
		put_hop(w, RSVP_IF_ID_ERO_CONTEXT, next ? &site->given.at[0] : &site->own);
	if (next < site->given.count)
		put_hop(w, RSVP_IF_ID_ERO_NEXT_CONTEXT, &site->given.at[next]);
}

/* TLVs 21 to 24 are TLVs 8 to 11, said of the reporter. */
static void put_reporter(struct rsvp_writer *w, const struct rsvp_identity *identity)
{
	rsvp_for_each_tlv(p, identity->tlvs, identity->tlvs + identity->len)
		rsvp_put_if_id(w, rsvp_get16(p) + RSVP_IF_ID_REPORTING_NODE - RSVP_IF_ID_NODE,
			       p + RSVP_TLV_HDR_LEN, rsvp_get16(p + 2) - RSVP_TLV_HDR_LEN);
}

/* The address that the module would give: the one towards the previous hop, or the sender's. */
static void find_node(const struct rsvp_site *site, struct rsvp_addr *node)
{
	struct rsvp_next_hop back;

	if (!site->in_ifindex)
		rsvp_obj_addr(rsvp_get(site->path, RSVP_SLOT_SENDER), node);
	else if (rsvp_fib_lookup(site->in_ifindex, &site->phop, &back) && back.source.len)
		*node = back.source;
	else
		*node = (struct rsvp_addr) { .len = site->destination.len };
}

const struct rsvp_obj *rsvp_report_write(u8 buf[RSVP_REPORT_MAX], const struct rsvp_report *report,
					 const struct rsvp_site *site,
					 const struct rsvp_identity *identity)
{
	struct rsvp_writer w = { buf, RSVP_REPORT_MAX, 0 };
	struct rsvp_obj *error = (struct rsvp_obj *)buf;
	struct rsvp_addr node;

	find_node(site, &node);
	rsvp_put_error(&w, &node, report->flags, report->code, report->value);
	error->ctype += RSVP_CTYPE_IF_ID_IPV4 - RSVP_CTYPE_IPV4;
	if (!report->cause || !put_inherited(&w, report->cause))
		rsvp_put_if_id_addr(&w, RSVP_IF_ID_INTERFACE,
				    report->interface.len ? &report->interface : &node);
	if (!report->cause)
		rsvp_put(&w, identity->tlvs, identity->len);
	put_context(&w, site);
	if (site->in_ifindex) {
		rsvp_put_if_id_addr(&w, RSVP_IF_ID_PREVIOUS_HOP, &site->phop);
		rsvp_put_if_id_addr(&w, RSVP_IF_ID_INCOMING, &node);
	}
	if (report->gives_up)
		put_reporter(&w, identity);
	if (report->blockages)
		rsvp_put_exclusions(&w, report->blockages);
	rsvp_end_obj(&w, 0);
	return error;
}
