// SPDX-License-Identifier: GPL-2.0
#include <linux/jhash.h>
#include <net/netns/hash.h>

#include "event.h"
#include "neighbour.h"
#include "netlink.h"
#include "output.h"
#include "sweep.h"
#include "timer.h"

#define HELLO_REQUEST	1
#define HELLO_ACK	2
#define HELLO_LEN	8

/* With no interval of our own, we go by the neighbour's: at first a long one, then as measured. */
#define FIRST_GAP	(9 * HZ)
#define LEAST_GAP	HZ
#define FORGET_AFTER	(3600 * HZ)

/**
 * struct peer - guarded by the lock of struct rsvp_neighbours
 * @node: in a bucket there
 * @addr: its address
 * @ifindex: the interface that it is heard on
 * @vrf: that interface's
 * @serial: its rank in a dump
 * @ours: our Src_Instance
 * @theirs: its Src_Instance; 0 unless it is up
 * @status: the last event about it, or 0 before the first
 * @since: the time of that event
 * @heard: when it last sent a Hello, or was first tracked
 * @probed: when a HELLO REQUEST last went either way
 * @returned: when it last came back, if @has_returned
 * @gap: between its Hellos
 * @has_returned: it has restarted, or been lost and heard again
 */
struct peer {
	struct hlist_node node;
	struct rsvp_addr addr;
	int ifindex;
	int vrf;
	u64 serial;
	u32 ours;
	u32 theirs;
	enum rsvp_event status;
	u64 since;
	unsigned long heard;
	unsigned long probed;
	unsigned long returned;
	unsigned long gap;
	bool has_returned;
};

#define for_each_neighbour(n, next, i, all) \
	for (i = 0; i < RSVP_NEIGHBOUR_BUCKETS; i++) \
		hlist_for_each_entry_safe(n, next, &(all)->buckets[i], node)

static u32 new_instance(void)
{
	return get_random_u32() ?: 1;
}

static void forget(struct rsvp_neighbours *all, struct peer *n)
{
	hlist_del(&n->node);
	all->count--;
	kfree(n);
}

/* So that Hellos from forged addresses shut nobody out for longer than they keep coming. */
static void forget_one_that_is_down(struct rsvp_neighbours *all)
{
	struct hlist_node *next;
	struct peer *n;
	int i;

	for_each_neighbour(n, next, i, all) {
		if (n->status == RSVP_EVENT_NEIGHBOUR_LOST) {
			forget(all, n);
			return;
		}
	}
}

static struct peer *find_or_add(const struct rsvp_ctx *ctx, const struct rsvp_addr *addr,
				int ifindex)
{
	u32 hash = jhash2(addr->words, ARRAY_SIZE(addr->words), net_hash_mix(ctx->rn->net));
	struct rsvp_neighbours *all = &ctx->rn->neighbours;
	struct hlist_head *bucket = &all->buckets[hash % RSVP_NEIGHBOUR_BUCKETS];
	struct peer *n;

	hlist_for_each_entry(n, bucket, node)
		if (n->ifindex == ifindex && rsvp_addr_equal(&n->addr, addr))
			return n;
	if (all->count == RSVP_NEIGHBOURS_MAX)
		forget_one_that_is_down(all);
	n = all->count < RSVP_NEIGHBOURS_MAX ? rsvp_net_alloc(ctx->rn, sizeof(*n), __GFP_ZERO) :
	    NULL;
	if (!n) {
		rsvp_count(ctx, all->count < RSVP_NEIGHBOURS_MAX ? RSVP_C_no_memory :
								   RSVP_C_limit_neighbours);
		return NULL;
	}
	n->addr = *addr;
	n->ifindex = ifindex;
	n->vrf = ctx->vrf;
	n->serial = ++all->serial;
	n->ours = new_instance();
	n->heard = jiffies;
	n->probed = jiffies - FORGET_AFTER;
	n->gap = FIRST_GAP;
	hlist_add_tail_rcu(&n->node, bucket);
	all->count++;
	rsvp_neighbours_wake(ctx->rn);
	return n;
}

static void set_status(const struct rsvp_ctx *ctx, struct peer *n, enum rsvp_event status)
{
	n->status = status;
	n->since = get_jiffies_64();
	if (rsvp_has_listeners(ctx->rn))
		rsvp_event_neighbour(ctx, status, &n->addr, n->ifindex);
}

