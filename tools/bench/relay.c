// SPDX-License-Identifier: GPL-2.0
/*
 * What a lean RSVP daemon would do with the benchmark's messages, on the
 * module's codec: check, look up state, rewrite and send, in batches.
 *
 * It covers the common case of a transit hop: one sender and one next hop for
 * each session, and strict explicit routes. It drops anything else, which
 * makes the benchmark's packet count fail.
 */
#include <ifaddrs.h>
#include <net/if.h>
#include <poll.h>
#include <sched.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "wire/diag.h"
#include "wire/flow.h"
#include "wire/subobj.h"
#include "relay_io.h"

#define BUCKET_BITS	20
#define LINKS_MAX	8
#define LOST_REFRESHES	3
#define NTP_EPOCH	2208988800U

struct link {
	struct rsvp_addr addr;
	unsigned int bits;
	int ifindex;
};

/* The last message received, and when it lapses. */
struct stored {
	struct rsvp_msg msg;
	u64 expires_ms;
};

struct lsp {
	struct lsp *next;
	const struct link *in, *out;
	struct rsvp_addr phop;
	struct stored path, resv;
	struct rsvp_key key;
};

static struct lsp *table[1 << BUCKET_BITS];
static struct link links[LINKS_MAX];
static unsigned int link_count;
static struct batch received, plain, alerted;
/* Read once for each batch. */
static struct timespec now;

static void read_links(int family)
{
	size_t at = family == AF_INET ? offsetof(struct sockaddr_in, sin_addr) :
					offsetof(struct sockaddr_in6, sin6_addr);
	unsigned int len = family == AF_INET ? 4 : 16;
	struct ifaddrs *all, *a;

	if (getifaddrs(&all))
		err(1, "getifaddrs");
	for (a = all; a && link_count < LINKS_MAX; a = a->ifa_next) {
		struct link *link = &links[link_count];

		if (!a->ifa_addr || a->ifa_addr->sa_family != family)
			continue;
		rsvp_addr_set(&link->addr, (u8 *)a->ifa_addr + at, len);
		if (!rsvp_addr_is_remote(&link->addr) || rsvp_addr_is_link_local(&link->addr))
			continue;
		for (unsigned int i = 0; i < len; i++)
			link->bits += __builtin_popcount(((u8 *)a->ifa_netmask)[at + i]);
		link->ifindex = if_nametoindex(a->ifa_name);
		link_count++;
	}
	freeifaddrs(all);
}

static const struct link *link_by_index(int ifindex)
{
	for (unsigned int i = 0; i < link_count; i++)
		if (links[i].ifindex == ifindex)
			return &links[i];
	return NULL;
}

static const struct link *link_to(const struct rsvp_addr *neighbour)
{
	for (unsigned int i = 0; i < link_count; i++)
		if (rsvp_addr_in_prefix(neighbour, &links[i].addr, links[i].bits))
			return &links[i];
	return NULL;
}

static struct lsp *find_lsp(const struct rsvp_msg *m, const struct rsvp_obj *sender, bool create)
{
	struct rsvp_key key;
	struct lsp **at;
	u32 hash = 0;

	rsvp_session_key(rsvp_get(m, RSVP_SLOT_SESSION), &key);
	for (u32 i = 0; i < key.count; i++)
		hash = (hash ^ key.words[i]) * 0x9e3779b1;
	for (at = &table[hash >> (32 - BUCKET_BITS)]; *at; at = &(*at)->next)
		if (!memcmp(&(*at)->key, &key, sizeof(u32) * (1 + key.count)) &&
		    rsvp_sender_equal(rsvp_get(&(*at)->path.msg, RSVP_SLOT_SENDER), sender))
			return *at;
	if (!create)
		return NULL;
	*at = calloc(1, sizeof(**at));
	if (!*at)
		err(1, "calloc");
	(*at)->key = key;
	return *at;
}

