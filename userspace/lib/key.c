// SPDX-License-Identifier: GPL-2.0
/* A key's words and its secret's file. */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "key.h"

#define ID_MAX		0xffffffffffffULL
#define HEX_PREFIX	"hex:"
#define BOM		"\xef\xbb\xbf"
/* The longest secret in digits, and room for what may surround it. */
#define FILE_MAX	(2 * RSVP_SECRET_MAX + 64)

static const struct rsvp_name algorithms[] = {
	{ RSVP_ALGORITHM_HMAC_MD5, "hmac-md5" }, { RSVP_ALGORITHM_HMAC_SHA_256, "hmac-sha-256" },
	{}
};

static const struct rsvp_name directions[] = {
	{ RSVP_DIRECTION_BOTH, "both" }, { RSVP_DIRECTION_SEND, "send" },
	{ RSVP_DIRECTION_RECEIVE, "receive" }, {}
};

static const struct rsvp_name handshakes[] = {
	{ RSVP_HANDSHAKE_ON, "on" }, { RSVP_HANDSHAKE_OFF, "off" },
	{ RSVP_HANDSHAKE_REQUIRED, "required" }, {}
};

const struct rsvp_setting rsvp_key_settings[RSVP_KEY_WORDS + 1] = {
	[RSVP_KEY_ID] = { "id", .kind = RSVP_SETTING_TEXT_VALUE,
		.help = "the Key Identifier, a number of up to 48 bits" },
	[RSVP_KEY_DEV] = { "dev", .kind = RSVP_SETTING_INTERFACES, .max = 1,
		.help = "the interface, on which every message must then be signed" },
	[RSVP_KEY_PEER] = { "peer", .kind = RSVP_SETTING_ADDRESSES, .max = 1,
		.help = "the neighbour; its keys hide those of its interface" },
	[RSVP_KEY_DIRECTION] = { "direction", .kind = RSVP_SETTING_CHOICE, .words = directions,
		.initial = "both", .help = "sign and verify, only sign, or only verify" },
	[RSVP_KEY_ALGORITHM] = { "algorithm", .kind = RSVP_SETTING_CHOICE, .words = algorithms,
		.help = "the keyed hash" },
	[RSVP_KEY_SECRET_FILE] = { "secret-file", .kind = RSVP_SETTING_TEXT_VALUE,
		.help = "holds the secret on one line: as text, or as hex:DIGITS" },
	[RSVP_KEY_START] = { "start", .kind = RSVP_SETTING_TEXT_VALUE,
		.help = "when its life starts, in UTC: 2027-01-31 or 2027-01-31T12:00:00Z" },
	[RSVP_KEY_END] = { "end", .kind = RSVP_SETTING_TEXT_VALUE, .help = "when its life ends" },
	[RSVP_KEY_WINDOW] = { "window", .kind = RSVP_SETTING_NUMBER, .max = RSVP_WINDOW_MAX,
		.initial = "64",
		.help = "sequence numbers kept for each sender; 1 allows no reordering" },
	[RSVP_KEY_HANDSHAKE] = { "handshake", .kind = RSVP_SETTING_CHOICE, .words = handshakes,
		.initial = "on", .help = "challenge senders that offer it, none, or insist on it" },
};

static __attribute__((format(printf, 1, 2))) const char *sentence(const char *format, ...)
{
	static char text[4 * RSVP_SETTING_TEXT];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	return text;
}

const char *rsvp_key_id_parse(const char *text, u64 *id)
{
	return rsvp_number_parse(text, 0, ID_MAX, id) ? NULL :
	       sentence("bad id '%.64s': it takes a number from 0 to %#llx", text, ID_MAX);
}

const char *rsvp_key_time_text(u64 seconds, char buf[RSVP_KEY_TIME_TEXT])
{
	time_t time = (time_t)seconds;
	struct tm tm;

	if (!gmtime_r(&time, &tm) || !strftime(buf, RSVP_KEY_TIME_TEXT, "%FT%TZ", &tm))
		snprintf(buf, RSVP_KEY_TIME_TEXT, "%llu", (unsigned long long)seconds);
	return buf;
}

static const char *take_time(const struct rsvp_value *values, enum rsvp_key_word word, u64 *seconds)
{
	const char *rest, *text = values[word].text;
	char again[RSVP_KEY_TIME_TEXT];
	struct tm tm = {};

	if (!text)
		return NULL;
	rest = strptime(text, "%Y-%m-%d", &tm);
	if (rest && *rest && strchr("Tt ", *rest)) {
		rest = strptime(rest + 1, "%T", &tm);
		rest = rest && *rest && strchr("Zz", *rest) ? rest + 1 : rest;
	}
	/* timegm() would make the 30th of February a day in March. */
	if (rest && !*rest && tm.tm_year > 70) {
		*seconds = timegm(&tm);
		if (!strncmp(rsvp_key_time_text(*seconds, again), text, strlen("2027-01-31")))
			return NULL;
	}
	return sentence("bad %s '%.64s': it takes a time in UTC, as 2027-01-31 or 2027-01-31T12:00:00Z",
			rsvp_key_settings[word].name, text);
}

