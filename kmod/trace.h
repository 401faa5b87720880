/* SPDX-License-Identifier: GPL-2.0 */
/* The tracepoints. A message's rsvp_receive is followed on the same CPU by its other events. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM nf_rsvp

#if !defined(_RSVP_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define _RSVP_TRACE_H

#include <linux/netdevice.h>
#include <linux/tracepoint.h>
#include <net/ipv6.h>

#include "stats.h"

#ifndef TRACE_HEADER_MULTI_READ
static inline void rsvp_trace_addr(u8 *to, const struct rsvp_addr *a)
{
	struct in6_addr mapped;

	ipv6_addr_set_v4mapped((__force __be32)a->words[0], &mapped);
	memcpy(to, a->len == 4 ? mapped.s6_addr : a->bytes, sizeof(mapped));
}
#endif

DECLARE_EVENT_CLASS(rsvp_message,
		    TP_PROTO(const struct net_device *dev, const struct rsvp_addr *src,
			     const struct rsvp_addr *dst, const u8 *data),
		    TP_ARGS(dev, src, dst, data),
		    TP_STRUCT__entry(__field(unsigned int, netns)
				     __field(int, ifindex)
				     __field(u16, length)
				     __field(u8, type)
				     __array(u8, src, 16)
				     __array(u8, dst, 16)),
		    TP_fast_assign(__entry->netns = dev_net(dev)->ns.inum;
				   __entry->ifindex = dev->ifindex;
				   __entry->length = rsvp_get16(data + RSVP_HDR_LENGTH);
				   __entry->type = data[RSVP_HDR_TYPE];
				   rsvp_trace_addr(__entry->src, src);
				   rsvp_trace_addr(__entry->dst, dst);),
		    TP_printk("netns=%u ifindex=%d type=%u length=%u src=%pI6c dst=%pI6c",
			      __entry->netns, __entry->ifindex, __entry->type, __entry->length,
			      __entry->src, __entry->dst));

DEFINE_EVENT(rsvp_message, rsvp_receive,
	     TP_PROTO(const struct net_device *dev, const struct rsvp_addr *src,
		      const struct rsvp_addr *dst, const u8 *data),
	     TP_ARGS(dev, src, dst, data));

DEFINE_EVENT(rsvp_message, rsvp_send,
	     TP_PROTO(const struct net_device *dev, const struct rsvp_addr *src,
		      const struct rsvp_addr *dst, const u8 *data),
	     TP_ARGS(dev, src, dst, data));

TRACE_EVENT(rsvp_outcome,
	    TP_PROTO(const struct net *net, int ifindex, enum rsvp_counter counter),
	    TP_ARGS(net, ifindex, counter),
	    TP_STRUCT__entry(__field(unsigned int, netns)
			     __field(int, ifindex)
			     __array(char, outcome, RSVP_COUNTER_NAME_MAX)),
	    TP_fast_assign(__entry->netns = net->ns.inum;
			   __entry->ifindex = ifindex;
			   memcpy(__entry->outcome, rsvp_counter_names[counter],
				  RSVP_COUNTER_NAME_MAX);),
	    TP_printk("netns=%u ifindex=%d outcome=%s", __entry->netns, __entry->ifindex,
		      __entry->outcome));

#endif /* _RSVP_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH kmod
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