static void refresh(struct stored *s, const struct rsvp_msg *m)
{
	u8 *copy;

	/* RFC 2205 3.7 */
	s->expires_ms = now.tv_sec * 1000 + rsvp_refresh_ms(m) * (6ULL * LOST_REFRESHES + 3) / 4;
	if (s->msg.len == m->len && !memcmp(s->msg.data, m->data, m->len))
		return;
	copy = realloc((void *)s->msg.data, m->len);
	if (!copy)
		err(1, "realloc");
	s->msg = *m;
	s->msg.data = memcpy(copy, m->data, m->len);
}

static void send_plain(u8 *data, const struct rsvp_msg *m, const struct rsvp_addr *to)
{
	rsvp_seal(data, m->len, m->type, SEND_TTL);
	batch_add(&plain, data, m->len, to);
}

/* Replace the RSVP_HOP where it lies. */
static void set_hop(u8 *data, struct rsvp_msg *m, const struct rsvp_addr *addr, u32 lih)
{
	unsigned int len = RSVP_OBJ_HDR_LEN + addr->len + 4;
	struct rsvp_writer w = { .data = data + m->at[RSVP_SLOT_HOP], .size = len };

	if (rsvp_obj_len(rsvp_get(m, RSVP_SLOT_HOP)) != len)
		rsvp_resize(m, data, RSVP_SLOT_HOP, len);
	rsvp_put_hop(&w, addr, lih);
}

static void send_upstream(u8 *data, struct rsvp_msg *m, const struct lsp *lsp)
{
	set_hop(data, m, &lsp->in->addr, rsvp_hop_lih(rsvp_get(&lsp->path.msg, RSVP_SLOT_HOP)));
	send_plain(data, m, &lsp->phop);
}

/* A Path keeps its IP header, Router Alert included. The kernel sums an IPv4 one. */
static void send_path(const struct packet *p, struct rsvp_msg *m, const struct rsvp_addr *to)
{
	unsigned int header_len = p->data - p->ip;
	u8 *ip = p->data - header_len, ttl = p->ttl - 1;

	rsvp_seal(p->data, m->len, m->type, ttl);
	if (to->len == 4) {
		ip[offsetof(struct iphdr, ttl)] = ttl;
	} else {
		ip[offsetof(struct ip6_hdr, ip6_hlim)] = ttl;
		rsvp_set16(ip + offsetof(struct ip6_hdr, ip6_plen),
			   header_len - sizeof(struct ip6_hdr) + m->len);
	}
	batch_add(&alerted, ip, header_len + m->len, to);
}

static void relay_path(const struct packet *p, struct rsvp_msg *m, const struct link *in)
{
	const struct rsvp_obj *ero = rsvp_find(m, RSVP_SLOT_ERO);
	struct rsvp_sub self, next;
	const struct link *out;
	struct rsvp_addr phop;
	unsigned int rest;
	struct lsp *lsp;

	if (!p->ip || p->ttl < 2 || !rsvp_obj_addr(rsvp_get(m, RSVP_SLOT_HOP), &phop) ||
	    !rsvp_addr_is_remote(&phop))
		return;
	/* RFC 3209 4.3.4.1 */
	if (!ero || !rsvp_subs_valid(ero) || !rsvp_sub_read(ero, ero->body, &self) ||
	    !rsvp_addr_in_prefix(&in->addr, &self.addr, self.bits) ||
	    !rsvp_sub_read(ero, self.end, &next))
		return;
	out = link_to(&next.addr);
	if (!out)
		return;
	lsp = find_lsp(m, rsvp_get(m, RSVP_SLOT_SENDER), true);
	lsp->in = in;
	lsp->out = out;
	lsp->phop = phop;
	refresh(&lsp->path, m);

	rest = rsvp_obj_end(ero) - next.start;
	memmove(p->data + m->at[RSVP_SLOT_ERO] + RSVP_OBJ_HDR_LEN, next.start, rest);
	rsvp_resize(m, p->data, RSVP_SLOT_ERO, RSVP_OBJ_HDR_LEN + rest);
	set_hop(p->data, m, &out->addr, out->ifindex);
	send_path(p, m, &next.addr);
}

