/* SPDX-License-Identifier: GPL-2.0 */
/* Visiting sessions from process context. */
#ifndef _RSVP_SWEEP_H
#define _RSVP_SWEEP_H

#include "ctx.h"

/*
 * Call @visit on the first session from *@id on, locked, and step @id past it.
 * Returns false if there was none. The mode must not be off.
 */
bool rsvp_visit_next(struct rsvp_net *rn, u32 *id,
		     void (*visit)(struct rsvp_ctx *ctx, struct rsvp_session *s, void *arg),
		     void *arg);

/* Something has changed for many sessions: settle them all, at a pace that neighbours can take. */
void rsvp_sweep_start(struct rsvp_net *rn);

/* The same from a packet, when the mode is known to be transit. */
void rsvp_sweep_queue(struct rsvp_net *rn);

void rsvp_sweep_init(struct rsvp_net *rn);

/*
 * Forget all state without a word. Nothing may be adding to the table. If this returns
 * true, timers that had fired need a grace period to queue their sessions.
 */
bool rsvp_flush_begin(struct rsvp_net *rn);

/* After that, wait for all deferred work. */
void rsvp_flush_end(struct rsvp_net *rn);

#endif /* _RSVP_SWEEP_H */
