// SPDX-License-Identifier: GPL-2.0
#include "fuzz.h"
#include "lib/alloc.h"

u8 *fuzz_copy(const void *data, size_t len, size_t size)
{
	return memcpy(rsvp_must(malloc(size)), data, len);
}

FILE *fuzz_input(const void *data, size_t len)
{
	return rsvp_must(fmemopen((void *)data, len, "r"));
}

FILE *fuzz_output_open(struct fuzz_output *out)
{
	out->file = rsvp_must(open_memstream(&out->text, &out->len));
	return out->file;
}

void fuzz_output_close(struct fuzz_output *out)
{
	json_t *utf8;
	const u8 *p;

	fclose(out->file);
	utf8 = json_stringn(out->text, out->len);
	assert(utf8);
	json_decref(utf8);
	for (p = (u8 *)out->text; p < (u8 *)out->text + out->len; p++) {
		bool indents = *p == '\t' && p > (u8 *)out->text && p[-1] < ' ';
		bool c0 = (*p < ' ' && *p != '\n' && !indents) || *p == 0x7f;
		bool c1 = *p == 0xc2 && p[1] < 0xa0;

		assert(!c0 && !c1);
	}
}

void fuzz_output_end(struct fuzz_output *out)
{
	fuzz_output_close(out);
	free(out->text);
}

void fuzz_json_end(json_t *value)
{
	char *text = json_dumps(value, JSON_COMPACT);
	json_t *again;

	assert(text);
	again = json_loads(text, JSON_REJECT_DUPLICATES, NULL);
	assert(json_equal(value, again));
	json_decref(again);
	json_decref(value);
	free(text);
}
