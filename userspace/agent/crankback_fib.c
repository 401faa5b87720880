// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <ifaddrs.h>
#include <linux/rtnetlink.h>

#include "crankback_fib.h"
#include "lib/netlink.h"
#include "links.h"
#include "log.h"

#define BUFFER_SIZE	(16 * 1024)

/**
 * struct route - the kernel's answer, which lasts until the next question
 * @head: its fixed part
 * @attrs: its attributes, by type
 */
struct route {
	struct rtmsg head;
	const struct nlattr *attrs[RTA_MAX + 1];
};

/**
 * struct found - next hops so far
 * @hops: the caller's array
 * @count: how much of it is used
 * @to: where they lead
 */
struct found {
	struct rsvp_next_hop *hops;
	unsigned int count;
	const struct rsvp_addr *to;
};

/* Not a struct rsvp_nl, which connects anew after each error: most of these lookups fail. */
static struct mnl_socket *rtnl;

void rsvp_fib_close(void)
{
	if (rtnl)
		mnl_socket_close(rtnl);
	rtnl = NULL;
}

static int index_attr(const struct nlattr *attr, void *attrs)
{
	if (mnl_attr_get_type(attr) <= RTA_MAX)
		((const struct nlattr **)attrs)[mnl_attr_get_type(attr)] = attr;
	return MNL_CB_OK;
}

/* Returns false if there is no route. The kernel answers before the request returns. */
static bool ask(u32 oif, const struct rsvp_addr *to, u32 flags, struct route *route)
{
	static u32 buffer[BUFFER_SIZE / sizeof(u32)];
	struct nlmsghdr *nlh = mnl_nlmsg_put_header(buffer);
	struct rtmsg *request = mnl_nlmsg_put_extra_header(nlh, sizeof(*request));
	ssize_t len = -1;

	if (!to->len)
		return false;
	nlh->nlmsg_type = RTM_GETROUTE;
	nlh->nlmsg_flags = NLM_F_REQUEST;
	request->rtm_family = to->len == 4 ? AF_INET : AF_INET6;
	request->rtm_dst_len = 8 * to->len;
	request->rtm_flags = flags;
	mnl_attr_put(nlh, RTA_DST, to->len, to->bytes);
	if (oif)
		mnl_attr_put_u32(nlh, RTA_OIF, oif);
	rtnl = rtnl ?: mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC | SOCK_NONBLOCK);
	if (rtnl && mnl_socket_sendto(rtnl, nlh, nlh->nlmsg_len) > 0)
		len = mnl_socket_recvfrom(rtnl, buffer, sizeof(buffer));
	if (len < 0) {
		rsvp_log_failure("look a route up", strerror(errno));
		rsvp_fib_close();
		return false;
	}
	if (!mnl_nlmsg_ok(nlh, len) || nlh->nlmsg_type != RTM_NEWROUTE)
		return false;
	*route = (struct route) { .head = *(struct rtmsg *)mnl_nlmsg_get_payload(nlh) };
	return mnl_attr_parse(nlh, sizeof(route->head), index_attr, route->attrs) == MNL_CB_OK;
}

static void read_neighbour(const struct nlattr **attrs, const struct rsvp_addr *to,
			   struct rsvp_addr *neighbour)
{
	const struct nlattr *via = attrs[RTA_VIA];

	*neighbour = *to;
	if (attrs[RTA_GATEWAY])
		rsvp_nl_addr(attrs[RTA_GATEWAY], neighbour);
	else if (via && mnl_attr_get_payload_len(via) == sizeof(struct rtvia) + 16)
		rsvp_addr_set(neighbour, ((struct rtvia *)mnl_attr_get_payload(via))->rtvia_addr,
			      16);
}

bool rsvp_fib_lookup(u32 oif, const struct rsvp_addr *to, struct rsvp_next_hop *hop)
{
	struct route route;

	*hop = (struct rsvp_next_hop) {};
	if (!ask(oif, to, 0, &route) || route.head.rtm_type != RTN_UNICAST)
		return false;
	read_neighbour(route.attrs, to, &hop->neighbour);
	rsvp_nl_addr(route.attrs[RTA_PREFSRC], &hop->source);
	hop->ifindex = rsvp_nl_uint(route.attrs[RTA_OIF]);
	return true;
}

