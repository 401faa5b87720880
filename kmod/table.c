// SPDX-License-Identifier: GPL-2.0
#include <linux/jhash.h>
#include <linux/prefetch.h>
#include <linux/rhashtable.h>

#include "compat/compat.h"
#include "msgid.h"
#include "timer.h"

#define LSP_IPV4_WORDS	3
#define LSP_IPV6_WORDS	9
#define SHARD_SHIFT	28
/* One short of all ones, so that a walk can step past any ID. */
#define INDEX_MAX	((1U << SHARD_SHIFT) - 2)

struct lookup {
	int vrf;
	struct rsvp_key key;
};

/*
 * With the VRF and C-Type in the seed, an IPv4 session takes one round. They are a
 * factor of it: jhash2() adds the seed to the first words, which could cancel a term.
 */
static __always_inline u32 hash_key(const u32 *words, u32 count, u32 vrf, u32 seed)
{
	return jhash2(words + 1, count - 1, seed * (vrf << 9 | words[0] << 1 | 1));
}

static u32 hash_session(const void *data, u32 len, u32 seed)
{
	const struct rsvp_session *s = data;

	return hash_key(s->key, s->key_words, s->vrf, seed);
}

static __always_inline u32 hash_lookup(const struct lookup *l, u32 count, u32 seed)
{
	return hash_key(l->key.words, count, l->vrf, seed);
}

static __always_inline bool differs(const struct rsvp_session *s, const struct lookup *l, u32 count)
{
	return s->key_words != count || s->vrf != l->vrf ||
	       !rsvp_words_equal((const u8 *)s->key, (const u8 *)l->key.words, 4 * count);
}

static u32 hash_any(const void *key, u32 len, u32 seed)
{
	return hash_lookup(key, ((const struct lookup *)key)->key.count, seed);
}

static int compare_any(struct rhashtable_compare_arg *arg, const void *s)
{
	return differs(s, arg->key, ((const struct lookup *)arg->key)->key.count);
}

/* The same for the keys of LSPs, whose known length leaves no loop. */
static __always_inline u32 hash_lsp4(const void *key, u32 len, u32 seed)
{
	return hash_lookup(key, 1 + LSP_IPV4_WORDS, seed);
}

static __always_inline int compare_lsp4(struct rhashtable_compare_arg *arg, const void *s)
{
	return differs(s, arg->key, 1 + LSP_IPV4_WORDS);
}

static __always_inline u32 hash_lsp6(const void *key, u32 len, u32 seed)
{
	return hash_lookup(key, 1 + LSP_IPV6_WORDS, seed);
}

static __always_inline int compare_lsp6(struct rhashtable_compare_arg *arg, const void *s)
{
	return differs(s, arg->key, 1 + LSP_IPV6_WORDS);
}

#define PARAMS(hash, compare) {					\
	.head_offset = offsetof(struct rsvp_session, node),	\
	.hashfn = (hash),					\
	.obj_hashfn = hash_session,				\
	.obj_cmpfn = (compare),					\
	.automatic_shrinking = true,				\
}

static const struct rhashtable_params params = PARAMS(hash_any, compare_any);
static const struct rhashtable_params lsp4_params = PARAMS(hash_lsp4, compare_lsp4);
static const struct rhashtable_params lsp6_params = PARAMS(hash_lsp6, compare_lsp6);

static __always_inline void prefetch_256(const void *p)
{
	prefetch(p);
	prefetch(p + 64);
	prefetch(p + 128);
	prefetch(p + 192);
}

/* In a large table none of this is in the cache, and its lines would be missed one by one. */
static __always_inline void prefetch_states(const struct rsvp_session *s)
{
	const void *path = READ_ONCE(s->paths.first), *resv = READ_ONCE(s->resvs.first);

	prefetch_256(path);
	prefetch_256(path + 256);
	prefetch_256(resv);
	prefetch(resv + 256);
}

