// SPDX-License-Identifier: GPL-2.0
/* rsvpctl stats. */
#include "lib/stats.h"
#include "rsvpctl.h"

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
	json_t *out = rsvp_stats_meanings();
	const json_t *meaning;
	const char *each;
	int status = 0;
	void *next;

	json_object_foreach_safe(out, next, each, meaning)
		if (name && strcmp(name, each))
			json_object_del(out, each);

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
	json_t *out = rsvp_stats_read(ctl->nl);

	if (!out)
		return rsvp_refused(ctl);
	if (ctl->json) {
		rsvp_output(ctl, out);
		return 0;
	}
	print_numbers("table", json_object_get(out, "table"), true);
	print_numbers("counters", json_object_get(out, "counters"), all);
	json_decref(out);
	return 0;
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
