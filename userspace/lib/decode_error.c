// SPDX-License-Identifier: GPL-2.0
/* ERROR_SPEC (RFC 2205 A.5, RFC 3473 8.2), ALARM_SPEC (RFC 4783), USER_ERROR_SPEC (RFC 5284). */
#include <stdio.h>

#include "alarm.h"
#include "formats.h"

static const struct rsvp_name error_flags[] = {
	{ RSVP_ERRF_IN_PLACE, "in_place" },
	{ RSVP_ERRF_NOT_GUILTY, "not_guilty" },
	{ RSVP_ERRF_PATH_STATE_REMOVED, "path_state_removed" },
	{}
};

static void set_value_name(json_t *out, u8 code, u16 value)
{
	const char *name = rsvp_error_value_name(code, value);
	char text[sizeof("class 255, C-Type 255")];

	if (code == RSVP_ERR_ALARMS) {
		name = rsvp_name_of(rsvp_alarm_causes, value);
	} else if (code == RSVP_ERR_UNKNOWN_CLASS || code == RSVP_ERR_UNKNOWN_CTYPE) {
		snprintf(text, sizeof(text), "class %u, C-Type %u", value >> 8, value & 0xff);
		name = text;
	}
	rsvp_json_set_name(out, "value_name", name);
}

static bool read_error(struct rsvp_reader *r)
{
	u16 value;
	u8 code;

	if (!rsvp_read_fields(r, FIELDS(F_ADDR("node"), F_FLAGS("flags", 8, error_flags),
					F_UINT("code", 8), F_SKIP(16))))
		return false;
	code = r->p[-3];
	value = rsvp_get16(r->p - 2);
	rsvp_json_set_name(r->out, "code_name", rsvp_error_code_name(code));
	rsvp_json_set_uint(r->out, "value", value);
	set_value_name(r->out, code, value);
	return true;
}

static void plain_error(struct rsvp_reader *r)
{
	read_error(r);
}

static void if_id_error(struct rsvp_reader *r)
{
	if (read_error(r))
		rsvp_read_if_id_tlvs(r);
}

static void user_error(struct rsvp_reader *r)
{
	if (!rsvp_read_fields(r, FIELDS(F_UINT("enterprise", 32), F_UINT("sub_org", 8), F_SKIP(8),
					F_UINT("value", 16))))
		return;
	rsvp_read_text(r, "description", r->p[-3]);
	rsvp_read_subobjects(r, NULL, NULL);
}

const struct rsvp_class_formats rsvp_error_formats[] = {
	{ RSVP_CLASS_ERROR_SPEC, FORMATS({ 1, .addr_len = 4, .rest = plain_error },
					 { 2, .addr_len = 16, .rest = plain_error },
					 { 3, .addr_len = 4, .rest = if_id_error },
					 { 4, .addr_len = 16, .rest = if_id_error }) },
	/* RFC 4783 3.1 reserves C-Types 1 and 2. */
	{ RSVP_CLASS_ALARM_SPEC, FORMATS({ 3, .addr_len = 4, .rest = if_id_error },
					 { 4, .addr_len = 16, .rest = if_id_error }) },
	{ RSVP_CLASS_USER_ERROR_SPEC, FORMATS({ 1, .rest = user_error }) },
	{}
};
