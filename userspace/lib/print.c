// SPDX-License-Identifier: GPL-2.0
/*
 * A description as text. This knows no format, only the conventions of keys:
 * plain values go on one line, and what is nested on lines of its own below.
 */
#include <math.h>

#include "decode.h"
#include "text.h"

#define INDENT	2
#define KEY_MAX	64

static bool ends_with(const char *key, const char *suffix)
{
	size_t len = strlen(key), tail = strlen(suffix);

	return len > tail && !strcmp(key + len - tail, suffix);
}

static const json_t *get_suffixed(const json_t *object, const char *key, const char *suffix)
{
	char whole[KEY_MAX];

	snprintf(whole, sizeof(whole), "%s%s", key, suffix);
	return json_object_get(object, whole);
}

/* Is this KEY_name or KEY_names, which is printed with KEY? */
static bool names_another(const json_t *object, const char *key)
{
	if (!ends_with(key, "_name") && !ends_with(key, "_names"))
		return false;
	return json_object_getn(object, key, strrchr(key, '_') - key);
}

static bool in_heading(const char *key)
{
	return !strcmp(key, "name") || !strcmp(key, "class") || !strcmp(key, "ctype") ||
	       !strcmp(key, "type");
}

static bool is_nested(const json_t *value)
{
	return json_is_object(value) || json_is_object(json_array_get(value, 0));
}

static void print_key(FILE *out, const char *key, size_t len)
{
	for (size_t i = 0; i < len; i++)
		putc(key[i] == '_' ? '-' : key[i], out);
}

/* Quoted unless it is one plain word, so that text cannot pose as further fields. */
static void print_string(FILE *out, const char *text)
{
	static const char plain[] =
		"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.:/_-";

	if (*text && !text[strspn(text, plain)]) {
		fputs(text, out);
		return;
	}
	putc('"', out);
	for (; *text; text++) {
		if (*text == '"')
			putc('\\', out);
		putc(*text, out);
	}
	putc('"', out);
}

void rsvp_value_print(FILE *out, const json_t *value)
{
	if (json_is_string(value))
		print_string(out, json_string_value(value));
	else if (json_is_integer(value))
		fprintf(out, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
	else if (json_is_real(value))
		fprintf(out, "%g", json_real_value(value));
	else if (json_is_null(value))
		fputs("unlimited", out);

	for (size_t i = 0; i < json_array_size(value); i++) {
		if (i)
			putc(' ', out);
		rsvp_value_print(out, json_array_get(value, i));
	}
}

static void print_field(FILE *out, const json_t *object, const char *key, const json_t *value)
{
	const json_t *flags = get_suffixed(object, key, "_names");
	const json_t *name = get_suffixed(object, key, "_name");
	char rate[RSVP_RATE_TEXT];

	if (ends_with(key, "_bps")) {
		print_key(out, key, strlen(key) - strlen("_bps"));
		rsvp_rate_text(json_is_null(value) ? INFINITY : json_number_value(value), rate);
		fprintf(out, " %s", rate);
		return;
	}
	print_key(out, key, strlen(key));
	if (json_is_true(value))
		return;
	putc(' ', out);
	if (flags) {
		fprintf(out, "%#llx (", (unsigned long long)json_integer_value(value));
		rsvp_value_print(out, flags);
		putc(')', out);
		return;
	}
	rsvp_value_print(out, value);
	if (name)
		fprintf(out, " (%s)", json_string_value(name));
}

/* Returns whether it printed anything. */
static bool print_heading(FILE *out, const json_t *object)
{
	const char *name = json_string_value(json_object_get(object, "name"));
	const json_t *class = json_object_get(object, "class");
	const json_t *type = json_object_get(object, "type");

	if (class)
		fprintf(out, "%s %d/%d", name ? name : "UNKNOWN", (int)json_integer_value(class),
			(int)json_integer_value(json_object_get(object, "ctype")));
	else if (name)
		fputs(name, out);
	else if (type)
		fprintf(out, "type %d", (int)json_integer_value(type));
	return class || name || type;
}

static void print_object(FILE *out, const char *label, const json_t *object, unsigned int indent)
{
	const char *key, *separator;
	bool decoded = false;
	const json_t *value;

	fprintf(out, "%*s", indent, "");
	if (label) {
		print_key(out, label, strlen(label));
		putc(' ', out);
	}
	separator = print_heading(out, object) ? ": " : "";

	json_object_foreach((json_t *)object, key, value) {
		if (in_heading(key) || names_another(object, key))
			continue;
		/* The bytes are shown only where the fields do not say it all. */
		if (!strcmp(key, "hex") && decoded && !json_object_get(object, "malformed"))
			continue;
		decoded = true;
		if (is_nested(value) || json_is_false(value) ||
		    (json_is_array(value) && !json_array_size(value)))
			continue;
		fputs(separator, out);
		print_field(out, object, key, value);
		separator = ", ";
	}
	putc('\n', out);

	json_object_foreach((json_t *)object, key, value) {
		if (json_is_object(value))
			print_object(out, key, value, indent + INDENT);
		else if (is_nested(value))
			for (size_t i = 0; i < json_array_size(value); i++)
				print_object(out, NULL, json_array_get(value, i), indent + INDENT);
	}
}

void rsvp_json_print(FILE *out, const json_t *description, unsigned int indent)
{
	print_object(out, NULL, description, indent);
}

void rsvp_obj_print(FILE *out, const struct rsvp_obj *o, unsigned int indent)
{
	json_t *description = rsvp_obj_json(o);

	rsvp_json_print(out, description, indent);
	json_decref(description);
}
