/* SPDX-License-Identifier: GPL-2.0 */
/* The Integrated Services formats of FLOWSPEC, SENDER_TSPEC and ADSPEC, RFC 2210. */
#ifndef _RSVP_WIRE_INTSERV_H
#define _RSVP_WIRE_INTSERV_H

#include "msg.h"

enum {
	RSVP_SERVICE_GENERAL = 1,
	RSVP_SERVICE_GUARANTEED = 2,
	RSVP_SERVICE_CONTROLLED_LOAD = 5,
};

/* The words of a token bucket and an RSpec, as offsets in the object's body. */
enum rsvp_intserv_field {
	RSVP_IS_RATE = 12,		/* IEEE floats: bytes, and bytes a second */
	RSVP_IS_BUCKET = 16,
	RSVP_IS_PEAK = 20,
	RSVP_IS_MIN_UNIT = 24,		/* integers */
	RSVP_IS_MAX_SIZE = 28,
	RSVP_IS_RSPEC_RATE = 36,	/* guaranteed service only: a float */
	RSVP_IS_SLACK = 40,		/* and microseconds */
};

/* The service of a FLOWSPEC or SENDER_TSPEC that has those fields, else 0. */
u8 rsvp_intserv_service(const struct rsvp_obj *o);

/**
 * struct rsvp_lub - the least upper bound of some FLOWSPECs; zero @flowspec to start
 * @flowspec: the bound so far: one of the inputs, or @made
 * @made: room for a bound that is none of them
 */
struct rsvp_lub {
	const struct rsvp_obj *flowspec;
	u8 made[RSVP_OBJ_HDR_LEN + RSVP_IS_SLACK + 4];
};

bool rsvp_flowspec_mergeable(const struct rsvp_obj *a, const struct rsvp_obj *b);

/* Raise @lub to cover @flowspec if the two can be merged. Returns true if it grew. */
bool rsvp_lub_add(struct rsvp_lub *lub, const struct rsvp_obj *flowspec);

/*
 * Compose this hop into the ADSPEC at @adspec (RFC 2210 3.3, RFC 2215). What
 * cannot be understood is left as it is.
 */
void rsvp_adspec_update(u8 *adspec, u32 mtu, bool after_non_rsvp_hop);

#endif /* _RSVP_WIRE_INTSERV_H */
