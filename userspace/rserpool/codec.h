/* SPDX-License-Identifier: GPL-2.0 */
/* Inside the library, which is the files codec_*.c: how a format is described, and an item. */
#ifndef _RSERPOOL_CODEC_H
#define _RSERPOOL_CODEC_H

#include "rserpool.h"

#define RSERPOOL_MAX_LENGTH	65535
/* The header and the longest fixed part. */
#define RSERPOOL_MAX_HEAD	16
/* A message, an Operation Error, a cause, a transport and an address. */
#define RSERPOOL_MAX_DEPTH	5

/* The top two bits of an unknown type: RFC 5354 sections 3 and 4. */
enum rserpool_action {
	RSERPOOL_DISCARD,
	RSERPOOL_DISCARD_AND_REPORT,
	RSERPOOL_SKIP,			/* reserved, for a message */
	RSERPOOL_SKIP_AND_REPORT,	/* reserved, for a message */
};

enum rserpool_values {
	RSERPOOL_UNSIGNED,
	RSERPOOL_SIGNED,
	RSERPOOL_ZERO_OR_ONE,
};

/**
 * struct rserpool_bits - where a field is
 * @field: which one
 * @start: in bits from the start of the item's header
 * @width: in bits; 0 ends a list
 * @values: what it may hold
 */
struct rserpool_bits {
	enum rserpool_field field;
	uint8_t start;
	uint8_t width;
	enum rserpool_values values;
};

enum rserpool_count {
	RSERPOOL_OPTIONAL = 0,
	RSERPOOL_ONE = 1,
	RSERPOOL_ANY = 2,
	RSERPOOL_ONE_OR_MORE = RSERPOOL_ONE | RSERPOOL_ANY,
};

/**
 * struct rserpool_slot - a place for children, in the order of the figure
 * @count: how many go there
 * @kinds: a bit for each kind that may; 0 ends a list
 * @what: their name, for an error; NULL if they are of one kind
 */
struct rserpool_slot {
	enum rserpool_count count;
	uint64_t kinds;
	const char *what;
};

/**
 * struct rserpool_cursor - how far the children of an item have come through its slots
 * @slot: the one that the last child went into
 * @filled: it has a child; false only at the start
 */
struct rserpool_cursor {
	const struct rserpool_slot *slot;
	bool filled;
};

enum rserpool_data {
	RSERPOOL_NO_DATA,
	RSERPOOL_BYTES,
	RSERPOOL_IPV4,
	RSERPOOL_IPV6,
	RSERPOOL_STRING,	/* ASCII, ended by a NUL */
	RSERPOOL_QUOTED,	/* a whole parameter or message, of which only the length is read */
};

/**
 * struct rserpool_format - a message, parameter or cause in one dialect
 * @type: its number; -1 if it stands for any that has no format of its own
 * @fields: the fixed part, other than a header's type and flags
 * @slots: the children that follow it
 * @data: or the bytes that do
 * @policy_type: of a selection policy
 * @repeats: the slots, as a group, come any number of times
 * @defined: the dialect has this kind
 */
struct rserpool_format {
	int type;
	struct rserpool_bits fields[5];
	struct rserpool_slot slots[5];
	enum rserpool_data data;
	uint32_t policy_type;
	bool repeats;
	bool defined;
};

/**
 * struct rserpool_item - a message, parameter or cause
 * @format: its layout
 * @first: its first child
 * @last: its last child
 * @next: its next sibling
 * @data: what follows @head, if that is not children
 * @size: of @data
 * @dialect: that of @format
 * @kind: that of @format
 * @padding: RSERPOOL_F_PADDING
 * @counts_padding: RSERPOOL_F_COUNTS_PADDING
 * @head: the header and the fixed part, as on the wire
 */
struct rserpool_item {
	const struct rserpool_format *format;
	struct rserpool_item *first;
	struct rserpool_item *last;
	struct rserpool_item *next;
	uint8_t *data;
	size_t size;
	enum rserpool_dialect dialect;
	enum rserpool_kind kind;
	uint32_t padding;
	bool counts_padding;
	uint8_t head[RSERPOOL_MAX_HEAD];
};

static inline size_t rserpool_padded(size_t length)
{
	return (length + 3) & ~(size_t)3;
}

static inline unsigned int rserpool_get16(const uint8_t *p)
{
	return p[0] << 8 | p[1];
}

/* In both kinds of header, the type starts the first byte. */
static inline enum rserpool_action rserpool_action(const struct rserpool_item *item)
{
	return item->head[0] >> 6;
}

/* NULL if the dialect has no such kind. */
const struct rserpool_format *rserpool_format(enum rserpool_dialect dialect,
					      enum rserpool_kind kind);

/* The bytes of the header and the fixed part. */
size_t rserpool_head_size(const struct rserpool_format *format);

uint32_t rserpool_read_bits(const uint8_t *head, const struct rserpool_bits *bits);

/* Fill in @error, if there is one, and return @status. */
enum rserpool_status rserpool_fail(struct rserpool_error *error, enum rserpool_status status,
				   size_t offset, const char *format, ...)
	__attribute__((format(printf, 4, 5)));

/* Move @c to the slot for the next child of @parent, which is of @kind and starts at @at. */
enum rserpool_status rserpool_place(const struct rserpool_item *parent, struct rserpool_cursor *c,
				    enum rserpool_kind kind, size_t at,
				    struct rserpool_error *error);

/* Has @parent, which ends at @end, every child that it must have? */
enum rserpool_status rserpool_check_complete(const struct rserpool_item *parent,
					     struct rserpool_cursor c, size_t end,
					     struct rserpool_error *error);

/* Would the parser find damage in these bytes, which were written from @item? */
enum rserpool_status rserpool_verify(const struct rserpool_item *item, const uint8_t *bytes,
				     size_t size, struct rserpool_error *error);

#endif /* _RSERPOOL_CODEC_H */
