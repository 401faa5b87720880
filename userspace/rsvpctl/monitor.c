// SPDX-License-Identifier: GPL-2.0
/* rsvpctl monitor: the module's events as they happen, and what they do to alarms. */
#include <errno.h>
#include <poll.h>

#include "keyword.h"
#include "lib/record.h"
#include "rsvpctl.h"

enum {
	STATE = 1 << 0,
	ALARMS = 1 << 1,
	ERRORS = 1 << 2,
	QUERIES = 1 << 3,
	MALFORMED = 1 << 4,
	SETTINGS = 1 << 5,
	INTEGRITY = 1 << 6,
	ALL = 0xff,
};

static const struct rsvp_name topics[] = {
	{ STATE, "state" }, { ALARMS, "alarms" }, { ERRORS, "errors" }, { QUERIES, "queries" },
	{ MALFORMED, "malformed" }, { INTEGRITY, "integrity" }, { SETTINGS, "settings" },
	{ ALL, "all" }, {}
};

/**
 * struct monitor - a monitor that is running
 * @ctl: the options
 * @topics: what to print
 * @listener: the subscription
 * @events: its descriptor, or -1 while the module is unloaded
 * @watch: tells when the module is loaded
 * @alarms: every LSP's
 * @omitted: the alarms beyond the limit, as last reported
 * @stale: events were lost since the table was read
 */
struct monitor {
	struct rsvp_ctl *ctl;
	u32 topics;
	struct rsvp_listener listener;
	int events;
	struct rsvp_nl *watch;
	struct rsvp_alarmset *alarms;
	size_t omitted;
	bool stale;
};

static void help(void)
{
	puts("Usage: rsvpctl [-j] monitor [TOPIC ...]\n\n"
	     "Prints a line for each event until it is interrupted; with -j, a JSON object.\n"
	     "It says when events are lost, and waits for a module that is unloaded to return.\n\n"
	     "  state      Paths and Resvs that come, change and go\n"
	     "  alarms     those present at the start, then each raised, changed and cleared\n"
	     "  errors     each PathErr, ResvErr and Notify that is seen or sent\n"
	     "  queries    diagnostic requests answered and refused\n"
	     "  malformed  messages that could not be read\n"
	     "  integrity  messages that failed authentication, and last keys that have ended\n"
	     "  settings   each change of settings\n"
	     "  all        the default");
}

/* Takes over the reference to @record. */
static void print(const struct monitor *m, json_t *record)
{
	if (m->ctl->json) {
		rsvp_output(m->ctl, record);
	} else {
		printf("%s ", json_string_value(json_object_get(record, "time")));
		rsvp_record_print(stdout, record);
		putchar('\n');
		json_decref(record);
	}
	fflush(stdout);
}

static bool wants(const struct monitor *m, u32 event)
{
	static const u8 topic_of[] = {
		[RSVP_EVENT_STATE_NEW] = STATE,
		[RSVP_EVENT_STATE_CHANGED] = STATE,
		[RSVP_EVENT_STATE_GONE] = STATE,
		[RSVP_EVENT_FLUSHED] = STATE,
		[RSVP_EVENT_CONFIG] = SETTINGS,
		[RSVP_EVENT_QUERY_ANSWERED] = QUERIES,
		[RSVP_EVENT_QUERY_REFUSED] = QUERIES,
		[RSVP_EVENT_ERROR_SEEN] = ERRORS,
		[RSVP_EVENT_ERROR_SENT] = ERRORS,
		[RSVP_EVENT_MALFORMED] = MALFORMED,
		[RSVP_EVENT_UNAUTHENTIC] = INTEGRITY,
		[RSVP_EVENT_LAST_KEY_EXPIRED] = INTEGRITY,
	};

	return m->topics == ALL || (event < ARRAY_SIZE(topic_of) && (m->topics & topic_of[event]));
}

static void on_event(const struct rsvp_event_data *event, void *arg)
{
	struct monitor *m = arg;

	if (wants(m, event->type))
		print(m, rsvp_record_event(event));
	if (m->topics & ALARMS)
		rsvp_alarmset_event(m->alarms, event);
}

static void on_lost(u32 count, void *arg)
{
	struct monitor *m = arg;

	print(m, rsvp_record_lost(count));
	m->stale = true;
}

