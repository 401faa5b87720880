/* SPDX-License-Identifier: GPL-2.0 */
/* What the hops of a trace mean, RFC 2745 5. */
#ifndef RSVPTRACE_FINDINGS_H
#define RSVPTRACE_FINDINGS_H

#include <jansson.h>

#include "trace.h"

/* The exit codes. Of several results, the highest counts. */
enum rsvp_result {
	RSVP_RESULT_OK,
	RSVP_RESULT_USAGE,
	RSVP_RESULT_LOCAL_FAILURE,
	RSVP_RESULT_NO_RESERVATION,
	RSVP_RESULT_NO_PATH_STATE,
	RSVP_RESULT_PARTIAL,
	RSVP_RESULT_NO_ANSWER,
};

/**
 * struct rsvp_findings - the conclusions
 * @list: objects with "kind", "hop" (null if none), "fault" and "text"
 * @result: the worst of them
 */
struct rsvp_findings {
	json_t *list;
	enum rsvp_result result;
};

/* The caller releases @findings->list. */
void rsvp_findings_draw(struct rsvp_findings *findings, const struct rsvp_trace *trace);

const char *rsvp_result_name(enum rsvp_result result);

#endif /* RSVPTRACE_FINDINGS_H */
