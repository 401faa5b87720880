/* SPDX-License-Identifier: GPL-2.0 */
/* The items of settings that are lists. */
#ifndef _RSVP_LIB_SETTING_LIST_H
#define _RSVP_LIB_SETTING_LIST_H

#include "settings.h"

/* Returns NULL, or what is wrong as a phrase to print after the user's word. */
const char *rsvp_item_parse(enum rsvp_setting_kind kind, const char *text, struct rsvp_item *item);
json_t *rsvp_item_json(enum rsvp_setting_kind kind, const struct rsvp_item *item);

bool rsvp_list_has(const struct rsvp_value *v, const struct rsvp_item *item);
void rsvp_list_append(struct rsvp_value *v, const struct rsvp_item *item);
void rsvp_list_put(struct nlmsghdr *request, const struct rsvp_setting *s,
		   const struct rsvp_value *v);
void rsvp_list_get(const struct nlattr *attr, const struct rsvp_setting *s, struct rsvp_value *v);

/* setting_route.c. The third returns NULL, or what is wrong as a phrase. */
bool rsvp_rate_parse(const char *text, u64 max, u64 *value);
bool rsvp_flags_parse(const struct rsvp_name *words, const char *text, u64 *value);
const char *rsvp_paths_take(const char *text, u64 max, struct rsvp_value *v);
void rsvp_flags_print(FILE *out, const struct rsvp_name *words, u64 value);
void rsvp_paths_print(FILE *out, const struct rsvp_value *v);

#endif /* _RSVP_LIB_SETTING_LIST_H */
