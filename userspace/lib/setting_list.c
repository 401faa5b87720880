// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <strings.h>

#include "alloc.h"
#include "setting_list.h"

/* The kernel's rule, and no wildcard or quote, which would quietly match nothing. */
static const char *parse_interface(const char *text, struct rsvp_item *item)
{
	if (strlen(text) >= sizeof(item->name))
		return "an interface's name has at most 15 bytes";
	if (strpbrk(text, "/:*?\"';") || !strcmp(text, ".") || !strcmp(text, ".."))
		return "that is not the name of an interface; there are no wildcards";
	/* Each list has at most one of these words. The other must not pass for a name. */
	if (!strcasecmp(text, "all") || !strcasecmp(text, "none"))
		return "this list has no such word: name each interface";
	memcpy(item->name, text, strlen(text));
	return NULL;
}

static const char *parse_prefix(const char *text, struct rsvp_item *item)
{
	const char *slash = strchrnul(text, '/');
	char addr[RSVP_ADDR_TEXT] = "";
	u64 bits;

	if ((size_t)(slash - text) < sizeof(addr))
		memcpy(addr, text, slash - text);
	if (!rsvp_addr_parse(addr, &item->addr))
		return "a prefix is an IPv4 or IPv6 address, with or without /LENGTH";
	bits = 8ULL * item->addr.len;
	if (*slash && !rsvp_number_parse(slash + 1, 0, bits, &bits))
		return "a prefix's length is 0 to 32 for IPv4, and 0 to 128 for IPv6";
	for (unsigned int bit = bits; bit < 8 * item->addr.len; bit++)
		if (item->addr.bytes[bit / 8] & (0x80 >> bit % 8))
			return "it has bits set beyond its length: give the network, or no length";
	item->number = bits;
	return NULL;
}

const char *rsvp_item_parse(enum rsvp_setting_kind kind, const char *text, struct rsvp_item *item)
{
	int class;

	memset(item, 0, sizeof(*item));
	switch (kind) {
	case RSVP_SETTING_INTERFACES:
		return parse_interface(text, item);
	case RSVP_SETTING_PREFIXES:
		return parse_prefix(text, item);
	case RSVP_SETTING_ADDRESSES:
		return rsvp_addr_parse(text, &item->addr) ? NULL : "that is not an IP address";
	default:
		class = rsvp_class_parse(text);
		item->number = class;
		return class < 0 ? "a class is a name such as ALARM_SPEC, or 0 to 255" : NULL;
	}
}

json_t *rsvp_item_json(enum rsvp_setting_kind kind, const struct rsvp_item *item)
{
	char addr[RSVP_ADDR_TEXT];

	switch (kind) {
	case RSVP_SETTING_INTERFACES:
		return rsvp_json_text(item->name, strlen(item->name));
	case RSVP_SETTING_PREFIXES:
		return json_sprintf("%s/%u", rsvp_addr_text(&item->addr, addr), item->number);
	case RSVP_SETTING_ADDRESSES:
		return rsvp_json_addr(&item->addr);
	default:
		return rsvp_class_name(item->number) ? json_string(rsvp_class_name(item->number)) :
						       json_sprintf("%u", item->number);
	}
}

bool rsvp_list_has(const struct rsvp_value *v, const struct rsvp_item *item)
{
	for (size_t i = 0; i < v->count; i++)
		if (!memcmp(&v->items[i], item, sizeof(*item)))
			return true;
	return false;
}

void rsvp_list_append(struct rsvp_value *v, const struct rsvp_item *item)
{
	/* The array is full whenever its count is a power of two. */
	if (!(v->count & (v->count - 1)))
		v->items = rsvp_must(reallocarray(v->items, 2 * v->count ?: 1, sizeof(*item)));
	v->items[v->count++] = *item;
}

static void put_item(struct nlmsghdr *request, const struct rsvp_item *item)
{
	struct nlattr *prefix;

	if (!item->addr.len) {
		mnl_attr_put_strz(request, RSVP_A_LIST_NAME, item->name);
		return;
	}
	prefix = mnl_attr_nest_start(request, RSVP_A_LIST_PREFIX);
	mnl_attr_put(request, RSVP_A_PREFIX_ADDR, item->addr.len, item->addr.bytes);
	mnl_attr_put_u8(request, RSVP_A_PREFIX_LEN, item->number);
	mnl_attr_nest_end(request, prefix);
}

void rsvp_list_put(struct nlmsghdr *request, const struct rsvp_setting *s,
		   const struct rsvp_value *v)
{
	struct nlattr *nest;
	u8 classes[256];

	if (s->kind == RSVP_SETTING_CLASSES) {
		for (size_t i = 0; i < v->count; i++)
			classes[i] = v->items[i].number;
		mnl_attr_put(request, s->attr, v->count, classes);
		return;
	}
	nest = mnl_attr_nest_start(request, s->attr);
	for (size_t i = 0; i < v->count; i++)
		put_item(request, &v->items[i]);
	mnl_attr_nest_end(request, nest);
}

static void get_item(const struct nlattr *attr, struct rsvp_value *v)
{
	const struct nlattr *fields[RSVP_A_PREFIX_MAX + 1];
	struct rsvp_item item = {};

	if (mnl_attr_get_type(attr) == RSVP_A_LIST_NAME) {
		snprintf(item.name, sizeof(item.name), "%s", rsvp_nl_string(attr) ?: "");
	} else if (mnl_attr_get_type(attr) == RSVP_A_LIST_PREFIX) {
		rsvp_nl_nested(attr, fields, RSVP_A_PREFIX_MAX);
		rsvp_nl_addr(fields[RSVP_A_PREFIX_ADDR], &item.addr);
		item.number = rsvp_nl_uint(fields[RSVP_A_PREFIX_LEN]);
	} else {
		return;
	}
	rsvp_list_append(v, &item);
}

void rsvp_list_get(const struct nlattr *attr, const struct rsvp_setting *s, struct rsvp_value *v)
{
	const u8 *classes = mnl_attr_get_payload(attr);
	const struct nlattr *item;

	if (s->kind == RSVP_SETTING_CLASSES) {
		for (size_t i = 0; i < mnl_attr_get_payload_len(attr); i++)
			rsvp_list_append(v, &(struct rsvp_item){ .number = classes[i] });
		return;
	}
	mnl_attr_for_each_nested(item, attr)
		get_item(item, v);
}
