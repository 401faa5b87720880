/* SPDX-License-Identifier: GPL-2.0 */
/* The generic netlink family. */
#ifndef _RSVP_NETLINK_H
#define _RSVP_NETLINK_H

#include <net/genetlink.h>
#include <net/sock.h>

#include "net.h"

extern struct genl_family rsvp_family;
extern const struct nla_policy rsvp_config_policy[RSVP_A_CONFIG_MAX + 1];

/* Reply to @info with what @fill puts in at most @size bytes. */
int rsvp_nl_reply(struct genl_info *info, size_t size,
		  int (*fill)(struct sk_buff *skb, struct rsvp_net *rn));

/* An address attribute, or nothing if there is no address. */
static inline int rsvp_nl_put_addr(struct sk_buff *skb, int type, const struct rsvp_addr *a)
{
	return a->len ? nla_put(skb, type, a->len, a->bytes) : 0;
}

int rsvp_nl_config_get(struct sk_buff *skb, struct genl_info *info);
int rsvp_nl_config_set(struct sk_buff *skb, struct genl_info *info);
int rsvp_nl_stats_get(struct sk_buff *skb, struct genl_info *info);
int rsvp_nl_state_dump(struct sk_buff *skb, struct netlink_callback *cb);

int rsvp_netlink_register(void);
void rsvp_netlink_unregister(void);

#endif /* _RSVP_NETLINK_H */
