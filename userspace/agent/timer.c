// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <time.h>

#include "lib/alloc.h"
#include "timer.h"

struct rsvp_watch {
	struct event *event;
	void (*fn)(void *arg);
	void *arg;
	u64 due_ms;
};

u64 rsvp_uptime_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000ULL + now.tv_nsec / 1000000;
}

static void fire(evutil_socket_t fd RSVP_UNUSED, short what __attribute__((unused)),
		 void *watch)
{
	const struct rsvp_watch *w = watch;

	w->fn(w->arg);
}

static struct rsvp_watch *new_watch(struct event_base *base, int fd, short what,
				    void (*fn)(void *arg), void *arg)
{
	struct rsvp_watch *w = rsvp_alloc(sizeof(*w));

	w->fn = fn;
	w->arg = arg;
	w->event = rsvp_must(event_new(base, fd, what, fire, w));
	return rsvp_must(what && event_add(w->event, NULL) ? NULL : w);
}

struct rsvp_watch *rsvp_timer_new(struct event_base *base, void (*fn)(void *arg), void *arg)
{
	return new_watch(base, -1, 0, fn, arg);
}

struct rsvp_watch *rsvp_reader_new(struct event_base *base, int fd, void (*fn)(void *arg),
				   void *arg)
{
	return new_watch(base, fd, EV_READ | EV_PERSIST, fn, arg);
}

struct rsvp_watch *rsvp_writer_new(struct event_base *base, int fd, void (*fn)(void *arg),
				   void *arg)
{
	return new_watch(base, fd, EV_WRITE | EV_PERSIST, fn, arg);
}

struct rsvp_watch *rsvp_signal_new(struct event_base *base, int signal, void (*fn)(void *arg),
				   void *arg)
{
	return new_watch(base, signal, EV_SIGNAL | EV_PERSIST, fn, arg);
}

void rsvp_watch_free(struct rsvp_watch **watch)
{
	if (*watch)
		event_free((*watch)->event);
	free(*watch);
	*watch = NULL;
}

void rsvp_timer_within(struct rsvp_watch *timer, u64 ms)
{
	struct timeval delay = { .tv_sec = ms / 1000, .tv_usec = ms % 1000 * 1000 };
	u64 due_ms = rsvp_uptime_ms() + ms;

	if (evtimer_pending(timer->event, NULL) && timer->due_ms <= due_ms)
		return;
	timer->due_ms = due_ms;
	rsvp_must(event_add(timer->event, &delay) ? NULL : timer);
}

void rsvp_timer_cancel(struct rsvp_watch *timer)
{
	event_del(timer->event);
}
