// SPDX-License-Identifier: GPL-2.0
#include <linux/memcontrol.h>
#include <linux/mm.h>
#include <linux/netdevice.h>
#include <linux/sched/mm.h>
#include <net/net_namespace.h>
#include <net/netns/generic.h>

#include "alarm.h"
#include "event.h"
#include "neighbour.h"
#include "net.h"
#include "policy.h"
#include "reasm.h"
#include "route.h"
#include "sa.h"
#include "sweep.h"

static unsigned int rsvp_net_id __read_mostly;

struct rsvp_net *rsvp_net(const struct net *net)
{
	return net_generic(net, rsvp_net_id);
}

void *rsvp_net_alloc(const struct rsvp_net *rn, size_t size, gfp_t extra)
{
	struct mem_cgroup *old;
	void *p;

	if (likely(!rn->memcg))
		return kmalloc(size, GFP_ATOMIC | __GFP_NOWARN | extra);
	old = set_active_memcg(rn->memcg);
	/* GFP_ATOMIC would be let past the group's limit. */
	p = kmalloc(size, GFP_NOWAIT | __GFP_ACCOUNT | __GFP_NOWARN | extra);
	set_active_memcg(old);
	return p;
}

static void release_end(struct rsvp_net *rn)
{
	rsvp_flush_end(rn);
	rsvp_route_cache_free(rn);
	mem_cgroup_put(rn->memcg);
	rn->memcg = NULL;
}

static void release(struct rsvp_net *rn)
{
	synchronize_net();
	if (rsvp_flush_begin(rn))
		synchronize_net();
	release_end(rn);
}

static int start(struct rsvp_net *rn)
{
	int err = rsvp_route_cache_alloc(rn);

	if (err)
		return err;
	/* Packets have no owner, so charge whoever turns the module on. */
	if (rn->net->user_ns != &init_user_ns)
		rn->memcg = get_mem_cgroup_from_mm(current->mm);
	err = rsvp_hooks_register(rn);
	/* Some of the hooks may have run. */
	if (err)
		release(rn);
	return err;
}

static void stop(struct rsvp_net *rn)
{
	rsvp_hooks_unregister(rn);
	release(rn);
}

int rsvp_configure(struct rsvp_net *rn, struct rsvp_config *config)
{
	struct rsvp_config *old = rsvp_config_locked(rn);
	bool new_mode = config->mode != old->mode;
	int err = 0;

	if (new_mode && old->mode != RSVP_MODE_OFF) {
		stop(rn);
		rsvp_event_bare(rn, RSVP_EVENT_FLUSHED);
	}
	rcu_assign_pointer(rn->config, config);
	if (config->rate_limit != old->rate_limit)
		rsvp_limiter_reset(&rn->limiter);
	if (new_mode && config->mode != RSVP_MODE_OFF)
		err = start(rn);
	if (err) {
		/* With no hooks and no state, nothing reads the mode of @old now. */
		old->mode = RSVP_MODE_OFF;
		rcu_assign_pointer(rn->config, old);
		swap(old, config);
	}
	if (config->local_alarms != old->local_alarms ||
	    config->obey_admin_status != old->obey_admin_status ||
	    config->hello_interval != old->hello_interval)
		rsvp_sweep_start(rn);
	if (config->hello_interval != old->hello_interval && config->mode == RSVP_MODE_TRANSIT)
		rsvp_neighbours_wake(rn);
	rsvp_config_free(old, config);
	rsvp_event_bare(rn, RSVP_EVENT_CONFIG);
	return err;
}

static struct rsvp_config *default_config(const struct net *net)
{
	struct rsvp_config *config = kzalloc(sizeof(*config), GFP_KERNEL_ACCOUNT);

	if (!config)
		return NULL;
	config->mode = net_eq(net, &init_net) ? RSVP_MODE_OBSERVE : RSVP_MODE_OFF;
	config->labels = RSVP_LABELS_SWAP;
	config->rate_limit = 1000;
	config->max_sessions = SZ_1M;
	config->max_bytes = (u64)totalram_pages() * PAGE_SIZE / 16;
	if (net->user_ns != &init_user_ns)
		config->max_bytes = min_t(u64, config->max_bytes, RSVP_USERNS_MAX_BYTES);
	config->k = 3;
	config->requester_share = 100;
	config->interface_share = 90;
	config->strict = true;
	config->diagnostics = true;
	config->local_alarms = true;
	config->obey_admin_status = true;
	return config;
}

