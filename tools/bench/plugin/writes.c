// SPDX-License-Identifier: GPL-2.0
/*
 * A QEMU plug-in that counts each of two CPUs' stores to each cache line,
 * between the injector's marks. A trial is work on CPU 0 and then on CPU 1;
 * they take turns, so nothing here needs a lock. The argument is out=FILE, and
 * each line there is: trial, address, stores by each CPU, the last instruction.
 */
#include <err.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "../marks.h"
#include "qemu.h"

#define LINE_BYTES	64
#define SLOTS		(1 << 18)

/* QEMU decides what each callback is given. */
#pragma GCC diagnostic ignored "-Wunused-parameter"

const int qemu_plugin_version = 1;

static struct line {
	uint64_t address;
	uint64_t stores[2];
	uint64_t instruction;
} lines[SLOTS];

static unsigned int used, trial, last_cpu;
static bool counting[2];
static FILE *out;

static void end_trial(void)
{
	for (const struct line *l = lines; l < lines + SLOTS; l++)
		if (l->address)
			fprintf(out, "%u %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 "\n", trial,
				l->address, l->stores[0], l->stores[1], l->instruction);
	memset(lines, 0, sizeof(lines));
	used = 0;
	trial++;
}

static void accessed(unsigned int cpu, uint32_t info, uint64_t address, void *instruction)
{
	uint64_t number = address / LINE_BYTES;
	struct line *l = &lines[number % SLOTS];

	if (!counting[cpu] || !qemu_plugin_mem_is_store(info))
		return;
	while (l->address && l->address != number * LINE_BYTES)
		l = &lines[(l - lines + 1) % SLOTS];
	if (!l->address && ++used == SLOTS)
		errx(1, "too many cache lines in one trial");
	l->address = number * LINE_BYTES;
	l->stores[cpu]++;
	l->instruction = (uintptr_t)instruction;
}

static void begin(unsigned int cpu, void *unused)
{
	if (cpu < last_cpu)
		end_trial();
	last_cpu = cpu;
	counting[cpu] = true;
}

static void end(unsigned int cpu, void *unused)
{
	counting[cpu] = false;
}

static void translated(uint64_t id, void *block)
{
	for (size_t i = 0; i < qemu_plugin_tb_n_insns(block); i++) {
		void *insn = qemu_plugin_tb_get_insn(block, i);
		uintptr_t address = qemu_plugin_insn_vaddr(insn);
		size_t size = qemu_plugin_insn_size(insn);
		/* NOLINTNEXTLINE(performance-no-int-to-ptr): it only comes back to accessed(). */
		void *cookie = (void *)address;
		uint32_t constant = 0;

		/* Programs are in the lower half. */
		if ((intptr_t)address >= 0)
			return;
		if (size > sizeof(constant))
			memcpy(&constant,
			       (const char *)qemu_plugin_insn_data(insn) + size - sizeof(constant),
			       sizeof(constant));
		if (constant == BENCH_MARK_BEGIN)
			qemu_plugin_register_vcpu_insn_exec_cb(insn, begin, NO_REGS, NULL);
		else if (constant == BENCH_MARK_END)
			qemu_plugin_register_vcpu_insn_exec_cb(insn, end, NO_REGS, NULL);
		else
			qemu_plugin_register_vcpu_mem_cb(insn, accessed, NO_REGS, MEM_READ_WRITE,
							 cookie);
	}
}

static void finish(uint64_t id, void *unused)
{
	end_trial();
	if (ferror(out) || fclose(out))
		warn("writing the cache lines");
}

int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv)
{
	if (argc != 1 || strncmp(argv[0], "out=", strlen("out=")))
		errx(1, "the plug-in needs out=FILE");
	out = fopen(argv[0] + strlen("out="), "w");
	if (!out)
		err(1, "%s", argv[0]);
	qemu_plugin_register_vcpu_tb_trans_cb(id, translated);
	qemu_plugin_register_atexit_cb(id, finish, NULL);
	return 0;
}
