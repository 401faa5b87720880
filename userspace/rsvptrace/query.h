/* SPDX-License-Identifier: GPL-2.0 */
/* One Diagnostic Request, RFC 2745 3. */
#ifndef RSVPTRACE_QUERY_H
#define RSVPTRACE_QUERY_H

#include "wire/diag.h"

/* RSVP-hop-count is one octet. */
#define RSVP_HOPS_MAX		255
#define RSVP_QUERY_TTL		64
/* Enough for the longest SESSION, sender and DIAG_SELECT together. */
#define RSVP_QUERY_MAX		1024

/**
 * struct rsvp_selection - the contents of a DIAG_SELECT object
 * @count: how many of @pairs are used; 0 leaves the object out
 * @pairs: a class, and a C-Type or 0 for any
 */
struct rsvp_selection {
	unsigned int count;
	u8 pairs[RSVP_SELECT_MAX][2];
};

/**
 * struct rsvp_query - what a DREQ asks
 * @session: the SESSION object
 * @selection: the objects wanted from each hop
 * @diag: the DIAGNOSTIC object
 * @signer: the key to sign with, or NULL
 * @hop_by_hop: carry a ROUTE, so that the reply retraces the request's steps
 */
struct rsvp_query {
	const struct rsvp_obj *session;
	const struct rsvp_selection *selection;
	struct rsvp_diag diag;
	struct rsvp_signer *signer;
	bool hop_by_hop;
};

/* These return false if the list is full. A pair that is there is not added again. */
bool rsvp_selection_add(struct rsvp_selection *s, u8 class, u8 ctype);
bool rsvp_selection_add_defaults(struct rsvp_selection *s);

/* Will a hop report every object of @class that it holds? */
bool rsvp_selection_covers(const struct rsvp_selection *s, u8 class);

/* The smallest Path MTU that @q may name: that of the base DREQ of section 3.3. */
unsigned int rsvp_query_min_mtu(const struct rsvp_query *q);

/* Returns the length of the DREQ. */
unsigned int rsvp_query_build(const struct rsvp_query *q, u8 data[RSVP_QUERY_MAX]);

#endif /* RSVPTRACE_QUERY_H */
