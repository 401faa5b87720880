// SPDX-License-Identifier: GPL-2.0
/*
 * inih's line length, comment characters and continuation lines are fixed when a
 * distribution builds it, and it cuts short what is too long. So it is given each
 * line without its indentation, comment or value, and the value is kept here.
 */
#include <errno.h>
#include <iconv.h>
#include <ini.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "inifile.h"
#include "lib/alloc.h"

/* inih keeps 49 bytes of a name. */
#define NAME_LEN_MAX	48
#define SPACES		" \t\v\f"
#define UTF8_BOM	"\xef\xbb\xbf"
#define UTF8_NBSP	"\xc2\xa0"

/**
 * struct reader - a file being read
 * @ops: what takes its contents
 * @arg: for @ops
 * @error: holds the number of the current line
 * @rest: the text after that line; NULL after the last
 * @value: that line's value; NULL if it is a heading
 * @announce: a heading has been given to inih, which reports one only with a key
 * @failed: @error has a reason
 */
struct reader {
	const struct rsvp_ini_ops *ops;
	void *arg;
	struct rsvp_ini_error *error;
	char *rest;
	char *value;
	bool announce;
	bool failed;
};

bool rsvp_ini_fail(struct rsvp_ini_error *error, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(error->reason, sizeof(error->reason), format, args);
	va_end(args);
	return false;
}

/* The result has a NUL after its @len bytes. */
static char *read_file(const char *path, size_t *len, struct rsvp_ini_error *error)
{
	FILE *file = fopen(path, "re");
	size_t size = BUFSIZ / 2;
	char *text = NULL;

	if (!file) {
		rsvp_ini_fail(error, "%s", strerror(errno));
		return NULL;
	}
	*len = 0;
	do {
		size *= 2;
		text = rsvp_must(realloc(text, size + 1));
		*len += fread(text + *len, 1, size - *len, file);
	} while (*len == size && *len <= RSVP_INI_SIZE_MAX);
	text[*len] = '\0';
	if (ferror(file) || *len > RSVP_INI_SIZE_MAX) {
		rsvp_ini_fail(error, "%s",
			      ferror(file) ? strerror(errno) : "it is larger than 16 MiB");
		free(text);
		text = NULL;
	}
	fclose(file);
	return text;
}

/* Takes over @text, and returns it in UTF-8 if its byte-order mark says that it is not. */
static char *to_utf8(char *text, size_t *len, struct rsvp_ini_error *error)
{
	size_t size = 2 * *len, room = size;
	char *in = text, *utf8, *out;
	iconv_t converter;

	if (strncmp(text, "\xff\xfe", 2) != 0 && strncmp(text, "\xfe\xff", 2) != 0)
		return text;
	utf8 = rsvp_alloc(size + 1);
	out = utf8;
	converter = iconv_open("UTF-8", "UTF-16");
	if ((long)converter == -1 || iconv(converter, &in, len, &out, &room) == (size_t)-1) {
		rsvp_ini_fail(error, "it cannot be read as UTF-16: save it as UTF-8");
		free(utf8);
		utf8 = NULL;
	}
	if ((long)converter != -1)
		iconv_close(converter);
	*len = size - room;
	free(text);
	return utf8;
}

/* End every line with LF, and make spaces of no-break spaces and byte-order marks. */
static bool normalise(char *text, size_t len, struct rsvp_ini_error *error)
{
	unsigned int line = 1;
	char *out = text;

	for (const char *p = text; p < text + len; p++) {
		if (!*p) {
			error->line = line;
			return rsvp_ini_fail(error, "a NUL is not text: save the file as UTF-8");
		}
		if (*p == '\r' || *p == '\n') {
			p += p[0] == '\r' && p[1] == '\n';
			*out++ = '\n';
			line++;
		} else if (!strncmp(p, UTF8_BOM, 3) || !strncmp(p, UTF8_NBSP, 2)) {
			p += *p == UTF8_BOM[0] ? 2 : 1;
			*out++ = ' ';
		} else {
			*out++ = *p;
		}
	}
	*out = '\0';
	return true;
}

