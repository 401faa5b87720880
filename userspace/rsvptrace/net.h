/* SPDX-License-Identifier: GPL-2.0 */
/* The sockets: raw IP for requests, UDP for replies, and the ICMP errors that either draws. */
#ifndef RSVPTRACE_NET_H
#define RSVPTRACE_NET_H

#include <sys/types.h>

#include "wire/addr.h"

/**
 * struct rsvp_net - a client's sockets, all of one family
 * @raw: sends requests
 * @udp: receives replies
 * @port: the port of @udp
 * @source: the address that both are bound to; zero for any
 */
struct rsvp_net {
	int raw;
	int udp;
	u16 port;
	struct rsvp_addr source;
};

/**
 * struct rsvp_icmp - an ICMP error about a packet that we sent
 * @from: who sent the error
 * @to: the packet's destination
 * @port: its destination port, if it was UDP
 * @error: what the error means, as an errno
 * @expired: it is "time exceeded"
 * @quote: the start of the packet's payload; zeros where none was returned
 */
struct rsvp_icmp {
	struct rsvp_addr from;
	struct rsvp_addr to;
	u16 port;
	int error;
	bool expired;
	u8 quote[RSVP_HDR_LEN];
};

/* Milliseconds on a clock that never steps. */
double rsvp_now_ms(void);

/*
 * Open the sockets for the family of @source, then give up every privilege.
 * @port may be 0 for any. Says why and returns false if it cannot.
 */
bool rsvp_net_open(struct rsvp_net *net, const struct rsvp_addr *source, u16 port);
void rsvp_net_close(struct rsvp_net *net);

/* The functions below return a negative errno when they fail. */

/* Our address, and the MTU, on the way to @to. */
int rsvp_net_route(const struct rsvp_net *net, const struct rsvp_addr *to,
		   struct rsvp_addr *source, unsigned int *mtu);

/* A UDP socket of its own for probes, which reports ICMP errors. */
int rsvp_net_probe_socket(const struct rsvp_net *net);

/* @port is 0 on the raw socket. */
int rsvp_net_send(int fd, const struct rsvp_addr *to, u16 port, int ttl, const void *data,
		  size_t len);

/* Take the next queued ICMP error, if there is one. */
bool rsvp_net_icmp(int fd, struct rsvp_icmp *icmp);

/* Wait for a datagram on @data_fd (or -1) or an error on @error_fd. False at @deadline. */
bool rsvp_net_wait(int data_fd, int error_fd, double deadline);

#endif /* RSVPTRACE_NET_H */
