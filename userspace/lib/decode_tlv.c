// SPDX-License-Identifier: GPL-2.0
/* The TLVs of IF_ID objects: RFC 3471 9.1.1, RFC 4920 6.2 and RFC 4783 3.1.1. */
#include <time.h>

#include "alarm.h"
#include "formats.h"
#include "wire/crankback.h"

void rsvp_read_tlvs(struct rsvp_reader *r, const struct rsvp_format *formats)
{
	json_t *list = rsvp_json_set(r->out, "tlvs", json_array());
	size_t len, padded;

	while (rsvp_left(r) >= RSVP_TLV_HDR_LEN) {
		len = rsvp_get16(r->p + 2);
		if (len < RSVP_TLV_HDR_LEN || len > rsvp_left(r)) {
			rsvp_malformed(r, "TLV %zu has length %zu, with %zu bytes left",
				       json_array_size(list) + 1, len, rsvp_left(r));
			return;
		}
		rsvp_read_entry(r, list, formats, rsvp_get16(r->p), r->p + RSVP_TLV_HDR_LEN,
				len - RSVP_TLV_HDR_LEN);
		/* Only ERROR_STRING counts its padding in its length. */
		padded = (len + 3) & ~(size_t)3;
		r->p += padded < rsvp_left(r) ? padded : rsvp_left(r);
	}
}

/* A label may be of any length here, even less than 32 bits. */
static void label(struct rsvp_reader *r)
{
	if (rsvp_left(r) && rsvp_left(r) < 4)
		rsvp_read_fields(r, FIELDS(F_HEX("label_hex", 8 * rsvp_left(r))));
	else
		rsvp_read_label(r);
}

static void isis_area(struct rsvp_reader *r)
{
	size_t len = rsvp_left(r) ? *r->p++ : 0;

	if (!len || len > RSVP_ISIS_AREA_MAX) {
		rsvp_malformed(r, "an IS-IS area has 1 to %u bytes, not %zu", RSVP_ISIS_AREA_MAX,
			       len);
		return;
	}
	/* Senders differ on whether the TLV's length counts the padding. */
	if (rsvp_read_fields(r, FIELDS(F_HEX("area", 8 * len))) && rsvp_left(r) < 4)
		r->p = r->end;
}

static void reference_count(struct rsvp_reader *r)
{
	if (rsvp_read_fields(r, FIELDS(F_UINT("count", 32))) && !rsvp_get32(r->p - 4))
		rsvp_json_set(r->out, "ignored", json_true());
}

static void global_timestamp(struct rsvp_reader *r)
{
	char text[sizeof("1970-01-01T00:00:00Z")];
	time_t seconds;
	struct tm tm;

	if (!rsvp_read_fields(r, FIELDS(F_UINT("seconds", 32))))
		return;
	seconds = rsvp_get32(r->p - 4);
	if (gmtime_r(&seconds, &tm) && strftime(text, sizeof(text), "%FT%TZ", &tm))
		rsvp_json_set_name(r->out, "time", text);
}

static void error_string(struct rsvp_reader *r)
{
	rsvp_read_text(r, "text", rsvp_left(r));
}

static const struct rsvp_field address[] = { F_ADDR("address"), {} };
static const struct rsvp_field if_index[] = { F_IPV4("address"), F_UINT("interface_id", 32), {} };
static const struct rsvp_field router_id[] = { F_IPV4("router_id"), {} };
static const struct rsvp_field ospf_area[] = { F_IPV4("area"), {} };
static const struct rsvp_field as_number[] = { F_UINT("as", 32), {} };

static const struct rsvp_format if_id_tlvs[] = {
	{ 1, "IPv4", 4, .fields = address },
	{ 2, "IPv6", 16, .fields = address },
	{ 3, "IF_INDEX", .fields = if_index },
	{ 4, "COMPONENT_IF_DOWNSTREAM", .fields = if_index },
	{ 5, "COMPONENT_IF_UPSTREAM", .fields = if_index },
	{ 6, "DOWNSTREAM_LABEL", .rest = label },
	{ 7, "UPSTREAM_LABEL", .rest = label },
	{ 8, "NODE_ID", .fields = router_id },
	{ 9, "OSPF_AREA", .fields = ospf_area },
	{ 10, "ISIS_AREA", .rest = isis_area },
	{ 11, "AUTONOMOUS_SYSTEM", .fields = as_number },
	{ 12, "ERO_CONTEXT", .rest = rsvp_read_ero },
	{ 13, "ERO_NEXT_CONTEXT", .rest = rsvp_read_ero },
	{ 14, "PREVIOUS_HOP_IPv4", 4, .fields = address },
	{ 15, "PREVIOUS_HOP_IPv6", 16, .fields = address },
	{ 16, "INCOMING_IPv4", 4, .fields = address },
	{ 17, "INCOMING_IPv6", 16, .fields = address },
	{ 18, "INCOMING_IF_INDEX", .fields = if_index },
	{ 19, "INCOMING_DOWN_LABEL", .rest = label },
	{ 20, "INCOMING_UP_LABEL", .rest = label },
	{ 21, "REPORTING_NODE_ID", .fields = router_id },
	{ 22, "REPORTING_OSPF_AREA", .fields = ospf_area },
	{ 23, "REPORTING_ISIS_AREA", .rest = isis_area },
	{ 24, "REPORTING_AS", .fields = as_number },
	{ 25, "PROPOSED_ERO", .rest = rsvp_read_ero },
	{ 26, "NODE_EXCLUSIONS", .rest = rsvp_read_if_id_tlvs },
	{ 27, "LINK_EXCLUSIONS", .rest = rsvp_read_if_id_tlvs },
	{ 512, "REFERENCE_COUNT", .rest = reference_count },
	{ 513, "SEVERITY", .fields = FIELDS(F_SKIP(20), F_ENUM("impact", 4, rsvp_alarm_impacts),
					    F_ENUM("severity", 8, rsvp_alarm_severities)) },
	{ 514, "GLOBAL_TIMESTAMP", .rest = global_timestamp },
	{ 515, "LOCAL_TIMESTAMP", .fields = FIELDS(F_UINT("seconds", 32)) },
	{ 516, "ERROR_STRING", .rest = error_string },
	{}
};

void rsvp_read_if_id_tlvs(struct rsvp_reader *r)
{
	rsvp_read_tlvs(r, if_id_tlvs);
}
