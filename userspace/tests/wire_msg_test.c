// SPDX-License-Identifier: GPL-2.0
/* The parser: the common header, framing, required objects and unknown classes. */
#include "wire/msg.h"
#include "wire_fixture.h"

#define USER_ERROR	"000c c2 01 00007ed9 01 00 0002 "
#define ALARM		"000c c6 01" V4(03) "00 1f 0008 "

static void header_faults(void **state)
{
	assert_fault(hex("10 14 0000 40 00 00"), truncated);
	assert_fault(hex("10 14 0000 40 00 000c"), truncated);
	assert_fault(hex("00 14 0000 40 00 0008"), version);
	assert_fault(hex("20 14 0000 40 00 0008"), version);
	assert_fault(hex("10 14 0000 40 00 0000"), length);
	assert_fault(hex("10 14 0000 40 00 0004"), length);
	assert_fault(hex("10 14 0000 40 00 000a 0000"), length);
	/* Flags, the reserved byte and what follows the message do not matter. */
	assert_int_equal(accepted(hex("1f 14 0000 40 ff 0008 ffffff")).len, 8);
}

static void longest_message(void **state)
{
	struct bytes b = message(1, PATH);

	b = extended(b, blank_object(198, 1, 65504 - b.len));
	assert_int_equal(accepted(b).len, 65504);
	assert_fault(extended(b, hex("0004 00 00")), length);
}

static void checksum(void **state)
{
	/* 1014 + 4000 + 0010 + 0008 + c801 + 1234 + 5678 = 1 80d9, and ~80da = 7f25 */
	struct bytes b = hex("10 14 7f25 40 00 0010 0008 c8 01 12345678");

	accepted(b);
	for (size_t bit = 0; bit < 8 * b.len; bit++) {
		b.data[bit / 8] ^= 1 << bit % 8;
		assert_int_not_equal(fault_in(b), RSVP_WELL_FORMED);
		b.data[bit / 8] ^= 1 << bit % 8;
	}
	assert_fault(hex("10 14 7f24 40 00 0010 0008 c8 01 12345678"), checksum);
	accepted(hex("10 14 0000 40 00 0010 0008 c8 01 12345678"));
	/* The rest sums to ffff, so the checksum is the other zero. */
	accepted(hex("10 14 ffff 40 00 0010 0008 c8 01 1234d59d"));
}

static void truncation_at_every_offset(void **state)
{
	const struct bytes whole[] = {
		message(1, PATH),
		message(2, RESV FF SMALL FILTER(01)),
		message(4, SESSION HOP ERROR(01) WF),
		message(7, SESSION ERROR(00) CONFIRM WF),
	};

	for (size_t i = 0; i < ARRAY_SIZE(whole); i++) {
		accepted(whole[i]);
		for (size_t len = 0; len < whole[i].len; len++) {
			struct bytes cut = resized(whole[i], len);

			assert_fault(cut, truncated);
			if (len < 8)
				continue;
			set_length(cut.data + 6, len);
			assert_int_not_equal(fault_in(cut), RSVP_WELL_FORMED);
		}
	}
}

static void object_framing(void **state)
{
	struct bytes b = hex("0008 c8 01 00000000");

	assert_fault(message(1, PATH "0000 c8 01"), object_length);
	assert_fault(message(1, PATH "0002 c8 01"), object_length);
	assert_fault(message(1, PATH "0006 c8 01 00000000"), object_length);
	assert_fault(message(1, PATH "000c c8 01 00000000"), object_length);
	assert_fault(message(1, PATH "fffc c8 01"), object_length);

	assert_ptr_equal(rsvp_obj_check(b.data, b.data + 8), b.data);
	for (int len = 0; len < 8; len++)
		assert_null(rsvp_obj_check(b.data, b.data + len));
	assert_null(rsvp_obj_check(b.data + 4, b.data + 8));
	b.data[1] = 6;
	assert_null(rsvp_obj_check(b.data, b.data + 8));
}

