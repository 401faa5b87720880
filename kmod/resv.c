// SPDX-License-Identifier: GPL-2.0
#include "resv.h"

static size_t head_size(unsigned int filters)
{
	struct rsvp_resv *resv;

	return ALIGN(struct_size(resv, flows, filters), sizeof(long));
}

static u16 offset_in(const struct rsvp_msg *m, const struct rsvp_obj *o)
{
	return o ? (const u8 *)o - m->data : 0;
}

static bool is_simple(const struct rsvp_resv *resv)
{
	const struct rsvp_obj *o;
	struct rsvp_flow flow;

	if (resv->state.msg.filters != 1)
		return false;
	rsvp_resv_flow(resv, 0, &flow);
	rsvp_for_each_obj(o, &resv->state.msg)
		if ((o->class == RSVP_CLASS_FLOWSPEC && o != flow.flowspec) ||
		    (o->class == RSVP_CLASS_LABEL && o != flow.label))
			return false;
	return true;
}

static struct rsvp_resv *index_flows(struct rsvp_state *state)
{
	struct rsvp_resv *resv = container_of(state, struct rsvp_resv, state);
	const struct rsvp_msg *m = &state->msg;
	struct rsvp_flow flow;
	unsigned int i = 0;

	resv->style = rsvp_msg_style(m);
	rsvp_for_each_flow(&flow, m) {
		resv->flows[i].flowspec = offset_in(m, flow.flowspec);
		resv->flows[i].filter = offset_in(m, flow.filter);
		resv->flows[i].label = offset_in(m, flow.label);
		resv->flows[i].rro = offset_in(m, flow.rro);
		i++;
	}
	resv->simple = is_simple(resv);
	return resv;
}

struct rsvp_resv *rsvp_resv_refresh(const struct rsvp_ctx *ctx, struct rsvp_session *s,
				    const struct rsvp_msg *m, const struct rsvp_source *from)
{
	struct rsvp_resv *resv;

	rsvp_for_each_resv(resv, s) {
		if (rsvp_addr_equal(&resv->state.from.hop, &from->hop) &&
		    rsvp_state_matches(&resv->state, m, from)) {
			rsvp_resv_renew(ctx, s, resv, m);
			return resv;
		}
	}
	return NULL;
}

/* How many of the senders of @resv does @keep spare? */
static unsigned int spared(const struct rsvp_resv *resv, const struct rsvp_flow_edit *edit)
{
	unsigned int i, count = 0;

	for (i = 0; i < resv->state.msg.filters; i++)
		count += edit->keep(rsvp_resv_obj(resv, resv->flows[i].filter), edit->arg);
	return count;
}

static struct rsvp_resv *reduced_copy(const struct rsvp_ctx *ctx, const struct rsvp_resv *resv,
				      const struct rsvp_flow_edit *edit)
{
	const struct rsvp_msg *m = &resv->state.msg;
	struct rsvp_state *state;
	struct rsvp_writer w;
	size_t head;
	u8 *data;

	rsvp_begin(&w, NULL, 0);
	head = head_size(rsvp_put_flows(&w, m, edit));
	state = rsvp_state_alloc(ctx, head, w.len, &resv->state.from, &resv->state);
	if (!state)
		return NULL;
	data = memcpy((u8 *)state + head, m->data, RSVP_HDR_LEN);
	rsvp_begin(&w, data, w.len);
	rsvp_put_flows(&w, m, edit);
	rsvp_set16(data + RSVP_HDR_LENGTH, w.len);
	/* Fewer senders leave a Resv well formed, so this only finds its objects. */
	rsvp_parse(&state->msg, data, w.len);
	state->period = resv->state.period;
	state->expires = resv->state.expires;
	return index_flows(state);
}

/* Leave @resv only the senders that @edit keeps. Returns false if it keeps them all. */
static bool reduce(const struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_resv *resv,
		   const struct rsvp_flow_edit *edit, enum rsvp_counter why)
{
	unsigned int left = spared(resv, edit);
	struct rsvp_resv *rest;

	if (left == resv->state.msg.filters)
		return false;
	/* With no memory the other senders go too, until their next refresh. */
	rest = left ? reduced_copy(ctx, resv, edit) : NULL;
	if (!rest) {
		rsvp_state_remove(ctx, s, &resv->state, why);
		return true;
	}
	rsvp_state_link(s, &rest->state, &resv->state);
	if (why != RSVP_NO_REASON)
		rsvp_count(ctx, why);
	return true;
}

static bool not_in_message(const struct rsvp_obj *filter, const void *m)
{
	struct rsvp_flow flow;

	return !rsvp_flow_find(m, filter, &flow);
}

static bool not_in_resv(const struct rsvp_obj *filter, const void *resv)
{
	struct rsvp_flow flow;

	return !rsvp_resv_covers(resv, filter, &flow);
}

