// SPDX-License-Identifier: GPL-2.0
/* Reading the counters. */
#include "netlink.h"

const char rsvp_counter_names[RSVP_COUNTER_COUNT][RSVP_COUNTER_NAME_MAX] = {
#define X(name, text) #name,
	RSVP_COUNTERS(X)
#undef X
};

int rsvp_nl_put_reason(struct sk_buff *skb, enum rsvp_counter reason)
{
	return reason == RSVP_NO_REASON ? 0 :
	       nla_put_string(skb, RSVP_A_STATE_REASON, rsvp_counter_names[reason]);
}

static int put_counter(struct sk_buff *skb, const struct rsvp_net *rn, enum rsvp_counter counter)
{
	struct nlattr *nest = nla_nest_start(skb, RSVP_A_STATS_COUNTER);
	u64 sum = 0;
	int cpu;

	for_each_possible_cpu(cpu)
		sum += READ_ONCE(per_cpu_ptr(rn->stats, cpu)->count[counter]);
	if (!nest || nla_put_string(skb, RSVP_A_COUNTER_NAME, rsvp_counter_names[counter]) ||
	    nla_put_u64_64bit(skb, RSVP_A_COUNTER_VALUE, sum, RSVP_A_COUNTER_PAD))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

static int put_stats(struct sk_buff *skb, struct rsvp_net *rn)
{
	const struct rsvp_table *table = &rn->table;
	int i;

	for (i = 0; i < RSVP_COUNTER_COUNT; i++)
		if (put_counter(skb, rn, i))
			return -EMSGSIZE;
	return nla_put_u32(skb, RSVP_A_STATS_SESSIONS, atomic_read(&table->sessions)) ||
	       nla_put_u32(skb, RSVP_A_STATS_PATHS, atomic_read(&table->paths)) ||
	       nla_put_u32(skb, RSVP_A_STATS_RESVS, atomic_read(&table->resvs)) ||
	       nla_put_u64_64bit(skb, RSVP_A_STATS_BYTES, atomic64_read(&table->bytes),
				 RSVP_A_STATS_PAD);
}

int rsvp_nl_stats_get(struct sk_buff *skb, struct genl_info *info)
{
	size_t each = nla_total_size(nla_total_size(RSVP_COUNTER_NAME_MAX) +
				     nla_total_size_64bit(sizeof(u64)));

	return rsvp_nl_reply(info, (RSVP_COUNTER_COUNT + RSVP_A_STATS_MAX) * each, put_stats);
}
