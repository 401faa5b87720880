// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <linux/mpls.h>
#include <net/if.h>
#include <stdlib.h>
#include <unistd.h>

#include "agent.h"
#include "lib/alloc.h"
#include "log.h"
#include "mpls.h"
#include "rtnl.h"
#include "timer.h"

#define SYSCTLS		"/proc/sys/net/mpls/"
#define LABEL_BITS	20
#define LOOPBACK	1

/**
 * struct mpls - what is known of the sysctls since the table was last read
 * @inputs: a bare node for each interface that takes labelled packets, hashed by its index
 * @size: net.mpls.platform_labels
 * @found: takes the routes of a dump
 */
static struct mpls {
	struct rsvp_hash inputs;
	u32 size;
	void (*found)(u32 label, bool ours);
} mpls;

static int open_sysctl(const char *path, int flags)
{
	int fd = open(path, flags | O_CLOEXEC), probe;

	if (fd >= 0 || errno != ENOENT)
		return fd;
	/* There are no such sockets, but asking for one makes the kernel load mpls_router. */
	probe = socket(AF_MPLS, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (probe >= 0)
		close(probe);
	return open(path, flags | O_CLOEXEC);
}

/* Never lower one: that would remove others' routes. Returns its value, or a negative errno. */
static long raise_sysctl(const char *name, long least, const char **reason)
{
	char path[sizeof(SYSCTLS "conf//input") + IF_NAMESIZE], text[16] = "";
	long value = -1;
	int fd, err;

	snprintf(path, sizeof(path), SYSCTLS "%s", name);
	fd = open_sysctl(path, O_RDONLY);
	if (fd >= 0 && read(fd, text, sizeof(text) - 1) > 0)
		value = strtol(text, NULL, 10);
	if (value >= 0 && value < least) {
		close(fd);
		fd = open_sysctl(path, O_WRONLY);
		value = fd >= 0 && dprintf(fd, "%ld\n", least) > 0 ? least : -1;
	}
	err = errno ?: EIO;
	if (fd >= 0)
		close(fd);
	if (value >= 0)
		return value;
	*reason = rsvp_reason("cannot set %s: %s%s", path, strerror(err),
			      err == ENOENT ? "; run 'modprobe mpls_router'" : "");
	return -err;
}

static int allow_input(u32 ifindex, const char **reason)
{
	char dev[IF_NAMESIZE], name[sizeof("conf//input") + IF_NAMESIZE];
	/* An odd factor spreads the indexes, and keeps them distinct. */
	u32 hash = ifindex * 0x9e3779b1;
	long value;

	if (!ifindex || rsvp_hash_next(&mpls.inputs, NULL, hash))
		return 0;
	if (!if_indextoname(ifindex, dev)) {
		*reason = "the incoming interface is gone";
		return -ENODEV;
	}
	snprintf(name, sizeof(name), "conf/%s/input", dev);
	value = raise_sysctl(name, 1, reason);
	if (value < 0)
		return value;
	rsvp_hash_add(&mpls.inputs, rsvp_alloc(sizeof(struct rsvp_node)), hash);
	return 0;
}

int rsvp_mpls_prepare(u32 label, u32 ifindex, const char **reason)
{
	long size = RSVP_LABEL_FIRST;

	if (label >= mpls.size) {
		/* The kernel copies the table to grow it, and walks it when a link changes. */
		while (size <= label)
			size *= 2;
		size = raise_sysctl("platform_labels", size > RSVP_LABEL_LAST ? size - 1 : size,
				    reason);
		if (size < 0)
			return size;
		mpls.size = size;
	}
	return allow_input(ifindex, reason);
}

static struct nlmsghdr *begin(u16 type, u16 flags, u32 label)
{
	struct nlmsghdr *request = rsvp_route_request(type, flags, AF_MPLS, LABEL_BITS);

	rsvp_route_put_label(request, RTA_DST, label);
	return request;
}

int rsvp_mpls_set(u32 label, const struct rsvp_way *way, bool replace, const char **reason)
{
	u16 flags = NLM_F_CREATE | (replace ? NLM_F_REPLACE : NLM_F_EXCL);
	struct nlmsghdr *request = begin(RTM_NEWROUTE, flags, label);
	struct {
		sa_family_t family;
		u8 addr[16];
	} via = { way->neighbour.len == 4 ? AF_INET : AF_INET6, {} };
	int err;

	mnl_attr_put_u32(request, RTA_OIF, way->neighbour.len ? way->ifindex : LOOPBACK);
	if (way->neighbour.len) {
		memcpy(via.addr, way->neighbour.bytes, way->neighbour.len);
		mnl_attr_put(request, RTA_VIA, sizeof(via.family) + way->neighbour.len, &via);
	}
	if (way->label != RSVP_LABEL_IMPLICIT_NULL && way->label != RSVP_NO_LABEL)
		rsvp_route_put_label(request, RTA_NEWDST, way->label);
	err = rsvp_route_send();
	if (err) {
		*reason = rsvp_route_error();
		/* Someone may have made the table smaller. */
		mpls.size = 0;
	}
	return err;
}

void rsvp_mpls_del(u32 label)
{
	begin(RTM_DELROUTE, 0, label);
	if (rsvp_route_send())
		rsvp_log_failure("remove an MPLS route", rsvp_route_error());
}

static void take_route(const struct rtmsg *route, const struct nlattr **attrs)
{
	mpls.found(ntohl(rsvp_nl_uint(attrs[RTA_DST])) >> MPLS_LS_LABEL_SHIFT,
		   route->rtm_protocol == RSVP_RTPROT);
}

bool rsvp_mpls_read(void (*fn)(u32 label, bool ours))
{
	rsvp_mpls_stop();
	mpls.found = fn;
	/* Without MPLS the kernel would dump every other table. */
	if (access(SYSCTLS, F_OK) || !rsvp_route_dump(AF_MPLS, 0, take_route))
		return true;
	rsvp_log_failure("read the MPLS table", rsvp_route_error());
	return false;
}

static void free_input(struct rsvp_node *node, void *arg RSVP_UNUSED)
{
	rsvp_hash_del(&mpls.inputs, node);
	free(node);
}

void rsvp_mpls_stop(void)
{
	rsvp_hash_free(&mpls.inputs, free_input);
	mpls.size = 0;
}
