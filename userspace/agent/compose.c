// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "compose.h"
#include "wire/intserv.h"

#define BUCKET_LEN	32
#define TOKEN_BUCKET	127
/* From an IPv4 header alone to an Ethernet frame's worth. */
#define SMALLEST_PACKET	20
#define LARGEST_PACKET	1500
#define SEND_TTL	255

void rsvp_put_word(struct rsvp_writer *w, u8 class, u32 word)
{
	u8 *body = rsvp_new_obj(w, class, 1, sizeof(word));

	if (body)
		rsvp_set32(body, word);
}

void rsvp_put_opening(struct rsvp_writer *w, const struct rsvp_obj *session, u32 refresh_ms)
{
	rsvp_put_obj(w, session);
	rsvp_put_hop(w, &(struct rsvp_addr){ .len = rsvp_obj_addr_len(session) }, 0);
	rsvp_put_word(w, RSVP_CLASS_TIME_VALUES, refresh_ms);
}

static void set_float(u8 *p, float value)
{
	u32 bits;

	memcpy(&bits, &value, sizeof(bits));
	rsvp_set32(p, bits);
}

/* RFC 2210 3.1 and 3.2.1: the headers of the message, the service and the parameter. */
static u8 *new_bucket(struct rsvp_writer *w, u8 class)
{
	u8 *body = rsvp_new_obj(w, class, RSVP_CTYPE_INTSERV, BUCKET_LEN);
	u8 service = class == RSVP_CLASS_FLOWSPEC ? RSVP_SERVICE_CONTROLLED_LOAD :
						    RSVP_SERVICE_GENERAL;

	if (body) {
		rsvp_set32(body, 7);
		rsvp_set32(body + 4, service << 24 | 6);
		rsvp_set32(body + 8, TOKEN_BUCKET << 24 | 5);
	}
	return body;
}

void rsvp_put_bucket(struct rsvp_writer *w, u8 class, u64 rate)
{
	u8 *body = new_bucket(w, class);
	float bytes = (float)rate / 8;

	if (!body)
		return;
	/* Round down, so that rates which add up to a link's still fit it. */
	if (8.0 * bytes > (double)rate)
		bytes = nextafterf(bytes, 0);
	set_float(body + RSVP_IS_RATE, bytes);
	set_float(body + RSVP_IS_BUCKET, LARGEST_PACKET);
	set_float(body + RSVP_IS_PEAK, INFINITY);
	rsvp_set32(body + RSVP_IS_MIN_UNIT, SMALLEST_PACKET);
	rsvp_set32(body + RSVP_IS_MAX_SIZE, LARGEST_PACKET);
}

void rsvp_put_flowspec_for(struct rsvp_writer *w, const struct rsvp_obj *tspec)
{
	u8 *body;

	if (!tspec || !rsvp_intserv_service(tspec)) {
		rsvp_put_bucket(w, RSVP_CLASS_FLOWSPEC, 0);
		return;
	}
	body = new_bucket(w, RSVP_CLASS_FLOWSPEC);
	if (body)
		memcpy(body + RSVP_IS_RATE, tspec->body + RSVP_IS_RATE, BUCKET_LEN - RSVP_IS_RATE);
}

size_t rsvp_finish(struct rsvp_writer *w, u8 type)
{
	rsvp_seal(w->data, w->len, type, SEND_TTL);
	return w->len;
}