static __always_inline struct rsvp_session *find(const struct rsvp_ctx *ctx,
						 const struct rsvp_obj *o, size_t words,
						 const struct rhashtable_params how)
{
	struct lookup l __uninitialized;
	struct rsvp_session *s;

	l.vrf = ctx->vrf;
	rsvp_session_key_of(o, words, &l.key);
	s = rhashtable_lookup(&ctx->rn->table.by_key, &l, how);
	if (likely(s))
		prefetch_states(s);
	return s;
}

static noinline struct rsvp_session *find_any(const struct rsvp_ctx *ctx, const struct rsvp_obj *o)
{
	return find(ctx, o, rsvp_body_len(o) / 4, params);
}

static noinline struct rsvp_session *find_lsp6(const struct rsvp_ctx *ctx, const struct rsvp_obj *o)
{
	return find(ctx, o, LSP_IPV6_WORDS, lsp6_params);
}

struct rsvp_session *rsvp_session_find(const struct rsvp_ctx *ctx, const struct rsvp_obj *o)
{
	if (o->ctype == RSVP_CTYPE_LSP_IPV4)
		return find(ctx, o, LSP_IPV4_WORDS, lsp4_params);
	if (o->ctype == RSVP_CTYPE_LSP_IPV6 && rsvp_body_len(o) == 4 * LSP_IPV6_WORDS)
		return find_lsp6(ctx, o);
	return find_any(ctx, o);
}

void *rsvp_table_alloc(const struct rsvp_ctx *ctx, size_t size, size_t credit)
{
	atomic64_t *bytes = &ctx->rn->table.bytes;
	bool fits = atomic64_add_return(size, bytes) - credit <= ctx->config->max_bytes ||
		    size <= credit;
	void *p = fits ? rsvp_net_alloc(ctx->rn, size, 0) : NULL;

	if (!p) {
		atomic64_sub(size, bytes);
		rsvp_count(ctx, fits ? RSVP_C_no_memory : RSVP_C_limit_bytes);
	}
	return p;
}

/* The top of the table is kept for interfaces that hold little, however many are flooded. */
bool rsvp_share_allows(const struct rsvp_ctx *ctx, u64 held, u64 total, u64 max)
{
	u64 kept = mul_u64_u32_div(max, 100 - ctx->config->interface_share, 100);

	/* What is beyond @max is refused for that. */
	if (total <= max - kept || total > max || held <= min(kept, max - kept))
		return true;
	rsvp_count(ctx, RSVP_C_limit_interface);
	return false;
}

static size_t session_size(unsigned int key_words)
{
	return kmalloc_size_roundup(sizeof(struct rsvp_session) + key_words * sizeof(u32));
}

static void uncount(struct rsvp_table *table, const struct rsvp_session *s)
{
	atomic64_sub(session_size(s->key_words), &table->bytes);
	atomic_long_dec(&table->shares[s->share].sessions);
	atomic_dec(&table->sessions);
}

static struct rsvp_session *session_alloc(const struct rsvp_ctx *ctx, const struct lookup *l)
{
	struct rsvp_table *table = &ctx->rn->table;
	size_t size = session_size(l->key.count);
	u32 total = atomic_inc_return(&table->sessions), max = ctx->config->max_sessions;
	u8 share = rsvp_share_of(ctx->ifindex);
	long held = atomic_long_inc_return(&table->shares[share].sessions);
	struct rsvp_session *s;

	if (total > max) {
		rsvp_count(ctx, RSVP_C_limit_sessions);
		goto err_count;
	}
	if (share && !rsvp_share_allows(ctx, held, total, max))
		goto err_count;
	s = rsvp_table_alloc(ctx, size, 0);
	if (!s)
		goto err_count;
	memset(s, 0, size);
	spin_lock_init(&s->lock);
	s->rn = ctx->rn;
	s->vrf = l->vrf;
	s->birth = atomic_inc_return(&table->births);
	s->key_words = l->key.count;
	s->share = share;
	memcpy(s->key, l->key.words, l->key.count * sizeof(u32));
	return s;

err_count:
	atomic_long_dec(&table->shares[share].sessions);
	atomic_dec(&table->sessions);
	return NULL;
}

