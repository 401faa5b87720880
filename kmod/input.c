// SPDX-License-Identifier: GPL-2.0
#include <net/l3mdev.h>

#include "diag.h"
#include "event.h"
#include "hide.h"
#include "hint.h"
#include "input.h"
#include "integrity.h"
#include "ip.h"
#include "observe.h"
#include "output.h"
#include "policy.h"
#include "reasm.h"
#include "relay.h"
#include "repeat.h"
#include "route.h"
#include "trace.h"

static bool is_diagnostic(u8 type)
{
	return type == RSVP_MSG_DREQ || type == RSVP_MSG_DREP;
}

/* Would transit take this packet, if its message is of the right type? */
static __always_inline bool transit_wants(const struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt)
{
	if (ctx->config->mode != RSVP_MODE_TRANSIT || pkt->sent || rsvp_ip_is_looped(pkt))
		return false;
	return pkt->for_us ||
	       ((pkt->alert || ctx->config->hides) && rsvp_addr_is_routable(&pkt->dst));
}

/* Is the fate of this message ours to decide? All else is only looked at. */
static __always_inline bool is_ours(const struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt, u8 type)
{
	if (pkt->for_us)
		return is_diagnostic(type) || transit_wants(ctx, pkt);
	return (type == RSVP_MSG_PATH || type == RSVP_MSG_PATH_TEAR ||
		type == RSVP_MSG_RESV_CONF) && pkt->alert && transit_wants(ctx, pkt);
}

static __always_inline bool is_multicast_session(const struct rsvp_msg *m)
{
	const struct rsvp_obj *session = rsvp_find(m, RSVP_SLOT_SESSION);
	struct rsvp_addr dst;

	return session && rsvp_end_addr(session, &dst) && rsvp_addr_is_multicast(&dst);
}

static __always_inline enum rsvp_fate dispatch(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt,
					       bool ours)
{
	u8 type = pkt->msg.type;

	rsvp_count(ctx, rsvp_type_counter(RSVP_C_rx_path, type));
	if (is_diagnostic(type)) {
		if (likely(ours))
			return rsvp_diag_input(ctx, pkt);
		if (pkt->sent && type == RSVP_MSG_DREQ)
			rsvp_request_remember(&ctx->rn->requests, &pkt->msg);
		return RSVP_PASS;
	}
	if ((type == RSVP_MSG_PATH_ERR || type == RSVP_MSG_RESV_ERR || type == RSVP_MSG_NOTIFY) &&
	    !rsvp_ip_is_looped(pkt))
		rsvp_event_packet(ctx, RSVP_EVENT_ERROR_SEEN, pkt, RSVP_NO_REASON, 0);
	if (likely(!is_multicast_session(&pkt->msg))) {
		if (ours)
			return rsvp_relay_input(ctx, pkt);
		/* In transit, unicast that only passes by is between two other nodes. */
		if (ctx->config->mode == RSVP_MODE_TRANSIT && !pkt->sent)
			return RSVP_PASS;
	}
	if (!rsvp_ip_is_looped(pkt))
		rsvp_observe(ctx, pkt);
	return RSVP_PASS;
}

/* Transit also learns multicast sessions, and should learn no forged one. */
static noinline enum rsvp_auth authenticate(struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt,
					    bool ours)
{
	if (ours || (ctx->config->mode == RSVP_MODE_TRANSIT && !pkt->sent &&
		     is_multicast_session(&pkt->msg)))
		return rsvp_verify(ctx, pkt);
	return RSVP_AUTH_UNKEYED;
}

static noinline void reject(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt, const u8 *data,
			    unsigned int size, enum rsvp_fault fault)
{
	pkt->msg.data = data;
	pkt->msg.len = min_t(unsigned int, size, U16_MAX);
	rsvp_malformed(ctx, pkt, rsvp_fault_counter(fault));
}

