// SPDX-License-Identifier: GPL-2.0
/* The pcapng format: sections of either byte order, each with interfaces of any link type. */
#include <stdlib.h>

#include "lib/alloc.h"
#include "source.h"

enum {
	BLOCK_INTERFACE = 1,
	BLOCK_OLD_PACKET = 2,
	BLOCK_SIMPLE_PACKET = 3,
	BLOCK_PACKET = 6,
	BLOCK_SECTION = 0x0a0d0d0a,
};

enum {
	OPTION_END = 0,
	OPTION_RESOLUTION = 9,
	OPTION_TIME_OFFSET = 14,
};

#define BYTE_ORDER_MAGIC	0x1a2b3c4d
/* A block is its type, its length, a body, and its length again. */
#define BLOCK_HDR_LEN		8
#define BLOCK_MIN		12
#define BLOCK_MAX		(16 * RSVP_FRAME_MAX)
#define INTERFACE_HDR_LEN	8
#define PACKET_HDR_LEN		20
#define SIMPLE_HDR_LEN		4
#define NSEC_PER_SEC		1000000000

/**
 * struct interface - what an Interface Description Block says
 * @ticks: timestamp units in a second; 0 if that is beyond 64 bits
 * @time_offset: seconds to add
 * @snap_len: the most that is captured of a frame; 0 for no limit
 * @link: enum rsvp_link
 */
struct interface {
	u64 ticks;
	u64 time_offset;
	u32 snap_len;
	u16 link;
};

/**
 * struct reader - a file being read
 * @s: the input
 * @interfaces: those of this section
 * @count: how many there are
 * @frame: the place of this block, and its frame if it has one
 * @body: the body of this block
 * @len: the length of @body
 */
struct reader {
	struct rsvp_source *s;
	struct interface *interfaces;
	size_t count;
	struct rsvp_frame frame;
	const u8 *body;
	size_t len;
};

static u32 get32(const struct reader *r, size_t at)
{
	return rsvp_source_get32(r->s, r->body + at);
}

static u16 get16(const struct reader *r, size_t at)
{
	return rsvp_source_get16(r->s, r->body + at);
}

static u64 get64(const struct reader *r, size_t at)
{
	u64 first = get32(r, at), second = get32(r, at + 4);

	return r->s->big_endian ? first << 32 | second : second << 32 | first;
}

/* A power of 10, or with the top bit set a power of 2. */
static u64 ticks_of(u8 resolution)
{
	u64 ticks = 1, base = resolution & 0x80 ? 2 : 10;

	for (int i = 0; i < (resolution & 0x7f); i++)
		if (__builtin_mul_overflow(ticks, base, &ticks))
			return 0;
	return ticks;
}

static void read_interface(struct reader *r)
{
	struct interface *interface;
	size_t code, len;

	r->interfaces = rsvp_must(reallocarray(r->interfaces, r->count + 1, sizeof(*interface)));
	interface = &r->interfaces[r->count++];
	/* Even a damaged one takes a number, or later ones would be mistaken. */
	*interface = (struct interface){ .ticks = 1000000, .link = UINT16_MAX };
	if (r->len < INTERFACE_HDR_LEN) {
		rsvp_source_fault(r->s, &r->frame, "this interface block is too short");
		return;
	}
	interface->link = get16(r, 0);
	interface->snap_len = get32(r, 4);
	for (size_t at = INTERFACE_HDR_LEN + 4; at <= r->len; at += 4 + ((len + 3) & ~3)) {
		code = get16(r, at - 4);
		len = get16(r, at - 2);
		if (code == OPTION_END || len > r->len - at)
			break;
		if (code == OPTION_RESOLUTION && len == 1)
			interface->ticks = ticks_of(r->body[at]);
		else if (code == OPTION_TIME_OFFSET && len == 8)
			interface->time_offset = get64(r, at);
	}
}

static void set_time(struct rsvp_place *place, const struct interface *interface, u64 stamp)
{
	if (!interface->ticks)
		return;
	place->seconds = stamp / interface->ticks + interface->time_offset;
	place->nanoseconds = (long double)(stamp % interface->ticks) * NSEC_PER_SEC /
			     interface->ticks;
	place->has_time = true;
}

