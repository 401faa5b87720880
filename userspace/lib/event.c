// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/genetlink.h>

#include "event.h"

/* Events in one call, so that a flood leaves the caller time for its other work. */
#define BATCH	256

const struct rsvp_name rsvp_neighbour_states[] = {
	{ RSVP_EVENT_NEIGHBOUR_UP, "up" },
	{ RSVP_EVENT_NEIGHBOUR_LOST, "lost" },
	{ RSVP_EVENT_NEIGHBOUR_RESTARTED, "restarted" },
	{}
};

static int parse(struct rsvp_event_data *event, const struct nlmsghdr *nlh)
{
	const struct nlattr *attrs[RSVP_A_STATE_MAX + 1], *message;
	struct rsvp_entry *e = &event->entry;

	rsvp_nl_attrs(nlh, attrs, RSVP_A_STATE_MAX);
	if (!attrs[RSVP_A_STATE_EVENT] || !attrs[RSVP_A_STATE_SEQ])
		return -EPROTO;
	event->type = rsvp_nl_uint(attrs[RSVP_A_STATE_EVENT]);
	event->seq = rsvp_nl_uint(attrs[RSVP_A_STATE_SEQ]);
	event->reason = rsvp_nl_string(attrs[RSVP_A_STATE_REASON]);
	event->r_error = rsvp_nl_uint(attrs[RSVP_A_STATE_R_ERROR]);
	rsvp_nl_addr(attrs[RSVP_A_STATE_PEER], &event->peer);
	message = attrs[RSVP_A_STATE_MESSAGE];
	if (message) {
		event->bytes = mnl_attr_get_payload(message);
		event->len = mnl_attr_get_payload_len(message);
	}
	if (rsvp_event_is_state(event))
		return rsvp_entry_read(e, attrs);

	e->ifindex = rsvp_nl_uint(attrs[RSVP_A_STATE_IFINDEX]);
	e->vrf = rsvp_nl_uint(attrs[RSVP_A_STATE_VRF]);
	if (message && rsvp_parse(&e->msg, event->bytes, event->len))
		memset(&e->msg, 0, sizeof(e->msg));
	return 0;
}

static int take_question(const struct rsvp_listener *l, const struct nlmsghdr *message)
{
	const struct nlattr *attrs[RSVP_A_STATE_MAX + 1];
	struct rsvp_entry question;
	int err;

	rsvp_nl_attrs(message, attrs, RSVP_A_STATE_MAX);
	err = rsvp_entry_read(&question, attrs);
	if (!err && l->question)
		l->question(&question, l->arg);
	return err;
}

int rsvp_listener_take(const struct nlmsghdr *message, void *listener)
{
	struct rsvp_listener *l = listener;
	struct rsvp_event_data event = {};
	int err;

	if (((struct genlmsghdr *)mnl_nlmsg_get_payload(message))->cmd == RSVP_CMD_QUESTION)
		return take_question(l, message);
	err = parse(&event, message);
	if (err)
		return err;
	if (l->in_step && event.seq != l->next_seq) {
		l->overflowed = false;
		l->lost(event.seq - l->next_seq, l->arg);
	}
	l->next_seq = event.seq + 1;
	l->in_step = true;
	l->event(&event, l->arg);
	return 0;
}

int rsvp_listener_open(struct rsvp_listener *l)
{
	if (!l->nl)
		l->nl = rsvp_nl_new();
	l->in_step = false;
	l->overflowed = false;
	return rsvp_nl_subscribe(l->nl);
}

void rsvp_listener_close(struct rsvp_listener *l)
{
	if (l->nl)
		rsvp_nl_free(l->nl);
	l->nl = NULL;
}

int rsvp_listener_read(struct rsvp_listener *l)
{
	int err = 0;

	/*
	 * A full queue takes nothing more until it has been emptied, and no later
	 * event may come to show the gap. So read to the end, and report it there.
	 */
	for (unsigned int i = 0; !err && (i < BATCH || l->overflowed); i++) {
		err = rsvp_nl_receive(l->nl, rsvp_listener_take, l);
		if (err == -ENOBUFS) {
			l->overflowed = true;
			err = 0;
		}
	}
	if (err != -EAGAIN)
		return err;
	if (l->overflowed) {
		l->overflowed = false;
		l->in_step = false;
		l->lost(0, l->arg);
	}
	return 0;
}
