// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>

#include "compat/compat.h"
#include "event.h"
#include "netlink.h"

/* With this, a request that has any attribute is refused on every kernel. */
static const struct nla_policy no_attributes[2];

#define NO_ATTRIBUTES	.policy = no_attributes, .maxattr = ARRAY_SIZE(no_attributes) - 1
#define LSP_REQUEST	.policy = rsvp_lsp_policy, .maxattr = RSVP_A_LSP_MAX, \
			.flags = GENL_UNS_ADMIN_PERM
#define KEY_REQUEST	.policy = rsvp_key_policy, .maxattr = RSVP_A_KEY_MAX, \
			.flags = GENL_UNS_ADMIN_PERM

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
	}, {
		.cmd = RSVP_CMD_ALARM_SET,
		.doit = rsvp_nl_alarm_set,
		LSP_REQUEST,
	}, {
		.cmd = RSVP_CMD_ALARM_DEL,
		.doit = rsvp_nl_alarm_del,
		LSP_REQUEST,
	}, {
		.cmd = RSVP_CMD_ALARM_GET,
		.dumpit = rsvp_nl_alarm_dump,
		NO_ATTRIBUTES,
		.flags = GENL_UNS_ADMIN_PERM,
	}, {
		.cmd = RSVP_CMD_ERROR_SEND,
		.doit = rsvp_nl_error_send,
		LSP_REQUEST,
	}, {
		.cmd = RSVP_CMD_ATTACH,
		.doit = rsvp_nl_attach,
		.policy = rsvp_attach_policy,
		.maxattr = RSVP_A_ATTACH_MAX,
		.flags = GENL_UNS_ADMIN_PERM,
	}, {
		.cmd = RSVP_CMD_ANSWER,
		.doit = rsvp_nl_answer,
		LSP_REQUEST,
	}, {
		.cmd = RSVP_CMD_REROUTE,
		.doit = rsvp_nl_reroute,
		LSP_REQUEST,
	}, {
		.cmd = RSVP_CMD_ORIGINATE,
		.doit = rsvp_nl_originate,
		LSP_REQUEST,
	}, {
		.cmd = RSVP_CMD_WITHDRAW,
		.doit = rsvp_nl_withdraw,
		LSP_REQUEST,
	}, {
		.cmd = RSVP_CMD_NEIGHBOUR_GET,
		.dumpit = rsvp_nl_neighbour_dump,
		NO_ATTRIBUTES,
		.flags = GENL_UNS_ADMIN_PERM,
	}, {
		.cmd = RSVP_CMD_KEY_SET,
		.doit = rsvp_nl_key_set,
		KEY_REQUEST,
	}, {
		.cmd = RSVP_CMD_KEY_DEL,
		.doit = rsvp_nl_key_del,
		KEY_REQUEST,
	}, {
		.cmd = RSVP_CMD_KEY_GET,
		.dumpit = rsvp_nl_key_dump,
		NO_ATTRIBUTES,
		.flags = GENL_UNS_ADMIN_PERM,
	},
};

static const struct genl_multicast_group rsvp_groups[] = {
	{ .name = RSVP_GROUP_EVENTS, .flags = GENL_MCAST_CAP_NET_ADMIN },
};

struct genl_family rsvp_family __ro_after_init = {
	.name = RSVP_FAMILY_NAME,
	.version = RSVP_FAMILY_VERSION,
	.netnsok = true,
	.parallel_ops = true,
	.module = THIS_MODULE,
	.ops = rsvp_ops,
	.n_ops = ARRAY_SIZE(rsvp_ops),
	.mcgrps = rsvp_groups,
	.n_mcgrps = ARRAY_SIZE(rsvp_groups),
};

struct sk_buff *rsvp_nl_notice_new(u8 cmd, size_t size)
{
	struct sk_buff *skb = genlmsg_new(size, GFP_ATOMIC | __GFP_NOWARN);

	if (skb)
		genlmsg_put(skb, 0, 0, &rsvp_family, 0, cmd);
	return skb;
}

void rsvp_nl_get_numbers(const struct genl_info *info, const struct rsvp_nl_number *n, void *to)
{
	for (; n->size; n++)
		if (info->attrs[n->attr])
			nla_memcpy(to + n->offset, info->attrs[n->attr], n->size);
}

int rsvp_nl_put_numbers(struct sk_buff *skb, const struct rsvp_nl_number *n, const void *from,
			int pad)
{
	int err = 0;

	for (; n->size && !err; n++)
		err = n->size == sizeof(u64) ?
		      nla_put_64bit(skb, n->attr, n->size, from + n->offset, pad) :
		      nla_put(skb, n->attr, n->size, from + n->offset);
	return err;
}

int rsvp_nl_reply(struct genl_info *info, size_t size,
		  int (*fill)(struct sk_buff *skb, struct rsvp_net *rn))
{
	struct sk_buff *skb = genlmsg_new(size, GFP_KERNEL | __GFP_RETRY_MAYFAIL | __GFP_NOWARN);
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

/*
 * Linux 6.1 lets anyone join a group whose number no family has yet, and leaves them
 * in it when one comes. Only unregistering turns them out. So a family that no
 * listener is waiting for takes the number that ours will get, and gives it back.
 */
static int __init empty_next_group(void)
{
	static struct genl_family broom = {
		.name = RSVP_FAMILY_NAME "_init",
		.netnsok = true,
		.module = THIS_MODULE,
		.mcgrps = rsvp_groups,
		.n_mcgrps = ARRAY_SIZE(rsvp_groups),
	};

	return genl_register_family(&broom) ?: genl_unregister_family(&broom);
}

int __init rsvp_netlink_register(void)
{
	int err = empty_next_group() ?: genl_register_family(&rsvp_family);

	if (!err)
		rsvp_events_enable(true);
	return err;
}

void rsvp_netlink_unregister(void)
{
	rsvp_events_enable(false);
	genl_unregister_family(&rsvp_family);
}
