// SPDX-License-Identifier: GPL-2.0
#include "subobj.h"

/* A subobject's length is one byte. */
#define SUB_LEN_MAX	252

bool rsvp_subs_valid(const struct rsvp_obj *o)
{
	struct rsvp_sub sub;
	const u8 *p;

	for (p = o->body; p < rsvp_obj_end(o); p = sub.end)
		if (!rsvp_sub_read(o, p, &sub))
			return false;
	return true;
}

static unsigned int host_len(const struct rsvp_addr *addr)
{
	return addr->len ? addr->len + 4 : 0;
}

static void write_host(u8 *p, const struct rsvp_addr *addr)
{
	p[0] = addr->len == 4 ? RSVP_SUB_IPV4 : RSVP_SUB_IPV6;
	p[1] = host_len(addr);
	rsvp_addr_write(p + 2, addr, addr->len);
	p[2 + addr->len] = 8 * addr->len;
	p[3 + addr->len] = 0;
}

void rsvp_put_ero(struct rsvp_writer *w, const struct rsvp_addr *first,
		  const struct rsvp_obj *ero, const u8 *rest)
{
	unsigned int rest_len = rsvp_obj_end(ero) - rest;
	u8 *p = rsvp_new_obj(w, ero->class, ero->ctype, host_len(first) + rest_len);

	if (!p)
		return;
	if (unlikely(first->len)) {
		write_host(p, first);
		p += host_len(first);
	}
	memcpy(p, rest, rest_len);
}

void rsvp_put_rro(struct rsvp_writer *w, const struct rsvp_obj *rro, const struct rsvp_addr *addr,
		  const struct rsvp_obj *label)
{
	unsigned int label_len = 0;
	u8 *p;

	if (label && rsvp_obj_len(label) <= SUB_LEN_MAX)
		label_len = rsvp_obj_len(label);
	p = rsvp_new_obj(w, rro->class, rro->ctype,
			 host_len(addr) + label_len + rsvp_body_len(rro));
	if (!p)
		return;
	write_host(p, addr);
	p += host_len(addr);
	if (label_len) {
		p[0] = RSVP_SUB_LABEL;
		p[1] = label_len;
		p[2] = 0x01;	/* Global label: Linux has one label space. */
		p[3] = label->ctype;
		memcpy(p + 4, label->body, label_len - 4);
	}
	memcpy(p + label_len, rro->body, rsvp_body_len(rro));
}
