// SPDX-License-Identifier: GPL-2.0
#include "merge.h"
#include "wire/subobj.h"

/* Pooled objects are compared with this many others; beyond that a repeat may go out twice. */
#define COMPARISONS_MAX	4096

#define ALWAYS_REWRITTEN (BIT(RSVP_CLASS_RSVP_HOP) | BIT(RSVP_CLASS_RESV_CONFIRM) | \
			  BIT(RSVP_CLASS_SCOPE) | BIT(RSVP_CLASS_RECORD_ROUTE))
#define REWRITTEN	(ALWAYS_REWRITTEN | BIT(RSVP_CLASS_STYLE) | BIT(RSVP_CLASS_FLOWSPEC) | \
			 BIT(RSVP_CLASS_FILTER_SPEC) | BIT(RSVP_CLASS_LABEL))

/**
 * struct cursor - how far the flow descriptor list has come
 * @lub: the FLOWSPEC last written, and the one being worked out
 * @written: which of those is which; negative before the first
 * @next: the lead's next flow
 * @path: the sender of the flow being copied, or NULL if it is left out
 * @flow: that flow
 * @label: room for a LABEL of our own
 */
struct cursor {
	struct rsvp_lub lub[2];
	int written;
	unsigned int next;
	const struct rsvp_path *path;
	struct rsvp_flow flow;
	u8 label[RSVP_OBJ_HDR_LEN + 4];
};

static __always_inline const struct rsvp_path *served_via(const struct rsvp_session *s,
							  const struct rsvp_resv *resv,
							  const struct rsvp_path *via)
{
	struct rsvp_flow flow __uninitialized;
	const struct rsvp_path *path;

	rsvp_for_each_sibling(path, s, via)
		if (rsvp_path_is_ready(path) && rsvp_resv_serves(resv, path, &flow))
			break;
	return path;
}

bool rsvp_resv_goes_via(const struct rsvp_session *s, const struct rsvp_resv *resv,
			const struct rsvp_path *via)
{
	return served_via(s, resv, via);
}

bool rsvp_demand(const struct rsvp_session *s, const struct rsvp_path *path,
		 const struct rsvp_resv *except, struct rsvp_lub *lub)
{
	const struct rsvp_resv *resv;
	struct rsvp_flow flow;

	lub->flowspec = NULL;
	rsvp_for_each_resv(resv, s)
		if (resv != except && rsvp_resv_serves(resv, path, &flow))
			rsvp_lub_add(lub, flow.flowspec);
	return lub->flowspec;
}

bool rsvp_merge_init(struct rsvp_merge *mg, const struct rsvp_session *s,
		     const struct rsvp_path *via)
{
	const struct rsvp_path *served;
	const struct rsvp_resv *resv;

	*mg = (struct rsvp_merge) { .s = s, .via = via, .records = true };
	rsvp_for_each_resv(resv, s) {
		served = served_via(s, resv, via);
		if (!served)
			continue;
		if (mg->lead) {
			mg->merges = true;
			break;
		}
		mg->lead = resv;
		mg->served = served;
	}
	return mg->lead;
}

static bool joins_lead(const struct rsvp_merge *mg, const struct rsvp_resv *resv)
{
	return resv != mg->lead && rsvp_resv_goes_via(mg->s, resv, mg->via);
}

const struct rsvp_resv *rsvp_served_by(const struct rsvp_session *s, const struct rsvp_path *path,
				       struct rsvp_flow *flow)
{
	const struct rsvp_resv *resv;

	rsvp_for_each_resv(resv, s)
		if (rsvp_resv_serves(resv, path, flow))
			return resv;
	return NULL;
}

static bool needs_scope(const struct rsvp_merge *mg)
{
	const struct rsvp_path *path;

	if (mg->lead->state.msg.at[RSVP_SLOT_SCOPE])
		return true;
	rsvp_for_each_path(path, mg->s)
		if (!rsvp_same_phop(path, mg->via))
			return true;
	return false;
}

/* RFC 2205 3.4 and A.6: the senders behind this hop, each once, in ascending order. */
static noinline void put_scope(struct rsvp_writer *w, const struct rsvp_merge *mg)
{
	unsigned int start = w->len, len = rsvp_obj_addr_len(rsvp_path_sender(mg->via));
	const u8 *addr, *least, *last = NULL;
	const struct rsvp_path *path;
	DECLARE_BITMAP(served, RSVP_SENDERS_MAX) = {};
	struct rsvp_flow flow;
	unsigned int i = 0;

	rsvp_for_each_sibling(path, mg->s, mg->via)
		__assign_bit(i++, served,
			     rsvp_path_is_ready(path) && rsvp_served_by(mg->s, path, &flow));
	rsvp_new_obj(w, RSVP_CLASS_SCOPE, len == 4 ? RSVP_CTYPE_IPV4 : RSVP_CTYPE_IPV6, 0);
	for (;; last = least) {
		least = NULL;
		i = 0;
		rsvp_for_each_sibling(path, mg->s, mg->via) {
			addr = rsvp_path_sender(path)->body;
			if (test_bit(i++, served) && (!last || memcmp(addr, last, len) > 0) &&
			    (!least || memcmp(addr, least, len) < 0))
				least = addr;
		}
		if (!least)
			break;
		rsvp_put(w, least, len);
	}
	rsvp_end_obj(w, start);
}

