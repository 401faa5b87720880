/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Frames from a capture or from hex. The readers are our own because libpcap
 * refuses a pcapng file whose interfaces differ in link type, and cannot say
 * where in a file a record lies. None seeks, so a pipe is as good as a file.
 */
#ifndef _RSVPCTL_SOURCE_H
#define _RSVPCTL_SOURCE_H

#include <stdio.h>

#include "wire/port.h"

#define RSVP_FRAME_MAX	(1024 * 1024)
#define RSVP_MAGIC_LEN	4

/**
 * struct rsvp_place - where and when a frame is
 * @number: from 1, as Wireshark counts; 0 for a part of the file that is no frame
 * @file_offset: of its record in a capture
 * @line: its first line of hex; 0 in a capture
 * @seconds: since 1970
 * @nanoseconds: beyond those
 * @has_time: whether the last two are known
 */
struct rsvp_place {
	u64 number;
	u64 file_offset;
	u64 line;
	u64 seconds;
	u32 nanoseconds;
	bool has_time;
};

/**
 * struct rsvp_frame - one frame, or the reason why there is none
 * @place: where it is
 * @fault: what is wrong with its record, or NULL; if set, @data and @link mean nothing
 * @data: its bytes
 * @len: how many were captured; with @fault, how many came before that
 * @link: enum rsvp_link
 */
struct rsvp_frame {
	struct rsvp_place place;
	const char *fault;
	const u8 *data;
	size_t len;
	u32 link;
};

/**
 * struct rsvp_source - an input; the caller sets the first four fields
 * @file: what to read
 * @deliver: takes each frame, whose bytes last until it returns
 * @arg: for @deliver
 * @hex_link: what hex holds; RSVP_LINK_GUESS if the user has not said
 * @magic: the first bytes, which tell the format
 * @magic_len: how many there are
 * @offset: bytes read so far
 * @frames: frames so far
 * @big_endian: the byte order of a capture's own fields
 */
struct rsvp_source {
	FILE *file;
	void (*deliver)(const struct rsvp_frame *frame, void *arg);
	void *arg;
	u32 hex_link;
	u8 magic[RSVP_MAGIC_LEN];
	size_t magic_len;
	u64 offset;
	u64 frames;
	bool big_endian;
};

/* Deliver every frame. Returns NULL, or why this is no input that we can read. */
const char *rsvp_source_run(struct rsvp_source *s);

/* For the reader of each format: */

/* Returns how many bytes there were. */
size_t rsvp_source_read(struct rsvp_source *s, void *to, size_t len);
int rsvp_source_getc(struct rsvp_source *s);
u16 rsvp_source_get16(const struct rsvp_source *s, const u8 *p);
u32 rsvp_source_get32(const struct rsvp_source *s, const u8 *p);

/* Deliver @frame with this fault. */
void rsvp_source_fault(struct rsvp_source *s, struct rsvp_frame *frame, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* Each returns false, having read nothing, if the magic is not that of its format. */
bool rsvp_read_pcap(struct rsvp_source *s);
bool rsvp_read_pcapng(struct rsvp_source *s);
bool rsvp_read_hex(struct rsvp_source *s);

#endif /* _RSVPCTL_SOURCE_H */
