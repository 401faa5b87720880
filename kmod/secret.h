/* SPDX-License-Identifier: GPL-2.0 */
/* A key's secret, and the sequence numbers sent and received with it (RFC 2747 3, 4.2). */
#ifndef _RSVP_SECRET_H
#define _RSVP_SECRET_H

#include <linux/siphash.h>

#include "ctx.h"
#include "wire/integrity.h"

#define RSVP_RECENT_DIGESTS	256

/**
 * struct rsvp_secret - outlives any change of its key's other terms
 * @tfm: the keyed hash, which alone holds the secret and wipes it when freed
 * @digest_len: the length of its digests
 * @cookie_key: for the cookies of our challenges
 * @challenges: the token bucket for those
 * @responses: and for our answers to the challenges of others
 * @greet_at: the time in 64-bit jiffies from which we may challenge unprompted; changes
 * @overdue: it has been used after its end, and listeners have been told; changes
 * @lock: guards the rest; innermost
 * @sent: the last sequence number that we used
 * @senders: a window for each address that has used it
 * @sender_count: how many
 * @next_recent: the oldest of @recent
 * @recent: digests of messages that name no sender, and so could be shown under any address
 * @rn: the namespace
 * @free: runs after a grace period
 */
struct rsvp_secret {
	struct crypto_shash *tfm;
	unsigned int digest_len;
	siphash_key_t cookie_key;
	atomic64_t challenges;
	atomic64_t responses;
	atomic64_t greet_at;
	atomic_t overdue;
	spinlock_t lock;	/* see above */
	u64 sent;
	struct hlist_head senders;
	unsigned int sender_count;
	unsigned int next_recent;
	u64 recent[RSVP_RECENT_DIGESTS];
	struct rsvp_net *rn;
	struct rcu_work free;
};

/**
 * struct rsvp_proof - a message whose digest is right
 * @sender: the address that it claims
 * @number: its sequence number
 * @digest: its digest, unless that covers @sender
 * @window: how many numbers to remember
 * @needs_handshake: it counts only once the sender has answered a challenge
 * @is_response: it answers our challenge of @challenged_at
 * @challenged_at: in 64-bit jiffies
 */
struct rsvp_proof {
	const struct rsvp_addr *sender;
	u64 number;
	const u8 *digest;
	u8 window;
	bool needs_handshake;
	bool is_response;
	u64 challenged_at;
};

enum rsvp_freshness {
	RSVP_FRESH,
	RSVP_SEEN,
	RSVP_BELOW_WINDOW,
	RSVP_NEEDS_HANDSHAKE,
	RSVP_TOO_MANY_SENDERS,
	RSVP_NO_MEMORY,
};

/* Returns an ERR_PTR on failure. Sleeps. */
struct rsvp_secret *rsvp_secret_new(struct rsvp_net *rn, enum rsvp_algorithm algorithm,
				    const u8 *bytes, unsigned int len);

/* Free @secret once no packet can be using it, or at once if none has seen it. */
void rsvp_secret_retire(struct rsvp_secret *secret);
void rsvp_secret_free(struct rsvp_secret *secret);

bool rsvp_secret_equal(const struct rsvp_secret *a, const struct rsvp_secret *b);

/* The digest of a message, taking its checksum and the digest at offset @at as zero. */
int rsvp_secret_digest(const struct rsvp_secret *secret, const u8 *data, unsigned int len,
		       unsigned int at, u8 *digest);

/* A sequence number to send: from the real-time clock, so that a restart does not repeat it. */
u64 rsvp_secret_next(struct rsvp_secret *secret);

/* Keep a message that we have signed from being shown to us as a neighbour's. */
void rsvp_secret_remember(struct rsvp_secret *secret, const u8 *digest);

/* Is the message new? If so, it will not be again. */
enum rsvp_freshness rsvp_secret_accept(struct rsvp_secret *secret, const struct rsvp_proof *proof);

bool rsvp_secret_has_shaken(struct rsvp_secret *secret, const struct rsvp_addr *sender);

#endif /* _RSVP_SECRET_H */
