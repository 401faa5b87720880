// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>

#include "json.h"
#include "message.h"
#include "text.h"

#define INDENT	2

static const char *const faults[] = {
#define X(name, text) [RSVP_FAULT_##name] = text,
	RSVP_FAULTS(X)
#undef X
};

/**
 * struct walk - one message being described
 * @out: the description so far
 * @damage: what is wrong so far
 * @data: the message
 * @len: how much of it there is
 * @base: the offset of @data, for @damage
 * @bad_length: its length is already in @damage, and explains a last part that does not fit
 */
struct walk {
	json_t *out;
	json_t *damage;
	const u8 *data;
	size_t len;
	size_t base;
	bool bad_length;
};

void rsvp_damage(json_t *damage, size_t offset, const char *format, ...)
{
	json_t *entry = rsvp_json_append(damage, json_object());
	va_list args;

	rsvp_json_set_uint(entry, "offset", offset);
	va_start(args, format);
	rsvp_json_set(entry, "reason", json_vsprintf(format, args));
	va_end(args);
}

/* The first "malformed" at any depth of a description. */
static const char *find_malformed(json_t *value)
{
	const char *key, *reason = json_string_value(json_object_get(value, "malformed"));
	json_t *inner;

	for (size_t i = 0; !reason && i < json_array_size(value); i++)
		reason = find_malformed(json_array_get(value, i));
	json_object_foreach(value, key, inner)
		if (!reason)
			reason = find_malformed(inner);
	return reason;
}

static void leave_unread(struct walk *w, size_t at)
{
	rsvp_json_set(w->out, "unread", rsvp_json_hex(w->data + at, w->len - at));
}

static void read_object(struct walk *w, const struct rsvp_obj *o)
{
	json_t *object = rsvp_json_append(json_object_get(w->out, "objects"), rsvp_obj_json(o));
	const char *reason = find_malformed(object);

	if (reason)
		rsvp_damage(w->damage, w->base + ((const u8 *)o - w->data), "%s: %s",
			    json_string_value(json_object_get(object, "name")), reason);
}

static void note_bad_object(struct walk *w, size_t at)
{
	const struct rsvp_obj *o = rsvp_obj_at(w->data + at);
	size_t left = w->len - at;
	const char *name;
	unsigned int len;

	/* Only a bad length of the message leaves less than a header. */
	if (left < RSVP_OBJ_HDR_LEN)
		return;
	name = rsvp_class_name(o->class) ? rsvp_class_name(o->class) : "an object";
	len = rsvp_obj_len(o);
	if (!len || len % 4)
		rsvp_damage(w->damage, w->base + at,
			    "%s has length %u, not a positive multiple of 4", name, len);
	else if (!w->bad_length)
		rsvp_damage(w->damage, w->base + at, "%s has length %u, with %zu bytes left", name,
			    len, left);
}

static void read_objects(struct walk *w)
{
	const struct rsvp_obj *o;

	for (size_t at = RSVP_HDR_LEN; at < w->len; at += rsvp_obj_len(o)) {
		o = rsvp_obj_check(w->data + at, w->data + w->len);
		if (!o) {
			note_bad_object(w, at);
			leave_unread(w, at);
			return;
		}
		read_object(w, o);
	}
}

static const char *check_sum(const struct walk *w)
{
	u16 field = rsvp_get16(w->data + RSVP_HDR_CHECKSUM);

	if (!field)
		return "none";
	if (w->bad_length)
		return "unchecked";
	if (!rsvp_checksum(w->data, w->len))
		return "good";
	rsvp_damage(w->damage, w->base + RSVP_HDR_CHECKSUM, "the checksum, 0x%04x, is wrong",
		    field);
	return "bad";
}

/* RFC 2205 3.1.1. Starts @w->out, and cuts @w->len down to the message. */
static bool read_header(struct walk *w)
{
	const u8 *header = w->data;
	unsigned int len;

	if (w->len < RSVP_HDR_LEN) {
		rsvp_damage(w->damage, w->base, "%zu bytes are too few for an RSVP header", w->len);
		return false;
	}
	if (header[0] >> 4 != RSVP_PROTO_VERSION) {
		rsvp_damage(w->damage, w->base, "the RSVP version is %u, not 1", header[0] >> 4);
		return false;
	}
	len = rsvp_get16(header + RSVP_HDR_LENGTH);
	w->bad_length = len < RSVP_HDR_LEN || len % 4 || len > w->len;
	if (len > w->len)
		rsvp_damage(w->damage, w->base + RSVP_HDR_LENGTH,
			    "the message has length %u, but only %zu bytes are here", len, w->len);
	else if (w->bad_length)
		rsvp_damage(w->damage, w->base + RSVP_HDR_LENGTH,
			    "the message has length %u, not a multiple of 4 from 8 up", len);
	if (len >= RSVP_HDR_LEN && len < w->len)
		w->len = len;

	w->out = rsvp_json_object();
	rsvp_json_set_uint(w->out, "type", header[RSVP_HDR_TYPE]);
	rsvp_json_set_name(w->out, "type_name", rsvp_msg_type_name(header[RSVP_HDR_TYPE]));
	rsvp_json_set_uint(w->out, "flags", header[0] & 0x0f);
	rsvp_json_set_uint(w->out, "send_ttl", header[RSVP_HDR_SEND_TTL]);
	rsvp_json_set_uint(w->out, "length", len);
	rsvp_json_set_name(w->out, "checksum", check_sum(w));
	rsvp_json_set(w->out, "objects", json_array());
	return true;
}

