/* SPDX-License-Identifier: GPL-2.0 */
/* The one Resv for a previous hop, from the Resvs of every next hop (RFC 2205 2.2, 3.4). */
#ifndef _RSVP_MERGE_H
#define _RSVP_MERGE_H

#include "alarm.h"
#include "resv.h"
#include "wire/intserv.h"

/**
 * struct rsvp_merge - what to make it from
 * @s: the session, locked
 * @via: a Path from that previous hop
 * @lead: the oldest Resv that goes there; it gives the style, period and order
 * @served: the first Path from there that @lead serves
 * @confirm: a RESV_CONFIRM to pass on, or NULL
 * @addr: our address towards the previous hop
 * @alarms: the local ones to add
 * @merges: more than one Resv goes there
 * @records: recorded routes are passed on
 * @recorded: set to the bytes that they took
 */
struct rsvp_merge {
	const struct rsvp_session *s;
	const struct rsvp_path *via;
	const struct rsvp_resv *lead;
	const struct rsvp_path *served;
	const struct rsvp_obj *confirm;
	const struct rsvp_addr *addr;
	const struct rsvp_alarm_set *alarms;
	bool merges;
	bool records;
	unsigned int recorded;
};

static inline bool rsvp_same_phop(const struct rsvp_path *a, const struct rsvp_path *b)
{
	return a == b || (rsvp_same_source(&a->state.from, &b->state.from) &&
			  a->state.from.lih == b->state.from.lih);
}

static inline struct rsvp_path *rsvp_next_sibling(struct hlist_node *node,
						  const struct rsvp_path *via)
{
	struct rsvp_path *path = hlist_entry_safe(node, struct rsvp_path, state.node);

	hlist_for_each_entry_from(path, state.node)
		if (rsvp_same_phop(path, via))
			break;
	return path;
}

/* Each Path from the same previous hop as @via, in a locked session. */
#define rsvp_for_each_sibling(path, s, via) \
	for (path = rsvp_next_sibling((s)->paths.first, via); path; \
	     path = rsvp_next_sibling(path->state.node.next, via))

/* Does @resv serve a sender that is ready, behind the previous hop of @via? */
bool rsvp_resv_goes_via(const struct rsvp_session *s, const struct rsvp_resv *resv,
			const struct rsvp_path *via);

/* The oldest Resv that serves @path, or NULL. */
const struct rsvp_resv *rsvp_served_by(const struct rsvp_session *s, const struct rsvp_path *path,
				       struct rsvp_flow *flow);

/* Bound what is asked for @path by every Resv but @except. Returns false if nothing is. */
bool rsvp_demand(const struct rsvp_session *s, const struct rsvp_path *path,
		 const struct rsvp_resv *except, struct rsvp_lub *lub);

/* Is this class passed upstream from every Resv of a merge? */
static inline bool rsvp_class_is_pooled(u8 class)
{
	return class == RSVP_CLASS_POLICY_DATA || class >= 0xc0;
}

/* Set @mg up, but for its address and alarms. Returns false if no Resv goes that way. */
bool rsvp_merge_init(struct rsvp_merge *mg, const struct rsvp_session *s,
		     const struct rsvp_path *via);

void rsvp_put_merged(struct rsvp_writer *w, struct rsvp_merge *mg);

#endif /* _RSVP_MERGE_H */
