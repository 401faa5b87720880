// SPDX-License-Identifier: GPL-2.0
/* rsvpctl bandwidth show: the agent's accounts. */
#include "lib/control.h"
#include "lib/text.h"
#include "rsvpctl.h"

static void help(void)
{
	puts("Usage: rsvpctl [-j] bandwidth [show]\n\n"
	     "Prints what is reserved on each interface, by holding priority. \"Held\" also\n"
	     "counts LSPs that are admitted and have no reservation yet. It needs rsvp-agent.");
}

static const char *rate_text(const json_t *rate, char buf[RSVP_RATE_TEXT])
{
	return json_is_number(rate) ? rsvp_rate_text(json_number_value(rate), buf) : "no limit";
}

static void show(json_t *dev, void *arg)
{
	char text[3][RSVP_RATE_TEXT];
	struct rsvp_ctl *ctl = arg;
	const json_t *rate;
	size_t priority;

	if (ctl->json) {
		rsvp_output_element(ctl, json_incref(dev));
		return;
	}
	printf("%s: reserved %s of %s, held %s\n", json_string_value(json_object_get(dev, "dev")),
	       rate_text(json_object_get(dev, "reserved_bps"), text[0]),
	       rate_text(json_object_get(dev, "reservable_bps"), text[1]),
	       rate_text(json_object_get(dev, "held_bps"), text[2]));
	json_array_foreach(json_object_get(dev, "reserved_by_priority_bps"), priority, rate)
		if (json_integer_value(rate))
			printf("    priority %zu  %s\n", priority, rate_text(rate, text[0]));
}

static int run(struct rsvp_ctl *ctl, char **words)
{
	const char *reason;

	rsvp_take_word(&words, "show");
	if (words[0])
		return rsvp_fail("unexpected '%s'; try 'rsvpctl bandwidth help'", words[0]);
	if (rsvp_control_query("bandwidth", show, ctl, &reason))
		return rsvp_verdict(reason);
	if (ctl->json)
		rsvp_output_end(ctl);
	return 0;
}

const struct rsvp_command rsvp_bandwidth_command = {
	"bandwidth", "print what is reserved, by interface and priority", run, help
};
