// SPDX-License-Identifier: GPL-2.0
#include <net/ip.h>
#include <net/ipv6.h>

#include "hide.h"
#include "ip.h"
#include "route.h"
#include "wire/crankback.h"

/* Enterprise number, sub-organisation, description length and value. */
#define USER_ERROR_FIXED	8
#define USER_ERROR_DESC_LEN	5

/* Fragment offsets count the bytes of responses, so these keep their length. */
static void blank_responses(const struct rsvp_ctx *ctx, u8 *response, bool alarms, bool user_errors)
{
	const u8 *p, *end = rsvp_obj_end(rsvp_obj_at(response));
	struct rsvp_response fixed;
	const struct rsvp_obj *o;

	p = rsvp_response_read(rsvp_obj_at(response), &fixed);
	for (; p && (o = rsvp_obj_check(p, end)); p = rsvp_obj_end(o)) {
		if (alarms && o->class == RSVP_CLASS_ALARM_SPEC)
			rsvp_count(ctx, RSVP_C_alarms_hidden);
		else if (user_errors && o->class == RSVP_CLASS_USER_ERROR_SPEC)
			rsvp_count(ctx, RSVP_C_user_errors_hidden);
		else
			continue;
		memset(response + (p - response) + sizeof(o->length), 0,
		       rsvp_obj_len(o) - sizeof(o->length));
	}
}

static bool has_code_33(const u8 *data, unsigned int len)
{
	const struct rsvp_obj *o;

	rsvp_for_each_between(o, data + RSVP_HDR_LEN, data + len)
		if (o->class == RSVP_CLASS_ERROR_SPEC)
			return rsvp_obj_addr_len(o) && rsvp_error_code(o) == RSVP_ERR_USER;
	return false;
}

static unsigned int cut_short(u8 *user_error)
{
	unsigned int len = min(rsvp_get16(user_error), (u16)(RSVP_OBJ_HDR_LEN + USER_ERROR_FIXED));

	rsvp_set16(user_error, len);
	if (len == RSVP_OBJ_HDR_LEN + USER_ERROR_FIXED)
		user_error[RSVP_OBJ_HDR_LEN + USER_ERROR_DESC_LEN] = 0;
	return len;
}

/* RFC 4920 6.4.5: from outside, the domain fails at this node, or as a whole area or AS. */
static unsigned int generalise(u8 *spec, const struct rsvp_addr *us, bool keep_domains)
{
	const u32 domains = BIT(RSVP_IF_ID_OSPF_AREA) | BIT(RSVP_IF_ID_ISIS_AREA) |
			    BIT(RSVP_IF_ID_AS) | BIT(RSVP_IF_ID_REPORTING_OSPF_AREA) |
			    BIT(RSVP_IF_ID_REPORTING_ISIS_AREA) | BIT(RSVP_IF_ID_REPORTING_AS);
	struct rsvp_obj *o = (struct rsvp_obj *)spec;
	const u8 *p = rsvp_if_id_tlvs(o), *end = rsvp_obj_end(o);
	unsigned int size, fixed = p - spec, len = fixed;
	bool named = false;
	u16 type;

	for (; keep_domains && (size = rsvp_if_id_size(p, end)); p += size) {
		type = rsvp_get16(p);
		/* A report must name an interface, so the first of our family becomes ours. */
		if (!named && type == RSVP_IF_ID_INTERFACE + (us->len != 4) &&
		    size == 4 + us->len) {
			memmove(spec + len, p, 4);
			rsvp_addr_write(spec + len + 4, us, us->len);
			named = true;
		} else if (type < 32 && (domains & BIT(type))) {
			memmove(spec + len, p, size);
		} else {
			continue;
		}
		len += size;
	}
	rsvp_addr_write(o->body, us, rsvp_obj_addr_len(o));
	if (len == fixed)
		o->ctype -= RSVP_CTYPE_IF_ID_IPV4 - RSVP_CTYPE_IPV4;
	rsvp_set16(spec, len);
	return len;
}

