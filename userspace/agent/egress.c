// SPDX-License-Identifier: GPL-2.0
/* [egress] and [receiver NAME]: answering the Paths that end here. */
#include <linux/if_ether.h>
#include <stdlib.h>

#include "compose.h"
#include "labels.h"
#include "lib/alloc.h"
#include "mpls.h"
#include "signalling.h"
#include "timer.h"
#include "tunnel.h"
#include "wire/flow.h"

/* Enough for the longest SESSION and sender. */
#define RESV_SIZE		512
/* RFC 2750 A: "Generic policy rejection". */
#define POLICY_REJECTION	3

enum { ACCEPT, FROM, LABEL, EGRESS_REFRESH };
enum { IMPLICIT_NULL, EXPLICIT_NULL, ALLOCATE };
enum { SESSION, SENDER, STYLE, BANDWIDTH, REFRESH };

static const struct rsvp_name or_all[] = { { 0, "all" }, {} };

static const struct rsvp_name label_words[] = {
	{ IMPLICIT_NULL, "implicit-null" }, { EXPLICIT_NULL, "explicit-null" },
	{ ALLOCATE, "allocate" }, {}
};

static const struct rsvp_name styles[] = {
	{ RSVP_STYLE_FF, "ff" }, { RSVP_STYLE_SE, "se" }, { RSVP_STYLE_WF, "wf" }, {}
};

static const struct rsvp_setting egress_settings[] = {
	[ACCEPT] = { "accept", .kind = RSVP_SETTING_SWITCH, rsvp_on_off, .initial = "on" },
	[FROM] = { "from", .kind = RSVP_SETTING_PREFIXES, or_all, 1024, .initial = "all" },
	[LABEL] = { "label", .kind = RSVP_SETTING_CHOICE, label_words, .initial = "implicit-null" },
	[EGRESS_REFRESH] = RSVP_REFRESH_SETTING,
	{}
};

static const struct rsvp_setting receiver_settings[] = {
	[SESSION] = { "session", .kind = RSVP_SETTING_TEXT_VALUE },
	[SENDER] = { "sender", .kind = RSVP_SETTING_TEXT_VALUE },
	[STYLE] = { "style", .kind = RSVP_SETTING_CHOICE, styles, .initial = "ff" },
	[BANDWIDTH] = RSVP_BANDWIDTH_SETTING,
	[REFRESH] = RSVP_REFRESH_SETTING,
	{}
};

/**
 * struct egress - the configuration
 * @policy: the values of [egress]
 * @receivers: every [receiver NAME]
 * @by_session: from a session's text to an array of indexes into those
 */
static struct egress {
	const struct rsvp_value *policy;
	const struct rsvp_section *receivers;
	json_t *by_session;
} egress;

static bool is_welcome(const struct rsvp_entry *e)
{
	const struct rsvp_value *from = &egress.policy[FROM];
	bool listed = !from->count;
	struct rsvp_addr sender;

	rsvp_obj_addr(rsvp_get(&e->msg, RSVP_SLOT_SENDER), &sender);
	for (size_t i = 0; i < from->count && !listed; i++)
		listed = rsvp_addr_in_prefix(&sender, &from->items[i].addr, from->items[i].number);
	return listed && egress.policy[ACCEPT].number;
}

static u16 l3pid_of(const struct rsvp_obj *request)
{
	return request->ctype == 1 && rsvp_body_len(request) ? rsvp_get16(request->body + 2) : 0;
}

struct rsvp_decision rsvp_egress_admit(const struct rsvp_entry *question)
{
	const struct rsvp_obj *request = rsvp_find(&question->msg, RSVP_SLOT_LABEL_REQUEST);

	if (!request)
		return RSVP_ACCEPT;
	if (!is_welcome(question))
		return (struct rsvp_decision){ .code = RSVP_ERR_POLICY, .value = POLICY_REJECTION };
	if (l3pid_of(request) != ETH_P_IP && l3pid_of(request) != ETH_P_IPV6)
		return RSVP_REFUSE(ROUTING, BAD_L3PID);
	return RSVP_ACCEPT;
}

