/* SPDX-License-Identifier: GPL-2.0 */
/* What lies in front of IP: a link header, VLAN tags and MPLS labels. */
#ifndef _RSVPCTL_LINK_H
#define _RSVPCTL_LINK_H

#include "lib/json.h"
#include "source.h"

/* The link types of pcap and pcapng, and two of our own. */
enum rsvp_link {
	RSVP_LINK_ETHERNET = 1,
	RSVP_LINK_OLD_RAW = 12,
	RSVP_LINK_RAW = 101,
	RSVP_LINK_COOKED = 113,
	RSVP_LINK_MPLS = 219,
	RSVP_LINK_IPV4 = 228,
	RSVP_LINK_IPV6 = 229,
	RSVP_LINK_COOKED2 = 276,
	RSVP_LINK_RSVP = 0x10000,	/* a message with nothing in front */
	RSVP_LINK_GUESS,
};

enum rsvp_link_result {
	RSVP_LINK_HOLDS_IP,
	RSVP_LINK_HOLDS_OTHER,
	RSVP_LINK_CUT_SHORT,
	RSVP_LINK_UNSUPPORTED,
};

/*
 * Set @at to where IP starts, which is then before the end of the frame. If
 * @out is not NULL, give it the "vlans" and "mpls_labels", outermost first.
 */
enum rsvp_link_result rsvp_link_read(const struct rsvp_frame *frame, size_t *at, json_t *out);

/* Do these bytes start with an RSVP, an IP or an Ethernet header? */
enum rsvp_link rsvp_link_guess(const u8 *data, size_t len);

/* The length of the whole frame by its IP or RSVP header; SIZE_MAX if it does not say. */
size_t rsvp_link_declared_len(const struct rsvp_frame *frame);

#endif /* _RSVPCTL_LINK_H */
