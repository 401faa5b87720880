// SPDX-License-Identifier: GPL-2.0
#include <linux/if_ether.h>
#include <linux/rtnetlink.h>
#include <stdlib.h>

#include "compose.h"
#include "ingress.h"
#include "lib/setting_list.h"
#include "timer.h"
#include "wire/subobj.h"

#define PERIOD_MIN_MS	10
#define HOPS_MAX	1024	/* in all paths together */
#define PREFIXES_MAX	4096
#define FLAGS_TLV	0x00010008	/* RFC 5420 3.1: its type and length */

enum { SESSION = RSVP_TUNNEL_TO, SENDER };
enum { RECORD_OFF, RECORD_ROUTE, RECORD_LABELS };

static const struct rsvp_name or_zero[] = { { 0, "0" }, {} };
static const struct rsvp_name or_main[] = { { RT_TABLE_MAIN, "main" }, {} };

static const struct rsvp_name reroutes[] = {
	{ 0, "none" }, { RSVP_REROUTE_END_TO_END, "end-to-end" },
	{ RSVP_REROUTE_BOUNDARY, "boundary" }, { RSVP_REROUTE_SEGMENT, "segment" }, {}
};

static const struct rsvp_name admin_bits[] = {
	{ RSVP_ADMIN_REFLECT, "reflect" }, { RSVP_ADMIN_INHIBIT, "inhibit-alarms" },
	{ RSVP_ADMIN_TESTING, "testing" }, { RSVP_ADMIN_DOWN, "down" }, { 0, "up" }, {}
};

static const struct rsvp_name records[] = {
	{ RECORD_OFF, "off" }, { RECORD_ROUTE, "route" }, { RECORD_LABELS, "labels" }, {}
};

#define COMMON_SETTINGS \
	[RSVP_TUNNEL_BANDWIDTH] = RSVP_BANDWIDTH_SETTING, \
	[RSVP_TUNNEL_REFRESH] = RSVP_REFRESH_SETTING, \
	[RSVP_TUNNEL_RETRY] = RSVP_PERIOD_SETTING("retry", "1s"), \
	[RSVP_TUNNEL_RETRY_MAX] = RSVP_PERIOD_SETTING("retry-max", "1min")

#define NUMBER(name, words, max, text) \
	{ name, .kind = RSVP_SETTING_NUMBER, words, max, .initial = (text) }

static const struct rsvp_setting lsp_settings[] = {
	COMMON_SETTINGS,
	[RSVP_TUNNEL_TO] = { "to", .kind = RSVP_SETTING_ADDRESSES, .max = 1 },
	[RSVP_TUNNEL_FROM] = { "from", .kind = RSVP_SETTING_ADDRESSES, .max = 1 },
	[RSVP_TUNNEL_ID] = NUMBER("tunnel-id", or_zero, UINT16_MAX, NULL),
	[RSVP_TUNNEL_PATH] = { "path", .kind = RSVP_SETTING_PATHS, .max = HOPS_MAX },
	[RSVP_TUNNEL_SETUP_PRIORITY] = NUMBER("setup-priority", or_zero, RSVP_PRIORITY_LOWEST, "7"),
	[RSVP_TUNNEL_HOLD_PRIORITY] = NUMBER("hold-priority", or_zero, RSVP_PRIORITY_LOWEST, NULL),
	[RSVP_TUNNEL_REROUTE] = { "reroute", .kind = RSVP_SETTING_CHOICE, reroutes },
	[RSVP_TUNNEL_ADMIN_STATUS] = { "admin-status", .kind = RSVP_SETTING_FLAGS, admin_bits },
	[RSVP_TUNNEL_RECORD] = { "record", .kind = RSVP_SETTING_CHOICE, records,
				 .initial = "route" },
	[RSVP_TUNNEL_NOTIFY] = { "notify", .kind = RSVP_SETTING_SWITCH, rsvp_on_off },
	[RSVP_TUNNEL_STEER] = { "steer", .kind = RSVP_SETTING_PREFIXES, .max = PREFIXES_MAX },
	[RSVP_TUNNEL_TABLE] = NUMBER("table", or_main, UINT32_MAX, "main"),
	[RSVP_TUNNEL_METRIC] = NUMBER("metric", NULL, UINT32_MAX, "7"),
	[RSVP_TUNNEL_TIMEOUT] = RSVP_PERIOD_SETTING("timeout", "30s"),
	[RSVP_TUNNEL_REVERT] = RSVP_PERIOD_SETTING("revert", "5min"),
	{}
};

