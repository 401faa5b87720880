/* SPDX-License-Identifier: GPL-2.0 */
/* Lines on their way to a log. Signalling must go on while its reader is stuck. */
#ifndef _RSVP_AGENT_SINK_H
#define _RSVP_AGENT_SINK_H

#include <event2/buffer.h>
#include <sys/stat.h>

#include "timer.h"

#define RSVP_SINK_BYTES	(1 << 20)

/**
 * struct rsvp_sink - one destination
 * @name: its key in [log]
 * @caught_up: is told how many lines were dropped, once those that waited have gone
 * @base: the event loop
 * @fd: where lines go, or -1
 * @file: what that is
 * @datagrams: it is a socket that takes each line alone, with no newline
 * @queue: what it has not yet taken
 * @writable: fires when it takes more
 * @dropped: lines that found @queue full
 * @reported: how many of them @caught_up knows of
 * @torn: it has taken part of a line
 */
struct rsvp_sink {
	const char *name;
	void (*caught_up)(const char *name, u64 dropped);
	struct event_base *base;
	int fd;
	struct stat file;
	bool datagrams;
	struct evbuffer *queue;
	struct rsvp_watch *writable;
	u64 dropped;
	u64 reported;
	bool torn;
};

/* Take over @fd, which may be -1, and close the last one. What waits goes to the new one. */
void rsvp_sink_use(struct rsvp_sink *sink, int fd);

/* A copy of an inherited descriptor for rsvp_sink_use(), or -1. */
int rsvp_sink_borrow(int fd);

/* Write a line, or queue it. Returns 0 or a negative errno: -ENOBUFS if the queue is full. */
int rsvp_sink_put(struct rsvp_sink *sink, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* Write what waits until @deadline_ms of uptime, and free everything. */
void rsvp_sink_close(struct rsvp_sink *sink, u64 deadline_ms);

#endif /* _RSVP_AGENT_SINK_H */
