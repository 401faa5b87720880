// SPDX-License-Identifier: GPL-2.0
/* rsvpctl alarm: raising and clearing this node's alarms, RFC 4783 3.1.2. */
#include "alarm.h"
#include "lib/alarm.h"
#include "lib/local_alarm.h"
#include "lsp.h"

enum { CAUSE, SEVERITY, IMPACT, NODE, TEXT, SLOTS };

struct request {
	struct rsvp_local_alarm alarm;
	char text[RSVP_ALARM_TEXT_MAX + 1];
	bool given[SLOTS];
	u32 cause;
	u32 severity;
	u32 impact;
};

const char *rsvp_cause_parse(const char *value, u32 *cause)
{
	if (rsvp_keyword_name(value, rsvp_alarm_causes, cause) &&
	    rsvp_keyword_number(value, UINT16_MAX, cause))
		return "it must be a name that 'rsvpctl alarm causes' lists, or 0 to 65535";
	return NULL;
}

static const char *parse_cause(void *target, const char *value)
{
	return rsvp_cause_parse(value, &((struct request *)target)->cause);
}

/* The first severity is "cleared", and an alarm is cleared by leaving the messages. */
static const char *parse_severity(void *target, const char *value)
{
	if (!rsvp_name_parse(rsvp_alarm_severities, value))
		return "'rsvpctl alarm clear' clears an alarm";
	return rsvp_keyword_name(value, rsvp_alarm_severities + 1,
				 &((struct request *)target)->severity);
}

static const char *parse_impact(void *target, const char *value)
{
	return rsvp_keyword_name(value, rsvp_alarm_impacts, &((struct request *)target)->impact);
}

static const char *parse_node(void *target, const char *value)
{
	struct rsvp_addr *reporter = ((struct request *)target)->alarm.reporter, node;
	const char *wrong = rsvp_keyword_addr(value, &node);

	if (wrong)
		return wrong;
	if (!rsvp_addr_is_remote(&node))
		return "it must be a unicast address by which other nodes know this one";
	reporter += node.len == 16;
	if (reporter->len)
		return "give at most one IPv4 and one IPv6 address";
	*reporter = node;
	return NULL;
}

static const char *parse_text(void *target, const char *value)
{
	struct request *r = target;

	snprintf(r->text, sizeof(r->text), "%s", value);
	r->alarm.text = r->text;
	return rsvp_local_alarm_check_text(value);
}

#define CAUSE_KEYWORD \
	{ "cause", "NAME", "one that 'rsvpctl alarm causes' lists, or a number", CAUSE, \
	  .parse = parse_cause }

static const struct rsvp_keyword raise_keywords[] = {
	CAUSE_KEYWORD,
	{ "severity", "NAME", "critical, major, minor, warning or indeterminate", SEVERITY,
	  .parse = parse_severity },
	{ "impact", "NAME", "service-affecting, non-service-affecting or unspecified", IMPACT,
	  .parse = parse_impact },
	{ "node", "ADDRESS", "the reporter, for sessions of its family; by default from lo", NODE,
	  parse_node, RSVP_KEYWORD_REPEATED },
	{ "text", "WORDS", "the rest of the command, in printable US-ASCII", TEXT, parse_text,
	  RSVP_KEYWORD_REST },
	{}
};

static const struct rsvp_keyword clear_keywords[] = { CAUSE_KEYWORD, {} };

static void help(void)
{
	puts("Usage: rsvpctl [-j] alarm [show] [FILTER VALUE ...]\n"
	     "       rsvpctl alarm raise { dev IF | LSP } cause NAME severity NAME\n"
	     "                           [impact NAME] [node ADDRESS] [text WORDS]\n"
	     "       rsvpctl alarm clear { dev IF | LSP } [cause NAME]\n"
	     "       rsvpctl [-j] alarm causes\n\n"
	     "'show' prints the alarms raised on this node's interfaces, then each LSP's alarms\n"
	     "from every node. It takes the filters of 'rsvpctl state', and these:");
	rsvp_keywords_help(rsvp_alarm_filters);
	puts("\n'raise' puts an alarm on one LSP, or on every LSP that uses an interface now or\n"
	     "later. 'clear' with no cause clears all that were raised there.");
	rsvp_keywords_help(raise_keywords);
	puts("\n" RSVP_LSP_HELP);
}

