/* SPDX-License-Identifier: GPL-2.0 */
/* What rsvpctl's commands share. */
#ifndef _RSVPCTL_H
#define _RSVPCTL_H

#include <stdio.h>

#include "lib/json.h"
#include "lib/netlink.h"

enum {
	EXIT_USAGE = 1,		/* or input or output that failed */
	EXIT_KERNEL = 2,
};

/**
 * struct rsvp_ctl - one run of the program
 * @nl: the connection to the module
 * @json: -j
 * @pretty: -p
 * @details: -d
 * @listed: elements of the JSON list printed so far
 */
struct rsvp_ctl {
	struct rsvp_nl *nl;
	bool json;
	bool pretty;
	bool details;
	size_t listed;
};

/**
 * struct rsvp_command - a word that may follow the options
 * @name: the word
 * @summary: its line in 'rsvpctl help'
 * @run: takes the words after it, which end with NULL, and returns the exit status
 * @help: prints its usage
 */
struct rsvp_command {
	const char *name;
	const char *summary;
	int (*run)(struct rsvp_ctl *ctl, char **words);
	void (*help)(void);
};

/* Every command, in the order of 'rsvpctl help'. X(NAME) is defined as rsvp_NAME_command. */
#define RSVP_COMMANDS(X) \
	X(show) \
	X(showconf) \
	X(set) \
	X(state) \
	X(lsp) \
	X(bandwidth) \
	X(crankback) \
	X(neighbour) \
	X(key) \
	X(alarm) \
	X(error) \
	X(monitor) \
	X(stats) \
	X(decode)

#define X(name) extern const struct rsvp_command rsvp_##name##_command;
RSVP_COMMANDS(X)
#undef X

void rsvp_usage(FILE *out);

/* These return the exit status. @words has at least one word, and ends with NULL. */
int rsvp_run_command(struct rsvp_ctl *ctl, char **words);
int rsvp_run_batch(struct rsvp_ctl *ctl, const char *path, bool force);

/* If the next of @words is @word, step past it. */
bool rsvp_take_word(char ***words, const char *word);

/* Print this program's version, and the module's if it is loaded. */
int rsvp_show_versions(struct rsvp_ctl *ctl);

/* As root, run modprobe. Returns NULL if the module is worth looking for again, or advice. */
const char *rsvp_load_module(void);

/* These print an error and return the exit status for it. */
int rsvp_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));
int rsvp_refused(const struct rsvp_ctl *ctl);

/* The same for the library's account of a request that failed. Returns 0 for NULL. */
int rsvp_verdict(const char *error);

/* Print @value as the whole output, and release it. */
void rsvp_output(const struct rsvp_ctl *ctl, json_t *value);

/* The same for an array, one element at a time, so that it is never whole in memory. */
void rsvp_output_element(struct rsvp_ctl *ctl, json_t *element);
void rsvp_output_end(struct rsvp_ctl *ctl);

#endif /* _RSVPCTL_H */
