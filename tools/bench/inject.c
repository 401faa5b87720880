// SPDX-License-Identifier: GPL-2.0
/*
 * Send one Ethernet frame many times, each with another key, and print the
 * nanoseconds that each round took. The kernel handles a frame sent into a
 * veth before the call returns, so the time includes the receiver's work.
 */
#include <err.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "batch.h"
#include "keys.h"

#define USAGE \
	"usage: inject [-s] [-p] DEV ROUNDS COUNT KEYS KEY_AT CHECKSUM_AT FRAME\n" \
	"  FRAME is in hex, with four zero bytes at offset KEY_AT and a correct checksum\n" \
	"  -s  take the keys in turn, not at random\n" \
	"  -p  after each batch, wait for the relay's receipts on standard input"

/**
 * struct stream - what to send
 * @frame: the frame with key 0
 * @len: its length
 * @key_at: the offset of the key
 * @checksum_at: the offset of the Internet checksum that covers the key
 * @keys: how many keys there are
 * @state: of the generator, or the next key under @in_turn
 * @in_turn: option -s
 * @paced: option -p
 */
struct stream {
	u8 frame[BENCH_PACKET_MAX];
	u32 len;
	u32 key_at;
	u32 checksum_at;
	u32 keys;
	u64 state;
	bool in_turn;
	bool paced;
};

static u8 frames[BENCH_BATCH][BENCH_PACKET_MAX];
static struct iovec vectors[BENCH_BATCH];
static struct mmsghdr headers[BENCH_BATCH];

static void set_next_key(struct stream *s, u8 *frame)
{
	u32 index = s->in_turn ? s->state++ % s->keys : rsvp_random_index(&s->state, s->keys);
	u32 key = rsvp_key_of_index(index);

	rsvp_set32(frame + s->key_at, key);
	rsvp_set16(frame + s->checksum_at,
		   rsvp_checksum_with_key(rsvp_get16(s->frame + s->checksum_at), key));
}

static void await_receipts(int owed)
{
	u8 receipt;

	for (; owed > 0; owed -= receipt)
		if (read(STDIN_FILENO, &receipt, 1) != 1)
			errx(1, "the relay has ended");
}

static u64 now_ns(void)
{
	struct timespec t;

	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec * 1000000000ULL + t.tv_nsec;
}

static u64 run_round(int fd, struct stream *s, u32 count)
{
	u64 start = now_ns();

	while (count) {
		int batch = count < BENCH_BATCH ? count : BENCH_BATCH;

		for (int i = 0; i < batch; i++)
			set_next_key(s, frames[i]);
		if (sendmmsg(fd, headers, batch, 0) != batch)
			err(1, "sendmmsg");
		if (s->paced)
			await_receipts(batch);
		count -= batch;
	}
	return now_ns() - start;
}

static int open_device(const char *name)
{
	struct sockaddr_ll link = { .sll_family = AF_PACKET, .sll_ifindex = if_nametoindex(name) };
	int fd = socket(AF_PACKET, SOCK_RAW, 0);

	if (fd < 0 || !link.sll_ifindex || bind(fd, (struct sockaddr *)&link, sizeof(link)))
		err(1, "%s", name);
	return fd;
}

static u32 number(const char *text)
{
	char *end;
	u64 value = strtoull(text, &end, 10);

	if (*end || !value || value > UINT32_MAX)
		errx(1, "'%s' is not a positive number", text);
	return value;
}

static void read_frame(struct stream *s, const char *hex)
{
	size_t digits = strlen(hex);

	if (digits % 2 || digits > 2 * sizeof(s->frame) || hex[strspn(hex, "0123456789abcdef")])
		errx(1, "the frame is not hex, or is longer than %zu bytes", sizeof(s->frame));
	for (s->len = 0; s->len < digits / 2; s->len++, hex += 2)
		s->frame[s->len] = strtoul((char []){ hex[0], hex[1], 0 }, NULL, 16);
	if (s->key_at + 4ULL > s->len || s->checksum_at + 2ULL > s->len)
		errx(1, "an offset lies outside the frame");
}

int main(int argc, char **argv)
{
	static struct stream s;
	u32 rounds, count;
	int option, fd;

	while ((option = getopt(argc, argv, "sp")) != -1) {
		if (option == '?')
			errx(1, USAGE);
		s.in_turn |= option == 's';
		s.paced |= option == 'p';
	}
	if (argc - optind != 7)
		errx(1, USAGE);
	argv += optind;
	rounds = number(argv[1]);
	count = number(argv[2]);
	s.keys = number(argv[3]);
	s.key_at = number(argv[4]);
	s.checksum_at = number(argv[5]);
	read_frame(&s, argv[6]);
	fd = open_device(argv[0]);

	for (int i = 0; i < BENCH_BATCH; i++) {
		memcpy(frames[i], s.frame, s.len);
		vectors[i] = (struct iovec){ frames[i], s.len };
		headers[i].msg_hdr = (struct msghdr){ .msg_iov = &vectors[i], .msg_iovlen = 1 };
	}
	while (rounds--)
		printf("%llu\n", (unsigned long long)run_round(fd, &s, count));
	return 0;
}
