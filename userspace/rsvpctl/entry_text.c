// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>

#include "entry.h"
#include "lib/decode.h"
#include "lib/flowname.h"
#include "lib/ifname.h"
#include "lib/te.h"
#include "wire/flow.h"

#define INDENT	"    "

static void print_dev(const char *key, u32 ifindex)
{
	if (ifindex)
		printf(" %s %s", key, rsvp_ifname(ifindex));
}

static void print_addr(const char *key, const struct rsvp_addr *a)
{
	char text[RSVP_ADDR_TEXT];

	if (a->len)
		printf(" %s %s", key, rsvp_addr_text(a, text));
}

static void print_hop(const char *key, const struct rsvp_entry *e)
{
	struct rsvp_addr addr;

	rsvp_obj_addr(rsvp_get(&e->msg, RSVP_SLOT_HOP), &addr);
	print_addr(key, &addr);
	print_dev("dev", e->ifindex);
}

static void print_duration(const char *key, u64 ms)
{
	u64 s = ms / 1000;

	printf(" %s ", key);
	if (!s)
		printf("%" PRIu64 "ms", ms);
	else if (s < 10)
		printf("%.2gs", (double)ms / 1000);
	else if (s < 600)
		printf("%" PRIu64 "s", s);
	else if (s < 3600)
		printf("%" PRIu64 "m", s / 60);
	else if (s < 86400)
		printf("%" PRIu64 "h%02" PRIu64 "m", s / 3600, s / 60 % 60);
	else
		printf("%" PRIu64 "d%02" PRIu64 "h", s / 86400, s / 3600 % 24);
}

/* Guaranteed service reserves the rate of its RSpec, not that of its token bucket. */
static void print_rate(const struct rsvp_obj *spec)
{
	char text[RSVP_RATE_TEXT];
	double rate;

	if (rsvp_stated_rate(spec, &rate))
		printf(" rate %s", rsvp_rate_text(rate, text));
}

/* Print one field of the description of @o, if there is such an object and field. */
static void print_field(const char *label, const struct rsvp_obj *o, const char *key)
{
	json_t *description = o ? rsvp_obj_json(o) : NULL;
	const json_t *value = json_object_get(description, key);

	if (value) {
		printf(" %s ", label);
		rsvp_value_print(stdout, value);
	}
	json_decref(description);
}

static void print_life(const struct rsvp_entry *e)
{
	const char *origin = rsvp_name_of(rsvp_origins, e->origin);

	printf(INDENT "%s", origin ? origin : "stored");
	print_duration("age", e->age_ms);
	if (rsvp_get(&e->msg, RSVP_SLOT_TIME_VALUES)->ctype == 1)
		print_duration("refresh", rsvp_refresh_ms(&e->msg));
	print_duration("expires", e->expires_ms);
	putchar('\n');
}

static void print_path(const struct rsvp_entry *e)
{
	const struct rsvp_msg *m = &e->msg;
	char sender[RSVP_FLOWNAME_TEXT];

	printf("  path sender %s", rsvp_sender_text(rsvp_get(m, RSVP_SLOT_SENDER), sender));
	print_rate(rsvp_get(m, RSVP_SLOT_TSPEC));
	print_field("name", rsvp_find(m, RSVP_SLOT_ATTRIBUTE), "session_name");
	/* print_hop() and the like each start with a space. */
	printf("\n%s", &INDENT[1]);
	print_hop("phop", e);
	if (e->non_rsvp_hops > 0)
		printf(" non-rsvp-hops %d", e->non_rsvp_hops);
	print_addr("next-hop", &e->next_hop);
	print_dev("out-dev", e->out_ifindex);
	putchar('\n');
}

static void print_resv(const struct rsvp_entry *e)
{
	const struct rsvp_msg *m = &e->msg;
	const char *style = rsvp_style_name(rsvp_msg_style(m));
	char sender[RSVP_FLOWNAME_TEXT];
	struct rsvp_flow flow;

	printf("  resv style %s", style ? style : "unknown");
	print_hop("nhop", e);
	putchar('\n');
	if (rsvp_msg_style(m) == RSVP_STYLE_WF) {
		fputs(INDENT "sender any", stdout);
		print_rate(rsvp_find(m, RSVP_SLOT_FLOWSPEC));
		putchar('\n');
	}
	rsvp_for_each_flow(&flow, m) {
		printf(INDENT "sender %s", rsvp_sender_text(flow.filter, sender));
		print_rate(flow.flowspec);
		print_field("label", flow.label, "label");
		putchar('\n');
	}
}

void rsvp_session_print(const struct rsvp_entry *e)
{
	char session[RSVP_FLOWNAME_TEXT];

	printf("session %s", rsvp_session_text(rsvp_get(&e->msg, RSVP_SLOT_SESSION), session));
	print_dev("vrf", e->vrf);
	putchar('\n');
}

void rsvp_entry_print(const struct rsvp_entry *e, bool details)
{
	const struct rsvp_obj *o;

	if (e->msg.type == RSVP_MSG_PATH)
		print_path(e);
	else
		print_resv(e);
	print_life(e);
	/* An alarm is what an operator came to look for, so the summary has it too. */
	rsvp_for_each_obj(o, &e->msg)
		if (details || o->class == RSVP_CLASS_ALARM_SPEC)
			rsvp_obj_print(stdout, o, strlen(INDENT));
	if (!e->alarms_len)
		return;
	puts(INDENT "local alarms");
	rsvp_for_each_between(o, e->alarms, e->alarms + e->alarms_len)
		rsvp_obj_print(stdout, o, strlen(INDENT) + 2);
}
