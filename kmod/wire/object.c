// SPDX-License-Identifier: GPL-2.0
#include "object.h"
#include "shape.h"

#define SENDER_LENS { [1] = 12, [2] = 24, [3] = 24, [7] = 12, [8] = 24 }

const u8 rsvp_usual_len[RSVP_SLOTS][RSVP_SHAPE_CTYPES] = {
	[RSVP_SLOT_SESSION] = { [1] = 12, [2] = 24, [7] = 16, [8] = 40 },
	[RSVP_SLOT_HOP] = { [1] = 12, [2] = 24 },
	[RSVP_SLOT_TIME_VALUES] = { [1] = 8 },
	[RSVP_SLOT_ERROR] = { [1] = 12, [2] = 24 },
	[RSVP_SLOT_STYLE] = { [1] = 8 },
	[RSVP_SLOT_SENDER] = SENDER_LENS,
	[RSVP_SLOT_FILTER] = SENDER_LENS,
	[RSVP_SLOT_CONFIRM] = { [1] = 8, [2] = 20 },
	[RSVP_SLOT_DIAGNOSTIC] = { [1] = RSVP_ANY_SIZE, [2] = RSVP_ANY_SIZE },
	[RSVP_SLOT_ROUTE] = { [1] = RSVP_ANY_SIZE, [2] = RSVP_ANY_SIZE },
	[RSVP_SLOT_RESPONSE] = { [1] = RSVP_ANY_SIZE, [2] = RSVP_ANY_SIZE },
	[RSVP_SLOT_FLOWSPEC] = { [2] = RSVP_ANY_SIZE },
	[RSVP_SLOT_TSPEC] = { [2] = RSVP_ANY_SIZE },
	[RSVP_SLOT_LABEL_REQUEST] = { [1] = RSVP_ANY_SIZE },
	[RSVP_SLOT_ERO] = { [1] = RSVP_ANY_SIZE },
	[RSVP_SLOT_RRO] = { [1] = RSVP_ANY_SIZE },
	[RSVP_SLOT_ATTRIBUTE] = { [1] = RSVP_ANY_SIZE, [7] = RSVP_ANY_SIZE },
	[RSVP_SLOT_USER_ERROR] = { [1] = RSVP_ANY_SIZE },
};

static enum rsvp_shape sized(bool good)
{
	return good ? RSVP_SHAPE_GOOD : RSVP_SHAPE_BAD_SIZE;
}

static enum rsvp_shape fixed(const struct rsvp_obj *o, enum rsvp_slot slot)
{
	if (o->ctype >= RSVP_SHAPE_CTYPES || !rsvp_usual_len[slot][o->ctype])
		return RSVP_SHAPE_UNKNOWN_CTYPE;
	return sized(rsvp_obj_len(o) == rsvp_usual_len[slot][o->ctype]);
}

/* A session or sender of unknown C-Type can still be a key, if it is short enough. */
static enum rsvp_shape key(const struct rsvp_obj *o, enum rsvp_slot slot)
{
	return rsvp_body_len(o) > RSVP_KEY_BODY_MAX ? RSVP_SHAPE_BAD_SIZE : fixed(o, slot);
}

enum rsvp_shape rsvp_obj_shape(const struct rsvp_obj *o)
{
	unsigned int addr_len = rsvp_obj_addr_len(o);

	switch (o->class) {
	case RSVP_CLASS_SESSION:
		/* Some routers send a 4-byte extended tunnel ID in an IPv6 session. */
		if (o->ctype == RSVP_CTYPE_LSP_IPV6 && rsvp_obj_len(o) == 28)
			return RSVP_SHAPE_GOOD;
		return key(o, RSVP_SLOT_SESSION);
	case RSVP_CLASS_SENDER_TEMPLATE:
	case RSVP_CLASS_FILTER_SPEC:
		return key(o, RSVP_SLOT_SENDER);
	case RSVP_CLASS_RSVP_HOP:
	case RSVP_CLASS_ERROR_SPEC:
		if (o->ctype == RSVP_CTYPE_IF_ID_IPV4 || o->ctype == RSVP_CTYPE_IF_ID_IPV6)
			return sized(rsvp_body_len(o) >= addr_len + 4);
		return fixed(o, RSVP_SLOT_HOP);
	case RSVP_CLASS_TIME_VALUES:
		return fixed(o, RSVP_SLOT_TIME_VALUES);
	case RSVP_CLASS_STYLE:
		return fixed(o, RSVP_SLOT_STYLE);
	case RSVP_CLASS_RESV_CONFIRM:
		return fixed(o, RSVP_SLOT_CONFIRM);
	case RSVP_CLASS_SCOPE:
		return addr_len ? sized(!(rsvp_body_len(o) % addr_len)) : RSVP_SHAPE_UNKNOWN_CTYPE;
	case RSVP_CLASS_EXPLICIT_ROUTE:
	case RSVP_CLASS_RECORD_ROUTE:
		return o->ctype == 1 ? RSVP_SHAPE_GOOD : RSVP_SHAPE_UNKNOWN_CTYPE;
	default:
		return RSVP_SHAPE_GOOD;
	}
}

u8 rsvp_attribute_flags(const struct rsvp_msg *m)
{
	const struct rsvp_obj *o = rsvp_find(m, RSVP_SLOT_ATTRIBUTE);
	unsigned int at;

	if (!o || (o->ctype != 1 && o->ctype != 7))
		return 0;
	/* RFC 3209 4.7: C-Type 1 has three words of affinities first. */
	at = o->ctype == 1 ? 14 : 2;
	return at < rsvp_body_len(o) ? o->body[at] : 0;
}

bool rsvp_notify_addr(const struct rsvp_msg *m, struct rsvp_addr *a)
{
	const struct rsvp_obj *o = rsvp_find_class(m, RSVP_CLASS_NOTIFY_REQUEST);

	return o && rsvp_body_len(o) == rsvp_obj_addr_len(o) && rsvp_obj_addr(o, a);
}

static noinline bool same_bodies(const struct rsvp_obj *a, const struct rsvp_obj *b)
{
	return rsvp_obj_len(a) == rsvp_obj_len(b) && !memcmp(a->body, b->body, rsvp_body_len(a));
}

bool rsvp_long_sender_equal(const struct rsvp_obj *a, const struct rsvp_obj *b)
{
	unsigned int reserved = a->ctype == RSVP_CTYPE_FLOW_LABEL ? 8 : 16;

	if (unlikely(a->ctype != RSVP_CTYPE_LSP_IPV6 && a->ctype != RSVP_CTYPE_IPV6 &&
		     a->ctype != RSVP_CTYPE_FLOW_LABEL))
		return same_bodies(a, b);
	return !((rsvp_get32(a->body + 16) ^ rsvp_get32(b->body + 16)) << reserved) &&
	       rsvp_words_equal(a->body, b->body, 16);
}
