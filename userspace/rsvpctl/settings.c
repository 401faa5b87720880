// SPDX-License-Identifier: GPL-2.0
/* rsvpctl set, and rsvpctl show. */
#include "lib/settings.h"
#include "rsvpctl.h"

static void set_help(void)
{
	char syntax[RSVP_SETTING_TEXT];

	puts("Usage: rsvpctl set SETTING VALUE [SETTING VALUE ...]\n\n"
	     "Changes this network namespace's settings: all of them, or none.\n");
	rsvp_for_each_setting(s)
		printf("  %s %s\n      %s\n", s->name, rsvp_setting_syntax(s, syntax), s->help);
}

static int set(struct rsvp_ctl *ctl, char **words)
{
	struct nlmsghdr *request = rsvp_nl_request(ctl->nl, RSVP_CMD_CONFIG_SET, 0);
	bool given[RSVP_A_CONFIG_MAX + 1] = {};
	struct rsvp_value value = {};
	const struct rsvp_setting *s;
	const char *error;

	if (!words[0])
		return rsvp_fail("'set' needs a setting and a value; try 'rsvpctl set help'");
	for (; words[0]; words += 2) {
		s = rsvp_setting_find(words[0]);
		if (!s)
			return rsvp_fail("unknown setting '%s'; try 'rsvpctl set help'", words[0]);
		if (given[s->attr])
			return rsvp_fail("%s is given twice", s->name);
		given[s->attr] = true;
		error = rsvp_setting_take(s, words[1] ?: "", &value);
		if (!error)
			rsvp_setting_put(request, s, &value);
		rsvp_setting_release(&value);
		if (error)
			return rsvp_fail("%s", error);
	}
	return rsvp_nl_talk(ctl->nl, NULL, NULL) ? rsvp_refused(ctl) : 0;
}

const struct rsvp_command rsvp_set_command = { "set", "change settings", set, set_help };

static void show_help(void)
{
	puts("Usage: rsvpctl [-j] show\n\n"
	     "Prints this network namespace's settings, and the module's version.\n"
	     "'rsvpctl set help' says what each setting means.");
}

static int print_settings(const struct nlmsghdr *reply, void *arg)
{
	const struct nlattr *attrs[RSVP_A_CONFIG_MAX + 1];
	const struct rsvp_ctl *ctl = arg;
	json_t *out = rsvp_json_object();
	struct rsvp_value value = {};
	const char *version;

	rsvp_nl_attrs(reply, attrs, RSVP_A_CONFIG_MAX);
	rsvp_for_each_setting(s) {
		/* An older module may not have it. */
		if (!attrs[s->attr])
			continue;
		rsvp_setting_get(attrs[s->attr], s, &value);
		if (ctl->json) {
			rsvp_json_set(out, s->key, rsvp_setting_json(s, &value));
			continue;
		}
		printf("%-18s ", s->name);
		rsvp_setting_print(stdout, s, &value);
		putchar('\n');
	}
	rsvp_setting_release(&value);
	version = rsvp_nl_string(attrs[RSVP_A_CONFIG_VERSION]);
	rsvp_json_set_name(out, "version", version);
	if (ctl->json) {
		rsvp_output(ctl, out);
		return 0;
	}
	if (version)
		printf("%-18s %s\n", "version", version);
	json_decref(out);
	return 0;
}

static int show(struct rsvp_ctl *ctl, char **words)
{
	if (words[0])
		return rsvp_fail("'show' takes no arguments, but got '%s'", words[0]);
	rsvp_nl_request(ctl->nl, RSVP_CMD_CONFIG_GET, 0);
	return rsvp_nl_talk(ctl->nl, print_settings, ctl) ? rsvp_refused(ctl) : 0;
}

const struct rsvp_command rsvp_show_command = { "show", "print the settings", show, show_help };

static int read_version(const struct nlmsghdr *reply, void *versions)
{
	const struct nlattr *attrs[RSVP_A_CONFIG_MAX + 1];

	rsvp_nl_attrs(reply, attrs, RSVP_A_CONFIG_MAX);
	rsvp_json_set_name(versions, "module", rsvp_nl_string(attrs[RSVP_A_CONFIG_VERSION]));
	return 0;
}

int rsvp_show_versions(struct rsvp_ctl *ctl)
{
	json_t *versions = rsvp_json_object();
	const char *module = NULL;

	rsvp_json_set_name(versions, "rsvpctl", RSVP_VERSION);
	rsvp_nl_request(ctl->nl, RSVP_CMD_CONFIG_GET, 0);
	if (!rsvp_nl_talk(ctl->nl, read_version, versions))
		module = json_string_value(json_object_get(versions, "module"));
	if (ctl->json) {
		rsvp_output(ctl, versions);
		return 0;
	}
	printf("rsvpctl %s, module %s\n", RSVP_VERSION, module ? module : "not loaded");
	json_decref(versions);
	return 0;
}
