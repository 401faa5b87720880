// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "crankback_blockage.h"
#include "lib/alloc.h"

#define IF_INDEX_LEN	8
#define UNNUMBERED_LEN	12

/* The Attribute of an EXCLUDE_ROUTE's subobject, RFC 4874 3.1.1. */
enum { XRO_INTERFACE, XRO_NODE };

static unsigned int value_len(const u8 *tlv)
{
	return rsvp_get16(tlv + 2) - RSVP_TLV_HDR_LEN;
}

const u8 *rsvp_error_tlv(const struct rsvp_obj *error, u16 type)
{
	if (!rsvp_is_if_id(error))
		return NULL;
	rsvp_for_each_tlv(p, rsvp_if_id_tlvs(error), rsvp_obj_end(error))
		if (rsvp_get16(p) == type)
			return p;
	return NULL;
}

static bool read_addr(const u8 *tlv, unsigned int len, struct rsvp_addr *a)
{
	*a = (struct rsvp_addr) {};
	if (tlv && value_len(tlv) == len)
		rsvp_addr_set(a, tlv + RSVP_TLV_HDR_LEN, len);
	return a->len;
}

/* The address in a TLV of @ipv4_type or its twin. Returns whether there is one. */
static bool tlv_addr(const struct rsvp_obj *error, u16 ipv4_type, struct rsvp_addr *a)
{
	return read_addr(rsvp_error_tlv(error, ipv4_type), 4, a) ||
	       read_addr(rsvp_error_tlv(error, ipv4_type + 1), 16, a);
}

void rsvp_blockages_release(struct rsvp_blockages *set)
{
	free(set->at);
	*set = (struct rsvp_blockages) {};
}

static void insert(struct rsvp_blockages *set, const struct rsvp_blockage *new)
{
	for (unsigned int i = 0; i < set->count; i++) {
		struct rsvp_blockage *b = &set->at[i];

		if (b->kind == new->kind && b->bits == new->bits && b->id == new->id &&
		    rsvp_addr_equal(&b->addr, &new->addr)) {
			b->avoid &= new->avoid;
			return;
		}
	}
	if (set->count == RSVP_BLOCKAGES_MAX) {
		set->omitted++;
		return;
	}
	set->at = rsvp_must(reallocarray(set->at, set->count + 1, sizeof(*set->at)));
	set->at[set->count++] = *new;
}

void rsvp_blockages_add(struct rsvp_blockages *set, const struct rsvp_blockage *like,
			enum rsvp_blocked kind, const struct rsvp_addr *a)
{
	struct rsvp_blockage b = *like;

	/* A link-local address would block every link that happens to have it too. */
	if (!a->len || rsvp_addr_is_zero(a) || rsvp_addr_is_link_local(a))
		return;
	b.kind = kind;
	b.addr = *a;
	b.bits = 8 * a->len;
	insert(set, &b);
}

/* Add what one TLV identifies, as a link or as a node. */
static void add_tlv(struct rsvp_blockages *set, const struct rsvp_blockage *like,
		    enum rsvp_blocked kind, const u8 *tlv)
{
	struct rsvp_blockage b = *like;
	u16 type = rsvp_get16(tlv);
	struct rsvp_addr a = {};

	if (type == RSVP_IF_ID_INTERFACE || type == RSVP_IF_ID_INTERFACE_IPV6) {
		read_addr(tlv, type == RSVP_IF_ID_INTERFACE ? 4 : 16, &a);
	} else if (type == RSVP_IF_ID_NODE && kind == RSVP_BLOCKED_NODE) {
		read_addr(tlv, 4, &a);
		kind = RSVP_BLOCKED_ROUTER_ID;
	} else if (type == RSVP_IF_ID_IF_INDEX && kind == RSVP_BLOCKED_LINK &&
		   value_len(tlv) == IF_INDEX_LEN) {
		rsvp_addr_set(&a, tlv + RSVP_TLV_HDR_LEN, 4);
		b.id = rsvp_get32(tlv + RSVP_TLV_HDR_LEN + 4);
		kind = RSVP_BLOCKED_UNNUMBERED;
	}
	rsvp_blockages_add(set, &b, kind, &a);
}

