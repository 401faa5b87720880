/* SPDX-License-Identifier: GPL-2.0 */
/* Addresses, numbers, names and rates, to and from text. */
#ifndef _RSVP_LIB_TEXT_H
#define _RSVP_LIB_TEXT_H

#include "wire/addr.h"

#define RSVP_ADDR_TEXT	INET6_ADDRSTRLEN
#define RSVP_RATE_TEXT	32

/* Numeric only: no name is looked up. */
bool rsvp_addr_parse(const char *text, struct rsvp_addr *a);

/* Returns @buf, which holds "-" for no address. */
const char *rsvp_addr_text(const struct rsvp_addr *a, char buf[RSVP_ADDR_TEXT]);

/* Decimal, or hexadecimal after 0x, with no sign, space or anything left over. */
bool rsvp_number_parse(const char *text, u64 min, u64 max, u64 *value);

/* "1.5 Mbit/s". Returns @buf. RSVP's own rates are in bytes a second: multiply by 8. */
const char *rsvp_rate_text(double bits_per_second, char buf[RSVP_RATE_TEXT]);

/* The IEEE float at @p, in network order. It may be infinite or not a number. */
float rsvp_get_float(const u8 *p);

/* A value or a flag with a name. A table of them ends with an empty entry. */
struct rsvp_name {
	u32 value;
	const char *name;
};

/* Each of these is NULL for a number that has no name. */
const char *rsvp_name_of(const struct rsvp_name *names, u32 value);
const char *rsvp_msg_type_name(u8 type);
const char *rsvp_class_name(u8 class);
const char *rsvp_error_code_name(u8 code);
const char *rsvp_error_value_name(u8 code, u16 value);
const char *rsvp_style_name(u8 style);
const char *rsvp_ip_proto_name(u8 proto);

/*
 * A name in any case, with '-' or '_'. A class or a protocol may be a number too.
 * Each is -1 for anything else.
 */
long rsvp_name_parse(const struct rsvp_name *names, const char *text);
int rsvp_class_parse(const char *text);
int rsvp_ip_proto_parse(const char *text);

/*
 * Make @len untrusted bytes safe for a terminal, a log and JSON. Control,
 * bidirectional and invisible characters become \u'XXXX' (RFC 5137 5.1), a byte
 * that is not UTF-8 becomes \x'XX', and a backslash is doubled. The caller frees
 * the result.
 */
char *rsvp_escape(const void *bytes, size_t len);

/* Lower-case digits with no separator. The caller frees the result. */
char *rsvp_hex(const void *bytes, size_t len);

/* Read @len bytes from pairs of digits. It stops, and fails, at the first that is no digit. */
bool rsvp_hex_parse(const char *digits, u8 *bytes, size_t len);

#endif /* _RSVP_LIB_TEXT_H */
