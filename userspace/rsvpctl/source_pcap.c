// SPDX-License-Identifier: GPL-2.0
/* The pcap format, in either byte order, with times in microseconds or nanoseconds. */
#include <stdlib.h>

#include "lib/alloc.h"
#include "source.h"

#define MAGIC_MICRO	0xa1b2c3d4
#define MAGIC_NANO	0xa1b23c4d
#define FILE_HDR_LEN	24
#define FILE_LINK	20
#define RECORD_HDR_LEN	16
#define RECORD_FRACTION	4
#define RECORD_CAPTURED	8
#define NSEC_PER_SEC	1000000000

/* Returns whether another record may follow. */
static bool read_record(struct rsvp_source *s, u32 link, u32 nanoseconds_per_unit)
{
	struct rsvp_frame frame = { .place.file_offset = s->offset, .link = link };
	u8 header[RECORD_HDR_LEN], *data;
	size_t len = rsvp_source_read(s, header, sizeof(header));
	u64 fraction;

	if (!len)
		return false;
	frame.place.number = ++s->frames;
	if (len < sizeof(header)) {
		rsvp_source_fault(s, &frame, "the file ends inside the header of this record");
		return false;
	}
	len = rsvp_source_get32(s, header + RECORD_CAPTURED);
	if (len > RSVP_FRAME_MAX) {
		rsvp_source_fault(s, &frame,
				  "the record claims %zu bytes, so the next cannot be found", len);
		return false;
	}
	fraction = (u64)rsvp_source_get32(s, header + RECORD_FRACTION) * nanoseconds_per_unit;
	frame.place.seconds = rsvp_source_get32(s, header) + fraction / NSEC_PER_SEC;
	frame.place.nanoseconds = fraction % NSEC_PER_SEC;
	frame.place.has_time = true;

	data = rsvp_alloc(len);
	frame.data = data;
	frame.len = rsvp_source_read(s, data, len);
	if (frame.len == len)
		s->deliver(&frame, s->arg);
	else
		rsvp_source_fault(s, &frame, "the file ends inside this frame of %zu bytes", len);
	free(data);
	return frame.len == len;
}

bool rsvp_read_pcap(struct rsvp_source *s)
{
	struct rsvp_frame none = {};
	u8 header[FILE_HDR_LEN];
	u32 magic, link;

	s->big_endian = s->magic[0] == MAGIC_MICRO >> 24;
	magic = rsvp_source_get32(s, s->magic);
	if (magic != MAGIC_MICRO && magic != MAGIC_NANO)
		return false;
	if (rsvp_source_read(s, header, sizeof(header)) < sizeof(header)) {
		rsvp_source_fault(s, &none, "the file ends inside its pcap header");
		return true;
	}
	/* The upper half says whether frames end in a checksum, which IP's length leaves out. */
	link = rsvp_source_get32(s, header + FILE_LINK) & 0xffff;
	while (read_record(s, link, magic == MAGIC_NANO ? 1 : 1000))
		;
	return true;
}
