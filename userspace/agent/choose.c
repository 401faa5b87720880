// SPDX-License-Identifier: GPL-2.0
/* Which way an ingress tries next. */
#include "ingress.h"

u16 rsvp_tunnel_choose(struct rsvp_tunnel *t, struct rsvp_writer *route)
{
	/* In order of preference; and while an LSP is up, only those that are better. */
	if (t->next_path >= rsvp_tunnel_paths(t->section) ||
	    (t->active.live && t->next_path >= t->active.path))
		return RSVP_NO_PATH;
	rsvp_tunnel_put_route(route, t->section, t->next_path);
	return t->next_path++;
}
