// SPDX-License-Identifier: GPL-2.0
/* [crankback] and [detour NAME]. */
#include <stdlib.h>

#include "crankback_repair.h"
#include "exposition.h"
#include "lib/alloc.h"
#include "log.h"
#include "timer.h"
#include "tunnel.h"

/* The module holds an error for only RSVP_ANSWER_MS. */
#define STAGGER_MAX_MS	1000
#define PREFIXES_MAX	64
#define TRUSTED_MAX	1024
#define HOPS_MAX	1024

enum {
	ROUTER_ID, OSPF_AREA, ISIS_AREA, AS, BORDER, RETRY_LIMIT, HISTORY_TIMEOUT, STAGGER,
	TEAR_DELAY, TRUST_PROPOSED,
};

enum { TO, PATH };

static const struct rsvp_name limits[] = { { 0, "off" }, { 0, "0" }, {} };
static const struct rsvp_name trusts[] = {
	{ RSVP_TRUST_NONE, "none" }, { RSVP_TRUST_ALL, "all" }, {}
};

static const struct rsvp_setting settings[] = {
	[ROUTER_ID] = { "router-id", .kind = RSVP_SETTING_TEXT_VALUE },
	[OSPF_AREA] = { "ospf-area", .kind = RSVP_SETTING_TEXT_VALUE },
	[ISIS_AREA] = { "isis-area", .kind = RSVP_SETTING_TEXT_VALUE },
	[AS] = { "as", .kind = RSVP_SETTING_NUMBER, .max = UINT32_MAX },
	[BORDER] = { "border", .kind = RSVP_SETTING_SWITCH, rsvp_on_off, .initial = "off" },
	[RETRY_LIMIT] = { "retry-limit", .kind = RSVP_SETTING_NUMBER, limits, 64, .initial = "3" },
	[HISTORY_TIMEOUT] = RSVP_PERIOD_SETTING("history-timeout", "2min"),
	[STAGGER] = RSVP_PERIOD_SETTING("stagger", "100ms"),
	[TEAR_DELAY] = RSVP_PERIOD_SETTING("tear-delay", "5s"),
	[TRUST_PROPOSED] = { "trust-proposed", .kind = RSVP_SETTING_PREFIXES, trusts, TRUSTED_MAX,
			     .initial = "none" },
	{}
};

static const struct rsvp_setting detour_settings[] = {
	[TO] = { "to", .kind = RSVP_SETTING_PREFIXES, .max = PREFIXES_MAX },
	[PATH] = { "path", .kind = RSVP_SETTING_PATHS, .max = HOPS_MAX },
	{}
};

struct rsvp_crankback rsvp_crankback;

bool rsvp_crankback_is_border(void)
{
	return rsvp_crankback.border;
}

/* OSPF's identifiers are written as a number, or as an IPv4 address. */
static bool put_identifier(struct rsvp_writer *w, u16 type, const char *text, struct rsvp_addr *a)
{
	u8 bytes[4];
	u64 number;

	if (rsvp_number_parse(text, 0, UINT32_MAX, &number)) {
		rsvp_set32(bytes, number);
		rsvp_addr_set(a, bytes, sizeof(bytes));
	} else if (!rsvp_addr_parse(text, a) || a->len != 4) {
		return false;
	}
	rsvp_put_if_id(w, type, a->bytes, a->len);
	return true;
}

/* As in 49.0001. */
static bool put_isis_area(struct rsvp_writer *w, const char *text)
{
	u8 value[(1 + RSVP_ISIS_AREA_MAX + 3) & ~3] = {};

	for (;; text += *text == '.') {
		if (value[0] == RSVP_ISIS_AREA_MAX ||
		    !rsvp_hex_parse(text, &value[value[0] + 1], 1))
			return false;
		value[0]++;
		text += 2;
		if (!*text)
			break;
	}
	rsvp_put_if_id(w, RSVP_IF_ID_ISIS_AREA, value, (1 + value[0] + 3) & ~3);
	return true;
}

