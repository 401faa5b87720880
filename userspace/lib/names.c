// SPDX-License-Identifier: GPL-2.0
/* The names of protocol numbers. */
#include <ctype.h>

#include "text.h"

static const char *const msg_types[256] = {
#define X(symbol, number, name) [number] = name,
	RSVP_MSG_TYPES(X)
#undef X
};

static const char *const classes[256] = {
#define X(name, number, treatment) [number] = #name,
	RSVP_CLASSES(X)
#undef X
};

static const char *const error_codes[256] = {
#define X(symbol, code, name) [code] = name,
	RSVP_ERROR_CODES(X)
#undef X
};

static const struct {
	u8 code;
	u16 value;
	const char *name;
} error_values[] = {
#define X(code, symbol, value, name) { RSVP_ERR_##code, value, name },
	RSVP_ERROR_VALUES(X)
#undef X
};

static const char *const styles[256] = {
	[RSVP_STYLE_FF] = "FF",
	[RSVP_STYLE_WF] = "WF",
	[RSVP_STYLE_SE] = "SE",
};

/* Not /etc/protocols: a name must mean the same on every router. */
static const char *const ip_protos[256] = {
	[IPPROTO_ICMP] = "icmp",
	[IPPROTO_TCP] = "tcp",
	[IPPROTO_UDP] = "udp",
	[IPPROTO_DCCP] = "dccp",
	[IPPROTO_GRE] = "gre",
	[IPPROTO_ESP] = "esp",
	[IPPROTO_AH] = "ah",
	[IPPROTO_SCTP] = "sctp",
	[IPPROTO_UDPLITE] = "udplite",
};

const char *rsvp_name_of(const struct rsvp_name *names, u32 value)
{
	while (names->name && names->value != value)
		names++;
	return names->name;
}

const char *rsvp_msg_type_name(u8 type)
{
	return msg_types[type];
}

const char *rsvp_class_name(u8 class)
{
	return classes[class];
}

const char *rsvp_error_code_name(u8 code)
{
	return error_codes[code];
}

const char *rsvp_error_value_name(u8 code, u16 value)
{
	for (size_t i = 0; i < ARRAY_SIZE(error_values); i++)
		if (error_values[i].code == code && error_values[i].value == value)
			return error_values[i].name;
	return NULL;
}

const char *rsvp_style_name(u8 style)
{
	return styles[style];
}

const char *rsvp_ip_proto_name(u8 proto)
{
	return ip_protos[proto];
}

static int fold(char c)
{
	return c == '-' ? '_' : tolower((u8)c);
}

static bool same_name(const char *a, const char *b)
{
	while (*a && fold(*a) == fold(*b)) {
		a++;
		b++;
	}
	return !*a && !*b;
}

long rsvp_name_parse(const struct rsvp_name *names, const char *text)
{
	for (; names->name; names++)
		if (same_name(names->name, text))
			return names->value;
	return -1;
}

static int parse_byte(const char *text, const char *const names[256])
{
	u64 number;

	if (rsvp_number_parse(text, 0, 255, &number))
		return number;
	for (int i = 0; i < 256; i++)
		if (names[i] && same_name(names[i], text))
			return i;
	return -1;
}

int rsvp_class_parse(const char *text)
{
	return parse_byte(text, classes);
}

int rsvp_ip_proto_parse(const char *text)
{
	return parse_byte(text, ip_protos);
}
