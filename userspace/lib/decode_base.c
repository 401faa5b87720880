// SPDX-License-Identifier: GPL-2.0
/* The objects that name sessions, senders and hops: RFC 2205 A, RFC 3209 4.6, RFC 4875 19. */
#include "formats.h"

static const struct rsvp_name session_flags[] = { { 0x01, "e_police" }, {} };

static const struct rsvp_field plain_session[] = {
	F_ADDR("destination"), F_UINT("protocol", 8), F_FLAGS("flags", 8, session_flags),
	F_UINT("port", 16), {}
};

static const struct rsvp_field lsp_session[] = {
	F_ADDR("destination"), F_SKIP(16), F_UINT("tunnel_id", 16), {}
};

static const struct rsvp_field p2mp_session[] = {
	F_UINT("p2mp_id", 32), F_SKIP(16), F_UINT("tunnel_id", 16), {}
};

static void extended_tunnel_id(struct rsvp_reader *r)
{
	/* Some routers send only 4 bytes of it in an IPv6 session. */
	if (rsvp_left(r) == 4)
		r->addr_len = 4;
	rsvp_read_fields(r, FIELDS(F_ADDR("extended_tunnel_id")));
}

static const struct rsvp_format sessions[] = {
	{ 1, .addr_len = 4, .fields = plain_session },
	{ 2, .addr_len = 16, .fields = plain_session },
	{ 7, .addr_len = 4, .fields = lsp_session, .rest = extended_tunnel_id },
	{ 8, .addr_len = 16, .fields = lsp_session, .rest = extended_tunnel_id },
	{ 13, .addr_len = 4, .fields = p2mp_session, .rest = extended_tunnel_id },
	{ 14, .addr_len = 16, .fields = p2mp_session, .rest = extended_tunnel_id },
	{}
};

static const struct rsvp_field plain_sender[] = {
	F_ADDR("address"), F_SKIP(16), F_UINT("port", 16), {}
};

static const struct rsvp_field lsp_sender[] = {
	F_ADDR("address"), F_SKIP(16), F_UINT("lsp_id", 16), {}
};

static const struct rsvp_field p2mp_sender[] = {
	F_ADDR("address"), F_SKIP(16), F_UINT("lsp_id", 16), F_ADDR("sub_group_originator"),
	F_SKIP(16), F_UINT("sub_group_id", 16), {}
};

static const struct rsvp_format senders[] = {
	{ 1, .addr_len = 4, .fields = plain_sender },
	{ 2, .addr_len = 16, .fields = plain_sender },
	{ 3, .fields = FIELDS(F_IPV6("address"), F_SKIP(8), F_UINT("flow_label", 24)) },
	{ 7, .addr_len = 4, .fields = lsp_sender },
	{ 8, .addr_len = 16, .fields = lsp_sender },
	{ 12, .addr_len = 4, .fields = p2mp_sender },
	{ 13, .addr_len = 16, .fields = p2mp_sender },
	{}
};

static const struct rsvp_field hop[] = { F_ADDR("address"), F_UINT("lih", 32), {} };

static const struct rsvp_format hops[] = {
	{ 1, .addr_len = 4, .fields = hop },
	{ 2, .addr_len = 16, .fields = hop },
	{ 3, .addr_len = 4, .fields = hop, .rest = rsvp_read_if_id_tlvs },
	{ 4, .addr_len = 16, .fields = hop, .rest = rsvp_read_if_id_tlvs },
	{}
};

static const struct rsvp_format one_address[] = {
	{ 1, .fields = FIELDS(F_IPV4("address")) },
	{ 2, .fields = FIELDS(F_IPV6("address")) },
	{}
};

static void scope(struct rsvp_reader *r)
{
	rsvp_read_addrs(r, "addresses");
}

static void style(struct rsvp_reader *r)
{
	const u8 *p = r->p;

	if (rsvp_read_fields(r, FIELDS(F_UINT("flags", 8), F_UINT("options", 24))))
		rsvp_json_set_name(r->out, "style", rsvp_style_name(p[3] & 0x1f));
}

/* RFC 2746 2.3.1, which says to ignore the C-Type. */
static void session_assoc(struct rsvp_reader *r)
{
	rsvp_read_object(r, "session");
	rsvp_read_object(r, "tunnel_sender");
}

const struct rsvp_class_formats rsvp_base_formats[] = {
	{ RSVP_CLASS_SESSION, sessions },
	{ RSVP_CLASS_RSVP_HOP, hops },
	{ RSVP_CLASS_TIME_VALUES, FORMATS({ 1, .fields = FIELDS(F_UINT("refresh_ms", 32)) }) },
	{ RSVP_CLASS_SCOPE, FORMATS({ 1, .addr_len = 4, .rest = scope },
				    { 2, .addr_len = 16, .rest = scope }) },
	{ RSVP_CLASS_STYLE, FORMATS({ 1, .rest = style }) },
	{ RSVP_CLASS_FILTER_SPEC, senders },
	{ RSVP_CLASS_SENDER_TEMPLATE, senders },
	{ RSVP_CLASS_RESV_CONFIRM, one_address },
	{ RSVP_CLASS_S2L_SUB_LSP, one_address },
	{ RSVP_CLASS_NOTIFY_REQUEST, one_address },
	{ RSVP_CLASS_SESSION_ASSOC, FORMATS({ RSVP_ANY_TYPE, .rest = session_assoc }) },
	{}
};
