// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "lib/alloc.h"
#include "lib/te.h"
#include "lib/text.h"

#include "path.h"

static struct rsvp_hop *append(struct rsvp_path *path, enum rsvp_hop_status status)
{
	struct rsvp_hop *hop;

	if (path->count == RSVP_HOPS_MAX)
		return NULL;
	hop = &path->hops[path->count++];
	*hop = (struct rsvp_hop){ .status = status };
	return hop;
}

void rsvp_path_add_missing(struct rsvp_path *path, enum rsvp_hop_status status,
			   const struct rsvp_addr *addr, int refusal)
{
	struct rsvp_hop *hop = append(path, status);

	if (!hop)
		return;
	if (addr)
		hop->response.outgoing = *addr;
	hop->refusal = refusal;
}

static void add_response(struct rsvp_path *path, const struct rsvp_obj *response)
{
	struct rsvp_hop *hop = append(path, RSVP_HOP_ANSWERED);
	const u8 *start, *p, *end = rsvp_obj_end(response);
	const struct rsvp_obj *o;

	if (!hop)
		return;
	start = rsvp_response_read(response, &hop->response);
	p = start;
	while ((o = rsvp_obj_check(p, end)))
		p = rsvp_obj_end(o);
	hop->damaged = p != end;
	if (p == start)
		return;
	hop->objects_len = p - start;
	hop->objects = memcpy(rsvp_alloc(hop->objects_len), start, hop->objects_len);
}

/*
 * How many hops came before @f, which follows a gap. Offsets count bytes, so
 * only a hop count can tell. The last fragment's is exact. Any other was cut
 * off by the next hop after it had counted itself (section 4.1, steps 3 and 7).
 */
static int hops_before(const struct rsvp_fragment *f)
{
	int responses = f->responses;

	while (f->next && f->next->offset == f->offset + f->len) {
		f = f->next;
		responses += f->responses;
	}
	return f->hop_count - f->more - responses;
}

/* A gap is at least one hop. The hop before it, or else the query, names the first. */
static void add_gap(struct rsvp_path *path, unsigned int base, int until,
		    const struct rsvp_addr *last_hop)
{
	const struct rsvp_addr *addr =
		path->count > base ? &path->hops[path->count - 1].response.phop : last_hop;

	do {
		rsvp_path_add_missing(path, RSVP_HOP_LOST, addr, 0);
		addr = NULL;
	} while ((int)(path->count - base) < until && path->count < RSVP_HOPS_MAX);
}

void rsvp_path_add_reply(struct rsvp_path *path, const struct rsvp_reply *reply,
			 const struct rsvp_addr *last_hop)
{
	unsigned int base = path->count, at = 0;
	const struct rsvp_obj *o;

	for (const struct rsvp_fragment *f = reply->first; f; f = f->next) {
		if (f->offset != at)
			add_gap(path, base, hops_before(f), last_hop);
		rsvp_for_each_between(o, f->data, f->data + f->len)
			add_response(path, o);
		at = f->offset + f->len;
	}
	if (path->count > base)
		path->hops[base].asked = *last_hop;
}

bool rsvp_path_has(const struct rsvp_path *path, const struct rsvp_addr *addr)
{
	for (unsigned int i = 0; i < path->count; i++)
		if (rsvp_hop_has(&path->hops[i], addr))
			return true;
	return false;
}

void rsvp_path_truncate(struct rsvp_path *path, unsigned int count)
{
	while (path->count > count)
		free(path->hops[--path->count].objects);
}

bool rsvp_hop_has(const struct rsvp_hop *hop, const struct rsvp_addr *addr)
{
	return !rsvp_addr_is_zero(addr) &&
	       (rsvp_addr_equal(&hop->response.outgoing, addr) ||
		rsvp_addr_equal(&hop->response.incoming, addr) ||
		rsvp_addr_equal(&hop->asked, addr));
}

const struct rsvp_addr *rsvp_hop_addr(const struct rsvp_hop *hop)
{
	if (!rsvp_addr_is_zero(&hop->response.outgoing))
		return &hop->response.outgoing;
	return hop->asked.len ? &hop->asked : &hop->response.incoming;
}

const struct rsvp_obj *rsvp_hop_find(const struct rsvp_hop *hop, u8 class)
{
	const struct rsvp_obj *o;

	rsvp_for_each_hop_obj(o, hop)
		if (o->class == class)
			return o;
	return NULL;
}

bool rsvp_hop_has_path_state(const struct rsvp_hop *hop)
{
	return hop->status == RSVP_HOP_ANSWERED && !(hop->response.r_error & RSVP_RERR_NO_PATH);
}

bool rsvp_hop_is_reserved(const struct rsvp_hop *hop)
{
	return rsvp_hop_find(hop, RSVP_CLASS_FLOWSPEC) || rsvp_hop_find(hop, RSVP_CLASS_STYLE) ||
	       rsvp_hop_find(hop, RSVP_CLASS_FILTER_SPEC);
}

bool rsvp_hop_is_sender(const struct rsvp_hop *hop, const struct rsvp_addr *sender)
{
	/* An LSP's sender is often a router ID that no response mentions. */
	return rsvp_hop_has_path_state(hop) &&
	       (rsvp_addr_is_zero(&hop->response.phop) || rsvp_hop_has(hop, sender));
}

const char *rsvp_hop_style(const struct rsvp_hop *hop)
{
	const struct rsvp_obj *style = rsvp_hop_find(hop, RSVP_CLASS_STYLE);

	if (!style || rsvp_obj_shape(style) != RSVP_SHAPE_GOOD)
		return NULL;
	return rsvp_style_name(rsvp_style(style));
}

bool rsvp_hop_rate(const struct rsvp_hop *hop, u8 class, double *rate)
{
	return rsvp_stated_rate(rsvp_hop_find(hop, class), rate) && isfinite(*rate) &&
	       !signbit(*rate);
}

unsigned int rsvp_hop_non_rsvp(const struct rsvp_hop *hop)
{
	/* At a LAST-HOP, D-TTL is the distance from us, which is no part of the flow's path. */
	return hop->asked.len ? 0 : hop->response.d_ttl;
}
