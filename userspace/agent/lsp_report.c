// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "exposition.h"
#include "lib/alloc.h"
#include "lib/flowname.h"
#include "lib/record.h"
#include "lsp_report.h"
#include "timer.h"

struct rsvp_last_error {
	u64 at_ms;
	struct rsvp_addr node;
	u16 value;
	u8 code;
	char text[];
};

u64 rsvp_lsp_counts[RSVP_LSP_COUNTS];

struct rsvp_cause rsvp_cause_of(const struct rsvp_obj *error_spec)
{
	struct rsvp_cause cause = {};

	if (rsvp_obj_addr(error_spec, &cause.node)) {
		cause.code = rsvp_error_code(error_spec);
		cause.value = rsvp_obj_port(error_spec);
	} else {
		cause.words = "an error of unknown format";
	}
	return cause;
}

/* The caller frees the result. */
static char *cause_text(const struct rsvp_cause *cause)
{
	bool is_error = cause->code || !cause->words;
	char error[RSVP_ERROR_TEXT] = "", *text;

	if (is_error)
		rsvp_error_text(cause->code, cause->value, &cause->node, error);
	if (asprintf(&text, "%s%s%s", error, is_error && cause->words ? ": " : "",
		     cause->words ?: "") < 0)
		text = NULL;
	return rsvp_must(text);
}

void rsvp_error_keep(struct rsvp_last_error **last, const struct rsvp_cause *cause)
{
	char *text = cause_text(cause);
	size_t size = strlen(text) + 1;

	free(*last);
	*last = rsvp_alloc(sizeof(**last) + size);
	(*last)->at_ms = rsvp_uptime_ms();
	(*last)->node = cause->node;
	(*last)->code = cause->code;
	(*last)->value = cause->value;
	memcpy((*last)->text, text, size);
	free(text);
}

static void describe_code(json_t *out, u8 code, u16 value, const struct rsvp_addr *node)
{
	if (code) {
		rsvp_json_set_uint(out, "code", code);
		rsvp_json_set_uint(out, "value", value);
	}
	rsvp_json_set_addr(out, "node", node);
}

void rsvp_error_describe(json_t *out, const struct rsvp_last_error *last)
{
	if (!last)
		return;
	out = rsvp_json_set(out, "last_error", json_object());
	rsvp_json_set(out, "text", rsvp_json_text(last->text, strlen(last->text)));
	describe_code(out, last->code, last->value, &last->node);
	rsvp_json_set_uint(out, "age_ms", rsvp_uptime_ms() - last->at_ms);
}

void rsvp_name_describe(json_t *out, struct rsvp_lsp_name name)
{
	char text[RSVP_FLOWNAME_TEXT];

	rsvp_json_set_name(out, "session", rsvp_session_text(name.session, text));
	rsvp_json_set_name(out, "sender", rsvp_sender_text(name.sender, text));
	rsvp_json_set_dev(out, "vrf", name.vrf);
}

json_t *rsvp_lsp_record(const char *event, struct rsvp_lsp_name name,
			const struct rsvp_cause *cause)
{
	json_t *record = rsvp_record_new(event);
	char *text;

	rsvp_name_describe(record, name);
	if (cause) {
		text = cause_text(cause);
		rsvp_json_set(record, "reason", rsvp_json_text(text, strlen(text)));
		describe_code(record, cause->code, cause->value, &cause->node);
		free(text);
	}
	return record;
}

static void count(struct rsvp_node *node, void *arg)
{
	const struct rsvp_lsp_state *lsp = rsvp_lsp_at(node);
	u64 (*counts)[RSVP_ROLES] = arg;

	counts[lsp->reserved][lsp->role]++;
}

static void put_by_role(struct evbuffer *out, const char *name, const u64 *counts, const char *help)
{
	static const char *const roles[RSVP_ROLES] = { "ingress", "transit", "egress" };

	rsvp_metric_heading(out, name, help);
	for (size_t i = 0; i < RSVP_ROLES; i++)
		rsvp_metric_labelled(out, name, "role", roles[i], counts[i]);
}

void rsvp_lsp_metrics(struct evbuffer *out)
{
	u64 counts[2][RSVP_ROLES] = {};

	rsvp_hash_walk(&rsvp_lsps, count, counts);
	put_by_role(out, "lsps_up", counts[true], "LSPs and plain flows that have a reservation");
	put_by_role(out, "lsps_waiting", counts[false], "Those that have only a Path");
#define X(symbol, metric, help) \
	rsvp_metric(out, "lsp_" metric "_total", rsvp_lsp_counts[RSVP_COUNT_##symbol], help);
	RSVP_LSP_COUNTERS(X)
#undef X
}