static const struct rsvp_setting sender_settings[] = {
	COMMON_SETTINGS,
	[SESSION] = { "session", .kind = RSVP_SETTING_TEXT_VALUE },
	[SENDER] = { "sender", .kind = RSVP_SETTING_TEXT_VALUE },
	{}
};

struct rsvp_flowname rsvp_tunnel_flow(const struct rsvp_section *s)
{
	const struct rsvp_value *v = s->values;
	struct rsvp_flowname f = {};

	if (!rsvp_section_is_lsp(s)) {
		rsvp_session_parse(&f, v[SESSION].text);
		rsvp_sender_parse(&f, v[SENDER].text);
		return f;
	}
	f.kind = RSVP_SESSION_LSP;
	f.dest = v[RSVP_TUNNEL_TO].items->addr;
	f.sender = v[RSVP_TUNNEL_FROM].items->addr;
	f.ext_id = f.sender;
	f.port = v[RSVP_TUNNEL_ID].number;
	return f;
}

unsigned int rsvp_tunnel_paths(const struct rsvp_section *s)
{
	return rsvp_section_is_lsp(s) ? s->values[RSVP_TUNNEL_PATH].number ?: 1 : 1;
}

void rsvp_put_configured_route(struct rsvp_writer *w, const struct rsvp_value *paths,
			       unsigned int path)
{
	unsigned int start = w->len;

	for (size_t i = 0; i < paths->count; i++) {
		const struct rsvp_item *hop = &paths->items[i];
		u8 head[2] = { hop->addr.len == 4 ? RSVP_SUB_IPV4 : RSVP_SUB_IPV6,
			       hop->addr.len + 4 };

		if (hop->path != path || !hop->addr.len)
			continue;
		if (w->len == start)
			rsvp_new_obj(w, RSVP_CLASS_EXPLICIT_ROUTE, 1, 0);
		head[0] |= hop->loose ? RSVP_SUB_LOOSE : 0;
		rsvp_put(w, head, sizeof(head));
		rsvp_put(w, hop->addr.bytes, hop->addr.len);
		rsvp_put(w, (u8[]){ hop->number, 0 }, 2);
	}
	if (w->len != start && !rsvp_overflowed(w))
		rsvp_set16(w->data + start, w->len - start);
}

void rsvp_tunnel_put_route(struct rsvp_writer *w, const struct rsvp_section *s, unsigned int path)
{
	if (rsvp_section_is_lsp(s))
		rsvp_put_configured_route(w, &s->values[RSVP_TUNNEL_PATH], path);
}

static u8 hold_priority(const struct rsvp_value *v)
{
	return v[v[RSVP_TUNNEL_HOLD_PRIORITY].given ? RSVP_TUNNEL_HOLD_PRIORITY :
						      RSVP_TUNNEL_SETUP_PRIORITY].number;
}

/* RFC 3209 4.7.1. */
static void put_attribute(struct rsvp_writer *w, const struct rsvp_section *s)
{
	const struct rsvp_value *v = s->values;
	size_t len = strlen(s->name), padded = (len + 3) & ~3UL;
	u8 *body = rsvp_new_obj(w, RSVP_CLASS_SESSION_ATTRIBUTE, 7, 4 + padded);

	if (!body)
		return;
	body[0] = v[RSVP_TUNNEL_SETUP_PRIORITY].number;
	body[1] = hold_priority(v);
	body[2] = RSVP_ATTR_SE_STYLE |
		  (v[RSVP_TUNNEL_RECORD].number == RECORD_LABELS ? RSVP_ATTR_LABEL_RECORDING : 0);
	body[3] = len;
	memset(body + 4, 0, padded);
	memcpy(body + 4, s->name, len);
}

