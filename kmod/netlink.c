// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>

#include "netlink.h"

/* With this, a request that has any attribute is refused on every kernel. */
static const struct nla_policy no_attributes[2];

#define NO_ATTRIBUTES	.policy = no_attributes, .maxattr = ARRAY_SIZE(no_attributes) - 1

static const struct genl_ops rsvp_ops[] = {
	{
		.cmd = RSVP_CMD_CONFIG_GET,
		.doit = rsvp_nl_config_get,
		NO_ATTRIBUTES,
	}, {
		.cmd = RSVP_CMD_CONFIG_SET,
		.doit = rsvp_nl_config_set,
		.policy = rsvp_config_policy,
		.maxattr = RSVP_A_CONFIG_MAX,
		.flags = GENL_UNS_ADMIN_PERM,
	}, {
		.cmd = RSVP_CMD_STATE_GET,
		.dumpit = rsvp_nl_state_dump,
		NO_ATTRIBUTES,
		.flags = GENL_UNS_ADMIN_PERM,
	}, {
		.cmd = RSVP_CMD_STATS_GET,
		.doit = rsvp_nl_stats_get,
		NO_ATTRIBUTES,
	},
};

struct genl_family rsvp_family __ro_after_init = {
	.name = RSVP_FAMILY_NAME,
	.version = RSVP_FAMILY_VERSION,
	.netnsok = true,
	.parallel_ops = true,
	.module = THIS_MODULE,
	.ops = rsvp_ops,
	.n_ops = ARRAY_SIZE(rsvp_ops),
};

int rsvp_nl_reply(struct genl_info *info, size_t size,
		  int (*fill)(struct sk_buff *skb, struct rsvp_net *rn))
{
	struct sk_buff *skb = genlmsg_new(size, GFP_KERNEL);
	void *header;

	if (!skb)
		return -ENOMEM;
	header = genlmsg_put_reply(skb, info, &rsvp_family, 0, info->genlhdr->cmd);
	if (!header || fill(skb, rsvp_net(genl_info_net(info)))) {
		nlmsg_free(skb);
		return -EMSGSIZE;
	}
	genlmsg_end(skb, header);
	return genlmsg_reply(skb, info);
}

int __init rsvp_netlink_register(void)
{
	return genl_register_family(&rsvp_family);
}

void rsvp_netlink_unregister(void)
{
	genl_unregister_family(&rsvp_family);
}
