// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <errno.h>
#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include <linux/capability.h>
#include <linux/errqueue.h>
#include <linux/filter.h>

#include "net.h"

/* Room for the fragments of a long path to arrive at once; rmem_max may allow less. */
#define RECEIVE_BUFFER	(1 << 20)
#define SEND_TRIES	3

union endpoint {
	struct sockaddr any;
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;
};

static socklen_t endpoint_set(union endpoint *e, const struct rsvp_addr *a, u16 port)
{
	memset(e, 0, sizeof(*e));
	if (a->len == 4) {
		e->v4.sin_family = AF_INET;
		e->v4.sin_port = htons(port);
		memcpy(&e->v4.sin_addr, a->bytes, 4);
		return sizeof(e->v4);
	}
	e->v6.sin6_family = AF_INET6;
	e->v6.sin6_port = htons(port);
	memcpy(&e->v6.sin6_addr, a->bytes, 16);
	return sizeof(e->v6);
}

/* Returns the port. */
static u16 endpoint_get(const union endpoint *e, struct rsvp_addr *a)
{
	if (e->any.sa_family == AF_INET) {
		rsvp_addr_set(a, &e->v4.sin_addr, 4);
		return ntohs(e->v4.sin_port);
	}
	rsvp_addr_set(a, &e->v6.sin6_addr, 16);
	return ntohs(e->v6.sin6_port);
}

static int set_option(int fd, const struct rsvp_addr *family, int v4, int v6, int value)
{
	if (family->len == 4)
		return setsockopt(fd, IPPROTO_IP, v4, &value, sizeof(value));
	return setsockopt(fd, IPPROTO_IPV6, v6, &value, sizeof(value));
}

static int close_failed(int fd)
{
	int error = errno;

	close(fd);
	return -error;
}

static int open_bound(const struct rsvp_addr *source, u16 port, int type, int protocol)
{
	union endpoint e;
	socklen_t len = endpoint_set(&e, source, port);
	int fd = socket(e.any.sa_family, type | SOCK_CLOEXEC | SOCK_NONBLOCK, protocol);

	if (fd < 0)
		return -errno;
	return bind(fd, &e.any, len) ? close_failed(fd) : fd;
}

static int open_raw(const struct rsvp_addr *source)
{
	/* The socket hears all RSVP for this host, which would crowd out the ICMP errors. */
	struct sock_filter drop = BPF_STMT(BPF_RET | BPF_K, 0);
	struct sock_fprog filter = { .len = 1, .filter = &drop };
	int fd = open_bound(source, 0, SOCK_RAW, IPPROTO_RSVP);

	if (fd < 0)
		return fd;
	if (setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof(filter)) ||
	    set_option(fd, source, IP_RECVERR, IPV6_RECVERR, 1) ||
	    set_option(fd, source, IP_MTU_DISCOVER, IPV6_MTU_DISCOVER, IP_PMTUDISC_DONT))
		return close_failed(fd);
	return fd;
}

static int open_udp(const struct rsvp_addr *source, u16 *port)
{
	int size = RECEIVE_BUFFER, fd = open_bound(source, *port, SOCK_DGRAM, 0);
	struct rsvp_addr bound;
	union endpoint e = {};
	socklen_t len = sizeof(e);

	if (fd < 0)
		return fd;
	if (setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof(size)) ||
	    getsockname(fd, &e.any, &len))
		return close_failed(fd);
	*port = endpoint_get(&e, &bound);
	return fd;
}

/* What is parsed from here on comes from strangers. */
static int drop_privileges(void)
{
	struct __user_cap_header_struct header = { .version = _LINUX_CAPABILITY_VERSION_3 };
	struct __user_cap_data_struct none[_LINUX_CAPABILITY_U32S_3] = {};

	return setuid(getuid()) || syscall(SYS_capset, &header, none);
}

static void explain_raw(int error)
{
	if (error == EPERM || error == EACCES)
		warnx("sending RSVP needs CAP_NET_RAW: run as root, or give it to the program with 'setcap cap_net_raw+ep'");
	else if (error == EADDRNOTAVAIL)
		warnx("--source is not an address of this host");
	else
		warnx("cannot open a raw socket: %s", strerror(error));
}

bool rsvp_net_open(struct rsvp_net *net, const struct rsvp_addr *source, u16 port)
{
	net->source = *source;
	net->port = port;
	net->raw = open_raw(source);
	if (net->raw < 0) {
		explain_raw(-net->raw);
		return false;
	}
	net->udp = open_udp(source, &net->port);
	if (net->udp < 0) {
		warnx("cannot listen for replies on UDP port %u: %s", port, strerror(-net->udp));
		close(net->raw);
		return false;
	}
	if (drop_privileges()) {
		warn("cannot give up privileges");
		rsvp_net_close(net);
		return false;
	}
	return true;
}

