// SPDX-License-Identifier: GPL-2.0
/* The LSP table, and the accounts of bandwidth against sums made the slow way. */
#include <sys/param.h>

#include "agent/bandwidth.h"
#include "agent/signalling.h"
#include "wire_fixture.h"

#define TUNNELS	5
#define SENDERS	4

/* RFC 3209 4.6.1.1 and 4.6.2.1. */
static struct rsvp_lsp_state *lsp_of(u32 tunnel, u8 lsp_id)
{
	u8 session[16] = { 0, 16, 1, 7, 192, 0, 2, 9 };
	u8 sender[12] = { 0, 12, 11, 7, 192, 0, 2, 1, 0, 0, 0, lsp_id };

	rsvp_set32(session + 12, tunnel);
	return rsvp_lsps_get((struct rsvp_lsp_name){ rsvp_obj_at(session),
						     rsvp_obj_at(sender), 0 });
}

static void forget(struct rsvp_node *node, void *arg)
{
	rsvp_lsp_forget(rsvp_lsp_at(node));
}

static u64 held_at(struct rsvp_demand demands[TUNNELS][SENDERS], unsigned int priority)
{
	u64 sum = 0;

	for (size_t t = 0; t < TUNNELS; t++) {
		u64 shared = 0;

		for (const struct rsvp_demand *d = demands[t]; d < demands[t] + SENDERS; d++) {
			if (d->hold <= priority && d->shared)
				shared = MAX(shared, d->rate);
			else if (d->hold <= priority)
				sum += d->rate;
		}
		sum += shared;
	}
	return sum;
}

static void accounts_agree_with_sums(void **state)
{
	struct rsvp_demand demands[TUNNELS][SENDERS] = {};
	unsigned int seed = 1;

	for (unsigned int step = 0; step < 3000; step++) {
		u32 tunnel = rand_r(&seed) % TUNNELS, id = rand_r(&seed) % SENDERS;
		struct rsvp_demand *d = &demands[tunnel][id];
		json_t *list, *rates;
		u64 sum = 0;

		d->ifindex = 1;
		d->rate = rand_r(&seed) % 5;
		d->hold = rand_r(&seed) % RSVP_PRIORITIES;
		d->shared = rand_r(&seed) % 4;
		rsvp_bandwidth_claim(lsp_of(tunnel, id), RSVP_STAGE_RESERVED, d);
		list = rsvp_bandwidth_json();
		rates = json_object_get(json_array_get(list, 0), "reserved_by_priority_bps");
		for (unsigned int p = 0; p < RSVP_PRIORITIES; p++) {
			sum += json_integer_value(json_array_get(rates, p));
			assert_int_equal(sum, held_at(demands, p));
		}
		json_decref(list);
	}
	rsvp_hash_free(&rsvp_lsps, forget);
}

static void count_visit(struct rsvp_node *node, void *arg)
{
	rsvp_lsp_at(node)->token++;
}

/* The control socket walks the table a piece at a time. */
static void a_walk_survives_growth(void **state)
{
	u32 count = 0;
	u64 cursor = 0;

	while (count < 100)
		lsp_of(count++, 1);
	while (rsvp_hash_step(&rsvp_lsps, &cursor, count_visit, NULL))
		for (unsigned int i = 0; i < 20 && count < 5000; i++)
			lsp_of(count++, 1);
	for (u32 tunnel = 0; tunnel < count; tunnel++)
		assert_in_range(lsp_of(tunnel, 1)->token, tunnel < 100, 1);
	assert_int_equal(rsvp_lsps.count, count);
	rsvp_hash_free(&rsvp_lsps, forget);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(accounts_agree_with_sums),
		WIRE_TEST(a_walk_survives_growth),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
