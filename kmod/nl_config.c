// SPDX-License-Identifier: GPL-2.0
/* Reading and changing the settings. */
#include "netlink.h"

const struct nla_policy rsvp_config_policy[RSVP_A_CONFIG_MAX + 1] = {
	[RSVP_A_CONFIG_MODE] = NLA_POLICY_MAX(NLA_U32, RSVP_MODE_TRANSIT),
	[RSVP_A_CONFIG_LABELS] = NLA_POLICY_MAX(NLA_U32, RSVP_LABELS_PASS),
	[RSVP_A_CONFIG_RATE_LIMIT] = { .type = NLA_U32 },
	[RSVP_A_CONFIG_STRICT] = NLA_POLICY_MAX(NLA_U8, 1),
	[RSVP_A_CONFIG_K] = NLA_POLICY_MIN(NLA_U8, 1),
	[RSVP_A_CONFIG_MAX_SESSIONS] = NLA_POLICY_MIN(NLA_U32, 1),
	[RSVP_A_CONFIG_MAX_BYTES] = NLA_POLICY_MIN(NLA_U64, 1),
};

static int put_config(struct sk_buff *skb, struct rsvp_net *rn)
{
	const struct rsvp_config *config;
	int err;

	mutex_lock(&rn->config_lock);
	config = rsvp_config_locked(rn);
	err = nla_put_u32(skb, RSVP_A_CONFIG_MODE, config->mode) ||
	      nla_put_u32(skb, RSVP_A_CONFIG_LABELS, config->labels) ||
	      nla_put_u32(skb, RSVP_A_CONFIG_RATE_LIMIT, config->rate_limit) ||
	      nla_put_u8(skb, RSVP_A_CONFIG_STRICT, config->strict) ||
	      nla_put_u8(skb, RSVP_A_CONFIG_K, config->k) ||
	      nla_put_u32(skb, RSVP_A_CONFIG_MAX_SESSIONS, config->max_sessions) ||
	      nla_put_u64_64bit(skb, RSVP_A_CONFIG_MAX_BYTES, config->max_bytes,
				RSVP_A_CONFIG_PAD) ||
	      nla_put_string(skb, RSVP_A_CONFIG_VERSION, RSVP_VERSION);
	mutex_unlock(&rn->config_lock);
	return err;
}

int rsvp_nl_config_get(struct sk_buff *skb, struct genl_info *info)
{
	return rsvp_nl_reply(info, GENLMSG_DEFAULT_SIZE, put_config);
}

static void get_u32(const struct nlattr *attr, u32 *value)
{
	if (attr)
		*value = nla_get_u32(attr);
}

static int read_config(struct sk_buff *skb, struct genl_info *info, struct rsvp_config *config)
{
	struct nlattr **attrs = info->attrs, *max_bytes = attrs[RSVP_A_CONFIG_MAX_BYTES];

	get_u32(attrs[RSVP_A_CONFIG_MODE], &config->mode);
	get_u32(attrs[RSVP_A_CONFIG_LABELS], &config->labels);
	get_u32(attrs[RSVP_A_CONFIG_RATE_LIMIT], &config->rate_limit);
	get_u32(attrs[RSVP_A_CONFIG_MAX_SESSIONS], &config->max_sessions);
	if (attrs[RSVP_A_CONFIG_STRICT])
		config->strict = nla_get_u8(attrs[RSVP_A_CONFIG_STRICT]);
	if (attrs[RSVP_A_CONFIG_K])
		config->k = nla_get_u8(attrs[RSVP_A_CONFIG_K]);
	if (!max_bytes)
		return 0;
	if (nla_get_u64(max_bytes) > max_t(u64, config->max_bytes, RSVP_USERNS_MAX_BYTES) &&
	    !netlink_capable(skb, CAP_NET_ADMIN)) {
		NL_SET_ERR_MSG_ATTR(info->extack, max_bytes,
				    "Only the host's administrator may raise max-bytes above 16 MiB");
		return -EPERM;
	}
	config->max_bytes = nla_get_u64(max_bytes);
	return 0;
}

int rsvp_nl_config_set(struct sk_buff *skb, struct genl_info *info)
{
	struct rsvp_net *rn = rsvp_net(genl_info_net(info));
	struct rsvp_config *config;
	int err = -ENOMEM;

	mutex_lock(&rn->config_lock);
	config = kmemdup(rsvp_config_locked(rn), sizeof(*config), GFP_KERNEL_ACCOUNT);
	if (!config)
		goto out;
	err = read_config(skb, info, config);
	if (err) {
		kfree(config);
		goto out;
	}
	err = rsvp_configure(rn, config);
	if (err)
		GENL_SET_ERR_MSG(info, "The new mode could not start, so the mode is now off");
out:
	mutex_unlock(&rn->config_lock);
	return err;
}
