// SPDX-License-Identifier: GPL-2.0
#include "alarm_spec.h"
#include "decode.h"

/* The TLV at @p if all of it lies within @spec, else NULL. */
static const u8 *tlv_at(const struct rsvp_obj *spec, const u8 *p)
{
	return rsvp_if_id_size(p, rsvp_obj_end(spec)) ? p : NULL;
}

static const u8 *first_tlv(const struct rsvp_obj *spec)
{
	unsigned int fixed = spec->ctype == RSVP_CTYPE_IF_ID_IPV4 ? 4 + 4 : 16 + 4;

	if (!rsvp_is_if_id(spec))
		return NULL;
	return rsvp_body_len(spec) > fixed ? tlv_at(spec, spec->body + fixed) : NULL;
}

static const u8 *next_tlv(const struct rsvp_obj *spec, const u8 *tlv)
{
	return tlv_at(spec, tlv + rsvp_if_id_size(tlv, rsvp_obj_end(spec)));
}

const u8 *rsvp_alarm_word(const struct rsvp_obj *spec, enum rsvp_alarm_tlv type)
{
	for (const u8 *tlv = first_tlv(spec); tlv; tlv = next_tlv(spec, tlv))
		if (rsvp_get16(tlv) == type && rsvp_get16(tlv + 2) == RSVP_TLV_HDR_LEN + 4)
			return tlv + RSVP_TLV_HDR_LEN;
	return NULL;
}

/* RFC 4783 3.1.1: its own TLVs follow those that identify the interface. */
unsigned int rsvp_alarm_name_len(const struct rsvp_obj *spec)
{
	for (const u8 *tlv = first_tlv(spec); tlv; tlv = next_tlv(spec, tlv))
		if (rsvp_get16(tlv) >= RSVP_TLV_REFERENCE_COUNT)
			return tlv - spec->body;
	return rsvp_body_len(spec);
}

/* Copy @from's @name to @out's @key, unless one lacks it or the other has it. */
static bool take(json_t *out, const char *key, const json_t *from, const char *name)
{
	json_t *value = json_object_get(from, name);

	if (!value || json_object_get(out, key))
		return false;
	rsvp_json_set(out, key, json_incref(value));
	return true;
}

static bool take_enum(json_t *out, const char *key, const json_t *from, const char *name)
{
	int number = json_integer_value(json_object_get(from, key));

	if (json_object_get(out, key))
		return false;
	if (!take(out, key, from, name))
		rsvp_json_set(out, key, json_sprintf("%d", number));
	return true;
}

static void append(json_t *out, const char *key, json_t *value)
{
	rsvp_json_append(json_object_get(out, key) ?: rsvp_json_set(out, key, json_array()),
			 json_incref(value));
}

/* Returns false if @tlv has no field of its own in @out. */
static bool take_tlv(json_t *out, const json_t *tlv)
{
	if (json_object_get(tlv, "malformed"))
		return false;
	switch (json_integer_value(json_object_get(tlv, "type"))) {
	case RSVP_IF_ID_INTERFACE:
	case RSVP_IF_ID_INTERFACE_IPV6:
		return take(out, "interface", tlv, "address");
	case RSVP_IF_ID_IF_INDEX:
		return take(out, "interface", tlv, "address") &&
		       take(out, "interface_id", tlv, "interface_id");
	case RSVP_TLV_REFERENCE_COUNT:
		return json_object_get(tlv, "ignored") || take(out, "count", tlv, "count");
	case RSVP_TLV_SEVERITY:
		return take_enum(out, "severity", tlv, "severity_name") &&
		       take_enum(out, "impact", tlv, "impact_name");
	case RSVP_TLV_GLOBAL_TIMESTAMP:
		return take(out, "global_timestamp", tlv, "seconds") &&
		       take(out, "global_time", tlv, "time");
	case RSVP_TLV_LOCAL_TIMESTAMP:
		return take(out, "local_timestamp", tlv, "seconds");
	case RSVP_TLV_ERROR_STRING:
		append(out, "strings", json_object_get(tlv, "text"));
		return true;
	default:
		return false;
	}
}

void rsvp_alarm_describe(json_t *out, const struct rsvp_obj *spec)
{
	json_t *object = rsvp_obj_json(spec), *tlv;
	size_t i;

	take(out, "reporter", object, "node");
	take(out, "cause", object, "value_name");
	take(out, "code", object, "code");
	take(out, "value", object, "value");
	json_array_foreach(json_object_get(object, "tlvs"), i, tlv)
		if (!take_tlv(out, tlv))
			append(out, "tlvs", tlv);
	if (take(out, "malformed", object, "malformed") ||
	    (!json_object_get(object, "node") && take(out, "ctype", object, "ctype")))
		take(out, "hex", object, "hex");
	json_decref(object);
}
