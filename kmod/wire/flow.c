// SPDX-License-Identifier: GPL-2.0
#include "flow.h"

bool rsvp_flow_next(const struct rsvp_msg *m, struct rsvp_flow *flow)
{
	const struct rsvp_obj *o;

	if (!flow->next) {
		if (!m->filters)
			return false;
		flow->next = m->at[RSVP_SLOT_FILTER];
		if (m->at[RSVP_SLOT_FLOWSPEC] && m->at[RSVP_SLOT_FLOWSPEC] < flow->next)
			flow->next = m->at[RSVP_SLOT_FLOWSPEC];
	}
	flow->filter = NULL;
	flow->label = NULL;
	flow->rro = NULL;
	rsvp_for_each_between(o, m->data + flow->next, m->data + m->len) {
		if (o->class == RSVP_CLASS_FLOWSPEC || o->class == RSVP_CLASS_FILTER_SPEC) {
			if (flow->filter)
				break;
			if (o->class == RSVP_CLASS_FLOWSPEC)
				flow->flowspec = o;
			else
				flow->filter = o;
		} else if (o->class == RSVP_CLASS_LABEL && flow->filter && !flow->label) {
			flow->label = o;
		} else if (o->class == RSVP_CLASS_RECORD_ROUTE && flow->filter && !flow->rro) {
			flow->rro = o;
		}
	}
	flow->next = (const u8 *)o - m->data;
	return flow->filter;
}

static bool in_scope(const struct rsvp_obj *scope, const struct rsvp_obj *sender)
{
	unsigned int len = rsvp_obj_addr_len(scope);
	const u8 *p;

	if (!len || len != rsvp_obj_addr_len(sender))
		return false;
	for (p = scope->body; p < rsvp_obj_end(scope); p += len)
		if (!memcmp(p, sender->body, len))
			return true;
	return false;
}

bool rsvp_flow_find(const struct rsvp_msg *m, const struct rsvp_obj *sender,
		    struct rsvp_flow *flow)
{
	rsvp_for_each_flow(flow, m)
		if (rsvp_sender_equal(flow->filter, sender))
			return true;
	if (rsvp_msg_style(m) != RSVP_STYLE_WF)
		return false;
	flow->flowspec = rsvp_find(m, RSVP_SLOT_FLOWSPEC);
	/* RFC 2205 3.1.6: a tear's SCOPE is ignored. */
	return !m->at[RSVP_SLOT_SCOPE] || m->type == RSVP_MSG_RESV_TEAR ||
	       in_scope(rsvp_get(m, RSVP_SLOT_SCOPE), sender);
}

bool rsvp_flows_valid(const struct rsvp_msg *m)
{
	unsigned int first = m->at[RSVP_SLOT_FLOWSPEC], flowspecs = 0;
	u8 style = rsvp_msg_style(m);
	const struct rsvp_obj *o;

	/* An unknown style is answered with an error, whatever follows it. */
	if (!rsvp_style_is_known(style))
		return true;
	if ((style == RSVP_STYLE_WF) != !m->filters)
		return false;
	/* RFC 2205 3.1.6: a tear's FLOWSPECs are ignored. */
	if (m->type == RSVP_MSG_RESV_TEAR)
		return true;
	if (!first || (m->filters && m->at[RSVP_SLOT_FILTER] < first))
		return false;
	if (style == RSVP_STYLE_FF)
		return true;
	rsvp_for_each_between(o, m->data + first, m->data + m->len)
		flowspecs += o->class == RSVP_CLASS_FLOWSPEC;
	return flowspecs == 1;
}

static bool belongs_in_tear(u8 class)
{
	return class == RSVP_CLASS_SESSION || class == RSVP_CLASS_RSVP_HOP ||
	       class == RSVP_CLASS_STYLE || class == RSVP_CLASS_FLOWSPEC ||
	       class == RSVP_CLASS_FILTER_SPEC;
}

static bool next_stays(const struct rsvp_msg *m, const struct rsvp_obj *flowspec,
		       const struct rsvp_flow_edit *edit)
{
	const struct rsvp_obj *o;

	rsvp_for_each_between(o, rsvp_obj_end(flowspec), m->data + m->len) {
		if (o->class == RSVP_CLASS_FILTER_SPEC)
			return edit->keep(o, edit->arg);
		if (o->class == RSVP_CLASS_FLOWSPEC)
			break;
	}
	return false;
}

unsigned int rsvp_put_flows(struct rsvp_writer *w, const struct rsvp_msg *m,
			    const struct rsvp_flow_edit *edit)
{
	bool distinct = rsvp_msg_style(m) == RSVP_STYLE_FF && m->filters, keep = true;
	const struct rsvp_obj *o, *flowspec = NULL;
	unsigned int kept = 0;

	rsvp_for_each_obj(o, m) {
		if (rsvp_class_is_removed(o->class) ||
		    (edit->as_tear && !belongs_in_tear(o->class)))
			continue;
		switch (o->class) {
		case RSVP_CLASS_RSVP_HOP:
			if (edit->hop)
				edit->hop(w, edit->arg);
			else
				rsvp_put_obj(w, o);
			break;
		case RSVP_CLASS_FLOWSPEC:
			/* Under FF it waits for the first sender that stays. */
			flowspec = distinct && !next_stays(m, o, edit) ? o : NULL;
			/* Without it, a stray label would fall to the sender before. */
			if (flowspec)
				keep = false;
			else
				rsvp_put_obj(w, o);
			break;
		case RSVP_CLASS_FILTER_SPEC:
			keep = edit->keep(o, edit->arg);
			if (!keep)
				break;
			rsvp_put_obj(w, flowspec);
			rsvp_put_obj(w, o);
			flowspec = NULL;
			kept++;
			break;
		case RSVP_CLASS_LABEL:
		case RSVP_CLASS_RECORD_ROUTE:
			if (keep)
				rsvp_put_obj(w, o);
			break;
		default:
			rsvp_put_obj(w, o);
		}
	}
	return kept;
}
