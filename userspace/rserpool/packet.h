/* SPDX-License-Identifier: GPL-2.0 */
/* A captured packet on its way up the layers. No checksum is checked: offload leaves them wrong. */
#ifndef _RSERPOOL_PACKET_H
#define _RSERPOOL_PACKET_H

#include "flow.h"

/**
 * struct pool_packet - what is left of it; each layer takes its header off
 * @place: filled in by each layer
 * @bytes: the next layer
 * @size: how much of that was captured
 * @cut: there was more
 */
struct pool_packet {
	struct pool_place place;
	const uint8_t *bytes;
	size_t size;
	bool cut;
};

static inline void pool_pull(struct pool_packet *p, size_t size)
{
	p->bytes += size;
	p->size -= size;
}

/* Set the protocol of @place by its ports; false if neither is one of ours. */
bool pool_known_port(const struct pool_decoder *d, struct pool_place *place);

/* Print the messages that are all that is left of @p. */
void pool_payload(struct pool_decoder *d, const struct pool_packet *p);

/* The last two are called with the ports read, and the header still on. */
void pool_read_ip(struct pool_flows *flows, struct pool_packet *p);
void pool_read_sctp(struct pool_flows *flows, struct pool_packet *p);
void pool_read_tcp(struct pool_flows *flows, struct pool_packet *p);

#endif /* _RSERPOOL_PACKET_H */
