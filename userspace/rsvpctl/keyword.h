/* SPDX-License-Identifier: GPL-2.0 */
/* Arguments of the form KEYWORD VALUE, in any order. */
#ifndef _RSVPCTL_KEYWORD_H
#define _RSVPCTL_KEYWORD_H

#include "lib/text.h"

enum rsvp_keyword_kind {
	RSVP_KEYWORD_ONCE,
	RSVP_KEYWORD_REPEATED,
	RSVP_KEYWORD_REST,	/* its value is all the words after it, with spaces between */
};

/**
 * struct rsvp_keyword - a row of a table that ends with an empty one
 * @name: the word
 * @value: what follows it, for help
 * @help: what it means, in a line
 * @slot: its place in the array that says which were given; synonyms share one
 * @parse: returns NULL, or what is wrong with @value, which lasts only for the call
 * @kind: how often it comes, and how many words it takes
 */
struct rsvp_keyword {
	const char *name;
	const char *value;
	const char *help;
	unsigned int slot;
	const char *(*parse)(void *target, const char *value);
	enum rsvp_keyword_kind kind;
};

/**
 * struct rsvp_keywords - keywords that a command takes
 * @table: the keywords
 * @target: what they fill
 * @given: by slot
 * @more: further ones, or NULL
 */
struct rsvp_keywords {
	const struct rsvp_keyword *table;
	void *target;
	bool *given;
	const struct rsvp_keywords *more;
};

void rsvp_keywords_help(const struct rsvp_keyword *table);

/* Returns 0, or prints an error and returns the exit status. That calls a keyword a @noun. */
int rsvp_keywords_parse(const struct rsvp_keywords *keywords, char **words, const char *command,
			const char *noun);

/* For a keyword's parser: a number up to @max, or one of @names. */
const char *rsvp_keyword_number(const char *value, u32 max, u32 *number);
const char *rsvp_keyword_name(const char *value, const struct rsvp_name *names, u32 *number);
const char *rsvp_keyword_addr(const char *value, struct rsvp_addr *a);

#endif /* _RSVPCTL_KEYWORD_H */
