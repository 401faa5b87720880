// SPDX-License-Identifier: GPL-2.0
#include <linux/jiffies.h>

#include "requester.h"

#define REMEMBERED	(30 * HZ)

/* Never 0 for a query that may be answered, since its port is not. */
static s64 key_of(const struct rsvp_diag *d)
{
	return (s64)d->request_id << 16 | d->port;
}

void rsvp_request_remember(struct rsvp_requests *requests, const struct rsvp_msg *dreq)
{
	unsigned int i = (unsigned int)atomic_inc_return(&requests->next) % RSVP_OWN_REQUESTS;
	struct rsvp_diag d;

	rsvp_diag_read(rsvp_get(dreq, RSVP_SLOT_DIAGNOSTIC), &d);
	atomic64_set(&requests->slots[i].key, key_of(&d));
	WRITE_ONCE(requests->slots[i].until, jiffies + REMEMBERED);
}

bool rsvp_request_is_own(const struct rsvp_requests *requests, const struct rsvp_diag *d)
{
	unsigned long until;
	int i;

	for (i = 0; i < RSVP_OWN_REQUESTS; i++) {
		until = READ_ONCE(requests->slots[i].until);
		if (atomic64_read(&requests->slots[i].key) == key_of(d) &&
		    time_in_range(jiffies, until - REMEMBERED, until))
			return true;
	}
	return false;
}
