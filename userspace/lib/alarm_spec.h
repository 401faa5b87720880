/* SPDX-License-Identifier: GPL-2.0 */
/* Reading an ALARM_SPEC, RFC 4783 3.1. It must be framed correctly, and may hold anything. */
#ifndef _RSVP_LIB_ALARM_SPEC_H
#define _RSVP_LIB_ALARM_SPEC_H

#include "json.h"
#include "wire/crankback.h"

enum rsvp_alarm_tlv {
	RSVP_TLV_REFERENCE_COUNT = 512,
	RSVP_TLV_SEVERITY = 513,
	RSVP_TLV_GLOBAL_TIMESTAMP = 514,
	RSVP_TLV_LOCAL_TIMESTAMP = 515,
	RSVP_TLV_ERROR_STRING = 516,
};

/* The four bytes of value in the first TLV of @type that has four, or NULL. */
const u8 *rsvp_alarm_word(const struct rsvp_obj *spec, enum rsvp_alarm_tlv type);

/* How many bytes of the body say which alarm it is: reporter, cause and interface. */
unsigned int rsvp_alarm_name_len(const struct rsvp_obj *spec);

/*
 * Add to @out those of these that @spec has: "reporter", "interface", "interface_id",
 * "code", "value", "cause" (the name of those two), "severity" and "impact" (names, or
 * numbers as text), "count", "global_timestamp", "global_time", "local_timestamp",
 * "strings", and any other "tlvs". What cannot be read has "malformed" or "ctype", and "hex".
 */
void rsvp_alarm_describe(json_t *out, const struct rsvp_obj *spec);

#endif /* _RSVP_LIB_ALARM_SPEC_H */
