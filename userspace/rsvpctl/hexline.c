// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <fnmatch.h>
#include <stdlib.h>

#include "hexline.h"
#include "lib/text.h"

#define DIGITS		"0123456789abcdefABCDEF"
#define BLANKS		" \t"
#define SEPARATORS	BLANKS ":,"
/* hexdump -C and Wireshark leave a wider gap after so many bytes. */
#define HALF_ROW	8

static const char *skip_0x(const char *p)
{
	return p[0] == '0' && tolower((u8)p[1]) == 'x' ? p + 2 : p;
}

/* Returns what follows the offset at @p, or @p if there is none. */
static const char *read_offset(struct rsvp_hexline *line, const char *p, bool in_dump)
{
	const char *digits = skip_0x(p), *end = digits + strspn(digits, DIGITS);
	const char *next = end + strspn(end, BLANKS);
	bool colon = end[0] == ':' && isblank((u8)end[1]);

	if (end - digits < 4 || end - digits > 8 || (!colon && *end && next == end))
		return p;
	line->offset = strtoul(digits, NULL, 16);
	/* With no colon, a dump is known by its start: zeros, and then single bytes. */
	line->has_offset = colon || in_dump || (!line->offset && strspn(next, DIGITS) == 2);
	if (!line->has_offset)
		return p;
	end += colon;
	return end + strspn(end, BLANKS);
}

/* In a dump, is the gap at @p the one before the column of characters? */
static bool ends_row(const struct rsvp_hexline *line, const char *p, size_t last_digits)
{
	size_t gap = strspn(p, BLANKS);

	return gap > 2 || (gap == 2 && (line->len != HALF_ROW || last_digits != 2));
}

void rsvp_hexline_parse(struct rsvp_hexline *line, const char *text, bool in_dump)
{
	const char *word, *p;
	size_t digits;

	*line = (struct rsvp_hexline){ .bytes = line->bytes };
	word = read_offset(line, text + strspn(text, BLANKS), in_dump);
	for (; *word && *word != '#'; word = p + strspn(p, SEPARATORS)) {
		p = skip_0x(word);
		digits = strspn(p, DIGITS);
		if (!digits || digits % 2 || !strchr(SEPARATORS "#", p[digits])) {
			line->bad_column = word - text + 1;
			return;
		}
		rsvp_hex_parse(p, line->bytes + line->len, digits / 2);
		line->len += digits / 2;
		p += digits;
		if (line->has_offset && ends_row(line, p, digits))
			return;
	}
}

bool rsvp_hexline_is_heading(const char *text)
{
	return !fnmatch("[0-9][0-9]:[0-9][0-9]:[0-9][0-9].[0-9]*", text, 0);
}
