// SPDX-License-Identifier: GPL-2.0
/* The choice of command, and help. */
#include "rsvpctl.h"

static const struct rsvp_command *const commands[] = {
#define X(name) &rsvp_##name##_command,
	RSVP_COMMANDS(X)
#undef X
};

void rsvp_usage(FILE *out)
{
	fputs("Usage: rsvpctl [OPTIONS] COMMAND [ARGUMENTS]\n"
	      "       rsvpctl [OPTIONS] [-force] -batch FILE\n\nCommands:\n", out);
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		fprintf(out, "  %-17s %s\n", commands[i]->name, commands[i]->summary);
	fputs("  help [COMMAND]    this, or a command's usage; so does 'COMMAND help'\n"
	      "\nOptions:\n"
	      "  -j, -json         print JSON\n"
	      "  -p, -pretty       indent the JSON\n"
	      "  -d, -details      print every object of each Path and Resv\n"
	      "  -n, -netns NAME   work in a network namespace that 'ip netns' lists\n"
	      "  -b, -batch FILE   run a command from each line; '-' is standard input\n"
	      "  -f, -force        go on with a batch after a command fails\n"
	      "  -V, -Version      print the versions of this program and of the module\n"
	      "\nExit status: 0 done, 1 bad usage or input, 2 no module or the kernel refused.\n",
	      out);
}

bool rsvp_take_word(char ***words, const char *word)
{
	if (!**words || strcmp(**words, word) != 0)
		return false;
	++*words;
	return true;
}

static bool is_help(const char *word)
{
	return !strcmp(word, "help") || !strcmp(word, "-h") || !strcmp(word, "--help");
}

/* 'COMMAND help' or 'COMMAND WORD help'. Further on, "help" is some keyword's value. */
static bool asks_for_help(char **arguments)
{
	return arguments[0] &&
	       (is_help(arguments[0]) || (arguments[1] && is_help(arguments[1]) && !arguments[2]));
}

int rsvp_run_command(struct rsvp_ctl *ctl, char **words)
{
	const struct rsvp_command *command = NULL;
	bool help = is_help(words[0]);

	words += help;
	if (!words[0] || is_help(words[0])) {
		rsvp_usage(stdout);
		return 0;
	}
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcmp(words[0], commands[i]->name))
			command = commands[i];
	if (!command)
		return rsvp_fail("unknown command '%s'; try 'rsvpctl help'", words[0]);
	if (help || asks_for_help(words + 1)) {
		command->help();
		return 0;
	}
	ctl->listed = 0;
	return command->run(ctl, words + 1);
}
