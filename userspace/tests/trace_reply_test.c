// SPDX-License-Identifier: GPL-2.0
/* Reassembly of DREP fragments, and the hops that come out of it. */
#include "trace_fixture.h"

#define PARTS		4
#define ONE_HOP		DIAGNOSTIC("00 01 0000", "0000") BARE(08, NOBODY)

/* Six hops, 192.0.2.8 to 192.0.2.3. A hop counts itself before it cuts a fragment off. */
static struct bytes part(unsigned int i)
{
	switch (i) {
	case 0:
		return drep(2, true, 0, BARE(08, V4(07)));
	case 1:
		return drep(4, true, 24, BARE(07, V4(06)) BARE(06, V4(05)));
	case 2:
		return drep(5, true, 72, RESERVED(05, V4(04)));
	default:
		return drep(6, false, 140, BARE(04, V4(03)) BARE(03, NOBODY));
	}
}

/* One character a hop: the last digit of its address, 'x' if it is lost, 'X' if lost but named. */
static void assert_hops(struct rsvp_reply *reply, const char *want)
{
	struct rsvp_path path = {};
	char got[RSVP_HOPS_MAX + 1] = "";

	finish(&path, reply);
	for (unsigned int i = 0; i < path.count; i++) {
		const struct rsvp_addr *addr = rsvp_hop_addr(&path.hops[i]);

		if (path.hops[i].status == RSVP_HOP_ANSWERED)
			got[i] = (char)('0' + addr->bytes[3]);
		else
			got[i] = rsvp_addr_is_zero(addr) ? 'x' : 'X';
	}
	rsvp_path_truncate(&path, 0);
	assert_string_equal(got, want);
}

static void assert_refused(struct bytes b, enum rsvp_verdict verdict)
{
	struct rsvp_reply reply = {};

	assert_int_equal(offer(&reply, b), verdict);
	assert_null(reply.first);
}

static void every_field_is_read(void **state)
{
	struct rsvp_reply reply = {};
	struct rsvp_path path = {};
	const struct rsvp_hop *hop = path.hops;
	double rate;

	offer(&reply, drep(1, false, 0,
			   RESPONSE(0044, V4(0a), V4(0b), V4(0c), "02 a5 0102") SE LARGE));
	assert_true(rsvp_reply_complete(&reply));
	finish(&path, &reply);
	assert_int_equal(hop->response.arrival, 0x12345678);
	assert_address(&hop->response.incoming, V4(0a));
	assert_address(&hop->response.outgoing, V4(0b));
	assert_address(&hop->response.phop, V4(0c));
	assert_int_equal(hop->response.d_ttl, 2);
	assert_true(hop->response.merged);
	assert_int_equal(hop->response.r_error, 2);
	assert_int_equal(hop->response.k, 5);
	assert_int_equal(hop->response.timer, 258);
	assert_string_equal(rsvp_hop_style(hop), "SE");
	assert_true(rsvp_hop_rate(hop, 9, &rate));
	assert_true(rate == 1e6);
	rsvp_path_truncate(&path, 0);
}

/* Every sequence of five fragments: all orders, with all single duplicates and many gaps. */
static void any_order_with_duplicates(void **state)
{
	for (unsigned int sequence = 0; sequence < 1 << 10; sequence++) {
		struct rsvp_reply reply = {};
		unsigned int seen = 0;

		for (unsigned int step = 0; step < 5; step++) {
			unsigned int i = sequence >> 2 * step & 3;

			assert_int_equal(offer(&reply, part(i)),
					 seen & BIT(i) ? RSVP_REPLY_REDUNDANT : RSVP_REPLY_TAKEN);
			seen |= BIT(i);
			assert_int_equal(rsvp_reply_complete(&reply), seen == 15);
			assert_int_equal(rsvp_reply_ended(&reply), seen >= 8);
		}
		if (seen == 15)
			assert_hops(&reply, "876543");
		rsvp_reply_free(&reply);
		free_buffers(state);
	}
}

