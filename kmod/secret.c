// SPDX-License-Identifier: GPL-2.0
#include <crypto/algapi.h>
#include <crypto/hash.h>

#include "secret.h"
#include "timer.h"

#define SENDERS_PER_KEY	256
#define SENDERS_PER_NET	4096

/**
 * struct sender - the replay window for one address
 * @node: in its secret's list
 * @addr: the address
 * @shaken: it has answered a challenge
 * @count: the length of @seen
 * @heard: when a message of its was last accepted, in 64-bit jiffies
 * @seen: the highest numbers accepted, highest first. Numbers from a clock are
 *	sparse, so a bitmap would not do.
 */
struct sender {
	struct hlist_node node;
	struct rsvp_addr addr;
	bool shaken;
	u8 count;
	u64 heard;
	u64 seen[RSVP_WINDOW_MAX + 1];
};

struct rsvp_secret *rsvp_secret_new(struct rsvp_net *rn, enum rsvp_algorithm algorithm,
				    const u8 *bytes, unsigned int len)
{
	const char *name = algorithm == RSVP_ALGORITHM_HMAC_MD5 ? "hmac(md5)" : "hmac(sha256)";
	struct crypto_shash *tfm = crypto_alloc_shash(name, 0, 0);
	struct rsvp_secret *secret;
	int err;

	if (IS_ERR(tfm))
		return ERR_CAST(tfm);
	err = crypto_shash_setkey(tfm, bytes, len);
	secret = err ? NULL : kzalloc(sizeof(*secret), GFP_KERNEL_ACCOUNT);
	if (!secret) {
		crypto_free_shash(tfm);
		return ERR_PTR(err ?: -ENOMEM);
	}
	secret->tfm = tfm;
	secret->digest_len = crypto_shash_digestsize(tfm);
	secret->rn = rn;
	get_random_bytes(&secret->cookie_key, sizeof(secret->cookie_key));
	spin_lock_init(&secret->lock);
	return secret;
}

void rsvp_secret_free(struct rsvp_secret *secret)
{
	struct hlist_node *next;
	struct sender *sender;

	hlist_for_each_entry_safe(sender, next, &secret->senders, node)
		kfree(sender);
	crypto_free_shash(secret->tfm);
	kfree_sensitive(secret);
}

static void free_later(struct work_struct *work)
{
	rsvp_secret_free(container_of(to_rcu_work(work), struct rsvp_secret, free));
}

void rsvp_secret_retire(struct rsvp_secret *secret)
{
	spin_lock_bh(&secret->lock);
	atomic_sub(secret->sender_count, &secret->rn->keys.senders);
	/* A packet that still has the key can add no sender now. */
	secret->sender_count = SENDERS_PER_KEY;
	spin_unlock_bh(&secret->lock);
	INIT_RCU_WORK(&secret->free, free_later);
	queue_rcu_work(rsvp_wq, &secret->free);
}

int rsvp_secret_digest(const struct rsvp_secret *secret, const u8 *data, unsigned int len,
		       unsigned int at, u8 *digest)
{
	static const u8 zeros[RSVP_DIGEST_MAX];
	unsigned int rest = at + secret->digest_len;
	SHASH_DESC_ON_STACK(desc, secret->tfm);
	int err;

	desc->tfm = secret->tfm;
	err = crypto_shash_init(desc) ?:
	      crypto_shash_update(desc, data, RSVP_HDR_CHECKSUM) ?:
	      crypto_shash_update(desc, zeros, sizeof(u16)) ?:
	      crypto_shash_update(desc, data + RSVP_HDR_SEND_TTL, at - RSVP_HDR_SEND_TTL) ?:
	      crypto_shash_update(desc, zeros, secret->digest_len) ?:
	      crypto_shash_finup(desc, data + rest, len - rest, digest);
	shash_desc_zero(desc);
	return err;
}

/* The secrets cannot be read back, but equal ones give equal digests. */
bool rsvp_secret_equal(const struct rsvp_secret *a, const struct rsvp_secret *b)
{
	u8 of_a[RSVP_DIGEST_MAX], of_b[RSVP_DIGEST_MAX];

	return a->digest_len == b->digest_len && !crypto_shash_tfm_digest(a->tfm, "", 0, of_a) &&
	       !crypto_shash_tfm_digest(b->tfm, "", 0, of_b) &&
	       !crypto_memneq(of_a, of_b, a->digest_len);
}