/* Is @o, an object of @resv, in an older Resv of this merge too? */
static bool is_repeat(const struct rsvp_merge *mg, const struct rsvp_resv *resv,
		      const struct rsvp_obj *o, const unsigned long *members, unsigned int *budget)
{
	const struct rsvp_resv *older;
	const struct rsvp_obj *other;
	unsigned int i = 0;

	rsvp_for_each_resv(older, mg->s) {
		if (older == resv || !*budget)
			break;
		--*budget;
		if (!test_bit(i++, members))
			continue;
		rsvp_for_each_obj(other, &older->state.msg) {
			if (!*budget)
				break;
			--*budget;
			if (rsvp_obj_equal(o, other))
				return true;
		}
	}
	return false;
}

/* RFC 2205 3.10 and RFC 4783 3.1.2 */
static noinline void put_pooled(struct rsvp_writer *w, const struct rsvp_merge *mg)
{
	DECLARE_BITMAP(members, RSVP_FILTERS_MAX) = {};
	unsigned int i = 0, budget = COMPARISONS_MAX;
	const struct rsvp_resv *resv;
	const struct rsvp_obj *o;
	bool joins;

	rsvp_for_each_resv(resv, mg->s) {
		joins = joins_lead(mg, resv);
		__assign_bit(i++, members, joins || resv == mg->lead);
		if (!joins)
			continue;
		rsvp_for_each_obj(o, &resv->state.msg)
			if (rsvp_class_is_pooled(o->class) &&
			    !is_repeat(mg, resv, o, members, &budget))
				rsvp_put_obj(w, o);
	}
}

/* What belongs before the STYLE, and the lead does not have there. */
static void put_before_style(struct rsvp_writer *w, const struct rsvp_merge *mg)
{
	const struct rsvp_msg *m = &mg->lead->state.msg;

	if (unlikely(mg->confirm) && !m->at[RSVP_SLOT_CONFIRM])
		rsvp_put_obj(w, mg->confirm);
	if (unlikely(mg->lead->style == RSVP_STYLE_WF) && !m->at[RSVP_SLOT_SCOPE] &&
	    needs_scope(mg))
		put_scope(w, mg);
	if (unlikely(mg->merges))
		put_pooled(w, mg);
	rsvp_put_alarms(w, mg->alarms);
}

static void put_shared_flowspec(struct rsvp_writer *w, const struct rsvp_merge *mg,
				const struct rsvp_obj *flowspec, struct rsvp_lub *lub)
{
	const struct rsvp_resv *resv;

	lub->flowspec = flowspec;
	if (unlikely(mg->merges))
		rsvp_for_each_resv(resv, mg->s)
			if (joins_lead(mg, resv))
				rsvp_lub_add(lub, rsvp_get(&resv->state.msg, RSVP_SLOT_FLOWSPEC));
	rsvp_put_obj(w, lub->flowspec);
}

/* Under FF a FLOWSPEC equal to the last may be left out; @always writes it regardless. */
static void put_distinct_flowspec(struct rsvp_writer *w, const struct rsvp_merge *mg,
				  struct cursor *c, bool always)
{
	int now = !c->written;

	c->lub[now].flowspec = c->flow.flowspec;
	if (unlikely(mg->merges))
		rsvp_demand(mg->s, c->path, NULL, &c->lub[now]);
	if (!always && c->written >= 0 &&
	    rsvp_obj_equal(c->lub[now].flowspec, c->lub[c->written].flowspec))
		return;
	rsvp_put_obj(w, c->lub[now].flowspec);
	c->written = now;
}

/* The LABEL that goes upstream for the flow at @c, or NULL. */
static const struct rsvp_obj *label_of(struct cursor *c)
{
	if (!c->path->tx.swaps)
		return c->flow.label;
	rsvp_set32(c->label, sizeof(c->label) << 16 | RSVP_CLASS_LABEL << 8 | 1);
	rsvp_set32(c->label + RSVP_OBJ_HDR_LEN, c->path->tx.label);
	return rsvp_obj_at(c->label);
}

static void put_record(struct rsvp_writer *w, struct rsvp_merge *mg, struct cursor *c)
{
	const struct rsvp_msg *path = &c->path->state.msg;
	unsigned int start = w->len;

	/* RFC 3209 4.4.3: recording ends when the Path no longer asks for it. */
	if (!c->flow.rro || !mg->records || !path->at[RSVP_SLOT_RRO])
		return;
	rsvp_put_rro(w, c->flow.rro, mg->addr,
		     rsvp_attribute_flags(path) & RSVP_ATTR_LABEL_RECORDING ? label_of(c) : NULL);
	mg->recorded += w->len - start;
}

