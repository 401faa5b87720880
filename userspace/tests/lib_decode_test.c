// SPDX-License-Identifier: GPL-2.0
/* The objects of RFC 2745, 4783, 4920 and 5284, from their figures to text. */
#include "lib/decode.h"
#include "wire_fixture.h"

/* @text is an object less its length field. */
static const struct rsvp_obj *sized(const char *text)
{
	struct bytes rest = hex(text);
	u8 *whole = buffer(rest.len + 2);

	assert_int_equal(rest.len % 4, 2);
	set_length(whole, rest.len + 2);
	memcpy(whole + 2, rest.data, rest.len);
	return rsvp_obj_at(whole);
}

static char *printed(const struct rsvp_obj *o)
{
	char *text;
	size_t len;
	FILE *out = open_memstream(&text, &len);

	rsvp_obj_print(out, o, 0);
	fclose(out);
	return text;
}

static void assert_prints(const char *text, const char *want)
{
	char *got = printed(sized(text));

	assert_string_equal(got, want);
	free(got);
}

static void assert_mentions(const char *text, const char *want)
{
	char *got = printed(sized(text));

	if (!strstr(got, want))
		fail_msg("no '%s' in:\n%s", want, got);
	free(got);
}

/* RFC 2745 3.3 */
static void diagnostic(void **state)
{
	assert_prints("1e 01 05 02 0001 00010002 05dc 0074" V4(08) SENDER(01) FILTER(4d),
		      "DIAGNOSTIC 30/1: max-hops 5, hop-count 2, more-fragments, request-id 65538, path-mtu 1500, fragment-offset 116, last-hop 192.0.2.8\n"
		      "  sender SENDER_TEMPLATE 11/1: address 192.0.2.1, port 4000\n"
		      "  requester FILTER_SPEC 10/1: address 192.0.2.77, port 4000\n");
	assert_prints("1e 02 00 00 fffe 00000001 0500 0000" V6(08) "0018 0b 02" V6(01)
		      "0000 0001  0018 0a 02" V6(77) "0000 0002",
		      "DIAGNOSTIC 30/2: max-hops 0, hop-count 0, request-id 1, path-mtu 1280, fragment-offset 0, last-hop 2001:db8::8\n"
		      "  sender SENDER_TEMPLATE 11/2: address 2001:db8::1, port 1\n"
		      "  requester FILTER_SPEC 10/2: address 2001:db8::77, port 2\n");
}

/* RFC 2745 3.4 and 3.5 */
static void select_and_route(void **state)
{
	assert_prints("21 01 0d02 c600 7001 0000",
		      "DIAG_SELECT 33/1\n  ADSPEC 13/2\n  ALARM_SPEC 198/0\n  UNKNOWN 112/1\n");
	assert_prints("1f 01 ffffff 02" V4(01) V4(02),
		      "ROUTE 31/1: pointer 2, nodes 192.0.2.1 192.0.2.2\n");
	assert_prints("1f 02 000000 01" V6(01), "ROUTE 31/2: pointer 1, nodes 2001:db8::1\n");
	assert_prints("1f 01 00000000", "ROUTE 31/1: pointer 0\n");
}

/* RFC 2745 3.6 and 3.7, with the tunnel object of RFC 2746 2.3.1 */
static void response(void **state)
{
	assert_prints("20 01 0102 8000" V4(01) V4(02) V4(03)
		      "04 e3 001e  001c c0 00" SESSION FILTER(05) LARGE SE,
		      "DIAG_RESPONSE 32/1: arrival-seconds 258, arrival-fraction 32768, incoming 192.0.2.1, outgoing 192.0.2.2, phop 192.0.2.3, d-ttl 4, merged, r-error 0x6 (packet_too_big route_too_big), k 3, timer-s 30\n"
		      "  SESSION_ASSOC 192/0\n"
		      "    session SESSION 1/1: destination 192.0.2.9, protocol 17, flags 0, port 5004\n"
		      "    tunnel-sender FILTER_SPEC 10/1: address 192.0.2.5, port 4000\n"
		      "  FLOWSPEC 9/2: service 5 (controlled_load), rate 1 Mbit/s, bucket-bytes 1000, peak unlimited, min-policed-unit 64, max-packet-size 1500\n"
		      "  STYLE 8/1: flags 0, options 18, style SE\n");
	assert_mentions("20 02 00000000" V6(01) V6(02) V6(03) "00 1f ffff",
			"incoming 2001:db8::1, outgoing 2001:db8::2, phop 2001:db8::3, d-ttl 0, r-error 0x1 (no_path_state), k 15, timer-s 65535\n");
}

