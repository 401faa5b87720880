// SPDX-License-Identifier: GPL-2.0
#include "integrity.h"

static const struct rsvp_obj *readable(const struct rsvp_obj *o, u8 class)
{
	return o && o->class == class && o->ctype == 1 && rsvp_body_len(o) >= RSVP_CHALLENGE_LEN ?
	       o : NULL;
}

const struct rsvp_obj *rsvp_integrity_of(const struct rsvp_msg *m)
{
	const u8 *first = m->data + RSVP_HDR_LEN, *end = m->data + m->len;

	if (m->type != RSVP_MSG_BUNDLE)
		return readable(rsvp_find_class(m, RSVP_CLASS_INTEGRITY), RSVP_CLASS_INTEGRITY);
	/* No INTEGRITY is long enough to start with the version, as a message does. */
	if (first == end || *first >> 4 == RSVP_PROTO_VERSION)
		return NULL;
	return readable(rsvp_obj_check(first, end), RSVP_CLASS_INTEGRITY);
}

const struct rsvp_obj *rsvp_challenge_of(const struct rsvp_msg *m)
{
	const struct rsvp_obj *o;

	if (m->type == RSVP_MSG_BUNDLE)
		return NULL;
	o = readable(rsvp_find_class(m, RSVP_CLASS_CHALLENGE), RSVP_CLASS_CHALLENGE);
	return o && rsvp_body_len(o) == RSVP_CHALLENGE_LEN ? o : NULL;
}

void rsvp_integrity_fill(u8 *body, u8 flags, u64 key_id, u64 number)
{
	rsvp_set32(body, (u32)flags << 24 | (u16)(key_id >> 32));
	rsvp_set32(body + 4, key_id);
	rsvp_set32(body + RSVP_INTEGRITY_NUMBER, number >> 32);
	rsvp_set32(body + RSVP_INTEGRITY_NUMBER + 4, number);
}

u8 *rsvp_integrity_insert(u8 *data, unsigned int len, unsigned int digest_len)
{
	unsigned int size = rsvp_integrity_len(digest_len);
	u8 *o = data + RSVP_HDR_LEN;

	memmove(o + size, o, len - RSVP_HDR_LEN);
	memset(o, 0, size);
	rsvp_set32(o, size << 16 | RSVP_CLASS_INTEGRITY << 8 | 1);
	rsvp_set16(data + RSVP_HDR_CHECKSUM, 0);
	rsvp_set16(data + RSVP_HDR_LENGTH, len + size);
	return o + RSVP_OBJ_HDR_LEN;
}
