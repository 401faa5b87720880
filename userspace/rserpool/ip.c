// SPDX-License-Identifier: GPL-2.0
/* IPv4, IPv6, their fragments, and UDP. Headers too damaged to say whose they are go unremarked. */
#include <netinet/ip.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "packet.h"
#include "util.h"

#define IPV4_HEADER_SIZE	20
#define IPV6_HEADER_SIZE	40
#define EXTENSION_UNIT		8
#define UDP_HEADER_SIZE		8
#define PORTS_SIZE		4
#define FRAGMENT_SECONDS	60

#define ASAP_PORT		3863	/* RFC 5352 8.2 */
#define ENRP_PORT		9901	/* RFC 5353 5.3 */
#define SCTP_IN_UDP_PORT	9899	/* RFC 6951 */

/* Where a fragment's key has these. */
enum { ID_NUMBER, ID_PROTOCOL };

static void read_transport(struct pool_flows *flows, struct pool_packet *p, uint8_t protocol);

static bool has_port(const struct pool_place *place, uint16_t port)
{
	return place->ends.src_port == port || place->ends.dst_port == port;
}

bool pool_known_port(const struct pool_decoder *d, struct pool_place *place)
{
	if (d->port && has_port(place, d->port))
		place->protocol = d->codec.protocol;
	else if (has_port(place, ASAP_PORT))
		place->protocol = RSERPOOL_ASAP;
	else if (has_port(place, ENRP_PORT))
		place->protocol = RSERPOOL_ENRP;
	else
		return false;
	return true;
}

/* What was captured beyond @size is the link's padding. */
static void set_size(struct pool_packet *p, size_t size)
{
	p->cut = size > p->size;
	p->size = pool_min(p->size, size);
}

/* Servers announce themselves in UDP. */
static void read_udp(struct pool_flows *flows, struct pool_packet *p)
{
	if (p->size < UDP_HEADER_SIZE || pool_get16(p->bytes + 4) < UDP_HEADER_SIZE)
		return;
	set_size(p, pool_get16(p->bytes + 4));
	pool_pull(p, UDP_HEADER_SIZE);
	p->place.transport = "udp";
	if (has_port(&p->place, SCTP_IN_UDP_PORT))
		read_transport(flows, p, IPPROTO_SCTP);
	else if (pool_known_port(flows->decoder, &p->place))
		pool_payload(flows->decoder, p);
}

void pool_payload(struct pool_decoder *d, const struct pool_packet *p)
{
	if (p->cut)
		pool_fault(d, &p->place, p->size, "a part of the packet is missing");
	else
		pool_messages(d, &p->place, p->bytes, p->size);
}

/* Step over IPv6 extension headers, up to a fragment header. Returns the protocol there. */
static uint8_t skip_extensions(struct pool_packet *p, uint8_t protocol)
{
	while (p->place.ends.family == AF_INET6 &&
	       (protocol == IPPROTO_HOPOPTS || protocol == IPPROTO_ROUTING ||
		protocol == IPPROTO_DSTOPTS)) {
		size_t size = EXTENSION_UNIT * (p->size < 2 ? 1 : 1 + (size_t)p->bytes[1]);

		if (p->size < size)
			return IPPROTO_NONE;
		protocol = p->bytes[0];
		pool_pull(p, size);
	}
	return protocol;
}

static void read_transport(struct pool_flows *flows, struct pool_packet *p, uint8_t protocol)
{
	protocol = skip_extensions(p, protocol);
	if (p->size < PORTS_SIZE)
		return;
	p->place.ends.src_port = pool_get16(p->bytes);
	p->place.ends.dst_port = pool_get16(p->bytes + 2);
	if (protocol == IPPROTO_SCTP)
		pool_read_sctp(flows, p);
	else if (protocol == IPPROTO_TCP)
		pool_read_tcp(flows, p);
	else if (protocol == IPPROTO_UDP)
		read_udp(flows, p);
}