void rsvp_net_close(struct rsvp_net *net)
{
	close(net->raw);
	close(net->udp);
}

int rsvp_net_route(const struct rsvp_net *net, const struct rsvp_addr *to,
		   struct rsvp_addr *source, unsigned int *mtu)
{
	int fd = open_bound(&net->source, 0, SOCK_DGRAM, 0);
	union endpoint e;
	socklen_t len = endpoint_set(&e, to, RSVP_UDP_PORT), mtu_len = sizeof(*mtu);

	if (fd < 0)
		return fd;
	/* Connecting a UDP socket looks the route up and sends nothing. */
	if (connect(fd, &e.any, len) || getsockname(fd, &e.any, &len) ||
	    getsockopt(fd, to->len == 4 ? IPPROTO_IP : IPPROTO_IPV6,
		       to->len == 4 ? IP_MTU : IPV6_MTU, mtu, &mtu_len))
		return close_failed(fd);
	endpoint_get(&e, source);
	close(fd);
	return 0;
}

int rsvp_net_probe_socket(const struct rsvp_net *net)
{
	int fd = open_bound(&net->source, 0, SOCK_DGRAM, 0);

	if (fd >= 0 && set_option(fd, &net->source, IP_RECVERR, IPV6_RECVERR, 1))
		return close_failed(fd);
	return fd;
}

int rsvp_net_send(int fd, const struct rsvp_addr *to, u16 port, int ttl, const void *data,
		  size_t len)
{
	union endpoint e;
	socklen_t e_len = endpoint_set(&e, to, port);

	if (set_option(fd, to, IP_TTL, IPV6_UNICAST_HOPS, ttl))
		return -errno;
	/* An ICMP error about an earlier packet fails the next send, once. */
	for (int i = 0; i < SEND_TRIES; i++)
		if (sendto(fd, data, len, 0, &e.any, e_len) >= 0)
			return 0;
	return -errno;
}

static bool read_error(struct msghdr *msg, struct rsvp_icmp *icmp)
{
	for (struct cmsghdr *c = CMSG_FIRSTHDR(msg); c; c = CMSG_NXTHDR(msg, c)) {
		const struct sock_extended_err *ee = (const void *)CMSG_DATA(c);

		if (!(c->cmsg_level == IPPROTO_IP && c->cmsg_type == IP_RECVERR) &&
		    !(c->cmsg_level == IPPROTO_IPV6 && c->cmsg_type == IPV6_RECVERR))
			continue;
		icmp->error = ee->ee_errno;
		if (ee->ee_origin == SO_EE_ORIGIN_ICMP) {
			/* A redirected packet was still delivered. */
			if (ee->ee_type == ICMP_REDIRECT)
				return false;
			icmp->expired = ee->ee_type == ICMP_TIME_EXCEEDED;
		} else if (ee->ee_origin == SO_EE_ORIGIN_ICMP6) {
			if (ee->ee_type & ICMP6_INFOMSG_MASK)
				return false;
			icmp->expired = ee->ee_type == ICMP6_TIME_EXCEEDED;
			/* This is how IPv6 says "protocol unreachable". */
			if (ee->ee_type == ICMP6_PARAM_PROB &&
			    ee->ee_code == ICMP6_PARAMPROB_NEXTHEADER)
				icmp->error = ENOPROTOOPT;
		} else {
			return false;
		}
		endpoint_get((const void *)(ee + 1), &icmp->from);
		return true;
	}
	return false;
}

bool rsvp_net_icmp(int fd, struct rsvp_icmp *icmp)
{
	struct iovec iov = { .iov_base = icmp->quote, .iov_len = sizeof(icmp->quote) };
	union {
		struct cmsghdr align;
		char bytes[256];
	} control;
	union endpoint to;
	struct msghdr msg = {
		.msg_name = &to,
		.msg_namelen = sizeof(to),
		.msg_iov = &iov,
		.msg_iovlen = 1,
		.msg_control = &control,
		.msg_controllen = sizeof(control),
	};
	socklen_t len = sizeof(icmp->error);

	memset(icmp, 0, sizeof(*icmp));
	if (recvmsg(fd, &msg, MSG_ERRQUEUE) < 0) {
		/* An error that found no room in the queue would keep poll() awake. */
		getsockopt(fd, SOL_SOCKET, SO_ERROR, &icmp->error, &len);
		return false;
	}
	icmp->port = endpoint_get(&to, &icmp->to);
	return read_error(&msg, icmp);
}

double rsvp_now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

bool rsvp_net_wait(int data_fd, int error_fd, double deadline)
{
	struct pollfd fds[] = { { .fd = data_fd, .events = POLLIN }, { .fd = error_fd } };
	double left = deadline - rsvp_now_ms();

	return left > 0 && poll(fds, ARRAY_SIZE(fds), (int)left + 1);
}