static void on_alarm(enum rsvp_alarm_change change, const struct rsvp_lsp_alarm *alarm, void *arg)
{
	json_t *record = rsvp_record_alarm(change, alarm);
	const struct monitor *m = arg;

	if (m->events < 0 && change == RSVP_ALARM_RAISED)
		rsvp_json_set_name(record, "event", "alarm_present");
	print(m, record);
}

/* These return 0, -ENOENT if the module is gone, or the exit status after an error. */

static int outcome(int err, const struct rsvp_nl *nl)
{
	return err == -ENOENT ? err : rsvp_verdict(err < 0 ? rsvp_nl_error(nl) : NULL);
}

static int read_table(struct monitor *m)
{
	struct rsvp_nl *nl;
	int status;

	m->stale = false;
	if (!(m->topics & ALARMS))
		return 0;
	/* A connection of its own, because the family's number changes with a reload. */
	nl = rsvp_nl_new();
	status = outcome(rsvp_alarmset_sync(m->alarms, nl), nl);
	rsvp_nl_free(nl);
	return status;
}

static int attach(struct monitor *m)
{
	int fd = rsvp_listener_open(&m->listener);
	int status = outcome(fd, m->listener.nl) ?: read_table(m);

	if (status)
		return status;
	m->events = fd;
	print(m, rsvp_record_new("listening"));
	return 0;
}

static void detach(struct monitor *m)
{
	rsvp_listener_close(&m->listener);
	if (m->events < 0)
		return;
	m->events = -1;
	print(m, rsvp_record_new("module_unloaded"));
	rsvp_alarmset_flush(m->alarms);
}

static void report_omitted(struct monitor *m)
{
	json_t *record;

	if (m->omitted == rsvp_alarmset_omitted(m->alarms))
		return;
	m->omitted = rsvp_alarmset_omitted(m->alarms);
	record = rsvp_record_new("alarms_omitted");
	rsvp_json_set_uint(record, "count", m->omitted);
	print(m, record);
}

static int step(struct monitor *m, int loads)
{
	struct pollfd fds[] = { { m->events, POLLIN, 0 }, { loads, POLLIN, 0 } };
	int status;

	if (poll(fds, ARRAY_SIZE(fds), -1) < 0)
		return errno == EINTR ? 0 : rsvp_fail("cannot poll: %s", strerror(errno));
	if (fds[0].revents) {
		status = outcome(rsvp_listener_read(&m->listener), m->listener.nl);
		return status ?: m->stale ? read_table(m) : 0;
	}
	if (!rsvp_nl_was_loaded(m->watch))
		return 0;
	/* A full queue may have hidden that it was unloaded. */
	detach(m);
	return attach(m);
}

static int follow(struct monitor *m)
{
	int loads = rsvp_nl_watch(m->watch), status;

	if (loads < 0)
		return rsvp_verdict(rsvp_nl_error(m->watch));
	/* At the start, a missing module is an error, as for any other command. */
	rsvp_nl_request(m->ctl->nl, RSVP_CMD_CONFIG_GET, 0);
	if (rsvp_nl_talk(m->ctl->nl, NULL, NULL))
		return rsvp_refused(m->ctl);
	for (status = attach(m); status <= 0; status = step(m, loads)) {
		if (status)
			detach(m);
		report_omitted(m);
		/* main() says why. */
		if (ferror(stdout))
			return EXIT_USAGE;
	}
	return status;
}

static int run(struct rsvp_ctl *ctl, char **words)
{
	struct monitor m = {
		.ctl = ctl,
		.topics = words[0] ? 0 : ALL,
		.listener = { .event = on_event, .lost = on_lost, .arg = &m },
		.events = -1,
	};
	int status;

	for (; words[0]; words++) {
		u32 topic;
		const char *wrong = rsvp_keyword_name(words[0], topics, &topic);

		if (wrong)
			return rsvp_fail("bad topic '%s': %s", words[0], wrong);
		m.topics |= topic;
	}
	m.watch = rsvp_nl_new();
	m.alarms = rsvp_alarmset_new(on_alarm, &m);
	status = follow(&m);
	rsvp_alarmset_free(m.alarms);
	rsvp_listener_close(&m.listener);
	rsvp_nl_free(m.watch);
	return status;
}

const struct rsvp_command rsvp_monitor_command = {
	"monitor", "print events as they happen", run, help
};
