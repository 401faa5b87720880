// SPDX-License-Identifier: GPL-2.0
#include "mutate.h"

/* The most that one step adds to an object. */
#define GROWTH	64

/**
 * struct input - an input being changed
 * @data: its bytes
 * @size: how many there are
 * @max: how many there may be
 * @seed: for rand_r()
 */
struct input {
	u8 *data;
	size_t size;
	size_t max;
	unsigned int seed;
};

size_t fuzz_message_len(const u8 *data, size_t size)
{
	size_t len = size < RSVP_HDR_LEN ? 0 : rsvp_get16(data + RSVP_HDR_LENGTH);

	return len < RSVP_HDR_LEN || len > size ? size : len;
}

void fuzz_each_message(const u8 *data, size_t size, void (*take)(const u8 *data, size_t size))
{
	for (size_t len; size; data += len, size -= len) {
		u8 *copy;

		len = fuzz_message_len(data, size);
		copy = fuzz_copy(data, len, len);
		take(copy, len);
		free(copy);
	}
}

static size_t below(struct input *in, size_t limit)
{
	return rand_r(&in->seed) % limit;
}

static u8 *any_message(struct input *in)
{
	u8 *chosen = NULL, *end = in->data + in->size;
	size_t seen = 0;

	for (u8 *p = in->data; end - p >= RSVP_HDR_LEN; p += fuzz_message_len(p, end - p))
		if (!below(in, ++seen))
			chosen = p;
	return chosen;
}

static u8 *any_object(struct input *in, u8 *message)
{
	u8 *end = message + fuzz_message_len(message, in->data + in->size - message);
	u8 *chosen = NULL;
	size_t seen = 0;

	for (u8 *p = message + RSVP_HDR_LEN; rsvp_obj_check(p, end); p += rsvp_get16(p))
		if (!below(in, ++seen))
			chosen = p;
	return chosen;
}

/* Put @len bytes in place of the @old at @at, in @message. */
static void splice(struct input *in, u8 *message, u8 *at, size_t old, const u8 *bytes, size_t len)
{
	u8 *length = message + RSVP_HDR_LENGTH;

	if (in->size - old + len > in->max)
		return;
	memmove(at + len, at + old, in->data + in->size - at - old);
	memcpy(at, bytes, len);
	in->size += len - old;
	rsvp_set16(length, rsvp_get16(length) + len - old);
}

/* Change, remove or repeat one object. Returns false if there is none. */
static bool mutate_object(struct input *in)
{
	u8 *message = any_message(in), *o = message ? any_object(in, message) : NULL, *copy;
	size_t old, len;

	if (!o)
		return false;
	old = rsvp_get16(o);
	copy = fuzz_copy(o, old, old + GROWTH);
	switch (below(in, 6)) {
	case 0:
		splice(in, message, o, old, copy, 0);
		break;
	case 1:
		message = any_message(in);
		o = any_object(in, message);
		if (o)
			splice(in, message, o + below(in, 2) * rsvp_get16(o), 0, copy, old);
		break;
	default:
		/* All but its length. */
		len = 2 + LLVMFuzzerMutate(copy + 2, old - 2, old - 2 + GROWTH);
		for (; len % 4; len++)
			copy[len] = 0;
		rsvp_set16(copy, len);
		splice(in, message, o, old, copy, len);
	}
	free(copy);
	return true;
}

size_t LLVMFuzzerCustomMutator(u8 *data, size_t size, size_t max, unsigned int seed)
{
	struct input in = { data, size, max, seed };
	u8 *message = any_message(&in), *end;

	if (message && !below(&in, 10))
		rsvp_set16(message + RSVP_HDR_SEND_TTL, below(&in, UINT16_MAX + 1));
	else if (!below(&in, 3) || !mutate_object(&in))
		in.size = LLVMFuzzerMutate(data, size, max);
	if (!below(&in, 32))
		return in.size;
	/* A checksum of zero is not checked. */
	end = data + in.size;
	for (u8 *p = data; end - p >= RSVP_HDR_LEN; p += fuzz_message_len(p, end - p))
		rsvp_set16(p + RSVP_HDR_CHECKSUM, 0);
	return in.size;
}
