/* SPDX-License-Identifier: GPL-2.0 */
/* This node's DIAG_RESPONSE: steps 1, 2, 4 and 5 of RFC 2745 4.1. It only reads state. */
#ifndef _RSVP_RESPONSE_H
#define _RSVP_RESPONSE_H

#include "alarm.h"
#include "resv.h"
#include "route.h"
#include "wire/diag.h"

/**
 * struct rsvp_report - a response, before it is written
 * @fixed: its fields
 * @s: the session, or NULL
 * @path: the sender's state, or NULL
 * @resv: the reservation to report, or NULL
 * @flow: the sender's part of that
 * @usual: with no @select, the response objects
 * @usual_count: how many
 * @select: the query's DIAG_SELECT, or NULL; it must be set again if the query moves
 * @tunnel: a SESSION_ASSOC to report, or NULL
 * @withheld: classes to leave out, or NULL
 * @no_alarms: leave out class 198 too
 * @has_route: there is a @route
 * @route: to the previous hop
 * @mtu: of the interface that the Path came in by
 * @objects_len: the size of its response objects
 * @alarms: the local ones, if they are selected
 */
struct rsvp_report {
	struct rsvp_response fixed;
	struct rsvp_session *s;
	const struct rsvp_path *path;
	const struct rsvp_resv *resv;
	struct rsvp_flow flow;
	const struct rsvp_obj *usual[5];
	unsigned int usual_count;
	const struct rsvp_obj *select;
	const struct rsvp_obj *tunnel;
	const unsigned long *withheld;
	bool no_alarms;
	bool has_route;
	struct rsvp_route route;
	unsigned int mtu;
	unsigned int objects_len;
	struct rsvp_alarm_set alarms;
};

void rsvp_report_gather(struct rsvp_ctx *ctx, const struct rsvp_pkt *dreq,
			const struct rsvp_diag *d,
			bool last_hop, struct rsvp_report *r);

/* Append the DIAG_RESPONSE. */
void rsvp_put_report(struct rsvp_writer *w, const struct rsvp_report *r, unsigned int addr_len);

#endif /* _RSVP_RESPONSE_H */
