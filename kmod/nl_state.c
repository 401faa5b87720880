// SPDX-License-Identifier: GPL-2.0
/* Dumping the table. State that lives through a dump is in it exactly once. */
#include "entry.h"
#include "netlink.h"
#include "sweep.h"

/**
 * struct position - where a dump goes on
 * @id: at this session, or the next
 * @birth: that session's, if part of it has been dumped
 * @serial: after this state
 * @in_resvs: of the Resvs, not the Paths
 */
struct position {
	u32 id;
	u32 birth;
	u32 serial;
	bool in_resvs;
};

static bool dump_state(const struct rsvp_ctx *ctx, struct rsvp_dump *d,
		       const struct rsvp_session *s,
		       const struct rsvp_state *state)
{
	void *header = rsvp_nl_dump_header(d->skb, d->cb, RSVP_CMD_STATE_GET);
	struct netlink_callback *cb = d->cb;
	struct rsvp_entry entry;
	size_t size = rsvp_entry_init(&entry, ctx, s, state, true);

	if (header && !rsvp_entry_put(d->skb, &entry)) {
		genlmsg_end(d->skb, header);
		return true;
	}
	genlmsg_cancel(d->skb, header);
	cb->min_dump_alloc = max_t(u32, cb->min_dump_alloc, size);
	/* An empty part would end the dump before the larger buffer is tried. */
	if (!d->skb->len)
		nlmsg_put(d->skb, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq, NLMSG_NOOP, 0,
			  NLM_F_MULTI);
	d->full = true;
	return false;
}

static bool dump_list(const struct rsvp_ctx *ctx, struct rsvp_dump *d, const struct rsvp_session *s,
		      const struct hlist_head *list)
{
	struct position *at = (struct position *)d->cb->ctx;
	const struct rsvp_state *state;

	hlist_for_each_entry(state, list, node) {
		if (state->serial <= at->serial)
			continue;
		if (!dump_state(ctx, d, s, state))
			return false;
		at->serial = state->serial;
	}
	at->serial = 0;
	return true;
}

static void dump_session(struct rsvp_ctx *ctx, struct rsvp_session *s, void *arg)
{
	struct rsvp_dump *d = arg;
	struct position *at = (struct position *)d->cb->ctx;

	if (s->id != at->id || !at->birth)
		*at = (struct position) { .id = s->id, .birth = s->birth };
	else if (s->birth != at->birth)
		return;
	if (!at->in_resvs && !dump_list(ctx, d, s, &s->paths))
		return;
	at->in_resvs = true;
	dump_list(ctx, d, s, &s->resvs);
}

int rsvp_nl_state_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct rsvp_net *rn = rsvp_net(sock_net(skb->sk));
	struct position *at = (struct position *)cb->ctx;
	struct rsvp_dump d = { .skb = skb, .cb = cb };
	u32 id = at->id;

	BUILD_BUG_ON(sizeof(*at) > sizeof(cb->ctx));
	mutex_lock(&rn->config_lock);
	if (rsvp_config_locked(rn)->mode != RSVP_MODE_OFF)
		while (rsvp_visit_next(rn, &id, dump_session, &d) && !d.full)
			*at = (struct position) { .id = id };
	mutex_unlock(&rn->config_lock);
	return skb->len;
}
