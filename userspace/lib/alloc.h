/* SPDX-License-Identifier: GPL-2.0 */
/* Memory for programs that cannot go on without it. */
#ifndef _RSVP_LIB_ALLOC_H
#define _RSVP_LIB_ALLOC_H

#include <stddef.h>

/* Returns @p. If that is NULL, says that memory ran out and exits. */
void *rsvp_must(void *p) __attribute__((returns_nonnull));

/* Zeroed, and never NULL. */
void *rsvp_alloc(size_t size) __attribute__((returns_nonnull));

#endif /* _RSVP_LIB_ALLOC_H */
