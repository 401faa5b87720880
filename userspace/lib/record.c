// SPDX-License-Identifier: GPL-2.0
#include <time.h>

#include "alarm_spec.h"
#include "decode.h"
#include "flowname.h"
#include "record.h"
#include "wire/diag.h"
#include "wire/flow.h"

/* A Resv may name thousands. */
#define SENDERS_MAX	16

static const struct rsvp_name events[] = {
	{ RSVP_EVENT_FLUSHED, "flushed" },
	{ RSVP_EVENT_CONFIG, "settings_changed" },
	{ RSVP_EVENT_QUERY_ANSWERED, "query_answered" },
	{ RSVP_EVENT_QUERY_REFUSED, "query_refused" },
	{ RSVP_EVENT_ERROR_SEEN, "error_seen" },
	{ RSVP_EVENT_ERROR_SENT, "error_sent" },
	{ RSVP_EVENT_MALFORMED, "malformed" },
	{ RSVP_EVENT_NEIGHBOUR_UP, "neighbour_up" },
	{ RSVP_EVENT_NEIGHBOUR_LOST, "neighbour_lost" },
	{ RSVP_EVENT_NEIGHBOUR_RESTARTED, "neighbour_restarted" },
	{ RSVP_EVENT_UNAUTHENTIC, "unauthentic" },
	{ RSVP_EVENT_LAST_KEY_EXPIRED, "last_key_expired" },
	{}
};

json_t *rsvp_record_new(const char *event)
{
	char seconds[sizeof("1970-01-01T00:00:00")] = "";
	json_t *record = rsvp_json_object();
	struct timespec now;
	struct tm tm;

	clock_gettime(CLOCK_REALTIME, &now);
	if (gmtime_r(&now.tv_sec, &tm))
		strftime(seconds, sizeof(seconds), "%FT%T", &tm);
	rsvp_json_set(record, "time", json_sprintf("%s.%03ldZ", seconds, now.tv_nsec / 1000000));
	rsvp_json_set_name(record, "event", event);
	return record;
}

static void set_flow(json_t *out, const struct rsvp_obj *session, const struct rsvp_obj *sender)
{
	char text[RSVP_FLOWNAME_TEXT];

	rsvp_json_set_name(out, "session", session ? rsvp_session_text(session, text) : NULL);
	rsvp_json_set_name(out, "sender", sender ? rsvp_sender_text(sender, text) : NULL);
}

static void set_flows(json_t *out, const struct rsvp_msg *m)
{
	char text[RSVP_FLOWNAME_TEXT];
	const struct rsvp_obj *o;
	json_t *senders;

	set_flow(out, rsvp_find(m, RSVP_SLOT_SESSION), rsvp_find(m, RSVP_SLOT_SENDER));
	if (!m->filters)
		return;
	senders = rsvp_json_set(out, "senders", json_array());
	rsvp_for_each_obj(o, m)
		if (o->class == RSVP_CLASS_FILTER_SPEC && json_array_size(senders) < SENDERS_MAX)
			rsvp_json_append(senders, json_string(rsvp_sender_text(o, text)));
	if (m->filters > SENDERS_MAX)
		rsvp_json_set_uint(out, "more_senders", m->filters - SENDERS_MAX);
}

static void describe_state(json_t *out, const struct rsvp_entry *e)
{
	bool path = e->msg.type == RSVP_MSG_PATH;
	struct rsvp_addr hop;

	set_flows(out, &e->msg);
	if (!path)
		rsvp_json_set_name(out, "style", rsvp_style_name(rsvp_msg_style(&e->msg)));
	rsvp_obj_addr(rsvp_get(&e->msg, RSVP_SLOT_HOP), &hop);
	rsvp_json_set_addr(out, path ? "phop" : "nhop", &hop);
	rsvp_json_set_dev(out, "out_dev", e->out_ifindex);
	rsvp_json_set_name(out, "origin", rsvp_name_of(rsvp_origins, e->origin));
	if (e->in_label != RSVP_NO_LABEL)
		rsvp_json_set_uint(out, "in_label", e->in_label);
	if (e->out_label != RSVP_NO_LABEL)
		rsvp_json_set_uint(out, "out_label", e->out_label);
}

static void describe_query(json_t *out, const struct rsvp_obj *diagnostic)
{
	struct rsvp_diag d;

	if (!diagnostic || !rsvp_diagnostic_valid(diagnostic))
		return;
	rsvp_diag_read(diagnostic, &d);
	set_flow(out, NULL, d.sender);
	rsvp_json_set_addr(out, "requester", &d.requester);
	rsvp_json_set_uint(out, "port", d.port);
	rsvp_json_set_uint(out, "request_id", d.request_id);
}

/* The fields of @o, with its class and bytes only if they do not say it all. */
static void set_object(json_t *out, const char *key, const struct rsvp_obj *o, const char *field)
{
	json_t *object;

	if (!o)
		return;
	object = rsvp_json_set(out, key, rsvp_obj_json(o));
	json_object_del(object, "class");
	json_object_del(object, "name");
	if (json_object_get(object, field) && !json_object_get(object, "malformed")) {
		json_object_del(object, "ctype");
		json_object_del(object, "hex");
	}
}

