// SPDX-License-Identifier: GPL-2.0
/* However a packet lies in memory or is wrapped by IP, the same bytes leave. */
#include <linux/udp.h>
#include <linux/unaligned.h>
#include <net/ip.h>
#include <net/ip6_checksum.h>

#include "rig.h"

/**
 * struct subject - a message to send in every shape
 * @name: for the results
 * @type: its type, and that of the message that it causes
 * @mode: the module's
 * @to: the IP destination of that message
 * @v6: the address family
 */
struct subject {
	const char *name;
	u8 type;
	u32 mode;
	enum rsvp_test_node to;
	bool v6;
};

#define IN_BOTH_FAMILIES(name, ...) \
	{ name " IPv4", __VA_ARGS__, false }, { name " IPv6", __VA_ARGS__, true }

static const struct subject subjects[] = {
	IN_BOTH_FAMILIES("DREQ", RSVP_MSG_DREQ, RSVP_MODE_TRANSIT, PHOP),
	IN_BOTH_FAMILIES("DREQ in observe", RSVP_MSG_DREQ, RSVP_MODE_OBSERVE, PHOP),
	IN_BOTH_FAMILIES("DREP", RSVP_MSG_DREP, RSVP_MODE_TRANSIT, NHOP),
	IN_BOTH_FAMILIES("DREP to UDP", RSVP_MSG_DREP, RSVP_MODE_OBSERVE, RECEIVER),
	IN_BOTH_FAMILIES("Path", RSVP_MSG_PATH, RSVP_MODE_TRANSIT, RECEIVER),
	IN_BOTH_FAMILIES("Resv", RSVP_MSG_RESV, RSVP_MODE_TRANSIT, PHOP),
	IN_BOTH_FAMILIES("PathErr", RSVP_MSG_PATH_ERR, RSVP_MODE_TRANSIT, PHOP),
};

KUNIT_ARRAY_PARAM_DESC(subject, subjects, name);

/**
 * struct trial - one subject in one case
 * @test: the case
 * @rig: its rig, which holds the subject's message
 * @s: the subject
 * @expected: what left for a plain linear packet
 */
struct trial {
	struct kunit *test;
	struct rsvp_rig *rig;
	const struct subject *s;
	struct rsvp_test_bytes expected;
};

static bool is_udp(const struct subject *s)
{
	return s->type == RSVP_MSG_DREP && s->to == RECEIVER;
}

static bool udp_checksum_ok(const struct rsvp_rig *rig)
{
	unsigned int start = rig->out_offset - sizeof(struct udphdr), len = rig->out.len - start;
	const struct ipv6hdr *ip6h = (const void *)rig->out.data;
	const struct iphdr *iph = (const void *)rig->out.data;
	__wsum sum = csum_partial(rig->out.data + start, len, 0);

	if (rig->flow.v6)
		return !csum_ipv6_magic(&ip6h->saddr, &ip6h->daddr, len, IPPROTO_UDP, sum);
	return !csum_tcpudp_magic(iph->saddr, iph->daddr, len, IPPROTO_UDP, sum);
}

/* Take the one packet that must have left, verify its checksums, and blank what may vary. */
static void take_output(struct trial *t, const char *shape, int n)
{
	enum rsvp_test_link link = t->s->to >> 8;
	struct rsvp_rig *rig = t->rig;
	struct kunit *test = t->test;
	u8 *ip = rig->out.data, *msg, *response;
	unsigned int len;

	KUNIT_ASSERT_TRUE_MSG(test, rsvp_rig_take(test, link), "%s %d", shape, n);
	KUNIT_ASSERT_FALSE_MSG(test, rsvp_rig_take(test, link) || rsvp_rig_take(test, !link),
			       "%s %d", shape, n);
	msg = ip + rig->out_offset;
	len = rig->out.len - rig->out_offset;
	KUNIT_ASSERT_FALSE_MSG(test, ip_compute_csum(msg, len), "%s %d", shape, n);
	if (is_udp(t->s))
		KUNIT_ASSERT_TRUE_MSG(test, udp_checksum_ok(rig), "%s %d", shape, n);
	if (!t->s->v6) {
		KUNIT_ASSERT_FALSE_MSG(test, ip_fast_csum(ip, ip[0] & 0x0f), "%s %d", shape, n);
		memset(ip + offsetof(struct iphdr, id), 0, 2);
		memset(ip + offsetof(struct iphdr, check), 0, 2);
	}
	if (t->s->type == RSVP_MSG_DREQ) {
		response = rsvp_test_body(msg, len, RSVP_CLASS_DIAG_RESPONSE);
		KUNIT_ASSERT_NOT_NULL_MSG(test, response, "%s %d", shape, n);
		/* The arrival time, and with it the checksum. */
		memset(response, 0, 4);
		memset(msg + 2, 0, 2);
	}
}