#define ALARM		"c6 03" V4(03) "00 1f 0008"
#define COUNT		"0200 0008 00000007"
#define SEVERITY	"0201 0008 fffff2 03"
#define TIMESTAMPS	"0202 0008 3b9aca00  0203 0008 00000e10"
#define STRINGS		"0204 0008 4c4f5300  0204 000c 63757420 6f666621"

/* RFC 4783 3.1 and 3.2.1 */
static void alarm_spec(void **state)
{
	assert_prints(ALARM "0001 0008" V4(04) COUNT SEVERITY TIMESTAMPS STRINGS,
		      "ALARM_SPEC 198/3: node 192.0.2.3, flags 0, code 31 (Alarms), value 8 (lossOfSignal)\n"
		      "  IPv4: address 192.0.2.4\n"
		      "  REFERENCE_COUNT: count 7\n"
		      "  SEVERITY: impact 2 (service_affecting), severity 3 (major)\n"
		      "  GLOBAL_TIMESTAMP: seconds 1000000000, time 2001-09-09T01:46:40Z\n"
		      "  LOCAL_TIMESTAMP: seconds 3600\n"
		      "  ERROR_STRING: text LOS\n"
		      "  ERROR_STRING: text \"cut off!\"\n");
	assert_mentions("c6 04" V6(03) "00 1f 0001", "198/4: node 2001:db8::3, flags 0, code 31");
	assert_mentions(ALARM "0200 0008 00000000", "REFERENCE_COUNT: count 0, ignored\n");
	assert_prints("c6 01" V4(03) "001f0008", "ALARM_SPEC 198/1: hex 000cc601c0000203001f0008\n");
	assert_prints("c4 01 00000012",
		      "ADMIN_STATUS 196/1: flags 0x12 (inhibit_alarms admin_down)\n");
}

/* RFC 4920 6.2 */
static void crankback_tlvs(void **state)
{
	static const char *const cases[][2] = {
		{ "0002 0014" V6(01), "IPv6: address 2001:db8::1" },
		{ "0003 000c" V4(01) "00000009", "IF_INDEX: address 192.0.2.1, interface-id 9" },
		{ "0004 000c" V4(01) "00000009", "COMPONENT_IF_DOWNSTREAM: address 192.0.2.1" },
		{ "0005 000c" V4(01) "00000009", "COMPONENT_IF_UPSTREAM: address 192.0.2.1" },
		{ "0006 0008 000003e8", "DOWNSTREAM_LABEL: label 1000" },
		{ "0007 000c 01020304 05060708", "UPSTREAM_LABEL: label-hex 0102030405060708" },
		{ "0008 0008" V4(01), "NODE_ID: router-id 192.0.2.1" },
		{ "0009 0008 00000033", "OSPF_AREA: area 0.0.0.51" },
		{ "000a 0008 03 490001", "ISIS_AREA: area 490001\n" },
		{ "000b 0008 0001000f", "AUTONOMOUS_SYSTEM: as 65551" },
		{ "000c 000c 01 08" V4(01) "2000",
		  "ERO_CONTEXT\n    IPv4: address 192.0.2.1, prefix-len 32\n" },
		{ "000d 0008 a0 04 fbf0", "ERO_NEXT_CONTEXT\n    AS: as 64496, loose\n" },
		{ "000e 0008" V4(01), "PREVIOUS_HOP_IPv4: address 192.0.2.1" },
		{ "000f 0014" V6(01), "PREVIOUS_HOP_IPv6: address 2001:db8::1" },
		{ "0010 0008" V4(01), "INCOMING_IPv4: address 192.0.2.1" },
		{ "0011 0014" V6(01), "INCOMING_IPv6: address 2001:db8::1" },
		{ "0012 000c" V4(01) "00000009", "INCOMING_IF_INDEX: address 192.0.2.1" },
		{ "0013 0008 00000010", "INCOMING_DOWN_LABEL: label 16" },
		{ "0014 0006 abcd 0000", "INCOMING_UP_LABEL: label-hex abcd\n" },
		{ "0015 0008" V4(01), "REPORTING_NODE_ID: router-id 192.0.2.1" },
		{ "0016 0008 00000000", "REPORTING_OSPF_AREA: area 0.0.0.0" },
		{ "0017 0014 0d 0102030405060708090a0b0c0d 0000",
		  "REPORTING_ISIS_AREA: area 0102030405060708090a0b0c0d\n" },
		{ "0018 0008 0000fbf0", "REPORTING_AS: as 64496" },
		{ "0019 0010 04 0c 0000" V4(01) "00000005",
		  "PROPOSED_ERO\n    UNNUMBERED: router-id 192.0.2.1, interface-id 5\n" },
		{ "001a 000c 0008 0008" V4(07),
		  "NODE_EXCLUSIONS\n    NODE_ID: router-id 192.0.2.7\n" },
		{ "001b 000c 0001 0008" V4(07), "LINK_EXCLUSIONS\n    IPv4: address 192.0.2.7\n" },
		{ "0063 0005 aa 000000  0008 0008" V4(01), "type 99: hex aa\n  NODE_ID" },
	};
	char text[200], want[200];

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		snprintf(text, sizeof(text), "06 03" V4(03) "04 18 0005 %s", cases[i][0]);
		snprintf(want, sizeof(want), "\n  %s", cases[i][1]);
		assert_mentions(text, want);
	}
}