u64 rsvp_secret_next(struct rsvp_secret *secret)
{
	struct timespec64 now;
	u64 number;

	spin_lock(&secret->lock);
	ktime_get_real_ts64(&now);
	number = rsvp_clock_number(now.tv_sec, now.tv_nsec);
	if (secret->sent && !rsvp_number_after(number, secret->sent))
		number = secret->sent + 1;
	secret->sent = number;
	spin_unlock(&secret->lock);
	return number;
}

static void remember(struct rsvp_secret *secret, const u8 *digest)
{
	memcpy(&secret->recent[secret->next_recent++ % RSVP_RECENT_DIGESTS], digest, sizeof(u64));
}

void rsvp_secret_remember(struct rsvp_secret *secret, const u8 *digest)
{
	spin_lock(&secret->lock);
	remember(secret, digest);
	spin_unlock(&secret->lock);
}

static bool is_recent(const struct rsvp_secret *secret, const u8 *digest)
{
	int i;

	for (i = 0; i < RSVP_RECENT_DIGESTS; i++)
		if (!memcmp(&secret->recent[i], digest, sizeof(u64)))
			return true;
	return false;
}

static struct sender *find(const struct rsvp_secret *secret, const struct rsvp_addr *addr)
{
	struct sender *sender;

	hlist_for_each_entry(sender, &secret->senders, node)
		if (rsvp_addr_equal(&sender->addr, addr))
			break;
	return sender;
}

/* Nobody is forgotten to make room: all that it had sent could then be replayed. */
static enum rsvp_freshness add(struct rsvp_secret *secret, const struct rsvp_addr *addr,
			       struct sender **added)
{
	atomic_t *total = &secret->rn->keys.senders;

	if (secret->sender_count == SENDERS_PER_KEY ||
	    !atomic_add_unless(total, 1, SENDERS_PER_NET))
		return RSVP_TOO_MANY_SENDERS;
	*added = rsvp_net_alloc(secret->rn, sizeof(**added), __GFP_ZERO);
	if (!*added) {
		atomic_dec(total);
		return RSVP_NO_MEMORY;
	}
	(*added)->addr = *addr;
	hlist_add_head(&(*added)->node, &secret->senders);
	secret->sender_count++;
	return RSVP_FRESH;
}

static enum rsvp_freshness slide(struct sender *sender, const struct rsvp_proof *proof)
{
	unsigned int i = 0, count = min(sender->count, proof->window);
	u64 *seen = sender->seen;

	while (i < count && rsvp_number_after(seen[i], proof->number))
		i++;
	if (i < count && seen[i] == proof->number)
		return RSVP_SEEN;
	if (count && i == count) {
		/*
		 * An answer to a challenge is younger than all that came before the
		 * challenge. If its number is lower, the sender has started again.
		 */
		if (!proof->is_response || time_after_eq64(sender->heard, proof->challenged_at))
			return RSVP_BELOW_WINDOW;
		i = 0;
		count = 0;
	}
	memmove(seen + i + 1, seen + i, (count - i) * sizeof(*seen));
	seen[i] = proof->number;
	/* RFC 2747 4.3: nothing counts that was sent before the handshake. */
	sender->count = proof->is_response && !sender->shaken ? i + 1 :
			min_t(unsigned int, count + 1, proof->window);
	sender->shaken |= proof->is_response;
	sender->heard = get_jiffies_64();
	return RSVP_FRESH;
}

enum rsvp_freshness rsvp_secret_accept(struct rsvp_secret *secret, const struct rsvp_proof *proof)
{
	enum rsvp_freshness result = RSVP_FRESH;
	struct sender *sender;

	spin_lock(&secret->lock);
	sender = find(secret, proof->sender);
	if (proof->digest && is_recent(secret, proof->digest))
		result = RSVP_SEEN;
	else if (proof->needs_handshake && !(sender && sender->shaken))
		result = RSVP_NEEDS_HANDSHAKE;
	else if (!sender)
		result = add(secret, proof->sender, &sender);
	if (result == RSVP_FRESH)
		result = slide(sender, proof);
	if (result == RSVP_FRESH && proof->digest)
		remember(secret, proof->digest);
	spin_unlock(&secret->lock);
	return result;
}

bool rsvp_secret_has_shaken(struct rsvp_secret *secret, const struct rsvp_addr *addr)
{
	const struct sender *sender;
	bool shaken;

	spin_lock(&secret->lock);
	sender = find(secret, addr);
	shaken = sender && sender->shaken;
	spin_unlock(&secret->lock);
	return shaken;
}
