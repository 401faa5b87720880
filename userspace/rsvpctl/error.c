// SPDX-License-Identifier: GPL-2.0
/* rsvpctl error send: originating an error with a USER_ERROR_SPEC, RFC 5284 3 and 4.1. */
#include "lsp.h"

/* The module takes 16 KiB of objects. */
#define OBJECT_MAX	16384
#define FIXED_LEN	8
#define DESCRIPTION_MAX	255
#define SUBOBJECTS_MAX	(OBJECT_MAX - RSVP_OBJ_HDR_LEN - FIXED_LEN - DESCRIPTION_MAX - 1)
#define SUBOBJECT_MAX	252

/* Those after ENTERPRISE are the rest of the USER_ERROR_SPEC. */
enum { CODE, CODE_VALUE, TO, ENTERPRISE, SUB_ORG, VALUE, SUBOBJECT, DESCRIPTION, SLOTS };

struct request {
	bool given[SLOTS];
	struct rsvp_addr to;
	u32 type;
	u32 code;
	u32 code_value;
	u32 enterprise;
	u32 sub_org;
	u32 value;
	char description[DESCRIPTION_MAX + 1];
	u8 subobjects[SUBOBJECTS_MAX];
	unsigned int subobjects_len;
};

#define NUMBER_PARSER(field, max) \
	static const char *parse_##field(void *target, const char *text) \
	{ \
		return rsvp_keyword_number(text, max, target + offsetof(struct request, field)); \
	}

NUMBER_PARSER(code, UINT8_MAX)
NUMBER_PARSER(code_value, UINT16_MAX)
NUMBER_PARSER(enterprise, UINT32_MAX)
NUMBER_PARSER(sub_org, UINT8_MAX)
NUMBER_PARSER(value, UINT16_MAX)

static const char *parse_to(void *target, const char *value)
{
	struct request *r = target;

	if (r->type != RSVP_MSG_NOTIFY)
		return "only a Notify has an address; the others follow the LSP";
	return rsvp_keyword_addr(value, &r->to);
}

/* RFC 5284 3.1 */
static const char *parse_subobject(void *target, const char *value)
{
	static const char syntax[] = "it must be a type from 0 to 255, a colon, and bytes in hex";
	const char *hex = strchr(value, ':');
	u8 bytes[SUBOBJECT_MAX];
	struct request *r = target;
	char digits[8];
	size_t len;
	u32 number;

	if (!hex || hex - value >= (ptrdiff_t)sizeof(digits))
		return syntax;
	snprintf(digits, sizeof(digits), "%.*s", (int)(hex - value), value);
	hex++;
	if (rsvp_keyword_number(digits, UINT8_MAX, &number) || strlen(hex) % 2)
		return syntax;
	len = 2 + strlen(hex) / 2;
	if (len % 4 || len > sizeof(bytes))
		return "its contents must be 2, 6, 10 ... or 250 bytes: pad them";
	bytes[0] = number;
	bytes[1] = len;
	if (!rsvp_hex_parse(hex, bytes + 2, len - 2))
		return syntax;
	if (len > sizeof(r->subobjects) - r->subobjects_len)
		return "the subobjects may have 16116 bytes in all: send fewer";
	memcpy(r->subobjects + r->subobjects_len, bytes, len);
	r->subobjects_len += len;
	return NULL;
}

static const char *parse_description(void *target, const char *value)
{
	struct request *r = target;
	json_t *utf8;

	if (strlen(value) > DESCRIPTION_MAX)
		return "it may have at most 255 bytes";
	utf8 = json_string(value);
	if (!utf8)
		return "it must be UTF-8 (RFC 5284 3)";
	json_decref(utf8);
	/* The C1 controls are C2 80 to C2 9F. */
	for (const u8 *p = (const u8 *)value; *p; p++)
		if (*p < ' ' || *p == 0x7f || (p[0] == 0xc2 && p[1] < 0xa0))
			return "it must be one line, with no control characters";
	memcpy(r->description, value, strlen(value));
	return NULL;
}

static const struct rsvp_keyword keywords[] = {
	{ "enterprise", "NUMBER", "your Private Enterprise Number; 32473 is for examples",
	  ENTERPRISE, .parse = parse_enterprise },
	{ "sub-org", "NUMBER", "a part of that enterprise with values of its own; 0 by default",
	  SUB_ORG, .parse = parse_sub_org },
	{ "value", "NUMBER", "the enterprise's own error value; 0 by default", VALUE,
	  .parse = parse_value },
	{ "subobject", "TYPE:HEX", "contents of 2, 6, 10 ... or 250 bytes; may be repeated",
	  SUBOBJECT, parse_subobject, RSVP_KEYWORD_REPEATED },
	{ "code", "NUMBER", "the ERROR_SPEC's code; 33, User error, by default", CODE,
	  .parse = parse_code },
	{ "code-value", "NUMBER", "the ERROR_SPEC's value; 0 by default", CODE_VALUE,
	  .parse = parse_code_value },
	{ "to", "ADDRESS", "where a Notify goes, if not to the LSP's NOTIFY_REQUEST", TO,
	  .parse = parse_to },
	{ "description", "WORDS", "the rest of the command: up to 255 bytes of UTF-8", DESCRIPTION,
	  parse_description, RSVP_KEYWORD_REST },
	{}
};

