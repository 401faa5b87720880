// SPDX-License-Identifier: GPL-2.0
/* What an error blames, how that is said again, and which hops a new route must keep. */
#include "agent/crankback_hops.h"
#include "wire_fixture.h"

/* RFC 4920 6.2. An error is from 192.0.2.3. */
#define TLV4(type, n)		" 00" #type "0008" V4(n)
#define LINK(n)			TLV4(01, n)
#define NODE_ID(n)		TLV4(08, n)
#define INCOMING(n)		TLV4(10, n)
#define IF_ID(len, error)	"00" #len " 06 03" V4(03) #error " "

/* RFC 3209 4.3.3 and RFC 4874 3.1.1 */
#define STRICT(n)		" 0108" V4(n) "2000 "
#define LOOSE(n)		" 8108" V4(n) "2000 "
#define NODE(n)			" 0108" V4(n) "2001 "

static void assert_json(json_t *value, const char *expected)
{
	char *text = json_dumps(value, JSON_COMPACT);

	assert_string_equal(text, expected);
	free(text);
	json_decref(value);
}

/* What @error blames, as the subobjects of an EXCLUDE_ROUTE. */
static void assert_blames(const char *error, const char *subobjects)
{
	struct rsvp_writer w = { buffer(256), 256, 0 };
	struct rsvp_blockages set = {};

	rsvp_blockages_learn(&set, object(error));
	rsvp_put_xro(&w, NULL, &set);
	w = (struct rsvp_writer) { w.data + 4, w.size - 4, w.len - 4 };
	assert_written(&w, subobjects);
	rsvp_blockages_release(&set);
}

static void errors_blame_a_link_or_a_node(void **state)
{
	assert_blames(IF_ID(24, 00010002) LINK(04) NODE_ID(63) INCOMING(03), STRICT(04));
	assert_blames(IF_ID(1c, 00180005) LINK(04) INCOMING(03), STRICT(04));
	assert_blames(IF_ID(24, 00180005) LINK(03) NODE_ID(63) INCOMING(03),
		      STRICT(03) NODE(03) NODE(63));
	assert_blames(IF_ID(14, 00180009) LINK(04), STRICT(04) NODE(03));
	assert_blames(IF_ID(14, 00010002) NODE_ID(63), NODE(03) NODE(63));
	assert_blames(ERROR(01), "8108" V4(03) "2001");
}

static void strict_context_is_suspected(void **state)
{
	assert_blames(IF_ID(20, 00010002) LINK(04) "000d000c" STRICT(05), STRICT(04) LOOSE(05));
	assert_blames(IF_ID(20, 00010002) LINK(04) "000d000c" LOOSE(05), STRICT(04));
}

static void lists_speak_for_their_reporter(void **state)
{
	assert_blames(IF_ID(3c, 00180009) LINK(04) "001a0014" LINK(06) NODE_ID(63)
		      "001b0014" LINK(04) LINK(07), STRICT(04) NODE(06) NODE(63) STRICT(07));
}

static void damaged_tlvs_are_passed_over(void **state)
{
	assert_blames(IF_ID(28, 00010002) "00010007 c0000200" LINK(04) "001b000c 00010010 00000000",
		      STRICT(04));
	assert_blames(IF_ID(1c, 00010002) LINK(04) "000d0008 0214ffff", STRICT(04));
	assert_blames(IF_ID(1c, 00010002) LINK(04) "001b0000 00000000", STRICT(04));
}

static void a_set_has_a_limit(void **state)
{
	struct rsvp_blockages set = {};
	struct rsvp_addr a;

	for (unsigned int i = 0; i < 2 * 130; i++) {
		rsvp_addr_set(&a, (u8[]){ 198, 51, 100, i / 2 }, 4);
		rsvp_blockages_add(&set, &(struct rsvp_blockage) {}, RSVP_BLOCKED_LINK, &a);
	}
	assert_int_equal(set.count, 128);
	assert_int_equal(set.omitted, 4);
	rsvp_blockages_release(&set);
}

