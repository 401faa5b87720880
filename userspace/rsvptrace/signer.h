/* SPDX-License-Identifier: GPL-2.0 */
/* Signing queries (RFC 2747 4.1). */
#ifndef RSVPTRACE_SIGNER_H
#define RSVPTRACE_SIGNER_H

#include "lib/key.h"
#include "wire/integrity.h"

/**
 * struct rsvp_signer - a key
 * @id: its Key Identifier
 * @algorithm: enum rsvp_algorithm
 * @sent: the last sequence number used
 * @secret: its secret
 */
struct rsvp_signer {
	u64 id;
	u64 algorithm;
	u64 sent;
	struct rsvp_key_secret secret;
};

/* Sign the sealed message of @len bytes at @data, and return its new length. */
unsigned int rsvp_signer_sign(struct rsvp_signer *signer, u8 *data, unsigned int len);

#endif /* RSVPTRACE_SIGNER_H */
