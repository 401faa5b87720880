// SPDX-License-Identifier: GPL-2.0
/* A trace as a picture, in Graphviz's DOT language. Data flows from left to right. */
#include <stdlib.h>

#include "lib/alloc.h"
#include "lib/decode.h"
#include "lib/json.h"

#include "report.h"
#include "report_words.h"

#define GREEN		"\"#1a7f37\""
#define RED		"\"#cf222e\""
#define GREY		"\"#6e7781\""
#define PALE_GREEN	"\"#dafbe1\""
#define PALE_RED	"\"#ffebe9\""
#define PALE_GREY	"\"#f6f8fa\""

/* In characters. A reporter can send 64 KiB of text, which would dwarf the path. */
#define ALARM_TEXT_MAX	80

/**
 * struct picture - a graph being written
 * @out: where to
 * @trace: what it shows
 * @findings: and what that means
 * @alarms: the number of each alarm that has been drawn, by its bytes in hex
 */
struct picture {
	FILE *out;
	const struct rsvp_trace *trace;
	const struct rsvp_findings *findings;
	json_t *alarms;
};

/*
 * Up to @max characters of @text, inside a quoted label. Graphviz gives a meaning there to the
 * backslash and to HTML's entities.
 */
static void put_text(FILE *out, const char *text, size_t max)
{
	for (const char *p = text; *p; p++) {
		bool starts_character = (*p & 0xc0) != 0x80;

		if (starts_character && !max--) {
			fputs("...", out);
			return;
		}
		if (*p == '\n')
			fputs("\\l", out);
		else if (*p == '&')
			fputs("&amp;", out);
		else if (*p == '"' || *p == '\\')
			fprintf(out, "\\%c", *p);
		else
			fputc(*p, out);
	}
}

static void put_caption(const struct picture *p)
{
	json_t *finding;
	size_t i, size;
	char *text;
	FILE *caption = rsvp_must(open_memstream(&text, &size));

	rsvp_report_title(caption, p->trace->plan);
	json_array_foreach(p->findings->list, i, finding)
		fprintf(caption, "%s\n", json_string_value(json_object_get(finding, "text")));
	fclose(caption);
	fputs("\tlabel=\"\\l", p->out);
	put_text(p->out, rsvp_must(text), SIZE_MAX);
	fputs("\";\n", p->out);
	free(text);
}

static bool at_fault(const struct picture *p, unsigned int n)
{
	json_t *finding;
	size_t i;

	json_array_foreach(p->findings->list, i, finding)
		if (json_is_true(json_object_get(finding, "fault")) &&
		    json_integer_value(json_object_get(finding, "hop")) == n)
			return true;
	return false;
}

static void put_state(const struct picture *p, const struct rsvp_hop *hop)
{
	const struct rsvp_query *q = &p->trace->plan->query;
	struct rsvp_addr receiver = {}, sender = {};
	char rate[RSVP_RATE_TEXT];

	rsvp_obj_addr(q->session, &receiver);
	rsvp_obj_addr(q->diag.sender, &sender);
	if (rsvp_hop_is_reserved(hop))
		fprintf(p->out, "%s %s", rsvp_hop_style(hop) ?: "-", rsvp_hop_rate_text(hop, rate));
	else
		fputs("Path state", p->out);
	if (rsvp_hop_has(hop, &receiver))
		fputs("\\nreceiver", p->out);
	if (rsvp_hop_is_sender(hop, &sender))
		fputs("\\nsender", p->out);
	if (hop->response.merged)
		fputs("\\nmerge", p->out);
}

static void draw_hop(const struct picture *p, const struct rsvp_hop *hop, unsigned int n)
{
	const struct rsvp_addr *addr = rsvp_hop_addr(hop);
	char text[RSVP_ADDR_TEXT];

	fprintf(p->out, "\thop%u [label=\"hop %u\\n", n, n);
	if (!rsvp_addr_is_zero(addr))
		fprintf(p->out, "%s\\n", rsvp_addr_text(addr, text));
	if (rsvp_hop_has_path_state(hop))
		put_state(p, hop);
	else
		fputs(rsvp_hop_absence(hop), p->out);
	fputc('"', p->out);
	if (at_fault(p, n) || !rsvp_hop_has_path_state(hop))
		fputs(", color=" RED ", fillcolor=" PALE_RED, p->out);
	else if (rsvp_hop_is_reserved(hop))
		fputs(", color=" GREEN ", fillcolor=" PALE_GREEN, p->out);
	fputs("];\n", p->out);
}

