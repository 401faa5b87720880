// SPDX-License-Identifier: GPL-2.0
/* The table's caps, its count of bytes, and dumps that it changes under. */
#include <linux/iopoll.h>
#include <linux/unaligned.h>
#include <net/genetlink.h>

#include "../path.h"
#include "client.h"
#include "rig.h"

#define PART_SIZE	4096
#define DUMPED		96

static const struct mode {
	const char *name;
	u32 value;
} modes[] = {
	{ "observe", RSVP_MODE_OBSERVE },
	{ "transit", RSVP_MODE_TRANSIT },
};

KUNIT_ARRAY_PARAM_DESC(mode, modes, name);

static struct rsvp_table *table(void)
{
	return &rsvp_net(&init_net)->table;
}

static s64 bytes(void)
{
	return atomic64_read(&table()->bytes);
}

#define EXPECT_HELD(test, n_sessions, n_paths, n_resvs) do { \
	KUNIT_EXPECT_EQ(test, atomic_read(&table()->sessions), n_sessions); \
	KUNIT_EXPECT_EQ(test, atomic_read(&table()->paths), n_paths); \
	KUNIT_EXPECT_EQ(test, atomic_read(&table()->resvs), n_resvs); \
} while (0)

static void expect_empty(struct kunit *test)
{
	EXPECT_HELD(test, 0, 0, 0);
	KUNIT_EXPECT_EQ(test, bytes(), 0);
}

static struct rsvp_test_flow *begin(struct kunit *test)
{
	const struct mode *mode = test->param_value;
	struct rsvp_rig *rig = test->priv;

	rsvp_rig_set(test, RSVP_A_CONFIG_MODE, mode->value);
	expect_empty(test);
	return &rig->flow;
}

/* Send a message for each value from @first to @last of @port, which is in the rig's flow. */
static void tell_each(struct kunit *test, u8 type, u16 *port, u16 first, u16 last)
{
	for (*port = first; *port <= last; ++*port)
		rsvp_rig_tell(test, type);
}

static void session_cap_keeps_the_old(struct kunit *test)
{
	struct rsvp_test_flow *flow = begin(test);

	rsvp_rig_set(test, RSVP_A_CONFIG_MAX_SESSIONS, 4);
	tell_each(test, RSVP_MSG_PATH, &flow->session, 1, 6);
	EXPECT_HELD(test, 4, 4, 0);
	KUNIT_EXPECT_EQ(test, rsvp_rig_count(test, RSVP_C_limit_sessions), 2);

	tell_each(test, RSVP_MSG_PATH, &flow->session, 1, 4);
	KUNIT_EXPECT_EQ(test, rsvp_rig_count(test, RSVP_C_path_refreshed), 4);

	tell_each(test, RSVP_MSG_PATH_TEAR, &flow->session, 1, 1);
	tell_each(test, RSVP_MSG_PATH, &flow->session, 5, 5);
	EXPECT_HELD(test, 4, 4, 0);
	tell_each(test, RSVP_MSG_PATH_TEAR, &flow->session, 2, 5);
	expect_empty(test);
}

static void sender_cap(struct kunit *test)
{
	struct rsvp_test_flow *flow = begin(test);

	tell_each(test, RSVP_MSG_PATH, &flow->sender, 1, RSVP_SENDERS_MAX + 1);
	EXPECT_HELD(test, 1, RSVP_SENDERS_MAX, 0);
	KUNIT_EXPECT_EQ(test, rsvp_rig_count(test, RSVP_C_limit_senders), 1);
	tell_each(test, RSVP_MSG_PATH_TEAR, &flow->sender, 1, RSVP_SENDERS_MAX);
	expect_empty(test);
}

static void byte_cap_is_exact(struct kunit *test)
{
	struct rsvp_test_flow *flow = begin(test);
	struct rsvp_rig *rig = test->priv;
	s64 one;

	tell_each(test, RSVP_MSG_PATH, &flow->session, 1, 1);
	one = bytes();
	KUNIT_ASSERT_GT(test, one, rig->msg.len);

	/* The third session fits and its Path does not, so the session must go again. */
	rsvp_rig_set(test, RSVP_A_CONFIG_MAX_BYTES, 3 * one - 1);
	tell_each(test, RSVP_MSG_PATH, &flow->session, 2, 3);
	EXPECT_HELD(test, 2, 2, 0);
	KUNIT_EXPECT_EQ(test, bytes(), 2 * one);

	rsvp_rig_set(test, RSVP_A_CONFIG_MAX_BYTES, 3 * one);
	tell_each(test, RSVP_MSG_PATH, &flow->session, 3, 4);
	EXPECT_HELD(test, 3, 3, 0);
	KUNIT_EXPECT_EQ(test, bytes(), 3 * one);
	KUNIT_EXPECT_EQ(test, rsvp_rig_count(test, RSVP_C_limit_bytes), 2);
}

