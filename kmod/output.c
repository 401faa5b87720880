// SPDX-License-Identifier: GPL-2.0
#include <linux/if_vlan.h>
#include <linux/udp.h>
#include <net/ip6_checksum.h>
#include <net/xfrm.h>

#include "hide.h"
#include "integrity.h"
#include "ip.h"
#include "output.h"
#include "trace.h"

#define ALERT6_LEN	8
/* What has a UDP header has no Router Alert. */
#define HEADERS_MAX	(sizeof(struct ipv6hdr) + ALERT6_LEN)
#define HEADROOM	ALIGN(LL_MAX_HEADER + HEADERS_MAX, 16)
#define UNFRAGMENTED	576

static void begin_in(struct rsvp_out *out, struct sk_buff *skb)
{
	out->skb = skb;
	out->summed = false;
	if (skb)
		rsvp_begin(&out->w, skb->data, skb_end_pointer(skb) - skb->data);
	else
		rsvp_begin(&out->w, NULL, 0);
}

static struct sk_buff *new_skb(unsigned int size)
{
	struct sk_buff *skb = alloc_skb(HEADROOM + min_t(unsigned int, size, RSVP_MSG_MAX),
					GFP_ATOMIC | __GFP_NOWARN);

	if (skb)
		skb_reserve(skb, HEADROOM);
	return skb;
}

/* Make a received skb look like one that this host has made. */
static __always_inline void scrub(struct sk_buff *skb)
{
	skb_orphan(skb);
	skb_scrub_packet(skb, true);
	skb_clear_hash(skb);
	if (unlikely(skb_is_gso(skb)))
		skb_gso_reset(skb);
	__vlan_hwaccel_clear_tag(skb);
	skb->ip_summed = CHECKSUM_NONE;
	skb->encapsulation = 0;
	skb->queue_mapping = 0;
	skb->mac_len = 0;
	rsvp_zero(skb->cb, sizeof(skb->cb));
}

void rsvp_out_begin(struct rsvp_ctx *ctx, struct rsvp_out *out, unsigned int size)
{
	struct sk_buff *skb = ctx->spare;

	if (skb && !skb_cloned(skb)) {
		ctx->spare = NULL;
		scrub(skb);
	} else {
		skb = new_skb(size);
	}
	begin_in(out, skb);
}

bool rsvp_out_grow(struct rsvp_ctx *ctx, struct rsvp_out *out)
{
	struct sk_buff *skb;

	if (out->w.len > RSVP_MSG_MAX)
		return false;
	skb = new_skb(out->w.len);
	if (!skb)
		return false;
	consume_skb(out->skb);
	begin_in(out, skb);
	return true;
}

static noinline struct sk_buff *copy_message(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt,
					     unsigned int extra)
{
	struct sk_buff *skb = new_skb(pkt->msg.len + extra);

	if (!skb) {
		rsvp_count(ctx, RSVP_C_no_memory);
		return NULL;
	}
	pkt->msg.data = memcpy(skb->data, pkt->msg.data, pkt->msg.len);
	consume_skb(pkt->skb);
	return skb;
}

bool rsvp_out_adopt(struct rsvp_ctx *ctx, struct rsvp_out *out, struct rsvp_pkt *pkt,
		    unsigned int extra)
{
	struct rsvp_msg *m = &pkt->msg;
	struct sk_buff *skb = pkt->skb;

	if (likely(skb && !skb_cloned(skb) && m->data + m->len + extra <= skb_end_pointer(skb))) {
		__skb_pull(skb, pkt->offset);
		scrub(skb);
	} else {
		skb = copy_message(ctx, pkt, extra);
		if (!skb)
			return false;
	}
	pkt->skb = NULL;
	rsvp_strip(m, skb->data);
	begin_in(out, skb);
	out->w.len = m->len;
	return true;
}

static unsigned int headers_len(const struct rsvp_envelope *env)
{
	unsigned int udp = env->port ? sizeof(struct udphdr) : 0;

	if (env->dst->len == 4)
		return sizeof(struct iphdr) + (env->alert ? 4 : 0) + udp;
	return sizeof(struct ipv6hdr) + (env->alert ? ALERT6_LEN : 0) + udp;
}

