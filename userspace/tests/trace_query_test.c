// SPDX-License-Identifier: GPL-2.0
/* The DREQ that rsvptrace sends, against RFC 2745 3. */
#include "trace_fixture.h"

#define OUR_HOP	"000c 03 01" V4(77) "00000000 "

static void assert_builds(const struct rsvp_query *q, const char *objects)
{
	u8 *data = buffer(RSVP_QUERY_MAX);
	unsigned int len = rsvp_query_build(q, data), sum = 0;
	struct bytes want = message(8, objects);

	for (unsigned int i = 0; i < len; i += 2)
		sum += data[i] << 8 | data[i + 1];
	assert_int_equal(sum % 0xffff, 0);
	memset(data + 2, 0, 2);
	assert_int_equal(len, want.len);
	assert_memory_equal(data, want.data, len);
}

static void plain_request(void **state)
{
	struct rsvp_query q = query();

	assert_builds(&q, SESSION OUR_HOP DIAGNOSTIC("00 00 0000", "0000"));
}

static void odd_selection_is_padded_and_precedes_the_route(void **state)
{
	struct rsvp_query q = query();

	q.diag.max_hops = 5;
	q.hop_by_hop = true;
	rsvp_selection_add(&selection, 13, 2);
	rsvp_selection_add(&selection, 198, 0);
	rsvp_selection_add(&selection, 13, 2);
	rsvp_selection_add(&selection, 8, 1);
	assert_builds(&q, SESSION OUR_HOP DIAGNOSTIC("05 00 0000", "0000")
		      "000c 21 01 0d02 c600 0801 0000  0008 1f 01 00000000");
}

static void ipv6_request(void **state)
{
	struct rsvp_query q = query();

	q.session = object("0018 01 02" V6(09) "11 00 138c");
	q.diag.sender = object("0018 0b 02" V6(01) "0000 0fa0");
	q.diag.last_hop = address(V6(08));
	q.diag.requester = address(V6(77));
	q.hop_by_hop = true;
	assert_builds(&q, "0018 01 02" V6(09) "11 00 138c  0018 03 02" V6(77)
		      "00000000  0050 1e 02 00 00 0000" REQUEST_ID "05dc 0000" V6(08)
		      "0018 0b 02" V6(01) "0000 0fa0  0018 0a 02" V6(77)
		      "0000 c350  0008 1f 02 00000000");
}

static void full_selection_fits_and_takes_no_more(void **state)
{
	struct rsvp_query q = query();

	for (unsigned int ctype = 0; ctype < RSVP_SELECT_MAX; ctype++)
		assert_true(rsvp_selection_add(&selection, 13, ctype));
	assert_false(rsvp_selection_add(&selection, 14, 0));
	assert_int_equal(rsvp_query_build(&q, buffer(RSVP_QUERY_MAX)), 8 + 12 + 12 + 44 + 4 + 512);
}

static void smallest_mtu_is_that_of_the_base_request(void **state)
{
	struct rsvp_query q = query();

	/* IP and UDP; header, SESSION, RSVP_HOP, DIAGNOSTIC and ROUTE; a default response. */
	assert_int_equal(rsvp_query_min_mtu(&q),
			 28 + (8 + 12 + 12 + 44 + 8) + (24 + 36 + 12 + 36 + 8));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(plain_request),
		WIRE_TEST(odd_selection_is_padded_and_precedes_the_route),
		WIRE_TEST(ipv6_request),
		WIRE_TEST(full_selection_fits_and_takes_no_more),
		WIRE_TEST(smallest_mtu_is_that_of_the_base_request),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
