// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/rtnetlink.h>
#include <search.h>
#include <stdlib.h>

#include "agent.h"
#include "lib/alloc.h"
#include "links.h"
#include "log.h"
#include "timer.h"

/* <linux/if.h> has it, and clashes with <net/if.h>. */
#define LOWER_UP	0x10000
#define BUFFER_SIZE	(64 * 1024)
#define RETRY_MS	1000
#define FOLLOWERS_MAX	2

struct rsvp_link_list rsvp_links;

/**
 * struct monitor - what keeps rsvp_links up to date
 * @followers: told of changes, or NULL
 * @changed: told of them too
 * @by_index: a tsearch() tree of rsvp_links
 * @socket: receives the kernel's announcements
 * @reader: reads it
 * @reread: reads all interfaces again, after announcements were lost
 * @sync: counts those readings
 * @buffer: the last datagram
 */
static struct monitor {
	void (*followers[FOLLOWERS_MAX])(void);
	void (*changed)(void);
	void *by_index;
	struct mnl_socket *socket;
	struct rsvp_watch *reader;
	struct rsvp_watch *reread;
	u32 sync;
	u32 buffer[BUFFER_SIZE / sizeof(u32)];
} monitor;

void rsvp_links_follow(void (*changed)(void))
{
	size_t i = 0;

	while (i + 1 < FOLLOWERS_MAX && monitor.followers[i])
		i++;
	monitor.followers[i] = changed;
	if (!changed)
		memset(monitor.followers, 0, sizeof(monitor.followers));
}

static void tell(void)
{
	monitor.changed();
	for (size_t i = 0; i < FOLLOWERS_MAX && monitor.followers[i]; i++)
		monitor.followers[i]();
}

static int compare_links(const void *a, const void *b)
{
	const struct rsvp_link *x = a, *y = b;

	return (x->ifindex > y->ifindex) - (x->ifindex < y->ifindex);
}

struct rsvp_link *rsvp_link_find(u32 ifindex)
{
	struct rsvp_link **found = tfind(&(struct rsvp_link){ .ifindex = ifindex },
					 &monitor.by_index, compare_links);

	return found ? *found : NULL;
}

static struct rsvp_link *add_link(u32 ifindex)
{
	struct rsvp_link *link = rsvp_alloc(sizeof(*link));

	link->ifindex = ifindex;
	link->changed_ms = rsvp_uptime_ms();
	rsvp_must(tsearch(link, &monitor.by_index, compare_links));
	LIST_INSERT_HEAD(&rsvp_links, link, list);
	return link;
}

/* Remove every link that has not been seen since @monitor.sync last changed. */
static void sweep(void)
{
	for (struct rsvp_link *link = LIST_FIRST(&rsvp_links), *next; link; link = next) {
		next = LIST_NEXT(link, list);
		if (link->sync == monitor.sync)
			continue;
		tdelete(link, &monitor.by_index, compare_links);
		LIST_REMOVE(link, list);
		free(link);
	}
}

static void update(struct rsvp_link *link, const char *name, unsigned int flags)
{
	bool carrier = flags & LOWER_UP;

	link->sync = monitor.sync;
	link->up = flags & IFF_UP;
	if (link->carrier == carrier && !strcmp(link->name, name))
		return;
	if (link->carrier != carrier)
		link->changed_ms = rsvp_uptime_ms();
	link->carrier = carrier;
	snprintf(link->name, sizeof(link->name), "%s", name);
	tell();
}

static int take_link(const struct nlmsghdr *nlh, void *arg RSVP_UNUSED)
{
	const struct ifinfomsg *info = mnl_nlmsg_get_payload(nlh);
	const struct nlattr *attr;
	struct rsvp_link *link;

	/* A bridge announces its ports under its own family, and "deletes" one that leaves. */
	if (mnl_nlmsg_get_payload_len(nlh) < sizeof(*info) || info->ifi_family != AF_UNSPEC ||
	    (info->ifi_flags & IFF_LOOPBACK))
		return MNL_CB_OK;
	link = rsvp_link_find(info->ifi_index);
	if (nlh->nlmsg_type == RTM_DELLINK && link) {
		link->sync--;
		sweep();
		tell();
	}
	if (nlh->nlmsg_type != RTM_NEWLINK)
		return MNL_CB_OK;
	mnl_attr_for_each(attr, nlh, sizeof(*info))
		if (mnl_attr_get_type(attr) == IFLA_IFNAME && rsvp_nl_string(attr))
			update(link ?: add_link(info->ifi_index), rsvp_nl_string(attr),
			       info->ifi_flags);
	return MNL_CB_OK;
}

/* Returns what mnl_cb_run() does. */
static int receive(struct mnl_socket *socket)
{
	ssize_t len = mnl_socket_recvfrom(socket, monitor.buffer, sizeof(monitor.buffer));

	return len < 0 ? MNL_CB_ERROR : mnl_cb_run(monitor.buffer, len, 0, 0, take_link, NULL);
}

static const char *read_all(void)
{
	struct mnl_socket *socket = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC);
	struct nlmsghdr *request = mnl_nlmsg_put_header(monitor.buffer);
	int result = MNL_CB_ERROR, err;

	request->nlmsg_type = RTM_GETLINK;
	request->nlmsg_flags = NLM_F_REQUEST | NLM_F_DUMP;
	mnl_nlmsg_put_extra_header(request, sizeof(struct ifinfomsg));
	mnl_attr_put_u32(request, IFLA_EXT_MASK, RTEXT_FILTER_SKIP_STATS);
	monitor.sync++;
	if (socket && mnl_socket_sendto(socket, request, request->nlmsg_len) > 0)
		while ((result = receive(socket)) == MNL_CB_OK)
			;
	err = errno;
	if (socket)
		mnl_socket_close(socket);
	if (result == MNL_CB_STOP) {
		sweep();
		tell();
		return NULL;
	}
	for (struct rsvp_link *link = LIST_FIRST(&rsvp_links); link; link = LIST_NEXT(link, list))
		link->sync = monitor.sync;
	rsvp_timer_within(monitor.reread, RETRY_MS);
	/* EINTR: the interfaces changed during the dump. */
	return err == EINTR ? NULL : rsvp_reason("cannot read the interfaces: %s", strerror(err));
}

static void reread(void *arg RSVP_UNUSED)
{
	/* What is still queued is older than the dump, and must not be applied after it. */
	while (receive(monitor.socket) != MNL_CB_ERROR || errno == ENOBUFS)
		;
	rsvp_log_failure("follow the interfaces", read_all());
}

static void read_announcement(void *arg)
{
	if (receive(monitor.socket) == MNL_CB_ERROR && errno != EAGAIN)
		reread(arg);
}

const char *rsvp_links_start(struct event_base *base, void (*changed)(void))
{
	monitor.changed = changed;
	monitor.socket = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC | SOCK_NONBLOCK);
	if (!monitor.socket || mnl_socket_bind(monitor.socket, RTMGRP_LINK, MNL_SOCKET_AUTOPID))
		return rsvp_reason("cannot follow the interfaces: %s", strerror(errno));
	monitor.reader = rsvp_reader_new(base, mnl_socket_get_fd(monitor.socket), read_announcement,
					 NULL);
	monitor.reread = rsvp_timer_new(base, reread, NULL);
	return read_all();
}

void rsvp_links_stop(void)
{
	rsvp_watch_free(&monitor.reader);
	rsvp_watch_free(&monitor.reread);
	if (monitor.socket)
		mnl_socket_close(monitor.socket);
	monitor.sync++;
	sweep();
}
