/* SPDX-License-Identifier: GPL-2.0 */
/* Checking a message, and finding its objects. */
#ifndef _RSVP_WIRE_MSG_H
#define _RSVP_WIRE_MSG_H

#include "../uapi/counters.h"
#include "port.h"
#include "proto.h"

enum rsvp_fault {
	RSVP_WELL_FORMED,
#define X(name, text) RSVP_FAULT_##name,
	RSVP_FAULTS(X)
#undef X
};

/**
 * struct rsvp_obj - an object as it lies in a message
 * @length: of the whole object; read it with rsvp_obj_len()
 * @class: enum rsvp_class
 * @ctype: the C-Type
 * @body: the contents
 */
struct rsvp_obj {
	u8 length[2];
	u8 class;
	u8 ctype;
	u8 body[];
};

static inline unsigned int rsvp_obj_len(const struct rsvp_obj *o)
{
	return rsvp_get16(o->length);
}

static inline unsigned int rsvp_body_len(const struct rsvp_obj *o)
{
	return rsvp_obj_len(o) - RSVP_OBJ_HDR_LEN;
}

static inline const struct rsvp_obj *rsvp_obj_at(const u8 *p)
{
	return (const struct rsvp_obj *)p;
}

static inline const u8 *rsvp_obj_end(const struct rsvp_obj *o)
{
	return (const u8 *)o + rsvp_obj_len(o);
}

static inline bool rsvp_obj_equal(const struct rsvp_obj *a, const struct rsvp_obj *b)
{
	return rsvp_obj_len(a) == rsvp_obj_len(b) && !memcmp(a, b, rsvp_obj_len(a));
}

/* The object at @p if it is framed correctly and ends by @end, else NULL. */
static inline const struct rsvp_obj *rsvp_obj_check(const u8 *p, const u8 *end)
{
	unsigned int len;

	if (end - p < RSVP_OBJ_HDR_LEN)
		return NULL;
	len = rsvp_get16(p);
	return len >= RSVP_OBJ_HDR_LEN && !(len % 4) && len <= (size_t)(end - p) ?
	       rsvp_obj_at(p) : NULL;
}

/* The classes whose first object rsvp_parse() remembers. */
enum rsvp_slot {
	RSVP_SLOT_NONE,
	/* These may appear once. */
	RSVP_SLOT_SESSION,
	RSVP_SLOT_HOP,
	RSVP_SLOT_TIME_VALUES,
	RSVP_SLOT_ERROR,
	RSVP_SLOT_SCOPE,
	RSVP_SLOT_STYLE,
	RSVP_SLOT_SENDER,
	RSVP_SLOT_CONFIRM,
	RSVP_SLOT_DIAGNOSTIC,
	RSVP_SLOT_ROUTE,
	RSVP_SLOT_SELECT,
	/* These may repeat. */
	RSVP_SLOT_FLOWSPEC,
	RSVP_SLOT_FILTER,
	RSVP_SLOT_TSPEC,
	RSVP_SLOT_LABEL_REQUEST,
	RSVP_SLOT_ERO,
	RSVP_SLOT_RRO,
	RSVP_SLOT_RESPONSE,
	RSVP_SLOT_ATTRIBUTE,
	RSVP_SLOT_USER_ERROR,
	/* These are not classes, but the first object that a relay must ... */
	RSVP_SLOT_REMOVE,		/* not pass on */
	RSVP_SLOT_BAD_CLASS,		/* refuse with error 13 */
	RSVP_SLOT_BAD_CTYPE,		/* refuse with error 14 */
	RSVP_SLOTS
};

/**
 * struct rsvp_msg - a message that rsvp_parse() has accepted
 * @data: its bytes, from the common header on
 * @at: offsets into @data by enum rsvp_slot; 0 where absent
 * @len: its length
 * @filters: the number of FILTER_SPECs in it
 * @type: enum rsvp_msg_type
 */
