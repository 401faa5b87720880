// SPDX-License-Identifier: GPL-2.0
#include <linux/unaligned.h>
#include <net/ip.h>
#include <net/ipv6.h>

#include "packet.h"

#define TTL		64
#define UNKNOWN_CLASS	250

unsigned int rsvp_test_addr(u8 *to, bool v6, enum rsvp_test_node node)
{
	const u8 addr6[16] = { 0x20, 0x01, 0x0d, 0xb8, 0, 46, 0, node >> 8, [15] = node & 0xff };
	const u8 addr4[4] = { 10, 46, node >> 8, node & 0xff };

	if (v6)
		memcpy(to, addr6, sizeof(addr6));
	else
		memcpy(to, addr4, sizeof(addr4));
	return v6 ? sizeof(addr6) : sizeof(addr4);
}

static void put_bytes(struct rsvp_test_bytes *b, const void *data, unsigned int len)
{
	if (WARN_ON(len > sizeof(b->data) - b->len))
		return;
	memcpy(b->data + b->len, data, len);
	b->len += len;
}

static void put_word(struct rsvp_test_bytes *b, u32 value)
{
	__be32 word = htonl(value);

	put_bytes(b, &word, sizeof(word));
}

static void put_addr(struct rsvp_test_bytes *b, bool v6, enum rsvp_test_node node)
{
	u8 addr[16];

	put_bytes(b, addr, rsvp_test_addr(addr, v6, node));
}

static unsigned int open_object(struct rsvp_test_bytes *b, u8 class, u8 ctype)
{
	put_word(b, class << 8 | ctype);
	return b->len - 4;
}

static void close_object(struct rsvp_test_bytes *b, unsigned int start)
{
	put_unaligned_be16(b->len - start, b->data + start);
}

static void put_word_object(struct rsvp_test_bytes *b, u8 class, u32 word)
{
	put_word(b, 8 << 16 | class << 8 | 1);
	put_word(b, word);
}

/* Most of RFC 2205's objects are an address and one more word. */
static void put_addr_object(struct rsvp_test_bytes *b, u8 class, bool v6,
			    enum rsvp_test_node node, u32 word)
{
	unsigned int start = open_object(b, class, 1 + v6);

	put_addr(b, v6, node);
	put_word(b, word);
	close_object(b, start);
}

/* RFC 2210 3.1 and 3.2.1: 125000 bytes a second. */
static void put_intserv(struct rsvp_test_bytes *b, u8 class, u8 service)
{
	const u32 words[] = {
		36 << 16 | class << 8 | 2, 7, service << 24 | 6, 127 << 24 | 5,
		0x47f42400, 0x447a0000, 0x47f42400, 64, 1500,
	};

	for (int i = 0; i < ARRAY_SIZE(words); i++)
		put_word(b, words[i]);
}

static void put_cargo(struct rsvp_test_bytes *b, u8 class, const struct rsvp_test_flow *f)
{
	unsigned int start = open_object(b, class, 1);

	for (int i = 0; i <= f->cargo_words; i++)
		put_word(b, f->cargo);
	close_object(b, start);
}

static void put_sender(struct rsvp_test_bytes *b, const struct rsvp_test_flow *f)
{
	put_addr_object(b, RSVP_CLASS_SENDER_TEMPLATE, f->v6, SENDER, f->sender);
	put_intserv(b, RSVP_CLASS_SENDER_TSPEC, 1);
}

/* RFC 2745 3.3 */
static void put_diagnostic(struct rsvp_test_bytes *b, const struct rsvp_test_flow *f, u8 hops,
			   enum rsvp_test_node last_hop)
{
	unsigned int start = open_object(b, RSVP_CLASS_DIAGNOSTIC, 1 + f->v6);

	put_word(b, hops << 16);
	put_word(b, 0x12345678);
	put_word(b, 1500 << 16);
	put_addr(b, f->v6, last_hop);
	put_addr_object(b, RSVP_CLASS_SENDER_TEMPLATE, f->v6, SENDER, f->sender);
	put_addr_object(b, RSVP_CLASS_FILTER_SPEC, f->v6, RECEIVER, 50000);
	close_object(b, start);
}

/* RFC 2745 3.4 */
static void put_response(struct rsvp_test_bytes *b, bool v6)
{
	unsigned int start = open_object(b, RSVP_CLASS_DIAG_RESPONSE, 1 + v6);

	put_word(b, 1);
	put_addr(b, v6, NHOP);
	put_addr(b, v6, RECEIVER);
	put_addr(b, v6, OUTGOING);
	put_word(b, 3 << 16 | 30);
	close_object(b, start);
}

/* A request comes from NHOP, and a reply has passed it and the module on its way up. */
static void put_query(struct rsvp_test_bytes *b, u8 type, const struct rsvp_test_flow *f)
{
	unsigned int start;

	put_addr_object(b, RSVP_CLASS_RSVP_HOP, f->v6, NHOP, f->lih);
	put_diagnostic(b, f, 1, f->to_requester ? OUTGOING : NHOP);
	start = open_object(b, RSVP_CLASS_ROUTE, 1 + f->v6);
	put_word(b, !f->to_requester);
	if (!f->to_requester)
		put_addr(b, f->v6, NHOP);
	if (type == RSVP_MSG_DREP)
		put_addr(b, f->v6, INCOMING);
	close_object(b, start);
	put_cargo(b, UNKNOWN_CLASS, f);
	put_response(b, f->v6);
}

