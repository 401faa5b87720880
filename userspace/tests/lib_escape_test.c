// SPDX-License-Identifier: GPL-2.0
/* Hostile text, against RFC 3629 3 and RFC 5137 5.1. */
#include <locale.h>
#include <wchar.h>
#include <wctype.h>

#include "lib/json.h"
#include "lib/text.h"
#include "wire_fixture.h"

static void assert_escapes(const char *bytes_in_hex, const char *want)
{
	struct bytes b = hex(bytes_in_hex);
	char *got = rsvp_escape(b.data, b.len);

	assert_string_equal(got, want);
	free(got);
}

static void printable_text_is_kept(void **state)
{
	assert_escapes("", "");
	assert_escapes("20 41 7e 22 27 25 73", " A~\"'%s");
	/* The examples of RFC 3629 7. */
	assert_escapes("41 e289a2 ce91 2e", "A\u2262\u0391.");
	assert_escapes("ed959c eab5ad ec96b4", "\ud55c\uad6d\uc5b4");
	assert_escapes("f0a38eb4", "\U000233b4");
}

static void terminal_controls_are_escaped(void **state)
{
	assert_escapes("1b 5b 32 4a", "\\u'001B'[2J");
	assert_escapes("1b 5d 30 3b 78 07", "\\u'001B']0;x\\u'0007'");
	assert_escapes("61 0d 0a 09 08 62", "a\\u'000D'\\u'000A'\\u'0009'\\u'0008'b");
	assert_escapes("61 00 62 7f", "a\\u'0000'b\\u'007F'");
	/* CSI and NEL as characters, and CSI as the byte that an 8-bit terminal obeys. */
	assert_escapes("c29b c285 9b", "\\u'009B'\\u'0085'\\x'9B'");
}

static void what_reorders_or_hides_is_escaped(void **state)
{
	assert_escapes("e280aa e280ae e280ac", "\\u'202A'\\u'202E'\\u'202C'");
	assert_escapes("e281a6 e281a9", "\\u'2066'\\u'2069'");
	assert_escapes("e2808e e2808f d89c", "\\u'200E'\\u'200F'\\u'061C'");
	assert_escapes("e280a8 e280a9", "\\u'2028'\\u'2029'");
	assert_escapes("e2808b efbbbf c2ad", "\\u'200B'\\u'FEFF'\\u'00AD'");
	assert_escapes("f3a08181 efbfbf f48fbfbf", "\\u'E0041'\\u'FFFF'\\u'10FFFF'");
}

static void bad_utf8_is_escaped_a_byte_at_a_time(void **state)
{
	/* Overlong: NUL, ESC, and a slash in three and four bytes. */
	assert_escapes("c080 c09b", "\\x'C0'\\x'80'\\x'C0'\\x'9B'");
	assert_escapes("e080af", "\\x'E0'\\x'80'\\x'AF'");
	assert_escapes("f08080af", "\\x'F0'\\x'80'\\x'80'\\x'AF'");
	/* A surrogate, and one past the last character. */
	assert_escapes("eda080", "\\x'ED'\\x'A0'\\x'80'");
	assert_escapes("f4908080", "\\x'F4'\\x'90'\\x'80'\\x'80'");
	assert_escapes("f8 fe ff", "\\x'F8'\\x'FE'\\x'FF'");
	/* A character that is cut short takes nothing after it with it. */
	assert_escapes("e282", "\\x'E2'\\x'82'");
	assert_escapes("e2 1b 41", "\\x'E2'\\u'001B'A");
}

static void text_cannot_pose_as_an_escape(void **state)
{
	assert_escapes("5c 75 27 30 30 31 42 27", "\\\\u'001B'");
}

/* The C library and Jansson judge the result, not the code that made it. */
static void assert_harmless(const u8 *bytes, size_t len)
{
	char *text = rsvp_escape(bytes, len);
	json_t *checked = json_string(text);
	wchar_t wide[64];
	size_t count = mbstowcs(wide, text, ARRAY_SIZE(wide));

	assert_non_null(checked);
	assert_in_range(count, 1, ARRAY_SIZE(wide) - 1);
	for (size_t i = 0; i < count; i++)
		assert_false(iswcntrl(wide[i]));
	json_decref(checked);
	free(text);
}

static void every_short_string_comes_out_harmless(void **state)
{
	u8 *bytes = buffer(3);

	assert_non_null(setlocale(LC_CTYPE, "C.UTF-8"));
	for (unsigned int i = 0; i <= UINT16_MAX; i++) {
		set_length(bytes + 1, i);
		assert_harmless(bytes + 1, 2);
		/* Three-byte characters: the punctuation, and the surrogates. */
		bytes[0] = 0xe2;
		assert_harmless(bytes, 3);
		bytes[0] = 0xed;
		assert_harmless(bytes, 3);
	}
}

static void the_longest_text_has_room_to_grow(void **state)
{
	char *text = rsvp_escape(memset(buffer(65535), 0x1b, 65535), 65535);

	assert_int_equal(strlen(text), 65535 * strlen("\\u'001B'"));
	free(text);
}

static void json_holds_the_escaped_text(void **state)
{
	json_t *text = rsvp_json_text("\"\x1b\xff", 3);
	char *dumped = json_dumps(text, JSON_ENCODE_ANY);

	assert_string_equal(dumped, "\"\\\"\\\\u'001B'\\\\x'FF'\"");
	free(dumped);
	json_decref(text);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(printable_text_is_kept),
		WIRE_TEST(terminal_controls_are_escaped),
		WIRE_TEST(what_reorders_or_hides_is_escaped),
		WIRE_TEST(bad_utf8_is_escaped_a_byte_at_a_time),
		WIRE_TEST(text_cannot_pose_as_an_escape),
		WIRE_TEST(every_short_string_comes_out_harmless),
		WIRE_TEST(the_longest_text_has_room_to_grow),
		WIRE_TEST(json_holds_the_escaped_text),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
