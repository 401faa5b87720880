// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <sys/socket.h>

#include "exchange.h"
#include "signer.h"

static int transmit(struct rsvp_exchange *x, struct rsvp_attempt *a)
{
	struct rsvp_diag *diag = &a->query.diag;
	struct rsvp_addr sender;
	u8 data[RSVP_QUERY_MAX + RSVP_INTEGRITY_MAX];
	unsigned int len, mtu;
	int err;

	err = rsvp_net_route(x->net, &diag->last_hop, &diag->requester, &mtu);
	if (err)
		return err;
	/* No other node can reply to loopback: use our address towards the sender, if any. */
	if (rsvp_addr_is_loopback(&diag->requester) && rsvp_obj_addr(diag->sender, &sender))
		rsvp_net_route(x->net, &sender, &diag->requester, &mtu);
	/* Section 6, item 1: the smaller of what was asked for and the link's MTU. */
	if (!diag->path_mtu || diag->path_mtu > mtu)
		diag->path_mtu = mtu < UINT16_MAX ? mtu : UINT16_MAX;
	diag->port = x->net->port;
	/* Unpredictable, so that forging a reply takes a view of the request. */
	diag->request_id = arc4random();

	len = rsvp_query_build(&a->query, data);
	if (a->query.signer)
		len = rsvp_signer_sign(a->query.signer, data, len);
	memcpy(a->header, data, sizeof(a->header));
	a->sent = rsvp_now_ms();
	return rsvp_net_send(x->net->raw, &diag->last_hop, 0, RSVP_QUERY_TTL, data, len);
}

struct rsvp_attempt *rsvp_exchange_send(struct rsvp_exchange *x, const struct rsvp_addr *last_hop,
					u8 max_hops, bool hop_by_hop)
{
	struct rsvp_attempt *a = &x->attempts[x->count++];

	*a = (struct rsvp_attempt){ .query = *x->base };
	a->query.diag.last_hop = *last_hop;
	a->query.diag.max_hops = max_hops;
	a->query.hop_by_hop = hop_by_hop;
	a->refusal = -transmit(x, a);
	/* A full queue is a loss like any other. */
	if (a->refusal == ENOBUFS || a->refusal == EAGAIN)
		a->refusal = 0;
	x->queries += !a->refusal;
	return a;
}

static void file_datagram(struct rsvp_exchange *x, const u8 *data, size_t size)
{
	for (struct rsvp_attempt *a = x->attempts; a < x->attempts + x->count; a++) {
		switch (rsvp_reply_add(&a->reply, &a->query, data, size)) {
		case RSVP_REPLY_FOREIGN:
			continue;
		case RSVP_REPLY_TAKEN:
			a->last_heard = rsvp_now_ms();
			if (a->reply.fragments == 1)
				a->first_heard = a->last_heard;
			return;
		case RSVP_REPLY_DAMAGED:
		case RSVP_REPLY_CONFLICT:
			x->rejected++;
			return;
		case RSVP_REPLY_REDUNDANT:
			return;
		}
	}
}

static void file_icmp(struct rsvp_exchange *x, const struct rsvp_icmp *icmp)
{
	/* The kernel has learned the smaller MTU, and will fragment the next attempt. */
	if (icmp->error == EMSGSIZE)
		return;
	/* The header's checksum covers the Request ID, and so tells attempts apart. */
	for (struct rsvp_attempt *a = x->attempts; a < x->attempts + x->count; a++)
		if (rsvp_addr_equal(&icmp->to, &a->query.diag.last_hop) &&
		    !memcmp(icmp->quote, a->header, sizeof(a->header)))
			a->refusal = icmp->error;
}

bool rsvp_exchange_receive(struct rsvp_exchange *x, double deadline)
{
	u8 data[RSVP_MSG_MAX];
	struct rsvp_icmp icmp;
	ssize_t size;

	if (!rsvp_net_wait(x->net->udp, x->net->raw, deadline))
		return false;
	size = recv(x->net->udp, data, sizeof(data), 0);
	if (size >= 0)
		file_datagram(x, data, size);
	else if (rsvp_net_icmp(x->net->raw, &icmp))
		file_icmp(x, &icmp);
	return true;
}

/* A whole reply beats one with gaps, which beats one whose end is unknown. */
static unsigned int worth(const struct rsvp_reply *reply)
{
	return (rsvp_reply_complete(reply) + rsvp_reply_ended(reply)) * (RSVP_HOPS_MAX + 1) +
	       reply->responses;
}

const struct rsvp_attempt *rsvp_exchange_best(const struct rsvp_exchange *x,
					      const struct rsvp_addr *last_hop)
{
	const struct rsvp_attempt *a, *best = NULL;

	for (a = x->attempts; a < x->attempts + x->count; a++)
		if (rsvp_addr_equal(&a->query.diag.last_hop, last_hop) &&
		    worth(&a->reply) > (best ? worth(&best->reply) : 0))
			best = a;
	return best;
}

int rsvp_exchange_refusal(const struct rsvp_exchange *x, const struct rsvp_addr *last_hop)
{
	for (unsigned int i = x->count; i--;)
		if (rsvp_addr_equal(&x->attempts[i].query.diag.last_hop, last_hop))
			return x->attempts[i].refusal;
	return 0;
}

void rsvp_exchange_clear(struct rsvp_exchange *x)
{
	while (x->count)
		rsvp_reply_free(&x->attempts[--x->count].reply);
}
