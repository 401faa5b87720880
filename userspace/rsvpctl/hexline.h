/* SPDX-License-Identifier: GPL-2.0 */
/* One line of hex: bare, or from the dump of tcpdump -x, xxd, hexdump -C, od or Wireshark. */
#ifndef _RSVPCTL_HEXLINE_H
#define _RSVPCTL_HEXLINE_H

#include "wire/port.h"

/**
 * struct rsvp_hexline - what a line holds
 * @bytes: set by the caller, with room for half as many as the line has characters
 * @len: how many were read
 * @offset: the one that leads the line of a dump
 * @has_offset: whether there is one
 * @bad_column: from 1, of the first word that is not whole bytes in hex; 0 if there is none
 */
struct rsvp_hexline {
	u8 *bytes;
	size_t len;
	size_t offset;
	bool has_offset;
	size_t bad_column;
};

/* @in_dump says that the line before was of a dump, so that an offset needs no colon. */
void rsvp_hexline_parse(struct rsvp_hexline *line, const char *text, bool in_dump);

/* Is this the line, starting with the time of day, that tcpdump prints above a dump? */
bool rsvp_hexline_is_heading(const char *text);

#endif /* _RSVPCTL_HEXLINE_H */
