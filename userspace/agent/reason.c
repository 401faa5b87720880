// SPDX-License-Identifier: GPL-2.0
/* Saying what went wrong. */
#include <stdarg.h>
#include <stdlib.h>

#include "agent.h"

const char *rsvp_reason(const char *format, ...)
{
	static char *reason;
	va_list args;
	char *next;

	/* An argument may be the last sentence. */
	va_start(args, format);
	if (vasprintf(&next, format, args) < 0)
		next = NULL;
	va_end(args);
	free(reason);
	reason = next;
	return reason ?: "out of memory";
}

int rsvp_complain(int status, const char *text)
{
	char *safe = rsvp_escape(text, strlen(text));

	fprintf(stderr, "rsvp-agent: %s\n", safe);
	free(safe);
	return status;
}
