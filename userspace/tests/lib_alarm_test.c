// SPDX-License-Identifier: GPL-2.0
/* Alarms: building and describing them, following them in events, and gaps in those. */
#include <linux/genetlink.h>

#include "lib/alarm_spec.h"
#include "lib/local_alarm.h"
#include "lib/record.h"
#include "wire_fixture.h"

/* RFC 4783 3.1: node, flags, code 31, cause, and a SEVERITY TLV. */
#define ALARM(node, cause, severity) \
	"0014 c6 03" V4(node) "00 1f 00" #cause " 0201 0008 000000" #severity " "

static char told[256];

static void tell(enum rsvp_alarm_change change, const struct rsvp_lsp_alarm *a, void *arg)
{
	size_t len = strlen(told);

	/* Raised, changed or cleared; the sender; the cause; the severity. */
	snprintf(told + len, sizeof(told) - len, "%c%u/%u/%d ", "+~-"[change], a->sender->body[3],
		 a->spec->body[7], a->severity);
}

static void feed(struct rsvp_alarmset *set, u32 type, u64 id, u8 msg_type, const char *objects)
{
	struct rsvp_event_data event = {
		.type = type,
		.entry = { .msg = parsed(msg_type, objects), .id = id, .session_id = 1 },
	};

	told[0] = '\0';
	rsvp_alarmset_event(set, &event);
}

#define path(set, id, objects)	feed(set, RSVP_EVENT_STATE_CHANGED, id, RSVP_MSG_PATH, objects)
#define resv(set, id, objects)	feed(set, RSVP_EVENT_STATE_CHANGED, id, RSVP_MSG_RESV, objects)

static void a_resv_gives_its_alarms_to_the_senders_it_covers(void **state)
{
	struct rsvp_alarmset *set = rsvp_alarmset_new(tell, NULL);

	path(set, 1, PATH);
	path(set, 2, SESSION HOP TIMES SENDER(02) TSPEC);
	resv(set, 3, RESV ALARM(07, 08, 03) FF SMALL FILTER(02));
	assert_string_equal(told, "+2/8/3 ");
	resv(set, 3, RESV ALARM(07, 08, 03) WF SMALL);
	assert_string_equal(told, "+1/8/3 ");
	path(set, 1, PATH ALARM(07, 08, 03));
	assert_string_equal(told, "");
	resv(set, 3, RESV WF SMALL);
	assert_string_equal(told, "-2/8/3 ");
	feed(set, RSVP_EVENT_STATE_GONE, 1, RSVP_MSG_PATH, PATH);
	assert_string_equal(told, "-1/8/3 ");
	rsvp_alarmset_free(set);
}

static void two_alarms_of_one_name_are_told_apart(void **state)
{
	struct rsvp_alarmset *set = rsvp_alarmset_new(tell, NULL);

	path(set, 1, PATH ALARM(07, 08, 03) ALARM(07, 08, 04) ALARM(07, 08, 04));
	assert_string_equal(told, "+1/8/3 +1/8/4 ");
	path(set, 1, PATH ALARM(07, 08, 04));
	assert_string_equal(told, "-1/8/3 ");
	path(set, 1, PATH ALARM(06, 08, 04) ALARM(07, 08, 02));
	assert_string_equal(told, "+1/8/4 ~1/8/2 ");
	feed(set, RSVP_EVENT_FLUSHED, 0, RSVP_MSG_PATH, PATH);
	assert_string_equal(told, "-1/8/4 -1/8/2 ");
	rsvp_alarmset_free(set);
}

static void a_session_id_may_be_used_again(void **state)
{
	struct rsvp_alarmset *set = rsvp_alarmset_new(tell, NULL);

	resv(set, 1, RESV ALARM(07, 08, 03) WF SMALL);
	path(set, 2, "000c 01 01" V4(08) "11 00 138c " HOP TIMES SENDER(01) TSPEC);
	assert_string_equal(told, "");
	rsvp_alarmset_free(set);
}

static void alarms_beyond_the_limit_are_counted(void **state)
{
	struct rsvp_alarmset *set = rsvp_alarmset_new(NULL, NULL);
	char *objects = (char *)buffer(40000), *p = stpcpy(objects, PATH);

	for (int n = 0; n < 1030; n++)
		p += sprintf(p, "000c c6 03" V4(07) "00 1f %04x ", n);
	path(set, 1, objects);
	assert_int_equal(rsvp_alarmset_omitted(set), 6);
	path(set, 1, PATH);
	assert_int_equal(rsvp_alarmset_omitted(set), 0);
	rsvp_alarmset_free(set);
}

