// SPDX-License-Identifier: GPL-2.0
/* Reading and changing the settings. */
#include "agent.h"
#include "netlink.h"
#include "policy.h"
#include "wire/crankback.h"

#define SWITCH	NLA_POLICY_MAX(NLA_U8, 1)
#define CLASSES	256

#define HELLO_MIN_MS	10
#define HELLO_MAX_MS	60000

const struct nla_policy rsvp_config_policy[RSVP_A_CONFIG_MAX + 1] = {
	[RSVP_A_CONFIG_MODE] = NLA_POLICY_MAX(NLA_U32, RSVP_MODE_TRANSIT),
	[RSVP_A_CONFIG_LABELS] = NLA_POLICY_MAX(NLA_U32, RSVP_LABELS_PASS),
	[RSVP_A_CONFIG_RATE_LIMIT] = { .type = NLA_U32 },
	[RSVP_A_CONFIG_STRICT] = SWITCH,
	[RSVP_A_CONFIG_K] = NLA_POLICY_MIN(NLA_U8, 1),
	[RSVP_A_CONFIG_MAX_SESSIONS] = NLA_POLICY_MIN(NLA_U32, 1),
	[RSVP_A_CONFIG_MAX_BYTES] = NLA_POLICY_MIN(NLA_U64, 1),
	[RSVP_A_CONFIG_DIAGNOSTICS] = SWITCH,
	[RSVP_A_CONFIG_REQUESTERS] = NLA_POLICY_NESTED(rsvp_prefixes_policy),
	[RSVP_A_CONFIG_REQUESTER_SHARE] = NLA_POLICY_RANGE(NLA_U8, 1, 100),
	[RSVP_A_CONFIG_WITHHOLD] = { .type = NLA_BINARY, .len = CLASSES },
	[RSVP_A_CONFIG_INTERFACES] = NLA_POLICY_NESTED(rsvp_names_policy),
	[RSVP_A_CONFIG_HIDE_ALARMS] = NLA_POLICY_NESTED(rsvp_names_policy),
	[RSVP_A_CONFIG_HIDE_USER_ERRORS] = NLA_POLICY_NESTED(rsvp_names_policy),
	[RSVP_A_CONFIG_LOCAL_ALARMS] = SWITCH,
	[RSVP_A_CONFIG_OBEY_ADMIN_STATUS] = SWITCH,
	[RSVP_A_CONFIG_HELLO_INTERVAL] = { .type = NLA_U32 },
	[RSVP_A_CONFIG_REPORT_TLVS] = { .type = NLA_BINARY, .len = RSVP_REPORT_TLVS_MAX },
	[RSVP_A_CONFIG_HIDE_CRANKBACK] = NLA_POLICY_NESTED(rsvp_names_policy),
	[RSVP_A_CONFIG_AGGREGATE_CRANKBACK] = NLA_POLICY_NESTED(rsvp_names_policy),
	[RSVP_A_CONFIG_INTERFACE_SHARE] = NLA_POLICY_RANGE(NLA_U8, 1, 100),
};

#define NUMBER(attr, field)	RSVP_NL_NUMBER(RSVP_A_CONFIG_##attr, struct rsvp_config, field)

static const struct rsvp_nl_number numbers[] = {
	NUMBER(MODE, mode),
	NUMBER(LABELS, labels),
	NUMBER(RATE_LIMIT, rate_limit),
	NUMBER(STRICT, strict),
	NUMBER(K, k),
	NUMBER(MAX_SESSIONS, max_sessions),
	NUMBER(DIAGNOSTICS, diagnostics),
	NUMBER(REQUESTER_SHARE, requester_share),
	NUMBER(LOCAL_ALARMS, local_alarms),
	NUMBER(OBEY_ADMIN_STATUS, obey_admin_status),
	NUMBER(HELLO_INTERVAL, hello_interval),
	NUMBER(INTERFACE_SHARE, interface_share),
	{}
};

static const u8 list_attrs[] = {
	[RSVP_LIST_REQUESTERS] = RSVP_A_CONFIG_REQUESTERS,
	[RSVP_LIST_INTERFACES] = RSVP_A_CONFIG_INTERFACES,
	[RSVP_LIST_HIDE_ALARMS] = RSVP_A_CONFIG_HIDE_ALARMS,
	[RSVP_LIST_HIDE_USER_ERRORS] = RSVP_A_CONFIG_HIDE_USER_ERRORS,
	[RSVP_LIST_HIDE_CRANKBACK] = RSVP_A_CONFIG_HIDE_CRANKBACK,
	[RSVP_LIST_AGGREGATE_CRANKBACK] = RSVP_A_CONFIG_AGGREGATE_CRANKBACK,
};

