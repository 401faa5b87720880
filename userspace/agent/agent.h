/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The agent is a list of parts around one event loop. A part is one file, with at
 * most one section of the configuration. To add one, name it here and in parts.c.
 */
#ifndef _RSVP_AGENT_AGENT_H
#define _RSVP_AGENT_AGENT_H

#include <event2/buffer.h>
#include <event2/event.h>

#include "config.h"
#include "lib/alarmset.h"

#define EXIT_USAGE	1
#define EXIT_KERNEL	2

/**
 * struct rsvp_agent - what the parts share
 * @base: the event loop
 * @nl: for requests to the module, while @attached
 * @listener: brings its events and questions
 * @alarms: the alarms of every LSP
 * @state_reads: how often the whole table has been read
 * @reloads_failed: how often SIGHUP has left the old configuration in force
 * @stale_config: whether the last one did
 * @attached: the module is loaded, has the policy, and its events are arriving
 */
struct rsvp_agent {
	struct event_base *base;
	struct rsvp_nl *nl;
	struct rsvp_listener *listener;
	struct rsvp_alarmset *alarms;
	u64 state_reads;
	u64 reloads_failed;
	bool stale_config;
	bool attached;
};

/**
 * struct rsvp_part - one job of the agent; any field may be absent
 * @section: the name of its section
 * @settings: the keys of that section; or ...
 * @name_key: for a section of free text, gives a key's one spelling, which the caller frees
 * @key_syntax: what @name_key accepts; it returns NULL for anything else
 * @named: the file has any number of its sections, each [SECTION NAME]
 * @check: looks at the section when the file has been read. It changes nothing.
 * @configure: puts @now in force in place of @before, which is NULL at the start. If it
 *	fails, the old one stays; if a later part fails, it is called with the two swapped.
 * @attach: the module is there, perhaps newly loaded and knowing nothing
 * @read: reads the module's table, on attaching and after lost events; returns 0, or a
 *	negative errno and the reason
 * @absent: the module is not loaded
 * @event: takes each of the module's events
 * @question: takes each of its questions
 * @metrics: adds its own, with what exposition.h has
 * @stop: frees everything, and leaves the module as it is; even if never configured
 *
 * @configure and @attach return NULL, or what went wrong.
 */
struct rsvp_part {
	const char *section;
	const struct rsvp_setting *settings;
	char *(*name_key)(const char *key);
	const char *key_syntax;
	bool named;
	bool (*check)(const struct rsvp_section *section, struct rsvp_ini_error *error);
	const char *(*configure)(struct rsvp_agent *agent, const struct rsvp_section *now,
				 const struct rsvp_section *before);
	const char *(*attach)(struct rsvp_agent *agent);
	int (*read)(struct rsvp_agent *agent, const char **reason);
	void (*absent)(void);
	void (*event)(struct rsvp_agent *agent, const struct rsvp_event_data *event);
	void (*question)(const struct rsvp_entry *question);
	void (*metrics)(struct evbuffer *out);
	void (*stop)(void);
};

extern const struct rsvp_part rsvp_log_part, rsvp_metrics_part, rsvp_journal_part,
	rsvp_carrier_part, rsvp_policy_part, rsvp_labels_part, rsvp_bandwidth_part,
	rsvp_egress_part, rsvp_receiver_part, rsvp_lsp_part, rsvp_sender_part,
	rsvp_signalling_part, rsvp_control_part, rsvp_crankback_part, rsvp_detour_part,
	rsvp_keys_part;

/* In the order in which they are configured. */
extern const struct rsvp_part *const rsvp_parts[];
extern const size_t rsvp_part_count;

/* Run until SIGTERM or SIGINT, and return the exit status. Takes over @config. */
int rsvp_agent_run(const char *path, struct rsvp_config *config);

/* Format a sentence that lasts until the next call. */
const char *rsvp_reason(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Print "rsvp-agent: " and @text, escaped, on standard error. Returns @status. */
int rsvp_complain(int status, const char *text);

#endif /* _RSVP_AGENT_AGENT_H */
