// SPDX-License-Identifier: GPL-2.0
/* rsvpctl lsp show: the module's Paths, with what only the agent knows of them. */
#include <errno.h>

#include "filter.h"
#include "lib/control.h"
#include "lib/ifname.h"
#include "lib/te.h"
#include "rsvpctl.h"

#define KEY_TEXT	(3 * RSVP_FLOWNAME_TEXT)

/**
 * struct listing - an 'lsp show' in progress
 * @ctl: the options
 * @filter: what to show
 * @tunnels: the agent's configured ends that have not been shown yet, by key_of()
 * @errors: the agent's last errors, likewise
 */
struct listing {
	struct rsvp_ctl *ctl;
	struct rsvp_filter filter;
	json_t *tunnels;
	json_t *errors;
};

static void help(void)
{
	puts("Usage: rsvpctl [-j] lsp [show] [FILTER VALUE ...]\n\n"
	     "Prints each LSP and plain flow that this node starts, relays or ends: its state,\n"
	     "labels and bandwidth. If rsvp-agent runs, it adds each one's last error, and the\n"
	     "LSPs of its configuration that are down.\n");
	rsvp_filter_help();
}

static const char *text_of(const json_t *object, const char *key)
{
	return json_string_value(json_object_get(object, key));
}

static json_int_t number_of(const json_t *object, const char *key)
{
	return json_integer_value(json_object_get(object, key));
}

static const char *key_of(const json_t *lsp, char key[KEY_TEXT])
{
	snprintf(key, KEY_TEXT, "%s %s %s", text_of(lsp, "session") ?: "",
		 text_of(lsp, "sender") ?: "", text_of(lsp, "vrf") ?: "");
	return key;
}

static void remember(json_t *lsp, void *by_key)
{
	char key[KEY_TEXT];

	rsvp_json_set(by_key, key_of(lsp, key), json_incref(lsp));
}

static void describe_side(json_t *out, const char *key, u32 ifindex, const struct rsvp_addr *hop,
			  u32 label)
{
	if (!ifindex)
		return;
	out = rsvp_json_set(out, key, json_object());
	rsvp_json_set_name(out, "dev", rsvp_ifname(ifindex));
	rsvp_json_set_addr(out, "hop", hop);
	if (label != RSVP_NO_LABEL)
		rsvp_json_set_uint(out, "label", label);
}

static json_t *describe(const struct rsvp_entry *e)
{
	u64 rate = rsvp_rate_of(e->flowspec ?: rsvp_find(&e->msg, RSVP_SLOT_TSPEC));
	struct rsvp_attribute attribute = rsvp_attribute_of(&e->msg);
	json_t *out = rsvp_json_object();
	char text[RSVP_FLOWNAME_TEXT];
	struct rsvp_addr phop;

	if (attribute.name_len)
		rsvp_json_set(out, "name", rsvp_json_text(attribute.name, attribute.name_len));
	rsvp_json_set_name(out, "session", rsvp_session_text(rsvp_session_of(&e->msg), text));
	rsvp_json_set_name(out, "sender",
			   rsvp_sender_text(rsvp_get(&e->msg, RSVP_SLOT_SENDER), text));
	rsvp_json_set_dev(out, "vrf", e->vrf);
	rsvp_json_set_name(out, "role", e->origin == RSVP_ORIGIN_LOCAL ? "ingress" :
					e->ends_here ? "egress" : "transit");
	rsvp_json_set_name(out, "state", !e->flowspec ? "signalling" :
					 e->question == RSVP_QUESTION_RESERVE ? "waiting" : "up");
	if (rate != RSVP_RATE_INVALID)
		rsvp_json_set_uint(out, "bandwidth_bps", rate);
	rsvp_json_set_uint(out, "setup_priority", attribute.setup);
	rsvp_json_set_uint(out, "hold_priority", attribute.hold);
	rsvp_json_set_uint(out, "age_ms", e->age_ms);
	rsvp_obj_addr(rsvp_get(&e->msg, RSVP_SLOT_HOP), &phop);
	/* At the egress, the reservation is this node's own, and so is its label. */
	describe_side(out, "in", e->ifindex, &phop, e->ends_here ? e->out_label : e->in_label);
	describe_side(out, "out", e->ends_here ? 0 : e->out_ifindex, &e->neighbour, e->out_label);
	return out;
}

static void print_side(const json_t *lsp, const char *key, const char *preposition)
{
	static const struct rsvp_name nulls[] = {
		{ RSVP_LABEL_IPV4_NULL, "explicit-null" },
		{ RSVP_LABEL_IPV6_NULL, "explicit-null" },
		{ RSVP_LABEL_IMPLICIT_NULL, "implicit-null" }, {}
	};
	const json_t *side = json_object_get(lsp, key);
	const char *word = rsvp_name_of(nulls, number_of(side, "label"));

	if (!side)
		return;
	printf("    %-3s %s", key, text_of(side, "dev"));
	if (text_of(side, "hop"))
		printf(" %s %s", preposition, text_of(side, "hop"));
	if (json_object_get(side, "label") && word)
		printf(" label %s", word);
	else if (json_object_get(side, "label"))
		printf(" label %lld", number_of(side, "label"));
	putchar('\n');
}