/* From hop @n towards the receiver. A hop's reservation is for the link by which data leaves it. */
static void draw_link(const struct picture *p, const struct rsvp_hop *hop, unsigned int n)
{
	const char *look = rsvp_hop_is_reserved(hop) ? "color=" GREEN ", penwidth=2" :
						       "style=dashed";
	unsigned int routers = rsvp_hop_non_rsvp(hop);

	if (!routers) {
		fprintf(p->out, "\thop%u -> hop%u [%s];\n", n, n - 1, look);
		return;
	}
	fprintf(p->out,
		"\tcloud%u [label=\"%u non-RSVP\\nrouter%s\", shape=ellipse, style=dashed, margin=0];\n",
		n, routers, routers == 1 ? "" : "s");
	fprintf(p->out, "\thop%u -> cloud%u [%s];\n", n, n, look);
	fprintf(p->out, "\tcloud%u -> hop%u [style=dashed];\n", n, n - 1);
}

static void put_alarm(FILE *out, const json_t *alarm)
{
	struct rsvp_alarm_words words;

	if (!rsvp_alarm_words(alarm, &words)) {
		fputs("alarm, not understood\\nsee rsvptrace --alarms", out);
		return;
	}
	fprintf(out, "%s%salarm %s\\nfrom %s", words.severity ?: "", words.severity ? " " : "",
		words.cause, words.node);
	if (!words.text)
		return;
	/* In quotes, so that the reporter's words cannot pose as ours. */
	fputs("\\n\\\"", out);
	put_text(out, words.text, ALARM_TEXT_MAX);
	fputs("\\\"", out);
}

/* An alarm travels along the path, so it is drawn once, and tied to each hop that holds it. */
static void draw_alarm(const struct picture *p, const struct rsvp_obj *o, unsigned int n)
{
	json_t *alarm = rsvp_obj_json(o);
	const char *key = json_string_value(json_object_get(alarm, "hex"));
	size_t id = json_integer_value(json_object_get(p->alarms, key));

	if (!id) {
		id = json_object_size(p->alarms) + 1;
		rsvp_json_set_uint(p->alarms, key, id);
		fprintf(p->out, "\talarm%zu [label=\"", id);
		put_alarm(p->out, alarm);
		fputs("\", shape=note, style=filled, color=" RED ", fillcolor=" PALE_RED "];\n",
		      p->out);
	}
	fprintf(p->out, "\talarm%zu -> hop%u [color=" RED ", style=dotted, dir=none];\n", id, n);
	json_decref(alarm);
}

static void draw_path(const struct picture *p)
{
	const struct rsvp_path *path = &p->trace->path;

	fputs("\t{\n\trank=same;\n", p->out);
	for (unsigned int n = path->count; n; n--)
		draw_hop(p, &path->hops[n - 1], n);
	for (unsigned int n = path->count; n > 1; n--)
		draw_link(p, &path->hops[n - 1], n);
	fputs("\t}\n", p->out);
}

void rsvp_report_dot(FILE *out, const struct rsvp_trace *trace,
		     const struct rsvp_findings *findings)
{
	struct picture p = { out, trace, findings, rsvp_json_object() };
	const struct rsvp_obj *o;

	fputs("digraph rsvptrace {\n"
	      "\tgraph [fontname=Helvetica, fontsize=11, labeljust=l, nodesep=0.4, pad=0.15];\n"
	      "\tnode [fontname=Helvetica, fontsize=11, shape=box, style=\"rounded,filled\",\n"
	      "\t      color=" GREY ", fillcolor=" PALE_GREY "];\n"
	      "\tedge [color=" GREY ", arrowsize=0.7];\n", out);
	put_caption(&p);
	draw_path(&p);
	for (unsigned int n = trace->path.count; n; n--)
		rsvp_for_each_hop_obj(o, &trace->path.hops[n - 1])
			if (o->class == RSVP_CLASS_ALARM_SPEC)
				draw_alarm(&p, o, n);
	fputs("}\n", out);
	json_decref(p.alarms);
}