/* In the order of RFC 3473 10.1 and RFC 5420 9. */
static void put_lsp_objects(struct rsvp_writer *w, const struct rsvp_section *s)
{
	const struct rsvp_value *v = s->values;
	const struct rsvp_addr *from = &v[RSVP_TUNNEL_FROM].items->addr;
	u8 *body;

	rsvp_put_word(w, RSVP_CLASS_LABEL_REQUEST, from->len == 4 ? ETH_P_IP : ETH_P_IPV6);
	put_attribute(w, s);
	body = v[RSVP_TUNNEL_REROUTE].number ?
	       rsvp_new_obj(w, RSVP_CLASS_LSP_ATTRIBUTES, 1, 8) : NULL;
	if (body) {
		rsvp_set32(body, FLAGS_TLV);
		rsvp_set32(body + 4, v[RSVP_TUNNEL_REROUTE].number);
	}
	body = v[RSVP_TUNNEL_NOTIFY].number ?
	       rsvp_new_obj(w, RSVP_CLASS_NOTIFY_REQUEST, rsvp_addr_ctype(from), from->len) : NULL;
	if (body)
		memcpy(body, from->bytes, from->len);
	if (v[RSVP_TUNNEL_ADMIN_STATUS].given)
		rsvp_put_word(w, RSVP_CLASS_ADMIN_STATUS, v[RSVP_TUNNEL_ADMIN_STATUS].number);
}

size_t rsvp_tunnel_path(u8 out[RSVP_PATH_SIZE], const struct rsvp_section *s,
			const struct rsvp_obj *session, const struct rsvp_obj *sender,
			const struct rsvp_writer *route)
{
	struct rsvp_writer w;

	rsvp_begin(&w, out, RSVP_PATH_SIZE);
	rsvp_put_opening(&w, session, s->values[RSVP_TUNNEL_REFRESH].number);
	rsvp_put(&w, route->data, route->len);
	if (rsvp_section_is_lsp(s))
		put_lsp_objects(&w, s);
	rsvp_put_obj(&w, sender);
	rsvp_put_bucket(&w, RSVP_CLASS_SENDER_TSPEC, s->values[RSVP_TUNNEL_BANDWIDTH].number);
	if (rsvp_section_is_lsp(s) && s->values[RSVP_TUNNEL_RECORD].number)
		rsvp_new_obj(&w, RSVP_CLASS_RECORD_ROUTE, 1, 0);
	return rsvp_finish(&w, RSVP_MSG_PATH);
}

bool rsvp_bad_key(const struct rsvp_section *s, size_t key, const char *why,
		  struct rsvp_ini_error *error)
{
	error->line = s->lines[key] ?: s->line;
	return rsvp_ini_fail(error, "bad %s: %s", s->part->settings[key].name, why);
}

bool rsvp_check_period(const struct rsvp_section *s, size_t key, struct rsvp_ini_error *error)
{
	return s->values[key].number >= PERIOD_MIN_MS ||
	       rsvp_bad_key(s, key, "the least is 10ms", error);
}

bool rsvp_plain_flow_read(const struct rsvp_section *s, size_t session, size_t sender,
			  struct rsvp_flowname *f, struct rsvp_ini_error *error)
{
	const char *why;

	memset(f, 0, sizeof(*f));
	if (!rsvp_section_needs(s, session, error))
		return false;
	why = rsvp_session_parse(f, s->values[session].text);
	if (!why && (f->kind != RSVP_SESSION_PLAIN || !f->has_port))
		why = "it takes DESTINATION/PROTOCOL/PORT";
	if (!why && !rsvp_addr_is_remote(&f->dest))
		why = "the destination must be unicast, and not loopback";
	if (why)
		return rsvp_bad_key(s, session, why, error);
	why = s->values[sender].text ? rsvp_sender_parse(f, s->values[sender].text) : NULL;
	if (!why && f->sender.len && f->sender.len != f->dest.len)
		why = "it is not of the session's address family";
	return !why || rsvp_bad_key(s, sender, why, error);
}

/* Note in @seen that @s has @what, which no other section may have. */
static bool claim(json_t *seen, const struct rsvp_section *s, size_t key, const char *what,
		  struct rsvp_ini_error *error)
{
	const json_t *first = json_object_get(seen, what);

	if (!first) {
		rsvp_json_set_uint(seen, what, s->line);
		return true;
	}
	error->line = s->lines[key];
	return rsvp_ini_fail(error, "the section on line %u has %s too",
			     (unsigned int)json_integer_value(first), what);
}

