/* SPDX-License-Identifier: GPL-2.0 */
/* The lists in the settings: making them, and searching them. */
#ifndef _RSVP_POLICY_H
#define _RSVP_POLICY_H

#include <linux/netdevice.h>
#include <net/netlink.h>

#include "config.h"
#include "wire/addr.h"

extern const struct nla_policy rsvp_names_policy[RSVP_A_LIST_MAX + 1];
extern const struct nla_policy rsvp_prefixes_policy[RSVP_A_LIST_MAX + 1];

/* These take a nest that has passed its policy. They return NULL if it is empty, or an ERR_PTR. */
struct rsvp_list *rsvp_names_new(const struct nlattr *nest, struct netlink_ext_ack *extack);
struct rsvp_list *rsvp_prefixes_new(const struct nlattr *nest, struct netlink_ext_ack *extack);

struct rsvp_list *rsvp_shares_new(void);

/* Free @config, and those of its lists that @other, if any, does not have too. */
void rsvp_config_free(struct rsvp_config *config, const struct rsvp_config *other);

bool rsvp_names_have(const struct rsvp_list *names, const struct net_device *dev);
bool rsvp_prefixes_have(const struct rsvp_list *prefixes, const struct rsvp_addr *a);

/* Spend one of the tokens of @requester. */
bool rsvp_share_allow(const struct rsvp_config *config, const struct rsvp_addr *requester);
void rsvp_share_owe(const struct rsvp_config *config, const struct rsvp_addr *requester, u32 count);

static inline bool rsvp_takes_part(const struct rsvp_config *config, const struct net_device *dev)
{
	const struct rsvp_list *names = config->lists[RSVP_LIST_INTERFACES];

	return likely(!names) || (dev->flags & IFF_LOOPBACK) || netif_is_l3_master(dev) ||
	       rsvp_names_have(names, dev);
}

#endif /* _RSVP_POLICY_H */
