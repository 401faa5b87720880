// SPDX-License-Identifier: GPL-2.0
/* rsvpctl -batch: a command on each line of a file. */
#include <argz.h>
#include <errno.h>
#include <stdlib.h>

#include "lib/alloc.h"
#include "rsvpctl.h"

#define BLANKS	" \t\r\n"

/**
 * struct command - the words read so far
 * @argz: one after another, each with its NUL
 * @len: their length
 * @continues: the last line ended with a backslash
 */
struct command {
	char *argz;
	size_t len;
	bool continues;
};

/* Add the words of @line. A word may be in quotes; '#' starts a comment. */
static bool split(char *line, struct command *c)
{
	char *word, *end;
	bool quoted;

	for (line += strspn(line, BLANKS); *line && *line != '#'; line += strspn(line, BLANKS)) {
		quoted = *line == '"' || *line == '\'';
		word = line + quoted;
		end = quoted ? strchr(word, *line) : word + strcspn(word, BLANKS);
		if (!end)
			return false;
		line = *end ? end + 1 : end;
		*end = '\0';
		if (!quoted && !strcmp(word, "\\") && !line[strspn(line, BLANKS)])
			c->continues = true;
		else if (argz_add(&c->argz, &c->len, word))
			rsvp_must(NULL);
	}
	return true;
}

static int run_words(struct rsvp_ctl *ctl, const struct command *c)
{
	char **words = rsvp_alloc((argz_count(c->argz, c->len) + 1) * sizeof(*words));
	int status;

	argz_extract(c->argz, c->len, words);
	status = rsvp_run_command(ctl, words);
	free(words);
	return status;
}

static int run_line(struct rsvp_ctl *ctl, struct command *c, char *line, size_t len)
{
	int status = 0;

	c->continues = false;
	if (strlen(line) != len)
		status = rsvp_fail("the line has a NUL byte: a batch is plain text");
	else if (!split(line, c))
		status = rsvp_fail("a quote is not closed");
	else if (c->continues)
		return 0;
	else if (c->len)
		status = run_words(ctl, c);
	free(c->argz);
	*c = (struct command){};
	return status;
}

int rsvp_run_batch(struct rsvp_ctl *ctl, const char *path, bool force)
{
	FILE *in = strcmp(path, "-") != 0 ? fopen(path, "re") : stdin;
	size_t size = 0, number = 0;
	struct command command = {};
	int status, worst = 0;
	char *line = NULL;
	ssize_t len;

	if (!in)
		return rsvp_fail("cannot open %s: %s", path, strerror(errno));
	while ((force || !worst) && (len = getline(&line, &size, in)) >= 0) {
		number++;
		status = run_line(ctl, &command, line, len);
		/* The other end of a pipe may wait for the answer before it writes more. */
		fflush(stdout);
		if (status)
			rsvp_fail("%s:%zu: the command failed", path, number);
		if (status > worst)
			worst = status;
	}
	if (ferror(in))
		worst = rsvp_fail("cannot read %s: %s", path, strerror(errno));
	else if (command.continues)
		worst = rsvp_fail("%s ends with a backslash, so its last command is not run", path);
	free(command.argz);
	free(line);
	if (in != stdin)
		fclose(in);
	return worst;
}
