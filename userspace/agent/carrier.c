// SPDX-License-Identifier: GPL-2.0
/*
 * [alarms]: lossOfSignal from link carrier. The module holds the alarms, and this file
 * makes them agree with the links; so a restart or a reloaded module is no special case.
 */
#include <stdlib.h>

#include "agent.h"
#include "lib/alarm.h"
#include "lib/local_alarm.h"
#include "lib/record.h"
#include "lib/setting_list.h"
#include "links.h"
#include "log.h"
#include "timer.h"

#define LOSS_OF_SIGNAL		8
#define SERVICE_AFFECTING	2
#define HOLD_MAX_MS		3600000
/* While a link is lost, how often its alarm is checked, and raised again if need be. */
#define REVIEW_MS		5000

enum { CARRIER, HOLD_TIME, CLEAR_TIME, SEVERITY, REPORTER };

static const struct rsvp_name all_or_none[] = { { 1, "all" }, { 0, "none" }, {} };
static const struct rsvp_name or_auto[] = { { 0, "auto" }, {} };

static const struct rsvp_setting settings[] = {
	[CARRIER] = { "carrier", .kind = RSVP_SETTING_INTERFACES, all_or_none, RSVP_INTERFACES_MAX,
		      .initial = "none" },
	[HOLD_TIME] = { "hold-time", .kind = RSVP_SETTING_DURATION, .max = HOLD_MAX_MS,
			.initial = "2s" },
	[CLEAR_TIME] = { "clear-time", .kind = RSVP_SETTING_DURATION, .max = HOLD_MAX_MS },
	/* The first severity, "cleared", is not one to raise an alarm with. */
	[SEVERITY] = { "severity", .kind = RSVP_SETTING_CHOICE, rsvp_alarm_severities + 1,
		       .initial = "critical" },
	[REPORTER] = { "reporter", .kind = RSVP_SETTING_ADDRESSES, or_auto, 2, .initial = "auto" },
	{}
};

/**
 * struct carrier - the watch on the links
 * @agent: the agent
 * @values: the settings
 * @timer: runs review()
 */
static struct carrier {
	struct rsvp_agent *agent;
	const struct rsvp_value *values;
	struct rsvp_watch *timer;
} carrier;

static bool is_watched(const struct rsvp_link *link)
{
	struct rsvp_item item = {};

	memcpy(item.name, link->name, strlen(link->name));
	return carrier.values[CARRIER].number || rsvp_list_has(&carrier.values[CARRIER], &item);
}

/* Follow the carrier once it has stayed as it is for long enough. */
static void debounce(struct rsvp_link *link, u64 now_ms)
{
	const struct rsvp_value *values = carrier.values;
	bool clearing = link->lost && values[CLEAR_TIME].given;
	u64 due_ms = link->changed_ms + values[clearing ? CLEAR_TIME : HOLD_TIME].number;
	json_t *record;

	if (link->lost == !link->carrier)
		return;
	if (due_ms > now_ms) {
		rsvp_timer_within(carrier.timer, due_ms - now_ms);
		return;
	}
	link->lost = !link->carrier;
	record = rsvp_record_new(link->lost ? "carrier_lost" : "carrier_restored");
	rsvp_json_set(record, "dev", rsvp_json_text(link->name, strlen(link->name)));
	rsvp_log(record);
}

static const char *raise_on(const struct rsvp_link *link)
{
	const struct rsvp_value *reporters = &carrier.values[REPORTER];
	char text[64];
	struct rsvp_local_alarm alarm = {
		.target.ifindex = link->ifindex,
		.text = text,
		.owner = RSVP_OWNER_AGENT,
		.cause = LOSS_OF_SIGNAL,
		.severity = carrier.values[SEVERITY].number,
		.impact = SERVICE_AFFECTING,
	};

	for (size_t i = 0; i < reporters->count; i++)
		alarm.reporter[reporters->items[i].addr.len == 16] = reporters->items[i].addr;
	snprintf(text, sizeof(text), "%s %s",
		 rsvp_local_alarm_check_text(link->name) ? "the interface" : link->name,
		 link->up ? "has no carrier" : "is administratively down");
	return rsvp_local_alarm_raise(carrier.agent->nl, &alarm);
}

