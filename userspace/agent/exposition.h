/* SPDX-License-Identifier: GPL-2.0 */
/* The metrics, in Prometheus's text format. */
#ifndef _RSVP_AGENT_EXPOSITION_H
#define _RSVP_AGENT_EXPOSITION_H

#include <event2/buffer.h>

#include "agent.h"

void rsvp_metrics_write(struct evbuffer *out, const struct rsvp_agent *agent);

/* @name is without "rsvp_", and is a counter if it ends in "_total". Nothing is escaped. */
void rsvp_metric(struct evbuffer *out, const char *name, u64 value, const char *help);
void rsvp_metric_heading(struct evbuffer *out, const char *name, const char *help);
void rsvp_metric_labelled(struct evbuffer *out, const char *name, const char *label,
			  const char *text, u64 value);

#endif /* _RSVP_AGENT_EXPOSITION_H */