static void add_tlvs(struct rsvp_blockages *set, const struct rsvp_blockage *like,
		     enum rsvp_blocked kind, const u8 *start, const u8 *end)
{
	rsvp_for_each_tlv(p, start, end)
		add_tlv(set, like, kind, p);
}

static bool add_lists(struct rsvp_blockages *set, const struct rsvp_blockage *like,
		      const struct rsvp_obj *error)
{
	bool any = false;

	rsvp_for_each_tlv(p, rsvp_if_id_tlvs(error), rsvp_obj_end(error)) {
		bool nodes = rsvp_get16(p) == RSVP_IF_ID_NODE_EXCLUSIONS;

		if (!nodes && rsvp_get16(p) != RSVP_IF_ID_LINK_EXCLUSIONS)
			continue;
		add_tlvs(set, like, nodes ? RSVP_BLOCKED_NODE : RSVP_BLOCKED_LINK,
			 p + RSVP_TLV_HDR_LEN, p + rsvp_get16(p + 2));
		any = true;
	}
	return any;
}

static bool names_interface(const struct rsvp_obj *error)
{
	struct rsvp_addr a;

	return tlv_addr(error, RSVP_IF_ID_INTERFACE, &a) ||
	       rsvp_error_tlv(error, RSVP_IF_ID_IF_INDEX);
}

/* A node with no way out, or no means to carry the LSP, would fail by any other link too. */
static bool blames_node(const struct rsvp_obj *error, const struct rsvp_blockage *like)
{
	struct rsvp_addr interface, incoming;

	if (like->code == RSVP_ERR_SYSTEM || !names_interface(error))
		return true;
	if (like->code != RSVP_ERR_ROUTING)
		return false;
	if (like->value == RSVP_ERRV_NO_ROUTE || like->value == RSVP_ERRV_BAD_LOOSE)
		return tlv_addr(error, RSVP_IF_ID_INTERFACE, &interface) &&
		       tlv_addr(error, RSVP_IF_ID_INCOMING, &incoming) &&
		       rsvp_addr_equal(&interface, &incoming);
	return like->value == RSVP_ERRV_NO_LABEL || like->value == RSVP_ERRV_XRO_TOO_COMPLEX;
}

/*
 * A report names the near end of a link, and an explicit route the far end. The
 * strict hop that could not be reached is likely to be that end (RFC 4920 6.4.3).
 */
static void suspect_next_hop(struct rsvp_blockages *set, const struct rsvp_blockage *like,
			     const struct rsvp_obj *error)
{
	const u8 *tlv = rsvp_error_tlv(error, RSVP_IF_ID_ERO_NEXT_CONTEXT);
	struct rsvp_addr interface, incoming, hop;
	struct rsvp_blockage b = *like;
	unsigned int len;

	if (!tlv || value_len(tlv) < 8)
		return;
	if (tlv_addr(error, RSVP_IF_ID_INTERFACE, &interface) &&
	    tlv_addr(error, RSVP_IF_ID_INCOMING, &incoming) &&
	    rsvp_addr_equal(&interface, &incoming))
		return;
	len = tlv[4] == RSVP_SUB_IPV4 ? 4 : tlv[4] == RSVP_SUB_IPV6 ? 16 : 0;
	if (!len || value_len(tlv) < len + 4 || tlv[6 + len] != 8 * len)
		return;
	rsvp_addr_set(&hop, tlv + 6, len);
	b.avoid = true;
	rsvp_blockages_add(set, &b, RSVP_BLOCKED_LINK, &hop);
}

void rsvp_blockages_learn(struct rsvp_blockages *set, const struct rsvp_obj *error)
{
	struct rsvp_blockage like = { .code = rsvp_error_code(error),
				      .value = rsvp_obj_port(error) };
	const u8 *router_id = rsvp_error_tlv(error, RSVP_IF_ID_NODE);

	rsvp_obj_addr(error, &like.reporter);
	if (!rsvp_is_if_id(error)) {
		/* Perhaps only one of its links has failed. */
		like.avoid = true;
		rsvp_blockages_add(set, &like, RSVP_BLOCKED_NODE, &like.reporter);
		return;
	}
	add_tlvs(set, &like, RSVP_BLOCKED_LINK, rsvp_if_id_tlvs(error), rsvp_obj_end(error));
	/* A node that gives lists has said it all, and may be speaking for others. */
	if (add_lists(set, &like, error))
		return;
	if (!blames_node(error, &like)) {
		suspect_next_hop(set, &like, error);
		return;
	}
	rsvp_blockages_add(set, &like, RSVP_BLOCKED_NODE, &like.reporter);
	if (router_id)
		add_tlv(set, &like, RSVP_BLOCKED_NODE, router_id);
}

