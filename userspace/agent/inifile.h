/* SPDX-License-Identifier: GPL-2.0 */
/* The syntax of the agent's file: encodings, lines, comments and quotes. */
#ifndef _RSVP_AGENT_INIFILE_H
#define _RSVP_AGENT_INIFILE_H

#include <stdbool.h>
#include <stdio.h>

#define RSVP_INI_SIZE_MAX	(16 << 20)

/**
 * struct rsvp_ini_error - why a file was not accepted
 * @line: from 1; 0 if the fault is not in a line
 * @reason: it may quote the file, and is not escaped
 */
struct rsvp_ini_error {
	unsigned int line;
	char reason[512];
};

/**
 * struct rsvp_ini_ops - what takes the contents
 * @section: takes each heading
 * @pair: takes each key and value
 *
 * Each is given the error with its line already set, and returns false to stop.
 */
struct rsvp_ini_ops {
	bool (*section)(void *arg, const char *name, struct rsvp_ini_error *error);
	bool (*pair)(void *arg, const char *key, const char *value, struct rsvp_ini_error *error);
};

/* Returns false at the first fault, which @error then describes. */
bool rsvp_ini_read(const char *path, const struct rsvp_ini_ops *ops, void *arg,
		   struct rsvp_ini_error *error);

/* Print a line that gives @key a @value that was read from one. */
void rsvp_ini_print(FILE *out, const char *key, const char *value);

/* Set the reason, and return false. */
bool rsvp_ini_fail(struct rsvp_ini_error *error, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

#endif /* _RSVP_AGENT_INIFILE_H */
