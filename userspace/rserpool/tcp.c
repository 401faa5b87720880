// SPDX-License-Identifier: GPL-2.0
/*
 * Messages from a TCP stream. It marks no message's start, so the first segment of a
 * capture, and the first after any damage, is taken for one.
 */
#include <inttypes.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>

#include "packet.h"
#include "util.h"

#define TCP_HEADER_SIZE	20

/**
 * struct stream - one direction
 * @start: the sequence number of its first byte that we saw
 * @next: that of the byte that is due
 * @size: of @bytes
 * @bytes: the start of a message
 */
struct stream {
	uint32_t start;
	uint32_t next;
	size_t size;
	uint8_t bytes[];
};

/* Add the bytes at sequence number @at, which is not beyond the one that is due. */
static void append(struct pool_decoder *d, struct pool_flow *flow, uint32_t at,
		   const uint8_t *bytes, size_t size)
{
	struct stream *s = flow->state;
	size_t old = (uint32_t)(s->next - at), used = 0, need;

	if (old >= size)
		return;
	size -= old;
	s = pool_must(realloc(s, sizeof(*s) + s->size + size));
	flow->state = s;
	memcpy(s->bytes + s->size, bytes + old, size);
	s->size += size;
	s->next += size;
	for (; s->size - used >= RSERPOOL_HEADER_SIZE; used += need) {
		need = rserpool_size(s->bytes + used);
		if (need > s->size - used)
			break;
		if (!need)
			need = s->size - used;
		pool_message(d, &flow->place, s->bytes + used, need);
	}
	s->size -= used;
	if (used)
		memmove(s->bytes, s->bytes + used, s->size);
}

/* Use the pieces that are due; and after a gap, those that follow it if we cannot @wait. */
static void use_pieces(struct pool_decoder *d, struct pool_flow *flow, bool wait)
{
	for (; flow->pieces; pool_flow_release(flow, &flow->pieces)) {
		const struct pool_piece *piece = flow->pieces;
		struct stream *s = flow->state;
		int32_t gap = (int32_t)(piece->at - s->next);

		if (gap > 0 && wait && !pool_flow_is_full(flow))
			return;
		if (gap > 0) {
			pool_fault(d, &flow->place, s->size,
				   "%" PRId32 " bytes of the TCP stream were not captured", gap);
			s->size = 0;
			s->next = piece->at;
		}
		append(d, flow, piece->at, piece->bytes, piece->size);
	}
}

static void finish_stream(struct pool_flows *flows, struct pool_flow *flow)
{
	const struct stream *s;

	use_pieces(flows->decoder, flow, false);
	s = flow->state;
	if (s && s->size)
		pool_message(flows->decoder, &flow->place, s->bytes, s->size);
}

/* A stream is kept after its FIN, so that a late retransmission is still known for one. */
static struct pool_flow *find_stream(struct pool_flows *flows, const struct pool_packet *p,
				     uint32_t at, bool syn)
{
	struct pool_key key = { .ends = p->place.ends, .kind = POOL_FLOW_TCP };
	struct pool_flow *flow = pool_flow_get(flows, &key, finish_stream);
	struct stream *s = flow->state;

	if (s && syn && s->start != at) {
		pool_flow_drop(flows, flow);
		flow = pool_flow_get(flows, &key, finish_stream);
	}
	if (!flow->state) {
		s = pool_must(calloc(1, sizeof(*s)));
		s->start = at;
		s->next = at;
		flow->state = s;
	}
	return flow;
}

void pool_read_tcp(struct pool_flows *flows, struct pool_packet *p)
{
	struct pool_piece piece = {};
	struct pool_flow *flow;
	size_t header;
	uint8_t flags;

	if (p->size < TCP_HEADER_SIZE || !pool_known_port(flows->decoder, &p->place))
		return;
	header = (size_t)4 * (p->bytes[12] >> 4);
	flags = p->bytes[13];
	if (header < TCP_HEADER_SIZE || header > p->size || flags & TH_RST)
		return;
	piece.at = pool_get32(p->bytes + 4) + !!(flags & TH_SYN);
	pool_pull(p, header);
	p->place.transport = "tcp";
	if (p->cut) {
		pool_payload(flows->decoder, p);
		return;
	}
	if (!p->size && !(flags & TH_SYN))
		return;
	flow = find_stream(flows, p, piece.at, flags & TH_SYN);
	flow->place = p->place;
	piece.bytes = p->bytes;
	piece.size = p->size;
	pool_flow_hold(flow, &piece);
	use_pieces(flows->decoder, flow, true);
}
