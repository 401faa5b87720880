// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "lib/alloc.h"
#include "lsp.h"

struct search {
	struct rsvp_filter *filter;
	struct rsvp_lsp *lsp;
	size_t matches;
};

static struct rsvp_obj *copy(const struct rsvp_obj *o)
{
	return memcpy(rsvp_alloc(rsvp_obj_len(o)), o, rsvp_obj_len(o));
}

static int consider(const struct rsvp_entry *e, void *arg)
{
	struct search *search = arg;

	if (e->msg.type != RSVP_MSG_PATH || !rsvp_filter_matches(search->filter, e))
		return 0;
	if (search->matches++)
		return 0;
	search->lsp->session = copy(rsvp_get(&e->msg, RSVP_SLOT_SESSION));
	search->lsp->sender = copy(rsvp_get(&e->msg, RSVP_SLOT_SENDER));
	search->lsp->vrf = e->vrf;
	return 0;
}

int rsvp_lsp_find(struct rsvp_ctl *ctl, struct rsvp_filter *filter, struct rsvp_lsp *lsp)
{
	struct search search = { filter, lsp, 0 };
	int status;

	memset(lsp, 0, sizeof(*lsp));
	if (rsvp_state_dump(ctl->nl, consider, &search))
		status = rsvp_refused(ctl);
	else if (!search.matches)
		status = rsvp_fail("no LSP matches; 'rsvpctl state show' lists them");
	else if (search.matches > 1)
		status = rsvp_fail("%zu LSPs match; name one by its session, sender or vrf, %s",
				   search.matches, "as 'rsvpctl state show' lists them");
	else
		return 0;
	rsvp_lsp_release(lsp);
	return status;
}

void rsvp_lsp_release(struct rsvp_lsp *lsp)
{
	free(lsp->session);
	free(lsp->sender);
}
