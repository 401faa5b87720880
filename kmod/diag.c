// SPDX-License-Identifier: GPL-2.0
#include <linux/ipv6.h>
#include <linux/udp.h>

#include "diag.h"
#include "event.h"
#include "hide.h"
#include "integrity.h"
#include "output.h"
#include "policy.h"
#include "response.h"

#define HOP_COUNT_MAX	255
/* A response costs one more token for each so many bytes of objects. */
#define TOKEN_BYTES	512

/**
 * struct query - a DREQ or DREP at this node
 * @pkt: the message
 * @d: its DIAGNOSTIC as it arrived; the sender in it is lost once the message is edited
 * @last_hop: this node is the LAST-HOP
 * @link: the interface towards the requester, for link-local addresses
 * @pointer: that of its ROUTE as it arrived, or 0
 */
struct query {
	struct rsvp_pkt *pkt;
	struct rsvp_diag d;
	bool last_hop;
	int link;
	unsigned int pointer;
};

static u8 *body_in(struct rsvp_out *out, const struct rsvp_msg *m, enum rsvp_slot slot)
{
	return out->w.data + m->at[slot] + RSVP_OBJ_HDR_LEN;
}

static __always_inline unsigned int route_pointer(const struct rsvp_msg *m)
{
	return m->at[RSVP_SLOT_ROUTE] ? rsvp_get(m, RSVP_SLOT_ROUTE)->body[RSVP_ROUTE_POINTER] : 0;
}

static noinline bool deliver(struct rsvp_ctx *ctx, const struct query *q, struct rsvp_out *out)
{
	struct rsvp_envelope env;
	struct rsvp_route route;

	if (!rsvp_route_to(ctx, &q->d.requester, q->link, &route))
		return rsvp_out_fail(ctx, out, RSVP_C_tx_no_route);
	/* Emptying the ROUTE can make this node the one that delivers after all. */
	if (route.local && !rsvp_request_is_own(&ctx->rn->requests, &q->d))
		return rsvp_out_fail(ctx, out, RSVP_C_diag_bad_requester);
	env = rsvp_hop_envelope(&route, &route.source, &q->d.requester);
	env.port = q->d.port;
	return rsvp_out_send(ctx, out, RSVP_MSG_DREP, &env);
}

/* Step 10, SD2 and 4.2. @m describes the message in @out, and @pointer is its ROUTE's. */
static __always_inline void send_reply(struct rsvp_ctx *ctx, const struct query *q,
				       struct rsvp_out *out, const struct rsvp_msg *m,
				       unsigned int pointer)
{
	struct rsvp_route route __uninitialized;
	struct rsvp_addr to __uninitialized;
	unsigned int at;

	if (q->last_hop || !pointer) {
		if (deliver(ctx, q, out))
			rsvp_count(ctx, RSVP_C_drep_delivered);
		return;
	}
	at = m->at[RSVP_SLOT_ROUTE] + RSVP_OBJ_HDR_LEN + RSVP_ROUTE_POINTER - 1;
	rsvp_patch(out->w.data, at, out->w.data[at] << 8 | --pointer);
	rsvp_route_entry(rsvp_get(m, RSVP_SLOT_ROUTE), pointer, &to);
	if (unlikely(!rsvp_route_to_peer(ctx, &to, q->link, &route)))
		rsvp_out_fail(ctx, out, RSVP_C_tx_no_route);
	else if (likely(rsvp_out_send_to_hop(ctx, out, RSVP_MSG_DREP, &route, &to)))
		rsvp_count(ctx, RSVP_C_drep_forwarded);
}

static __always_inline void set_more(struct rsvp_out *out, const struct rsvp_msg *m, bool more)
{
	u8 *flags = body_in(out, m, RSVP_SLOT_DIAGNOSTIC) + RSVP_DIAG_FLAGS;

	rsvp_set16(flags, (rsvp_get16(flags) & ~RSVP_DIAG_MF) | (more ? RSVP_DIAG_MF : 0));
}

