// SPDX-License-Identifier: GPL-2.0
/* rsvpctl -batch: a command on each line of a file. */
#include <errno.h>
#include <stdlib.h>

#include "lib/alloc.h"
#include "rsvpctl.h"

#define BLANKS	" \t\r\n"

/* Cut @line into @words, in place. A word may be in quotes; '#' starts a comment. */
static bool split(char *line, char **words)
{
	char *end;

	for (line += strspn(line, BLANKS); *line && *line != '#'; line += strspn(line, BLANKS)) {
		if (*line == '"' || *line == '\'') {
			end = strchr(line + 1, *line);
			line++;
		} else {
			end = line + strcspn(line, BLANKS);
		}
		if (!end)
			return false;
		*words++ = line;
		line = *end ? end + 1 : end;
		*end = '\0';
	}
	return true;
}

static int run_line(struct rsvp_ctl *ctl, char *line, size_t len)
{
	/* A word and what ends it take two bytes. */
	char **words = rsvp_alloc((len / 2 + 2) * sizeof(*words));
	int status = 0;

	if (strlen(line) != len)
		status = rsvp_fail("the line has a NUL byte: a batch is plain text");
	else if (!split(line, words))
		status = rsvp_fail("a quote is not closed");
	else if (words[0])
		status = rsvp_run_command(ctl, words);
	free(words);
	return status;
}

int rsvp_run_batch(struct rsvp_ctl *ctl, const char *path, bool force)
{
	FILE *in = strcmp(path, "-") != 0 ? fopen(path, "re") : stdin;
	size_t size = 0, number = 0;
	int status, worst = 0;
	char *line = NULL;
	ssize_t len;

	if (!in)
		return rsvp_fail("cannot open %s: %s", path, strerror(errno));
	while ((force || !worst) && (len = getline(&line, &size, in)) >= 0) {
		number++;
		status = run_line(ctl, line, len);
		/* The other end of a pipe may wait for the answer before it writes more. */
		fflush(stdout);
		if (status)
			rsvp_fail("%s:%zu: the command failed", path, number);
		if (status > worst)
			worst = status;
	}
	if (ferror(in))
		worst = rsvp_fail("cannot read %s: %s", path, strerror(errno));
	free(line);
	if (in != stdin)
		fclose(in);
	return worst;
}
