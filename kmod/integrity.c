// SPDX-License-Identifier: GPL-2.0
#include <crypto/algapi.h>

#include "event.h"
#include "handshake.h"
#include "integrity.h"
#include "ip.h"

/* RFC 2747 4 names the sender by RSVP_HOP, but a diagnostic's may be that of an earlier node. */
static bool hop_names_sender(u8 type)
{
	return type == RSVP_MSG_PATH || type == RSVP_MSG_RESV || type == RSVP_MSG_RESV_ERR ||
	       type == RSVP_MSG_PATH_TEAR || type == RSVP_MSG_RESV_TEAR;
}

/* Returns whether the digest covers the address. */
static bool sender_of(const struct rsvp_pkt *pkt, struct rsvp_addr *sender)
{
	const struct rsvp_msg *m = &pkt->msg;

	if ((hop_names_sender(m->type) ||
	     (m->type == RSVP_MSG_DREQ && m->at[RSVP_SLOT_RESPONSE])) &&
	    rsvp_obj_addr(rsvp_get(m, RSVP_SLOT_HOP), sender))
		return true;
	*sender = pkt->src;
	return false;
}

/* RFC 2747 5.3 */
static void note_use(struct rsvp_ctx *ctx, const struct rsvp_scope *scope, const struct rsvp_sa *sa)
{
	bool overdue = rsvp_sa_has_ended(sa, scope->now);

	if (overdue)
		rsvp_count(ctx, RSVP_C_integrity_last_key);
	if (atomic_read(&sa->secret->overdue) != overdue &&
	    !atomic_xchg(&sa->secret->overdue, overdue) && overdue && rsvp_has_listeners(ctx->rn))
		rsvp_event_neighbour(ctx, RSVP_EVENT_LAST_KEY_EXPIRED, scope->peer,
				     scope->dev->ifindex);
}

static bool digest_is_right(const struct rsvp_secret *secret, const struct rsvp_msg *m,
			    const struct rsvp_obj *o)
{
	const u8 *given = o->body + RSVP_INTEGRITY_DIGEST;
	u8 digest[RSVP_DIGEST_MAX];
	bool right;

	right = rsvp_obj_len(o) == rsvp_integrity_len(secret->digest_len) &&
		!rsvp_secret_digest(secret, m->data, m->len, given - m->data, digest) &&
		!crypto_memneq(digest, given, secret->digest_len);
	memzero_explicit(digest, sizeof(digest));
	return right;
}

static enum rsvp_counter check_number(struct rsvp_ctx *ctx, const struct rsvp_scope *scope,
				      const struct rsvp_sa *sa, struct rsvp_proof *proof, u8 flags)
{
	bool shakes = rsvp_shakes_hands(ctx) && sa->handshake != RSVP_HANDSHAKE_OFF;
	bool offered = flags & RSVP_INTEGRITY_HF;

	if (shakes && !offered && sa->handshake == RSVP_HANDSHAKE_REQUIRED)
		return RSVP_C_integrity_no_handshake;
	proof->needs_handshake = shakes && offered && !proof->is_response;
	switch (rsvp_secret_accept(sa->secret, proof)) {
	case RSVP_FRESH:
		if (proof->needs_handshake)
			rsvp_challenge_ahead(ctx, scope);
		return RSVP_NO_REASON;
	case RSVP_NEEDS_HANDSHAKE:
		rsvp_challenge(ctx, sa, proof->sender);
		return RSVP_C_integrity_no_handshake;
	case RSVP_BELOW_WINDOW:
		/* It may have restarted and lost its numbers. */
		if (proof->needs_handshake)
			rsvp_challenge(ctx, sa, proof->sender);
		return RSVP_C_integrity_replayed;
	case RSVP_SEEN:
		return RSVP_C_integrity_replayed;
	case RSVP_TOO_MANY_SENDERS:
		return RSVP_C_limit_key_senders;
	default:
		return RSVP_C_no_memory;
	}
}

static enum rsvp_counter check(struct rsvp_ctx *ctx, const struct rsvp_scope *scope,
			       const struct rsvp_msg *m, bool names_sender)
{
	const struct rsvp_obj *challenge, *o = rsvp_integrity_of(m);
	struct rsvp_proof proof = { .sender = scope->peer };
	enum rsvp_counter why;
	struct rsvp_sa *sa;

	if (!o)
		return RSVP_C_integrity_missing;
	sa = rsvp_scope_find(scope, rsvp_integrity_key_id(o));
	if (!sa)
		return RSVP_C_integrity_unknown_key;
	if (!digest_is_right(sa->secret, m, o))
		return RSVP_C_integrity_bad_digest;
	/* One of our own, sent back to us. */
	if (rsvp_is_local(ctx, scope->peer))
		return RSVP_C_integrity_replayed;
	if (m->type == RSVP_MSG_INTEGRITY_RESPONSE) {
		challenge = rsvp_challenge_of(m);
		if (!challenge || !rsvp_challenge_is_ours(sa, challenge, &proof.challenged_at))
			return RSVP_C_handshake_bad;
		proof.is_response = true;
	}
	proof.number = rsvp_integrity_number(o);
	proof.window = sa->window;
	proof.digest = names_sender ? NULL : o->body + RSVP_INTEGRITY_DIGEST;
	why = check_number(ctx, scope, sa, &proof, o->body[0]);
	if (why != RSVP_NO_REASON)
		return why;
	note_use(ctx, scope, sa);
	rsvp_count(ctx, proof.is_response ? RSVP_C_handshake_done : RSVP_C_integrity_verified);
	return RSVP_NO_REASON;
}

