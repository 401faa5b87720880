// SPDX-License-Identifier: GPL-2.0
#include <unistd.h>

#include "probe.h"

/* traceroute's ports, which firewalls know. The port tells which TTL an error is about. */
#define FIRST_PORT	33434

static bool all_answered(const struct rsvp_probes *probes, unsigned int count)
{
	for (unsigned int i = 0; i < count; i++)
		if (!probes->routers[i].len)
			return false;
	return true;
}

static void collect(int fd, const struct rsvp_addr *to, double deadline,
		    struct rsvp_probes *probes)
{
	unsigned int i, end = RSVP_PROBE_TTL_MAX;
	struct rsvp_icmp icmp;

	while (!all_answered(probes, end) && rsvp_net_wait(-1, fd, deadline)) {
		if (!rsvp_net_icmp(fd, &icmp) || !rsvp_addr_equal(&icmp.to, to))
			continue;
		i = icmp.port - FIRST_PORT;
		if (i >= end)
			continue;
		probes->routers[i] = icmp.from;
		/* Any other error comes from where the route ends, whatever the TTL. */
		if (!icmp.expired)
			end = i + 1;
	}
	while (end && !probes->routers[end - 1].len)
		end--;
	probes->count = end;
}

void rsvp_probe(const struct rsvp_net *net, const struct rsvp_addr *to, double deadline,
		struct rsvp_probes *probes)
{
	int fd = rsvp_net_probe_socket(net);

	*probes = (struct rsvp_probes){ .sent = true };
	if (fd < 0)
		return;
	/* All at once, so that silent routers cost one timeout between them. */
	for (unsigned int i = 0; i < RSVP_PROBE_TTL_MAX; i++)
		rsvp_net_send(fd, to, FIRST_PORT + i, i + 1, "", 0);
	collect(fd, to, deadline, probes);
	close(fd);
}
