// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

#include "alloc.h"
#include "setting_list.h"

const struct rsvp_name rsvp_modes[] = {
	{ RSVP_MODE_OFF, "off" }, { RSVP_MODE_OBSERVE, "observe" },
	{ RSVP_MODE_TRANSIT, "transit" }, {}
};

static const struct rsvp_name labels[] = {
	{ RSVP_LABELS_SWAP, "swap" }, { RSVP_LABELS_PASS, "pass" }, {}
};

const struct rsvp_name rsvp_on_off[] = { { 1, "on" }, { 0, "off" }, {} };
const struct rsvp_name rsvp_or_off[] = { { 0, "off" }, {} };
static const struct rsvp_name or_all[] = { { 0, "all" }, {} };
static const struct rsvp_name or_none[] = { { 0, "none" }, {} };

const struct rsvp_setting rsvp_settings[] = {
	{ "mode", "mode", RSVP_A_CONFIG_MODE, 4, RSVP_SETTING_CHOICE, rsvp_modes, 0, NULL,
	  "do nothing; learn state and answer queries; or also be the RSVP hop" },
	{ "labels", "labels", RSVP_A_CONFIG_LABELS, 4, RSVP_SETTING_CHOICE, labels, 0, "swap",
	  "in transit, take an LSP's labels from the agent, or relay them as they come" },
	{ "rate-limit", "rate_limit", RSVP_A_CONFIG_RATE_LIMIT, 4, RSVP_SETTING_NUMBER,
	  rsvp_or_off, UINT32_MAX, "1000", "diagnostic requests and replies handled in a second" },
	{ "strict", "strict", RSVP_A_CONFIG_STRICT, 1, RSVP_SETTING_SWITCH, rsvp_on_off, 0, "on",
	  "in transit, drop a message whose USER_ERROR_SPEC is out of place or missing" },
	{ "k", "k", RSVP_A_CONFIG_K, 1, RSVP_SETTING_NUMBER, NULL, UINT8_MAX, "3",
	  "RSVP's K: state outlives K - 1 lost refreshes in a row" },
	{ "max-sessions", "max_sessions", RSVP_A_CONFIG_MAX_SESSIONS, 4, RSVP_SETTING_NUMBER, NULL,
	  UINT32_MAX, "1048576", "sessions in the table, beyond which new ones are refused" },
	/* JSON could not give back more than a signed 64-bit number. */
	{ "max-bytes", "max_bytes", RSVP_A_CONFIG_MAX_BYTES, 8, RSVP_SETTING_BYTES, NULL,
	  INT64_MAX, NULL, "memory in the table, beyond which new state is refused" },
	{ "interface-share", "interface_share", RSVP_A_CONFIG_INTERFACE_SHARE, 1,
	  RSVP_SETTING_NUMBER, NULL, 100, "90",
	  "percent of the table that busy interfaces may fill; the rest is kept for the others" },
	{ "interfaces", "interfaces", RSVP_A_CONFIG_INTERFACES, 0, RSVP_SETTING_INTERFACES, or_all,
	  RSVP_INTERFACES_MAX, "all", "the interfaces that take part; others are left to IP" },
	{ "diagnostics", "diagnostics", RSVP_A_CONFIG_DIAGNOSTICS, 1, RSVP_SETTING_SWITCH,
	  rsvp_on_off, 0, "on", "answer and forward diagnostic requests and replies" },
	{ "requesters", "requesters", RSVP_A_CONFIG_REQUESTERS, 0, RSVP_SETTING_PREFIXES, or_all,
	  RSVP_REQUESTERS_MAX, "all", "who may be sent diagnostic replies" },
	{ "requester-share", "requester_share", RSVP_A_CONFIG_REQUESTER_SHARE, 1,
	  RSVP_SETTING_NUMBER, NULL, 100, "100", "percent of rate-limit for any one requester" },
	{ "withhold", "withhold", RSVP_A_CONFIG_WITHHOLD, 0, RSVP_SETTING_CLASSES, or_none, 256,
	  "none", "classes of object kept out of diagnostic replies" },
	{ "hide-alarms", "hide_alarms", RSVP_A_CONFIG_HIDE_ALARMS, 0, RSVP_SETTING_INTERFACES,
	  or_none, RSVP_INTERFACES_MAX, "none", "boundary interfaces by which no alarm leaves" },
	{ "hide-user-errors", "hide_user_errors", RSVP_A_CONFIG_HIDE_USER_ERRORS, 0,
	  RSVP_SETTING_INTERFACES, or_none, RSVP_INTERFACES_MAX, "none",
	  "boundary interfaces by which no user error's detail leaves" },
	{ "local-alarms", "local_alarms", RSVP_A_CONFIG_LOCAL_ALARMS, 1, RSVP_SETTING_SWITCH,
	  rsvp_on_off, 0, "on", "send this node's own alarms" },
	{ "obey-admin-status", "obey_admin_status", RSVP_A_CONFIG_OBEY_ADMIN_STATUS, 1,
	  RSVP_SETTING_SWITCH, rsvp_on_off, 0, "on",
	  "withdraw this node's alarms from an LSP whose ADMIN_STATUS has the I or A bit" },
	{ "hello-interval", "hello_interval_ms", RSVP_A_CONFIG_HELLO_INTERVAL, 4,
	  RSVP_SETTING_DURATION, NULL, 60000, "0",
	  "in transit, the time between Hellos to each neighbour; at 0 they are only answered" },
	{ "hide-crankback", "hide_crankback", RSVP_A_CONFIG_HIDE_CRANKBACK, 0,
	  RSVP_SETTING_INTERFACES, or_none, RSVP_INTERFACES_MAX, "none",
	  "boundary interfaces by which errors leave with this node's address and no detail" },
	{ "aggregate-crankback", "aggregate_crankback", RSVP_A_CONFIG_AGGREGATE_CRANKBACK, 0,
	  RSVP_SETTING_INTERFACES, or_none, RSVP_INTERFACES_MAX, "none",
	  "the same, but that the area and the AS are still told" },
	{}
};

