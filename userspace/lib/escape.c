// SPDX-License-Identifier: GPL-2.0
/* Making text from the network safe to show. */
#include <stdio.h>

#include "alloc.h"
#include "text.h"

/* The most that one byte can grow to: \u'001B'. */
#define GROWTH	8

/* What can move the cursor, reorder a line, start a new one, or hide. */
static const struct {
	u32 first, last;
} unsafe[] = {
	{ 0x0000, 0x001f },	/* C0 controls */
	{ 0x007f, 0x009f },	/* DEL and C1 controls */
	{ 0x00ad, 0x00ad },	/* soft hyphen */
	{ 0x061c, 0x061c },	/* Arabic letter mark */
	{ 0x180e, 0x180e },	/* Mongolian vowel separator */
	{ 0x200b, 0x200f },	/* zero-width characters, directional marks */
	{ 0x2028, 0x202e },	/* line and paragraph separators, embeddings, overrides */
	{ 0x2060, 0x206f },	/* invisible operators, isolates */
	{ 0xfdd0, 0xfdef },	/* noncharacters */
	{ 0xfeff, 0xfeff },	/* byte order mark */
	{ 0xfff9, 0xfffb },	/* annotation controls */
	{ 0xe0000, 0xe007f },	/* tags */
};

static bool is_unsafe(u32 c)
{
	for (size_t i = 0; i < ARRAY_SIZE(unsafe); i++)
		if (c >= unsafe[i].first && c <= unsafe[i].last)
			return true;
	/* The last two of every plane are noncharacters too. */
	return (c & 0xfffe) == 0xfffe;
}

/* The length of the character at @p, or 0 if it is cut short, overlong or no character. */
static size_t read_utf8(const u8 *p, size_t left, u32 *c)
{
	static const u32 least[] = { [2] = 0x80, [3] = 0x800, [4] = 0x10000 };
	size_t len;

	*c = p[0];
	if (p[0] < 0x80)
		return 1;
	if (p[0] < 0xc0 || p[0] >= 0xf8)
		return 0;
	len = p[0] < 0xe0 ? 2 : p[0] < 0xf0 ? 3 : 4;
	if (len > left)
		return 0;
	*c &= 0x7f >> len;
	for (size_t i = 1; i < len; i++) {
		if ((p[i] & 0xc0) != 0x80)
			return 0;
		*c = *c << 6 | (p[i] & 0x3f);
	}
	return *c < least[len] || *c > 0x10ffff || (*c >= 0xd800 && *c <= 0xdfff) ? 0 : len;
}

char *rsvp_escape(const void *bytes, size_t len)
{
	char *text = rsvp_alloc(GROWTH * len + 1), *to = text;
	const u8 *p = bytes;
	size_t step;
	u32 c;

	for (size_t at = 0; at < len; at += step) {
		step = read_utf8(p + at, len - at, &c);
		if (!step) {
			to += sprintf(to, "\\x'%02X'", p[at]);
			step = 1;
		} else if (is_unsafe(c)) {
			to += sprintf(to, "\\u'%04X'", c);
		} else {
			if (c == '\\')
				*to++ = '\\';
			memcpy(to, p + at, step);
			to += step;
		}
	}
	return text;
}
