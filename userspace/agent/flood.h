/* SPDX-License-Identifier: GPL-2.0 */
/* Keeping a log readable: floods and repeats are counted, and then summarised. */
#ifndef _RSVP_AGENT_FLOOD_H
#define _RSVP_AGENT_FLOOD_H

#include <sys/queue.h>

#include "lib/json.h"

#define RSVP_FLOOD_PERIOD_MS	1000
/* Of the records whose repeats are being counted. */
#define RSVP_REPEATS_MAX	4096
#define RSVP_REPEAT_BYTES_MAX	(4 << 20)

/**
 * struct rsvp_flood - a filter; set the first four fields and zero the rest
 * @write: takes what passes, and the summaries; it may keep a reference
 * @arg: for @write
 * @rate: records of one event that pass in a period; 0 for no limit
 * @repeat_ms: for how long repeats of a record are only counted; 0 for not at all
 * @withheld: how many records have been counted and not written
 * @period_end_ms: when the current period ends
 * @counts: how many records of each event have come in it
 * @repeats: a tsearch() tree of records that have passed, by their text
 * @by_age: the same, oldest first
 * @repeat_count: how many those are
 * @repeat_bytes: and the length of their text
 */
struct rsvp_flood {
	void (*write)(json_t *record, void *arg);
	void *arg;
	u64 rate;
	u64 repeat_ms;
	u64 withheld;
	u64 period_end_ms;
	json_t *counts;
	void *repeats;

	STAILQ_HEAD(, rsvp_repeat) by_age;
	size_t repeat_count;
	size_t repeat_bytes;
};

/* Write @record or count it. With @once, it is a repeat if only its time is new. */
void rsvp_flood_take(struct rsvp_flood *f, json_t *record, bool once, u64 now_ms);

/* Write the summaries that are due. Returns whether to call again in a period. */
bool rsvp_flood_tick(struct rsvp_flood *f, u64 now_ms);

/* Write every summary now, and forget everything. Do this before a change of limits. */
void rsvp_flood_flush(struct rsvp_flood *f);

#endif /* _RSVP_AGENT_FLOOD_H */
