// SPDX-License-Identifier: GPL-2.0
/* rsvpctl decode under the sanitizers, with each byte of its input changed or cut off in turn. */
#include <sys/mman.h>
#include <unistd.h>

#include "rsvpctl/rsvpctl.h"
#include "wire_fixture.h"

#define MACS		"020000000001 020000000002"
#define IPV6(len, next)	"60000000" #len #next "40" V6(01) V6(09)
/* A Bundle of one PathErr with a user error: 64 bytes, in two halves. */
#define FIRST_HALF	"110c 0000 4000 0040  1003 0000 4000 0038" SESSION "000c 06 01"
#define SECOND_HALF	V4(03) "00 21 0000  0018 c2 01 00007ed9 00 03 0001 61626300" \
			"07 08 010203040506"
#define BUNDLE		FIRST_HALF SECOND_HALF

#define PCAP_HEADER	"a1b2c3d4 0002 0004 00000000 00000000 0000ffff 00000001"
#define RECORD_HEADER	"00000001 00000002 00000076 00000076"
#define VLAN_AND_MPLS	"8100 0005 8847 000101ff"
#define IPV4_AND_ALERT	"4600 0060 0001 0000 4011 0000" V4(01) V4(09) "94040000"
#define UDP		"0d7f c350 0048 0000"

static const char pcap[] = PCAP_HEADER RECORD_HEADER MACS VLAN_AND_MPLS IPV4_AND_ALERT UDP BUNDLE;

#define BLOCK(type, len, body)	"000000" #type "000000" #len body "000000" #len
#define SECTION		"0a0d0d0a 0000001c 1a2b3c4d 0001 0000 ffffffff ffffffff 0000001c"
#define INTERFACE	BLOCK(01, 1c, "0065 0000 00000000  0009 0001 09000000")
#define FIRST_FRAGMENT	IPV6(0030, 00) "2c00 0502 0001 0100  2e00 0001 00000007" FIRST_HALF
#define LAST_FRAGMENT	IPV6(0028, 2c) "2e00 0020 00000007" SECOND_HALF

static const char pcapng[] = SECTION INTERFACE
	BLOCK(06, 78, "00000000 00000000 00000001 00000058 00000058" FIRST_FRAGMENT)
	BLOCK(03, 60, "00000050" LAST_FRAGMENT);

static const char dump[] =
	"00000000  10 14 00 00 01 00 00 14  00 0c 16 01 00 00 00 01  |................|\n"
	"00000010  00 00 00 02                                       |....|\n00000014\n";

static int capture(int fd)
{
	int file = memfd_create("output", 0);

	fflush(NULL);
	assert_int_equal(dup2(file, fd), fd);
	return file;
}

static void restore(int fd, int saved)
{
	fflush(NULL);
	dup2(saved, fd);
	close(saved);
}

/* Returns the exit status, and in @packets the output if it is JSON. */
static int decode(const u8 *data, size_t len, json_t **packets)
{
	int in = memfd_create("input", 0), saved = dup(STDOUT_FILENO), out, status;
	struct rsvp_ctl ctl = { .json = true };
	char path[32], *words[] = { path, NULL };
	FILE *errors = stderr, *output;

	assert_int_equal(write(in, data, len), len);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", in);
	out = capture(STDOUT_FILENO);
	/* Not the descriptor, to which the sanitizers report. */
	stderr = fopen("/dev/null", "we");
	status = rsvp_decode_command.run(&ctl, words);
	fclose(stderr);
	stderr = errors;
	restore(STDOUT_FILENO, saved);
	lseek(out, 0, SEEK_SET);
	output = fdopen(out, "r");
	*packets = json_loadf(output, 0, NULL);
	fclose(output);
	close(in);
	return status;
}

/* The output is JSON, and the exit status is 1 just when that names damage. */
static void assert_status_fits_output(const u8 *data, size_t len)
{
	json_t *packets;
	int status = decode(data, len, &packets);
	bool damaged = false;

	assert_non_null(packets);
	for (size_t i = 0; i < json_array_size(packets); i++)
		damaged |= !!json_object_get(json_array_get(packets, i), "damage");
	assert_int_equal(status, damaged);
	json_decref(packets);
}

static void assert_survives(struct bytes b)
{
	static const u8 flips[] = { 0x01, 0x14, 0xff };
	json_t *packets;
	u8 original;

	assert_int_equal(decode(b.data, b.len, &packets), 0);
	assert_int_equal(json_array_size(packets), 1);
	json_decref(packets);
	/* Without its first bytes, the input would be of no format at all. */
	for (size_t at = 4; at < b.len; at++) {
		assert_status_fits_output(b.data, at);
		original = b.data[at];
		for (size_t i = 0; i <= ARRAY_SIZE(flips); i++) {
			b.data[at] = i < ARRAY_SIZE(flips) ? original ^ flips[i] : 0;
			assert_status_fits_output(b.data, b.len);
		}
		b.data[at] = original;
	}
}

static void damaged_pcap(void **state)
{
	assert_survives(hex(pcap));
}

static void damaged_pcapng(void **state)
{
	assert_survives(hex(pcapng));
}

static void damaged_dump(void **state)
{
	assert_survives(resized((struct bytes){ (u8 *)dump, strlen(dump) }, strlen(dump)));
}

/* Each shorter frame has a buffer of its own size, so that ASan sees a read past its end. */
static void frames_cut_short_by_the_capture(void **state)
{
	static const size_t headers = 24 + 16, captured_field = 24 + 8 + 2;
	struct bytes b = hex(pcap);

	for (size_t len = 0; len < b.len - headers; len++) {
		set_length(b.data + captured_field, len);
		assert_status_fits_output(b.data, headers + len);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(damaged_pcap),
		WIRE_TEST(damaged_pcapng),
		WIRE_TEST(damaged_dump),
		WIRE_TEST(frames_cut_short_by_the_capture),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
