/* SPDX-License-Identifier: GPL-2.0 */
/* What 'rsvpctl decode' says of one packet. The description is JSON; text is made from it. */
#ifndef _RSVPCTL_PACKET_H
#define _RSVPCTL_PACKET_H

#include "datagram.h"
#include "lib/json.h"
#include "source.h"

/* Start a description with where and when the packet is. */
json_t *rsvp_packet_json(const struct rsvp_place *place);
void rsvp_packet_set_datagram(json_t *packet, const struct rsvp_datagram *d);

/* The caller adds "message" and "damage" first, if there are any. */
void rsvp_packet_print(const json_t *packet);

#endif /* _RSVPCTL_PACKET_H */