static int __net_init rsvp_net_init(struct net *net)
{
	struct rsvp_config *config = default_config(net);
	struct rsvp_net *rn = rsvp_net(net);
	int err = -ENOMEM;

	rn->net = net;
	mutex_init(&rn->config_lock);
	spin_lock_init(&rn->events.lock);
	INIT_LIST_HEAD(&rn->keys.all);
	rsvp_neighbours_init(rn);
	rsvp_sweep_init(rn);
	RCU_INIT_POINTER(rn->config, config);
	rn->stats = alloc_percpu_gfp(struct rsvp_stats, GFP_KERNEL_ACCOUNT);
	if (!config || !rn->stats)
		goto err_free;
	err = rsvp_limiter_init(&rn->limiter);
	if (err)
		goto err_free;
	err = rsvp_table_init(&rn->table);
	if (err)
		goto err_limiter;
	err = rsvp_reasm_net_init(rn);
	if (err)
		goto err_table;
	return 0;

err_table:
	rsvp_table_destroy(&rn->table);
err_limiter:
	rsvp_limiter_destroy(&rn->limiter);
err_free:
	free_percpu(rn->stats);
	kfree(config);
	return err;
}

static void __net_exit rsvp_net_pre_exit(struct net *net)
{
	fqdir_pre_exit(rsvp_net(net)->fqdir);
}

static void __net_exit rsvp_net_exit(struct net *net)
{
	struct rsvp_net *rn = rsvp_net(net);

	mutex_lock(&rn->config_lock);
	rsvp_sa_flush(rn);
	mutex_unlock(&rn->config_lock);
	fqdir_exit(rn->fqdir);
	rsvp_table_destroy(&rn->table);
	rsvp_limiter_destroy(&rn->limiter);
	free_percpu(rn->stats);
	rsvp_config_free(rcu_dereference_protected(rn->config, true), NULL);
	mutex_destroy(&rn->config_lock);
}

static struct pernet_operations rsvp_net_ops = {
	.init = rsvp_net_init,
	.pre_exit = rsvp_net_pre_exit,
	.exit = rsvp_net_exit,
	.id = &rsvp_net_id,
	.size = sizeof(struct rsvp_net),
};

static int __net_init rsvp_run_init(struct net *net)
{
	struct rsvp_net *rn = rsvp_net(net);
	int err = 0;

	mutex_lock(&rn->config_lock);
	if (rsvp_config_locked(rn)->mode != RSVP_MODE_OFF)
		err = start(rn);
	mutex_unlock(&rn->config_lock);
	return err;
}

/* Nothing can change the mode now. The kernel lets a grace period pass after this. */
static void __net_exit rsvp_run_pre_exit(struct net *net)
{
	if (rsvp_net(net)->routes)
		rsvp_hooks_unregister(rsvp_net(net));
}

/* Any user can make namespaces, so those that end together wait for one grace period. */
static void __net_exit rsvp_run_exit_batch(struct list_head *nets)
{
	bool had_timers = false;
	struct rsvp_net *rn;
	struct net *net;

	list_for_each_entry(net, nets, exit_list)
		if (rsvp_net(net)->routes)
			had_timers |= rsvp_flush_begin(rsvp_net(net));
	if (had_timers)
		synchronize_net();
	list_for_each_entry(net, nets, exit_list) {
		rn = rsvp_net(net);
		mutex_lock(&rn->config_lock);
		if (rn->routes)
			release_end(rn);
		mutex_unlock(&rn->config_lock);
	}
}

/* As a device's, these end before the loopback device and the routes that our timers use. */
static struct pernet_operations rsvp_run_ops = {
	.init = rsvp_run_init,
	.pre_exit = rsvp_run_pre_exit,
	.exit_batch = rsvp_run_exit_batch,
};

static int device_event(struct notifier_block *block, unsigned long event, void *info)
{
	struct net_device *dev = netdev_notifier_info_to_dev(info);
	struct rsvp_net *rn = rsvp_net(dev_net(dev));

	if (event != NETDEV_UNREGISTER)
		return NOTIFY_DONE;
	mutex_lock(&rn->config_lock);
	if (rn->routes)
		rsvp_route_cache_drop(rn);
	/* A namespace that is on its way out has stopped, whatever its mode says. */
	if (rsvp_alarms_clear(rn, rsvp_alarm_bucket(rn, dev->ifindex), dev->ifindex, -1) &&
	    rn->routes)
		rsvp_sweep_start(rn);
	mutex_unlock(&rn->config_lock);
	return NOTIFY_DONE;
}

static struct notifier_block device_notifier = { .notifier_call = device_event };

int __init rsvp_net_register(void)
{
	int err = register_pernet_subsys(&rsvp_net_ops);

	if (err)
		return err;
	err = register_netdevice_notifier(&device_notifier);
	if (err)
		goto err_subsys;
	err = register_pernet_device(&rsvp_run_ops);
	if (err)
		goto err_notifier;
	return 0;

err_notifier:
	unregister_netdevice_notifier(&device_notifier);
err_subsys:
	unregister_pernet_subsys(&rsvp_net_ops);
	return err;
}

void rsvp_net_unregister(void)
{
	unregister_pernet_device(&rsvp_run_ops);
	unregister_netdevice_notifier(&device_notifier);
	unregister_pernet_subsys(&rsvp_net_ops);
}
