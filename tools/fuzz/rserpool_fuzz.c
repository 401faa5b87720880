// SPDX-License-Identifier: GPL-2.0
/* librserpool: one byte of choices, and then a message or a parameter. */
#include "fuzz.h"
#include "rserpool/rserpool.h"

#define CHOOSE_DRAFT		BIT(0)
#define CHOOSE_ENRP		BIT(1)
#define CHOOSE_PARAMETER	BIT(2)
#define CHOOSE_KNOWN		BIT(3)

static void walk(const struct rserpool_item *item)
{
	size_t size;
	const u8 *data = rserpool_data(item, &size);

	assert(rserpool_name(rserpool_kind(item)));
	free(fuzz_copy(data, size, size));
	for (item = rserpool_first(item); item; item = rserpool_next(item))
		walk(item);
}

/* What parses is built again to the byte, and not in less room. */
static void check_rebuilding(const struct rserpool_item *item, const u8 *data, size_t size)
{
	size_t room = data[size - 1] % size;
	u8 *built = fuzz_copy("", 0, room);
	enum rserpool_status status = rserpool_build(item, built, &room, NULL);

	assert(status == RSERPOOL_E_TOO_LONG);
	free(built);
	room = size;
	built = fuzz_copy("", 0, room);
	status = rserpool_build(item, built, &room, NULL);
	assert(!status && room == size && !memcmp(built, data, size));
	free(built);
}

/* A report is itself sound, and draws no report. */
static void check_report(const struct rserpool_codec *codec, const struct rserpool_item *received)
{
	struct rserpool_item *report, *parsed, *echo = NULL;
	enum rserpool_status status = rserpool_report(codec, received, &report);
	static u8 data[RSERPOOL_MAX_SIZE];
	size_t size = sizeof(data);

	assert(!status || status == RSERPOOL_E_TOO_LONG);
	if (!report)
		return;
	status = rserpool_build(report, data, &size, NULL);
	assert(!status);
	if (codec->dialect == RSERPOOL_DRAFT)
		status = rserpool_parse_parameter(codec->dialect, data, size, &parsed, NULL);
	else
		status = rserpool_parse(codec, data, size, &parsed, NULL) ?:
			 rserpool_report(codec, parsed, &echo);
	assert(!status && !echo);
	rserpool_free(parsed);
	rserpool_free(report);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct rserpool_codec codec;
	enum rserpool_status status;
	struct rserpool_error error;
	struct rserpool_item *item;
	u8 choices;

	if (!size--)
		return 0;
	choices = *data++;
	codec.dialect = choices & CHOOSE_DRAFT ? RSERPOOL_DRAFT : RSERPOOL_RFC5354;
	codec.protocol = choices & CHOOSE_ENRP ? RSERPOOL_ENRP : RSERPOOL_ASAP;
	memset(codec.knows, !!(choices & CHOOSE_KNOWN), sizeof(codec.knows));
	if (choices & CHOOSE_PARAMETER)
		status = rserpool_parse_parameter(codec.dialect, data, size, &item, &error);
	else
		status = rserpool_parse(&codec, data, size, &item, &error);
	assert(status == error.status);
	if (item)
		walk(item);
	if (status)
		assert(*error.text && error.offset <= size);
	else
		check_rebuilding(item, data, size);
	if (!(choices & CHOOSE_PARAMETER) && (!status || status == RSERPOOL_E_DISCARD))
		check_report(&codec, item);
	rserpool_free(item);
	return 0;
}
