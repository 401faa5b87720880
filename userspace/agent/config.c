// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <strings.h>

#include "agent.h"
#include "lib/alloc.h"

/* Bytes of one value in a section of free text. */
#define FREE_TEXT_MAX	255

#define for_each_section(s, config) \
	for (typeof(&(config)->sections[0]) s = (config)->sections; \
	     (s) < (config)->sections + rsvp_part_count; (s)++)

static size_t count_settings(const struct rsvp_part *part)
{
	size_t count = 0;

	while (part->settings && part->settings[count].name)
		count++;
	return count;
}

static void add_to_reason(struct rsvp_ini_error *error, const char *before, const char *name,
			  const char *after)
{
	size_t len = strlen(error->reason);

	snprintf(error->reason + len, sizeof(error->reason) - len, "%s%s%s", before, name, after);
}

static void prepare(struct rsvp_section *s, const struct rsvp_part *part)
{
	s->part = part;
	s->values = rsvp_alloc((count_settings(part) + 1) * sizeof(*s->values));
	s->lines = rsvp_alloc((count_settings(part) + 1) * sizeof(*s->lines));
}

/* The names so far are kept in @all->text_lines. */
static bool take_named(struct rsvp_config *config, struct rsvp_section *all, const char *name,
		       struct rsvp_ini_error *error)
{
	json_t *first = json_object_get(all->text_lines, name);

	if (!*name || strpbrk(name, " \t"))
		return rsvp_ini_fail(error, "expected [%s NAME], with one word as the name",
				     all->part->section);
	if (first)
		return rsvp_ini_fail(error, "[%s %s] is given twice: first on line %u",
				     all->part->section, name,
				     (unsigned int)json_integer_value(first));
	if (json_object_set_new(all->text_lines, name, json_integer(error->line)))
		return rsvp_ini_fail(error, "the name is not UTF-8: save the file as UTF-8");
	/* The array is full whenever its count is a power of two. */
	if (!(all->count & (all->count - 1)))
		all->named = rsvp_must(reallocarray(all->named, 2 * all->count ?: 1, sizeof(*all)));
	config->current = &all->named[all->count++];
	*config->current = (struct rsvp_section){ .name = rsvp_must(strdup(name)),
						  .line = error->line };
	prepare(config->current, all->part);
	return true;
}

bool rsvp_section_needs(const struct rsvp_section *s, size_t key, struct rsvp_ini_error *error)
{
	error->line = s->line;
	return s->lines[key] || rsvp_ini_fail(error, "[%s %s] needs '%s'", s->part->section,
					      s->name, s->part->settings[key].name);
}

static bool take_section(void *arg, const char *name, struct rsvp_ini_error *error)
{
	size_t len = strcspn(name, " \t");
	struct rsvp_config *config = arg;

	rsvp_ini_fail(error, "unknown section [%s]; there are", name);
	for_each_section(s, config) {
		const struct rsvp_name names[] = { { 0, s->part->section }, {} };

		if (s->part->named && strlen(s->part->section) == len &&
		    !strncasecmp(name, s->part->section, len))
			return take_named(config, s, name + len + strspn(name + len, " \t"), error);
		if (!rsvp_name_parse(names, name)) {
			config->current = s;
			return true;
		}
		if (s->part->section)
			add_to_reason(error, " [", s->part->section,
				      s->part->named ? " NAME]" : "]");
	}
	return false;
}

static bool misplaced(const struct rsvp_config *config, const char *key,
		      struct rsvp_ini_error *error)
{
	const struct rsvp_part *part = config->current ? config->current->part : NULL;

	for_each_section(s, config)
		if (s->part->settings && !(part && part->named) &&
		    rsvp_setting_find_in(s->part->settings, key))
			return rsvp_ini_fail(error, "'%s' belongs under [%s]", key,
					     s->part->section);
	if (!part)
		return rsvp_ini_fail(error, "unknown key '%s', before any [SECTION]", key);
	rsvp_ini_fail(error, "unknown key '%s'; [%s] has %s", key, part->section,
		      part->key_syntax ?: "");
	for (size_t i = 0; i < count_settings(part); i++)
		add_to_reason(error, i ? ", " : "", part->settings[i].name, "");
	return false;
}

static bool given_twice(const char *key, unsigned int first, struct rsvp_ini_error *error)
{
	return rsvp_ini_fail(error, "%s is given twice: first on line %u", key, first);
}

static bool take_text(struct rsvp_section *s, const char *key, const char *value,
		      struct rsvp_ini_error *error)
{
	json_t *first = json_object_get(s->text_lines, key), *valid;

