// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <syslog.h>
#include <time.h>
#include <unistd.h>

#include "agent.h"
#include "flood.h"
#include "lib/alloc.h"
#include "lib/record.h"
#include "log.h"
#include "privilege.h"
#include "sink.h"

/* Bytes of a line of text. A syslog daemon may drop a longer one whole. */
#define TEXT_MAX	8000
/* How long the agent's end waits for a slow reader. */
#define LINGER_MS	1000

enum { SYSLOG, FACILITY, STDERR, JSON_FILE, LEVEL, RATE, REPEAT_TIME };
enum { JSON_OFF, JSON_STDOUT };
enum { STDERR_OFF, STDERR_ON, STDERR_AUTO };

static const struct rsvp_name levels[] = {
	{ LOG_ERR, "error" }, { LOG_WARNING, "warning" }, { LOG_NOTICE, "notice" },
	{ LOG_INFO, "info" }, { LOG_DEBUG, "debug" }, {}
};

static const struct rsvp_name facilities[] = {
	{ LOG_DAEMON, "daemon" }, { LOG_USER, "user" }, { LOG_LOCAL0, "local0" },
	{ LOG_LOCAL1, "local1" }, { LOG_LOCAL2, "local2" }, { LOG_LOCAL3, "local3" },
	{ LOG_LOCAL4, "local4" }, { LOG_LOCAL5, "local5" }, { LOG_LOCAL6, "local6" },
	{ LOG_LOCAL7, "local7" }, {}
};

static const struct rsvp_name json_words[] = { { JSON_STDOUT, "stdout" }, { JSON_STDOUT, "-" },
					       { JSON_OFF, "off" }, {} };

static const struct rsvp_name stderr_words[] = {
	{ STDERR_ON, "on" }, { STDERR_OFF, "off" }, { STDERR_AUTO, "auto" }, {}
};

static const struct rsvp_setting settings[] = {
	[SYSLOG] = { "syslog", .kind = RSVP_SETTING_SWITCH, rsvp_on_off, .initial = "on" },
	[FACILITY] = { "facility", .kind = RSVP_SETTING_CHOICE, facilities, .initial = "daemon" },
	[STDERR] = { "stderr", .kind = RSVP_SETTING_CHOICE, stderr_words, .initial = "auto" },
	[JSON_FILE] = { "json", .kind = RSVP_SETTING_TEXT_VALUE, json_words, .initial = "off" },
	[LEVEL] = { "level", .kind = RSVP_SETTING_CHOICE, levels, .initial = "info" },
	[RATE] = { "rate", .kind = RSVP_SETTING_NUMBER, rsvp_or_off, UINT32_MAX, .initial = "100" },
	[REPEAT_TIME] = { "repeat-time", .kind = RSVP_SETTING_DURATION, .max = 86400000,
			  .initial = "10min" },
	{}
};

/**
 * struct kind - how the records of one event are treated
 * @event: its name; NULL for all others
 * @level: syslog's
 * @once: repeats are only counted
 */
static const struct kind {
	const char *event;
	int level;
	bool once;
} kinds[] = {
	{ "path_changed", LOG_DEBUG, false },
	{ "resv_changed", LOG_DEBUG, false },
	{ "path_up", LOG_INFO, false },
	{ "resv_up", LOG_INFO, false },
	{ "path_down", LOG_INFO, false },
	{ "resv_down", LOG_INFO, false },
	{ "query_answered", LOG_INFO, false },
	{ "settings_changed", LOG_INFO, false },
	{ "error_seen", LOG_WARNING, true },
	{ "error_sent", LOG_WARNING, true },
	{ "malformed", LOG_WARNING, true },
	{ "unauthentic", LOG_WARNING, true },
	{ "last_key_expired", LOG_WARNING, false },
	{ "alarm_raised", LOG_WARNING, false },
	{ "alarm_changed", LOG_WARNING, false },
	{ "carrier_lost", LOG_WARNING, false },
	{ "neighbour_lost", LOG_WARNING, false },
	{ "lsp_down", LOG_WARNING, false },
	{ "lsp_failed", LOG_WARNING, false },
	{ "lsp_cut", LOG_WARNING, false },
	{ "lsp_preempted", LOG_WARNING, false },
	{ "lsp_refused", LOG_WARNING, true },
	{ "lsp_not_steered", LOG_WARNING, true },
	{ "events_lost", LOG_WARNING, false },
	{ "events_skipped", LOG_WARNING, false },
	{ "log_dropped", LOG_WARNING, false },
	{ "module_absent", LOG_WARNING, false },
	{ "suppressed", LOG_WARNING, false },
	{ "repeated", LOG_WARNING, false },
	{ "reload_failed", LOG_ERR, false },
	{ "failure", LOG_ERR, true },
	{ NULL, LOG_NOTICE, false },
};

static void write_record(json_t *record, void *arg);

