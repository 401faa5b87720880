/* SPDX-License-Identifier: GPL-2.0 */
/* Putting captured IP fragments together, in any order and in bounded memory. */
#ifndef _RSVPCTL_FRAGMENTS_H
#define _RSVPCTL_FRAGMENTS_H

#include "datagram.h"
#include "source.h"

#define RSVP_FRAGMENTS_DATAGRAMS	256
#define RSVP_FRAGMENTS_SECONDS		60
#define RSVP_FRAGMENTS_BYTES		65535

/**
 * struct rsvp_assembly - a datagram that is whole, or that never will be
 * @datagram: the headers of its first fragment, and its payload up to the first gap
 * @place: that of the last fragment to arrive
 * @fragments: how many arrived, not counting repeats
 * @fault: why it is not whole, or NULL
 */
struct rsvp_assembly {
	struct rsvp_datagram datagram;
	struct rsvp_place place;
	unsigned int fragments;
	const char *fault;
};

/**
 * struct rsvp_fragments - the datagrams in progress; zero it, and set the first two fields
 * @done: takes each assembly, whose payload lasts until it returns
 * @arg: for @done
 * @count: how many of @held are in use
 * @held: oldest first
 */
struct rsvp_fragments {
	void (*done)(const struct rsvp_assembly *assembly, void *arg);
	void *arg;
	size_t count;
	struct rsvp_held *held[RSVP_FRAGMENTS_DATAGRAMS];
};

void rsvp_fragments_add(struct rsvp_fragments *f, const struct rsvp_datagram *fragment,
			const struct rsvp_place *place);

/* At the end of the input: give up on all that are left, and free them. */
void rsvp_fragments_flush(struct rsvp_fragments *f);

#endif /* _RSVPCTL_FRAGMENTS_H */
