// SPDX-License-Identifier: GPL-2.0
#include <linux/if_arp.h>
#include <linux/inetdevice.h>
#include <linux/timekeeping.h>

#include "hide.h"
#include "response.h"
#include "route.h"

#define NTP_EPOCH_OFFSET	2208988800U
#define K_MAX			15

/* RFC 2745 3.4 */
#define FROM_PATH_ONLY	(BIT(RSVP_CLASS_SESSION) | BIT(RSVP_CLASS_RSVP_HOP) | \
			 BIT(RSVP_CLASS_TIME_VALUES))

/* The low 16 bits of NTP's seconds, and the high 16 of its fraction. */
static u32 arrival_time(void)
{
	struct timespec64 now __uninitialized;

	ktime_get_real_ts64(&now);
	/* 2^48 / 10^9, so that no division is needed. */
	return ((u32)now.tv_sec + NTP_EPOCH_OFFSET) << 16 | (u32)((u64)now.tv_nsec * 281474 >> 32);
}

/* Report the reservation of the hop that the query came from, if it has one. */
static int closeness(const struct rsvp_resv *resv, const struct rsvp_pkt *dreq)
{
	const struct rsvp_source *from = &resv->state.from;
	struct rsvp_addr hop;

	if (rsvp_made_here(&resv->state))
		return 0;
	rsvp_obj_addr(rsvp_get(&dreq->msg, RSVP_SLOT_HOP), &hop);
	if (rsvp_addr_equal(&hop, &from->hop))
		return 3;
	return from->ifindex == dreq->dev->ifindex ? 2 : 1;
}

static bool was_received(const struct rsvp_resv *resv)
{
	return !rsvp_made_here(&resv->state);
}

static void choose_resv(const struct rsvp_pkt *dreq, struct rsvp_report *r)
{
	const struct rsvp_resv *resv;
	unsigned int next_hops = 0;
	struct rsvp_flow flow __uninitialized;

	rsvp_for_each_resv(resv, r->s) {
		if (!rsvp_resv_covers(resv, rsvp_path_sender(r->path), r->resv ? &flow : &r->flow))
			continue;
		next_hops += was_received(resv);
		if (!r->resv) {
			r->resv = resv;
		} else if (closeness(resv, dreq) > closeness(r->resv, dreq)) {
			r->resv = resv;
			r->flow = flow;
		}
	}
	r->fixed.merged = next_hops > 1;
}

/* Step 2, at the LAST-HOP: our address on the way to a receiver. */
static noinline void find_way_out(struct rsvp_ctx *ctx, const struct rsvp_pkt *dreq,
				  struct rsvp_report *r)
{
	struct rsvp_addr dst, *outgoing = &r->fixed.outgoing;
	struct rsvp_route route;

	if (r->path && rsvp_session_enter(r->s)) {
		*outgoing = r->path->tx.out.addr;
		rsvp_session_close(r->s);
	}
	if (outgoing->len)
		return;
	if (rsvp_obj_addr(rsvp_session_of(&dreq->msg), &dst) && !rsvp_addr_is_multicast(&dst)) {
		if (rsvp_route_to(ctx, &dst, ctx->ifindex, &route))
			*outgoing = route.source;
	} else if (r->resv && was_received(r->resv)) {
		rsvp_interface_addr(ctx, r->resv->state.from.ifindex, &r->resv->state.from.hop,
				    outgoing);
	}
}

/* Step 2, further upstream. A query is nearly always addressed to the interface that it meets. */
static void find_arrival(struct rsvp_ctx *ctx, const struct rsvp_pkt *dreq, struct rsvp_addr *addr)
{
	struct in_device *in_dev = dreq->dst.len == 4 ? __in_dev_get_rcu(dreq->dev) : NULL;
	const struct in_ifaddr *first = in_dev ? rcu_dereference(in_dev->ifa_list) : NULL;

	if (first && first->ifa_local == rsvp_addr4(&dreq->dst))
		*addr = dreq->dst;
	else
		rsvp_interface_addr(ctx, ctx->ifindex, &dreq->dst, addr);
}

