// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <strings.h>

#include "flowname.h"

#define PARTS_MAX	4

struct parts {
	char text[2 * RSVP_FLOWNAME_TEXT];
	const char *part[PARTS_MAX];
};

/* Returns false if @text has more than @max parts. Those that it lacks are NULL. */
static bool split(struct parts *p, const char *text, unsigned int max)
{
	char *rest = p->text;

	memset(p, 0, sizeof(*p));
	if (strlen(text) >= sizeof(p->text))
		return false;
	memcpy(p->text, text, strlen(text));
	for (unsigned int i = 0; i < max; i++)
		p->part[i] = strsep(&rest, "/");
	return !rest;
}

static bool parse_port(const char *text, u16 *port, bool *given)
{
	u64 number = 0;

	if (text && !rsvp_number_parse(text, 0, UINT16_MAX, &number))
		return false;
	*port = number;
	*given = text;
	return true;
}

static const char *parse_lsp(struct rsvp_flowname *f, const char *tunnel, const char *ext_id)
{
	u8 bytes[4];
	u64 number;

	f->kind = RSVP_SESSION_LSP;
	if (!parse_port(tunnel, &f->port, &f->has_port))
		return "the tunnel ID must be a number from 0 to 65535";
	if (!ext_id)
		return NULL;
	if (rsvp_number_parse(ext_id, 0, UINT32_MAX, &number)) {
		rsvp_set32(bytes, number);
		rsvp_addr_set(&f->ext_id, bytes, 4);
	} else if (!rsvp_addr_parse(ext_id, &f->ext_id)) {
		return "the extended tunnel ID must be an address or a 32-bit number";
	}
	if (f->ext_id.len > f->dest.len)
		return "an IPv4 tunnel cannot have an IPv6 extended tunnel ID";
	return NULL;
}

const char *rsvp_session_parse(struct rsvp_flowname *f, const char *text)
{
	struct parts p;
	int proto;

	if (!split(&p, text, PARTS_MAX))
		return "a session is " RSVP_SESSION_SYNTAX;
	if (!rsvp_addr_parse(p.part[0], &f->dest))
		return "the destination must be an IPv4 or IPv6 address";
	if (!p.part[1])
		return NULL;
	if (!strcasecmp(p.part[1], "lsp"))
		return parse_lsp(f, p.part[2], p.part[3]);

	proto = rsvp_ip_proto_parse(p.part[1]);
	if (proto < 0)
		return "the protocol must be udp, tcp, a number up to 255, or lsp";
	f->kind = RSVP_SESSION_PLAIN;
	f->proto = proto;
	if (!parse_port(p.part[2], &f->port, &f->has_port))
		return "the port must be a number from 0 to 65535";
	return p.part[3] ? "a plain session ends with its port" : NULL;
}

const char *rsvp_sender_parse(struct rsvp_flowname *f, const char *text)
{
	struct parts p;

	if (!split(&p, text, 2))
		return "a sender is " RSVP_SENDER_SYNTAX;
	if (!rsvp_addr_parse(p.part[0], &f->sender))
		return "the sender must be an IPv4 or IPv6 address";
	if (!parse_port(p.part[1], &f->sender_port, &f->has_sender_port))
		return "the sender's port or LSP ID must be a number from 0 to 65535";
	return NULL;
}

const char *rsvp_flowname_complete(struct rsvp_flowname *f)
{
	bool lsp = f->kind == RSVP_SESSION_LSP;

	if (!f->dest.len || f->kind == RSVP_SESSION_ANY || !f->has_port)
		return "the session must be given in full, as " RSVP_SESSION_SYNTAX;
	if (lsp && !f->sender.len && f->ext_id.len == f->dest.len)
		f->sender = f->ext_id;
	if (!f->sender.len)
		return "the sender must be given, as " RSVP_SENDER_SYNTAX;
	if (f->sender.len != f->dest.len)
		return "the session and the sender must be of one address family";
	if (lsp && !f->has_sender_port)
		return "an LSP's sender must be given with its LSP ID, as ADDRESS/LSP_ID";
	if (lsp && !f->ext_id.len)
		f->ext_id = f->sender;
	return NULL;
}

static u8 *put_endpoint(struct rsvp_writer *w, u8 class, bool lsp, const struct rsvp_addr *a,
			u16 port, unsigned int more)
{
	u8 lsp_ctype = a->len == 4 ? RSVP_CTYPE_LSP_IPV4 : RSVP_CTYPE_LSP_IPV6;
	u8 *body = rsvp_new_obj(w, class, lsp ? lsp_ctype : rsvp_addr_ctype(a), a->len + 4 + more);

	if (!body)
		return NULL;
	rsvp_addr_write(body, a, a->len);
	rsvp_set32(body + a->len, port);
	return body + a->len;
}

void rsvp_flowname_put_session(struct rsvp_writer *w, const struct rsvp_flowname *f)
{
	bool lsp = f->kind == RSVP_SESSION_LSP;
	u8 *rest;

	rest = put_endpoint(w, RSVP_CLASS_SESSION, lsp, &f->dest, f->port, lsp ? f->ext_id.len : 0);
	if (rest && lsp)
		rsvp_addr_write(rest + 4, &f->ext_id, f->ext_id.len);
	else if (rest)
		rest[0] = f->proto;
}

