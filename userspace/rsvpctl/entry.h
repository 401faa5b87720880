/* SPDX-License-Identifier: GPL-2.0 */
/* One entry of the state table, as JSON and as text. */
#ifndef _RSVPCTL_ENTRY_H
#define _RSVPCTL_ENTRY_H

#include "lib/json.h"
#include "lib/state.h"

/* The entry's session, with empty "paths" and "resvs". */
json_t *rsvp_session_json(const struct rsvp_entry *e);
json_t *rsvp_entry_json(const struct rsvp_entry *e);

void rsvp_session_print(const struct rsvp_entry *e);
void rsvp_entry_print(const struct rsvp_entry *e, bool details);

#endif /* _RSVPCTL_ENTRY_H */
