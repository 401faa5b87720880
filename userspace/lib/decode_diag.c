// SPDX-License-Identifier: GPL-2.0
/* The objects of Diagnostic Requests and Replies, RFC 2745 3.3 to 3.6. */
#include "formats.h"
#include "wire/diag.h"

static const struct rsvp_field diagnostic[] = {
	F_UINT("max_hops", 8), F_UINT("hop_count", 8), F_SKIP(15), F_BOOL("more_fragments"),
	F_UINT("request_id", 32), F_UINT("path_mtu", 16), F_UINT("fragment_offset", 16),
	F_ADDR("last_hop"), {}
};

static void diagnostic_objects(struct rsvp_reader *r)
{
	rsvp_read_object(r, "sender");
	rsvp_read_object(r, "requester");
}

static void selection(struct rsvp_reader *r)
{
	json_t *list = rsvp_json_set(r->out, "select", json_array());
	json_t *pair;

	for (; rsvp_left(r); r->p += 2) {
		/* The padding of an odd list. */
		if (rsvp_left(r) == 2 && !rsvp_get16(r->p))
			continue;
		pair = rsvp_json_append(list, json_object());
		rsvp_json_set_uint(pair, "class", r->p[0]);
		rsvp_json_set_uint(pair, "ctype", r->p[1]);
		rsvp_json_set_name(pair, "name", rsvp_class_name(r->p[0]));
	}
}

static const struct rsvp_field route[] = { F_SKIP(24), F_UINT("pointer", 8), {} };

static void route_nodes(struct rsvp_reader *r)
{
	rsvp_read_addrs(r, "nodes");
}

static const struct rsvp_name r_errors[] = {
	{ RSVP_RERR_NO_PATH, "no_path_state" },
	{ RSVP_RERR_TOO_BIG, "packet_too_big" },
	{ RSVP_RERR_ROUTE_TOO_BIG, "route_too_big" },
	{}
};

static const struct rsvp_field response[] = {
	F_UINT("arrival_seconds", 16), F_UINT("arrival_fraction", 16),
	F_ADDR("incoming"), F_ADDR("outgoing"), F_ADDR("phop"),
	F_UINT("d_ttl", 8), F_BOOL("merged"), F_FLAGS("r_error", 3, r_errors), F_UINT("k", 4),
	F_UINT("timer_s", 16), {}
};

const struct rsvp_class_formats rsvp_diag_formats[] = {
	{ RSVP_CLASS_DIAGNOSTIC,
	  FORMATS({ 1, .addr_len = 4, .fields = diagnostic, .rest = diagnostic_objects },
		  { 2, .addr_len = 16, .fields = diagnostic, .rest = diagnostic_objects }) },
	{ RSVP_CLASS_DIAG_SELECT, FORMATS({ 1, .rest = selection }) },
	{ RSVP_CLASS_ROUTE,
	  FORMATS({ 1, .addr_len = 4, .fields = route, .rest = route_nodes },
		  { 2, .addr_len = 16, .fields = route, .rest = route_nodes }) },
	{ RSVP_CLASS_DIAG_RESPONSE,
	  FORMATS({ 1, .addr_len = 4, .fields = response, .rest = rsvp_read_objects },
		  { 2, .addr_len = 16, .fields = response, .rest = rsvp_read_objects }) },
	{}
};