/* The yardstick must itself be the module's work, and not the packet forwarded by IP. */
static void check_linear(struct trial *t)
{
	struct rsvp_rig *rig = t->rig;
	struct kunit *test = t->test;
	unsigned int len = rig->out.len - rig->out_offset, addr_len;
	const u8 *msg = rig->out.data + rig->out_offset;
	__be32 cargo = htonl(rig->flow.cargo);
	unsigned int words = 0;
	u8 to[16];

	addr_len = rsvp_test_addr(to, t->s->v6, t->s->to);
	KUNIT_ASSERT_MEMEQ(test, rig->out.data + (t->s->v6 ? 24 : 16), &to[0], addr_len);
	KUNIT_ASSERT_EQ(test, msg[1], t->s->type);
	KUNIT_ASSERT_EQ(test, get_unaligned_be16(msg + 6), len);
	KUNIT_ASSERT_GT(test, rsvp_rig_count(test, rsvp_type_counter(RSVP_C_tx_path, msg[1])), 0);
	if (t->s->type == RSVP_MSG_DREQ)
		KUNIT_ASSERT_GT(test, len, rig->msg.len);
	else
		KUNIT_ASSERT_EQ(test, len, rig->msg.len);
	for (unsigned int at = 0; at < len; at += 4)
		words += !memcmp(msg + at, &cargo, 4);
	KUNIT_ASSERT_EQ(test, words, rig->flow.cargo_words + 1);
}

static struct trial *begin(struct kunit *test)
{
	struct trial *t = kunit_kzalloc(test, sizeof(*t), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, t);
	t->test = test;
	t->rig = test->priv;
	t->s = test->param_value;
	t->rig->flow.v6 = t->s->v6;
	t->rig->flow.to_requester = is_udp(t->s);
	rsvp_rig_set(test, RSVP_A_CONFIG_MODE, t->s->mode);
	rsvp_rig_signal(test);
	rsvp_rig_tell(test, t->s->type);
	take_output(t, "linear", 0);
	check_linear(t);
	t->expected = t->rig->out;
	return t;
}

static void expect_same(struct trial *t, struct sk_buff *skb, const char *shape, int n)
{
	const u8 *got = t->rig->out.data, *expected = t->expected.data;

	rsvp_rig_receive(t->test, t->s->type, skb);
	take_output(t, shape, n);
	KUNIT_ASSERT_EQ_MSG(t->test, t->rig->out.len, t->expected.len, "%s %d", shape, n);
	KUNIT_ASSERT_MEMEQ_MSG(t->test, got, expected, t->expected.len, "%s %d", shape, n);
}

/* The rig's packet, with the bytes from @at on in a page or else in a second skb. */
static struct sk_buff *split(struct trial *t, unsigned int at, bool paged)
{
	const struct rsvp_test_bytes *in = &t->rig->in;
	struct sk_buff *skb = rsvp_rig_skb(t->test, in->data, at, 64, 0), *rest;
	unsigned int len = in->len - at;
	struct page *page;

	if (paged) {
		page = alloc_page(GFP_KERNEL);
		KUNIT_ASSERT_NOT_NULL(t->test, page);
		memcpy_to_page(page, at, in->data + at, len);
		skb_add_rx_frag(skb, 0, page, at, len, PAGE_SIZE);
		return skb;
	}
	rest = rsvp_rig_skb(t->test, in->data + at, len, 0, 0);
	skb_shinfo(skb)->frag_list = rest;
	skb->len += len;
	skb->data_len += len;
	skb->truesize += rest->truesize;
	return skb;
}