static const struct rsvp_name byte_units[] = {
	{ 1, "" }, { 1 << 10, "K" }, { 1 << 20, "M" }, { 1 << 30, "G" }, {}
};

static const struct rsvp_name time_units[] = { { 60000, "min" }, { 1000, "s" }, { 1, "ms" }, {} };

const struct rsvp_setting *rsvp_setting_find_in(const struct rsvp_setting *table, const char *name)
{
	for (; table->name; table++)
		if (!rsvp_name_parse((const struct rsvp_name[]){ { 0, table->name }, {} }, name))
			return table;
	return NULL;
}

const struct rsvp_setting *rsvp_setting_find(const char *name)
{
	return rsvp_setting_find_in(rsvp_settings, name);
}

/* A number, perhaps spaces, and one of @units. */
static bool parse_scaled(const char *text, const struct rsvp_name *units, u64 min, u64 max,
			 u64 *value)
{
	char digits[RSVP_SETTING_TEXT];
	size_t len;

	for (; units->name; units++) {
		len = strlen(text) - strlen(units->name);
		if (len >= sizeof(digits) || strcasecmp(text + len, units->name))
			continue;
		while (*units->name && len && text[len - 1] == ' ')
			len--;
		snprintf(digits, sizeof(digits), "%.*s", (int)len, text);
		if (rsvp_number_parse(digits, min, max / units->value, value)) {
			*value *= units->value;
			return true;
		}
	}
	return false;
}

