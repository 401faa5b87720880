// SPDX-License-Identifier: GPL-2.0
/* Addresses, the fields of fixed-format objects, and the keys made from them. */
#include "wire/object.h"
#include "wire_fixture.h"

static void address_kinds(void **state)
{
	static const struct {
		const char *text;
		bool unicast, remote, multicast, link_local;
	} kinds[] = {
		{ V4(01), .unicast = true, .remote = true },
		{ "dfffffff", .unicast = true, .remote = true },
		{ "7f000001", .unicast = true },
		{ "00000000", .unicast = false },
		{ "00000001", .unicast = false },
		{ "ffffffff", .unicast = false },
		{ "e0000001", .multicast = true },
		{ "efffffff", .multicast = true },
		{ V6(01), .unicast = true, .remote = true },
		{ "febf0000 00000000 00000000 00000001", .unicast = true, .remote = true,
		  .link_local = true },
		{ "fec00000 00000000 00000000 00000001", .unicast = true, .remote = true },
		{ "00000000 00000000 00000000 00000001", .unicast = true },
		{ "00000000 00000000 00000000 00000000", .unicast = false },
		{ "00000000 00000000 0000ffff c0000201", .unicast = false },
		{ "ff020000 00000000 00000000 00000001", .multicast = true },
		{ "", .unicast = false },
	};

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		struct rsvp_addr a = address(kinds[i].text);

		assert_int_equal(rsvp_addr_is_unicast(&a), kinds[i].unicast);
		assert_int_equal(rsvp_addr_is_remote(&a), kinds[i].remote);
		assert_int_equal(rsvp_addr_is_multicast(&a), kinds[i].multicast);
		assert_int_equal(rsvp_addr_is_link_local(&a), kinds[i].link_local);
		for (size_t j = 0; j < ARRAY_SIZE(kinds); j++) {
			struct rsvp_addr b = address(kinds[j].text);

			assert_int_equal(rsvp_addr_equal(&a, &b), i == j);
		}
	}
}

static void prefixes(void **state)
{
	struct rsvp_addr a = address(V4(81)), net = address(V4(ff));
	struct rsvp_addr a6 = address(V6(02)), net6 = address(V6(03));

	for (unsigned int bits = 0; bits <= 32; bits++)
		assert_int_equal(rsvp_addr_in_prefix(&a, &net, bits), bits <= 25);
	for (unsigned int bits = 0; bits <= 128; bits++)
		assert_int_equal(rsvp_addr_in_prefix(&a6, &net6, bits), bits <= 127);
	assert_false(rsvp_addr_in_prefix(&a, &net6, 0));
}

static void fields(void **state)
{
	const struct rsvp_obj *hop = object("0020 03 04" V6(02) "01020304 0001 0008" V4(07));
	const struct rsvp_obj *error = object("0018 06 02" V6(03) "04 18 0005");
	struct rsvp_addr a;

	assert_true(rsvp_obj_addr(hop, &a));
	assert_address(&a, V6(02));
	assert_int_equal(rsvp_hop_lih(hop), 0x01020304);
	assert_int_equal(rsvp_error_flags(error), 4);
	assert_int_equal(rsvp_error_code(error), 24);
	assert_int_equal(rsvp_obj_port(object(SESSION)), 5004);
	assert_int_equal(rsvp_obj_port(object("0018 0b 08" V6(01) "0000 002a")), 42);
	/* C-Type 3 is IPv4 in a hop, IPv6 in a sender, and unknown in a session. */
	assert_int_equal(rsvp_obj_addr_len(object("000c 03 03" V4(01) "00000000")), 4);
	assert_int_equal(rsvp_obj_addr_len(object("0018 0b 03" V6(01) "00000000")), 16);
	assert_false(rsvp_obj_addr(object("0004 01 03"), &a));
	assert_int_equal(rsvp_style(object("0008 08 01 ff ffffea")), RSVP_STYLE_FF);
	assert_false(rsvp_style_is_known(rsvp_style(object("0004 08 02"))));
}

static u8 attribute_flags(const char *objects)
{
	struct rsvp_msg m = parsed(1, objects);

	return rsvp_attribute_flags(&m);
}