static void hops_keep_their_numbers_around_gaps(void **state)
{
	/* By the set of fragments that arrive. */
	static const char * const want[1 << PARTS] = {
		"", "8", "X76", "876", "Xxx5", "8Xx5", "X765", "8765",
		"Xxxx43", "8Xxx43", "X76X43", "876X43", "Xxx543", "8Xx543", "X76543", "876543",
	};

	for (unsigned int set = 0; set < ARRAY_SIZE(want); set++) {
		struct rsvp_reply reply = {};

		for (unsigned int i = 0; i < PARTS; i++)
			if (set & BIT(i))
				offer(&reply, part(i));
		assert_hops(&reply, want[set]);
	}
}

static void a_gap_shows_whatever_the_hop_count_claims(void **state)
{
	struct rsvp_reply reply = {};

	offer(&reply, part(0));
	offer(&reply, drep(1, false, 400, BARE(03, NOBODY)));
	assert_hops(&reply, "8X3");
}

static void the_first_of_two_conflicting_fragments_stays(void **state)
{
	struct bytes conflicts[] = {
		drep(4, true, 24, BARE(09, V4(06)) BARE(06, V4(05))),	/* other bytes */
		drep(4, false, 24, BARE(07, V4(06)) BARE(06, V4(05))),	/* other MF */
		drep(4, true, 24, BARE(07, V4(06))),			/* shorter */
		drep(4, true, 4, BARE(09, V4(06))),			/* over its start */
		drep(4, true, 68, BARE(09, V4(06))),			/* over its end */
		drep(4, true, 48, BARE(06, V4(05))),			/* inside it */
		drep(1, false, 0, BARE(08, NOBODY)),			/* an end before it */
		drep(7, true, 188, BARE(09, V4(06))),			/* after the end */
		drep(7, false, 188, BARE(09, NOBODY)),			/* a second end */
	};
	struct rsvp_reply reply = {};

	offer(&reply, part(1));
	offer(&reply, part(3));
	for (unsigned int i = 0; i < ARRAY_SIZE(conflicts); i++)
		assert_int_equal(offer(&reply, conflicts[i]), RSVP_REPLY_CONFLICT);
	offer(&reply, part(0));
	offer(&reply, part(2));
	assert_hops(&reply, "876543");
}

#define ASKED_AS(id, last_hop, sender) \
	message(9, SESSION HOP DIAGNOSTIC_OF("00 01 0000", id, "0000", last_hop, sender) \
		BARE(08, NOBODY))

static void answers_to_other_questions_are_foreign(void **state)
{
	struct bytes others[] = {
		ASKED_AS(" 0badcaff ", V4(08), SENDER(01)),
		ASKED_AS(REQUEST_ID, V4(07), SENDER(01)),
		ASKED_AS(REQUEST_ID, V4(08), SENDER(02)),
		ASKED_AS(REQUEST_ID, V4(08), "000c 0b 01" V4(01) "0000 0fa1"),
		ASKED_AS(REQUEST_ID, V4(08), "000c 0b 07" V4(01) "0000 0fa0"),
		message(9, "000c 01 01" V4(09) "11 00 138d" HOP ONE_HOP),
		message(9, "0010 01 07" V4(09) "0000 138c 00000000" HOP ONE_HOP),
		message(8, SESSION HOP ONE_HOP),
		message(1, PATH),
		message(12, ""),
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(others); i++)
		assert_refused(others[i], RSVP_REPLY_FOREIGN);
}

static void session_flags_and_other_objects_do_not_matter(void **state)
{
	struct rsvp_reply reply = {};

	offer(&reply, message(9, "000c 01 01" V4(09) "11 01 138c" HOP
			      DIAGNOSTIC("00 02 0000", "0000") "0008 1f 01 00000000"
			      BARE(08, V4(07)) "0008 fe 01 00000000" BARE(07, NOBODY)));
	assert_hops(&reply, "87");
}

