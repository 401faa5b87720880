// SPDX-License-Identifier: GPL-2.0
/* What a user types and reads: numbers, rates, settings and the names of flows. */
#include <linux/genetlink.h>
#include <math.h>

#include "lib/flowname.h"
#include "lib/settings.h"
#include "wire_fixture.h"

static void numbers_are_whole_words_in_range(void **state)
{
	static const char *const bad[] = {
		"", "-1", "+1", " 1", "1 ", "1x", "0x", "1.0", "0", "256", "18446744073709551617",
	};
	u64 value;

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_false(rsvp_number_parse(bad[i], 1, 255, &value));
	assert_true(rsvp_number_parse("010", 1, 255, &value));
	assert_int_equal(value, 10);
	assert_true(rsvp_number_parse("0xFf", 1, 255, &value));
	assert_int_equal(value, 255);
}

static void rates_take_the_largest_unit(void **state)
{
	char text[RSVP_RATE_TEXT];

	assert_string_equal(rsvp_rate_text(0, text), "0 bit/s");
	assert_string_equal(rsvp_rate_text(1500000, text), "1.5 Mbit/s");
	assert_string_equal(rsvp_rate_text(999999, text), "1 Mbit/s");
	assert_string_equal(rsvp_rate_text(INFINITY, text), "unlimited");
	assert_string_equal(rsvp_rate_text(NAN, text), "invalid");
	assert_string_equal(rsvp_rate_text(-8, text), "invalid");
}

/* -1 if it is refused. */
static long long setting(const char *name, const char *text)
{
	u64 value;

	return rsvp_setting_parse(rsvp_setting_find(name), text, &value) ? (long long)value : -1;
}

static void settings_take_their_words_and_ranges(void **state)
{
	assert_int_equal(setting("mode", "Transit"), 2);
	assert_int_equal(setting("mode", "2"), -1);
	assert_int_equal(setting("strict", "on"), 1);
	assert_int_equal(setting("rate-limit", "off"), 0);
	assert_int_equal(setting("rate-limit", "0"), -1);
	assert_int_equal(setting("rate-limit", "4294967295"), 4294967295);
	assert_int_equal(setting("rate-limit", "4294967296"), -1);
	assert_int_equal(setting("k", "255"), 255);
	assert_int_equal(setting("k", "256"), -1);
	assert_int_equal(setting("max-bytes", "64k"), 65536);
	assert_int_equal(setting("max-bytes", "5G"), 5368709120);
	assert_int_equal(setting("max-bytes", "G"), -1);
	assert_int_equal(setting("max-bytes", ""), -1);
	assert_int_equal(setting("max-bytes", "8589934592G"), -1);
}

static void misshapen_attributes_read_as_absent(void **state)
{
	const struct {
		struct nlmsghdr header;
		struct genlmsghdr genl;
		struct {
			struct nlattr header;
			char value[4];
		} attrs[3];
	} reply = { { .nlmsg_len = sizeof(reply) }, {}, {
		{ { 7, 1 }, "abc" },
		{ { 7, 2 }, "ab" },
		{ { 8, 900 }, "new" },
	} };
	const struct nlattr *attrs[4];
	struct rsvp_addr addr;

	rsvp_nl_attrs(&reply.header, attrs, 3);
	assert_null(rsvp_nl_string(attrs[1]));
	assert_int_equal(rsvp_nl_uint(attrs[1]), 0);
	rsvp_nl_addr(attrs[1], &addr);
	assert_int_equal(addr.len, 0);
	assert_string_equal(rsvp_nl_string(attrs[2]), "ab");
	assert_null(attrs[3]);
}

#define LSP	"0010 01 07" V4(09) "0000 000a" V4(01)

static void sessions_have_names(void **state)
{
	char text[RSVP_FLOWNAME_TEXT];

	assert_string_equal(rsvp_session_text(object(SESSION), text), "192.0.2.9/udp/5004");
	assert_string_equal(rsvp_session_text(object(LSP), text), "192.0.2.9/lsp/10/192.0.2.1");
	assert_string_equal(rsvp_session_text(object("001c 01 08" V6(09) "0000 000a" V4(01)), text),
			    "2001:db8::9/lsp/10/192.0.2.1");
	assert_string_equal(rsvp_session_text(object("0008 01 63 00000000"), text),
			    "(C-Type 99, 8 bytes)");
	assert_string_equal(rsvp_sender_text(object(FILTER(01)), text), "192.0.2.1/4000");
}

static bool matches(const char *name, const char *session)
{
	struct rsvp_flowname f = {};

	assert_null(rsvp_session_parse(&f, name));
	return rsvp_session_matches(&f, object(session));
}

static void a_part_of_a_name_matches_the_rest(void **state)
{
	assert_true(matches("192.0.2.9", SESSION));
	assert_true(matches("192.0.2.9", LSP));
	assert_true(matches("192.0.2.9/17/5004", SESSION));
	assert_true(matches("192.0.2.9/lsp/10/3221225985", LSP));
	assert_false(matches("192.0.2.8", SESSION));
	assert_false(matches("192.0.2.9/tcp", SESSION));
	assert_false(matches("192.0.2.9/lsp", SESSION));
	assert_false(matches("192.0.2.9/udp/10", LSP));
	assert_false(matches("192.0.2.9/lsp/10/192.0.2.2", LSP));
}

static void bad_names_are_refused(void **state)
{
	static const char *const bad[] = {
		"", "router", "192.0.2.9/", "192.0.2.9/udp/65536", "192.0.2.9/udp/1/2",
		"192.0.2.9/lsp/1/2001:db8::1", "192.0.2.9/lsp/1/2/3",
	};
	struct rsvp_flowname f = {};

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_non_null(rsvp_session_parse(&f, bad[i]));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(numbers_are_whole_words_in_range),
		WIRE_TEST(rates_take_the_largest_unit),
		WIRE_TEST(settings_take_their_words_and_ranges),
		WIRE_TEST(misshapen_attributes_read_as_absent),
		WIRE_TEST(sessions_have_names),
		WIRE_TEST(a_part_of_a_name_matches_the_rest),
		WIRE_TEST(bad_names_are_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
