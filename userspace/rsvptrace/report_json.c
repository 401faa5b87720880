// SPDX-License-Identifier: GPL-2.0
#include <time.h>

#include "lib/alloc.h"
#include "lib/decode.h"
#include "lib/flowname.h"

#include "report.h"

static void set(json_t *object, const char *key, json_t *value)
{
	json_object_set_new(object, key, rsvp_must(value));
}

static json_t *addr_json(const struct rsvp_addr *addr)
{
	char text[RSVP_ADDR_TEXT];

	return rsvp_addr_is_zero(addr) ? json_null() : json_string(rsvp_addr_text(addr, text));
}

static json_t *rate_json(const struct rsvp_hop *hop, u8 class)
{
	double rate;

	if (!rsvp_hop_rate(hop, class, &rate))
		return json_null();
	/* A shell can compare integers. Beyond 2^53 no JSON reader keeps them exact. */
	return rate < 0x1p53 ? json_integer((json_int_t)(rate + 0.5)) : json_real(rate);
}

static json_t *objects_json(const struct rsvp_hop *hop, bool only_alarms)
{
	json_t *list = json_array();
	const struct rsvp_obj *o;

	rsvp_for_each_hop_obj(o, hop)
		if (!only_alarms || o->class == RSVP_CLASS_ALARM_SPEC)
			json_array_append_new(list, rsvp_obj_json(o));
	return list;
}

static void set_response(json_t *j, const struct rsvp_hop *hop, const struct rsvp_view *view)
{
	const struct rsvp_response *r = &hop->response;
	const char *style = rsvp_hop_style(hop);

	set(j, "outgoing", addr_json(&r->outgoing));
	set(j, "incoming", addr_json(&r->incoming));
	set(j, "previous_hop", addr_json(&r->phop));
	set(j, "path_state", json_boolean(rsvp_hop_has_path_state(hop)));
	set(j, "style", style ? json_string(style) : json_null());
	set(j, "reserved_bps", rate_json(hop, RSVP_CLASS_FLOWSPEC));
	set(j, "sender_bps", rate_json(hop, RSVP_CLASS_SENDER_TSPEC));
	set(j, "timer_s", json_integer(r->timer));
	set(j, "k", json_integer(r->k));
	set(j, "merged", json_boolean(r->merged));
	set(j, "non_rsvp_routers", json_integer(rsvp_hop_non_rsvp(hop)));
	set(j, "d_ttl", json_integer(r->d_ttl));
	set(j, "r_error", json_integer(r->r_error));
	set(j, "arrival", json_integer(r->arrival));
	set(j, "objects", objects_json(hop, false));
	if (view->alarms)
		set(j, "alarms", objects_json(hop, true));
}

static json_t *hops_json(const struct rsvp_path *path, const struct rsvp_view *view)
{
	static const char * const statuses[] = {
		[RSVP_HOP_ANSWERED] = "answered",
		[RSVP_HOP_LOST] = "lost",
		[RSVP_HOP_SILENT] = "silent",
	};
	json_t *list = json_array();

	for (unsigned int i = 0; i < path->count; i++) {
		const struct rsvp_hop *hop = &path->hops[i];
		json_t *j = rsvp_must(json_object());

		set(j, "hop", json_integer(i + 1));
		set(j, "status", json_string(statuses[hop->status]));
		set(j, "address", addr_json(rsvp_hop_addr(hop)));
		if (hop->status == RSVP_HOP_ANSWERED)
			set_response(j, hop, view);
		json_array_append_new(list, j);
	}
	return list;
}

static json_t *probes_json(const struct rsvp_probes *probes)
{
	json_t *list = probes->sent ? json_array() : json_null();

	for (unsigned int i = 0; i < probes->count; i++)
		json_array_append_new(list, addr_json(&probes->routers[i]));
	return list;
}

json_t *rsvp_report_json(const struct rsvp_trace *trace, const struct rsvp_findings *findings,
			 const struct rsvp_view *view)
{
	const struct rsvp_query *q = &trace->plan->query;
	bool answered = findings->result != RSVP_RESULT_NO_ANSWER;
	json_t *j = rsvp_must(json_object());
	char name[RSVP_FLOWNAME_TEXT];

	set(j, "session", json_string(rsvp_session_text(q->session, name)));
	set(j, "sender", json_string(rsvp_sender_text(q->diag.sender, name)));
	set(j, "last_hop", addr_json(&q->diag.last_hop));
	set(j, "time", json_integer(time(NULL)));
	set(j, "result", json_string(rsvp_result_name(findings->result)));
	set(j, "reply", answered ? json_string(trace->hop_by_hop ? "hop-by-hop" : "direct") :
				   json_null());
	set(j, "rtt_us", answered ? json_integer((json_int_t)(trace->rtt_ms * 1000)) : json_null());
	set(j, "queries", json_integer(trace->queries));
	set(j, "fragments", json_integer(trace->fragments));
	set(j, "rejected", json_integer(trace->rejected));
	set(j, "hops", hops_json(&trace->path, view));
	set(j, "probes", probes_json(&trace->probes));
	set(j, "findings", json_incref(findings->list));
	return j;
}
