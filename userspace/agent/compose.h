/* SPDX-License-Identifier: GPL-2.0 */
/* The objects of the messages that this node originates. */
#ifndef _RSVP_AGENT_COMPOSE_H
#define _RSVP_AGENT_COMPOSE_H

#include "wire/writer.h"

#define RSVP_ADMIN_REFLECT	0x80000000
#define RSVP_ADMIN_TESTING	0x04

/* An object of C-Type 1 whose body is one word. */
void rsvp_put_word(struct rsvp_writer *w, u8 class, u32 word);

/* SESSION, an RSVP_HOP for the module to fill in, and TIME_VALUES. */
void rsvp_put_opening(struct rsvp_writer *w, const struct rsvp_obj *session, u32 refresh_ms);

/* A SENDER_TSPEC, or a Controlled-Load FLOWSPEC, for @rate bit/s. */
void rsvp_put_bucket(struct rsvp_writer *w, u8 class, u64 rate);

/* The Controlled-Load FLOWSPEC for all that @tspec, which may be NULL, offers. */
void rsvp_put_flowspec_for(struct rsvp_writer *w, const struct rsvp_obj *tspec);

/* Write the common header, and return the length. */
size_t rsvp_finish(struct rsvp_writer *w, u8 type);

#endif /* _RSVP_AGENT_COMPOSE_H */
