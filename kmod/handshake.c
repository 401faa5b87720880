// SPDX-License-Identifier: GPL-2.0
#include "handshake.h"
#include "output.h"

/* For each key, in a second. */
#define CHALLENGE_RATE	20
#define RESPONSE_RATE	100

#define COOKIE_LIFE	(10 * HZ)
#define GREETING_GAP	(10 * HZ)
#define COOKIE_TIME	GENMASK_ULL(15, 0)

/* A cookie is the time and a keyed hash of it, so that a challenge leaves no state to flood. */
static u64 cookie(const struct rsvp_sa *sa, u64 made)
{
	return (siphash_1u64(made, &sa->secret->cookie_key) & ~COOKIE_TIME) | (made & COOKIE_TIME);
}

bool rsvp_challenge_is_ours(const struct rsvp_sa *sa, const struct rsvp_obj *challenge, u64 *made)
{
	u64 given = rsvp_integrity_number(challenge), now = get_jiffies_64();

	*made = now - ((now - given) & COOKIE_TIME);
	return now - *made < COOKIE_LIFE && rsvp_integrity_key_id(challenge) == sa->id &&
	       given == cookie(sa, *made);
}

static bool may_send(struct rsvp_ctx *ctx, atomic64_t *bucket, u32 rate)
{
	if (rsvp_bucket_take(bucket, rate, 1, ktime_get_coarse_ns()))
		return true;
	rsvp_count(ctx, RSVP_C_handshake_limited);
	return false;
}

void rsvp_challenge(struct rsvp_ctx *ctx, const struct rsvp_sa *sa, const struct rsvp_addr *to)
{
	struct rsvp_route route;
	struct rsvp_out out;
	u8 *body;

	if (!may_send(ctx, &sa->secret->challenges, CHALLENGE_RATE) ||
	    !rsvp_route_to_hop(ctx, to, ctx->ifindex, &route))
		return;
	rsvp_out_begin(ctx, &out, RSVP_SMALL_MSG);
	body = rsvp_new_obj(&out.w, RSVP_CLASS_CHALLENGE, 1, RSVP_CHALLENGE_LEN);
	if (body)
		rsvp_integrity_fill(body, 0, sa->id, cookie(sa, get_jiffies_64()));
	if (rsvp_out_send_to_hop(ctx, &out, RSVP_MSG_INTEGRITY_CHALLENGE, &route, to))
		rsvp_count(ctx, RSVP_C_handshake_asked);
}

void rsvp_challenge_ahead(struct rsvp_ctx *ctx, const struct rsvp_scope *scope)
{
	u64 now = get_jiffies_64();
	struct rsvp_sa *sa;

	rsvp_for_each_sa(sa, scope) {
		if (sa->handshake == RSVP_HANDSHAKE_OFF || !rsvp_sa_is_live(sa, scope->now) ||
		    now < atomic64_read(&sa->secret->greet_at) ||
		    rsvp_secret_has_shaken(sa->secret, scope->peer))
			continue;
		/* The gap also stops two nodes that disagree challenging each other in turn. */
		atomic64_set(&sa->secret->greet_at, now + GREETING_GAP);
		rsvp_challenge(ctx, sa, scope->peer);
	}
}

enum rsvp_counter rsvp_challenge_answer(struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt,
					const struct rsvp_scope *sending)
{
	const struct rsvp_obj *challenge = rsvp_challenge_of(&pkt->msg);
	struct rsvp_scope receiving;
	struct rsvp_envelope env;
	struct rsvp_route route;
	struct rsvp_out out;
	struct rsvp_sa *sa;
	u64 made;

	if (!challenge)
		return RSVP_C_handshake_bad;
	sa = rsvp_scope_find(sending, rsvp_integrity_key_id(challenge));
	if (!sa)
		return RSVP_C_integrity_unknown_key;
	/* Our answer to our own challenge could be shown to us as the neighbour's. */
	if (rsvp_challenge_is_ours(sa, challenge, &made) || !rsvp_is_local(ctx, &pkt->dst))
		return RSVP_C_handshake_bad;
	if (!may_send(ctx, &sa->secret->responses, RESPONSE_RATE) ||
	    !rsvp_route_to_hop(ctx, &pkt->src, ctx->ifindex, &route))
		return RSVP_NO_REASON;

	env = rsvp_hop_envelope(&route, &pkt->dst, &pkt->src);
	rsvp_out_begin(ctx, &out, RSVP_SMALL_MSG);
	rsvp_put_obj(&out.w, challenge);
	if (rsvp_out_send(ctx, &out, RSVP_MSG_INTEGRITY_RESPONSE, &env))
		rsvp_count(ctx, RSVP_C_handshake_answered);
	if (rsvp_scope_init(&receiving, ctx->rn, pkt->dev, &pkt->src, RSVP_DIRECTION_RECEIVE))
		rsvp_challenge_ahead(ctx, &receiving);
	return RSVP_NO_REASON;
}
