/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the injector and the relay agree on. After each batch the relay writes
 * a receipt, one byte that says how many packets it took. The injector waits
 * for it, so that on one CPU the batches are full and no socket overflows.
 */
#ifndef _RSVP_BENCH_BATCH_H
#define _RSVP_BENCH_BATCH_H

#define BENCH_BATCH		32
#define BENCH_PACKET_MAX	2048

#endif /* _RSVP_BENCH_BATCH_H */
