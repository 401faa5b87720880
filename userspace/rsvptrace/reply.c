// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "lib/alloc.h"
#include "lib/flowname.h"

#include "reply.h"

static bool answers(const struct rsvp_msg *m, const struct rsvp_diag *d,
		    const struct rsvp_query *q)
{
	return d->request_id == q->diag.request_id &&
	       rsvp_addr_equal(&d->last_hop, &q->diag.last_hop) &&
	       rsvp_sender_equal(d->sender, q->diag.sender) &&
	       rsvp_session_equal(rsvp_get(m, RSVP_SLOT_SESSION), q->session);
}

static struct rsvp_fragment *fragment_new(const struct rsvp_msg *m, const struct rsvp_diag *d)
{
	struct rsvp_fragment *f = rsvp_alloc(sizeof(*f) + rsvp_responses_len(m));
	const struct rsvp_obj *o;

	f->offset = d->offset;
	f->hop_count = d->hop_count;
	f->more = d->more;
	rsvp_for_each_obj(o, m) {
		if (o->class != RSVP_CLASS_DIAG_RESPONSE)
			continue;
		memcpy(f->data + f->len, o, rsvp_obj_len(o));
		f->len += rsvp_obj_len(o);
		f->responses++;
	}
	return f;
}

static bool fragment_equal(const struct rsvp_fragment *a, const struct rsvp_fragment *b)
{
	return a->offset == b->offset && a->len == b->len && a->more == b->more &&
	       !memcmp(a->data, b->data, a->len);
}

static bool may_precede(const struct rsvp_fragment *a, const struct rsvp_fragment *b)
{
	return !a || !b || (a->more && a->offset + a->len <= b->offset);
}

static enum rsvp_verdict insert(struct rsvp_reply *reply, struct rsvp_fragment *f,
				unsigned int max_hops)
{
	struct rsvp_fragment **link = &reply->first, *before = NULL;

	if (!f->responses)
		return f->more ? RSVP_REPLY_REDUNDANT : RSVP_REPLY_DAMAGED;
	if (f->offset % 4 || f->responses > f->hop_count || f->hop_count > max_hops)
		return RSVP_REPLY_DAMAGED;

	for (; *link && (*link)->offset < f->offset; link = &(*link)->next)
		before = *link;
	if (*link && fragment_equal(*link, f))
		return RSVP_REPLY_REDUNDANT;
	if (!may_precede(before, f) || !may_precede(f, *link) ||
	    reply->responses + f->responses > max_hops)
		return RSVP_REPLY_CONFLICT;

	f->next = *link;
	*link = f;
	reply->responses += f->responses;
	reply->fragments++;
	return RSVP_REPLY_TAKEN;
}

enum rsvp_verdict rsvp_reply_add(struct rsvp_reply *reply, const struct rsvp_query *q,
				 const u8 *data, size_t size)
{
	enum rsvp_verdict verdict;
	struct rsvp_fragment *f;
	struct rsvp_diag d;
	struct rsvp_msg m;

	if (rsvp_parse(&m, data, size))
		return RSVP_REPLY_DAMAGED;
	if (m.type != RSVP_MSG_DREP)
		return RSVP_REPLY_FOREIGN;
	rsvp_diag_read(rsvp_get(&m, RSVP_SLOT_DIAGNOSTIC), &d);
	if (!answers(&m, &d, q))
		return RSVP_REPLY_FOREIGN;

	f = fragment_new(&m, &d);
	verdict = insert(reply, f, q->diag.max_hops ?: RSVP_HOPS_MAX);
	if (verdict != RSVP_REPLY_TAKEN)
		free(f);
	return verdict;
}

bool rsvp_reply_ended(const struct rsvp_reply *reply)
{
	for (const struct rsvp_fragment *f = reply->first; f; f = f->next)
		if (!f->more)
			return true;
	return false;
}

bool rsvp_reply_complete(const struct rsvp_reply *reply)
{
	unsigned int at = 0;

	for (const struct rsvp_fragment *f = reply->first; f && f->offset == at; f = f->next) {
		if (!f->more)
			return true;
		at += f->len;
	}
	return false;
}

void rsvp_reply_free(struct rsvp_reply *reply)
{
	struct rsvp_fragment *f, *next;

	for (f = reply->first; f; f = next) {
		next = f->next;
		free(f);
	}
	memset(reply, 0, sizeof(*reply));
}
