/* SPDX-License-Identifier: GPL-2.0 */
/* Putting a Diagnostic Reply together from untrusted fragments. No I/O happens here. */
#ifndef RSVPTRACE_REPLY_H
#define RSVPTRACE_REPLY_H

#include "query.h"

enum rsvp_verdict {
	RSVP_REPLY_TAKEN,
	RSVP_REPLY_REDUNDANT,	/* a duplicate, or a fragment with nothing in it */
	RSVP_REPLY_FOREIGN,	/* well formed, but not an answer to this query */
	RSVP_REPLY_DAMAGED,	/* malformed, or at odds with itself or the query */
	RSVP_REPLY_CONFLICT,	/* at odds with a fragment that came first */
};

/**
 * struct rsvp_fragment - the DIAG_RESPONSE objects of one DREP
 * @next: the fragment with the next higher offset
 * @offset: where they belong in the whole reply
 * @len: the size of @data
 * @responses: how many there are; at least 1
 * @hop_count: the RSVP-hop-count of the DREP
 * @more: its MF flag
 * @data: the objects
 */
struct rsvp_fragment {
	struct rsvp_fragment *next;
	unsigned int offset;
	unsigned int len;
	unsigned int responses;
	u8 hop_count;
	bool more;
	u8 data[];
};

/**
 * struct rsvp_reply - what has come back for one query; zero it to start
 * @first: fragments by offset. None overlap, so 16-bit offsets and lengths
 *	bound them to 128 KiB together.
 * @responses: DIAG_RESPONSE objects in all of them; at most RSVP_HOPS_MAX
 * @fragments: how many there are
 */
struct rsvp_reply {
	struct rsvp_fragment *first;
	unsigned int responses;
	unsigned int fragments;
};

/* Offer a UDP payload. Only RSVP_REPLY_TAKEN changes @reply. */
enum rsvp_verdict rsvp_reply_add(struct rsvp_reply *reply, const struct rsvp_query *q,
				 const u8 *data, size_t size);

/* Has the fragment without MF come? */
bool rsvp_reply_ended(const struct rsvp_reply *reply);

/* And everything before it? */
bool rsvp_reply_complete(const struct rsvp_reply *reply);

void rsvp_reply_free(struct rsvp_reply *reply);

#endif /* RSVPTRACE_REPLY_H */
