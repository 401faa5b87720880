// SPDX-License-Identifier: GPL-2.0
#include "diag.h"
#include "flow.h"
#include "msg.h"
#include "shape.h"

enum treatment { UNKNOWN, KNOWN, HOP_LOCAL };

static const u8 treatments[256] = {
#define X(name, number, treatment) [number] = treatment,
	RSVP_CLASSES(X)
#undef X
};

static const u8 slots[256] = {
	[RSVP_CLASS_SESSION] = RSVP_SLOT_SESSION,
	[RSVP_CLASS_RSVP_HOP] = RSVP_SLOT_HOP,
	[RSVP_CLASS_TIME_VALUES] = RSVP_SLOT_TIME_VALUES,
	[RSVP_CLASS_ERROR_SPEC] = RSVP_SLOT_ERROR,
	[RSVP_CLASS_SCOPE] = RSVP_SLOT_SCOPE,
	[RSVP_CLASS_STYLE] = RSVP_SLOT_STYLE,
	[RSVP_CLASS_SENDER_TEMPLATE] = RSVP_SLOT_SENDER,
	[RSVP_CLASS_RESV_CONFIRM] = RSVP_SLOT_CONFIRM,
	[RSVP_CLASS_DIAGNOSTIC] = RSVP_SLOT_DIAGNOSTIC,
	[RSVP_CLASS_ROUTE] = RSVP_SLOT_ROUTE,
	[RSVP_CLASS_DIAG_SELECT] = RSVP_SLOT_SELECT,
	[RSVP_CLASS_FLOWSPEC] = RSVP_SLOT_FLOWSPEC,
	[RSVP_CLASS_FILTER_SPEC] = RSVP_SLOT_FILTER,
	[RSVP_CLASS_SENDER_TSPEC] = RSVP_SLOT_TSPEC,
	[RSVP_CLASS_LABEL_REQUEST] = RSVP_SLOT_LABEL_REQUEST,
	[RSVP_CLASS_EXPLICIT_ROUTE] = RSVP_SLOT_ERO,
	[RSVP_CLASS_RECORD_ROUTE] = RSVP_SLOT_RRO,
	[RSVP_CLASS_DIAG_RESPONSE] = RSVP_SLOT_RESPONSE,
	[RSVP_CLASS_SESSION_ATTRIBUTE] = RSVP_SLOT_ATTRIBUTE,
	[RSVP_CLASS_USER_ERROR_SPEC] = RSVP_SLOT_USER_ERROR,
};

#define HAS(slot) BIT(RSVP_SLOT_##slot)

static const u32 required[] = {
	[RSVP_MSG_PATH] = HAS(SESSION) | HAS(HOP) | HAS(TIME_VALUES) | HAS(SENDER) | HAS(TSPEC),
	[RSVP_MSG_RESV] = HAS(SESSION) | HAS(HOP) | HAS(TIME_VALUES) | HAS(STYLE),
	[RSVP_MSG_PATH_ERR] = HAS(SESSION) | HAS(ERROR),
	[RSVP_MSG_RESV_ERR] = HAS(SESSION) | HAS(HOP) | HAS(ERROR) | HAS(STYLE),
	[RSVP_MSG_PATH_TEAR] = HAS(SESSION) | HAS(HOP),
	[RSVP_MSG_RESV_TEAR] = HAS(SESSION) | HAS(HOP) | HAS(STYLE),
	[RSVP_MSG_RESV_CONF] = HAS(SESSION) | HAS(ERROR) | HAS(CONFIRM) | HAS(STYLE),
	[RSVP_MSG_DREQ] = HAS(SESSION) | HAS(HOP) | HAS(DIAGNOSTIC),
	[RSVP_MSG_DREP] = HAS(SESSION) | HAS(HOP) | HAS(DIAGNOSTIC),
};

bool rsvp_class_is_hop_local(u8 class)
{
	return treatments[class] == HOP_LOCAL;
}

