// SPDX-License-Identifier: GPL-2.0
/* What rsvptrace concludes from a reply, and how it prints that. */
#include "rsvptrace/report.h"

#include "trace_fixture.h"

#define NO_PATH(n)	RESPONSE(0018, NOBODY, V4(n), NOBODY, "00 10 0000")

static struct rsvp_plan plan;
static struct rsvp_trace trace;

static void start(void)
{
	rsvp_trace_free(&trace);
	plan = (struct rsvp_plan){ .query = query(), .search = true };
	trace = (struct rsvp_trace){ .plan = &plan, .queries = 1, .fragments = 1, .rtt_ms = 1.5 };
}

static void hear(struct bytes b)
{
	struct rsvp_reply reply = {};

	assert_int_equal(offer(&reply, b), RSVP_REPLY_TAKEN);
	finish(&trace.path, &reply);
}

static void answer(u8 hops, const char *responses)
{
	start();
	hear(drep(hops, false, 0, responses));
}

static void miss(enum rsvp_hop_status status, const char *addr)
{
	struct rsvp_addr a = address(addr);

	rsvp_path_add_missing(&trace.path, status, &a, 0);
}

/* @want is "kind@hop " for each finding. */
static void assert_findings(enum rsvp_result result, const char *want)
{
	struct rsvp_findings findings;
	char *got;
	size_t i, size;
	FILE *out = open_memstream(&got, &size);
	json_t *f;

	rsvp_findings_draw(&findings, &trace);
	json_array_foreach(findings.list, i, f)
		fprintf(out, "%s%s@%d", i ? " " : "", json_string_value(json_object_get(f, "kind")),
			(int)json_integer_value(json_object_get(f, "hop")));
	fclose(out);
	json_decref(findings.list);
	assert_string_equal(got, want);
	assert_int_equal(findings.result, result);
	free(got);
}

/* The text report, which the caller frees. The JSON one must at least be valid. */
static char *report(const struct rsvp_view *view)
{
	struct rsvp_findings findings;
	char *text, *json_text;
	size_t size;
	FILE *out = open_memstream(&text, &size);
	json_t *json;

	rsvp_findings_draw(&findings, &trace);
	rsvp_report_text(out, &trace, &findings, view);
	fclose(out);
	json = rsvp_report_json(&trace, &findings, view);
	json_text = json_dumps(json, 0);
	assert_non_null(json_text);
	free(json_text);
	json_decref(json);
	json_decref(findings.list);
	return text;
}

static void a_healthy_path(void **state)
{
	answer(2, RESERVED(08, V4(07)) RESERVED(07, NOBODY));
	assert_findings(RSVP_RESULT_OK, "sender@2");
	/* The sender is also known by its address. */
	answer(2, RESERVED(08, V4(01)) RESERVED(01, V4(01)));
	assert_findings(RSVP_RESULT_OK, "sender@2");
}

static void the_receiver_needs_no_reservation(void **state)
{
	answer(2, BARE(09, V4(07)) RESERVED(07, NOBODY));
	assert_findings(RSVP_RESULT_OK, "sender@2");
}

static void making_a_fragment_is_no_fault(void **state)
{
	answer(3, RESERVED(08, V4(07)) RESERVED_AS(07, V4(06), "00 23 001e", LARGE)
	       RESERVED_AS(06, NOBODY, "00 63 001e", LARGE));
	assert_findings(RSVP_RESULT_OK, "route-emptied@3 sender@3");
}

static void d_ttl_counts_except_at_the_last_hop(void **state)
{
	answer(2, RESERVED_AS(08, V4(07), "05 03 001e", LARGE)
	       RESERVED_AS(07, NOBODY, "01 03 001e", LARGE));
	assert_findings(RSVP_RESULT_OK, "non-rsvp@2 sender@2");
}

static void a_merge_is_told_once(void **state)
{
	answer(2, RESERVED_AS(08, V4(07), USUAL, SMALL) RESERVED(07, NOBODY));
	assert_findings(RSVP_RESULT_OK, "merge@2 sender@2");
	answer(2, RESERVED_AS(08, V4(07), "00 83 001e", SMALL) RESERVED(07, NOBODY));
	assert_findings(RSVP_RESULT_OK, "merge@1 sender@2");
	answer(2, RESERVED_AS(08, V4(07), USUAL, SMALL)
	       RESERVED_AS(07, NOBODY, "00 83 001e", LARGE));
	assert_findings(RSVP_RESULT_OK, "merge@2 sender@2");
	answer(2, RESERVED(08, V4(07)) RESERVED_AS(07, NOBODY, USUAL, SMALL));
	assert_findings(RSVP_RESULT_OK, "rate-falls@2 sender@2");
}

