// SPDX-License-Identifier: GPL-2.0
/* Bytes to a tree: lengths, padding, values and unknown types. */
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "codec.h"

/**
 * struct parser - one input
 * @codec: how to read it
 * @bytes: all of it; every offset counts from here
 * @error: for the first fault, or NULL
 * @skip_unknown: take no action on unknown types, as when checking what we built
 */
struct parser {
	const struct rserpool_codec *codec;
	const uint8_t *bytes;
	struct rserpool_error *error;
	bool skip_unknown;
};

static enum rserpool_status read_body(const struct parser *p, struct rserpool_item *item,
				      size_t at);

enum rserpool_status rserpool_fail(struct rserpool_error *error, enum rserpool_status status,
				   size_t offset, const char *format, ...)
{
	va_list args;

	if (!error)
		return status;
	error->status = status;
	error->offset = offset;
	va_start(args, format);
	vsnprintf(error->text, sizeof(error->text), format, args);
	va_end(args);
	return status;
}

size_t rserpool_size(const uint8_t header[RSERPOOL_HEADER_SIZE])
{
	size_t length = rserpool_get16(header + 2);

	return length < RSERPOOL_HEADER_SIZE ? 0 : rserpool_padded(length);
}

static const char *name(const struct rserpool_item *item)
{
	return rserpool_name(item->kind);
}

static const char *level_name(enum rserpool_level level)
{
	if (level == RSERPOOL_MESSAGE)
		return "message";
	return level == RSERPOOL_CAUSE ? "cause" : "parameter";
}

/* Check that an item at @at ends by @end, where @holder does, and find its kind. */
static enum rserpool_status frame(const struct parser *p, enum rserpool_level level, size_t at,
				  size_t end, const char *holder, enum rserpool_kind *kind)
{
	const struct rserpool_format *policy = rserpool_format(p->codec->dialect,
							       RSERPOOL_OTHER_POLICY);
	const char *what = level_name(level);
	uint32_t policy_type = 0;
	const uint8_t *head;
	size_t length;

	if (end - at < RSERPOOL_HEADER_SIZE)
		return rserpool_fail(p->error, RSERPOOL_E_TRUNCATED, at,
				     "%s ends %zu bytes into the header of a %s", holder, end - at,
				     what);
	head = p->bytes + at;
	length = rserpool_get16(head + 2);
	if (length < RSERPOOL_HEADER_SIZE)
		return rserpool_fail(p->error, RSERPOOL_E_LENGTH, at,
				     "the %s has length %zu, less than its header", what, length);
	if (length > end - at)
		return rserpool_fail(p->error, RSERPOOL_E_TRUNCATED, at,
				     "the %s has length %zu, but %s ends after %zu bytes of it",
				     what, length, holder, end - at);
	if (length >= rserpool_head_size(policy))
		policy_type = rserpool_read_bits(head, &policy->fields[0]);
	*kind = rserpool_kind_of(p->codec, level,
				 level == RSERPOOL_MESSAGE ? head[0] : rserpool_get16(head),
				 policy_type);
	return RSERPOOL_OK;
}

static enum rserpool_status check_length(const struct parser *p, const struct rserpool_item *item,
					 size_t at, size_t length)
{
	size_t least = rserpool_head_size(item->format);
	bool fixed = rserpool_body(item) == RSERPOOL_BODY_NONE;

	if (item->format->data == RSERPOOL_IPV4 || item->format->data == RSERPOOL_IPV6) {
		least += item->format->data == RSERPOOL_IPV4 ? 4 : 16;
		fixed = true;
	}
	if (fixed ? length == least : length >= least)
		return RSERPOOL_OK;
	return rserpool_fail(p->error, RSERPOOL_E_LENGTH, at, "%s has length %zu, and needs %s%zu",
			     name(item), length, fixed ? "" : "at least ", least);
}

/* Make *@item from the header and fixed part at @at, or leave it NULL if they are not all there. */
static enum rserpool_status read_head(const struct parser *p, enum rserpool_kind kind, size_t at,
				      struct rserpool_item **item)
{
	*item = rserpool_new(p->codec->dialect, kind);
	if (!*item) {
		rserpool_fail(p->error, RSERPOOL_E_MEMORY, at, "out of memory");
		return RSERPOOL_E_MEMORY;
	}
	if (check_length(p, *item, at, rserpool_get16(p->bytes + at + 2))) {
		rserpool_free(*item);
		*item = NULL;
		return RSERPOOL_E_LENGTH;
	}
	memcpy((*item)->head, p->bytes + at, rserpool_head_size((*item)->format));
	return RSERPOOL_OK;
}

