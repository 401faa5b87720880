/* SPDX-License-Identifier: GPL-2.0 */
/* Small things that all of rserpool-msg needs. */
#ifndef _RSERPOOL_UTIL_H
#define _RSERPOOL_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#define ARRAY_SIZE(a)	(sizeof(a) / sizeof(*(a)))

static inline uint16_t pool_get16(const uint8_t *p)
{
	return p[0] << 8 | p[1];
}

static inline uint32_t pool_get32(const uint8_t *p)
{
	return (uint32_t)pool_get16(p) << 16 | pool_get16(p + 2);
}

static inline size_t pool_min(size_t a, size_t b)
{
	return a < b ? a : b;
}

/* Returns @p. If that is NULL, says that memory ran out and exits. */
void *pool_must(void *p) __attribute__((returns_nonnull));

/* One line, after the program's name. What is not printable ASCII is shown as \xNN. */
void pool_complain(FILE *to, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Lower-case digits with no separator. The caller frees the result. */
char *pool_hex(const uint8_t *bytes, size_t size);

/* Turn @digits characters into half as many bytes; false unless they are pairs of hex digits. */
bool pool_unhex(const char *text, size_t digits, uint8_t *bytes);

#endif /* _RSERPOOL_UTIL_H */
