// SPDX-License-Identifier: GPL-2.0
/* rserpool-msg: one byte of options, and then hex or a capture to decode, or JSON to encode. */
#include "fuzz.h"
#include "rserpool/decode.h"
#include "rserpool/encode.h"

#define CHOOSE_DRAFT	BIT(0)
#define CHOOSE_ENRP	BIT(1)
#define CHOOSE_JSON	BIT(2)
#define CHOOSE_ENCODE	BIT(3)

/* Returns whether every record became a line. */
static bool encode(const struct rserpool_codec *codec, const void *json, size_t size)
{
	struct fuzz_output out, errors;
	struct pool_encoder e = {
		.codec = *codec,
		.out = fuzz_output_open(&out),
		.err = fuzz_output_open(&errors),
	};
	bool good = pool_encode(&e, fuzz_input(json, size), "input");

	fuzz_output_end(&out);
	fuzz_output_end(&errors);
	assert(good || errors.len);
	return good;
}

static void decode(const struct rserpool_codec *codec, const u8 *data, size_t size, bool json)
{
	struct fuzz_output out, errors;
	struct pool_decoder d = {
		.codec = *codec,
		.out = fuzz_output_open(&out),
		.err = fuzz_output_open(&errors),
		.json = json,
	};
	bool good = pool_decode(&d, fuzz_input(data, size), "input");

	fuzz_output_close(&out);
	fuzz_output_end(&errors);
	assert(good || errors.len);
	/* What is printed of sound messages can be encoded. */
	if (json) {
		bool encoded = encode(codec, out.text, out.len);

		assert(encoded || !good);
	}
	free(out.text);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct rserpool_codec codec = {};

	if (!size)
		return 0;
	codec.dialect = data[0] & CHOOSE_DRAFT ? RSERPOOL_DRAFT : RSERPOOL_RFC5354;
	codec.protocol = data[0] & CHOOSE_ENRP ? RSERPOOL_ENRP : RSERPOOL_ASAP;
	if (data[0] & CHOOSE_ENCODE)
		encode(&codec, data + 1, size - 1);
	else
		decode(&codec, data + 1, size - 1, data[0] & CHOOSE_JSON);
	return 0;
}
