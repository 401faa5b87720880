// SPDX-License-Identifier: GPL-2.0
#include "writer.h"

void rsvp_put_as(struct rsvp_writer *w, const struct rsvp_obj *o, u8 class)
{
	u8 *body = rsvp_new_obj(w, class, o->ctype, rsvp_body_len(o));

	if (body)
		memcpy(body, o->body, rsvp_body_len(o));
}

void rsvp_put_sender(struct rsvp_writer *w, const struct rsvp_msg *path)
{
	rsvp_put_obj(w, rsvp_get(path, RSVP_SLOT_SENDER));
	rsvp_put_obj(w, rsvp_get(path, RSVP_SLOT_TSPEC));
}

void rsvp_put_hop_reply(struct rsvp_writer *w, const struct rsvp_addr *addr,
			const struct rsvp_obj *phop)
{
	u8 *copy = rsvp_reserve(w, rsvp_obj_len(phop));

	if (!copy)
		return;
	memcpy(copy, phop, rsvp_obj_len(phop));
	rsvp_addr_write(copy + RSVP_OBJ_HDR_LEN, addr, rsvp_obj_addr_len(phop));
}

void rsvp_put_error(struct rsvp_writer *w, const struct rsvp_addr *node, u8 flags, u8 code,
		    u16 value)
{
	rsvp_put_addr_word(w, RSVP_CLASS_ERROR_SPEC, node,
			   (u32)flags << 24 | (u32)code << 16 | value);
}

void rsvp_end_obj(struct rsvp_writer *w, unsigned int start)
{
	if (!rsvp_overflowed(w))
		rsvp_set16(w->data + start, w->len - start);
}