static void relay_resv(const struct packet *p, struct rsvp_msg *m, const struct link *in)
{
	struct lsp *lsp;

	if (m->filters != 1 || !rsvp_style_is_known(rsvp_msg_style(m)))
		return;
	lsp = find_lsp(m, rsvp_get(m, RSVP_SLOT_FILTER), false);
	if (!lsp || lsp->out != in)
		return;
	refresh(&lsp->resv, m);
	send_upstream(p->data, m, lsp);
}

static void relay_path_err(const struct packet *p, struct rsvp_msg *m, const struct link *in)
{
	const struct rsvp_obj *sender = rsvp_find(m, RSVP_SLOT_SENDER);
	const struct lsp *lsp = sender ? find_lsp(m, sender, false) : NULL;

	if (lsp && lsp->out == in)
		send_plain(p->data, m, &lsp->phop);
}

/* RFC 2745 3.6: the default response objects. */
static void put_response(struct rsvp_writer *w, const struct rsvp_response *r,
			 const struct lsp *lsp, const struct rsvp_obj *sender)
{
	const struct rsvp_obj *objects[4] = { rsvp_get(&lsp->path.msg, RSVP_SLOT_TSPEC) };
	unsigned int count = 1, len = 0;
	struct rsvp_flow flow;

	if (lsp->resv.msg.len && rsvp_flow_find(&lsp->resv.msg, sender, &flow)) {
		objects[count++] = flow.filter;
		objects[count++] = flow.flowspec;
		objects[count++] = rsvp_get(&lsp->resv.msg, RSVP_SLOT_STYLE);
	}
	for (unsigned int i = 0; i < count; i++)
		len += rsvp_obj_len(objects[i]);
	rsvp_put_response(w, r, r->incoming.len, len);
	for (unsigned int i = 0; i < count; i++)
		rsvp_put_obj(w, objects[i]);
}

/* RFC 2745 4.1, at a hop that is neither the LAST-HOP nor the last to respond. */
static void relay_dreq(const struct packet *p, struct rsvp_msg *m, const struct link *in)
{
	u32 ip_and_udp = in->addr.len == 4 ? 28 : 48, seconds;
	struct rsvp_writer w = { .data = p->data, .len = m->len };
	u8 send_ttl = p->data[RSVP_HDR_SEND_TTL];
	const struct lsp *lsp;
	struct rsvp_diag d;

	rsvp_diag_read(rsvp_get(m, RSVP_SLOT_DIAGNOSTIC), &d);
	if (!d.port || !rsvp_addr_is_remote(&d.requester) || !m->at[RSVP_SLOT_RESPONSE] ||
	    m->at[RSVP_SLOT_ROUTE] || m->at[RSVP_SLOT_SELECT] ||
	    d.hop_count + 1 >= (d.max_hops ? d.max_hops : UINT8_MAX) ||
	    d.path_mtu < ip_and_udp || d.path_mtu > BENCH_PACKET_MAX - IP_HEADER_MAX)
		return;
	lsp = find_lsp(m, d.sender, false);
	if (!lsp)
		return;
	seconds = rsvp_refresh_ms(&lsp->path.msg) / 1000;
	w.size = d.path_mtu - ip_and_udp;
	put_response(&w, &(struct rsvp_response){
		.incoming = lsp->in->addr,
		.outgoing = in->addr,
		.phop = lsp->phop,
		.arrival = (now.tv_sec + NTP_EPOCH) << 16 | (now.tv_nsec << 16) / 1000000000,
		.timer = seconds < UINT16_MAX ? seconds : UINT16_MAX,
		.d_ttl = send_ttl > p->ttl ? send_ttl - p->ttl : 0,
		.k = LOST_REFRESHES,
	}, lsp, d.sender);
	if (rsvp_overflowed(&w))
		return;
	m->len = w.len;
	p->data[m->at[RSVP_SLOT_DIAGNOSTIC] + RSVP_OBJ_HDR_LEN + RSVP_DIAG_HOP_COUNT]++;
	send_upstream(p->data, m, lsp);
}

