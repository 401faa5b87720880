// SPDX-License-Identifier: GPL-2.0
/* A tree to bytes, and the tree of an error report. */
#include <stdlib.h>
#include <string.h>

#include "codec.h"

/**
 * struct writer - one output
 * @bytes: the buffer
 * @room: its size
 * @at: how much is written
 * @error: for the first fault, or NULL
 */
struct writer {
	uint8_t *bytes;
	size_t room;
	size_t at;
	struct rserpool_error *error;
};

static enum rserpool_status put(struct writer *w, const void *bytes, size_t size)
{
	if (w->at + size > RSERPOOL_MAX_SIZE)
		return rserpool_fail(w->error, RSERPOOL_E_TOO_LONG, w->at,
				     "the length is more than %d", RSERPOOL_MAX_LENGTH);
	if (w->at + size > w->room)
		return rserpool_fail(w->error, RSERPOOL_E_TOO_LONG, w->at,
				     "the buffer of %zu bytes is too small", w->room);
	if (size)
		memcpy(w->bytes + w->at, bytes, size);
	w->at += size;
	return RSERPOOL_OK;
}

static enum rserpool_status put_padding(struct writer *w, const struct rserpool_item *item)
{
	const uint8_t padding[] = { item->padding >> 16, item->padding >> 8, item->padding };
	size_t size = rserpool_padded(w->at) - w->at;

	return put(w, padding + sizeof(padding) - size, size);
}

/* Is @child, as bytes, sure to be read as what it is? */
static enum rserpool_status check_child(struct writer *w, const struct rserpool_item *parent,
					const struct rserpool_item *child, unsigned int depth)
{
	enum rserpool_body body = rserpool_level(child->kind) == RSERPOOL_CAUSE ?
				  RSERPOOL_BODY_CAUSES : RSERPOOL_BODY_PARAMETERS;

	if (child->dialect != parent->dialect)
		return rserpool_fail(w->error, RSERPOOL_E_MISPLACED, w->at,
				     "%s is of the other dialect", rserpool_name(child->kind));
	if (rserpool_body(parent) != body || rserpool_level(child->kind) == RSERPOOL_MESSAGE)
		return rserpool_fail(w->error, RSERPOOL_E_MISPLACED, w->at, "%s may not hold %s",
				     rserpool_name(parent->kind), rserpool_name(child->kind));
	if (depth == RSERPOOL_MAX_DEPTH)
		return rserpool_fail(w->error, RSERPOOL_E_MISPLACED, w->at,
				     "%s is nested too deep", rserpool_name(child->kind));
	return RSERPOOL_OK;
}

/* All but the padding of @item itself, which is for what holds it to count or not. */
static enum rserpool_status put_item(struct writer *w, const struct rserpool_item *item,
				     unsigned int depth)
{
	size_t start = w->at, length;
	enum rserpool_status status = put(w, item->head, rserpool_head_size(item->format));

	if (!status)
		status = put(w, item->data, item->size);
	if (!status && item->format->data == RSERPOOL_STRING)
		status = put(w, "", 1);
	for (struct rserpool_item *child = item->first; child && !status; child = child->next) {
		status = check_child(w, item, child, depth);
		if (!status)
			status = put_item(w, child, depth + 1);
		if (!status && (child->next || item->counts_padding))
			status = put_padding(w, child);
	}
	if (status)
		return status;
	length = w->at - start;
	if (length > RSERPOOL_MAX_LENGTH)
		return rserpool_fail(w->error, RSERPOOL_E_TOO_LONG, start,
				     "the length is more than %d", RSERPOOL_MAX_LENGTH);
	w->bytes[start + 2] = length >> 8;
	w->bytes[start + 3] = length;
	return RSERPOOL_OK;
}

enum rserpool_status rserpool_build(const struct rserpool_item *item, void *buffer, size_t *size,
				    struct rserpool_error *error)
{
	struct writer w = { .bytes = buffer, .room = *size, .error = error };
	enum rserpool_status status = put_item(&w, item, 1);

