// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <sys/param.h>

#include "agent.h"
#include "bandwidth.h"
#include "exposition.h"
#include "lib/alloc.h"
#include "lib/ifname.h"
#include "lib/setting_list.h"
#include "timer.h"
#include "wire/intserv.h"

#define UNLIMITED	UINT64_MAX

enum { BANDWIDTH };

static const struct rsvp_setting settings[] = {
	[BANDWIDTH] = { "bandwidth", .kind = RSVP_SETTING_RATE, .max = RSVP_RATE_MAX - 1 },
	{}
};

/**
 * struct rsvp_ledger - one interface's account at one stage; it lasts while it has claims
 * @node: in books.ledgers
 * @claims: by holding priority
 * @used: by priority, the bit/s that are held at it or at a higher one
 * @count: how many claims there are
 * @ifindex: the interface
 * @stage: enum rsvp_stage
 */
struct rsvp_ledger {
	struct rsvp_node node;
	LIST_HEAD(, rsvp_claim) claims[RSVP_PRIORITIES];
	u64 used[RSVP_PRIORITIES];
	u32 count;
	u32 ifindex;
	u8 stage;
};

/**
 * struct books - all the accounts
 * @ledgers: by interface
 * @sharing: the claims that share, by session and ledger
 * @limits: the reservable bit/s, by the interface's escaped name
 */
static struct books {
	struct rsvp_hash ledgers;
	struct rsvp_hash sharing;
	json_t *limits;
} books;

#define ledger_at(n) rsvp_container_of(n, struct rsvp_ledger, node)

static u64 valid_rate(const struct rsvp_obj *spec)
{
	u64 rate = rsvp_rate_of(spec);

	return rate == RSVP_RATE_INVALID ? 0 : rate;
}

struct rsvp_demand rsvp_demand_of(const struct rsvp_entry *e, enum rsvp_stage stage)
{
	u64 offered = valid_rate(rsvp_find(&e->msg, RSVP_SLOT_TSPEC));
	struct rsvp_attribute attribute = rsvp_attribute_of(&e->msg);
	bool is_lsp = rsvp_find(&e->msg, RSVP_SLOT_LABEL_REQUEST);
	struct rsvp_demand d = {
		.rate = valid_rate(e->flowspec),
		.ifindex = e->ends_here ? 0 : e->out_ifindex,
		/* RFC 3209 4.7.3. Two LSPs that take better than they hold would take turns. */
		.setup = MAX(attribute.setup, attribute.hold),
		.hold = attribute.hold,
		.shared = e->flowspec ? e->style != RSVP_STYLE_FF :
					rsvp_attribute_flags(&e->msg) & RSVP_ATTR_SE_STYLE,
	};

	/* RFC 2205 2.2. While a tunnel grows, its old LSP is sent the new one's FLOWSPEC. */
	if (is_lsp && e->flowspec && rsvp_intserv_service(e->flowspec) != RSVP_SERVICE_GUARANTEED)
		d.rate = MIN(d.rate, offered);
	if (is_lsp && stage == RSVP_STAGE_HELD)
		d.rate = MAX(d.rate, offered);
	return d;
}

static u64 limit_of(u32 ifindex)
{
	const json_t *limit = json_object_size(books.limits) ?
			      json_object_get(books.limits, rsvp_ifname(ifindex)) : NULL;
	u64 rate = json_integer_value(limit);

	/* An LSP that asks for all of it can say so only as a float, which may be a little more. */
	return limit ? MAX(rate, (u64)(float)rate) : UNLIMITED;
}

static u32 ledger_hash(u32 ifindex, u8 stage)
{
	return rsvp_hash_bytes(stage, &ifindex, sizeof(ifindex));
}

static struct rsvp_ledger *find_ledger(u32 ifindex, u8 stage)
{
	u32 hash = ledger_hash(ifindex, stage);

	rsvp_for_each_match(node, &books.ledgers, hash)
		if (ledger_at(node)->ifindex == ifindex && ledger_at(node)->stage == stage)
			return ledger_at(node);
	return NULL;
}

static struct rsvp_ledger *get_ledger(u32 ifindex, u8 stage)
{
	struct rsvp_ledger *ledger = find_ledger(ifindex, stage);

	if (!ledger) {
		ledger = rsvp_alloc(sizeof(*ledger));
		ledger->ifindex = ifindex;
		ledger->stage = stage;
		rsvp_hash_add(&books.ledgers, &ledger->node, ledger_hash(ifindex, stage));
	}
	return ledger;
}

static struct rsvp_lsp_state *owner(const struct rsvp_claim *claim)
{
	return rsvp_container_of(claim - claim->stage, struct rsvp_lsp_state, claims);
}

static u32 sharing_hash(const struct rsvp_lsp_state *lsp, const struct rsvp_ledger *ledger)
{
	return rsvp_session_hash(rsvp_lsp_name_of(lsp).session, ledger->node.hash);
}

