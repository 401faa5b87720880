// SPDX-License-Identifier: GPL-2.0
/* Trees of items, and the fields of each. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "codec.h"

#define MAX_PADDING	0xffffff

/* NULL for a field that @item lacks, or that is not in its head. */
static const struct rserpool_bits *find_bits(const struct rserpool_item *item,
					     enum rserpool_field field)
{
	static const struct rserpool_bits tlv_type = { .width = 16 };
	static const struct rserpool_bits message_type = { .width = 8 };
	static const struct rserpool_bits flags = { .start = 8, .width = 8 };
	bool message = rserpool_level(item->kind) == RSERPOOL_MESSAGE;

	if (field == RSERPOOL_F_TYPE)
		return message ? &message_type : &tlv_type;
	if (field == RSERPOOL_F_FLAGS)
		return message ? &flags : NULL;
	for (const struct rserpool_bits *bits = item->format->fields; bits->width; bits++)
		if (bits->field == field)
			return bits;
	return NULL;
}

uint32_t rserpool_read_bits(const uint8_t *head, const struct rserpool_bits *bits)
{
	uint32_t value = 0;

	for (unsigned int at = bits->start; at < bits->start + bits->width; at++)
		value = value << 1 | (head[at / 8] >> (7 - at % 8) & 1);
	return value;
}

static void write_bits(uint8_t *head, const struct rserpool_bits *bits, uint32_t value)
{
	for (unsigned int at = bits->start + bits->width; at-- > bits->start; value >>= 1) {
		uint8_t mask = 0x80 >> at % 8;

		head[at / 8] = value & 1 ? head[at / 8] | mask : head[at / 8] & ~mask;
	}
}

struct rserpool_item *rserpool_new(enum rserpool_dialect dialect, enum rserpool_kind kind)
{
	const struct rserpool_format *format = rserpool_format(dialect, kind);
	struct rserpool_item *item;

	if (!format) {
		errno = ENOENT;
		return NULL;
	}
	item = calloc(1, sizeof(*item));
	if (!item)
		return NULL;
	item->format = format;
	item->dialect = dialect;
	item->kind = kind;
	if (format->type >= 0)
		rserpool_set(item, RSERPOOL_F_TYPE, format->type);
	if (format->policy_type)
		rserpool_set(item, RSERPOOL_F_POLICY_TYPE, format->policy_type);
	return item;
}

void rserpool_append(struct rserpool_item *parent, struct rserpool_item *child)
{
	if (parent->last)
		parent->last->next = child;
	else
		parent->first = child;
	parent->last = child;
}

struct rserpool_item *rserpool_add(struct rserpool_item *parent, enum rserpool_kind kind)
{
	struct rserpool_item *child = rserpool_new(parent->dialect, kind);

	if (child)
		rserpool_append(parent, child);
	return child;
}

/* With no recursion, since a tree that was made by hand may be of any depth. */
void rserpool_free(struct rserpool_item *root)
{
	struct rserpool_item *next;

	for (struct rserpool_item *item = root; item; item = next) {
		next = item->next;
		if (item->first) {
			item->last->next = next;
			next = item->first;
		}
		free(item->data);
		free(item);
	}
}

bool rserpool_range(const struct rserpool_item *item, enum rserpool_field field, int64_t *min,
		    int64_t *max)
{
	const struct rserpool_bits *bits = find_bits(item, field);

	*min = 0;
	*max = field == RSERPOOL_F_PADDING ? MAX_PADDING : 1;
	if (!bits)
		return field == RSERPOOL_F_PADDING ||
		       (field == RSERPOOL_F_COUNTS_PADDING && !item->format->data);
	if (field == RSERPOOL_F_TYPE && item->format->type >= 0) {
		*min = item->format->type;
		*max = *min;
	} else if (field == RSERPOOL_F_POLICY_TYPE && item->format->policy_type) {
		*min = item->format->policy_type;
		*max = *min;
	} else if (bits->values == RSERPOOL_SIGNED) {
		*min = -(INT64_C(1) << (bits->width - 1));
		*max = -*min - 1;
	} else if (bits->values == RSERPOOL_UNSIGNED) {
		*max = (INT64_C(1) << bits->width) - 1;
	}
	return true;
}

bool rserpool_has(const struct rserpool_item *item, enum rserpool_field field)
{
	int64_t min, max;

	return rserpool_range(item, field, &min, &max);
}

int64_t rserpool_get(const struct rserpool_item *item, enum rserpool_field field)
{
	const struct rserpool_bits *bits = find_bits(item, field);
	int64_t value;

	if (field == RSERPOOL_F_PADDING)
		return item->padding;
	if (!bits)
		return field == RSERPOOL_F_COUNTS_PADDING && item->counts_padding;
	value = rserpool_read_bits(item->head, bits);
	if (bits->values == RSERPOOL_SIGNED && value >> (bits->width - 1))
		value -= INT64_C(1) << bits->width;
	return value;
}

int rserpool_set(struct rserpool_item *item, enum rserpool_field field, int64_t value)
{
	const struct rserpool_bits *bits = find_bits(item, field);
	int64_t min, max;

	if (!rserpool_range(item, field, &min, &max))
		return -ENOENT;
	if (value < min || value > max)
		return -ERANGE;
	if (bits)
		write_bits(item->head, bits, value);
	else if (field == RSERPOOL_F_PADDING)
		item->padding = value;
	else
		item->counts_padding = value;
	return 0;
}

int rserpool_set_data(struct rserpool_item *item, const void *data, size_t size)
{
	uint8_t *copy = NULL;

	if (!item->format->data)
		return -ENOENT;
	if (size > RSERPOOL_MAX_LENGTH)
		return -EMSGSIZE;
	if (size) {
		copy = malloc(size);
		if (!copy)
			return -ENOMEM;
		memcpy(copy, data, size);
	}
	free(item->data);
	item->data = copy;
	item->size = size;
	return 0;
}

const uint8_t *rserpool_data(const struct rserpool_item *item, size_t *size)
{
	*size = item->size;
	return item->data ? item->data : item->head;
}

enum rserpool_kind rserpool_kind(const struct rserpool_item *item)
{
	return item->kind;
}

enum rserpool_body rserpool_body(const struct rserpool_item *item)
{
	if (item->format->data)
		return RSERPOOL_BODY_DATA;
	if (item->kind == RSERPOOL_OPERATION_ERROR)
		return RSERPOOL_BODY_CAUSES;
	/* Any message may gain parameters that are unknown today. */
	if (item->format->slots[0].kinds || rserpool_level(item->kind) == RSERPOOL_MESSAGE)
		return RSERPOOL_BODY_PARAMETERS;
	return RSERPOOL_BODY_NONE;
}

struct rserpool_item *rserpool_first(const struct rserpool_item *parent)
{
	return parent->first;
}

struct rserpool_item *rserpool_next(const struct rserpool_item *item)
{
	return item->next;
}

struct rserpool_item *rserpool_find(const struct rserpool_item *parent, enum rserpool_kind kind)
{
	struct rserpool_item *child = parent->first;

	while (child && child->kind != kind)
		child = child->next;
	return child;
}

size_t rserpool_length(const struct rserpool_item *item)
{
	return rserpool_get16(item->head + 2);
}
