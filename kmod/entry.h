/* SPDX-License-Identifier: GPL-2.0 */
/* One Path or Resv as netlink attributes: the same in a dump and in an event. */
#ifndef _RSVP_ENTRY_H
#define _RSVP_ENTRY_H

#include "alarm.h"
#include "grant.h"

/**
 * struct rsvp_entry - a state, ready to be written
 * @s: its session, locked
 * @state: the state
 * @reservation: that of a Path of ours
 * @shows_question: include a question that it is waiting on
 * @alarms: the local alarms that it carries
 */
struct rsvp_entry {
	const struct rsvp_session *s;
	const struct rsvp_state *state;
	struct rsvp_reservation reservation;
	bool shows_question;
	struct rsvp_alarm_set alarms;
};

/* @live: it is still in the table. Returns enough bytes for a message that holds it. */
size_t rsvp_entry_init(struct rsvp_entry *entry, const struct rsvp_ctx *ctx,
		       const struct rsvp_session *s, const struct rsvp_state *state, bool live);

int rsvp_entry_put(struct sk_buff *skb, const struct rsvp_entry *entry);

#endif /* _RSVP_ENTRY_H */
