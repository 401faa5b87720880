/* SPDX-License-Identifier: GPL-2.0 */
/* An IPv4 or IPv6 address. */
#ifndef _RSVP_WIRE_ADDR_H
#define _RSVP_WIRE_ADDR_H

#include "port.h"
#include "proto.h"

/**
 * struct rsvp_addr - an address of either family
 * @bytes: the address in network order, zero beyond @len
 * @words: the same, for comparing and hashing
 * @len: 4, 16, or 0 for no address
 */
struct rsvp_addr {
	union {
		u8 bytes[16];
		u32 words[4];
	};
	u32 len;
};

static inline void rsvp_addr_set(struct rsvp_addr *a, const void *bytes, unsigned int len)
{
	memset(a->bytes, 0, sizeof(a->bytes));
	if (len == 4)
		__builtin_memcpy(a->bytes, bytes, 4);
	else if (len == 16)
		__builtin_memcpy(a->bytes, bytes, 16);
	a->len = len;
}

/* Write @a into a field of @len bytes; an address of another family is written as zero. */
static inline void rsvp_addr_write(u8 *to, const struct rsvp_addr *a, unsigned int len)
{
	if (unlikely(a->len != len))
		memset(to, 0, len);
	else if (len == 4)
		__builtin_memcpy(to, a->bytes, 4);
	else
		__builtin_memcpy(to, a->bytes, 16);
}

static inline bool rsvp_addr_equal(const struct rsvp_addr *a, const struct rsvp_addr *b)
{
	return a->words[0] == b->words[0] && a->len == b->len &&
	       (a->len == 4 || !((a->words[1] ^ b->words[1]) | (a->words[2] ^ b->words[2]) |
				 (a->words[3] ^ b->words[3])));
}

static inline u8 rsvp_addr_ctype(const struct rsvp_addr *a)
{
	return a->len == 4 ? RSVP_CTYPE_IPV4 : RSVP_CTYPE_IPV6;
}

static inline bool rsvp_addr_is_zero(const struct rsvp_addr *a)
{
	return !(a->words[0] | a->words[1] | a->words[2] | a->words[3]);
}

static inline bool rsvp_addr_is_multicast(const struct rsvp_addr *a)
{
	return a->len == 4 ? (a->bytes[0] & 0xf0) == 0xe0 : a->bytes[0] == 0xff;
}

static inline bool rsvp_addr_is_loopback(const struct rsvp_addr *a)
{
	if (a->len == 4)
		return a->bytes[0] == 127;
	return !(a->words[0] | a->words[1] | a->words[2]) && rsvp_get32(a->bytes + 12) == 1;
}

/* IPv6 only: such an address means nothing without an interface. */
static inline bool rsvp_addr_is_link_local(const struct rsvp_addr *a)
{
	return a->len == 16 && (rsvp_get16(a->bytes) & 0xffc0) == 0xfe80;
}

/* Not unspecified, multicast, the limited broadcast, or IPv4 dressed as IPv6. */
static inline bool rsvp_addr_is_unicast(const struct rsvp_addr *a)
{
	if (rsvp_addr_is_multicast(a))
		return false;
	if (a->len == 4)
		return a->bytes[0] && a->words[0] != 0xffffffff;
	if (a->words[0] | a->words[1])
		return true;
	return rsvp_addr_is_loopback(a);
}

/* An address that another node may have. */
static inline bool rsvp_addr_is_remote(const struct rsvp_addr *a)
{
	return rsvp_addr_is_unicast(a) && !rsvp_addr_is_loopback(a);
}

/* One that means the same on every link. */
static inline bool rsvp_addr_is_routable(const struct rsvp_addr *a)
{
	return a->len && rsvp_addr_is_remote(a) && !rsvp_addr_is_link_local(a);
}

/* @bits is at most the length of @prefix. */
static inline bool rsvp_addr_in_prefix(const struct rsvp_addr *a, const struct rsvp_addr *prefix,
				       unsigned int bits)
{
	unsigned int whole = bits / 8, rest = bits % 8;

	if (a->len != prefix->len || memcmp(a->bytes, prefix->bytes, whole))
		return false;
	return !rest || !((a->bytes[whole] ^ prefix->bytes[whole]) >> (8 - rest));
}

#endif /* _RSVP_WIRE_ADDR_H */
