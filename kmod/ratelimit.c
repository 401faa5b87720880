// SPDX-License-Identifier: GPL-2.0
#include <linux/gfp.h>
#include <linux/math64.h>
#include <linux/timekeeping.h>

#include "ratelimit.h"

/* However high the rate, the shared word is written at most this often in a second. */
#define DRAWS_PER_SECOND	2048

bool rsvp_bucket_take(atomic64_t *full_at, u32 rate, u32 count, u64 now)
{
	u64 cost = div_u64((u64)count * NSEC_PER_SEC, rate), next;
	s64 old = atomic64_read(full_at);

	do {
		next = max_t(u64, old, now) + cost;
		/* A refusal writes nothing, so a flood shares no cache line either. */
		if (next > now + NSEC_PER_SEC)
			return false;
	} while (!atomic64_try_cmpxchg(full_at, &old, next));
	return true;
}

void rsvp_bucket_owe(atomic64_t *full_at, u32 rate, u32 count, u64 now)
{
	u64 cost = div_u64((u64)count * NSEC_PER_SEC, rate), next;
	s64 old = atomic64_read(full_at);

	do {
		next = max_t(u64, old, now) + cost;
	} while (!atomic64_try_cmpxchg(full_at, &old, next));
}

bool rsvp_limiter_allow(struct rsvp_limiter *limiter, u32 rate)
{
	unsigned int *drawn = this_cpu_ptr(limiter->drawn), left = READ_ONCE(*drawn);

	if (!left) {
		left = DIV_ROUND_UP_ULL(rate, DRAWS_PER_SECOND);
		if (!rsvp_bucket_take(&limiter->full_at, rate, left, ktime_get_coarse_ns()))
			return false;
	}
	WRITE_ONCE(*drawn, left - 1);
	return true;
}

void rsvp_limiter_reset(struct rsvp_limiter *limiter)
{
	int cpu;

	for_each_possible_cpu(cpu)
		WRITE_ONCE(*per_cpu_ptr(limiter->drawn, cpu), 0);
	atomic64_set(&limiter->full_at, 0);
}

int rsvp_limiter_init(struct rsvp_limiter *limiter)
{
	atomic64_set(&limiter->full_at, 0);
	limiter->drawn = alloc_percpu_gfp(unsigned int, GFP_KERNEL_ACCOUNT);
	return limiter->drawn ? 0 : -ENOMEM;
}

void rsvp_limiter_destroy(struct rsvp_limiter *limiter)
{
	free_percpu(limiter->drawn);
}
