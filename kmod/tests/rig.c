// SPDX-License-Identifier: GPL-2.0
#include <linux/if_arp.h>
#include <linux/inetdevice.h>
#include <linux/iopoll.h>
#include <linux/udp.h>
#include <linux/unaligned.h>
#include <net/ip6_route.h>

#include "client.h"
#include "rig.h"

static struct net_device *devices[RSVP_TEST_LINKS];
static int was_forwarding6;

static struct sk_buff_head *sent_by(struct net_device *dev)
{
	return netdev_priv(dev);
}

static bool is_from_the_stack(const struct sk_buff *skb)
{
	if (skb->protocol == htons(ETH_P_IP))
		return ip_hdr(skb)->protocol == IPPROTO_ICMP ||
		       ip_hdr(skb)->protocol == IPPROTO_IGMP;
	return ipv6_hdr(skb)->nexthdr == NEXTHDR_ICMP ||
	       ipv6_addr_is_multicast(&ipv6_hdr(skb)->daddr);
}

static netdev_tx_t keep(struct sk_buff *skb, struct net_device *dev)
{
	if (is_from_the_stack(skb))
		consume_skb(skb);
	else
		skb_queue_tail(sent_by(dev), skb);
	return NETDEV_TX_OK;
}

static void forget_sent(struct net_device *dev)
{
	skb_queue_purge(sent_by(dev));
}

static const struct net_device_ops device_ops = {
	.ndo_start_xmit = keep,
	.ndo_uninit = forget_sent,
};

/* With no link header, neighbours or queue, a packet can lack all headroom and never waits. */
static void device_setup(struct net_device *dev)
{
	dev->netdev_ops = &device_ops;
	dev->type = ARPHRD_NONE;
	dev->flags = IFF_NOARP;
	dev->priv_flags |= IFF_NO_QUEUE;
	dev->mtu = ETH_DATA_LEN;
	dev->needs_free_netdev = true;
	skb_queue_head_init(sent_by(dev));
}

static bool is_routed_locally(const u8 *addr6)
{
	struct dst_entry *dst;
	struct flowi6 fl6 = {};
	bool local;

	memcpy(&fl6.daddr, addr6, sizeof(fl6.daddr));
	dst = ip6_route_output(&init_net, NULL, &fl6);
	local = dst_rt6_info(dst)->rt6i_flags & RTF_LOCAL;
	dst_release(dst);
	return local;
}

static int add_address(struct net_device *dev, bool v6, enum rsvp_test_node node)
{
	const struct ifaddrmsg header = {
		.ifa_family = v6 ? AF_INET6 : AF_INET,
		.ifa_prefixlen = v6 ? 64 : 24,
		.ifa_flags = v6 ? IFA_F_NODAD : 0,
		.ifa_index = dev->ifindex,
	};
	struct sk_buff *request = rsvp_client_request(RTM_NEWADDR, NLM_F_ACK | NLM_F_CREATE,
						      &header, sizeof(header));
	u8 addr[16];
	bool ready;
	int err;

	if (request)
		nla_put(request, IFA_LOCAL, rsvp_test_addr(addr, v6, node), addr);
	err = rsvp_client_call(NETLINK_ROUTE, request);
	if (err || !v6)
		return err;
	/* IPv6 adds the local route from a work queue. */
	return read_poll_timeout(is_routed_locally, ready, ready, 1000, 60 * USEC_PER_SEC, false,
				 addr);
}

static int add_device(enum rsvp_test_link link, enum rsvp_test_node node)
{
	struct net_device *dev = alloc_netdev(sizeof(struct sk_buff_head), "rsvptest%d",
					      NET_NAME_ENUM, device_setup);
	int err;

	if (!dev)
		return -ENOMEM;
	err = register_netdev(dev);
	if (err) {
		free_netdev(dev);
		return err;
	}
	devices[link] = dev;
	rtnl_lock();
	IN_DEV_CONF_SET(__in_dev_get_rtnl(dev), FORWARDING, 1);
	err = dev_open(dev, NULL);
	rtnl_unlock();
	return err ?: add_address(dev, false, node) ?: add_address(dev, true, node);
}

