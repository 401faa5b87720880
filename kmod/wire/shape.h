/* SPDX-License-Identifier: GPL-2.0 */
/* The sizes of objects, shared by the parser's inner loop and rsvp_obj_shape(). */
#ifndef _RSVP_WIRE_SHAPE_H
#define _RSVP_WIRE_SHAPE_H

#include "msg.h"

#define RSVP_SHAPE_CTYPES	16
#define RSVP_ANY_SIZE		1

/* The length of a fixed-size object, RSVP_ANY_SIZE, or 0 where a closer look is needed. */
extern const u8 rsvp_usual_len[RSVP_SLOTS][RSVP_SHAPE_CTYPES];

static __always_inline bool rsvp_shape_is_usual(size_t slot, size_t ctype, size_t len)
{
	size_t usual;

	if (unlikely(ctype >= RSVP_SHAPE_CTYPES))
		return false;
	usual = rsvp_usual_len[slot][ctype];
	return likely(usual == len) || usual == RSVP_ANY_SIZE;
}

#endif /* _RSVP_WIRE_SHAPE_H */
