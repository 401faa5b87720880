// SPDX-License-Identifier: GPL-2.0
/* Lines of hex, gathered into frames. */
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

#include "hexline.h"
#include "lib/alloc.h"
#include "link.h"
#include "source.h"
#include "wire/proto.h"

/* Room for the longest datagram as "0x00, " a byte. */
#define LINE_MAX_LEN	RSVP_FRAME_MAX

/**
 * struct reader - hex being read
 * @s: the input
 * @number: of this line
 * @first_line: that of the frame in @data
 * @in_dump: lines start with offsets, and others are the dumping program's remarks
 * @skipping: the frame of this dump is damaged, and has been reported
 * @len: bytes in @data
 * @data: the frame so far
 * @bytes: those of this line
 * @text: this line
 */
struct reader {
	struct rsvp_source *s;
	u64 number;
	u64 first_line;
	bool in_dump;
	bool skipping;
	size_t len;
	u8 data[RSVP_FRAME_MAX];
	u8 bytes[LINE_MAX_LEN / 2];
	char text[LINE_MAX_LEN];
};

/* What cannot be kept, a NUL or the end of an endless line, becomes a character that is not hex. */
static bool read_line(struct reader *r)
{
	size_t len = 0;
	int c;

	while ((c = rsvp_source_getc(r->s)) != EOF && c != '\n') {
		if (len < sizeof(r->text) - 1)
			r->text[len++] = (char)(c ? c : '?');
		else
			r->text[len - 1] = '?';
	}
	if (len && r->text[len - 1] == '\r')
		len--;
	r->text[len] = '\0';
	r->number++;
	return len || c != EOF;
}

static struct rsvp_frame frame_of(const struct reader *r, const u8 *data, size_t len)
{
	struct rsvp_frame frame = { .data = data, .len = len, .link = r->s->hex_link };

	if (frame.link == RSVP_LINK_GUESS)
		frame.link = rsvp_link_guess(data, len);
	return frame;
}

static struct rsvp_frame take_frame(struct reader *r)
{
	struct rsvp_frame frame = frame_of(r, r->data, r->len);

	frame.place.number = ++r->s->frames;
	frame.place.line = r->len ? r->first_line : r->number;
	r->len = 0;
	return frame;
}

static void finish_frame(struct reader *r)
{
	struct rsvp_frame frame;

	r->skipping = false;
	if (!r->len)
		return;
	frame = take_frame(r);
	r->s->deliver(&frame, r->s->arg);
}

/* Returns false, having reported the frame as damaged, if the line cannot be a part of it. */
static bool append(struct reader *r, const struct rsvp_hexline *line)
{
	bool misplaced = line->has_offset && line->offset != r->len;
	struct rsvp_frame frame;

	if (!misplaced && !line->bad_column && line->len <= sizeof(r->data) - r->len) {
		if (!r->len)
			r->first_line = r->number;
		memcpy(r->data + r->len, line->bytes, line->len);
		r->len += line->len;
		return true;
	}
	frame = take_frame(r);
	if (misplaced) {
		rsvp_source_fault(r->s, &frame, "line %" PRIu64 " goes on from offset %zu instead",
				  r->number, line->offset);
	} else if (line->bad_column) {
		frame.len += line->len;
		rsvp_source_fault(r->s, &frame,
				  "line %" PRIu64 ", column %zu: expected pairs of hex digits",
				  r->number, line->bad_column);
	} else {
		rsvp_source_fault(r->s, &frame, "the frame is too long");
	}
	return false;
}

/* So that one line which is cut short does not swallow the whole frame on the next. */
static bool starts_afresh(const struct reader *r, const struct rsvp_hexline *line)
{
	struct rsvp_frame held = frame_of(r, r->data, r->len);
	struct rsvp_frame next = frame_of(r, line->bytes, line->len);

	if (held.link == RSVP_LINK_RSVP && r->len > RSVP_HDR_TYPE &&
	    r->data[RSVP_HDR_TYPE] == RSVP_MSG_BUNDLE)
		return false;
	return held.link == next.link && rsvp_link_declared_len(&next) == next.len;
}

static void take_bare_line(struct reader *r, const struct rsvp_hexline *line)
{
	struct rsvp_frame held;

	if (starts_afresh(r, line))
		finish_frame(r);
	if (!append(r, line))
		return;
	held = frame_of(r, r->data, r->len);
	if (rsvp_link_declared_len(&held) <= held.len)
		finish_frame(r);
}

static void take_line(struct reader *r, const char *text)
{
	struct rsvp_hexline line = { .bytes = r->bytes };
	bool heading = rsvp_hexline_is_heading(text);

	if (heading || !text[strspn(text, " \t")]) {
		finish_frame(r);
		r->in_dump = heading;
		return;
	}
	rsvp_hexline_parse(&line, text, r->in_dump);
	if (line.has_offset) {
		if (!line.offset)
			finish_frame(r);
		r->in_dump = true;
		r->skipping = r->skipping || !append(r, &line);
	} else if (line.bad_column ? !r->in_dump : line.len) {
		if (r->in_dump)
			finish_frame(r);
		r->in_dump = false;
		take_bare_line(r, &line);
	}
}

bool rsvp_read_hex(struct rsvp_source *s)
{
	static const char bom[] = "\xef\xbb\xbf";
	size_t skip = memcmp(s->magic, bom, strlen(bom)) != 0 ? 0 : strlen(bom);
	struct reader *r;

	for (size_t i = skip; i < s->magic_len; i++)
		if (!isprint(s->magic[i]) && !isspace(s->magic[i]) && s->magic[skip] != '#')
			return false;
	r = rsvp_alloc(sizeof(*r));
	r->s = s;
	for (; read_line(r); skip = 0)
		take_line(r, r->text + skip);
	finish_frame(r);
	free(r);
	return true;
}