static void split_into_a_page(struct kunit *test)
{
	struct trial *t = begin(test);

	for (int at = 0; at < t->rig->in.len; at++)
		expect_same(t, split(t, at, true), "split at", at);
}

static void split_into_a_list(struct kunit *test)
{
	struct trial *t = begin(test);

	for (int at = 0; at < t->rig->in.len; at++)
		expect_same(t, split(t, at, false), "split at", at);
}

KUNIT_DEFINE_ACTION_WRAPPER(free_clone, consume_skb, struct sk_buff *);

/* Hold a clone of @skb, as a packet socket does, and return a copy of all that it can see. */
static struct sk_buff *tap(struct kunit *test, struct sk_buff *skb, struct sk_buff **clone)
{
	struct sk_buff *copy = skb_copy(skb, GFP_KERNEL);

	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, free_clone, copy), 0);
	*clone = skb_clone(skb, GFP_KERNEL);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, free_clone, *clone), 0);
	KUNIT_ASSERT_TRUE(test, copy && *clone);
	return copy;
}

static void expect_untouched(struct kunit *test, struct sk_buff *clone, const struct sk_buff *copy)
{
	KUNIT_ASSERT_EQ(test, skb_linearize(clone), 0);
	KUNIT_ASSERT_EQ(test, clone->len, copy->len);
	KUNIT_ASSERT_EQ(test, skb_headroom(clone), skb_headroom(copy));
	KUNIT_EXPECT_MEMEQ(test, clone->head, copy->head, skb_headroom(copy) + copy->len);
}

static void cloned(struct kunit *test)
{
	struct trial *t = begin(test);
	struct sk_buff *skb, *clone, *copy;

	for (int i = 0; i < 3; i++) {
		skb = i ? split(t, t->rig->in.len / 2, i == 1) : rsvp_rig_roomy_skb(test);
		copy = tap(test, skb, &clone);
		expect_same(t, skb, "clone", i);
		expect_untouched(test, clone, copy);
	}
}

static void little_headroom(struct kunit *test)
{
	struct trial *t = begin(test);
	const struct rsvp_test_bytes *in = &t->rig->in;

	for (int room = 0; room <= 32; room++)
		expect_same(t, rsvp_rig_skb(test, in->data, in->len, room, 512), "headroom", room);
}

/* From none to more than the message grows by, so that an exact fit is among them. */
static void little_tailroom(struct kunit *test)
{
	struct trial *t = begin(test);
	const struct rsvp_test_bytes *in = &t->rig->in;

	for (int room = 0; room <= t->expected.len - in->len + 32; room += 4)
		expect_same(t, rsvp_rig_skb(test, in->data, in->len, -1, room), "tailroom", room);
}

static void checksum_states(struct kunit *test)
{
	struct trial *t = begin(test);
	struct rsvp_rig *rig = t->rig;
	struct sk_buff *skb;

	for (int state = CHECKSUM_NONE; state <= CHECKSUM_PARTIAL; state++) {
		skb = rsvp_rig_roomy_skb(test);
		skb->ip_summed = state;
		if (state == CHECKSUM_COMPLETE)
			skb->csum = csum_partial(skb->data, skb->len, 0);
		/* If this outlived the module, the stack would write a checksum on the way out. */
		if (state == CHECKSUM_PARTIAL)
			skb_partial_csum_set(skb, rig->in.len - rig->msg.len, 2);
		expect_same(t, skb, "ip_summed", state);
	}
}

/* No device verifies RSVP's checksum, whatever it says of the packet. */
static void checksum_is_never_trusted(struct kunit *test)
{
	struct trial *t = begin(test);
	struct sk_buff *skb = rsvp_rig_roomy_skb(test);

	skb->data[skb->len - 1] ^= 1;
	skb->ip_summed = CHECKSUM_UNNECESSARY;
	rsvp_rig_receive(test, t->s->type, skb);
	KUNIT_EXPECT_FALSE(test, rsvp_rig_take(test, UPSTREAM) || rsvp_rig_take(test, DOWNSTREAM));
	KUNIT_EXPECT_EQ(test, rsvp_rig_count(test, RSVP_C_malformed_checksum), 1);
}

