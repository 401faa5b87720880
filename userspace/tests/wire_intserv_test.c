// SPDX-License-Identifier: GPL-2.0
/* Merging FLOWSPECs and composing ADSPECs, RFC 2210. */
#include "wire/intserv.h"
#include "wire_fixture.h"

#define LOAD(fields)		"0024 09 02 00000007 05 00 0006 7f 00 0005 " fields
#define GUARANTEED(rspec)	"0030 09 02 0000000a 02 00 0009" BUCKET(447a0000) "82000002 " rspec

/* RFC 2210 3.3.6, with a path MTU that overrides the general one for controlled load. */
#define ADSPEC(flags, hops, mtu, load_mtu) \
	"005c 0d 02 00000015 01" flags "0008 04000001" hops "06000001 49989680" \
	"08000001 00000064 0a000001" mtu \
	"02 00 0008 85000001 00000001 86000001 00000002 87000001 00000003 88000001 00000004" \
	"05 00 0002 0a000001" load_mtu

static void services(void **state)
{
	struct bytes b = hex(GUARANTEED("447a0000 00000000"));

	assert_int_equal(rsvp_intserv_service(object(TSPEC)), 1);
	assert_int_equal(rsvp_intserv_service(object(SMALL)), 5);
	assert_int_equal(rsvp_intserv_service(rsvp_obj_at(b.data)), 2);
	for (size_t len = 4; len < b.len; len += 4) {
		struct bytes cut = resized(b, len);

		set_length(cut.data, len);
		assert_int_equal(rsvp_intserv_service(rsvp_obj_at(cut.data)), 0);
	}
	/* The C-Type, the version, and each parameter's number and length. */
	for (const char *at = "\x03\x04\x0c\x0f\x24\x27"; *at; at++) {
		struct bytes other = resized(b, b.len);

		other.data[(int)*at] ^= 0x10;
		assert_int_equal(rsvp_intserv_service(rsvp_obj_at(other.data)), 0);
	}
}

static void bound_of_ordered_flowspecs(void **state)
{
	const struct rsvp_obj *small = object(SMALL);
	struct rsvp_lub lub = {};

	assert_true(rsvp_lub_add(&lub, small));
	assert_false(rsvp_lub_add(&lub, object(SMALL)));
	assert_true(rsvp_lub_add(&lub, object(LARGE)));
	assert_false(rsvp_lub_add(&lub, small));
	assert_object(lub.flowspec, LARGE);
	assert_object(small, SMALL);
}

/* The larger r, b, p and R, and the smaller m, M and S. */
static void bound_of_incomparable_flowspecs(void **state)
{
	struct rsvp_lub lub = {};

	rsvp_lub_add(&lub, object(LOAD("447a0000 44fa0000 453b8000 00000040 00000240")));
	rsvp_lub_add(&lub, object(LOAD("44fa0000 447a0000 7f800000 00000014 000005dc")));
	assert_object(lub.flowspec, LOAD("44fa0000 44fa0000 7f800000 00000014 00000240"));

	lub.flowspec = NULL;
	rsvp_lub_add(&lub, object(GUARANTEED("447a0000 00000010")));
	assert_true(rsvp_lub_add(&lub, object(GUARANTEED("44fa0000 00000020"))));
	assert_object(lub.flowspec, GUARANTEED("44fa0000 00000010"));
	assert_true(rsvp_lub_add(&lub, object(GUARANTEED("447a0000 00000008"))));
	assert_object(lub.flowspec, GUARANTEED("44fa0000 00000008"));
}

static void what_cannot_be_merged(void **state)
{
	const struct rsvp_obj *guaranteed = object(GUARANTEED("47f42400 00000000"));
	const struct rsvp_obj *opaque = object("0008 09 04 00000001"), *small = object(SMALL);
	struct rsvp_lub lub = {};

	assert_true(rsvp_flowspec_mergeable(small, object(LARGE)));
	assert_true(rsvp_flowspec_mergeable(opaque, object("0008 09 04 00000001")));
	assert_false(rsvp_flowspec_mergeable(opaque, object("0008 09 04 00000002")));
	assert_false(rsvp_flowspec_mergeable(small, guaranteed));
	assert_false(rsvp_flowspec_mergeable(small, opaque));
	assert_false(rsvp_flowspec_mergeable(opaque, small));
	rsvp_lub_add(&lub, small);
	assert_false(rsvp_lub_add(&lub, guaranteed));
	assert_false(rsvp_lub_add(&lub, opaque));
	assert_object(lub.flowspec, SMALL);
}

static void assert_composed(const char *before, bool after_non_rsvp_hop, const char *after)
{
	u8 *adspec = (u8 *)object(before);

	rsvp_adspec_update(adspec, 1500, after_non_rsvp_hop);
	assert_object(rsvp_obj_at(adspec), after);
}

static void adspec(void **state)
{
	assert_composed(ADSPEC("00", "000000ff", "00002328", "00001000"), false,
			ADSPEC("00", "00000100", "000005dc", "000005dc"));
	assert_composed(ADSPEC("00", "00000000", "00000240", "00000200"), true,
			ADSPEC("80", "00000001", "00000240", "00000200"));
	assert_composed(ADSPEC("80", "ffffffff", "000005dc", "000005dc"), false,
			ADSPEC("80", "ffffffff", "000005dc", "000005dc"));
}

static void adspec_not_understood(void **state)
{
	static const char * const odd[] = {
		"0004 0d 02",
		"0008 0d 02 0000ffff",
		"0014 0d 01 00000003 01000002 04000001 00000001",
		"0014 0d 02 10000003 01000002 04000001 00000001",
		"0014 0d 02 00000003 01000003 04000001 00000001",
		"0014 0d 02 00000003 01000002 0400ffff 00000001",
		"0010 0d 02 00000002 01000001 04000001",
		"0010 0d 02 00000002 01000001 04000000",
	};

	for (size_t i = 0; i < ARRAY_SIZE(odd); i++)
		assert_composed(odd[i], false, odd[i]);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(services),
		WIRE_TEST(bound_of_ordered_flowspecs),
		WIRE_TEST(bound_of_incomparable_flowspecs),
		WIRE_TEST(what_cannot_be_merged),
		WIRE_TEST(adspec),
		WIRE_TEST(adspec_not_understood),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
