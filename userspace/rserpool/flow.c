// SPDX-License-Identifier: GPL-2.0
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "flow.h"
#include "util.h"

/* A flow starts with its key. */
static int compare(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct pool_key));
}

void pool_flows_init(struct pool_flows *flows, struct pool_decoder *decoder)
{
	*flows = (struct pool_flows){ .decoder = decoder };
	TAILQ_INIT(&flows->list);
}

/* The flow is out of the table first, because finishing an IP datagram may start another. */
void pool_flow_drop(struct pool_flows *flows, struct pool_flow *flow)
{
	tdelete(flow, &flows->tree, compare);
	TAILQ_REMOVE(&flows->list, flow, link);
	flows->count--;
	flow->finish(flows, flow);
	while (flow->pieces)
		pool_flow_release(flow, &flow->pieces);
	free(flow->state);
	free(flow);
}

static void drop_down_to(struct pool_flows *flows, size_t count)
{
	while (flows->count > count)
		pool_flow_drop(flows, TAILQ_FIRST(&flows->list));
}

void pool_flows_drop(struct pool_flows *flows)
{
	drop_down_to(flows, 0);
}

struct pool_flow *pool_flow_get(struct pool_flows *flows, const struct pool_key *key,
				void (*finish)(struct pool_flows *flows, struct pool_flow *flow))
{
	struct pool_flow **found, *flow;

	if (!tfind(key, &flows->tree, compare))
		drop_down_to(flows, POOL_MAX_FLOWS - 1);
	found = tfind(key, &flows->tree, compare);
	if (found) {
		flow = *found;
		TAILQ_REMOVE(&flows->list, flow, link);
	} else {
		flow = pool_must(calloc(1, sizeof(*flow)));
		flow->key = *key;
		flow->finish = finish;
		pool_must(tsearch(flow, &flows->tree, compare));
		flows->count++;
	}
	TAILQ_INSERT_TAIL(&flows->list, flow, link);
	return flow;
}

void pool_flow_release(struct pool_flow *flow, struct pool_piece **link)
{
	struct pool_piece *piece = *link;

	*link = piece->next;
	flow->piece_count--;
	flow->piece_bytes -= piece->size;
	free(piece);
}

void pool_flow_hold(struct pool_flow *flow, const struct pool_piece *piece)
{
	struct pool_piece **link = &flow->pieces, *copy;

	while (*link && (int32_t)((*link)->at - piece->at) < 0)
		link = &(*link)->next;
	if (*link && (*link)->at == piece->at) {
		if ((*link)->size >= piece->size)
			return;
		pool_flow_release(flow, link);
	}
	copy = pool_must(malloc(sizeof(*copy) + piece->size));
	*copy = *piece;
	copy->bytes = memcpy(copy + 1, piece->bytes, piece->size);
	copy->next = *link;
	*link = copy;
	flow->piece_count++;
	flow->piece_bytes += piece->size;
}

/* Returns the link to the first piece of a whole run, or NULL. */
static struct pool_piece **find_run(struct pool_flow *flow, size_t *size)
{
	struct pool_piece **start = NULL;

	for (struct pool_piece **link = &flow->pieces; *link; link = &(*link)->next) {
		const struct pool_piece *piece = *link;

		if (piece->first) {
			start = link;
			*size = 0;
		}
		*size += piece->size;
		if (start && piece->last)
			return start;
		if (piece->next && piece->next->at != piece->at + piece->span)
			start = NULL;
	}
	return NULL;
}

uint8_t *pool_flow_join(struct pool_flow *flow, size_t *size)
{
	struct pool_piece **link;
	uint8_t *bytes;
	size_t at = 0;

	*size = 0;
	link = find_run(flow, size);
	if (!link)
		return NULL;
	bytes = pool_must(malloc(*size + 1));
	for (bool last = false; *link && !last; pool_flow_release(flow, link)) {
		memcpy(bytes + at, (*link)->bytes, (*link)->size);
		at += (*link)->size;
		last = (*link)->last;
	}
	return bytes;
}