static void received_exclusions_are_kept_and_not_repeated(void **state)
{
	struct rsvp_writer w = { buffer(64), 64, 0 };
	struct rsvp_blockages set = {};

	rsvp_blockages_learn(&set, object(IF_ID(1c, 00010002) LINK(04) LINK(85)));
	rsvp_put_xro(&w, object("0014 e8 01 2208 00000007 0000 0108" V4(00) "1900"), &set);
	assert_written(&w, "001c e8 01 2208 00000007 0000 0108" V4(00) "1900" STRICT(85));

	/* The last subobject claims 20 bytes, which our two would supply. */
	w.len = 0;
	rsvp_put_xro(&w, object("0008 e8 01 6314 0000"), &set);
	assert_written(&w, "0008 e8 01 6314 0000");
	rsvp_blockages_release(&set);
}

static struct rsvp_hops route(const char *subobjects)
{
	struct bytes body = hex(subobjects), ero = blank_object(20, 1, body.len + 4);
	struct rsvp_hops hops;

	memcpy(ero.data + 4, body.data, body.len);
	assert_true(rsvp_hops_read(&hops, rsvp_obj_at(ero.data)));
	return hops;
}

/* The destination is 192.0.2.9. @expected is NULL if @head may not be used. */
static void assert_joins(const char *head, const char *given, const char *expected)
{
	struct rsvp_hops hops = route(head), rest = route(given), wanted;
	const struct rsvp_addr none = {}, end = { .bytes = { 192, 0, 2, 9 }, .len = 4 };
	char *text;
	json_t *json;

	assert_int_equal(rsvp_hops_join(&hops, &rest, 0, &end), !!expected);
	if (!expected)
		return;
	wanted = route(expected);
	json = rsvp_hops_json(&none, &wanted);
	text = json_dumps(json, JSON_COMPACT);
	assert_json(rsvp_hops_json(&none, &hops), text);
	json_decref(json);
	free(text);
}

static void strict_hops_are_kept(void **state)
{
	assert_joins(STRICT(05), LOOSE(02) STRICT(03), STRICT(05) LOOSE(02) STRICT(03));
	assert_joins(STRICT(05) STRICT(02), LOOSE(02) STRICT(03), STRICT(05) STRICT(02) STRICT(03));
	assert_joins(STRICT(01) STRICT(05), STRICT(01) LOOSE(09), STRICT(01) STRICT(05) LOOSE(09));
	assert_joins(STRICT(05) STRICT(09), LOOSE(02), STRICT(05) STRICT(09));
	assert_joins(STRICT(05), STRICT(01) LOOSE(09), NULL);
	assert_joins(STRICT(02) STRICT(05), LOOSE(02) STRICT(03), NULL);
	assert_joins(STRICT(05) STRICT(09), LOOSE(02) STRICT(03), NULL);
	assert_joins(LOOSE(01), STRICT(01), NULL);
}

static void only_a_blocked_loose_hop_is_dropped(void **state)
{
	struct rsvp_hops hops = route(LOOSE(01) LOOSE(02) STRICT(03) LOOSE(04));
	struct rsvp_blockages set = {};

	assert_true(rsvp_blockages_read_xro(&set, object("0024 e8 01" NODE(01) NODE(02) NODE(03)
							 STRICT(04))));
	assert_int_equal(rsvp_hops_drop_blocked(&hops, &set), 1);
	assert_json(rsvp_hops_json(&(struct rsvp_addr) {}, &hops),
		    "[\"loose 192.0.2.2\",\"192.0.2.3\",\"loose 192.0.2.4\"]");
	rsvp_blockages_release(&set);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(errors_blame_a_link_or_a_node),
		WIRE_TEST(strict_context_is_suspected),
		WIRE_TEST(lists_speak_for_their_reporter),
		WIRE_TEST(damaged_tlvs_are_passed_over),
		WIRE_TEST(a_set_has_a_limit),
		WIRE_TEST(received_exclusions_are_kept_and_not_repeated),
		WIRE_TEST(strict_hops_are_kept),
		WIRE_TEST(only_a_blocked_loose_hop_is_dropped),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
