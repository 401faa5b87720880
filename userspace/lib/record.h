/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A record says what happened, once, for logs and for monitors. It is a JSON object
 * that starts with "time" and "event", and its line of text is made from that.
 * Text from the network is already escaped in it. docs/agent.md lists the fields.
 */
#ifndef _RSVP_LIB_RECORD_H
#define _RSVP_LIB_RECORD_H

#include <stdio.h>

#include "alarmset.h"
#include "json.h"

/* The caller owns each of these. */
json_t *rsvp_record_new(const char *event);
json_t *rsvp_record_event(const struct rsvp_event_data *event);
json_t *rsvp_record_alarm(enum rsvp_alarm_change change, const struct rsvp_lsp_alarm *alarm);

/* @count is 0 if it is not known. */
json_t *rsvp_record_lost(u32 count);

/* Add "session", "sender", any "vrf", "source", and what rsvp_alarm_describe() does. */
void rsvp_lsp_alarm_describe(json_t *out, const struct rsvp_lsp_alarm *alarm);

/* Print "EVENT key=value ...", with neither the time nor a newline. */
void rsvp_record_print(FILE *out, const json_t *record);

#endif /* _RSVP_LIB_RECORD_H */