	if (first)
		return given_twice(key, json_integer_value(first), error);
	if (!*value || strlen(value) > FREE_TEXT_MAX)
		return rsvp_ini_fail(error, "%s needs a text of 1 to %u bytes", key, FREE_TEXT_MAX);
	valid = json_string(value);
	if (!valid)
		return rsvp_ini_fail(error, "the text of %s is not UTF-8: save the file as UTF-8",
				     key);
	json_decref(valid);
	rsvp_json_set(s->texts, key, rsvp_json_text(value, strlen(value)));
	rsvp_json_set_uint(s->text_lines, key, error->line);
	return true;
}

static bool take_setting(struct rsvp_section *s, const struct rsvp_setting *setting,
			 const char *value, struct rsvp_ini_error *error)
{
	size_t i = setting - s->part->settings;
	const char *reason;

	if (s->lines[i] && !rsvp_setting_is_list(setting))
		return given_twice(setting->name, s->lines[i], error);
	s->lines[i] = s->lines[i] ?: error->line;
	reason = rsvp_setting_take(setting, value, &s->values[i]);
	return !reason || rsvp_ini_fail(error, "%s", reason);
}

static bool take_pair(void *arg, const char *key, const char *value, struct rsvp_ini_error *error)
{
	struct rsvp_config *config = arg;
	struct rsvp_section *s = config->current;
	const struct rsvp_setting *setting;
	char *name;
	bool good;

	setting = s && s->part->settings ? rsvp_setting_find_in(s->part->settings, key) : NULL;
	if (setting)
		return take_setting(s, setting, value, error);
	name = s && s->part->name_key ? s->part->name_key(key) : NULL;
	good = name ? take_text(s, name, value, error) : misplaced(config, key, error);
	free(name);
	return good;
}

static void give_defaults(const struct rsvp_section *s)
{
	const struct rsvp_setting *settings = s->part->settings;

	for (size_t i = 0; i < count_settings(s->part); i++)
		if (!s->lines[i] && settings[i].initial)
			rsvp_setting_take(&settings[i], settings[i].initial, &s->values[i]);
}

static bool finish(const struct rsvp_section *s, struct rsvp_ini_error *error)
{
	give_defaults(s);
	rsvp_for_each_named(each, s)
		give_defaults(each);
	return !s->part->check || s->part->check(s, error);
}

struct rsvp_config *rsvp_config_load(const char *path, struct rsvp_ini_error *error)
{
	static const struct rsvp_ini_ops ops = { take_section, take_pair };
	struct rsvp_config *config;
	bool good;

	config = rsvp_alloc(sizeof(*config) + rsvp_part_count * sizeof(config->sections[0]));
	for_each_section(s, config) {
		prepare(s, rsvp_parts[s - config->sections]);
		s->texts = rsvp_json_object();
		s->text_lines = rsvp_json_object();
	}
	good = rsvp_ini_read(path, &ops, config, error);
	for_each_section(s, config)
		good = good && finish(s, error);
	if (good)
		return config;
	rsvp_config_free(config);
	return NULL;
}

static void release(const struct rsvp_section *s)
{
	for (size_t i = count_settings(s->part); i--;)
		rsvp_setting_release(&s->values[i]);
	free(s->values);
	free(s->lines);
	free(s->name);
}

void rsvp_config_free(struct rsvp_config *config)
{
	for_each_section(s, config) {
		rsvp_for_each_named(each, s)
			release(each);
		free(s->named);
		release(s);
		json_decref(s->texts);
		json_decref(s->text_lines);
	}
	free(config);
}

static void print_setting(FILE *out, const struct rsvp_setting *setting, const struct rsvp_value *v)
{
	size_t len;
	char *text;
	FILE *stream = rsvp_must(open_memstream(&text, &len));

	rsvp_setting_print(stream, setting, v);
	rsvp_ini_print(out, setting->name, rsvp_must(fclose(stream) ? NULL : text));
	free(text);
}

static void print_section(FILE *out, const struct rsvp_section *s)
{
	char *name = s->name ? rsvp_escape(s->name, strlen(s->name)) : NULL;
	const json_t *text;
	const char *key;

	fprintf(out, "[%s%s%s]\n", s->part->section, name ? " " : "", name ?: "");
	free(name);
	for (size_t i = 0; i < count_settings(s->part); i++)
		if (s->lines[i])
			print_setting(out, &s->part->settings[i], &s->values[i]);
	json_object_foreach(s->texts, key, text)
		rsvp_ini_print(out, key, json_string_value(text));
}

void rsvp_config_print(FILE *out, const struct rsvp_config *config)
{
	for_each_section(s, config) {
		bool named = json_object_size(s->texts);

		for (size_t i = 0; i < count_settings(s->part); i++)
			named |= s->lines[i] != 0;
		if (named)
			print_section(out, s);
		rsvp_for_each_named(each, s)
			print_section(out, each);
	}
}