/* SD1 and SD2: return the @len bytes of responses gathered so far, and take them out. */
static void return_fragment(struct rsvp_ctx *ctx, const struct query *q, struct rsvp_out *out,
			    unsigned int len)
{
	struct rsvp_pkt copy = *q->pkt;
	struct rsvp_msg *m = &q->pkt->msg;
	struct rsvp_out fragment;

	copy.skb = NULL;
	if (rsvp_out_adopt(ctx, &fragment, &copy, 0)) {
		set_more(&fragment, &copy.msg, true);
		rsvp_count(ctx, RSVP_C_drep_fragments);
		send_reply(ctx, q, &fragment, &copy.msg, q->pointer);
	}
	rsvp_responses_trim(m, out->w.data);
	rsvp_set16(body_in(out, m, RSVP_SLOT_DIAGNOSTIC) + RSVP_DIAG_OFFSET, q->d.offset + len);
}

static void empty_route(struct rsvp_ctx *ctx, struct rsvp_out *out, struct rsvp_msg *m,
			struct rsvp_report *r)
{
	rsvp_route_empty(m, out->w.data);
	r->fixed.r_error |= RSVP_RERR_ROUTE_TOO_BIG;
	rsvp_count(ctx, RSVP_C_dreq_route_too_big);
}

/* Send_DREP. The message may be @room bytes before this node adds to it. Returns false to end. */
static noinline bool make_room(struct rsvp_ctx *ctx, const struct query *q, struct rsvp_out *out,
			       struct rsvp_report *r, int room)
{
	struct rsvp_msg *m = &q->pkt->msg;
	unsigned int len = rsvp_responses_len(m);

	r->fixed.r_error |= RSVP_RERR_TOO_BIG;
	rsvp_count(ctx, RSVP_C_dreq_too_big);
	if (q->d.offset + len > U16_MAX)
		return false;
	if (len)
		return_fragment(ctx, q, out, len);
	if (m->len > room && m->at[RSVP_SLOT_ROUTE])
		empty_route(ctx, out, m, r);
	return true;
}

/* Steps 6 and 8: is there a previous hop to ask, and may we? */
static bool goes_on(struct rsvp_ctx *ctx, const struct query *q, const struct rsvp_report *r)
{
	unsigned int limit = q->d.max_hops ?: HOP_COUNT_MAX;
	struct rsvp_addr sender __uninitialized;

	if (!r->path || q->d.hop_count + 1 >= limit || r->fixed.phop.len != q->d.last_hop.len ||
	    r->fixed.incoming.len != q->d.last_hop.len)
		return false;
	/* A relayed Path has been checked not to be from this host. */
	if (!rsvp_path_is_relayed(r->path) && rsvp_obj_addr(q->d.sender, &sender) &&
	    rsvp_is_local(ctx, &sender))
		return false;
	if (unlikely(!r->has_route))
		rsvp_count(ctx, RSVP_C_tx_no_route);
	return r->has_route;
}

/* Step 9, but for the response. */
static void sign_request(struct rsvp_ctx *ctx, struct rsvp_out *out, struct rsvp_msg *m,
			 struct rsvp_report *r)
{
	const struct rsvp_addr *incoming = &r->fixed.incoming;
	unsigned int len = RSVP_OBJ_HDR_LEN + incoming->len + 4;
	u8 *hop = out->w.data + m->at[RSVP_SLOT_HOP];

	if (unlikely(rsvp_get16(hop) != len))
		rsvp_resize(m, out->w.data, RSVP_SLOT_HOP, len);
	hop[offsetof(struct rsvp_obj, ctype)] = rsvp_addr_ctype(incoming);
	rsvp_addr_write(hop + RSVP_OBJ_HDR_LEN, incoming, incoming->len);
	rsvp_set32(hop + len - 4, r->path->state.from.lih);
	if (!m->at[RSVP_SLOT_ROUTE])
		return;
	if (unlikely(route_pointer(m) == RSVP_ROUTE_MAX))
		empty_route(ctx, out, m, r);
	rsvp_route_append(m, out->w.data, incoming);
}