#define ALERT4		IPOPT_RA, 4, 0, 0
#define ALERT6(next)	next, 0, IPV6_TLV_ROUTERALERT, 2, 0, 1, IPV6_TLV_PADN, 0
#define PADDING6(next)	next, 0, IPV6_TLV_PADN, 4, 0, 0, 0, 0
#define OPTIONS(first, ...) { \
	.first_header = first, .options = (const u8[]) { __VA_ARGS__ }, \
	.options_len = sizeof((const u8[]) { __VA_ARGS__ }), \
}

/* Each has Router Alert, which a Path needs and real routers put on the other messages too. */
static const struct rsvp_test_ip options4[] = {
	OPTIONS(0, ALERT4),
	OPTIONS(0, IPOPT_NOOP, ALERT4, IPOPT_END, 0, 0),
	OPTIONS(0, IPOPT_RR, 7, 4, 0, 0, 0, 0, ALERT4, IPOPT_NOOP),
	OPTIONS(0, IPOPT_TS, 36, 5, [36] = ALERT4),
};

static const struct rsvp_test_ip options6[] = {
	OPTIONS(NEXTHDR_HOP, ALERT6(IPPROTO_RSVP)),
	/* Router Alert comes last, after Pad1 and an option that is to be skipped. */
	OPTIONS(NEXTHDR_HOP, IPPROTO_RSVP, 1, IPV6_TLV_PAD1, 0x1e, 7,
		[12] = IPV6_TLV_ROUTERALERT, 2, 0, 1),
	OPTIONS(NEXTHDR_HOP, ALERT6(NEXTHDR_DEST), PADDING6(IPPROTO_RSVP)),
	/* An atomic fragment, RFC 6946. */
	OPTIONS(NEXTHDR_HOP, ALERT6(NEXTHDR_DEST), PADDING6(NEXTHDR_FRAGMENT),
		NEXTHDR_DEST, 0, 0, 0, 0, 0, 0, 1, PADDING6(IPPROTO_RSVP)),
};

static void options_and_extension_headers(struct kunit *test)
{
	struct trial *t = begin(test);
	struct rsvp_rig *rig = t->rig;
	int count = t->s->v6 ? ARRAY_SIZE(options6) : ARRAY_SIZE(options4);
	struct rsvp_test_ip ip;

	for (int i = 0; i < count; i++) {
		ip = t->s->v6 ? options6[i] : options4[i];
		ip.v6 = t->s->v6;
		ip.type = t->s->type;
		rsvp_test_datagram(&rig->in, &ip, rig->msg.data, rig->msg.len);
		expect_same(t, rsvp_rig_roomy_skb(test), "options", i);
		for (int at = rig->in.len - rig->msg.len, n = 0; n <= ip.options_len; n += 3)
			expect_same(t, split(t, at - n, true), "split in options", i);
	}
}

/* Make the bytes from @start to @end the rig's packet. Each @id is one datagram's. */
static void cut(struct trial *t, u16 id, unsigned int start, unsigned int end)
{
	const struct rsvp_test_ip ip = {
		.v6 = t->s->v6, .type = t->s->type,
		.fragment_id = id, .offset = start, .more = end < t->rig->msg.len,
	};

	rsvp_test_datagram(&t->rig->in, &ip, t->rig->msg.data + start, end - start);
}

/* The stack keeps some fragments until they expire, so no ID may be used twice. */
static u16 next_id(void)
{
	static u16 id;

	return ++id;
}

static void two_fragments(struct kunit *test)
{
	struct trial *t = begin(test);
	unsigned int len = t->rig->msg.len;
	u16 id;

	for (int at = 8; at < len; at += 8) {
		id = next_id();
		cut(t, id, 0, at);
		rsvp_rig_receive(test, t->s->type, rsvp_rig_roomy_skb(test));
		cut(t, id, at, len);
		expect_same(t, rsvp_rig_roomy_skb(test), "fragments in order, cut at", at);

		id = next_id();
		cut(t, id, at, len);
		rsvp_rig_receive(test, t->s->type, split(t, t->rig->in.len - 1, true));
		cut(t, id, 0, at);
		expect_same(t, split(t, at % t->rig->in.len, false), "reversed, cut at", at);
	}
}

