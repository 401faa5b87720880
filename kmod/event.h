/* SPDX-License-Identifier: GPL-2.0 */
/* Telling listeners what happens. With none, nothing is built. */
#ifndef _RSVP_EVENT_H
#define _RSVP_EVENT_H

#include "netlink.h"
#include "state.h"

/**
 * struct rsvp_news - an event about one message
 * @event: enum rsvp_event, from RSVP_EVENT_QUERY_ANSWERED on
 * @data: the message
 * @len: its length
 * @peer: who sent it, or will get it
 * @ifindex: by which interface
 * @reason: the counter that says why, or RSVP_NO_REASON
 * @r_error: for an answered query
 */
struct rsvp_news {
	enum rsvp_event event;
	const u8 *data;
	unsigned int len;
	const struct rsvp_addr *peer;
	int ifindex;
	enum rsvp_counter reason;
	u8 r_error;
};

extern bool rsvp_events_enabled;

static __always_inline bool rsvp_has_listeners(const struct rsvp_net *rn)
{
	return READ_ONCE(rsvp_events_enabled) &&
	       genl_has_listeners(&rsvp_family, rn->net, 0);
}

void rsvp_event_message(const struct rsvp_ctx *ctx, const struct rsvp_news *news);

static inline void rsvp_event_packet(const struct rsvp_ctx *ctx, enum rsvp_event event,
				     const struct rsvp_pkt *pkt, enum rsvp_counter reason,
				     u8 r_error)
{
	if (unlikely(rsvp_has_listeners(ctx->rn)))
		rsvp_event_message(ctx, &(struct rsvp_news) {
			.event = event, .data = pkt->msg.data, .len = pkt->msg.len,
			.peer = pkt->sent ? &pkt->dst : &pkt->src, .ifindex = ctx->ifindex,
			.reason = reason, .r_error = r_error,
		});
}

/* Count and report a malformed message, whose bytes are in @pkt's msg. */
enum rsvp_fate rsvp_malformed(const struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt,
			      enum rsvp_counter why);

/* @s is locked. */
void rsvp_event_state(const struct rsvp_ctx *ctx, enum rsvp_event event,
		      const struct rsvp_session *s, const struct rsvp_state *state,
		      enum rsvp_counter reason);

void rsvp_event_neighbour(const struct rsvp_ctx *ctx, enum rsvp_event event,
			  const struct rsvp_addr *addr, int ifindex);

/* An event with nothing more to say, from process context. */
void rsvp_event_bare(struct rsvp_net *rn, enum rsvp_event event);

/* Events may be sent only while the family is registered. */
void rsvp_events_enable(bool on);

#endif /* _RSVP_EVENT_H */
