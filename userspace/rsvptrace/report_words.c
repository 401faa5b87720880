// SPDX-License-Identifier: GPL-2.0
#include "report_words.h"

/* The value of @key in the first TLV of an alarm that has it, or NULL. */
static const char *tlv_text(const json_t *alarm, const char *key)
{
	json_t *tlv;
	size_t i;

	json_array_foreach(json_object_get(alarm, "tlvs"), i, tlv)
		if (json_object_get(tlv, key))
			return json_string_value(json_object_get(tlv, key));
	return NULL;
}

bool rsvp_alarm_words(const json_t *alarm, struct rsvp_alarm_words *words)
{
	*words = (struct rsvp_alarm_words){
		.severity = tlv_text(alarm, "severity_name"),
		.cause = json_string_value(json_object_get(alarm, "value_name")),
		.node = json_string_value(json_object_get(alarm, "node")),
		.text = tlv_text(alarm, "text"),
	};
	return words->cause && words->node && !json_object_get(alarm, "malformed");
}

const char *rsvp_hop_rate_text(const struct rsvp_hop *hop, char buf[RSVP_RATE_TEXT])
{
	double rate;

	if (rsvp_hop_rate(hop, RSVP_CLASS_FLOWSPEC, &rate))
		return rsvp_rate_text(rate, buf);
	return rsvp_hop_find(hop, RSVP_CLASS_FLOWSPEC) ? "?" : "-";
}

const char *rsvp_hop_absence(const struct rsvp_hop *hop)
{
	if (hop->status == RSVP_HOP_ANSWERED)
		return "no Path state";
	return hop->status == RSVP_HOP_LOST ? "??? not received" : "??? no answer";
}
