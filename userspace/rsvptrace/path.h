/* SPDX-License-Identifier: GPL-2.0 */
/* The hops of a trace, from the LAST-HOP towards the sender. */
#ifndef RSVPTRACE_PATH_H
#define RSVPTRACE_PATH_H

#include "reply.h"

enum rsvp_hop_status {
	RSVP_HOP_ANSWERED,
	RSVP_HOP_LOST,		/* it answered, in a fragment that did not arrive */
	RSVP_HOP_SILENT,	/* the query got no further */
};

/**
 * struct rsvp_hop - one RSVP node
 * @status: whether the other fields hold its response
 * @response: the fixed part. Of a hop that did not answer only the outgoing
 *	address can be known, from its neighbour.
 * @asked: the address it was asked at, if it was the LAST-HOP of a query
 * @objects: its response objects, all framed correctly
 * @objects_len: their size
 * @refusal: the errno of an ICMP error that a query to a silent hop drew, or 0
 * @damaged: more bytes followed @objects, and were not objects
 */
struct rsvp_hop {
	enum rsvp_hop_status status;
	struct rsvp_response response;
	struct rsvp_addr asked;
	u8 *objects;
	unsigned int objects_len;
	int refusal;
	bool damaged;
};

/**
 * struct rsvp_path - hops in the order a query visits them; zero it to start
 * @count: how many there are
 * @hops: hop number n is at index n - 1
 */
struct rsvp_path {
	unsigned int count;
	struct rsvp_hop hops[RSVP_HOPS_MAX];
};

#define rsvp_for_each_hop_obj(o, hop) \
	for (o = rsvp_obj_at((hop)->objects); \
	     o && (const u8 *)o < (hop)->objects + (hop)->objects_len; \
	     o = rsvp_obj_at(rsvp_obj_end(o)))

/* Append the hops of a reply from @last_hop, as far as they fit. */
void rsvp_path_add_reply(struct rsvp_path *path, const struct rsvp_reply *reply,
			 const struct rsvp_addr *last_hop);

/* Append a hop that gave no response, if it fits. @addr may be NULL. */
void rsvp_path_add_missing(struct rsvp_path *path, enum rsvp_hop_status status,
			   const struct rsvp_addr *addr, int refusal);

/* Is @addr known to belong to one of the hops? */
bool rsvp_path_has(const struct rsvp_path *path, const struct rsvp_addr *addr);

/* Keep only the first @count hops. */
void rsvp_path_truncate(struct rsvp_path *path, unsigned int count);

bool rsvp_hop_has(const struct rsvp_hop *hop, const struct rsvp_addr *addr);

/* The address to call it by: zero if none is known. */
const struct rsvp_addr *rsvp_hop_addr(const struct rsvp_hop *hop);

/* Its first response object of @class, or NULL. */
const struct rsvp_obj *rsvp_hop_find(const struct rsvp_hop *hop, u8 class);

bool rsvp_hop_has_path_state(const struct rsvp_hop *hop);
bool rsvp_hop_is_reserved(const struct rsvp_hop *hop);
bool rsvp_hop_is_sender(const struct rsvp_hop *hop, const struct rsvp_addr *sender);

/* "FF", "SE" or "WF"; NULL for no style or an unknown one. */
const char *rsvp_hop_style(const struct rsvp_hop *hop);

/* The rate in bit/s of its FLOWSPEC or SENDER_TSPEC. False if that has no finite one. */
bool rsvp_hop_rate(const struct rsvp_hop *hop, u8 class, double *rate);

/* Routers without RSVP between this hop and the one before it. */
unsigned int rsvp_hop_non_rsvp(const struct rsvp_hop *hop);

#endif /* RSVPTRACE_PATH_H */
