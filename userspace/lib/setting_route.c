// SPDX-License-Identifier: GPL-2.0
/* Settings that describe LSPs: rates, flags and explicit paths. */
#include <stdlib.h>
#include <strings.h>

#include "alloc.h"
#include "setting_list.h"

#define SEPARATORS	", \t"

bool rsvp_rate_parse(const char *text, u64 max, u64 *value)
{
	static const char prefixes[] = "kMGT";
	size_t digits = strspn(text, "0123456789.");
	const char *prefix;
	char *unit;
	double rate = strtod(text, &unit);

	if (!digits || unit != text + digits)
		return false;
	unit += strspn(unit, " ");
	/* Not 'm' or 'B', which mean other things. */
	prefix = *unit ? strchr(prefixes, *unit == 'K' ? 'k' : *unit) : NULL;
	for (const char *p = prefixes; prefix && p <= prefix; p++)
		rate *= 1000;
	unit += !!prefix;
	if (rate > (double)max || (*unit && strcmp(unit, "bit") != 0 && strcmp(unit, "bit/s") != 0))
		return false;
	*value = (u64)(rate + 0.5);
	return true;
}

bool rsvp_flags_parse(const struct rsvp_name *words, const char *text, u64 *value)
{
	char *copy = rsvp_must(strdup(text)), *rest;
	long flag = -1;

	*value = 0;
	for (char *word = strtok_r(copy, SEPARATORS, &rest); word;
	     word = strtok_r(NULL, SEPARATORS, &rest)) {
		flag = rsvp_name_parse(words, word);
		if (flag < 0)
			break;
		*value |= flag;
	}
	free(copy);
	return flag >= 0;
}

void rsvp_flags_print(FILE *out, const struct rsvp_name *words, u64 value)
{
	const char *separator = "";

	for (; words->name; words++) {
		if (words->value ? !(value & words->value) : value)
			continue;
		fprintf(out, "%s%s", separator, words->name);
		separator = ",";
	}
}

static const char *take_path(char *text, u64 max, struct rsvp_value *v)
{
	size_t first = v->count;
	struct rsvp_item hop;
	const char *why;
	char *rest;

	for (char *word = strtok_r(text, SEPARATORS, &rest); word;
	     word = strtok_r(NULL, SEPARATORS, &rest)) {
		bool loose = !strcasecmp(word, "loose");

		if (loose || !strcasecmp(word, "strict"))
			word = strtok_r(NULL, SEPARATORS, &rest);
		if (!word)
			return "a hop must follow 'loose' or 'strict'";
		why = rsvp_item_parse(RSVP_SETTING_PREFIXES, word, &hop);
		if (why && (strcasecmp(word, "dynamic") != 0 || loose || v->count != first ||
			    rest[strspn(rest, SEPARATORS)]))
			return "it takes hops, each [loose] ADDRESS[/LENGTH]; or 'dynamic' alone";
		if (v->count == max)
			return "there are too many hops";
		hop.loose = loose;
		hop.path = v->number;
		rsvp_list_append(v, &hop);
	}
	v->number++;
	return v->count == first ? "a path needs a hop, or 'dynamic'" : NULL;
}

const char *rsvp_paths_take(const char *text, u64 max, struct rsvp_value *v)
{
	char *copy = rsvp_must(strdup(text)), *rest = copy;
	const char *why = NULL;

	while (rest && !why)
		why = take_path(strsep(&rest, "|"), max, v);
	free(copy);
	v->given = true;
	return why;
}

void rsvp_paths_print(FILE *out, const struct rsvp_value *v)
{
	char addr[RSVP_ADDR_TEXT];

	for (size_t i = 0; i < v->count; i++) {
		const struct rsvp_item *hop = &v->items[i];

		fprintf(out, "%s%s%s", !i ? "" : hop->path == hop[-1].path ? ", " : " | ",
			hop->loose ? "loose " : "",
			hop->addr.len ? rsvp_addr_text(&hop->addr, addr) : "dynamic");
		if (hop->number != 8 * hop->addr.len)
			fprintf(out, "/%u", hop->number);
	}
}