static void print(const json_t *lsp)
{
	const json_t *error = json_object_get(lsp, "last_error");
	char rate[RSVP_RATE_TEXT];

	printf("%s sender %s", text_of(lsp, "session"), text_of(lsp, "sender"));
	if (text_of(lsp, "vrf"))
		printf(" vrf %s", text_of(lsp, "vrf"));
	if (text_of(lsp, "name"))
		printf(" \"%s\"", text_of(lsp, "name"));
	printf("\n    %s, %s", text_of(lsp, "role"), text_of(lsp, "state"));
	if (json_object_get(lsp, "bandwidth_bps"))
		printf(", %s, priority %lld/%lld",
		       rsvp_rate_text((double)number_of(lsp, "bandwidth_bps"), rate),
		       number_of(lsp, "setup_priority"), number_of(lsp, "hold_priority"));
	if (number_of(lsp, "path"))
		printf(", path %lld", number_of(lsp, "path"));
	if (number_of(lsp, "attempts") > 1)
		printf(", %lld attempts", number_of(lsp, "attempts"));
	putchar('\n');
	print_side(lsp, "in", "from");
	print_side(lsp, "out", "to");
	if (error)
		printf("    last error, %lld s ago: %s\n", number_of(error, "age_ms") / 1000,
		       text_of(error, "text"));
}

static void show(struct listing *l, json_t *lsp)
{
	if (l->ctl->json) {
		rsvp_output_element(l->ctl, lsp);
		return;
	}
	print(lsp);
	json_decref(lsp);
}

static int show_entry(const struct rsvp_entry *e, void *arg)
{
	struct listing *l = arg;
	char key[KEY_TEXT];
	json_t *lsp;

	if (!rsvp_filter_matches(&l->filter, e) || e->msg.type != RSVP_MSG_PATH ||
	    (e->origin != RSVP_ORIGIN_RELAYED && e->origin != RSVP_ORIGIN_LOCAL))
		return 0;
	lsp = describe(e);
	key_of(lsp, key);
	json_object_update_missing(lsp, json_object_get(l->tunnels, key));
	json_object_update_missing(lsp, json_object_get(l->errors, key));
	json_object_del(l->tunnels, key);
	show(l, lsp);
	return 0;
}

/* A tunnel that is down has no Path, and so is on no interface. */
static bool tunnel_matches(const struct rsvp_filter *f, const json_t *tunnel)
{
	u8 objects[2][64];
	struct rsvp_flowname name = {};

	if (f->given[RSVP_FILTER_DEV] || f->vrf ||
	    (f->given[RSVP_FILTER_ORIGIN] && f->origin != RSVP_ORIGIN_LOCAL) ||
	    rsvp_session_parse(&name, text_of(tunnel, "session") ?: "") ||
	    rsvp_sender_parse(&name, text_of(tunnel, "sender") ?: ""))
		return false;
	rsvp_flowname_put_session(&(struct rsvp_writer){ objects[0], sizeof(*objects), 0 }, &name);
	rsvp_flowname_put_sender(&(struct rsvp_writer){ objects[1], sizeof(*objects), 0 }, &name);
	for (size_t i = 0; i < ARRAY_SIZE(f->names); i++)
		if (f->given[i] && (!rsvp_session_matches(&f->names[i], rsvp_obj_at(objects[0])) ||
				    !rsvp_sender_matches(&f->names[i], rsvp_obj_at(objects[1]))))
			return false;
	return true;
}

static int list(struct listing *l)
{
	const char *reason, *key;
	json_t *tunnel;
	int err;

	err = rsvp_control_query("tunnels", remember, l->tunnels, &reason) ?:
	      rsvp_control_query("errors", remember, l->errors, &reason);
	if (err && err != -ECONNREFUSED)
		fprintf(stderr, "rsvpctl: showing only what the module knows: %s\n", reason);
	if (rsvp_state_dump(l->ctl->nl, show_entry, l))
		return rsvp_refused(l->ctl);
	json_object_foreach(l->tunnels, key, tunnel) {
		rsvp_json_set_name(tunnel, "role", "ingress");
		if (tunnel_matches(&l->filter, tunnel))
			show(l, json_incref(tunnel));
	}
	if (l->ctl->json)
		rsvp_output_end(l->ctl);
	return 0;
}

static int run(struct rsvp_ctl *ctl, char **words)
{
	struct listing l = { ctl, .tunnels = rsvp_json_object(), .errors = rsvp_json_object() };
	int status;

	rsvp_take_word(&words, "show");
	status = rsvp_filter_parse(&l.filter, words, NULL, "lsp", "filter") ?: list(&l);
	json_decref(l.tunnels);
	json_decref(l.errors);
	return status;
}

const struct rsvp_command rsvp_lsp_command = {
	"lsp", "print each LSP's state, labels and last error", run, help
};
