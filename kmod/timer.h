/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One timer for each session. A refresh only moves a deadline later, and so
 * never touches the timer: it fires, finds nothing due, and is set again.
 */
#ifndef _RSVP_TIMER_H
#define _RSVP_TIMER_H

#include <linux/jiffies.h>

#include "table.h"

extern struct workqueue_struct *rsvp_wq;

/* The timer wheel may be late by an eighth, so aim that much early. */
static inline unsigned long rsvp_timer_aim(unsigned long when)
{
	return when - max_t(long, when - jiffies, 0) / 8;
}

/* Have @s, which is locked, looked at by @when. */
static inline void rsvp_timer_by(struct rsvp_session *s, unsigned long when)
{
	if (unlikely(time_before(when, s->timer.expires)))
		mod_timer_pending(&s->timer, rsvp_timer_aim(when));
}

void rsvp_timer_start(struct rsvp_session *s);
void rsvp_timer_table_init(struct rsvp_table *table);
int rsvp_timer_init(void);
void rsvp_timer_exit(void);

#endif /* _RSVP_TIMER_H */
