/* SPDX-License-Identifier: GPL-2.0 */
/* Requests in flight, and the matching of what comes back to them. */
#ifndef RSVPTRACE_EXCHANGE_H
#define RSVPTRACE_EXCHANGE_H

#include "probe.h"
#include "reply.h"

/* Both forms of request to every probed router, a silent hop and the sender. */
#define RSVP_ATTEMPTS_MAX	(2 * (RSVP_PROBE_TTL_MAX + 2))

/**
 * struct rsvp_attempt - one DREQ. Each has its own Request ID, since the
 *	fragments of two replies need not fit together.
 * @query: what it asked
 * @reply: what has come back
 * @header: its common header, which is all that an ICMP error must quote
 * @sent: when it left
 * @first_heard: when the first fragment came
 * @last_heard: and the latest
 * @refusal: the errno of a failure to send it or of an ICMP error, or 0
 */
struct rsvp_attempt {
	struct rsvp_query query;
	struct rsvp_reply reply;
	u8 header[RSVP_HDR_LEN];
	double sent;
	double first_heard;
	double last_heard;
	int refusal;
};

/**
 * struct rsvp_exchange - the attempts that still listen for a reply
 * @net: the sockets
 * @base: what every query has in common; its Path MTU is 0 for no limit
 * @attempts: in the order sent
 * @count: how many there are
 * @queries: DREQs sent in all
 * @rejected: datagrams that were damaged, or contradicted an earlier one
 */
struct rsvp_exchange {
	const struct rsvp_net *net;
	const struct rsvp_query *base;
	struct rsvp_attempt attempts[RSVP_ATTEMPTS_MAX];
	unsigned int count;
	unsigned int queries;
	unsigned int rejected;
};

/* The caller keeps within RSVP_ATTEMPTS_MAX. */
struct rsvp_attempt *rsvp_exchange_send(struct rsvp_exchange *x, const struct rsvp_addr *last_hop,
					u8 max_hops, bool hop_by_hop);

/* Wait for one datagram or error, and file it. False at @deadline. */
bool rsvp_exchange_receive(struct rsvp_exchange *x, double deadline);

/* The attempt that learned most from @last_hop; NULL if none learned anything. */
const struct rsvp_attempt *rsvp_exchange_best(const struct rsvp_exchange *x,
					      const struct rsvp_addr *last_hop);

/* Why the latest attempt at @last_hop was refused, or 0. */
int rsvp_exchange_refusal(const struct rsvp_exchange *x, const struct rsvp_addr *last_hop);

/* Forget the attempts: replies to them are foreign from now on. */
void rsvp_exchange_clear(struct rsvp_exchange *x);

#endif /* RSVPTRACE_EXCHANGE_H */
