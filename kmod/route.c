// SPDX-License-Identifier: GPL-2.0
#include <linux/cpu.h>
#include <linux/inetdevice.h>
#include <linux/siphash.h>
#include <net/addrconf.h>
#include <net/ip6_route.h>
#include <net/route.h>

#include "route.h"

static siphash_key_t lih_key __read_mostly;

/* Under ipv6.disable=1 there are no tables to ask, and IPv4 can still carry an IPv6 address. */
static bool may_ask_ipv6(const struct rsvp_addr *a)
{
	return a->len == 16 && ipv6_mod_enabled();
}

/* A blank entry for an answer that is about to be looked up. */
static struct rsvp_answer *make_room(const struct rsvp_ctx *ctx, const struct rsvp_addr *a,
				     u64 question)
{
	struct rsvp_answer *e = rsvp_places(ctx, a, a->len == 4, question);

	/* Releasing waits for RCU, so a route handed out earlier stays usable. */
	if (rsvp_answers(e, a, a->len == 4, question)) {
		dst_release(e->route.dst);
	} else {
		dst_release(e[1].route.dst);
		e[1] = e[0];
	}
	*e = (struct rsvp_answer) { .addr = *a, .asked = question };
	e->genid = rsvp_genid(ctx->rn->net, a->len == 4);
	return e;
}

static __always_inline int scope_of(const struct rsvp_ctx *ctx, const struct rsvp_addr *a,
				    int ifindex)
{
	return rsvp_addr_is_link_local(a) ? ifindex : ctx->vrf;
}

static bool has_local_route6(struct net *net, const struct rsvp_addr *a, int vrf)
{
	struct flowi6 fl6 = { .flowi6_oif = vrf, .daddr = *rsvp_addr6(a) };
	struct dst_entry *dst = ip6_route_output(net, NULL, &fl6);
	const struct rt6_info *rt = container_of(dst, struct rt6_info, dst);
	/* By default, a lookup in a VRF tries the main instance's local table first. */
	bool local = !dst->error && (rt->rt6i_flags & RTF_LOCAL) &&
		     l3mdev_master_ifindex_rcu(dst->dev) == vrf;

	dst_release(dst);
	return local;
}

static noinline unsigned int lookup_type(struct rsvp_ctx *ctx, const struct rsvp_addr *a, int scope)
{
	struct rsvp_answer *e = make_room(ctx, a, rsvp_asked(RSVP_ASK_TYPE, scope));
	struct net *net = ctx->rn->net;
	struct net_device *dev = scope ? dev_get_by_index_rcu(net, scope) : NULL;

	if (a->len == 4)
		e->type = inet_addr_type_dev_table(net, dev, rsvp_addr4(a));
	else if (may_ask_ipv6(a))
		e->type = ipv6_chk_addr(net, rsvp_addr6(a), dev, 0) ? RTN_LOCAL : RTN_UNICAST;
	if (e->type == RTN_UNICAST && a->len == 16 && rsvp_addr_is_routable(a) &&
	    has_local_route6(net, a, scope)) {
		/* Removing an IPv6 route starts no new generation, so this cannot be kept. */
		e->addr.len = 0;
		return RTN_LOCAL;
	}
	return e->type;
}

unsigned int __rsvp_addr_type(struct rsvp_ctx *ctx, const struct rsvp_addr *a)
{
	int scope = scope_of(ctx, a, ctx->ifindex);
	const struct rsvp_answer *e = NULL;

	if (a->len != 4)
		e = rsvp_recall(ctx, a, false, rsvp_asked(RSVP_ASK_TYPE, scope));
	return likely(e) ? e->type : lookup_type(ctx, a, scope);
}

static bool device_in_prefix(const struct net_device *dev, const struct rsvp_addr *prefix,
			     unsigned int bits)
{
	struct in_device *in_dev = __in_dev_get_rcu(dev);
	struct inet6_dev *idev = __in6_dev_get(dev);
	const struct inet6_ifaddr *ifp;
	const struct in_ifaddr *ifa;
	struct rsvp_addr a;

	if (prefix->len == 4 && in_dev) {
		in_dev_for_each_ifa_rcu(ifa, in_dev) {
			rsvp_addr_set(&a, &ifa->ifa_local, 4);
			if (rsvp_addr_in_prefix(&a, prefix, bits))
				return true;
		}
	} else if (prefix->len == 16 && idev) {
		list_for_each_entry_rcu(ifp, &idev->addr_list, if_list)
			if (ipv6_prefix_equal(&ifp->addr, rsvp_addr6(prefix), bits))
				return true;
	}
	return false;
}

bool __rsvp_in_local_prefix(struct rsvp_ctx *ctx, const struct rsvp_addr *prefix, unsigned int bits)
{
	const struct net_device *dev;

	for_each_netdev_rcu(ctx->rn->net, dev)
		if (l3mdev_master_ifindex_rcu(dev) == ctx->vrf &&
		    device_in_prefix(dev, prefix, bits))
			return true;
	return false;
}

