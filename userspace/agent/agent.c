// SPDX-License-Identifier: GPL-2.0
/* The agent's life: starting, reloading, and following the module as it comes and goes. */
#include <errno.h>
#include <signal.h>
#include <unistd.h>

#include "agent.h"
#include "lib/alloc.h"
#include "lib/record.h"
#include "log.h"
#include "privilege.h"
#include "timer.h"

#define RETRY_MS	1000

/**
 * struct process - the agent, and what only this file needs
 * @agent: what the parts share
 * @path: the configuration file
 * @config: what is in force
 * @listener: the module's events
 * @loads: hears of modules being loaded
 * @on_event: reads @listener, while attached
 * @on_load: reads @loads
 * @retry: attaches again after a failure
 * @reread: reads the state again after events were lost
 * @signals: SIGHUP, SIGTERM and SIGINT
 * @next_read_ms: the earliest time for @reread
 */
struct process {
	struct rsvp_agent agent;
	const char *path;
	struct rsvp_config *config;
	struct rsvp_listener listener;
	struct rsvp_nl *loads;
	struct rsvp_watch *on_event;
	struct rsvp_watch *on_load;
	struct rsvp_watch *retry;
	struct rsvp_watch *reread;
	struct rsvp_watch *signals[3];
	u64 next_read_ms;
};

static const char *configure_part(struct process *p, size_t i, const struct rsvp_config *now,
				  const struct rsvp_config *before)
{
	if (!rsvp_parts[i]->configure)
		return NULL;
	return rsvp_parts[i]->configure(&p->agent, &now->sections[i],
					before ? &before->sections[i] : NULL);
}

/* All of @config, or none. Returns false, with @error set, if @p->config is still in force. */
static bool configure(struct process *p, struct rsvp_config *config, struct rsvp_ini_error *error)
{
	const char *reason = NULL;
	size_t done = 0;

	while (done < rsvp_part_count && !(reason = configure_part(p, done, config, p->config)))
		done++;
	if (!reason) {
		if (p->config)
			rsvp_config_free(p->config);
		p->config = config;
		return true;
	}
	error->line = 0;
	rsvp_ini_fail(error, "%s", reason);
	while (p->config && done--)
		rsvp_log_failure("restore the configuration",
				 configure_part(p, done, p->config, config));
	rsvp_config_free(config);
	return false;
}

static void reload(void *process)
{
	struct process *p = process;
	struct rsvp_ini_error error;
	struct rsvp_config *config;
	json_t *record;

	/* Even a bad file must not keep the log in one that has been rotated away. */
	rsvp_log_reopen();
	config = rsvp_config_load(p->path, &error);
	p->agent.stale_config = !config || !configure(p, config, &error);
	p->agent.reloads_failed += p->agent.stale_config;

	record = rsvp_record_new(p->agent.stale_config ? "reload_failed" : "reloaded");
	rsvp_json_set(record, "file", rsvp_json_text(p->path, strlen(p->path)));
	if (p->agent.stale_config && error.line)
		rsvp_json_set_uint(record, "line", error.line);
	if (p->agent.stale_config)
		rsvp_json_set(record, "reason", rsvp_json_text(error.reason, strlen(error.reason)));
	rsvp_log(record);
}

static void detach(struct process *p)
{
	p->agent.attached = false;
	rsvp_watch_free(&p->on_event);
	rsvp_listener_close(&p->listener);
	rsvp_timer_cancel(p->reread);
	rsvp_timer_cancel(p->retry);
}

/* The module is out of reach. If it is not loaded, its loading will be announced. */
static void lose_module(struct process *p, int err, const char *reason)
{
	if (err == -ENOENT) {
		rsvp_log(rsvp_record_new("module_absent"));
		rsvp_alarmset_flush(p->agent.alarms);
		for (size_t i = 0; i < rsvp_part_count; i++)
			if (rsvp_parts[i]->absent)
				rsvp_parts[i]->absent();
	} else {
		rsvp_log_failure("attach to the module", reason);
	}
	detach(p);
	if (err != -ENOENT)
		rsvp_timer_within(p->retry, RETRY_MS);
}

static int read_state(struct process *p, const char **reason)
{
	int err = rsvp_alarmset_sync(p->agent.alarms, p->agent.nl);

	if (err)
		*reason = rsvp_nl_error(p->agent.nl);
	for (size_t i = 0; i < rsvp_part_count && !err; i++)
		if (rsvp_parts[i]->read)
			err = rsvp_parts[i]->read(&p->agent, reason);
	p->agent.state_reads += !err;
	p->next_read_ms = rsvp_uptime_ms() + RETRY_MS;
	return err;
}

static void reread(void *process)
{
	struct process *p = process;
	const char *reason = NULL;
	int err = read_state(p, &reason);

	if (err)
		lose_module(p, err, reason);
	else
		rsvp_log(rsvp_record_new("state_reread"));
}

static void take_loss(u32 count, void *process)
{
	struct process *p = process;
	u64 now_ms = rsvp_uptime_ms();

	rsvp_log(rsvp_record_lost(count));
	rsvp_timer_within(p->reread, p->next_read_ms > now_ms ? p->next_read_ms - now_ms : 0);
}

