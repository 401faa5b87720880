// SPDX-License-Identifier: GPL-2.0
/* rsvptrace, from datagrams to its reports. The first message also says what was asked. */
#include "mutate.h"
#include "rsvptrace/report.h"

#define DATAGRAMS_MAX	512

static bool ask_as(struct rsvp_query *q, const struct rsvp_msg *m)
{
	static const struct rsvp_selection defaults;

	if (m->type != RSVP_MSG_DREQ && m->type != RSVP_MSG_DREP)
		return false;
	*q = (struct rsvp_query){ .session = rsvp_session_of(m), .selection = &defaults };
	rsvp_diag_read(rsvp_get(m, RSVP_SLOT_DIAGNOSTIC), &q->diag);
	/* The user has no words for other C-Types. */
	return rsvp_obj_addr_len(q->session) && rsvp_obj_addr_len(q->diag.sender);
}

static void check_query(const struct rsvp_query *q)
{
	u8 data[RSVP_QUERY_MAX];
	unsigned int len = rsvp_query_build(q, data);
	struct rsvp_msg m;
	enum rsvp_fault fault = rsvp_parse(&m, data, len);

	assert(!fault && m.type == RSVP_MSG_DREQ && len < rsvp_query_min_mtu(q));
}

static enum rsvp_verdict offer(struct rsvp_reply *reply, const struct rsvp_query *q, const u8 *data,
			       size_t size)
{
	size_t len = fuzz_message_len(data, size);
	u8 *datagram = fuzz_copy(data, len, len);
	enum rsvp_verdict verdict = rsvp_reply_add(reply, q, datagram, len);

	free(datagram);
	return verdict;
}

/* The fragments are in order and apart, and their order of arrival made no difference. */
static void check_fragments(const struct rsvp_reply *reply, const struct rsvp_reply *reversed)
{
	const struct rsvp_fragment *f, *twin = reversed->first;
	unsigned int responses = 0, bytes = 0, end = 0;

	for (f = reply->first; f; f = f->next, twin = twin->next) {
		assert(f->offset >= end && (f->more || !f->next));
		assert(twin && twin->offset == f->offset && twin->len == f->len);
		assert(!memcmp(twin->data, f->data, f->len));
		responses += f->responses;
		bytes += f->len;
		end = f->offset + f->len;
	}
	assert(!twin && responses == reply->responses && responses <= RSVP_HOPS_MAX);
	assert(rsvp_reply_complete(reply) == (rsvp_reply_ended(reply) && bytes == end));
}

static void assemble(struct rsvp_reply *reply, const struct rsvp_query *q, const u8 *p,
		     const u8 *end)
{
	struct rsvp_reply reversed = {};
	const u8 *taken[DATAGRAMS_MAX];
	size_t count = 0;

	for (; p < end && count < DATAGRAMS_MAX; p += fuzz_message_len(p, end - p))
		if (offer(reply, q, p, end - p) == RSVP_REPLY_TAKEN)
			taken[count++] = p;
	assert(count == reply->fragments);
	while (count--) {
		enum rsvp_verdict again = offer(reply, q, taken[count], end - taken[count]);
		enum rsvp_verdict first = offer(&reversed, q, taken[count], end - taken[count]);

		assert(again == RSVP_REPLY_REDUNDANT && first == RSVP_REPLY_TAKEN);
	}
	check_fragments(reply, &reversed);
	rsvp_reply_free(&reversed);
}

static void report(const struct rsvp_trace *trace, u16 choices)
{
	struct rsvp_view view = { .alarms = choices & 4, .objects = choices & 8 };
	struct rsvp_findings findings;
	struct fuzz_output out;

	rsvp_findings_draw(&findings, trace);
	rsvp_report_title(fuzz_output_open(&out), trace->plan);
	if (choices % 4 == 0)
		fuzz_json_end(rsvp_report_json(trace, &findings, &view));
	else if (choices % 4 == 1)
		rsvp_report_dot(out.file, trace, &findings);
	else
		rsvp_report_text(out.file, trace, &findings, &view);
	fuzz_output_end(&out);
	json_decref(findings.list);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct rsvp_plan plan = { .search = true };
	struct rsvp_trace trace = { .plan = &plan };
	struct rsvp_reply reply = {};
	struct rsvp_msg first;

	if (rsvp_parse(&first, data, size) || !ask_as(&plan.query, &first))
		return 0;
	plan.query.hop_by_hop = fuzz_choices(&first) & 16;
	check_query(&plan.query);
	assemble(&reply, &plan.query, data, data + size);
	rsvp_path_add_reply(&trace.path, &reply, &plan.query.diag.last_hop);
	assert(trace.path.count >= reply.responses);
	if (!rsvp_reply_ended(&reply))
		rsvp_path_add_missing(&trace.path, RSVP_HOP_SILENT, &plan.query.diag.last_hop, 0);
	report(&trace, fuzz_choices(&first));
	rsvp_trace_free(&trace);
	rsvp_reply_free(&reply);
	return 0;
}
