// SPDX-License-Identifier: GPL-2.0
/* What only a caller of the RSerPool library can see, and damage under the sanitizers. */
#include <errno.h>

#include "rserpool/rserpool.h"
#include "wire_fixture.h"

#define POOL_HANDLE	"0009 0009 4563686f31 000000 "
#define POOL_TCP	"0005 0010 1f90 0000 0001 0008" V4(01)
#define POOL_ELEMENT	"000a 002c 89abcdef 01020304 ffffffff" POOL_TCP "0008 000c 00000002 00000007"

static const struct sample {
	struct rserpool_codec codec;
	const char *hex;
} samples[] = {
	{ { RSERPOOL_RFC5354, RSERPOOL_ASAP, {} },
	  "01 00 0041" POOL_HANDLE POOL_ELEMENT "c001 0005 aa 000000" },
	{ { RSERPOOL_RFC5354, RSERPOOL_ASAP, {} },
	  "0e 00 0025 000c 0021 0007 0014" POOL_TCP "0001 0009 4123 0005 aa 000000" },
	{ { RSERPOOL_RFC5354, RSERPOOL_ENRP, {} },
	  "03 02 007c 00000001 00000002" POOL_HANDLE POOL_ELEMENT POOL_HANDLE POOL_ELEMENT },
	{ { .dialect = RSERPOOL_DRAFT, .knows[1] = true },
	  "01 00 0034 0009 0020 0007 0009 4563686f00 000000 0004 0010 1f90 0000 0001 0008" V4(01)
	  "000b 0010 0006 000c 0006 0008 02 fffffe" },
};

static void assert_builds(const struct rserpool_item *item, struct bytes expected)
{
	static uint8_t bytes[RSERPOOL_MAX_SIZE];
	size_t size = sizeof(bytes);

	assert_int_equal(rserpool_build(item, bytes, &size, NULL), RSERPOOL_OK);
	assert_int_equal(size, expected.len);
	assert_memory_equal(bytes, expected.data, size);
}

static void assert_refused(struct rserpool_item *root, const char *text)
{
	struct rserpool_error error;
	size_t size = 256;

	assert_int_not_equal(rserpool_build(root, buffer(size), &size, &error), RSERPOOL_OK);
	assert_string_equal(error.text, text);
	assert_int_equal(size, 0);
	rserpool_free(root);
}

static void every_truncation_and_short_buffer_is_refused(void **state)
{
	for (const struct sample *s = samples; s < samples + ARRAY_SIZE(samples); s++) {
		struct bytes b = hex(s->hex);
		struct rserpool_item *whole, *part;

		assert_int_equal(rserpool_size(b.data), b.len);
		assert_int_equal(rserpool_parse(&s->codec, b.data, b.len, &whole, NULL), 0);
		for (size_t len = 0; len < b.len; len++) {
			size_t room = len;

			assert_true(rserpool_parse(&s->codec, resized(b, len).data, len, &part,
						   NULL));
			rserpool_free(part);
			assert_int_equal(rserpool_build(whole, buffer(len), &room, NULL),
					 RSERPOOL_E_TOO_LONG);
		}
		rserpool_free(whole);
		assert_int_equal(rserpool_parse(&s->codec, resized(b, b.len + 4).data, b.len + 4,
						&whole, NULL), RSERPOOL_E_PADDING);
		rserpool_free(whole);
	}
}

/* Returns whether it was good. */
static bool check_mutant(const struct rserpool_codec *codec, struct bytes b)
{
	struct rserpool_item *message;
	struct rserpool_error error;

	if (rserpool_parse(codec, b.data, b.len, &message, &error))
		assert_true(error.text[0] && error.offset <= b.len);
	else
		assert_builds(message, b);
	rserpool_free(message);
	return !error.status;
}

static void any_flipped_bit_is_explained_or_built_again(void **state)
{
	for (const struct sample *s = samples; s < samples + ARRAY_SIZE(samples); s++) {
		struct bytes b = hex(s->hex);
		size_t good = 0;

		for (size_t bit = 0; bit < 8 * b.len; bit++) {
			b.data[bit / 8] ^= 1 << bit % 8;
			good += check_mutant(&s->codec, b);
			b.data[bit / 8] ^= 1 << bit % 8;
		}
		assert_in_range(good, 1, 8 * b.len - 1);
	}
}

static void parameter_on_its_own(void **state)
{
	struct bytes b = hex(POOL_ELEMENT);
	struct rserpool_item *element, *policy;

	assert_int_equal(rserpool_parse_parameter(RSERPOOL_RFC5354, b.data, b.len, &element, NULL),
			 RSERPOOL_OK);
	assert_int_equal(rserpool_get(element, RSERPOOL_F_PE_ID), 0x89abcdef);
	assert_int_equal(rserpool_get(element, RSERPOOL_F_REGISTRATION_LIFE), -1);
	policy = rserpool_find(element, RSERPOOL_WEIGHTED_ROUND_ROBIN);
	assert_ptr_equal(policy, rserpool_next(rserpool_first(element)));
	assert_builds(policy, hex("0008 000c 00000002 00000007"));
	assert_null(rserpool_find(element, RSERPOOL_COOKIE));
	rserpool_free(element);
}

