// SPDX-License-Identifier: GPL-2.0
/* rsvp_parse(), and every reader that relies on what it has checked. */
#include "mutate.h"
#include "wire/crankback.h"
#include "wire/diag.h"
#include "wire/flow.h"
#include "wire/integrity.h"
#include "wire/intserv.h"
#include "wire/subobj.h"

static const u8 slot_classes[RSVP_SLOT_REMOVE] = {
	[RSVP_SLOT_SESSION] = RSVP_CLASS_SESSION,
	[RSVP_SLOT_HOP] = RSVP_CLASS_RSVP_HOP,
	[RSVP_SLOT_TIME_VALUES] = RSVP_CLASS_TIME_VALUES,
	[RSVP_SLOT_ERROR] = RSVP_CLASS_ERROR_SPEC,
	[RSVP_SLOT_SCOPE] = RSVP_CLASS_SCOPE,
	[RSVP_SLOT_STYLE] = RSVP_CLASS_STYLE,
	[RSVP_SLOT_SENDER] = RSVP_CLASS_SENDER_TEMPLATE,
	[RSVP_SLOT_CONFIRM] = RSVP_CLASS_RESV_CONFIRM,
	[RSVP_SLOT_DIAGNOSTIC] = RSVP_CLASS_DIAGNOSTIC,
	[RSVP_SLOT_ROUTE] = RSVP_CLASS_ROUTE,
	[RSVP_SLOT_SELECT] = RSVP_CLASS_DIAG_SELECT,
	[RSVP_SLOT_FLOWSPEC] = RSVP_CLASS_FLOWSPEC,
	[RSVP_SLOT_FILTER] = RSVP_CLASS_FILTER_SPEC,
	[RSVP_SLOT_TSPEC] = RSVP_CLASS_SENDER_TSPEC,
	[RSVP_SLOT_LABEL_REQUEST] = RSVP_CLASS_LABEL_REQUEST,
	[RSVP_SLOT_ERO] = RSVP_CLASS_EXPLICIT_ROUTE,
	[RSVP_SLOT_RRO] = RSVP_CLASS_RECORD_ROUTE,
	[RSVP_SLOT_RESPONSE] = RSVP_CLASS_DIAG_RESPONSE,
	[RSVP_SLOT_ATTRIBUTE] = RSVP_CLASS_SESSION_ATTRIBUTE,
	[RSVP_SLOT_USER_ERROR] = RSVP_CLASS_USER_ERROR_SPEC,
};

/* For a reader whose result has no property but that it can be had. */
static u64 sink;

/* The parser's short cuts find what a plain walk does. */
static void check_index(const struct rsvp_msg *m)
{
	const struct rsvp_obj *o, *removed = NULL, *unknown = NULL;
	unsigned int filters = 0;

	rsvp_for_each_obj(o, m) {
		assert(rsvp_obj_check((const u8 *)o, m->data + m->len));
		assert(rsvp_obj_shape(o) != RSVP_SHAPE_BAD_SIZE);
		filters += o->class == RSVP_CLASS_FILTER_SPEC;
		if (!removed && rsvp_class_is_removed(o->class))
			removed = o;
		if (!unknown && rsvp_obj_shape(o) == RSVP_SHAPE_UNKNOWN_CTYPE)
			unknown = o;
	}
	assert(filters == m->filters);
	assert(removed == rsvp_find(m, RSVP_SLOT_REMOVE));
	assert(unknown == rsvp_find(m, RSVP_SLOT_BAD_CTYPE));
	for (int slot = RSVP_SLOT_SESSION; slot < RSVP_SLOT_REMOVE; slot++)
		assert(rsvp_find(m, slot) == rsvp_find_class(m, slot_classes[slot]));
}

static void check_seeking(const struct rsvp_msg *m)
{
	const u8 *first = m->data + RSVP_HDR_LEN, *end = m->data + m->len;
	unsigned int hop = m->at[RSVP_SLOT_HOP] ?: m->len;
	unsigned int removed = m->at[RSVP_SLOT_REMOVE] ?: m->len;

	assert(rsvp_seek(first, end, BIT(RSVP_CLASS_RSVP_HOP), false) == m->data + hop);
	assert(rsvp_seek(first, end, BIT(RSVP_CLASS_RSVP_HOP), true) ==
	       m->data + (hop < removed ? hop : removed));
}