/* Source selection may prefer another interface's address, above all one equal to @near. */
static bool select_addr6(struct net_device *dev, const struct in6_addr *near, struct in6_addr *addr)
{
	struct inet6_dev *idev = __in6_dev_get(dev);
	struct net *net = dev_net(dev);
	const struct inet6_ifaddr *ifp;

	*addr = *near;
	if (ipv6_chk_addr(net, addr, dev, 1))
		return true;
	if (ipv6_dev_get_saddr(net, dev, near, 0, addr))
		return false;
	if (!idev || ipv6_chk_addr(net, addr, dev, 1))
		return true;
	list_for_each_entry_rcu(ifp, &idev->addr_list, if_list) {
		if (ifp->scope == RT_SCOPE_UNIVERSE && !(ifp->flags & IFA_F_TENTATIVE)) {
			*addr = ifp->addr;
			break;
		}
	}
	return true;
}

static void select_addr(struct net_device *dev, const struct rsvp_addr *near,
			struct rsvp_addr *addr)
{
	struct net *net = dev_net(dev);
	struct in_device *in_dev;
	struct in6_addr addr6;
	__be32 addr4 = 0;

	if (near->len == 16) {
		if (may_ask_ipv6(near) && select_addr6(dev, rsvp_addr6(near), &addr6))
			rsvp_addr_set(addr, &addr6, 16);
		return;
	}
	in_dev = __in_dev_get_rcu(dev);
	if (in_dev && !rsvp_addr_is_zero(near))
		addr4 = inet_confirm_addr(net, in_dev, 0, rsvp_addr4(near), RT_SCOPE_HOST);
	if (!addr4)
		addr4 = inet_select_addr(dev, rsvp_addr4(near), RT_SCOPE_LINK);
	if (addr4)
		rsvp_addr_set(addr, &addr4, 4);
}

void rsvp_interface_addr(struct rsvp_ctx *ctx, int ifindex, const struct rsvp_addr *near,
			 struct rsvp_addr *addr)
{
	u64 question = rsvp_asked(RSVP_ASK_INTERFACE, ifindex);
	struct rsvp_answer *e = rsvp_recall(ctx, near, near->len == 4, question);
	struct net_device *dev;

	if (unlikely(!e)) {
		e = make_room(ctx, near, question);
		dev = dev_get_by_index_rcu(ctx->rn->net, ifindex);
		if (dev && near->len)
			select_addr(dev, near, &e->route.source);
	}
	*addr = e->route.source;
}

bool rsvp_route_neighbour(const struct rsvp_route *route, struct rsvp_addr *neighbour)
{
	const struct rt6_info *rt6 = container_of(route->dst, struct rt6_info, dst);
	const struct rtable *rt = container_of(route->dst, struct rtable, dst);
	bool indirect;

	if (route->dst->ops->family == AF_INET6) {
		indirect = rt6->rt6i_flags & RTF_GATEWAY;
		rsvp_addr_set(neighbour, indirect ? &rt6->rt6i_gateway : &rt6->rt6i_dst.addr, 16);
		return indirect;
	}
	if (rt->rt_gw_family == AF_INET6)
		rsvp_addr_set(neighbour, &rt->rt_gw6, 16);
	else
		rsvp_addr_set(neighbour, &rt->rt_gw4, 4);
	return rt->rt_uses_gateway;
}

/*
 * KNOWN_NH binds a route with no gateway to this neighbour, not to the packet's
 * destination. IPsec is applied to each packet as it is sent.
 */
static struct dst_entry *lookup4(struct net *net, struct rsvp_answer *e, int oif)
{
	struct flowi4 fl4 = {
		.flowi4_oif = oif,
		.flowi4_flags = FLOWI_FLAG_KNOWN_NH,
		.flowi4_proto = IPPROTO_RSVP,
		.daddr = rsvp_addr4(&e->addr),
	};
	struct rtable *rt = __ip_route_output_key(net, &fl4);

	if (IS_ERR(rt))
		return NULL;
	e->route.local = rt->rt_type == RTN_LOCAL;
	if (e->route.local || rt->rt_type == RTN_UNICAST)
		return &rt->dst;
	ip_rt_put(rt);
	return NULL;
}

static struct dst_entry *lookup6(struct net *net, struct rsvp_answer *e, int oif)
{
	struct flowi6 fl6 = {
		.flowi6_oif = oif,
		.flowi6_flags = FLOWI_FLAG_KNOWN_NH,
		.flowi6_proto = IPPROTO_RSVP,
		.daddr = *rsvp_addr6(&e->addr),
	};
	struct dst_entry *dst = ip6_route_output(net, NULL, &fl6);
	struct rt6_info *rt = container_of(dst, struct rt6_info, dst);

	if (dst->error || (rt->rt6i_flags & RTF_ANYCAST)) {
		dst_release(dst);
		return NULL;
	}
	e->route.local = rt->rt6i_flags & RTF_LOCAL;
	e->route.narrow = dst_mtu(dst) < IPV6_MIN_MTU;
	e->cookie = rt6_get_cookie(rt);
	return dst;
}

static struct rsvp_answer *lookup_route(struct rsvp_ctx *ctx, const struct rsvp_addr *to, int scope)
{
	struct rsvp_answer *e = make_room(ctx, to, rsvp_asked(RSVP_ASK_ROUTE, scope));
	struct rsvp_route *route = &e->route;
	struct net *net = ctx->rn->net;
	struct rsvp_addr gateway;

