// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "alloc.h"
#include "text.h"

bool rsvp_addr_parse(const char *text, struct rsvp_addr *a)
{
	u8 bytes[16];

	if (inet_pton(AF_INET, text, bytes) == 1)
		rsvp_addr_set(a, bytes, 4);
	else if (inet_pton(AF_INET6, text, bytes) == 1)
		rsvp_addr_set(a, bytes, 16);
	else
		return false;
	return true;
}

const char *rsvp_addr_text(const struct rsvp_addr *a, char buf[RSVP_ADDR_TEXT])
{
	if (!a->len || !inet_ntop(a->len == 4 ? AF_INET : AF_INET6, a->bytes, buf, RSVP_ADDR_TEXT))
		snprintf(buf, RSVP_ADDR_TEXT, "-");
	return buf;
}

bool rsvp_number_parse(const char *text, u64 min, u64 max, u64 *value)
{
	/* Not base 0, which would read a port written as 0080 as octal. */
	int base = text[0] == '0' && tolower((u8)text[1]) == 'x' ? 16 : 10;
	char *end;
	u64 n;

	if (!isdigit((u8)text[0]))
		return false;
	errno = 0;
	n = strtoull(text, &end, base);
	if (errno || *end || n < min || n > max)
		return false;
	*value = n;
	return true;
}

const char *rsvp_rate_text(double bits_per_second, char buf[RSVP_RATE_TEXT])
{
	static const char *const prefixes[] = { "", "k", "M", "G", "T" };
	double rate = bits_per_second;
	unsigned int i = 0;

	if (isnan(rate) || rate < 0) {
		snprintf(buf, RSVP_RATE_TEXT, "invalid");
	} else if (isinf(rate)) {
		snprintf(buf, RSVP_RATE_TEXT, "unlimited");
	} else {
		/* What four digits would round to 1000 belongs to the next unit. */
		for (; rate >= 999.95 && i + 1 < ARRAY_SIZE(prefixes); i++)
			rate /= 1000;
		snprintf(buf, RSVP_RATE_TEXT, "%.4g %sbit/s", rate, prefixes[i]);
	}
	return buf;
}

float rsvp_get_float(const u8 *p)
{
	u32 bits = rsvp_get32(p);
	float value;

	memcpy(&value, &bits, sizeof(value));
	return value;
}

char *rsvp_hex(const void *bytes, size_t len)
{
	static const char digits[] = "0123456789abcdef";
	char *text = rsvp_alloc(2 * len + 1);
	const u8 *p = bytes;

	for (size_t i = 0; i < len; i++) {
		text[2 * i] = digits[p[i] >> 4];
		text[2 * i + 1] = digits[p[i] & 15];
	}
	return text;
}

static u8 digit_value(char c)
{
	return isdigit((u8)c) ? c - '0' : tolower((u8)c) - 'a' + 10;
}

bool rsvp_hex_parse(const char *digits, u8 *bytes, size_t len)
{
	for (size_t i = 0; i < len; i++, digits += 2) {
		if (!isxdigit((u8)digits[0]) || !isxdigit((u8)digits[1]))
			return false;
		bytes[i] = digit_value(digits[0]) << 4 | digit_value(digits[1]);
	}
	return true;
}
