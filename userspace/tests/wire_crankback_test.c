// SPDX-License-Identifier: GPL-2.0
/* IF_ID TLVs (RFC 3471 9.1.1, RFC 4920 6.2) and the re-routing flags (RFC 5420 3). */
#include "wire/crankback.h"
#include "wire_fixture.h"

#define INTERFACE	"0001 0008" V4(07)
#define ISIS_AREA	"000a 0007 02 4901 00 "
#define FLAGS(bits)	"000c c5 01 0001 0008 " #bits " "

static unsigned int size_of(const char *text)
{
	struct bytes b = hex(text);

	return rsvp_if_id_size(b.data, b.data + b.len);
}

static u32 flags_in(const char *objects)
{
	struct rsvp_msg m = accepted(extended(message(1, PATH), hex(objects)));

	return rsvp_reroute_flags(&m);
}

static void size_includes_padding(void **state)
{
	assert_int_equal(size_of(INTERFACE ISIS_AREA), 8);
	assert_int_equal(size_of(ISIS_AREA), 8);
	assert_int_equal(size_of("001a 0004"), 4);
	assert_int_equal(size_of("0001 0000 00000000"), 0);
	assert_int_equal(size_of("0001 0003 00000000"), 0);
	assert_int_equal(size_of("0001 0009 00000000"), 0);
	assert_int_equal(size_of("0001 ffff 00000000"), 0);
}

static void only_whole_tlvs_are_valid(void **state)
{
	struct bytes all = hex(INTERFACE ISIS_AREA "001a 0004");
	unsigned int len;

	for (len = 0; len <= all.len; len++)
		assert_int_equal(rsvp_if_ids_valid(resized(all, len).data, len),
				 len == 0 || len == 8 || len == 16 || len == 20);
	assert_false(rsvp_if_ids_valid(hex(INTERFACE "0001 0000").data, 12));
}

static void tlvs_follow_the_error_value(void **state)
{
	const struct rsvp_obj *v4 = object("0014 06 03" V4(03) "00 18 0005" INTERFACE);
	const struct rsvp_obj *v6 = object("0020 06 04" V6(03) "00 18 0005" INTERFACE);

	assert_true(rsvp_is_if_id(v4) && rsvp_is_if_id(v6));
	assert_false(rsvp_is_if_id(object(ERROR(18))));
	assert_bytes(rsvp_if_id_tlvs(v4), 8, INTERFACE);
	assert_bytes(rsvp_if_id_tlvs(v6), 8, INTERFACE);
}

static void rerouting_flags(void **state)
{
	assert_int_equal(flags_in(FLAGS(80000000)), RSVP_REROUTE_END_TO_END);
	assert_int_equal(flags_in(FLAGS(40000000)), RSVP_REROUTE_BOUNDARY);
	assert_int_equal(flags_in(FLAGS(3fffffff)), RSVP_REROUTE_SEGMENT);
	/* After another TLV, and in a longer field. */
	assert_int_equal(flags_in("0018 c5 01" ISIS_AREA "0001 000c 60000000 ffffffff"),
			 0x60000000);
	/* Only the first object counts. */
	assert_int_equal(flags_in(FLAGS(00000000) FLAGS(80000000)), 0);
}

static void unreadable_flags_are_none(void **state)
{
	assert_int_equal(flags_in(""), 0);
	assert_int_equal(flags_in("0004 c5 01"), 0);
	assert_int_equal(flags_in("0008 c5 01 0001 0004"), 0);
	assert_int_equal(flags_in("000c c5 01 0001 000c e0000000"), 0);
	assert_int_equal(flags_in("000c c5 01 0002 0008 e0000000"), 0);
	assert_int_equal(flags_in("000c c5 02 0001 0008 e0000000"), 0);
}

static void writing(void **state)
{
	struct rsvp_addr v4 = address(V4(07)), v6 = address(V6(07)), none = {};
	struct rsvp_writer w = writer(28);

	rsvp_put_if_id_addr(&w, RSVP_IF_ID_INTERFACE, &v4);
	rsvp_put_if_id_addr(&w, RSVP_IF_ID_INCOMING, &none);
	rsvp_put_if_id_addr(&w, RSVP_IF_ID_PREVIOUS_HOP, &v6);
	assert_written(&w, INTERFACE "000f 0014" V6(07));
	rsvp_put_if_id(&w, RSVP_IF_ID_ERO_CONTEXT, hex("81 08" V4(07) "18 00").data, 8);
	assert_written(&w, "000c 000c 81 08" V4(07) "18 00");
	rsvp_put_if_id(&w, RSVP_IF_ID_ERO_CONTEXT, buffer(28), 28);
	assert_true(rsvp_overflowed(&w));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(size_includes_padding),
		WIRE_TEST(only_whole_tlvs_are_valid),
		WIRE_TEST(tlvs_follow_the_error_value),
		WIRE_TEST(rerouting_flags),
		WIRE_TEST(unreadable_flags_are_none),
		WIRE_TEST(writing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