unsigned int rsvp_hide_leaving(const struct rsvp_ctx *ctx, const struct rsvp_route *route, u8 *data,
			       unsigned int len)
{
	const struct net_device *dev = route->dst->dev;
	bool withholds = rsvp_names_have(ctx->config->lists[RSVP_LIST_HIDE_CRANKBACK], dev);
	bool aggregates = rsvp_names_have(ctx->config->lists[RSVP_LIST_AGGREGATE_CRANKBACK], dev);
	bool user_errors = rsvp_names_have(ctx->config->lists[RSVP_LIST_HIDE_USER_ERRORS], dev);
	bool alarms = rsvp_names_have(ctx->config->lists[RSVP_LIST_HIDE_ALARMS], dev);
	unsigned int from, size, kept, to = RSVP_HDR_LEN;
	bool needs_one;
	u8 class;

	if (!alarms && !user_errors && !withholds && !aggregates)
		return len;
	/* Without its class 194, a message with code 33 would be malformed. */
	needs_one = user_errors && has_code_33(data, len);
	for (from = RSVP_HDR_LEN; from < len; from += size, to += kept) {
		class = rsvp_obj_at(data + from)->class;
		size = rsvp_get16(data + from);
		kept = size;
		if (alarms && class == RSVP_CLASS_ALARM_SPEC) {
			rsvp_count(ctx, RSVP_C_alarms_hidden);
			kept = 0;
		} else if (user_errors && class == RSVP_CLASS_USER_ERROR_SPEC) {
			rsvp_count(ctx, RSVP_C_user_errors_hidden);
			kept = needs_one ? cut_short(data + from) : 0;
			needs_one = false;
		} else if ((withholds || aggregates) && class == RSVP_CLASS_ERROR_SPEC &&
			   rsvp_is_if_id(rsvp_obj_at(data + from))) {
			rsvp_count(ctx, RSVP_C_crankback_hidden);
			kept = generalise(data + from, &route->source, !withholds);
		} else if (class == RSVP_CLASS_DIAG_RESPONSE) {
			blank_responses(ctx, data + from, alarms, user_errors);
		}
		memmove(data + to, data + from, kept);
	}
	return to;
}

void rsvp_hide_from_query(const struct rsvp_msg *dreq, u8 *data)
{
	const struct rsvp_obj *select = rsvp_find(dreq, RSVP_SLOT_SELECT);
	u8 *pair = data + dreq->at[RSVP_SLOT_SELECT] + RSVP_OBJ_HDR_LEN;

	for (; select && pair < rsvp_obj_end(select); pair += 2)
		if (pair[0] == RSVP_CLASS_ALARM_SPEC)
			rsvp_set16(pair, 0);
}

enum rsvp_fate rsvp_hide_in_passing(struct rsvp_ctx *ctx, struct rsvp_pkt *pkt)
{
	struct sk_buff *skb = pkt->skb;
	struct rsvp_msg *m = &pkt->msg;
	struct rsvp_route route = {};
	unsigned int len;
	u8 *data;

	if (!skb || !rsvp_ip_route(pkt))
		return RSVP_PASS;
	route.dst = skb_dst(skb);
	rsvp_interface_addr(ctx, route.dst->dev->ifindex, &pkt->dst, &route.source);
	if (skb_ensure_writable(skb, skb->len))
		return rsvp_drop(ctx, RSVP_C_no_memory);
	data = skb->data + pkt->offset;
	m->data = data;
	if (m->type == RSVP_MSG_DREQ && rsvp_crosses_boundary(ctx, pkt))
		rsvp_hide_from_query(m, data);
	len = rsvp_hide_leaving(ctx, &route, data, m->len);
	/* Some edits keep the length, and show only in the checksum. */
	if (len == m->len && m->type != RSVP_MSG_DREQ && m->type != RSVP_MSG_DREP &&
	    (!rsvp_get16(data + RSVP_HDR_CHECKSUM) || !rsvp_checksum(data, len)))
		return RSVP_PASS;

	rsvp_seal(data, len, m->type, data[RSVP_HDR_SEND_TTL]);
	skb_trim(skb, pkt->offset + len);
	skb->ip_summed = CHECKSUM_NONE;
	if (pkt->dst.len == 4) {
		ip_hdr(skb)->tot_len = htons(skb->len);
		ip_send_check(ip_hdr(skb));
	} else {
		ipv6_hdr(skb)->payload_len = htons(skb->len - sizeof(struct ipv6hdr));
	}
	return RSVP_PASS;
}
