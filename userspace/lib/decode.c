// SPDX-License-Identifier: GPL-2.0
#include "decode.h"
#include "formats.h"

static const struct rsvp_class_formats *const topics[] = {
	rsvp_base_formats, rsvp_intserv_formats, rsvp_te_formats, rsvp_route_formats,
	rsvp_error_formats, rsvp_diag_formats, rsvp_neighbour_formats,
};

static const struct rsvp_format *find_format(const struct rsvp_obj *o)
{
	for (size_t i = 0; i < ARRAY_SIZE(topics); i++)
		for (const struct rsvp_class_formats *c = topics[i]; c->ctypes; c++)
			if (c->class == o->class)
				return rsvp_format_find(c->ctypes, o->ctype);
	return NULL;
}

static json_t *describe(const struct rsvp_obj *o, unsigned int depth)
{
	const struct rsvp_format *format = find_format(o);
	const char *name = rsvp_class_name(o->class);
	struct rsvp_reader r = {
		.out = rsvp_json_object(),
		.p = o->body,
		.end = rsvp_obj_end(o),
		.depth = depth,
	};

	rsvp_json_set_uint(r.out, "class", o->class);
	rsvp_json_set_uint(r.out, "ctype", o->ctype);
	rsvp_json_set_name(r.out, "name", name ? name : "UNKNOWN");
	if (format)
		rsvp_read_format(&r, format);
	rsvp_json_set(r.out, "hex", rsvp_json_hex(o, rsvp_obj_len(o)));
	return r.out;
}

json_t *rsvp_obj_json(const struct rsvp_obj *o)
{
	return describe(o, 0);
}

static json_t *next_object(struct rsvp_reader *r)
{
	const struct rsvp_obj *o = rsvp_obj_check(r->p, r->end);

	if (!o) {
		rsvp_malformed(r, "an embedded object is missing or has a bad length");
		return NULL;
	}
	r->p = rsvp_obj_end(o);
	return describe(o, r->depth + 1);
}

void rsvp_read_object(struct rsvp_reader *r, const char *key)
{
	json_t *object = next_object(r);

	if (object)
		rsvp_json_set(r->out, key, object);
}

void rsvp_read_objects(struct rsvp_reader *r)
{
	json_t *list = rsvp_json_set(r->out, "objects", json_array());
	json_t *object;

	while (rsvp_left(r) && (object = next_object(r)))
		rsvp_json_append(list, object);
}
