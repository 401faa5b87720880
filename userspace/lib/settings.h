/* SPDX-License-Identifier: GPL-2.0 */
/* The module's settings: their names and values, as text, JSON and netlink attributes. */
#ifndef _RSVP_LIB_SETTINGS_H
#define _RSVP_LIB_SETTINGS_H

#include "json.h"
#include "netlink.h"
#include "text.h"

#define RSVP_SETTING_TEXT	64

enum rsvp_setting_kind {
	RSVP_SETTING_CHOICE,	/* one of its words */
	RSVP_SETTING_SWITCH,	/* on or off; a boolean in JSON */
	RSVP_SETTING_NUMBER,	/* from 1 up, or one of its words */
	RSVP_SETTING_BYTES,	/* the same, and may end in K, M or G */
};

/**
 * struct rsvp_setting - one setting
 * @name: on a command line
 * @key: in JSON
 * @attr: RSVP_A_CONFIG_*
 * @size: of the attribute, which also bounds a number
 * @kind: what its values are
 * @words: values that have names, or NULL
 * @help: what it does, in a line
 */
struct rsvp_setting {
	const char *name;
	const char *key;
	u16 attr;
	u8 size;
	enum rsvp_setting_kind kind;
	const struct rsvp_name *words;
	const char *help;
};

/* Ends with an empty entry. */
extern const struct rsvp_setting rsvp_settings[];

#define rsvp_for_each_setting(s) \
	for (const struct rsvp_setting *(s) = rsvp_settings; (s)->name; (s)++)

const struct rsvp_setting *rsvp_setting_find(const char *name);
bool rsvp_setting_parse(const struct rsvp_setting *s, const char *text, u64 *value);
void rsvp_setting_put(struct nlmsghdr *request, const struct rsvp_setting *s, u64 value);
json_t *rsvp_setting_json(const struct rsvp_setting *s, u64 value);

/* @value as rsvp_setting_parse() reads it; and all that it reads: "1..255", "swap|pass". */
const char *rsvp_setting_text(const struct rsvp_setting *s, u64 value, char buf[RSVP_SETTING_TEXT]);
const char *rsvp_setting_syntax(const struct rsvp_setting *s, char buf[RSVP_SETTING_TEXT]);

#endif /* _RSVP_LIB_SETTINGS_H */
