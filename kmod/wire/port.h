/* SPDX-License-Identifier: GPL-2.0 */
/* What the codec needs from its surroundings, in the kernel and outside it. */
#ifndef _RSVP_WIRE_PORT_H
#define _RSVP_WIRE_PORT_H

#ifdef __KERNEL__

#include <linux/bitops.h>
#include <linux/string.h>
#include <linux/types.h>
#include <net/checksum.h>

/* The Internet checksum of @len bytes, in memory order. @len is a multiple of 4. */
static inline u16 rsvp_checksum(const u8 *data, unsigned int len)
{
	return (__force u16)csum_fold(csum_partial(data, len, 0));
}

#define rsvp_ntohs(x)	ntohs((__force __be16)(x))
#define rsvp_ntohl(x)	ntohl((__force __be32)(x))

#else

#include <arpa/inet.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef uint64_t u64;

#define BIT(n)		(1UL << (n))
#define ARRAY_SIZE(a)	(sizeof(a) / sizeof(*(a)))
#define noinline	__attribute__((__noinline__))
#ifndef __always_inline
#define __always_inline	inline
#endif
#define likely(x)	__builtin_expect(!!(x), 1)
#define unlikely(x)	__builtin_expect(!!(x), 0)

static inline u16 rsvp_checksum(const u8 *data, unsigned int len)
{
	u64 sum = 0;
	u32 word;

	for (unsigned int i = 0; i < len; i += 4) {
		memcpy(&word, data + i, 4);
		sum += word;
	}
	while (sum >> 16)
		sum = (sum & 0xffff) + (sum >> 16);
	return (u16)~sum;
}

#define rsvp_ntohs(x)	ntohs(x)
#define rsvp_ntohl(x)	ntohl(x)

#endif

/* Faster than the kernel's memcmp(), for a @len that is a multiple of 4. */
static inline bool rsvp_words_equal(const u8 *a, const u8 *b, size_t len)
{
	u64 x[2], y[2];

	for (; len >= sizeof(x); len -= sizeof(x), a += sizeof(x), b += sizeof(x)) {
		__builtin_memcpy(x, a, sizeof(x));
		__builtin_memcpy(y, b, sizeof(y));
		if ((x[0] ^ y[0]) | (x[1] ^ y[1]))
			return false;
	}
	for (; len; len -= 4, a += 4, b += 4)
		if (__builtin_memcmp(a, b, 4))
			return false;
	return true;
}

/* Big-endian fields at any alignment. */
static inline u16 rsvp_get16(const u8 *p)
{
	u16 v;

	__builtin_memcpy(&v, p, sizeof(v));
	return rsvp_ntohs(v);
}

static inline u32 rsvp_get32(const u8 *p)
{
	u32 v;

	__builtin_memcpy(&v, p, sizeof(v));
	return rsvp_ntohl(v);
}

static inline void rsvp_set16(u8 *p, u16 v)
{
	v = rsvp_ntohs(v);
	__builtin_memcpy(p, &v, sizeof(v));
}

static inline void rsvp_set32(u8 *p, u32 v)
{
	v = rsvp_ntohl(v);
	__builtin_memcpy(p, &v, sizeof(v));
}

#endif /* _RSVP_WIRE_PORT_H */
