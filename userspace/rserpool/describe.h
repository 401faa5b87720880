/* SPDX-License-Identifier: GPL-2.0 */
/* A tree of items as JSON, the text that is made from that, and the words that both use. */
#ifndef _RSERPOOL_DESCRIBE_H
#define _RSERPOOL_DESCRIBE_H

#include <jansson.h>
#include <stdio.h>

#include "rserpool.h"

/**
 * struct pool_field - how a field is shown
 * @key: its name
 * @digits: in text, it is so many hex digits; 0 for decimal
 * @flag: it is true or false
 * @optional: encode takes its absence for zero
 * @quiet: the same, and decode leaves it out when it is zero
 */
struct pool_field {
	const char *key;
	int digits;
	bool flag;
	bool optional;
	bool quiet;
};

extern const struct pool_field pool_fields[RSERPOOL_FIELDS];

/* Indexed by their enums, and ended by NULL. */
extern const char *const pool_dialects[];
extern const char *const pool_protocols[];

/* The index of @word, which may be NULL, in one of those; or -1. */
int pool_word_index(const char *const *words, const char *word);

/* Have @codec know every message type of the draft that is not reserved. */
void pool_know_types(struct rserpool_codec *codec);

/* The key of the children of @item; NULL if it can have none. */
const char *pool_children_key(const struct rserpool_item *item);

/* AF_INET or AF_INET6 for an address parameter; else 0. */
int pool_address_family(const struct rserpool_item *item);

/* Takes over the reference to @value, and exits if memory has run out. */
void pool_json_set(json_t *object, const char *key, json_t *value);
json_t *pool_json_hex(const uint8_t *bytes, size_t size);

json_t *pool_describe(const struct rserpool_item *item);

/* One line for each item of a description. */
void pool_print(FILE *out, const json_t *description, int indent);

#endif /* _RSERPOOL_DESCRIBE_H */