bool rsvp_class_is_removed(u8 class)
{
	return treatments[class] == HOP_LOCAL ||
	       (treatments[class] == UNKNOWN && (class & 0xc0) == 0x80);
}

static void note_first(struct rsvp_msg *m, enum rsvp_slot slot, unsigned int at)
{
	if (!m->at[slot])
		m->at[slot] = at;
}

/* RFC 2205 3.10 */
static void note_unhandled(struct rsvp_msg *m, u8 class, unsigned int at)
{
	if (rsvp_class_is_removed(class))
		note_first(m, RSVP_SLOT_REMOVE, at);
	else if (!(class & 0x80))
		note_first(m, RSVP_SLOT_BAD_CLASS, at);
}

/* RFC 3473 4.3.1: a Notify has one error, and a list of sessions. */
static bool may_repeat(u8 type, enum rsvp_slot slot)
{
	return type == RSVP_MSG_NOTIFY && slot != RSVP_SLOT_ERROR;
}

/* An object that has no slot and is not known, repeats, or is not of a usual shape. */
static noinline enum rsvp_fault index_unusual(struct rsvp_msg *m, unsigned int at)
{
	const struct rsvp_obj *o = rsvp_obj_at(m->data + at);
	enum rsvp_slot slot = slots[o->class];

	if (!slot) {
		note_unhandled(m, o->class, at);
		return RSVP_WELL_FORMED;
	}
	if (m->at[slot] != at && slot <= RSVP_SLOT_SELECT && !may_repeat(m->type, slot))
		return RSVP_FAULT_malformed_duplicate_object;
	switch (rsvp_obj_shape(o)) {
	case RSVP_SHAPE_UNKNOWN_CTYPE:
		note_first(m, RSVP_SLOT_BAD_CTYPE, at);
		return RSVP_WELL_FORMED;
	case RSVP_SHAPE_BAD_SIZE:
		return RSVP_FAULT_malformed_object_size;
	default:
		return RSVP_WELL_FORMED;
	}
}

static enum rsvp_fault index_objects(struct rsvp_msg *m)
{
	size_t at, len, slot, end = m->len;
	const u8 *data = m->data;
	const struct rsvp_obj *o;
	enum rsvp_fault fault;
	u32 seen = 0;

	__builtin_memset(m->at, 0, sizeof(m->at));
	m->filters = 0;
	for (at = RSVP_HDR_LEN; at < end; at += len) {
		o = rsvp_obj_at(data + at);
		len = rsvp_obj_len(o);
		/* A length of 0 wraps, and so is too long. */
		if (unlikely(len % 4 || len - 1 >= end - at))
			return RSVP_FAULT_malformed_object_length;

		slot = slots[o->class];
		if (!slot) {
			if (likely(treatments[o->class] == KNOWN))
				continue;
		} else {
			if (slot == RSVP_SLOT_FILTER)
				m->filters++;
			if (likely(!m->at[slot])) {
				m->at[slot] = at;
				seen |= 1U << slot;
				if (likely(rsvp_shape_is_usual(slot, o->ctype, len)))
					continue;
			} else if (slot > RSVP_SLOT_SELECT &&
				   rsvp_shape_is_usual(slot, o->ctype, len)) {
				continue;
			}
		}
		fault = index_unusual(m, at);
		if (fault)
			return fault;
	}
	if (m->type < ARRAY_SIZE(required) && (required[m->type] & ~seen))
		return RSVP_FAULT_malformed_missing_object;
	return RSVP_WELL_FORMED;
}

