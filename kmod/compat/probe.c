// SPDX-License-Identifier: GPL-2.0
/* Test compiles for probe.sh. Distributions backport, so a version number says too little. */
#include <linux/skbuff.h>
#include <net/inet_frag.h>

#ifdef PROBE_FRAG_REFS
static inline void probe(struct inet_frag_queue *q, int *refs)
{
	inet_frag_kill(q, refs);
}
#endif

#ifdef PROBE_TIMER_DELETE
static inline void probe(struct timer_list *timer)
{
	timer_delete(timer);
}
#endif
