/* SPDX-License-Identifier: GPL-2.0 */
/* How both injectors make one packet name many LSPs. */
#ifndef _RSVP_BENCH_KEYS_H
#define _RSVP_BENCH_KEYS_H

#include "wire/port.h"

static inline u32 rsvp_random_index(u64 *state, u32 count)
{
	*state = *state * 6364136223846793005ULL + 1442695040888963407ULL;
	return (*state >> 32) * count >> 32;
}

/* Each step can be undone, so the keys are scattered and still distinct. */
static inline u32 rsvp_key_of_index(u32 index)
{
	index *= 0x9e3779b1;
	return index ^ index >> 15;
}

/* RFC 1624: the checksum once @key has replaced four zero bytes. */
static inline u16 rsvp_checksum_with_key(u16 checksum, u32 key)
{
	u32 sum = (u16)~checksum + (key >> 16) + (key & 0xffff);

	sum = (sum & 0xffff) + (sum >> 16);
	sum = (u16)~(sum + (sum >> 16));
	return sum ? sum : 0xffff;
}

#endif /* _RSVP_BENCH_KEYS_H */
