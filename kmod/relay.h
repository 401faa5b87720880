/* SPDX-License-Identifier: GPL-2.0 */
/* Transit: being the RSVP hop for unicast sessions. */
#ifndef _RSVP_RELAY_H
#define _RSVP_RELAY_H

#include "resv.h"

enum rsvp_fate rsvp_relay_input(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt);

/*
 * One for each type of message, once the checks that they share have been
 * made. They return RSVP_PASS for what concerns a local program alone.
 */
enum rsvp_fate rsvp_relay_path(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt,
			       const struct rsvp_source *from);

/* Is this Path for an LSP that this node originates? */
bool rsvp_path_has_returned(struct rsvp_ctx *ctx, const struct rsvp_msg *m);

/* These are given the session, locked. */
enum rsvp_fate rsvp_relay_path_tear(struct rsvp_ctx *ctx, struct rsvp_session *s,
				    struct rsvp_pkt *pkt, const struct rsvp_source *from);
enum rsvp_fate rsvp_relay_resv(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_pkt *pkt,
			       const struct rsvp_source *from);
enum rsvp_fate rsvp_relay_resv_tear(struct rsvp_ctx *ctx, struct rsvp_session *s,
				    struct rsvp_pkt *pkt, const struct rsvp_source *from);
enum rsvp_fate rsvp_relay_path_err(struct rsvp_ctx *ctx, struct rsvp_session *s,
				   struct rsvp_pkt *pkt);
enum rsvp_fate rsvp_relay_resv_err(struct rsvp_ctx *ctx, struct rsvp_session *s,
				   struct rsvp_pkt *pkt, const struct rsvp_source *from);

/*
 * For a message that has the very objects of a stored state. @m describes it,
 * and may be that state's own.
 */
enum rsvp_fate rsvp_relay_same_path(struct rsvp_ctx *ctx, struct rsvp_session *s,
				    struct rsvp_pkt *pkt, const struct rsvp_msg *m,
				    struct rsvp_path *path);

/* The same, where @resv names only @path and serves it, and the session has no other Resv. */
void rsvp_relay_same_resv(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_pkt *pkt,
			  struct rsvp_resv *resv, struct rsvp_path *path);

#endif /* _RSVP_RELAY_H */
