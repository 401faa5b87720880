// SPDX-License-Identifier: GPL-2.0
/* Floods and repeats in the agent's log, on a clock that the test turns. */
#include "agent/flood.h"
#include "lib/record.h"
#include "wire_fixture.h"

static char *written;
static size_t written_len;
static FILE *stream;

static void write_line(json_t *record, void *arg)
{
	rsvp_record_print(stream, record);
	fputc('\n', stream);
}

static struct rsvp_flood flood(u64 rate, u64 repeat_ms)
{
	stream = open_memstream(&written, &written_len);
	return (struct rsvp_flood){ .write = write_line, .rate = rate, .repeat_ms = repeat_ms };
}

static void take(struct rsvp_flood *f, const char *event, int n, u64 now_ms)
{
	json_t *record = rsvp_record_new(event);

	rsvp_json_set_uint(record, "time", now_ms);
	rsvp_json_set_uint(record, "n", n);
	rsvp_flood_take(f, record, !strcmp(event, "error"), now_ms);
	json_decref(record);
}

static void finish(struct rsvp_flood *f, const char *ending)
{
	rsvp_flood_flush(f);
	fclose(stream);
	assert_true(written_len >= strlen(ending));
	assert_string_equal(written + (f->rate ? 0 : written_len - strlen(ending)), ending);
	free(written);
}

static void one_flood_does_not_hide_other_events(void **state)
{
	struct rsvp_flood f = flood(2, 0);

	for (int n = 0; n < 5; n++)
		take(&f, "query", n, 100);
	take(&f, "alarm", 0, 200);
	assert_true(rsvp_flood_tick(&f, 1099));
	assert_false(rsvp_flood_tick(&f, 1100));
	take(&f, "query", 5, 1200);
	assert_int_equal(f.withheld, 3);
	finish(&f, "query n=0\nquery n=1\nalarm n=0\nsuppressed of=query count=3\nquery n=5\n");
}

static void a_repeat_is_news_only_after_a_quiet_time(void **state)
{
	struct rsvp_flood f = flood(100, 5000);

	take(&f, "error", 1, 0);
	take(&f, "error", 1, 10);
	take(&f, "error", 2, 20);
	take(&f, "error", 1, 30);
	assert_true(rsvp_flood_tick(&f, 5020));
	take(&f, "error", 1, 6000);
	take(&f, "error", 2, 6000);
	assert_true(rsvp_flood_tick(&f, 10020));
	assert_false(rsvp_flood_tick(&f, 15020));
	take(&f, "error", 1, 16000);
	finish(&f, "error n=1\nerror n=2\nrepeated count=2 record={event=error n=1}\nerror n=2\n"
		   "repeated count=1 record={event=error n=1}\nerror n=1\n");
}

static void an_error_lost_in_a_flood_is_not_taken_as_told(void **state)
{
	struct rsvp_flood f = flood(1, 5000);

	take(&f, "error", 1, 0);
	take(&f, "error", 2, 0);
	take(&f, "error", 2, 1000);
	finish(&f, "error n=1\nsuppressed of=error count=1\nerror n=2\n");
}

static void beyond_the_table_repeats_are_written(void **state)
{
	struct rsvp_flood f = flood(0, 5000);

	for (int n = 0; n <= 4096; n++)
		take(&f, "error", n, 0);
	take(&f, "error", 4095, 0);
	take(&f, "error", 4096, 0);
	finish(&f, "error n=4096\nerror n=4096\nrepeated count=1 record={event=error n=4095}\n");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(one_flood_does_not_hide_other_events),
		WIRE_TEST(a_repeat_is_news_only_after_a_quiet_time),
		WIRE_TEST(an_error_lost_in_a_flood_is_not_taken_as_told),
		WIRE_TEST(beyond_the_table_repeats_are_written),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