static void a_local_alarm_has_the_rfcs_layout(void **state)
{
	struct rsvp_local_alarm alarm = {
		.target.ifindex = 5, .text = "LOS!!", .cause = 8, .severity = 2, .impact = 1,
	};
	struct rsvp_alarm_facts facts = {
		address(V6(01)), address(V6(02)), address(V4(01)), 3, 0x3b9aca00, 77,
	};
	struct rsvp_writer w = writer(RSVP_ALARM_SPEC_MAX);

#define WORDS "0200 0008 00000003 0201 0008 00000102 0202 0008 3b9aca00 0203 0008 0000004d "
	rsvp_local_alarm_put(&w, &alarm, &facts);
	assert_written(&w, "0058 c6 04" V6(01) "00 1f 0008 0002 0014" V6(02) WORDS
			   "0204 000c 4c4f5321 21000000");
	w = writer(RSVP_ALARM_SPEC_MAX);
	facts.node = address(V4(01));
	facts.interface.len = 0;
	alarm.text = NULL;
	rsvp_local_alarm_put(&w, &alarm, &facts);
	assert_written(&w, "0038 c6 03" V4(01) "00 1f 0008 0003 000c" V4(01) "00000005" WORDS);
	assert_non_null(rsvp_local_alarm_check_text("caf\xc3\xa9"));
}

static void assert_described(const char *spec, const char *expected)
{
	json_t *out = rsvp_json_object();
	char *text;

	rsvp_alarm_describe(out, object(spec));
	text = json_dumps(out, JSON_COMPACT);
	for (char *quote; (quote = strchr(text, '"'));)
		*quote = '\'';
	assert_string_equal(text, expected);
	free(text);
	json_decref(out);
}

#define LOS(len)	#len " c6 03" V4(07) "00 1f 0008 "
#define LOS_JSON	"{'reporter':'192.0.2.7','cause':'lossOfSignal','code':31,'value':8,"

static void an_odd_alarm_is_described_without_loss(void **state)
{
	assert_described("0008 c6 09 01020304", "{'ctype':9,'hex':'0008c60901020304'}");
	assert_described(LOS(001c) "0200 0008 00000000 0201 0008 00000963",
			 LOS_JSON "'severity':'99','impact':'9'}");
	assert_described(LOS(0014) "0300 0008 01020304",
			 LOS_JSON "'tlvs':[{'type':768,'hex':'01020304'}]}");
}

static void any_damage_to_an_alarm_is_survived(void **state)
{
	struct bytes good = hex("0028 c6 03" V4(07) "00 1f 0008 0001 0008" V4(01)
				"0201 0008 00000203 0204 000c 41424344 45000000");

	for (size_t len = 4; len <= good.len; len += 4) {
		for (size_t at = 3; at < len; at++) {
			struct bytes bad = resized(good, len);
			json_t *out = rsvp_json_object();

			set_length(bad.data, len);
			bad.data[at] ^= 7;
			assert_true(rsvp_alarm_name_len(rsvp_obj_at(bad.data)) <= len - 4);
			rsvp_alarm_describe(out, rsvp_obj_at(bad.data));
			assert_true(json_object_get(out, "reporter") ||
				    json_object_get(out, "hex"));
			json_decref(out);
		}
	}
}

static void note_event(const struct rsvp_event_data *event, void *arg)
{
	*strchr(told, '\0') = 'e';
}

static void note_loss(u32 count, void *arg)
{
	*strchr(told, '\0') = '0' + count;
}

static void a_gap_is_told_before_the_next_event(void **state)
{
	struct rsvp_listener l = { .event = note_event, .lost = note_loss };
	static const u32 seqs[] = { 0xfffffffe, 0xffffffff, 0, 4, 5 };

	memset(told, 0, sizeof(told));
	for (size_t i = 0; i < ARRAY_SIZE(seqs); i++) {
		struct nlmsghdr *nlh = mnl_nlmsg_put_header(buffer(64));

		mnl_nlmsg_put_extra_header(nlh, GENL_HDRLEN);
		mnl_attr_put_u32(nlh, RSVP_A_STATE_EVENT, RSVP_EVENT_CONFIG);
		mnl_attr_put_u32(nlh, RSVP_A_STATE_SEQ, seqs[i]);
		assert_int_equal(rsvp_listener_take(nlh, &l), 0);
	}
	assert_string_equal(told, "eee3ee");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(a_resv_gives_its_alarms_to_the_senders_it_covers),
		WIRE_TEST(two_alarms_of_one_name_are_told_apart),
		WIRE_TEST(a_session_id_may_be_used_again),
		WIRE_TEST(alarms_beyond_the_limit_are_counted),
		WIRE_TEST(a_local_alarm_has_the_rfcs_layout),
		WIRE_TEST(an_odd_alarm_is_described_without_loss),
		WIRE_TEST(any_damage_to_an_alarm_is_survived),
		WIRE_TEST(a_gap_is_told_before_the_next_event),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
