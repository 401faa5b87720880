// SPDX-License-Identifier: GPL-2.0
/* The module's events as log records, with the names from [user-errors]. */
#include <inttypes.h>
#include <stdlib.h>

#include "agent.h"
#include "lib/alloc.h"
#include "lib/record.h"
#include "lib/stats.h"
#include "log.h"
#include "timer.h"

#define SKIPPED		"events_skipped_"
#define SKIPPED_MS	1000

/**
 * struct journal - what is needed to describe events
 * @names: of user errors, by "ENTERPRISE/SUB_ORG/VALUE"
 * @counters: the module's, when they were last read
 * @timer: reads them again
 */
static struct journal {
	const json_t *names;
	json_t *counters;
	struct rsvp_watch *timer;
} journal;

static char *error_key(u64 enterprise, u64 sub_org, u64 value)
{
	char *key;

	return rsvp_must(asprintf(&key, "%" PRIu64 "/%" PRIu64 "/%" PRIu64, enterprise, sub_org,
				  value) < 0 ? NULL : key);
}

/* RFC 5284 3: a value means something only within its sub-organisation, which is usually 0. */
static char *name_key(const char *key)
{
	char *copy = rsvp_must(strdup(key)), *rest = copy;
	const char *first = strsep(&rest, "/"), *second = strsep(&rest, "/");
	u64 enterprise, sub_org = 0, value;
	bool good;

	good = second && rsvp_number_parse(first, 0, UINT32_MAX, &enterprise) &&
	       (!rest || rsvp_number_parse(second, 0, UINT8_MAX, &sub_org)) &&
	       rsvp_number_parse(rest ?: second, 0, UINT16_MAX, &value);
	free(copy);
	return good ? error_key(enterprise, sub_org, value) : NULL;
}

static u64 number_of(const json_t *object, const char *key)
{
	return json_integer_value(json_object_get(object, key));
}

static void name_user_error(json_t *error)
{
	char *key;

	if (!json_object_get(error, "enterprise"))
		return;
	key = error_key(number_of(error, "enterprise"), number_of(error, "sub_org"),
			number_of(error, "value"));
	rsvp_json_set_name(error, "value_name",
			   json_string_value(json_object_get(journal.names, key)));
	free(key);
}

/* Returns the counters as they were before, for the caller to release. */
static json_t *read_counters(struct rsvp_nl *nl)
{
	json_t *stats = rsvp_stats_read(nl), *before = journal.counters;

	journal.counters = json_incref(json_object_get(stats, "counters"));
	json_decref(stats);
	return before;
}

/* In a flood the module makes only some events. Say how many more there were. */
static void report_skipped(void *arg)
{
	const struct rsvp_agent *agent = arg;
	json_t *before, *record;
	const json_t *value;
	const char *name;
	u64 was;

	if (!agent->attached)
		return;
	before = read_counters(agent->nl);
	json_object_foreach(journal.counters, name, value) {
		was = number_of(before, name);
		if (!before || strncmp(name, SKIPPED, strlen(SKIPPED)) != 0 ||
		    (u64)json_integer_value(value) <= was)
			continue;
		record = rsvp_record_new("events_skipped");
		rsvp_json_set_name(record, "of", name + strlen(SKIPPED));
		rsvp_json_set_uint(record, "count", json_integer_value(value) - was);
		rsvp_log(record);
		rsvp_timer_within(journal.timer, SKIPPED_MS);
	}
	json_decref(before);
}

static void take_event(struct rsvp_agent *agent RSVP_UNUSED,
		       const struct rsvp_event_data *event)
{
	json_t *record = rsvp_record_event(event);

	name_user_error(json_object_get(record, "user_error"));
	rsvp_log(record);
	if (event->type >= RSVP_EVENT_QUERY_ANSWERED)
		rsvp_timer_within(journal.timer, SKIPPED_MS);
}

static const char *configure(struct rsvp_agent *agent, const struct rsvp_section *now,
			     const struct rsvp_section *before)
{
	if (!before)
		journal.timer = rsvp_timer_new(agent->base, report_skipped, agent);
	journal.names = now->texts;
	return NULL;
}

static const char *attach(struct rsvp_agent *agent)
{
	json_decref(read_counters(agent->nl));
	return journal.counters ? NULL : rsvp_nl_error(agent->nl);
}

static void stop(void)
{
	rsvp_watch_free(&journal.timer);
	json_decref(journal.counters);
}

const struct rsvp_part rsvp_journal_part = {
	.section = "user-errors",
	.name_key = name_key,
	.key_syntax = "ENTERPRISE/VALUE and ENTERPRISE/SUB_ORG/VALUE, of 32, 8 and 16 bits",
	.configure = configure,
	.attach = attach,
	.event = take_event,
	.stop = stop,
};
