// SPDX-License-Identifier: GPL-2.0
/* Building messages: the header, the common objects, and a buffer that is too small. */
#include "wire/diag.h"
#include "wire/subobj.h"
#include "wire_fixture.h"

static void seal(void **state)
{
	struct bytes b = hex("ffffffff ffffffff 0008 c8 01 12345678");

	rsvp_seal(b.data, b.len, 20, 64);
	assert_bytes(b.data, b.len, "10 14 7f25 40 00 0010 0008 c8 01 12345678");
}

static void computed_zero_is_sent_as_ones(void **state)
{
	struct bytes b = hex("00000000 00000000 0008 c8 01 1234d59d");

	rsvp_seal(b.data, b.len, 20, 64);
	assert_bytes(b.data, b.len, "10 14 ffff 40 00 0010 0008 c8 01 1234d59d");
}

static void patches_keep_the_checksum_right(void **state)
{
	struct bytes b = hex("11 14 be7f ff a5 0010 0008 c8 01 12345678");

	rsvp_reseal(b.data, 20, 64);
	assert_bytes(b.data, b.len, "10 14 7f25 40 00 0010 0008 c8 01 12345678");
	rsvp_patch(b.data, 14, 0xd59d);
	assert_bytes(b.data, b.len, "10 14 ffff 40 00 0010 0008 c8 01 1234d59d");
	rsvp_patch(b.data, 14, 0x5678);
	assert_bytes(b.data, b.len, "10 14 7f25 40 00 0010 0008 c8 01 12345678");
}

static void every_byte_is_compared(void **state)
{
	for (size_t len = 4; len <= 100; len += 4) {
		u8 *a = memset(buffer(len), 7, len), *b = memset(buffer(len), 7, len);

		assert_true(rsvp_words_equal(a, b, len));
		for (size_t i = 0; i < len; i++) {
			b[i] ^= 1;
			assert_false(rsvp_words_equal(a, b, len));
			b[i] ^= 1;
		}
	}
}

static void common_objects(void **state)
{
	struct rsvp_addr a = address(V4(02)), a6 = address(V6(02));
	struct rsvp_writer w = writer(64);

	rsvp_put_hop(&w, &a, 7);
	rsvp_put_hop(&w, &a6, 0x80000001);
	assert_written(&w, HOP "0018 03 02" V6(02) "80000001");
	rsvp_put_error(&w, &a, 0x84, 13, 0x7f01);
	rsvp_put_error(&w, &a6, 0, 24, 5);
	assert_written(&w, "000c 06 01" V4(02) "84 0d 7f01 0018 06 02" V6(02) "00 18 0005");
	rsvp_put_as(&w, object(SENDER(01)), 10);
	rsvp_put_obj(&w, NULL);
	assert_written(&w, FILTER(01));
	rsvp_put_hop_reply(&w, &a, object("0014 03 03" V4(01) "00000009 0001 0008" V4(07)));
	assert_written(&w, "0014 03 03" V4(02) "00000009 0001 0008" V4(07));
}

/* Use every builder once. Returns the length that the message should have. */
static unsigned int build(struct rsvp_writer *w)
{
	const struct rsvp_obj *ero = object("000c 14 01 01 08" V4(01) "20 00");
	struct rsvp_addr a = address(V4(02));
	struct rsvp_diag d = { .last_hop = a, .requester = a, .sender = object(SENDER(01)) };
	struct rsvp_response r = {};

	rsvp_put_as(w, d.sender, 10);
	rsvp_put_hop(w, &a, 1);
	rsvp_put_hop_reply(w, &a, object(HOP));
	rsvp_put_error(w, &a, 0, 1, 2);
	rsvp_put_ero(w, &a, ero, ero->body);
	rsvp_put_rro(w, object(RRO(01)), &a, object(LABEL(11)));
	rsvp_put_diag(w, &d);
	rsvp_put_response(w, &r, 4, 0);
	return 8 + 4 * 12 + 20 + 28 + 44 + 24;
}

static void overflow_at_every_size(void **state)
{
	struct rsvp_writer w;
	unsigned int len;

	rsvp_begin(&w, NULL, 0);
	len = build(&w);
	assert_int_equal(w.len, len);
	for (unsigned int size = 0; size <= len; size++) {
		rsvp_begin(&w, buffer(size), size);
		build(&w);
		assert_int_equal(w.len, len);
		assert_int_equal(rsvp_overflowed(&w), size < len);
	}
}

static void no_message_outgrows_a_datagram(void **state)
{
	struct rsvp_writer w;

	rsvp_begin(&w, buffer(70000), 70000);
	assert_non_null(rsvp_new_obj(&w, 198, 1, 65504 - 12));
	assert_null(rsvp_new_obj(&w, 198, 1, 0));
	assert_true(rsvp_overflowed(&w));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(seal),
		WIRE_TEST(computed_zero_is_sent_as_ones),
		WIRE_TEST(patches_keep_the_checksum_right),
		WIRE_TEST(every_byte_is_compared),
		WIRE_TEST(common_objects),
		WIRE_TEST(overflow_at_every_size),
		WIRE_TEST(no_message_outgrows_a_datagram),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