void rsvp_flowname_put_sender(struct rsvp_writer *w, const struct rsvp_flowname *f)
{
	put_endpoint(w, RSVP_CLASS_SENDER_TEMPLATE, f->kind == RSVP_SESSION_LSP, &f->sender,
		     f->sender_port, 0);
}

/* These two leave @f empty if the object is of unknown C-Type or the wrong size. */
static void read_session(struct rsvp_flowname *f, const struct rsvp_obj *o)
{
	memset(f, 0, sizeof(*f));
	if (rsvp_obj_shape(o) != RSVP_SHAPE_GOOD || !rsvp_obj_addr(o, &f->dest))
		return;
	f->port = rsvp_obj_port(o);
	if (o->ctype >= RSVP_CTYPE_LSP_IPV4) {
		f->kind = RSVP_SESSION_LSP;
		rsvp_addr_set(&f->ext_id, rsvp_obj_rest(o) + 4, rsvp_body_len(o) - f->dest.len - 4);
	} else {
		f->kind = RSVP_SESSION_PLAIN;
		f->proto = rsvp_obj_rest(o)[0];
	}
}

static void read_sender(struct rsvp_flowname *f, const struct rsvp_obj *o)
{
	memset(f, 0, sizeof(*f));
	if (rsvp_obj_shape(o) != RSVP_SHAPE_GOOD || !rsvp_obj_addr(o, &f->sender))
		return;
	f->has_sender_port = o->ctype != RSVP_CTYPE_FLOW_LABEL;
	f->sender_port = rsvp_obj_port(o);
}

static const char *unknown_text(const struct rsvp_obj *o, char buf[RSVP_FLOWNAME_TEXT])
{
	snprintf(buf, RSVP_FLOWNAME_TEXT, "(C-Type %u, %u bytes)", o->ctype, rsvp_obj_len(o));
	return buf;
}

const char *rsvp_session_text(const struct rsvp_obj *session, char buf[RSVP_FLOWNAME_TEXT])
{
	char dest[RSVP_ADDR_TEXT], ext_id[RSVP_ADDR_TEXT];
	struct rsvp_flowname f;
	const char *proto;

	read_session(&f, session);
	if (!f.dest.len)
		return unknown_text(session, buf);
	rsvp_addr_text(&f.dest, dest);
	proto = rsvp_ip_proto_name(f.proto);
	if (f.kind == RSVP_SESSION_LSP)
		snprintf(buf, RSVP_FLOWNAME_TEXT, "%s/lsp/%u/%s", dest, f.port,
			 rsvp_addr_text(&f.ext_id, ext_id));
	else if (proto)
		snprintf(buf, RSVP_FLOWNAME_TEXT, "%s/%s/%u", dest, proto, f.port);
	else
		snprintf(buf, RSVP_FLOWNAME_TEXT, "%s/%u/%u", dest, f.proto, f.port);
	return buf;
}

const char *rsvp_sender_text(const struct rsvp_obj *sender, char buf[RSVP_FLOWNAME_TEXT])
{
	char addr[RSVP_ADDR_TEXT];
	struct rsvp_flowname f;

	read_sender(&f, sender);
	if (!f.sender.len)
		return unknown_text(sender, buf);
	if (!f.has_sender_port)
		return rsvp_addr_text(&f.sender, buf);
	snprintf(buf, RSVP_FLOWNAME_TEXT, "%s/%u", rsvp_addr_text(&f.sender, addr), f.sender_port);
	return buf;
}

static bool addr_matches(const struct rsvp_addr *wanted, const struct rsvp_addr *a)
{
	return !wanted->len || rsvp_addr_equal(wanted, a);
}

bool rsvp_session_matches(const struct rsvp_flowname *f, const struct rsvp_obj *session)
{
	struct rsvp_flowname is;

	read_session(&is, session);
	return addr_matches(&f->dest, &is.dest) && addr_matches(&f->ext_id, &is.ext_id) &&
	       (f->kind == RSVP_SESSION_ANY || f->kind == is.kind) &&
	       (f->kind != RSVP_SESSION_PLAIN || f->proto == is.proto) &&
	       (!f->has_port || (is.dest.len && f->port == is.port));
}

bool rsvp_sender_matches(const struct rsvp_flowname *f, const struct rsvp_obj *sender)
{
	struct rsvp_flowname is;

	read_sender(&is, sender);
	return addr_matches(&f->sender, &is.sender) &&
	       (!f->has_sender_port || (is.has_sender_port && f->sender_port == is.sender_port));
}

bool rsvp_session_equal(const struct rsvp_obj *a, const struct rsvp_obj *b)
{
	struct rsvp_key x, y;

	rsvp_session_key(a, &x);
	rsvp_session_key(b, &y);
	return x.count == y.count && !memcmp(x.words, y.words, x.count * sizeof(u32));
}