static void damaged_replies_are_refused(void **state)
{
	struct bytes whole = part(3), bad_sum = part(3);

	for (size_t len = 1; len < whole.len; len++)
		assert_refused(resized(whole, len), RSVP_REPLY_DAMAGED);
	bad_sum.data[2] = 1;
	assert_refused(bad_sum, RSVP_REPLY_DAMAGED);
	assert_refused(message(9, SESSION HOP BARE(08, NOBODY)), RSVP_REPLY_DAMAGED);
	assert_refused(drep(1, false, 0, "0008 20 01 12345678"), RSVP_REPLY_DAMAGED);
	assert_refused(drep(1, false, 2, BARE(08, NOBODY)), RSVP_REPLY_DAMAGED);
	assert_refused(drep(1, false, 0, BARE(08, V4(07)) BARE(07, NOBODY)), RSVP_REPLY_DAMAGED);
	assert_refused(drep(1, false, 0, ""), RSVP_REPLY_DAMAGED);
}

/* Section 4.1 as written has a LAST-HOP whose own response is too big send one of these. */
static void an_empty_fragment_is_harmless(void **state)
{
	assert_refused(drep(1, true, 0, ""), RSVP_REPLY_REDUNDANT);
}

static void no_more_hops_than_were_asked_for(void **state)
{
	struct rsvp_query q = query();
	struct rsvp_reply reply = {};
	struct bytes b = part(1);

	q.diag.max_hops = 3;
	assert_int_equal(rsvp_reply_add(&reply, &q, b.data, b.len), RSVP_REPLY_DAMAGED);
}

static void a_flood_of_fragments_is_bounded(void **state)
{
	struct rsvp_reply reply = {};
	struct rsvp_path path = {};

	/* Each leaves a gap, so that together they would be twice too many hops. */
	for (unsigned int i = 0; i < 300; i++) {
		assert_int_equal(offer(&reply, drep(255, true, 65532 - 48 * i, BARE(08, V4(07)))),
				 i < 255 ? RSVP_REPLY_TAKEN : RSVP_REPLY_CONFLICT);
		free_buffers(state);
	}
	finish(&path, &reply);
	assert_int_equal(path.count, 255);
	rsvp_path_truncate(&path, 0);
}

static void objects_before_a_misframed_one_are_kept(void **state)
{
	struct rsvp_reply reply = {};
	struct rsvp_path path = {};

	offer(&reply, drep(2, false, 0, RESPONSE(0024, V4(08), V4(08), V4(07), USUAL) WF
			   "0024 09 02" BARE(07, NOBODY)));
	finish(&path, &reply);
	assert_true(path.hops[0].damaged);
	assert_bytes(path.hops[0].objects, path.hops[0].objects_len, WF);
	assert_false(path.hops[1].damaged);
	rsvp_path_truncate(&path, 0);
}

static bool rate_of(const char *flowspec, double *rate)
{
	struct bytes b = hex(flowspec);
	struct rsvp_hop hop = { .objects = b.data, .objects_len = b.len };

	return rsvp_hop_rate(&hop, 9, rate);
}

static void rates(void **state)
{
	double rate;

	/* RFC 2210 3.2.2: a bucket of 1,000 bytes a second, and an RSpec of 125,000. */
	assert_true(rate_of("0030 09 02 0000000a 02 00 0009" BUCKET(447a0000)
			    "82 00 0002 47f42400 00000000", &rate));
	assert_true(rate == 1e6);
	assert_false(rate_of(FLOWSPEC(7f800000), &rate));
	assert_false(rate_of(FLOWSPEC(7fc00000), &rate));
	assert_false(rate_of(FLOWSPEC(c47a0000), &rate));
	assert_false(rate_of("0004 09 02", &rate));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(every_field_is_read),
		WIRE_TEST(any_order_with_duplicates),
		WIRE_TEST(hops_keep_their_numbers_around_gaps),
		WIRE_TEST(a_gap_shows_whatever_the_hop_count_claims),
		WIRE_TEST(the_first_of_two_conflicting_fragments_stays),
		WIRE_TEST(answers_to_other_questions_are_foreign),
		WIRE_TEST(session_flags_and_other_objects_do_not_matter),
		WIRE_TEST(damaged_replies_are_refused),
		WIRE_TEST(an_empty_fragment_is_harmless),
		WIRE_TEST(no_more_hops_than_were_asked_for),
		WIRE_TEST(a_flood_of_fragments_is_bounded),
		WIRE_TEST(objects_before_a_misframed_one_are_kept),
		WIRE_TEST(rates),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
