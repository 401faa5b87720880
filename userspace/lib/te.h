/* SPDX-License-Identifier: GPL-2.0 */
/* What a Path or a reservation asks of a router, and what an error says. */
#ifndef _RSVP_LIB_TE_H
#define _RSVP_LIB_TE_H

#include "wire/addr.h"
#include "wire/msg.h"

#define RSVP_PRIORITIES		8
#define RSVP_PRIORITY_LOWEST	(RSVP_PRIORITIES - 1)
#define RSVP_ATTR_SE_STYLE	0x04	/* SESSION_ATTRIBUTE flag */

/* In bit/s. A million of these can be added without overflow. */
#define RSVP_RATE_MAX		(1ULL << 43)
#define RSVP_RATE_INVALID	UINT64_MAX

#define RSVP_LABEL_IPV4_NULL	0
#define RSVP_LABEL_IPV6_NULL	2
#define RSVP_LABEL_IMPLICIT_NULL 3
#define RSVP_LABEL_FIRST	16
#define RSVP_LABEL_LAST		0xfffff

#define RSVP_ERROR_TEXT		192

/**
 * struct rsvp_attribute - a Path's SESSION_ATTRIBUTE, RFC 3209 4.7
 * @name: untrusted, and not terminated
 * @name_len: 0 if it has none
 * @setup: the priority for taking bandwidth; 0 is the highest
 * @hold: the priority for keeping it
 */
struct rsvp_attribute {
	const u8 *name;
	u8 name_len;
	u8 setup;
	u8 hold;
};

/* A Path that has none neither preempts nor is preempted. */
struct rsvp_attribute rsvp_attribute_of(const struct rsvp_msg *path);

/*
 * The bit/s of a SENDER_TSPEC or FLOWSPEC, which may be any float. Returns false,
 * with 0 in @rate, for NULL or a format with no token bucket.
 */
bool rsvp_stated_rate(const struct rsvp_obj *spec, double *rate);

/* The same, at most RSVP_RATE_MAX, and RSVP_RATE_INVALID if negative or not a number. */
u64 rsvp_rate_of(const struct rsvp_obj *spec);

/* "Policy control failure: Flow was preempted (2/5)", then " at NODE" if known. Returns @buf. */
const char *rsvp_error_text(u8 code, u16 value, const struct rsvp_addr *node,
			    char buf[RSVP_ERROR_TEXT]);

#endif /* _RSVP_LIB_TE_H */