static void missing_reservations(void **state)
{
	answer(3, RESERVED(08, V4(07)) BARE(07, V4(06)) BARE(06, NOBODY));
	assert_findings(RSVP_RESULT_NO_RESERVATION, "reservation-ends@2 sender@3");
	answer(3, BARE(08, V4(07)) BARE(07, V4(06)) RESERVED(06, NOBODY));
	assert_findings(RSVP_RESULT_NO_RESERVATION, "reservation-starts@1 sender@3");
	answer(2, BARE(08, V4(07)) BARE(07, NOBODY));
	assert_findings(RSVP_RESULT_NO_RESERVATION, "no-reservation@1 sender@2");

	/* What was not asked for is not missing. */
	rsvp_selection_add(&selection, 13, 0);
	assert_findings(RSVP_RESULT_OK, "sender@2");
}

static void missing_path_state(void **state)
{
	answer(2, RESERVED(08, V4(07)) NO_PATH(07));
	assert_findings(RSVP_RESULT_NO_PATH_STATE, "no-path-state@2");
	answer(1, NO_PATH(08));
	assert_findings(RSVP_RESULT_NO_PATH_STATE, "no-path-state@1");
}

static void stopping_early_is_partial_unless_asked_for(void **state)
{
	answer(1, RESERVED(08, V4(07)));
	assert_findings(RSVP_RESULT_PARTIAL, "cut-short@1");
	plan.query.diag.max_hops = 1;
	assert_findings(RSVP_RESULT_OK, "hop-limit@1");
}

static void losses_are_partial(void **state)
{
	start();
	hear(drep(4, false, 204, RESERVED(05, NOBODY)));
	assert_findings(RSVP_RESULT_PARTIAL, "fragment-lost@1 sender@4");

	start();
	hear(drep(2, true, 0, RESERVED(08, V4(07))));
	miss(RSVP_HOP_LOST, V4(07));
	assert_findings(RSVP_RESULT_PARTIAL, "unfinished@2");
}

static void silence(void **state)
{
	start();
	miss(RSVP_HOP_SILENT, V4(08));
	trace.probes.sent = true;
	assert_findings(RSVP_RESULT_NO_ANSWER, "silent@1 probes@0");

	answer(1, RESERVED(08, V4(07)));
	miss(RSVP_HOP_SILENT, V4(07));
	hear(drep(1, false, 0, RESERVED_AS(06, NOBODY, "02 03 001e", LARGE)));
	assert_findings(RSVP_RESULT_PARTIAL, "silent@2 resumed@3 sender@3");
}

static void the_table(void **state)
{
	char *text;

	answer(3, RESERVED_AS(08, V4(07), "00 83 001e", LARGE)
	       RESPONSE(0018, V4(70), V4(07), V4(06), "02 0f 0e10") NO_PATH(06));
	text = report(&(struct rsvp_view){});
	assert_string_equal(text,
			    "Hop  Address      Incoming     Style      Reserved  Timer   K\n"
			    "  1  192.0.2.8    192.0.2.8    FF         1 Mbit/s    30s   3  merge\n"
			    "     (2 non-RSVP routers)\n"
			    "  2  192.0.2.7    192.0.2.112  -                 -  3600s  15\n"
			    "  3  192.0.2.6    no Path state\n"
			    "\n"
			    "Reservations from several next hops merge at hop 1 (192.0.2.8).\n"
			    "2 non-RSVP routers lie between hop 1 (192.0.2.8) and hop 2 (192.0.2.7): nothing is reserved there.\n"
			    "The reservation ends at hop 1 (192.0.2.8): hop 2 (192.0.2.7) has Path state but no reservation.\n"
			    "Path state ends at hop 2 (192.0.2.7): its previous hop, hop 3 (192.0.2.6), has none for this sender.\n"
			    "1 query; the reply came directly in 1.5 ms.\n");
	free(text);
}

/* The graph, which the caller frees. */
static char *graph(void)
{
	struct rsvp_findings findings;
	char *text;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	rsvp_findings_draw(&findings, &trace);
	rsvp_report_dot(out, &trace, &findings);
	fclose(out);
	json_decref(findings.list);
	return text;
}

static void assert_drawn(const char *part, bool wanted)
{
	char *text = graph();

	if (!!strstr(text, part) != wanted)
		fail_msg("%s '%s' in\n%s", wanted ? "no" : "unwanted", part, text);
	free(text);
}