/* RFC 4874 3.2: a subobject or an attribute that is not supported is ignored. */
static void read_excluded(struct rsvp_blockages *set, const struct rsvp_sub *sub)
{
	struct rsvp_blockage b = { .addr = sub->addr, .bits = sub->bits, .avoid = sub->loose };

	if (sub->addr.len && sub->end[-1] <= XRO_NODE) {
		b.kind = sub->end[-1] == XRO_NODE ? RSVP_BLOCKED_NODE : RSVP_BLOCKED_LINK;
	} else if (sub->type == RSVP_SUB_UNNUMBERED && sub->end - sub->start == UNNUMBERED_LEN &&
		   sub->start[3] == XRO_NODE) {
		b.kind = RSVP_BLOCKED_ROUTER_ID;
		b.bits = 32;
		rsvp_addr_set(&b.addr, sub->start + 4, 4);
	} else if (sub->type == RSVP_SUB_AS) {
		b.kind = RSVP_BLOCKED_AS;
		b.id = rsvp_get16(sub->start + 2);
	} else {
		return;
	}
	insert(set, &b);
}

bool rsvp_blockages_read_xro(struct rsvp_blockages *set, const struct rsvp_obj *xro)
{
	struct rsvp_sub sub;

	if (!xro || xro->ctype != 1)
		return true;
	rsvp_for_each_sub(&sub, xro)
		read_excluded(set, &sub);
	return rsvp_subs_valid(xro);
}

static enum rsvp_hit hit(const struct rsvp_blockages *set, const struct rsvp_addr *a,
			 unsigned int bits, bool links)
{
	enum rsvp_hit worst = RSVP_HIT_NONE;

	rsvp_for_each_blockage(b, set) {
		if (!(rsvp_blockage_is_node(b) || (links && b->kind == RSVP_BLOCKED_LINK)) ||
		    b->bits > bits || !rsvp_addr_in_prefix(a, &b->addr, b->bits))
			continue;
		if (!b->avoid)
			return RSVP_HIT_EXCLUDED;
		worst = RSVP_HIT_AVOIDED;
	}
	return worst;
}

enum rsvp_hit rsvp_blockages_hit(const struct rsvp_blockages *set, const struct rsvp_addr *a)
{
	return hit(set, a, 8 * a->len, true);
}

enum rsvp_hit rsvp_blockages_hit_hop(const struct rsvp_blockages *set, const struct rsvp_sub *hop)
{
	if (hop->addr.len)
		return hit(set, &hop->addr, hop->bits, !hop->loose);
	rsvp_for_each_blockage(b, set) {
		bool same = hop->type == RSVP_SUB_AS && b->kind == RSVP_BLOCKED_AS &&
			    b->id == rsvp_get16(hop->start + 2);

		if (hop->type == RSVP_SUB_UNNUMBERED && hop->end - hop->start == UNNUMBERED_LEN &&
		    b->addr.len == 4 && !memcmp(b->addr.bytes, hop->start + 4, 4))
			same = rsvp_blockage_is_node(b) || (b->kind == RSVP_BLOCKED_UNNUMBERED &&
							    b->id == rsvp_get32(hop->start + 8));
		if (same)
			return b->avoid ? RSVP_HIT_AVOIDED : RSVP_HIT_EXCLUDED;
	}
	return RSVP_HIT_NONE;
}

static void put_identifier(struct rsvp_writer *w, const struct rsvp_blockage *b)
{
	u8 value[IF_INDEX_LEN];

	memcpy(value, b->addr.bytes, 4);
	rsvp_set32(value + 4, b->id);
	if (b->kind == RSVP_BLOCKED_UNNUMBERED)
		rsvp_put_if_id(w, RSVP_IF_ID_IF_INDEX, value, sizeof(value));
	else if (b->kind == RSVP_BLOCKED_ROUTER_ID)
		rsvp_put_if_id(w, RSVP_IF_ID_NODE, value, 4);
	else
		rsvp_put_if_id_addr(w, RSVP_IF_ID_INTERFACE, &b->addr);
}

