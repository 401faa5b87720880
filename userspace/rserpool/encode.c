// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "describe.h"
#include "encode.h"
#include "util.h"

/* Twice what decode prints for the message with the most parameters. */
#define RECORD_MAX_SIZE	(4 * 1024 * 1024)
#define PATH_MAX_SIZE	128

/**
 * struct job - one record. Each key is taken out as it is used, so that what is left is unknown.
 * @codec: its dialect and protocol
 * @path: to the item being read, as jq writes it
 * @wrong: the complaint
 * @size: of the result
 * @bytes: the result, and before that each item's data
 */
struct job {
	struct rserpool_codec codec;
	char path[PATH_MAX_SIZE];
	char wrong[PATH_MAX_SIZE + 256];
	size_t size;
	uint8_t bytes[RSERPOOL_MAX_SIZE];
};

static bool read_item(struct job *j, json_t *object, struct rserpool_item *item);

__attribute__((format(printf, 2, 3)))
static bool refuse(struct job *j, const char *format, ...)
{
	int used = snprintf(j->wrong, sizeof(j->wrong), "%s%s", j->path, *j->path ? ": " : "");
	va_list args;

	va_start(args, format);
	vsnprintf(j->wrong + used, sizeof(j->wrong) - used, format, args);
	va_end(args);
	return false;
}

static const char *name_of(const struct rserpool_item *item)
{
	return rserpool_name(rserpool_kind(item));
}

/* NULL unless @value is a string with no NUL in it. */
static const char *word_of(const json_t *value)
{
	const char *text = json_string_value(value);

	return text && strlen(text) == json_string_length(value) ? text : NULL;
}

/* By "name", or else by "type". RSERPOOL_KINDS if there is none. */
static enum rserpool_kind find_kind(struct job *j, const json_t *object, enum rserpool_level level)
{
	static const char *const levels[] = { "parameter", "cause", "message" };
	const json_t *name = json_object_get(object, "name");
	const json_t *type = json_object_get(object, "type");

	if (!name && json_is_integer(type))
		return rserpool_kind_of(&j->codec, level, json_integer_value(type),
					json_integer_value(json_object_get(object, "policy_type")));
	for (enum rserpool_kind kind = 0; word_of(name) && kind < RSERPOOL_KINDS; kind++)
		if (rserpool_level(kind) == level &&
		    !strcasecmp(word_of(name), rserpool_name(kind)))
			return kind;
	if (word_of(name))
		refuse(j, "no %s is named '%.60s'", levels[level], word_of(name));
	else
		refuse(j, "a %s is an object with a \"name\" or a \"type\"", levels[level]);
	return RSERPOOL_KINDS;
}

static struct rserpool_item *make_item(struct job *j, json_t *object, enum rserpool_level level)
{
	enum rserpool_kind kind = find_kind(j, object, level);
	struct rserpool_item *item;

	if (kind == RSERPOOL_KINDS)
		return NULL;
	item = rserpool_new(j->codec.dialect, kind);
	if (!item && errno == ENOENT) {
		refuse(j, "dialect %s has no %s", pool_dialects[j->codec.dialect],
		       rserpool_name(kind));
		return NULL;
	}
	if (read_item(j, object, pool_must(item)))
		return item;
	rserpool_free(item);
	return NULL;
}

static bool read_field(struct job *j, const json_t *value, struct rserpool_item *item,
		       enum rserpool_field field)
{
	const struct pool_field *f = &pool_fields[field];
	int64_t min, max;

	if (!rserpool_range(item, field, &min, &max))
		return !value || refuse(j, "%s has no \"%s\"", name_of(item), f->key);
	if (!value)
		return f->optional || f->quiet || min == max ||
		       refuse(j, "%s needs \"%s\"", name_of(item), f->key);
	if (f->flag)
		return json_is_boolean(value) ? !rserpool_set(item, field, json_is_true(value)) :
						refuse(j, "\"%s\" must be true or false", f->key);
	if (json_is_integer(value) && !rserpool_set(item, field, json_integer_value(value)))
		return true;
	if (min == max)
		return refuse(j, "\"%s\" of %s must be %" PRId64, f->key, name_of(item), min);
	return refuse(j, "\"%s\" must be an integer from %" PRId64 " to %" PRId64, f->key, min,
		      max);
}

