/* SPDX-License-Identifier: GPL-2.0 */
/* Building a message in a buffer of fixed size. */
#ifndef _RSVP_WIRE_WRITER_H
#define _RSVP_WIRE_WRITER_H

#include "object.h"

/**
 * struct rsvp_writer - a message being built
 * @data: the buffer
 * @size: its size; 0 to only measure
 * @len: bytes asked for so far. Nothing is written past @size, so a builder
 *	need not check each step: it overflowed if @len ends above @size.
 */
struct rsvp_writer {
	u8 *data;
	unsigned int size;
	unsigned int len;
};

static inline bool rsvp_overflowed(const struct rsvp_writer *w)
{
	return w->len > w->size;
}

/* Append @len bytes for the caller to fill. NULL if they do not fit. */
static __always_inline u8 *rsvp_reserve(struct rsvp_writer *w, unsigned int len)
{
	unsigned int at = w->len;

	w->len += len;
	return unlikely(rsvp_overflowed(w)) ? NULL : w->data + at;
}

static __always_inline void rsvp_put(struct rsvp_writer *w, const void *bytes, unsigned int len)
{
	unsigned int at = w->len;

	w->len += len;
	if (likely(!rsvp_overflowed(w)))
		/* NOLINTNEXTLINE(clang-analyzer-core.NonNullParamChecker): no data, no size. */
		memcpy(w->data + at, bytes, len);
}

/* Append the bytes from @start up to @end, which may be none. */
static __always_inline void rsvp_put_span(struct rsvp_writer *w, const u8 *start, const void *end)
{
	if (start != end)
		rsvp_put(w, start, (const u8 *)end - start);
}

/* Append a copy of @o, if there is one. */
static __always_inline void rsvp_put_obj(struct rsvp_writer *w, const struct rsvp_obj *o)
{
	if (o)
		rsvp_put(w, o, rsvp_obj_len(o));
}

/* Append an object, and return its body for the caller to fill, or NULL. */
static inline u8 *rsvp_new_obj(struct rsvp_writer *w, u8 class, u8 ctype, unsigned int body_len)
{
	u8 *p = rsvp_reserve(w, RSVP_OBJ_HDR_LEN + body_len);

	if (!p)
		return NULL;
	rsvp_set32(p, (RSVP_OBJ_HDR_LEN + body_len) << 16 | class << 8 | ctype);
	return p + RSVP_OBJ_HDR_LEN;
}

/* Start a message: leave room for the header that rsvp_seal() writes. */
static inline void rsvp_begin(struct rsvp_writer *w, u8 *data, unsigned int size)
{
	w->data = data;
	w->size = size < RSVP_MSG_MAX ? size : RSVP_MSG_MAX;
	w->len = RSVP_HDR_LEN;
}

/* Give the object that starts at offset @start the length that takes it to the end. */
void rsvp_end_obj(struct rsvp_writer *w, unsigned int start);

/* Write the common header, with no flags, and the checksum. */
static inline void rsvp_seal(u8 *data, unsigned int len, u8 type, u8 send_ttl)
{
	u16 sum;

	rsvp_set32(data, RSVP_PROTO_VERSION << 28 | (u32)type << 16);
	rsvp_set32(data + RSVP_HDR_SEND_TTL, (u32)send_ttl << 24 | len);
	sum = rsvp_checksum(data, len);
	/* Zero would mean that there is no checksum. */
	if (!sum)
		sum = 0xffff;
	__builtin_memcpy(data + RSVP_HDR_CHECKSUM, &sum, sizeof(sum));
}

/* RFC 1624: change the 16 bits at the even offset @at of a message, and its checksum to match. */
static inline void rsvp_patch(u8 *data, unsigned int at, u16 value)
{
	u16 old, check, new = rsvp_ntohs(value);
	u32 sum;

	/* The sum is the same in either byte order. */
	__builtin_memcpy(&old, data + at, sizeof(old));
	if (old == new)
		return;
	__builtin_memcpy(&check, data + RSVP_HDR_CHECKSUM, sizeof(check));
	sum = (u32)check + old + (u16)~new;
	/* Folding never gives 0, which would mean that there is no checksum. */
	sum = (sum & 0xffff) + (sum >> 16);
	check = sum + (sum >> 16);
	__builtin_memcpy(data + RSVP_HDR_CHECKSUM, &check, sizeof(check));
	__builtin_memcpy(data + at, &new, sizeof(new));
}

/* The result of rsvp_seal(), for a message whose length and checksum are right already. */
static inline void rsvp_reseal(u8 *data, u8 type, u8 send_ttl)
{
	rsvp_patch(data, 0, RSVP_PROTO_VERSION << 12 | type);
	rsvp_patch(data, RSVP_HDR_SEND_TTL, send_ttl << 8);
}

/* Append a copy of @o under another class: a SENDER_TEMPLATE as a FILTER_SPEC. */
void rsvp_put_as(struct rsvp_writer *w, const struct rsvp_obj *o, u8 class);

/* The sender descriptor of @path, as a tear or an error has it. */
void rsvp_put_sender(struct rsvp_writer *w, const struct rsvp_msg *path);

/* RSVP_HOP and ERROR_SPEC are both an address and one word. */
static __always_inline void rsvp_put_addr_word(struct rsvp_writer *w, u8 class,
					       const struct rsvp_addr *addr, u32 word)
{
	u8 *body = rsvp_new_obj(w, class, rsvp_addr_ctype(addr), addr->len + 4);

	if (!body)
		return;
	rsvp_addr_write(body, addr, addr->len);
	rsvp_set32(body + addr->len, word);
}

static __always_inline void rsvp_put_hop(struct rsvp_writer *w, const struct rsvp_addr *addr,
					 u32 lih)
{
	rsvp_put_addr_word(w, RSVP_CLASS_RSVP_HOP, addr, lih);
}

/* The RSVP_HOP that answers @phop: our address, with its LIH and TLVs (RFC 3473 8.1.2). */
void rsvp_put_hop_reply(struct rsvp_writer *w, const struct rsvp_addr *addr,
			const struct rsvp_obj *phop);

void rsvp_put_error(struct rsvp_writer *w, const struct rsvp_addr *node, u8 flags, u8 code,
		    u16 value);

#endif /* _RSVP_WIRE_WRITER_H */