static bool not_sender(const struct rsvp_obj *filter, const void *sender)
{
	return !rsvp_sender_equal(filter, sender);
}

/* RFC 2205 3.1.4: each FF flow descriptor is a reservation of its own. So is each of ours. */
static bool adds_up(const struct rsvp_resv *resv, u8 style)
{
	return style == resv->style &&
	       (style == RSVP_STYLE_FF ||
		(style == RSVP_STYLE_SE && resv->state.from.origin == RSVP_ORIGIN_LOCAL));
}

unsigned int rsvp_resv_weight(const struct rsvp_msg *m)
{
	const struct rsvp_obj *scope = rsvp_find(m, RSVP_SLOT_SCOPE);
	unsigned int addr_len = scope ? rsvp_obj_addr_len(scope) : 0;

	return m->filters ?: max(addr_len ? rsvp_body_len(scope) / addr_len : 0, 1U);
}

/* Find the first Resv that @m wholly supersedes. Returns false if the session has no room. */
static bool find_place(const struct rsvp_session *s, const struct rsvp_msg *m,
		       const struct rsvp_source *from, struct rsvp_resv **old)
{
	const struct rsvp_flow_edit edit = { .keep = not_in_message, .arg = m };
	unsigned int left, filters = rsvp_resv_weight(m), bytes = m->len;
	struct rsvp_resv *resv;

	*old = NULL;
	if (filters > RSVP_FILTERS_MAX)
		return false;
	rsvp_for_each_resv(resv, s) {
		left = rsvp_resv_weight(&resv->state.msg);
		if (rsvp_same_source(&resv->state.from, from))
			left = adds_up(resv, rsvp_msg_style(m)) ? spared(resv, &edit) : 0;
		filters += left;
		if (left)
			bytes += resv->state.msg.len;
		else if (!*old)
			*old = resv;
	}
	return filters <= RSVP_FILTERS_MAX && bytes <= RSVP_RESV_BYTES_MAX;
}

struct rsvp_resv *rsvp_resv_store(const struct rsvp_ctx *ctx, struct rsvp_session *s,
				  const struct rsvp_msg *m, const struct rsvp_source *from,
				  struct rsvp_resv **replaced)
{
	struct rsvp_flow_edit edit = { .keep = not_in_resv };
	struct rsvp_state *state, *old;
	struct rsvp_resv *resv, *other;

	if (!find_place(s, m, from, replaced)) {
		rsvp_count(ctx, RSVP_C_limit_senders);
		return NULL;
	}
	old = *replaced ? &(*replaced)->state : NULL;
	state = rsvp_state_new(ctx, head_size(m->filters), m, from, old);
	if (!state)
		return NULL;
	resv = index_flows(state);
	rsvp_state_link(s, state, old);
	rsvp_msgid_bind(ctx, s, state, m);
	rsvp_count(ctx, old ? RSVP_C_resv_changed : RSVP_C_resv_new);

	edit.arg = resv;
	rsvp_for_each_resv(other, s) {
		if (other == resv || !rsvp_same_source(&other->state.from, from))
			continue;
		if (adds_up(other, resv->style))
			reduce(ctx, s, other, &edit, RSVP_NO_REASON);
		else
			rsvp_state_remove(ctx, s, &other->state, RSVP_NO_REASON);
	}
	return resv;
}

bool rsvp_resv_tear(const struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_resv *resv,
		    const struct rsvp_msg *tear)
{
	const struct rsvp_flow_edit edit = { .keep = not_in_message, .arg = tear };

	if (resv->style != rsvp_msg_style(tear))
		return false;
	if (resv->state.msg.filters)
		return reduce(ctx, s, resv, &edit, RSVP_C_resv_torn);
	rsvp_state_remove(ctx, s, &resv->state, RSVP_C_resv_torn);
	return true;
}

void rsvp_resv_drop_sender(const struct rsvp_ctx *ctx, struct rsvp_session *s,
			   struct rsvp_resv *resv,
			   const struct rsvp_obj *sender, enum rsvp_counter why)
{
	const struct rsvp_flow_edit edit = { .keep = not_sender, .arg = sender };

	if (resv->state.msg.filters)
		reduce(ctx, s, resv, &edit, why);
	else
		rsvp_state_remove(ctx, s, &resv->state, why);
}

void rsvp_resv_forget_sender(const struct rsvp_ctx *ctx, struct rsvp_session *s,
			     const struct rsvp_obj *sender)
{
	struct rsvp_resv *resv;

	rsvp_for_each_resv(resv, s)
		if (resv->state.msg.filters || hlist_empty(&s->paths))
			rsvp_resv_drop_sender(ctx, s, resv, sender, RSVP_NO_REASON);
}
