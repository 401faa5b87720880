// SPDX-License-Identifier: GPL-2.0
#include <time.h>

#include "lib/decode.h"
#include "lib/flowname.h"
#include "lib/json.h"

#include "report.h"

static json_t *addr_json(const struct rsvp_addr *addr)
{
	return rsvp_addr_is_zero(addr) ? json_null() : rsvp_json_addr(addr);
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
			rsvp_json_append(list, rsvp_obj_json(o));
	return list;
}

static void set_response(json_t *j, const struct rsvp_hop *hop, const struct rsvp_view *view)
{
	const struct rsvp_response *r = &hop->response;
	const char *style = rsvp_hop_style(hop);

	rsvp_json_set(j, "outgoing", addr_json(&r->outgoing));
	rsvp_json_set(j, "incoming", addr_json(&r->incoming));
	rsvp_json_set(j, "previous_hop", addr_json(&r->phop));
	rsvp_json_set(j, "path_state", json_boolean(rsvp_hop_has_path_state(hop)));
	rsvp_json_set(j, "style", style ? json_string(style) : json_null());
	rsvp_json_set(j, "reserved_bps", rate_json(hop, RSVP_CLASS_FLOWSPEC));
	rsvp_json_set(j, "sender_bps", rate_json(hop, RSVP_CLASS_SENDER_TSPEC));
	rsvp_json_set_uint(j, "timer_s", r->timer);
	rsvp_json_set_uint(j, "k", r->k);
	rsvp_json_set(j, "merged", json_boolean(r->merged));
	rsvp_json_set_uint(j, "non_rsvp_routers", rsvp_hop_non_rsvp(hop));
	rsvp_json_set_uint(j, "d_ttl", r->d_ttl);
	rsvp_json_set_uint(j, "r_error", r->r_error);
	rsvp_json_set_uint(j, "arrival", r->arrival);
	rsvp_json_set(j, "objects", objects_json(hop, false));
	if (view->alarms)
		rsvp_json_set(j, "alarms", objects_json(hop, true));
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
		json_t *j = rsvp_json_object();

		rsvp_json_set_uint(j, "hop", i + 1);
		rsvp_json_set(j, "status", json_string(statuses[hop->status]));
		rsvp_json_set(j, "address", addr_json(rsvp_hop_addr(hop)));
		if (hop->status == RSVP_HOP_ANSWERED)
			set_response(j, hop, view);
		rsvp_json_append(list, j);
	}
	return list;
}

static json_t *probes_json(const struct rsvp_probes *probes)
{
	json_t *list = probes->sent ? json_array() : json_null();

	for (unsigned int i = 0; i < probes->count; i++)
		rsvp_json_append(list, addr_json(&probes->routers[i]));
	return list;
}

json_t *rsvp_report_json(const struct rsvp_trace *trace, const struct rsvp_findings *findings,
			 const struct rsvp_view *view)
{
	const struct rsvp_query *q = &trace->plan->query;
	const char *reply = trace->hop_by_hop ? "hop-by-hop" : "direct";
	json_int_t rtt_us = (json_int_t)(trace->rtt_ms * 1000);
	bool answered = findings->result != RSVP_RESULT_NO_ANSWER;
	json_t *j = rsvp_json_object();
	char name[RSVP_FLOWNAME_TEXT];

	rsvp_json_set(j, "session", json_string(rsvp_session_text(q->session, name)));
	rsvp_json_set(j, "sender", json_string(rsvp_sender_text(q->diag.sender, name)));
	rsvp_json_set(j, "last_hop", addr_json(&q->diag.last_hop));
	rsvp_json_set_uint(j, "time", time(NULL));
	rsvp_json_set(j, "result", json_string(rsvp_result_name(findings->result)));
	rsvp_json_set(j, "reply", answered ? json_string(reply) : json_null());
	rsvp_json_set(j, "rtt_us", answered ? json_integer(rtt_us) : json_null());
	rsvp_json_set_uint(j, "queries", trace->queries);
	rsvp_json_set_uint(j, "fragments", trace->fragments);
	rsvp_json_set_uint(j, "rejected", trace->rejected);
	rsvp_json_set(j, "hops", hops_json(&trace->path, view));
	rsvp_json_set(j, "probes", probes_json(&trace->probes));
	rsvp_json_set(j, "findings", json_incref(findings->list));
	return j;
}
