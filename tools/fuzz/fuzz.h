/* SPDX-License-Identifier: GPL-2.0 */
/* What the targets share. A target states each property with assert(). */
#ifndef _RSVP_FUZZ_H
#define _RSVP_FUZZ_H

#include <assert.h>
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

#include "wire/port.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

/* A copy of @len bytes in a block of just @size, so that ASan sees one byte too many. */
u8 *fuzz_copy(const void *data, size_t len, size_t size);

/* A stream that reads those bytes. */
FILE *fuzz_input(const void *data, size_t len);

/**
 * struct fuzz_output - what the code under test prints
 * @file: where it prints
 * @text: all of that, once @file is closed; the caller frees it
 * @len: its length
 */
struct fuzz_output {
	FILE *file;
	char *text;
	size_t len;
};

/* Returns @out->file. */
FILE *fuzz_output_open(struct fuzz_output *out);

/* Close it, and check that it is UTF-8 whose only control characters end or indent lines. */
void fuzz_output_close(struct fuzz_output *out);

/* The same, and free the text. */
void fuzz_output_end(struct fuzz_output *out);

/* Check that @value can be written and read again, and release it. */
void fuzz_json_end(json_t *value);

#endif /* _RSVP_FUZZ_H */
