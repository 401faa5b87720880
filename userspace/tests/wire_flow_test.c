// SPDX-License-Identifier: GPL-2.0
/* Flow descriptor lists, RFC 2205 3.1.4 and RFC 3209 3.2. */
#include "wire/flow.h"
#include "wire_fixture.h"

#define SCOPE	"000c 07 01" V4(01) V4(03)
#define THREE	SMALL FILTER(01) LABEL(11) RRO(21) FILTER(02) LABEL(12) \
		LARGE FILTER(03) RRO(23)

static void list_fits_style(void **state)
{
	parsed(2, RESV FF THREE);
	parsed(2, RESV SE SMALL FILTER(01) FILTER(02));
	parsed(2, RESV WF SMALL);
	assert_fault(message(2, RESV FF), flow_list);
	assert_fault(message(2, RESV FF SMALL), flow_list);
	assert_fault(message(2, RESV FF FILTER(01)), flow_list);
	assert_fault(message(2, RESV FF FILTER(01) SMALL FILTER(02)), flow_list);
	assert_fault(message(2, RESV SE SMALL), flow_list);
	assert_fault(message(2, RESV SE SMALL FILTER(01) LARGE FILTER(02)), flow_list);
	assert_fault(message(2, RESV WF), flow_list);
	assert_fault(message(2, RESV WF SMALL LARGE), flow_list);
	assert_fault(message(2, RESV WF SMALL FILTER(01)), flow_list);
	/* A tear needs no FLOWSPEC, and an unknown style has no rules. */
	parsed(6, SESSION HOP FF FILTER(01));
	parsed(6, SESSION HOP WF);
	assert_fault(message(6, SESSION HOP SE SMALL), flow_list);
	parsed(2, RESV "0008 08 01 00000009");
}

static void walk(void **state)
{
	struct rsvp_msg m = parsed(2, RESV RRO(20) FF THREE RRO(24));
	struct rsvp_flow flow = {};

	assert_int_equal(m.filters, 3);
	assert_true(rsvp_flow_next(&m, &flow));
	assert_object(flow.flowspec, SMALL);
	assert_object(flow.filter, FILTER(01));
	assert_object(flow.label, LABEL(11));
	assert_object(flow.rro, RRO(21));

	assert_true(rsvp_flow_next(&m, &flow));
	assert_object(flow.flowspec, SMALL);
	assert_object(flow.label, LABEL(12));
	assert_null(flow.rro);

	assert_true(rsvp_flow_next(&m, &flow));
	assert_object(flow.flowspec, LARGE);
	assert_null(flow.label);
	assert_object(flow.rro, RRO(23));
	assert_false(rsvp_flow_next(&m, &flow));
	assert_false(rsvp_flow_next(&m, &flow));
}

static bool covers(u8 type, const char *objects, const char *sender, struct rsvp_flow *flow)
{
	struct rsvp_msg m = parsed(type, objects);

	return rsvp_flow_find(&m, object(sender), flow);
}

static void find(void **state)
{
	struct rsvp_flow flow;

	assert_true(covers(2, RESV FF THREE, SENDER(03), &flow));
	assert_object(flow.flowspec, LARGE);
	assert_false(covers(2, RESV FF THREE, SENDER(04), &flow));
	assert_true(covers(6, SESSION HOP SE FILTER(01) FILTER(02), SENDER(02), &flow));
	assert_null(flow.flowspec);
	assert_true(covers(2, RESV WF SMALL, SENDER(04), &flow));
	assert_object(flow.flowspec, SMALL);
	assert_null(flow.filter);
	assert_true(covers(2, RESV SCOPE WF SMALL, SENDER(03), &flow));
	assert_false(covers(2, RESV SCOPE WF SMALL, SENDER(02), &flow));
	assert_false(covers(2, RESV "0004 07 01" WF SMALL, SENDER(01), &flow));
	assert_false(covers(2, RESV "0008 07 01 20010db8" WF SMALL,
			    "0018 0b 02" V6(01) "00000000", &flow));
}

/* RFC 2205 3.1.6 */
static void tear_ignores_scope(void **state)
{
	struct rsvp_flow flow;

	assert_true(covers(6, SESSION HOP SCOPE WF, SENDER(02), &flow));
}

/* @arg lists the last bytes of the addresses that stay. */
static bool is_listed(const struct rsvp_obj *filter, const void *arg)
{
	return strchr(arg, filter->body[3]);
}

static void put_null(struct rsvp_writer *w, const void *arg)
{
	rsvp_put_obj(w, object("0004 00 00"));
}

static void copy_some_senders(void **state)
{
	struct rsvp_msg ff = parsed(2, RESV "0004 bf 01 0004 ff 01" FF THREE);
	struct rsvp_msg se = parsed(2, RESV SE SMALL FILTER(01) LABEL(11) FILTER(02) LABEL(12));
	struct rsvp_flow_edit edit = { .keep = is_listed, .arg = "\1\2\3" };
	struct rsvp_writer w = writer(512);

	assert_int_equal(rsvp_put_flows(&w, &ff, &edit), 3);
	assert_written(&w, RESV "0004 ff 01" FF THREE);

	/* A sender inherits the FLOWSPEC of one that is left out. */
	edit.arg = "\2";
	assert_int_equal(rsvp_put_flows(&w, &ff, &edit), 1);
	assert_written(&w, RESV "0004 ff 01" FF SMALL FILTER(02) LABEL(12));
	assert_int_equal(rsvp_put_flows(&w, &se, &edit), 1);
	assert_written(&w, RESV SE SMALL FILTER(02) LABEL(12));

	edit.arg = "\3";
	edit.hop = put_null;
	edit.as_tear = true;
	assert_int_equal(rsvp_put_flows(&w, &ff, &edit), 1);
	assert_written(&w, SESSION "0004 00 00" FF LARGE FILTER(03));
	assert_int_equal(rsvp_put_flows(&w, &se, &edit), 0);
}

/* A LABEL that follows a FLOWSPEC is no sender's, and does not become one's. */
static void stray_label_stays_stray(void **state)
{
	struct rsvp_msg m = parsed(2, RESV FF SMALL FILTER(01) LARGE LABEL(12) RRO(22) FILTER(02));
	struct rsvp_flow_edit edit = { .keep = is_listed, .arg = "\1" };
	struct rsvp_writer w = writer(512);

	assert_int_equal(rsvp_put_flows(&w, &m, &edit), 1);
	assert_written(&w, RESV FF SMALL FILTER(01));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(list_fits_style),
		WIRE_TEST(walk),
		WIRE_TEST(find),
		WIRE_TEST(tear_ignores_scope),
		WIRE_TEST(copy_some_senders),
		WIRE_TEST(stray_label_stays_stray),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