static void append_response(struct rsvp_out *out, struct rsvp_msg *m, struct rsvp_report *r,
			    unsigned int addr_len)
{
	/* The fields alone still tell the requester that this node is there. */
	if (unlikely(m->len + rsvp_response_len(addr_len) + r->objects_len > RSVP_MSG_MAX))
		r->objects_len = 0;
	r->select = rsvp_find(m, RSVP_SLOT_SELECT);
	out->w.len = m->len;
	rsvp_put_report(&out->w, r, addr_len);
}

static __always_inline bool adopt_request(struct rsvp_ctx *ctx, struct rsvp_out *out,
					  struct rsvp_pkt *pkt,
			  unsigned int extra)
{
	if (!rsvp_out_adopt(ctx, out, pkt, extra))
		return false;
	if (unlikely(rsvp_crosses_boundary(ctx, pkt)))
		rsvp_hide_from_query(&pkt->msg, out->w.data);
	return true;
}

/* Or a short query could draw 64 KiB, at the full rate, towards any address that it names. */
static noinline void charge(struct rsvp_ctx *ctx, const struct query *q, u32 tokens)
{
	const struct rsvp_config *config = ctx->config;

	if (config->lists[RSVP_LIST_SHARES])
		rsvp_share_owe(config, &q->d.requester, tokens);
	if (config->rate_limit)
		rsvp_bucket_owe(&ctx->rn->limiter.full_at, config->rate_limit, tokens,
				ktime_get_coarse_ns());
}

static noinline enum rsvp_fate answer(struct rsvp_ctx *ctx, struct query *q)
{
	unsigned int addr_len = q->d.last_hop.len, mtu = q->d.path_mtu, adds;
	struct rsvp_msg *m = &q->pkt->msg;
	struct rsvp_report r __uninitialized;
	struct rsvp_out out __uninitialized;
	bool forward;
	u8 *fields;
	int room;

	rsvp_report_gather(ctx, q->pkt, &q->d, q->last_hop, &r);
	if (unlikely(!r.path))
		rsvp_count(ctx, RSVP_C_dreq_no_path_state);
	if (unlikely(r.objects_len >= TOKEN_BYTES))
		charge(ctx, q, r.objects_len / TOKEN_BYTES);
	forward = goes_on(ctx, q, &r);
	adds = rsvp_response_len(addr_len) + r.objects_len;
	if (forward) {
		mtu = min(mtu, r.mtu);
		adds += m->at[RSVP_SLOT_ROUTE] ? addr_len : 0;
	}
	rsvp_event_packet(ctx, RSVP_EVENT_QUERY_ANSWERED, q->pkt, RSVP_NO_REASON, r.fixed.r_error);
	/* Our RSVP_HOP may be longer than the one that it replaces. */
	if (!adopt_request(ctx, &out, q->pkt, adds + addr_len + 4))
		return RSVP_DROP;

	fields = body_in(&out, m, RSVP_SLOT_DIAGNOSTIC);
	fields[RSVP_DIAG_HOP_COUNT] = min(q->d.hop_count + 1, HOP_COUNT_MAX);
	rsvp_set16(fields + RSVP_DIAG_PATH_MTU, mtu);
	room = (int)mtu - (int)adds - (int)sizeof(struct udphdr) -
	       (int)(addr_len == 4 ? sizeof(struct iphdr) : sizeof(struct ipv6hdr));
	if (rsvp_has_keys(ctx))
		room -= RSVP_INTEGRITY_MAX;
	if (unlikely(m->len > room) && !make_room(ctx, q, &out, &r, room))
		forward = false;
	if (unlikely(m->len + 2 * addr_len + 4 + rsvp_response_len(addr_len) > RSVP_MSG_MAX))
		forward = false;

	if (forward)
		sign_request(ctx, &out, m, &r);
	append_response(&out, m, &r, addr_len);
	set_more(&out, m, false);
	if (forward) {
		r.route.source = r.fixed.incoming;
		if (rsvp_out_send_to_hop(ctx, &out, RSVP_MSG_DREQ, &r.route, &r.fixed.phop))
			rsvp_count(ctx, RSVP_C_dreq_forwarded);
	} else {
		rsvp_count(ctx, RSVP_C_dreq_answered);
		send_reply(ctx, q, &out, m, route_pointer(m));
	}
	return RSVP_DONE;
}