bool rsvp_record_overflows(const struct rsvp_envelope *env, unsigned int len, unsigned int recorded)
{
	unsigned int mtu;

	if (len > RSVP_MSG_MAX)
		return true;
	mtu = dst_mtu(env->route->dst);
	len += headers_len(env);
	return len > mtu && len - recorded <= mtu;
}

static noinline void push_udp(struct sk_buff *skb, const struct rsvp_envelope *env)
{
	struct udphdr *uh = __skb_push(skb, sizeof(*uh));
	__wsum sum;

	uh->source = htons(RSVP_UDP_PORT);
	uh->dest = htons(env->port);
	uh->len = htons(skb->len);
	uh->check = 0;
	/* The message has just been sealed, so it sums to zero. */
	sum = csum_partial(uh, sizeof(*uh), 0);
	if (env->dst->len == 4)
		uh->check = csum_tcpudp_magic(rsvp_addr4(env->src), rsvp_addr4(env->dst), skb->len,
					      IPPROTO_UDP, sum);
	else
		uh->check = csum_ipv6_magic(rsvp_addr6(env->src), rsvp_addr6(env->dst), skb->len,
					    IPPROTO_UDP, sum);
	if (!uh->check)
		uh->check = CSUM_MANGLED_0;
}

/* Without DF: a router that cannot pass a Path would tell its sender, not us. */
static void push_ipv4(struct rsvp_ctx *ctx, struct sk_buff *skb, const struct rsvp_envelope *env)
{
	struct iphdr *iph;

	if (env->alert) {
		rsvp_set32(__skb_push(skb, 4), RSVP_IPV4_ROUTER_ALERT);
		IPCB(skb)->opt.optlen = 4;
		IPCB(skb)->opt.router_alert = sizeof(*iph);
	}
	iph = __skb_push(skb, sizeof(*iph));
	*(u8 *)iph = env->alert ? 0x46 : 0x45;
	iph->tos = env->tos;
	iph->frag_off = 0;
	iph->ttl = env->ttl;
	iph->protocol = env->port ? IPPROTO_UDP : IPPROTO_RSVP;
	iph->saddr = rsvp_addr4(env->src);
	iph->daddr = rsvp_addr4(env->dst);
	if (skb->len <= UNFRAGMENTED)
		iph->id = htons(rsvp_next_ip_id(ctx));
	else
		__ip_select_ident(ctx->rn->net, iph, 1);
	skb->protocol = htons(ETH_P_IP);
}

static void push_ipv6(struct sk_buff *skb, const struct rsvp_envelope *env)
{
	static const u8 alert[ALERT6_LEN] = {
		IPPROTO_RSVP, 0, IPV6_TLV_ROUTERALERT, 2, 0, 1, IPV6_TLV_PADN, 0
	};
	struct ipv6hdr *ip6h;

	if (env->alert)
		memcpy(__skb_push(skb, sizeof(alert)), alert, sizeof(alert));
	ip6h = __skb_push(skb, sizeof(*ip6h));
	ip6_flow_hdr(ip6h, env->tos, 0);
	ip6h->nexthdr = env->alert ? NEXTHDR_HOP : env->port ? IPPROTO_UDP : IPPROTO_RSVP;
	ip6h->hop_limit = env->ttl;
	ip6h->saddr = *rsvp_addr6(env->src);
	ip6h->daddr = *rsvp_addr6(env->dst);
	skb->protocol = htons(ETH_P_IPV6);
}

#ifdef CONFIG_XFRM
static noinline bool apply_ipsec(struct net *net, struct sk_buff *skb,
				 const struct rsvp_envelope *env)
{
	struct flowi fl = {
		.flowi_oif = env->route->ifindex,
		.flowi_proto = env->port ? IPPROTO_UDP : IPPROTO_RSVP,
	};
	union flowi_uli *uli = env->dst->len == 4 ? &fl.u.ip4.uli : &fl.u.ip6.uli;
	struct dst_entry *dst;

	if (env->dst->len == 4) {
		fl.u.ip4.saddr = rsvp_addr4(env->src);
		fl.u.ip4.daddr = rsvp_addr4(env->dst);
	} else {
		fl.u.ip6.saddr = *rsvp_addr6(env->src);
		fl.u.ip6.daddr = *rsvp_addr6(env->dst);
	}
	uli->ports.sport = env->port ? htons(RSVP_UDP_PORT) : 0;
	uli->ports.dport = htons(env->port);
	if (!dst_hold_safe(env->route->dst))
		return false;
	dst = xfrm_lookup(net, env->route->dst, &fl, NULL, 0);
	if (IS_ERR(dst))
		return false;
	skb_dst_set(skb, dst);
	return true;
}
#endif

