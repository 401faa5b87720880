// SPDX-License-Identifier: GPL-2.0
/* The token bucket, on a clock that the test sets. */
#include <kunit/test.h>
#include <linux/sizes.h>
#include <linux/timekeeping.h>

#include "../ratelimit.h"

#define START	(1000 * NSEC_PER_SEC)

/* Stops at more than a bucket can hold, so that a broken one fails and does not hang. */
static unsigned int drain(atomic64_t *bucket, u32 rate, u64 now)
{
	unsigned int taken = 0;

	while (taken <= 2 * rate && rsvp_bucket_take(bucket, rate, 1, now))
		taken++;
	return taken;
}

static void holds_one_second(struct kunit *test)
{
	static const u32 rates[] = { 1, 2, 3, 7, 1000, 2049, 30000 };

	for (int i = 0; i < ARRAY_SIZE(rates); i++) {
		atomic64_t bucket = ATOMIC64_INIT(0);

		KUNIT_EXPECT_EQ(test, drain(&bucket, rates[i], 0), rates[i]);
		KUNIT_EXPECT_EQ(test, drain(&bucket, rates[i], START), rates[i]);
	}
}

static void refills_at_its_rate(struct kunit *test)
{
	atomic64_t bucket = ATOMIC64_INIT(0);

	drain(&bucket, 1000, START);
	KUNIT_EXPECT_EQ(test, drain(&bucket, 1000, START + NSEC_PER_MSEC - 1), 0);
	KUNIT_EXPECT_EQ(test, drain(&bucket, 1000, START + NSEC_PER_MSEC), 1);
	KUNIT_EXPECT_EQ(test, drain(&bucket, 1000, START + 251 * NSEC_PER_MSEC), 250);
}

/* Asked every millisecond for ten seconds: the burst, and then 7 a second with nothing lost. */
static void flood_gets_the_rate(struct kunit *test)
{
	atomic64_t bucket = ATOMIC64_INIT(0);
	unsigned int taken = 0;

	for (u64 ms = 0; ms <= 10 * MSEC_PER_SEC; ms++)
		taken += drain(&bucket, 7, START + ms * NSEC_PER_MSEC);
	KUNIT_EXPECT_EQ(test, taken, 7 + 70);
}

static void batch_is_all_or_nothing(struct kunit *test)
{
	atomic64_t bucket = ATOMIC64_INIT(0);

	KUNIT_EXPECT_FALSE(test, rsvp_bucket_take(&bucket, 100, 101, START));
	KUNIT_EXPECT_TRUE(test, rsvp_bucket_take(&bucket, 100, 60, START));
	KUNIT_EXPECT_FALSE(test, rsvp_bucket_take(&bucket, 100, 41, START));
	KUNIT_EXPECT_EQ(test, drain(&bucket, 100, START), 40);
}

static void highest_rate_does_not_overflow(struct kunit *test)
{
	atomic64_t bucket = ATOMIC64_INIT(0);

	KUNIT_EXPECT_TRUE(test, rsvp_bucket_take(&bucket, U32_MAX, U32_MAX, START));
	KUNIT_EXPECT_FALSE(test, rsvp_bucket_take(&bucket, U32_MAX, SZ_2M, START));
}

/* A CPU may read the clock, and reach the bucket only after one that read it later. */
static void stale_clock_gains_nothing(struct kunit *test)
{
	atomic64_t bucket = ATOMIC64_INIT(0);

	drain(&bucket, 10, START);
	KUNIT_EXPECT_EQ(test, drain(&bucket, 10, START - NSEC_PER_SEC), 0);
	KUNIT_EXPECT_EQ(test, drain(&bucket, 10, START), 0);
}

static unsigned int spend(struct rsvp_limiter *limiter, u32 rate, unsigned int tries)
{
	unsigned int allowed = 0;

	while (tries--) {
		local_bh_disable();
		allowed += rsvp_limiter_allow(limiter, rate);
		local_bh_enable();
	}
	return allowed;
}

/* This one runs on the real clock, so its upper bound grows with the time that it took. */
static void cpus_share_one_bucket(struct kunit *test)
{
	const u32 rate = 5000, batch = 3;
	struct rsvp_limiter limiter;
	unsigned int allowed, cpu;
	u64 began, took;

	KUNIT_ASSERT_EQ(test, rsvp_limiter_init(&limiter), 0);
	for (int round = 0; round < 2; round++) {
		began = ktime_get_coarse_ns();
		allowed = 0;
		for_each_online_cpu(cpu) {
			KUNIT_EXPECT_EQ(test, set_cpus_allowed_ptr(current, cpumask_of(cpu)), 0);
			allowed += spend(&limiter, rate, 2 * rate);
		}
		KUNIT_EXPECT_GT(test, allowed, rate - batch);
		took = ktime_get_coarse_ns() - began;
		KUNIT_EXPECT_LE(test, allowed, rate + div_u64(took * rate, NSEC_PER_SEC));
		rsvp_limiter_reset(&limiter);
	}
	rsvp_limiter_destroy(&limiter);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(holds_one_second),
	KUNIT_CASE(refills_at_its_rate),
	KUNIT_CASE(flood_gets_the_rate),
	KUNIT_CASE(batch_is_all_or_nothing),
	KUNIT_CASE(highest_rate_does_not_overflow),
	KUNIT_CASE(stale_clock_gains_nothing),
	KUNIT_CASE_SLOW(cpus_share_one_bucket),
	{}
};

static struct kunit_suite rsvp_ratelimit_suite = { .name = "rsvp_ratelimit", .test_cases = cases };

kunit_test_suite(rsvp_ratelimit_suite);
