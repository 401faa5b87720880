// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "agent.h"
#include "exposition.h"
#include "labels.h"
#include "lsp_report.h"
#include "mpls.h"
#include "timer.h"

#define WORD_BITS	64
#define WORDS		((RSVP_LABEL_LAST + 1) / WORD_BITS)
/* net.mpls.platform_labels cannot be made large enough for the last label of all. */
#define LABEL_MAX	(RSVP_LABEL_LAST - 1)

enum { FIRST, LAST };

static const struct rsvp_setting settings[] = {
	[FIRST] = { "first", .kind = RSVP_SETTING_NUMBER, .max = LABEL_MAX, .initial = "100000" },
	[LAST] = { "last", .kind = RSVP_SETTING_NUMBER, .max = LABEL_MAX, .initial = "999999" },
	{}
};

/**
 * struct labels - the label space, as bitmaps
 * @given: to LSPs
 * @foreign: others' routes have these
 * @found: routes of the agent's that the MPLS table had, and that no LSP has adopted yet
 * @first: of the range
 * @last: of the range
 * @next: where the search goes on, so that a label rests as long as can be before its reuse
 * @free: how many in the range are neither @given nor @foreign
 * @used: how many are @given
 */
static struct labels {
	u64 given[WORDS];
	u64 foreign[WORDS];
	u64 found[WORDS];
	u32 first;
	u32 last;
	u32 next;
	u32 free;
	u32 used;
} labels;

static bool has(const u64 *map, u32 label)
{
	return map[label / WORD_BITS] >> label % WORD_BITS & 1;
}

static bool is_free(u32 label)
{
	return label >= labels.first && label <= labels.last && !has(labels.given, label) &&
	       !has(labels.foreign, label);
}

static void mark(u64 *map, u32 label, bool value)
{
	if (has(map, label) == value)
		return;
	labels.free -= is_free(label);
	map[label / WORD_BITS] ^= 1ULL << label % WORD_BITS;
	labels.free += is_free(label);
	if (map == labels.given)
		labels.used += value ? 1 : -1;
}

/* The free labels from @label to the end of its word, or of the range; @label's is bit 0. */
static u64 free_from(u32 label)
{
	u32 word = label / WORD_BITS, left = labels.last - label + 1;
	u64 bits = ~(labels.given[word] | labels.foreign[word]) >> label % WORD_BITS;

	return left < WORD_BITS ? bits & ((1ULL << left) - 1) : bits;
}

static u32 next_word(u32 label)
{
	return (label / WORD_BITS + 1) * WORD_BITS;
}

static void recount(void)
{
	labels.free = 0;
	for (u32 label = labels.first; label <= labels.last; label = next_word(label))
		labels.free += __builtin_popcountll(free_from(label));
}

/* There must be one. */
static u32 next_free(void)
{
	for (;; labels.next = next_word(labels.next)) {
		if (labels.next < labels.first || labels.next > labels.last)
			labels.next = labels.first;
		if (free_from(labels.next))
			return labels.next + __builtin_ctzll(free_from(labels.next));
	}
}

bool rsvp_label_available(void)
{
	return labels.free;
}

static int route(struct rsvp_lsp_state *lsp, u32 label, const struct rsvp_way *way,
		 const char **reason)
{
	return rsvp_mpls_prepare(label, lsp->in_ifindex, reason) ?:
	       rsvp_mpls_set(label, way, lsp->routed, reason);
}

static int route_new(struct rsvp_lsp_state *lsp, const struct rsvp_way *way, const char **reason)
{
	int err = -EEXIST;

	while (err == -EEXIST && labels.free) {
		u32 label = next_free();

		err = route(lsp, label, way, reason);
		if (!err || err == -EEXIST) {
			mark(err ? labels.foreign : labels.given, label, true);
			labels.next = label + 1;
		}
		if (!err)
			lsp->in_label = label;
	}
	if (err == -EEXIST)
		*reason = "every label of the range is in use";
	return err;
}

