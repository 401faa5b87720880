// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "lib/alloc.h"
#include "lsp_table.h"

struct rsvp_hash rsvp_lsps;

struct rsvp_lsp_name rsvp_lsp_name_of(const struct rsvp_lsp_state *lsp)
{
	const struct rsvp_obj *session = rsvp_obj_at(lsp->objects);

	return (struct rsvp_lsp_name){ session, rsvp_obj_at(rsvp_obj_end(session)), lsp->vrf };
}

struct rsvp_lsp_name rsvp_entry_name(const struct rsvp_entry *e)
{
	return (struct rsvp_lsp_name){ rsvp_session_of(&e->msg),
				       rsvp_get(&e->msg, RSVP_SLOT_SENDER), e->vrf };
}

u32 rsvp_session_hash(const struct rsvp_obj *session, u32 vrf)
{
	struct rsvp_key key;

	rsvp_session_key(session, &key);
	return rsvp_hash_bytes(vrf, key.words, key.count * sizeof(u32));
}

static u32 hash_of(struct rsvp_lsp_name name)
{
	unsigned int addr_len = rsvp_obj_addr_len(name.sender);
	u32 hash = rsvp_session_hash(name.session, name.vrf);

	if (!addr_len)
		return rsvp_hash_bytes(hash, name.sender->body, rsvp_body_len(name.sender));
	return rsvp_hash_bytes(hash + rsvp_obj_port(name.sender), name.sender->body, addr_len);
}

struct rsvp_lsp_state *rsvp_lsps_find(struct rsvp_lsp_name name)
{
	u32 hash = hash_of(name);

	rsvp_for_each_match(node, &rsvp_lsps, hash) {
		struct rsvp_lsp_name other = rsvp_lsp_name_of(rsvp_lsp_at(node));

		if (other.vrf == name.vrf && rsvp_sender_equal(other.sender, name.sender) &&
		    rsvp_session_equal(other.session, name.session))
			return rsvp_lsp_at(node);
	}
	return NULL;
}

struct rsvp_lsp_state *rsvp_lsps_get(struct rsvp_lsp_name name)
{
	size_t session_len = rsvp_obj_len(name.session), sender_len = rsvp_obj_len(name.sender);
	struct rsvp_lsp_state *lsp = rsvp_lsps_find(name);

	if (lsp)
		return lsp;
	lsp = rsvp_alloc(sizeof(*lsp) + session_len + sender_len);
	memcpy(lsp->objects, name.session, session_len);
	memcpy(lsp->objects + session_len, name.sender, sender_len);
	lsp->vrf = name.vrf;
	lsp->role = RSVP_ROLE_TRANSIT;
	lsp->in_label = RSVP_NO_LABEL;
	lsp->way.label = RSVP_NO_LABEL;
	rsvp_hash_add(&rsvp_lsps, &lsp->node, hash_of(name));
	return lsp;
}

void rsvp_lsps_remove(struct rsvp_lsp_state *lsp)
{
	rsvp_hash_del(&rsvp_lsps, &lsp->node);
	free(lsp->error);
	free(lsp);
}

struct rsvp_way rsvp_entry_way(const struct rsvp_entry *e)
{
	return (struct rsvp_way){ e->neighbour, e->out_ifindex, e->out_label };
}

u32 rsvp_digest(const u8 *message, size_t len)
{
	const struct rsvp_obj *o;
	u32 digest = 0;

	rsvp_for_each_between(o, message + RSVP_HDR_LEN, message + len) {
		if (o->class == RSVP_CLASS_RECORD_ROUTE)
			digest = rsvp_hash_bytes(digest, &o->class, 1);
		else if (o->class != RSVP_CLASS_RSVP_HOP && o->class != RSVP_CLASS_EXCLUDE_ROUTE &&
			 o->class != RSVP_CLASS_SENDER_TEMPLATE)
			digest = rsvp_hash_bytes(digest, o, rsvp_obj_len(o));
	}
	return digest ?: 1;
}
