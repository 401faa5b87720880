// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "describe.h"
#include "util.h"

#define INDENT			2
#define FIRST_RESERVED_TYPE	0x80

const struct pool_field pool_fields[RSERPOOL_FIELDS] = {
	[RSERPOOL_F_TYPE] = { "type", .digits = 2 },
	[RSERPOOL_F_FLAGS] = { "flags", .digits = 2, .optional = true },
	[RSERPOOL_F_REJECT] = { "reject", .flag = true, .optional = true },
	[RSERPOOL_F_SEND_UPDATES] = { "send_updates", .flag = true, .optional = true },
	[RSERPOOL_F_UPDATES_ACCEPTED] = { "updates_accepted", .flag = true, .optional = true },
	[RSERPOOL_F_HOME] = { "home", .flag = true, .optional = true },
	[RSERPOOL_F_OWN_CHILDREN_ONLY] = { "own_children_only", .flag = true, .optional = true },
	[RSERPOOL_F_MORE] = { "more", .flag = true, .optional = true },
	[RSERPOOL_F_SERVER_ID] = { "server_id", .digits = 8 },
	[RSERPOOL_F_SENDER_ID] = { "sender_id", .digits = 8 },
	[RSERPOOL_F_RECEIVER_ID] = { "receiver_id", .digits = 8, .optional = true },
	[RSERPOOL_F_TARGET_ID] = { "target_id", .digits = 8 },
	[RSERPOOL_F_UPDATE_ACTION] = { .key = "update_action" },
	[RSERPOOL_F_PE_ID] = { "pe_id", .digits = 8 },
	[RSERPOOL_F_HOME_SERVER_ID] = { "home_server_id", .digits = 8, .optional = true },
	[RSERPOOL_F_REGISTRATION_LIFE] = { .key = "registration_life" },
	[RSERPOOL_F_MULTICAST] = { "multicast", .flag = true, .optional = true },
	[RSERPOOL_F_PORT] = { .key = "port" },
	[RSERPOOL_F_TRANSPORT_USE] = { "transport_use", .optional = true },
	[RSERPOOL_F_SERVICE_CODE] = { .key = "service_code" },
	[RSERPOOL_F_POLICY_TYPE] = { "policy_type", .digits = 2 },
	[RSERPOOL_F_WEIGHT] = { .key = "weight" },
	[RSERPOOL_F_PRIORITY] = { .key = "priority" },
	[RSERPOOL_F_LOAD] = { .key = "load" },
	[RSERPOOL_F_LOAD_DEGRADATION] = { .key = "load_degradation" },
	[RSERPOOL_F_CHECKSUM] = { "checksum", .digits = 4 },
	[RSERPOOL_F_RESERVED] = { "reserved", .digits = 2, .quiet = true },
	[RSERPOOL_F_COUNTS_PADDING] = { "counts_padding", .flag = true, .quiet = true },
	[RSERPOOL_F_PADDING] = { "padding", .digits = 2, .quiet = true },
};

const char *const pool_dialects[] = {
	[RSERPOOL_RFC5354] = "rfc5354", [RSERPOOL_DRAFT] = "draft", NULL
};

const char *const pool_protocols[] = { [RSERPOOL_ASAP] = "asap", [RSERPOOL_ENRP] = "enrp", NULL };

int pool_word_index(const char *const *words, const char *word)
{
	for (int i = 0; word && words[i]; i++)
		if (!strcmp(words[i], word))
			return i;
	return -1;
}

void pool_know_types(struct rserpool_codec *codec)
{
	memset(codec->knows, true, FIRST_RESERVED_TYPE);
}

const char *pool_children_key(const struct rserpool_item *item)
{
	if (rserpool_body(item) == RSERPOOL_BODY_CAUSES)
		return "causes";
	return rserpool_body(item) == RSERPOOL_BODY_PARAMETERS ? "parameters" : NULL;
}

