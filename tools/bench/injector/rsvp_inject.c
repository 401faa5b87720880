// SPDX-License-Identifier: GPL-2.0
/*
 * Make a dummy device receive one frame many times, each with another key, and
 * time the stack's work on them. Building the packets is not timed. A request
 * is one write to /proc/rsvp_inject, for the namespace where that was opened.
 */
#include <linux/etherdevice.h>
#include <linux/module.h>
#include <linux/nsproxy.h>
#include <linux/proc_fs.h>
#include <linux/sched/signal.h>
#include <linux/sizes.h>
#include <net/rtnetlink.h>

#include "batch.h"
#include "keys.h"
#include "marks.h"

/* As a driver has them: a buffer holds any ordinary frame, and a split one keeps its headers. */
#define BUFFER_BYTES	1536
#define SPLIT_BUFFER	256
#define SPLIT_AT	64
#define FRAME_MAX	(ETH_HLEN + SZ_64K)

enum shape { LINEAR, CLONED, PAGED, SHAPES };

/**
 * struct order - a request
 * @frame: points to the frame with key 0
 * @times: points to a u64 for each round's nanoseconds, or is 0
 * @seed: for choosing LSPs at random, or 0 to take them in turn
 * @len: of the frame
 * @ifindex: the device
 * @count: how many to send, in rounds of BENCH_BATCH
 * @first: the first LSP's index
 * @lsps: how many LSPs there are to choose from
 * @key_at: the offset of the key
 * @checksum_at: the offset of the Internet checksum that covers it
 * @shape: enum shape
 */
struct order {
	u64 frame;
	u64 times;
	u64 seed;
	u32 len;
	u32 ifindex;
	u32 count;
	u32 first;
	u32 lsps;
	u32 key_at;
	u32 checksum_at;
	u32 shape;
};

struct run {
	struct order order;
	struct net_device *dev;
	u8 *frame;
	u16 checksum;
	u32 made;
	u32 mark;
};

static void set_next_key(struct run *run)
{
	struct order *o = &run->order;
	u32 index = o->seed ? rsvp_random_index(&o->seed, o->lsps) : run->made % o->lsps;
	u32 key = rsvp_key_of_index(o->first + index);

	rsvp_set32(run->frame + o->key_at, key);
	rsvp_set16(run->frame + o->checksum_at, rsvp_checksum_with_key(run->checksum, key));
	run->made++;
}

static struct sk_buff *make_packet(struct run *run)
{
	u32 len = run->order.len, paged = run->order.shape == PAGED ? len - SPLIT_AT : 0;
	u32 room = paged ? SPLIT_BUFFER : max_t(u32, len + SPLIT_BUFFER, BUFFER_BYTES);
	struct sk_buff *skb;
	int err;

	skb = alloc_skb_with_frags(NET_SKB_PAD + NET_IP_ALIGN + room, paged, 0, &err, GFP_KERNEL);
	if (!skb)
		return NULL;
	skb_reserve(skb, NET_SKB_PAD + NET_IP_ALIGN);
	skb_put(skb, len - paged);
	skb->data_len = paged;
	skb->len = len;
	set_next_key(run);
	skb_store_bits(skb, 0, run->frame, len);
	skb->protocol = eth_type_trans(skb, run->dev);
	return skb;
}

/* Returns the nanoseconds, or an error. */
static s64 run_round(struct run *run, unsigned int count)
{
	struct sk_buff *packets[BENCH_BATCH], *originals[BENCH_BATCH];
	bool cloned = run->order.shape == CLONED;
	unsigned int i, made;
	u64 start, end;

	for (made = 0; made < count; made++) {
		originals[made] = make_packet(run);
		if (!originals[made])
			break;
		packets[made] = cloned ? skb_clone(originals[made], GFP_KERNEL) : originals[made];
		if (!packets[made]) {
			kfree_skb(originals[made]);
			break;
		}
	}
	local_bh_disable();
	start = ktime_get_ns();
	WRITE_ONCE(run->mark, BENCH_MARK_BEGIN);
	for (i = 0; i < made; i++) {
		netif_receive_skb(packets[i]);
		if (cloned)
			consume_skb(originals[i]);
	}
	WRITE_ONCE(run->mark, BENCH_MARK_END);
	end = ktime_get_ns();
	local_bh_enable();
	return made == count ? end - start : -ENOMEM;
}

static int run_rounds(struct run *run)
{
	u64 __user *times = u64_to_user_ptr(run->order.times);
	s64 ns;

	while (run->made < run->order.count) {
		ns = run_round(run, min_t(u32, run->order.count - run->made, BENCH_BATCH));
		if (ns < 0)
			return ns;
		if (times && copy_to_user(times++, &ns, sizeof(ns)))
			return -EFAULT;
		if (fatal_signal_pending(current))
			return -EINTR;
		cond_resched();
	}
	return 0;
}

static int run_on_device(struct run *run, struct net *net)
{
	int err = -ENODEV;

	run->dev = dev_get_by_index(net, run->order.ifindex);
	if (run->dev && run->dev->rtnl_link_ops && !strcmp(run->dev->rtnl_link_ops->kind, "dummy"))
		err = run_rounds(run);
	dev_put(run->dev);
	return err;
}

static ssize_t inject_write(struct file *file, const char __user *from, size_t len, loff_t *pos)
{
	struct run run = {};
	struct order *o = &run.order;
	int err;

	if (len != sizeof(*o))
		return -EINVAL;
	if (copy_from_user(o, from, len))
		return -EFAULT;
	if (o->len <= SPLIT_AT || o->len > FRAME_MAX || o->key_at > o->len - 4 ||
	    o->checksum_at > o->len - 2 || !o->lsps || o->shape >= SHAPES)
		return -EINVAL;
	run.frame = vmemdup_user(u64_to_user_ptr(o->frame), o->len);
	if (IS_ERR(run.frame))
		return PTR_ERR(run.frame);
	run.checksum = rsvp_get16(run.frame + o->checksum_at);
	err = run_on_device(&run, file->private_data);
	kvfree(run.frame);
	return err ?: len;
}

static int inject_open(struct inode *inode, struct file *file)
{
	if (!capable(CAP_NET_ADMIN))
		return -EPERM;
	file->private_data = get_net(current->nsproxy->net_ns);
	return 0;
}

static int inject_release(struct inode *inode, struct file *file)
{
	put_net(file->private_data);
	return 0;
}

static const struct proc_ops inject_ops = {
	.proc_open = inject_open,
	.proc_write = inject_write,
	.proc_release = inject_release,
};

static int __init inject_init(void)
{
	return proc_create(KBUILD_MODNAME, 0200, NULL, &inject_ops) ? 0 : -ENOMEM;
}

static void __exit inject_exit(void)
{
	remove_proc_entry(KBUILD_MODNAME, NULL);
}

module_init(inject_init);
module_exit(inject_exit);
MODULE_DESCRIPTION("Packet injector for the nf_rsvp benchmark");
MODULE_LICENSE("GPL");
