// SPDX-License-Identifier: GPL-2.0
#include "event.h"
#include "ip.h"
#include "observe.h"
#include "output.h"
#include "path.h"
#include "refuse.h"
#include "relay.h"
#include "settle.h"

#define MESSAGE_ID_LEN	8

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

static bool relays_any(const struct rsvp_session *s)
{
	const struct rsvp_path *path;

	rsvp_for_each_path(path, s)
		if (rsvp_path_is_relayed(path))
			return true;
	return false;
}

static enum rsvp_fate relay_in_session(struct rsvp_ctx *ctx, struct rsvp_session *s,
				       struct rsvp_pkt *pkt, const struct rsvp_source *from)
{
	if (unlikely(!relays_any(s) && !hlist_empty(&s->paths)))
		return RSVP_PASS;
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
	rsvp_session_finish(ctx, s);
	return fate;
}

/* RFC 2961 4.4. The relay may reuse the packet, so the MESSAGE_ID is copied first. */
static noinline enum rsvp_fate relay_and_acknowledge(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt,
						     const struct rsvp_source *from)
{
	const struct rsvp_obj *id = rsvp_find_class(&pkt->msg, RSVP_CLASS_MESSAGE_ID);
	const struct rsvp_addr *to = from->hop.len ? &from->hop : &pkt->src;
	struct rsvp_route route;
	u8 ack[MESSAGE_ID_LEN];
	struct rsvp_out out;
	enum rsvp_fate fate;
	u8 *body;

	if (!id || id->ctype != 1 || rsvp_body_len(id) != sizeof(ack) ||
	    !(id->body[0] & RSVP_MESSAGE_ID_ACK_DESIRED))
		return relay(ctx, pkt, from);
	memcpy(ack, id->body, sizeof(ack));
	ack[0] = 0;
	fate = relay(ctx, pkt, from);
	if (fate == RSVP_PASS || !rsvp_route_to_hop(ctx, to, ctx->ifindex, &route))
		return fate;
	rsvp_out_begin(ctx, &out, RSVP_SMALL_MSG);
	body = rsvp_new_obj(&out.w, RSVP_CLASS_MESSAGE_ID_ACK, 1, sizeof(ack));
	if (body)
		memcpy(body, ack, sizeof(ack));
	rsvp_out_send_to_hop(ctx, &out, RSVP_MSG_ACK, &route, to);
	return fate;
}

static enum rsvp_fate check_and_relay(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt)
{
	const struct rsvp_msg *m = &pkt->msg;
	struct rsvp_source from;

	if (ctx->config->strict && unlikely(!rsvp_user_error_in_place(m)))
		return rsvp_malformed(ctx, pkt, RSVP_C_malformed_user_error);
	from.hop.len = 0;
	if (m->at[RSVP_SLOT_HOP])
		rsvp_source_of(pkt, RSVP_ORIGIN_RELAYED, &from);
	if (from.hop.len && unlikely(!rsvp_addr_is_remote(&from.hop)))
		return rsvp_malformed(ctx, pkt, RSVP_C_malformed_address);
	if (unlikely(m->at[RSVP_SLOT_REMOVE]))
		return relay_and_acknowledge(ctx, pkt, &from);
	return relay(ctx, pkt, &from);
}

enum rsvp_fate rsvp_relay_input(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt)
{
	enum rsvp_fate fate = RSVP_PASS;
	u8 type = pkt->msg.type;

	if (unlikely(type < RSVP_MSG_PATH || type > RSVP_MSG_RESV_CONF))
		return RSVP_PASS;
	if (!travels_with_data(type)) {
		fate = check_and_relay(ctx, pkt);
	} else if (!ends_here(ctx, pkt)) {
		if (unlikely(!rsvp_ip_may_forward(ctx, pkt, &fate)))
			return fate;
		fate = check_and_relay(ctx, pkt);
	}
	if (unlikely(fate == RSVP_PASS) && pkt->for_us)
		rsvp_observe(ctx, pkt);
	return fate;
}