static void object_sizes(void **state)
{
	static const struct { u8 class, ctype, len; } sizes[] = {
		{ 1, 1, 12 }, { 1, 2, 24 }, { 1, 7, 16 }, { 1, 8, 40 }, { 3, 1, 12 }, { 3, 2, 24 },
		{ 5, 1, 8 }, { 6, 1, 12 }, { 6, 2, 24 }, { 8, 1, 8 }, { 10, 1, 12 }, { 10, 2, 24 },
		{ 10, 3, 24 }, { 10, 7, 12 }, { 10, 8, 24 }, { 11, 1, 12 }, { 11, 2, 24 },
		{ 11, 3, 24 }, { 11, 7, 12 }, { 11, 8, 24 }, { 15, 1, 8 }, { 15, 2, 20 },
	};
	struct bytes empty = message(20, "");

	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		u8 class = sizes[i].class, ctype = sizes[i].ctype, len = sizes[i].len;

		accepted(extended(empty, blank_object(class, ctype, len)));
		assert_fault(extended(empty, blank_object(class, ctype, len - 4)), object_size);
		assert_fault(extended(empty, blank_object(class, ctype, len + 4)), object_size);
	}
	accepted(extended(empty, blank_object(1, 8, 28)));
	/* IF_ID objects end in TLVs, and a SCOPE holds whole addresses. */
	accepted(extended(empty, blank_object(3, 3, 24)));
	assert_fault(extended(empty, blank_object(3, 3, 8)), object_size);
	assert_fault(extended(empty, blank_object(6, 4, 20)), object_size);
	accepted(extended(empty, blank_object(7, 2, 36)));
	assert_fault(extended(empty, blank_object(7, 2, 24)), object_size);
	/* What serves as a key has a limit even when its C-Type is unknown. */
	accepted(extended(empty, blank_object(1, 99, 128)));
	assert_fault(extended(empty, blank_object(1, 99, 132)), object_size);
	assert_fault(extended(empty, blank_object(11, 99, 132)), object_size);
}

static void required_objects(void **state)
{
	static const char * const needs[][6] = {
		[1] = { SESSION, HOP, TIMES, SENDER(01), TSPEC },
		[2] = { SESSION, HOP, TIMES, WF SMALL },
		[3] = { SESSION, ERROR(01) },
		[4] = { SESSION, HOP, ERROR(01), WF },
		[5] = { SESSION, HOP },
		[6] = { SESSION, HOP, WF },
		[7] = { SESSION, ERROR(00), CONFIRM, WF SMALL },
	};

	for (u8 type = 1; type <= 7; type++) {
		for (int omit = 0; omit < 6; omit++) {
			struct bytes b = message(type, "");

			for (int i = 0; needs[type][i]; i++)
				if (i != omit)
					b = extended(b, hex(needs[type][i]));
			if (needs[type][omit])
				assert_fault(b, missing_object);
			else
				assert_int_equal(accepted(b).type, type);
		}
	}
	assert_fault(message(8, SESSION HOP), missing_object);
	assert_fault(message(9, SESSION HOP), missing_object);
}

static void repeated_objects(void **state)
{
	struct rsvp_msg m = parsed(1, PATH RRO(01) RRO(02) ALARM ALARM);

	assert_object(rsvp_find(&m, RSVP_SLOT_RRO), RRO(01));
	assert_fault(message(1, PATH SESSION), duplicate_object);
	assert_fault(message(1, PATH HOP), duplicate_object);
	assert_fault(message(1, PATH TIMES), duplicate_object);
	assert_fault(message(1, PATH SENDER(02)), duplicate_object);
	assert_fault(message(2, RESV WF WF SMALL), duplicate_object);
	assert_fault(message(3, SESSION ERROR(01) ERROR(02)), duplicate_object);
}

/* RFC 3473 4.3.1: one Notify may report on a list of sessions. */
static void notify_names_several_sessions(void **state)
{
	struct rsvp_msg m = parsed(21, ERROR(19) SESSION SENDER(01) TSPEC SESSION SENDER(02) TSPEC);

	assert_object(rsvp_find(&m, RSVP_SLOT_SENDER), SENDER(01));
}

static void objects_in_any_order(void **state)
{
	struct rsvp_msg m = parsed(1, TSPEC "0004 00 63" SENDER(01) ALARM TIMES HOP SESSION);
	const struct rsvp_obj *o;
	u64 classes = 0;

	assert_object(rsvp_get(&m, RSVP_SLOT_SESSION), SESSION);
	assert_object(rsvp_get(&m, RSVP_SLOT_HOP), HOP);
	assert_object(rsvp_find_class(&m, 198), ALARM);
	assert_null(rsvp_find_class(&m, 194));
	assert_null(rsvp_find(&m, RSVP_SLOT_STYLE));
	assert_int_equal(rsvp_refresh_ms(&m), 30000);
	rsvp_for_each_obj(o, &m)
		classes = classes << 8 | o->class;
	assert_int_equal(classes, 0x0c000bc6050301);
}