static bool read_fields(struct job *j, json_t *object, struct rserpool_item *item)
{
	const json_t *flags = json_object_get(object, "flags");
	bool has_flags = flags;
	int64_t given = json_integer_value(flags);

	for (enum rserpool_field field = 0; field < RSERPOOL_FIELDS; field++) {
		const char *key = pool_fields[field].key;

		if (!read_field(j, json_object_get(object, key), item, field))
			return false;
		if (has_flags && field > RSERPOOL_F_FLAGS &&
		    rserpool_get(item, RSERPOOL_F_FLAGS) != given)
			return refuse(j, "\"%s\" contradicts \"flags\"", key);
		json_object_del(object, key);
	}
	return true;
}

static bool read_hex(struct job *j, const json_t *value, const char *key)
{
	j->size = json_string_length(value) / 2;
	if (j->size > sizeof(j->bytes))
		return refuse(j, "\"%s\" is too long for a message", key);
	return (json_is_string(value) &&
		pool_unhex(json_string_value(value), json_string_length(value), j->bytes)) ||
	       refuse(j, "\"%s\" must be a string of pairs of hex digits", key);
}

static const char *data_key(const json_t *object, const struct rserpool_item *item)
{
	if (pool_address_family(item))
		return "address";
	if (rserpool_kind(item) == RSERPOOL_POOL_HANDLE && !json_object_get(object, "data"))
		return "handle";
	return "data";
}

static bool read_data(struct job *j, json_t *object, struct rserpool_item *item)
{
	const char *key = data_key(object, item);
	const json_t *value = json_object_get(object, key);
	int family = pool_address_family(item), err;
	const void *data = j->bytes;

	if (!value)
		return refuse(j, "%s needs \"%s\"", name_of(item), key);
	if (family) {
		if (!word_of(value) || inet_pton(family, word_of(value), j->bytes) != 1)
			return refuse(j, "\"address\" must be an IPv%d address",
				      family == AF_INET ? 4 : 6);
		j->size = family == AF_INET ? sizeof(struct in_addr) : sizeof(struct in6_addr);
	} else if (!strcmp(key, "handle")) {
		if (!json_is_string(value))
			return refuse(j, "\"handle\" must be a string");
		data = json_string_value(value);
		j->size = json_string_length(value);
	} else if (!read_hex(j, value, key)) {
		return false;
	}
	err = rserpool_set_data(item, data, j->size);
	if (err == -ENOMEM)
		pool_must(NULL);
	json_object_del(object, key);
	return !err || refuse(j, "\"%s\" is too long for a message", key);
}

static bool read_children(struct job *j, json_t *object, struct rserpool_item *item)
{
	bool causes = rserpool_body(item) == RSERPOOL_BODY_CAUSES;
	const char *key = pool_children_key(item);
	json_t *list = json_object_get(object, key), *entry;
	size_t i, used = strlen(j->path), room = sizeof(j->path) - used;

	if (list && !json_is_array(list))
		return refuse(j, "\"%s\" must be an array", key);
	json_array_foreach(list, i, entry) {
		struct rserpool_item *child;

		if ((size_t)snprintf(j->path + used, room, ".%s[%zu]", key, i) >= room) {
			j->path[used] = '\0';
			return refuse(j, "nested too deep");
		}
		child = make_item(j, entry, causes ? RSERPOOL_CAUSE : RSERPOOL_PARAMETER);
		if (!child)
			return false;
		rserpool_append(item, child);
	}
	j->path[used] = '\0';
	json_object_del(object, key);
	return true;
}

static bool read_item(struct job *j, json_t *object, struct rserpool_item *item)
{
	if (!read_fields(j, object, item))
		return false;
	if (rserpool_body(item) == RSERPOOL_BODY_DATA && !read_data(j, object, item))
		return false;
	if (pool_children_key(item) && !read_children(j, object, item))
		return false;
	json_object_del(object, "name");
	/* Lengths are worked out afresh, so that a record can be edited. */
	json_object_del(object, "length");
	return !json_object_size(object) ||
	       refuse(j, "%s has no use for \"%.60s\"", name_of(item),
		      json_object_iter_key(json_object_iter(object)));
}

