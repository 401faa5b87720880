// SPDX-License-Identifier: GPL-2.0
/* EXPLICIT_ROUTE and RECORD_ROUTE, RFC 3209 4.3.3 and 4.4.1. */
#include "wire/subobj.h"
#include "wire_fixture.h"

#define STRICT4	"01 08" V4(01) "20 00 "
#define LOOSE6	"82 14" V6(00) "40 00 "
#define AS	"a0 04 fbf0 "
#define ERO	"0024 14 01" STRICT4 LOOSE6 AS

static void read_each_kind(void **state)
{
	const struct rsvp_obj *ero = object(ERO), *rro = object("000c 15 01 81 08 00000000 ff 00");
	struct rsvp_sub sub;

	assert_true(rsvp_subs_valid(ero));
	assert_true(rsvp_sub_read(ero, ero->body, &sub));
	assert_address(&sub.addr, V4(01));
	assert_true(sub.type == 1 && sub.bits == 32 && !sub.loose);
	assert_true(rsvp_sub_read(ero, sub.end, &sub));
	assert_address(&sub.addr, V6(00));
	assert_true(sub.type == 2 && sub.bits == 64 && sub.loose);
	assert_true(rsvp_sub_read(ero, sub.end, &sub));
	assert_true(sub.type == 32 && !sub.addr.len && sub.loose);
	assert_false(rsvp_sub_read(ero, sub.end, &sub));

	/* A recorded route has no L bit: this is type 129. */
	assert_true(rsvp_sub_read(rro, rro->body, &sub));
	assert_true(sub.type == 129 && !sub.addr.len && !sub.loose);
}

static void malformed_subobjects(void **state)
{
	static const char * const bad[] = {
		"0010 14 01" STRICT4 "20 00 0000",
		"0010 14 01" STRICT4 "20 02 0000",
		"0014 14 01" STRICT4 "20 06 0000 00000000",
		"0010 14 01" STRICT4 "20 08 0000",
		"0010 14 01" STRICT4 "01 04 0000",
		"0018 14 01" STRICT4 "01 0c" V4(02) "20 00 00000000",
		"0014 14 01" STRICT4 "01 08" V4(02) "21 00",
		"0014 14 01" STRICT4 "02 08" V4(02) "20 00",
		"0020 14 01" STRICT4 "02 14" V6(02) "81 00",
	};

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		const struct rsvp_obj *ero = object(bad[i]);
		struct rsvp_sub sub;
		int good = 0;

		assert_false(rsvp_subs_valid(ero));
		rsvp_for_each_sub(&sub, ero)
			good++;
		assert_int_equal(good, 1);
	}
}

static void shorten_explicit_route(void **state)
{
	struct rsvp_addr none = {}, gateway = address(V6(05));
	const struct rsvp_obj *ero = object(ERO);
	struct rsvp_writer w = writer(64);

	rsvp_put_ero(&w, &none, ero, ero->body + 8);
	assert_written(&w, "001c 14 01" LOOSE6 AS);
	rsvp_put_ero(&w, &gateway, ero, ero->body + 8);
	assert_written(&w, "0030 14 01 02 14" V6(05) "80 00" LOOSE6 AS);
}

static void extend_recorded_route(void **state)
{
	struct rsvp_addr a = address(V4(02)), a6 = address(V6(02));
	const struct rsvp_obj *rro = object(RRO(01));
	struct rsvp_writer w = writer(512);

	rsvp_put_rro(&w, rro, &a6, NULL);
	assert_written(&w, "0020 15 01 02 14" V6(02) "80 00" STRICT4);
	rsvp_put_rro(&w, rro, &a, object(LABEL(11)));
	assert_written(&w, "001c 15 01 01 08" V4(02) "20 00 03 08 01 01 00000011" STRICT4);
	rsvp_put_rro(&w, rro, &a, object("000c 10 02 00000001 00000002"));
	assert_written(&w, "0020 15 01 01 08" V4(02) "20 00 03 0c 01 02 00000001 00000002" STRICT4);
	/* This label's length does not fit a subobject's one byte. */
	rsvp_put_rro(&w, rro, &a, rsvp_obj_at(blank_object(16, 2, 256).data));
	assert_written(&w, "0014 15 01 01 08" V4(02) "20 00" STRICT4);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(read_each_kind),
		WIRE_TEST(malformed_subobjects),
		WIRE_TEST(shorten_explicit_route),
		WIRE_TEST(extend_recorded_route),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
