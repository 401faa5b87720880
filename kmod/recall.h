/* SPDX-License-Identifier: GPL-2.0 */
/* Finding an answer in the route cache. It is quickest where @ipv4 is a constant. */
#ifndef _RSVP_RECALL_H
#define _RSVP_RECALL_H

#include <linux/hash.h>
#include <net/net_namespace.h>

#include "ctx.h"

enum rsvp_ask { RSVP_ASK_TYPE, RSVP_ASK_ROUTE, RSVP_ASK_INTERFACE };

static __always_inline int rsvp_genid(const struct net *net, bool ipv4)
{
	return ipv4 ? rt_genid_ipv4(net) : rt_genid_ipv6(net);
}

static __always_inline u64 rsvp_asked(enum rsvp_ask question, int scope)
{
	return (u64)(u32)scope << 2 | question;
}

static __always_inline struct rsvp_answer *
rsvp_places(const struct rsvp_ctx *ctx, const struct rsvp_addr *a, bool ipv4, u64 question)
{
	u32 hash = a->words[0] ^ (ipv4 ? 0 : a->words[1] ^ a->words[3]);

	return ctx->routes->answers + 2 * hash_32(hash + question, RSVP_CACHE_BITS - 1);
}

static __always_inline bool
rsvp_answers(const struct rsvp_answer *e, const struct rsvp_addr *a, bool ipv4, u64 question)
{
	return e->asked == question && e->addr.len == a->len &&
	       (ipv4 ? e->addr.words[0] == a->words[0] :
		       !rsvp_difference16(e->addr.bytes, a->bytes));
}

static __always_inline struct rsvp_answer *
rsvp_recall(const struct rsvp_ctx *ctx, const struct rsvp_addr *a, bool ipv4, u64 question)
{
	struct rsvp_answer *e = rsvp_places(ctx, a, ipv4, question);

	if (unlikely(!rsvp_answers(e, a, ipv4, question)) && !rsvp_answers(++e, a, ipv4, question))
		return NULL;
	return likely(e->genid == rsvp_genid(ctx->rn->net, ipv4)) ? e : NULL;
}

#endif /* _RSVP_RECALL_H */
