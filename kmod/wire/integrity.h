/* SPDX-License-Identifier: GPL-2.0 */
/* The INTEGRITY and CHALLENGE objects (RFC 2747 2.1, 4.3). The caller has the hash function. */
#ifndef _RSVP_WIRE_INTEGRITY_H
#define _RSVP_WIRE_INTEGRITY_H

#include "msg.h"

#define RSVP_INTEGRITY_HF	0x80
#define RSVP_DIGEST_MAX		32

/* Offsets in the body. A CHALLENGE has the same key identifier, and then its cookie. */
#define RSVP_INTEGRITY_NUMBER	8
#define RSVP_INTEGRITY_DIGEST	16
#define RSVP_CHALLENGE_LEN	16

/* The most that signing adds to a message. */
#define RSVP_INTEGRITY_MAX	(RSVP_OBJ_HDR_LEN + RSVP_INTEGRITY_DIGEST + RSVP_DIGEST_MAX)

static inline unsigned int rsvp_integrity_len(unsigned int digest_len)
{
	return RSVP_OBJ_HDR_LEN + RSVP_INTEGRITY_DIGEST + digest_len;
}

static inline u64 rsvp_integrity_key_id(const struct rsvp_obj *o)
{
	return (u64)rsvp_get16(o->body + 2) << 32 | rsvp_get32(o->body + 4);
}

/* The sequence number of an INTEGRITY, or the cookie of a CHALLENGE. */
static inline u64 rsvp_integrity_number(const struct rsvp_obj *o)
{
	const u8 *p = o->body + RSVP_INTEGRITY_NUMBER;

	return (u64)rsvp_get32(p) << 32 | rsvp_get32(p + 4);
}

/* The first INTEGRITY or CHALLENGE of @m, which may be a Bundle, if it can be read. */
const struct rsvp_obj *rsvp_integrity_of(const struct rsvp_msg *m);
const struct rsvp_obj *rsvp_challenge_of(const struct rsvp_msg *m);

/* The 16 bytes that both objects start with. */
void rsvp_integrity_fill(u8 *body, u8 flags, u64 key_id, u64 number);

/*
 * Put an INTEGRITY with a zero digest behind the common header of the @len bytes
 * at @data, which has room for it, and zero the checksum. Returns its body.
 */
u8 *rsvp_integrity_insert(u8 *data, unsigned int len, unsigned int digest_len);

/* RFC 2747 3.2: a time since 1970 as an NTP timestamp. */
static inline u64 rsvp_clock_number(u64 seconds, u32 nanoseconds)
{
	/* 2^32 / 10^9, with 31 bits after the point */
	return (seconds + 2208988800U) << 32 | nanoseconds * 9223372036ULL >> 31;
}

/* Sequence numbers compare modulo 2^64. */
static inline bool rsvp_number_after(u64 a, u64 b)
{
	return a != b && !((a - b) >> 63);
}

#endif /* _RSVP_WIRE_INTEGRITY_H */
