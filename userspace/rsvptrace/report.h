/* SPDX-License-Identifier: GPL-2.0 */
/* Showing a trace to a person or to a program. */
#ifndef RSVPTRACE_REPORT_H
#define RSVPTRACE_REPORT_H

#include <stdio.h>

#include "findings.h"

/**
 * struct rsvp_view - what to show
 * @named: by class, the objects that the user asked for by name
 * @alarms: ALARM_SPECs were asked for, so that their absence means something
 * @objects: list every response object under its hop
 * @colour: use the terminal's colours
 */
struct rsvp_view {
	bool named[UINT8_MAX + 1];
	bool alarms;
	bool objects;
	bool colour;
};

/* One line that says what is traced. It needs no result, so it can come first. */
void rsvp_report_title(FILE *out, const struct rsvp_plan *plan);

/* The table, and under it the findings. */
void rsvp_report_text(FILE *out, const struct rsvp_trace *trace,
		      const struct rsvp_findings *findings, const struct rsvp_view *view);

/* A graph for Graphviz, with the title and the findings as its caption. */
void rsvp_report_dot(FILE *out, const struct rsvp_trace *trace,
		     const struct rsvp_findings *findings);

json_t *rsvp_report_json(const struct rsvp_trace *trace, const struct rsvp_findings *findings,
			 const struct rsvp_view *view);

#endif /* RSVPTRACE_REPORT_H */