/* RFC 2745 4.2, at a hop in the middle of the ROUTE. It needs no state. */
static void relay_drep(const struct packet *p, struct rsvp_msg *m, const struct link *in)
{
	const struct rsvp_obj *route = rsvp_find(m, RSVP_SLOT_ROUTE);
	struct rsvp_addr self, next;
	struct rsvp_diag d;
	u8 *pointer;

	rsvp_diag_read(rsvp_get(m, RSVP_SLOT_DIAGNOSTIC), &d);
	if (!route || !d.port || !rsvp_addr_is_remote(&d.requester))
		return;
	pointer = p->data + m->at[RSVP_SLOT_ROUTE] + RSVP_OBJ_HDR_LEN + RSVP_ROUTE_POINTER;
	if (!*pointer || *pointer >= rsvp_route_count(route))
		return;
	rsvp_route_entry(route, *pointer, &self);
	rsvp_route_entry(route, --*pointer, &next);
	if (rsvp_addr_equal(&self, &in->addr) && rsvp_addr_is_remote(&next))
		send_plain(p->data, m, &next);
}

static void relay(const struct packet *p)
{
	const struct link *in = link_by_index(p->ifindex);
	struct rsvp_msg m;

	if (!in || rsvp_parse(&m, p->data, p->len) || !rsvp_user_error_in_place(&m) ||
	    m.at[RSVP_SLOT_BAD_CLASS] || m.at[RSVP_SLOT_BAD_CTYPE] || m.at[RSVP_SLOT_RRO])
		return;
	rsvp_strip(&m, p->data);
	switch (m.type) {
	case RSVP_MSG_PATH:
		relay_path(p, &m, in);
		break;
	case RSVP_MSG_RESV:
		relay_resv(p, &m, in);
		break;
	case RSVP_MSG_PATH_ERR:
		relay_path_err(p, &m, in);
		break;
	case RSVP_MSG_DREQ:
		relay_dreq(p, &m, in);
		break;
	case RSVP_MSG_DREP:
		relay_drep(p, &m, in);
		break;
	}
}

static void write_receipt(u8 count)
{
	if (write(STDOUT_FILENO, &count, 1) != 1)
		err(1, "write");
}

static void relay_batch(int family, int fd)
{
	int count = batch_receive(&received, fd);
	struct packet p;

	clock_gettime(CLOCK_REALTIME, &now);
	for (int i = 0; i < count; i++)
		if (batch_packet(&received, i, family, fd == alerted.fd, &p))
			relay(&p);
	batch_send(&plain);
	batch_send(&alerted);
	write_receipt(count);
}

int main(int argc, char **argv)
{
	struct pollfd sockets[2];
	int family;

	if (argc != 2 || (strcmp(argv[1], "4") && strcmp(argv[1], "6")))
		errx(1, "usage: relay 4|6");
	family = argv[1][0] == '4' ? AF_INET : AF_INET6;
	read_links(family);
	batch_init(&received, -1);
	batch_init(&plain, open_socket(family, IPPROTO_RSVP));
	batch_init(&alerted, open_socket(family, IPPROTO_RAW));
	sockets[0] = (struct pollfd){ .fd = plain.fd, .events = POLLIN };
	sockets[1] = (struct pollfd){ .fd = alerted.fd, .events = POLLIN };
	/* Do not preempt the injector on the first packet of a batch. */
	if (sched_setscheduler(0, SCHED_BATCH, &(struct sched_param){ 0 }))
		err(1, "sched_setscheduler");

	/* An empty receipt says that the sockets are open. */
	write_receipt(0);
	while (poll(sockets, ARRAY_SIZE(sockets), -1) > 0)
		for (size_t i = 0; i < ARRAY_SIZE(sockets); i++)
			if (sockets[i].revents)
				relay_batch(family, sockets[i].fd);
	err(1, "poll");
}
