// SPDX-License-Identifier: GPL-2.0
#include "query.h"

#define UDP_HDR_LEN		8
/* An Intserv SENDER_TSPEC, a controlled-load FLOWSPEC and a STYLE. */
#define DEFAULT_OBJECTS_LEN	(36 + 36 + 8)

/* RFC 2745 3.6 */
static const u8 default_classes[] = {
	RSVP_CLASS_SENDER_TSPEC, RSVP_CLASS_FILTER_SPEC, RSVP_CLASS_FLOWSPEC, RSVP_CLASS_STYLE,
};

static bool has_pair(const struct rsvp_selection *s, u8 class, u8 ctype)
{
	for (unsigned int i = 0; i < s->count; i++)
		if (s->pairs[i][0] == class && s->pairs[i][1] == ctype)
			return true;
	return false;
}

bool rsvp_selection_add(struct rsvp_selection *s, u8 class, u8 ctype)
{
	if (has_pair(s, class, ctype))
		return true;
	if (s->count == RSVP_SELECT_MAX)
		return false;
	s->pairs[s->count][0] = class;
	s->pairs[s->count++][1] = ctype;
	return true;
}

bool rsvp_selection_add_defaults(struct rsvp_selection *s)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(default_classes); i++)
		if (!rsvp_selection_add(s, default_classes[i], 0))
			return false;
	return true;
}

bool rsvp_selection_covers(const struct rsvp_selection *s, u8 class)
{
	if (!s->count)
		return memchr(default_classes, class, sizeof(default_classes));
	return has_pair(s, class, 0);
}

/* An object of zeros, whose body is returned; NULL when only measuring. */
static u8 *put_blank(struct rsvp_writer *w, u8 class, u8 ctype, unsigned int body_len)
{
	u8 *body = rsvp_new_obj(w, class, ctype, body_len);

	return body ? memset(body, 0, body_len) : NULL;
}

static void put_selection(struct rsvp_writer *w, const struct rsvp_selection *s)
{
	/* Section 3.4: an odd list ends with a pair of zeros. */
	u8 *body = put_blank(w, RSVP_CLASS_DIAG_SELECT, 1, (s->count + 1) / 2 * 4);

	if (body)
		memcpy(body, s->pairs, s->count * sizeof(*s->pairs));
}

static void put_query(struct rsvp_writer *w, const struct rsvp_query *q, bool route)
{
	rsvp_put_obj(w, q->session);
	rsvp_put_hop(w, &q->diag.requester, 0);
	rsvp_put_diag(w, &q->diag);
	if (q->selection->count)
		put_selection(w, q->selection);
	if (route)
		put_blank(w, RSVP_CLASS_ROUTE, rsvp_addr_ctype(&q->diag.last_hop), RSVP_ROUTE_LIST);
}

unsigned int rsvp_query_min_mtu(const struct rsvp_query *q)
{
	unsigned int addr_len = q->diag.last_hop.len;
	struct rsvp_writer w;

	rsvp_begin(&w, NULL, 0);
	put_query(&w, q, true);
	return (addr_len == 4 ? 20 : 40) + UDP_HDR_LEN + w.len + rsvp_response_len(addr_len) +
	       rsvp_obj_len(q->diag.sender) + DEFAULT_OBJECTS_LEN;
}

unsigned int rsvp_query_build(const struct rsvp_query *q, u8 data[RSVP_QUERY_MAX])
{
	struct rsvp_writer w;

	rsvp_begin(&w, data, RSVP_QUERY_MAX);
	put_query(&w, q, q->hop_by_hop);
	rsvp_seal(data, w.len, RSVP_MSG_DREQ, RSVP_QUERY_TTL);
	return w.len;
}