static int name_lsp(struct rsvp_ctl *ctl, struct rsvp_filter *filter, struct rsvp_alarm_target *t)
{
	char session[RSVP_FLOWNAME_TEXT], sender[RSVP_FLOWNAME_TEXT];
	struct rsvp_lsp lsp;
	int status = rsvp_lsp_find(ctl, filter, &lsp);

	if (status)
		return status;
	t->vrf = lsp.vrf;
	if (rsvp_session_parse(&t->flow, rsvp_session_text(lsp.session, session)) ||
	    rsvp_sender_parse(&t->flow, rsvp_sender_text(lsp.sender, sender)) ||
	    !t->flow.has_sender_port || rsvp_flowname_complete(&t->flow))
		status = rsvp_fail("session %s sender %s cannot be named for an alarm: use 'dev IF'",
				   session, sender);
	rsvp_lsp_release(&lsp);
	return status;
}

static int find_target(struct rsvp_ctl *ctl, struct rsvp_filter *filter,
		       struct rsvp_alarm_target *target)
{
	if (rsvp_filter_names_flow(filter))
		return name_lsp(ctl, filter, target);
	if (!filter->dev || !rsvp_filter_admits_dev(filter, filter->dev))
		return rsvp_fail("name an interface by 'dev IF' alone, or an LSP; %s",
				 "try 'rsvpctl alarm help'");
	target->ifindex = filter->dev;
	return 0;
}

static int raise_alarm(struct rsvp_ctl *ctl, char **words)
{
	struct request r = { .alarm.owner = RSVP_OWNER_OPERATOR };
	const struct rsvp_keywords keywords = { raise_keywords, &r, r.given, NULL };
	struct rsvp_filter filter;
	int status = rsvp_filter_parse(&filter, words, &keywords, "alarm", "keyword");

	if (status)
		return status;
	if (!r.given[CAUSE] || !r.given[SEVERITY])
		return rsvp_fail("an alarm needs '%s NAME'%s; try 'rsvpctl alarm help'",
				 r.given[CAUSE] ? "severity" : "cause",
				 r.given[TEXT] ? " before its text" : "");
	r.alarm.cause = r.cause;
	r.alarm.severity = r.severity;
	r.alarm.impact = r.impact;
	return find_target(ctl, &filter, &r.alarm.target) ?:
	       rsvp_verdict(rsvp_local_alarm_raise(ctl->nl, &r.alarm));
}

static int clear_alarm(struct rsvp_ctl *ctl, char **words)
{
	struct request r = {};
	const struct rsvp_keywords keywords = { clear_keywords, &r, r.given, NULL };
	struct rsvp_filter filter;
	int status = rsvp_filter_parse(&filter, words, &keywords, "alarm", "keyword");
	int cause = r.given[CAUSE] ? (int)r.cause : RSVP_ALL_CAUSES;

	return status ?: find_target(ctl, &filter, &r.alarm.target) ?:
	       rsvp_verdict(rsvp_local_alarm_clear(ctl->nl, &r.alarm.target, cause));
}

static int list_causes(struct rsvp_ctl *ctl, char **words)
{
	json_t *causes;

	if (words[0])
		return rsvp_fail("'alarm causes' takes no arguments, but got '%s'", words[0]);
	causes = rsvp_json_object();
	for (const struct rsvp_name *cause = rsvp_alarm_causes; cause->name; cause++) {
		rsvp_json_set_uint(causes, cause->name, cause->value);
		if (!ctl->json)
			printf("%4u %s\n", cause->value, cause->name);
	}
	if (ctl->json)
		rsvp_output(ctl, causes);
	else
		json_decref(causes);
	return 0;
}

static int run(struct rsvp_ctl *ctl, char **words)
{
	if (rsvp_take_word(&words, "raise"))
		return raise_alarm(ctl, words);
	if (rsvp_take_word(&words, "clear"))
		return clear_alarm(ctl, words);
	if (rsvp_take_word(&words, "causes"))
		return list_causes(ctl, words);
	if (!rsvp_take_word(&words, "show"))
		rsvp_take_word(&words, "list");
	return rsvp_alarm_show(ctl, words);
}

const struct rsvp_command rsvp_alarm_command = {
	"alarm", "print each LSP's alarms; raise and clear this node's", run, help
};