static int put_config(struct sk_buff *skb, struct rsvp_net *rn)
{
	const struct rsvp_config *config = rsvp_config_locked(rn);
	const struct rsvp_list *list;
	unsigned int i, count = 0;
	u8 withheld[CLASSES];

	if (rsvp_nl_put_numbers(skb, numbers, config, RSVP_A_CONFIG_PAD))
		return -EMSGSIZE;
	for (i = 0; i < ARRAY_SIZE(list_attrs); i++) {
		list = config->lists[i];
		if (list ?
		    nla_put(skb, list_attrs[i] | NLA_F_NESTED, list->given_len, list->given) :
			   nla_put_flag(skb, list_attrs[i] | NLA_F_NESTED))
			return -EMSGSIZE;
	}
	for_each_set_bit(i, config->withheld, CLASSES)
		withheld[count++] = i;
	return nla_put(skb, RSVP_A_CONFIG_WITHHOLD, count, withheld) ||
	       nla_put(skb, RSVP_A_CONFIG_REPORT_TLVS, config->report_len, config->report_tlvs) ||
	       nla_put_u8(skb, RSVP_A_CONFIG_AGENT, rsvp_agent_attached(rn)) ||
	       nla_put_u64_64bit(skb, RSVP_A_CONFIG_MAX_BYTES, config->max_bytes,
				 RSVP_A_CONFIG_PAD) ||
	       nla_put_string(skb, RSVP_A_CONFIG_VERSION, RSVP_VERSION);
}

int rsvp_nl_config_get(struct sk_buff *skb, struct genl_info *info)
{
	struct rsvp_net *rn = rsvp_net(genl_info_net(info));
	size_t size = CLASSES + RSVP_REPORT_TLVS_MAX + RSVP_NL_OVERHEAD;
	const struct rsvp_config *config;
	int i, err;

	mutex_lock(&rn->config_lock);
	config = rsvp_config_locked(rn);
	for (i = 0; i < RSVP_LISTS; i++)
		size += config->lists[i] ? config->lists[i]->given_len : 0;
	err = rsvp_nl_reply(info, size, put_config);
	mutex_unlock(&rn->config_lock);
	return err;
}

static int read_max_bytes(struct sk_buff *skb, struct genl_info *info, struct rsvp_config *config)
{
	const struct nlattr *attr = info->attrs[RSVP_A_CONFIG_MAX_BYTES];

	if (!attr)
		return 0;
	if (nla_get_u64(attr) > max_t(u64, config->max_bytes, RSVP_USERNS_MAX_BYTES) &&
	    !netlink_capable(skb, CAP_NET_ADMIN)) {
		NL_SET_ERR_MSG_ATTR(info->extack, attr,
				    "Only the host's administrator may raise max-bytes above 16 MiB");
		return -EPERM;
	}
	config->max_bytes = nla_get_u64(attr);
	return 0;
}

static void read_withheld(const struct nlattr *attr, struct rsvp_config *config)
{
	const u8 *classes = nla_data(attr);
	int i;

	bitmap_zero(config->withheld, CLASSES);
	for (i = 0; i < nla_len(attr); i++)
		__set_bit(classes[i], config->withheld);
	config->withholds = nla_len(attr);
}

static int read_lists(struct genl_info *info, struct rsvp_config *config)
{
	struct rsvp_list *list, **lists = config->lists;
	const struct nlattr *attr;
	int i;

	for (i = 0; i < ARRAY_SIZE(list_attrs); i++) {
		attr = info->attrs[list_attrs[i]];
		if (!attr)
			continue;
		list = i == RSVP_LIST_REQUESTERS ? rsvp_prefixes_new(attr, info->extack) :
						   rsvp_names_new(attr, info->extack);
		if (IS_ERR(list))
			return PTR_ERR(list);
		lists[i] = list;
	}
	config->hides = lists[RSVP_LIST_HIDE_ALARMS] || lists[RSVP_LIST_HIDE_USER_ERRORS] ||
			lists[RSVP_LIST_HIDE_CRANKBACK] || lists[RSVP_LIST_AGGREGATE_CRANKBACK];

	/* A new rate or share starts with full buckets. */
	if (!info->attrs[RSVP_A_CONFIG_RATE_LIMIT] && !info->attrs[RSVP_A_CONFIG_REQUESTER_SHARE])
		return 0;
	list = config->rate_limit && config->requester_share < 100 ? rsvp_shares_new() : NULL;
	if (IS_ERR(list))
		return PTR_ERR(list);
	lists[RSVP_LIST_SHARES] = list;
	return 0;
}

static int read_config(struct sk_buff *skb, struct genl_info *info, struct rsvp_config *config)
{
	const struct nlattr *tlvs = info->attrs[RSVP_A_CONFIG_REPORT_TLVS];

	rsvp_nl_get_numbers(info, numbers, config);
	if (info->attrs[RSVP_A_CONFIG_WITHHOLD])
		read_withheld(info->attrs[RSVP_A_CONFIG_WITHHOLD], config);
	if (config->hello_interval &&
	    (config->hello_interval < HELLO_MIN_MS || config->hello_interval > HELLO_MAX_MS)) {
		GENL_SET_ERR_MSG(info, "The Hello interval is 0, or from 10 to 60000 ms");
		return -ERANGE;
	}
	if (tlvs && !rsvp_if_ids_valid(nla_data(tlvs), nla_len(tlvs))) {
		NL_SET_ERR_MSG_ATTR(info->extack, tlvs, "These are not whole TLVs");
		return -EINVAL;
	}
	if (tlvs)
		config->report_len = nla_memcpy(config->report_tlvs, tlvs, RSVP_REPORT_TLVS_MAX);
	return read_max_bytes(skb, info, config) ?: read_lists(info, config);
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
		rsvp_config_free(config, rsvp_config_locked(rn));
		goto out;
	}
	err = rsvp_configure(rn, config);
	if (err)
		GENL_SET_ERR_MSG(info, "The new mode could not start, so the mode is now off");
out:
	mutex_unlock(&rn->config_lock);
	return err;
}