static bool set_route(struct net *net, struct sk_buff *skb, const struct rsvp_envelope *env)
{
#ifdef CONFIG_XFRM
	if (unlikely(net->xfrm.policy_count[XFRM_POLICY_OUT] ||
		     net->xfrm.policy_default[XFRM_POLICY_OUT] == XFRM_USERPOLICY_BLOCK))
		return apply_ipsec(net, skb, env);
#endif
	if (skb->protocol == htons(ETH_P_IP) ||
	    likely(skb->len <= IPV6_MIN_MTU && !env->route->narrow)) {
		skb_dst_set_noref(skb, env->route->dst);
		return true;
	}
	/* IPv6 fragments take references, and the cache may drop the last one before then. */
	if (!dst_hold_safe(env->route->dst))
		return false;
	skb_dst_set(skb, env->route->dst);
	return true;
}

bool rsvp_out_fail(struct rsvp_ctx *ctx, struct rsvp_out *out, enum rsvp_counter why)
{
	rsvp_count(ctx, why);
	kfree_skb(out->skb);
	return false;
}

bool rsvp_out_send(struct rsvp_ctx *ctx, struct rsvp_out *out, u8 type,
		   const struct rsvp_envelope *env)
{
	struct sk_buff *skb = out->skb;
	enum rsvp_counter why;

	if (unlikely(rsvp_overflowed(&out->w)))
		return rsvp_out_fail(ctx, out,
				     out->w.len > RSVP_MSG_MAX ? RSVP_C_tx_too_big :
				     RSVP_C_no_memory);
	if (unlikely(env->src->len != env->dst->len))
		return rsvp_out_fail(ctx, out, RSVP_C_tx_no_route);
	if (unlikely(ctx->config->hides)) {
		out->w.len = rsvp_hide_leaving(ctx, env->route, skb->data, out->w.len);
		out->summed = false;
	}
	if (out->summed)
		rsvp_reseal(skb->data, type, env->send_ttl);
	else
		rsvp_seal(skb->data, out->w.len, type, env->send_ttl);
	__skb_set_length(skb, out->w.len);
	skb->dev = env->route->dst->dev;
	if (rsvp_has_keys(ctx)) {
		why = rsvp_sign(ctx, skb, env);
		if (why != RSVP_NO_REASON)
			return rsvp_out_fail(ctx, out, why);
	}
	trace_rsvp_send(skb->dev, env->src, env->dst, skb->data);
	/* The skb is ours alone, and the IP layer makes room for the link header. */
	if (unlikely(skb_headroom(skb) < HEADERS_MAX) && skb_headroom(skb) < headers_len(env) &&
	    skb_cow_head(skb, HEADROOM))
		return rsvp_out_fail(ctx, out, RSVP_C_no_memory);

	if (unlikely(env->port))
		push_udp(skb, env);
	skb_reset_transport_header(skb);
	if (env->dst->len == 4)
		push_ipv4(ctx, skb, env);
	else
		push_ipv6(skb, env);
	skb_reset_network_header(skb);
	skb_reset_mac_header(skb);
	skb->ignore_df = 1;
	skb->priority = rt_tos2priority(env->tos);
	if (unlikely(!set_route(ctx->rn->net, skb, env)))
		return rsvp_out_fail(ctx, out, RSVP_C_tx_failed);

	rsvp_count(ctx, rsvp_type_counter(RSVP_C_tx_path, type));
	skb_mark_not_on_list(skb);
	*ctx->tail = skb;
	ctx->tail = &skb->next;
	return true;
}
