/* SPDX-License-Identifier: GPL-2.0 */
/* The objects of Diagnostic Requests and Replies, RFC 2745 3. */
#ifndef _RSVP_WIRE_DIAG_H
#define _RSVP_WIRE_DIAG_H

#include "writer.h"

/* Offsets in the body of DIAGNOSTIC. */
#define RSVP_DIAG_MAX_HOPS	0
#define RSVP_DIAG_HOP_COUNT	1
#define RSVP_DIAG_FLAGS		2
#define RSVP_DIAG_REQUEST_ID	4
#define RSVP_DIAG_PATH_MTU	8
#define RSVP_DIAG_OFFSET	10
#define RSVP_DIAG_LAST_HOP	12
#define RSVP_DIAG_MF		0x0001

/* Offsets in the body of ROUTE. */
#define RSVP_ROUTE_POINTER	3
#define RSVP_ROUTE_LIST		4
#define RSVP_ROUTE_MAX		255

/* The most class and C-Type pairs in a DIAG_SELECT. */
#define RSVP_SELECT_MAX		256

/* R-error, a mask. */
#define RSVP_RERR_NO_PATH	0x01
#define RSVP_RERR_TOO_BIG	0x02
#define RSVP_RERR_ROUTE_TOO_BIG	0x04

/**
 * struct rsvp_diag - the fields of a DIAGNOSTIC object
 * @last_hop: where collecting starts; its family is that of the whole query
 * @requester: where replies go
 * @sender: the SENDER_TEMPLATE being diagnosed
 * @request_id: chosen by the requester
 * @port: the requester's UDP port
 * @path_mtu: the largest datagram that may carry the message
 * @offset: bytes of DIAG_RESPONSE objects returned in earlier fragments
 * @max_hops: 0 for no limit
 * @hop_count: nodes that have responded
 * @more: the MF flag
 */
struct rsvp_diag {
	struct rsvp_addr last_hop;
	struct rsvp_addr requester;
	const struct rsvp_obj *sender;
	u32 request_id;
	u16 port;
	u16 path_mtu;
	u16 offset;
	u8 max_hops;
	u8 hop_count;
	bool more;
};

/**
 * struct rsvp_response - the fixed part of a DIAG_RESPONSE object
 * @incoming: our address on the interface that the Path came in by
 * @outgoing: our address on the interface that it leaves by
 * @phop: the previous RSVP hop
 * @arrival: the middle 32 bits of an NTP timestamp
 * @timer: the refresh period in seconds
 * @d_ttl: routers between the last RSVP hop downstream and this one
 * @r_error: RSVP_RERR_*
 * @k: refreshes that may be lost, at most 15
 * @merged: the M flag
 */
struct rsvp_response {
	struct rsvp_addr incoming;
	struct rsvp_addr outgoing;
	struct rsvp_addr phop;
	u32 arrival;
	u16 timer;
	u8 d_ttl;
	u8 r_error;
	u8 k;
	bool merged;
};

/* Is this a DIAGNOSTIC of known C-Type, with both embedded objects in order? */
bool rsvp_diagnostic_valid(const struct rsvp_obj *o);

/* For rsvp_parse(): do the objects of a DREQ or DREP agree with one another? */
enum rsvp_fault rsvp_diag_check(const struct rsvp_msg *m);

static __always_inline void rsvp_diag_read_as(const struct rsvp_obj *o, struct rsvp_diag *d,
					      size_t addr_len)
{
	const u8 *body = o->body, *requester;

	d->max_hops = body[RSVP_DIAG_MAX_HOPS];
	d->hop_count = body[RSVP_DIAG_HOP_COUNT];
	d->more = rsvp_get16(body + RSVP_DIAG_FLAGS) & RSVP_DIAG_MF;
	d->request_id = rsvp_get32(body + RSVP_DIAG_REQUEST_ID);
	d->path_mtu = rsvp_get16(body + RSVP_DIAG_PATH_MTU);
	d->offset = rsvp_get16(body + RSVP_DIAG_OFFSET);
	rsvp_addr_set(&d->last_hop, body + RSVP_DIAG_LAST_HOP, addr_len);
	d->sender = rsvp_obj_at(body + RSVP_DIAG_LAST_HOP + addr_len);
	requester = rsvp_obj_end(d->sender) + RSVP_OBJ_HDR_LEN;
	rsvp_addr_set(&d->requester, requester, addr_len);
	d->port = rsvp_get16(requester + addr_len + 2);
}

