/* SPDX-License-Identifier: GPL-2.0 */
/* A token bucket that holds one second's worth, and that CPUs draw from in batches. */
#ifndef _RSVP_RATELIMIT_H
#define _RSVP_RATELIMIT_H

#include <linux/atomic.h>
#include <linux/cache.h>
#include <linux/percpu.h>

/**
 * struct rsvp_limiter - the bucket
 * @drawn: tokens that each CPU has drawn and not yet spent
 * @full_at: the time, in nanoseconds, at which the bucket will be full again
 */
struct rsvp_limiter {
	unsigned int __percpu *drawn;
	atomic64_t full_at ____cacheline_aligned_in_smp;
};

/* Take @count tokens from the bucket at @full_at, which gains @rate a second. */
bool rsvp_bucket_take(atomic64_t *full_at, u32 rate, u32 count, u64 now);

/* Take them even if they are not there. The bucket then gives none until it has made them up. */
void rsvp_bucket_owe(atomic64_t *full_at, u32 rate, u32 count, u64 now);

/* Spend a token. Bottom halves are off, and @rate is not 0. */
bool rsvp_limiter_allow(struct rsvp_limiter *limiter, u32 rate);

void rsvp_limiter_reset(struct rsvp_limiter *limiter);
int rsvp_limiter_init(struct rsvp_limiter *limiter);
void rsvp_limiter_destroy(struct rsvp_limiter *limiter);

#endif /* _RSVP_RATELIMIT_H */
