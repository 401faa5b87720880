/* SPDX-License-Identifier: GPL-2.0 */
/* 'rserpool-msg encode': JSON records to lines of hex. */
#ifndef _RSERPOOL_ENCODE_H
#define _RSERPOOL_ENCODE_H

#include <stdio.h>

#include "rserpool.h"

/**
 * struct pool_encoder - one run
 * @codec: for records that do not name their own dialect or protocol
 * @out: for the hex
 * @err: for complaints
 * @dialect_given: the user named the dialect, so a record may not name the other
 */
struct pool_encoder {
	struct rserpool_codec codec;
	FILE *out;
	FILE *err;
	bool dialect_given;
};

/* Read all of @in, and close it. Returns whether every record became a line. */
bool pool_encode(const struct pool_encoder *e, FILE *in, const char *name);

#endif /* _RSERPOOL_ENCODE_H */
