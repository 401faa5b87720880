// SPDX-License-Identifier: GPL-2.0
/*
 * Run a command on a machine with one CPU, sample its instruction pointer on a
 * timer, and write the addresses to a file as 64-bit words. It needs no PMU.
 */
#include <err.h>
#include <linux/perf_event.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

/* A prime, to stay out of step with loops, and long enough that perf does not throttle it. */
#define PERIOD_NS	12007
/* Room for a million samples, so that nothing need read the ring during the run. */
#define RING_BYTES	(16 << 20)

struct record {
	struct perf_event_header header;
	uint64_t ip;
};

static int open_timer(void)
{
	struct perf_event_attr attr = {
		.type = PERF_TYPE_SOFTWARE,
		.size = sizeof(attr),
		.config = PERF_COUNT_SW_CPU_CLOCK,
		.sample_period = PERIOD_NS,
		.sample_type = PERF_SAMPLE_IP,
		.disabled = 1,
		.inherit = 1,
		.enable_on_exec = 1,
	};
	int fd = syscall(SYS_perf_event_open, &attr, 0, 0, -1, PERF_FLAG_FD_CLOEXEC);

	if (fd < 0)
		err(1, "perf_event_open");
	return fd;
}

static void run(char **command)
{
	pid_t pid = fork();
	int status;

	if (!pid) {
		execvp(command[0], command);
		err(1, "%s", command[0]);
	}
	if (pid < 0 || waitpid(pid, &status, 0) < 0 || status)
		errx(1, "%s failed", command[0]);
}

static void save(const struct perf_event_mmap_page *ring, const char *path)
{
	const char *data = (const char *)ring + ring->data_offset;
	const struct record *r;
	FILE *out = fopen(path, "w");

	if (!out)
		err(1, "%s", path);
	if (ring->data_head + 2 * sizeof(*r) > RING_BYTES)
		errx(1, "too many samples: send fewer messages");
	for (uint64_t at = 0; at < ring->data_head; at += r->header.size) {
		r = (const struct record *)(data + at);
		if (r->header.type == PERF_RECORD_SAMPLE)
			fwrite(&r->ip, sizeof(r->ip), 1, out);
	}
	if (ferror(out) || fclose(out))
		err(1, "%s", path);
}

int main(int argc, char **argv)
{
	void *ring;
	int fd;

	if (argc < 3)
		errx(1, "usage: sample FILE COMMAND...");
	fd = open_timer();
	ring = mmap(NULL, getpagesize() + RING_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (ring == MAP_FAILED)
		err(1, "mmap");
	run(argv + 2);
	save(ring, argv[1]);
	return 0;
}
