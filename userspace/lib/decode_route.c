// SPDX-License-Identifier: GPL-2.0
/* Explicit, recorded and excluded routes: RFC 3209 4.3 and 4.4, RFC 3473, 3477, 4874, 5420. */
#include "formats.h"
#include "wire/subobj.h"

#define SUB_HDR_LEN	2

/* @top_bit is the key for the first bit, or NULL where that is a part of the type. */
void rsvp_read_subobjects(struct rsvp_reader *r, const struct rsvp_format *formats,
			  const char *top_bit)
{
	json_t *list = rsvp_json_set(r->out, "subobjects", json_array());
	unsigned int len, type;
	json_t *entry;

	for (; rsvp_left(r) >= SUB_HDR_LEN; r->p += len) {
		len = r->p[1];
		if (len < 4 || len % 4 || len > rsvp_left(r)) {
			rsvp_malformed(r, "subobject %zu has length %u, with %zu bytes left",
				       json_array_size(list) + 1, len, rsvp_left(r));
			return;
		}
		type = top_bit ? r->p[0] & ~RSVP_SUB_LOOSE : r->p[0];
		entry = rsvp_read_entry(r, list, formats, type, r->p + SUB_HDR_LEN,
					len - SUB_HDR_LEN);
		if (top_bit)
			rsvp_json_set(entry, top_bit, json_boolean(r->p[0] & RSVP_SUB_LOOSE));
	}
}

static const struct rsvp_name excluded_kinds[] = {
	{ 0, "interface" }, { 1, "node" }, { 2, "srlg" }, {}
};

static const struct rsvp_field excluded_prefix[] = {
	F_ADDR("address"), F_UINT("prefix_len", 8), F_ENUM("attribute", 8, excluded_kinds), {}
};

static const struct rsvp_format excluded[] = {
	{ RSVP_SUB_IPV4, "IPv4", 4, .fields = excluded_prefix },
	{ RSVP_SUB_IPV6, "IPv6", 16, .fields = excluded_prefix },
	{ RSVP_SUB_UNNUMBERED, "UNNUMBERED",
	  .fields = FIELDS(F_SKIP(8), F_ENUM("attribute", 8, excluded_kinds), F_IPV4("router_id"),
			   F_UINT("interface_id", 32)) },
	{ RSVP_SUB_AS, "AS", .fields = FIELDS(F_UINT("as", 16)) },
	{ 34, "SRLG", .fields = FIELDS(F_UINT("srlg", 32), F_SKIP(16)) },
	{}
};

static void read_xro(struct rsvp_reader *r)
{
	rsvp_read_subobjects(r, excluded, "avoid");
}

static const struct rsvp_field explicit_prefix[] = {
	F_ADDR("address"), F_UINT("prefix_len", 8), F_SKIP(8), {}
};

static const struct rsvp_format explicit[] = {
	{ RSVP_SUB_IPV4, "IPv4", 4, .fields = explicit_prefix },
	{ RSVP_SUB_IPV6, "IPv6", 16, .fields = explicit_prefix },
	{ RSVP_SUB_LABEL, "LABEL",
	  .fields = FIELDS(F_BOOL("upstream"), F_SKIP(7), F_UINT("label_ctype", 8)),
	  .rest = rsvp_read_label },
	{ RSVP_SUB_UNNUMBERED, "UNNUMBERED",
	  .fields = FIELDS(F_SKIP(16), F_IPV4("router_id"), F_UINT("interface_id", 32)) },
	{ RSVP_SUB_AS, "AS", .fields = FIELDS(F_UINT("as", 16)) },
	{ 33, "EXRS", .fields = FIELDS(F_SKIP(16)), .rest = read_xro },
	{}
};

void rsvp_read_ero(struct rsvp_reader *r)
{
	rsvp_read_subobjects(r, explicit, "loose");
}

static const struct rsvp_name hop_flags[] = {
	{ 0x01, "protection_available" }, { 0x02, "protection_in_use" },
	{ 0x04, "bandwidth_protection" }, { 0x08, "node_protection" }, { 0x20, "node_id" }, {}
};

static const struct rsvp_name label_flags[] = { { 0x01, "global" }, {} };

static const struct rsvp_field recorded_prefix[] = {
	F_ADDR("address"), F_UINT("prefix_len", 8), F_FLAGS("flags", 8, hop_flags), {}
};

static const struct rsvp_format recorded[] = {
	{ RSVP_SUB_IPV4, "IPv4", 4, .fields = recorded_prefix },
	{ RSVP_SUB_IPV6, "IPv6", 16, .fields = recorded_prefix },
	{ RSVP_SUB_LABEL, "LABEL",
	  .fields = FIELDS(F_BOOL("upstream"), F_FLAGS("flags", 7, label_flags),
			   F_UINT("label_ctype", 8)),
	  .rest = rsvp_read_label },
	{ RSVP_SUB_UNNUMBERED, "UNNUMBERED",
	  .fields = FIELDS(F_FLAGS("flags", 8, hop_flags), F_SKIP(8), F_IPV4("router_id"),
			   F_UINT("interface_id", 32)) },
	{ 5, "ATTRIBUTES", .fields = FIELDS(F_SKIP(16)), .rest = rsvp_read_attribute_flags },
	{}
};

static void read_rro(struct rsvp_reader *r)
{
	rsvp_read_subobjects(r, recorded, NULL);
}

const struct rsvp_class_formats rsvp_route_formats[] = {
	{ RSVP_CLASS_EXPLICIT_ROUTE, FORMATS({ 1, .rest = rsvp_read_ero }) },
	{ RSVP_CLASS_RECORD_ROUTE, FORMATS({ 1, .rest = read_rro }) },
	{ RSVP_CLASS_SECONDARY_EXPLICIT_ROUTE,
	  FORMATS({ 1, .rest = rsvp_read_ero }, { 2, .rest = rsvp_read_ero }) },
	{ RSVP_CLASS_SECONDARY_RECORD_ROUTE,
	  FORMATS({ 1, .rest = read_rro }, { 2, .rest = read_rro }) },
	{ RSVP_CLASS_EXCLUDE_ROUTE, FORMATS({ 1, .rest = read_xro }) },
	{}
};