static void help(void)
{
	puts("Usage: rsvpctl error send { PathErr | ResvErr | Notify } LSP [KEYWORD VALUE ...]\n\n"
	     "Sends a PathErr to an LSP's previous hop, a ResvErr to each next hop that has\n"
	     "reserved for it, or a Notify. With an enterprise, it has a USER_ERROR_SPEC.\n");
	rsvp_keywords_help(keywords);
	puts("\n" RSVP_LSP_HELP);
}

static int check(const struct request *r, const struct rsvp_filter *filter)
{
	bool user_error = r->code == RSVP_ERR_USER;

	if (!rsvp_filter_names_flow(filter))
		return rsvp_fail("name the LSP that the error is about; try 'rsvpctl error help'");
	for (int slot = ENTERPRISE; slot < SLOTS; slot++)
		user_error |= r->given[slot];
	if (user_error && !r->enterprise)
		return rsvp_fail("a user error needs 'enterprise NUMBER'%s, from 1 up; %s",
				 r->given[DESCRIPTION] ? " before its description" : "",
				 "try 'rsvpctl error help'");
	if (r->given[CODE_VALUE] && !r->given[CODE])
		return rsvp_fail("code-value needs its 'code NUMBER'; a user error has 'value'");
	return 0;
}

static void put_user_error(struct nlmsghdr *request, const struct request *r)
{
	unsigned int len = strlen(r->description), padded = (len + 3) & ~3U;
	u8 object[OBJECT_MAX], *body;
	struct rsvp_writer w = { .data = object, .size = sizeof(object) };

	body = rsvp_new_obj(&w, RSVP_CLASS_USER_ERROR_SPEC, 1,
			    FIXED_LEN + padded + r->subobjects_len);
	rsvp_set32(body, r->enterprise);
	rsvp_set32(body + 4, r->sub_org << 24 | len << 16 | r->value);
	memcpy(body + FIXED_LEN, r->description, padded);
	memcpy(body + FIXED_LEN + padded, r->subobjects, r->subobjects_len);
	mnl_attr_put(request, RSVP_A_LSP_OBJECTS, w.len, object);
}

static int send_error(struct rsvp_ctl *ctl, const struct request *r, const struct rsvp_lsp *lsp)
{
	struct nlmsghdr *request = rsvp_nl_request(ctl->nl, RSVP_CMD_ERROR_SEND, 0);

	mnl_attr_put(request, RSVP_A_LSP_SESSION, rsvp_obj_len(lsp->session), lsp->session);
	mnl_attr_put(request, RSVP_A_LSP_SENDER, rsvp_obj_len(lsp->sender), lsp->sender);
	if (lsp->vrf)
		mnl_attr_put_u32(request, RSVP_A_LSP_VRF, lsp->vrf);
	mnl_attr_put_u8(request, RSVP_A_LSP_TYPE, r->type);
	mnl_attr_put_u8(request, RSVP_A_LSP_ERROR_CODE, r->code);
	mnl_attr_put_u16(request, RSVP_A_LSP_ERROR_VALUE, r->code_value);
	if (r->to.len)
		mnl_attr_put(request, RSVP_A_LSP_TO, r->to.len, r->to.bytes);
	if (r->enterprise)
		put_user_error(request, r);
	return rsvp_nl_talk(ctl->nl, NULL, NULL) ? rsvp_refused(ctl) : 0;
}

static int run(struct rsvp_ctl *ctl, char **words)
{
	static const struct rsvp_name types[] = {
		{ RSVP_MSG_PATH_ERR, "PathErr" }, { RSVP_MSG_PATH_ERR, "path-err" },
		{ RSVP_MSG_RESV_ERR, "ResvErr" }, { RSVP_MSG_RESV_ERR, "resv-err" },
		{ RSVP_MSG_NOTIFY, "Notify" }, {}
	};
	struct request r = { .code = RSVP_ERR_USER };
	const struct rsvp_keywords own = { keywords, &r, r.given, NULL };
	struct rsvp_filter filter;
	struct rsvp_lsp lsp;
	int status;

	if (!rsvp_take_word(&words, "send") || !words[0] ||
	    rsvp_keyword_name(words[0], types, &r.type))
		return rsvp_fail("say 'error send' and PathErr, ResvErr or Notify; %s",
				 "try 'rsvpctl error help'");
	status = rsvp_filter_parse(&filter, words + 1, &own, "error", "keyword") ?:
		 check(&r, &filter) ?: rsvp_lsp_find(ctl, &filter, &lsp);
	if (status)
		return status;
	status = send_error(ctl, &r, &lsp);
	rsvp_lsp_release(&lsp);
	return status;
}

const struct rsvp_command rsvp_error_command = {
	"error", "send a PathErr, ResvErr or Notify about an LSP", run, help
};
