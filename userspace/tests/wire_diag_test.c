// SPDX-License-Identifier: GPL-2.0
/* The diagnostic objects, RFC 2745 3.3 to 3.6. */
#include "wire/diag.h"
#include "wire_fixture.h"

#define FIELDS		"08 03 0001 0a0b0c0d 05dc 0074"
#define DIAG		"002c 1e 01" FIELDS V4(04) SENDER(01) FILTER(09)
#define DIAG6		"0050 1e 02" FIELDS V6(04) "0018 0b 02" V6(01) "00000001" \
			"0018 0a 02" V6(09) "0000 0fa0 "
#define RESPONSE	"0018 20 01 11223344" V4(01) V4(02) V4(03) "02 d3 001e "
#define RESPONSE6	"0044 20 02 11223344" V6(01) V6(02) V6(03) "ff 2f ffff" FF
#define QUERY		SESSION HOP DIAG
#define QUERY6		SESSION HOP DIAG6

static void diagnostic_fields(void **state)
{
	struct rsvp_writer w = writer(128);
	struct rsvp_diag d;

	rsvp_diag_read(object(DIAG), &d);
	assert_true(d.max_hops == 8 && d.hop_count == 3 && d.more);
	assert_true(d.request_id == 0x0a0b0c0d && d.path_mtu == 1500 && d.offset == 116);
	assert_address(&d.last_hop, V4(04));
	assert_object(d.sender, SENDER(01));
	assert_address(&d.requester, V4(09));
	assert_int_equal(d.port, 4000);
	rsvp_put_diag(&w, &d);
	assert_written(&w, DIAG);

	rsvp_diag_read(object(DIAG6), &d);
	assert_address(&d.last_hop, V6(04));
	assert_address(&d.requester, V6(09));
	rsvp_put_diag(&w, &d);
	assert_written(&w, DIAG6);

	rsvp_diag_read(object("002c 1e 01 0000 fffe 00000000 00000000" V4(04) SENDER(01)
			      FILTER(09)), &d);
	assert_false(d.more);
}

static void diagnostic_cut_short(void **state)
{
	const struct bytes whole[] = { hex(DIAG), hex(DIAG6) };

	for (size_t i = 0; i < ARRAY_SIZE(whole); i++) {
		for (size_t len = 4; len <= whole[i].len + 4; len += 4) {
			struct bytes b = resized(whole[i], len);

			set_length(b.data, len);
			assert_int_equal(rsvp_diagnostic_valid(rsvp_obj_at(b.data)),
					 len == whole[i].len);
		}
	}
}

static void inconsistent_queries(void **state)
{
	static const char * const bad[] = {
		SESSION HOP "002c 1e 03" FIELDS V4(04) SENDER(01) FILTER(09),
		SESSION HOP "002c 1e 01" FIELDS V4(04) FILTER(09) SENDER(01),
		SESSION HOP "002c 1e 01" FIELDS V4(04) SENDER(01) SENDER(09),
		SESSION HOP "0028 1e 01" FIELDS V4(04) "0008 0b 01" V4(01) FILTER(09),
		SESSION HOP "0038 1e 01" FIELDS V4(04) SENDER(01) "0018 0a 02" V6(09) "00000001",
		QUERY "0004 1f 01",
		QUERY "0008 1f 02 00000000",
		QUERY6 "000c 1f 02 00000001" V4(01),
		QUERY "0008 21 02 0c000000",
		QUERY RESPONSE "0014 20 01 11223344" V4(01) V4(02) V4(03),
		QUERY RESPONSE RESPONSE6,
	};
	struct bytes query = message(8, QUERY);

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		assert_fault(message(8, bad[i]), diagnostic);
		assert_fault(message(9, bad[i]), diagnostic);
	}
	accepted(extended(query, blank_object(31, 1, 8 + 4 * 255)));
	assert_fault(extended(query, blank_object(31, 1, 8 + 4 * 256)), diagnostic);
	accepted(extended(query, blank_object(33, 1, 4 + 2 * 256)));
	assert_fault(extended(query, blank_object(33, 1, 4 + 2 * 258)), diagnostic);
}