/* Set @extra to what @claim, as that of @lsp, adds to its ledger's use beyond all other LSPs. */
static void measure(const struct rsvp_lsp_state *lsp, const struct rsvp_claim *claim,
		    u64 extra[RSVP_PRIORITIES])
{
	u64 covered[RSVP_PRIORITIES] = {}, most = 0;

	if (claim->shared && claim->ledger) {
		u32 hash = sharing_hash(lsp, claim->ledger);

		rsvp_for_each_match(node, &books.sharing, hash) {
			struct rsvp_claim *c = rsvp_container_of(node, struct rsvp_claim, sharing);

			if (c->ledger == claim->ledger && owner(c) != lsp &&
			    rsvp_session_equal(rsvp_lsp_name_of(owner(c)).session,
					       rsvp_lsp_name_of(lsp).session))
				covered[c->hold] = MAX(covered[c->hold], c->rate);
		}
	}
	for (unsigned int p = 0; p < RSVP_PRIORITIES; p++) {
		most = MAX(most, covered[p]);
		extra[p] = p >= claim->hold && claim->rate > most ? claim->rate - most : 0;
	}
}

bool rsvp_bandwidth_fits(const struct rsvp_lsp_state *lsp, enum rsvp_stage stage,
			 const struct rsvp_demand *d)
{
	struct rsvp_claim wanted = { .ledger = find_ledger(d->ifindex, stage), .rate = d->rate,
				     .hold = d->hold, .shared = d->shared };
	u64 more[RSVP_PRIORITIES], less[RSVP_PRIORITIES] = {}, used;

	measure(lsp, &wanted, more);
	if (wanted.ledger && wanted.ledger == lsp->claims[stage].ledger)
		measure(lsp, &lsp->claims[stage], less);
	/* What takes no more is let be, even where the limit has been lowered. */
	if (!d->ifindex || more[RSVP_PRIORITY_LOWEST] <= less[RSVP_PRIORITY_LOWEST])
		return true;
	used = wanted.ledger ? wanted.ledger->used[d->setup] : 0;
	return used - less[d->setup] + more[d->setup] <= limit_of(d->ifindex);
}

void rsvp_bandwidth_release(struct rsvp_lsp_state *lsp, enum rsvp_stage stage)
{
	struct rsvp_claim *claim = &lsp->claims[stage];
	struct rsvp_ledger *ledger = claim->ledger;
	u64 extra[RSVP_PRIORITIES];

	if (!ledger)
		return;
	measure(lsp, claim, extra);
	for (unsigned int p = 0; p < RSVP_PRIORITIES; p++)
		ledger->used[p] -= extra[p];
	if (claim->shared)
		rsvp_hash_del(&books.sharing, &claim->sharing);
	LIST_REMOVE(claim, peers);
	claim->ledger = NULL;
	if (!--ledger->count) {
		rsvp_hash_del(&books.ledgers, &ledger->node);
		free(ledger);
	}
}

bool rsvp_bandwidth_claim(struct rsvp_lsp_state *lsp, enum rsvp_stage stage,
			  const struct rsvp_demand *d)
{
	struct rsvp_ledger *ledger = find_ledger(d->ifindex, stage);
	u64 before = ledger ? ledger->used[RSVP_PRIORITY_LOWEST] : 0, extra[RSVP_PRIORITIES];
	struct rsvp_claim *claim = &lsp->claims[stage];

	if (ledger && claim->ledger == ledger && claim->rate == d->rate && claim->hold == d->hold &&
	    claim->shared == d->shared)
		return false;
	rsvp_bandwidth_release(lsp, stage);
	if (!d->rate || !d->ifindex)
		return false;
	ledger = get_ledger(d->ifindex, stage);
	*claim = (struct rsvp_claim){ .ledger = ledger, .rate = d->rate, .hold = d->hold,
				      .stage = stage, .shared = d->shared };
	measure(lsp, claim, extra);
	for (unsigned int p = 0; p < RSVP_PRIORITIES; p++)
		ledger->used[p] += extra[p];
	if (claim->shared)
		rsvp_hash_add(&books.sharing, &claim->sharing, sharing_hash(lsp, ledger));
	LIST_INSERT_HEAD(&ledger->claims[claim->hold], claim, peers);
	ledger->count++;
	return ledger->used[RSVP_PRIORITY_LOWEST] > before;
}

struct rsvp_lsp_state *rsvp_bandwidth_victim(const struct rsvp_lsp_state *lsp, u8 setup)
{
	const struct rsvp_ledger *ledger = lsp->claims[RSVP_STAGE_RESERVED].ledger;
	u64 extra[RSVP_PRIORITIES];
	struct rsvp_claim *claim;

	if (!ledger || ledger->used[RSVP_PRIORITY_LOWEST] <= limit_of(ledger->ifindex))
		return NULL;
	for (unsigned int p = RSVP_PRIORITY_LOWEST; p > setup; p--) {
		LIST_FOREACH(claim, &ledger->claims[p], peers) {
			struct rsvp_claim raised = *claim;

			/* Spare one whose bandwidth a stronger LSP of its session would keep. */
			raised.hold = setup;
			measure(owner(claim), &raised, extra);
			if (extra[setup])
				return owner(claim);
		}
	}
	return NULL;
}

