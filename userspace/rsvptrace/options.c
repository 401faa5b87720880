// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <getopt.h>
#include <stdlib.h>
#include <unistd.h>

#include "lib/alloc.h"
#include "lib/flowname.h"

#include "options.h"

#define refuse(...)	errx(RSVP_RESULT_USAGE, __VA_ARGS__)

enum { KEY_ID = 256, KEY_ALGORITHM, KEY_FILE };

static const char synopsis[] = "usage: rsvptrace [OPTION...] SESSION SENDER\n";

static const char help[] =
"\n"
"Show the RSVP state at each hop, from a flow's receiver back to its sender (RFC 2745).\n"
"\n"
"  rsvptrace 192.0.2.9/udp/5004 192.0.2.1/4000    DESTINATION/PROTOCOL/PORT ADDRESS/PORT\n"
"  rsvptrace 192.0.2.9/lsp/10 192.0.2.1/3         ENDPOINT/lsp/TUNNEL_ID[/EXTENDED_ID]\n"
"                                                 ADDRESS/LSP_ID\n"
"What to ask:\n"
"  -l, --last-hop ADDRESS  start at this node (the session's destination)\n"
"  -m, --max-hops N        stop after N RSVP hops (no limit)\n"
"  -a, --alarms            show the alarms that each hop holds\n"
"  -o, --select LIST       ask for these objects: CLASS[/CTYPE] or 'default', with commas\n"
"How to ask:\n"
"  -H, --hop-by-hop        have replies retrace the path (only if direct ones fail)\n"
"  -D, --direct            never do so\n"
"  -M, --mtu BYTES         keep each datagram within this size (the link's MTU)\n"
"  -s, --source ADDRESS    have replies sent to this address of ours (the route's)\n"
"  -P, --port PORT         and to this UDP port (any)\n"
"  -t, --timeout SECONDS   wait this long for each reply (1)\n"
"  -q, --tries N           send a query N times before its silence counts (2)\n"
"  -N, --no-search         do not look for the hop that causes a silence\n"
"Signing, for a first hop that has a key (RFC 2747); give all three:\n"
"      --key-id NUMBER\n"
"      --key-algorithm hmac-md5|hmac-sha-256\n"
"      --key-file FILE     the secret on one line: as text, or as hex:DIGITS\n"
"Output:\n"
"  -v, --verbose           show every field and object of each response\n"
"  -j, --json              print JSON, one line for each trace\n"
"  -p, --pretty            print indented JSON\n"
"  -g, --dot               print a Graphviz graph, with alarms: pipe it to 'dot -Tsvg'\n"
"  -w, --watch             keep tracing, and keep the table up to date\n"
"  -i, --interval SECONDS  pause between the traces of --watch (1)\n"
"  -c, --count N           end --watch after N traces\n"
"  -h, --help\n"
"  -V, --version\n"
"\n"
"Silence takes at most 2 x tries + 3 timeouts: 7 seconds by default.\n"
"Exit status: 0 all is well, 1 bad usage, 2 local failure, 3 a hop has no reservation,\n"
"4 Path state ends, 5 partial result, 6 no answer.\n";

