/* SPDX-License-Identifier: GPL-2.0 */
/* What the module keeps for one network namespace. */
#ifndef _RSVP_NET_H
#define _RSVP_NET_H

#include <linux/mutex.h>
#include <linux/netfilter.h>

#include "cache.h"
#include "config.h"
#include "hook.h"
#include "ratelimit.h"
#include "requester.h"
#include "stats.h"
#include "table.h"

#define RSVP_ALARM_BUCKETS	64
#define RSVP_NEIGHBOUR_BUCKETS	64
#define RSVP_KEY_BUCKETS	64

enum rsvp_topic { RSVP_TOPIC_QUERY, RSVP_TOPIC_ERROR, RSVP_TOPIC_MALFORMED, RSVP_TOPICS };

/**
 * struct rsvp_events - the stream of events
 * @lock: keeps them in the order of their numbers, and guards @seq
 * @seq: the last number
 * @full_at: the token buckets of those about single messages
 */
struct rsvp_events {
	spinlock_t lock;	/* see above */
	u32 seq;
	atomic64_t full_at[RSVP_TOPICS];
};

/**
 * struct rsvp_interface_alarms - read under RCU, and changed under the config lock
 * @count: how many there are
 * @by_ifindex: struct rsvp_alarm
 */
struct rsvp_interface_alarms {
	unsigned int count;
	struct hlist_head by_ifindex[RSVP_ALARM_BUCKETS];
};

/**
 * struct rsvp_agent - the program that is asked
 * @portid: its netlink socket, or 0
 * @wants: BIT() of each RSVP_A_ATTACH_* that it gave
 */
struct rsvp_agent {
	u32 portid;
	u32 wants;
};

/**
 * struct rsvp_neighbours - those that send Hellos or are sent them
 * @lock: guards all but @work; taken inside a session's lock
 * @count: how many there are
 * @serial: the last one given out
 * @work: sends Hellos, and notices silence
 * @buckets: by address
 */
struct rsvp_neighbours {
	spinlock_t lock;	/* see above */
	unsigned int count;
	u64 serial;
	struct delayed_work work;
	struct hlist_head buckets[RSVP_NEIGHBOUR_BUCKETS];
};

/**
 * struct rsvp_keys - struct rsvp_sa; read under RCU, and changed under the config lock
 * @count: how many there are
 * @senders: the replay windows of them all
 * @serial: the last one given out
 * @all: not for RCU readers
 * @by_peer: those that name a neighbour
 * @by_dev: those that name an interface
 */
struct rsvp_keys {
	unsigned int count;
	atomic_t senders;
	u64 serial;
	struct list_head all;
	struct hlist_head by_peer[RSVP_KEY_BUCKETS];
	struct hlist_head by_dev[RSVP_KEY_BUCKETS];
};

/**
 * struct rsvp_sweep - a paced walk through every session
 * @work: takes one step
 * @next: the ID to go on from; 0 between walks
 * @wanted: another walk is to follow
 */
struct rsvp_sweep {
	struct delayed_work work;
	u32 next;
	atomic_t wanted;
};

/**
 * struct rsvp_net - the module in one namespace
 * @net: the namespace
 * @config: the settings
 * @stats: the counters
 * @routes: the route cache; NULL while the mode is off
 * @fqdir: IPv6 fragments being reassembled
 * @agent: who decides
 * @memcg: who pays for state, if an unprivileged user may have made the namespace
 * @keys: for INTEGRITY
 * @alarms: the local alarms on interfaces
 * @table: the soft state
 * @limiter: the rate limit on diagnostics
 * @burst_full_at: the bucket of burst.h
 * @requests: the queries that this host has made lately
 * @events: for listeners
 * @neighbours: for Hello
 * @sweep: brings sessions up to date
 * @config_lock: guards changes to @config, @routes, @keys and @alarms, and
 *	registering @hooks. Whoever holds it and finds the mode not off may use
 *	the table.
 * @hooks: netfilter's handles on us
 */
struct rsvp_net {
	struct net *net;
	struct rsvp_config __rcu *config;
	struct rsvp_stats __percpu *stats;
	struct rsvp_route_cache __percpu *routes;
	struct fqdir *fqdir;
	struct rsvp_agent agent;
	struct mem_cgroup *memcg;
	struct rsvp_keys keys;
	struct rsvp_interface_alarms alarms;
	struct rsvp_table table;
	struct rsvp_limiter limiter;
	atomic64_t burst_full_at;
	struct rsvp_requests requests;
	struct rsvp_events events;
	struct rsvp_neighbours neighbours;
	struct rsvp_sweep sweep;
	struct mutex config_lock;	/* see above */
	struct nf_hook_ops hooks[RSVP_HOOKS];
};

struct rsvp_net *rsvp_net(const struct net *net);

static inline struct rsvp_config *rsvp_config_locked(const struct rsvp_net *rn)
{
	return rcu_dereference_protected(rn->config, lockdep_is_held(&rn->config_lock));
}

/*
 * Put @config in force and take it over. A change of mode empties the table;
 * if the new mode cannot start, nothing changes but that the mode is off.
 */
int rsvp_configure(struct rsvp_net *rn, struct rsvp_config *config);

/* Memory that a packet causes to be kept. Bottom halves are off. */
void *rsvp_net_alloc(const struct rsvp_net *rn, size_t size, gfp_t extra);

int rsvp_net_register(void);
void rsvp_net_unregister(void);

#endif /* _RSVP_NET_H */
