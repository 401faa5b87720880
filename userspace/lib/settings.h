/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Settings: their names and values, as text, JSON and netlink attributes. The
 * module's are in rsvp_settings; the agent describes its own in the same way.
 */
#ifndef _RSVP_LIB_SETTINGS_H
#define _RSVP_LIB_SETTINGS_H

#include <net/if.h>
#include <stdio.h>

#include "json.h"
#include "netlink.h"
#include "text.h"

#define RSVP_SETTING_TEXT	128

enum rsvp_setting_kind {
	RSVP_SETTING_CHOICE,	/* one of its words */
	RSVP_SETTING_SWITCH,	/* on or off; a boolean in JSON */
	RSVP_SETTING_NUMBER,	/* from 1 up, or one of its words */
	RSVP_SETTING_BYTES,	/* the same, and may end in K, M or G */
	RSVP_SETTING_DURATION,	/* 0, or a number with ms, s or min; held in milliseconds */
	RSVP_SETTING_TEXT_VALUE, /* any text, or one of its words */
	RSVP_SETTING_RATE,	/* bit/s, perhaps with k, M, G or T */
	RSVP_SETTING_FLAGS,	/* any of its words, together */
	/* Lists: items between commas or spaces, or one of its words. Arrays in JSON. */
	RSVP_SETTING_INTERFACES,
	RSVP_SETTING_PREFIXES,
	RSVP_SETTING_ADDRESSES,
	RSVP_SETTING_CLASSES,
	RSVP_SETTING_PATHS,	/* hops, with '|' between paths; its number counts the paths */
};

/**
 * struct rsvp_setting - one setting
 * @name: on a command line, and in the agent's file
 * @key: in JSON
 * @attr: RSVP_A_CONFIG_*
 * @size: of the attribute for a number
 * @kind: what its values are
 * @words: values that have names, or NULL
 * @max: the largest number, or the most items in a list
 * @initial: its default as text; NULL if that is not the same everywhere
 * @help: what it does, in a line
 */
struct rsvp_setting {
	const char *name;
	const char *key;
	u16 attr;
	u8 size;
	enum rsvp_setting_kind kind;
	const struct rsvp_name *words;
	u64 max;
	const char *initial;
	const char *help;
};

/**
 * struct rsvp_item - one item of a list; every byte that is not used is zero
 * @name: an interface
 * @addr: an address, or a prefix's
 * @number: a prefix's length, or a class
 * @path: for a hop, the number of its path; one that is left to IP has a hop with no address
 * @loose: whether the hop is loose
 */
struct rsvp_item {
	char name[IF_NAMESIZE];
	struct rsvp_addr addr;
	u32 number;
	u16 path;
	u16 loose;
};

/**
 * struct rsvp_value - the value of a setting; zero it to start
 * @number: a number, or the value of a word
 * @text: text that is not one of the words, or NULL
 * @items: a list
 * @count: how many items it has
 * @given: whether it has been given a value
 */
struct rsvp_value {
	u64 number;
	char *text;
	struct rsvp_item *items;
	size_t count;
	bool given;
};

/* Ends with an empty entry, as does any table of settings. */
extern const struct rsvp_setting rsvp_settings[];
extern const struct rsvp_name rsvp_modes[];
extern const struct rsvp_name rsvp_on_off[];
extern const struct rsvp_name rsvp_or_off[];

#define rsvp_for_each_setting(s) \
	for (const struct rsvp_setting *(s) = rsvp_settings; (s)->name; (s)++)

static inline bool rsvp_setting_is_list(const struct rsvp_setting *s)
{
	return s->kind >= RSVP_SETTING_INTERFACES;
}

/* By name, in any case and with '-' or '_': in @table, or among the module's. */
const struct rsvp_setting *rsvp_setting_find_in(const struct rsvp_setting *table, const char *name);
const struct rsvp_setting *rsvp_setting_find(const char *name);

/* A word, or a number of any kind. */
bool rsvp_setting_parse(const struct rsvp_setting *s, const char *text, u64 *value);

/* All that @s takes: "1..255", "swap|pass". Returns @buf. */
const char *rsvp_setting_syntax(const struct rsvp_setting *s, char buf[RSVP_SETTING_TEXT]);

/*
 * Give @v the value in @text; a list is added to. Returns NULL, or a sentence that
 * says what is wrong, quotes @text unescaped, and lasts until the next call.
 */
const char *rsvp_setting_take(const struct rsvp_setting *s, const char *text, struct rsvp_value *v);
void rsvp_setting_release(struct rsvp_value *v);

/* To and from the attribute of one of the module's settings. */
void rsvp_setting_put(struct nlmsghdr *request, const struct rsvp_setting *s,
		      const struct rsvp_value *v);
void rsvp_setting_get(const struct nlattr *attr, const struct rsvp_setting *s,
		      struct rsvp_value *v);

json_t *rsvp_setting_json(const struct rsvp_setting *s, const struct rsvp_value *v);

/* Print @v as rsvp_setting_take() reads it, but escaped. */
void rsvp_setting_print(FILE *out, const struct rsvp_setting *s, const struct rsvp_value *v);

#endif /* _RSVP_LIB_SETTINGS_H */
