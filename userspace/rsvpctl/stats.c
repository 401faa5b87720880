// SPDX-License-Identifier: GPL-2.0
/* rsvpctl stats. */
#include <errno.h>
#include <linux/genetlink.h>

#include "rsvpctl.h"
#include "uapi/counters.h"

static const struct {
	const char *name;
	const char *meaning;
} counters[] = {
#define X(name, meaning) { #name, meaning },
	RSVP_COUNTERS(X)
#undef X
};

static void help(void)
{
	puts("Usage: rsvpctl [-j] stats [all]\n"
	     "       rsvpctl [-j] stats explain [NAME]\n\n"
	     "Prints the size of the state table, and the counters that are not zero.\n"
	     "'all', and JSON, have every counter. 'explain' says what one counter means,\n"
	     "or all of them, and needs no module.");
}

static int explain(struct rsvp_ctl *ctl, const char *name)
{
	json_t *out = rsvp_json_object();
	const json_t *meaning;
	int status = 0;

	for (size_t i = 0; i < ARRAY_SIZE(counters); i++)
		if (!name || !strcmp(name, counters[i].name))
			rsvp_json_set_name(out, counters[i].name, counters[i].meaning);

	if (name && !json_object_size(out))
		status = rsvp_fail("no counter is named '%s'; 'rsvpctl stats explain' lists them",
				   name);
	else if (ctl->json)
		rsvp_output(ctl, json_incref(out));
	else
		json_object_foreach(out, name, meaning)
			printf("%-27s %s\n", name, json_string_value(meaning));
	json_decref(out);
	return status;
}

/* Names come from the module, so one that is newer than this program shows all it has. */
static int read_stats(const struct nlmsghdr *reply, void *out)
{
	const struct nlattr *attrs[RSVP_A_STATS_MAX + 1], *fields[RSVP_A_COUNTER_MAX + 1], *attr;
	json_t *values = json_object_get(out, "counters"), *table = json_object_get(out, "table");
	const char *name;

	mnl_attr_for_each(attr, reply, GENL_HDRLEN) {
		if (mnl_attr_get_type(attr) != RSVP_A_STATS_COUNTER)
			continue;
		rsvp_nl_nested(attr, fields, RSVP_A_COUNTER_MAX);
		name = rsvp_nl_string(fields[RSVP_A_COUNTER_NAME]);
		if (!name)
			return -EPROTO;
		rsvp_json_set_uint(values, name, rsvp_nl_uint(fields[RSVP_A_COUNTER_VALUE]));
	}
	rsvp_nl_attrs(reply, attrs, RSVP_A_STATS_MAX);
	rsvp_json_set_uint(table, "sessions", rsvp_nl_uint(attrs[RSVP_A_STATS_SESSIONS]));
	rsvp_json_set_uint(table, "paths", rsvp_nl_uint(attrs[RSVP_A_STATS_PATHS]));
	rsvp_json_set_uint(table, "resvs", rsvp_nl_uint(attrs[RSVP_A_STATS_RESVS]));
	rsvp_json_set_uint(table, "bytes", rsvp_nl_uint(attrs[RSVP_A_STATS_BYTES]));
	return 0;
}

static void print_numbers(const char *title, json_t *numbers, bool zeros)
{
	const json_t *value;
	const char *name;
	bool any = false;

	printf("%s:\n", title);
	json_object_foreach(numbers, name, value) {
		if (!zeros && !json_integer_value(value))
			continue;
		printf("  %-27s %" JSON_INTEGER_FORMAT "\n", name, json_integer_value(value));
		any = true;
	}
	if (!any)
		puts("  all are zero");
}

static int show(struct rsvp_ctl *ctl, bool all)
{
	json_t *out = rsvp_json_object();
	json_t *values = rsvp_json_set(out, "counters", json_object());
	json_t *table = rsvp_json_set(out, "table", json_object());
	int status = 0;

	rsvp_nl_request(ctl->nl, RSVP_CMD_STATS_GET, 0);
	if (rsvp_nl_talk(ctl->nl, read_stats, out)) {
		status = rsvp_refused(ctl);
	} else if (ctl->json) {
		rsvp_output(ctl, json_incref(out));
	} else {
		print_numbers("table", table, true);
		print_numbers("counters", values, all);
	}
	json_decref(out);
	return status;
}

static int stats(struct rsvp_ctl *ctl, char **words)
{
	bool explaining = rsvp_take_word(&words, "explain");
	const char *name = NULL;
	bool all = false;

	if (explaining) {
		name = words[0] ? *words++ : NULL;
	} else {
		rsvp_take_word(&words, "show");
		all = rsvp_take_word(&words, "all");
	}
	if (words[0])
		return rsvp_fail("unexpected '%s'; try 'rsvpctl stats help'", words[0]);
	return explaining ? explain(ctl, name) : show(ctl, all);
}

const struct rsvp_command rsvp_stats_command = {
	"stats", "print the counters, or explain them", stats, help
};
