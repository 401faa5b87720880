/* SPDX-License-Identifier: GPL-2.0 */
/* Building JSON with Jansson, for programs that exit when memory runs out. */
#ifndef _RSVP_LIB_JSON_H
#define _RSVP_LIB_JSON_H

#include <jansson.h>

#include "wire/addr.h"

json_t *rsvp_json_object(void);

/* These take over the reference to @value, and return it. */
json_t *rsvp_json_set(json_t *object, const char *key, json_t *value);
json_t *rsvp_json_append(json_t *array, json_t *value);

/* Jansson's integers are signed: 2^63 and above become reals. */
json_t *rsvp_json_uint(u64 value);
json_t *rsvp_json_addr(const struct rsvp_addr *a);
json_t *rsvp_json_hex(const void *bytes, size_t len);

/* Untrusted bytes, through rsvp_escape(). */
json_t *rsvp_json_text(const void *bytes, size_t len);

void rsvp_json_set_uint(json_t *object, const char *key, u64 value);

/* @name is one of ours, not text from outside. Sets nothing if it is NULL. */
void rsvp_json_set_name(json_t *object, const char *key, const char *name);

/* These set nothing for no address, or interface 0. */
void rsvp_json_set_addr(json_t *object, const char *key, const struct rsvp_addr *a);
void rsvp_json_set_dev(json_t *object, const char *key, u32 ifindex);

#endif /* _RSVP_LIB_JSON_H */