static void take_event(const struct rsvp_event_data *event, void *process)
{
	struct process *p = process;

	for (size_t i = 0; i < rsvp_part_count; i++)
		if (rsvp_parts[i]->event)
			rsvp_parts[i]->event(&p->agent, event);
	rsvp_alarmset_event(p->agent.alarms, event);
}

static void take_question(const struct rsvp_entry *question, void *process RSVP_UNUSED)
{
	for (size_t i = 0; i < rsvp_part_count; i++)
		if (rsvp_parts[i]->question)
			rsvp_parts[i]->question(question);
}

static void take_alarm(enum rsvp_alarm_change change, const struct rsvp_lsp_alarm *alarm,
		       void *arg RSVP_UNUSED)
{
	rsvp_log(rsvp_record_alarm(change, alarm));
}

static void read_events(void *process)
{
	struct process *p = process;
	int err = rsvp_listener_read(&p->listener);

	if (err)
		lose_module(p, err, rsvp_nl_error(p->listener.nl));
}

/* Returns 0, or a negative errno and the @reason. */
static int attach(struct process *p, const char **reason)
{
	int fd = rsvp_listener_open(&p->listener), err;

	*reason = fd < 0 ? rsvp_nl_error(p->listener.nl) : NULL;
	if (fd < 0)
		return fd;
	/* The family has a new number each time that the module is loaded. */
	rsvp_nl_free(p->agent.nl);
	p->agent.nl = rsvp_nl_new();
	for (size_t i = 0; i < rsvp_part_count && !*reason; i++)
		if (rsvp_parts[i]->attach)
			*reason = rsvp_parts[i]->attach(&p->agent);
	if (*reason)
		return -EINVAL;
	err = read_state(p, reason);
	if (err)
		return err;
	p->on_event = rsvp_reader_new(p->agent.base, fd, read_events, p);
	p->agent.attached = true;
	rsvp_log(rsvp_record_new("attached"));
	return 0;
}

static void reattach(void *process)
{
	struct process *p = process;
	const char *reason;
	int err;

	detach(p);
	err = attach(p, &reason);
	if (err)
		lose_module(p, err, reason);
}

static void read_loads(void *process)
{
	struct process *p = process;

	if (rsvp_nl_was_loaded(p->loads))
		reattach(p);
}

static void quit(void *base)
{
	event_base_loopbreak(base);
}

static int start(struct process *p, struct rsvp_config *config)
{
	struct rsvp_ini_error error;
	const char *reason;
	json_t *record;
	int fd, err;

	if (!configure(p, config, &error))
		return rsvp_complain(EXIT_USAGE, rsvp_reason("%s: %s", p->path, error.reason));
	rsvp_privilege_for_file(p->path, R_OK);
	reason = rsvp_privilege_drop();
	if (reason)
		return rsvp_complain(EXIT_KERNEL, reason);
	fd = rsvp_nl_watch(p->loads);
	if (fd < 0)
		return rsvp_complain(EXIT_KERNEL, rsvp_nl_error(p->loads));
	p->on_load = rsvp_reader_new(p->agent.base, fd, read_loads, p);

	record = rsvp_record_new("started");
	rsvp_json_set_name(record, "version", RSVP_VERSION);
	rsvp_json_set_uint(record, "pid", getpid());
	rsvp_log(record);
	err = attach(p, &reason);
	if (err && err != -ENOENT)
		return rsvp_complain(EXIT_KERNEL, reason);
	if (err)
		lose_module(p, err, reason);
	return 0;
}

static void finish(struct process *p)
{
	detach(p);
	for (size_t i = rsvp_part_count; i--;)
		if (rsvp_parts[i]->stop)
			rsvp_parts[i]->stop();
	for (size_t i = 0; i < ARRAY_SIZE(p->signals); i++)
		rsvp_watch_free(&p->signals[i]);
	rsvp_watch_free(&p->on_load);
	rsvp_watch_free(&p->retry);
	rsvp_watch_free(&p->reread);
	if (p->config)
		rsvp_config_free(p->config);
	rsvp_alarmset_free(p->agent.alarms);
	rsvp_nl_free(p->agent.nl);
	rsvp_nl_free(p->loads);
	event_base_free(p->agent.base);
}

int rsvp_agent_run(const char *path, struct rsvp_config *config)
{
	struct event_base *base = rsvp_must(event_base_new());
	struct process p = {
		.agent.base = base,
		.agent.nl = rsvp_nl_new(),
		.agent.listener = &p.listener,
		.agent.alarms = rsvp_alarmset_new(take_alarm, NULL),
		.path = path,
		.listener = { .event = take_event, .lost = take_loss, .arg = &p,
			      .question = take_question },
		.loads = rsvp_nl_new(),
		.retry = rsvp_timer_new(base, reattach, &p),
		.reread = rsvp_timer_new(base, reread, &p),
		.signals = { rsvp_signal_new(base, SIGHUP, reload, &p),
			     rsvp_signal_new(base, SIGTERM, quit, base),
			     rsvp_signal_new(base, SIGINT, quit, base) },
	};
	int status;

	/* A log or a scraper that goes away, or a full file, is an error and not the end. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	status = start(&p, config);
	if (!status) {
		if (event_base_dispatch(base) < 0)
			status = rsvp_complain(EXIT_KERNEL, "the event loop has failed");
		rsvp_log_flush();
		rsvp_log(rsvp_record_new("stopped"));
	}
	finish(&p);
	return status;
}
