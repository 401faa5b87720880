// SPDX-License-Identifier: GPL-2.0
/* No name, label or help here comes from the network, so nothing needs escaping. */
#include <inttypes.h>

#include "exposition.h"
#include "lib/alarm.h"
#include "lib/stats.h"
#include "log.h"
#include "timer.h"

#define SEVERITY_UNKNOWN	256

void rsvp_metric_heading(struct evbuffer *out, const char *name, const char *help)
{
	const char *suffix = strrchr(name, '_');

	evbuffer_add_printf(out, "# HELP rsvp_%s %s\n# TYPE rsvp_%s %s\n", name, help, name,
			    suffix && !strcmp(suffix, "_total") ? "counter" : "gauge");
}

void rsvp_metric(struct evbuffer *out, const char *name, u64 value, const char *help)
{
	rsvp_metric_heading(out, name, help);
	evbuffer_add_printf(out, "rsvp_%s %" PRIu64 "\n", name, value);
}

void rsvp_metric_labelled(struct evbuffer *out, const char *name, const char *label,
			  const char *text, u64 value)
{
	evbuffer_add_printf(out, "rsvp_%s{%s=\"%s\"} %" PRIu64 "\n", name, label, text, value);
}

static void put_stats(struct evbuffer *out, const json_t *stats)
{
	static const char *const sizes[][2] = {
		{ "sessions", "Sessions in the state table" },
		{ "paths", "Path states in the table" },
		{ "resvs", "Reservation states in the table" },
		{ "bytes", "Memory that the table holds" },
	};
	const json_t *table = json_object_get(stats, "table"), *value;
	json_t *meanings = rsvp_stats_meanings();
	const char *name;

	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++)
		rsvp_metric(out, rsvp_reason("table_%s", sizes[i][0]),
			    json_integer_value(json_object_get(table, sizes[i][0])), sizes[i][1]);
	json_object_foreach(json_object_get(stats, "counters"), name, value)
		rsvp_metric(out, rsvp_reason("%s_total", name), json_integer_value(value),
			    json_string_value(json_object_get(meanings, name)) ?:
			    "A counter of a newer module");
	json_decref(meanings);
}

static int put_settings(const struct nlmsghdr *reply, void *out)
{
	const struct nlattr *attrs[RSVP_A_CONFIG_MAX + 1];

	rsvp_nl_attrs(reply, attrs, RSVP_A_CONFIG_MAX);
	rsvp_metric_heading(out, "mode", "1 for the mode that the module is in");
	for (const struct rsvp_name *mode = rsvp_modes; mode->name; mode++)
		rsvp_metric_labelled(out, "mode", "mode", mode->name,
				     mode->value == rsvp_nl_uint(attrs[RSVP_A_CONFIG_MODE]));
	rsvp_metric(out, "table_max_sessions", rsvp_nl_uint(attrs[RSVP_A_CONFIG_MAX_SESSIONS]),
		    "The setting max-sessions");
	rsvp_metric(out, "table_max_bytes", rsvp_nl_uint(attrs[RSVP_A_CONFIG_MAX_BYTES]),
		    "The setting max-bytes");
	return 0;
}

static void count_alarm(enum rsvp_alarm_change change RSVP_UNUSED,
			const struct rsvp_lsp_alarm *alarm, void *arg)
{
	bool named = alarm->severity >= 0 && rsvp_name_of(rsvp_alarm_severities, alarm->severity);
	u64 *counts = arg;

	counts[named ? alarm->severity : SEVERITY_UNKNOWN]++;
}

static void put_alarms(struct evbuffer *out, const struct rsvp_alarmset *alarms)
{
	u64 counts[SEVERITY_UNKNOWN + 1] = {};

	rsvp_alarmset_walk(alarms, count_alarm, counts);
	rsvp_metric_heading(out, "alarms", "Current alarms from every node, once for each LSP");
	for (const struct rsvp_name *s = rsvp_alarm_severities; s->name; s++)
		rsvp_metric_labelled(out, "alarms", "severity", s->name, counts[s->value]);
	rsvp_metric_labelled(out, "alarms", "severity", "unknown", counts[SEVERITY_UNKNOWN]);
	rsvp_metric(out, "agent_untracked_alarms", rsvp_alarmset_omitted(alarms),
		    "ALARM_SPECs beyond the limit for one LSP");
}

static void put_agent(struct evbuffer *out, const struct rsvp_agent *agent)
{
	struct rsvp_log_totals totals = rsvp_log_totals();

	rsvp_metric_heading(out, "agent_info", "The agent's version");
	rsvp_metric_labelled(out, "agent_info", "version", RSVP_VERSION, 1);
	rsvp_metric(out, "agent_last_reload_successful", !agent->stale_config,
		    "0 if the last reload left the old configuration in force");
	rsvp_metric(out, "agent_reload_failures_total", agent->reloads_failed,
		    "Reloads that left the old configuration in force");
	rsvp_metric(out, "agent_state_reads_total", agent->state_reads,
		    "Readings of the whole table: on attaching, and after lost events");
	rsvp_metric(out, "agent_log_records_total", totals.written, "Records logged");
	rsvp_metric(out, "agent_log_withheld_total", totals.withheld,
		    "Records only counted, in a flood or as repeats");
	rsvp_metric(out, "agent_log_failures_total", totals.failed,
		    "Records that the JSON log did not take");
	rsvp_metric(out, "agent_log_dropped_total", totals.dropped,
		    "Lines dropped because syslog, stderr or the JSON log was not being read");
}

void rsvp_metrics_write(struct evbuffer *out, const struct rsvp_agent *agent)
{
	json_t *stats = agent->attached ? rsvp_stats_read(agent->nl) : NULL;

	put_agent(out, agent);
	for (size_t i = 0; i < rsvp_part_count; i++)
		if (rsvp_parts[i]->metrics)
			rsvp_parts[i]->metrics(out);
	rsvp_metric(out, "module_up", !!stats, "1 if the agent is attached to the module");
	if (!stats)
		return;
	rsvp_nl_request(agent->nl, RSVP_CMD_CONFIG_GET, 0);
	if (rsvp_nl_talk(agent->nl, put_settings, out))
		rsvp_log_failure("read the settings", rsvp_nl_error(agent->nl));
	put_alarms(out, agent->alarms);
	put_stats(out, stats);
	json_decref(stats);
}
