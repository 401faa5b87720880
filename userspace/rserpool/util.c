// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "util.h"

static const char hex_digits[] = "0123456789abcdef";

void *pool_must(void *p)
{
	if (!p) {
		pool_complain(stderr, "out of memory");
		exit(EXIT_FAILURE);
	}
	return p;
}

void pool_complain(FILE *to, const char *format, ...)
{
	char text[1024];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	fputs("rserpool-msg: ", to);
	for (const char *c = text; *c; c++)
		fprintf(to, isprint((uint8_t)*c) ? "%c" : "\\x%02x", (uint8_t)*c);
	fputc('\n', to);
}

char *pool_hex(const uint8_t *bytes, size_t size)
{
	char *text = pool_must(calloc(2 * size + 1, 1));

	for (size_t i = 0; i < size; i++) {
		text[2 * i] = hex_digits[bytes[i] >> 4];
		text[2 * i + 1] = hex_digits[bytes[i] & 0xf];
	}
	return text;
}

static int digit_value(char c)
{
	const char *found = c ? strchr(hex_digits, tolower((uint8_t)c)) : NULL;

	return found ? (int)(found - hex_digits) : -1;
}

bool pool_unhex(const char *text, size_t digits, uint8_t *bytes)
{
	if (digits % 2)
		return false;
	for (size_t i = 0; i < digits; i += 2) {
		int high = digit_value(text[i]), low = digit_value(text[i + 1]);

		if (high < 0 || low < 0)
			return false;
		bytes[i / 2] = high << 4 | low;
	}
	return true;
}