static void read_packet(struct reader *r, u32 type)
{
	bool simple = type == BLOCK_SIMPLE_PACKET;
	size_t len, header = simple ? SIMPLE_HDR_LEN : PACKET_HDR_LEN;
	const struct interface *interface;
	u32 index = 0;

	if (r->len < header) {
		rsvp_source_fault(r->s, &r->frame, "this packet block is too short");
		return;
	}
	if (!simple)
		index = type == BLOCK_PACKET ? get32(r, 0) : get16(r, 0);
	if (index >= r->count) {
		rsvp_source_fault(r->s, &r->frame, "no block describes its interface, %u", index);
		return;
	}
	interface = &r->interfaces[index];
	len = get32(r, simple ? 0 : 12);
	if (!simple)
		set_time(&r->frame.place, interface, (u64)get32(r, 4) << 32 | get32(r, 8));
	else if (interface->snap_len && len > interface->snap_len)
		len = interface->snap_len;
	if (len > r->len - header) {
		rsvp_source_fault(r->s, &r->frame, "the frame claims %zu bytes of a block's %zu",
				  len, r->len - header);
		return;
	}
	r->frame.link = interface->link;
	r->frame.data = r->body + header;
	r->frame.len = len;
	r->s->deliver(&r->frame, r->s->arg);
}

static bool is_packet(u32 type)
{
	return type == BLOCK_PACKET || type == BLOCK_SIMPLE_PACKET || type == BLOCK_OLD_PACKET;
}

static bool stop(struct reader *r, const char *why)
{
	rsvp_source_fault(r->s, &r->frame, "%s", why);
	return false;
}

/* @start is the first BLOCK_MIN bytes of a block of @len. */
static bool read_body(struct reader *r, const u8 *start, u32 type, size_t len)
{
	u8 *block = memcpy(rsvp_alloc(len), start, BLOCK_MIN);
	bool more = true;

	r->body = block + BLOCK_HDR_LEN;
	r->len = len - BLOCK_MIN;
	if (rsvp_source_read(r->s, block + BLOCK_MIN, r->len) < r->len)
		more = stop(r, "the file ends inside this block");
	else if (get32(r, r->len) != len)
		rsvp_source_fault(r->s, &r->frame, "the block's two lengths differ");
	else if (type == BLOCK_INTERFACE)
		read_interface(r);
	else if (is_packet(type))
		read_packet(r, type);
	free(block);
	return more;
}

/* Returns whether another block may follow. */
static bool read_block(struct reader *r)
{
	struct rsvp_source *s = r->s;
	u8 start[BLOCK_MIN];
	size_t len;
	u32 type;

	r->frame = (struct rsvp_frame){ .place.file_offset = s->offset };
	len = rsvp_source_read(s, start, sizeof(start));
	if (len < sizeof(start))
		return len && stop(r, "the file ends inside this block");
	type = rsvp_source_get32(s, start);
	if (type == BLOCK_SECTION) {
		s->big_endian = start[BLOCK_HDR_LEN] == BYTE_ORDER_MAGIC >> 24;
		if (rsvp_source_get32(s, start + BLOCK_HDR_LEN) != BYTE_ORDER_MAGIC)
			return stop(r, "this section has no byte-order mark");
		r->count = 0;
	}
	if (is_packet(type))
		r->frame.place.number = ++s->frames;
	len = rsvp_source_get32(s, start + 4);
	if (len < BLOCK_MIN || len % 4 || len > (size_t)BLOCK_MAX)
		return stop(r, "the block's length is impossible, so the next cannot be found");
	return read_body(r, start, type, len);
}

bool rsvp_read_pcapng(struct rsvp_source *s)
{
	struct reader r = { .s = s };

	if (rsvp_get32(s->magic) != BLOCK_SECTION)
		return false;
	while (read_block(&r))
		;
	free(r.interfaces);
	return true;
}