static void bundle_has_no_objects(void **state)
{
	struct rsvp_msg m = parsed(12, "10 05 0000 40 00 0020" SESSION HOP);

	assert_int_equal(m.len, 40);
	assert_null(rsvp_find(&m, RSVP_SLOT_SESSION));
	assert_int_equal(accepted((struct bytes){ (u8 *)m.data + 8, 32 }).type, 5);
}

static void unknown_classes_and_ctypes(void **state)
{
	struct rsvp_msg m = parsed(1, PATH "0004 ff 01 0004 c2 63 0004 c6 63 0004 0d 63");

	assert_null(rsvp_find(&m, RSVP_SLOT_BAD_CLASS));
	assert_null(rsvp_find(&m, RSVP_SLOT_BAD_CTYPE));
	assert_null(rsvp_find(&m, RSVP_SLOT_REMOVE));

	m = parsed(1, PATH "0004 bf 01 0004 7f 02 0004 7e 03 0004 14 09 0004 15 09");
	assert_object(rsvp_find(&m, RSVP_SLOT_REMOVE), "0004 bf 01");
	assert_object(rsvp_find(&m, RSVP_SLOT_BAD_CLASS), "0004 7f 02");
	assert_object(rsvp_find(&m, RSVP_SLOT_BAD_CTYPE), "0004 14 09");

	m = parsed(5, SESSION "0004 03 ff");
	assert_object(rsvp_find(&m, RSVP_SLOT_BAD_CTYPE), "0004 03 ff");
}

static void strip_keeps_the_rest_in_order(void **state)
{
	struct bytes b = message(1, "0008 04 01 11111111 000c 17 01 01000001 00000002" SESSION
				 "0004 80 01" HOP ALARM "000c 18 01 00000001 00000002" TIMES
				 "0004 c0 07" SENDER(01) TSPEC "0008 bf 01 22222222");
	struct rsvp_msg m = accepted(b);

	rsvp_strip(&m, b.data);
	assert_objects(&m, SESSION HOP ALARM TIMES "0004 c0 07" SENDER(01) TSPEC);
	assert_object(rsvp_get(&m, RSVP_SLOT_SENDER), SENDER(01));
	assert_null(rsvp_find(&m, RSVP_SLOT_REMOVE));
}

static bool in_place(u8 type, const char *objects)
{
	struct rsvp_msg m = parsed(type, objects);

	return rsvp_user_error_in_place(&m);
}

/* RFC 5284 4.2 */
static void user_error_placement(void **state)
{
	assert_true(in_place(1, PATH));
	assert_true(in_place(3, SESSION ERROR(18)));
	assert_true(in_place(3, SESSION ERROR(18) USER_ERROR));
	assert_true(in_place(3, "0004 c2 63" SESSION ERROR(21) USER_ERROR));
	assert_true(in_place(3, SESSION "0004 06 63"));
	assert_true(in_place(4, SESSION HOP ERROR(21) USER_ERROR WF));
	assert_true(in_place(21, ERROR(21) USER_ERROR SESSION));
	assert_false(in_place(1, PATH USER_ERROR));
	assert_false(in_place(5, SESSION HOP "0004 c2 63"));
	assert_false(in_place(3, SESSION ERROR(21)));
	assert_false(in_place(4, SESSION HOP ERROR(21) WF));
	assert_false(in_place(21, ERROR(21) SESSION));
	assert_false(in_place(7, SESSION ERROR(21) CONFIRM WF SMALL));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(header_faults),
		WIRE_TEST(longest_message),
		WIRE_TEST(checksum),
		WIRE_TEST(truncation_at_every_offset),
		WIRE_TEST(object_framing),
		WIRE_TEST(object_sizes),
		WIRE_TEST(required_objects),
		WIRE_TEST(repeated_objects),
		WIRE_TEST(notify_names_several_sessions),
		WIRE_TEST(objects_in_any_order),
		WIRE_TEST(bundle_has_no_objects),
		WIRE_TEST(unknown_classes_and_ctypes),
		WIRE_TEST(strip_keeps_the_rest_in_order),
		WIRE_TEST(user_error_placement),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
