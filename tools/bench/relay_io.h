/* SPDX-License-Identifier: GPL-2.0 */
/* The userspace relay's sockets: batches in, batches out. Only relay.c includes this. */
#ifndef _RSVP_BENCH_RELAY_IO_H
#define _RSVP_BENCH_RELAY_IO_H

#include <err.h>
#include <netinet/in.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <sys/socket.h>

#include "wire/writer.h"
#include "batch.h"

#define IP_HEADER_MAX	60
#define CONTROL_LEN	(CMSG_SPACE(sizeof(struct in6_pktinfo)) + CMSG_SPACE(sizeof(int)))
#define SEND_TTL	64

/**
 * struct batch - buffers for one recvmmsg() or sendmmsg()
 * @headers: the argument of the call
 * @vectors: one for each packet
 * @names: the destinations
 * @control: the ancillary data
 * @data: the packets
 * @count: how many wait to be sent
 * @fd: the socket that sends them
 */
struct batch {
	struct mmsghdr headers[BENCH_BATCH];
	struct iovec vectors[BENCH_BATCH];
	union {
		struct sockaddr_in v4;
		struct sockaddr_in6 v6;
	} names[BENCH_BATCH];
	u8 control[BENCH_BATCH][CONTROL_LEN];
	u8 data[BENCH_BATCH][BENCH_PACKET_MAX];
	unsigned int count;
	int fd;
};

/**
 * struct packet - one received message
 * @ip: its IP header; NULL where an IPv6 socket has removed it
 * @data: the RSVP message
 * @len: the bytes from @data on
 * @ifindex: where it arrived
 * @ttl: of the IP header
 */
struct packet {
	const u8 *ip;
	u8 *data;
	int len;
	int ifindex;
	u8 ttl;
};

static inline void set_option(int fd, int level, int name, int value)
{
	if (setsockopt(fd, level, name, &value, sizeof(value)))
		err(1, "socket option %d", name);
}

/*
 * A socket of protocol IPPROTO_RAW sends its own IP headers. IPv6 gives Router
 * Alert packets to that one, and IPv4 to the socket of their protocol.
 */
static inline int open_socket(int family, int protocol)
{
	int fd = socket(family, SOCK_RAW, protocol);

	if (fd < 0)
		err(1, "socket");
	if (family == AF_INET) {
		set_option(fd, IPPROTO_IP, IP_PKTINFO, 1);
		set_option(fd, IPPROTO_IP, IP_TTL, SEND_TTL);
		if (protocol == IPPROTO_RSVP)
			set_option(fd, IPPROTO_IP, IP_ROUTER_ALERT, 1);
		return fd;
	}
	set_option(fd, IPPROTO_IPV6, IPV6_RECVPKTINFO, 1);
	set_option(fd, IPPROTO_IPV6, IPV6_RECVHOPLIMIT, 1);
	set_option(fd, IPPROTO_IPV6, IPV6_UNICAST_HOPS, SEND_TTL);
	if (protocol == IPPROTO_RAW) {
		set_option(fd, IPPROTO_IPV6, IPV6_ROUTER_ALERT_ISOLATE, 1);
		/* The value that RFC 2711 gives to RSVP. */
		set_option(fd, IPPROTO_IPV6, IPV6_ROUTER_ALERT, 1);
	}
	return fd;
}

static inline void batch_init(struct batch *b, int fd)
{
	b->fd = fd;
	for (int i = 0; i < BENCH_BATCH; i++) {
		b->vectors[i] = (struct iovec){ b->data[i], BENCH_PACKET_MAX };
		b->headers[i].msg_hdr.msg_iov = &b->vectors[i];
		b->headers[i].msg_hdr.msg_iovlen = 1;
	}
}

static inline int batch_receive(struct batch *b, int fd)
{
	int count;

	for (int i = 0; i < BENCH_BATCH; i++) {
		b->headers[i].msg_hdr.msg_control = b->control[i];
		b->headers[i].msg_hdr.msg_controllen = CONTROL_LEN;
	}
	count = recvmmsg(fd, b->headers, BENCH_BATCH, MSG_DONTWAIT, NULL);
	if (count < 0)
		err(1, "recvmmsg");
	return count;
}

/* Describe packet @i of @b. Returns false if it holds no RSVP message. */
static inline bool batch_packet(struct batch *b, int i, int family, bool alerted, struct packet *p)
{
	struct msghdr *header = &b->headers[i].msg_hdr;
	u8 *ip = b->data[i];
	int skip = 0;

	*p = (struct packet){ .ttl = ip[offsetof(struct iphdr, ttl)] };
	for (struct cmsghdr *c = CMSG_FIRSTHDR(header); c; c = CMSG_NXTHDR(header, c)) {
		if (family == AF_INET)
			p->ifindex = ((struct in_pktinfo *)CMSG_DATA(c))->ipi_ifindex;
		else if (c->cmsg_type == IPV6_PKTINFO)
			p->ifindex = ((struct in6_pktinfo *)CMSG_DATA(c))->ipi6_ifindex;
		else
			p->ttl = *(int *)CMSG_DATA(c);
	}
	if (family == AF_INET) {
		skip = 4 * (ip[0] & 0x0f);
	} else if (alerted) {
		const struct ip6_hbh *options = (struct ip6_hbh *)(ip + sizeof(struct ip6_hdr));

		if (options->ip6h_nxt != IPPROTO_RSVP)
			return false;
		skip = sizeof(struct ip6_hdr) + 8 * (options->ip6h_len + 1);
	}
	p->ip = skip ? ip : NULL;
	p->data = ip + skip;
	p->len = b->headers[i].msg_len - skip;
	return p->len > 0;
}

/* Add @len bytes, which stay where they are until batch_send(), for the neighbour @to. */
static inline void batch_add(struct batch *b, u8 *data, unsigned int len,
			     const struct rsvp_addr *to)
{
	unsigned int i = b->count++;
	struct msghdr *header = &b->headers[i].msg_hdr;

	b->vectors[i] = (struct iovec){ data, len };
	header->msg_name = &b->names[i];
	if (to->len == 4) {
		b->names[i].v4.sin_family = AF_INET;
		memcpy(&b->names[i].v4.sin_addr, to->bytes, 4);
		header->msg_namelen = sizeof(struct sockaddr_in);
	} else {
		b->names[i].v6.sin6_family = AF_INET6;
		memcpy(&b->names[i].v6.sin6_addr, to->bytes, 16);
		header->msg_namelen = sizeof(struct sockaddr_in6);
	}
}

static inline void batch_send(struct batch *b)
{
	if (b->count && sendmmsg(b->fd, b->headers, b->count, 0) != (int)b->count)
		err(1, "sendmmsg");
	b->count = 0;
}

#endif /* _RSVP_BENCH_RELAY_IO_H */