static int plug(void)
{
	return add_device(UPSTREAM, INCOMING) ?: add_device(DOWNSTREAM, OUTGOING);
}

static void unplug(struct work_struct *work)
{
	for (int link = 0; link < RSVP_TEST_LINKS; link++) {
		if (devices[link])
			unregister_netdev(devices[link]);
		devices[link] = NULL;
	}
}

static int configure(u16 attr, u64 value)
{
	struct sk_buff *request = rsvp_client_command(RSVP_CMD_CONFIG_SET, NLM_F_ACK);

	if (!request)
		return -ENOMEM;
	if (attr == RSVP_A_CONFIG_MAX_BYTES)
		nla_put(request, attr, sizeof(value), &value);
	else if (attr == RSVP_A_CONFIG_INTERFACE_SHARE)
		nla_put_u8(request, attr, value);
	else
		nla_put_u32(request, attr, value);
	return rsvp_client_call(NETLINK_GENERIC, request);
}

int rsvp_rig_suite_init(struct kunit_suite *suite)
{
	int err;

	was_forwarding6 = xchg(&init_net.ipv6.devconf_all->forwarding, 1);
	err = plug();
	if (err)
		rsvp_rig_suite_exit(suite);
	return err;
}

void rsvp_rig_suite_exit(struct kunit_suite *suite)
{
	WARN_ON(configure(RSVP_A_CONFIG_MODE, RSVP_MODE_OFF));
	unplug(NULL);
	WRITE_ONCE(init_net.ipv6.devconf_all->forwarding, was_forwarding6);
}

void rsvp_rig_set(struct kunit *test, u16 attr, u64 value)
{
	KUNIT_ASSERT_EQ(test, configure(attr, value), 0);
}

bool rsvp_rig_replug(struct kunit *test)
{
	static DECLARE_WORK(work, unplug);
	bool stuck;
	int busy;

	queue_work(system_unbound_wq, &work);
	stuck = read_poll_timeout(work_busy, busy, !busy, 10000, 60 * USEC_PER_SEC, false, &work);
	rsvp_rig_set(test, RSVP_A_CONFIG_MODE, RSVP_MODE_OFF);
	flush_work(&work);
	KUNIT_ASSERT_EQ(test, plug(), 0);
	return !stuck;
}

unsigned long rsvp_rig_count(struct kunit *test, enum rsvp_counter counter)
{
	struct rsvp_rig *rig = test->priv;
	unsigned long sum = 0;
	int cpu;

	for_each_possible_cpu(cpu)
		sum += per_cpu_ptr(rsvp_net(&init_net)->stats, cpu)->count[counter];
	return sum - rig->counted[counter];
}

int rsvp_rig_init(struct kunit *test)
{
	struct rsvp_rig *rig = kunit_kzalloc(test, sizeof(*rig), GFP_KERNEL);

	if (!rig)
		return -ENOMEM;
	test->priv = rig;
	rig->flow = (struct rsvp_test_flow) {
		.session = 5004, .sender = 4000, .cargo = 0xc0ffee01, .cargo_words = 3,
	};
	rsvp_rig_set(test, RSVP_A_CONFIG_MODE, RSVP_MODE_OFF);
	rsvp_rig_set(test, RSVP_A_CONFIG_RATE_LIMIT, 0);
	rsvp_rig_set(test, RSVP_A_CONFIG_MAX_SESSIONS, SZ_1M);
	rsvp_rig_set(test, RSVP_A_CONFIG_MAX_BYTES, SZ_16M);
	rsvp_rig_set(test, RSVP_A_CONFIG_INTERFACE_SHARE, 100);
	for (int i = 0; i < RSVP_COUNTER_COUNT; i++)
		rig->counted[i] = rsvp_rig_count(test, i);
	return 0;
}

