// SPDX-License-Identifier: GPL-2.0
#include <net/ip.h>
#include <net/ipv6.h>
#include <net/ipv6_frag.h>

#include "reasm.h"

/*
 * ip_defrag() keeps the queues of its users apart, and sends no ICMP error for
 * a forwarded packet of this one: the last conntrack zone of a bridge.
 */
#define RSVP_DEFRAG_USER	__IP_DEFRAG_CONNTRACK_BRIDGE_IN

/* IPv6 has no such function outside its netfilter module, only the parts to build one. */
static struct inet_frags rsvp_frags;

static void rsvp_frag_expire(struct timer_list *timer)
{
	struct inet_frag_queue *q = container_of(timer, struct inet_frag_queue, timer);
	int refs = 1;

	rcu_read_lock();
	spin_lock(&q->lock);
	if (!(q->flags & INET_FRAG_COMPLETE))
		inet_frag_kill(q, &refs);
	spin_unlock(&q->lock);
	rcu_read_unlock();
	inet_frag_putn(q, refs);
}

/* RFC 8200 4.5: does a fragment that ends at @end agree with the others? */
static bool note_end(struct inet_frag_queue *q, int end, bool last)
{
	if (q->flags & INET_FRAG_LAST_IN)
		return last ? end == q->len : end <= q->len;
	if (last && end < q->len)
		return false;
	if (last)
		q->flags |= INET_FRAG_LAST_IN;
	q->len = max(q->len, end);
	return true;
}

/* Turn @skb, which is in the queue after @prev, into the whole packet. */
static bool join(struct frag_queue *fq, struct sk_buff *skb, struct sk_buff *prev)
{
	unsigned int headers = -skb_network_offset(skb_rb_first(&fq->q.rb_fragments));
	void *data;

	/* Once prepared, the queue must be finished. */
	if (headers - sizeof(struct frag_hdr) - sizeof(struct ipv6hdr) + fq->q.len > IPV6_MAXPLEN)
		return false;
	data = inet_frag_reasm_prepare(&fq->q, skb, prev);
	if (!data)
		return false;
	/* @skb is now the first fragment. Slide what precedes its fragment header over that. */
	skb_network_header(skb)[fq->nhoffset] = IPPROTO_RSVP;
	memmove(skb->head + sizeof(struct frag_hdr), skb->head,
		skb_headroom(skb) - sizeof(struct frag_hdr));
	if (skb_mac_header_was_set(skb))
		skb->mac_header += sizeof(struct frag_hdr);
	skb->network_header += sizeof(struct frag_hdr);
	skb->transport_header += sizeof(struct frag_hdr);

	inet_frag_reasm_finish(&fq->q, skb, data, false);
	ipv6_hdr(skb)->payload_len = htons(skb->len - sizeof(struct ipv6hdr));
	/* If it is forwarded after all, it is cut up as it came. */
	skb->ignore_df = 1;
	IP6CB(skb)->frag_max_size = fq->q.max_size;
	IP6CB(skb)->flags |= IP6SKB_FRAGMENTED;
	fq->q.rb_fragments = RB_ROOT;
	fq->q.fragments_tail = NULL;
	fq->q.last_run_head = NULL;
	return true;
}