static void full_table_takes_changes_that_do_not_grow(struct kunit *test)
{
	struct rsvp_test_flow *flow = begin(test);
	s64 full;

	rsvp_rig_tell(test, RSVP_MSG_PATH);
	full = bytes();
	rsvp_rig_set(test, RSVP_A_CONFIG_MAX_BYTES, 1);
	flow->cargo++;
	rsvp_rig_tell(test, RSVP_MSG_PATH);
	KUNIT_EXPECT_EQ(test, rsvp_rig_count(test, RSVP_C_path_changed), 1);

	flow->cargo_words += 250;
	rsvp_rig_tell(test, RSVP_MSG_PATH);
	KUNIT_EXPECT_EQ(test, rsvp_rig_count(test, RSVP_C_limit_bytes), 1);
	flow->cargo_words -= 250;
	rsvp_rig_tell(test, RSVP_MSG_PATH);
	KUNIT_EXPECT_EQ(test, rsvp_rig_count(test, RSVP_C_path_refreshed), 1);
	KUNIT_EXPECT_EQ(test, bytes(), full);
}

static void bytes_follow_changes_and_tears(struct kunit *test)
{
	struct rsvp_test_flow *flow = begin(test);
	s64 small;

	for (int v6 = 0; v6 < 2; v6++) {
		flow->v6 = v6;
		rsvp_rig_signal(test);
		EXPECT_HELD(test, 1, 1, 1);
		small = bytes();

		flow->cargo_words += 250;
		rsvp_rig_signal(test);
		KUNIT_EXPECT_GT(test, bytes(), small + 1000);
		flow->cargo_words -= 250;
		rsvp_rig_signal(test);
		KUNIT_EXPECT_EQ(test, bytes(), small);

		rsvp_rig_tell(test, RSVP_MSG_PATH_TEAR);
		expect_empty(test);
	}
}

static void signal_sessions(struct kunit *test, struct rsvp_test_flow *flow, int count)
{
	for (flow->session = 1; flow->session <= count; flow->session++)
		rsvp_rig_signal(test);
}

static void expiry_returns_every_byte(struct kunit *test)
{
	struct rsvp_test_flow *flow = begin(test);
	int left;

	signal_sessions(test, flow, 8);
	EXPECT_HELD(test, 8, 8, 8);
	flow->period_ms = 100;
	tell_each(test, RSVP_MSG_PATH, &flow->session, 1, 8);
	read_poll_timeout(atomic_read, left, !left, 10000, 60 * USEC_PER_SEC, false,
			  &table()->sessions);
	expect_empty(test);
	KUNIT_EXPECT_EQ(test, rsvp_rig_count(test, RSVP_C_path_expired), 8);
}

static void mode_off_returns_every_byte(struct kunit *test)
{
	signal_sessions(test, begin(test), 8);
	EXPECT_HELD(test, 8, 8, 8);
	rsvp_rig_set(test, RSVP_A_CONFIG_MODE, RSVP_MODE_OFF);
	expect_empty(test);
}

static void state_and_routes_hold_no_device(struct kunit *test)
{
	struct rsvp_rig *rig = test->priv;

	rsvp_rig_set(test, RSVP_A_CONFIG_MODE, RSVP_MODE_TRANSIT);
	rsvp_rig_signal(test);
	rig->flow.v6 = true;
	rsvp_rig_signal(test);
	EXPECT_HELD(test, 2, 2, 2);
	KUNIT_EXPECT_TRUE(test, rsvp_rig_replug(test));
}

KUNIT_DEFINE_ACTION_WRAPPER(close_socket, sock_release, struct socket *);

/* Count in @seen the port that each Path has in @class. Returns false at the end of the dump. */
static bool read_part(struct kunit *test, struct socket *sock, u8 class, u8 *seen)
{
	struct nlmsghdr *nlh, *part = kunit_kmalloc(test, PART_SIZE, GFP_KERNEL);
	struct nlattr *message;
	const u8 *body;
	int len, left;

	KUNIT_ASSERT_NOT_NULL(test, part);
	len = rsvp_client_read(sock, part, PART_SIZE);
	KUNIT_ASSERT_GT(test, len, 0);
	nlmsg_for_each_msg(nlh, part, len, left) {
		if (nlh->nlmsg_type == NLMSG_DONE)
			return false;
		KUNIT_ASSERT_GE(test, nlh->nlmsg_type, NLMSG_MIN_TYPE);
		message = nlmsg_find_attr(nlh, GENL_HDRLEN, RSVP_A_STATE_MESSAGE);
		KUNIT_ASSERT_NOT_NULL(test, message);
		body = rsvp_test_body(nla_data(message), nla_len(message), class);
		KUNIT_ASSERT_NOT_NULL(test, body);
		KUNIT_ASSERT_LE(test, get_unaligned_be16(body + 6), 2 * DUMPED);
		seen[get_unaligned_be16(body + 6)]++;
	}
	return true;
}

