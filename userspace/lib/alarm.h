/* SPDX-License-Identifier: GPL-2.0 */
/* The names in an alarm, RFC 4783. */
#ifndef _RSVP_LIB_ALARM_H
#define _RSVP_LIB_ALARM_H

#include "text.h"

extern const struct rsvp_name rsvp_alarm_severities[];
extern const struct rsvp_name rsvp_alarm_impacts[];

/* The values of error code 31: IANAItuProbableCause in IANA-ITU-ALARM-TC-MIB. */
extern const struct rsvp_name rsvp_alarm_causes[];

#endif /* _RSVP_LIB_ALARM_H */