/* What the module would refuse though every object is sound: one that is missing, say. */
static void check_whole(const struct walk *w)
{
	struct rsvp_msg m;
	enum rsvp_fault fault = rsvp_parse(&m, w->data, w->len);

	if (!fault && !rsvp_user_error_in_place(&m))
		fault = RSVP_FAULT_malformed_user_error;
	if (fault)
		rsvp_damage(w->damage, w->base, "%s", faults[fault]);
}

static bool read_message(struct walk *w, bool in_bundle);

/* RFC 2961 3.3: an optional INTEGRITY, then whole messages. */
static void read_bundle(struct walk *w)
{
	const struct rsvp_obj *o = rsvp_obj_check(w->data + RSVP_HDR_LEN, w->data + w->len);
	json_t *messages = rsvp_json_set(w->out, "messages", json_array());
	size_t at = RSVP_HDR_LEN;
	struct walk inner;

	/* A message starts with its version, which as an object's length is over 4000. */
	if (o && o->class == RSVP_CLASS_INTEGRITY && w->data[at] >> 4 != RSVP_PROTO_VERSION) {
		read_object(w, o);
		at += rsvp_obj_len(o);
	}
	for (; at < w->len; at += inner.len) {
		inner = (struct walk){
			.damage = w->damage,
			.data = w->data + at,
			.len = w->len - at,
			.base = w->base + at,
		};
		if (!read_message(&inner, true)) {
			leave_unread(w, at);
			return;
		}
		rsvp_json_append(messages, inner.out);
	}
}

static bool read_message(struct walk *w, bool in_bundle)
{
	size_t damage_before = json_array_size(w->damage);

	if (!read_header(w))
		return false;
	if (w->data[RSVP_HDR_TYPE] != RSVP_MSG_BUNDLE) {
		read_objects(w);
	} else if (!in_bundle) {
		read_bundle(w);
	} else {
		rsvp_damage(w->damage, w->base, "%s", faults[RSVP_FAULT_malformed_bundle]);
		leave_unread(w, RSVP_HDR_LEN);
	}
	if (json_array_size(w->damage) == damage_before)
		check_whole(w);
	return true;
}

json_t *rsvp_msg_json(const u8 *data, size_t size, json_t *damage, size_t base)
{
	struct walk w = { .damage = damage, .data = data, .len = size, .base = base };

	if (!read_message(&w, false))
		return NULL;
	if (w.len < size)
		rsvp_json_set(w.out, "trailing", rsvp_json_hex(data + w.len, size - w.len));
	return w.out;
}

static unsigned int get_uint(const json_t *object, const char *key)
{
	return json_integer_value(json_object_get(object, key));
}

static void print_bytes(FILE *out, const json_t *description, const char *key, unsigned int indent)
{
	const char *hex = json_string_value(json_object_get(description, key));

	if (hex && *hex)
		fprintf(out, "%*s%s %s\n", indent, "", key, hex);
}

void rsvp_msg_print(FILE *out, const json_t *description, unsigned int indent)
{
	const char *name = json_string_value(json_object_get(description, "type_name"));
	const json_t *objects = json_object_get(description, "objects");
	const json_t *messages = json_object_get(description, "messages");

	if (name)
		fprintf(out, "%*s%s", indent, "", name);
	else
		fprintf(out, "%*smessage type %u", indent, "", get_uint(description, "type"));
	fprintf(out, ": flags %#x, send-ttl %u, length %u, checksum %s\n",
		get_uint(description, "flags"), get_uint(description, "send_ttl"),
		get_uint(description, "length"),
		json_string_value(json_object_get(description, "checksum")));
	for (size_t i = 0; i < json_array_size(objects); i++)
		rsvp_json_print(out, json_array_get(objects, i), indent + INDENT);
	for (size_t i = 0; i < json_array_size(messages); i++)
		rsvp_msg_print(out, json_array_get(messages, i), indent + INDENT);
	print_bytes(out, description, "unread", indent + INDENT);
	print_bytes(out, description, "trailing", indent);
}