/* RFC 2961 3.4. The messages share one packet, so none of them may take it. */
static noinline enum rsvp_fate unbundle(struct rsvp_ctx *ctx, const struct rsvp_pkt *bundle,
					bool ours, bool verified)
{
	const u8 *p = bundle->msg.data + RSVP_HDR_LEN, *end = bundle->msg.data + bundle->msg.len;
	const struct rsvp_obj *integrity = rsvp_obj_check(p, end);
	struct rsvp_pkt pkt = *bundle;
	enum rsvp_fault fault;

	rsvp_count(ctx, RSVP_C_rx_other);
	/* No object is long enough to start with the version, as a message does. */
	if (integrity && *p >> 4 != RSVP_PROTO_VERSION && integrity->class == RSVP_CLASS_INTEGRITY)
		p = rsvp_obj_end(integrity);
	pkt.skb = NULL;
	while (p < end) {
		fault = rsvp_parse(&pkt.msg, p, end - p);
		if (!fault && pkt.msg.type == RSVP_MSG_BUNDLE)
			fault = RSVP_FAULT_malformed_bundle;
		if (fault) {
			reject(ctx, &pkt, p, end - p, fault);
			break;
		}
		p += pkt.msg.len;
		trace_rsvp_receive(pkt.dev, &pkt.src, &pkt.dst, pkt.msg.data);
		if (verified || !rsvp_has_keys(ctx) ||
		    authenticate(ctx, &pkt, ours) <= RSVP_AUTH_VERIFIED)
			dispatch(ctx, &pkt, ours);
	}
	return ours ? RSVP_DONE : RSVP_PASS;
}

static __always_inline enum rsvp_fate receive(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt)
{
	unsigned int size = pkt->skb->len - pkt->offset;
	enum rsvp_auth auth = RSVP_AUTH_UNKEYED;
	enum rsvp_fault fault;
	enum rsvp_fate fate;
	const u8 *data;
	bool ours;

	if (unlikely(skb_linearize(pkt->skb))) {
		rsvp_count(ctx, RSVP_C_no_memory);
		return transit_wants(ctx, pkt) ? RSVP_DROP : RSVP_PASS;
	}
	data = pkt->skb->data + pkt->offset;
	ours = is_ours(ctx, pkt, size > RSVP_HDR_TYPE ? data[RSVP_HDR_TYPE] : 0);
	if (likely(ours) && unlikely(!rsvp_ip_policy_ok(pkt)))
		return rsvp_drop(ctx, RSVP_C_ip_policy);

	if (trace_rsvp_receive_enabled() && size >= RSVP_HDR_LEN)
		trace_rsvp_receive(pkt->dev, &pkt->src, &pkt->dst, data);
	fault = rsvp_parse_header(&pkt->msg, data, size);
	if (likely(!fault)) {
		pkt->send_ttl = data[RSVP_HDR_SEND_TTL];
		if (ours && rsvp_may_repeat(&pkt->msg) && !rsvp_has_keys(ctx)) {
			fate = rsvp_relay_repeat(ctx, pkt);
			if (likely(fate != RSVP_PASS))
				return fate;
		}
		fault = rsvp_parse_objects(&pkt->msg);
	}
	if (unlikely(fault)) {
		reject(ctx, pkt, data, size, fault);
		return ours ? RSVP_DROP : RSVP_PASS;
	}
	if (rsvp_has_keys(ctx)) {
		auth = authenticate(ctx, pkt, ours);
		if (auth > RSVP_AUTH_VERIFIED)
			return !ours ? RSVP_PASS : auth == RSVP_AUTH_FAILED ? RSVP_DROP : RSVP_DONE;
	}
	if (unlikely(pkt->msg.type == RSVP_MSG_BUNDLE))
		fate = unbundle(ctx, pkt, ours, auth == RSVP_AUTH_VERIFIED);
	else
		fate = dispatch(ctx, pkt, ours);
	if (fate != RSVP_PASS)
		return fate;
	rsvp_count(ctx, RSVP_C_passed);
	if (ctx->config->hides && !pkt->for_us && pkt->msg.type != RSVP_MSG_BUNDLE &&
	    transit_wants(ctx, pkt))
		return rsvp_hide_in_passing(ctx, pkt);
	return RSVP_PASS;
}

