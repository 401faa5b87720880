/* SPDX-License-Identifier: GPL-2.0 */
/* [interface NAME]: the accounts of bandwidth on each outgoing interface. */
#ifndef _RSVP_AGENT_BANDWIDTH_H
#define _RSVP_AGENT_BANDWIDTH_H

#include "lib/json.h"
#include "lsp_table.h"

/**
 * struct rsvp_demand - what an LSP asks for
 * @rate: in bit/s
 * @ifindex: on this interface
 * @setup: the priority for taking it
 * @hold: the priority for keeping it
 * @shared: it is counted once with other such demands of its session
 */
struct rsvp_demand {
	u64 rate;
	u32 ifindex;
	u8 setup;
	u8 hold;
	bool shared;
};

/* What a Path's entry asks for at @stage. A rate that is not valid is taken as 0. */
struct rsvp_demand rsvp_demand_of(const struct rsvp_entry *e, enum rsvp_stage stage);

/* Is there room for @d in place of what @lsp has, if lower priorities give way? */
bool rsvp_bandwidth_fits(const struct rsvp_lsp_state *lsp, enum rsvp_stage stage,
			 const struct rsvp_demand *d);

/* Book @d in place of what @lsp has, room or not. Returns whether more is in use than before. */
bool rsvp_bandwidth_claim(struct rsvp_lsp_state *lsp, enum rsvp_stage stage,
			  const struct rsvp_demand *d);
void rsvp_bandwidth_release(struct rsvp_lsp_state *lsp, enum rsvp_stage stage);

/* Who must give way next to the reservation of @lsp at priority @setup; NULL if nobody. */
struct rsvp_lsp_state *rsvp_bandwidth_victim(const struct rsvp_lsp_state *lsp, u8 setup);

/* Has any interface a limit? */
bool rsvp_bandwidth_limited(void);

/* An array with an object for each interface that has a limit or a claim. */
json_t *rsvp_bandwidth_json(void);

#endif /* _RSVP_AGENT_BANDWIDTH_H */
