// SPDX-License-Identifier: GPL-2.0
#include "agent.h"
#include "event.h"
#include "ip.h"
#include "msgid.h"
#include "neighbour.h"
#include "observe.h"
#include "refuse.h"
#include "relay.h"
#include "ring.h"
#include "settle.h"

static bool travels_with_data(u8 type)
{
	return type == RSVP_MSG_PATH || type == RSVP_MSG_PATH_TEAR || type == RSVP_MSG_RESV_CONF;
}

/* Is this host the receiver that the message is on its way to? */
static bool ends_here(struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt)
{
	const struct rsvp_msg *m = &pkt->msg;
	enum rsvp_slot slot = m->type == RSVP_MSG_RESV_CONF ? RSVP_SLOT_CONFIRM : RSVP_SLOT_SESSION;
	struct rsvp_addr to;

	if (!rsvp_obj_addr(rsvp_get(m, slot), &to))
		return false;
	return rsvp_addr_equal(&to, &pkt->dst) ? pkt->for_us : rsvp_is_local(ctx, &to);
}

/* RFC 2205 3.1.9: it goes to the receiver, and needs no state on the way. */
static enum rsvp_fate relay_resv_conf(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt)
{
	struct rsvp_envelope env;
	struct rsvp_addr receiver;
	struct rsvp_route route;
	struct rsvp_out out;

	rsvp_obj_addr(rsvp_get(&pkt->msg, RSVP_SLOT_CONFIRM), &receiver);
	if (!rsvp_addr_is_remote(&receiver))
		return rsvp_malformed(ctx, pkt, RSVP_C_malformed_address);
	if (!rsvp_route_to_hop(ctx, &receiver, 0, &route) || !rsvp_out_adopt(ctx, &out, pkt, 0))
		return RSVP_DROP;
	env = rsvp_alert_envelope(&route, &route.source, &receiver, pkt->ttl - 1, pkt->tos);
	rsvp_out_send(ctx, &out, RSVP_MSG_RESV_CONF, &env);
	return RSVP_DONE;
}

static bool has_ours(const struct rsvp_session *s)
{
	const struct rsvp_path *path;

	rsvp_for_each_path(path, s)
		if (rsvp_path_is_ours(path))
			return true;
	return false;
}

static enum rsvp_fate relay_in_session(struct rsvp_ctx *ctx, struct rsvp_session *s,
				       struct rsvp_pkt *pkt, const struct rsvp_source *from)
{
	if (unlikely(!has_ours(s) && !hlist_empty(&s->paths) && hlist_empty(&s->held)))
		return RSVP_PASS;
	if (!rsvp_ring_enter(ctx, s, &pkt->msg))
		return RSVP_DROP;
	switch (pkt->msg.type) {
	case RSVP_MSG_RESV:
		return rsvp_relay_resv(ctx, s, pkt, from);
	case RSVP_MSG_PATH_ERR:
		return rsvp_relay_path_err(ctx, s, pkt);
	case RSVP_MSG_RESV_ERR:
		return rsvp_relay_resv_err(ctx, s, pkt, from);
	case RSVP_MSG_PATH_TEAR:
		return rsvp_relay_path_tear(ctx, s, pkt, from);
	default:
		return rsvp_relay_resv_tear(ctx, s, pkt, from);
	}
}

/* RFC 2205 3.10. Errors and tears are never answered. */
static noinline enum rsvp_fate refuse_unknown(struct rsvp_ctx *ctx, const struct rsvp_msg *m,
					      const struct rsvp_source *from)
{
	enum rsvp_counter why = m->at[RSVP_SLOT_BAD_CLASS] ? RSVP_C_refused_unknown_class :
							     RSVP_C_refused_unknown_ctype;

	if (m->type == RSVP_MSG_PATH && from->hop.len)
		rsvp_refuse_path(ctx, m, from, why, NULL);
	else if (m->type == RSVP_MSG_RESV && from->hop.len)
		rsvp_refuse_resv(ctx, m, from, why, NULL, 0);
	else
		rsvp_count(ctx, why);
	return RSVP_DROP;
}

static enum rsvp_fate relay(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt,
			    const struct rsvp_source *from)
{
	const struct rsvp_msg *m = &pkt->msg;
	struct rsvp_session *s;
	enum rsvp_fate fate;

	if (unlikely(m->at[RSVP_SLOT_BAD_CLASS] || m->at[RSVP_SLOT_BAD_CTYPE]))
		return refuse_unknown(ctx, m, from);
	if (m->type == RSVP_MSG_PATH)
		return rsvp_relay_path(ctx, pkt, from);
	if (unlikely(m->type == RSVP_MSG_RESV_CONF))
		return relay_resv_conf(ctx, pkt);

	s = rsvp_session_open(ctx, rsvp_session_of(m));
	if (unlikely(!s)) {
		if (m->type != RSVP_MSG_RESV)
			return rsvp_drop(ctx, RSVP_C_no_state);
		rsvp_refuse_resv(ctx, m, from, RSVP_C_refused_no_path, NULL, 0);
		return RSVP_DROP;
	}
	fate = relay_in_session(ctx, s, pkt, from);
	rsvp_ring_leave(ctx);
	rsvp_session_finish(ctx, s);
	return fate;
}

