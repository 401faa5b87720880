// SPDX-License-Identifier: GPL-2.0
/* rsvptrace: the diagnostic client of RFC 2745 6. */
#include <err.h>
#include <poll.h>
#include <stdlib.h>
#include <time.h>

#include "lib/alloc.h"

#include "options.h"
#include "screen.h"

/**
 * struct tally - the traces so far
 * @rounds: how many were made
 * @whole: how many of them heard from every hop
 */
struct tally {
	unsigned int rounds;
	unsigned int whole;
};

static void print_json(const struct rsvp_options *o, const struct rsvp_trace *trace,
		       const struct rsvp_findings *findings)
{
	json_t *report = rsvp_report_json(trace, findings, &o->view);

	json_dumpf(report, stdout, o->pretty ? JSON_INDENT(2) : JSON_COMPACT);
	putchar('\n');
	json_decref(report);
}

static void print_round(const struct rsvp_options *o, const struct rsvp_trace *trace,
			const struct rsvp_findings *findings, const struct tally *tally)
{
	char clock[sizeof("23:59:59")], *text;
	time_t now = time(NULL);
	size_t size;
	FILE *page = rsvp_must(open_memstream(&text, &size));

	strftime(clock, sizeof(clock), "%T", localtime(&now));
	rsvp_report_title(page, &o->plan);
	fprintf(page, "%s  trace %u, %u answered in full\n", clock, tally->rounds, tally->whole);
	rsvp_report_text(page, trace, findings, &o->view);
	if (fclose(page))
		err(RSVP_RESULT_LOCAL_FAILURE, "cannot build the table");
	if (rsvp_screen_usable(stdout))
		rsvp_screen_draw(stdout, text);
	else
		printf("%s%s", tally->rounds > 1 ? "\n" : "", text);
	free(text);
}

static void flush_output(void)
{
	if (fflush(stdout) || ferror(stdout))
		err(RSVP_RESULT_LOCAL_FAILURE, "cannot write the output");
}

static enum rsvp_result trace_once(const struct rsvp_options *o, const struct rsvp_net *net,
				   struct tally *tally)
{
	struct rsvp_findings findings;
	struct rsvp_trace trace;

	rsvp_trace_run(&trace, &o->plan, net);
	rsvp_findings_draw(&findings, &trace);
	tally->rounds++;
	tally->whole += findings.result < RSVP_RESULT_PARTIAL;

	if (o->json)
		print_json(o, &trace, &findings);
	else if (o->dot)
		rsvp_report_dot(stdout, &trace, &findings);
	else if (o->watch)
		print_round(o, &trace, &findings, tally);
	else
		rsvp_report_text(stdout, &trace, &findings, &o->view);
	flush_output();
	json_decref(findings.list);
	rsvp_trace_free(&trace);
	return findings.result;
}

int main(int argc, char **argv)
{
	struct rsvp_options o;
	enum rsvp_result result;
	struct tally tally = {};
	struct rsvp_net net;

	rsvp_options_parse(&o, argc, argv);
	o.view.colour = rsvp_screen_colour(stdout);
	if (!rsvp_net_open(&net, &o.source, o.port))
		return RSVP_RESULT_LOCAL_FAILURE;

	/* A silent path takes seconds, so show at once what is being waited for. */
	if (!o.json && !o.dot && (!o.watch || rsvp_screen_usable(stdout))) {
		rsvp_report_title(stdout, &o.plan);
		flush_output();
	}
	for (;;) {
		result = trace_once(&o, &net, &tally);
		if (o.rounds && tally.rounds == o.rounds)
			break;
		poll(NULL, 0, (int)o.interval_ms);
	}
	rsvp_net_close(&net);
	explicit_bzero(&o.signer, sizeof(o.signer));
	return result;
}
