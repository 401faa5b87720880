/* SPDX-License-Identifier: GPL-2.0 */
/* The per-CPU counters. */
#ifndef _RSVP_STATS_H
#define _RSVP_STATS_H

#include <linux/minmax.h>

#include "uapi/counters.h"
#include "wire/msg.h"

enum rsvp_counter {
#define X(name, text) RSVP_C_##name,
	RSVP_COUNTERS(X)
#undef X
	RSVP_COUNTER_COUNT,
	RSVP_NO_REASON = RSVP_COUNTER_COUNT
};

#define RSVP_COUNTER_NAME_MAX	32

extern const char rsvp_counter_names[RSVP_COUNTER_COUNT][RSVP_COUNTER_NAME_MAX];

struct rsvp_stats {
	unsigned long count[RSVP_COUNTER_COUNT];
};

/* The rx_ and tx_ counters are each in order of message type, from @path on. */
static inline enum rsvp_counter rsvp_type_counter(enum rsvp_counter path, u8 type)
{
	/* Type 0 wraps, and so is among the others. */
	return path + min_t(unsigned int, type - RSVP_MSG_PATH, RSVP_MSG_DREP + 1 - RSVP_MSG_PATH);
}

/* Both enums list RSVP_FAULTS in the same order. */
static inline enum rsvp_counter rsvp_fault_counter(enum rsvp_fault fault)
{
	return RSVP_C_malformed_truncated + (fault - RSVP_FAULT_malformed_truncated);
}

#endif /* _RSVP_STATS_H */