	if (!status)
		status = put_padding(&w, item);
	/* The rules exist once, in the parser. */
	if (!status)
		status = rserpool_verify(item, w.bytes, w.at, error);
	*size = status ? 0 : w.at;
	return status;
}

/**
 * struct reporter - the causes of a report
 * @causes: its Operation Error
 * @length: of the message that would hold it
 * @status: RSERPOOL_E_TOO_LONG once a cause is left out, or RSERPOOL_E_MEMORY
 */
struct reporter {
	struct rserpool_item *causes;
	size_t length;
	enum rserpool_status status;
};

static void quote(struct reporter *r, enum rserpool_kind kind, const struct rserpool_item *unknown)
{
	size_t size = RSERPOOL_HEADER_SIZE + unknown->size;
	size_t length = rserpool_padded(r->length) + RSERPOOL_HEADER_SIZE + size;
	struct writer w = { .room = size };
	struct rserpool_item *cause;

	if (length > RSERPOOL_MAX_LENGTH) {
		r->status = RSERPOOL_E_TOO_LONG;
		return;
	}
	r->length = length;
	cause = rserpool_add(r->causes, kind);
	w.bytes = cause ? malloc(size) : NULL;
	if (!w.bytes) {
		r->status = RSERPOOL_E_MEMORY;
		return;
	}
	put_item(&w, unknown, 1);
	cause->data = w.bytes;
	cause->size = size;
}

/* Parsing stopped at any type that says so, and what lay beyond is not in the tree. */
static void gather(struct reporter *r, const struct rserpool_item *item)
{
	enum rserpool_action action = rserpool_action(item);

	if (item->kind == RSERPOOL_UNKNOWN_MESSAGE && action == RSERPOOL_DISCARD_AND_REPORT)
		quote(r, RSERPOOL_UNRECOGNIZED_MESSAGE, item);
	if (item->kind == RSERPOOL_UNKNOWN_PARAMETER &&
	    (action == RSERPOOL_DISCARD_AND_REPORT || action == RSERPOOL_SKIP_AND_REPORT))
		quote(r, RSERPOOL_UNRECOGNIZED_PARAMETER, item);
	for (item = item->first; item && r->status != RSERPOOL_E_MEMORY; item = item->next)
		gather(r, item);
}

/* An ENRP message of an unknown type has no fields, so that both IDs stay zero. */
static void address(struct rserpool_item *report, const struct rserpool_item *received)
{
	rserpool_set(report, RSERPOOL_F_SENDER_ID, rserpool_get(received, RSERPOOL_F_RECEIVER_ID));
	rserpool_set(report, RSERPOOL_F_RECEIVER_ID, rserpool_get(received, RSERPOOL_F_SENDER_ID));
}

enum rserpool_status rserpool_report(const struct rserpool_codec *codec,
				     const struct rserpool_item *received,
				     struct rserpool_item **report)
{
	enum rserpool_kind kind = codec->protocol == RSERPOOL_ENRP ? RSERPOOL_ENRP_ERROR :
								     RSERPOOL_ASAP_ERROR;
	bool draft = codec->dialect == RSERPOOL_DRAFT;
	struct rserpool_item *root;
	struct reporter r = {};

	*report = NULL;
	root = rserpool_new(codec->dialect, draft ? RSERPOOL_OPERATION_ERROR : kind);
	r.causes = draft || !root ? root : rserpool_add(root, RSERPOOL_OPERATION_ERROR);
	if (!r.causes) {
		rserpool_free(root);
		return RSERPOOL_E_MEMORY;
	}
	/* One more header: the Operation Error's, or in the draft the caller's message's. */
	r.length = rserpool_head_size(root->format) + RSERPOOL_HEADER_SIZE;
	gather(&r, received);
	if (!r.causes->first || r.status == RSERPOOL_E_MEMORY) {
		rserpool_free(root);
		return r.status;
	}
	address(root, received);
	*report = root;
	return RSERPOOL_OK;
}
