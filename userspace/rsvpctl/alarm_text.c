// SPDX-License-Identifier: GPL-2.0
/* An alarm's description as text. */
#include "alarm.h"
#include "lib/decode.h"

#define KEYS(...)	((const char *const[]){ __VA_ARGS__, NULL })

static const char *const heading[] = { "dev", "session", "sender", "vrf", NULL };

/* Those of @keys that @alarm has, on one line; no line if it has none. */
static void print_line(const json_t *alarm, int indent, const char *const *keys)
{
	bool started = false;

	for (; *keys; keys++) {
		const json_t *value = json_object_get(alarm, *keys);

		if (!value)
			continue;
		printf("%*s", started ? 1 : indent, "");
		started = true;
		for (const char *c = *keys; *c; c++)
			putchar(*c == '_' ? '-' : *c);
		if (json_is_true(value))
			continue;
		putchar(' ');
		rsvp_value_print(stdout, value);
	}
	if (started)
		putchar('\n');
}

static bool same_heading(const json_t *a, const json_t *b)
{
	for (const char *const *key = heading; *key; key++) {
		const json_t *x = json_object_get(a, *key), *y = json_object_get(b, *key);

		if (x != y && !json_equal(x, y))
			return false;
	}
	return true;
}

void rsvp_alarm_print(const json_t *alarm, const json_t *previous)
{
	const json_t *strings = json_object_get(alarm, "strings");
	const json_t *tlvs = json_object_get(alarm, "tlvs");

	if (!same_heading(alarm, previous))
		print_line(alarm, 0, heading);
	if (json_object_get(alarm, "cause"))
		print_line(alarm, 2, KEYS("cause", "severity", "impact", "source", "owner",
					  "withdrawn"));
	else
		print_line(alarm, 2, KEYS("code", "value", "severity", "impact", "source", "owner",
					  "withdrawn"));
	print_line(alarm, 4, KEYS("reporter", "interface", "interface_id"));
	print_line(alarm, 4, KEYS("count", "global_time", "local_timestamp"));
	for (size_t i = 0; i < json_array_size(strings); i++) {
		fputs("    text ", stdout);
		rsvp_value_print(stdout, json_array_get(strings, i));
		putchar('\n');
	}
	for (size_t i = 0; i < json_array_size(tlvs); i++)
		rsvp_json_print(stdout, json_array_get(tlvs, i), 4);
	print_line(alarm, 4, KEYS("ctype", "malformed", "hex"));
}
