// SPDX-License-Identifier: GPL-2.0
/* The edits that a hop makes in a DREQ (RFC 2745 4.1), in any mix and one hop after another. */
#include "mutate.h"
#include "wire/diag.h"

#define HOPS	4

/* Four bits of fuzz_choices() for each hop. */
#define CHOOSE_TRIM		BIT(0)
#define CHOOSE_EMPTY_ROUTE	BIT(1)
#define CHOOSE_HOP		BIT(2)
#define CHOOSE_RESPONSE		BIT(3)

/* Move @m into a block that has just @extra bytes behind it. */
static u8 *make_room(struct rsvp_msg *m, unsigned int extra)
{
	u8 *data = fuzz_copy(m->data, m->len, m->len + extra);

	free((void *)m->data);
	m->data = data;
	return data;
}

/* An edit keeps @m as the parser would find it. Only refusals are left out of date. */
static void check_in_step(struct rsvp_msg *m)
{
	u8 *data = make_room(m, 0);
	struct rsvp_msg fresh;
	enum rsvp_fault fault;

	rsvp_seal(data, m->len, m->type, 1);
	fault = rsvp_parse(&fresh, data, m->len);
	assert(!fault && fresh.filters == m->filters);
	assert(!memcmp(fresh.at, m->at, RSVP_SLOT_BAD_CTYPE * sizeof(*m->at)));
}

static void check_rereading(const struct rsvp_obj *o, const struct rsvp_diag *d)
{
	u8 *data = fuzz_copy("", 0, rsvp_obj_len(o));
	struct rsvp_writer w = { data, rsvp_obj_len(o), 0 }, measure = {};
	struct rsvp_diag again;

	rsvp_put_diag(&measure, d);
	rsvp_put_diag(&w, d);
	assert(w.len == w.size && measure.len == w.len);
	assert(rsvp_diagnostic_valid(rsvp_obj_at(data)));
	rsvp_diag_read(rsvp_obj_at(data), &again);
	assert(again.max_hops == d->max_hops && again.hop_count == d->hop_count);
	assert(again.more == d->more && again.request_id == d->request_id);
	assert(again.path_mtu == d->path_mtu && again.offset == d->offset && again.port == d->port);
	assert(rsvp_addr_equal(&again.last_hop, &d->last_hop));
	assert(rsvp_addr_equal(&again.requester, &d->requester));
	assert(rsvp_obj_equal(again.sender, d->sender));
	free(data);
}

/* Every bit of a response's fixed part is a field, so it is written back as it came. */
static void check_response(const struct rsvp_obj *o, unsigned int addr_len)
{
	unsigned int len = rsvp_response_len(addr_len);
	struct rsvp_writer w = { fuzz_copy("", 0, len), len, 0 }, measure = {};
	struct rsvp_response r;
	const u8 *objects = rsvp_response_read(o, &r);

	assert(objects == (const u8 *)o + len);
	rsvp_put_response(&measure, &r, addr_len, 0);
	rsvp_put_response(&w, &r, addr_len, rsvp_obj_len(o) - len);
	assert(measure.len == len && !memcmp(w.data, o, len));
	free(w.data);
}

static void record_hop(struct rsvp_msg *m, const struct rsvp_addr *us)
{
	unsigned int len = RSVP_OBJ_HDR_LEN + us->len + 4, count;
	unsigned int old = rsvp_obj_len(rsvp_get(m, RSVP_SLOT_HOP));
	struct rsvp_writer w = { .size = len };
	struct rsvp_addr entry;

	w.data = rsvp_resize(m, make_room(m, len > old ? len - old : 0), RSVP_SLOT_HOP, len);
	rsvp_put_hop(&w, us, 0);
	if (!m->at[RSVP_SLOT_ROUTE])
		return;
	count = rsvp_route_count(rsvp_get(m, RSVP_SLOT_ROUTE));
	if (count == RSVP_ROUTE_MAX)
		return;
	rsvp_route_append(m, make_room(m, us->len), us);
	assert(rsvp_route_count(rsvp_get(m, RSVP_SLOT_ROUTE)) == count + 1);
	rsvp_route_entry(rsvp_get(m, RSVP_SLOT_ROUTE), count, &entry);
	assert(rsvp_addr_equal(&entry, us));
}