static void report_dropped(const char *name, u64 count)
{
	json_t *record = rsvp_record_new("log_dropped");

	rsvp_json_set_name(record, "of", name);
	rsvp_json_set_uint(record, "count", count);
	rsvp_log(record);
}

/**
 * struct log - the log
 * @values: its settings
 * @flood: what records go through
 * @tick: ends @flood's periods
 * @totals: all but what @flood counts
 * @syslog: the socket to the syslog daemon, once there is one
 * @text: standard error
 * @json: where JSON lines go, if anywhere
 * @to_stderr: whether text goes there
 * @failing: the last JSON line was not written
 */
static struct log {
	const struct rsvp_value *values;
	struct rsvp_flood flood;
	struct rsvp_watch *tick;
	struct rsvp_log_totals totals;
	struct rsvp_sink syslog;
	struct rsvp_sink text;
	struct rsvp_sink json;
	bool to_stderr;
	bool failing;
} out = {
	.flood.write = write_record,
	.syslog = { "syslog", report_dropped, .fd = -1 },
	.text = { "stderr", report_dropped, .fd = -1 },
	.json = { "json", report_dropped, .fd = -1 },
};

static const struct kind *kind_of(const json_t *record)
{
	const char *event = json_string_value(json_object_get(record, "event"));
	const struct kind *kind = kinds;

	while (kind->event && strcmp(kind->event, event) != 0)
		kind++;
	return kind;
}

static int connect_syslog(int type)
{
	const struct sockaddr_un addr = { AF_UNIX, _PATH_LOG };
	int fd = socket(AF_UNIX, type | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);

	if (fd < 0 || !connect(fd, (const struct sockaddr *)&addr, sizeof(addr)))
		return fd;
	close(fd);
	return -1;
}

/* As syslog(3) does, which would wait for a daemon that has stopped reading. */
static void write_syslog(int priority, const char *text)
{
	char stamp[sizeof("Mmm dd hh:mm:ss")] = "";
	time_t now = time(NULL);
	struct tm tm;
	int fd, err;

	if (localtime_r(&now, &tm))
		strftime(stamp, sizeof(stamp), "%b %e %T", &tm);
	for (bool fresh = false;; fresh = true) {
		err = rsvp_sink_put(&out.syslog, "<%d>%s rsvp-agent[%d]: %s", priority, stamp,
				    getpid(), text);
		if (!err || err == -ENOBUFS || fresh)
			return;
		fd = connect_syslog(SOCK_DGRAM);
		rsvp_sink_use(&out.syslog, fd < 0 ? connect_syslog(SOCK_STREAM) : fd);
	}
}

static void write_text(const json_t *record, int level)
{
	char *text = NULL;
	size_t len = 0;
	FILE *stream = rsvp_must(open_memstream(&text, &len));

	rsvp_record_print(stream, record);
	rsvp_must(fclose(stream) ? NULL : text);
	if (len > TEXT_MAX) {
		/* Cut between characters. */
		for (len = TEXT_MAX - strlen("..."); (text[len] & 0xc0) == 0x80;)
			len--;
		memcpy(text + len, "...", sizeof("..."));
	}
	if (out.values[SYSLOG].number)
		write_syslog((int)out.values[FACILITY].number | level, text);
	if (out.to_stderr)
		rsvp_sink_put(&out.text, "%s %s",
			      json_string_value(json_object_get(record, "time")), text);
	free(text);
}

static json_t *failure_record(const char *action, const char *reason)
{
	json_t *record = rsvp_record_new("failure");

	rsvp_json_set_name(record, "action", action);
	rsvp_json_set(record, "reason", rsvp_json_text(reason, strlen(reason)));
	return record;
}

static void write_json(json_t *record, int level)
{
	json_t *copy = rsvp_must(json_copy(record)), *failure;
	char *text;
	int err;

	rsvp_json_set_name(copy, "level", rsvp_name_of(levels, level));
	text = rsvp_must(json_dumps(copy, JSON_COMPACT));
	err = rsvp_sink_put(&out.json, "%s", text);
	free(text);
	json_decref(copy);
	out.totals.failed += err != 0;
	if (err && !out.failing) {
		failure = failure_record("write the JSON log", strerror(-err));
		write_text(failure, LOG_ERR);
		json_decref(failure);
	}
	out.failing = err;
}

static void write_record(json_t *record, void *arg RSVP_UNUSED)
{
	int level = kind_of(record)->level;

	if (level > (int)out.values[LEVEL].number)
		return;
	out.totals.written++;
	if (out.values[SYSLOG].number || out.to_stderr)
		write_text(record, level);
	if (out.json.fd >= 0)
		write_json(record, level);
}

