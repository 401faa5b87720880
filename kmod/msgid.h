/* SPDX-License-Identifier: GPL-2.0 */
/* RFC 2961: acknowledging a MESSAGE_ID, and finding state by one. */
#ifndef _RSVP_MSGID_H
#define _RSVP_MSGID_H

#include "state.h"

/* The flags, the epoch and the identifier. */
#define RSVP_MSGID_LEN	8

/* The body of the MESSAGE_ID of @m, if it has one that can be read. */
const u8 *rsvp_msgid_of(const struct rsvp_msg *m);

void __rsvp_msgid_bind(const struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_state *state,
		       const struct rsvp_msg *m);

/* @m has made or refreshed @state: let an Srefresh find that by the MESSAGE_ID of @m. */
static inline void rsvp_msgid_bind(const struct rsvp_ctx *ctx, struct rsvp_session *s,
				   struct rsvp_state *state, const struct rsvp_msg *m)
{
	if (unlikely(m->at[RSVP_SLOT_REMOVE] || state->msgid))
		__rsvp_msgid_bind(ctx, s, state, m);
}

/* RFC 2961 4.5: is @m, from the same neighbour, older than the message that made @state? */
bool rsvp_msgid_is_late(const struct rsvp_ctx *ctx, const struct rsvp_state *state,
			const struct rsvp_msg *m, const struct rsvp_source *from);

void rsvp_msgid_unbind(struct rsvp_net *rn, struct rsvp_state *state);

/* Refresh what @pkt names. With @answer, tell its sender of what we do not have. */
void rsvp_srefresh(struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt, bool answer);

void rsvp_acknowledge(struct rsvp_ctx *ctx, const struct rsvp_addr *to,
		      const u8 id[RSVP_MSGID_LEN]);

int rsvp_msgid_table_init(struct rsvp_table *table);

#endif /* _RSVP_MSGID_H */