void rsvp_rig_build(struct kunit *test, u8 type)
{
	struct rsvp_rig *rig = test->priv;
	const struct rsvp_test_ip ip = { .v6 = rig->flow.v6, .type = type };

	rsvp_test_message(&rig->msg, type, &rig->flow);
	rsvp_test_datagram(&rig->in, &ip, rig->msg.data, rig->msg.len);
}

struct sk_buff *rsvp_rig_skb(struct kunit *test, const u8 *data, unsigned int len, int headroom,
			     unsigned int tailroom)
{
	struct sk_buff *skb = alloc_skb(max(headroom, 0) + len + tailroom, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, skb);
	memset(skb->head, 0xa5, skb_end_offset(skb));
	skb_reserve(skb, headroom < 0 ? skb_tailroom(skb) - len - tailroom : headroom);
	skb_put_data(skb, data, len);
	return skb;
}

struct sk_buff *rsvp_rig_roomy_skb(struct kunit *test)
{
	struct rsvp_rig *rig = test->priv;

	return rsvp_rig_skb(test, rig->in.data, rig->in.len, 128, 512);
}

void rsvp_rig_receive(struct kunit *test, u8 type, struct sk_buff *skb)
{
	struct rsvp_rig *rig = test->priv;
	struct rsvp_session *s;

	/* A case sends one message hundreds of times, and it is not to be taken for a ring. */
	rcu_read_lock();
	s = rsvp_session_from(&rsvp_net(&init_net)->table, 0);
	if (s)
		WRITE_ONCE(s->answers, 0);
	rcu_read_unlock();

	skb->dev = devices[rsvp_test_arrives_by(type)];
	skb->protocol = htons(rig->flow.v6 ? ETH_P_IPV6 : ETH_P_IP);
	skb_reset_mac_header(skb);
	local_bh_disable();
	netif_receive_skb(skb);
	local_bh_enable();
}

void rsvp_rig_tell(struct kunit *test, u8 type)
{
	forget_sent(devices[UPSTREAM]);
	forget_sent(devices[DOWNSTREAM]);
	rsvp_rig_build(test, type);
	rsvp_rig_receive(test, type, rsvp_rig_roomy_skb(test));
}

bool rsvp_rig_take(struct kunit *test, enum rsvp_test_link link)
{
	struct sk_buff *skb = skb_dequeue(sent_by(devices[link]));
	struct rsvp_rig *rig = test->priv;
	u8 *ip = rig->out.data, protocol;

	if (!skb)
		return false;
	rig->out.len = min_t(unsigned int, skb->len, sizeof(rig->out.data));
	skb_copy_bits(skb, 0, ip, rig->out.len);
	consume_skb(skb);

	protocol = ip[rig->flow.v6 ? 6 : 9];
	if (rig->flow.v6)
		rig->out_offset = protocol == NEXTHDR_HOP ? 48 : 40;
	else
		rig->out_offset = 4 * (ip[0] & 0x0f);
	if (protocol == IPPROTO_UDP)
		rig->out_offset += sizeof(struct udphdr);
	KUNIT_ASSERT_GT(test, rig->out.len, rig->out_offset);
	return true;
}

void rsvp_rig_signal(struct kunit *test)
{
	struct rsvp_rig *rig = test->priv;
	const u8 *hop;

	rsvp_rig_tell(test, RSVP_MSG_PATH);
	KUNIT_ASSERT_TRUE(test, rsvp_rig_take(test, DOWNSTREAM));
	hop = rsvp_test_body(rig->out.data + rig->out_offset, rig->out.len - rig->out_offset,
			     RSVP_CLASS_RSVP_HOP);
	KUNIT_ASSERT_NOT_NULL(test, hop);
	rig->flow.lih = get_unaligned_be32(hop + (rig->flow.v6 ? 16 : 4));
	rsvp_rig_tell(test, RSVP_MSG_RESV);
}
