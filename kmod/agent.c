// SPDX-License-Identifier: GPL-2.0
#include "agent.h"
#include "entry.h"
#include "event.h"

const struct nla_policy rsvp_attach_policy[RSVP_A_ATTACH_MAX + 1] = {
	[RSVP_A_ATTACH_ADMIT_ALL] = { .type = NLA_FLAG },
	[RSVP_A_ATTACH_RECEIVER] = { .type = NLA_FLAG },
	[RSVP_A_ATTACH_BORDER] = { .type = NLA_FLAG },
};

int rsvp_nl_attach(struct sk_buff *skb, struct genl_info *info)
{
	struct rsvp_agent *agent = &rsvp_net(genl_info_net(info))->agent;
	u32 wants = 0, old = cmpxchg(&agent->portid, 0, info->snd_portid);
	int attr;

	if (old && old != info->snd_portid) {
		GENL_SET_ERR_MSG(info, "Another agent is attached in this namespace");
		return -EBUSY;
	}
	for (attr = 1; attr <= RSVP_A_ATTACH_MAX; attr++)
		wants |= info->attrs[attr] ? BIT(attr) : 0;
	WRITE_ONCE(agent->wants, wants);
	return 0;
}

static int socket_closed(struct notifier_block *block, unsigned long event, void *data)
{
	const struct netlink_notify *notify = data;

	if (event == NETLINK_URELEASE && notify->protocol == NETLINK_GENERIC)
		cmpxchg(&rsvp_net(notify->net)->agent.portid, notify->portid, 0);
	return NOTIFY_DONE;
}

static struct notifier_block notifier = { .notifier_call = socket_closed };

static int put_query(struct sk_buff *skb, const struct rsvp_query *query)
{
	return nla_put_u32(skb, RSVP_A_STATE_QUESTION, query->question) ||
	       nla_put_u32(skb, RSVP_A_STATE_TOKEN, query->token) ||
	       rsvp_nl_put_reason(skb, query->reason) ||
	       (query->error && nla_put(skb, RSVP_A_STATE_ERROR, query->error_len, query->error));
}

bool rsvp_ask(const struct rsvp_ctx *ctx, const struct rsvp_session *s,
	      const struct rsvp_path *path,
	      const struct rsvp_query *query)
{
	u32 portid = READ_ONCE(ctx->rn->agent.portid);
	struct rsvp_entry entry;
	struct sk_buff *skb;

	/* While the module unloads, it would not hear of the agent's socket closing. */
	if (!portid || !READ_ONCE(rsvp_events_enabled))
		return false;
	skb = rsvp_nl_notice_new(RSVP_CMD_QUESTION, query->error_len +
				 rsvp_entry_init(&entry, ctx, s, &path->state, true));
	entry.shows_question = false;
	if (!skb || rsvp_entry_put(skb, &entry) || put_query(skb, query)) {
		nlmsg_free(skb);
	} else {
		nlmsg_end(skb, nlmsg_hdr(skb));
		if (!genlmsg_unicast(ctx->rn->net, skb, portid)) {
			rsvp_count(ctx, RSVP_C_questions_asked);
			return true;
		}
	}
	rsvp_count(ctx, RSVP_C_questions_lost);
	return false;
}

void rsvp_tell_failure(const struct rsvp_ctx *ctx, const struct rsvp_session *s,
		       const struct rsvp_path *path, const u8 *error, unsigned int len)
{
	rsvp_ask(ctx, s, path, &(struct rsvp_query) {
		.question = RSVP_QUESTION_FAILED, .reason = RSVP_NO_REASON,
		.error = error, .error_len = len,
	});
}

int __init rsvp_agent_init(void)
{
	return netlink_register_notifier(&notifier);
}

void rsvp_agent_exit(void)
{
	netlink_unregister_notifier(&notifier);
}