static __always_inline enum rsvp_fault parse_header(struct rsvp_msg *m, const u8 *data, size_t size)
{
	unsigned int len;

	if (size < RSVP_HDR_LEN)
		return RSVP_FAULT_malformed_truncated;
	if (data[0] >> 4 != RSVP_PROTO_VERSION)
		return RSVP_FAULT_malformed_version;
	len = rsvp_get16(data + RSVP_HDR_LENGTH);
	if (len < RSVP_HDR_LEN || len > RSVP_MSG_MAX || len % 4)
		return RSVP_FAULT_malformed_length;
	if (len > size)
		return RSVP_FAULT_malformed_truncated;
	if (rsvp_get16(data + RSVP_HDR_CHECKSUM) && rsvp_checksum(data, len))
		return RSVP_FAULT_malformed_checksum;
	m->data = data;
	m->len = len;
	m->type = data[RSVP_HDR_TYPE];
	return RSVP_WELL_FORMED;
}

enum rsvp_fault rsvp_parse_header(struct rsvp_msg *m, const u8 *data, size_t size)
{
	return parse_header(m, data, size);
}

enum rsvp_fault rsvp_parse(struct rsvp_msg *m, const u8 *data, size_t size)
{
	enum rsvp_fault fault = parse_header(m, data, size);

	if (fault)
		return fault;
	if (unlikely(m->type == RSVP_MSG_BUNDLE)) {
		memset(m->at, 0, sizeof(m->at));
		m->filters = 0;
		return RSVP_WELL_FORMED;
	}
	fault = index_objects(m);
	if (fault)
		return fault;

	switch (m->type) {
	case RSVP_MSG_RESV:
	case RSVP_MSG_RESV_TEAR:
		return rsvp_flows_valid(m) ? RSVP_WELL_FORMED : RSVP_FAULT_malformed_flow_list;
	case RSVP_MSG_DREQ:
	case RSVP_MSG_DREP:
		return rsvp_diag_valid(m) ? RSVP_WELL_FORMED : RSVP_FAULT_malformed_diagnostic;
	default:
		return RSVP_WELL_FORMED;
	}
}

bool rsvp_user_error_in_place(const struct rsvp_msg *m)
{
	const struct rsvp_obj *error = rsvp_find(m, RSVP_SLOT_ERROR);

	if (m->at[RSVP_SLOT_USER_ERROR])
		return m->type == RSVP_MSG_PATH_ERR || m->type == RSVP_MSG_RESV_ERR ||
		       m->type == RSVP_MSG_NOTIFY;
	return !error || !rsvp_obj_addr_len(error) || rsvp_error_code(error) != RSVP_ERR_USER;
}

void rsvp_remove_if(struct rsvp_msg *m, u8 *data, bool (*unwanted)(u8 class))
{
	unsigned int from, len, to = RSVP_HDR_LEN;

	for (from = RSVP_HDR_LEN; from < m->len; from += len) {
		len = rsvp_obj_len(rsvp_obj_at(data + from));
		if (unwanted(rsvp_obj_at(data + from)->class))
			continue;
		if (to != from)
			memmove(data + to, data + from, len);
		to += len;
	}
	m->data = data;
	m->len = to;
	/* What remains was accepted before, so this only finds it again. */
	index_objects(m);
}

bool rsvp_same_objects(const struct rsvp_msg *m, const struct rsvp_msg *stored)
{
	const u8 *p = stored->data + RSVP_HDR_LEN, *end = stored->data + stored->len;
	const struct rsvp_obj *o;

	if (likely(!m->at[RSVP_SLOT_REMOVE]))
		return m->len == stored->len &&
		       rsvp_words_equal(m->data + RSVP_HDR_LEN, p, end - p);
	rsvp_for_each_obj(o, m) {
		if (rsvp_class_is_hop_local(o->class))
			continue;
		if (p == end || !rsvp_obj_equal(o, rsvp_obj_at(p)))
			return false;
		p += rsvp_obj_len(o);
	}
	return p == end;
}

const struct rsvp_obj *rsvp_find_class(const struct rsvp_msg *m, u8 class)
{
	const struct rsvp_obj *o;

	rsvp_for_each_obj(o, m)
		if (o->class == class)
			return o;
	return NULL;
}
