// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#include "fields.h"

#define KEY_MAX	64

const struct rsvp_format *rsvp_format_find(const struct rsvp_format *formats, unsigned int type)
{
	for (; formats && (formats->fields || formats->rest); formats++)
		if (formats->type == type || formats->type == RSVP_ANY_TYPE)
			return formats;
	return NULL;
}

void rsvp_malformed(struct rsvp_reader *r, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	if (!json_object_get(r->out, "malformed"))
		rsvp_json_set(r->out, "malformed", json_vsprintf(format, args));
	va_end(args);
	r->p = r->end;
}

static unsigned int field_bits(const struct rsvp_reader *r, const struct rsvp_field *field)
{
	return field->bits ? field->bits : 8 * r->addr_len;
}

static size_t fields_len(const struct rsvp_reader *r, const struct rsvp_field *fields)
{
	size_t bits = 0;

	for (; fields->kind != RSVP_FIELD_END; fields++)
		bits += field_bits(r, fields);
	return bits / 8;
}

static u32 get_bits(const u8 *p, unsigned int at, unsigned int bits)
{
	u64 window = 0;
	unsigned int i;

	for (i = at / 8; 8 * i < at + bits; i++)
		window = window << 8 | p[i];
	return (window >> (8 * i - at - bits)) & ((1ULL << bits) - 1);
}

static void set_enum(json_t *out, const struct rsvp_field *field, u32 value)
{
	char key[KEY_MAX];

	rsvp_json_set_uint(out, field->key, value);
	snprintf(key, sizeof(key), "%s_name", field->key);
	rsvp_json_set_name(out, key, rsvp_name_of(field->names, value));
}

static void set_flags(json_t *out, const struct rsvp_field *field, u32 value)
{
	json_t *names = NULL;
	char key[KEY_MAX];

	rsvp_json_set_uint(out, field->key, value);
	snprintf(key, sizeof(key), "%s_names", field->key);
	for (const struct rsvp_name *flag = field->names; flag->name; flag++) {
		if (!(value & flag->value))
			continue;
		if (!names)
			names = rsvp_json_set(out, key, json_array());
		rsvp_json_append(names, json_string_nocheck(flag->name));
	}
}

/* JSON has no infinity, which RFC 2210 3.1 allows for a peak rate: that is null. */
static bool set_float(json_t *out, const char *key, double value)
{
	if (isnan(value) || value < 0)
		return false;
	if (isinf(value))
		rsvp_json_set(out, key, json_null());
	else if (value < 0x1p63 && value == (double)(u64)value)
		rsvp_json_set_uint(out, key, value);
	else
		rsvp_json_set(out, key, json_real(value));
	return true;
}

/* Returns false if the value is not one that the field can have. */
static bool set_field(json_t *out, const struct rsvp_field *field, const u8 *start,
		      unsigned int at, unsigned int bits)
{
	const u8 *p = start + at / 8;
	struct rsvp_addr addr;

	switch (field->kind) {
	case RSVP_FIELD_END:
	case RSVP_FIELD_SKIP:
		break;
	case RSVP_FIELD_UINT:
		rsvp_json_set_uint(out, field->key, get_bits(start, at, bits));
		break;
	case RSVP_FIELD_BOOL:
		rsvp_json_set(out, field->key, json_boolean(get_bits(start, at, bits)));
		break;
	case RSVP_FIELD_ENUM:
		set_enum(out, field, get_bits(start, at, bits));
		break;
	case RSVP_FIELD_FLAGS:
		set_flags(out, field, get_bits(start, at, bits));
		break;
	case RSVP_FIELD_ADDR:
		rsvp_addr_set(&addr, p, bits / 8);
		rsvp_json_set(out, field->key, rsvp_json_addr(&addr));
		break;
	case RSVP_FIELD_HEX:
		rsvp_json_set(out, field->key, rsvp_json_hex(p, bits / 8));
		break;
	case RSVP_FIELD_FLOAT:
		return set_float(out, field->key, rsvp_get_float(p));
	case RSVP_FIELD_RATE:
		return set_float(out, field->key, 8.0 * rsvp_get_float(p));
	}
	return true;
}

bool rsvp_read_fields(struct rsvp_reader *r, const struct rsvp_field *fields)
{
	size_t len = fields_len(r, fields);
	const u8 *start = r->p;
	unsigned int at = 0;

	if (len > rsvp_left(r)) {
		rsvp_malformed(r, "too short: %zu bytes where %zu are needed", rsvp_left(r), len);
		return false;
	}
	r->p += len;
	for (; fields->kind != RSVP_FIELD_END; at += field_bits(r, fields++))
		if (!set_field(r->out, fields, start, at, field_bits(r, fields)))
			rsvp_malformed(r, "%s is negative or not a number", fields->key);
	return true;
}

void rsvp_read_format(struct rsvp_reader *r, const struct rsvp_format *format)
{
	r->addr_len = format->addr_len;
	if (r->depth > RSVP_NESTING_MAX) {
		rsvp_malformed(r, "nested more than %u deep", RSVP_NESTING_MAX);
		return;
	}
	if (format->fields && !rsvp_read_fields(r, format->fields))
		return;
	if (format->rest)
		format->rest(r);
	if (rsvp_left(r))
		rsvp_malformed(r, "too long: %zu bytes are left over", rsvp_left(r));
}

void rsvp_read_addrs(struct rsvp_reader *r, const char *key)
{
	json_t *list = rsvp_json_set(r->out, key, json_array());
	struct rsvp_addr addr;

	for (; rsvp_left(r) >= r->addr_len; r->p += r->addr_len) {
		rsvp_addr_set(&addr, r->p, r->addr_len);
		rsvp_json_append(list, rsvp_json_addr(&addr));
	}
}

void rsvp_read_list(struct rsvp_reader *r, const char *key, const struct rsvp_field *fields)
{
	json_t *list = rsvp_json_set(r->out, key, json_array());
	struct rsvp_reader item = *r;

	while (rsvp_left(&item) >= fields_len(r, fields)) {
		item.out = rsvp_json_append(list, json_object());
		rsvp_read_fields(&item, fields);
	}
	r->p = item.p;
}

void rsvp_read_text(struct rsvp_reader *r, const char *key, size_t len)
{
	size_t padded = (len + 3) & ~(size_t)3;

	if (len > rsvp_left(r)) {
		rsvp_malformed(r, "%s claims %zu bytes, but %zu are left", key, len, rsvp_left(r));
		return;
	}
	while (len && !r->p[len - 1])
		len--;
	rsvp_json_set(r->out, key, rsvp_json_text(r->p, len));
	r->p += padded < rsvp_left(r) ? padded : rsvp_left(r);
}

json_t *rsvp_read_entry(const struct rsvp_reader *parent, json_t *list,
			const struct rsvp_format *formats, unsigned int type, const u8 *value,
			size_t len)
{
	const struct rsvp_format *format = rsvp_format_find(formats, type);
	struct rsvp_reader r = {
		.out = rsvp_json_append(list, json_object()),
		.p = value,
		.end = value + len,
		.depth = parent->depth + 1,
	};

	rsvp_json_set_uint(r.out, "type", type);
	if (format) {
		rsvp_json_set_name(r.out, "name", format->name);
		rsvp_read_format(&r, format);
	}
	if (!format || json_object_get(r.out, "malformed"))
		rsvp_json_set(r.out, "hex", rsvp_json_hex(value, len));
	return r.out;
}
