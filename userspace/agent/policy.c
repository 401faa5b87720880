// SPDX-License-Identifier: GPL-2.0
/* [policy]: the module's settings, sent in one request. */
#include <errno.h>

#include "agent.h"

static const struct rsvp_section *policy;

/*
 * What the file does not name is left to rsvpctl. What it has stopped naming goes
 * back to its default, if it has one that is the same everywhere.
 */
static int push(struct rsvp_nl *nl, const struct rsvp_section *now,
		const struct rsvp_section *before)
{
	struct nlmsghdr *request = rsvp_nl_request(nl, RSVP_CMD_CONFIG_SET, 0);
	bool any = false;

	rsvp_for_each_setting(s) {
		size_t i = s - rsvp_settings;

		if (now->lines[i] || (before && before->lines[i] && s->initial)) {
			rsvp_setting_put(request, s, &now->values[i]);
			any = true;
		}
	}
	return any ? rsvp_nl_talk(nl, NULL, NULL) : 0;
}

static const char *configure(struct rsvp_agent *agent, const struct rsvp_section *now,
			     const struct rsvp_section *before)
{
	int err = agent->attached ? push(agent->nl, now, before) : 0;

	/* A module that has just gone will be given the policy when it comes back. */
	if (err && err != -ENOENT)
		return rsvp_nl_error(agent->nl);
	policy = now;
	return NULL;
}

static const char *attach(struct rsvp_agent *agent)
{
	return push(agent->nl, policy, NULL) ? rsvp_nl_error(agent->nl) : NULL;
}

const struct rsvp_part rsvp_policy_part = {
	.section = "policy",
	.settings = rsvp_settings,
	.configure = configure,
	.attach = attach,
};
