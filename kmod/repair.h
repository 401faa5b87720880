/* SPDX-License-Identifier: GPL-2.0 */
/* What becomes of a PathErr for a Path that we hold: held for repair (RFC 4920 6.4), or relayed. */
#ifndef _RSVP_REPAIR_H
#define _RSVP_REPAIR_H

#include "refuse.h"

/* Deal with a PathErr from downstream, or one of our own. This may take @pkt's skb. */
void rsvp_path_failed(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
		      struct rsvp_pkt *pkt);

/* Relay the PathErr that is held for @path, with @spec in place of its own unless that is NULL. */
void rsvp_repair_give_up(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
			 const struct rsvp_obj *spec);

/* Tear the branch of @path down, drop any held error, take @detour over, and signal by it. */
void rsvp_reroute(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
		  struct rsvp_blob *detour);

/* @path has lost its way on, as @plan says. */
void rsvp_path_blocked(struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_path *path,
		       const struct rsvp_plan *plan);

#endif /* _RSVP_REPAIR_H */
