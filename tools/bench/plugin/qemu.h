/* SPDX-License-Identifier: GPL-2.0 */
/* The part of QEMU's plug-in interface that is used here. Debian has no package with its header. */
#ifndef _RSVP_BENCH_QEMU_H
#define _RSVP_BENCH_QEMU_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { NO_REGS = 0, MEM_READ_WRITE = 3 };
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t id, void (*cb)(uint64_t, void *));
void qemu_plugin_register_atexit_cb(uint64_t id, void (*cb)(uint64_t, void *), void *arg);
void qemu_plugin_register_vcpu_insn_exec_cb(void *insn, void (*cb)(unsigned int, void *),
					    int flags, void *arg);
void qemu_plugin_register_vcpu_mem_cb(void *insn,
				      void (*cb)(unsigned int, uint32_t, uint64_t, void *),
				      int flags, int rw, void *arg);
bool qemu_plugin_mem_is_store(uint32_t info);
size_t qemu_plugin_tb_n_insns(const void *block);
void *qemu_plugin_tb_get_insn(const void *block, size_t index);
const void *qemu_plugin_insn_data(const void *insn);
size_t qemu_plugin_insn_size(const void *insn);
uint64_t qemu_plugin_insn_vaddr(const void *insn);
int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv);

#endif /* _RSVP_BENCH_QEMU_H */