const char *rsvp_label_bind(struct rsvp_lsp_state *lsp, const struct rsvp_way *way)
{
	const char *reason = NULL;
	int err;

	if (lsp->routed && !memcmp(way, &lsp->way, sizeof(*way)))
		return rsvp_mpls_prepare(lsp->in_label, lsp->in_ifindex, &reason) ? reason : NULL;
	if (lsp->in_label == RSVP_NO_LABEL)
		err = route_new(lsp, way, &reason);
	else
		err = route(lsp, lsp->in_label, way, &reason);
	if (err == -EEXIST && lsp->in_label != RSVP_NO_LABEL) {
		/* Another program has taken it while it had no route. */
		mark(labels.foreign, lsp->in_label, true);
		rsvp_label_release(lsp);
	}
	if (err) {
		rsvp_lsp_counts[RSVP_COUNT_ROUTE_FAILURES]++;
		return reason;
	}
	lsp->routed = true;
	lsp->way = *way;
	return NULL;
}

void rsvp_label_unroute(struct rsvp_lsp_state *lsp)
{
	if (lsp->routed)
		rsvp_mpls_del(lsp->in_label);
	lsp->routed = false;
}

void rsvp_label_release(struct rsvp_lsp_state *lsp)
{
	rsvp_label_unroute(lsp);
	if (lsp->in_label != RSVP_NO_LABEL)
		mark(labels.given, lsp->in_label, false);
	lsp->in_label = RSVP_NO_LABEL;
}

bool rsvp_label_adopt(struct rsvp_lsp_state *lsp, u32 label)
{
	if (label < RSVP_LABEL_FIRST || label > RSVP_LABEL_LAST)
		return false;
	if (label != lsp->in_label) {
		if (has(labels.given, label))
			return false;
		rsvp_label_release(lsp);
		mark(labels.given, label, true);
		lsp->in_label = label;
	}
	if (has(labels.found, label)) {
		mark(labels.found, label, false);
		lsp->routed = true;
	}
	return true;
}

static void take_route(u32 label, bool ours)
{
	mark(ours ? labels.found : labels.foreign, label, true);
}

static void check_route(struct rsvp_node *node, void *arg RSVP_UNUSED)
{
	struct rsvp_lsp_state *lsp = rsvp_lsp_at(node);

	lsp->routed = false;
	rsvp_label_adopt(lsp, lsp->in_label);
}

void rsvp_labels_read(void)
{
	memset(labels.foreign, 0, sizeof(labels.foreign));
	memset(labels.found, 0, sizeof(labels.found));
	recount();
	if (rsvp_mpls_read(take_route))
		rsvp_hash_walk(&rsvp_lsps, check_route, NULL);
}

size_t rsvp_labels_sweep(void)
{
	size_t count = 0;

	for (u32 word = 0; word < WORDS; word++) {
		for (; labels.found[word]; count++) {
			u32 label = word * WORD_BITS + __builtin_ctzll(labels.found[word]);

			mark(labels.found, label, false);
			rsvp_mpls_del(label);
			/* Upstream may still be sending with it. */
			if (is_free(label))
				labels.next = label + 1;
		}
	}
	return count;
}

static bool check(const struct rsvp_section *section, struct rsvp_ini_error *error)
{
	const struct rsvp_value *v = section->values;

	error->line = section->lines[FIRST] ?: section->lines[LAST];
	if (v[FIRST].number < RSVP_LABEL_FIRST)
		return rsvp_ini_fail(error, "the labels below %u are reserved", RSVP_LABEL_FIRST);
	if (v[FIRST].number > v[LAST].number)
		return rsvp_ini_fail(error, "the first label, %u, is above the last, %u",
				     (u32)v[FIRST].number, (u32)v[LAST].number);
	return true;
}

static const char *configure(struct rsvp_agent *agent RSVP_UNUSED,
			     const struct rsvp_section *now,
			     const struct rsvp_section *before RSVP_UNUSED)
{
	labels.first = now->values[FIRST].number;
	labels.last = now->values[LAST].number;
	recount();
	return NULL;
}

static void metrics(struct evbuffer *out)
{
	rsvp_metric(out, "labels_used", labels.used, "Labels that LSPs have");
	rsvp_metric(out, "labels_free", labels.free, "Labels of the range that are left");
}

const struct rsvp_part rsvp_labels_part = {
	.section = "labels",
	.settings = settings,
	.check = check,
	.configure = configure,
	.metrics = metrics,
	.stop = rsvp_mpls_stop,
};