static bool is_ip_tunnel(const struct net_device *dev)
{
	if (likely(!dev || dev->type == ARPHRD_ETHER))
		return false;
	return dev->type == ARPHRD_TUNNEL || dev->type == ARPHRD_TUNNEL6 ||
	       dev->type == ARPHRD_SIT || dev->type == ARPHRD_IPGRE || dev->type == ARPHRD_IP6GRE;
}

static bool is_flow_class(u8 class)
{
	return class == RSVP_CLASS_FLOWSPEC || class == RSVP_CLASS_FILTER_SPEC ||
	       class == RSVP_CLASS_LABEL || class == RSVP_CLASS_RECORD_ROUTE;
}

static void put_allowed(struct rsvp_writer *w, const struct rsvp_report *r,
			const struct rsvp_obj *o)
{
	if (o && (likely(!r->withheld) || !test_bit(o->class, r->withheld)))
		rsvp_put_obj(w, o);
}

static void put_if_selected(struct rsvp_writer *w, const struct rsvp_report *r,
			    const struct rsvp_obj *o)
{
	/* INTEGRITY is never stored. */
	if (o->class != RSVP_CLASS_POLICY_DATA && rsvp_selected(r->select, o) &&
	    (o->class != RSVP_CLASS_ALARM_SPEC || !r->no_alarms))
		put_allowed(w, r, o);
}

static noinline void put_selected(struct rsvp_writer *w, const struct rsvp_report *r)
{
	const struct rsvp_flow *flow = &r->flow;
	const struct rsvp_obj *o;
	unsigned int i;

	put_allowed(w, r, r->tunnel);
	rsvp_for_each_obj(o, &r->path->state.msg)
		if (o != r->tunnel)
			put_if_selected(w, r, o);
	for (i = 0; i < r->alarms.count; i++)
		put_if_selected(w, r, r->alarms.specs[i]);
	if (!r->resv)
		return;
	rsvp_for_each_obj(o, &r->resv->state.msg) {
		/* The other senders' descriptors are not what was asked about. */
		if (is_flow_class(o->class) && o != flow->flowspec && o != flow->filter &&
		    o != flow->label && o != flow->rro)
			continue;
		if (!rsvp_class_in(o->class, FROM_PATH_ONLY))
			put_if_selected(w, r, o);
	}
}

static __always_inline void add_usual(struct rsvp_report *r, const struct rsvp_obj *o,
				      unsigned int *count, unsigned int *len)
{
	if (!o)
		return;
	r->usual[(*count)++] = o;
	*len += rsvp_obj_len(o);
}

static noinline void withhold(struct rsvp_report *r)
{
	unsigned int i, count = r->usual_count;

	r->usual_count = 0;
	r->objects_len = 0;
	for (i = 0; i < count; i++)
		if (!test_bit(r->usual[i]->class, r->withheld))
			add_usual(r, r->usual[i], &r->usual_count, &r->objects_len);
}

/* RFC 2745 3.6 */
static void choose_usual(struct rsvp_report *r)
{
	unsigned int count = 0, len = 0;

	add_usual(r, r->tunnel, &count, &len);
	add_usual(r, rsvp_get(&r->path->state.msg, RSVP_SLOT_TSPEC), &count, &len);
	if (r->resv) {
		add_usual(r, r->flow.filter, &count, &len);
		add_usual(r, r->flow.flowspec, &count, &len);
		add_usual(r, rsvp_get(&r->resv->state.msg, RSVP_SLOT_STYLE), &count, &len);
	}
	r->usual_count = count;
	r->objects_len = len;
	if (unlikely(r->withheld))
		withhold(r);
}

static noinline void measure_selected(struct rsvp_ctx *ctx, const struct rsvp_pkt *dreq,
				      struct rsvp_report *r)
{
	struct rsvp_writer measure = {};
	const struct rsvp_path *path;

	r->no_alarms = rsvp_crosses_boundary(ctx, dreq);
	rsvp_alarm_set_init(&r->alarms);
	if (rsvp_session_enter(r->s)) {
		path = rsvp_path_find(r->s, rsvp_path_sender(r->path));
		if (path)
			rsvp_alarms_collect(ctx, r->s, path, &r->alarms);
		rsvp_session_close(r->s);
	}
	put_selected(&measure, r);
	r->objects_len = measure.len;
}

