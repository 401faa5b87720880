/* SPDX-License-Identifier: GPL-2.0 */
/* INTEGRITY keys (RFC 2747), in the words that rsvpctl, the agent and rsvptrace share. */
#ifndef _RSVP_LIB_KEY_H
#define _RSVP_LIB_KEY_H

#include "settings.h"

#define RSVP_KEY_TIME_TEXT	32

/* The rows of rsvp_key_settings. */
enum rsvp_key_word {
	RSVP_KEY_ID,
	RSVP_KEY_DEV,
	RSVP_KEY_PEER,
	RSVP_KEY_DIRECTION,
	RSVP_KEY_ALGORITHM,
	RSVP_KEY_SECRET_FILE,
	RSVP_KEY_START,
	RSVP_KEY_END,
	RSVP_KEY_WINDOW,
	RSVP_KEY_HANDSHAKE,
	RSVP_KEY_WORDS
};

extern const struct rsvp_setting rsvp_key_settings[RSVP_KEY_WORDS + 1];

/**
 * struct rsvp_key_terms - all of a key but its secret; see RSVP_A_KEY_*
 * @id: the Key Identifier
 * @dev: an interface, or empty
 * @peer: a neighbour, or no address
 * @direction: enum rsvp_direction
 * @algorithm: enum rsvp_algorithm
 * @start: in seconds since 1970
 * @end: the same, or 0
 * @window: sequence numbers kept for each sender
 * @handshake: enum rsvp_handshake
 * @owner: enum rsvp_owner
 * @senders: addresses that have used it
 */
struct rsvp_key_terms {
	u64 id;
	char dev[IF_NAMESIZE];
	struct rsvp_addr peer;
	u32 direction;
	u32 algorithm;
	u64 start;
	u64 end;
	u32 window;
	u32 handshake;
	u32 owner;
	u32 senders;
};

/**
 * struct rsvp_key_secret - wipe it with explicit_bzero() after use
 * @len: its length
 * @exposed: every user may read its file
 * @bytes: the secret
 */
struct rsvp_key_secret {
	size_t len;
	bool exposed;
	u8 bytes[RSVP_SECRET_MAX];
};

/*
 * Those that return text return NULL, or a sentence that says what is wrong. It
 * never quotes a secret, and lasts until the next call.
 */
const char *rsvp_key_id_parse(const char *text, u64 *id);

/* Read @values, which has an entry for each word. @blame is set to the word at fault. */
const char *rsvp_key_take(struct rsvp_key_terms *key, const struct rsvp_value *values,
			  enum rsvp_key_word *blame);

/* One line: the secret as text, or "hex:" and its digits. A @path of "-" is standard input. */
const char *rsvp_key_secret_read(struct rsvp_key_secret *secret, const char *path);

/* Would one replace the other? */
bool rsvp_keys_clash(const struct rsvp_key_terms *a, const struct rsvp_key_terms *b);

/* "2027-01-31T00:00:00Z". Returns @buf. */
const char *rsvp_key_time_text(u64 seconds, char buf[RSVP_KEY_TIME_TEXT]);

/* These return 0 or a negative errno. The caller frees *@keys. */
int rsvp_key_set(struct rsvp_nl *nl, const struct rsvp_key_terms *key,
		 const struct rsvp_key_secret *secret);
int rsvp_key_del(struct rsvp_nl *nl, const struct rsvp_key_terms *key);
int rsvp_keys_get(struct rsvp_nl *nl, struct rsvp_key_terms **keys, size_t *count);

#endif /* _RSVP_LIB_KEY_H */
