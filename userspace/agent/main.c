// SPDX-License-Identifier: GPL-2.0
/* rsvp-agent: the options. */
#include <errno.h>
#include <getopt.h>

#include "agent.h"

#define DEFAULT_CONFIG	"/etc/nf-rsvp/rsvp-agent.conf"
#define TRY_HELP	"; try 'rsvp-agent --help'"

static void usage(void)
{
	puts("Usage: rsvp-agent [--check | --print] [--config FILE]\n\n"
	     "Holds nf_rsvp's policy, signals LSPs, logs events, serves metrics, and raises\n"
	     "alarms from link carrier. It runs in the foreground; SIGHUP rereads FILE.\n\n"
	     "  -c, --config FILE  by default " DEFAULT_CONFIG "\n"
	     "  -t, --check        only check FILE; this needs no module or privilege\n"
	     "  -p, --print        the same, and print what FILE sets\n"
	     "  -V, --version\n"
	     "  -h, --help");
}

static int load(const char *path, int action)
{
	struct rsvp_ini_error error;
	struct rsvp_config *config = rsvp_config_load(path, &error);

	if (!config && error.line)
		return rsvp_complain(EXIT_USAGE,
				     rsvp_reason("%s:%u: %s", path, error.line, error.reason));
	if (!config)
		return rsvp_complain(EXIT_USAGE, rsvp_reason("%s: %s", path, error.reason));
	if (!action)
		return rsvp_agent_run(path, config);
	if (action == 'p')
		rsvp_config_print(stdout, config);
	rsvp_config_free(config);
	if (fflush(stdout))
		return rsvp_complain(EXIT_USAGE,
				     rsvp_reason("cannot write the output: %s", strerror(errno)));
	return 0;
}

static int misused(const char *problem, const char *word)
{
	return rsvp_complain(EXIT_USAGE, rsvp_reason("%s '%s'" TRY_HELP, problem, word));
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "check", no_argument, NULL, 't' },
		{ "print", no_argument, NULL, 'p' },
		{ "version", no_argument, NULL, 'V' },
		{ "help", no_argument, NULL, 'h' },
		{}
	};
	const char *path = NULL;
	int option, action = 0;

	/* With '-', a word that is no option comes as option 1, and is taken as the file. */
	for (int at = 1; (option = getopt_long(argc, argv, "-:c:tpVh", options, NULL)) != -1;
	     at = optind) {
		switch (option) {
		case 1:
		case 'c':
			if (path)
				return misused("there can be only one file, but got", optarg);
			path = optarg;
			break;
		case 't':
		case 'p':
			action = action == 'p' ? action : option;
			break;
		case 'V':
			puts("rsvp-agent " RSVP_VERSION);
			return 0;
		case 'h':
			usage();
			return 0;
		case ':':
			return misused("a file must follow", argv[at]);
		default:
			return misused("unknown option", argv[at]);
		}
	}
	if (optind < argc)
		return misused("unexpected", argv[optind]);
	return load(path ?: DEFAULT_CONFIG, action);
}
