// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/genetlink.h>

#include "stats.h"
#include "uapi/counters.h"

json_t *rsvp_stats_meanings(void)
{
	json_t *out = rsvp_json_object();

#define X(name, meaning) rsvp_json_set_name(out, #name, meaning);
	RSVP_COUNTERS(X)
#undef X
	return out;
}

/* Names come from the module, so one that is newer than this program shows all it has. */
static int read_stats(const struct nlmsghdr *reply, void *out)
{
	const struct nlattr *attrs[RSVP_A_STATS_MAX + 1], *fields[RSVP_A_COUNTER_MAX + 1], *attr;
	json_t *values = json_object_get(out, "counters"), *table = json_object_get(out, "table");
	const char *name;

	mnl_attr_for_each(attr, reply, GENL_HDRLEN) {
		if (mnl_attr_get_type(attr) != RSVP_A_STATS_COUNTER)
			continue;
		rsvp_nl_nested(attr, fields, RSVP_A_COUNTER_MAX);
		name = rsvp_nl_string(fields[RSVP_A_COUNTER_NAME]);
		if (!name)
			return -EPROTO;
		rsvp_json_set_uint(values, name, rsvp_nl_uint(fields[RSVP_A_COUNTER_VALUE]));
	}
	rsvp_nl_attrs(reply, attrs, RSVP_A_STATS_MAX);
	rsvp_json_set_uint(table, "sessions", rsvp_nl_uint(attrs[RSVP_A_STATS_SESSIONS]));
	rsvp_json_set_uint(table, "paths", rsvp_nl_uint(attrs[RSVP_A_STATS_PATHS]));
	rsvp_json_set_uint(table, "resvs", rsvp_nl_uint(attrs[RSVP_A_STATS_RESVS]));
	rsvp_json_set_uint(table, "bytes", rsvp_nl_uint(attrs[RSVP_A_STATS_BYTES]));
	return 0;
}

json_t *rsvp_stats_read(struct rsvp_nl *nl)
{
	json_t *out = rsvp_json_object();

	rsvp_json_set(out, "counters", json_object());
	rsvp_json_set(out, "table", json_object());
	rsvp_nl_request(nl, RSVP_CMD_STATS_GET, 0);
	if (!rsvp_nl_talk(nl, read_stats, out))
		return out;
	json_decref(out);
	return NULL;
}
