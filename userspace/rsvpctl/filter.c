// SPDX-License-Identifier: GPL-2.0
#include <net/if.h>

#include "filter.h"
#include "rsvpctl.h"
#include "wire/flow.h"

/* Each of these returns NULL, or what is wrong with @value. */

static const char *parse_session(void *target, const char *value)
{
	struct rsvp_filter *f = target;

	return rsvp_session_parse(&f->names[RSVP_FILTER_SESSION], value);
}

static const char *parse_sender(void *target, const char *value)
{
	struct rsvp_filter *f = target;

	return rsvp_sender_parse(&f->names[RSVP_FILTER_SENDER], value);
}

static const char *parse_id(struct rsvp_flowname *name, const char *value, u16 *id, bool *given)
{
	u32 number = 0;
	const char *wrong = rsvp_keyword_number(value, UINT16_MAX, &number);

	name->kind = RSVP_SESSION_LSP;
	*id = number;
	*given = true;
	return wrong;
}

static const char *parse_tunnel(void *target, const char *value)
{
	struct rsvp_filter *f = target;
	struct rsvp_flowname *name = &f->names[RSVP_FILTER_TUNNEL];

	return parse_id(name, value, &name->port, &name->has_port);
}

static const char *parse_lsp_id(void *target, const char *value)
{
	struct rsvp_filter *f = target;
	struct rsvp_flowname *name = &f->names[RSVP_FILTER_LSP_ID];

	return parse_id(name, value, &name->sender_port, &name->has_sender_port);
}

static const char *parse_dev(void *target, const char *value)
{
	struct rsvp_filter *f = target;

	f->dev = if_nametoindex(value);
	return f->dev ? NULL : "there is no such interface; 'ip link' lists them";
}

static const char *parse_vrf(void *target, const char *value)
{
	struct rsvp_filter *f = target;

	if (!strcmp(value, "default"))
		return NULL;
	f->vrf = if_nametoindex(value);
	return f->vrf ? NULL : "there is no such VRF; 'ip vrf' lists them";
}

static const char *parse_origin(void *target, const char *value)
{
	struct rsvp_filter *f = target;

	return rsvp_keyword_name(value, rsvp_origins, &f->origin);
}

static const struct rsvp_keyword filter_words[] = {
	{ "session", "SESSION", "as below; parts may be left off the end",
	  RSVP_FILTER_SESSION, .parse = parse_session },
	{ "destination", "ADDRESS", "the same as 'session ADDRESS'",
	  RSVP_FILTER_SESSION, .parse = parse_session },
	{ "sender", "SENDER", "its Paths, and the reservations that cover it",
	  RSVP_FILTER_SENDER, .parse = parse_sender },
	{ "tunnel", "ID", "LSPs with this tunnel ID", RSVP_FILTER_TUNNEL, .parse = parse_tunnel },
	{ "lsp-id", "ID", "LSPs with this LSP ID", RSVP_FILTER_LSP_ID, .parse = parse_lsp_id },
	{ "dev", "NAME", "what arrived on this interface, or leaves by it",
	  RSVP_FILTER_DEV, .parse = parse_dev },
	{ "vrf", "NAME", "one VRF, or 'default'", RSVP_FILTER_VRF, .parse = parse_vrf },
	{ "origin", "ORIGIN", "observed, sent, relayed or local", RSVP_FILTER_ORIGIN,
	  .parse = parse_origin },
	{}
};

void rsvp_filter_help(void)
{
	puts("Filters, of which all must match:");
	rsvp_keywords_help(filter_words);
	puts("\nSESSION is " RSVP_SESSION_SYNTAX ".\nSENDER is " RSVP_SENDER_SYNTAX ".");
}

int rsvp_filter_parse(struct rsvp_filter *f, char **words, const struct rsvp_keywords *more,
		      const char *command, const char *noun)
{
	const struct rsvp_keywords keywords = { filter_words, f, f->given, more };

	memset(f, 0, sizeof(*f));
	return rsvp_keywords_parse(&keywords, words, command, noun);
}

bool rsvp_filter_names_flow(const struct rsvp_filter *f)
{
	return memchr(f->given, true, ARRAY_SIZE(f->names));
}

bool rsvp_filter_admits_dev(const struct rsvp_filter *f, u32 ifindex)
{
	return !rsvp_filter_names_flow(f) && !f->given[RSVP_FILTER_VRF] &&
	       !f->given[RSVP_FILTER_ORIGIN] && (!f->dev || f->dev == ifindex);
}

static bool sender_matches(const struct rsvp_filter *f, const struct rsvp_obj *sender)
{
	return rsvp_sender_matches(&f->names[RSVP_FILTER_SENDER], sender) &&
	       rsvp_sender_matches(&f->names[RSVP_FILTER_LSP_ID], sender);
}

static bool in_scope(const struct rsvp_obj *scope, const struct rsvp_addr *sender)
{
	if (!scope || !sender->len)
		return true;
	if (rsvp_obj_addr_len(scope) != sender->len)
		return false;
	for (const u8 *p = scope->body; p < rsvp_obj_end(scope); p += sender->len)
		if (!memcmp(p, sender->bytes, sender->len))
			return true;
	return false;
}

static bool has_sender(struct rsvp_filter *f, const struct rsvp_entry *e)
{
	const struct rsvp_addr *sender = &f->names[RSVP_FILTER_SENDER].sender;
	const struct rsvp_msg *m = &e->msg;
	struct rsvp_flow flow;

	if (m->type == RSVP_MSG_PATH) {
		if (!sender_matches(f, rsvp_get(m, RSVP_SLOT_SENDER)))
			return false;
		f->sender_session = e->session_id;
		f->sender_found = true;
		return true;
	}
	/* A wildcard reservation names no sender: it covers those that the session has. */
	if (rsvp_msg_style(m) == RSVP_STYLE_WF)
		return f->sender_found && f->sender_session == e->session_id &&
		       in_scope(rsvp_find(m, RSVP_SLOT_SCOPE), sender);
	rsvp_for_each_flow(&flow, m)
		if (sender_matches(f, flow.filter))
			return true;
	return false;
}

bool rsvp_filter_matches(struct rsvp_filter *f, const struct rsvp_entry *e)
{
	const struct rsvp_obj *session = rsvp_get(&e->msg, RSVP_SLOT_SESSION);

	for (size_t i = 0; i < ARRAY_SIZE(f->names); i++)
		if (f->given[i] && !rsvp_session_matches(&f->names[i], session))
			return false;
	if ((f->given[RSVP_FILTER_SENDER] || f->given[RSVP_FILTER_LSP_ID]) && !has_sender(f, e))
		return false;
	return (!f->given[RSVP_FILTER_DEV] || f->dev == e->ifindex || f->dev == e->out_ifindex) &&
	       (!f->given[RSVP_FILTER_VRF] || f->vrf == e->vrf) &&
	       (!f->given[RSVP_FILTER_ORIGIN] || f->origin == e->origin);
}
