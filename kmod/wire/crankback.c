// SPDX-License-Identifier: GPL-2.0
#include "crankback.h"

#define ATTRIBUTE_FLAGS_TLV	1

unsigned int rsvp_if_id_size(const u8 *p, const u8 *end)
{
	unsigned int size;

	if (end - p < RSVP_TLV_HDR_LEN)
		return 0;
	size = rsvp_get16(p + 2);
	if (size < RSVP_TLV_HDR_LEN)
		return 0;
	size = (size + 3) & ~3U;
	return size <= (size_t)(end - p) ? size : 0;
}

bool rsvp_if_ids_valid(const u8 *p, unsigned int len)
{
	const u8 *end = p + len;
	unsigned int size;

	while ((size = rsvp_if_id_size(p, end)))
		p += size;
	return p == end;
}

/* RFC 5420 3: attributes are TLVs framed as those of an IF_ID object are. */
u32 rsvp_reroute_flags(const struct rsvp_msg *path)
{
	const struct rsvp_obj *o = rsvp_find_class(path, RSVP_CLASS_LSP_ATTRIBUTES);
	unsigned int size;
	const u8 *p;

	if (!o || o->ctype != 1)
		return 0;
	for (p = o->body; (size = rsvp_if_id_size(p, rsvp_obj_end(o))); p += size)
		if (rsvp_get16(p) == ATTRIBUTE_FLAGS_TLV && size > RSVP_TLV_HDR_LEN)
			return rsvp_get32(p + RSVP_TLV_HDR_LEN) &
			       (RSVP_REROUTE_END_TO_END | RSVP_REROUTE_BOUNDARY |
				RSVP_REROUTE_SEGMENT);
	return 0;
}

void rsvp_put_if_id(struct rsvp_writer *w, u16 type, const void *value, unsigned int len)
{
	u8 *p = rsvp_reserve(w, RSVP_TLV_HDR_LEN + len);

	if (!p)
		return;
	rsvp_set16(p, type);
	rsvp_set16(p + 2, RSVP_TLV_HDR_LEN + len);
	memcpy(p + RSVP_TLV_HDR_LEN, value, len);
}

void rsvp_put_if_id_addr(struct rsvp_writer *w, u16 ipv4_type, const struct rsvp_addr *a)
{
	if (a->len)
		rsvp_put_if_id(w, ipv4_type + (a->len != 4), a->bytes, a->len);
}