/* Step to the lead's next flow, unless its FLOWSPEC has taken us there. */
static void step(const struct rsvp_merge *mg, struct cursor *c)
{
	const struct rsvp_path *path;

	rsvp_resv_flow(mg->lead, c->next++, &c->flow);
	path = rsvp_path_find(mg->s, c->flow.filter);
	c->path = path && rsvp_same_phop(path, mg->via) && rsvp_path_is_ready(path) &&
		  rsvp_is_downstream(&mg->lead->state.from, path) ? path : NULL;
}

static bool leads_next_flow(const struct rsvp_resv *lead, const struct cursor *c,
			    const struct rsvp_obj *flowspec)
{
	const struct rsvp_msg *m = &lead->state.msg;

	return c->next < m->filters &&
	       m->data + lead->flows[c->next].flowspec == (const u8 *)flowspec;
}

/* The senders that only later Resvs name. */
static noinline void put_other_flows(struct rsvp_writer *w, struct rsvp_merge *mg, struct cursor *c)
{
	const struct rsvp_resv *resv;

	rsvp_for_each_sibling(c->path, mg->s, mg->via) {
		resv = rsvp_served_by(mg->s, c->path, &c->flow);
		if (!resv || resv == mg->lead || !rsvp_path_is_ready(c->path))
			continue;
		if (mg->lead->style == RSVP_STYLE_FF)
			put_distinct_flowspec(w, mg, c, true);
		rsvp_put_obj(w, c->flow.filter);
		rsvp_put_obj(w, label_of(c));
		put_record(w, mg, c);
	}
}

static noinline void rewrite(struct rsvp_writer *w, struct rsvp_merge *mg, struct cursor *c,
			     const struct rsvp_obj *o)
{
	bool distinct = mg->lead->style == RSVP_STYLE_FF;

	switch (o->class) {
	case RSVP_CLASS_RESV_CONFIRM:
		rsvp_put_obj(w, mg->confirm);
		break;
	case RSVP_CLASS_SCOPE:
		if (mg->lead->style == RSVP_STYLE_WF)
			put_scope(w, mg);
		break;
	case RSVP_CLASS_STYLE:
		put_before_style(w, mg);
		rsvp_put_obj(w, o);
		break;
	case RSVP_CLASS_FLOWSPEC:
		if (!distinct) {
			put_shared_flowspec(w, mg, o, &c->lub[0]);
		} else if (leads_next_flow(mg->lead, c, o)) {
			step(mg, c);
			if (c->path)
				put_distinct_flowspec(w, mg, c, true);
		}
		break;
	case RSVP_CLASS_FILTER_SPEC:
		if (c->flow.filter != o) {
			step(mg, c);
			if (c->path && distinct)
				put_distinct_flowspec(w, mg, c, false);
		}
		if (c->path)
			rsvp_put_obj(w, o);
		break;
	case RSVP_CLASS_LABEL:
		if (c->path && o == c->flow.label)
			rsvp_put_obj(w, label_of(c));
		break;
	case RSVP_CLASS_RECORD_ROUTE:
		if (c->path && o == c->flow.rro)
			put_record(w, mg, c);
		break;
	}
}

/* The classes to stop at. A simple Resv that meets no other keeps its flow as it is. */
static u32 begin_list(const struct rsvp_merge *mg, struct cursor *c)
{
	c->written = -1;
	c->next = 0;
	if (likely(mg->lead->simple && !mg->merges)) {
		c->path = mg->served;
		rsvp_resv_flow(mg->lead, 0, &c->flow);
		return ALWAYS_REWRITTEN | (c->path->tx.swaps ? BIT(RSVP_CLASS_LABEL) : 0) |
		       (mg->alarms->count ? BIT(RSVP_CLASS_STYLE) : 0);
	}
	c->path = NULL;
	c->flow.filter = NULL;
	return REWRITTEN;
}

void rsvp_put_merged(struct rsvp_writer *w, struct rsvp_merge *mg)
{
	const struct rsvp_msg *m = &mg->lead->state.msg;
	const u8 *stop, *p = m->data + RSVP_HDR_LEN, *end = m->data + m->len;
	struct cursor c __uninitialized;
	u32 stops = begin_list(mg, &c);

	mg->recorded = 0;
	for (;; p = rsvp_obj_end(rsvp_obj_at(stop))) {
		stop = rsvp_seek(p, end, stops, m->at[RSVP_SLOT_REMOVE]);
		rsvp_put_span(w, p, stop);
		if (stop == end)
			break;
		if (rsvp_obj_at(stop)->class == RSVP_CLASS_RSVP_HOP)
			rsvp_put_hop_reply(w, mg->addr,
					   rsvp_get(&mg->via->state.msg, RSVP_SLOT_HOP));
		else
			rewrite(w, mg, &c, rsvp_obj_at(stop));
	}
	if (unlikely(mg->merges) && m->filters)
		put_other_flows(w, mg, &c);
}