int pool_address_family(const struct rserpool_item *item)
{
	if (rserpool_kind(item) == RSERPOOL_IPV4_ADDRESS)
		return AF_INET;
	return rserpool_kind(item) == RSERPOOL_IPV6_ADDRESS ? AF_INET6 : 0;
}

void pool_json_set(json_t *object, const char *key, json_t *value)
{
	if (json_object_set_new(object, key, value))
		pool_must(NULL);
}

json_t *pool_json_hex(const uint8_t *bytes, size_t size)
{
	char *text = pool_hex(bytes, size);
	json_t *string = json_string(text);

	free(text);
	return string;
}

static bool is_printable(const uint8_t *bytes, size_t size)
{
	while (size && isprint(bytes[size - 1]))
		size--;
	return !size;
}

/* No byte from the network but printable ASCII is ever shown as text. */
static void describe_data(json_t *object, const struct rserpool_item *item)
{
	int family = pool_address_family(item);
	char text[INET6_ADDRSTRLEN];
	size_t size;
	const uint8_t *data = rserpool_data(item, &size);

	if (family)
		pool_json_set(object, "address",
			      json_string(inet_ntop(family, data, text, sizeof(text))));
	else if (rserpool_kind(item) == RSERPOOL_POOL_HANDLE && is_printable(data, size))
		pool_json_set(object, "handle", json_stringn((const char *)data, size));
	else
		pool_json_set(object, "data", pool_json_hex(data, size));
}

static void describe_children(json_t *object, const struct rserpool_item *item)
{
	json_t *list = json_array();

	pool_json_set(object, pool_children_key(item), list);
	for (item = rserpool_first(item); item; item = rserpool_next(item))
		if (json_array_append_new(list, pool_describe(item)))
			pool_must(NULL);
}

json_t *pool_describe(const struct rserpool_item *item)
{
	json_t *object = pool_must(json_object());

	pool_json_set(object, "name", json_string(rserpool_name(rserpool_kind(item))));
	for (enum rserpool_field field = 0; field < RSERPOOL_FIELDS; field++) {
		const struct pool_field *f = &pool_fields[field];
		int64_t value = rserpool_get(item, field);

		if (rserpool_has(item, field) && (value || !f->quiet))
			pool_json_set(object, f->key,
				      f->flag ? json_boolean(value) : json_integer(value));
		if (field == RSERPOOL_F_TYPE)
			pool_json_set(object, "length",
				      json_integer((json_int_t)rserpool_length(item)));
	}
	if (rserpool_body(item) == RSERPOOL_BODY_DATA)
		describe_data(object, item);
	else if (pool_children_key(item))
		describe_children(object, item);
	return object;
}

static int digits_of(const char *key)
{
	for (size_t i = 0; i < ARRAY_SIZE(pool_fields); i++)
		if (!strcmp(pool_fields[i].key, key))
			return pool_fields[i].digits;
	return 0;
}

static void print_value(FILE *out, const char *key, const json_t *value)
{
	if (json_is_true(value))
		return;
	fputc(' ', out);
	if (json_is_integer(value) && digits_of(key))
		fprintf(out, "0x%0*llx", digits_of(key), json_integer_value(value));
	else if (json_string_length(value) && strcmp(key, "handle"))
		fputs(json_string_value(value), out);
	else
		json_dumpf(value, out, JSON_ENCODE_ANY);
}

void pool_print(FILE *out, const json_t *description, int indent)
{
	const json_t *children = NULL;
	const char *key, *gap = ":";
	json_t *value;
	size_t i;

	fprintf(out, "%*s%s", INDENT * indent, "",
		json_string_value(json_object_get(description, "name")));
	json_object_foreach((json_t *)description, key, value) {
		if (json_is_array(value)) {
			children = value;
		} else if (strcmp(key, "name") && !json_is_false(value)) {
			fprintf(out, "%s %s", gap, key);
			print_value(out, key, value);
			gap = ",";
		}
	}
	fputc('\n', out);
	json_array_foreach(children, i, value)
		pool_print(out, value, indent + 1);
}
