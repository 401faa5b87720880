// SPDX-License-Identifier: GPL-2.0
#include "agent.h"

/* A change of mode cannot be taken back, so no part after the policy may fail to configure. */
const struct rsvp_part *const rsvp_parts[] = {
	&rsvp_log_part, &rsvp_journal_part, &rsvp_metrics_part, &rsvp_carrier_part,
	&rsvp_keys_part, &rsvp_policy_part, &rsvp_labels_part, &rsvp_bandwidth_part,
	&rsvp_egress_part, &rsvp_receiver_part, &rsvp_lsp_part, &rsvp_sender_part,
	&rsvp_crankback_part, &rsvp_detour_part, &rsvp_signalling_part, &rsvp_control_part,
};

const size_t rsvp_part_count = ARRAY_SIZE(rsvp_parts);
