// SPDX-License-Identifier: GPL-2.0
/* rsvpctl: the options. */
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <limits.h>
#include <sched.h>
#include <unistd.h>

#include "rsvpctl.h"

#define NETNS_DIR	"/run/netns"

static int enter_netns(const char *name)
{
	char path[PATH_MAX];
	int fd, err;

	if (!*name || strchr(name, '/') || strlen(name) > NAME_MAX)
		return rsvp_fail("'%s' is not the name of a network namespace", name);
	snprintf(path, sizeof(path), NETNS_DIR "/%s", name);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0 && errno == ENOENT)
		return rsvp_fail("there is no network namespace '%s'; 'ip netns' lists them", name);
	err = fd < 0 || setns(fd, CLONE_NEWNET) ? errno : 0;
	if (fd >= 0)
		close(fd);
	if (!err)
		return 0;
	rsvp_fail("cannot enter network namespace '%s': %s", name,
		  err == EPERM ? "this needs CAP_SYS_ADMIN, so run it as root" : strerror(err));
	return EXIT_KERNEL;
}

static int run(struct rsvp_ctl *ctl, int argc, char **argv)
{
	static const char letters[] = "+:jpdn:b:fVh";
	static const struct option options[] = {
		{ "json", no_argument, NULL, 'j' },
		{ "pretty", no_argument, NULL, 'p' },
		{ "details", no_argument, NULL, 'd' },
		{ "netns", required_argument, NULL, 'n' },
		{ "batch", required_argument, NULL, 'b' },
		{ "force", no_argument, NULL, 'f' },
		{ "Version", no_argument, NULL, 'V' },
		{ "version", no_argument, NULL, 'V' },
		{ "help", no_argument, NULL, 'h' },
		{}
	};
	const char *netns = NULL, *batch = NULL;
	bool version = false, force = false;
	int option, status;

	for (int at = 1; (option = getopt_long_only(argc, argv, letters, options, NULL)) != -1;
	     at = optind) {
		switch (option) {
		case 'j':
			ctl->json = true;
			break;
		case 'p':
			ctl->pretty = true;
			break;
		case 'd':
			ctl->details = true;
			break;
		case 'n':
			netns = optarg;
			break;
		case 'b':
			batch = optarg;
			break;
		case 'f':
			force = true;
			break;
		case 'V':
			version = true;
			break;
		case 'h':
			rsvp_usage(stdout);
			return 0;
		case ':':
			return rsvp_fail("option '%s' needs a value; try 'rsvpctl help'", argv[at]);
		default:
			return rsvp_fail("unknown option '%s'; try 'rsvpctl help'", argv[at]);
		}
	}
	if (version)
		return rsvp_show_versions(ctl);
	if (batch && optind < argc)
		return rsvp_fail("-batch takes its commands from the file, but got '%s'",
				 argv[optind]);
	if (!batch && optind >= argc) {
		rsvp_usage(stderr);
		return EXIT_USAGE;
	}
	status = netns ? enter_netns(netns) : 0;
	if (status)
		return status;
	rsvp_nl_set_loader(ctl->nl, rsvp_load_module);
	return batch ? rsvp_run_batch(ctl, batch, force) : rsvp_run_command(ctl, argv + optind);
}

int main(int argc, char **argv)
{
	struct rsvp_ctl ctl = { .nl = rsvp_nl_new() };
	int status = run(&ctl, argc, argv);

	rsvp_nl_free(ctl.nl);
	if (fflush(stdout) || ferror(stdout))
		return rsvp_fail("cannot write the output: %s", strerror(errno));
	return status;
}
