// SPDX-License-Identifier: GPL-2.0
/* rsvpctl neighbour show: what Hellos have shown. */
#include <inttypes.h>

#include "lib/event.h"
#include "lib/ifname.h"
#include "rsvpctl.h"

static void help(void)
{
	puts("Usage: rsvpctl [-j] neighbour [show]\n\n"
	     "Prints each neighbour that has exchanged Hellos with this node, what last\n"
	     "happened to it (up, lost or restarted), and how long ago.");
}

static int show(const struct nlmsghdr *reply, void *arg)
{
	const struct nlattr *attrs[RSVP_A_STATE_MAX + 1];
	char text[RSVP_ADDR_TEXT];
	struct rsvp_ctl *ctl = arg;
	struct rsvp_addr peer;
	const char *state;
	u32 ifindex, vrf;
	json_t *out;
	u64 age_ms;

	rsvp_nl_attrs(reply, attrs, RSVP_A_STATE_MAX);
	rsvp_nl_addr(attrs[RSVP_A_STATE_PEER], &peer);
	ifindex = rsvp_nl_uint(attrs[RSVP_A_STATE_IFINDEX]);
	vrf = rsvp_nl_uint(attrs[RSVP_A_STATE_VRF]);
	age_ms = rsvp_nl_uint(attrs[RSVP_A_STATE_AGE_MS]);
	state = rsvp_name_of(rsvp_neighbour_states, rsvp_nl_uint(attrs[RSVP_A_STATE_EVENT])) ?:
		"unknown";
	if (!ctl->json) {
		printf("%s dev %s", rsvp_addr_text(&peer, text), rsvp_ifname(ifindex));
		if (vrf)
			printf(" vrf %s", rsvp_ifname(vrf));
		printf(": %s %" PRIu64 " s ago\n", state, age_ms / 1000);
		return 0;
	}
	out = rsvp_json_object();
	rsvp_json_set(out, "address", rsvp_json_addr(&peer));
	rsvp_json_set_name(out, "dev", rsvp_ifname(ifindex));
	rsvp_json_set_dev(out, "vrf", vrf);
	rsvp_json_set_name(out, "state", state);
	rsvp_json_set_uint(out, "age_ms", age_ms);
	rsvp_output_element(ctl, out);
	return 0;
}

static int run(struct rsvp_ctl *ctl, char **words)
{
	rsvp_take_word(&words, "show");
	if (words[0])
		return rsvp_fail("unexpected '%s'; try 'rsvpctl neighbour help'", words[0]);
	rsvp_nl_request(ctl->nl, RSVP_CMD_NEIGHBOUR_GET, NLM_F_DUMP);
	if (rsvp_nl_talk(ctl->nl, show, ctl))
		return rsvp_refused(ctl);
	if (ctl->json)
		rsvp_output_end(ctl);
	return 0;
}

const struct rsvp_command rsvp_neighbour_command = {
	"neighbour", "print the neighbours that Hellos have shown", run, help
};
