/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Makes the first namespace a router between two devices that keep what is sent.
 * Packets enter as a driver's do, and settings as rsvpctl's do.
 */
#ifndef _RSVP_TESTS_RIG_H
#define _RSVP_TESTS_RIG_H

#include <kunit/test.h>
#include <linux/skbuff.h>

#include "../net.h"
#include "packet.h"

/**
 * struct rsvp_rig - a case's test->priv
 * @flow: what its messages are about
 * @msg: the message last built
 * @in: that in a datagram, or a fragment of it
 * @out: the datagram last taken from a device
 * @out_offset: where the message starts in @out
 * @counted: the counters when the case began
 */
struct rsvp_rig {
	struct rsvp_test_flow flow;
	struct rsvp_test_bytes msg;
	struct rsvp_test_bytes in;
	struct rsvp_test_bytes out;
	unsigned int out_offset;
	unsigned long counted[RSVP_COUNTER_COUNT];
};

/* For a struct kunit_suite. Each case starts with the mode off and no limits. */
int rsvp_rig_suite_init(struct kunit_suite *suite);
void rsvp_rig_suite_exit(struct kunit_suite *suite);
int rsvp_rig_init(struct kunit *test);

#define RSVP_RIG_SUITE(suite_name, cases) { \
	.name = suite_name, .test_cases = cases, .init = rsvp_rig_init, \
	.suite_init = rsvp_rig_suite_init, .suite_exit = rsvp_rig_suite_exit, \
}

/* Change one of the settings that have 32 bits, or max-bytes. */
void rsvp_rig_set(struct kunit *test, u16 attr, u64 value);

/* Replace the devices. Returns false if the old ones were held until the mode was turned off. */
bool rsvp_rig_replug(struct kunit *test);

/* How far a counter has risen in this case. */
unsigned long rsvp_rig_count(struct kunit *test, enum rsvp_counter counter);

/* Fill in the rig's msg and in. */
void rsvp_rig_build(struct kunit *test, u8 type);

/* A linear skb of @len bytes, with exactly @headroom, or if that is negative exactly @tailroom. */
struct sk_buff *rsvp_rig_skb(struct kunit *test, const u8 *data, unsigned int len, int headroom,
			     unsigned int tailroom);

/* The rig's in, with room to spare at both ends. */
struct sk_buff *rsvp_rig_roomy_skb(struct kunit *test);

/* Receive @skb on the link that @type arrives by. On return the module has dealt with it. */
void rsvp_rig_receive(struct kunit *test, u8 type, struct sk_buff *skb);

/* Forget what has been sent, and then build and receive a message. */
void rsvp_rig_tell(struct kunit *test, u8 type);

/* Move the oldest packet sent on @link to the rig's out. Returns false if there is none. */
bool rsvp_rig_take(struct kunit *test, enum rsvp_test_link link);

/* Give the module Path and Resv state for the flow. */
void rsvp_rig_signal(struct kunit *test);

#endif /* _RSVP_TESTS_RIG_H */
