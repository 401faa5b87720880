// SPDX-License-Identifier: GPL-2.0
/* User messages from the DATA chunks of RFC 9260 and the I-DATA chunks of RFC 8260. */
#include <stdlib.h>

#include "packet.h"
#include "util.h"

#define COMMON_HEADER_SIZE	12
#define CHUNK_HEADER_SIZE	4
#define CHUNK_DATA		0
#define CHUNK_I_DATA		64
#define DATA_HEADER_SIZE	16
#define I_DATA_HEADER_SIZE	20
#define FLAG_END		0x01
#define FLAG_BEGIN		0x02
#define FLAG_UNORDERED		0x04

#define ASAP_PPID		11	/* RFC 5352 8.3 */
#define ENRP_PPID		12	/* RFC 5353 5.4 */

/* A retransmission is known for one within so many TSNs. */
#define RECENT_CHUNKS		1024

static void finish_fragments(struct pool_flows *flows, struct pool_flow *flow)
{
	const struct pool_piece *piece = flow->pieces;
	size_t size = 0;

	for (bool joined = piece && piece->first; joined; piece = piece->next) {
		size += piece->size;
		joined = piece->next && piece->next->at == piece->at + 1;
	}
	if (flow->pieces && flow->place.frame)
		pool_fault(flows->decoder, &flow->place, size,
			   "%zu SCTP fragments make no whole message", flow->piece_count);
	while (flow->pieces)
		pool_flow_release(flow, &flow->pieces);
}

/* The addresses are left out, since an association may have many. */
static struct pool_key key_of(const struct pool_packet *chunk, uint32_t tag)
{
	return (struct pool_key){
		.ends.src_port = chunk->place.ends.src_port,
		.ends.dst_port = chunk->place.ends.dst_port,
		.kind = POOL_FLOW_SCTP,
		.ids = { tag },
	};
}

/* The bytes count as well as the TSN, because a capture made by hand may have one TSN for all. */
static bool is_retransmission(struct pool_flow *flow, uint32_t tsn, const struct pool_packet *data)
{
	uint64_t hash = 0xcbf29ce484222325 ^ tsn, *recent;

	/* FNV-1a */
	for (size_t i = 0; i < data->size; i++)
		hash = (hash ^ data->bytes[i]) * 0x100000001b3;
	if (!flow->state)
		flow->state = pool_must(calloc(RECENT_CHUNKS, sizeof(*recent)));
	recent = (uint64_t *)flow->state + tsn % RECENT_CHUNKS;
	if (*recent == hash)
		return true;
	*recent = hash;
	return false;
}

static bool is_ours(const struct pool_decoder *d, struct pool_place *place, uint32_t ppid)
{
	if (ppid != ASAP_PPID && ppid != ENRP_PPID)
		return pool_known_port(d, place);
	place->protocol = ppid == ASAP_PPID ? RSERPOOL_ASAP : RSERPOOL_ENRP;
	return true;
}

static void add_fragment(struct pool_flows *flows, struct pool_flow *flow,
			 struct pool_packet *data, const struct pool_piece *piece)
{
	uint8_t *whole;

	if (pool_flow_is_full(flow))
		finish_fragments(flows, flow);
	pool_flow_hold(flow, piece);
	whole = pool_flow_join(flow, &data->size);
	if (!whole)
		return;
	data->place.protocol = flow->place.protocol;
	if (flow->place.frame)
		pool_messages(flows->decoder, &data->place, whole, data->size);
	free(whole);
	if (flow->key.kind == POOL_FLOW_I_DATA)
		pool_flow_drop(flows, flow);
}

static void read_data(struct pool_flows *flows, struct pool_packet *chunk, uint32_t tag)
{
	const uint8_t *head = chunk->bytes;
	bool interleaved = head[0] == CHUNK_I_DATA, ours, anonymous;
	size_t header = interleaved ? I_DATA_HEADER_SIZE : DATA_HEADER_SIZE;
	struct pool_piece piece = { .span = 1, .first = head[1] & FLAG_BEGIN,
				    .last = head[1] & FLAG_END };
	struct pool_key key = key_of(chunk, tag);
	struct pool_flow *flow;
	uint32_t ppid;

	if (chunk->size < header) {
		if (pool_known_port(flows->decoder, &chunk->place))
			pool_fault(flows->decoder, &chunk->place, 0,
				   "an SCTP DATA chunk ends inside its header");
		return;
	}
	/* After its first fragment, I-DATA has the fragment's number in place of the PPID. */
	ppid = pool_get32(head + header - 4);
	anonymous = interleaved && !piece.first;
	ours = !anonymous && is_ours(flows->decoder, &chunk->place, ppid);
	pool_pull(chunk, header);
	if (!ours && (!anonymous || chunk->cut))
		return;
	flow = pool_flow_get(flows, &key, finish_fragments);
	piece.at = pool_get32(head + 4);
	if (is_retransmission(flow, piece.at, chunk))
		return;
	if (chunk->cut || (piece.first && piece.last)) {
		pool_payload(flows->decoder, chunk);
		return;
	}
	if (interleaved) {
		key.kind = POOL_FLOW_I_DATA;
		key.ids[1] = pool_get16(head + 8) << 8 | (head[1] & FLAG_UNORDERED);
		key.ids[2] = pool_get32(head + 12);
		flow = pool_flow_get(flows, &key, finish_fragments);
		piece.at = anonymous ? ppid : 0;
	}
	if (ours)
		flow->place = chunk->place;
	piece.bytes = chunk->bytes;
	piece.size = chunk->size;
	add_fragment(flows, flow, chunk, &piece);
}

void pool_read_sctp(struct pool_flows *flows, struct pool_packet *p)
{
	uint32_t tag;

	if (p->size < COMMON_HEADER_SIZE)
		return;
	tag = pool_get32(p->bytes + 4);
	p->place.transport = "sctp";
	pool_pull(p, COMMON_HEADER_SIZE);
	while (p->size >= CHUNK_HEADER_SIZE) {
		size_t length = pool_get16(p->bytes + 2);
		struct pool_packet chunk = *p;

		chunk.size = pool_min(length, p->size);
		chunk.cut = length > p->size;
		if (p->bytes[0] == CHUNK_DATA || p->bytes[0] == CHUNK_I_DATA) {
			read_data(flows, &chunk, tag);
			if (chunk.cut)
				return;
		}
		if (length < CHUNK_HEADER_SIZE)
			return;
		/* Chunks are padded as parameters are. */
		pool_pull(p, pool_min(rserpool_size(p->bytes), p->size));
	}
	/* There may have been DATA in what is lost. */
	if (p->cut && pool_known_port(flows->decoder, &p->place))
		pool_payload(flows->decoder, p);
}
