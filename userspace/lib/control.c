// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <linux/capability.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "alloc.h"
#include "control.h"
#include "text.h"

#define NAME	"\0nf-rsvp/agent"

socklen_t rsvp_control_addr(struct sockaddr_un *addr)
{
	*addr = (struct sockaddr_un){ AF_UNIX, NAME };
	return offsetof(struct sockaddr_un, sun_path) + sizeof(NAME) - 1;
}

/* Its first page, which is enough to tell two apart. */
static bool read_uid_map(pid_t pid, char *map, size_t size)
{
	char path[sizeof("/proc/2147483647/uid_map")];
	ssize_t len;
	int fd;

	snprintf(path, sizeof(path), "/proc/%d/uid_map", pid);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return false;
	len = read(fd, map, size - 1);
	close(fd);
	return len > 0;
}

/*
 * Reading another user's ns/user link takes CAP_SYS_PTRACE, but anyone may read the map. Only
 * one who may set any user ID can give a new namespace the same map as ours.
 */
static bool in_our_user_namespace(pid_t pid)
{
	char ours[4096] = "", theirs[sizeof(ours)] = "";

	return read_uid_map(pid, theirs, sizeof(theirs)) &&
	       read_uid_map(getpid(), ours, sizeof(ours)) && !strcmp(ours, theirs);
}

/* An agent may run as a user of its own. In a user namespace of one's own, anyone is an admin. */
static bool is_net_admin(const struct ucred *peer)
{
	struct __user_cap_header_struct header = { _LINUX_CAPABILITY_VERSION_3, peer->pid };
	struct __user_cap_data_struct caps[_LINUX_CAPABILITY_U32S_3] = {};
	char path[sizeof("/proc/2147483647")];
	struct stat process;

	/* The owner shows that the number has not passed to another's process. */
	snprintf(path, sizeof(path), "/proc/%d", peer->pid);
	return peer->pid > 0 && !syscall(SYS_capget, &header, caps) &&
	       (caps[0].effective & BIT(CAP_NET_ADMIN)) && in_our_user_namespace(peer->pid) &&
	       !stat(path, &process) && process.st_uid == peer->uid;
}

bool rsvp_control_trusts(int fd)
{
	struct ucred peer;
	socklen_t len = sizeof(peer);

	return !getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &len) &&
	       (!peer.uid || peer.uid == geteuid() || is_net_admin(&peer));
}

static int refused(const char *line, const char **reason)
{
	static char text[256];
	char *safe = rsvp_escape(line, strcspn(line, "\n"));

	snprintf(text, sizeof(text), "the agent refused: %s", safe);
	free(safe);
	*reason = text;
	return -EPERM;
}

static int read_reply(FILE *in, void (*fn)(json_t *object, void *arg), void *arg,
		      const char **reason)
{
	char *line = NULL;
	size_t size = 0;
	int err = -EPROTO;
	json_t *object;

	*reason = "the agent's reply broke off";
	while (getline(&line, &size, in) > 0) {
		if (*line != '{') {
			err = *line == '!' ? refused(line + 1, reason) : *line == '\n' ? 0 : err;
			break;
		}
		object = json_loads(line, 0, NULL);
		if (!object)
			break;
		fn(object, arg);
		json_decref(object);
	}
	if (ferror(in) && errno == EAGAIN)
		*reason = "the agent does not answer";
	free(line);
	return err;
}

static int send_query(int fd, const char *query, const char **reason)
{
	struct timeval timeout = { .tv_sec = RSVP_CONTROL_TIMEOUT_S };
	struct sockaddr_un addr;
	socklen_t len = rsvp_control_addr(&addr);
	char line[64];

	if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof(timeout)) ||
	    setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof(timeout)) ||
	    connect(fd, (struct sockaddr *)&addr, len)) {
		*reason = errno == ECONNREFUSED ? "rsvp-agent is not running in this namespace" :
						  strerror(errno);
		return -errno;
	}
	if (!rsvp_control_trusts(fd)) {
		*reason = "the agent's socket belongs to a user who is not trusted";
		return -EACCES;
	}
	/* An agent that has closed already has left its reason to be read. */
	snprintf(line, sizeof(line), "%s\n", query);
	send(fd, line, strlen(line), MSG_NOSIGNAL);
	return 0;
}

int rsvp_control_query(const char *query, void (*fn)(json_t *object, void *arg), void *arg,
		       const char **reason)
{
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	int err = send_query(fd, query, reason);
	FILE *in;

	if (err) {
		if (fd >= 0)
			close(fd);
		return err;
	}
	in = rsvp_must(fdopen(fd, "r"));
	err = read_reply(in, fn, arg, reason);
	fclose(in);
	return err;
}
