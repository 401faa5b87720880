/* SPDX-License-Identifier: GPL-2.0 */
/* Changing and reading routes over rtnetlink. */
#ifndef _RSVP_AGENT_RTNL_H
#define _RSVP_AGENT_RTNL_H

#include <linux/rtnetlink.h>

#include "lib/netlink.h"

/* Marks the agent's routes. It is RSVP's IP protocol number, which no routing daemon uses. */
#define RSVP_RTPROT	46

/* Start a request about one of the agent's routes, to which the caller adds attributes. */
struct nlmsghdr *rsvp_route_request(u16 type, u16 flags, u8 family, u8 dst_len);

/* Send it. Returns 0, or a negative errno that rsvp_route_error() explains. */
int rsvp_route_send(void);
const char *rsvp_route_error(void);

/*
 * Give @fn each route of @family and of @protocol, or of any if that is 0, with its
 * attributes by type. It must make no request. Returns as rsvp_route_send() does.
 */
int rsvp_route_dump(u8 family, u8 protocol,
		    void (*fn)(const struct rtmsg *route, const struct nlattr **attrs));

/* A stack of one label. */
void rsvp_route_put_label(struct nlmsghdr *request, u16 attr, u32 label);

void rsvp_routes_stop(void);

#endif /* _RSVP_AGENT_RTNL_H */