static void describe_message(json_t *out, const struct rsvp_msg *m)
{
	rsvp_json_set_name(out, "type", rsvp_msg_type_name(m->type));
	set_flows(out, m);
	if (m->type == RSVP_MSG_DREQ || m->type == RSVP_MSG_DREP)
		describe_query(out, rsvp_find(m, RSVP_SLOT_DIAGNOSTIC));
	set_object(out, "error", rsvp_find(m, RSVP_SLOT_ERROR), "node");
	/* RFC 5284 4.2: only the first is interpreted. */
	set_object(out, "user_error", rsvp_find(m, RSVP_SLOT_USER_ERROR), "enterprise");
}

static const char *event_name(const struct rsvp_event_data *event)
{
	static const char *const states[][2] = {
		[RSVP_EVENT_STATE_NEW] = { "path_up", "resv_up" },
		[RSVP_EVENT_STATE_CHANGED] = { "path_changed", "resv_changed" },
		[RSVP_EVENT_STATE_GONE] = { "path_down", "resv_down" },
	};

	if (rsvp_event_is_state(event))
		return states[event->type][event->entry.msg.type == RSVP_MSG_RESV];
	return rsvp_name_of(events, event->type) ?: "unknown";
}

json_t *rsvp_record_event(const struct rsvp_event_data *event)
{
	json_t *out = rsvp_record_new(event_name(event));
	const struct rsvp_entry *e = &event->entry;

	if (event->reason)
		rsvp_json_set(out, "reason", rsvp_json_text(event->reason, strlen(event->reason)));
	rsvp_json_set_dev(out, "vrf", e->vrf);
	rsvp_json_set_dev(out, "dev", e->ifindex);
	rsvp_json_set_addr(out, "peer", &event->peer);
	if (rsvp_event_is_state(event))
		describe_state(out, e);
	else if (event->type == RSVP_EVENT_MALFORMED && event->bytes)
		rsvp_json_set(out, "hex", rsvp_json_hex(event->bytes, event->len));
	else if (event->type == RSVP_EVENT_UNAUTHENTIC && event->len >= RSVP_HDR_LEN)
		rsvp_json_set_name(out, "type", rsvp_msg_type_name(event->bytes[RSVP_HDR_TYPE]));
	else if (e->msg.data)
		describe_message(out, &e->msg);
	if (event->type == RSVP_EVENT_QUERY_ANSWERED)
		rsvp_json_set_uint(out, "r_error", event->r_error);
	return out;
}

void rsvp_lsp_alarm_describe(json_t *out, const struct rsvp_lsp_alarm *alarm)
{
	static const char *const sources[] = {
		[RSVP_ALARM_LOCAL] = "local",
		[RSVP_ALARM_IN_PATH] = "path",
		[RSVP_ALARM_IN_RESV] = "resv",
	};

	set_flow(out, alarm->session, alarm->sender);
	rsvp_json_set_dev(out, "vrf", alarm->vrf);
	rsvp_json_set_name(out, "source", sources[alarm->source]);
	rsvp_alarm_describe(out, alarm->spec);
}

json_t *rsvp_record_alarm(enum rsvp_alarm_change change, const struct rsvp_lsp_alarm *alarm)
{
	static const char *const changes[] = {
		[RSVP_ALARM_RAISED] = "alarm_raised",
		[RSVP_ALARM_CHANGED] = "alarm_changed",
		[RSVP_ALARM_CLEARED] = "alarm_cleared",
	};
	json_t *out = rsvp_record_new(changes[change]);

	rsvp_lsp_alarm_describe(out, alarm);
	return out;
}

json_t *rsvp_record_lost(u32 count)
{
	json_t *out = rsvp_record_new("events_lost");

	if (count)
		rsvp_json_set_uint(out, "count", count);
	return out;
}

static void print_value(FILE *out, const json_t *value);

static void print_fields(FILE *out, const json_t *object, bool whole_record)
{
	const char *separator = whole_record ? " " : "", *key;
	const json_t *value;

	json_object_foreach((json_t *)object, key, value) {
		if (whole_record && (!strcmp(key, "time") || !strcmp(key, "event")))
			continue;
		if (json_is_array(value) && !json_array_size(value))
			continue;
		fprintf(out, "%s%s=", separator, key);
		print_value(out, value);
		separator = " ";
	}
}

static void print_value(FILE *out, const json_t *value)
{
	if (json_is_object(value)) {
		putc('{', out);
		print_fields(out, value, false);
		putc('}', out);
	} else if (json_is_array(value)) {
		putc('[', out);
		for (size_t i = 0; i < json_array_size(value); i++) {
			fputs(i ? " " : "", out);
			print_value(out, json_array_get(value, i));
		}
		putc(']', out);
	} else if (json_is_boolean(value)) {
		fputs(json_is_true(value) ? "true" : "false", out);
	} else {
		rsvp_value_print(out, value);
	}
}

void rsvp_record_print(FILE *out, const json_t *record)
{
	fputs(json_string_value(json_object_get(record, "event")), out);
	print_fields(out, record, true);
}
