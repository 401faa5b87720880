/* SPDX-License-Identifier: GPL-2.0 */
/* [log]: where records go, and how many. */
#ifndef _RSVP_AGENT_LOG_H
#define _RSVP_AGENT_LOG_H

#include "lib/json.h"

/**
 * struct rsvp_log_totals - since the agent started
 * @written: records
 * @withheld: records that were only counted, in a flood or as repeats
 * @failed: records that the JSON file did not take
 * @dropped: lines that any destination was too slow for
 */
struct rsvp_log_totals {
	u64 written;
	u64 withheld;
	u64 failed;
	u64 dropped;
};

/* Takes over @record, which lib/record.h has made. Its event decides its level. */
void rsvp_log(json_t *record);

/* Log that the agent could not do @action, unless @reason is NULL. */
void rsvp_log_failure(const char *action, const char *reason);

/* A warning for whoever started the agent, on standard error whatever the settings are. */
void rsvp_log_warn(const char *text);

/* Write the summaries of floods and repeats now. */
void rsvp_log_flush(void);
void rsvp_log_reopen(void);
struct rsvp_log_totals rsvp_log_totals(void);

#endif /* _RSVP_AGENT_LOG_H */
