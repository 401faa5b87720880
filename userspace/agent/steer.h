/* SPDX-License-Identifier: GPL-2.0 */
/* The IP routes that lead prefixes into LSPs. */
#ifndef _RSVP_AGENT_STEER_H
#define _RSVP_AGENT_STEER_H

#include "lsp_table.h"

/**
 * struct rsvp_steering - what tells one route from another
 * @prefix: its destination
 * @bits: the length of that
 * @table: its routing table
 * @metric: its metric
 */
struct rsvp_steering {
	struct rsvp_addr prefix;
	u32 bits;
	u32 table;
	u32 metric;
};

/* Add the route, or change it in one step. Never another's. Returns NULL, or what went wrong. */
const char *rsvp_steer_set(const struct rsvp_steering *key, const struct rsvp_way *way);
void rsvp_steer_del(const struct rsvp_steering *key);

/*
 * Read the agent's routes from the kernel, then set all that are wanted, then
 * sweep: that removes the others, and returns their number.
 */
void rsvp_steer_read(void);
size_t rsvp_steer_sweep(void);

void rsvp_steer_stop(void);

#endif /* _RSVP_AGENT_STEER_H */
