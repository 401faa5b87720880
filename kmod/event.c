// SPDX-License-Identifier: GPL-2.0
#include "entry.h"
#include "event.h"

#define MALFORMED_BYTES	256U

bool rsvp_events_enabled __read_mostly;

static const struct {
	u32 rate;
	enum rsvp_counter skipped;
} limits[RSVP_TOPICS] = {
	[RSVP_TOPIC_QUERY] = { 200, RSVP_C_events_skipped_query },
	[RSVP_TOPIC_ERROR] = { 1000, RSVP_C_events_skipped_error },
	[RSVP_TOPIC_MALFORMED] = { 100, RSVP_C_events_skipped_malformed },
};

void rsvp_events_enable(bool on)
{
	WRITE_ONCE(rsvp_events_enabled, on);
	if (!on)
		synchronize_net();
}

static struct sk_buff *event_new(enum rsvp_event event, size_t size)
{
	struct sk_buff *skb = rsvp_nl_notice_new(RSVP_CMD_EVENT, size);

	if (skb)
		nla_put_u32(skb, RSVP_A_STATE_EVENT, event);
	return skb;
}

/* An event that could not be built still takes a number, so that listeners see a gap. */
static void event_send(struct rsvp_net *rn, struct sk_buff *skb, bool failed)
{
	int err = -ENOMEM;

	spin_lock(&rn->events.lock);
	rn->events.seq++;
	if (failed || nla_put_u32(skb, RSVP_A_STATE_SEQ, rn->events.seq)) {
		nlmsg_free(skb);
	} else {
		nlmsg_end(skb, nlmsg_hdr(skb));
		err = genlmsg_multicast_netns(&rsvp_family, rn->net, skb, 0, 0, GFP_ATOMIC);
	}
	spin_unlock(&rn->events.lock);
	/* A full queue shows as an error only if its socket has NETLINK_BROADCAST_ERROR. */
	if (err && err != -ESRCH)
		__this_cpu_inc(rn->stats->count[RSVP_C_events_lost]);
}

static int put_peer(struct sk_buff *skb, const struct rsvp_ctx *ctx, const struct rsvp_addr *peer,
		    int ifindex)
{
	return (ctx->vrf && nla_put_u32(skb, RSVP_A_STATE_VRF, ctx->vrf)) ||
	       nla_put_u32(skb, RSVP_A_STATE_IFINDEX, ifindex) ||
	       rsvp_nl_put_addr(skb, RSVP_A_STATE_PEER, peer);
}

static enum rsvp_topic topic_of(enum rsvp_event event)
{
	switch (event) {
	case RSVP_EVENT_QUERY_ANSWERED:
	case RSVP_EVENT_QUERY_REFUSED:
		return RSVP_TOPIC_QUERY;
	case RSVP_EVENT_MALFORMED:
	case RSVP_EVENT_UNAUTHENTIC:
		return RSVP_TOPIC_MALFORMED;
	default:
		return RSVP_TOPIC_ERROR;
	}
}

void rsvp_event_message(const struct rsvp_ctx *ctx, const struct rsvp_news *news)
{
	enum rsvp_topic topic = topic_of(news->event);
	unsigned int len = news->len;
	struct sk_buff *skb;

	if (!rsvp_bucket_take(&ctx->rn->events.full_at[topic], limits[topic].rate, 1,
			      ktime_get_coarse_ns())) {
		rsvp_count(ctx, limits[topic].skipped);
		return;
	}
	if (topic == RSVP_TOPIC_MALFORMED)
		len = min(len, MALFORMED_BYTES);
	skb = event_new(news->event, len + RSVP_NL_OVERHEAD);
	event_send(ctx->rn, skb,
		   !skb || nla_put(skb, RSVP_A_STATE_MESSAGE, len, news->data) ||
		   put_peer(skb, ctx, news->peer, news->ifindex) ||
		   rsvp_nl_put_reason(skb, news->reason) ||
		   (news->event == RSVP_EVENT_QUERY_ANSWERED &&
		    nla_put_u8(skb, RSVP_A_STATE_R_ERROR, news->r_error)));
}

enum rsvp_fate rsvp_malformed(const struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt,
			      enum rsvp_counter why)
{
	rsvp_event_packet(ctx, RSVP_EVENT_MALFORMED, pkt, why, 0);
	rsvp_count(ctx, why);
	return RSVP_MALFORMED;
}

void rsvp_event_state(const struct rsvp_ctx *ctx, enum rsvp_event event,
		      const struct rsvp_session *s, const struct rsvp_state *state,
		      enum rsvp_counter reason)
{
	struct rsvp_entry entry;
	struct sk_buff *skb;

	if (likely(!rsvp_has_listeners(ctx->rn)))
		return;
	skb = event_new(event,
			rsvp_entry_init(&entry, ctx, s, state, event != RSVP_EVENT_STATE_GONE));
	event_send(ctx->rn, skb,
		   !skb || rsvp_entry_put(skb, &entry) || rsvp_nl_put_reason(skb, reason));
}

void rsvp_event_neighbour(const struct rsvp_ctx *ctx, enum rsvp_event event,
			  const struct rsvp_addr *addr, int ifindex)
{
	struct sk_buff *skb = event_new(event, RSVP_NL_OVERHEAD);

	event_send(ctx->rn, skb, !skb || put_peer(skb, ctx, addr, ifindex));
}

void rsvp_event_bare(struct rsvp_net *rn, enum rsvp_event event)
{
	struct sk_buff *skb;

	rcu_read_lock();
	local_bh_disable();
	if (rsvp_has_listeners(rn)) {
		skb = event_new(event, RSVP_NL_OVERHEAD);
		event_send(rn, skb, !skb);
	}
	local_bh_enable();
	rcu_read_unlock();
}
