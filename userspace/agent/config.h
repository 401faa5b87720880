/* SPDX-License-Identifier: GPL-2.0 */
/* What the agent's file means: a section for each part. */
#ifndef _RSVP_AGENT_CONFIG_H
#define _RSVP_AGENT_CONFIG_H

#include "inifile.h"
#include "lib/settings.h"

struct rsvp_part;

/**
 * struct rsvp_section - one part's configuration, whether the file has its section or not
 * @part: whose it is
 * @values: one for each of its settings; the default if the file does not name it
 * @lines: for each, the line that first names it, or 0
 * @texts: the keys and values of a section of free text
 * @text_lines: the line of each of those
 * @named: if its part's sections have names, each of them; it then has no values itself
 * @count: how many those are
 * @name: of one of those, not escaped
 * @line: of its heading
 */
struct rsvp_section {
	const struct rsvp_part *part;
	struct rsvp_value *values;
	unsigned int *lines;
	json_t *texts;
	json_t *text_lines;
	struct rsvp_section *named;
	size_t count;
	char *name;
	unsigned int line;
};

#define rsvp_for_each_named(s, all) \
	for (const struct rsvp_section *(s) = (all)->named; \
	     (s) && (s) < (all)->named + (all)->count; (s)++)

/* For a check: fails, with @error set, unless a named section has its setting @key. */
bool rsvp_section_needs(const struct rsvp_section *s, size_t key, struct rsvp_ini_error *error);

/**
 * struct rsvp_config - a whole file
 * @current: while it is read, the section that keys belong to
 * @sections: in the order of rsvp_parts
 */
struct rsvp_config {
	struct rsvp_section *current;
	struct rsvp_section sections[];
};

/* Read and check the file, and touch nothing else. On failure returns NULL, with @error set. */
struct rsvp_config *rsvp_config_load(const char *path, struct rsvp_ini_error *error);
void rsvp_config_free(struct rsvp_config *config);

/* Print a file that means the same, in one spelling. */
void rsvp_config_print(FILE *out, const struct rsvp_config *config);

#endif /* _RSVP_AGENT_CONFIG_H */
