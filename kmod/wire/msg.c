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

/*
 * Note the objects from @at on, for as long as they are framed correctly and of a usual shape.
 * Returns where that ends. It calls nothing, so that all of its state stays in registers.
 */
static __always_inline size_t index_usual(struct rsvp_msg *m, size_t at, u32 *seen_so_far)
{
	size_t len, slot, left = m->len - at;
	const u8 *p = m->data + at, *data = m->data;
	u32 seen = *seen_so_far;

	for (; left; left -= len, p += len) {
		len = rsvp_get16(p);
		/* A length of 0 wraps, and so is too long. */
		if (unlikely(len % 4 || len - 1 >= left))
			break;
		slot = slots[rsvp_obj_at(p)->class];
		if (likely(!(seen >> slot & 1))) {
			seen |= 1U << slot;
			m->at[slot] = p - data;
		} else if (!slot) {
			if (likely(treatments[rsvp_obj_at(p)->class] == KNOWN))
				continue;
			break;
		} else if (slot <= RSVP_SLOT_FILTER) {
			if (slot <= RSVP_SLOT_SELECT)
				break;
			m->filters += slot == RSVP_SLOT_FILTER;
		}
		if (unlikely(!rsvp_shape_is_usual(slot, rsvp_obj_at(p)->ctype, len)))
			break;
	}
	*seen_so_far = seen;
	return p - data;
}

static __always_inline enum rsvp_fault check_contents(struct rsvp_msg *m, u32 seen)
{
	m->filters += !!(seen & HAS(FILTER));
	if (m->type < ARRAY_SIZE(required) && (required[m->type] & ~seen))
		return RSVP_FAULT_malformed_missing_object;
	if (m->type == RSVP_MSG_DREQ || m->type == RSVP_MSG_DREP)
		return rsvp_diag_check(m);
	if (m->type == RSVP_MSG_RESV || m->type == RSVP_MSG_RESV_TEAR)
		return rsvp_flows_valid(m) ? RSVP_WELL_FORMED : RSVP_FAULT_malformed_flow_list;
	return RSVP_WELL_FORMED;
}

/* From the first object that index_usual() has stopped at. */
static noinline enum rsvp_fault index_rest(struct rsvp_msg *m, size_t at, u32 seen)
{
	const struct rsvp_obj *o;
	enum rsvp_fault fault;

	while (at < m->len) {
		o = rsvp_obj_check(m->data + at, m->data + m->len);
		fault = o ? index_unusual(m, at) : RSVP_FAULT_malformed_object_length;
		if (fault)
			return fault;
		at = index_usual(m, at + rsvp_obj_len(o), &seen);
	}
	return check_contents(m, seen);
}

enum rsvp_fault rsvp_parse_objects(struct rsvp_msg *m)
{
	u32 seen = HAS(NONE);
	size_t at;

	rsvp_zero(m->at, sizeof(m->at));
	m->filters = 0;
	if (unlikely(m->type == RSVP_MSG_BUNDLE))
		return RSVP_WELL_FORMED;
	at = index_usual(m, RSVP_HDR_LEN, &seen);
	return likely(at == m->len) ? check_contents(m, seen) : index_rest(m, at, seen);
}

enum rsvp_fault rsvp_parse(struct rsvp_msg *m, const u8 *data, size_t size)
{
	enum rsvp_fault fault = rsvp_parse_header(m, data, size);

	return fault ? fault : rsvp_parse_objects(m);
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
	rsvp_parse_objects(m);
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
