// SPDX-License-Identifier: GPL-2.0
#include <netinet/ip.h>
#include <netinet/ip6.h>

#include "datagram.h"

#define IPV4_HDR_LEN	20
#define IPV4_PROTO	9
#define IPV6_HDR_LEN	40
#define EXTENSION_MIN	8
#define UDP_HDR_LEN	8
/* RFC 2205 appendix C */
#define ENCAP_PORT_1	1698
#define ENCAP_PORT_2	1699

static void advance(struct rsvp_datagram *d, size_t len)
{
	d->payload += len;
	d->len -= len;
	d->at += len;
}

/* What is captured beyond @len is the link's padding. */
static void set_len(struct rsvp_datagram *d, size_t len)
{
	d->missing = len > d->len ? len - d->len : 0;
	d->len = len - d->missing;
}

static bool has_alert4(const u8 *options, size_t len)
{
	size_t at = 0;

	while (at + 1 < len && options[at] != IPOPT_EOL) {
		if (options[at] == IPOPT_RA)
			return true;
		at += options[at] == IPOPT_NOP || !options[at + 1] ? 1 : options[at + 1];
	}
	return false;
}

static bool has_alert6(const u8 *options, size_t len)
{
	size_t at = 0;

	while (at + 1 < len) {
		if (options[at] == IP6OPT_ROUTER_ALERT)
			return true;
		at += options[at] == IP6OPT_PAD1 ? 1 : 2 + options[at + 1];
	}
	return false;
}

/* The header checksum is not checked: on the sending host, the NIC has yet to fill it in. */
static const char *read_ipv4(struct rsvp_datagram *d)
{
	const u8 *p = d->payload;
	size_t total, header = (size_t)4 * (p[0] & 0x0f);

	if (d->len < IPV4_HDR_LEN)
		return "the frame ends inside the IPv4 header";
	rsvp_addr_set(&d->src, p + 12, 4);
	rsvp_addr_set(&d->dst, p + 16, 4);
	d->ttl = p[8];
	d->proto = p[IPV4_PROTO];
	total = rsvp_get16(p + 2);
	if (header < IPV4_HDR_LEN || total < header)
		return "the lengths in the IPv4 header are impossible";
	if (d->len < header)
		return "the frame ends inside the IPv4 options";
	d->id = rsvp_get16(p + 4);
	d->more = rsvp_get16(p + 6) & IP_MF;
	d->offset = 8 * (rsvp_get16(p + 6) & IP_OFFMASK);
	d->alert = has_alert4(p + IPV4_HDR_LEN, header - IPV4_HDR_LEN);
	set_len(d, total);
	advance(d, header);
	return NULL;
}

static bool is_extension(const struct rsvp_datagram *d)
{
	if (d->proto == IPPROTO_AH)
		return true;
	return d->src.len == 16 && (d->proto == IPPROTO_HOPOPTS || d->proto == IPPROTO_ROUTING ||
				    d->proto == IPPROTO_DSTOPTS || d->proto == IPPROTO_FRAGMENT);
}

/* Returns false if the header does not fit. */
static bool read_extension(struct rsvp_datagram *d)
{
	const u8 *p = d->payload;
	size_t len = EXTENSION_MIN;

	if (d->len < len)
		return false;
	if (d->proto != IPPROTO_FRAGMENT)
		len += (size_t)p[1] * (d->proto == IPPROTO_AH ? 4 : 8);
	if (d->len < len)
		return false;
	if (d->proto == IPPROTO_HOPOPTS) {
		d->alert = has_alert6(p + 2, len - 2);
	} else if (d->proto == IPPROTO_FRAGMENT) {
		d->offset = rsvp_get16(p + 2) & ~7;
		d->more = p[3] & 1;
		d->id = rsvp_get32(p + 4);
	}
	d->proto = p[0];
	advance(d, len);
	return true;
}

static const char *read_ipv6(struct rsvp_datagram *d)
{
	const u8 *p = d->payload;

	if (d->len < IPV6_HDR_LEN)
		return "the frame ends inside the IPv6 header";
	rsvp_addr_set(&d->src, p + 8, 16);
	rsvp_addr_set(&d->dst, p + 24, 16);
	d->proto = p[6];
	d->ttl = p[7];
	advance(d, IPV6_HDR_LEN);
	/* A jumbogram, RFC 2675, is longer than any RSVP. */
	if (!rsvp_get16(p + 4) && d->proto == IPPROTO_HOPOPTS)
		d->proto = IPPROTO_NONE;
	set_len(d, rsvp_get16(p + 4));
	while (is_extension(d) && !rsvp_datagram_is_fragment(d))
		if (!read_extension(d))
			return "an IPv6 extension header runs past the end";
	return NULL;
}

const char *rsvp_datagram_read(struct rsvp_datagram *d, const u8 *frame, size_t len, size_t at)
{
	const char *wrong;

	*d = (struct rsvp_datagram){ .payload = frame + at, .len = len - at, .at = at };
	if (frame[at] >> 4 == 6)
		return read_ipv6(d);
	if (frame[at] >> 4 != 4)
		return "the IP version is neither 4 nor 6";
	wrong = read_ipv4(d);
	if (!wrong || !d->src.len || d->proto == IPPROTO_RSVP)
		return wrong;
	/* Not ours to judge: segmentation offload, for one, leaves a length of zero. */
	d->proto = IPPROTO_NONE;
	return NULL;
}

bool rsvp_datagram_may_hold_rsvp(const struct rsvp_datagram *d)
{
	return d->proto == IPPROTO_RSVP || d->proto == IPPROTO_UDP || is_extension(d);
}

static bool has_port(const struct rsvp_datagram *d, u16 port)
{
	return d->src_port == port || d->dst_port == port;
}

/* RFC 2745 fixes neither port of a reply, so away from ours it is known by its header. */
static bool udp_holds_rsvp(const struct rsvp_datagram *d, size_t len)
{
	const u8 *p = d->payload;

	if (has_port(d, RSVP_UDP_PORT))
		return true;
	if (d->len < RSVP_HDR_LEN || p[0] >> 4 != RSVP_PROTO_VERSION ||
	    rsvp_get16(p + RSVP_HDR_LENGTH) != len)
		return false;
	return p[RSVP_HDR_TYPE] == RSVP_MSG_DREP || has_port(d, ENCAP_PORT_1) ||
	       has_port(d, ENCAP_PORT_2);
}

bool rsvp_datagram_find_rsvp(struct rsvp_datagram *d)
{
	size_t len;

	while (is_extension(d))
		if (!read_extension(d))
			return false;
	if (d->proto == IPPROTO_RSVP)
		return true;
	if (d->proto != IPPROTO_UDP || d->len < UDP_HDR_LEN)
		return false;
	d->in_udp = true;
	d->src_port = rsvp_get16(d->payload);
	d->dst_port = rsvp_get16(d->payload + 2);
	len = rsvp_get16(d->payload + 4);
	if (len >= UDP_HDR_LEN && len < d->len)
		set_len(d, len);
	advance(d, UDP_HDR_LEN);
	return udp_holds_rsvp(d, len - UDP_HDR_LEN);
}