struct rsvp_msg {
	const u8 *data;
	u16 at[RSVP_SLOTS];
	u16 len;
	u16 filters;
	u8 type;
};

/* Check only the common header and the checksum, and set @m's data, len and type. */
static __always_inline enum rsvp_fault rsvp_parse_header(struct rsvp_msg *m, const u8 *data,
							 size_t size)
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

/* The rest of rsvp_parse(), once that has passed. */
enum rsvp_fault rsvp_parse_objects(struct rsvp_msg *m);

/*
 * Check the message at the start of @size bytes. Once it is accepted, its
 * objects are framed correctly, those that its type requires are there, and
 * those that object.h, flow.h and diag.h read have the size they expect. A
 * Bundle has no objects: parse its contents in turn.
 */
enum rsvp_fault rsvp_parse(struct rsvp_msg *m, const u8 *data, size_t size);

/* RFC 5284 4.2: is class 194 only where it may be, and wherever it must be? */
bool rsvp_user_error_in_place(const struct rsvp_msg *m);

/* @set has BIT(class) for classes below 32. */
static inline bool rsvp_class_in(u8 class, u32 set)
{
	return class < 32 && (set >> class & 1);
}

/* Does this class concern one hop and one transmission only? */
bool rsvp_class_is_hop_local(u8 class);

/* Is this class hop-local, or an unknown 10bbbbbb one? */
bool rsvp_class_is_removed(u8 class);

/*
 * Take optional objects out of @data, which holds the message of @m, and bring
 * @m up to date. The common header is left to rsvp_seal().
 */
void rsvp_remove_if(struct rsvp_msg *m, u8 *data, bool (*unwanted)(u8 class));

/* Take out what a relay must not pass on. */
static inline void rsvp_strip(struct rsvp_msg *m, u8 *data)
{
	if (unlikely(m->at[RSVP_SLOT_REMOVE]))
		rsvp_remove_if(m, data, rsvp_class_is_removed);
}

/* Does @m, less its hop-local objects, have the very objects of @stored? */
bool rsvp_same_objects(const struct rsvp_msg *m, const struct rsvp_msg *stored);

/* The first object of a class that has no slot. */
const struct rsvp_obj *rsvp_find_class(const struct rsvp_msg *m, u8 class);

static inline const struct rsvp_obj *rsvp_find(const struct rsvp_msg *m, enum rsvp_slot slot)
{
	return m->at[slot] ? rsvp_obj_at(m->data + m->at[slot]) : NULL;
}

/* For an object that the message's type requires. */
static inline const struct rsvp_obj *rsvp_get(const struct rsvp_msg *m, enum rsvp_slot slot)
{
	return rsvp_obj_at(m->data + m->at[slot]);
}

static inline const struct rsvp_obj *rsvp_session_of(const struct rsvp_msg *m)
{
	return rsvp_get(m, RSVP_SLOT_SESSION);
}

/* Walk objects that are known to be framed correctly. */
#define rsvp_for_each_between(o, start, end) \
	for (o = rsvp_obj_at(start); (const u8 *)o < (end); o = rsvp_obj_at(rsvp_obj_end(o)))

#define rsvp_for_each_obj(o, m) \
	rsvp_for_each_between(o, (m)->data + RSVP_HDR_LEN, (m)->data + (m)->len)

/*
 * From @p on, the first object with a class in @set, or if @removed is true one
 * that a relay must not pass on. With none, @end.
 */
static __always_inline const u8 *rsvp_seek(const u8 *p, const u8 *end, u32 set, bool removed)
{
	const struct rsvp_obj *o;

	if (unlikely(removed)) {
		rsvp_for_each_between(o, p, end)
			if (rsvp_class_in(o->class, set) || rsvp_class_is_removed(o->class))
				break;
	} else {
		rsvp_for_each_between(o, p, end)
			if (rsvp_class_in(o->class, set))
				break;
	}
	return (const u8 *)o;
}

#endif /* _RSVP_WIRE_MSG_H */
