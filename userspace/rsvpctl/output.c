// SPDX-License-Identifier: GPL-2.0
/* JSON on standard output, and errors on standard error. */
#include <stdarg.h>
#include <stdlib.h>

#include "lib/alloc.h"
#include "lib/text.h"
#include "rsvpctl.h"

int rsvp_fail(const char *format, ...)
{
	char text[1024], *safe;
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	/* It may quote a word of the user's, or the name of a file. */
	safe = rsvp_escape(text, strlen(text));
	fflush(stdout);
	fprintf(stderr, "rsvpctl: %s\n", safe);
	free(safe);
	return EXIT_USAGE;
}

int rsvp_verdict(const char *error)
{
	if (!error)
		return 0;
	fflush(stdout);
	fprintf(stderr, "rsvpctl: %s\n", error);
	return EXIT_KERNEL;
}

int rsvp_refused(const struct rsvp_ctl *ctl)
{
	return rsvp_verdict(rsvp_nl_error(ctl->nl));
}

static void dump(const struct rsvp_ctl *ctl, json_t *value)
{
	/* Reals come from RSVP's 32-bit floats, which nine digits give exactly. */
	size_t flags = JSON_REAL_PRECISION(9) | (ctl->pretty ? JSON_INDENT(4) : JSON_COMPACT);
	char *text = rsvp_must(json_dumps(value, flags));

	fputs(text, stdout);
	free(text);
	json_decref(value);
}

void rsvp_output(const struct rsvp_ctl *ctl, json_t *value)
{
	dump(ctl, value);
	putchar('\n');
}

void rsvp_output_element(struct rsvp_ctl *ctl, json_t *element)
{
	putchar(ctl->listed++ ? ',' : '[');
	if (ctl->pretty)
		putchar(' ');
	dump(ctl, element);
}

void rsvp_output_end(struct rsvp_ctl *ctl)
{
	puts(!ctl->listed ? "[]" : ctl->pretty ? " ]" : "]");
	ctl->listed = 0;
}