/* Three in every order, without headroom, and the first to arrive comes twice. */
static void cloned_fragments(struct kunit *test)
{
	static const u8 orders[][4] = {
		{ 0, 0, 1, 2 }, { 0, 0, 2, 1 }, { 1, 1, 0, 2 },
		{ 1, 1, 2, 0 }, { 2, 2, 0, 1 }, { 2, 2, 1, 0 },
	};
	struct trial *t = begin(test);
	const unsigned int edges[] = { 0, 16, 48, t->rig->msg.len };
	struct sk_buff *skb, *clones[4], *copies[4];

	for (int i = 0; i < ARRAY_SIZE(orders); i++) {
		u16 id = next_id();

		for (int n = 0; n < 4; n++) {
			cut(t, id, edges[orders[i][n]], edges[orders[i][n] + 1]);
			skb = rsvp_rig_skb(test, t->rig->in.data, t->rig->in.len, 0, 0);
			copies[n] = tap(test, skb, &clones[n]);
			if (n < 3)
				rsvp_rig_receive(test, t->s->type, skb);
			else
				expect_same(t, skb, "order", i);
		}
		for (int n = 0; n < 4; n++)
			expect_untouched(test, clones[n], copies[n]);
	}
}

/* RFC 5722: the datagram is given up, and a fragment that would complete it comes too late. */
static void overlapping_fragments(struct kunit *test)
{
	struct trial *t = begin(test);
	const unsigned int pieces[][2] = { { 0, 32 }, { 24, 48 }, { 32, t->rig->msg.len } };
	u16 id = next_id();

	for (int i = 0; i < ARRAY_SIZE(pieces); i++) {
		cut(t, id, pieces[i][0], pieces[i][1]);
		rsvp_rig_receive(test, t->s->type, rsvp_rig_roomy_skb(test));
	}
	KUNIT_EXPECT_FALSE(test, rsvp_rig_take(test, UPSTREAM) || rsvp_rig_take(test, DOWNSTREAM));
	/* IPv4 for this host is reassembled by the stack. */
	KUNIT_EXPECT_EQ(test, rsvp_rig_count(test, RSVP_C_fragment_dropped),
			t->s->v6 || t->s->type == RSVP_MSG_PATH);
}

/* RFC 1812 5.3.4: else every router on the link would relay it. */
static void path_in_a_broadcast_frame_stays(struct kunit *test)
{
	struct rsvp_rig *rig = test->priv;
	struct sk_buff *skb;

	rsvp_rig_set(test, RSVP_A_CONFIG_MODE, RSVP_MODE_TRANSIT);
	for (int i = 0; i < 4; i++) {
		rig->flow.v6 = i / 2;
		rsvp_rig_build(test, RSVP_MSG_PATH);
		skb = rsvp_rig_roomy_skb(test);
		skb->pkt_type = i % 2 ? PACKET_MULTICAST : PACKET_BROADCAST;
		rsvp_rig_receive(test, RSVP_MSG_PATH, skb);
		KUNIT_EXPECT_FALSE_MSG(test, rsvp_rig_take(test, DOWNSTREAM), "frame %d", i);
	}
	KUNIT_EXPECT_EQ(test, rsvp_rig_count(test, RSVP_C_path_new), 0);
}

#define SHAPE(name) KUNIT_CASE_PARAM_ATTR(name, subject_gen_params, { .speed = KUNIT_SPEED_SLOW })

static struct kunit_case cases[] = {
	SHAPE(split_into_a_page),
	SHAPE(split_into_a_list),
	SHAPE(cloned),
	SHAPE(little_headroom),
	SHAPE(little_tailroom),
	SHAPE(checksum_states),
	SHAPE(checksum_is_never_trusted),
	SHAPE(options_and_extension_headers),
	SHAPE(two_fragments),
	SHAPE(cloned_fragments),
	SHAPE(overlapping_fragments),
	KUNIT_CASE_SLOW(path_in_a_broadcast_frame_stays),
	{}
};

static struct kunit_suite rsvp_shape_suite = RSVP_RIG_SUITE("rsvp_shape", cases);

kunit_test_suite(rsvp_shape_suite);
