// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "alloc.h"
#include "ifname.h"
#include "json.h"
#include "text.h"

json_t *rsvp_json_object(void)
{
	return rsvp_must(json_object());
}

json_t *rsvp_json_set(json_t *object, const char *key, json_t *value)
{
	return rsvp_must(json_object_set_new_nocheck(object, key, value) ? NULL : value);
}

json_t *rsvp_json_append(json_t *array, json_t *value)
{
	return rsvp_must(json_array_append_new(array, value) ? NULL : value);
}

json_t *rsvp_json_uint(u64 value)
{
	return value > INT64_MAX ? json_real(value) : json_integer(value);
}

json_t *rsvp_json_addr(const struct rsvp_addr *a)
{
	char text[RSVP_ADDR_TEXT];

	return json_string_nocheck(rsvp_addr_text(a, text));
}

static json_t *take_string(char *text)
{
	json_t *string = json_string_nocheck(text);

	free(text);
	return string;
}

json_t *rsvp_json_hex(const void *bytes, size_t len)
{
	return take_string(rsvp_hex(bytes, len));
}

json_t *rsvp_json_text(const void *bytes, size_t len)
{
	return take_string(rsvp_escape(bytes, len));
}

void rsvp_json_set_uint(json_t *object, const char *key, u64 value)
{
	rsvp_json_set(object, key, rsvp_json_uint(value));
}

void rsvp_json_set_name(json_t *object, const char *key, const char *name)
{
	if (name)
		rsvp_json_set(object, key, json_string_nocheck(name));
}

void rsvp_json_set_addr(json_t *object, const char *key, const struct rsvp_addr *a)
{
	if (a->len)
		rsvp_json_set(object, key, rsvp_json_addr(a));
}

void rsvp_json_set_dev(json_t *object, const char *key, u32 ifindex)
{
	if (ifindex)
		rsvp_json_set_name(object, key, rsvp_ifname(ifindex));
}
