// SPDX-License-Identifier: GPL-2.0
/* rsvpctl alarm show. Of the state table, one session is in memory at a time. */
#include "alarm.h"
#include "filter.h"
#include "lib/alarm.h"
#include "lib/alarm_spec.h"
#include "lib/ifname.h"
#include "lib/local_alarm.h"
#include "lib/record.h"

#define KEY_SIZE	(2 * RSVP_FLOWNAME_TEXT + 16)

enum { CAUSE, SEVERITY, REPORTER, SOURCE, SLOTS };

/**
 * struct listing - an 'alarm show' in progress
 * @ctl: the options
 * @filter: which LSPs to show
 * @wanted: the fields that an alarm must have to be shown
 * @ipv6: show an interface's alarm as IPv6 sessions carry it
 * @raised: by lsp_key(), the alarms raised here on single LSPs
 * @previous: the last alarm printed as text
 * @set: the alarms of one session
 * @session_id: which that is
 * @omitted: alarms beyond the limit for one LSP
 */
struct listing {
	struct rsvp_ctl *ctl;
	struct rsvp_filter filter;
	json_t *wanted;
	bool ipv6;
	json_t *raised;
	json_t *previous;
	struct rsvp_alarmset *set;
	u32 session_id;
	size_t omitted;
};

static const char *parse_cause(void *target, const char *value)
{
	struct listing *l = target;
	u32 cause = 0;
	const char *wrong = rsvp_cause_parse(value, &cause);

	rsvp_json_set_uint(l->wanted, "code", RSVP_ERR_ALARMS);
	rsvp_json_set_uint(l->wanted, "value", cause);
	return wrong;
}

static const char *want_name(struct listing *l, const char *key, const struct rsvp_name *names,
			     const char *value)
{
	u32 number = 0;
	const char *wrong = rsvp_keyword_name(value, names, &number);

	rsvp_json_set_name(l->wanted, key, rsvp_name_of(names, number));
	return wrong;
}

static const char *parse_severity(void *target, const char *value)
{
	return want_name(target, "severity", rsvp_alarm_severities, value);
}

static const char *parse_source(void *target, const char *value)
{
	static const struct rsvp_name sources[] = {
		{ RSVP_ALARM_LOCAL, "local" }, { RSVP_ALARM_IN_PATH, "path" },
		{ RSVP_ALARM_IN_RESV, "resv" }, {}
	};

	return want_name(target, "source", sources, value);
}

static const char *parse_reporter(void *target, const char *value)
{
	struct listing *l = target;
	struct rsvp_addr reporter;
	const char *wrong = rsvp_keyword_addr(value, &reporter);

	if (wrong)
		return wrong;
	rsvp_json_set(l->wanted, "reporter", rsvp_json_addr(&reporter));
	l->ipv6 = reporter.len == 16;
	return NULL;
}

const struct rsvp_keyword rsvp_alarm_filters[] = {
	{ "cause", "NAME", "alarms with this probable cause", CAUSE, .parse = parse_cause },
	{ "severity", "NAME", "alarms of just this severity", SEVERITY, .parse = parse_severity },
	{ "reporter", "ADDRESS", "alarms from this node", REPORTER, .parse = parse_reporter },
	{ "source", "SOURCE", "local; or received in the path, or in a resv", SOURCE,
	  .parse = parse_source },
	{}
};

/* Takes over the reference to @alarm. */
static void show(struct listing *l, json_t *alarm)
{
	const char *key;
	json_t *value;

	json_object_foreach(l->wanted, key, value) {
		if (!json_equal(value, json_object_get(alarm, key))) {
			json_decref(alarm);
			return;
		}
	}
	if (l->ctl->json) {
		rsvp_output_element(l->ctl, alarm);
		return;
	}
	rsvp_alarm_print(alarm, l->previous);
	json_decref(l->previous);
	l->previous = alarm;
}

static const char *lsp_key(char key[KEY_SIZE], u32 vrf, const struct rsvp_obj *session,
			   const struct rsvp_obj *sender)
{
	char session_text[RSVP_FLOWNAME_TEXT], sender_text[RSVP_FLOWNAME_TEXT];

	snprintf(key, KEY_SIZE, "%u %s %s", vrf, rsvp_session_text(session, session_text),
		 rsvp_sender_text(sender, sender_text));
	return key;
}

