// SPDX-License-Identifier: GPL-2.0
#include "diag.h"
#include "shape.h"

static unsigned int ctype_addr_len(const struct rsvp_obj *o)
{
	return o->ctype == RSVP_CTYPE_IPV4 ? 4 : o->ctype == RSVP_CTYPE_IPV6 ? 16 : 0;
}

static noinline bool unusual_sender_valid(const struct rsvp_obj *sender)
{
	return rsvp_obj_shape(sender) != RSVP_SHAPE_BAD_SIZE;
}

/* The sender lies between two parts of fixed size, so its length says whether all fits. */
static __always_inline bool diagnostic_valid(const struct rsvp_obj *o, size_t addr_len)
{
	const struct rsvp_obj *sender = rsvp_obj_at(o->body + RSVP_DIAG_LAST_HOP + addr_len);
	size_t requester_len = RSVP_OBJ_HDR_LEN + addr_len + 4, len = rsvp_body_len(o);
	size_t fixed = RSVP_DIAG_LAST_HOP + addr_len + requester_len;

	if (len < fixed + RSVP_OBJ_HDR_LEN || rsvp_obj_len(sender) != len - fixed ||
	    sender->class != RSVP_CLASS_SENDER_TEMPLATE ||
	    rsvp_get32(rsvp_obj_end(sender)) !=
	    (requester_len << 16 | RSVP_CLASS_FILTER_SPEC << 8 | o->ctype))
		return false;
	return rsvp_shape_is_usual(RSVP_SLOT_SENDER, sender->ctype, len - fixed) ||
	       unusual_sender_valid(sender);
}

bool rsvp_diagnostic_valid(const struct rsvp_obj *o)
{
	return ctype_addr_len(o) && diagnostic_valid(o, ctype_addr_len(o));
}

static __always_inline bool route_valid(const struct rsvp_obj *route, u8 ctype, size_t addr_len)
{
	/* With no room for the pointer this wraps, and so is too long. */
	size_t list = (size_t)rsvp_obj_len(route) - RSVP_OBJ_HDR_LEN - RSVP_ROUTE_LIST;

	return route->ctype == ctype && list <= RSVP_ROUTE_MAX * addr_len &&
	       (addr_len == 4 || !(list % addr_len));
}

static __always_inline bool responses_valid(const struct rsvp_msg *m, u8 ctype, size_t addr_len)
{
	const u8 *end = m->data + m->len;
	const struct rsvp_obj *o;

	rsvp_for_each_between(o, m->data + m->at[RSVP_SLOT_RESPONSE], end)
		if (o->class == RSVP_CLASS_DIAG_RESPONSE &&
		    unlikely(o->ctype != ctype || rsvp_obj_len(o) < rsvp_response_len(addr_len)))
			return false;
	return true;
}

static __always_inline bool diag_valid(const struct rsvp_msg *m, u8 ctype, size_t addr_len)
{
	const struct rsvp_obj *select = rsvp_get(m, RSVP_SLOT_SELECT);

	if (m->at[RSVP_SLOT_ROUTE] && !route_valid(rsvp_get(m, RSVP_SLOT_ROUTE), ctype, addr_len))
		return false;
	if (unlikely(m->at[RSVP_SLOT_SELECT]) &&
	    (select->ctype != 1 || rsvp_body_len(select) > 2 * RSVP_SELECT_MAX))
		return false;
	if (m->at[RSVP_SLOT_RESPONSE] && !responses_valid(m, ctype, addr_len))
		return false;
	return diagnostic_valid(rsvp_get(m, RSVP_SLOT_DIAGNOSTIC), addr_len);
}

enum rsvp_fault rsvp_diag_check(const struct rsvp_msg *m)
{
	u8 ctype = rsvp_get(m, RSVP_SLOT_DIAGNOSTIC)->ctype;

	if (ctype == RSVP_CTYPE_IPV4 ? likely(diag_valid(m, RSVP_CTYPE_IPV4, 4)) :
	    ctype == RSVP_CTYPE_IPV6 && likely(diag_valid(m, RSVP_CTYPE_IPV6, 16)))
		return RSVP_WELL_FORMED;
	return RSVP_FAULT_malformed_diagnostic;
}

