/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Packets for the tests, written from the RFCs' figures and not with the codec.
 *
 *	SENDER, PHOP --- INCOMING [the module] OUTGOING --- NHOP, RECEIVER
 */
#ifndef _RSVP_TESTS_PACKET_H
#define _RSVP_TESTS_PACKET_H

#include <linux/types.h>

#include "../wire/proto.h"

enum rsvp_test_link { UPSTREAM, DOWNSTREAM, RSVP_TEST_LINKS };

/* The link is in the high byte, and the host number in the low one. */
enum rsvp_test_node {
	INCOMING = UPSTREAM << 8 | 1,
	PHOP,
	SENDER,
	OUTGOING = DOWNSTREAM << 8 | 1,
	NHOP,
	RECEIVER,
};

struct rsvp_test_bytes {
	unsigned int len;
	u8 data[1280];
};

/**
 * struct rsvp_test_flow - what the messages are about
 * @v6: the address family
 * @session: the receiver's port
 * @sender: the sender's port
 * @period_ms: the refresh period, or 0 for one that no test outlasts
 * @lih: the handle that a Resv returns
 * @cargo: the value of each word in the object that the module must only carry
 * @cargo_words: how many of them there are, less one
 * @to_requester: a DREP has the module as its LAST-HOP
 */
struct rsvp_test_flow {
	bool v6;
	u16 session;
	u16 sender;
	u32 period_ms;
	u32 lih;
	u32 cargo;
	unsigned int cargo_words;
	bool to_requester;
};

/**
 * struct rsvp_test_ip - the headers before a message
 * @v6: the address family
 * @type: the message's, from which the addresses follow
 * @options: IPv4 options, or the IPv6 extension headers, which end in protocol 46
 * @options_len: their length; with 0, just Router Alert where @type calls for it
 * @first_header: the IPv6 type of the first of @options
 * @fragment_id: not 0 for a fragment; in IPv6 it excludes @options
 * @offset: a fragment's place in the message
 * @more: it is not the last
 */
struct rsvp_test_ip {
	bool v6;
	u8 type;
	const u8 *options;
	unsigned int options_len;
	u8 first_header;
	u16 fragment_id;
	unsigned int offset;
	bool more;
};

static inline bool rsvp_test_has_alert(u8 type)
{
	return type == RSVP_MSG_PATH || type == RSVP_MSG_PATH_TEAR;
}

static inline enum rsvp_test_link rsvp_test_arrives_by(u8 type)
{
	return rsvp_test_has_alert(type) || type == RSVP_MSG_DREP ? UPSTREAM : DOWNSTREAM;
}

/* Write the address of @node, and return its length. */
unsigned int rsvp_test_addr(u8 *to, bool v6, enum rsvp_test_node node);

void rsvp_test_message(struct rsvp_test_bytes *msg, u8 type, const struct rsvp_test_flow *flow);
void rsvp_test_datagram(struct rsvp_test_bytes *packet, const struct rsvp_test_ip *ip,
			const u8 *payload, unsigned int len);

/* The body of the last object of @class in a message, or NULL. */
u8 *rsvp_test_body(u8 *msg, unsigned int len, u8 class);

#endif /* _RSVP_TESTS_PACKET_H */