/* The padding of @item starts at @at, and what holds it ends at @end. */
static enum rserpool_status read_padding(const struct parser *p, struct rserpool_item *item,
					 size_t at, size_t end)
{
	if (rserpool_padded(at) > end)
		return rserpool_fail(p->error, RSERPOOL_E_PADDING, at,
				     "%s needs %zu bytes of padding, and has %zu", name(item),
				     rserpool_padded(at) - at, end - at);
	for (; at % 4; at++)
		item->padding = item->padding << 8 | p->bytes[at];
	return RSERPOOL_OK;
}

/*
 * RFC 5354 section 2: a length covers the padding between children but not that of the
 * last. Peers differ on the last, so both are accepted. No child is read before it has a
 * slot, and so the formats bound the depth.
 */
static enum rserpool_status read_children(const struct parser *p, struct rserpool_item *parent,
					  size_t at, size_t end)
{
	bool causes = rserpool_body(parent) == RSERPOOL_BODY_CAUSES;
	struct rserpool_cursor cursor = { .slot = parent->format->slots };

	while (at < end) {
		enum rserpool_kind kind = RSERPOOL_UNKNOWN_PARAMETER;
		enum rserpool_status status;
		struct rserpool_item *child;

		status = frame(p, causes ? RSERPOOL_CAUSE : RSERPOOL_PARAMETER, at, end,
			       name(parent), &kind);
		if (!status && kind != RSERPOOL_UNKNOWN_PARAMETER)
			status = rserpool_place(parent, &cursor, kind, at, p->error);
		if (!status)
			status = read_head(p, kind, at, &child);
		if (status)
			return status;
		rserpool_append(parent, child);
		status = read_body(p, child, at);
		at += rserpool_length(child);
		if (!status && at < end)
			status = read_padding(p, child, at, end);
		if (status)
			return status;
		parent->counts_padding = at < end && rserpool_padded(at) == end;
		at = rserpool_padded(at);
	}
	return rserpool_check_complete(parent, cursor, end, p->error);
}

static enum rserpool_status check_string(const struct parser *p, const struct rserpool_item *item,
					 size_t at, size_t end)
{
	if (at == end || p->bytes[end - 1])
		return rserpool_fail(p->error, RSERPOOL_E_VALUE, end, "%s does not end with a NUL",
				     name(item));
	for (; at < end - 1; at++)
		if (!p->bytes[at] || p->bytes[at] > 0x7f)
			return rserpool_fail(p->error, RSERPOOL_E_VALUE, at, "%s has %s",
					     name(item),
					     p->bytes[at] ? "a byte that is not ASCII" :
							    "a NUL before its end");
	return RSERPOOL_OK;
}

static bool is_whole_tlv(const uint8_t *bytes, size_t size)
{
	return size >= RSERPOOL_HEADER_SIZE &&
	       (size == rserpool_get16(bytes + 2) || size == rserpool_size(bytes));
}

static enum rserpool_status read_data(const struct parser *p, struct rserpool_item *item,
				      size_t at, size_t end)
{
	enum rserpool_data data = item->format->data;
	bool nul = data == RSERPOOL_STRING && at < end && !p->bytes[end - 1];

	if (rserpool_set_data(item, p->bytes + at, end - at - nul))
		return rserpool_fail(p->error, RSERPOOL_E_MEMORY, at, "out of memory");
	if (data == RSERPOOL_STRING)
		return check_string(p, item, at, end);
	if (data == RSERPOOL_QUOTED && !is_whole_tlv(p->bytes + at, end - at))
		return rserpool_fail(p->error, RSERPOOL_E_LENGTH, at,
				     "%s does not hold exactly one complete TLV", name(item));
	return RSERPOOL_OK;
}

static enum rserpool_status check_values(const struct parser *p, const struct rserpool_item *item,
					 size_t at)
{
	for (const struct rserpool_bits *bits = item->format->fields; bits->width; bits++) {
		uint32_t value = rserpool_read_bits(item->head, bits);

		if (bits->values == RSERPOOL_ZERO_OR_ONE && value > 1)
			return rserpool_fail(p->error, RSERPOOL_E_VALUE, at + bits->start / 8,
					     "%s has %" PRIu32 " in a field that must be 0 or 1",
					     name(item), value);
	}
	return RSERPOOL_OK;
}