/* The first stays first, and equal metrics stay in their order. */
static void add(struct found *found, const struct nlattr **attrs, u32 ifindex, u32 metric)
{
	struct rsvp_next_hop hop = { .ifindex = ifindex, .metric = metric }, *hops = found->hops;
	unsigned int i;

	read_neighbour(attrs, found->to, &hop.neighbour);
	for (i = 0; i < found->count; i++)
		if (hops[i].ifindex == ifindex &&
		    rsvp_addr_equal(&hops[i].neighbour, &hop.neighbour))
			return;
	if (found->count == RSVP_NEXT_HOPS_MAX || !ifindex)
		return;
	for (i = found->count++; i > 1 && hops[i - 1].metric > metric; i--)
		hops[i] = hops[i - 1];
	hops[i] = hop;
}

static void add_route(struct found *found, struct route *route)
{
	const struct nlattr *multipath = route->attrs[RTA_MULTIPATH];
	u32 metric = rsvp_nl_uint(route->attrs[RTA_PRIORITY]);
	struct rtnexthop *nh;
	int left;

	if (!multipath) {
		add(found, route->attrs, rsvp_nl_uint(route->attrs[RTA_OIF]), metric);
		return;
	}
	left = mnl_attr_get_payload_len(multipath);
	for (nh = mnl_attr_get_payload(multipath); left >= (int)sizeof(*nh) && RTNH_OK(nh, left);
	     left -= RTNH_ALIGN(nh->rtnh_len), nh = RTNH_NEXT(nh)) {
		const struct nlattr *attrs[RTA_MAX + 1] = {};

		mnl_attr_parse_payload(RTNH_DATA(nh), nh->rtnh_len - sizeof(*nh), index_attr,
				       attrs);
		if (!(nh->rtnh_flags & RTNH_F_DEAD))
			add(found, attrs, nh->rtnh_ifindex, metric);
	}
}

/*
 * A lookup that is bound to an interface finds routes that a better one hides. One for
 * each interface costs far less than a dump of a large table, and obeys the rules.
 */
unsigned int rsvp_fib_next_hops(u32 vrf, const struct rsvp_addr *to,
				struct rsvp_next_hop hops[RSVP_NEXT_HOPS_MAX])
{
	const u32 flags = RTM_F_FIB_MATCH | RTM_F_LOOKUP_TABLE;
	struct found found = { hops, 1, to };
	struct rsvp_next_hop direct;
	const struct rsvp_link *link;
	struct route route;
	u32 table, bits;

	if (!rsvp_fib_lookup(vrf, to, &hops[0]) || !ask(vrf, to, flags, &route))
		return 0;
	table = rsvp_nl_uint(route.attrs[RTA_TABLE]);
	bits = route.head.rtm_dst_len;
	add_route(&found, &route);
	LIST_FOREACH(link, &rsvp_links, list)
		if (link->up && ask(link->ifindex, to, flags, &route) &&
		    route.head.rtm_type == RTN_UNICAST && route.head.rtm_dst_len == bits &&
		    rsvp_nl_uint(route.attrs[RTA_TABLE]) == table)
			add_route(&found, &route);
	/* A route's preferred source may be a loopback's address; the link's own is wanted. */
	for (unsigned int i = 0; i < found.count; i++)
		if (rsvp_addr_is_routable(&hops[i].neighbour) &&
		    rsvp_fib_lookup(hops[i].ifindex, &hops[i].neighbour, &direct))
			hops[i].source = direct.source;
	return found.count;
}

static bool is_local(u32 vrf, const struct rsvp_addr *a)
{
	struct route route;

	return rsvp_addr_is_unicast(a) && ask(vrf, a, 0, &route) &&
	       route.head.rtm_type == RTN_LOCAL;
}

bool rsvp_fib_is_local(u32 vrf, const struct rsvp_addr *prefix, unsigned int bits)
{
	struct ifaddrs *all;
	bool local = false;
	struct rsvp_addr a;

	if (bits == 8 * prefix->len)
		return is_local(vrf, prefix);
	if (getifaddrs(&all)) {
		rsvp_log_failure("read this node's addresses", strerror(errno));
		return false;
	}
	for (const struct ifaddrs *one = all; one && !local; one = one->ifa_next) {
		if (one->ifa_addr && one->ifa_addr->sa_family == AF_INET)
			rsvp_addr_set(&a, &((struct sockaddr_in *)one->ifa_addr)->sin_addr, 4);
		else if (one->ifa_addr && one->ifa_addr->sa_family == AF_INET6)
			rsvp_addr_set(&a, &((struct sockaddr_in6 *)one->ifa_addr)->sin6_addr, 16);
		else
			continue;
		local = rsvp_addr_is_routable(&a) && rsvp_addr_in_prefix(&a, prefix, bits) &&
			is_local(vrf, &a);
	}
	freeifaddrs(all);
	return local;
}