static const char *take_identity(struct rsvp_key_terms *key, const struct rsvp_value *values,
				 enum rsvp_key_word *blame)
{
	const struct rsvp_value *dev = &values[RSVP_KEY_DEV], *peer = &values[RSVP_KEY_PEER];

	*blame = RSVP_KEY_PEER;
	if (!dev->count && !peer->count)
		return "a key needs 'dev', 'peer' or both";
	if (dev->count)
		memcpy(key->dev, dev->items[0].name, sizeof(key->dev));
	if (peer->count)
		key->peer = peer->items[0].addr;
	if (peer->count && !rsvp_addr_is_remote(&key->peer))
		return "the peer must be another node's unicast address";
	*blame = RSVP_KEY_ID;
	if (!values[RSVP_KEY_ID].text)
		return "a key needs 'id'";
	return rsvp_key_id_parse(values[RSVP_KEY_ID].text, &key->id);
}

const char *rsvp_key_take(struct rsvp_key_terms *key, const struct rsvp_value *values,
			  enum rsvp_key_word *blame)
{
	const char *error;

	*key = (struct rsvp_key_terms){
		.direction = values[RSVP_KEY_DIRECTION].number,
		.algorithm = values[RSVP_KEY_ALGORITHM].number,
		.window = values[RSVP_KEY_WINDOW].number ?: RSVP_WINDOW_MAX,
		.handshake = values[RSVP_KEY_HANDSHAKE].number,
	};
	error = take_identity(key, values, blame);
	if (error)
		return error;
	*blame = RSVP_KEY_START;
	error = take_time(values, RSVP_KEY_START, &key->start);
	if (error)
		return error;
	*blame = RSVP_KEY_END;
	return take_time(values, RSVP_KEY_END, &key->end) ?:
	       key->end && key->end <= key->start ? "the key would end before it starts" : NULL;
}

bool rsvp_keys_clash(const struct rsvp_key_terms *a, const struct rsvp_key_terms *b)
{
	return a->id == b->id && !strcmp(a->dev, b->dev) && rsvp_addr_equal(&a->peer, &b->peer) &&
	       (a->direction == b->direction || a->direction == RSVP_DIRECTION_BOTH ||
		b->direction == RSVP_DIRECTION_BOTH);
}

static const char *decode_hex(struct rsvp_key_secret *secret, const char *text, size_t len)
{
	if (len % 2 || strspn(text, "0123456789abcdefABCDEF") != len)
		return "must have pairs of hexadecimal digits after '" HEX_PREFIX "'";
	secret->len = len / 2;
	rsvp_hex_parse(text, secret->bytes, MIN(secret->len, sizeof(secret->bytes)));
	return NULL;
}

/* @text has @len bytes, and a NUL after them. */
static const char *decode(struct rsvp_key_secret *secret, char *text, size_t len)
{
	const char *error = NULL;

	if (strlen(text) != len)
		return "has a NUL: save it as UTF-8, or write a binary secret as "
		       HEX_PREFIX "DIGITS";
	if (!strncmp(text, BOM, strlen(BOM)))
		text += strlen(BOM);
	len = strcspn(text, "\r\n");
	if (text[len + strspn(text + len, "\r\n")])
		return "must have only one line";
	/* An editor's stray space would fail every digest, with nothing to show why. */
	if (len && (strchr(" \t", text[0]) || strchr(" \t", text[len - 1])))
		return "starts or ends with a space: if that is meant, write " HEX_PREFIX "DIGITS";
	secret->len = len;
	if (!strncasecmp(text, HEX_PREFIX, strlen(HEX_PREFIX)))
		error = decode_hex(secret, text + strlen(HEX_PREFIX), len - strlen(HEX_PREFIX));
	else if (len <= sizeof(secret->bytes))
		memcpy(secret->bytes, text, len);
	if (!error && (!secret->len || secret->len > sizeof(secret->bytes)))
		return "must hold a secret of 1 to 256 bytes";
	return error;
}

/* Without stdio, whose buffer could not be wiped. */
const char *rsvp_key_secret_read(struct rsvp_key_secret *secret, const char *path)
{
	int fd = strcmp(path, "-") != 0 ? open(path, O_RDONLY | O_CLOEXEC) : dup(STDIN_FILENO);
	char text[FILE_MAX + 1] = "";
	const char *error;
	ssize_t got = -1;
	struct stat st;
	size_t len = 0;

	while (fd >= 0 && (got = read(fd, text + len, FILE_MAX - len)) > 0)
		len += got;
	if (got < 0) {
		error = sentence("cannot read the secret from '%.256s': %s", path, strerror(errno));
	} else {
		secret->exposed = !fstat(fd, &st) && S_ISREG(st.st_mode) && (st.st_mode & 0004);
		error = len == FILE_MAX ? "is too long for a secret" : decode(secret, text, len);
		error = error ? sentence("'%.256s' %s", path, error) : NULL;
	}
	if (fd >= 0)
		close(fd);
	explicit_bzero(text, sizeof(text));
	return error;
}