/* Note in @owners, by ifindex, who has raised lossOfSignal there. */
static void note_alarm(const struct rsvp_raised_alarm *alarm, void *owners)
{
	if (alarm->ifindex && alarm->cause == LOSS_OF_SIGNAL)
		rsvp_json_set_uint(owners, rsvp_reason("%u", alarm->ifindex), alarm->owner);
}

static void clear_stale(json_t *owners)
{
	struct rsvp_alarm_target target = {};
	struct rsvp_link *link;
	const json_t *owner;
	const char *ifindex;

	json_object_foreach(owners, ifindex, owner) {
		if (json_integer_value(owner) != RSVP_OWNER_AGENT)
			continue;
		target.ifindex = strtoul(ifindex, NULL, 10);
		link = rsvp_link_find(target.ifindex);
		/* An earlier agent's alarm that is still true keeps its time and count. */
		if (link && !link->carrier && is_watched(link))
			link->lost = true;
		if (!link || !link->lost)
			rsvp_log_failure("clear lossOfSignal",
					 rsvp_local_alarm_clear(carrier.agent->nl, &target,
								LOSS_OF_SIGNAL));
	}
}

static void raise_missing(const json_t *owners)
{
	const struct rsvp_link *link;

	LIST_FOREACH(link, &rsvp_links, list) {
		if (!link->lost)
			continue;
		if (!json_object_get(owners, rsvp_reason("%u", link->ifindex)))
			rsvp_log_failure("raise lossOfSignal", raise_on(link));
		rsvp_timer_within(carrier.timer, REVIEW_MS);
	}
}

static void review(void *arg RSVP_UNUSED)
{
	u64 now_ms = rsvp_uptime_ms();
	struct rsvp_link *link;
	const char *error;
	json_t *owners;

	LIST_FOREACH(link, &rsvp_links, list) {
		if (is_watched(link))
			debounce(link, now_ms);
		else
			link->lost = false;
	}
	if (!carrier.agent->attached)
		return;
	owners = rsvp_json_object();
	error = rsvp_local_alarm_list(carrier.agent->nl, note_alarm, owners);
	if (error) {
		rsvp_log_failure("list the local alarms", error);
		rsvp_timer_within(carrier.timer, REVIEW_MS);
	} else {
		clear_stale(owners);
		raise_missing(owners);
	}
	json_decref(owners);
}

static void review_soon(void)
{
	rsvp_timer_within(carrier.timer, 0);
}

static bool check(const struct rsvp_section *section, struct rsvp_ini_error *error)
{
	const struct rsvp_value *reporters = &section->values[REPORTER];

	error->line = section->lines[REPORTER];
	for (size_t i = 0; i < reporters->count; i++)
		if (!rsvp_addr_is_remote(&reporters->items[i].addr))
			return rsvp_ini_fail(error, "a reporter must be unicast, and not loopback");
	if (reporters->count == 2 && reporters->items[0].addr.len == reporters->items[1].addr.len)
		return rsvp_ini_fail(error, "reporter takes one address of each family");
	return true;
}

static const char *configure(struct rsvp_agent *agent, const struct rsvp_section *now,
			     const struct rsvp_section *before)
{
	carrier.agent = agent;
	carrier.values = now->values;
	if (before) {
		review_soon();
		return NULL;
	}
	carrier.timer = rsvp_timer_new(agent->base, review, NULL);
	return rsvp_links_start(agent->base, review_soon);
}

static const char *attach(struct rsvp_agent *agent RSVP_UNUSED)
{
	review_soon();
	return NULL;
}

static void stop(void)
{
	rsvp_links_stop();
	rsvp_watch_free(&carrier.timer);
}

const struct rsvp_part rsvp_carrier_part = {
	.section = "alarms",
	.settings = settings,
	.check = check,
	.configure = configure,
	.attach = attach,
	.stop = stop,
};
