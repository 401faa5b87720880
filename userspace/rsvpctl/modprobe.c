// SPDX-License-Identifier: GPL-2.0
/* Loading the module, and what to do when it will not load. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/text.h"
#include "rsvpctl.h"

#define MODULE		"nf_rsvp"
#define NOT_LOADED	"the " MODULE " module is not loaded: "

/* Keeps the first line, or nothing. It reads to the end, so that a writer never blocks. */
static void read_line(int fd, char *line, size_t size)
{
	FILE *in = fd < 0 ? NULL : fdopen(fd, "r");

	if (!in || !fgets(line, size, in))
		*line = '\0';
	line[strcspn(line, "\n")] = '\0';
	if (!in)
		return;
	while (!feof(in) && !ferror(in))
		fgetc(in);
	fclose(in);
}

static void read_file(const char *path, char *line, size_t size)
{
	read_line(open(path, O_RDONLY | O_CLOEXEC), line, size);
}

/* Returns whether it succeeded. If not, @said is its complaint, or why it could not run. */
static bool run_modprobe(char *path, char *said, size_t size)
{
	char *const argv[] = { path, "--use-blacklist", MODULE, NULL };
	posix_spawn_file_actions_t actions;
	int ends[2], err, status;
	pid_t pid;

	if (pipe2(ends, O_CLOEXEC)) {
		snprintf(said, size, "cannot run modprobe: %s", strerror(errno));
		return false;
	}
	posix_spawn_file_actions_init(&actions);
	err = posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO) ?:
	      posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO) ?:
	      posix_spawn(&pid, path, &actions, NULL, argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	close(ends[1]);
	read_line(ends[0], said, size);
	if (err)
		snprintf(said, size, "cannot run %.100s: %s", path, strerror(err));
	return !err && waitpid(pid, &status, 0) == pid && !status;
}

/* modprobe tells the kernel's errno only as text, which it never translates. */
static bool wants_signature(const char *said)
{
	char lockdown[64];

	if (strstr(said, strerror(EKEYREJECTED)) || strstr(said, strerror(ENOKEY)))
		return true;
	read_file("/sys/kernel/security/lockdown", lockdown, sizeof(lockdown));
	return strstr(said, strerror(EPERM)) && *lockdown && !strstr(lockdown, "[none]");
}

static const char *explain(const char *said)
{
	static char text[512];
	struct utsname system = {};
	char *safe;

	if (wants_signature(said))
		return NOT_LOADED "the kernel refused its signature, as it does under Secure Boot.\n"
		       "If DKMS built it, run 'mokutil --import /var/lib/dkms/mok.pub', reboot,\n"
		       "and choose 'Enroll MOK'. Otherwise see SECURE BOOT in rsvpctl(8).";
	if (strstr(said, MODULE " not found")) {
		uname(&system);
		snprintf(text, sizeof(text),
			 NOT_LOADED "run 'modprobe " MODULE "' once it is installed, or insmod it.\n"
			 "None is installed for this kernel; DKMS needs linux-headers-%s to build one.",
			 system.release);
		return text;
	}
	safe = rsvp_escape(said, strlen(said));
	snprintf(text, sizeof(text), NOT_LOADED "%s", *safe ? safe : "modprobe failed");
	free(safe);
	return text;
}

const char *rsvp_load_module(void)
{
	char path[PATH_MAX], said[256];

	if (getuid() || geteuid())
		return NOT_LOADED "run 'modprobe " MODULE "', or this command, as root";
	/* An administrator empties this to turn loading on demand off. */
	read_file("/proc/sys/kernel/modprobe", path, sizeof(path));
	return !*path || run_modprobe(path, said, sizeof(said)) ? NULL : explain(said);
}