/* Be ready for what comes with the *@label chosen. Returns NULL, or what went wrong. */
static const char *choose_label(struct rsvp_lsp_state *lsp, u16 l3pid, u32 *label)
{
	const char *reason = NULL;

	switch (egress.policy[LABEL].number) {
	case ALLOCATE:
		reason = rsvp_label_bind(lsp, &(struct rsvp_way){ .label = RSVP_NO_LABEL });
		*label = lsp->in_label;
		return reason;
	case EXPLICIT_NULL:
		*label = l3pid == ETH_P_IP ? RSVP_LABEL_IPV4_NULL : RSVP_LABEL_IPV6_NULL;
		return rsvp_mpls_prepare(*label, lsp->in_ifindex, &reason) ? reason : NULL;
	default:
		*label = RSVP_LABEL_IMPLICIT_NULL;
		return NULL;
	}
}

static void put_lsp_resv(struct rsvp_writer *w, const struct rsvp_msg *path, u32 label)
{
	const struct rsvp_obj *admin = rsvp_find_class(path, RSVP_CLASS_ADMIN_STATUS);
	u32 status = admin && rsvp_body_len(admin) == 4 ? rsvp_get32(admin->body) : 0;
	bool shared = rsvp_attribute_flags(path) & RSVP_ATTR_SE_STYLE;

	rsvp_put_opening(w, rsvp_session_of(path), egress.policy[EGRESS_REFRESH].number);
	/* RFC 3473 7.2. */
	if (status & RSVP_ADMIN_REFLECT)
		rsvp_put_word(w, RSVP_CLASS_ADMIN_STATUS, status & ~RSVP_ADMIN_REFLECT);
	rsvp_put_word(w, RSVP_CLASS_STYLE, shared ? RSVP_STYLE_SE : RSVP_STYLE_FF);
	rsvp_put_flowspec_for(w, rsvp_find(path, RSVP_SLOT_TSPEC));
	rsvp_put_as(w, rsvp_get(path, RSVP_SLOT_SENDER), RSVP_CLASS_FILTER_SPEC);
	rsvp_put_word(w, RSVP_CLASS_LABEL, label);
	/* RFC 3209 4.4.3. */
	if (rsvp_find(path, RSVP_SLOT_RRO))
		rsvp_new_obj(w, RSVP_CLASS_RECORD_ROUTE, 1, 0);
}

static void put_plain_resv(struct rsvp_writer *w, const struct rsvp_msg *path,
			   const struct rsvp_value *v)
{
	rsvp_put_opening(w, rsvp_session_of(path), v[REFRESH].number);
	rsvp_put_word(w, RSVP_CLASS_STYLE, v[STYLE].number);
	if (v[BANDWIDTH].given)
		rsvp_put_bucket(w, RSVP_CLASS_FLOWSPEC, v[BANDWIDTH].number);
	else
		rsvp_put_flowspec_for(w, rsvp_find(path, RSVP_SLOT_TSPEC));
	if (v[STYLE].number != RSVP_STYLE_WF)
		rsvp_put_as(w, rsvp_get(path, RSVP_SLOT_SENDER), RSVP_CLASS_FILTER_SPEC);
}

/* The values of the first receiver that wants @name, or NULL. */
static const struct rsvp_value *find_receiver(struct rsvp_lsp_name name)
{
	char text[RSVP_FLOWNAME_TEXT];
	const json_t *index, *list;
	size_t i;

	list = json_object_get(egress.by_session, rsvp_session_text(name.session, text));
	json_array_foreach(name.vrf ? NULL : list, i, index) {
		const struct rsvp_section *s = &egress.receivers->named[json_integer_value(index)];
		const struct rsvp_value *v = s->values;
		struct rsvp_flowname f = {};

		if (v[SENDER].text)
			rsvp_sender_parse(&f, v[SENDER].text);
		if (rsvp_sender_matches(&f, name.sender))
			return v;
	}
	return NULL;
}

static void refuse(struct rsvp_lsp_state *lsp, struct rsvp_decision refusal, const char *words)
{
	rsvp_note_refusal(lsp, refusal, words);
	refusal.flags = RSVP_ERRF_PATH_STATE_REMOVED;
	rsvp_send_error(rsvp_lsp_name_of(lsp), RSVP_MSG_PATH_ERR, refusal);
}

/* Policy may have changed since the Path was admitted. Returns false if it has been refused. */
static bool answer_lsp(struct rsvp_writer *w, struct rsvp_lsp_state *lsp,
		       const struct rsvp_entry *e, const struct rsvp_obj *request)
{
	struct rsvp_decision decision = rsvp_egress_admit(e);
	const char *reason = NULL;
	u32 label;

	if (!rsvp_refuses(&decision)) {
		reason = choose_label(lsp, l3pid_of(request), &label);
		if (!reason) {
			put_lsp_resv(w, &e->msg, label);
			return true;
		}
		decision = RSVP_REFUSE(ROUTING, NO_LABEL);
	}
	refuse(lsp, decision, reason);
	return false;
}

