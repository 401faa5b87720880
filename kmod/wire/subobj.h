/* SPDX-License-Identifier: GPL-2.0 */
/* The subobjects of EXPLICIT_ROUTE and RECORD_ROUTE, RFC 3209 4.3.3 and 4.4.1. */
#ifndef _RSVP_WIRE_SUBOBJ_H
#define _RSVP_WIRE_SUBOBJ_H

#include "writer.h"

enum {
	RSVP_SUB_IPV4 = 1,
	RSVP_SUB_IPV6 = 2,
	RSVP_SUB_LABEL = 3,
	RSVP_SUB_UNNUMBERED = 4,
	RSVP_SUB_AS = 32,
};

#define RSVP_SUB_LOOSE		0x80

/**
 * struct rsvp_sub - one subobject
 * @start: its first byte
 * @end: the byte after it
 * @addr: its prefix; no address if it is of another type
 * @bits: the length of the prefix
 * @type: RSVP_SUB_*
 * @loose: the L bit, which only an EXPLICIT_ROUTE has
 */
struct rsvp_sub {
	const u8 *start;
	const u8 *end;
	struct rsvp_addr addr;
	u8 bits;
	u8 type;
	bool loose;
};

static __always_inline bool rsvp_sub_read_prefix(struct rsvp_sub *sub, size_t addr_len)
{
	const u8 *p = sub->start;

	if (p[1] != addr_len + 4 || p[2 + addr_len] > 8 * addr_len)
		return false;
	rsvp_addr_set(&sub->addr, p + 2, addr_len);
	sub->bits = p[2 + addr_len];
	return true;
}

/* Read the subobject of @o at @p. Returns false at the end of @o, or if it is malformed. */
static __always_inline bool rsvp_sub_read(const struct rsvp_obj *o, const u8 *p,
					  struct rsvp_sub *sub)
{
	const u8 *end = rsvp_obj_end(o);

	if (p == end || p[1] > end - p)
		return false;
	sub->start = p;
	sub->end = p + p[1];
	sub->loose = o->class != RSVP_CLASS_RECORD_ROUTE && (p[0] & RSVP_SUB_LOOSE);
	sub->type = sub->loose ? p[0] & ~RSVP_SUB_LOOSE : p[0];
	if (sub->type == RSVP_SUB_IPV4)
		return rsvp_sub_read_prefix(sub, 4);
	if (sub->type == RSVP_SUB_IPV6)
		return rsvp_sub_read_prefix(sub, 16);
	rsvp_addr_set(&sub->addr, p, 0);
	sub->bits = 0;
	return p[1] >= 4 && !(p[1] % 4);
}

/* Stops early at a malformed subobject. */
#define rsvp_for_each_sub(sub, o) \
	for ((sub)->end = (o)->body; rsvp_sub_read(o, (sub)->end, sub);)

/* Are all of the subobjects well formed? */
bool rsvp_subs_valid(const struct rsvp_obj *o);

/* An EXPLICIT_ROUTE of @first, unless that is no address, then @ero from @rest on. */
void rsvp_put_ero(struct rsvp_writer *w, const struct rsvp_addr *first,
		  const struct rsvp_obj *ero, const u8 *rest);

/* @rro with @addr on top, and between them @label if there is one. */
void rsvp_put_rro(struct rsvp_writer *w, const struct rsvp_obj *rro, const struct rsvp_addr *addr,
		  const struct rsvp_obj *label);

#endif /* _RSVP_WIRE_SUBOBJ_H */