/* Downstream of the LAST-HOP nothing is collected, and D-TTL counts this node as any router. */
static noinline enum rsvp_fate pass_to_last_hop(struct rsvp_ctx *ctx, struct query *q)
{
	struct rsvp_pkt *pkt = q->pkt;
	struct rsvp_envelope env;
	struct rsvp_route route;
	struct rsvp_out out;

	if (pkt->ttl <= 1)
		return rsvp_drop(ctx, RSVP_C_ip_ttl_expired);
	if (!rsvp_route_to_hop(ctx, &q->d.last_hop, 0, &route))
		return RSVP_DROP;
	env = rsvp_hop_envelope(&route, &route.source, &q->d.last_hop);
	env.ttl = pkt->ttl - 1;
	env.send_ttl = pkt->msg.data[RSVP_HDR_SEND_TTL];
	if (!adopt_request(ctx, &out, pkt, 0))
		return RSVP_DROP;
	if (rsvp_out_send(ctx, &out, RSVP_MSG_DREQ, &env))
		rsvp_count(ctx, RSVP_C_dreq_to_last_hop);
	return RSVP_DONE;
}

/* A reply with link-local addresses in its ROUTE goes back the way that the Path went on. */
static noinline int link_of_path(struct rsvp_ctx *ctx, const struct query *q)
{
	struct rsvp_session *s = rsvp_session_open(ctx, rsvp_session_of(&q->pkt->msg));
	const struct rsvp_path *path;
	int ifindex;

	if (!s)
		return 0;
	path = rsvp_path_find(s, q->d.sender);
	ifindex = path ? path->tx.out.ifindex : 0;
	rsvp_session_close(s);
	return ifindex;
}

static bool goes_to_link_local(const struct query *q)
{
	struct rsvp_addr to = q->d.requester;

	if (q->pointer && !q->last_hop)
		rsvp_route_entry(rsvp_get(&q->pkt->msg, RSVP_SLOT_ROUTE), q->pointer - 1, &to);
	return rsvp_addr_is_link_local(&to);
}

static __always_inline enum rsvp_fate forward_reply(struct rsvp_ctx *ctx, struct query *q)
{
	struct rsvp_out out __uninitialized;

	if (q->d.last_hop.len == 16 && unlikely(goes_to_link_local(q)))
		q->link = link_of_path(ctx, q);
	if (!rsvp_out_pass_on(ctx, &out, q->pkt))
		return RSVP_DROP;
	send_reply(ctx, q, &out, &q->pkt->msg, q->pointer);
	return RSVP_DONE;
}

/* A request has not been here before; a reply is at our entry, and we have no other. */
static __always_inline bool entries_ok(struct rsvp_ctx *ctx, const struct query *q, size_t len)
{
	const struct rsvp_obj *route = rsvp_get(&q->pkt->msg, RSVP_SLOT_ROUTE);
	const u8 *p = route->body + RSVP_ROUTE_LIST, *end = rsvp_obj_end(route);
	const u8 *ours = p + q->pointer * len;
	struct rsvp_addr entry __uninitialized;

	if (q->pkt->msg.type == RSVP_MSG_DREQ ? ours != end : ours >= end)
		return false;
	for (; p < end; p += len) {
		rsvp_addr_set(&entry, p, len);
		if (unlikely(rsvp_addr_is_link_local(&entry)) && p != ours)
			continue;
		if (rsvp_is_local(ctx, &entry) != (p == ours))
			return false;
	}
	return true;
}

