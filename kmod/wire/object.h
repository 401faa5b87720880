/* SPDX-License-Identifier: GPL-2.0 */
/* Reading the fixed-format objects. Each must have passed rsvp_obj_shape(). */
#ifndef _RSVP_WIRE_OBJECT_H
#define _RSVP_WIRE_OBJECT_H

#include "addr.h"
#include "msg.h"

enum rsvp_shape {
	RSVP_SHAPE_GOOD,		/* or of a class whose contents do not matter */
	RSVP_SHAPE_UNKNOWN_CTYPE,
	RSVP_SHAPE_BAD_SIZE,
};

/* The longest body of a SESSION, SENDER_TEMPLATE or FILTER_SPEC of unknown C-Type. */
#define RSVP_KEY_BODY_MAX	124

enum rsvp_shape rsvp_obj_shape(const struct rsvp_obj *o);

/*
 * The length of the address that leads a SESSION, RSVP_HOP, ERROR_SPEC, SCOPE,
 * FILTER_SPEC, SENDER_TEMPLATE or RESV_CONFIRM; 0 if the C-Type is unknown.
 */
static inline unsigned int rsvp_obj_addr_len(const struct rsvp_obj *o)
{
	const u32 if_ids = BIT(RSVP_CLASS_RSVP_HOP) | BIT(RSVP_CLASS_ERROR_SPEC);
	const u32 lsps = BIT(RSVP_CLASS_SESSION) | BIT(RSVP_CLASS_SENDER_TEMPLATE) |
			 BIT(RSVP_CLASS_FILTER_SPEC);

	if (o->ctype == RSVP_CTYPE_IPV4)
		return 4;
	if (o->ctype == RSVP_CTYPE_IPV6)
		return 16;
	if (likely(rsvp_class_in(o->class, lsps))) {
		if (o->ctype == RSVP_CTYPE_LSP_IPV4)
			return 4;
		if (o->ctype == RSVP_CTYPE_LSP_IPV6)
			return 16;
		return o->ctype == RSVP_CTYPE_FLOW_LABEL && o->class != RSVP_CLASS_SESSION ? 16 : 0;
	}
	if (!rsvp_class_in(o->class, if_ids))
		return 0;
	return o->ctype == RSVP_CTYPE_IF_ID_IPV4 ? 4 : o->ctype == RSVP_CTYPE_IF_ID_IPV6 ? 16 : 0;
}

/* That address. Returns false, and no address, if the C-Type is unknown. */
static inline bool rsvp_obj_addr(const struct rsvp_obj *o, struct rsvp_addr *a)
{
	rsvp_addr_set(a, o->body, rsvp_obj_addr_len(o));
	return a->len;
}

/* The same for a SESSION or a sender, without looking at its class for the usual C-Type. */
static __always_inline bool rsvp_end_addr(const struct rsvp_obj *o, struct rsvp_addr *a)
{
	if (o->ctype != RSVP_CTYPE_LSP_IPV4)
		return rsvp_obj_addr(o, a);
	rsvp_addr_set(a, o->body, 4);
	return true;
}

/* What follows that address. */
static inline const u8 *rsvp_obj_rest(const struct rsvp_obj *o)
{
	return o->body + rsvp_obj_addr_len(o);
}

/* The port of a plain SESSION or sender; of an LSP, the tunnel ID or the LSP ID. */
static inline u16 rsvp_obj_port(const struct rsvp_obj *o)
{
	return rsvp_get16(rsvp_obj_rest(o) + 2);
}

static inline u32 rsvp_hop_lih(const struct rsvp_obj *hop)
{
	return rsvp_get32(rsvp_obj_rest(hop));
}

static inline u8 rsvp_error_flags(const struct rsvp_obj *error)
{
	return rsvp_obj_rest(error)[0];
}

static inline u8 rsvp_error_code(const struct rsvp_obj *error)
{
	return rsvp_obj_rest(error)[1];
}

/* RFC 3473 4.4: does this PathErr say that the Path state is gone? */
static inline bool rsvp_removes_path_state(const struct rsvp_msg *path_err)
{
	const struct rsvp_obj *error = rsvp_get(path_err, RSVP_SLOT_ERROR);

	return rsvp_obj_addr_len(error) && (rsvp_error_flags(error) & RSVP_ERRF_PATH_STATE_REMOVED);
}

/* enum rsvp_style, or another value if the style or its C-Type is unknown. */
static inline u8 rsvp_style(const struct rsvp_obj *style)
{
	return style->ctype == 1 ? style->body[3] & 0x1f : 0;
}

static inline bool rsvp_style_is_known(u8 style)
{
	return style == RSVP_STYLE_FF || style == RSVP_STYLE_SE || style == RSVP_STYLE_WF;
}

/* The refresh period of a Path or Resv whose TIME_VALUES has C-Type 1. */
static inline u32 rsvp_refresh_ms(const struct rsvp_msg *m)
{
	return rsvp_get32(rsvp_get(m, RSVP_SLOT_TIME_VALUES)->body);
}

/* RFC 3473 4.2.1: whom the first NOTIFY_REQUEST of @m names, if it has one that can be read. */
bool rsvp_notify_addr(const struct rsvp_msg *m, struct rsvp_addr *a);

/* The flags of a Path's SESSION_ATTRIBUTE, or 0. */
u8 rsvp_attribute_flags(const struct rsvp_msg *m);

/**
 * struct rsvp_key - a SESSION without its flags and reserved fields
 * @count: how many of @words are used
 * @words: the C-Type, then the body
 */
struct rsvp_key {
	u32 count;
	u32 words[1 + RSVP_KEY_BODY_MAX / 4];
};

/* @count is the length of the body in words. */
static __always_inline void rsvp_session_key_of(const struct rsvp_obj *session, size_t count,
						struct rsvp_key *key)
{
	u8 ctype = session->ctype, *rest = (u8 *)&key->words[1];

	key->count = count + 1;
	key->words[0] = ctype;
	__builtin_memcpy(rest, session->body, 4 * count);
	if (ctype == RSVP_CTYPE_LSP_IPV4 || ctype == RSVP_CTYPE_IPV4)
		rest += 4;
	else if (ctype == RSVP_CTYPE_LSP_IPV6 || ctype == RSVP_CTYPE_IPV6)
		rest += 16;
	else
		return;
	/* A plain session has a protocol and flags here, an LSP two reserved bytes. */
	rest[1] = 0;
	if (ctype >= RSVP_CTYPE_LSP_IPV4)
		rest[0] = 0;
}

static inline void rsvp_session_key(const struct rsvp_obj *session, struct rsvp_key *key)
{
	rsvp_session_key_of(session, rsvp_body_len(session) / 4, key);
}

/* For rsvp_sender_equal(): both have the same C-Type, and no IPv4 address. */
bool rsvp_long_sender_equal(const struct rsvp_obj *a, const struct rsvp_obj *b);

/* Do two SENDER_TEMPLATEs or FILTER_SPECs, in any mix, name the same sender? */
static inline bool rsvp_sender_equal(const struct rsvp_obj *a, const struct rsvp_obj *b)
{
	if (a->ctype != b->ctype)
		return false;
	if (a->ctype != RSVP_CTYPE_LSP_IPV4 && a->ctype != RSVP_CTYPE_IPV4)
		return rsvp_long_sender_equal(a, b);
	return !__builtin_memcmp(a->body, b->body, 4) &&
	       !__builtin_memcmp(a->body + 6, b->body + 6, 2);
}

#endif /* _RSVP_WIRE_OBJECT_H */
