// SPDX-License-Identifier: GPL-2.0
#include "lib/decode.h"
#include "lib/flowname.h"

#include "report.h"
#include "report_words.h"

#define BOLD		"\033[1m"
#define RED		"\033[31m"
#define YELLOW		"\033[33m"
#define PLAIN		"\033[0m"

/* Under the address column. */
#define INDENT		5
#define RATE_WIDTH	12

/**
 * struct table - a table being printed
 * @out: where to
 * @view: what to show
 * @receiver: the session's destination
 * @sender: the sender's address
 * @width: of each address column
 */
struct table {
	FILE *out;
	const struct rsvp_view *view;
	struct rsvp_addr receiver;
	struct rsvp_addr sender;
	int width;
};

static const char *paint(const struct table *t, const char *colour)
{
	return t->view->colour ? colour : "";
}

static const char *addr_cell(const struct rsvp_addr *addr, char buf[RSVP_ADDR_TEXT])
{
	return rsvp_addr_is_zero(addr) ? "-" : rsvp_addr_text(addr, buf);
}

static int widen(int width, const struct rsvp_addr *addr)
{
	char buf[RSVP_ADDR_TEXT];
	int len = (int)strlen(addr_cell(addr, buf));

	return len > width ? len : width;
}

static unsigned int count_alarms(const struct rsvp_hop *hop)
{
	const struct rsvp_obj *o;
	unsigned int count = 0;

	rsvp_for_each_hop_obj(o, hop)
		count += o->class == RSVP_CLASS_ALARM_SPEC;
	return count;
}

static void print_state(const struct table *t, const struct rsvp_hop *hop)
{
	char addr[RSVP_ADDR_TEXT], rate[RSVP_RATE_TEXT];
	unsigned int alarms = count_alarms(hop);

	fprintf(t->out, "%-*s  %-5s  %*s  %4us  %2u", t->width,
		addr_cell(&hop->response.incoming, addr), rsvp_hop_style(hop) ?: "-",
		RATE_WIDTH, rsvp_hop_rate_text(hop, rate), hop->response.timer, hop->response.k);
	if (t->view->alarms)
		fprintf(t->out, "  %s%6u%s", alarms ? paint(t, RED) : "", alarms,
			alarms ? paint(t, PLAIN) : "");
	if (rsvp_hop_has(hop, &t->receiver))
		fputs("  receiver", t->out);
	if (rsvp_hop_is_sender(hop, &t->sender))
		fputs("  sender", t->out);
	if (hop->response.merged)
		fputs("  merge", t->out);
	fputc('\n', t->out);
}

/* What the columns already say, or summarise. */
static bool in_table(const struct rsvp_obj *o)
{
	return o->class == RSVP_CLASS_STYLE || o->class == RSVP_CLASS_FLOWSPEC ||
	       o->class == RSVP_CLASS_FILTER_SPEC || o->class == RSVP_CLASS_SENDER_TSPEC;
}

/* On one line, with the reporter's words last so that they cannot pose as a field. */
static void print_alarm(const struct table *t, const struct rsvp_obj *o)
{
	json_t *alarm = rsvp_obj_json(o);
	struct rsvp_alarm_words w;

	if (rsvp_alarm_words(alarm, &w))
		fprintf(t->out, "%*s%s%s%salarm%s %s from %s%s%s\n", INDENT, "", paint(t, RED),
			w.severity ?: "", w.severity ? " " : "", paint(t, PLAIN), w.cause, w.node,
			w.text ? ": " : "", w.text ?: "");
	else
		rsvp_json_print(t->out, alarm, INDENT);
	json_decref(alarm);
}

