/* SPDX-License-Identifier: GPL-2.0 */
/* A netlink client inside the kernel. */
#ifndef _RSVP_TESTS_CLIENT_H
#define _RSVP_TESTS_CLIENT_H

#include <linux/net.h>
#include <net/netlink.h>

/* A request with room for a few attributes after @header, or NULL. */
struct sk_buff *rsvp_client_request(u16 type, u16 flags, const void *header, unsigned int len);

/* The same, for one of the module's commands. */
struct sk_buff *rsvp_client_command(u8 cmd, u16 flags);

/* Send and free @request, which may be NULL. Returns the socket to read from, or an error. */
struct socket *rsvp_client_send(int protocol, struct sk_buff *request);

/* Read one datagram, without waiting. */
int rsvp_client_read(struct socket *sock, void *buffer, size_t size);

/* Send and free @request, and return the error in its answer. */
int rsvp_client_call(int protocol, struct sk_buff *request);

#endif /* _RSVP_TESTS_CLIENT_H */