static char *trim(char *text)
{
	char *end = text + strlen(text);

	while (end > text && strchr(SPACES, end[-1]))
		*--end = '\0';
	return text + strspn(text, SPACES);
}

/* Is there nothing but spaces and a comment? */
static bool is_blank(const char *text)
{
	return strchr("#;", text[strspn(text, SPACES)]);
}

static bool cut_value(struct reader *r, char *text)
{
	char *start = text + strspn(text, SPACES), *end;

	if (*start != '"') {
		for (end = text; *end && !(strchr(SPACES, end[0]) && strchr("#;", end[1]));)
			end++;
		*end = '\0';
		r->value = trim(text);
		return true;
	}
	end = strchr(++start, '"');
	if (!end || !is_blank(end + 1))
		return rsvp_ini_fail(r->error, "quotes must enclose the whole value");
	*end = '\0';
	r->value = start;
	return true;
}

void rsvp_ini_print(FILE *out, const char *key, const char *value)
{
	bool padded = *value == ' ' || (*value && value[strlen(value) - 1] == ' ');

	/* Quotes cannot hold a quote, and a space in front of '#' would start a comment. */
	if (strchr(value, '"'))
		fprintf(out, "%s =%s%s\n", key, is_blank(value) ? "" : " ", value);
	else if (padded || strpbrk(value, "#;"))
		fprintf(out, "%s = \"%s\"\n", key, value);
	else
		fprintf(out, "%s = %s\n", key, value);
}

/* Write into @head what inih is to see of @line. */
static bool cut_line(struct reader *r, char *line, char *head, int size)
{
	bool heading = *line == '[';
	char *end = strchr(line, heading ? ']' : '='), *name;

	if (heading && (!end || !is_blank(end + 1)))
		return rsvp_ini_fail(r->error, "expected [SECTION] alone, but got '%.64s'", line);
	if (!end || end == line || (!heading && strcspn(line, ":#;") < (size_t)(end - line)))
		return rsvp_ini_fail(r->error, "expected KEY = VALUE, but got '%.64s'%s", line,
				     r->value ? "; to continue a list, give its key again" : "");
	*end = '\0';
	name = trim(line + heading);
	if (strlen(name) > NAME_LEN_MAX)
		return rsvp_ini_fail(r->error, "no section or key has a name as long as '%.64s'",
				     name);
	snprintf(head, size, heading ? "[%s]\n" : "%s=\n", name);
	r->announce = heading;
	r->value = NULL;
	return heading || cut_value(r, end + 1);
}

static char *next_line(char *head, int size, void *reader)
{
	struct reader *r = reader;
	char *line;

	if (r->announce) {
		r->announce = false;
		snprintf(head, size, "section=\n");
		return head;
	}
	while (!r->failed && (line = strsep(&r->rest, "\n"))) {
		r->error->line++;
		if (is_blank(line))
			continue;
		if (cut_line(r, trim(line), head, size))
			return head;
		r->failed = true;
	}
	return NULL;
}

static int take(void *reader, const char *section, const char *key, const char *empty)
{
	struct reader *r = reader;

	/* Some builds do report a heading, with no key. */
	if (!key || !empty)
		return true;
	if (r->value)
		r->failed = !r->ops->pair(r->arg, key, r->value, r->error);
	else
		r->failed = !r->ops->section(r->arg, section, r->error);
	return !r->failed;
}

bool rsvp_ini_read(const char *path, const struct rsvp_ini_ops *ops, void *arg,
		   struct rsvp_ini_error *error)
{
	struct reader r = { .ops = ops, .arg = arg, .error = error };
	size_t len;
	char *text;
	bool good;

	error->line = 0;
	rsvp_ini_fail(error, "a name is not valid INI");
	text = read_file(path, &len, error);
	if (text)
		text = to_utf8(text, &len, error);
	r.rest = text;
	good = text && normalise(text, len, error) && !ini_parse_stream(next_line, &r, take, &r) &&
	       !r.failed;
	free(text);
	return good;
}
