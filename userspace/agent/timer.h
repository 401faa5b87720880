/* SPDX-License-Identifier: GPL-2.0 */
/* Timers and readers on the event loop, in milliseconds. */
#ifndef _RSVP_AGENT_TIMER_H
#define _RSVP_AGENT_TIMER_H

#include <event2/event.h>

#include "wire/port.h"

/* For a parameter that a callback has no need of. */
#define RSVP_UNUSED	__attribute__((unused))

u64 rsvp_uptime_ms(void);

/* A watch calls @fn with @arg when a timer is due, or whenever a descriptor is ready. */
struct rsvp_watch;

struct rsvp_watch *rsvp_timer_new(struct event_base *base, void (*fn)(void *arg), void *arg);
struct rsvp_watch *rsvp_reader_new(struct event_base *base, int fd, void (*fn)(void *arg),
				   void *arg);
struct rsvp_watch *rsvp_writer_new(struct event_base *base, int fd, void (*fn)(void *arg),
				   void *arg);
struct rsvp_watch *rsvp_signal_new(struct event_base *base, int signal, void (*fn)(void *arg),
				   void *arg);

/* Free *@watch if there is one, and set it to NULL. Its own @fn may do this. */
void rsvp_watch_free(struct rsvp_watch **watch);

/* Be due in @ms, unless already due sooner. */
void rsvp_timer_within(struct rsvp_watch *timer, u64 ms);
void rsvp_timer_cancel(struct rsvp_watch *timer);

#endif /* _RSVP_AGENT_TIMER_H */