static enum rserpool_status act_on_unknown(const struct parser *p,
					   const struct rserpool_item *item, size_t at)
{
	enum rserpool_action action = rserpool_action(item);
	bool message = item->kind == RSERPOOL_UNKNOWN_MESSAGE;

	if (p->skip_unknown ||
	    !(message || (item->kind == RSERPOOL_UNKNOWN_PARAMETER && action < RSERPOOL_SKIP)))
		return RSERPOOL_OK;
	return rserpool_fail(p->error, RSERPOOL_E_DISCARD, at,
			     "%s %s type 0x%0*" PRIx64 ": discard the message%s",
			     action < RSERPOOL_SKIP ? "unknown" : "reserved",
			     level_name(rserpool_level(item->kind)), message ? 2 : 4,
			     rserpool_get(item, RSERPOOL_F_TYPE),
			     action == RSERPOOL_DISCARD_AND_REPORT ? " and report it" : "");
}

/* @item starts at @at, and its head has been read. */
static enum rserpool_status read_body(const struct parser *p, struct rserpool_item *item,
				      size_t at)
{
	size_t start = at + rserpool_head_size(item->format), end = at + rserpool_length(item);
	enum rserpool_status status = check_values(p, item, at);

	if (status)
		return status;
	if (!item->format->data)
		return read_children(p, item, start, end);
	status = read_data(p, item, start, end);
	return status ? status : act_on_unknown(p, item, at);
}

static enum rserpool_status read_root(const struct parser *p, enum rserpool_level level,
				      size_t size, struct rserpool_item **root)
{
	enum rserpool_kind kind = RSERPOOL_UNKNOWN_PARAMETER;
	enum rserpool_status status;
	size_t length;

	*root = NULL;
	if (p->error)
		*p->error = (struct rserpool_error){};
	status = frame(p, level, 0, size, "the input", &kind);
	if (!status)
		status = read_head(p, kind, 0, root);
	if (status)
		return status;
	length = rserpool_length(*root);
	status = read_body(p, *root, 0);
	if (!status)
		status = read_padding(p, *root, length, size);
	if (!status && size > rserpool_padded(length))
		status = rserpool_fail(p->error, RSERPOOL_E_PADDING, rserpool_padded(length),
				       "%zu bytes follow %s and its padding",
				       size - rserpool_padded(length), name(*root));
	return status;
}

enum rserpool_status rserpool_parse(const struct rserpool_codec *codec, const void *bytes,
				    size_t size, struct rserpool_item **message,
				    struct rserpool_error *error)
{
	struct parser p = { .codec = codec, .bytes = bytes, .error = error };

	return read_root(&p, RSERPOOL_MESSAGE, size, message);
}

enum rserpool_status rserpool_parse_parameter(enum rserpool_dialect dialect, const void *bytes,
					      size_t size, struct rserpool_item **parameter,
					      struct rserpool_error *error)
{
	struct rserpool_codec codec = { .dialect = dialect };
	struct parser p = { .codec = &codec, .bytes = bytes, .error = error };

	return read_root(&p, RSERPOOL_PARAMETER, size, parameter);
}

enum rserpool_status rserpool_verify(const struct rserpool_item *item, const uint8_t *bytes,
				     size_t size, struct rserpool_error *error)
{
	struct rserpool_codec codec = {
		.dialect = item->dialect,
		.protocol = item->kind >= RSERPOOL_ENRP_PRESENCE ? RSERPOOL_ENRP : RSERPOOL_ASAP,
	};
	struct parser p = { .codec = &codec, .bytes = bytes, .error = error };
	enum rserpool_status status;
	struct rserpool_item *copy;

	p.skip_unknown = true;
	/* Whose message an unknown one is, nobody has said; and it is only bytes. */
	if (item->kind == RSERPOOL_UNKNOWN_MESSAGE)
		codec.dialect = RSERPOOL_DRAFT;
	codec.knows[bytes[0]] = item->kind == RSERPOOL_DRAFT_MESSAGE;
	status = read_root(&p, rserpool_level(item->kind), size, &copy);
	rserpool_free(copy);
	return status;
}