/* A first fragment can say whose datagram was lost. */
static void finish_datagram(struct pool_flows *flows, struct pool_flow *flow)
{
	struct pool_packet p = { .place = flow->place, .cut = true };

	if (!flow->pieces || !flow->pieces->first)
		return;
	p.bytes = flow->pieces->bytes;
	p.size = flow->pieces->size;
	read_transport(flows, &p, flow->key.ids[ID_PROTOCOL]);
}

static void read_fragment(struct pool_flows *flows, struct pool_packet *p, uint8_t protocol,
			  uint32_t id, uint32_t offset, bool more)
{
	struct pool_key key = { p->place.ends, POOL_FLOW_IP,
				{ [ID_NUMBER] = id, [ID_PROTOCOL] = protocol } };
	struct pool_piece piece = { .at = offset, .span = p->size, .first = !offset,
				    .last = !more && !p->cut, .size = p->size, .bytes = p->bytes };
	struct pool_flow *flow;
	uint8_t *whole;

	if (!offset && !more) {
		read_transport(flows, p, protocol);
		return;
	}
	flow = pool_flow_get(flows, &key, finish_datagram);
	if (pool_flow_is_full(flow) ||
	    (flow->pieces && difftime(p->place.time.tv_sec, flow->place.time.tv_sec) >
			     FRAGMENT_SECONDS)) {
		pool_flow_drop(flows, flow);
		flow = pool_flow_get(flows, &key, finish_datagram);
	}
	flow->place = p->place;
	pool_flow_hold(flow, &piece);
	whole = pool_flow_join(flow, &p->size);
	if (!whole)
		return;
	pool_flow_drop(flows, flow);
	p->bytes = whole;
	p->cut = false;
	read_transport(flows, p, protocol);
	free(whole);
}

static void read_ipv4(struct pool_flows *flows, struct pool_packet *p)
{
	const uint8_t *ip = p->bytes;
	size_t header = (size_t)4 * (ip[0] & 0x0f), total = pool_get16(ip + 2);
	uint16_t fragment = pool_get16(ip + 6);

	/* Segmentation offload leaves a length of zero. */
	if (total)
		set_size(p, total);
	if (header < IPV4_HEADER_SIZE || header > p->size)
		return;
	p->place.ends.family = AF_INET;
	memcpy(p->place.ends.src, ip + 12, 4);
	memcpy(p->place.ends.dst, ip + 16, 4);
	pool_pull(p, header);
	read_fragment(flows, p, ip[9], pool_get16(ip + 4), 8 * (fragment & IP_OFFMASK),
		      fragment & IP_MF);
}

static void read_ipv6(struct pool_flows *flows, struct pool_packet *p)
{
	const uint8_t *ip = p->bytes, *fragment;
	uint8_t protocol;

	p->place.ends.family = AF_INET6;
	memcpy(p->place.ends.src, ip + 8, 16);
	memcpy(p->place.ends.dst, ip + 24, 16);
	pool_pull(p, IPV6_HEADER_SIZE);
	set_size(p, pool_get16(ip + 4));
	protocol = skip_extensions(p, ip[6]);
	if (protocol != IPPROTO_FRAGMENT || p->size < EXTENSION_UNIT) {
		read_transport(flows, p, protocol);
		return;
	}
	fragment = p->bytes;
	pool_pull(p, EXTENSION_UNIT);
	read_fragment(flows, p, fragment[0], pool_get32(fragment + 4),
		      pool_get16(fragment + 2) & ~7, fragment[3] & 1);
}

void pool_read_ip(struct pool_flows *flows, struct pool_packet *p)
{
	if (p->size >= IPV4_HEADER_SIZE && p->bytes[0] >> 4 == 4)
		read_ipv4(flows, p);
	else if (p->size >= IPV6_HEADER_SIZE && p->bytes[0] >> 4 == 6)
		read_ipv6(flows, p);
}