static void describe_way_in(struct rsvp_ctx *ctx, struct rsvp_report *r)
{
	const struct rsvp_state *state = &r->path->state;
	const struct rsvp_source *from = &state->from;
	const struct net_device *dev;

	r->fixed.phop = from->hop;
	r->has_route = rsvp_route_to_peer(ctx, &from->hop, from->ifindex, &r->route);
	if (likely(r->has_route && r->route.ifindex == from->ifindex)) {
		dev = r->route.dst->dev;
		r->fixed.incoming = r->route.source;
	} else {
		dev = dev_get_by_index_rcu(ctx->rn->net, from->ifindex);
		rsvp_interface_addr(ctx, from->ifindex, &from->hop, &r->fixed.incoming);
	}
	r->mtu = dev ? READ_ONCE(dev->mtu) : U16_MAX;
	if (is_ip_tunnel(dev))
		r->tunnel = rsvp_find_class(&state->msg, RSVP_CLASS_SESSION_ASSOC);
}

static void describe_path(struct rsvp_ctx *ctx, const struct rsvp_pkt *dreq, struct rsvp_report *r)
{
	const struct rsvp_state *state = &r->path->state;
	u32 period_ms = READ_ONCE(r->path->tx.period_ms) ?: rsvp_stated_period_ms(&state->msg);

	r->fixed.k = min_t(u8, ctx->config->k, K_MAX);
	r->fixed.timer = DIV_ROUND_UP(min_t(u32, period_ms, U16_MAX * 1000), 1000);
	if (!rsvp_made_here(state))
		describe_way_in(ctx, r);
	choose_resv(dreq, r);
	if (unlikely(r->select))
		measure_selected(ctx, dreq, r);
	else
		choose_usual(r);
}

void rsvp_report_gather(struct rsvp_ctx *ctx, const struct rsvp_pkt *dreq,
			const struct rsvp_diag *d,
			bool last_hop, struct rsvp_report *r)
{
	r->fixed.incoming.len = 0;
	r->fixed.outgoing.len = 0;
	r->fixed.phop.len = 0;
	r->fixed.arrival = arrival_time();
	r->fixed.timer = 0;
	r->fixed.d_ttl = rsvp_non_rsvp_hops(dreq);
	r->fixed.r_error = 0;
	r->fixed.k = 0;
	r->fixed.merged = false;
	r->s = rsvp_session_find(ctx, rsvp_session_of(&dreq->msg));
	r->path = r->s ? rsvp_path_find(r->s, d->sender) : NULL;
	r->resv = NULL;
	r->select = rsvp_find(&dreq->msg, RSVP_SLOT_SELECT);
	r->tunnel = NULL;
	r->withheld = ctx->config->withholds ? ctx->config->withheld : NULL;
	r->has_route = false;
	r->objects_len = 0;
	if (likely(r->path))
		describe_path(ctx, dreq, r);
	else
		r->fixed.r_error = RSVP_RERR_NO_PATH;

	if (last_hop)
		find_way_out(ctx, dreq, r);
	else
		find_arrival(ctx, dreq, &r->fixed.outgoing);
}

void rsvp_put_report(struct rsvp_writer *w, const struct rsvp_report *r, unsigned int addr_len)
{
	size_t i, count, len;
	u8 *p;

	if (addr_len == 4)
		rsvp_put_response(w, &r->fixed, 4, r->objects_len);
	else
		rsvp_put_response(w, &r->fixed, 16, r->objects_len);
	if (!r->objects_len)
		return;
	if (unlikely(r->select)) {
		put_selected(w, r);
		return;
	}
	p = rsvp_reserve(w, r->objects_len);
	if (unlikely(!p))
		return;
	for (i = 0, count = r->usual_count; i < count; i++, p += len) {
		len = rsvp_obj_len(r->usual[i]);
		memcpy(p, r->usual[i], len);
	}
}
