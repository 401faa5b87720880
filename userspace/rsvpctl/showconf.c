// SPDX-License-Identifier: GPL-2.0
/* rsvpctl showconf: the settings as one 'set' command, so that they load all at once. */
#include <stdlib.h>

#include "lib/alloc.h"
#include "lib/settings.h"
#include "rsvpctl.h"

struct conf {
	FILE *out;
	int status;
};

static void help(void)
{
	puts("Usage: rsvpctl showconf > FILE\n\n"
	     "Prints this network namespace's settings in a form that 'rsvpctl -batch FILE'\n"
	     "loads again, all at once. With -j it is the same as 'show'.");
}

/* Another program may have set a name that 'set' would misread, or that is unsafe to print. */
static bool reads_back(const struct rsvp_setting *s, const char *name)
{
	char *escaped = rsvp_escape(name, strlen(name));
	struct rsvp_value again = {};
	size_t len = strlen(name);
	bool same;

	for (const char *c = name; *c; c++)
		len += *c == '\\';
	same = strlen(escaped) == len && !rsvp_setting_take(s, name, &again) && again.count == 1 &&
	       !strcmp(again.items[0].name, name);
	rsvp_setting_release(&again);
	free(escaped);
	return same;
}

/* Unescaped, since that is how they are read; and in quotes, since one may start with '#'. */
static void print_names(struct conf *conf, const struct rsvp_setting *s, const struct rsvp_value *v)
{
	for (size_t i = 0; i < v->count; i++) {
		const char *name = v->items[i].name;

		if (!reads_back(s, name))
			conf->status = rsvp_fail("%s has the name '%s', %s", s->name, name,
						 "which a batch cannot hold: rename that interface");
		fprintf(conf->out, "%c%s", i ? ',' : '"', name);
	}
	putc('"', conf->out);
}

static int print_conf(const struct nlmsghdr *reply, void *arg)
{
	const struct nlattr *attrs[RSVP_A_CONFIG_MAX + 1];
	struct rsvp_value value = {};
	struct conf *conf = arg;

	rsvp_nl_attrs(reply, attrs, RSVP_A_CONFIG_MAX);
	rsvp_for_each_setting(s) {
		if (!attrs[s->attr])
			continue;
		rsvp_setting_get(attrs[s->attr], s, &value);
		fprintf(conf->out, " \\\n\t%s ", s->name);
		if (s->kind == RSVP_SETTING_INTERFACES && value.count)
			print_names(conf, s, &value);
		else
			rsvp_setting_print(conf->out, s, &value);
	}
	rsvp_setting_release(&value);
	return 0;
}

static int run(struct rsvp_ctl *ctl, char **words)
{
	struct conf conf = {};
	char *text;
	size_t len;

	if (words[0])
		return rsvp_fail("'showconf' takes no arguments, but got '%s'", words[0]);
	if (ctl->json)
		return rsvp_show_command.run(ctl, words);

	/* A part of the settings would load without complaint, so print all or nothing. */
	conf.out = rsvp_must(open_memstream(&text, &len));
	rsvp_nl_request(ctl->nl, RSVP_CMD_CONFIG_GET, 0);
	if (rsvp_nl_talk(ctl->nl, print_conf, &conf))
		conf.status = rsvp_refused(ctl);
	if (fclose(conf.out))
		rsvp_must(NULL);
	if (!conf.status)
		printf("set%s\n", text);
	free(text);
	return conf.status;
}

const struct rsvp_command rsvp_showconf_command = {
	"showconf", "print the settings in a form that -batch loads", run, help
};
