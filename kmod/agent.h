/* SPDX-License-Identifier: GPL-2.0 */
/* The program that decides what happens once for an LSP: which socket it is, and asking it. */
#ifndef _RSVP_AGENT_H
#define _RSVP_AGENT_H

#include "path.h"

static inline bool rsvp_agent_attached(const struct rsvp_net *rn)
{
	return READ_ONCE(rn->agent.portid);
}

/* @attr is one of RSVP_A_ATTACH_*. */
static inline bool rsvp_agent_wants(const struct rsvp_net *rn, int attr)
{
	return rsvp_agent_attached(rn) && (READ_ONCE(rn->agent.wants) & BIT(attr));
}

static inline unsigned long rsvp_answer_deadline(void)
{
	return jiffies + msecs_to_jiffies(RSVP_ANSWER_MS);
}

/**
 * struct rsvp_query - a question about a Path
 * @question: enum rsvp_question
 * @token: what the answer must return
 * @reason: why the Path has no way on, or RSVP_NO_REASON
 * @error: a message that goes with it, or NULL
 * @error_len: its length
 */
struct rsvp_query {
	enum rsvp_question question;
	u32 token;
	enum rsvp_counter reason;
	const u8 *error;
	unsigned int error_len;
};

/* Returns false if there is no agent, or the question did not reach it. */
bool rsvp_ask(const struct rsvp_ctx *ctx, const struct rsvp_session *s,
	      const struct rsvp_path *path,
	      const struct rsvp_query *query);

/* Tell the agent of an error that has reached its end at @path. */
void rsvp_tell_failure(const struct rsvp_ctx *ctx, const struct rsvp_session *s,
		       const struct rsvp_path *path, const u8 *error, unsigned int len);

int rsvp_agent_init(void);
void rsvp_agent_exit(void);

#endif /* _RSVP_AGENT_H */