static void remember(struct listing *l, const struct rsvp_raised_alarm *a)
{
	struct rsvp_lsp_alarm alarm = { a->session, a->sender, .vrf = a->vrf };
	json_t *list, *out = rsvp_json_object();
	struct rsvp_addr destination = {};
	char key[KEY_SIZE];
	bool ipv6;

	rsvp_obj_addr(a->session, &destination);
	ipv6 = destination.len == 16;
	alarm.spec = a->spec[ipv6] ?: a->spec[!ipv6];
	alarm.source = RSVP_ALARM_LOCAL;
	rsvp_lsp_alarm_describe(out, &alarm);
	rsvp_json_set(out, "withdrawn", json_true());
	list = json_object_get(l->raised, lsp_key(key, a->vrf, a->session, a->sender));
	rsvp_json_append(list ?: rsvp_json_set(l->raised, key, json_array()), out);
}

static void take_raised(const struct rsvp_raised_alarm *a, void *arg)
{
	struct listing *l = arg;
	json_t *out;

	if (!a->ifindex) {
		remember(l, a);
	} else if (rsvp_filter_admits_dev(&l->filter, a->ifindex)) {
		out = rsvp_json_object();
		rsvp_json_set_name(out, "dev", rsvp_ifname(a->ifindex));
		rsvp_json_set_name(out, "owner", rsvp_name_of(rsvp_owners, a->owner));
		rsvp_json_set_name(out, "source", "local");
		rsvp_alarm_describe(out, a->spec[l->ipv6] ?: a->spec[!l->ipv6]);
		show(l, out);
	}
}

/* Policy and ADMIN_STATUS withdraw all of a Path's local alarms, or none. */
static void show_withdrawn(struct listing *l, const struct rsvp_entry *path)
{
	char key[KEY_SIZE];
	json_t *list;

	if (path->alarms_len || !json_object_size(l->raised))
		return;
	lsp_key(key, path->vrf, rsvp_get(&path->msg, RSVP_SLOT_SESSION),
		rsvp_get(&path->msg, RSVP_SLOT_SENDER));
	list = json_object_get(l->raised, key);
	for (size_t i = 0; i < json_array_size(list); i++)
		show(l, json_incref(json_array_get(list, i)));
}

static void show_current(enum rsvp_alarm_change change __attribute__((unused)),
			 const struct rsvp_lsp_alarm *alarm, void *listing)
{
	json_t *out = rsvp_json_object();

	rsvp_lsp_alarm_describe(out, alarm);
	show(listing, out);
}

static void finish_session(struct listing *l)
{
	rsvp_alarmset_walk(l->set, show_current, l);
	l->omitted += rsvp_alarmset_omitted(l->set);
	rsvp_alarmset_flush(l->set);
}

static int take_entry(const struct rsvp_entry *e, void *arg)
{
	const struct rsvp_event_data event = { .entry = *e, .type = RSVP_EVENT_STATE_NEW };
	struct listing *l = arg;

	if (e->session_id != l->session_id)
		finish_session(l);
	l->session_id = e->session_id;
	/* The filter picks LSPs by their Paths. Any Resv may hold alarms for those. */
	if (e->msg.type == RSVP_MSG_PATH) {
		if (!rsvp_filter_matches(&l->filter, e))
			return 0;
		show_withdrawn(l, e);
	}
	rsvp_alarmset_event(l->set, &event);
	return 0;
}

static int show_all(struct listing *l)
{
	struct rsvp_ctl *ctl = l->ctl;
	const char *error = rsvp_local_alarm_list(ctl->nl, take_raised, l);

	if (error)
		return rsvp_verdict(error);
	if (rsvp_state_dump(ctl->nl, take_entry, l))
		return rsvp_refused(ctl);
	finish_session(l);
	if (ctl->json)
		rsvp_output_end(ctl);
	if (l->omitted)
		return rsvp_fail("%zu alarms are left out, beyond %d on an LSP; %s", l->omitted,
				 RSVP_LSP_ALARMS_MAX, "'rsvpctl state show' has them all");
	return 0;
}

int rsvp_alarm_show(struct rsvp_ctl *ctl, char **words)
{
	struct listing l = {
		.ctl = ctl,
		.wanted = rsvp_json_object(),
		.raised = rsvp_json_object(),
		.set = rsvp_alarmset_new(NULL, NULL),
	};
	bool given[SLOTS] = {};
	const struct rsvp_keywords keywords = { rsvp_alarm_filters, &l, given, NULL };
	int status;

	status = rsvp_filter_parse(&l.filter, words, &keywords, "alarm", "word") ?: show_all(&l);
	rsvp_alarmset_free(l.set);
	json_decref(l.previous);
	json_decref(l.raised);
	json_decref(l.wanted);
	return status;
}
