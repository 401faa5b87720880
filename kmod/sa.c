// SPDX-License-Identifier: GPL-2.0
#include <linux/jhash.h>
#include <linux/netdevice.h>
#include <linux/rculist.h>

#include "sa.h"

/* How far into its life a key takes over from one that has no end. */
#define TAKEOVER_SECONDS	300

static unsigned int peer_bucket(const struct rsvp_addr *peer)
{
	return jhash2(peer->words, ARRAY_SIZE(peer->words), 0) % RSVP_KEY_BUCKETS;
}

static unsigned int dev_bucket(const char *name)
{
	return jhash(name, strnlen(name, IFNAMSIZ), 0) % RSVP_KEY_BUCKETS;
}

static bool applies(const struct rsvp_sa *sa, const struct rsvp_scope *scope)
{
	return (sa->direction == RSVP_DIRECTION_BOTH || sa->direction == scope->direction) &&
	       (!sa->dev[0] || !strncmp(sa->dev, scope->dev->name, IFNAMSIZ));
}

struct rsvp_sa *rsvp_scope_next(const struct rsvp_scope *scope, struct rsvp_sa *sa)
{
	const struct hlist_head *head;
	struct hlist_node *node;

	if (sa) {
		node = rcu_dereference(hlist_next_rcu(scope->by_peer ? &sa->by_peer : &sa->by_dev));
	} else {
		head = scope->by_peer ? &scope->keys->by_peer[peer_bucket(scope->peer)] :
					&scope->keys->by_dev[dev_bucket(scope->dev->name)];
		node = rcu_dereference(hlist_first_rcu(head));
	}
	for (; node; node = rcu_dereference(hlist_next_rcu(node))) {
		sa = scope->by_peer ? hlist_entry(node, struct rsvp_sa, by_peer) :
				      hlist_entry(node, struct rsvp_sa, by_dev);
		if (applies(sa, scope) &&
		    (scope->by_peer ? rsvp_addr_equal(&sa->peer, scope->peer) : !sa->peer.len))
			return sa;
	}
	return NULL;
}

bool rsvp_scope_init(struct rsvp_scope *scope, const struct rsvp_net *rn,
		     const struct net_device *dev, const struct rsvp_addr *peer,
		     enum rsvp_direction direction)
{
	const struct rsvp_sa *sa;

	*scope = (struct rsvp_scope) {
		.keys = &rn->keys, .dev = dev, .peer = peer, .direction = direction,
		.by_peer = true, .now = ktime_get_real_seconds(),
	};
	if (rsvp_scope_next(scope, NULL))
		return true;
	scope->by_peer = false;
	/* A key for one neighbour on an interface closes it to those that have none. */
	hlist_for_each_entry_rcu(sa, &rn->keys.by_dev[dev_bucket(dev->name)], by_dev)
		if (applies(sa, scope))
			return true;
	return false;
}

/* RFC 2747 5.1: change over in the middle of the time that both keys live. */
static struct rsvp_sa *preferred(struct rsvp_sa *older, struct rsvp_sa *newer, u64 now)
{
	if (older->start == newer->start)
		return older->id > newer->id ? older : newer;
	if (older->start > newer->start)
		swap(older, newer);
	return now - newer->start >= (older->end ? (older->end - newer->start) / 2 :
						   TAKEOVER_SECONDS) ? newer : older;
}

struct rsvp_sa *rsvp_scope_current(const struct rsvp_scope *scope)
{
	struct rsvp_sa *sa, *best = NULL, *last = NULL;

	rsvp_for_each_sa(sa, scope) {
		if (rsvp_sa_is_live(sa, scope->now))
			best = best ? preferred(best, sa, scope->now) : sa;
		else if (rsvp_sa_has_ended(sa, scope->now) && (!last || sa->end > last->end))
			last = sa;
	}
	/* RFC 2747 5.3: the last key outlives its end. */
	return best ?: last;
}

struct rsvp_sa *rsvp_scope_find(const struct rsvp_scope *scope, u64 id)
{
	struct rsvp_sa *sa;

	rsvp_for_each_sa(sa, scope)
		if (sa->id == id &&
		    (rsvp_sa_is_live(sa, scope->now) || sa == rsvp_scope_current(scope)))
			break;
	return sa;
}

static bool clash(const struct rsvp_sa *a, const struct rsvp_sa *b)
{
	return a != b && a->id == b->id && !strcmp(a->dev, b->dev) &&
	       rsvp_addr_equal(&a->peer, &b->peer) &&
	       (a->direction == b->direction || a->direction == RSVP_DIRECTION_BOTH ||
		b->direction == RSVP_DIRECTION_BOTH);
}

static void replace(struct rsvp_sa *old, struct rsvp_sa *sa)
{
	if (rsvp_secret_equal(old->secret, sa->secret)) {
		rsvp_secret_free(sa->secret);
		sa->secret = old->secret;
	}
	sa->serial = old->serial;
	list_replace(&old->all, &sa->all);
	if (sa->peer.len)
		hlist_replace_rcu(&old->by_peer, &sa->by_peer);
	if (sa->dev[0])
		hlist_replace_rcu(&old->by_dev, &sa->by_dev);
	if (sa->secret != old->secret)
		rsvp_secret_retire(old->secret);
	kfree_rcu(old, rcu);
}

bool rsvp_sa_add(struct rsvp_net *rn, struct rsvp_sa *sa)
{
	struct rsvp_keys *keys = &rn->keys;
	struct rsvp_sa *old;

	lockdep_assert_held(&rn->config_lock);
	list_for_each_entry(old, &keys->all, all) {
		if (clash(old, sa)) {
			replace(old, sa);
			rsvp_sa_remove(rn, sa);
			return true;
		}
	}
	if (keys->count == RSVP_KEYS_MAX)
		return false;
	sa->serial = ++keys->serial;
	list_add_tail(&sa->all, &keys->all);
	if (sa->peer.len)
		hlist_add_tail_rcu(&sa->by_peer, &keys->by_peer[peer_bucket(&sa->peer)]);
	if (sa->dev[0])
		hlist_add_tail_rcu(&sa->by_dev, &keys->by_dev[dev_bucket(sa->dev)]);
	WRITE_ONCE(keys->count, keys->count + 1);
	return true;
}

static void remove(struct rsvp_net *rn, struct rsvp_sa *sa)
{
	lockdep_assert_held(&rn->config_lock);
	list_del(&sa->all);
	hlist_del_init_rcu(&sa->by_peer);
	hlist_del_init_rcu(&sa->by_dev);
	WRITE_ONCE(rn->keys.count, rn->keys.count - 1);
	rsvp_secret_retire(sa->secret);
	kfree_rcu(sa, rcu);
}

bool rsvp_sa_remove(struct rsvp_net *rn, const struct rsvp_sa *like)
{
	unsigned int before = rn->keys.count;
	struct rsvp_sa *sa, *next;

	list_for_each_entry_safe(sa, next, &rn->keys.all, all)
		if (clash(sa, like))
			remove(rn, sa);
	return rn->keys.count < before;
}

void rsvp_sa_flush(struct rsvp_net *rn)
{
	struct rsvp_sa *sa, *next;

	list_for_each_entry_safe(sa, next, &rn->keys.all, all)
		remove(rn, sa);
}
