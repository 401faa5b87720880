/* SPDX-License-Identifier: GPL-2.0 */
/* Following this namespace's interfaces over rtnetlink. */
#ifndef _RSVP_AGENT_LINKS_H
#define _RSVP_AGENT_LINKS_H

#include <event2/event.h>
#include <net/if.h>
#include <sys/queue.h>

#include "wire/port.h"

/**
 * struct rsvp_link - an interface
 * @list: in rsvp_links
 * @name: not escaped
 * @changed_ms: when @carrier last changed, or the interface was first seen
 * @ifindex: its index
 * @sync: the last reading of all interfaces that it is known to have outlived
 * @up: it is administratively up
 * @carrier: it is up and has a carrier
 * @lost: for carrier.c: @carrier has been false for the hold time, and not yet come back
 */
struct rsvp_link {
	LIST_ENTRY(rsvp_link) list;
	char name[IF_NAMESIZE];
	u64 changed_ms;
	u32 ifindex;
	u32 sync;
	bool up;
	bool carrier;
	bool lost;
};

extern LIST_HEAD(rsvp_link_list, rsvp_link) rsvp_links;

/* @changed is called when a carrier or a name has. Returns NULL, or what went wrong. */
const char *rsvp_links_start(struct event_base *base, void (*changed)(void));
void rsvp_links_stop(void);

/* Call @changed as well; there is room for two. NULL ends both, as the agent stops. */
void rsvp_links_follow(void (*changed)(void));

struct rsvp_link *rsvp_link_find(u32 ifindex);

#endif /* _RSVP_AGENT_LINKS_H */
