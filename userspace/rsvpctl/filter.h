/* SPDX-License-Identifier: GPL-2.0 */
/* Choosing entries of the state table by words on the command line. */
#ifndef _RSVPCTL_FILTER_H
#define _RSVPCTL_FILTER_H

#include "keyword.h"
#include "lib/flowname.h"
#include "lib/state.h"

enum rsvp_filter_word {
	/* Each of these four fills a name of its own, so that they narrow one another. */
	RSVP_FILTER_SESSION,
	RSVP_FILTER_TUNNEL,
	RSVP_FILTER_SENDER,
	RSVP_FILTER_LSP_ID,
	RSVP_FILTER_DEV,
	RSVP_FILTER_VRF,
	RSVP_FILTER_ORIGIN,
	RSVP_FILTER_WORDS
};

/**
 * struct rsvp_filter - what an entry must match
 * @given: by enum rsvp_filter_word
 * @names: parts of a session or sender
 * @dev: an ifindex
 * @vrf: an ifindex, or 0 for the default VRF
 * @origin: enum rsvp_origin
 * @sender_session: the last session in which a Path had the sender
 * @sender_found: whether there was one
 */
struct rsvp_filter {
	bool given[RSVP_FILTER_WORDS];
	struct rsvp_flowname names[RSVP_FILTER_LSP_ID + 1];
	u32 dev;
	u32 vrf;
	u32 origin;
	u32 sender_session;
	bool sender_found;
};

void rsvp_filter_help(void);

/* As rsvp_keywords_parse(), with the filters and @more, which may be NULL. */
int rsvp_filter_parse(struct rsvp_filter *f, char **words, const struct rsvp_keywords *more,
		      const char *command, const char *noun);

/* Was any part of a session or a sender given? */
bool rsvp_filter_names_flow(const struct rsvp_filter *f);

/* Does an interface itself match, apart from any state on it? */
bool rsvp_filter_admits_dev(const struct rsvp_filter *f, u32 ifindex);

/* Must see every entry, in the order of the dump. */
bool rsvp_filter_matches(struct rsvp_filter *f, const struct rsvp_entry *e);

#endif /* _RSVPCTL_FILTER_H */
