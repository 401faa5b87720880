// SPDX-License-Identifier: GPL-2.0
/* rsvpctl crankback. */
#include <net/if.h>

#include "filter.h"
#include "lib/control.h"
#include "lib/te.h"
#include "rsvpctl.h"

/**
 * struct listing - one run of the command
 * @ctl: the options
 * @filter: which LSPs to print
 */
struct listing {
	struct rsvp_ctl *ctl;
	struct rsvp_filter filter;
};

static void help(void)
{
	puts("Usage: rsvpctl [-j] crankback [show] [FILTER]...\n\n"
	     "Prints, from rsvp-agent, each LSP that has lately been blocked here or\n"
	     "downstream: the links and nodes that it must avoid, and each attempt that\n"
	     "this node has made to route it round them.\n");
	rsvp_filter_help();
}

static const char *text_of(const json_t *object, const char *key)
{
	return json_string_value(json_object_get(object, key)) ?: "";
}

static unsigned int number_of(const json_t *object, const char *key)
{
	return json_integer_value(json_object_get(object, key));
}

/* The LSP may be gone from the module's table, so the filter is shown a Path made of its name. */
static bool matches(struct rsvp_filter *filter, const json_t *lsp)
{
	struct rsvp_entry e = {
		.msg.type = RSVP_MSG_PATH,
		.vrf = if_nametoindex(text_of(lsp, "vrf")),
		.ifindex = if_nametoindex(text_of(lsp, "dev")),
		.out_ifindex = if_nametoindex(text_of(lsp, "out_dev")),
		.origin = strcmp(text_of(lsp, "role"), "ingress") ? RSVP_ORIGIN_RELAYED :
								    RSVP_ORIGIN_LOCAL,
	};
	struct rsvp_flowname name = {};
	struct rsvp_writer w;
	u8 path[128];

	if (rsvp_session_parse(&name, text_of(lsp, "session")) ||
	    rsvp_sender_parse(&name, text_of(lsp, "sender")) || rsvp_flowname_complete(&name))
		return !memchr(filter->given, true, sizeof(filter->given));
	rsvp_begin(&w, path, sizeof(path));
	e.msg.data = path;
	e.msg.at[RSVP_SLOT_SESSION] = w.len;
	rsvp_flowname_put_session(&w, &name);
	e.msg.at[RSVP_SLOT_SENDER] = w.len;
	rsvp_flowname_put_sender(&w, &name);
	e.msg.len = w.len;
	return rsvp_filter_matches(filter, &e);
}

static void print_blockage(const json_t *b)
{
	struct rsvp_addr reporter = {};
	char error[RSVP_ERROR_TEXT];

	rsvp_addr_parse(text_of(b, "reporter"), &reporter);
	printf("    %s %s %s", json_is_true(json_object_get(b, "avoid")) ? "suspect" : "blocked",
	       text_of(b, "kind"), text_of(b, "address"));
	if (json_object_get(b, "interface_id"))
		printf(" interface %u", number_of(b, "interface_id"));
	printf(": %s%s\n", rsvp_error_text(number_of(b, "code"), number_of(b, "value"), &reporter,
					   error), reporter.len ? "" : " here");
}

static void print_attempt(size_t number, const json_t *attempt)
{
	const json_t *hop;
	size_t i;

	printf("    attempt %zu (%s)", number, text_of(attempt, "source"));
	json_array_foreach(json_object_get(attempt, "hops"), i, hop)
		printf("%s %s", i ? "," : "", json_string_value(hop) ?: "");
	printf(": %s%s%s\n", text_of(attempt, "outcome"), *text_of(attempt, "reason") ? ": " : "",
	       text_of(attempt, "reason"));
}

static void show(json_t *lsp, void *listing)
{
	struct listing *l = listing;
	const json_t *each;
	size_t i;

	if (!matches(&l->filter, lsp))
		return;
	if (l->ctl->json) {
		rsvp_output_element(l->ctl, json_incref(lsp));
		return;
	}
	printf("%s from %s%s%s: %s, %s re-routing, %s%s\n", text_of(lsp, "session"),
	       text_of(lsp, "sender"), *text_of(lsp, "vrf") ? " vrf " : "", text_of(lsp, "vrf"),
	       text_of(lsp, "role"), text_of(lsp, "reroute"), text_of(lsp, "state"),
	       json_is_true(json_object_get(lsp, "gone")) ? ", gone" : "");
	json_array_foreach(json_object_get(lsp, "blockages"), i, each)
		print_blockage(each);
	if (json_is_true(json_object_get(lsp, "blockages_omitted")))
		puts("    and more blockages than are kept");
	json_array_foreach(json_object_get(lsp, "attempts"), i, each)
		print_attempt(i + 1, each);
}

static int run(struct rsvp_ctl *ctl, char **words)
{
	struct listing listing = { .ctl = ctl };
	const char *reason;
	int status;

	rsvp_take_word(&words, "show");
	status = rsvp_filter_parse(&listing.filter, words, NULL, "crankback", "filter");
	if (status)
		return status;
	if (rsvp_control_query("crankback", show, &listing, &reason))
		return rsvp_verdict(reason);
	if (ctl->json)
		rsvp_output_end(ctl);
	return 0;
}

const struct rsvp_command rsvp_crankback_command = {
	"crankback", "print what has blocked each LSP, and the attempts to repair it", run, help
};