static void lose(const struct rsvp_ctx *ctx, struct peer *n)
{
	n->theirs = 0;
	n->ours = new_instance();
	rsvp_count(ctx, RSVP_C_neighbour_lost);
	set_status(ctx, n, RSVP_EVENT_NEIGHBOUR_LOST);
}

/* @src is our address to send from, or NULL to let the route choose. */
static void send_hello(struct rsvp_ctx *ctx, const struct peer *n, const struct rsvp_addr *src,
		       u8 ctype)
{
	struct rsvp_envelope env;
	struct rsvp_addr gateway;
	struct rsvp_route route;
	struct rsvp_out out;
	u8 *body;

	if (!rsvp_route_to_hop(ctx, &n->addr, n->ifindex, &route))
		return;
	env = rsvp_hop_envelope(&route, src ?: &route.source, &n->addr);
	/* RFC 3209 5.1. A neighbour that speaks from its router ID is behind a gateway. */
	if (!rsvp_route_gateway(&route, &gateway)) {
		env.ttl = 1;
		env.send_ttl = 1;
	}
	rsvp_out_begin(ctx, &out, RSVP_SMALL_MSG);
	body = rsvp_new_obj(&out.w, RSVP_CLASS_HELLO, ctype, HELLO_LEN);
	if (body) {
		rsvp_set32(body, n->ours);
		rsvp_set32(body + 4, n->theirs);
	}
	rsvp_out_send(ctx, &out, RSVP_MSG_HELLO, &env);
}

/* RFC 3209 5.3 */
static void hear(struct rsvp_ctx *ctx, struct peer *n, const struct rsvp_obj *hello)
{
	u32 theirs = rsvp_get32(hello->body), echo = rsvp_get32(hello->body + 4), known = n->theirs;

	if (!theirs || (hello->ctype == HELLO_ACK && echo != n->ours)) {
		if (known)
			lose(ctx, n);
		return;
	}
	/* One that goes on echoing the wrong instance is not heard, and so is lost in time. */
	if (known == theirs && echo && echo != n->ours)
		return;
	if (known)
		n->gap = max3(jiffies - n->heard, n->gap / 2, (unsigned long)LEAST_GAP);
	n->heard = jiffies;
	n->theirs = theirs;
	if (known == theirs)
		return;
	if (n->status) {
		n->has_returned = true;
		n->returned = jiffies;
		rsvp_sweep_queue(ctx->rn);
	}
	if (known)
		rsvp_count(ctx, RSVP_C_neighbour_restarted);
	set_status(ctx, n, known ? RSVP_EVENT_NEIGHBOUR_RESTARTED : RSVP_EVENT_NEIGHBOUR_UP);
	rsvp_neighbours_wake(ctx->rn);
}

enum rsvp_fate rsvp_hello_input(struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt)
{
	const struct rsvp_obj *hello = rsvp_find_class(&pkt->msg, RSVP_CLASS_HELLO);
	struct rsvp_neighbours *all = &ctx->rn->neighbours;
	struct peer *n;

	if (!hello)
		return rsvp_malformed(ctx, pkt, RSVP_C_malformed_missing_object);
	if (hello->ctype != HELLO_REQUEST && hello->ctype != HELLO_ACK)
		return rsvp_drop(ctx, RSVP_C_refused_unknown_ctype);
	if (rsvp_body_len(hello) != HELLO_LEN)
		return rsvp_malformed(ctx, pkt, RSVP_C_malformed_object_size);
	if (!rsvp_addr_is_remote(&pkt->src))
		return rsvp_malformed(ctx, pkt, RSVP_C_malformed_address);

	spin_lock(&all->lock);
	n = find_or_add(ctx, &pkt->src, ctx->ifindex);
	if (n)
		hear(ctx, n, hello);
	if (n && hello->ctype == HELLO_REQUEST) {
		n->probed = jiffies;
		send_hello(ctx, n, &pkt->dst, HELLO_ACK);
	}
	spin_unlock(&all->lock);
	return n ? RSVP_DONE : RSVP_DROP;
}

void rsvp_neighbour_track(const struct rsvp_ctx *ctx, const struct rsvp_addr *addr, int ifindex)
{
	if (!addr->len)
		return;
	spin_lock(&ctx->rn->neighbours.lock);
	find_or_add(ctx, addr, ifindex);
	spin_unlock(&ctx->rn->neighbours.lock);
}

