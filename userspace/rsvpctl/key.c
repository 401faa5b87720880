// SPDX-License-Identifier: GPL-2.0
/* rsvpctl key: INTEGRITY keys. */
#include <err.h>
#include <inttypes.h>
#include <stdlib.h>
#include <time.h>

#include "lib/key.h"
#include "rsvpctl.h"

static void help(void)
{
	static const char *const values[RSVP_KEY_WORDS] = {
		[RSVP_KEY_ID] = "NUMBER", [RSVP_KEY_DEV] = "INTERFACE", [RSVP_KEY_PEER] = "ADDRESS",
		[RSVP_KEY_SECRET_FILE] = "FILE|-", [RSVP_KEY_START] = "TIME",
		[RSVP_KEY_END] = "TIME",
	};
	char syntax[RSVP_SETTING_TEXT];

	puts("Usage: rsvpctl [-j] key [show]\n"
	     "       rsvpctl key add id NUMBER WHERE algorithm NAME secret-file FILE [WORD VALUE]...\n"
	     "       rsvpctl key del id NUMBER WHERE [direction send|receive]\n"
	     "WHERE is 'dev INTERFACE', 'peer ADDRESS' or both.\n\n"
	     "Keys for signing and verifying messages (RFC 2747). Adding a key again replaces it.\n"
	     "A secret can never be read back.\n");
	for (size_t i = 0; i < RSVP_KEY_WORDS; i++) {
		const struct rsvp_setting *s = &rsvp_key_settings[i];

		printf("  %s %s", s->name, values[i] ?: rsvp_setting_syntax(s, syntax));
		if (s->initial)
			printf("  (%s)", s->initial);
		printf("\n      %s\n", s->help);
	}
}

static const char *word_for(enum rsvp_key_word word, u32 value)
{
	return rsvp_name_of(rsvp_key_settings[word].words, value) ?: "unknown";
}

static const char *state_of(const struct rsvp_key_terms *key)
{
	u64 now = time(NULL);

	return now < key->start ? "future" : key->end && now >= key->end ? "ended" : "live";
}

static json_t *describe(const struct rsvp_key_terms *key)
{
	json_t *out = rsvp_json_object();
	char text[RSVP_KEY_TIME_TEXT];

	rsvp_json_set_uint(out, "id", key->id);
	if (key->dev[0])
		rsvp_json_set(out, "dev", rsvp_json_text(key->dev, strlen(key->dev)));
	rsvp_json_set_addr(out, "peer", &key->peer);
	rsvp_json_set_name(out, "direction", word_for(RSVP_KEY_DIRECTION, key->direction));
	rsvp_json_set_name(out, "algorithm", word_for(RSVP_KEY_ALGORITHM, key->algorithm));
	rsvp_json_set_name(out, "start", key->start ? rsvp_key_time_text(key->start, text) : NULL);
	rsvp_json_set_name(out, "end", key->end ? rsvp_key_time_text(key->end, text) : NULL);
	rsvp_json_set_uint(out, "window", key->window);
	rsvp_json_set_name(out, "handshake", word_for(RSVP_KEY_HANDSHAKE, key->handshake));
	return out;
}

/* Takes over @terms. */
static void print_key(const struct rsvp_key_terms *key, json_t *terms)
{
	const char *word, *before = "";
	const json_t *value;

	json_object_foreach(terms, word, value) {
		if (json_is_string(value))
			printf("%s%s %s", before, word, json_string_value(value));
		else
			printf("%s%s %" JSON_INTEGER_FORMAT, before, word,
			       json_integer_value(value));
		before = " ";
	}
	printf("\n    %s, heard from %u sender%s%s\n", state_of(key), key->senders,
	       key->senders == 1 ? "" : "s",
	       key->owner == RSVP_OWNER_AGENT ? ", added by the agent" : "");
	json_decref(terms);
}

static int show(struct rsvp_ctl *ctl)
{
	struct rsvp_key_terms *keys;
	size_t count;
	int err = rsvp_keys_get(ctl->nl, &keys, &count);

	for (size_t i = 0; !err && i < count; i++) {
		json_t *out = describe(&keys[i]);

		if (!ctl->json) {
			print_key(&keys[i], out);
			continue;
		}
		rsvp_json_set_name(out, "state", state_of(&keys[i]));
		rsvp_json_set_uint(out, "senders", keys[i].senders);
		rsvp_json_set_name(out, "owner",
				   keys[i].owner == RSVP_OWNER_AGENT ? "agent" : "operator");
		rsvp_output_element(ctl, out);
	}
	free(keys);
	if (!err && ctl->json)
		rsvp_output_end(ctl);
	return err ? rsvp_refused(ctl) : 0;
}

/* Takes the words up to @last. */
static int read_words(struct rsvp_value *values, char **words, enum rsvp_key_word last)
{
	for (; words[0]; words += 2) {
		const struct rsvp_setting *s = rsvp_setting_find_in(rsvp_key_settings, words[0]);
		const char *error;

		if (!s || s > &rsvp_key_settings[last])
			return rsvp_fail("unexpected '%s'; try 'rsvpctl key help'", words[0]);
		if (values[s - rsvp_key_settings].given)
			return rsvp_fail("%s is given twice", s->name);
		error = rsvp_setting_take(s, words[1] ?: "", &values[s - rsvp_key_settings]);
		if (error)
			return rsvp_fail("%s", error);
	}
	return 0;
}

static int add(struct rsvp_ctl *ctl, const struct rsvp_key_terms *key,
	       const struct rsvp_value *values)
{
	const char *error, *path = values[RSVP_KEY_SECRET_FILE].text;
	struct rsvp_key_secret secret;
	int status;

	if (!values[RSVP_KEY_ALGORITHM].given || !path)
		return rsvp_fail("a key needs 'algorithm' and 'secret-file'; try 'rsvpctl key help'");
	error = rsvp_key_secret_read(&secret, path);
	if (error)
		status = rsvp_fail("%s", error);
	else
		status = rsvp_key_set(ctl->nl, key, &secret) ? rsvp_refused(ctl) : 0;
	if (!status && secret.exposed)
		warnx("warning: every user can read the secret's file: 'chmod o-r' it");
	explicit_bzero(&secret, sizeof(secret));
	return status;
}

static int change(struct rsvp_ctl *ctl, char **words, struct rsvp_value *values, bool adds)
{
	int status = read_words(values, words, adds ? RSVP_KEY_WORDS - 1 : RSVP_KEY_DIRECTION);
	struct rsvp_key_terms key;
	enum rsvp_key_word blame;
	const char *error;

	if (status)
		return status;
	error = rsvp_key_take(&key, values, &blame);
	if (error)
		return rsvp_fail("%s", error);
	if (adds)
		return add(ctl, &key, values);
	return rsvp_key_del(ctl->nl, &key) ? rsvp_refused(ctl) : 0;
}

static int run(struct rsvp_ctl *ctl, char **words)
{
	struct rsvp_value values[RSVP_KEY_WORDS] = {};
	bool adds = rsvp_take_word(&words, "add");
	int status;

	if (!adds && !rsvp_take_word(&words, "del")) {
		rsvp_take_word(&words, "show");
		return words[0] ? rsvp_fail("unexpected '%s'; try 'rsvpctl key help'", words[0]) :
		       show(ctl);
	}
	status = change(ctl, words, values, adds);
	for (size_t i = 0; i < RSVP_KEY_WORDS; i++)
		rsvp_setting_release(&values[i]);
	return status;
}

const struct rsvp_command rsvp_key_command = {
	"key", "add, remove and list the keys that authenticate neighbours", run, help
};
