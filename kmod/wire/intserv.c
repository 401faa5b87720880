// SPDX-License-Identifier: GPL-2.0
#include "intserv.h"

enum {
	PARAM_HOP_COUNT = 4,
	PARAM_PATH_MTU = 10,
	PARAM_TOKEN_BUCKET = 127,
	PARAM_RSPEC = 130,
};

#define BREAK_BIT	0x80

static bool has_param(const u8 *header, u8 id, u16 words)
{
	return header[0] == id && rsvp_get16(header + 2) == words;
}

u8 rsvp_intserv_service(const struct rsvp_obj *o)
{
	unsigned int len = rsvp_body_len(o);
	const u8 *body = o->body;

	if (o->ctype != RSVP_CTYPE_INTSERV || len < RSVP_IS_MAX_SIZE + 4 || body[0] >> 4 ||
	    !has_param(body + RSVP_IS_RATE - 4, PARAM_TOKEN_BUCKET, 5))
		return 0;
	if (body[4] != RSVP_SERVICE_GUARANTEED)
		return len == RSVP_IS_MAX_SIZE + 4 ? body[4] : 0;
	if (len != RSVP_IS_SLACK + 4 || !has_param(body + RSVP_IS_RSPEC_RATE - 4, PARAM_RSPEC, 2))
		return 0;
	return RSVP_SERVICE_GUARANTEED;
}

bool rsvp_flowspec_mergeable(const struct rsvp_obj *a, const struct rsvp_obj *b)
{
	u8 service = rsvp_intserv_service(a);

	return service ? service == rsvp_intserv_service(b) : rsvp_obj_equal(a, b);
}

/*
 * The merging rules of RFC 2211 and RFC 2212. Floats that are not negative
 * compare as their bits do, so this needs no FPU.
 */
static const struct {
	u8 at;
	bool larger_wins;
} merged_fields[] = {
	{ RSVP_IS_RATE, true }, { RSVP_IS_BUCKET, true }, { RSVP_IS_PEAK, true },
	{ RSVP_IS_MIN_UNIT, false }, { RSVP_IS_MAX_SIZE, false },
	{ RSVP_IS_RSPEC_RATE, true }, { RSVP_IS_SLACK, false },
};

bool rsvp_lub_add(struct rsvp_lub *lub, const struct rsvp_obj *flowspec)
{
	unsigned int i, at;
	bool grew = false;
	u32 have, want;

	if (!lub->flowspec) {
		lub->flowspec = flowspec;
		return true;
	}
	if (!rsvp_intserv_service(flowspec) || !rsvp_flowspec_mergeable(flowspec, lub->flowspec))
		return false;

	for (i = 0; i < ARRAY_SIZE(merged_fields); i++) {
		at = merged_fields[i].at;
		if (at >= rsvp_body_len(flowspec))
			break;
		have = rsvp_get32(lub->flowspec->body + at);
		want = rsvp_get32(flowspec->body + at);
		if (merged_fields[i].larger_wins ? want <= have : want >= have)
			continue;
		if (lub->flowspec != rsvp_obj_at(lub->made)) {
			memcpy(lub->made, lub->flowspec, rsvp_obj_len(flowspec));
			lub->flowspec = rsvp_obj_at(lub->made);
		}
		rsvp_set32(lub->made + RSVP_OBJ_HDR_LEN + at, want);
		grew = true;
	}
	return grew;
}

/* Service fragments and parameters both end their header with a length in words. */
static u8 *block_end(u8 *block, const u8 *end)
{
	size_t len = 4 + 4 * (size_t)rsvp_get16(block + 2);

	return len <= (size_t)(end - block) ? block + len : NULL;
}

static void compose(u8 *param, const u8 *end, u32 mtu)
{
	u8 *next;
	u32 value;

	for (; param < end; param = next) {
		next = block_end(param, end);
		if (!next)
			return;
		if (next - param != 8)
			continue;
		value = rsvp_get32(param + 4);
		if (param[0] == PARAM_HOP_COUNT && value != 0xffffffff)
			rsvp_set32(param + 4, value + 1);
		else if (param[0] == PARAM_PATH_MTU && value > mtu)
			rsvp_set32(param + 4, mtu);
	}
}

void rsvp_adspec_update(u8 *adspec, u32 mtu, bool after_non_rsvp_hop)
{
	const struct rsvp_obj *o = rsvp_obj_at(adspec);
	const u8 *end = rsvp_obj_end(o);
	u8 *fragment, *next;

	if (o->ctype != RSVP_CTYPE_INTSERV || !rsvp_body_len(o) || o->body[0] >> 4)
		return;
	for (fragment = adspec + RSVP_OBJ_HDR_LEN + 4; fragment < end; fragment = next) {
		next = block_end(fragment, end);
		if (!next)
			return;
		if (fragment[0] == RSVP_SERVICE_GENERAL && after_non_rsvp_hop)
			fragment[1] |= BREAK_BIT;
		compose(fragment + 4, next, mtu);
	}
}
