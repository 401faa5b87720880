/* SPDX-License-Identifier: GPL-2.0 */
/* The generic netlink family. */
#ifndef _RSVP_NETLINK_H
#define _RSVP_NETLINK_H

#include <net/genetlink.h>
#include <net/sock.h>

#include "net.h"

/* More than the attributes of any message take, beside those that hold RSVP or a list. */
#define RSVP_NL_OVERHEAD	768

/**
 * struct rsvp_dump - one part of a dump
 * @skb: being filled
 * @cb: the request, and the position
 * @full: @skb has no room for more
 */
struct rsvp_dump {
	struct sk_buff *skb;
	struct netlink_callback *cb;
	bool full;
};

extern struct genl_family rsvp_family;
extern const struct nla_policy rsvp_attach_policy[RSVP_A_ATTACH_MAX + 1];
extern const struct nla_policy rsvp_lsp_policy[RSVP_A_LSP_MAX + 1];
extern const struct nla_policy rsvp_config_policy[RSVP_A_CONFIG_MAX + 1];
extern const struct nla_policy rsvp_key_policy[RSVP_A_KEY_MAX + 1];

/**
 * struct rsvp_nl_number - an attribute that is a field as it stands; a table ends with {}
 * @attr: its type
 * @offset: of the field
 * @size: of both
 */
struct rsvp_nl_number {
	u8 attr;
	u8 offset;
	u8 size;
};

#define RSVP_NL_NUMBER(attr, type, field) { attr, offsetof(type, field), sizeof_field(type, field) }

void rsvp_nl_get_numbers(const struct genl_info *info, const struct rsvp_nl_number *n, void *to);
int rsvp_nl_put_numbers(struct sk_buff *skb, const struct rsvp_nl_number *n, const void *from,
			int pad);

static inline int rsvp_nl_refuse(struct genl_info *info, int err, const char *why)
{
	if (info->extack)
		info->extack->_msg = why;
	return err;
}

/* Reply to @info with what @fill puts in at most @size bytes. */
int rsvp_nl_reply(struct genl_info *info, size_t size,
		  int (*fill)(struct sk_buff *skb, struct rsvp_net *rn));

/* A message that nobody asked for, with room for @size bytes; nlmsg_end() ends it. */
struct sk_buff *rsvp_nl_notice_new(u8 cmd, size_t size);

static inline void *rsvp_nl_dump_header(struct sk_buff *skb, struct netlink_callback *cb, u8 cmd)
{
	return genlmsg_put(skb, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq, &rsvp_family,
			   NLM_F_MULTI, cmd);
}

/* The name of a counter, or nothing for RSVP_NO_REASON. */
int rsvp_nl_put_reason(struct sk_buff *skb, enum rsvp_counter reason);

/* An address attribute, or nothing if there is no address. */
static inline int rsvp_nl_put_addr(struct sk_buff *skb, int type, const struct rsvp_addr *a)
{
	return a->len ? nla_put(skb, type, a->len, a->bytes) : 0;
}

static inline int rsvp_nl_put_obj(struct sk_buff *skb, int type, const struct rsvp_obj *o)
{
	return o ? nla_put(skb, type, rsvp_obj_len(o), o) : 0;
}

int rsvp_nl_config_get(struct sk_buff *skb, struct genl_info *info);
int rsvp_nl_config_set(struct sk_buff *skb, struct genl_info *info);
int rsvp_nl_stats_get(struct sk_buff *skb, struct genl_info *info);
int rsvp_nl_state_dump(struct sk_buff *skb, struct netlink_callback *cb);
int rsvp_nl_alarm_set(struct sk_buff *skb, struct genl_info *info);
int rsvp_nl_alarm_del(struct sk_buff *skb, struct genl_info *info);
int rsvp_nl_alarm_dump(struct sk_buff *skb, struct netlink_callback *cb);
int rsvp_nl_error_send(struct sk_buff *skb, struct genl_info *info);
int rsvp_nl_attach(struct sk_buff *skb, struct genl_info *info);
int rsvp_nl_answer(struct sk_buff *skb, struct genl_info *info);
int rsvp_nl_reroute(struct sk_buff *skb, struct genl_info *info);
int rsvp_nl_originate(struct sk_buff *skb, struct genl_info *info);
int rsvp_nl_withdraw(struct sk_buff *skb, struct genl_info *info);
int rsvp_nl_neighbour_dump(struct sk_buff *skb, struct netlink_callback *cb);
int rsvp_nl_key_set(struct sk_buff *skb, struct genl_info *info);
int rsvp_nl_key_del(struct sk_buff *skb, struct genl_info *info);
int rsvp_nl_key_dump(struct sk_buff *skb, struct netlink_callback *cb);

int rsvp_netlink_register(void);
void rsvp_netlink_unregister(void);

#endif /* _RSVP_NETLINK_H */
