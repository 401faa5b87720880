// SPDX-License-Identifier: GPL-2.0
/* FLOWSPEC, SENDER_TSPEC and ADSPEC, RFC 2210 3 and appendix 1. */
#include "formats.h"
#include "wire/intserv.h"

#define HEADER_LEN	4
#define BREAK_BIT	0x80

static const struct rsvp_name services[] = {
	{ RSVP_SERVICE_GENERAL, "general" },
	{ RSVP_SERVICE_GUARANTEED, "guaranteed" },
	{ RSVP_SERVICE_CONTROLLED_LOAD, "controlled_load" },
	{}
};

static const struct rsvp_format parameters[] = {
	{ 4, .fields = FIELDS(F_UINT("hop_count", 32)) },
	{ 6, .fields = FIELDS(F_RATE("path_bandwidth_bps")) },
	{ 8, .fields = FIELDS(F_UINT("min_latency_us", 32)) },
	{ 10, .fields = FIELDS(F_UINT("mtu", 32)) },
	{ 127, .fields = FIELDS(F_RATE("rate_bps"), F_FLOAT("bucket_bytes"), F_RATE("peak_bps"),
				F_UINT("min_policed_unit", 32), F_UINT("max_packet_size", 32)) },
	{ 130, .fields = FIELDS(F_RATE("rspec_rate_bps"), F_UINT("slack_us", 32)) },
	{ 133, .fields = FIELDS(F_UINT("c_total", 32)) },
	{ 134, .fields = FIELDS(F_UINT("d_total", 32)) },
	{ 135, .fields = FIELDS(F_UINT("c_sum", 32)) },
	{ 136, .fields = FIELDS(F_UINT("d_sum", 32)) },
	{}
};

/*
 * The message, each service and each parameter start with a word that ends in
 * a count of the words after it. Returns that word, with @inner set to those.
 */
static const u8 *enter(struct rsvp_reader *r, struct rsvp_reader *inner, const char *what)
{
	const u8 *header = r->p;

	if (rsvp_left(r) < HEADER_LEN || 4u * rsvp_get16(header + 2) > rsvp_left(r) - HEADER_LEN) {
		rsvp_malformed(r, "the length of %s runs past the end", what);
		return NULL;
	}
	*inner = *r;
	inner->p = header + HEADER_LEN;
	inner->end = inner->p + 4 * rsvp_get16(header + 2);
	r->p = inner->end;
	return header;
}

/* Known parameters become fields of their service: no two share a key. */
static void read_parameters(struct rsvp_reader *r)
{
	const struct rsvp_format *format;
	struct rsvp_reader value;
	json_t *unknown = NULL;
	const u8 *header;

	while (rsvp_left(r) && (header = enter(r, &value, "a parameter"))) {
		format = rsvp_format_find(parameters, header[0]);
		if (format) {
			rsvp_read_format(&value, format);
			continue;
		}
		if (!unknown)
			unknown = rsvp_json_set(r->out, "parameters", json_array());
		rsvp_read_entry(r, unknown, NULL, header[0], value.p, rsvp_left(&value));
	}
}

static const u8 *read_service(struct rsvp_reader *r, json_t *out)
{
	struct rsvp_reader service;
	const u8 *header = enter(r, &service, "a service");

	if (!header)
		return NULL;
	service.out = out;
	rsvp_json_set_uint(out, "service", header[0]);
	rsvp_json_set_name(out, "service_name", rsvp_name_of(services, header[0]));
	read_parameters(&service);
	return header;
}

static bool enter_message(struct rsvp_reader *r, struct rsvp_reader *inner)
{
	if (rsvp_left(r) && r->p[0] >> 4) {
		rsvp_malformed(r, "Integrated Services version %u, not 0", r->p[0] >> 4);
		return false;
	}
	return enter(r, inner, "the Integrated Services data");
}

static void one_service(struct rsvp_reader *r)
{
	struct rsvp_reader message;

	if (enter_message(r, &message) && read_service(&message, r->out) && rsvp_left(&message))
		rsvp_malformed(r, "there is more than one service");
}

static void adspec(struct rsvp_reader *r)
{
	struct rsvp_reader message;
	json_t *list, *fragment;
	const u8 *header;

	if (!enter_message(r, &message))
		return;
	list = rsvp_json_set(r->out, "fragments", json_array());
	while (rsvp_left(&message)) {
		fragment = rsvp_json_object();
		header = read_service(&message, fragment);
		if (!header) {
			json_decref(fragment);
			return;
		}
		rsvp_json_set(fragment, "break", json_boolean(header[1] & BREAK_BIT));
		rsvp_json_append(list, fragment);
	}
}

const struct rsvp_class_formats rsvp_intserv_formats[] = {
	{ RSVP_CLASS_FLOWSPEC, FORMATS({ RSVP_CTYPE_INTSERV, .rest = one_service }) },
	{ RSVP_CLASS_SENDER_TSPEC, FORMATS({ RSVP_CTYPE_INTSERV, .rest = one_service }) },
	{ RSVP_CLASS_ADSPEC, FORMATS({ RSVP_CTYPE_INTSERV, .rest = adspec }) },
	{}
};