static void print_details(const struct table *t, const struct rsvp_hop *hop)
{
	const struct rsvp_response *r = &hop->response;
	char addr[RSVP_ADDR_TEXT];
	const struct rsvp_obj *o;

	if (t->view->objects && hop->status == RSVP_HOP_ANSWERED)
		fprintf(t->out, "%*sprevious hop %s, D-TTL %u, R-error %u, arrival %.3f s\n",
			INDENT, "", addr_cell(&r->phop, addr), r->d_ttl, r->r_error,
			r->arrival / 65536.0);
	rsvp_for_each_hop_obj(o, hop) {
		bool in_full = t->view->objects || t->view->named[o->class];

		if (!in_full && o->class == RSVP_CLASS_ALARM_SPEC)
			print_alarm(t, o);
		else if (in_full || !in_table(o))
			rsvp_obj_print(t->out, o, INDENT);
	}
}

static void print_hop(const struct table *t, const struct rsvp_hop *hop, unsigned int n)
{
	unsigned int routers = rsvp_hop_non_rsvp(hop);
	char addr[RSVP_ADDR_TEXT];

	if (routers)
		fprintf(t->out, "%*s%s(%u non-RSVP router%s)%s\n", INDENT, "", paint(t, YELLOW),
			routers, routers == 1 ? "" : "s", paint(t, PLAIN));
	fprintf(t->out, "%3u  %-*s  ", n, t->width, addr_cell(rsvp_hop_addr(hop), addr));
	if (rsvp_hop_has_path_state(hop))
		print_state(t, hop);
	else
		fprintf(t->out, "%s%s%s\n", paint(t, RED), rsvp_hop_absence(hop), paint(t, PLAIN));
	print_details(t, hop);
}

static void print_findings(const struct table *t, const struct rsvp_findings *findings)
{
	json_t *finding;
	size_t i;

	json_array_foreach(findings->list, i, finding) {
		bool fault = json_is_true(json_object_get(finding, "fault"));

		fprintf(t->out, "%s%s%s\n", fault ? paint(t, RED) : "",
			json_string_value(json_object_get(finding, "text")),
			fault ? paint(t, PLAIN) : "");
	}
}

static void print_summary(FILE *out, const struct rsvp_trace *trace)
{
	fprintf(out, "%u %s; the reply came %s in %.1f ms", trace->queries,
		trace->queries == 1 ? "query" : "queries",
		trace->hop_by_hop ? "hop by hop" : "directly", trace->rtt_ms);
	if (trace->fragments > 1)
		fprintf(out, ", in %u parts", trace->fragments);
	fputs(".\n", out);
}

void rsvp_report_title(FILE *out, const struct rsvp_plan *plan)
{
	char session[RSVP_FLOWNAME_TEXT], sender[RSVP_FLOWNAME_TEXT], last_hop[RSVP_ADDR_TEXT];

	fprintf(out, "Session %s, from %s back to sender %s\n",
		rsvp_session_text(plan->query.session, session),
		rsvp_addr_text(&plan->query.diag.last_hop, last_hop),
		rsvp_sender_text(plan->query.diag.sender, sender));
}

void rsvp_report_text(FILE *out, const struct rsvp_trace *trace,
		      const struct rsvp_findings *findings, const struct rsvp_view *view)
{
	struct table t = { .out = out, .view = view, .width = strlen("Incoming") };
	const struct rsvp_path *path = &trace->path;

	rsvp_obj_addr(trace->plan->query.session, &t.receiver);
	rsvp_obj_addr(trace->plan->query.diag.sender, &t.sender);
	for (unsigned int i = 0; i < path->count; i++) {
		t.width = widen(t.width, rsvp_hop_addr(&path->hops[i]));
		t.width = widen(t.width, &path->hops[i].response.incoming);
	}

	fprintf(out, "%sHop  %-*s  %-*s  Style  %*s  Timer   K%s%s\n", paint(&t, BOLD),
		t.width, "Address", t.width, "Incoming", RATE_WIDTH, "Reserved",
		view->alarms ? "  Alarms" : "", paint(&t, PLAIN));
	for (unsigned int i = 0; i < path->count; i++)
		print_hop(&t, &path->hops[i], i + 1);
	fputc('\n', out);
	print_findings(&t, findings);
	if (findings->result != RSVP_RESULT_NO_ANSWER)
		print_summary(out, trace);
}