/* @o is valid. */
static __always_inline void rsvp_diag_read(const struct rsvp_obj *o, struct rsvp_diag *d)
{
	if (o->ctype == RSVP_CTYPE_IPV4)
		rsvp_diag_read_as(o, d, 4);
	else
		rsvp_diag_read_as(o, d, 16);
}

void rsvp_put_diag(struct rsvp_writer *w, const struct rsvp_diag *d);

/* The size of a DIAG_RESPONSE with no response objects, header included. */
static inline unsigned int rsvp_response_len(unsigned int addr_len)
{
	return RSVP_OBJ_HDR_LEN + 8 + 3 * addr_len;
}

/*
 * Returns where the response objects of @o start, or NULL if it is too short
 * or of unknown C-Type. Those objects are unchecked: see rsvp_obj_check().
 */
const u8 *rsvp_response_read(const struct rsvp_obj *o, struct rsvp_response *r);

/* The caller appends @objects_len bytes of response objects next. */
static __always_inline void rsvp_put_response(struct rsvp_writer *w, const struct rsvp_response *r,
					      unsigned int addr_len, unsigned int objects_len)
{
	u8 *p = rsvp_reserve(w, rsvp_response_len(addr_len));

	if (!p)
		return;
	rsvp_set32(p, (rsvp_response_len(addr_len) + objects_len) << 16 |
		      RSVP_CLASS_DIAG_RESPONSE << 8 |
		   (addr_len == 4 ? RSVP_CTYPE_IPV4 : RSVP_CTYPE_IPV6));
	rsvp_set32(p + 4, r->arrival);
	p += 8;
	rsvp_addr_write(p, &r->incoming, addr_len);
	p += addr_len;
	rsvp_addr_write(p, &r->outgoing, addr_len);
	p += addr_len;
	rsvp_addr_write(p, &r->phop, addr_len);
	p += addr_len;
	p[0] = r->d_ttl;
	p[1] = (r->merged ? 0x80 : 0) | r->r_error << 4 | r->k;
	rsvp_set16(p + 2, r->timer);
}

static inline unsigned int rsvp_route_count(const struct rsvp_obj *route)
{
	unsigned int bytes = rsvp_body_len(route) - RSVP_ROUTE_LIST;

	return route->ctype == RSVP_CTYPE_IPV4 ? bytes / 4 : bytes / 16;
}

static inline void rsvp_route_entry(const struct rsvp_obj *route, unsigned int i,
				    struct rsvp_addr *a)
{
	const u8 *list = route->body + RSVP_ROUTE_LIST;

	if (route->ctype == RSVP_CTYPE_IPV4)
		rsvp_addr_set(a, list + 4 * (size_t)i, 4);
	else
		rsvp_addr_set(a, list + 16 * (size_t)i, 16);
}

/* Does @select ask for @o? */
bool rsvp_selected(const struct rsvp_obj *select, const struct rsvp_obj *o);

/*
 * These edit @data, which @m describes, and keep @m up to date. They leave the
 * common header to rsvp_seal().
 */

/* Give the object in @slot a new length, moving what follows it. Returns the object. */
u8 *rsvp_resize(struct rsvp_msg *m, u8 *data, enum rsvp_slot slot, unsigned int len);

/* Append @a to the ROUTE and advance its pointer. There must be room after the message. */
void rsvp_route_append(struct rsvp_msg *m, u8 *data, const struct rsvp_addr *a);
void rsvp_route_empty(struct rsvp_msg *m, u8 *data);
void rsvp_responses_trim(struct rsvp_msg *m, u8 *data);

/* The bytes that rsvp_responses_trim() would remove. */
unsigned int rsvp_responses_len(const struct rsvp_msg *m);

#endif /* _RSVP_WIRE_DIAG_H */