/* RFC 4920 5.4, in the TLV of RFC 5420 3.1 */
static void rerouting_flags(void **state)
{
	assert_prints("c5 01 0001 0008 a0000000",
		      "LSP_ATTRIBUTES 197/1\n"
		      "  ATTRIBUTE_FLAGS: flags 0xa0000000 (end_to_end_rerouting segment_rerouting)\n");
	assert_mentions("43 01 0001 0008 40000000", "(boundary_rerouting)");
}

#define USER_ERROR	"c2 01 00007ed9 02"

/* RFC 5284 3 */
static void user_error(void **state)
{
	assert_prints(USER_ERROR "05 0102 636166c3 a9000000  07 04 beef  80 08 010203040506",
		      "USER_ERROR_SPEC 194/1: enterprise 32473, sub-org 2, value 258, description \"caf\u00e9\"\n"
		      "  type 7: hex beef\n"
		      "  type 128: hex 010203040506\n");
	assert_mentions(USER_ERROR "00 0001", "value 1, description \"\"\n");
}

static void text_cannot_pose_as_fields_or_lines(void **state)
{
	assert_mentions(USER_ERROR "08 0001 222c2078 0a1b5c22",
			"description \"\\\", x\\u'000A'\\u'001B'\\\\\\\"\"\n");
	assert_mentions(ALARM "0204 000c e280ae 61 00 62 ff 00",
			"text \"\\u'202E'a\\u'0000'b\\x'FF'\"\n");
	assert_mentions("cf 07 0707 00 02 1b63 0000", "session-name \"\\u'001B'c\"\n");
}

static void contents_that_do_not_fit_are_called_malformed(void **state)
{
	assert_mentions(USER_ERROR "05 0001 61626364", "description claims 5 bytes, but 4 are left");
	assert_mentions(USER_ERROR "00 0001 0700 0000", "subobject 1 has length 0");
	assert_mentions(ALARM "0201 0000", "TLV 1 has length 0");
	assert_mentions(ALARM "0201 000c 00000000", "TLV 1 has length 12, with 8 bytes left");
	assert_mentions(ALARM "000a 0008 0e 000000", "1 to 13 bytes, not 14");
	assert_mentions(ALARM "001a 0018 001a 0014 001a 0010 001a 000c 001a 0008 001a 0004",
			"nested more than 4 deep");
	assert_mentions("1f 02 00000000" V4(01), "too long: 4 bytes are left over");
	assert_mentions("1e 01 00000000", "too short");
}

/* ASan watches each read; the assertion is that no byte of the object is ever lost. */
static void any_contents_of_any_class_can_be_described(void **state)
{
	unsigned int seed = 1;

	for (unsigned int i = 0; i < 256 * 16 * 24; i++) {
		size_t len = 4 + 4 * (size_t)(i / 4096);
		u8 *raw = malloc(len);
		json_t *description;

		for (size_t at = 0; at < len; at++)
			raw[at] = rand_r(&seed) % 3 ? rand_r(&seed) % 4 * 4 : rand_r(&seed);
		set_length(raw, len);
		raw[2] = i;
		raw[3] = i / 256 % 16;
		description = rsvp_obj_json(rsvp_obj_at(raw));
		assert_int_equal(json_string_length(json_object_get(description, "hex")), 2 * len);
		json_decref(description);
		free(raw);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(diagnostic),
		WIRE_TEST(select_and_route),
		WIRE_TEST(response),
		WIRE_TEST(alarm_spec),
		WIRE_TEST(crankback_tlvs),
		WIRE_TEST(rerouting_flags),
		WIRE_TEST(user_error),
		WIRE_TEST(text_cannot_pose_as_fields_or_lines),
		WIRE_TEST(contents_that_do_not_fit_are_called_malformed),
		WIRE_TEST(any_contents_of_any_class_can_be_described),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