enum rsvp_auth rsvp_verify(struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt)
{
	const struct rsvp_msg *m = &pkt->msg;
	bool asks = m->type == RSVP_MSG_INTEGRITY_CHALLENGE, names_sender;
	struct rsvp_scope scope;
	struct rsvp_addr sender;
	enum rsvp_counter why;

	if (rsvp_ip_is_looped(pkt) || (m->type == RSVP_MSG_BUNDLE && !rsvp_integrity_of(m)))
		return RSVP_AUTH_UNKEYED;
	names_sender = sender_of(pkt, &sender);
	if (!rsvp_scope_init(&scope, ctx->rn, pkt->dev, &sender,
			     asks ? RSVP_DIRECTION_SEND : RSVP_DIRECTION_RECEIVE))
		return RSVP_AUTH_UNKEYED;

	why = asks ? rsvp_challenge_answer(ctx, pkt, &scope) : check(ctx, &scope, m, names_sender);
	if (why != RSVP_NO_REASON) {
		rsvp_count(ctx, why);
		rsvp_event_packet(ctx, RSVP_EVENT_UNAUTHENTIC, pkt, why, 0);
		return RSVP_AUTH_FAILED;
	}
	return asks || m->type == RSVP_MSG_INTEGRITY_RESPONSE ? RSVP_AUTH_HANDSHAKE :
								RSVP_AUTH_VERIFIED;
}

/* A message with Router Alert is for the first router on its way. */
static void receiver_of(const struct rsvp_envelope *env, struct rsvp_addr *to)
{
	if (env->alert)
		rsvp_route_neighbour(env->route, to);
	else
		*to = *env->dst;
}

static enum rsvp_counter sign(struct rsvp_ctx *ctx, struct sk_buff *skb, const struct rsvp_sa *sa)
{
	struct rsvp_secret *secret = sa->secret;
	unsigned int len = skb->len, size = rsvp_integrity_len(secret->digest_len);
	u8 *body, *digest, type = skb->data[RSVP_HDR_TYPE];

	if (len + size > RSVP_MSG_MAX)
		return RSVP_C_tx_too_big;
	if (skb_tailroom(skb) < size && pskb_expand_head(skb, 0, size, GFP_ATOMIC | __GFP_NOWARN))
		return RSVP_C_no_memory;
	__skb_put(skb, size);
	body = rsvp_integrity_insert(skb->data, len, secret->digest_len);
	digest = body + RSVP_INTEGRITY_DIGEST;
	rsvp_integrity_fill(body, rsvp_shakes_hands(ctx) ? RSVP_INTEGRITY_HF : 0, sa->id,
			    rsvp_secret_next(secret));
	if (rsvp_secret_digest(secret, skb->data, skb->len, digest - skb->data, digest))
		return RSVP_C_tx_failed;
	if (!hop_names_sender(type))
		rsvp_secret_remember(secret, digest);
	rsvp_seal(skb->data, skb->len, type, skb->data[RSVP_HDR_SEND_TTL]);
	rsvp_count(ctx, RSVP_C_integrity_signed);
	return RSVP_NO_REASON;
}

enum rsvp_counter rsvp_sign(struct rsvp_ctx *ctx, struct sk_buff *skb,
			    const struct rsvp_envelope *env)
{
	u8 type = skb->data[RSVP_HDR_TYPE];
	struct rsvp_scope scope;
	struct rsvp_addr to;
	struct rsvp_sa *sa;

	if (type == RSVP_MSG_INTEGRITY_CHALLENGE || env->route->local)
		return RSVP_NO_REASON;
	receiver_of(env, &to);
	if (!rsvp_scope_init(&scope, ctx->rn, env->route->dst->dev, &to, RSVP_DIRECTION_SEND))
		return type == RSVP_MSG_INTEGRITY_RESPONSE ? RSVP_C_tx_no_key : RSVP_NO_REASON;
	if (type == RSVP_MSG_INTEGRITY_RESPONSE)
		sa = rsvp_scope_find(&scope,
				     rsvp_integrity_key_id(rsvp_obj_at(skb->data + RSVP_HDR_LEN)));
	else
		sa = rsvp_scope_current(&scope);
	/* A requester need not be a neighbour. */
	if (!sa)
		return env->port ? RSVP_NO_REASON : RSVP_C_tx_no_key;
	note_use(ctx, &scope, sa);
	return sign(ctx, skb, sa);
}