static void put_list(struct rsvp_writer *w, const struct rsvp_blockages *set, u16 type)
{
	u8 value[RSVP_BLOCKAGES_MAX * (RSVP_TLV_HDR_LEN + 16)];
	struct rsvp_writer list = { value, sizeof(value), 0 };

	rsvp_for_each_blockage(b, set)
		if (rsvp_blockage_is_node(b) == (type == RSVP_IF_ID_NODE_EXCLUSIONS))
			put_identifier(&list, b);
	if (list.len)
		rsvp_put_if_id(w, type, value, list.len);
}

void rsvp_put_exclusions(struct rsvp_writer *w, const struct rsvp_blockages *set)
{
	put_list(w, set, RSVP_IF_ID_NODE_EXCLUSIONS);
	put_list(w, set, RSVP_IF_ID_LINK_EXCLUSIONS);
}

static void put_excluded(struct rsvp_writer *w, const struct rsvp_blockage *b)
{
	bool unnumbered = b->kind == RSVP_BLOCKED_UNNUMBERED;
	unsigned int len = unnumbered ? UNNUMBERED_LEN : b->addr.len + 4;
	u8 *p = rsvp_reserve(w, len);

	if (!p)
		return;
	p[0] = unnumbered ? RSVP_SUB_UNNUMBERED : b->addr.len == 4 ? RSVP_SUB_IPV4 : RSVP_SUB_IPV6;
	p[0] |= b->avoid ? RSVP_SUB_LOOSE : 0;
	p[1] = len;
	if (unnumbered) {
		rsvp_set16(p + 2, XRO_INTERFACE);
		memcpy(p + 4, b->addr.bytes, 4);
		rsvp_set32(p + 8, b->id);
	} else {
		memcpy(p + 2, b->addr.bytes, b->addr.len);
		p[len - 2] = b->bits;
		p[len - 1] = rsvp_blockage_is_node(b) ? XRO_NODE : XRO_INTERFACE;
	}
}

static bool is_said(const struct rsvp_blockages *said, const struct rsvp_blockage *new)
{
	rsvp_for_each_blockage(b, said)
		if (rsvp_blockage_is_node(b) == rsvp_blockage_is_node(new) && !new->id &&
		    b->avoid <= new->avoid && rsvp_addr_in_prefix(&new->addr, &b->addr, b->bits))
			return true;
	return false;
}

void rsvp_put_xro(struct rsvp_writer *w, const struct rsvp_obj *received,
		  const struct rsvp_blockages *set)
{
	unsigned int start = w->len, count;
	struct rsvp_blockages said = {};

	if (received && received->ctype == 1)
		rsvp_put_obj(w, received);
	else
		rsvp_new_obj(w, RSVP_CLASS_EXCLUDE_ROUTE, 1, 0);
	/* A subobject that is cut short would swallow what followed it. */
	count = rsvp_blockages_read_xro(&said, received) ? said.count : RSVP_BLOCKAGES_MAX;
	rsvp_for_each_blockage(b, set)
		if (!is_said(&said, b) && count++ < RSVP_BLOCKAGES_MAX)
			put_excluded(w, b);
	rsvp_blockages_release(&said);
	rsvp_end_obj(w, start);
}

json_t *rsvp_blockages_json(const struct rsvp_blockages *set)
{
	json_t *list = rsvp_must(json_array()), *one;

	rsvp_for_each_blockage(b, set) {
		one = rsvp_json_append(list, rsvp_json_object());
		rsvp_json_set_name(one, "kind", rsvp_blockage_is_node(b) ? "node" : "link");
		rsvp_json_set(one, "address", rsvp_json_addr(&b->addr));
		if (b->kind == RSVP_BLOCKED_UNNUMBERED)
			rsvp_json_set_uint(one, "interface_id", b->id);
		rsvp_json_set(one, "avoid", json_boolean(b->avoid));
		rsvp_json_set_addr(one, "reporter", &b->reporter);
		rsvp_json_set_uint(one, "code", b->code);
		rsvp_json_set_uint(one, "value", b->value);
	}
	return list;
}
