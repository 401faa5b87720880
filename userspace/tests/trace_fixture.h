/* SPDX-License-Identifier: GPL-2.0 */
/* A query, and replies to it written in hex from the figures of RFC 2745 3. */
#ifndef _RSVP_TESTS_TRACE_FIXTURE_H
#define _RSVP_TESTS_TRACE_FIXTURE_H

#include "rsvptrace/path.h"

#include "wire_fixture.h"

#define NOBODY		" 00000000 "
#define REQUEST_ID	" 0badcafe "

/* @counts is Max-RSVP-hops, RSVP-hop-count and the flags. The requester is 192.0.2.119/50000. */
#define DIAGNOSTIC_OF(counts, id, offset, last_hop, sender) \
	"002c 1e 01 " counts id "05dc " offset last_hop sender "000c 0a 01" V4(77) "0000 c350 "
#define DIAGNOSTIC(counts, offset) DIAGNOSTIC_OF(counts, REQUEST_ID, offset, V4(08), SENDER(01))

/* @tail is D-TTL; M, R-error and K; and the timer. */
#define RESPONSE(len, in, out, phop, tail)	#len " 20 01 12345678" in out phop tail
#define USUAL					"00 03 001e "

/* Hop 192.0.2.n, with no response objects: 24 bytes. */
#define BARE(n, phop)	RESPONSE(0018, V4(n), V4(n), phop, USUAL)

/* With a STYLE and a FLOWSPEC: 68 bytes. */
#define RESERVED_AS(n, phop, tail, flowspec)	RESPONSE(0044, V4(n), V4(n), phop, tail) FF flowspec
#define RESERVED(n, phop)			RESERVED_AS(n, phop, USUAL, LARGE)

static struct rsvp_selection selection;

static inline struct rsvp_query query(void)
{
	selection.count = 0;
	return (struct rsvp_query){
		.session = object(SESSION),
		.selection = &selection,
		.diag = {
			.last_hop = address(V4(08)),
			.requester = address(V4(77)),
			.sender = object(SENDER(01)),
			.request_id = 0x0badcafe,
			.port = 50000,
			.path_mtu = 1500,
		},
	};
}

static inline struct bytes drep(u8 hop_count, bool more, u16 offset, const char *responses)
{
	char head[256];

	snprintf(head, sizeof(head), SESSION HOP DIAGNOSTIC("00 %02x %04x", "%04x"), hop_count,
		 more, offset);
	return extended(message(9, head), hex(responses));
}

static inline enum rsvp_verdict offer(struct rsvp_reply *reply, struct bytes b)
{
	struct rsvp_query q = query();

	return rsvp_reply_add(reply, &q, b.data, b.len);
}

/* Add @reply to @path, and free it. */
static inline void finish(struct rsvp_path *path, struct rsvp_reply *reply)
{
	struct rsvp_addr last_hop = address(V4(08));

	rsvp_path_add_reply(path, reply, &last_hop);
	rsvp_reply_free(reply);
}

#endif /* _RSVP_TESTS_TRACE_FIXTURE_H */
