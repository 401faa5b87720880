/* SPDX-License-Identifier: GPL-2.0 */
/* The queries of this host. A requester is a claim that anyone can make, even our address. */
#ifndef _RSVP_REQUESTER_H
#define _RSVP_REQUESTER_H

#include <linux/atomic.h>

#include "wire/diag.h"

#define RSVP_OWN_REQUESTS	64

/**
 * struct rsvp_requests - the last queries that programs on this host have sent
 * @next: the slot to overwrite next
 * @slots: each a Request ID and port, and when they are forgotten
 */
struct rsvp_requests {
	atomic_t next;
	struct {
		atomic64_t key;
		unsigned long until;
	} slots[RSVP_OWN_REQUESTS];
};

void rsvp_request_remember(struct rsvp_requests *requests, const struct rsvp_msg *dreq);

/* Did a program on this host send this query? */
bool rsvp_request_is_own(const struct rsvp_requests *requests, const struct rsvp_diag *d);

#endif /* _RSVP_REQUESTER_H */
