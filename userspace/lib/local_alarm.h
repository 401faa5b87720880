/* SPDX-License-Identifier: GPL-2.0 */
/* This node's own alarms, RFC 4783 3.1: building, raising, clearing and listing them. */
#ifndef _RSVP_LIB_LOCAL_ALARM_H
#define _RSVP_LIB_LOCAL_ALARM_H

#include "flowname.h"
#include "netlink.h"

#define RSVP_ALARM_TEXT_MAX	400
#define RSVP_ALL_CAUSES		(-1)

/**
 * struct rsvp_alarm_target - what an alarm is on
 * @ifindex: every LSP that uses this interface; or 0 for ...
 * @flow: one LSP, by a name that rsvp_flowname_complete() has accepted
 * @vrf: and the ifindex of its VRF, or 0
 */
struct rsvp_alarm_target {
	u32 ifindex;
	struct rsvp_flowname flow;
	u32 vrf;
};

/**
 * struct rsvp_local_alarm - an alarm to raise
 * @target: what it is on
 * @reporter: the node address, for IPv4 and for IPv6. Where there is none: the first
 *	global address on lo, else on the interface, else on any other.
 * @text: printable US-ASCII, or NULL
 * @owner: enum rsvp_owner
 * @cause: one of rsvp_alarm_causes, or any other number
 * @severity: one of rsvp_alarm_severities
 * @impact: one of rsvp_alarm_impacts
 */
struct rsvp_local_alarm {
	struct rsvp_alarm_target target;
	struct rsvp_addr reporter[2];
	const char *text;
	u32 owner;
	u16 cause;
	u8 severity;
	u8 impact;
};

/**
 * struct rsvp_alarm_facts - what an ALARM_SPEC says beyond the alarm itself
 * @node: the reporter, whose family is the object's
 * @interface: the interface's address. With none it is named by its index and ...
 * @router_id: this IPv4 address, or zero
 * @count: how often it has been raised
 * @global_time: seconds since 1970
 * @local_time: seconds since boot
 */
struct rsvp_alarm_facts {
	struct rsvp_addr node;
	struct rsvp_addr interface;
	struct rsvp_addr router_id;
	u32 count;
	u32 global_time;
	u32 local_time;
};

/**
 * struct rsvp_raised_alarm - an alarm that the module holds, until the callback returns
 * @session: its LSP's SESSION; NULL if it is on an interface
 * @sender: its LSP's SENDER_TEMPLATE; likewise
 * @spec: the ALARM_SPECs for IPv4 and for IPv6, of which one may be NULL
 * @vrf: its LSP's VRF, or 0
 * @ifindex: its interface, or 0
 * @owner: enum rsvp_owner
 * @cause: what tells it from others on the same target
 */
struct rsvp_raised_alarm {
	const struct rsvp_obj *session;
	const struct rsvp_obj *sender;
	const struct rsvp_obj *spec[2];
	u32 vrf;
	u32 ifindex;
	u32 owner;
	u16 cause;
};

typedef void (*rsvp_raised_fn)(const struct rsvp_raised_alarm *alarm, void *arg);

extern const struct rsvp_name rsvp_owners[];

/* Append the ALARM_SPEC. It fits RSVP_ALARM_SPEC_MAX if the text is acceptable. */
void rsvp_local_alarm_put(struct rsvp_writer *w, const struct rsvp_local_alarm *alarm,
			  const struct rsvp_alarm_facts *facts);

/* All of these return NULL, or what went wrong. The first needs no module. */
const char *rsvp_local_alarm_check_text(const char *text);

/*
 * One that is already there, with this target and cause, is replaced and its count
 * goes up; but the agent's leaves an operator's as it is.
 */
const char *rsvp_local_alarm_raise(struct rsvp_nl *nl, const struct rsvp_local_alarm *alarm);

/* @cause may be RSVP_ALL_CAUSES. This pays no heed to the owner. */
const char *rsvp_local_alarm_clear(struct rsvp_nl *nl, const struct rsvp_alarm_target *target,
				   int cause);

/* @fn must not use @nl. */
const char *rsvp_local_alarm_list(struct rsvp_nl *nl, rsvp_raised_fn fn, void *arg);

#endif /* _RSVP_LIB_LOCAL_ALARM_H */