static void setters_refuse_what_does_not_fit(void **state)
{
	struct rserpool_item *policy = rserpool_new(RSERPOOL_DRAFT, RSERPOOL_LEAST_USED);
	struct rserpool_item *handle = rserpool_new(RSERPOOL_DRAFT, RSERPOOL_POOL_HANDLE);

	assert_int_equal(rserpool_set(policy, RSERPOOL_F_LOAD, -0x800000), 0);
	assert_int_equal(rserpool_set(policy, RSERPOOL_F_LOAD, -0x800001), -ERANGE);
	assert_int_equal(rserpool_set(policy, RSERPOOL_F_LOAD, 0x800000), -ERANGE);
	assert_int_equal(rserpool_set(policy, RSERPOOL_F_POLICY_TYPE, 3), -ERANGE);
	assert_int_equal(rserpool_set(policy, RSERPOOL_F_WEIGHT, 1), -ENOENT);
	assert_int_equal(rserpool_set_data(policy, "x", 1), -ENOENT);
	assert_builds(policy, hex("0006 0008 02 800000"));
	rserpool_free(policy);

	assert_int_equal(rserpool_set_data(handle, buffer(65536), 65536), -EMSGSIZE);
	assert_int_equal(rserpool_set_data(handle, "a\0b", 3), 0);
	assert_refused(handle, "pool_handle has a NUL before its end");

	assert_null(rserpool_new(RSERPOOL_DRAFT, RSERPOOL_COOKIE));
	assert_int_equal(errno, ENOENT);
	assert_null(rserpool_new(RSERPOOL_RFC5354, RSERPOOL_KINDS));
	assert_null(rserpool_name(RSERPOOL_KINDS));
}

static void trees_that_would_be_misread_are_refused(void **state)
{
	struct rserpool_item *root = rserpool_new(RSERPOOL_RFC5354, RSERPOOL_ASAP_COOKIE), *item;

	rserpool_append(root, rserpool_new(RSERPOOL_DRAFT, RSERPOOL_POOL_HANDLE));
	assert_refused(root, "pool_handle is of the other dialect");

	/* Both are number 9. */
	root = rserpool_new(RSERPOOL_RFC5354, RSERPOOL_ASAP_HANDLE_RESOLUTION);
	rserpool_add(root, RSERPOOL_UNKNOWN_POOL_HANDLE);
	assert_refused(root, "ASAP_HANDLE_RESOLUTION may not hold unknown_pool_handle");

	root = rserpool_new(RSERPOOL_RFC5354, RSERPOOL_COOKIE);
	rserpool_add(root, RSERPOOL_COOKIE);
	assert_refused(root, "cookie may not hold cookie");

	root = rserpool_new(RSERPOOL_RFC5354, RSERPOOL_TCP_TRANSPORT);
	item = root;
	for (int i = 0; i < 1000; i++)
		item = rserpool_add(item, RSERPOOL_TCP_TRANSPORT);
	assert_refused(root, "tcp_transport is nested too deep");
}

static void draft_reports_a_message_that_its_caller_does_not_know(void **state)
{
	struct rserpool_codec codec = { .dialect = RSERPOOL_DRAFT };
	struct bytes b = hex("41 00 000c 0001 0008" V4(01));
	struct rserpool_item *message, *report;

	assert_int_equal(rserpool_parse(&codec, b.data, b.len, &message, NULL), RSERPOOL_E_DISCARD);
	assert_int_equal(rserpool_report(&codec, message, &report), RSERPOOL_OK);
	assert_builds(report, hex("000b 0014 0002 0010 41 00 000c 0001 0008" V4(01)));
	rserpool_free(report);
	rserpool_free(message);

	codec.knows[0x41] = true;
	assert_int_equal(rserpool_parse(&codec, b.data, b.len, &message, NULL), RSERPOOL_OK);
	assert_int_equal(rserpool_report(&codec, message, &report), RSERPOOL_OK);
	assert_null(report);
	rserpool_free(message);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(every_truncation_and_short_buffer_is_refused),
		WIRE_TEST(any_flipped_bit_is_explained_or_built_again),
		WIRE_TEST(parameter_on_its_own),
		WIRE_TEST(setters_refuse_what_does_not_fit),
		WIRE_TEST(trees_that_would_be_misread_are_refused),
		WIRE_TEST(draft_reports_a_message_that_its_caller_does_not_know),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
