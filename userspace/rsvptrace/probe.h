/* SPDX-License-Identifier: GPL-2.0 */
/* Listing the IP routers on the way to an address, as traceroute does. */
#ifndef RSVPTRACE_PROBE_H
#define RSVPTRACE_PROBE_H

#include "net.h"

#define RSVP_PROBE_TTL_MAX	30

/**
 * struct rsvp_probes - who answered the probes
 * @count: the highest TTL that was answered
 * @routers: by TTL less one; no address where there was no answer
 * @sent: whether probing was needed at all
 */
struct rsvp_probes {
	unsigned int count;
	struct rsvp_addr routers[RSVP_PROBE_TTL_MAX];
	bool sent;
};

/* Probes that cannot be sent are probes that nobody answers. */
void rsvp_probe(const struct rsvp_net *net, const struct rsvp_addr *to, double deadline,
		struct rsvp_probes *probes);

#endif /* RSVPTRACE_PROBE_H */
