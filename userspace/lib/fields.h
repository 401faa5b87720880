/* SPDX-License-Identifier: GPL-2.0 */
/* The tables from which the decode_*.c files describe objects, subobjects and TLVs. */
#ifndef _RSVP_LIB_FIELDS_H
#define _RSVP_LIB_FIELDS_H

#include "json.h"
#include "text.h"

/* Objects within objects, and TLVs within TLVs. No RFC goes deeper than three. */
#define RSVP_NESTING_MAX	4
#define RSVP_ANY_TYPE		0x10000

enum rsvp_field_kind {
	RSVP_FIELD_END,
	RSVP_FIELD_SKIP,
	RSVP_FIELD_UINT,
	RSVP_FIELD_BOOL,
	RSVP_FIELD_ENUM,	/* KEY, and KEY_name if it has one */
	RSVP_FIELD_FLAGS,	/* KEY, and KEY_names if any flag that is set has one */
	RSVP_FIELD_ADDR,
	RSVP_FIELD_HEX,
	RSVP_FIELD_FLOAT,
	RSVP_FIELD_RATE,	/* a float in bytes a second, given in bit/s */
};

/**
 * struct rsvp_field - one field of a figure in an RFC
 * @key: its key in the description
 * @kind: how to read it
 * @bits: its width. Numbers have at most 32, at any bit offset; the rest lie on whole bytes.
 * @names: for RSVP_FIELD_ENUM and RSVP_FIELD_FLAGS
 */
struct rsvp_field {
	const char *key;
	enum rsvp_field_kind kind;
	unsigned int bits;
	const struct rsvp_name *names;
};

#define F_SKIP(bits)			{ NULL, RSVP_FIELD_SKIP, bits, NULL }
#define F_UINT(key, bits)		{ key, RSVP_FIELD_UINT, bits, NULL }
#define F_BOOL(key)			{ key, RSVP_FIELD_BOOL, 1, NULL }
#define F_ENUM(key, bits, names)	{ key, RSVP_FIELD_ENUM, bits, names }
#define F_FLAGS(key, bits, names)	{ key, RSVP_FIELD_FLAGS, bits, names }
#define F_IPV4(key)			{ key, RSVP_FIELD_ADDR, 32, NULL }
#define F_IPV6(key)			{ key, RSVP_FIELD_ADDR, 128, NULL }
#define F_HEX(key, bits)		{ key, RSVP_FIELD_HEX, bits, NULL }
#define F_FLOAT(key)			{ key, RSVP_FIELD_FLOAT, 32, NULL }
#define F_RATE(key)			{ key, RSVP_FIELD_RATE, 32, NULL }
/* An address of the family that the format's @addr_len says. */
#define F_ADDR(key)			{ key, RSVP_FIELD_ADDR, 0, NULL }
#define FIELDS(...)			((const struct rsvp_field[]){ __VA_ARGS__, {} })

/**
 * struct rsvp_reader - bytes being described
 * @out: the description so far
 * @p: the next byte
 * @end: the byte after the last
 * @addr_len: the length of an F_ADDR
 * @depth: how many things this one lies within
 */
struct rsvp_reader {
	json_t *out;
	const u8 *p;
	const u8 *end;
	unsigned int addr_len;
	unsigned int depth;
};

/**
 * struct rsvp_format - the layout of one C-Type, subobject or TLV
 * @type: its number, or RSVP_ANY_TYPE
 * @name: its name; objects take theirs from the class
 * @addr_len: the length of an F_ADDR
 * @fields: the fixed part, if any
 * @rest: reads what follows that; NULL if nothing may
 *
 * A table of formats ends with an entry that has neither @fields nor @rest.
 */
struct rsvp_format {
	unsigned int type;
	const char *name;
	unsigned int addr_len;
	const struct rsvp_field *fields;
	void (*rest)(struct rsvp_reader *r);
};

static inline size_t rsvp_left(const struct rsvp_reader *r)
{
	return r->end - r->p;
}

const struct rsvp_format *rsvp_format_find(const struct rsvp_format *formats, unsigned int type);

/* Say why the contents do not fit their format, and stop reading them. */
void rsvp_malformed(struct rsvp_reader *r, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* Reads all of @fields, or none and returns false. */
bool rsvp_read_fields(struct rsvp_reader *r, const struct rsvp_field *fields);

/* Read everything that is left as @format. */
void rsvp_read_format(struct rsvp_reader *r, const struct rsvp_format *format);

/* Read everything that is left as a list: of addresses, or of repeats of @fields. */
void rsvp_read_addrs(struct rsvp_reader *r, const char *key);
void rsvp_read_list(struct rsvp_reader *r, const char *key, const struct rsvp_field *fields);

/* Read @len bytes as untrusted text, less trailing NULs, and then skip padding to 4 bytes. */
void rsvp_read_text(struct rsvp_reader *r, const char *key, size_t len);

/*
 * Append to @list an entry for the @len bytes at @value, with its "type", and its
 * "name" and fields from @formats or else its "hex". Returns the entry.
 */
json_t *rsvp_read_entry(const struct rsvp_reader *parent, json_t *list,
			const struct rsvp_format *formats, unsigned int type, const u8 *value,
			size_t len);

#endif /* _RSVP_LIB_FIELDS_H */