	if (!rsvp_addr_is_unicast(to) || (rsvp_addr_is_link_local(to) && !scope))
		return NULL;
	if (to->len == 4)
		route->dst = lookup4(net, e, scope);
	else if (may_ask_ipv6(to))
		route->dst = lookup6(net, e, scope);
	if (!route->dst)
		return NULL;
	route->ifindex = route->dst->dev->ifindex;
	route->peer = !route->local && rsvp_addr_is_remote(to) &&
		      l3mdev_master_ifindex_rcu(route->dst->dev) == ctx->vrf;
	route->lih = siphash_2u32(route->ifindex, net_hash_mix(net), &lih_key);
	route->indirect = rsvp_route_neighbour(route, &gateway);
	if (route->local)
		route->source = *to;
	else if (route->indirect && gateway.len == to->len && !rsvp_addr_is_link_local(&gateway))
		select_addr(route->dst->dev, &gateway, &route->source);
	else
		select_addr(route->dst->dev, to, &route->source);
	return e;
}

static __always_inline bool give_route(const struct rsvp_answer *e, struct rsvp_route *route)
{
	*route = e->route;
	return e->route.source.len;
}

static noinline bool route_anew(struct rsvp_ctx *ctx, const struct rsvp_addr *to, int scope,
				struct rsvp_route *route)
{
	const struct rsvp_answer *e = lookup_route(ctx, to, scope);

	return e && give_route(e, route);
}

static noinline bool route_to6(struct rsvp_ctx *ctx, const struct rsvp_addr *to, int ifindex,
			       struct rsvp_route *route)
{
	int scope = scope_of(ctx, to, ifindex);
	u64 question = rsvp_asked(RSVP_ASK_ROUTE, scope);
	const struct rsvp_answer *e = rsvp_recall(ctx, to, false, question);

	if (likely(e && e->route.dst && dst_check(e->route.dst, e->cookie)))
		return give_route(e, route);
	return route_anew(ctx, to, scope, route);
}

bool rsvp_route_to(struct rsvp_ctx *ctx, const struct rsvp_addr *to, int ifindex,
		   struct rsvp_route *route)
{
	const struct rsvp_answer *e;

	if (to->len != 4)
		return route_to6(ctx, to, ifindex, route);
	e = rsvp_recall(ctx, to, true, rsvp_asked(RSVP_ASK_ROUTE, ctx->vrf));
	/* For IPv4, dst_check() is this and the generation, which rsvp_recall() has checked. */
	if (likely(e && e->route.dst &&
		   READ_ONCE(e->route.dst->obsolete) == DST_OBSOLETE_FORCE_CHK))
		return give_route(e, route);
	return route_anew(ctx, to, ctx->vrf, route);
}

int rsvp_route_cache_alloc(struct rsvp_net *rn)
{
	int cpu;

	rn->routes = alloc_percpu_gfp(struct rsvp_route_cache, GFP_KERNEL_ACCOUNT);
	if (!rn->routes)
		return -ENOMEM;
	for_each_possible_cpu(cpu)
		per_cpu_ptr(rn->routes, cpu)->ip_id = get_random_u32();
	return 0;
}

static long drop_routes(void *arg)
{
	struct rsvp_route_cache *cache = arg;
	int i;

	local_bh_disable();
	for (i = 0; i < ARRAY_SIZE(cache->answers); i++) {
		dst_release(cache->answers[i].route.dst);
		cache->answers[i] = (struct rsvp_answer) {};
	}
	for (i = 0; i < ARRAY_SIZE(cache->hints); i++) {
		dst_release(cache->hints[i].dst);
		cache->hints[i].dst = NULL;
	}
	local_bh_enable();
	return 0;
}

/* A route that slips in meanwhile is caught when the kernel repeats its notification. */
static bool holds_routes(const struct rsvp_route_cache *cache)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(cache->answers); i++)
		if (READ_ONCE(cache->answers[i].route.dst))
			return true;
	for (i = 0; i < ARRAY_SIZE(cache->hints); i++)
		if (READ_ONCE(cache->hints[i].dst))
			return true;
	return false;
}

void rsvp_route_cache_drop(struct rsvp_net *rn)
{
	struct rsvp_route_cache *cache;
	int cpu;

	cpus_read_lock();
	for_each_possible_cpu(cpu) {
		cache = per_cpu_ptr(rn->routes, cpu);
		if (!holds_routes(cache))
			continue;
		if (cpu_online(cpu))
			work_on_cpu(cpu, drop_routes, cache);
		else
			drop_routes(cache);
	}
	cpus_read_unlock();
}

void rsvp_route_cache_free(struct rsvp_net *rn)
{
	int cpu;

	for_each_possible_cpu(cpu)
		drop_routes(per_cpu_ptr(rn->routes, cpu));
	free_percpu(rn->routes);
	rn->routes = NULL;
}

void __init rsvp_route_init(void)
{
	get_random_bytes(&lih_key, sizeof(lih_key));
}