/* Returns the key that is bad, or -1. */
static int read_identity(const struct rsvp_value *v, struct rsvp_identity *id)
{
	struct rsvp_writer w = { id->tlvs, sizeof(id->tlvs), 0 };
	struct rsvp_addr area;
	u8 as[4];

	*id = (struct rsvp_identity) { .as = v[AS].number };
	if (v[ROUTER_ID].text &&
	    (!put_identifier(&w, RSVP_IF_ID_NODE, v[ROUTER_ID].text, &id->router_id) ||
	     rsvp_addr_is_zero(&id->router_id)))
		return ROUTER_ID;
	if (v[OSPF_AREA].text &&
	    !put_identifier(&w, RSVP_IF_ID_OSPF_AREA, v[OSPF_AREA].text, &area))
		return OSPF_AREA;
	if (v[ISIS_AREA].text && !put_isis_area(&w, v[ISIS_AREA].text))
		return ISIS_AREA;
	rsvp_set32(as, id->as);
	if (id->as)
		rsvp_put_if_id(&w, RSVP_IF_ID_AS, as, sizeof(as));
	id->len = w.len;
	return -1;
}

static bool check(const struct rsvp_section *s, struct rsvp_ini_error *error)
{
	static const char *const forms[] = {
		[ROUTER_ID] = "it takes an IPv4 address or a 32-bit number, and not 0",
		[OSPF_AREA] = "it takes a 32-bit number, or one written as an IPv4 address",
		[ISIS_AREA] = "it takes 1 to 13 bytes in hexadecimal, as in 49.0001",
	};
	struct rsvp_identity identity;
	int bad = read_identity(s->values, &identity);

	if (bad >= 0)
		return rsvp_bad_key(s, bad, forms[bad], error);
	if (s->values[STAGGER].number > STAGGER_MAX_MS)
		return rsvp_bad_key(s, STAGGER, "the most is 1s", error);
	return rsvp_check_period(s, HISTORY_TIMEOUT, error);
}

/* The module puts these in the reports that it writes itself, with or without an agent. */
static const char *send_identity(struct rsvp_agent *agent)
{
	mnl_attr_put(rsvp_nl_request(agent->nl, RSVP_CMD_CONFIG_SET, 0), RSVP_A_CONFIG_REPORT_TLVS,
		     rsvp_crankback.identity.len, rsvp_crankback.identity.tlvs);
	return rsvp_nl_talk(agent->nl, NULL, NULL) ? rsvp_nl_error(agent->nl) : NULL;
}

static int note_identity(const struct nlmsghdr *reply, void *same)
{
	const struct rsvp_identity *id = &rsvp_crankback.identity;
	const struct nlattr *attrs[RSVP_A_CONFIG_MAX + 1], *tlvs;

	rsvp_nl_attrs(reply, attrs, RSVP_A_CONFIG_MAX);
	tlvs = attrs[RSVP_A_CONFIG_REPORT_TLVS];
	*(bool *)same = !tlvs ? !id->len : mnl_attr_get_payload_len(tlvs) == id->len &&
					   !memcmp(mnl_attr_get_payload(tlvs), id->tlvs, id->len);
	return 0;
}

static const char *attach(struct rsvp_agent *agent)
{
	bool same = false;

	rsvp_nl_request(agent->nl, RSVP_CMD_CONFIG_GET, 0);
	if (rsvp_nl_talk(agent->nl, note_identity, &same))
		return rsvp_nl_error(agent->nl);
	return same ? NULL : send_identity(agent);
}

static const char *configure(struct rsvp_agent *agent, const struct rsvp_section *now,
			     const struct rsvp_section *before)
{
	const struct rsvp_value *v = now->values;
	struct rsvp_crankback *c = &rsvp_crankback;

	read_identity(v, &c->identity);
	c->base = agent->base;
	c->trusted = &v[TRUST_PROPOSED];
	c->retry_limit = v[RETRY_LIMIT].number;
	c->history_ms = v[HISTORY_TIMEOUT].number;
	c->stagger_ms = v[STAGGER].number;
	c->tear_ms = v[TEAR_DELAY].number;
	c->border = v[BORDER].number;
	if (!before)
		rsvp_faults_start();
	if (agent->attached)
		rsvp_log_failure("set the crankback report's TLVs", attach(agent));
	return NULL;
}

