// SPDX-License-Identifier: GPL-2.0
/* rsvpctl state. At most one session is in memory at a time. */
#include "entry.h"
#include "filter.h"
#include "rsvpctl.h"

/**
 * struct listing - a 'state show' in progress
 * @ctl: the options
 * @filter: what to show
 * @session: under -j, the session being gathered
 * @session_id: that of the last entry shown
 * @started: whether there was one
 */
struct listing {
	struct rsvp_ctl *ctl;
	struct rsvp_filter filter;
	json_t *session;
	u32 session_id;
	bool started;
};

static void help(void)
{
	puts("Usage: rsvpctl [-j] [-d] state [show] [FILTER VALUE ...]\n\n"
	     "Prints each session with its Paths and Resvs. -d and -j decode every object.\n");
	rsvp_filter_help();
}

static void finish_session(struct listing *l)
{
	if (l->session)
		rsvp_output_element(l->ctl, l->session);
	l->session = NULL;
}

static int show_entry(const struct rsvp_entry *e, void *arg)
{
	const char *list = e->msg.type == RSVP_MSG_PATH ? "paths" : "resvs";
	struct listing *l = arg;
	bool first;

	if (!rsvp_filter_matches(&l->filter, e))
		return 0;
	first = !l->started || l->session_id != e->session_id;
	l->started = true;
	l->session_id = e->session_id;

	if (l->ctl->json) {
		if (first) {
			finish_session(l);
			l->session = rsvp_session_json(e);
		}
		rsvp_json_append(json_object_get(l->session, list), rsvp_entry_json(e));
	} else {
		if (first)
			rsvp_session_print(e);
		rsvp_entry_print(e, l->ctl->details);
	}
	return 0;
}

static int state(struct rsvp_ctl *ctl, char **words)
{
	struct listing l = { .ctl = ctl };
	int status;

	if (!rsvp_take_word(&words, "show"))
		rsvp_take_word(&words, "list");
	status = rsvp_filter_parse(&l.filter, words, NULL, "state", "filter");
	if (status)
		return status;
	if (rsvp_state_dump(ctl->nl, show_entry, &l)) {
		/* The array stays open, so that no parser takes a part for the whole. */
		json_decref(l.session);
		return rsvp_refused(ctl);
	}
	finish_session(&l);
	if (ctl->json)
		rsvp_output_end(ctl);
	return 0;
}

const struct rsvp_command rsvp_state_command = {
	"state", "print the sessions, with their Paths and Resvs", state, help
};