/* The hop reports the message's own SESSION, if that is selected. */
static void respond(struct rsvp_msg *m, const struct rsvp_addr *us)
{
	const struct rsvp_obj *select = rsvp_find(m, RSVP_SLOT_SELECT);
	bool wanted = select && rsvp_selected(select, rsvp_session_of(m));
	unsigned int objects_len = wanted ? rsvp_obj_len(rsvp_session_of(m)) : 0;
	unsigned int adds = rsvp_response_len(us->len) + objects_len, had = rsvp_responses_len(m);
	struct rsvp_writer w = { make_room(m, adds), m->len + adds, m->len };

	rsvp_put_response(&w, &(struct rsvp_response){ .incoming = *us }, us->len, objects_len);
	rsvp_put_obj(&w, wanted ? rsvp_session_of(m) : NULL);
	m->at[RSVP_SLOT_RESPONSE] = m->at[RSVP_SLOT_RESPONSE] ?: m->len;
	m->len = w.len;
	assert(rsvp_responses_len(m) == had + adds);
}

static void pass_hop(struct rsvp_msg *m, const struct rsvp_addr *us, unsigned int choices)
{
	if (choices & CHOOSE_TRIM) {
		unsigned int rest = m->len - rsvp_responses_len(m);

		rsvp_responses_trim(m, make_room(m, 0));
		assert(m->len == rest && !m->at[RSVP_SLOT_RESPONSE]);
	}
	if ((choices & CHOOSE_EMPTY_ROUTE) && m->at[RSVP_SLOT_ROUTE]) {
		rsvp_route_empty(m, make_room(m, 0));
		assert(!rsvp_route_count(rsvp_get(m, RSVP_SLOT_ROUTE)));
	}
	if (choices & CHOOSE_HOP)
		record_hop(m, us);
	if (choices & CHOOSE_RESPONSE)
		respond(m, us);
	check_in_step(m);
}

static bool is_edited(u8 class)
{
	return rsvp_class_in(class, BIT(RSVP_CLASS_RSVP_HOP) | BIT(RSVP_CLASS_ROUTE)) ||
	       class == RSVP_CLASS_DIAG_RESPONSE;
}

static void check_rest_survived(const struct rsvp_msg *before, struct rsvp_msg *after)
{
	const u8 *p = after->data + RSVP_HDR_LEN;
	const struct rsvp_obj *o;

	rsvp_for_each_obj(o, before) {
		if (is_edited(o->class))
			continue;
		while (is_edited(rsvp_obj_at(p)->class))
			p = rsvp_obj_end(rsvp_obj_at(p));
		assert(rsvp_obj_equal(o, rsvp_obj_at(p)));
		p += rsvp_obj_len(o);
	}
}

static void take(const u8 *data, size_t size)
{
	const struct rsvp_obj *o, *select;
	struct rsvp_msg m, edited;
	struct rsvp_diag d;

	if (rsvp_parse(&m, data, size) || (m.type != RSVP_MSG_DREQ && m.type != RSVP_MSG_DREP))
		return;
	rsvp_diag_read(rsvp_get(&m, RSVP_SLOT_DIAGNOSTIC), &d);
	check_rereading(rsvp_get(&m, RSVP_SLOT_DIAGNOSTIC), &d);
	select = rsvp_find(&m, RSVP_SLOT_SELECT);
	rsvp_for_each_obj(o, &m) {
		if (o->class == RSVP_CLASS_DIAG_RESPONSE)
			check_response(o, d.last_hop.len);
		if (select && rsvp_selected(select, o))
			assert(o->class && memchr(select->body, o->class, rsvp_body_len(select)));
	}
	/* It is for the module to see that what it adds fits. */
	if (m.len > RSVP_MSG_MAX - HOPS * 256)
		return;
	edited = m;
	edited.data = fuzz_copy(data, m.len, m.len);
	for (int hop = 0; hop < HOPS; hop++)
		pass_hop(&edited, &d.last_hop, fuzz_choices(&m) >> 4 * hop);
	check_rest_survived(&m, &edited);
	free((void *)edited.data);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	fuzz_each_message(data, size, take);
	return 0;
}
