/* SPDX-License-Identifier: GPL-2.0 */
/* The metrics, in Prometheus's text format. */
#ifndef _RSVP_AGENT_EXPOSITION_H
#define _RSVP_AGENT_EXPOSITION_H

#include <event2/buffer.h>

#include "agent.h"

void rsvp_metrics_write(struct evbuffer *out, const struct rsvp_agent *agent);

#endif /* _RSVP_AGENT_EXPOSITION_H */
