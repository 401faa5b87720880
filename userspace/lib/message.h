/* SPDX-License-Identifier: GPL-2.0 */
/* Describing a whole RSVP message, however damaged. */
#ifndef _RSVP_LIB_MESSAGE_H
#define _RSVP_LIB_MESSAGE_H

#include "decode.h"

/* Append {"offset", "reason"} to the array @damage. The reason holds no untrusted text. */
void rsvp_damage(json_t *damage, size_t offset, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/*
 * Describe as much as can be read of the message in @size bytes: its header,
 * its "objects", and a Bundle's "messages". What is wrong is added to @damage,
 * at offsets that count @data as @base. Returns NULL if there is no RSVP header.
 */
json_t *rsvp_msg_json(const u8 *data, size_t size, json_t *damage, size_t base);

/* Print what rsvp_msg_json() returned, as whole lines indented by @indent spaces. */
void rsvp_msg_print(FILE *out, const json_t *description, unsigned int indent);

#endif /* _RSVP_LIB_MESSAGE_H */
