// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "state.h"

const struct rsvp_name rsvp_origins[] = {
	{ RSVP_ORIGIN_OBSERVED, "observed" },
	{ RSVP_ORIGIN_SENT, "sent" },
	{ RSVP_ORIGIN_RELAYED, "relayed" },
	{ RSVP_ORIGIN_LOCAL, "local" },
	{}
};

struct dump {
	rsvp_entry_fn fn;
	void *arg;
};

static void read_alarms(struct rsvp_entry *e, const struct nlattr *attr)
{
	const u8 *p = attr ? mnl_attr_get_payload(attr) : e->msg.data;
	const u8 *end = attr ? p + mnl_attr_get_payload_len(attr) : p;

	e->alarms = p;
	while (rsvp_obj_check(p, end))
		p = rsvp_obj_end(rsvp_obj_at(p));
	e->alarms_len = p - e->alarms;
}

static u32 read_label(const struct nlattr *attr)
{
	return attr ? rsvp_nl_uint(attr) : RSVP_NO_LABEL;
}

static void read_decisions(struct rsvp_entry *e, const struct nlattr **attrs)
{
	const struct nlattr *error = attrs[RSVP_A_STATE_ERROR], *route = attrs[RSVP_A_STATE_ROUTE];
	const struct nlattr *question = attrs[RSVP_A_STATE_QUESTION];

	if (!error ||
	    rsvp_parse(&e->error, mnl_attr_get_payload(error), mnl_attr_get_payload_len(error)))
		memset(&e->error, 0, sizeof(e->error));
	rsvp_nl_addr(attrs[RSVP_A_STATE_NEIGHBOUR], &e->neighbour);
	rsvp_nl_addr(attrs[RSVP_A_STATE_RESV_HOP], &e->resv_hop);
	e->flowspec = rsvp_nl_obj(attrs[RSVP_A_STATE_FLOWSPEC]);
	e->reason = rsvp_nl_string(attrs[RSVP_A_STATE_REASON]);
	e->route = route ? mnl_attr_get_payload(route) : NULL;
	e->route_len = route ? mnl_attr_get_payload_len(route) : 0;
	e->in_label = read_label(attrs[RSVP_A_STATE_IN_LABEL]);
	e->out_label = read_label(attrs[RSVP_A_STATE_OUT_LABEL]);
	e->question = question ? (int)rsvp_nl_uint(question) : RSVP_NO_QUESTION;
	e->token = rsvp_nl_uint(attrs[RSVP_A_STATE_TOKEN]);
	e->style = rsvp_nl_uint(attrs[RSVP_A_STATE_STYLE]);
	e->ends_here = attrs[RSVP_A_STATE_ENDS_HERE];
	e->admitted = attrs[RSVP_A_STATE_ADMITTED];
	e->swaps = attrs[RSVP_A_STATE_SWAPS];
}

int rsvp_entry_read(struct rsvp_entry *e, const struct nlattr **attrs)
{
	const struct nlattr *message = attrs[RSVP_A_STATE_MESSAGE], *hops;

	if (!message ||
	    rsvp_parse(&e->msg, mnl_attr_get_payload(message), mnl_attr_get_payload_len(message)) ||
	    (e->msg.type != RSVP_MSG_PATH && e->msg.type != RSVP_MSG_RESV))
		return -EPROTO;

	rsvp_nl_addr(attrs[RSVP_A_STATE_OUT_ADDR], &e->out_addr);
	rsvp_nl_addr(attrs[RSVP_A_STATE_NEXT_HOP], &e->next_hop);
	e->age_ms = rsvp_nl_uint(attrs[RSVP_A_STATE_AGE_MS]);
	e->expires_ms = rsvp_nl_uint(attrs[RSVP_A_STATE_EXPIRES_MS]);
	e->session_id = rsvp_nl_uint(attrs[RSVP_A_STATE_SESSION_ID]);
	e->vrf = rsvp_nl_uint(attrs[RSVP_A_STATE_VRF]);
	e->origin = rsvp_nl_uint(attrs[RSVP_A_STATE_ORIGIN]);
	e->ifindex = rsvp_nl_uint(attrs[RSVP_A_STATE_IFINDEX]);
	e->out_ifindex = rsvp_nl_uint(attrs[RSVP_A_STATE_OUT_IFINDEX]);
	hops = attrs[RSVP_A_STATE_NON_RSVP_HOPS];
	e->non_rsvp_hops = hops ? (int)rsvp_nl_uint(hops) : -1;
	e->id = rsvp_nl_uint(attrs[RSVP_A_STATE_ID]);
	read_alarms(e, attrs[RSVP_A_STATE_ALARMS]);
	read_decisions(e, attrs);
	return 0;
}

static int read_entry(const struct nlmsghdr *reply, void *arg)
{
	const struct nlattr *attrs[RSVP_A_STATE_MAX + 1];
	const struct dump *dump = arg;
	struct rsvp_entry e;

	rsvp_nl_attrs(reply, attrs, RSVP_A_STATE_MAX);
	return rsvp_entry_read(&e, attrs) ?: dump->fn(&e, dump->arg);
}

int rsvp_state_dump(struct rsvp_nl *nl, rsvp_entry_fn fn, void *arg)
{
	struct dump dump = { fn, arg };

	rsvp_nl_request(nl, RSVP_CMD_STATE_GET, NLM_F_DUMP);
	return rsvp_nl_talk(nl, read_entry, &dump);
}
