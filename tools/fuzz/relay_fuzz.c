// SPDX-License-Identifier: GPL-2.0
/* The codec's part in relaying: storing a message, and writing the next from it. */
#include "mutate.h"
#include "wire/crankback.h"
#include "wire/flow.h"
#include "wire/intserv.h"
#include "wire/subobj.h"

/* In fuzz_choices(). The low byte says which senders stay. */
#define CHOOSE_IPV6	BIT(8)
#define CHOOSE_OTHER	BIT(9)

typedef void write_fn(struct rsvp_writer *w, const struct rsvp_msg *m);

static const struct rsvp_addr *own_address(const struct rsvp_msg *m)
{
	static const struct rsvp_addr ipv4 = { .bytes = { 192, 0, 2, 2 }, .len = 4 };
	static const struct rsvp_addr ipv6 = { .bytes = { 0x20, 1, 0xd, 0xb8, [15] = 2 },
					       .len = 16 };

	return fuzz_choices(m) & CHOOSE_IPV6 ? &ipv6 : &ipv4;
}

/*
 * Measure a message, write it with too little room and then with just enough, and
 * parse it into @out. Returns its bytes, or NULL if no message can be so long.
 */
static u8 *rewrite(write_fn *write, const struct rsvp_msg *m, u8 type, struct rsvp_msg *out)
{
	unsigned int len, room;
	enum rsvp_fault fault;
	struct rsvp_writer w;
	u8 *data;

	rsvp_begin(&w, NULL, 0);
	write(&w, m);
	len = w.len;
	assert(len > RSVP_HDR_LEN);
	room = RSVP_HDR_LEN + fuzz_choices(m) % (len - RSVP_HDR_LEN);
	data = fuzz_copy("", 0, room);
	rsvp_begin(&w, data, room);
	write(&w, m);
	assert(w.len == len && rsvp_overflowed(&w));
	free(data);
	if (len > RSVP_MSG_MAX)
		return NULL;

	data = fuzz_copy("", 0, len);
	rsvp_begin(&w, data, len);
	write(&w, m);
	assert(w.len == len);
	rsvp_seal(data, len, type, 1);
	fault = rsvp_parse(out, data, len);
	assert(!fault);
	return data;
}

/* The first object from @p on that is to be carried unread: RFC 2205 3.10. */
static const u8 *next_opaque(const struct rsvp_msg *m, const u8 *p)
{
	while (p < m->data + m->len && rsvp_obj_at(p)->class < 0xc0)
		p = rsvp_obj_end(rsvp_obj_at(p));
	return p < m->data + m->len ? p : NULL;
}

static void check_opaque(const struct rsvp_msg *before, const struct rsvp_msg *after)
{
	const u8 *a = next_opaque(before, before->data + RSVP_HDR_LEN);
	const u8 *b = next_opaque(after, after->data + RSVP_HDR_LEN);

	while (a && b) {
		assert(rsvp_obj_equal(rsvp_obj_at(a), rsvp_obj_at(b)));
		a = next_opaque(before, rsvp_obj_end(rsvp_obj_at(a)));
		b = next_opaque(after, rsvp_obj_end(rsvp_obj_at(b)));
	}
	assert(!a && !b);
}

static void check_storing(const struct rsvp_msg *m)
{
	u8 *data = fuzz_copy(m->data, m->len, m->len);
	struct rsvp_msg stored = *m;

	stored.data = data;
	rsvp_remove_if(&stored, data, rsvp_class_is_hop_local);
	assert(rsvp_same_objects(m, &stored));
	if (stored.len > RSVP_HDR_LEN) {
		struct rsvp_msg changed = stored;
		u8 *other = fuzz_copy(data, stored.len, stored.len);

		other[RSVP_HDR_LEN + fuzz_choices(m) % (stored.len - RSVP_HDR_LEN)] ^= 4;
		changed.data = other;
		assert(!rsvp_same_objects(m, &changed));
		free(other);
	}
	rsvp_strip(&stored, data);
	assert(!stored.at[RSVP_SLOT_REMOVE] && stored.filters == m->filters);
	check_opaque(m, &stored);
	free(data);
}

/* Alone in its block, since it is edited in place. */
static void put_adspec(struct rsvp_writer *w, const struct rsvp_obj *o, u16 choices)
{
	u8 *adspec = fuzz_copy(o, rsvp_obj_len(o), rsvp_obj_len(o));

	rsvp_adspec_update(adspec, choices, choices & CHOOSE_OTHER);
	assert(!memcmp(adspec, o, RSVP_OBJ_HDR_LEN));
	rsvp_put_obj(w, rsvp_obj_at(adspec));
	free(adspec);
}

static void write_path(struct rsvp_writer *w, const struct rsvp_msg *m)
{
	const struct rsvp_addr *us = own_address(m), nobody = {};
	const struct rsvp_obj *o;
	struct rsvp_sub top;

	rsvp_for_each_obj(o, m) {
		if (o->class == RSVP_CLASS_RSVP_HOP)
			rsvp_put_hop(w, us, fuzz_choices(m));
		else if (o->class == RSVP_CLASS_ADSPEC)
			put_adspec(w, o, fuzz_choices(m));
		else if (o->class == RSVP_CLASS_EXPLICIT_ROUTE && rsvp_sub_read(o, o->body, &top))
			rsvp_put_ero(w, fuzz_choices(m) & CHOOSE_OTHER ? us : &nobody, o, top.end);
		else if (o->class == RSVP_CLASS_RECORD_ROUTE)
			rsvp_put_rro(w, o, us, rsvp_find_class(m, RSVP_CLASS_LABEL));
		else if (!rsvp_class_is_removed(o->class))
			rsvp_put_span(w, (const u8 *)o, rsvp_obj_end(o));
	}
}

