/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Bytes for the codec's tests, written in hex from the RFCs' figures. Each
 * buffer has its exact size, so that ASan sees an access one byte too far.
 */
#ifndef _RSVP_TESTS_WIRE_FIXTURE_H
#define _RSVP_TESTS_WIRE_FIXTURE_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include <cmocka.h>

#include "wire/writer.h"

/* cmocka hands every test a state, and none of these needs one. */
#pragma GCC diagnostic ignored "-Wunused-parameter"

/* 192.0.2.n and 2001:db8::n */
#define V4(n)		" c00002" #n " "
#define V6(n)		" 20010db8 00000000 00000000 000000" #n " "

/* RFC 2205 appendix A. The ports are 5004 and 4000. */
#define SESSION		"000c 01 01" V4(09) "11 00 138c "
#define HOP		"000c 03 01" V4(02) "00000007 "
#define TIMES		"0008 05 01 00007530 "
#define ERROR(code)	"000c 06 01" V4(03) "00" #code "0000 "
#define FF		"0008 08 01 0000000a "
#define WF		"0008 08 01 00000011 "
#define SE		"0008 08 01 00000012 "
#define FILTER(n)	"000c 0a 01" V4(n) "0000 0fa0 "
#define SENDER(n)	"000c 0b 01" V4(n) "0000 0fa0 "
#define CONFIRM		"0008 0f 01" V4(09)

/* RFC 2210 3.1 and 3.2.1 */
#define BUCKET(rate)	"7f 00 0005 " #rate " 447a0000 7f800000 00000040 000005dc "
#define TSPEC		"0024 0c 02 00000007 01 00 0006 " BUCKET(47f42400)
#define FLOWSPEC(rate)	"0024 09 02 00000007 05 00 0006 " BUCKET(rate)
#define SMALL		FLOWSPEC(447a0000)
#define LARGE		FLOWSPEC(47f42400)

/* RFC 3209 4.1 and 4.4 */
#define LABEL(n)	"0008 10 01 000000" #n " "
#define RRO(n)		"000c 15 01 01 08" V4(n) "20 00 "

#define PATH		SESSION HOP TIMES SENDER(01) TSPEC
#define RESV		SESSION HOP TIMES

struct bytes {
	u8 *data;
	size_t len;
};

static void *buffers[4096];
static size_t buffer_count;

static inline u8 *buffer(size_t len)
{
	/* NOLINTNEXTLINE(clang-analyzer-optin.portability.UnixAPI): glibc allows 0 bytes. */
	u8 *p = malloc(len);

	assert_non_null(p);
	assert_true(buffer_count < ARRAY_SIZE(buffers));
	buffers[buffer_count++] = p;
	return memset(p, 0xa5, len);
}

static inline int free_buffers(void **state)
{
	while (buffer_count)
		free(buffers[--buffer_count]);
	return 0;
}

#define WIRE_TEST(name) cmocka_unit_test_teardown(name, free_buffers)

/* The first @len bytes of @b; zeros where it has too few. */
static inline struct bytes resized(struct bytes b, size_t len)
{
	struct bytes copy = { memset(buffer(len), 0, len), len };

	memcpy(copy.data, b.data, len < b.len ? len : b.len);
	return copy;
}

static inline struct bytes hex(const char *text)
{
	struct bytes b = { buffer(strlen(text)), 0 };

	for (; *text; text++) {
		char pair[] = { text[0], text[1], 0 }, *end;

		if (*text == ' ')
			continue;
		b.data[b.len++] = strtoul(pair, &end, 16);
		assert_ptr_equal(end, pair + 2);
		text++;
	}
	return resized(b, b.len);
}

static inline void set_length(u8 *field, size_t len)
{
	field[0] = len >> 8;
	field[1] = len;
}

static inline const struct rsvp_obj *object(const char *text)
{
	struct bytes b = hex(text);

	assert_int_equal(b.data[0] << 8 | b.data[1], b.len);
	return (const struct rsvp_obj *)b.data;
}

/* An object of @len bytes whose body is zero. */
static inline struct bytes blank_object(u8 class, u8 ctype, size_t len)
{
	struct bytes b = resized(hex("00000000"), len);

	set_length(b.data, len);
	b.data[2] = class;
	b.data[3] = ctype;
	return b;
}

/* The message @b with @more after its last object. */
static inline struct bytes extended(struct bytes b, struct bytes more)
{
	struct bytes all = resized(b, b.len + more.len);

	memcpy(all.data + b.len, more.data, more.len);
	set_length(all.data + 6, all.len);
	return all;
}

/* @objects behind a common header that has no checksum. */
static inline struct bytes message(u8 type, const char *objects)
{
	struct bytes b = extended(hex("10 00 0000 40 00 0000"), hex(objects));

	b.data[1] = type;
	return b;
}

static inline enum rsvp_fault fault_in(struct bytes b)
{
	struct rsvp_msg m;

	return rsvp_parse(&m, b.data, b.len);
}

static inline struct rsvp_msg accepted(struct bytes b)
{
	struct rsvp_msg m;

	memset(&m, 0xa5, sizeof(m));
	assert_int_equal(rsvp_parse(&m, b.data, b.len), RSVP_WELL_FORMED);
	return m;
}

static inline struct rsvp_msg parsed(u8 type, const char *objects)
{
	return accepted(message(type, objects));
}

static inline struct rsvp_addr address(const char *text)
{
	struct bytes b = hex(text);
	struct rsvp_addr a = { .len = b.len };

	memcpy(a.bytes, b.data, b.len);
	return a;
}

static inline struct rsvp_writer writer(unsigned int size)
{
	return (struct rsvp_writer){ .data = buffer(size), .size = size };
}

#define assert_bytes(got, got_len, text) do {			\
	struct bytes want_ = hex(text);				\
								\
	assert_int_equal(got_len, want_.len);			\
	assert_memory_equal(got, want_.data, want_.len);	\
} while (0)

#define assert_object(o, text)	assert_bytes(o, (o) ? rsvp_obj_len(o) : 0, text)
#define assert_objects(m, text)	assert_bytes((m)->data + 8, (m)->len - 8, text)
#define assert_address(a, text)	assert_bytes((a)->bytes, (a)->len, text)

/* Check what @w holds, and empty it for the next use. */
#define assert_written(w, text) do {			\
	assert_bytes((w)->data, (w)->len, text);	\
	(w)->len = 0;					\
} while (0)

#define assert_fault(b, name)	assert_int_equal(fault_in(b), RSVP_FAULT_malformed_##name)

#endif /* _RSVP_TESTS_WIRE_FIXTURE_H */