/* Returns the index of the word under @key, @otherwise if there is none, or -1. */
static int read_word(struct job *j, const json_t *record, const char *key,
		     const char *const *words, int otherwise)
{
	const json_t *value = json_object_get(record, key);
	int index = value ? pool_word_index(words, word_of(value)) : otherwise;

	if (index < 0)
		refuse(j, "\"%s\" must be \"%s\" or \"%s\"", key, words[0], words[1]);
	return index;
}

static bool read_codec(struct job *j, const struct pool_encoder *e, const json_t *record)
{
	int dialect = read_word(j, record, "dialect", pool_dialects, e->codec.dialect);
	int protocol = read_word(j, record, "protocol", pool_protocols, e->codec.protocol);

	if (dialect < 0 || protocol < 0)
		return false;
	if (e->dialect_given && dialect != (int)e->codec.dialect)
		return refuse(j, "the record's dialect is %s", pool_dialects[dialect]);
	pool_know_types(&j->codec);
	j->codec.dialect = dialect;
	j->codec.protocol = protocol;
	return true;
}

static bool read_record(struct job *j, const struct pool_encoder *e, json_t *record)
{
	static const char *const remarks[] = {
		"line", "frame", "time", "transport", "src", "src_port", "dst", "dst_port",
		"dialect", "protocol", "report", "note",
	};
	struct rserpool_item *message;
	struct rserpool_error error;

	j->path[0] = '\0';
	if (!read_codec(j, e, record))
		return false;
	/* Of a damaged message, the rest of the record is only a part. */
	if (json_object_get(record, "raw"))
		return read_hex(j, json_object_get(record, "raw"), "raw") &&
		       (j->size || refuse(j, "\"raw\" is empty"));
	if (json_object_get(record, "error"))
		return refuse(j, "the record is of an error, and holds no message");
	for (size_t i = 0; i < ARRAY_SIZE(remarks); i++)
		json_object_del(record, remarks[i]);
	message = make_item(j, record, RSERPOOL_MESSAGE);
	if (!message)
		return false;
	j->size = sizeof(j->bytes);
	if (rserpool_build(message, j->bytes, &j->size, &error))
		refuse(j, "offset %zu: %s", error.offset, error.text);
	rserpool_free(message);
	return j->size;
}

/**
 * struct feed - the input, given to Jansson a byte at a time so that it reads one record
 * @in: the file
 * @line: the one that is being read, from 1
 * @size: of this record so far
 */
struct feed {
	FILE *in;
	uint64_t line;
	size_t size;
};

static size_t feed_byte(void *buffer, size_t room, void *arg)
{
	struct feed *f = arg;
	int c = getc(f->in);

	if (c == EOF || !room || ++f->size > RECORD_MAX_SIZE)
		return 0;
	f->line += c == '\n';
	*(char *)buffer = (char)c;
	return 1;
}

static bool find_record(struct feed *f)
{
	int c;

	while (isspace(c = getc(f->in)))
		f->line += c == '\n';
	f->size = 0;
	return ungetc(c, f->in) != EOF;
}

bool pool_encode(const struct pool_encoder *e, FILE *in, const char *name)
{
	const size_t flags = JSON_DISABLE_EOF_CHECK | JSON_REJECT_DUPLICATES | JSON_ALLOW_NUL;
	struct job *j = pool_must(calloc(1, sizeof(*j)));
	struct feed f = { .in = in, .line = 1 };
	bool good = true;

	while (!ferror(e->out) && find_record(&f)) {
		uint64_t line = f.line;
		json_error_t error;
		json_t *record = json_load_callback(feed_byte, &f, flags, &error);
		char *hex;

		/* After bad syntax, nothing says where the next record starts. */
		if (!record) {
			pool_complain(e->err, "%s: line %" PRIu64 ": bad JSON: %s", name, line,
				      f.size > RECORD_MAX_SIZE ? "a record of more than 4 MiB" :
								 error.text);
			good = false;
			break;
		}
		if (read_record(j, e, record)) {
			hex = pool_hex(j->bytes, j->size);
			fprintf(e->out, "%s\n", hex);
			fflush(e->out);
			free(hex);
		} else {
			pool_complain(e->err, "%s: line %" PRIu64 ": %s", name, line, j->wrong);
			good = false;
		}
		json_decref(record);
	}
	if (ferror(in)) {
		pool_complain(e->err, "%s: %s", name, strerror(errno));
		good = false;
	}
	free(j);
	fclose(in);
	return good;
}
