// SPDX-License-Identifier: GPL-2.0
#include "agent.h"

/* The policy is last, because a change of mode cannot be taken back. */
const struct rsvp_part *const rsvp_parts[] = {
	&rsvp_log_part, &rsvp_journal_part, &rsvp_metrics_part, &rsvp_carrier_part,
	&rsvp_policy_part,
};

const size_t rsvp_part_count = ARRAY_SIZE(rsvp_parts);
