/* SPDX-License-Identifier: GPL-2.0 */
/* IPv4, IPv6 and UDP headers in a captured frame. */
#ifndef _RSVPCTL_DATAGRAM_H
#define _RSVPCTL_DATAGRAM_H

#include "wire/addr.h"

/**
 * struct rsvp_datagram - an IP datagram, or a fragment of one
 * @src: its source
 * @dst: its destination
 * @payload: what follows the headers that have been read
 * @len: how much of that was captured
 * @missing: how much more its length field promises
 * @at: the offset of @payload, or of what is wrong with the headers
 * @id: the identification of a fragment
 * @offset: of a fragment, in bytes
 * @src_port: of UDP
 * @dst_port: of UDP
 * @proto: the protocol of @payload
 * @ttl: or the hop limit
 * @alert: it has the Router Alert option
 * @more: more fragments follow
 * @in_udp: @payload came in UDP
 */
struct rsvp_datagram {
	struct rsvp_addr src;
	struct rsvp_addr dst;
	const u8 *payload;
	size_t len;
	size_t missing;
	size_t at;
	u32 id;
	u16 offset;
	u16 src_port;
	u16 dst_port;
	u8 proto;
	u8 ttl;
	bool alert;
	bool more;
	bool in_udp;
};

static inline bool rsvp_datagram_is_fragment(const struct rsvp_datagram *d)
{
	return d->offset || d->more;
}

/*
 * Read the IP headers at offset @at of a frame of @len bytes. Returns NULL, or
 * what is wrong with them if they may have led to RSVP.
 */
const char *rsvp_datagram_read(struct rsvp_datagram *d, const u8 *frame, size_t len, size_t at);

/* Could RSVP come out of this fragment, once the others are there? */
bool rsvp_datagram_may_hold_rsvp(const struct rsvp_datagram *d);

/* Does @d, which is whole or a first fragment, hold RSVP? Then step @d->payload up to that. */
bool rsvp_datagram_find_rsvp(struct rsvp_datagram *d);

#endif /* _RSVPCTL_DATAGRAM_H */