/* An IF_ID error about a Path, with its previous hop's own objects too. */
static void write_error(struct rsvp_writer *w, const struct rsvp_msg *path)
{
	unsigned int start;

	rsvp_put_obj(w, rsvp_session_of(path));
	rsvp_put_hop_reply(w, own_address(path), rsvp_get(path, RSVP_SLOT_HOP));
	rsvp_put_as(w, rsvp_get(path, RSVP_SLOT_SENDER), RSVP_CLASS_FILTER_SPEC);
	start = w->len;
	rsvp_put_error(w, own_address(path), 0, RSVP_ERR_ROUTING, fuzz_choices(path));
	if (!rsvp_overflowed(w))
		((struct rsvp_obj *)(w->data + start))->ctype += 2;
	rsvp_put_if_id_addr(w, RSVP_IF_ID_INTERFACE, own_address(path));
	rsvp_end_obj(w, start);
	rsvp_put_sender(w, path);
}

static void check_path(const struct rsvp_msg *m)
{
	const struct rsvp_obj *o;
	struct rsvp_msg out;
	struct rsvp_sub top;
	u8 *data;

	data = rewrite(write_path, m, m->type, &out);
	if (data) {
		check_opaque(m, &out);
		for (int slot = RSVP_SLOT_ERO; slot <= RSVP_SLOT_RRO; slot++)
			assert(!m->at[slot] || rsvp_subs_valid(rsvp_get(m, slot)) ==
					       rsvp_subs_valid(rsvp_get(&out, slot)));
		o = rsvp_find(&out, RSVP_SLOT_RRO);
		assert(!o || (rsvp_sub_read(o, o->body, &top) &&
			      rsvp_addr_equal(&top.addr, own_address(m))));
	}
	free(data);

	data = rewrite(write_error, m, RSVP_MSG_PATH_ERR, &out);
	if (data) {
		o = rsvp_get(&out, RSVP_SLOT_ERROR);
		assert(rsvp_error_code(o) == RSVP_ERR_ROUTING);
		assert(rsvp_if_ids_valid(rsvp_if_id_tlvs(o), rsvp_obj_end(o) - rsvp_if_id_tlvs(o)));
		assert(rsvp_sender_equal(rsvp_get(&out, RSVP_SLOT_FILTER),
					 rsvp_get(m, RSVP_SLOT_SENDER)));
	}
	free(data);
}

static bool stays(const struct rsvp_obj *filter, const void *m)
{
	return fuzz_choices(m) & BIT(rsvp_obj_end(filter)[-1] % 8);
}

static void put_own_hop(struct rsvp_writer *w, const void *m)
{
	rsvp_put_hop(w, own_address(m), 0);
}

static void write_fewer(struct rsvp_writer *w, const struct rsvp_msg *m)
{
	rsvp_put_flows(w, m, &(struct rsvp_flow_edit){ .keep = stays, .arg = m });
}

static void write_tear(struct rsvp_writer *w, const struct rsvp_msg *m)
{
	rsvp_put_flows(w, m, &(struct rsvp_flow_edit){ stays, m, put_own_hop, true });
}

static bool same_or_absent(const struct rsvp_obj *a, const struct rsvp_obj *b)
{
	return a && b ? rsvp_obj_equal(a, b) : a == b;
}

/* Each sender that stays has what it had, and nothing of another's. */
static void check_senders(const struct rsvp_msg *before, const struct rsvp_msg *after)
{
	struct rsvp_flow was, is = {};

	rsvp_for_each_flow(&was, before) {
		if (!stays(was.filter, before))
			continue;
		rsvp_flow_next(after, &is);
		assert(same_or_absent(was.filter, is.filter));
		assert(same_or_absent(was.flowspec, is.flowspec));
		assert(same_or_absent(was.label, is.label));
		assert(same_or_absent(was.rro, is.rro));
	}
	rsvp_flow_next(after, &is);
	assert(!is.filter);
}

static void check_resv(const struct rsvp_msg *m)
{
	struct rsvp_flow_edit edit = { .keep = stays, .arg = m };
	struct rsvp_writer measure = {};
	struct rsvp_msg out;
	u8 *data;

	/* With no sender left, the module sends and keeps nothing. */
	if (!rsvp_put_flows(&measure, m, &edit) && m->filters)
		return;
	data = rewrite(write_fewer, m, m->type, &out);
	assert(data);
	check_opaque(m, &out);
	check_senders(m, &out);
	free(data);
	if (m->type != RSVP_MSG_RESV_ERR)
		free(rewrite(write_tear, m, RSVP_MSG_RESV_TEAR, &out));
}

static void take(const u8 *data, size_t size)
{
	struct rsvp_msg m;

	if (rsvp_parse(&m, data, size) || m.type == RSVP_MSG_BUNDLE)
		return;
	check_storing(&m);
	if (m.type == RSVP_MSG_PATH)
		check_path(&m);
	if (m.type == RSVP_MSG_RESV || m.type == RSVP_MSG_RESV_TEAR || m.type == RSVP_MSG_RESV_ERR)
		check_resv(&m);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	fuzz_each_message(data, size, take);
	return 0;
}
