/* SPDX-License-Identifier: GPL-2.0 */
/* Listening to the module's events, and noticing when some are missing. */
#ifndef _RSVP_LIB_EVENT_H
#define _RSVP_LIB_EVENT_H

#include "state.h"

/**
 * struct rsvp_event_data - one event; what it points to lasts until the callback returns
 * @entry: all of a state event. Of the others only @entry.ifindex, @entry.vrf and
 *	@entry.msg, whose data is NULL unless the message is well formed.
 * @bytes: the message, well formed or not; NULL if the event has none
 * @len: its length
 * @reason: the name of the counter for it, or NULL
 * @peer: the message's IP source, or its destination if this node sent it
 * @type: enum rsvp_event, or a higher number from a newer module
 * @seq: one more than in the last event
 * @r_error: in this node's response to a query
 */
struct rsvp_event_data {
	struct rsvp_entry entry;
	const u8 *bytes;
	size_t len;
	const char *reason;
	struct rsvp_addr peer;
	u32 type;
	u32 seq;
	u8 r_error;
};

/**
 * struct rsvp_listener - a subscription; set the first four fields and zero the rest
 * @event: takes each event
 * @lost: told that @count events are missing here, or an unknown number if it is 0.
 *	What was learnt from events is then stale: read the state again.
 * @arg: for all three
 * @question: takes each question, once RSVP_CMD_ATTACH has been sent on @nl; or NULL
 * @nl: its own connection, which explains a failure through rsvp_nl_error()
 * @next_seq: the number that the next event should have
 * @in_step: whether @next_seq is known
 * @overflowed: events were dropped after those that are still queued
 */
struct rsvp_listener {
	void (*event)(const struct rsvp_event_data *event, void *arg);
	void (*lost)(u32 count, void *arg);
	void *arg;
	void (*question)(const struct rsvp_entry *question, void *arg);
	struct rsvp_nl *nl;
	u32 next_seq;
	bool in_step;
	bool overflowed;
};

/*
 * Subscribe, afresh if need be; do so before reading the state. Returns a
 * descriptor to poll, or a negative errno. Close the listener in either case.
 */
int rsvp_listener_open(struct rsvp_listener *l);
void rsvp_listener_close(struct rsvp_listener *l);

/*
 * Deliver some of the events that wait, and never block. Returns 0, or a negative
 * errno after which the descriptor is closed: -ENOENT if the module was unloaded.
 */
int rsvp_listener_read(struct rsvp_listener *l);

/* Deliver one netlink message as rsvp_listener_read() does. Returns 0 or -EPROTO. */
int rsvp_listener_take(const struct nlmsghdr *message, void *listener);

/* What a neighbour's last event says of it: "up", "lost" or "restarted". */
extern const struct rsvp_name rsvp_neighbour_states[];

static inline bool rsvp_event_is_state(const struct rsvp_event_data *event)
{
	return event->type <= RSVP_EVENT_STATE_GONE;
}

#endif /* _RSVP_LIB_EVENT_H */