/*
 * Between any two parts of a dump, every Path with an odd port is replaced. Those
 * with even ports are torn down or made anew, behind the dump's place, at it and
 * ahead of it.
 */
static void dump_under_change(struct kunit *test, struct rsvp_test_flow *flow, u16 *port, u8 class)
{
	u8 seen[2 * DUMPED + 1] = {};
	struct socket *sock;
	int parts, cpu;

	for (*port = 1; *port <= DUMPED; ++*port) {
		/* Each CPU numbers its sessions apart. */
		cpu = cpumask_local_spread(*port / 8, NUMA_NO_NODE);
		KUNIT_ASSERT_EQ(test, set_cpus_allowed_ptr(current, cpumask_of(cpu)), 0);
		rsvp_rig_tell(test, RSVP_MSG_PATH);
	}
	sock = rsvp_client_send(NETLINK_GENERIC,
				rsvp_client_command(RSVP_CMD_STATE_GET, NLM_F_DUMP));
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, sock);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, close_socket, sock), 0);

	for (parts = 0; read_part(test, sock, class, seen); parts++) {
		KUNIT_ASSERT_LT(test, parts, DUMPED);
		flow->cargo++;
		for (int n = 1; n <= DUMPED; n++) {
			*port = n % 2 || !parts ? n : n + DUMPED;
			rsvp_rig_tell(test, (n | parts) % 2 ? RSVP_MSG_PATH : RSVP_MSG_PATH_TEAR);
		}
	}
	KUNIT_EXPECT_GE(test, parts, 3);
	for (int n = 1; n <= DUMPED; n++)
		if (n % 2)
			KUNIT_EXPECT_EQ_MSG(test, seen[n], 1, "port %d", n);
		else
			KUNIT_EXPECT_LE_MSG(test, seen[n], 1, "port %d", n);
}

static void dump_resumes_between_sessions(struct kunit *test)
{
	struct rsvp_test_flow *flow = begin(test);

	dump_under_change(test, flow, &flow->session, RSVP_CLASS_SESSION);
}

static void dump_resumes_within_a_session(struct kunit *test)
{
	struct rsvp_test_flow *flow = begin(test);

	dump_under_change(test, flow, &flow->sender, RSVP_CLASS_SENDER_TEMPLATE);
}

static u32 hash_of(struct rsvp_session *s, u32 ctype, int vrf, u32 word, u32 seed)
{
	s->key_words = 4;
	s->key[0] = ctype;
	memset32(s->key + 1, word, 3);
	s->vrf = vrf;
	return table()->by_key.p.obj_hashfn(s, 0, seed);
}

/* jhash2() starts by adding its seed to three words, so a sender can undo any known term of it. */
static void body_cannot_offset_ctype_or_vrf(struct kunit *test)
{
	struct rsvp_session *s = kunit_kzalloc(test, struct_size(s, key, 4), GFP_KERNEL);
	const u32 seed = 0x2745c0d3;
	u32 plain;

	KUNIT_ASSERT_NOT_NULL(test, s);
	plain = hash_of(s, 0, 0, 0, seed);
	KUNIT_EXPECT_NE(test, hash_of(s, 1, 0, 0, seed), plain);
	KUNIT_EXPECT_NE(test, hash_of(s, 0, 1, 0, seed), plain);
	for (int shift = 0; shift < 32; shift++) {
		KUNIT_EXPECT_NE(test, hash_of(s, 1, 0, -(1U << shift), seed), plain);
		KUNIT_EXPECT_NE(test, hash_of(s, 0, 1, -(1U << shift), seed), plain);
	}
}

#define IN_BOTH_MODES(name) \
	KUNIT_CASE_PARAM_ATTR(name, mode_gen_params, { .speed = KUNIT_SPEED_SLOW })

static struct kunit_case cases[] = {
	IN_BOTH_MODES(session_cap_keeps_the_old),
	IN_BOTH_MODES(sender_cap),
	IN_BOTH_MODES(byte_cap_is_exact),
	IN_BOTH_MODES(full_table_takes_changes_that_do_not_grow),
	IN_BOTH_MODES(bytes_follow_changes_and_tears),
	IN_BOTH_MODES(expiry_returns_every_byte),
	IN_BOTH_MODES(mode_off_returns_every_byte),
	IN_BOTH_MODES(dump_resumes_between_sessions),
	IN_BOTH_MODES(dump_resumes_within_a_session),
	KUNIT_CASE(body_cannot_offset_ctype_or_vrf),
	KUNIT_CASE_SLOW(state_and_routes_hold_no_device),
	{}
};

static struct kunit_suite rsvp_table_suite = RSVP_RIG_SUITE("rsvp_table", cases);

kunit_test_suite(rsvp_table_suite);
