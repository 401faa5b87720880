/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of 'rsvpctl alarm' share. */
#ifndef _RSVPCTL_ALARM_H
#define _RSVPCTL_ALARM_H

#include "keyword.h"
#include "rsvpctl.h"

extern const struct rsvp_keyword rsvp_alarm_filters[];

/* For a keyword's parser: a probable cause, by name or number. */
const char *rsvp_cause_parse(const char *value, u32 *cause);

int rsvp_alarm_show(struct rsvp_ctl *ctl, char **words);

/* Print an element of 'rsvpctl -j alarm show' as text. @previous is the one before, or NULL. */
void rsvp_alarm_print(const json_t *alarm, const json_t *previous);

#endif /* _RSVPCTL_ALARM_H */