/* RFC 3209 4.7 */
static void session_attribute(void **state)
{
	assert_int_equal(attribute_flags(PATH), 0);
	assert_int_equal(attribute_flags(PATH "000c cf 07 07 07 06 01 61000000"), 6);
	assert_int_equal(attribute_flags(PATH "0014 cf 01 ffffffff ffffffff ffffffff 07070200"), 2);
	assert_int_equal(attribute_flags(PATH "0010 cf 01 ffffffff ffffffff ffffffff"), 0);
	assert_int_equal(attribute_flags(PATH "0004 cf 07"), 0);
	assert_int_equal(attribute_flags(PATH "0008 cf 02 ffffffff"), 0);
}

static bool same_session(const char *a, const char *b)
{
	struct rsvp_key x, y;

	memset(&x, 1, sizeof(x));
	memset(&y, 2, sizeof(y));
	rsvp_session_key(object(a), &x);
	rsvp_session_key(object(b), &y);
	return x.count == y.count && !memcmp(x.words, y.words, 4 * x.count);
}

static void session_keys(void **state)
{
	const char *lsp = "0010 01 07" V4(09) "0000 0001" V4(01);
	const char *lsp6 = "0028 01 08" V6(09) "0000 0001" V6(01);
	struct rsvp_key key;

	assert_true(same_session(SESSION, "000c 01 01" V4(09) "11 01 138c"));
	assert_false(same_session(SESSION, "000c 01 01" V4(09) "06 00 138c"));
	assert_false(same_session(SESSION, "000c 01 01" V4(09) "11 00 138d"));
	assert_false(same_session(SESSION, "000c 01 01" V4(08) "11 00 138c"));
	assert_false(same_session(SESSION, "000c 01 63" V4(09) "11 00 138c"));
	assert_true(same_session("0018 01 02" V6(09) "11000001", "0018 01 02" V6(09) "11ff0001"));
	assert_true(same_session(lsp, "0010 01 07" V4(09) "ffff 0001" V4(01)));
	assert_false(same_session(lsp, "0010 01 07" V4(09) "0000 0001" V4(02)));
	assert_true(same_session(lsp6, "0028 01 08" V6(09) "ffff 0001" V6(01)));
	assert_false(same_session(lsp6, "0028 01 08" V6(09) "0000 0001" V6(02)));
	assert_false(same_session(lsp6, "001c 01 08" V6(09) "0000 0001 20010db8"));
	/* Every bit of an unknown C-Type counts. */
	assert_true(same_session("0004 01 63", "0004 01 63"));
	assert_false(same_session("0008 01 63 00000000", "0008 01 63 00010000"));
	rsvp_session_key(rsvp_obj_at(blank_object(1, 99, 128).data), &key);
	assert_int_equal(key.count, 32);
}

static bool same_sender(const char *a, const char *b)
{
	bool same = rsvp_sender_equal(object(a), object(b));

	assert_int_equal(rsvp_sender_equal(object(b), object(a)), same);
	return same;
}

static void senders(void **state)
{
	const char *port6 = "0018 0b 02" V6(01) "0000 0fa0";
	const char *label6 = "0018 0b 03" V6(01) "00 010fa0";

	assert_true(same_sender(SENDER(01), FILTER(01)));
	assert_true(same_sender(SENDER(01), "000c 0a 01" V4(01) "ffff 0fa0"));
	assert_false(same_sender(SENDER(01), FILTER(02)));
	assert_false(same_sender(SENDER(01), "000c 0a 01" V4(01) "0000 0fa1"));
	assert_false(same_sender(SENDER(01), "000c 0a 07" V4(01) "0000 0fa0"));
	assert_true(same_sender(port6, "0018 0a 02" V6(01) "ffff 0fa0"));
	assert_false(same_sender(port6, "0018 0a 02" V6(02) "0000 0fa0"));
	assert_false(same_sender(port6, "0018 0a 02" V6(01) "0000 8fa0"));
	assert_true(same_sender(label6, "0018 0a 03" V6(01) "ff 010fa0"));
	assert_false(same_sender(label6, "0018 0a 03" V6(01) "00 810fa0"));
	assert_true(same_sender("0008 0b 63 01020304", "0008 0a 63 01020304"));
	assert_false(same_sender("0008 0b 63 01020304", "0008 0a 63 01020305"));
	assert_false(same_sender("0008 0b 63 01020304", "0004 0a 63"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(address_kinds),
		WIRE_TEST(prefixes),
		WIRE_TEST(fields),
		WIRE_TEST(session_attribute),
		WIRE_TEST(session_keys),
		WIRE_TEST(senders),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