void rsvp_put_diag(struct rsvp_writer *w, const struct rsvp_diag *d)
{
	unsigned int addr_len = d->last_hop.len, start = w->len;
	u8 ctype = rsvp_addr_ctype(&d->last_hop);
	u8 *body, *requester;

	body = rsvp_new_obj(w, RSVP_CLASS_DIAGNOSTIC, ctype, RSVP_DIAG_LAST_HOP + addr_len);
	rsvp_put_obj(w, d->sender);
	requester = rsvp_new_obj(w, RSVP_CLASS_FILTER_SPEC, ctype, addr_len + 4);
	if (!body || !requester)
		return;
	rsvp_set16(w->data + start, w->len - start);
	body[RSVP_DIAG_MAX_HOPS] = d->max_hops;
	body[RSVP_DIAG_HOP_COUNT] = d->hop_count;
	rsvp_set16(body + RSVP_DIAG_FLAGS, d->more ? RSVP_DIAG_MF : 0);
	rsvp_set32(body + RSVP_DIAG_REQUEST_ID, d->request_id);
	rsvp_set16(body + RSVP_DIAG_PATH_MTU, d->path_mtu);
	rsvp_set16(body + RSVP_DIAG_OFFSET, d->offset);
	rsvp_addr_write(body + RSVP_DIAG_LAST_HOP, &d->last_hop, addr_len);
	rsvp_addr_write(requester, &d->requester, addr_len);
	rsvp_set32(requester + addr_len, d->port);
}

const u8 *rsvp_response_read(const struct rsvp_obj *o, struct rsvp_response *r)
{
	size_t addr_len = ctype_addr_len(o);
	const u8 *p = o->body;

	if (!addr_len || rsvp_obj_len(o) < rsvp_response_len(addr_len))
		return NULL;
	r->arrival = rsvp_get32(p);
	rsvp_addr_set(&r->incoming, p + 4, addr_len);
	rsvp_addr_set(&r->outgoing, p + 4 + addr_len, addr_len);
	rsvp_addr_set(&r->phop, p + 4 + 2 * addr_len, addr_len);
	p += 4 + 3 * addr_len;
	r->d_ttl = p[0];
	r->merged = p[1] & 0x80;
	r->r_error = p[1] >> 4 & 7;
	r->k = p[1] & 0x0f;
	r->timer = rsvp_get16(p + 2);
	return p + 4;
}

bool rsvp_selected(const struct rsvp_obj *select, const struct rsvp_obj *o)
{
	const u8 *pair;

	/* Class 0 is the padding of an odd list. */
	if (o->class == RSVP_CLASS_NULL)
		return false;
	for (pair = select->body; pair < rsvp_obj_end(select); pair += 2)
		if (pair[0] == o->class && (!pair[1] || pair[1] == o->ctype))
			return true;
	return false;
}

u8 *rsvp_resize(struct rsvp_msg *m, u8 *data, enum rsvp_slot slot, unsigned int len)
{
	unsigned int i, at = m->at[slot], old = rsvp_get16(data + at);

	if (at + old < m->len) {
		memmove(data + at + len, data + at + old, m->len - at - old);
		for (i = 0; i < RSVP_SLOTS; i++)
			if (m->at[i] > at)
				m->at[i] += len - old;
	}
	m->len += len - old;
	rsvp_set16(data + at, len);
	return data + at;
}

void rsvp_route_append(struct rsvp_msg *m, u8 *data, const struct rsvp_addr *a)
{
	unsigned int old = rsvp_obj_len(rsvp_get(m, RSVP_SLOT_ROUTE));
	u8 *route = rsvp_resize(m, data, RSVP_SLOT_ROUTE, old + a->len);

	rsvp_addr_write(route + old, a, a->len);
	route[RSVP_OBJ_HDR_LEN + RSVP_ROUTE_POINTER]++;
}

void rsvp_route_empty(struct rsvp_msg *m, u8 *data)
{
	u8 *route = rsvp_resize(m, data, RSVP_SLOT_ROUTE, RSVP_OBJ_HDR_LEN + RSVP_ROUTE_LIST);

	rsvp_set32(route + RSVP_OBJ_HDR_LEN, 0);
}

static bool is_response(u8 class)
{
	return class == RSVP_CLASS_DIAG_RESPONSE;
}

void rsvp_responses_trim(struct rsvp_msg *m, u8 *data)
{
	rsvp_remove_if(m, data, is_response);
}

unsigned int rsvp_responses_len(const struct rsvp_msg *m)
{
	const struct rsvp_obj *o;
	unsigned int len = 0;

	rsvp_for_each_obj(o, m)
		if (is_response(o->class))
			len += rsvp_obj_len(o);
	return len;
}
