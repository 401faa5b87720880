// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <stdlib.h>

#include "alloc.h"

void *rsvp_must(void *p)
{
	if (!p)
		errx(EXIT_FAILURE, "out of memory");
	return p;
}

void *rsvp_alloc(size_t size)
{
	return rsvp_must(calloc(1, size ? size : 1));
}
