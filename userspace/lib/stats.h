/* SPDX-License-Identifier: GPL-2.0 */
/* Reading the module's counters, and the size of its table. */
#ifndef _RSVP_LIB_STATS_H
#define _RSVP_LIB_STATS_H

#include "json.h"
#include "netlink.h"

/* What each counter means, by name. The caller owns it. */
json_t *rsvp_stats_meanings(void);

/*
 * {"counters": {NAME: N, ...}, "table": {"sessions", "paths", "resvs", "bytes"}}, which
 * the caller owns; or NULL, and rsvp_nl_error() says why.
 */
json_t *rsvp_stats_read(struct rsvp_nl *nl);

#endif /* _RSVP_LIB_STATS_H */
