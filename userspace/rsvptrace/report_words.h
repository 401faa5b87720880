/* SPDX-License-Identifier: GPL-2.0 */
/* The words that the table and the picture share. */
#ifndef RSVPTRACE_REPORT_WORDS_H
#define RSVPTRACE_REPORT_WORDS_H

#include <jansson.h>

#include "lib/text.h"

#include "path.h"

/**
 * struct rsvp_alarm_words - an alarm in brief. All of it is already escaped.
 * @severity: its name, or NULL
 * @cause: its name
 * @node: the reporter's address
 * @text: the reporter's first string, or NULL
 */
struct rsvp_alarm_words {
	const char *severity;
	const char *cause;
	const char *node;
	const char *text;
};

/* @words points into @alarm, from rsvp_obj_json(). False if it is damaged or of no known form. */
bool rsvp_alarm_words(const json_t *alarm, struct rsvp_alarm_words *words);

/* The reserved rate; "?" if the FLOWSPEC has none that is finite, and "-" with no FLOWSPEC. */
const char *rsvp_hop_rate_text(const struct rsvp_hop *hop, char buf[RSVP_RATE_TEXT]);

/* Why there is no state to show for @hop. */
const char *rsvp_hop_absence(const struct rsvp_hop *hop);

#endif /* RSVPTRACE_REPORT_WORDS_H */
