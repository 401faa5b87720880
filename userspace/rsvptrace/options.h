/* SPDX-License-Identifier: GPL-2.0 */
/* The command line. */
#ifndef RSVPTRACE_OPTIONS_H
#define RSVPTRACE_OPTIONS_H

#include "report.h"
#include "signer.h"

/**
 * struct rsvp_options - what the user asked for. It points into itself: do not copy it.
 * @plan: the trace
 * @view: how to show it
 * @selection: what @plan selects
 * @objects: the SESSION and SENDER_TEMPLATE of @plan
 * @signer: the key of @plan
 * @key_words: the values of --key-id, --key-algorithm and --key-file
 * @source: the address to ask from; zero for the route's
 * @port: the UDP port for replies; 0 for any
 * @interval_ms: the pause between the rounds of --watch
 * @rounds: how many traces to make; 0 for no end
 * @watch: trace again and again
 * @json: print JSON
 * @pretty: indent it
 * @dot: print a graph
 */
struct rsvp_options {
	struct rsvp_plan plan;
	struct rsvp_view view;
	struct rsvp_selection selection;
	u8 objects[RSVP_QUERY_MAX];
	struct rsvp_signer signer;
	const char *key_words[3];
	struct rsvp_addr source;
	u16 port;
	unsigned int interval_ms;
	unsigned int rounds;
	bool watch;
	bool json;
	bool pretty;
	bool dot;
};

/* Exits after --help or --version, and with a message if the command line is wrong. */
void rsvp_options_parse(struct rsvp_options *o, int argc, char **argv);

#endif /* RSVPTRACE_OPTIONS_H */
