// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>

#include "source.h"

int rsvp_source_getc(struct rsvp_source *s)
{
	int c = s->offset < s->magic_len ? s->magic[s->offset] : getc(s->file);

	s->offset += c != EOF;
	return c;
}

size_t rsvp_source_read(struct rsvp_source *s, void *to, size_t len)
{
	size_t early = 0, late;
	u8 *bytes = to;

	while (early < len && s->offset < s->magic_len)
		bytes[early++] = s->magic[s->offset++];
	late = fread(bytes + early, 1, len - early, s->file);
	s->offset += late;
	return early + late;
}

u16 rsvp_source_get16(const struct rsvp_source *s, const u8 *p)
{
	return s->big_endian ? rsvp_get16(p) : __builtin_bswap16(rsvp_get16(p));
}

u32 rsvp_source_get32(const struct rsvp_source *s, const u8 *p)
{
	return s->big_endian ? rsvp_get32(p) : __builtin_bswap32(rsvp_get32(p));
}

void rsvp_source_fault(struct rsvp_source *s, struct rsvp_frame *frame, const char *format, ...)
{
	char text[160];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	frame->fault = text;
	s->deliver(frame, s->arg);
	frame->fault = NULL;
}

const char *rsvp_source_run(struct rsvp_source *s)
{
	s->magic_len = fread(s->magic, 1, sizeof(s->magic), s->file);
	if (rsvp_read_pcap(s) || rsvp_read_pcapng(s) || rsvp_read_hex(s))
		return NULL;
	if (s->magic[0] == 0x1f && s->magic[1] == 0x8b)
		return "it is compressed: pipe it through zcat";
	return "it is not pcap, pcapng or hex";
}
