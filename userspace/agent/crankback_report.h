/* SPDX-License-Identifier: GPL-2.0 */
/* The IF_ID ERROR_SPECs that the agent writes: RFC 4920 6.3, 6.4.4 and 6.4.5. */
#ifndef _RSVP_AGENT_CRANKBACK_REPORT_H
#define _RSVP_AGENT_CRANKBACK_REPORT_H

#include "crankback_way.h"
#include "uapi/nf_rsvp.h"

/* Room for the longest lists, and for as much again from downstream. */
#define RSVP_REPORT_MAX	6144

/**
 * struct rsvp_identity - where this node is
 * @tlvs: NODE_ID, OSPF_AREA, ISIS_AREA and AUTONOMOUS_SYSTEM, each if it is configured
 * @len: their length
 * @router_id: no address if it is not configured
 * @as: or 0
 */
struct rsvp_identity {
	u8 tlvs[RSVP_REPORT_TLVS_MAX];
	unsigned int len;
	struct rsvp_addr router_id;
	u32 as;
};

/**
 * struct rsvp_report - what an error is to say
 * @cause: the error from downstream that this node gives up on; NULL if the failure is its own
 * @blockages: for NODE_EXCLUSIONS and LINK_EXCLUSIONS, or NULL
 * @interface: this node's end of the link that failed or was tried last, if there is one
 * @value: the error value
 * @code: the error code
 * @flags: RSVP_ERRF_*
 * @gives_up: it comes from a repair point, which names itself
 */
struct rsvp_report {
	const struct rsvp_obj *cause;
	const struct rsvp_blockages *blockages;
	struct rsvp_addr interface;
	u16 value;
	u8 code;
	u8 flags;
	bool gives_up;
};

/* Returns the ERROR_SPEC, in @buf. */
const struct rsvp_obj *rsvp_report_write(u8 buf[RSVP_REPORT_MAX], const struct rsvp_report *report,
					 const struct rsvp_site *site,
					 const struct rsvp_identity *identity);

#endif /* _RSVP_AGENT_CRANKBACK_REPORT_H */