static bool check_steering(const struct rsvp_section *s, json_t *seen, struct rsvp_ini_error *error)
{
	const struct rsvp_value *v = s->values, *steer = &v[RSVP_TUNNEL_STEER];
	char addr[RSVP_ADDR_TEXT];

	for (const struct rsvp_item *p = steer->items; p && p < steer->items + steer->count; p++) {
		if (p->addr.len != v[RSVP_TUNNEL_TO].items->addr.len)
			return rsvp_bad_key(s, RSVP_TUNNEL_STEER,
					    "an LSP carries only its own address family", error);
		if (!claim(seen, s, RSVP_TUNNEL_STEER,
			   rsvp_reason("%s/%u with table %u and metric %u",
				       rsvp_addr_text(&p->addr, addr), p->number,
				       (u32)v[RSVP_TUNNEL_TABLE].number,
				       (u32)v[RSVP_TUNNEL_METRIC].number), error))
			return false;
	}
	return true;
}

static bool check_lsp(const struct rsvp_section *s, json_t *seen, struct rsvp_ini_error *error)
{
	const struct rsvp_value *v = s->values;
	char to[RSVP_ADDR_TEXT], from[RSVP_ADDR_TEXT];
	struct rsvp_flowname f;

	for (size_t key = RSVP_TUNNEL_TO; key <= RSVP_TUNNEL_ID; key++) {
		if (!rsvp_section_needs(s, key, error))
			return false;
		if (key != RSVP_TUNNEL_ID && (!rsvp_addr_is_remote(&v[key].items->addr) ||
					      rsvp_addr_is_link_local(&v[key].items->addr)))
			return rsvp_bad_key(s, key,
					    "it must be unicast, and not loopback or link-local",
					    error);
	}
	f = rsvp_tunnel_flow(s);
	if (f.dest.len != f.sender.len || rsvp_addr_equal(&f.dest, &f.sender))
		return rsvp_bad_key(s, RSVP_TUNNEL_FROM,
				    "it must differ from 'to', in the same family", error);
	if (hold_priority(v) > v[RSVP_TUNNEL_SETUP_PRIORITY].number)
		return rsvp_bad_key(s, RSVP_TUNNEL_HOLD_PRIORITY,
				    "its number must not be above setup-priority's", error);
	return rsvp_check_period(s, RSVP_TUNNEL_TIMEOUT, error) &&
	       claim(seen, s, RSVP_TUNNEL_ID,
		     rsvp_reason("tunnel %u from %s to %s", f.port, rsvp_addr_text(&f.sender, from),
				 rsvp_addr_text(&f.dest, to)), error) &&
	       check_steering(s, seen, error);
}

static bool check_sender(const struct rsvp_section *s, json_t *seen, struct rsvp_ini_error *error)
{
	char to[RSVP_ADDR_TEXT], from[RSVP_ADDR_TEXT];
	struct rsvp_flowname f;

	return rsvp_plain_flow_read(s, SESSION, SENDER, &f, error) &&
	       rsvp_section_needs(s, SENDER, error) &&
	       claim(seen, s, SENDER,
		     rsvp_reason("the sender %s/%u of %s/%u/%u", rsvp_addr_text(&f.sender, from),
				 f.sender_port, rsvp_addr_text(&f.dest, to), f.proto, f.port),
		     error);
}

static bool check(const struct rsvp_section *all, struct rsvp_ini_error *error)
{
	json_t *seen = rsvp_json_object();
	bool good = true;

	rsvp_for_each_named(s, all) {
		for (size_t key = RSVP_TUNNEL_REFRESH; key <= RSVP_TUNNEL_RETRY_MAX; key++)
			good = good && rsvp_check_period(s, key, error);
		good = good && (rsvp_section_is_lsp(s) ? check_lsp : check_sender)(s, seen, error);
	}
	json_decref(seen);
	return good;
}

static const char *configure(struct rsvp_agent *agent, const struct rsvp_section *now,
			     const struct rsvp_section *before RSVP_UNUSED)
{
	rsvp_ingress_configure(agent, now);
	return NULL;
}

const struct rsvp_part rsvp_lsp_part = {
	.section = "lsp",
	.settings = lsp_settings,
	.named = true,
	.check = check,
	.configure = configure,
	.metrics = rsvp_ingress_metrics,
	.stop = rsvp_ingress_stop,
};

const struct rsvp_part rsvp_sender_part = {
	.section = "sender",
	.settings = sender_settings,
	.named = true,
	.check = check,
	.configure = configure,
};