static void the_graph(void **state)
{
	answer(3, RESERVED_AS(08, V4(07), "00 83 001e", LARGE)
	       RESPONSE(0018, V4(70), V4(07), V4(06), "02 0f 0e10") NO_PATH(06));
	assert_drawn("hop1 [label=\"hop 1\\n192.0.2.8\\nFF 1 Mbit/s\\nmerge\", color=\"#1a", true);
	assert_drawn("hop2 [label=\"hop 2\\n192.0.2.7\\nPath state\", color=\"#cf", true);
	assert_drawn("hop3 [label=\"hop 3\\n192.0.2.6\\nno Path state\", color=\"#cf", true);
	assert_drawn("cloud2 [label=\"2 non-RSVP\\nrouters\"", true);
	assert_drawn("hop3 -> hop2 [style=dashed];", true);
	assert_drawn("hop2 -> cloud2 [style=dashed];\n\tcloud2 -> hop1 ", true);
	assert_drawn("\\lThe reservation ends at hop 1 (192.0.2.8)", true);

	start();
	miss(RSVP_HOP_SILENT, V4(08));
	assert_drawn("192.0.2.8\\n??? no answer", true);
	assert_drawn("->", false);
}

#define ALARMED(n, phop, text)	RESPONSE(002c, V4(n), V4(n), phop, USUAL) \
				"0014 c6 03" V4(07) "00 1f 0008  0204 0008" text

static void the_graph_has_each_alarm_once(void **state)
{
	answer(3, ALARMED(08, V4(07), "61626364") ALARMED(07, V4(06), "61626364")
	       ALARMED(06, NOBODY, "225c4e26"));
	assert_drawn("alarm1 [label=\"alarm lossOfSignal\\nfrom 192.0.2.7\\n", true);
	/* The text is "\N& with its backslash doubled, which DOT then doubles again. */
	assert_drawn("\\n\\\"\\\"\\\\\\\\N&amp;\\\"\", shape=note", true);
	assert_drawn("alarm1 -> hop3 ", true);
	assert_drawn("alarm1 -> hop2 ", false);
	assert_drawn("alarm2 -> hop2 ", true);
	assert_drawn("alarm2 -> hop1 ", true);
	assert_drawn("alarm3", false);
}

/* Only printable ASCII, and no string goes on past its line. */
static void assert_graph_is_sound(void)
{
	char *text = graph();
	bool quoted = false;

	for (const char *p = text; *p; p++) {
		assert_true((*p >= ' ' && *p <= '~') || (!quoted && (*p == '\n' || *p == '\t')));
		quoted ^= *p == '"';
		p += *p == '\\';
	}
	free(text);
}

/* Whatever one byte of a reply becomes, nothing breaks and no control character gets out. */
static void any_reply_prints_as_text(void **state)
{
	static const u8 values[] = { 0x00, 0x04, 0x1b, '"', 0x7f, 0x9b, 0xff };
	struct rsvp_view view = { .alarms = true };
	unsigned int printed = 0;

	for (unsigned int at = 0, len = 1; at < len; at++) {
		for (unsigned int i = 0; i < ARRAY_SIZE(values); i++) {
			struct bytes b = drep(2, false, 0, RESERVED(08, V4(07))
					      RESPONSE(0050, V4(07), V4(07), NOBODY, USUAL) TSPEC
					      "0014 c6 03" V4(07) "00 1f 0008  0204 0008 61626364");
			struct rsvp_reply reply = {};
			char *text;

			len = b.len;
			b.data[at] = values[i];
			if (offer(&reply, b) != RSVP_REPLY_TAKEN)
				continue;
			start();
			finish(&trace.path, &reply);
			view.objects = (at + i) % 2;
			text = report(&view);
			for (const char *p = text; *p; p++)
				assert_true(*p == '\n' || (*p >= ' ' && *p <= '~'));
			free(text);
			assert_graph_is_sound();
			printed++;
		}
		free_buffers(state);
	}
	assert_true(printed > 500);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(a_healthy_path),
		WIRE_TEST(the_receiver_needs_no_reservation),
		WIRE_TEST(making_a_fragment_is_no_fault),
		WIRE_TEST(d_ttl_counts_except_at_the_last_hop),
		WIRE_TEST(a_merge_is_told_once),
		WIRE_TEST(missing_reservations),
		WIRE_TEST(missing_path_state),
		WIRE_TEST(stopping_early_is_partial_unless_asked_for),
		WIRE_TEST(losses_are_partial),
		WIRE_TEST(silence),
		WIRE_TEST(the_table),
		WIRE_TEST(the_graph),
		WIRE_TEST(the_graph_has_each_alarm_once),
		WIRE_TEST(any_reply_prints_as_text),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