void rsvp_log(json_t *record)
{
	const struct kind *kind = kind_of(record);

	if (kind->level <= (int)out.values[LEVEL].number) {
		rsvp_flood_take(&out.flood, record, kind->once, rsvp_uptime_ms());
		rsvp_timer_within(out.tick, RSVP_FLOOD_PERIOD_MS);
	}
	json_decref(record);
}

void rsvp_log_failure(const char *action, const char *reason)
{
	if (reason)
		rsvp_log(failure_record(action, reason));
}

void rsvp_log_warn(const char *text)
{
	char *safe = rsvp_escape(text, strlen(text));

	rsvp_sink_put(&out.text, "rsvp-agent: warning: %s", safe);
	free(safe);
}

void rsvp_log_flush(void)
{
	rsvp_flood_flush(&out.flood);
}

struct rsvp_log_totals rsvp_log_totals(void)
{
	out.totals.withheld = out.flood.withheld;
	out.totals.dropped = out.syslog.dropped + out.text.dropped + out.json.dropped;
	return out.totals;
}

static void tick(void *arg RSVP_UNUSED)
{
	if (rsvp_flood_tick(&out.flood, rsvp_uptime_ms()))
		rsvp_timer_within(out.tick, RSVP_FLOOD_PERIOD_MS);
}

/* Once it has been rotated away, the file must be made again. */
static void keep_writable(const char *path)
{
	char *copy = rsvp_must(strdup(path));
	struct stat st;

	rsvp_privilege_for_file(path, W_OK);
	if (!stat(path, &st) && S_ISREG(st.st_mode))
		rsvp_privilege_for_file(dirname(copy), W_OK);
	free(copy);
}

/* The old file stays open if the new one cannot be. */
static const char *open_json(const struct rsvp_value *where)
{
	int fd = -1;

	/* O_NONBLOCK, so that a FIFO with no reader is an error and not a hang. */
	if (where->text)
		fd = open(where->text, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | O_NOCTTY |
				       O_NONBLOCK, 0640);
	else if (where->number == JSON_STDOUT)
		fd = rsvp_sink_borrow(STDOUT_FILENO);
	if (fd < 0 && (where->text || where->number == JSON_STDOUT))
		return rsvp_reason("cannot open the JSON log %s: %s", where->text ?: "on stdout",
				   strerror(errno));
	if (where->text)
		keep_writable(where->text);
	rsvp_sink_use(&out.json, fd);
	return NULL;
}

void rsvp_log_reopen(void)
{
	rsvp_log_failure("reopen the JSON log", open_json(&out.values[JSON_FILE]));
}

/* systemd.exec(5): JOURNAL_STREAM names the stream, which a child may not have inherited. */
static bool stderr_is_journal(void)
{
	struct stat st;

	return !fstat(STDERR_FILENO, &st) &&
	       !strcmp(getenv("JOURNAL_STREAM") ?: "",
		       rsvp_reason("%ju:%ju", (uintmax_t)st.st_dev, (uintmax_t)st.st_ino));
}

static const char *configure(struct rsvp_agent *agent, const struct rsvp_section *now,
			     const struct rsvp_section *before)
{
	const struct rsvp_value *values = now->values;
	const char *error = open_json(&values[JSON_FILE]);

	if (error)
		return error;
	if (!before) {
		out.syslog.base = agent->base;
		out.text.base = agent->base;
		out.json.base = agent->base;
		rsvp_sink_use(&out.text, rsvp_sink_borrow(STDERR_FILENO));
		out.tick = rsvp_timer_new(agent->base, tick, NULL);
	}
	if (out.flood.rate != values[RATE].number ||
	    out.flood.repeat_ms != values[REPEAT_TIME].number)
		rsvp_log_flush();
	out.flood.rate = values[RATE].number;
	out.flood.repeat_ms = values[REPEAT_TIME].number;
	out.values = values;
	out.to_stderr = values[STDERR].number == STDERR_AUTO ?
			!values[SYSLOG].number || !stderr_is_journal() : values[STDERR].number;
	return NULL;
}

/* "json = on" would otherwise make a file of that name, wherever the agent was started. */
static bool check(const struct rsvp_section *section, struct rsvp_ini_error *error)
{
	const char *path = section->values[JSON_FILE].text;

	error->line = section->lines[JSON_FILE];
	return !path || strchr(path, '/') ||
	       rsvp_ini_fail(error, "bad json '%.64s': it takes a path with a '/', stdout or off",
			     path);
}

static void stop(void)
{
	u64 deadline_ms = rsvp_uptime_ms() + LINGER_MS;

	rsvp_log_flush();
	rsvp_watch_free(&out.tick);
	rsvp_sink_close(&out.json, deadline_ms);
	rsvp_sink_close(&out.syslog, deadline_ms);
	rsvp_sink_close(&out.text, deadline_ms);
}

const struct rsvp_part rsvp_log_part = {
	.section = "log",
	.settings = settings,
	.check = check,
	.configure = configure,
	.stop = stop,
};
