// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "keyword.h"
#include "lib/alloc.h"
#include "rsvpctl.h"

#define QUOTED_MAX	100

static char complaint[160];

void rsvp_keywords_help(const struct rsvp_keyword *table)
{
	for (const struct rsvp_keyword *k = table; k->name; k++)
		printf("  %s %-*s %s\n", k->name, 20 - (int)strlen(k->name), k->value, k->help);
}

/* Leaves @keywords at the table that has it. */
static const struct rsvp_keyword *find(const struct rsvp_keywords **keywords, const char *word)
{
	for (; *keywords; *keywords = (*keywords)->more)
		for (const struct rsvp_keyword *k = (*keywords)->table; k->name; k++)
			if (!strcmp(k->name, word))
				return k;
	return NULL;
}

static char *join(char **words)
{
	size_t size = 1;
	char *text, *end;

	for (char **word = words; *word; word++)
		size += strlen(*word) + 1;
	text = rsvp_alloc(size);
	end = text;
	for (char **word = words; *word; word++) {
		if (word != words)
			*end++ = ' ';
		end = stpcpy(end, *word);
	}
	return text;
}

static int take(const struct rsvp_keyword *k, void *target, const char *value)
{
	const char *wrong = k->parse(target, value);

	if (!wrong)
		return 0;
	return rsvp_fail("bad %s '%.*s%s': %s", k->name, QUOTED_MAX, value,
			 strlen(value) > QUOTED_MAX ? "..." : "", wrong);
}

int rsvp_keywords_parse(const struct rsvp_keywords *keywords, char **words, const char *command,
			const char *noun)
{
	int status = 0;

	for (; !status && words[0]; words += 2) {
		const struct rsvp_keywords *in = keywords;
		const struct rsvp_keyword *k = find(&in, words[0]);
		char *rest;

		if (!k)
			return rsvp_fail("unknown %s '%s'; try 'rsvpctl %s help'", noun, words[0],
					 command);
		if (!words[1])
			return rsvp_fail("%s needs a value: %s", k->name, k->value);
		if (in->given[k->slot] && k->kind != RSVP_KEYWORD_REPEATED)
			return rsvp_fail("%s is given twice", k->name);
		in->given[k->slot] = true;
		if (k->kind == RSVP_KEYWORD_REST) {
			rest = join(words + 1);
			status = take(k, in->target, rest);
			free(rest);
			break;
		}
		status = take(k, in->target, words[1]);
	}
	return status;
}

const char *rsvp_keyword_number(const char *value, u32 max, u32 *number)
{
	u64 parsed;

	if (rsvp_number_parse(value, 0, max, &parsed)) {
		*number = parsed;
		return NULL;
	}
	snprintf(complaint, sizeof(complaint), "it must be a number from 0 to %u", max);
	return complaint;
}

const char *rsvp_keyword_name(const char *value, const struct rsvp_name *names, u32 *number)
{
	long parsed = rsvp_name_parse(names, value);
	size_t len = 0;

	if (parsed >= 0) {
		*number = parsed;
		return NULL;
	}
	for (const struct rsvp_name *n = names; n->name && len < sizeof(complaint); n++)
		len += snprintf(complaint + len, sizeof(complaint) - len, "%s%s",
				n == names ? "it must be " : n[1].name ? ", " : " or ", n->name);
	return complaint;
}

const char *rsvp_keyword_addr(const char *value, struct rsvp_addr *a)
{
	if (!rsvp_addr_parse(value, a))
		return "it must be an IPv4 or IPv6 address";
	return NULL;
}