static const struct option long_options[] = {
	{ "last-hop", required_argument, NULL, 'l' },
	{ "max-hops", required_argument, NULL, 'm' },
	{ "alarms", no_argument, NULL, 'a' },
	{ "select", required_argument, NULL, 'o' },
	{ "hop-by-hop", no_argument, NULL, 'H' },
	{ "direct", no_argument, NULL, 'D' },
	{ "mtu", required_argument, NULL, 'M' },
	{ "source", required_argument, NULL, 's' },
	{ "port", required_argument, NULL, 'P' },
	{ "timeout", required_argument, NULL, 't' },
	{ "tries", required_argument, NULL, 'q' },
	{ "no-search", no_argument, NULL, 'N' },
	{ "key-id", required_argument, NULL, KEY_ID },
	{ "key-algorithm", required_argument, NULL, KEY_ALGORITHM },
	{ "key-file", required_argument, NULL, KEY_FILE },
	{ "verbose", no_argument, NULL, 'v' },
	{ "json", no_argument, NULL, 'j' },
	{ "pretty", no_argument, NULL, 'p' },
	{ "dot", no_argument, NULL, 'g' },
	{ "watch", no_argument, NULL, 'w' },
	{ "interval", required_argument, NULL, 'i' },
	{ "count", required_argument, NULL, 'c' },
	{ "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, 'V' },
	{}
};

static __attribute__((noreturn)) void exit_with_synopsis(void)
{
	fprintf(stderr, "%sTry 'rsvptrace --help'.\n", synopsis);
	exit(RSVP_RESULT_USAGE);
}

static unsigned int number(const char *option, const char *text, unsigned int min, unsigned int max)
{
	u64 value;

	if (!rsvp_number_parse(text, min, max, &value))
		refuse("%s '%s': must be a number from %u to %u", option, text, min, max);
	return value;
}

static unsigned int milliseconds(const char *option, const char *text, double max)
{
	char *end;
	double seconds = strtod(text, &end);

	/* Written so that NaN fails. */
	if (*end || !(seconds >= 0.01 && seconds <= max))
		refuse("%s '%s': must be from 0.01 to %g seconds", option, text, max);
	return (unsigned int)(seconds * 1000 + 0.5);
}

static void address(const char *option, const char *text, struct rsvp_addr *addr)
{
	if (!rsvp_addr_parse(text, addr))
		refuse("%s '%s': must be an IPv4 or IPv6 address", option, text);
	if (!rsvp_addr_is_unicast(addr) || rsvp_addr_is_link_local(addr))
		refuse("%s '%s': must be a unicast address, and not a link-local one",
		       option, text);
}

static bool select_one(struct rsvp_options *o, char *item)
{
	const char *name = strsep(&item, "/");
	int class = rsvp_class_parse(name);

	if (!item && !strcasecmp(name, "default"))
		return rsvp_selection_add_defaults(&o->selection);
	if (class <= 0)
		refuse("--select '%s': must be a class name such as ADSPEC, a number from 1 to 255, or 'default'",
		       name);
	o->view.named[class] = true;
	return rsvp_selection_add(&o->selection, class,
				  item ? number("--select C-Type", item, 0, UINT8_MAX) : 0);
}

static void select_list(struct rsvp_options *o, const char *list)
{
	char *copy = rsvp_must(strdup(list)), *rest = copy;

	while (rest)
		if (!select_one(o, strsep(&rest, ",")))
			refuse("a query can select at most %u objects", RSVP_SELECT_MAX);
	free(copy);
}

static void select_alarms(struct rsvp_selection *selection)
{
	/* A DIAG_SELECT replaces the default objects, which the table still needs. */
	if (!selection->count)
		rsvp_selection_add_defaults(selection);
	if (!rsvp_selection_add(selection, RSVP_CLASS_ALARM_SPEC, 0))
		refuse("--select leaves no room in the query for --alarms");
}

static void set_mode(struct rsvp_plan *plan, enum rsvp_reply_mode mode)
{
	if (plan->mode != RSVP_MODE_AUTO && plan->mode != mode)
		refuse("--direct and --hop-by-hop exclude each other");
	plan->mode = mode;
}

static void take_option(struct rsvp_options *o, int option, const char *arg)
{
	struct rsvp_diag *diag = &o->plan.query.diag;

	switch (option) {
	case 'l':
		address("--last-hop", arg, &diag->last_hop);
		break;
	case 'm':
		diag->max_hops = number("--max-hops", arg, 0, RSVP_HOPS_MAX);
		break;
	case 'a':
		o->view.alarms = true;
		break;
	case 'o':
		select_list(o, arg);
		break;
	case 'H':
		set_mode(&o->plan, RSVP_MODE_HOP_BY_HOP);
		break;
	case 'D':
		set_mode(&o->plan, RSVP_MODE_DIRECT);
		break;
	case 'M':
		diag->path_mtu = number("--mtu", arg, 1, UINT16_MAX);
		break;
	case 's':
		address("--source", arg, &o->source);
		break;
	case 'P':
		o->port = number("--port", arg, 1, UINT16_MAX);
		break;
	case 't':
		o->plan.timeout_ms = milliseconds("--timeout", arg, 60);
		break;
	case 'q':
		o->plan.tries = number("--tries", arg, 1, RSVP_TRIES_MAX);
		break;
	case 'N':
		o->plan.search = false;
		break;
	case KEY_ID ... KEY_FILE:
		o->key_words[option - KEY_ID] = arg;
		break;
	case 'v':
		o->view.objects = true;
		break;
	case 'p':
		o->pretty = true;
		o->json = true;
		break;
	case 'j':
		o->json = true;
		break;
	case 'g':
		o->dot = true;
		o->view.alarms = true;
		break;
	case 'w':
		o->watch = true;
		break;
	case 'i':
		o->interval_ms = milliseconds("--interval", arg, 3600);
		o->watch = true;
		break;
	case 'c':
		o->rounds = number("--count", arg, 1, UINT32_MAX);
		o->watch = true;
		break;
	case 'h':
		printf("%s%s", synopsis, help);
		exit(EXIT_SUCCESS);
	case 'V':
		puts("rsvptrace " RSVP_VERSION);
		exit(EXIT_SUCCESS);
	default:
		exit_with_synopsis();
	}
}

static void name_flow(struct rsvp_options *o, struct rsvp_flowname *flow, const char *session,
		      const char *sender)
{
	struct rsvp_writer w = { .data = o->objects, .size = sizeof(o->objects) };
	const char *problem;

	problem = rsvp_session_parse(flow, session);
	if (problem)
		refuse("'%s': %s", session, problem);
	problem = sender ? rsvp_sender_parse(flow, sender) : NULL;
	if (problem)
		refuse("'%s': %s", sender, problem);
	problem = rsvp_flowname_complete(flow);
	if (problem)
		refuse("%s", problem);
	/* Probes and queries may be sent to it. */
	if (!rsvp_addr_is_unicast(&flow->sender))
		refuse("the sender must have a unicast address");

	o->plan.query.session = rsvp_obj_at(w.data);
	rsvp_flowname_put_session(&w, flow);
	o->plan.query.diag.sender = rsvp_obj_at(w.data + w.len);
	rsvp_flowname_put_sender(&w, flow);
}

static void settle_addresses(struct rsvp_options *o, const struct rsvp_addr *dest)
{
	struct rsvp_diag *diag = &o->plan.query.diag;

	if (!diag->last_hop.len) {
		if (!rsvp_addr_is_unicast(dest) || rsvp_addr_is_link_local(dest))
			refuse("the session's destination is not a routable unicast address: name the node to start at with --last-hop");
		diag->last_hop = *dest;
	}
	if (diag->last_hop.len != dest->len)
		refuse("--last-hop must be of the session's address family");
	if (o->source.len && o->source.len != dest->len)
		refuse("--source must be of the session's address family");
	o->source.len = dest->len;
	diag->requester = o->source;
}

static void take_key(struct rsvp_options *o)
{
	const char *id = o->key_words[0], *algorithm = o->key_words[1], *path = o->key_words[2];
	const char *problem;

	if (!id && !algorithm && !path)
		return;
	if (!id || !algorithm || !path)
		refuse("signing needs --key-id, --key-algorithm and --key-file");
	if (!rsvp_setting_parse(&rsvp_key_settings[RSVP_KEY_ALGORITHM], algorithm,
				&o->signer.algorithm))
		refuse("--key-algorithm '%s': must be hmac-md5 or hmac-sha-256", algorithm);
	/* Installed set-user-ID, this could otherwise sign with anybody's secret. */
	if (getuid() != geteuid())
		refuse("cannot sign when set-user-ID: use 'setcap cap_net_raw+ep' instead");
	problem = rsvp_key_id_parse(id, &o->signer.id) ?:
		  rsvp_key_secret_read(&o->signer.secret, path);
	if (problem)
		refuse("%s", problem);
	o->plan.query.signer = &o->signer;
}

void rsvp_options_parse(struct rsvp_options *o, int argc, char **argv)
{
	struct rsvp_query *query = &o->plan.query;
	struct rsvp_flowname flow = {};
	int option;

	*o = (struct rsvp_options){
		.plan = { .timeout_ms = 1000, .tries = 2, .search = true },
		.interval_ms = 1000,
	};
	query->selection = &o->selection;
	while ((option = getopt_long(argc, argv, "l:m:ao:HDM:s:P:t:q:Nvjpgwi:c:hV", long_options,
				     NULL)) != -1)
		take_option(o, option, optarg);
	if (optind == argc)
		exit_with_synopsis();
	if (argc - optind > 2)
		refuse("'%s': expected only a session and a sender", argv[optind + 2]);
	if (o->dot && (o->json || o->watch))
		refuse("--dot draws one trace: it excludes --json and --watch");

	name_flow(o, &flow, argv[optind], argv[optind + 1]);
	settle_addresses(o, &flow.dest);
	if (o->view.alarms)
		select_alarms(&o->selection);
	if (query->diag.path_mtu && query->diag.path_mtu < rsvp_query_min_mtu(query))
		refuse("--mtu %u: this query and one response need %u bytes", query->diag.path_mtu,
		       rsvp_query_min_mtu(query));
	if (!o->watch)
		o->rounds = 1;
	take_key(o);
}
