// SPDX-License-Identifier: GPL-2.0
#include <linux/rhashtable.h>

#include "msgid.h"
#include "output.h"

#define EPOCH_MASK	0x00ffffff
#define CTYPE_ACK	1
#define CTYPE_NACK	2
/* So that the answer fits any link, and is at most three times the question. */
#define NACKS_MAX	96

struct msgid_key {
	struct rsvp_addr hop;
	int ifindex;
	u32 epoch;
	u32 id;
};

/**
 * struct rsvp_msgid - one state's entry in the table's by_msgid
 * @node: there
 * @key: a MESSAGE_ID means something for one neighbour and epoch only
 * @s: the session, which outlives this
 * @rcu: for freeing
 */
struct rsvp_msgid {
	struct rhash_head node;
	struct msgid_key key;
	struct rsvp_session *s;
	struct rcu_head rcu;
};

static const struct rhashtable_params params = {
	.head_offset = offsetof(struct rsvp_msgid, node),
	.key_offset = offsetof(struct rsvp_msgid, key),
	.key_len = sizeof(struct msgid_key),
	.automatic_shrinking = true,
};

int rsvp_msgid_table_init(struct rsvp_table *table)
{
	return rhashtable_init(&table->by_msgid, &params);
}

const u8 *rsvp_msgid_of(const struct rsvp_msg *m)
{
	const struct rsvp_obj *o;

	if (!m->at[RSVP_SLOT_REMOVE])
		return NULL;
	o = rsvp_find_class(m, RSVP_CLASS_MESSAGE_ID);
	return o && o->ctype == 1 && rsvp_body_len(o) == RSVP_MSGID_LEN ? o->body : NULL;
}

bool rsvp_msgid_is_late(const struct rsvp_ctx *ctx, const struct rsvp_state *state,
			const struct rsvp_msg *m, const struct rsvp_source *from)
{
	const struct rsvp_msgid *last = state->msgid;
	const u8 *id = last ? rsvp_msgid_of(m) : NULL;

	if (!id || !rsvp_same_source(&state->from, from) ||
	    (rsvp_get32(id) & EPOCH_MASK) != last->key.epoch ||
	    (s32)(rsvp_get32(id + 4) - last->key.id) >= 0)
		return false;
	rsvp_count(ctx, RSVP_C_out_of_order);
	return true;
}

void rsvp_msgid_unbind(struct rsvp_net *rn, struct rsvp_state *state)
{
	struct rsvp_msgid *entry = state->msgid;

	if (!entry)
		return;
	state->msgid = NULL;
	rhashtable_remove_fast(&rn->table.by_msgid, &entry->node, params);
	atomic64_sub(sizeof(*entry), &rn->table.bytes);
	kfree_rcu(entry, rcu);
}

void __rsvp_msgid_bind(const struct rsvp_ctx *ctx, struct rsvp_session *s, struct rsvp_state *state,
		       const struct rsvp_msg *m)
{
	struct msgid_key key = { .hop = state->from.hop, .ifindex = state->from.ifindex };
	const u8 *id = rsvp_msgid_of(m);
	struct rsvp_msgid *entry;

	if (id) {
		key.epoch = rsvp_get32(id) & EPOCH_MASK;
		key.id = rsvp_get32(id + 4);
		if (state->msgid && !memcmp(&state->msgid->key, &key, sizeof(key)))
			return;
	}
	rsvp_msgid_unbind(ctx->rn, state);
	entry = id ? rsvp_table_alloc(ctx, sizeof(*entry), 0) : NULL;
	if (!entry)
		return;
	entry->key = key;
	entry->s = s;
	/* An identifier that is used twice stays with the first state. */
	if (!rhashtable_lookup_insert_fast(&ctx->rn->table.by_msgid, &entry->node, params)) {
		state->msgid = entry;
		return;
	}
	atomic64_sub(sizeof(*entry), &ctx->rn->table.bytes);
	kfree(entry);
}

static bool refresh_in(struct rsvp_ctx *ctx, const struct hlist_head *list,
		       const struct rsvp_msgid *entry)
{
	struct rsvp_state *state;

	hlist_for_each_entry(state, list, node) {
		if (state->msgid == entry) {
			rsvp_state_refresh(ctx, state);
			return true;
		}
	}
	return false;
}

static bool refresh(struct rsvp_ctx *ctx, const struct msgid_key *key)
{
	const struct rsvp_msgid *entry = rhashtable_lookup(&ctx->rn->table.by_msgid, key, params);
	bool found = false;

	if (entry && rsvp_session_enter(entry->s)) {
		found = refresh_in(ctx, &entry->s->paths, entry) ||
			refresh_in(ctx, &entry->s->resvs, entry);
		rsvp_session_close(entry->s);
	}
	rsvp_count(ctx, found ? RSVP_C_srefresh_matched : RSVP_C_srefresh_unknown);
	return found;
}

static void put_ack(struct rsvp_writer *w, u8 ctype, u32 epoch, u32 id)
{
	u8 *body = rsvp_new_obj(w, RSVP_CLASS_MESSAGE_ID_ACK, ctype, RSVP_MSGID_LEN);

	if (!body)
		return;
	rsvp_set32(body, epoch & EPOCH_MASK);
	rsvp_set32(body + 4, id);
}

/* RFC 2961 5.1: the lists for multicast follow each identifier with one address or two. */
static unsigned int stride(const struct rsvp_obj *list)
{
	static const u8 strides[] = { [1] = 4, [2] = 8, [3] = 20, [4] = 12, [5] = 36 };

	return list->ctype < ARRAY_SIZE(strides) ? strides[list->ctype] : 0;
}

void rsvp_srefresh(struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt, bool answer)
{
	struct msgid_key key = { .hop = pkt->src, .ifindex = ctx->ifindex };
	const struct rsvp_obj *o;
	unsigned int nacks = 0;
	struct rsvp_route route;
	struct rsvp_out out;
	const u8 *p;

	answer = answer && rsvp_route_to_hop(ctx, &pkt->src, ctx->ifindex, &route);
	rsvp_for_each_obj(o, &pkt->msg) {
		if (o->class != RSVP_CLASS_MESSAGE_ID_LIST || !stride(o) || !rsvp_body_len(o))
			continue;
		key.epoch = rsvp_get32(o->body) & EPOCH_MASK;
		for (p = o->body + 4; rsvp_obj_end(o) - p >= stride(o); p += stride(o)) {
			key.id = rsvp_get32(p);
			if (refresh(ctx, &key) || !answer || o->ctype != 1 || nacks == NACKS_MAX)
				continue;
			if (!nacks++)
				rsvp_out_begin(ctx, &out, RSVP_HDR_LEN +
					       NACKS_MAX * (RSVP_OBJ_HDR_LEN + RSVP_MSGID_LEN));
			put_ack(&out.w, CTYPE_NACK, key.epoch, key.id);
		}
	}
	if (nacks)
		rsvp_out_send_to_hop(ctx, &out, RSVP_MSG_ACK, &route, &pkt->src);
}

void rsvp_acknowledge(struct rsvp_ctx *ctx, const struct rsvp_addr *to, const u8 id[RSVP_MSGID_LEN])
{
	struct rsvp_route route;
	struct rsvp_out out;

	if (!rsvp_route_to_hop(ctx, to, ctx->ifindex, &route))
		return;
	rsvp_out_begin(ctx, &out, RSVP_SMALL_MSG);
	put_ack(&out.w, CTYPE_ACK, rsvp_get32(id), rsvp_get32(id + 4));
	rsvp_out_send_to_hop(ctx, &out, RSVP_MSG_ACK, &route, to);
}
