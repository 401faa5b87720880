// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "fragments.h"
#include "lib/alloc.h"

/* Fragments start on a multiple of this, and all but the last have such a length. */
#define UNIT	8
#define UNITS	((RSVP_FRAGMENTS_BYTES + UNIT - 1) / UNIT)

/**
 * struct rsvp_held - one datagram in progress
 * @assembly: what is known of it; the first fault stays
 * @started: the second in which its first fragment to arrive did
 * @total: its length, once the last fragment has come; else 0
 * @reach: the end of the furthest fragment
 * @whole_units: how many of @have are set with no gap before them
 * @echo: it has been whole once, and all since are copies: a capture on every
 *	interface sees a forwarded fragment twice. Copies need not add up.
 * @have: which units of @data have come
 * @data: the payload
 */
struct rsvp_held {
	struct rsvp_assembly assembly;
	u64 started;
	size_t total;
	size_t reach;
	size_t whole_units;
	bool echo;
	bool have[UNITS];
	u8 data[RSVP_FRAGMENTS_BYTES];
};

/* RFC 791 counts the protocol in a datagram's identity. RFC 8200 4.5 does not. */
static bool same_datagram(const struct rsvp_datagram *a, const struct rsvp_datagram *b)
{
	return a->id == b->id && rsvp_addr_equal(&a->src, &b->src) &&
	       rsvp_addr_equal(&a->dst, &b->dst) && (a->src.len == 16 || a->proto == b->proto);
}

static void report(struct rsvp_fragments *f, struct rsvp_held *h)
{
	struct rsvp_datagram *d = &h->assembly.datagram;

	d->payload = h->data;
	d->len = h->whole_units * UNIT < h->reach ? h->whole_units * UNIT : h->reach;
	d->missing = 0;
	d->at = 0;
	f->done(&h->assembly, f->arg);
}

static void give_up(struct rsvp_fragments *f, size_t index, const char *why)
{
	struct rsvp_held *h = f->held[index];

	if (!h->assembly.fault)
		h->assembly.fault = why;
	if (!h->echo)
		report(f, h);
	free(h);
	f->count--;
	for (size_t i = index; i < f->count; i++)
		f->held[i] = f->held[i + 1];
}

static void expire(struct rsvp_fragments *f, u64 now)
{
	for (size_t i = 0; i < f->count;) {
		if (now > f->held[i]->started && now - f->held[i]->started > RSVP_FRAGMENTS_SECONDS)
			give_up(f, i, "a fragment did not come in time");
		else
			i++;
	}
}

static void make_room(struct rsvp_fragments *f)
{
	size_t index = 0;

	while (index < f->count && !f->held[index]->echo)
		index++;
	give_up(f, index < f->count ? index : 0,
		"a fragment was still missing when too many other datagrams were in pieces");
}

static bool is_copy(const struct rsvp_held *h, const struct rsvp_datagram *d)
{
	return d->offset + d->len <= sizeof(h->data) &&
	       !memcmp(h->data + d->offset, d->payload, d->len);
}

static struct rsvp_held *find(struct rsvp_fragments *f, const struct rsvp_datagram *d,
			      const struct rsvp_place *place)
{
	struct rsvp_held *h;

	expire(f, place->seconds);
	for (size_t i = 0; i < f->count; i++) {
		h = f->held[i];
		if (!same_datagram(&h->assembly.datagram, d))
			continue;
		if (!h->echo || is_copy(h, d))
			return h;
		/* A new datagram has the old identification. */
		give_up(f, i, NULL);
		break;
	}
	if (f->count == ARRAY_SIZE(f->held))
		make_room(f);
	h = rsvp_alloc(sizeof(*h));
	h->assembly.datagram = *d;
	h->started = place->seconds;
	f->held[f->count++] = h;
	return h;
}

static const char *check(const struct rsvp_held *h, const struct rsvp_datagram *d)
{
	size_t end = d->offset + d->len;

	if (d->missing)
		return "a fragment was not captured in full";
	if (end > sizeof(h->data))
		return "a fragment lies beyond the 65535 bytes that IP allows";
	if (d->more && d->len % UNIT)
		return "a fragment other than the last is not a multiple of 8 bytes";
	if ((h->total && end > h->total) || (!d->more && end < h->reach))
		return "the fragments disagree on where the datagram ends";
	for (size_t i = 0; i < d->len; i++)
		if (h->have[(d->offset + i) / UNIT] && h->data[d->offset + i] != d->payload[i])
			return "fragments overlap, with different bytes";
	return NULL;
}

static void store(struct rsvp_held *h, const struct rsvp_datagram *d, size_t len)
{
	size_t end = d->offset + len;
	bool news = false;

	for (size_t unit = d->offset / UNIT; unit * UNIT < end; unit++) {
		news |= !h->have[unit];
		h->have[unit] = true;
	}
	memcpy(h->data + d->offset, d->payload, len);
	h->assembly.fragments += news;
	if (!d->offset)
		h->assembly.datagram = *d;
	if (end > h->reach)
		h->reach = end;
	while (h->whole_units < UNITS && h->have[h->whole_units])
		h->whole_units++;
}

static void await_echo(struct rsvp_held *h)
{
	memset(h->have, 0, sizeof(h->have));
	h->assembly.fragments = 0;
	h->assembly.fault = NULL;
	h->total = 0;
	h->reach = 0;
	h->whole_units = 0;
	h->echo = true;
}

void rsvp_fragments_add(struct rsvp_fragments *f, const struct rsvp_datagram *fragment,
			const struct rsvp_place *place)
{
	struct rsvp_held *h = find(f, fragment, place);
	const char *fault = check(h, fragment);

	h->assembly.place = *place;
	if (fault) {
		if (!h->assembly.fault)
			h->assembly.fault = fault;
		/* Its start may still say whose datagram this was. */
		if (!fragment->offset && !h->have[0])
			store(h, fragment, fragment->len - fragment->len % UNIT);
		return;
	}
	if (!h->reach)
		h->started = place->seconds;
	store(h, fragment, fragment->len);
	if (!fragment->more)
		h->total = h->reach;
	if (h->total && h->whole_units * UNIT >= h->total) {
		report(f, h);
		await_echo(h);
	}
}

void rsvp_fragments_flush(struct rsvp_fragments *f)
{
	while (f->count)
		give_up(f, 0, "a fragment is missing");
}