static void response_fields(void **state)
{
	const struct rsvp_obj *o = object(RESPONSE);
	struct rsvp_writer w = writer(128);
	struct rsvp_response r;

	assert_ptr_equal(rsvp_response_read(o, &r), rsvp_obj_end(o));
	assert_true(r.arrival == 0x11223344 && r.d_ttl == 2 && r.timer == 30);
	assert_true(r.merged && r.r_error == 5 && r.k == 3);
	assert_address(&r.incoming, V4(01));
	assert_address(&r.outgoing, V4(02));
	assert_address(&r.phop, V4(03));
	rsvp_put_response(&w, &r, 4, 0);
	assert_written(&w, RESPONSE);

	/* No address, or one of the other family, is written as zero. */
	r.incoming = address("");
	r.phop = address(V6(03));
	rsvp_put_response(&w, &r, 4, 0);
	assert_written(&w, "0018 20 01 11223344 00000000" V4(02) "00000000 02 d3 001e");

	assert_object(rsvp_obj_at(rsvp_response_read(object(RESPONSE6), &r)), FF);
	assert_true(!r.merged && r.r_error == 2 && r.k == 15);
	rsvp_put_response(&w, &r, 16, 8);
	rsvp_put_obj(&w, object(FF));
	assert_written(&w, RESPONSE6);

	assert_null(rsvp_response_read(rsvp_obj_at(blank_object(32, 2, 56).data), &r));
	assert_null(rsvp_response_read(rsvp_obj_at(blank_object(32, 3, 60).data), &r));
}

static void selection(void **state)
{
	const struct rsvp_obj *select = object("000c 21 01 0c 00 08 01 09 01 00 00");

	assert_true(rsvp_selected(select, object(TSPEC)));
	assert_true(rsvp_selected(select, object(FF)));
	assert_false(rsvp_selected(select, object(SMALL)));
	assert_false(rsvp_selected(select, object(SESSION)));
	assert_false(rsvp_selected(select, object("0004 00 00")));
}

static void route_grows_and_empties(void **state)
{
	struct bytes b = message(8, QUERY "000c 1f 01 00000001" V4(05) RESPONSE);
	struct rsvp_addr a = address(V4(06));
	struct rsvp_msg m;

	b = resized(b, b.len + 4);
	m = accepted(b);
	rsvp_route_append(&m, b.data, &a);
	assert_objects(&m, QUERY "0010 1f 01 00000002" V4(05) V4(06) RESPONSE);
	assert_object(rsvp_get(&m, RSVP_SLOT_RESPONSE), RESPONSE);
	assert_int_equal(rsvp_route_count(rsvp_get(&m, RSVP_SLOT_ROUTE)), 2);
	rsvp_route_entry(rsvp_get(&m, RSVP_SLOT_ROUTE), 0, &a);
	assert_address(&a, V4(05));

	rsvp_route_empty(&m, b.data);
	assert_objects(&m, QUERY "0008 1f 01 00000000" RESPONSE);
	assert_object(rsvp_get(&m, RSVP_SLOT_RESPONSE), RESPONSE);
	assert_object(rsvp_get(&m, RSVP_SLOT_DIAGNOSTIC), DIAG);
}

static void route_at_the_end(void **state)
{
	struct bytes b = message(8, QUERY6 "0018 1f 02 00000001" V6(05));
	struct rsvp_addr a = address(V6(06));
	struct rsvp_msg m;

	b = resized(b, b.len + 16);
	m = accepted(b);
	rsvp_route_append(&m, b.data, &a);
	assert_objects(&m, QUERY6 "0028 1f 02 00000002" V6(05) V6(06));
	rsvp_route_entry(rsvp_get(&m, RSVP_SLOT_ROUTE), 1, &a);
	assert_address(&a, V6(06));
}

static void trim_responses(void **state)
{
	struct bytes b = message(8, QUERY RESPONSE "0004 c6 01" RESPONSE "0008 1f 01 00000000");
	struct rsvp_msg m = accepted(b);

	assert_int_equal(rsvp_responses_len(&m), 48);
	rsvp_responses_trim(&m, b.data);
	assert_objects(&m, QUERY "0004 c6 01 0008 1f 01 00000000");
	assert_object(rsvp_get(&m, RSVP_SLOT_ROUTE), "0008 1f 01 00000000");
	assert_null(rsvp_find(&m, RSVP_SLOT_RESPONSE));
	assert_int_equal(rsvp_responses_len(&m), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(diagnostic_fields),
		WIRE_TEST(diagnostic_cut_short),
		WIRE_TEST(inconsistent_queries),
		WIRE_TEST(response_fields),
		WIRE_TEST(selection),
		WIRE_TEST(route_grows_and_empties),
		WIRE_TEST(route_at_the_end),
		WIRE_TEST(trim_responses),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