static unsigned int verdict(const struct rsvp_pkt *pkt, enum rsvp_fate fate)
{
	if (!pkt->skb)
		return NF_STOLEN;
	if (fate == RSVP_DONE) {
		consume_skb(pkt->skb);
		return NF_STOLEN;
	}
	return fate == RSVP_PASS ? NF_ACCEPT : NF_DROP;
}

/*
 * Fragments that we may not hold up are reassembled from clones. Of a
 * diagnostic that is ours only the first fragment is kept from the stack,
 * which then lets the others expire without an ICMP error.
 */
static noinline unsigned int receive_fragment(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt,
					      struct rsvp_fragment *frag)
{
	bool steal = transit_wants(ctx, pkt);
	unsigned int original = NF_ACCEPT;
	u8 type;

	if (!steal) {
		if (pkt->for_us && frag->first &&
		    !skb_copy_bits(pkt->skb, pkt->offset + RSVP_HDR_TYPE, &type, 1) &&
		    is_diagnostic(type))
			original = NF_STOLEN;
		else
			pkt->skb = skb_clone(pkt->skb, GFP_ATOMIC);
		if (!pkt->skb) {
			rsvp_count(ctx, RSVP_C_no_memory);
			return NF_ACCEPT;
		}
	}
	if (!rsvp_reassemble(ctx, pkt, frag))
		return steal ? NF_STOLEN : original;

	rsvp_count(ctx, RSVP_C_reassembled);
	if (rsvp_ip_read(pkt, frag) == RSVP_IP_WHOLE) {
		enum rsvp_fate fate = receive(ctx, pkt);

		if (steal)
			return verdict(pkt, fate);
	} else if (steal) {
		return NF_ACCEPT;
	}
	consume_skb(pkt->skb);
	return original;
}

static int vrf_of(const struct net_device *dev)
{
	if (likely(!netif_is_l3_slave(dev) && !netif_is_l3_master(dev)))
		return 0;
	return l3mdev_master_ifindex_rcu(dev);
}

static __always_inline unsigned int input(struct rsvp_net *rn, struct rsvp_pkt *pkt,
					  bool prerouting)
{
	struct rsvp_fragment frag __uninitialized;
	enum rsvp_ip_kind kind;
	struct rsvp_ctx ctx __uninitialized;
	unsigned int ret;

	kind = rsvp_ip_read(pkt, &frag);
	if (kind == RSVP_IP_OTHER)
		return NF_ACCEPT;
	rsvp_ctx_init(&ctx, rn, vrf_of(pkt->dev), pkt->dev->ifindex);
	/* What is addressed to us must get past the input firewall first. */
	if (prerouting && rsvp_is_local(&ctx, &pkt->dst)) {
		rsvp_hint_learn(rn, pkt->skb);
		return NF_ACCEPT;
	}

	if (unlikely(!rsvp_takes_part(ctx.config, pkt->dev))) {
		rsvp_count(&ctx, RSVP_C_interface_off);
		return NF_ACCEPT;
	}
	if (unlikely(kind == RSVP_IP_FRAGMENT))
		ret = receive_fragment(&ctx, pkt, &frag);
	else
		ret = verdict(pkt, receive(&ctx, pkt));
	rsvp_ctx_finish(&ctx);
	return ret;
}

unsigned int rsvp_input(struct rsvp_net *rn, struct sk_buff *skb, const struct nf_hook_state *state)
{
	struct rsvp_pkt pkt __uninitialized;
	bool in_bh = softirq_count();
	unsigned int ret;

	pkt.dev = rsvp_ip_device(skb, state);
	if (!pkt.dev)
		return NF_ACCEPT;
	pkt.skb = skb;
	pkt.for_us = state->hook == NF_INET_LOCAL_IN;
	pkt.sent = state->hook == NF_INET_LOCAL_OUT;

	/* Programs, and queues that hand packets back, call hooks from process context. */
	if (unlikely(!in_bh))
		local_bh_disable();
	ret = input(rn, &pkt, state->hook == NF_INET_PRE_ROUTING);
	if (unlikely(!in_bh))
		local_bh_enable();
	return ret;
}
