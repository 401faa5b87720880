/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The alarms of each LSP, from every node: this node's own, those in its Path,
 * and those in each Resv that covers its sender. A plain flow counts as an LSP.
 *
 * An alarm is known by its reporter, error code, value and interface. One that is
 * in both Path and Resv counts once; two that differ within one of them are two.
 */
#ifndef _RSVP_LIB_ALARMSET_H
#define _RSVP_LIB_ALARMSET_H

#include "event.h"

#define RSVP_LSP_ALARMS_MAX	1024

enum rsvp_alarm_change {
	RSVP_ALARM_RAISED,
	RSVP_ALARM_CHANGED,
	RSVP_ALARM_CLEARED,
};

enum rsvp_alarm_source {
	RSVP_ALARM_LOCAL,
	RSVP_ALARM_IN_PATH,
	RSVP_ALARM_IN_RESV,
};

/**
 * struct rsvp_lsp_alarm - one alarm of one LSP; it lasts until the callback returns
 * @session: the LSP's SESSION
 * @sender: its SENDER_TEMPLATE
 * @spec: the ALARM_SPEC, which is framed correctly but may hold anything
 * @vrf: an ifindex; 0 in the default VRF
 * @source: the first place in which it is found
 * @severity: from its SEVERITY TLV, or -1
 */
struct rsvp_lsp_alarm {
	const struct rsvp_obj *session;
	const struct rsvp_obj *sender;
	const struct rsvp_obj *spec;
	u32 vrf;
	enum rsvp_alarm_source source;
	int severity;
};

struct rsvp_alarmset;

/* It must not change the set. */
typedef void (*rsvp_alarm_fn)(enum rsvp_alarm_change change, const struct rsvp_lsp_alarm *alarm,
			      void *arg);

/* @report, which may be NULL, is told of every change. Freeing reports nothing. */
struct rsvp_alarmset *rsvp_alarmset_new(rsvp_alarm_fn report, void *arg);
void rsvp_alarmset_free(struct rsvp_alarmset *set);

/* Make the set agree with the module's table. Returns what rsvp_nl_talk() does. */
int rsvp_alarmset_sync(struct rsvp_alarmset *set, struct rsvp_nl *nl);

/* Follow an event of any type. */
void rsvp_alarmset_event(struct rsvp_alarmset *set, const struct rsvp_event_data *event);

/* The table is empty: clear every alarm. */
void rsvp_alarmset_flush(struct rsvp_alarmset *set);

/* Give @fn each current alarm as RSVP_ALARM_RAISED. Those of one LSP come together. */
void rsvp_alarmset_walk(const struct rsvp_alarmset *set, rsvp_alarm_fn fn, void *arg);

/* How many ALARM_SPECs are left out now, because their LSP has RSVP_LSP_ALARMS_MAX. */
size_t rsvp_alarmset_omitted(const struct rsvp_alarmset *set);

#endif /* _RSVP_LIB_ALARMSET_H */