/* Returns 0 when @skb is whole, -EINPROGRESS when it is queued, or an error when it is gone. */
static int enqueue(struct frag_queue *fq, struct sk_buff *skb, const struct rsvp_fragment *frag,
		   int *refs)
{
	const struct frag_hdr *fh = (const struct frag_hdr *)(skb->data + frag->header);
	int start = ntohs(fh->frag_off) & IP6_OFFSET, size = skb->len, end, err;
	struct sk_buff *prev = fq->q.fragments_tail;
	bool last = !(fh->frag_off & htons(IP6_MF));
	struct net_device *dev = skb->dev;
	unsigned long dst;

	lockdep_assert_held(&fq->q.lock);
	__skb_pull(skb, frag->header + sizeof(*fh));
	end = start + skb->len;
	if ((fq->q.flags & INET_FRAG_COMPLETE) || !skb->len || (!last && end % 8) ||
	    end > IPV6_MAXPLEN || !note_end(&fq->q, end, last))
		goto drop;

	/* RSVP has a checksum of its own. */
	skb->ip_summed = CHECKSUM_NONE;
	skb_orphan(skb);
	/* The queue's links share their memory with skb->dev. */
	barrier();
	err = inet_frag_queue_insert(&fq->q, skb, start, end);
	if (err && err != IPFRAG_DUP)
		inet_frag_kill(&fq->q, refs);
	if (err)
		goto drop;

	fq->q.meat += skb->len;
	fq->q.max_size = max_t(int, fq->q.max_size, min(size, U16_MAX));
	add_frag_mem_limit(fq->q.fqdir, skb->truesize);
	if (frag->first) {
		fq->nhoffset = frag->nexthdr;
		fq->q.flags |= INET_FRAG_FIRST_IN;
	}
	if (fq->q.flags != (INET_FRAG_FIRST_IN | INET_FRAG_LAST_IN) || fq->q.meat != fq->q.len) {
		skb_dst_drop(skb);
		return -EINPROGRESS;
	}

	inet_frag_kill(&fq->q, refs);
	/* Joining overwrites @skb with the first fragment, which has given up its route. */
	dst = skb->_skb_refdst;
	skb->_skb_refdst = 0;
	err = join(fq, skb, prev) ? 0 : -ENOMEM;
	skb->_skb_refdst = dst;
	if (!err)
		skb->dev = dev;
	return err;

drop:
	kfree_skb(skb);
	return -EINVAL;
}

static int defrag6(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt, const struct rsvp_fragment *frag)
{
	struct sk_buff *skb = pkt->skb;
	const struct frag_hdr *fh = (const struct frag_hdr *)(skb->data + frag->header);
	struct frag_v6_compare_key key = {
		.saddr = ipv6_hdr(skb)->saddr,
		.daddr = ipv6_hdr(skb)->daddr,
		.id = fh->identification,
		.user = pkt->sent,
		.iif = ctx->ifindex,
	};
	struct inet_frag_queue *q = inet_frag_find(ctx->rn->fqdir, &key);
	int err, refs = RSVP_FRAG_FIND_REFS;

	if (!q) {
		kfree_skb(skb);
		return -ENOMEM;
	}
	spin_lock(&q->lock);
	err = enqueue(container_of(q, struct frag_queue, q), skb, frag, &refs);
	spin_unlock(&q->lock);
	inet_frag_putn(q, refs);
	return err;
}

static int defrag4(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt)
{
	struct sk_buff *skb = pkt->skb;
	int err;

	/* A program's own fragments must not meet those that arrive. */
	err = ip_defrag(ctx->rn->net, skb, RSVP_DEFRAG_USER - pkt->sent);
	if (!err)
		skb->ignore_df = 1;
	return err;
}

bool rsvp_reassemble(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt, const struct rsvp_fragment *frag)
{
	int err = pkt->src.len == 4 ? defrag4(ctx, pkt) : defrag6(ctx, pkt, frag);

	if (err && err != -EINPROGRESS)
		rsvp_count(ctx, RSVP_C_fragment_dropped);
	return !err;
}

int rsvp_reasm_net_init(struct rsvp_net *rn)
{
	int err = fqdir_init(&rn->fqdir, &rsvp_frags, rn->net);

	if (err)
		return err;
	rn->fqdir->high_thresh = IPV6_FRAG_HIGH_THRESH;
	rn->fqdir->low_thresh = IPV6_FRAG_LOW_THRESH;
	rn->fqdir->timeout = IPV6_FRAG_TIMEOUT;
	return 0;
}

int __init rsvp_reasm_init(void)
{
	rsvp_frags.constructor = ip6frag_init;
	rsvp_frags.qsize = sizeof(struct frag_queue);
	rsvp_frags.frag_expire = rsvp_frag_expire;
	rsvp_frags.frags_cache_name = "rsvp-frags";
	rsvp_frags.rhash_params = (struct rhashtable_params) {
		.head_offset = offsetof(struct inet_frag_queue, node),
		.hashfn = ip6frag_key_hashfn,
		.obj_hashfn = ip6frag_obj_hashfn,
		.obj_cmpfn = ip6frag_obj_cmpfn,
		.automatic_shrinking = true,
	};
	return inet_frags_init(&rsvp_frags);
}

void rsvp_reasm_exit(void)
{
	inet_frags_fini(&rsvp_frags);
}