bool rsvp_neighbour_restarted(struct rsvp_net *rn, int ifindex, unsigned long since)
{
	struct rsvp_neighbours *all = &rn->neighbours;
	struct hlist_node *next;
	struct peer *n;
	bool found = false;
	int i;

	if (!READ_ONCE(all->count))
		return false;
	spin_lock(&all->lock);
	for_each_neighbour(n, next, i, all)
		found |= n->ifindex == ifindex && n->has_returned &&
			 time_after_eq(n->returned, since);
	spin_unlock(&all->lock);
	return found;
}

/* Returns the jiffies until @n is to be looked at again. */
static unsigned long tend(struct rsvp_ctx *ctx, struct peer *n, unsigned long interval)
{
	unsigned long period = interval ?: n->gap;

	ctx->vrf = n->vrf;
	if (n->theirs && time_after(jiffies, n->heard + 7 * period / 2))
		lose(ctx, n);
	if (interval && time_after_eq(jiffies, n->probed + interval)) {
		n->probed = jiffies;
		send_hello(ctx, n, NULL, HELLO_REQUEST);
	}
	return interval ? DIV_ROUND_UP(interval, 2) : n->theirs ? LEAST_GAP / 2 : FORGET_AFTER;
}

static void tend_all(struct work_struct *work)
{
	struct rsvp_net *rn = container_of(work, struct rsvp_net, neighbours.work.work);
	struct rsvp_neighbours *all = &rn->neighbours;
	unsigned long interval, delay = FORGET_AFTER;
	struct hlist_node *next;
	struct rsvp_ctx ctx;
	struct peer *n;
	int i;

	rsvp_ctx_enter(&ctx, rn, 0);
	interval = msecs_to_jiffies(ctx.config->hello_interval);
	spin_lock(&all->lock);
	for_each_neighbour(n, next, i, all) {
		if (time_after(jiffies, n->heard + FORGET_AFTER))
			forget(all, n);
		else
			delay = min(delay, tend(&ctx, n, interval));
	}
	if (all->count)
		queue_delayed_work(rsvp_wq, &all->work, delay);
	spin_unlock(&all->lock);
	rsvp_ctx_leave(&ctx);
}

void rsvp_neighbours_wake(struct rsvp_net *rn)
{
	mod_delayed_work(rsvp_wq, &rn->neighbours.work, 0);
}

static int put_neighbour(struct sk_buff *skb, struct netlink_callback *cb, const struct peer *n)
{
	void *header = rsvp_nl_dump_header(skb, cb, RSVP_CMD_NEIGHBOUR_GET);

	if (!header || nla_put_u32(skb, RSVP_A_STATE_EVENT, n->status) ||
	    rsvp_nl_put_addr(skb, RSVP_A_STATE_PEER, &n->addr) ||
	    nla_put_u32(skb, RSVP_A_STATE_IFINDEX, n->ifindex) ||
	    (n->vrf && nla_put_u32(skb, RSVP_A_STATE_VRF, n->vrf)) ||
	    nla_put_u64_64bit(skb, RSVP_A_STATE_AGE_MS,
			      jiffies64_to_msecs(get_jiffies_64() - n->since), RSVP_A_STATE_PAD)) {
		genlmsg_cancel(skb, header);
		return -EMSGSIZE;
	}
	genlmsg_end(skb, header);
	return 0;
}

/* Only those that have ever sent a Hello. */
int rsvp_nl_neighbour_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct rsvp_neighbours *all = &rsvp_net(sock_net(skb->sk))->neighbours;
	struct { u64 serial; u32 bucket; } *at = (void *)cb->ctx;
	const struct peer *n;

	spin_lock_bh(&all->lock);
	for (; at->bucket < RSVP_NEIGHBOUR_BUCKETS; at->bucket++, at->serial = 0) {
		hlist_for_each_entry(n, &all->buckets[at->bucket], node) {
			if (!n->status || n->serial <= at->serial)
				continue;
			if (put_neighbour(skb, cb, n))
				goto full;
			at->serial = n->serial;
		}
	}
full:
	spin_unlock_bh(&all->lock);
	return skb->len;
}

void rsvp_neighbours_init(struct rsvp_net *rn)
{
	spin_lock_init(&rn->neighbours.lock);
	INIT_DELAYED_WORK(&rn->neighbours.work, tend_all);
}

void rsvp_neighbours_flush(struct rsvp_net *rn)
{
	struct rsvp_neighbours *all = &rn->neighbours;
	struct hlist_node *next;
	struct peer *n;
	int i;

	cancel_delayed_work_sync(&all->work);
	spin_lock_bh(&all->lock);
	for_each_neighbour(n, next, i, all)
		forget(all, n);
	spin_unlock_bh(&all->lock);
}
