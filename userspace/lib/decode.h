/* SPDX-License-Identifier: GPL-2.0 */
/* Describing RSVP objects. The description is JSON, and the text is made from it. */
#ifndef _RSVP_LIB_DECODE_H
#define _RSVP_LIB_DECODE_H

#include <jansson.h>
#include <stdio.h>

#include "wire/msg.h"

/*
 * Describe a correctly framed object, whatever it holds. There is always
 * "class", "ctype", "name" ("UNKNOWN" if it has none) and "hex", the whole
 * object. Between them come its fields if the format is known, and "malformed"
 * with the reason if the contents do not fit it. Text in it is already escaped.
 * A key that ends in "_bps" is in bit/s, and null if the rate is infinite.
 */
json_t *rsvp_obj_json(const struct rsvp_obj *o);

/* Print what rsvp_obj_json() returned, as whole lines indented by @indent spaces. */
void rsvp_json_print(FILE *out, const json_t *description, unsigned int indent);

/* Print one plain value of a description, in quotes if it is more than a word. */
void rsvp_value_print(FILE *out, const json_t *value);

/* Describe @o and print it. */
void rsvp_obj_print(FILE *out, const struct rsvp_obj *o, unsigned int indent);

#endif /* _RSVP_LIB_DECODE_H */