static void read_address(const struct rsvp_obj *o)
{
	struct rsvp_addr a;

	if (!rsvp_obj_addr(o, &a))
		return;
	assert(rsvp_addr_in_prefix(&a, &a, rsvp_obj_port(o) % (8 * a.len + 1)));
	if (rsvp_addr_is_routable(&a))
		assert(!rsvp_addr_is_zero(&a) && !rsvp_addr_is_multicast(&a));
}

static void read_sender(const struct rsvp_obj *o, const struct rsvp_msg *m)
{
	const struct rsvp_obj *first = rsvp_find(m, RSVP_SLOT_FILTER) ?: o;
	struct rsvp_addr a, b;

	read_address(o);
	assert(rsvp_end_addr(o, &a) == rsvp_obj_addr(o, &b) && rsvp_addr_equal(&a, &b));
	assert(rsvp_sender_equal(o, o));
	assert(rsvp_sender_equal(o, first) == rsvp_sender_equal(first, o));
	if (rsvp_sender_equal(o, first) && rsvp_obj_addr(o, &a) && rsvp_obj_addr(first, &b))
		assert(rsvp_addr_equal(&a, &b) && rsvp_obj_port(o) == rsvp_obj_port(first));
}

static void read_route(const struct rsvp_obj *o)
{
	const u8 *reached = o->body;
	struct rsvp_sub sub;

	rsvp_for_each_sub(&sub, o) {
		assert(sub.start == reached && sub.end > reached && sub.end <= rsvp_obj_end(o));
		assert(sub.bits <= 8 * sub.addr.len);
		reached = sub.end;
	}
	assert(rsvp_subs_valid(o) == (reached == rsvp_obj_end(o)));
}

static void read_object(const struct rsvp_obj *o, const struct rsvp_msg *m)
{
	struct rsvp_response response;
	struct rsvp_diag diag;
	struct rsvp_key key;

	switch (o->class) {
	case RSVP_CLASS_SESSION:
		read_address(o);
		rsvp_session_key(o, &key);
		assert(key.count == rsvp_obj_len(o) / 4 && key.count <= ARRAY_SIZE(key.words));
		break;
	case RSVP_CLASS_SENDER_TEMPLATE:
	case RSVP_CLASS_FILTER_SPEC:
		read_sender(o, m);
		break;
	case RSVP_CLASS_RSVP_HOP:
	case RSVP_CLASS_ERROR_SPEC:
		read_address(o);
		if (rsvp_obj_addr_len(o))
			sink += rsvp_hop_lih(o);
		if (rsvp_is_if_id(o))
			sink += rsvp_if_ids_valid(rsvp_if_id_tlvs(o),
						  rsvp_obj_end(o) - rsvp_if_id_tlvs(o));
		break;
	case RSVP_CLASS_EXPLICIT_ROUTE:
	case RSVP_CLASS_RECORD_ROUTE:
	case RSVP_CLASS_EXCLUDE_ROUTE:
		read_route(o);
		break;
	case RSVP_CLASS_DIAGNOSTIC:
		if (rsvp_diagnostic_valid(o)) {
			rsvp_diag_read(o, &diag);
			read_sender(diag.sender, m);
		}
		break;
	case RSVP_CLASS_DIAG_RESPONSE:
		assert(rsvp_response_read(o, &response) <= rsvp_obj_end(o));
		break;
	default:
		sink += rsvp_intserv_service(o);
	}
}

/* The bound of some FLOWSPECs covers each of them, and is still one. */
static void check_bound(const struct rsvp_msg *m)
{
	const struct rsvp_obj *o, *first = rsvp_find(m, RSVP_SLOT_FLOWSPEC);
	struct rsvp_lub lub = {};

	for (int pass = 0; pass < 2; pass++) {
		rsvp_for_each_obj(o, m) {
			bool grew = o->class == RSVP_CLASS_FLOWSPEC && rsvp_lub_add(&lub, o);

			assert(!grew || (!pass && rsvp_flowspec_mergeable(first, o)));
		}
	}
	assert(!first || rsvp_flowspec_mergeable(lub.flowspec, first));
}

static void check_flows(const struct rsvp_msg *m)
{
	bool needs_flowspec = m->type == RSVP_MSG_RESV && rsvp_style_is_known(rsvp_msg_style(m));
	const struct rsvp_obj *sender = rsvp_find(m, RSVP_SLOT_SENDER);
	struct rsvp_flow flow, found;
	unsigned int count = 0;

	rsvp_for_each_flow(&flow, m) {
		bool named = rsvp_flow_find(m, flow.filter, &found);

		assert(named && found.filter <= flow.filter);
		assert(flow.flowspec || !needs_flowspec);
		count++;
	}
	assert(count == m->filters);
	if (sender && rsvp_flow_find(m, sender, &found))
		assert(found.flowspec || !needs_flowspec);
}

