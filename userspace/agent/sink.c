// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "lib/alloc.h"
#include "sink.h"

static bool is_ready(const struct rsvp_sink *sink, int wait_ms)
{
	return poll(&(struct pollfd){ .fd = sink->fd, .events = POLLOUT }, 1, wait_ms) > 0;
}

/* O_NONBLOCK on an inherited descriptor would be forced on the other programs that share it. */
static ssize_t write_some(const struct rsvp_sink *sink, const void *line, size_t len)
{
	int flags = MSG_DONTWAIT | MSG_NOSIGNAL;

	if (sink->datagrams)
		return send(sink->fd, line, len - 1, flags) < 0 ? -1 : (ssize_t)len;
	if (S_ISSOCK(sink->file.st_mode))
		return send(sink->fd, line, len, flags);
	if (S_ISREG(sink->file.st_mode))
		return write(sink->fd, line, len);
	if (is_ready(sink, 0))
		return write(sink->fd, line, len < PIPE_BUF ? len : PIPE_BUF);
	errno = EAGAIN;
	return -1;
}

/* With its newline; 0 if nothing waits. */
static size_t first_line_len(const struct rsvp_sink *sink)
{
	return evbuffer_search_eol(sink->queue, NULL, NULL, EVBUFFER_EOL_LF).pos + 1;
}

/* Returns 0 if nothing is left, EAGAIN, or the error that has cost what was. */
static int flush(struct rsvp_sink *sink)
{
	ssize_t done;
	size_t len;
	int err;

	while ((len = first_line_len(sink))) {
		done = write_some(sink, rsvp_must(evbuffer_pullup(sink->queue, len)), len);
		if (done <= 0) {
			err = done ? errno : EIO;
			if (err != EAGAIN)
				evbuffer_drain(sink->queue, evbuffer_get_length(sink->queue));
			return err;
		}
		sink->torn = (size_t)done < len;
		evbuffer_drain(sink->queue, done);
	}
	return 0;
}

static void resume(void *arg)
{
	struct rsvp_sink *sink = arg;
	u64 untold = sink->dropped - sink->reported;

	if (flush(sink) == EAGAIN)
		return;
	rsvp_watch_free(&sink->writable);
	sink->reported = sink->dropped;
	if (untold)
		sink->caught_up(sink->name, untold);
}

static int push(struct rsvp_sink *sink)
{
	int err = flush(sink);

	if (err == EAGAIN && !sink->writable)
		sink->writable = rsvp_writer_new(sink->base, sink->fd, resume, sink);
	return err == EAGAIN ? 0 : -err;
}

int rsvp_sink_put(struct rsvp_sink *sink, const char *format, ...)
{
	size_t waiting;
	va_list args;

	if (sink->fd < 0)
		return -ENOTCONN;
	waiting = evbuffer_get_length(sink->queue);
	if (waiting >= RSVP_SINK_BYTES) {
		sink->dropped++;
		return -ENOBUFS;
	}
	/* What a full disk cut short must not spoil the next line too. */
	if (sink->torn && !waiting)
		evbuffer_add(sink->queue, "\n", 1);
	va_start(args, format);
	evbuffer_add_vprintf(sink->queue, format, args);
	va_end(args);
	rsvp_must(evbuffer_add(sink->queue, "\n", 1) ? NULL : sink);
	return push(sink);
}

void rsvp_sink_use(struct rsvp_sink *sink, int fd)
{
	struct stat old = sink->file;
	socklen_t len = sizeof(int);
	int type;

	rsvp_watch_free(&sink->writable);
	if (sink->fd >= 0)
		close(sink->fd);
	sink->fd = fd;
	if (fd < 0)
		return;
	if (!sink->queue)
		sink->queue = rsvp_must(evbuffer_new());
	fstat(fd, &sink->file);
	sink->datagrams = !getsockopt(fd, SOL_SOCKET, SO_TYPE, &type, &len) && type == SOCK_DGRAM;
	if (sink->torn && (old.st_dev != sink->file.st_dev || old.st_ino != sink->file.st_ino)) {
		evbuffer_drain(sink->queue, first_line_len(sink));
		sink->torn = false;
	}
	push(sink);
}

int rsvp_sink_borrow(int fd)
{
	/* A terminal may be ready for less than it is given, so it needs flags of our own. */
	const char *terminal = ttyname(fd);
	int own = terminal ? open(terminal, O_WRONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK) : -1;

	return own >= 0 ? own : fcntl(fd, F_DUPFD_CLOEXEC, 0);
}

void rsvp_sink_close(struct rsvp_sink *sink, u64 deadline_ms)
{
	u64 now_ms;

	while (sink->fd >= 0 && flush(sink) == EAGAIN && (now_ms = rsvp_uptime_ms()) < deadline_ms)
		is_ready(sink, (int)(deadline_ms - now_ms));
	rsvp_sink_use(sink, -1);
	if (sink->queue)
		evbuffer_free(sink->queue);
	sink->queue = NULL;
}
