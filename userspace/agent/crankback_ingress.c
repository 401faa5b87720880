// SPDX-License-Identifier: GPL-2.0
/* Repair at the ingress, which has the paths of a tunnel to choose from. */
#include <stdlib.h>

#include "crankback_repair.h"
#include "ingress.h"
#include "lib/alloc.h"
#include "timer.h"

/* NULL if the LSP is no longer wanted. */
static struct rsvp_attempt *find_attempt(const struct rsvp_history *h, struct rsvp_tunnel **t)
{
	struct rsvp_lsp_name name = rsvp_entry_name(&h->entry);
	struct rsvp_attempt *a;

	*t = rsvp_tunnel_find(name);
	a = *t ? rsvp_tunnel_attempt(*t, name) : NULL;
	return a && a != &(*t)->retired ? a : NULL;
}

void rsvp_ingress_search(struct rsvp_repair *r)
{
	struct rsvp_tunnel *t;
	const struct rsvp_attempt *a = find_attempt(r->history, &t);
	unsigned int paths = a ? rsvp_tunnel_paths(t->section) : 0, start, cost;
	struct rsvp_writer w = {};
	const struct rsvp_obj *ero;
	struct rsvp_hops given;

	/* Beside an LSP that is up, a new one is only worth having on a better path. */
	if (a && a == &t->trial && t->active.live && t->active.path < paths)
		paths = t->active.path;
	for (unsigned int path = 0; path < paths; path++)
		rsvp_tunnel_put_route(&w, t->section, path);
	free(r->paths);
	r->paths = rsvp_alloc(w.len + 1);
	w = (struct rsvp_writer) { r->paths, w.len, 0 };
	for (unsigned int path = 0; path < paths; path++) {
		start = w.len;
		rsvp_tunnel_put_route(&w, t->section, path);
		ero = w.len > start ? rsvp_obj_at(w.data + start) : NULL;
		if (!rsvp_hops_read_onward(&given, ero, r->site.vrf, NULL))
			continue;
		cost = r->search.found ? r->search.best.cost : UINT32_MAX;
		rsvp_search_along(&r->search, &given);
		if (r->search.found && r->search.best.cost < cost)
			r->path = path;
	}
}

/* RFC 4920 6.3.6: the same session and sender. The node where the ways part tears the old one. */
bool rsvp_ingress_reroute(struct rsvp_repair *r, const struct rsvp_writer *route)
{
	struct rsvp_history *h = r->history;
	struct rsvp_lsp_name name = rsvp_entry_name(&h->entry);
	struct rsvp_tunnel *t;
	struct rsvp_attempt *a = find_attempt(h, &t);
	u8 path[RSVP_PATH_SIZE];
	size_t len;

	if (!a)
		return false;
	len = rsvp_tunnel_path(path, t->section, name.session, name.sender, route);
	if (rsvp_originate(name, path, len))
		return false;
	free(h->past.signalled);
	h->past.signalled = memcpy(rsvp_alloc(len), path, len);
	a->path = r->path;
	a->digest = rsvp_tunnel_digest(t, a->path);
	if (a == &t->trial) {
		t->next_path = a->path + 1;
		rsvp_timer_cancel(t->timer);
		rsvp_tunnel_resume(t);
	}
	return true;
}

void rsvp_ingress_resend(const struct rsvp_history *h)
{
	const u8 *path = h->past.signalled;
	struct rsvp_tunnel *t;

	if (path && find_attempt(h, &t))
		rsvp_originate(rsvp_entry_name(&h->entry), path,
			       rsvp_get16(path + RSVP_HDR_LENGTH));
}

void rsvp_ingress_give_up(const struct rsvp_history *h, const struct rsvp_cause *cause)
{
	struct rsvp_tunnel *t;
	const struct rsvp_attempt *a = find_attempt(h, &t);

	rsvp_ingress_fail(rsvp_entry_name(&h->entry), cause);
	if (a)
		t->next_path = RSVP_NO_PATH;
}