static bool route_ok(struct rsvp_ctx *ctx, const struct query *q)
{
	if (!q->pkt->msg.at[RSVP_SLOT_ROUTE])
		return q->pkt->msg.type == RSVP_MSG_DREQ || q->last_hop;
	return q->d.last_hop.len == 4 ? entries_ok(ctx, q, 4) : entries_ok(ctx, q, 16);
}

static bool requester_ok(struct rsvp_ctx *ctx, const struct query *q)
{
	const struct rsvp_diag *d = &q->d;
	unsigned int type;

	if (!d->port || !rsvp_addr_is_unicast(&d->requester))
		return false;
	/* On its way back along a ROUTE, a reply may be for another node's loopback. */
	if (unlikely(rsvp_addr_is_loopback(&d->requester)))
		return (!q->last_hop && q->pointer) || rsvp_request_is_own(&ctx->rn->requests, d);
	type = rsvp_addr_type(ctx, &d->requester);
	return type == RTN_LOCAL ? rsvp_request_is_own(&ctx->rn->requests, d) :
	       type != RTN_BROADCAST;
}

/* Why the message is not to be served, if it is not. Strangers spend no tokens. */
static enum rsvp_counter screen(struct rsvp_ctx *ctx, const struct query *q)
{
	const struct rsvp_config *config = ctx->config;
	const struct rsvp_list *allowed = config->lists[RSVP_LIST_REQUESTERS];
	const struct rsvp_msg *m = &q->pkt->msg;

	if (unlikely(!config->diagnostics))
		return RSVP_C_diag_disabled;
	if (unlikely(m->at[RSVP_SLOT_BAD_CLASS]))
		return RSVP_C_refused_unknown_class;
	if (allowed && !rsvp_prefixes_have(allowed, &q->d.requester))
		return RSVP_C_diag_denied;
	if (!requester_ok(ctx, q))
		return RSVP_C_diag_bad_requester;
	if (config->lists[RSVP_LIST_SHARES] && !rsvp_share_allow(config, &q->d.requester))
		return RSVP_C_diag_share_limited;
	if (config->rate_limit && !rsvp_limiter_allow(&ctx->rn->limiter, config->rate_limit))
		return RSVP_C_diag_rate_limited;
	return route_ok(ctx, q) ? RSVP_NO_REASON : RSVP_C_diag_bad_route;
}

enum rsvp_fate rsvp_diag_input(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt)
{
	const struct rsvp_config *config = ctx->config;
	const struct rsvp_msg *m = &pkt->msg;
	enum rsvp_counter why;
	struct query q __uninitialized;
	bool unanswered;

	q.pkt = pkt;
	q.link = ctx->ifindex;
	q.pointer = route_pointer(m);
	rsvp_diag_read(rsvp_get(m, RSVP_SLOT_DIAGNOSTIC), &q.d);
	if (unlikely(q.d.last_hop.len != pkt->dst.len))
		return rsvp_malformed(ctx, pkt, RSVP_C_malformed_diagnostic);
	if (unlikely(m->at[RSVP_SLOT_USER_ERROR]) && config->strict &&
	    config->mode == RSVP_MODE_TRANSIT)
		return rsvp_malformed(ctx, pkt, RSVP_C_malformed_user_error);

	/* A request that has responses, in it or sent back already, is past its LAST-HOP. */
	unanswered = m->type == RSVP_MSG_DREQ && !m->at[RSVP_SLOT_RESPONSE] && !q.d.offset;
	q.last_hop = (unanswered || m->type == RSVP_MSG_DREP) && rsvp_is_local(ctx, &q.d.last_hop);
	why = screen(ctx, &q);
	if (unlikely(why != RSVP_NO_REASON)) {
		rsvp_event_packet(ctx, RSVP_EVENT_QUERY_REFUSED, pkt, why, 0);
		return rsvp_drop(ctx, why);
	}
	if (m->type == RSVP_MSG_DREP)
		return forward_reply(ctx, &q);
	if (unanswered && !q.last_hop)
		return pass_to_last_hop(ctx, &q);
	return answer(ctx, &q);
}