void rsvp_test_message(struct rsvp_test_bytes *b, u8 type, const struct rsvp_test_flow *f)
{
	u32 period_ms = f->period_ms ?: 3600 * MSEC_PER_SEC;

	b->len = 0;
	put_word(b, 1 << 28 | type << 16);
	put_word(b, TTL << 24);
	put_addr_object(b, RSVP_CLASS_SESSION, f->v6, RECEIVER, IPPROTO_UDP << 24 | f->session);
	switch (type) {
	case RSVP_MSG_PATH:
	case RSVP_MSG_PATH_TEAR:
		put_addr_object(b, RSVP_CLASS_RSVP_HOP, f->v6, PHOP, 7);
		if (type == RSVP_MSG_PATH) {
			put_word_object(b, RSVP_CLASS_TIME_VALUES, period_ms);
			put_cargo(b, RSVP_CLASS_ALARM_SPEC, f);
		}
		put_sender(b, f);
		break;
	case RSVP_MSG_RESV:
		put_addr_object(b, RSVP_CLASS_RSVP_HOP, f->v6, NHOP, f->lih);
		put_word_object(b, RSVP_CLASS_TIME_VALUES, period_ms);
		put_cargo(b, RSVP_CLASS_ALARM_SPEC, f);
		put_word_object(b, RSVP_CLASS_STYLE, 0x0a);
		put_intserv(b, RSVP_CLASS_FLOWSPEC, 5);
		put_addr_object(b, RSVP_CLASS_FILTER_SPEC, f->v6, SENDER, f->sender);
		break;
	case RSVP_MSG_PATH_ERR:
		put_addr_object(b, RSVP_CLASS_ERROR_SPEC, f->v6, NHOP, 33 << 16);
		put_cargo(b, RSVP_CLASS_USER_ERROR_SPEC, f);
		put_sender(b, f);
		break;
	default:
		put_query(b, type, f);
	}
	put_unaligned_be16(b->len, b->data + 6);
	put_unaligned(ip_compute_csum(b->data, b->len), (__sum16 *)(b->data + 2));
}

static void put_endpoints(struct rsvp_test_bytes *b, const struct rsvp_test_ip *ip)
{
	bool from_above = rsvp_test_arrives_by(ip->type) == UPSTREAM;
	bool alert = rsvp_test_has_alert(ip->type);

	put_addr(b, ip->v6, alert ? SENDER : from_above ? PHOP : NHOP);
	put_addr(b, ip->v6, alert ? RECEIVER : from_above ? INCOMING : OUTGOING);
}

static void put_ipv4(struct rsvp_test_bytes *b, const struct rsvp_test_ip *ip, unsigned int len)
{
	bool alert = !ip->options_len && rsvp_test_has_alert(ip->type);
	unsigned int header = 20 + ip->options_len + 4 * alert;

	put_word(b, 4 << 28 | header / 4 << 24 | (header + len));
	put_word(b, ip->fragment_id << 16 | (ip->more ? IP_MF : 0) | ip->offset / 8);
	put_word(b, TTL << 24 | IPPROTO_RSVP << 16);
	put_endpoints(b, ip);
	if (alert)
		put_word(b, 0x94040000);
	put_bytes(b, ip->options, ip->options_len);
	put_unaligned(ip_compute_csum(b->data, header), (__sum16 *)(b->data + 10));
}

static void put_ipv6(struct rsvp_test_bytes *b, const struct rsvp_test_ip *ip, unsigned int len)
{
	bool alert = !ip->options_len && rsvp_test_has_alert(ip->type);
	u8 next = ip->fragment_id ? NEXTHDR_FRAGMENT : IPPROTO_RSVP;
	u8 first = ip->options_len ? ip->first_header : alert ? NEXTHDR_HOP : next;

	put_word(b, 6 << 28);
	put_word(b, first << 8 | TTL);
	put_endpoints(b, ip);
	if (alert) {
		put_word(b, next << 24 | 0x0502);
		put_word(b, 0x00010100);
	}
	put_bytes(b, ip->options, ip->options_len);
	if (ip->fragment_id) {
		put_word(b, IPPROTO_RSVP << 24 | ip->offset | ip->more);
		put_word(b, ip->fragment_id);
	}
	put_unaligned_be16(b->len - 40 + len, b->data + 4);
}

void rsvp_test_datagram(struct rsvp_test_bytes *packet, const struct rsvp_test_ip *ip,
			const u8 *payload, unsigned int len)
{
	packet->len = 0;
	if (ip->v6)
		put_ipv6(packet, ip, len);
	else
		put_ipv4(packet, ip, len);
	put_bytes(packet, payload, len);
}

u8 *rsvp_test_body(u8 *msg, unsigned int len, u8 class)
{
	u8 *found = NULL;

	for (unsigned int at = 8; at + 4 <= len; at += max(get_unaligned_be16(msg + at), 4))
		if (msg[at + 2] == class)
			found = msg + at + 4;
	return found;
}
