// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>

#include "settings.h"

static const struct rsvp_name modes[] = {
	{ RSVP_MODE_OFF, "off" }, { RSVP_MODE_OBSERVE, "observe" },
	{ RSVP_MODE_TRANSIT, "transit" }, {}
};

static const struct rsvp_name labels[] = {
	{ RSVP_LABELS_SWAP, "swap" }, { RSVP_LABELS_PASS, "pass" }, {}
};

static const struct rsvp_name on_off[] = { { 1, "on" }, { 0, "off" }, {} };
static const struct rsvp_name or_off[] = { { 0, "off" }, {} };

const struct rsvp_setting rsvp_settings[] = {
	{ "mode", "mode", RSVP_A_CONFIG_MODE, 4, RSVP_SETTING_CHOICE, modes,
	  "do nothing; learn state and answer queries; or also be the RSVP hop" },
	{ "labels", "labels", RSVP_A_CONFIG_LABELS, 4, RSVP_SETTING_CHOICE, labels,
	  "in transit, take an LSP's labels from the agent, or relay them as they come" },
	{ "rate-limit", "rate_limit", RSVP_A_CONFIG_RATE_LIMIT, 4, RSVP_SETTING_NUMBER, or_off,
	  "diagnostic requests and replies handled in a second" },
	{ "strict", "strict", RSVP_A_CONFIG_STRICT, 1, RSVP_SETTING_SWITCH, on_off,
	  "in transit, drop a message whose USER_ERROR_SPEC is out of place or missing" },
	{ "k", "k", RSVP_A_CONFIG_K, 1, RSVP_SETTING_NUMBER, NULL,
	  "RSVP's K: state outlives K - 1 lost refreshes in a row" },
	{ "max-sessions", "max_sessions", RSVP_A_CONFIG_MAX_SESSIONS, 4, RSVP_SETTING_NUMBER, NULL,
	  "sessions in the table, beyond which new ones are refused" },
	{ "max-bytes", "max_bytes", RSVP_A_CONFIG_MAX_BYTES, 8, RSVP_SETTING_BYTES, NULL,
	  "memory in the table, beyond which new state is refused" },
	{}
};

const struct rsvp_setting *rsvp_setting_find(const char *name)
{
	rsvp_for_each_setting(s)
		if (!strcmp(s->name, name))
			return s;
	return NULL;
}

/* JSON could not give back more than a signed 64-bit number. */
static u64 largest(const struct rsvp_setting *s)
{
	return s->size == sizeof(u64) ? INT64_MAX : (1ULL << 8 * s->size) - 1;
}

static bool parse_bytes(const char *text, u64 max, u64 *value)
{
	static const char units[] = "KMG";
	char digits[RSVP_SETTING_TEXT] = {};
	size_t len = strlen(text);
	unsigned int shift;
	const char *unit;

	unit = len && len < sizeof(digits) ? strchr(units, toupper((u8)text[len - 1])) : NULL;
	if (!unit)
		return rsvp_number_parse(text, 1, max, value);
	shift = 10 * (unit - units + 1);
	memcpy(digits, text, len - 1);
	if (!rsvp_number_parse(digits, 1, max >> shift, value))
		return false;
	*value <<= shift;
	return true;
}

bool rsvp_setting_parse(const struct rsvp_setting *s, const char *text, u64 *value)
{
	long word = s->words ? rsvp_name_parse(s->words, text) : -1;

	if (word >= 0) {
		*value = word;
		return true;
	}
	if (s->kind == RSVP_SETTING_BYTES)
		return parse_bytes(text, largest(s), value);
	return s->kind == RSVP_SETTING_NUMBER && rsvp_number_parse(text, 1, largest(s), value);
}

void rsvp_setting_put(struct nlmsghdr *request, const struct rsvp_setting *s, u64 value)
{
	if (s->size == sizeof(u8))
		mnl_attr_put_u8(request, s->attr, value);
	else if (s->size == sizeof(u32))
		mnl_attr_put_u32(request, s->attr, value);
	else
		mnl_attr_put_u64(request, s->attr, value);
}

const char *rsvp_setting_text(const struct rsvp_setting *s, u64 value, char buf[RSVP_SETTING_TEXT])
{
	const char *word = s->words ? rsvp_name_of(s->words, value) : NULL;

	if (word)
		snprintf(buf, RSVP_SETTING_TEXT, "%s", word);
	else
		snprintf(buf, RSVP_SETTING_TEXT, "%" PRIu64, value);
	return buf;
}

json_t *rsvp_setting_json(const struct rsvp_setting *s, u64 value)
{
	char text[RSVP_SETTING_TEXT];

	if (s->kind == RSVP_SETTING_CHOICE)
		return json_string(rsvp_setting_text(s, value, text));
	return s->kind == RSVP_SETTING_SWITCH ? json_boolean(value) : rsvp_json_uint(value);
}

const char *rsvp_setting_syntax(const struct rsvp_setting *s, char buf[RSVP_SETTING_TEXT])
{
	size_t len;

	buf[0] = '\0';
	if (s->kind == RSVP_SETTING_NUMBER)
		snprintf(buf, RSVP_SETTING_TEXT, "1..%" PRIu64, largest(s));
	else if (s->kind == RSVP_SETTING_BYTES)
		snprintf(buf, RSVP_SETTING_TEXT, "BYTES[K|M|G]");
	for (const struct rsvp_name *word = s->words; word && word->name; word++) {
		len = strlen(buf);
		snprintf(buf + len, RSVP_SETTING_TEXT - len, "%s%s", len ? "|" : "", word->name);
	}
	return buf;
}
