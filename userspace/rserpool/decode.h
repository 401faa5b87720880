/* SPDX-License-Identifier: GPL-2.0 */
/* 'rserpool-msg decode': the readers find messages, and the decoder prints a record of each. */
#ifndef _RSERPOOL_DECODE_H
#define _RSERPOOL_DECODE_H

#include <stdio.h>
#include <sys/time.h>

#include "rserpool.h"

/**
 * struct pool_ends - who sent it to whom
 * @src: an address of @family
 * @dst: another
 * @src_port: of the transport
 * @dst_port: of the transport
 * @family: AF_INET or AF_INET6
 */
struct pool_ends {
	uint8_t src[16];
	uint8_t dst[16];
	uint16_t src_port;
	uint16_t dst_port;
	int family;
};

/**
 * struct pool_place - where a message was found
 * @line: its first line of hex, from 1; 0 in a capture
 * @frame: the frame that completed it, from 1; 0 in hex
 * @time: of that frame
 * @transport: "sctp", "tcp" or "udp"; NULL if @ends are not known
 * @ends: of that frame
 * @protocol: what it is taken for
 */
struct pool_place {
	uint64_t line;
	uint64_t frame;
	struct timeval time;
	const char *transport;
	struct pool_ends ends;
	enum rserpool_protocol protocol;
};

/**
 * struct pool_decoder - one run; the caller sets the first five fields
 * @codec: its protocol is that of hex, and of @port
 * @out: for the records
 * @err: for complaints
 * @port: one more to look at in a capture, or 0
 * @json: print JSON lines
 * @records: how many were printed
 * @faults: how many of them have an error
 * @first_fault: where and what the first was
 */
struct pool_decoder {
	struct rserpool_codec codec;
	FILE *out;
	FILE *err;
	uint16_t port;
	bool json;
	uint64_t records;
	uint64_t faults;
	char first_fault[320];
};

/* Read all of @in, and close it. Returns whether every message was good. */
bool pool_decode(struct pool_decoder *d, FILE *in, const char *name);

/* For the readers: */

/* Print what should be exactly one message. */
void pool_message(struct pool_decoder *d, const struct pool_place *place, const uint8_t *bytes,
		  size_t size);

/* Print the messages of a datagram, the last of which must end with it. */
void pool_messages(struct pool_decoder *d, const struct pool_place *place, const uint8_t *bytes,
		   size_t size);

/* Print why there is no message. @offset is how much of it was there. */
void pool_fault(struct pool_decoder *d, const struct pool_place *place, size_t offset,
		const char *format, ...) __attribute__((format(printf, 4, 5)));

bool pool_is_good(const struct rserpool_codec *codec, const uint8_t *bytes, size_t size);

/* Each closes @in, and returns false if it has complained that it cannot read that. */
bool pool_read_hex(struct pool_decoder *d, FILE *in, const char *name);
bool pool_read_capture(struct pool_decoder *d, FILE *in, const char *name);

#endif /* _RSERPOOL_DECODE_H */