static void take_event(struct rsvp_agent *agent RSVP_UNUSED, const struct rsvp_event_data *event)
{
	if (event->type == RSVP_EVENT_ERROR_SEEN && event->entry.msg.data &&
	    event->entry.msg.type == RSVP_MSG_NOTIFY)
		rsvp_crankback_notified(&event->entry);
	else
		rsvp_faults_event(event);
}

static void write_metrics(struct evbuffer *out)
{
	rsvp_metric(out, "crankback_attempts_total", rsvp_crankback.attempts,
		    "Attempts to route an LSP round a blockage");
	rsvp_metric(out, "crankback_repaired_total", rsvp_crankback.repaired,
		    "LSPs that came up after such an attempt");
	rsvp_metric(out, "crankback_given_up_total", rsvp_crankback.given_up,
		    "LSPs for which this node ran out of ways or attempts");
}

static void stop(void)
{
	rsvp_faults_stop();
	rsvp_histories_stop();
	rsvp_fib_close();
}

const struct rsvp_part rsvp_crankback_part = {
	.section = "crankback",
	.settings = settings,
	.check = check,
	.configure = configure,
	.attach = attach,
	.event = take_event,
	.metrics = write_metrics,
	.stop = stop,
};

static bool check_detour(const struct rsvp_section *s, struct rsvp_ini_error *error)
{
	const struct rsvp_value *to = &s->values[TO], *paths = &s->values[PATH];
	unsigned int hops = 0;

	if (!rsvp_section_needs(s, TO, error) || !rsvp_section_needs(s, PATH, error))
		return false;
	for (size_t i = 0; i < to->count; i++)
		if (to->items[i].addr.len != to->items[0].addr.len)
			return rsvp_bad_key(s, TO, "a detour is for one address family", error);
	for (size_t i = 0; i < paths->count; i++) {
		hops = i && paths->items[i].path == paths->items[i - 1].path ? hops + 1 : 1;
		if (paths->items[i].addr.len != to->items[0].addr.len)
			return rsvp_bad_key(s, PATH, "it takes hops in the address family of 'to'",
					    error);
		if (hops > RSVP_WAY_HOPS_MAX)
			return rsvp_bad_key(s, PATH, "a detour has at most 64 hops", error);
	}
	return true;
}

static bool check_detours(const struct rsvp_section *all, struct rsvp_ini_error *error)
{
	rsvp_for_each_named(s, all)
		if (!check_detour(s, error))
			return false;
	return true;
}

static void free_detours(void)
{
	while (rsvp_crankback.detour_count)
		free(rsvp_crankback.detours[--rsvp_crankback.detour_count].ero);
	free(rsvp_crankback.detours);
	rsvp_crankback.detours = NULL;
}

static void add_detour(const struct rsvp_item *to, const struct rsvp_value *paths,
		       unsigned int path)
{
	struct rsvp_crankback *c = &rsvp_crankback;
	struct rsvp_writer w = {};

	rsvp_put_configured_route(&w, paths, path);
	w = (struct rsvp_writer) { rsvp_alloc(w.len), w.len, 0 };
	rsvp_put_configured_route(&w, paths, path);
	c->detours = rsvp_must(reallocarray(c->detours, c->detour_count + 1, sizeof(*c->detours)));
	c->detours[c->detour_count++] = (struct rsvp_detour) { to->addr, to->number,
							       (struct rsvp_obj *)w.data };
}

static const char *configure_detours(struct rsvp_agent *agent RSVP_UNUSED,
				     const struct rsvp_section *now,
				     const struct rsvp_section *before RSVP_UNUSED)
{
	free_detours();
	rsvp_for_each_named(s, now)
		for (unsigned int path = 0; path < s->values[PATH].number; path++)
			for (size_t i = 0; i < s->values[TO].count; i++)
				add_detour(&s->values[TO].items[i], &s->values[PATH], path);
	return NULL;
}

const struct rsvp_part rsvp_detour_part = {
	.section = "detour",
	.settings = detour_settings,
	.named = true,
	.check = check_detours,
	.configure = configure_detours,
	.stop = free_detours,
};
