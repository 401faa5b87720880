// SPDX-License-Identifier: GPL-2.0
#include <linux/bsearch.h>
#include <linux/siphash.h>
#include <linux/sort.h>

#include "policy.h"
#include "ratelimit.h"

/* Requesters whose hashes collide have one share between them. */
#define SHARE_BUCKETS	4096

/**
 * struct prefix - an entry in a list of prefixes, which is sorted and has no overlaps
 * @high: the first 64 bits
 * @low: and the rest
 * @addr_len: 4 or 16
 * @bits: how many count
 */
struct prefix {
	u64 high;
	u64 low;
	u8 addr_len;
	u8 bits;
};

struct shares {
	hsiphash_key_t key;
	atomic64_t full_at[SHARE_BUCKETS];
};

static const struct nla_policy prefix_policy[RSVP_A_PREFIX_MAX + 1] = {
	[RSVP_A_PREFIX_ADDR] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[RSVP_A_PREFIX_LEN] = NLA_POLICY_MAX(NLA_U8, 128),
};

const struct nla_policy rsvp_names_policy[RSVP_A_LIST_MAX + 1] = {
	[RSVP_A_LIST_NAME] = { .type = NLA_NUL_STRING, .len = IFNAMSIZ - 1 },
};

const struct nla_policy rsvp_prefixes_policy[RSVP_A_LIST_MAX + 1] = {
	[RSVP_A_LIST_PREFIX] = NLA_POLICY_NESTED(prefix_policy),
};

static struct rsvp_list *list_new(const struct nlattr *nest, size_t entry_size, unsigned int max,
				  struct netlink_ext_ack *extack)
{
	const struct nlattr *attr;
	struct rsvp_list *list;
	unsigned int count = 0;
	int rest;

	nla_for_each_nested(attr, nest, rest)
		count++;
	if (!count)
		return NULL;
	if (count > max) {
		NL_SET_ERR_MSG_ATTR(extack, nest,
				    "A list holds at most 2000 prefixes or 1024 names");
		return ERR_PTR(-E2BIG);
	}
	list = kvzalloc(sizeof(*list) + count * entry_size + nla_len(nest), GFP_KERNEL_ACCOUNT);
	if (!list)
		return ERR_PTR(-ENOMEM);
	list->given_len = nla_len(nest);
	list->given =
		memcpy((u8 *)list->entries + count * entry_size, nla_data(nest), nla_len(nest));
	return list;
}

static int compare_names(const void *a, const void *b)
{
	return strncmp(a, b, IFNAMSIZ);
}

struct rsvp_list *rsvp_names_new(const struct nlattr *nest, struct netlink_ext_ack *extack)
{
	struct rsvp_list *list = list_new(nest, IFNAMSIZ, RSVP_INTERFACES_MAX, extack);
	const struct nlattr *attr;
	char *name;
	int rest;

	if (IS_ERR_OR_NULL(list))
		return list;
	nla_for_each_nested(attr, nest, rest) {
		name = (char *)list->entries + IFNAMSIZ * list->count++;
		nla_strscpy(name, attr, IFNAMSIZ);
		if (!dev_valid_name(name)) {
			NL_SET_ERR_MSG_ATTR(extack, attr, "No interface can have this name");
			kvfree(list);
			return ERR_PTR(-EINVAL);
		}
	}
	sort(list->entries, list->count, IFNAMSIZ, compare_names, NULL);
	return list;
}

bool rsvp_names_have(const struct rsvp_list *names, const struct net_device *dev)
{
	return names && __inline_bsearch(dev->name, names->entries, names->count, IFNAMSIZ,
					 compare_names);
}

static void prefix_set(struct prefix *p, const struct rsvp_addr *a)
{
	p->high = (u64)rsvp_get32(a->bytes) << 32 | rsvp_get32(a->bytes + 4);
	p->low = (u64)rsvp_get32(a->bytes + 8) << 32 | rsvp_get32(a->bytes + 12);
	p->addr_len = a->len;
}

static u64 leading(u64 word, int bits)
{
	return bits <= 0 ? 0 : bits >= 64 ? word : word & ~(U64_MAX >> bits);
}

static bool contains(const struct prefix *p, const struct prefix *a)
{
	return p->addr_len == a->addr_len && leading(a->high, p->bits) == p->high &&
	       leading(a->low, p->bits - 64) == p->low;
}

