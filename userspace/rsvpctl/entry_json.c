// SPDX-License-Identifier: GPL-2.0
#include "entry.h"
#include "lib/decode.h"
#include "wire/flow.h"

static void set_hop(json_t *out, const char *key, const struct rsvp_msg *m)
{
	const struct rsvp_obj *hop = rsvp_get(m, RSVP_SLOT_HOP);
	struct rsvp_addr addr;

	if (!rsvp_obj_addr(hop, &addr))
		return;
	rsvp_json_set_addr(out, key, &addr);
	rsvp_json_set_uint(out, "lih", rsvp_hop_lih(hop));
}

json_t *rsvp_session_json(const struct rsvp_entry *e)
{
	json_t *out = rsvp_json_object();

	rsvp_json_set(out, "session", rsvp_obj_json(rsvp_get(&e->msg, RSVP_SLOT_SESSION)));
	rsvp_json_set(out, "vrf", json_null());
	rsvp_json_set_dev(out, "vrf", e->vrf);
	rsvp_json_set(out, "paths", json_array());
	rsvp_json_set(out, "resvs", json_array());
	return out;
}

json_t *rsvp_entry_json(const struct rsvp_entry *e)
{
	json_t *out = rsvp_json_object(), *objects;
	const struct rsvp_msg *m = &e->msg;
	const struct rsvp_obj *o;

	if (m->type == RSVP_MSG_PATH) {
		rsvp_json_set(out, "sender", rsvp_obj_json(rsvp_get(m, RSVP_SLOT_SENDER)));
		set_hop(out, "phop", m);
		if (e->non_rsvp_hops >= 0)
			rsvp_json_set_uint(out, "non_rsvp_hops", e->non_rsvp_hops);
		rsvp_json_set_dev(out, "out_dev", e->out_ifindex);
		rsvp_json_set_addr(out, "out_addr", &e->out_addr);
		rsvp_json_set_addr(out, "next_hop", &e->next_hop);
	} else {
		set_hop(out, "nhop", m);
		rsvp_json_set_name(out, "style", rsvp_style_name(rsvp_msg_style(m)));
	}
	rsvp_json_set_name(out, "origin", rsvp_name_of(rsvp_origins, e->origin));
	rsvp_json_set(out, "dev", json_null());
	rsvp_json_set_dev(out, "dev", e->ifindex);
	rsvp_json_set_uint(out, "age_ms", e->age_ms);
	rsvp_json_set_uint(out, "expires_ms", e->expires_ms);
	if (rsvp_get(m, RSVP_SLOT_TIME_VALUES)->ctype == 1)
		rsvp_json_set_uint(out, "refresh_ms", rsvp_refresh_ms(m));

	objects = rsvp_json_set(out, "objects", json_array());
	rsvp_for_each_obj(o, m)
		rsvp_json_append(objects, rsvp_obj_json(o));
	if (m->type != RSVP_MSG_PATH)
		return out;
	objects = rsvp_json_set(out, "local_alarms", json_array());
	rsvp_for_each_between(o, e->alarms, e->alarms + e->alarms_len)
		rsvp_json_append(objects, rsvp_obj_json(o));
	return out;
}
