/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Inputs that are RSVP messages, one after another. A target that uses this gets a
 * mutator that knows their framing, since a blind change seldom leaves lengths right.
 */
#ifndef _RSVP_FUZZ_MUTATE_H
#define _RSVP_FUZZ_MUTATE_H

#include "fuzz.h"
#include "wire/msg.h"

size_t LLVMFuzzerMutate(u8 *data, size_t size, size_t max);
size_t LLVMFuzzerCustomMutator(u8 *data, size_t size, size_t max, unsigned int seed);

/* How many of @size bytes the first message takes: all, if its length is impossible. */
size_t fuzz_message_len(const u8 *data, size_t size);

/* Give @take each message, in a block of its own size. */
void fuzz_each_message(const u8 *data, size_t size, void (*take)(const u8 *data, size_t size));

/* A target's own choices: Send_TTL and the reserved byte, which the codec does not read. */
static inline u16 fuzz_choices(const struct rsvp_msg *m)
{
	return rsvp_get16(m->data + RSVP_HDR_SEND_TTL);
}

#endif /* _RSVP_FUZZ_MUTATE_H */