static void read_message(const struct rsvp_msg *m)
{
	const struct rsvp_obj *o, *time = rsvp_find(m, RSVP_SLOT_TIME_VALUES);
	struct rsvp_addr a;

	check_index(m);
	check_seeking(m);
	/* Alone in its block, so that a reader cannot stray into the next object unseen. */
	rsvp_for_each_obj(o, m) {
		u8 *alone = fuzz_copy(o, rsvp_obj_len(o), rsvp_obj_len(o));

		read_object(rsvp_obj_at(alone), m);
		free(alone);
	}
	check_bound(m);
	if (m->at[RSVP_SLOT_STYLE])
		check_flows(m);
	if (time && time->ctype == 1)
		sink += rsvp_refresh_ms(m);
	if (m->type == RSVP_MSG_PATH_ERR)
		sink += rsvp_removes_path_state(m);
	sink += rsvp_user_error_in_place(m) + rsvp_attribute_flags(m) + rsvp_reroute_flags(m) +
		rsvp_notify_addr(m, &a);
}

/* A signed message parses, gives back the key and the number, and has the objects that it had. */
static void check_signing(const struct rsvp_msg *m)
{
	unsigned int digest_len = fuzz_choices(m) & 1 ? 16 : RSVP_DIGEST_MAX;
	unsigned int added = rsvp_integrity_len(digest_len);
	u64 number = rsvp_clock_number(fuzz_choices(m), m->len), key_id = number >> 16;
	const struct rsvp_obj *o;
	enum rsvp_fault fault;
	struct rsvp_msg after;
	u8 *data;

	if (m->len + added > RSVP_MSG_MAX)
		return;
	data = fuzz_copy(m->data, m->len, m->len + added);
	rsvp_integrity_fill(rsvp_integrity_insert(data, m->len, digest_len), 0, key_id, number);
	fault = rsvp_parse(&after, data, m->len + added);
	assert(!fault);
	o = rsvp_integrity_of(&after);
	assert(o && rsvp_integrity_key_id(o) == key_id && rsvp_integrity_number(o) == number);
	assert(rsvp_number_after(number + 1, number) && !rsvp_number_after(number, number));
	assert(!memcmp(rsvp_obj_end(o), m->data + RSVP_HDR_LEN, m->len - RSVP_HDR_LEN));
	free(data);
}

/* Patching the header and its checksum equals sealing afresh. */
static void check_resealing(const struct rsvp_msg *m)
{
	u8 *patched = fuzz_copy(m->data, m->len, m->len);
	u8 *fresh = fuzz_copy(m->data, m->len, m->len);
	u8 type = fuzz_choices(m), ttl = fuzz_choices(m) >> 8;

	if (!rsvp_get16(patched + RSVP_HDR_CHECKSUM))
		rsvp_seal(patched, m->len, m->type, 1);
	rsvp_reseal(patched, type, ttl);
	rsvp_seal(fresh, m->len, type, ttl);
	assert(!memcmp(patched, fresh, m->len));
	free(patched);
	free(fresh);
}

/* A sealed message has a checksum, which notices any one bit. */
static void check_sealing(const struct rsvp_msg *m)
{
	unsigned int bit = fuzz_choices(m) % 32, at = m->len - 4 + bit / 8;
	u8 *data = fuzz_copy(m->data, m->len, m->len);
	enum rsvp_fault sound, damaged;
	struct rsvp_msg after;

	rsvp_seal(data, m->len, m->type, 1);
	sound = rsvp_parse(&after, data, m->len);
	assert(!sound && after.len == m->len && after.type == m->type);
	data[at] ^= BIT(bit % 8);
	damaged = rsvp_parse(&after, data, m->len);
	assert(m->len == RSVP_HDR_LEN ? damaged : damaged == RSVP_FAULT_malformed_checksum);
	free(data);
}

static void take(const u8 *data, size_t size)
{
	const struct rsvp_obj *o;
	struct rsvp_msg m;

	if (rsvp_parse(&m, data, size))
		return;
	assert(m.data == data && m.len <= size);
	if (m.type != RSVP_MSG_BUNDLE)
		read_message(&m);
	o = rsvp_integrity_of(&m) ?: rsvp_challenge_of(&m);
	if (o)
		sink += rsvp_integrity_key_id(o) ^ rsvp_integrity_number(o);
	check_signing(&m);
	check_sealing(&m);
	check_resealing(&m);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	fuzz_each_message(data, size, take);
	return 0;
}
