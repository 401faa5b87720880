// SPDX-License-Identifier: GPL-2.0
/* Which children an item may hold, how many, and in what order. */
#include "codec.h"

static bool takes(const struct rserpool_slot *slot, enum rserpool_kind kind)
{
	return slot->kinds >> kind & 1;
}

static bool is_wanting(const struct rserpool_cursor *c)
{
	return !c->filled && (c->slot->count & RSERPOOL_ONE);
}

static enum rserpool_status missing(const struct rserpool_item *parent,
				    const struct rserpool_slot *slot, size_t at,
				    struct rserpool_error *error)
{
	return rserpool_fail(error, RSERPOOL_E_MISSING, at, "%s lacks its %s",
			     rserpool_name(parent->kind),
			     slot->what ? slot->what : rserpool_name(__builtin_ctzll(slot->kinds)));
}

/* A refusal carries nothing of what was asked for. Returns NULL, or when @kind is ruled out. */
static const char *ruled_out(const struct rserpool_item *parent, const struct rserpool_cursor *c,
			     enum rserpool_kind kind)
{
	/* RFC 5353 2.3 and 2.6. ASAP's rejections name what they reject. */
	if (parent->kind >= RSERPOOL_ENRP_PRESENCE && rserpool_get(parent, RSERPOOL_F_REJECT))
		return "when it rejects";
	/* RFC 5352 2.2.6 */
	if (parent->kind == RSERPOOL_ASAP_HANDLE_RESOLUTION_RESPONSE &&
	    kind == RSERPOOL_OPERATION_ERROR && !takes(c->slot, RSERPOOL_POOL_HANDLE) &&
	    !takes(c->slot, kind))
		return "after a policy or an element";
	return NULL;
}

enum rserpool_status rserpool_place(const struct rserpool_item *parent, struct rserpool_cursor *c,
				    enum rserpool_kind kind, size_t at,
				    struct rserpool_error *error)
{
	const struct rserpool_slot *slots = parent->format->slots, *slot = slots;
	bool surplus = c->filled && takes(c->slot, kind) && !(c->slot->count & RSERPOOL_ANY);
	const char *holder = rserpool_name(parent->kind), *when = ruled_out(parent, c, kind);

	while (slot->kinds && !takes(slot, kind))
		slot++;
	if (!slot->kinds)
		return rserpool_fail(error, RSERPOOL_E_MISPLACED, at, "%s may not hold %s", holder,
				     rserpool_name(kind));
	if (when)
		return rserpool_fail(error, RSERPOOL_E_MISPLACED, at, "%s may not hold %s %s",
				     holder, rserpool_name(kind), when);
	while (c->slot->kinds) {
		if (takes(c->slot, kind) && (!c->filled || c->slot->count & RSERPOOL_ANY)) {
			c->filled = true;
			return RSERPOOL_OK;
		}
		if (is_wanting(c) && surplus)
			break;
		if (is_wanting(c))
			return missing(parent, c->slot, at, error);
		*c = (struct rserpool_cursor){ .slot = c->slot + 1 };
		if (!c->slot->kinds && parent->format->repeats)
			c->slot = slots;
	}
	return rserpool_fail(error, RSERPOOL_E_MISPLACED, at,
			     surplus ? "%s has one %s too many" : "%s has %s out of order", holder,
			     rserpool_name(kind));
}

enum rserpool_status rserpool_check_complete(const struct rserpool_item *parent,
					     struct rserpool_cursor c, size_t end,
					     struct rserpool_error *error)
{
	if (parent->format->repeats && !c.filled)
		return RSERPOOL_OK;
	for (; c.slot->kinds; c = (struct rserpool_cursor){ .slot = c.slot + 1 })
		if (is_wanting(&c))
			return missing(parent, c.slot, end, error);
	/* RFC 5352 2.2.6 */
	if (parent->kind == RSERPOOL_ASAP_HANDLE_RESOLUTION_RESPONSE &&
	    !rserpool_find(parent, RSERPOOL_POOL_ELEMENT) &&
	    !rserpool_find(parent, RSERPOOL_OPERATION_ERROR))
		return rserpool_fail(error, RSERPOOL_E_MISSING, end,
				     "%s has neither a pool_element nor an operation_error",
				     rserpool_name(parent->kind));
	return RSERPOOL_OK;
}
