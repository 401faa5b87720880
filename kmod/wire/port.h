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

/* For a constant @len of 32 to 64. In one piece it would become a slow string instruction. */
static __always_inline void rsvp_zero(void *p, size_t len)
{
	__builtin_memset(p, 0, 32);
	__builtin_memset((u8 *)p + 32, 0, len - 32);
}

/* The bits in which 16 bytes differ, folded together. */
static __always_inline u64 rsvp_difference16(const u8 *a, const u8 *b)
{
	u64 a0, a1, b0, b1;

	__builtin_memcpy(&a0, a, 8);
	__builtin_memcpy(&b0, b, 8);
	__builtin_memcpy(&a1, a + 8, 8);
	__builtin_memcpy(&b1, b + 8, 8);
	return (a0 ^ b0) | (a1 ^ b1);
}

/* Faster than the kernel's memcmp(), for a @len that is a multiple of 4. */
static __always_inline bool rsvp_words_equal(const u8 *a, const u8 *b, size_t len)
{
	size_t i;

	if (len < 16) {
		for (i = 0; i < len; i += 4)
			if (__builtin_memcmp(a + i, b + i, 4))
				return false;
		return true;
	}
	for (i = 32; i < len; i += 32)
		if (rsvp_difference16(a + i - 32, b + i - 32) |
		    rsvp_difference16(a + i - 16, b + i - 16))
			return false;
	/* The last two pieces may overlap each other, or what went before. */
	if (len > i - 16 && rsvp_difference16(a + i - 32, b + i - 32))
		return false;
	return !rsvp_difference16(a + len - 16, b + len - 16);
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
