// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>
#include <sys/param.h>

#include "te.h"
#include "text.h"
#include "wire/intserv.h"

struct rsvp_attribute rsvp_attribute_of(const struct rsvp_msg *path)
{
	const struct rsvp_obj *o = rsvp_find(path, RSVP_SLOT_ATTRIBUTE);
	struct rsvp_attribute a = { .setup = RSVP_PRIORITY_LOWEST };
	/* C-Type 1 has three words of affinities first. */
	unsigned int at = o && o->ctype == 1 ? 12 : 0;

	if (!o || (o->ctype != 1 && o->ctype != 7) || rsvp_body_len(o) < at + 4)
		return a;
	a.setup = MIN(o->body[at], RSVP_PRIORITY_LOWEST);
	a.hold = MIN(o->body[at + 1], RSVP_PRIORITY_LOWEST);
	a.name = o->body + at + 4;
	a.name_len = strnlen((const char *)a.name, MIN(o->body[at + 3], rsvp_body_len(o) - at - 4));
	return a;
}

bool rsvp_stated_rate(const struct rsvp_obj *spec, double *rate)
{
	u8 service = spec ? rsvp_intserv_service(spec) : 0;
	/* Guaranteed service sets aside the RSpec's rate, which may exceed the bucket's. */
	unsigned int field = service == RSVP_SERVICE_GUARANTEED ? RSVP_IS_RSPEC_RATE : RSVP_IS_RATE;

	*rate = service ? 8.0 * rsvp_get_float(spec->body + field) : 0;
	return service;
}

u64 rsvp_rate_of(const struct rsvp_obj *spec)
{
	double rate;

	rsvp_stated_rate(spec, &rate);
	if (isnan(rate) || rate < 0)
		return RSVP_RATE_INVALID;
	return rate < (double)RSVP_RATE_MAX ? (u64)rate : RSVP_RATE_MAX;
}

const char *rsvp_error_text(u8 code, u16 value, const struct rsvp_addr *node,
			    char buf[RSVP_ERROR_TEXT])
{
	const char *detail = rsvp_error_value_name(code, value);
	char addr[RSVP_ADDR_TEXT];

	snprintf(buf, RSVP_ERROR_TEXT, "%s%s%s (%u/%u)%s%s", rsvp_error_code_name(code) ?: "Error",
		 detail ? ": " : "", detail ?: "", code, value, node->len ? " at " : "",
		 node->len ? rsvp_addr_text(node, addr) : "");
	return buf;
}