void rsvp_egress_follow(struct rsvp_lsp_state *lsp, const struct rsvp_entry *e)
{
	const struct rsvp_obj *request = rsvp_find(&e->msg, RSVP_SLOT_LABEL_REQUEST);
	const struct rsvp_value *receiver = request ? NULL : find_receiver(rsvp_entry_name(e));
	struct rsvp_cause cause = {};
	struct rsvp_writer w;
	u8 resv[RESV_SIZE];
	u32 digest;

	rsvp_begin(&w, resv, sizeof(resv));
	if (receiver) {
		put_plain_resv(&w, &e->msg, receiver);
	} else if (!request) {
		if (lsp->resv_digest)
			rsvp_withdraw(rsvp_entry_name(e), RSVP_MSG_RESV);
		lsp->resv_digest = 0;
		return;
	} else if (!answer_lsp(&w, lsp, e, request)) {
		return;
	}
	digest = rsvp_digest(resv, rsvp_finish(&w, RSVP_MSG_RESV));
	if (digest == lsp->resv_digest)
		return;
	cause.words = rsvp_originate(rsvp_entry_name(e), resv, w.len);
	lsp->resv_digest = cause.words ? 0 : digest;
	if (cause.words)
		rsvp_error_keep(&lsp->error, &cause);
}

void rsvp_egress_adopt(const struct rsvp_entry *resv)
{
	struct rsvp_lsp_name name = { .session = rsvp_session_of(&resv->msg), .vrf = resv->vrf };
	struct rsvp_lsp_state *lsp;
	struct rsvp_flow flow;

	rsvp_for_each_flow(&flow, &resv->msg) {
		name.sender = flow.filter;
		lsp = rsvp_lsps_find(name);
		if (!lsp)
			continue;
		lsp->resv_digest = rsvp_digest(resv->msg.data, resv->msg.len);
		if (flow.label && rsvp_body_len(flow.label) == 4)
			rsvp_label_adopt(lsp, rsvp_get32(flow.label->body));
	}
}

bool rsvp_egress_has_receivers(void)
{
	return json_object_size(egress.by_session);
}

static bool check_egress(const struct rsvp_section *section, struct rsvp_ini_error *error)
{
	return rsvp_check_period(section, EGRESS_REFRESH, error);
}

static const char *configure_egress(struct rsvp_agent *agent RSVP_UNUSED,
				    const struct rsvp_section *now,
				    const struct rsvp_section *before RSVP_UNUSED)
{
	egress.policy = now->values;
	return NULL;
}

const struct rsvp_part rsvp_egress_part = {
	.section = "egress",
	.settings = egress_settings,
	.check = check_egress,
	.configure = configure_egress,
};

static bool check_receivers(const struct rsvp_section *all, struct rsvp_ini_error *error)
{
	struct rsvp_flowname f;

	rsvp_for_each_named(s, all)
		if (!rsvp_plain_flow_read(s, SESSION, SENDER, &f, error) ||
		    !rsvp_check_period(s, REFRESH, error))
			return false;
	return true;
}

static void stop_receivers(void)
{
	json_decref(egress.by_session);
}

static const char *configure_receivers(struct rsvp_agent *agent RSVP_UNUSED,
				       const struct rsvp_section *now,
				       const struct rsvp_section *before RSVP_UNUSED)
{
	stop_receivers();
	egress.receivers = now;
	egress.by_session = rsvp_json_object();
	rsvp_for_each_named(s, now) {
		char text[RSVP_FLOWNAME_TEXT];
		u8 session[RSVP_SESSION_SIZE];
		struct rsvp_flowname f = {};

		rsvp_session_parse(&f, s->values[SESSION].text);
		rsvp_flowname_put_session(&(struct rsvp_writer){ session, sizeof(session), 0 }, &f);
		rsvp_session_text(rsvp_obj_at(session), text);
		rsvp_json_append(json_object_get(egress.by_session, text) ?:
				 rsvp_json_set(egress.by_session, text, json_array()),
				 json_integer(s - now->named));
	}
	return NULL;
}

const struct rsvp_part rsvp_receiver_part = {
	.section = "receiver",
	.settings = receiver_settings,
	.named = true,
	.check = check_receivers,
	.configure = configure_receivers,
	.stop = stop_receivers,
};
