/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How a user names a session and a sender, each in one word:
 *
 *	plain session	DESTINATION/PROTOCOL/PORT		192.0.2.9/udp/5004
 *	its sender	ADDRESS/PORT				192.0.2.1/4000
 *	LSP tunnel	ENDPOINT/lsp/TUNNEL_ID/EXTENDED_ID	192.0.2.9/lsp/10/192.0.2.1
 *	its sender	ADDRESS/LSP_ID				192.0.2.1/3
 *
 * The extended tunnel ID is an address or a 32-bit number. With an IPv6
 * endpoint, a number or an IPv4 address names the 28-byte SESSION that some
 * routers send. Parts may be left off the end; a filter then matches any value.
 */
#ifndef _RSVP_LIB_FLOWNAME_H
#define _RSVP_LIB_FLOWNAME_H

#include "text.h"
#include "wire/writer.h"

#define RSVP_SESSION_SYNTAX	"DESTINATION/PROTOCOL/PORT or ENDPOINT/lsp/TUNNEL_ID/EXTENDED_ID"
#define RSVP_SENDER_SYNTAX	"ADDRESS/PORT or ADDRESS/LSP_ID"
#define RSVP_FLOWNAME_TEXT	(2 * RSVP_ADDR_TEXT + 16)

enum rsvp_session_kind {
	RSVP_SESSION_ANY,
	RSVP_SESSION_PLAIN,
	RSVP_SESSION_LSP,
};

/**
 * struct rsvp_flowname - a session and a sender, or a part of them; zero it to start
 * @dest: the destination or tunnel endpoint; no address if not given
 * @ext_id: an LSP's extended tunnel ID; likewise
 * @sender: the sender's address; likewise
 * @kind: plain or LSP, if that was said
 * @port: the destination port, or the tunnel ID
 * @sender_port: the sender's port, or the LSP ID
 * @proto: the IP protocol of a plain session
 * @has_port: whether @port was given
 * @has_sender_port: whether @sender_port was given
 */
struct rsvp_flowname {
	struct rsvp_addr dest;
	struct rsvp_addr ext_id;
	struct rsvp_addr sender;
	enum rsvp_session_kind kind;
	u16 port;
	u16 sender_port;
	u8 proto;
	bool has_port;
	bool has_sender_port;
};

/* These three return NULL, or what is wrong as a phrase to print after the user's word. */
const char *rsvp_session_parse(struct rsvp_flowname *f, const char *text);
const char *rsvp_sender_parse(struct rsvp_flowname *f, const char *text);

/*
 * Check that @f names one sender of one session. A plain sender's port defaults
 * to 0. An LSP's extended tunnel ID defaults to its sender's address and the
 * reverse, as RFC 3209 4.6.1.1 suggests.
 */
const char *rsvp_flowname_complete(struct rsvp_flowname *f);

/* Append the SESSION, or the SENDER_TEMPLATE, of a complete name. */
void rsvp_flowname_put_session(struct rsvp_writer *w, const struct rsvp_flowname *f);
void rsvp_flowname_put_sender(struct rsvp_writer *w, const struct rsvp_flowname *f);

/*
 * These take any correctly framed SESSION, or SENDER_TEMPLATE or FILTER_SPEC.
 * The text, which is returned in @buf, parses again if the C-Type is known.
 */
const char *rsvp_session_text(const struct rsvp_obj *session, char buf[RSVP_FLOWNAME_TEXT]);
const char *rsvp_sender_text(const struct rsvp_obj *sender, char buf[RSVP_FLOWNAME_TEXT]);
bool rsvp_session_matches(const struct rsvp_flowname *f, const struct rsvp_obj *session);
bool rsvp_sender_matches(const struct rsvp_flowname *f, const struct rsvp_obj *sender);

/* Of SESSIONs that rsvp_parse() has accepted. Flags and reserved fields make no difference. */
bool rsvp_session_equal(const struct rsvp_obj *a, const struct rsvp_obj *b);

#endif /* _RSVP_LIB_FLOWNAME_H */
