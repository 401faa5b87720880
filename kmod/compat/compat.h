/* SPDX-License-Identifier: GPL-2.0 */
/* Every difference between the kernels that the module builds for. */
#ifndef _RSVP_COMPAT_H
#define _RSVP_COMPAT_H

#include <linux/skbuff.h>
#include <linux/timer.h>
#include <net/genetlink.h>
#include <net/inet_frag.h>

#include "rsvp_probed.h"

/* Newer kernels batch a queue's references, and inet_frag_find() takes none. */
#ifdef RSVP_HAVE_FRAG_REFS
#define RSVP_FRAG_FIND_REFS	0
#else
#define RSVP_FRAG_FIND_REFS	1

#define inet_frag_kill(q, refs)	inet_frag_kill(q)

static inline void inet_frag_putn(struct inet_frag_queue *q, int refs)
{
	inet_frag_put(q);
}
#endif

#ifndef __uninitialized
#if __has_attribute(__uninitialized__)
#define __uninitialized	__attribute__((__uninitialized__))
#else
#define __uninitialized
#endif
#endif

#ifndef GENL_MCAST_CAP_NET_ADMIN
#define GENL_MCAST_CAP_NET_ADMIN	GENL_UNS_ADMIN_PERM
#endif

#ifndef RSVP_HAVE_TIMER_DELETE
#define timer_delete	del_timer
#endif

#endif /* _RSVP_COMPAT_H */
