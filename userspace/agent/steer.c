// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/lwtunnel.h>
#include <linux/mpls.h>
#include <linux/mpls_iptunnel.h>
#include <stdlib.h>

#include "agent.h"
#include "lib/alloc.h"
#include "log.h"
#include "lsp_report.h"
#include "rtnl.h"
#include "steer.h"
#include "timer.h"

/**
 * struct route - a route of the agent's that the kernel has
 * @node: in routes
 * @key: which it is
 * @way: where it leads
 * @wanted: it has been set since it was read
 */
struct route {
	struct rsvp_node node;
	struct rsvp_steering key;
	struct rsvp_way way;
	bool wanted;
};

static struct rsvp_hash routes;

#define route_at(n) rsvp_container_of(n, struct route, node)

static struct route *find(const struct rsvp_steering *key)
{
	u32 hash = rsvp_hash_bytes(0, key, sizeof(*key));

	rsvp_for_each_match(node, &routes, hash)
		if (!memcmp(&route_at(node)->key, key, sizeof(*key)))
			return route_at(node);
	return NULL;
}

static struct route *add(const struct rsvp_steering *key)
{
	struct route *route = rsvp_alloc(sizeof(*route));

	route->key = *key;
	rsvp_hash_add(&routes, &route->node, rsvp_hash_bytes(0, key, sizeof(*key)));
	return route;
}

static void forget(struct rsvp_node *node, void *arg RSVP_UNUSED)
{
	rsvp_hash_del(&routes, node);
	free(route_at(node));
}

static struct nlmsghdr *begin(u16 type, u16 flags, const struct rsvp_steering *key)
{
	u8 family = key->prefix.len == 4 ? AF_INET : AF_INET6;
	struct nlmsghdr *request = rsvp_route_request(type, flags, family, key->bits);
	struct rtmsg *route = mnl_nlmsg_get_payload(request);

	/* Whatever its scope and type. */
	if (type == RTM_DELROUTE) {
		route->rtm_scope = RT_SCOPE_NOWHERE;
		route->rtm_type = RTN_UNSPEC;
	}
	mnl_attr_put(request, RTA_DST, key->prefix.len, key->prefix.bytes);
	mnl_attr_put_u32(request, RTA_TABLE, key->table);
	mnl_attr_put_u32(request, RTA_PRIORITY, key->metric);
	return request;
}

static int install(const struct rsvp_steering *key, const struct rsvp_way *way, bool replace)
{
	u16 flags = NLM_F_CREATE | (replace ? NLM_F_REPLACE : NLM_F_EXCL);
	struct nlmsghdr *request = begin(RTM_NEWROUTE, flags, key);
	struct rtmsg *route = mnl_nlmsg_get_payload(request);
	struct nlattr *nest;

	/* The module has found the neighbour there, on an unnumbered link too. */
	if (!rsvp_addr_is_link_local(&way->neighbour))
		route->rtm_flags = RTNH_F_ONLINK;
	mnl_attr_put_u32(request, RTA_OIF, way->ifindex);
	mnl_attr_put(request, RTA_GATEWAY, way->neighbour.len, way->neighbour.bytes);
	if (way->label != RSVP_LABEL_IMPLICIT_NULL) {
		mnl_attr_put_u16(request, RTA_ENCAP_TYPE, LWTUNNEL_ENCAP_MPLS);
		nest = mnl_attr_nest_start(request, RTA_ENCAP);
		rsvp_route_put_label(request, MPLS_IPTUNNEL_DST, way->label);
		mnl_attr_nest_end(request, nest);
	}
	return rsvp_route_send();
}

const char *rsvp_steer_set(const struct rsvp_steering *key, const struct rsvp_way *way)
{
	struct route *route = find(key);
	char addr[RSVP_ADDR_TEXT];
	int err = 0;

	if (!route || memcmp(&route->way, way, sizeof(*way)) != 0)
		err = install(key, way, route);
	if (err) {
		const char *why = err == -EEXIST ? "another route has the same metric" :
						   rsvp_route_error();

		why = rsvp_reason("cannot steer %s/%u: %s", rsvp_addr_text(&key->prefix, addr),
				  key->bits, why);
		rsvp_lsp_counts[RSVP_COUNT_ROUTE_FAILURES]++;
		/* What it had leads into an LSP that is going. */
		rsvp_steer_del(key);
		return why;
	}
	route = route ?: add(key);
	route->way = *way;
	route->wanted = true;
	return NULL;
}

void rsvp_steer_del(const struct rsvp_steering *key)
{
	struct route *route = find(key);
	int err;

	if (!route)
		return;
	begin(RTM_DELROUTE, 0, key);
	err = rsvp_route_send();
	/* The kernel removes the routes of a link that goes down. */
	if (err && err != -ESRCH)
		rsvp_log_failure("remove a route", rsvp_route_error());
	forget(&route->node, NULL);
}

static void take_route(const struct rtmsg *found, const struct nlattr **attrs)
{
	struct rsvp_steering key = {
		.bits = found->rtm_dst_len,
		.table = rsvp_nl_uint(attrs[RTA_TABLE]),
		.metric = rsvp_nl_uint(attrs[RTA_PRIORITY]),
	};
	const struct nlattr *encap[MPLS_IPTUNNEL_MAX + 1];
	struct route *route;

	if (found->rtm_protocol != RSVP_RTPROT || (found->rtm_flags & RTM_F_CLONED))
		return;
	rsvp_nl_addr(attrs[RTA_DST], &key.prefix);
	key.prefix.len = found->rtm_family == AF_INET ? 4 : 16;
	route = find(&key) ?: add(&key);
	rsvp_nl_addr(attrs[RTA_GATEWAY], &route->way.neighbour);
	route->way.ifindex = rsvp_nl_uint(attrs[RTA_OIF]);
	route->way.label = RSVP_LABEL_IMPLICIT_NULL;
	if (attrs[RTA_ENCAP]) {
		rsvp_nl_nested(attrs[RTA_ENCAP], encap, MPLS_IPTUNNEL_MAX);
		route->way.label = ntohl(rsvp_nl_uint(encap[MPLS_IPTUNNEL_DST])) >>
				   MPLS_LS_LABEL_SHIFT;
	}
}

void rsvp_steer_read(void)
{
	rsvp_steer_stop();
	if (rsvp_route_dump(AF_INET, RSVP_RTPROT, take_route) ||
	    rsvp_route_dump(AF_INET6, RSVP_RTPROT, take_route))
		rsvp_log_failure("read the routes", rsvp_route_error());
}

static void sweep_route(struct rsvp_node *node, void *arg RSVP_UNUSED)
{
	if (!route_at(node)->wanted)
		rsvp_steer_del(&route_at(node)->key);
}

size_t rsvp_steer_sweep(void)
{
	size_t before = routes.count;

	rsvp_hash_walk(&routes, sweep_route, NULL);
	return before - routes.count;
}

void rsvp_steer_stop(void)
{
	rsvp_hash_free(&routes, forget);
}