static void erase_id(struct rsvp_table *table, const struct rsvp_session *s)
{
	xa_erase(&table->by_id[s->id >> SHARD_SHIFT], s->id & (BIT(SHARD_SHIFT) - 1));
}

static int insert(struct rsvp_table *table, struct rsvp_session *s, const struct lookup *l)
{
	u32 index, shard = smp_processor_id() % RSVP_ID_SHARDS;
	int err;

	err = xa_alloc(&table->by_id[shard], &index, NULL, XA_LIMIT(1, INDEX_MAX),
		       GFP_ATOMIC | __GFP_NOWARN);
	if (err)
		return err;
	s->id = shard << SHARD_SHIFT | index;
	spin_lock(&s->lock);
	err = rhashtable_lookup_insert_key(&table->by_key, l, &s->node, params);
	if (!err) {
		/* The slot is reserved, so this allocates nothing. */
		xa_store(&table->by_id[shard], index, s, GFP_ATOMIC);
		rsvp_timer_start(s);
		__release(&s->lock);
		return 0;
	}
	spin_unlock(&s->lock);
	erase_id(table, s);
	return err;
}

static noinline struct rsvp_session *session_add(const struct rsvp_ctx *ctx,
						 const struct rsvp_obj *o)
{
	struct rsvp_table *table = &ctx->rn->table;
	struct rsvp_session *s;
	struct lookup l;
	int err;

	l.vrf = ctx->vrf;
	rsvp_session_key(o, &l.key);
	do {
		s = session_alloc(ctx, &l);
		if (!s)
			return NULL;
		err = insert(table, s, &l);
		if (!err)
			return s;
		uncount(table, s);
		kfree(s);
		s = rsvp_session_open(ctx, o);
	} while (!s && err == -EEXIST);
	if (!s)
		rsvp_count(ctx, RSVP_C_no_memory);
	return s;
}

struct rsvp_session *rsvp_session_create(const struct rsvp_ctx *ctx, const struct rsvp_obj *o)
{
	return rsvp_session_open(ctx, o) ?: session_add(ctx, o);
}

static noinline void session_remove(struct rsvp_session *s)
{
	struct rsvp_table *table = &s->rn->table;

	s->dead = true;
	rhashtable_remove_fast(&table->by_key, &s->node, params);
	erase_id(table, s);
	uncount(table, s);
	if (timer_delete(&s->timer))
		kfree_rcu(s, rcu);
}

void rsvp_session_close(struct rsvp_session *s)
{
	__acquire(&s->lock);
	if (unlikely(hlist_empty(&s->paths) && hlist_empty(&s->resvs) && hlist_empty(&s->held)))
		session_remove(s);
	spin_unlock(&s->lock);
}

struct rsvp_session *rsvp_session_from(struct rsvp_table *table, u32 id)
{
	unsigned long index = id & (BIT(SHARD_SHIFT) - 1);
	struct rsvp_session *s;
	unsigned int shard;

	for (shard = id >> SHARD_SHIFT; shard < RSVP_ID_SHARDS; shard++, index = 0) {
		s = xa_find(&table->by_id[shard], &index, INDEX_MAX, XA_PRESENT);
		if (s)
			return s;
	}
	return NULL;
}

int rsvp_table_init(struct rsvp_table *table)
{
	int i, err;

	for (i = 0; i < RSVP_ID_SHARDS; i++)
		xa_init_flags(&table->by_id[i], XA_FLAGS_ALLOC1 | XA_FLAGS_LOCK_BH);
	rsvp_timer_table_init(table);
	err = rhashtable_init(&table->by_key, &params);
	if (err)
		return err;
	err = rsvp_msgid_table_init(table);
	if (err)
		rhashtable_destroy(&table->by_key);
	return err;
}

void rsvp_table_destroy(struct rsvp_table *table)
{
	int i;

	WARN_ON(atomic_read(&table->sessions) || atomic64_read(&table->bytes));
	rhashtable_destroy(&table->by_msgid);
	rhashtable_destroy(&table->by_key);
	for (i = 0; i < RSVP_ID_SHARDS; i++)
		xa_destroy(&table->by_id[i]);
}
