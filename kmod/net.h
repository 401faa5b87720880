/* SPDX-License-Identifier: GPL-2.0 */
/* What the module keeps for one network namespace. */
#ifndef _RSVP_NET_H
#define _RSVP_NET_H

#include <linux/mutex.h>
#include <linux/netfilter.h>

#include "cache.h"
#include "hook.h"
#include "ratelimit.h"
#include "requester.h"
#include "stats.h"
#include "table.h"
#include "uapi/nf_rsvp.h"

/* The table of a namespace that an unprivileged user may have made. */
#define RSVP_USERNS_MAX_BYTES	SZ_16M

/**
 * struct rsvp_config - the settings; never changed, only replaced
 * @mode: enum rsvp_mode
 * @labels: enum rsvp_labels
 * @rate_limit: diagnostic messages a second, or 0
 * @max_sessions: the cap on the table's sessions
 * @max_bytes: the cap on the table's memory
 * @k: how many refreshes in a row may be lost, plus one (RFC 2205 3.7)
 * @strict: whether transit enforces RFC 5284 4.2
 * @rcu: for freeing
 */
struct rsvp_config {
	u32 mode;
	u32 labels;
	u32 rate_limit;
	u32 max_sessions;
	u64 max_bytes;
	u8 k;
	bool strict;
	struct rcu_head rcu;
};

/**
 * struct rsvp_net - the module in one namespace
 * @net: the namespace
 * @config: the settings
 * @stats: the counters
 * @routes: the route cache; NULL while the mode is off
 * @fqdir: IPv6 fragments being reassembled
 * @table: the soft state
 * @limiter: the rate limit on diagnostics
 * @requests: the queries that this host has made lately
 * @config_lock: guards changes to @config and @routes, and registering @hooks
 * @hooks: netfilter's handles on us
 */
struct rsvp_net {
	struct net *net;
	struct rsvp_config __rcu *config;
	struct rsvp_stats __percpu *stats;
	struct rsvp_route_cache __percpu *routes;
	struct fqdir *fqdir;
	struct rsvp_table table;
	struct rsvp_limiter limiter;
	struct rsvp_requests requests;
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

int rsvp_net_register(void);
void rsvp_net_unregister(void);

#endif /* _RSVP_NET_H */