static enum rsvp_fate check_and_relay(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt,
				      const struct rsvp_source *from)
{
	if (ctx->config->strict && unlikely(!rsvp_user_error_in_place(&pkt->msg)))
		return rsvp_malformed(ctx, pkt, RSVP_C_malformed_user_error);
	if (from->hop.len && unlikely(!rsvp_addr_is_remote(&from->hop)))
		return rsvp_malformed(ctx, pkt, RSVP_C_malformed_address);
	return relay(ctx, pkt, from);
}

/* Is the module, not a program on this host, the receiver of a Path or PathTear? */
static noinline bool takes_end(struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt)
{
	const struct rsvp_msg *m = &pkt->msg;
	const struct rsvp_session *s;

	if (!pkt->for_us || m->type == RSVP_MSG_RESV_CONF)
		return false;
	if (m->type == RSVP_MSG_PATH &&
	    (m->at[RSVP_SLOT_LABEL_REQUEST] ? rsvp_agent_attached(ctx->rn) :
					      rsvp_agent_wants(ctx->rn, RSVP_A_ATTACH_RECEIVER)))
		return true;
	s = rsvp_session_find(ctx, rsvp_session_of(m));
	return s && (has_ours(s) || !hlist_empty(&s->held));
}

/* What passes between neighbours and belongs to no one session. */
static noinline enum rsvp_fate take_other(struct rsvp_ctx *ctx, const struct rsvp_pkt *pkt)
{
	if (!pkt->for_us)
		return RSVP_PASS;
	if (ctx->config->strict && !rsvp_user_error_in_place(&pkt->msg))
		return rsvp_malformed(ctx, pkt, RSVP_C_malformed_user_error);
	switch (pkt->msg.type) {
	case RSVP_MSG_HELLO:
		return rsvp_hello_input(ctx, pkt);
	case RSVP_MSG_SREFRESH:
		rsvp_srefresh(ctx, pkt, true);
		return RSVP_DONE;
	case RSVP_MSG_NOTIFY:
		/* The agent has had it as an event. */
		return rsvp_agent_attached(ctx->rn) ? RSVP_DONE : RSVP_PASS;
	default:
		return RSVP_PASS;
	}
}

static __always_inline enum rsvp_fate take(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt,
					   const struct rsvp_source *from)
{
	u8 type = pkt->msg.type;
	enum rsvp_counter why;

	if (unlikely(type < RSVP_MSG_PATH || type > RSVP_MSG_RESV_CONF))
		return take_other(ctx, pkt);
	if (travels_with_data(type)) {
		pkt->ends_here = ends_here(ctx, pkt);
		if (unlikely(pkt->ends_here) && !takes_end(ctx, pkt))
			return RSVP_PASS;
		/* IP would drop it for its source, and leave the LSP waiting for an answer. */
		if (type == RSVP_MSG_PATH && from->hop.len &&
		    unlikely(rsvp_path_has_returned(ctx, &pkt->msg))) {
			rsvp_refuse_path(ctx, &pkt->msg, from, RSVP_C_refused_loop, NULL);
			return RSVP_DROP;
		}
		why = pkt->ends_here ? RSVP_NO_REASON : rsvp_ip_forwarding_fault(ctx, pkt);
		if (unlikely(why != RSVP_NO_REASON)) {
			rsvp_count(ctx, why);
			/* The stack refuses the rest too, and knows which ICMP error to send. */
			return pkt->for_us || why == RSVP_C_ip_bad_source ? RSVP_DROP : RSVP_PASS;
		}
	}
	return check_and_relay(ctx, pkt, from);
}

enum rsvp_fate rsvp_relay_input(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt)
{
	const u8 *given = unlikely(pkt->msg.at[RSVP_SLOT_REMOVE]) ? rsvp_msgid_of(&pkt->msg) : NULL;
	bool acknowledges = given && (given[0] & RSVP_MESSAGE_ID_ACK_DESIRED);
	struct rsvp_source from;
	u8 id[RSVP_MSGID_LEN];
	enum rsvp_fate fate;

	from.hop.len = 0;
	if (pkt->msg.at[RSVP_SLOT_HOP])
		rsvp_source_of(pkt, RSVP_ORIGIN_RELAYED, &from);
	/* The packet may be reused for what is sent on. */
	if (acknowledges)
		memcpy(id, given, sizeof(id));
	fate = take(ctx, pkt, &from);
	if (unlikely(fate == RSVP_PASS)) {
		if (pkt->for_us)
			rsvp_observe(ctx, pkt);
	} else if (acknowledges && fate != RSVP_MALFORMED) {
		/* RFC 2961 4.4 */
		rsvp_acknowledge(ctx, from.hop.len ? &from.hop : &pkt->src, id);
	}
	return fate;
}
