/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's injector stores these constants, and the QEMU plug-in knows the instructions. */
#ifndef _RSVP_BENCH_MARKS_H
#define _RSVP_BENCH_MARKS_H

#define BENCH_MARK_BEGIN	0x52535642
#define BENCH_MARK_END		0x52535645

#endif /* _RSVP_BENCH_MARKS_H */
