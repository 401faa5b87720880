// SPDX-License-Identifier: GPL-2.0
/* Messages in hex. A line may hold several, and one may go on over lines, but not blank ones. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "decode.h"
#include "util.h"

#define DIGITS		"0123456789abcdefABCDEF"
#define BLANKS		" \t\r"
#define SEPARATORS	BLANKS ":,"
/* Room for the longest message as "0x00, " a byte. */
#define LINE_MAX_SIZE	(512 * 1024)
#define HELD_MAX_SIZE	(RSERPOOL_MAX_SIZE + LINE_MAX_SIZE / 2)

/**
 * struct reader - hex being read
 * @d: for the messages
 * @number: of this line
 * @size: bytes that are not yet printed: less than a message, and those of this line
 * @bytes: those bytes
 * @lines: the line of each
 * @text: this line
 */
struct reader {
	struct pool_decoder *d;
	uint64_t number;
	size_t size;
	uint8_t bytes[HELD_MAX_SIZE];
	uint64_t lines[HELD_MAX_SIZE];
	char text[LINE_MAX_SIZE];
};

/* Returns the length of the line, which may be more than was kept; or -1 at the end. */
static ssize_t read_line(struct reader *r, FILE *in)
{
	size_t length = 0;
	int c;

	for (; (c = getc(in)) != EOF && c != '\n'; length++)
		if (length < sizeof(r->text))
			r->text[length] = (char)(c ? c : '?');
	r->text[pool_min(length, sizeof(r->text) - 1)] = '\0';
	r->number++;
	return length || c != EOF ? (ssize_t)length : -1;
}

static size_t end_of_line(const struct reader *r, size_t at)
{
	uint64_t line = r->lines[at];

	while (at < r->size && r->lines[at] == line)
		at++;
	return at;
}

/*
 * The message at @start claims to go on to @end. If it was cut short, it must not swallow the
 * next: so unless it is good and ends with a line, it stops before a line that is just as long
 * as a message that starts there says. Parameters start with a zero, and messages seldom do.
 */
static size_t true_end(const struct reader *r, size_t start, size_t end)
{
	size_t at = end_of_line(r, start), next;

	if (at >= end || (end == end_of_line(r, end - 1) &&
			  pool_is_good(&r->d->codec, r->bytes + start, end - start)))
		return end;
	for (; at < end; at = next) {
		next = end_of_line(r, at);
		if (next - at >= RSERPOOL_HEADER_SIZE && r->bytes[at] &&
		    rserpool_size(r->bytes + at) == next - at)
			return at;
	}
	return end;
}

static void print_held(struct reader *r, bool all)
{
	size_t start = 0;

	while (start < r->size) {
		struct pool_place place = { r->lines[start], .protocol = r->d->codec.protocol };
		size_t left = r->size - start, end;
		size_t need = left < RSERPOOL_HEADER_SIZE ? SIZE_MAX :
							    rserpool_size(r->bytes + start);

		if (need > left && !all)
			break;
		/* After an impossible length, only the next line can start a message. */
		end = need ? true_end(r, start, start + pool_min(need, left)) :
			     end_of_line(r, start);
		pool_message(r->d, &place, r->bytes + start, end - start);
		start = end;
	}
	if (!start)
		return;
	r->size -= start;
	memmove(r->bytes, r->bytes + start, r->size);
	memmove(r->lines, r->lines + start, r->size * sizeof(*r->lines));
}

/* Append the bytes of this line. Returns NULL, or the first word that is not whole bytes. */
static const char *parse_line(struct reader *r)
{
	const char *word = r->text + strspn(r->text, SEPARATORS);

	while (*word && *word != '#') {
		const char *p = strncasecmp(word, "0x", 2) ? word : word + 2;
		size_t digits = strspn(p, DIGITS);

		if (!digits || !strchr(SEPARATORS "#", p[digits]) ||
		    !pool_unhex(p, digits, r->bytes + r->size))
			return word;
		for (size_t i = 0; i < digits / 2; i++)
			r->lines[r->size++] = r->number;
		word = p + digits + strspn(p + digits, SEPARATORS);
	}
	return NULL;
}

/* As "00000010: 0a01" or "0x0010:  0a01", whose first word would pass for bytes. */
static bool starts_with_offset(const char *text)
{
	size_t length = strspn(text, DIGITS "x");

	return length >= 4 && text[length] == ':' && text[length + 1] == ' ';
}

static void take_line(struct reader *r, size_t length)
{
	struct pool_place place = { r->number, .protocol = r->d->codec.protocol };
	const char *first = r->text + strspn(r->text, BLANKS), *bad = NULL;
	bool readable = length < sizeof(r->text) && !starts_with_offset(first);
	size_t before = r->size, good;

	if (readable)
		bad = parse_line(r);
	if (readable && !bad) {
		print_held(r, !*first);
		return;
	}
	good = r->size - before;
	r->size = before;
	print_held(r, true);
	if (bad)
		pool_fault(r->d, &place, good, "column %td: expected pairs of hex digits",
			   bad - r->text + 1);
	else if (length >= sizeof(r->text))
		pool_fault(r->d, &place, 0, "the line has more than %d characters",
			   LINE_MAX_SIZE - 1);
	else
		pool_fault(r->d, &place, 0, "the line starts with an offset: give plain hex, as from xxd -p");
}

bool pool_read_hex(struct pool_decoder *d, FILE *in, const char *name)
{
	struct reader *r = pool_must(calloc(1, sizeof(*r)));
	ssize_t length;
	bool failed;

	r->d = d;
	while (!ferror(d->out) && (length = read_line(r, in)) >= 0)
		take_line(r, length);
	failed = ferror(in);
	if (failed)
		pool_complain(d->err, "%s: %s", name, strerror(errno));
	print_held(r, true);
	free(r);
	fclose(in);
	return !failed;
}