bool rsvp_setting_parse(const struct rsvp_setting *s, const char *text, u64 *value)
{
	long word = s->words ? rsvp_name_parse(s->words, text) : -1;

	if (word >= 0) {
		*value = word;
		return true;
	}
	if (s->kind == RSVP_SETTING_RATE)
		return rsvp_rate_parse(text, s->max, value);
	if (s->kind == RSVP_SETTING_FLAGS)
		return rsvp_flags_parse(s->words, text, value);
	if (s->kind == RSVP_SETTING_BYTES)
		return parse_scaled(text, byte_units, 1, s->max, value);
	if (s->kind == RSVP_SETTING_DURATION)
		return rsvp_number_parse(text, 0, 0, value) ||
		       parse_scaled(text, time_units, 0, s->max, value);
	return s->kind == RSVP_SETTING_NUMBER && rsvp_number_parse(text, 1, s->max, value);
}

const char *rsvp_setting_syntax(const struct rsvp_setting *s, char buf[RSVP_SETTING_TEXT])
{
	static const char *const forms[] = {
		[RSVP_SETTING_BYTES] = "BYTES[K|M|G]",
		[RSVP_SETTING_TEXT_VALUE] = "TEXT",
		[RSVP_SETTING_INTERFACES] = "INTERFACE,...",
		[RSVP_SETTING_PREFIXES] = "PREFIX,...",
		[RSVP_SETTING_ADDRESSES] = "ADDRESS,...",
		[RSVP_SETTING_CLASSES] = "CLASS,...",
		[RSVP_SETTING_RATE] = "bit/s, as in 0, 64k, 2.5M or 10 Gbit/s, up to 8T",
		[RSVP_SETTING_PATHS] = "[loose] ADDRESS,...|dynamic",
	};
	size_t len;

	if (s->kind == RSVP_SETTING_NUMBER)
		snprintf(buf, RSVP_SETTING_TEXT, "1..%" PRIu64, s->max);
	else if (s->kind == RSVP_SETTING_DURATION)
		snprintf(buf, RSVP_SETTING_TEXT,
			 "a whole number with ms, s or min, up to %" PRIu64 "min", s->max / 60000);
	else
		snprintf(buf, RSVP_SETTING_TEXT, "%s", forms[s->kind] ?: "");
	for (const struct rsvp_name *word = s->words; word && word->name; word++) {
		len = strlen(buf);
		snprintf(buf + len, RSVP_SETTING_TEXT - len, "%s%s", len ? "|" : "", word->name);
	}
	return buf;
}

static const char *complain(const struct rsvp_setting *s, const char *text, const char *why)
{
	static char sentence[3 * RSVP_SETTING_TEXT];
	char syntax[RSVP_SETTING_TEXT];

	if (*text)
		snprintf(sentence, sizeof(sentence), "bad %s '%.64s': %s%s", s->name, text,
			 why ?: "it takes ", why ? "" : rsvp_setting_syntax(s, syntax));
	else
		snprintf(sentence, sizeof(sentence), "%s needs a value: %s", s->name,
			 rsvp_setting_syntax(s, syntax));
	return sentence;
}

static const char *take_item(const struct rsvp_setting *s, const char *text, struct rsvp_value *v)
{
	bool word = rsvp_setting_parse(s, text, &v->number);
	char full[RSVP_SETTING_TEXT];
	struct rsvp_item item;
	const char *why;

	if (v->given && (word || !v->count))
		return complain(s, text, "a word that stands for the whole list must be alone");
	v->given = true;
	if (word)
		return NULL;
	why = rsvp_item_parse(s->kind, text, &item);
	if (why)
		return complain(s, text, why);
	if (rsvp_list_has(v, &item))
		return NULL;
	if (v->count == s->max) {
		snprintf(full, sizeof(full), "the list has room for only %" PRIu64, s->max);
		return complain(s, text, full);
	}
	rsvp_list_append(v, &item);
	return NULL;
}

static const char *take_list(const struct rsvp_setting *s, const char *text, struct rsvp_value *v)
{
	static const char separators[] = ", \t\n";
	char *copy = rsvp_must(strdup(text)), *rest;
	char *item = strtok_r(copy, separators, &rest);
	const char *error = item ? NULL : complain(s, "", NULL);

	for (; item && !error; item = strtok_r(NULL, separators, &rest))
		error = take_item(s, item, v);
	free(copy);
	return error;
}

