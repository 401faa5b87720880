/* SPDX-License-Identifier: GPL-2.0 */
/* Whom a reply may be sent to. The requester in a query is a claim that anyone can make. */
#ifndef _RSVP_REQUESTER_H
#define _RSVP_REQUESTER_H

#include <linux/atomic.h>

#include "wire/diag.h"

#define RSVP_OWN_REQUESTS	64

struct rsvp_ctx;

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

/* @delivers: this node may be the one that sends to the requester. */
bool rsvp_requester_ok(struct rsvp_ctx *ctx, const struct rsvp_diag *d, bool delivers);

/* Did a program on this host send this query? */
bool rsvp_request_is_own(const struct rsvp_requests *requests, const struct rsvp_diag *d);

#endif /* _RSVP_REQUESTER_H */