static __always_inline bool starts_before(const struct prefix *a, const struct prefix *b)
{
	if (a->high != b->high)
		return a->addr_len == b->addr_len ? a->high < b->high : a->addr_len < b->addr_len;
	return a->addr_len == b->addr_len ? a->low < b->low : a->addr_len < b->addr_len;
}

static int compare_prefixes(const void *a, const void *b)
{
	return starts_before(b, a) - starts_before(a, b) ?:
	       ((const struct prefix *)a)->bits - ((const struct prefix *)b)->bits;
}

static bool read_prefix(const struct nlattr *nest, struct prefix *p)
{
	const struct nlattr *addr = nla_find_nested(nest, RSVP_A_PREFIX_ADDR);
	const struct nlattr *len = nla_find_nested(nest, RSVP_A_PREFIX_LEN);
	struct rsvp_addr a;

	if (!addr || !len || (nla_len(addr) != 4 && nla_len(addr) != 16))
		return false;
	rsvp_addr_set(&a, nla_data(addr), nla_len(addr));
	prefix_set(p, &a);
	p->bits = nla_get_u8(len);
	return p->bits <= 8 * a.len && contains(p, p);
}

struct rsvp_list *rsvp_prefixes_new(const struct nlattr *nest, struct netlink_ext_ack *extack)
{
	struct rsvp_list *list = list_new(nest, sizeof(struct prefix), RSVP_REQUESTERS_MAX, extack);
	unsigned int i, count = 0;
	const struct nlattr *attr;
	struct prefix *prefixes;
	int rest;

	if (IS_ERR_OR_NULL(list))
		return list;
	prefixes = (struct prefix *)list->entries;
	nla_for_each_nested(attr, nest, rest) {
		if (!read_prefix(attr, &prefixes[count++])) {
			NL_SET_ERR_MSG_ATTR(extack, attr,
					    "A prefix is an address and a length, with no bits set beyond that");
			kvfree(list);
			return ERR_PTR(-EINVAL);
		}
	}
	sort(prefixes, count, sizeof(*prefixes), compare_prefixes, NULL);
	for (i = 0; i < count; i++)
		if (!list->count || !contains(&prefixes[list->count - 1], &prefixes[i]))
			prefixes[list->count++] = prefixes[i];
	return list;
}

bool rsvp_prefixes_have(const struct rsvp_list *list, const struct rsvp_addr *a)
{
	const struct prefix *last = (const struct prefix *)list->entries;
	size_t half, count = list->count;
	struct prefix key;

	/* Only the last prefix that starts at or before the address can hold it. */
	prefix_set(&key, a);
	for (; count > 1; count -= half) {
		half = count / 2;
		if (!starts_before(&key, last + half))
			last += half;
	}
	return contains(last, &key);
}

struct rsvp_list *rsvp_shares_new(void)
{
	struct rsvp_list *list =
		kvzalloc(sizeof(*list) + sizeof(struct shares), GFP_KERNEL_ACCOUNT);
	struct shares *shares;

	if (!list)
		return ERR_PTR(-ENOMEM);
	shares = (struct shares *)list->entries;
	get_random_bytes(&shares->key, sizeof(shares->key));
	return list;
}

static u32 share_rate(const struct rsvp_config *config)
{
	return div_u64((u64)config->rate_limit * config->requester_share, 100) ?: 1;
}

static atomic64_t *share_of(const struct rsvp_config *config, const struct rsvp_addr *requester)
{
	struct shares *shares = (struct shares *)config->lists[RSVP_LIST_SHARES]->entries;
	const u32 *words = requester->words;
	u32 hash = hsiphash_4u32(words[0], words[1], words[2], words[3], &shares->key);

	return &shares->full_at[hash % SHARE_BUCKETS];
}

bool rsvp_share_allow(const struct rsvp_config *config, const struct rsvp_addr *requester)
{
	return rsvp_bucket_take(share_of(config, requester), share_rate(config), 1,
				ktime_get_coarse_ns());
}

void rsvp_share_owe(const struct rsvp_config *config, const struct rsvp_addr *requester, u32 count)
{
	rsvp_bucket_owe(share_of(config, requester), share_rate(config), count,
			ktime_get_coarse_ns());
}

void rsvp_config_free(struct rsvp_config *config, const struct rsvp_config *other)
{
	int i;

	for (i = 0; i < RSVP_LISTS; i++)
		if (config->lists[i] && (!other || config->lists[i] != other->lists[i]))
			kvfree_rcu(config->lists[i], rcu);
	kfree_rcu(config, rcu);
}
