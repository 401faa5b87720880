// SPDX-License-Identifier: GPL-2.0
#include <time.h>

#include <nettle/hmac.h>

#include "signer.h"
#include "wire/writer.h"

/* From the clock, as the module's are, so that the two can share a key on one host. */
static u64 next_number(struct rsvp_signer *signer)
{
	struct timespec now;
	u64 number;

	clock_gettime(CLOCK_REALTIME, &now);
	number = rsvp_clock_number(now.tv_sec, now.tv_nsec);
	signer->sent = !signer->sent || rsvp_number_after(number, signer->sent) ? number :
		       signer->sent + 1;
	return signer->sent;
}

unsigned int rsvp_signer_sign(struct rsvp_signer *signer, u8 *data, unsigned int len)
{
	bool md5 = signer->algorithm == RSVP_ALGORITHM_HMAC_MD5;
	unsigned int digest_len = md5 ? MD5_DIGEST_SIZE : SHA256_DIGEST_SIZE;
	u8 *body = rsvp_integrity_insert(data, len, digest_len);
	const struct rsvp_key_secret *secret = &signer->secret;
	union {
		struct hmac_md5_ctx md5;
		struct hmac_sha256_ctx sha256;
	} hash;

	len += rsvp_integrity_len(digest_len);
	/* With no HF: a client that comes and goes answers no challenge. */
	rsvp_integrity_fill(body, 0, signer->id, next_number(signer));
	if (md5) {
		hmac_md5_set_key(&hash.md5, secret->len, secret->bytes);
		hmac_md5_update(&hash.md5, len, data);
		hmac_md5_digest(&hash.md5, digest_len, body + RSVP_INTEGRITY_DIGEST);
	} else {
		hmac_sha256_set_key(&hash.sha256, secret->len, secret->bytes);
		hmac_sha256_update(&hash.sha256, len, data);
		hmac_sha256_digest(&hash.sha256, digest_len, body + RSVP_INTEGRITY_DIGEST);
	}
	explicit_bzero(&hash, sizeof(hash));
	rsvp_seal(data, len, data[RSVP_HDR_TYPE], data[RSVP_HDR_SEND_TTL]);
	return len;
}