bool rsvp_bandwidth_limited(void)
{
	return json_object_size(books.limits);
}

static json_t *describe(json_t *by_name, const char *name)
{
	json_t *out = json_object_get(by_name, name), *list;

	if (out)
		return out;
	out = rsvp_json_set(by_name, name, json_object());
	rsvp_json_set_name(out, "dev", name);
	rsvp_json_set(out, "reservable_bps",
		      json_incref(json_object_get(books.limits, name)) ?: json_null());
	rsvp_json_set_uint(out, "reserved_bps", 0);
	rsvp_json_set_uint(out, "held_bps", 0);
	rsvp_json_set_uint(out, "reservations", 0);
	list = rsvp_json_set(out, "reserved_by_priority_bps", json_array());
	for (unsigned int p = 0; p < RSVP_PRIORITIES; p++)
		rsvp_json_append(list, json_integer(0));
	return out;
}

static void describe_ledger(struct rsvp_node *node, void *by_name)
{
	const struct rsvp_ledger *ledger = ledger_at(node);
	json_t *out = describe(by_name, rsvp_ifname(ledger->ifindex));
	json_t *list = json_object_get(out, "reserved_by_priority_bps");

	rsvp_json_set_uint(out, ledger->stage == RSVP_STAGE_HELD ? "held_bps" : "reserved_bps",
			   ledger->used[RSVP_PRIORITY_LOWEST]);
	if (ledger->stage == RSVP_STAGE_HELD)
		return;
	rsvp_json_set_uint(out, "reservations", ledger->count);
	for (unsigned int p = 0; p < RSVP_PRIORITIES; p++)
		json_array_set_new(list, p,
				   rsvp_json_uint(ledger->used[p] - (p ? ledger->used[p - 1] : 0)));
}

json_t *rsvp_bandwidth_json(void)
{
	json_t *by_name = rsvp_json_object(), *list = rsvp_must(json_array()), *value;
	const char *name;

	json_object_foreach(books.limits, name, value)
		describe(by_name, name);
	rsvp_hash_walk(&books.ledgers, describe_ledger, by_name);
	json_object_foreach(by_name, name, value)
		rsvp_json_append(list, json_incref(value));
	json_decref(by_name);
	return list;
}

static void put_gauge(struct evbuffer *out, const json_t *list, const char *key, const char *name,
		      const char *help)
{
	const json_t *dev, *rate;
	char *label;
	size_t i;

	rsvp_metric_heading(out, name, help);
	json_array_foreach(list, i, dev) {
		rate = json_object_get(dev, key);
		/* Once a name is escaped, JSON quotes it as Prometheus does. */
		label = rsvp_must(json_dumps(json_object_get(dev, "dev"), JSON_ENCODE_ANY));
		if (!json_is_null(rate))
			evbuffer_add_printf(out, "rsvp_%s{dev=%s} %llu\n", name, label,
					    json_integer_value(rate) / 8ULL);
		free(label);
	}
}

static void metrics(struct evbuffer *out)
{
	json_t *list = rsvp_bandwidth_json();

	put_gauge(out, list, "reservable_bps", "reservable_bytes_per_second",
		  "The bandwidth that may be reserved on an interface");
	put_gauge(out, list, "reserved_bps", "reserved_bytes_per_second",
		  "The bandwidth that is reserved on an interface");
	json_decref(list);
}

static bool check(const struct rsvp_section *all, struct rsvp_ini_error *error)
{
	struct rsvp_item item;
	const char *why;

	rsvp_for_each_named(s, all) {
		error->line = s->line;
		why = rsvp_item_parse(RSVP_SETTING_INTERFACES, s->name, &item);
		if (why)
			return rsvp_ini_fail(error, "bad interface '%s': %s", s->name, why);
		if (!rsvp_section_needs(s, BANDWIDTH, error))
			return false;
	}
	return true;
}

static const char *configure(struct rsvp_agent *agent RSVP_UNUSED, const struct rsvp_section *now,
			     const struct rsvp_section *before RSVP_UNUSED)
{
	json_decref(books.limits);
	books.limits = rsvp_json_object();
	rsvp_for_each_named(s, now) {
		char *name = rsvp_escape(s->name, strlen(s->name));

		rsvp_json_set_uint(books.limits, name, s->values[BANDWIDTH].number);
		free(name);
	}
	return NULL;
}

/* Every claim has been released by now. */
static void stop(void)
{
	free(books.ledgers.buckets);
	free(books.sharing.buckets);
	json_decref(books.limits);
}

const struct rsvp_part rsvp_bandwidth_part = {
	.section = "interface",
	.settings = settings,
	.named = true,
	.check = check,
	.configure = configure,
	.metrics = metrics,
	.stop = stop,
};
