/* SPDX-License-Identifier: GPL-2.0 */
/* The flow descriptor list of a Resv and its tears and errors, RFC 2205 3.1.4. */
#ifndef _RSVP_WIRE_FLOW_H
#define _RSVP_WIRE_FLOW_H

#include "writer.h"

/**
 * struct rsvp_flow - one sender's reservation; zero it to start a walk
 * @flowspec: the FLOWSPEC in force, which only a Resv must have
 * @filter: its FILTER_SPEC; NULL under WF
 * @label: the LABEL bound to it, or NULL
 * @rro: the RECORD_ROUTE bound to it, or NULL
 * @next: where the walk goes on
 */
struct rsvp_flow {
	const struct rsvp_obj *flowspec;
	const struct rsvp_obj *filter;
	const struct rsvp_obj *label;
	const struct rsvp_obj *rro;
	unsigned int next;
};

static inline u8 rsvp_msg_style(const struct rsvp_msg *m)
{
	return rsvp_style(rsvp_get(m, RSVP_SLOT_STYLE));
}

/* Step to the next FILTER_SPEC. A WF message has none. */
bool rsvp_flow_next(const struct rsvp_msg *m, struct rsvp_flow *flow);

#define rsvp_for_each_flow(flow, m) \
	for (memset(flow, 0, sizeof(struct rsvp_flow)); rsvp_flow_next(m, flow);)

/* Does @m apply to @sender, by name, or as WF within its SCOPE? Then fill @flow. */
bool rsvp_flow_find(const struct rsvp_msg *m, const struct rsvp_obj *sender,
		    struct rsvp_flow *flow);

/* For rsvp_parse(): does the list fit the style? */
bool rsvp_flows_valid(const struct rsvp_msg *m);

/**
 * struct rsvp_flow_edit - how rsvp_put_flows() copies a message
 * @keep: whether a FILTER_SPEC stays, and with it what is bound to it
 * @arg: for @keep
 * @hop: writes the RSVP_HOP; NULL leaves it as it is
 * @as_tear: leave out what a ResvTear made from a Resv must not have
 */
struct rsvp_flow_edit {
	bool (*keep)(const struct rsvp_obj *filter, const void *arg);
	const void *arg;
	void (*hop)(struct rsvp_writer *w, const void *arg);
	bool as_tear;
};

/* Copy the objects of @m in order, less some senders. Returns how many senders stay. */
unsigned int rsvp_put_flows(struct rsvp_writer *w, const struct rsvp_msg *m,
			    const struct rsvp_flow_edit *edit);

#endif /* _RSVP_WIRE_FLOW_H */