const char *rsvp_setting_take(const struct rsvp_setting *s, const char *text, struct rsvp_value *v)
{
	const char *why;

	if (s->kind == RSVP_SETTING_PATHS) {
		why = rsvp_paths_take(text, s->max, v);
		return why ? complain(s, text, why) : NULL;
	}
	if (rsvp_setting_is_list(s))
		return take_list(s, text, v);
	rsvp_setting_release(v);
	if (!rsvp_setting_parse(s, text, &v->number)) {
		if (s->kind != RSVP_SETTING_TEXT_VALUE || !*text)
			return complain(s, text, NULL);
		v->text = rsvp_must(strdup(text));
	}
	v->given = true;
	return NULL;
}

void rsvp_setting_release(struct rsvp_value *v)
{
	free(v->text);
	free(v->items);
	memset(v, 0, sizeof(*v));
}

void rsvp_setting_put(struct nlmsghdr *request, const struct rsvp_setting *s,
		      const struct rsvp_value *v)
{
	if (rsvp_setting_is_list(s))
		rsvp_list_put(request, s, v);
	else if (s->size == sizeof(u8))
		mnl_attr_put_u8(request, s->attr, v->number);
	else if (s->size == sizeof(u32))
		mnl_attr_put_u32(request, s->attr, v->number);
	else
		mnl_attr_put_u64(request, s->attr, v->number);
}

void rsvp_setting_get(const struct nlattr *attr, const struct rsvp_setting *s,
		      struct rsvp_value *v)
{
	rsvp_setting_release(v);
	v->given = true;
	if (rsvp_setting_is_list(s))
		rsvp_list_get(attr, s, v);
	else
		v->number = rsvp_nl_uint(attr);
}

/* A value that has no items, as a string. */
static json_t *plain_text(const struct rsvp_setting *s, const struct rsvp_value *v)
{
	const char *word = s->words ? rsvp_name_of(s->words, v->number) : NULL;
	const struct rsvp_name *unit = time_units;

	if (v->text)
		return rsvp_json_text(v->text, strlen(v->text));
	if (word)
		return json_string(word);
	if (s->kind != RSVP_SETTING_DURATION || !v->number)
		return json_sprintf("%" PRIu64, v->number);
	while (v->number % unit->value)
		unit++;
	return json_sprintf("%" PRIu64 "%s", v->number / unit->value, unit->name);
}

json_t *rsvp_setting_json(const struct rsvp_setting *s, const struct rsvp_value *v)
{
	json_t *list;

	if (s->kind == RSVP_SETTING_CHOICE || s->kind == RSVP_SETTING_TEXT_VALUE)
		return plain_text(s, v);
	if (s->kind == RSVP_SETTING_SWITCH)
		return json_boolean(v->number);
	if (!rsvp_setting_is_list(s))
		return rsvp_json_uint(v->number);
	list = rsvp_must(json_array());
	for (size_t i = 0; i < v->count; i++)
		rsvp_json_append(list, rsvp_item_json(s->kind, &v->items[i]));
	return list;
}

static void print_string(FILE *out, const char *before, json_t *string)
{
	fprintf(out, "%s%s", before, json_string_value(rsvp_must(string)));
	json_decref(string);
}

void rsvp_setting_print(FILE *out, const struct rsvp_setting *s, const struct rsvp_value *v)
{
	if (s->kind == RSVP_SETTING_PATHS) {
		rsvp_paths_print(out, v);
		return;
	}
	if (s->kind == RSVP_SETTING_FLAGS)
		rsvp_flags_print(out, s->words, v->number);
	else if (!v->count)
		print_string(out, "", plain_text(s, v));
	for (size_t i = 0; i < v->count; i++)
		print_string(out, i ? "," : "", rsvp_item_json(s->kind, &v->items[i]));
}
