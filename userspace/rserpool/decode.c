// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <string.h>
#include <time.h>

#include "decode.h"
#include "describe.h"
#include "util.h"

#define MAGIC_SIZE	4

static json_t *address_json(int family, const uint8_t *address)
{
	char text[INET6_ADDRSTRLEN];

	return json_string(inet_ntop(family, address, text, sizeof(text)));
}

static void set_time(json_t *record, const struct timeval *time)
{
	char text[sizeof("1970-01-01T00:00:00")];
	struct tm tm;

	if (gmtime_r(&time->tv_sec, &tm) && strftime(text, sizeof(text), "%FT%T", &tm))
		pool_json_set(record, "time", json_sprintf("%s.%06ldZ", text, (long)time->tv_usec));
}

static const char *unit_of(const struct pool_place *place)
{
	return place->line ? "line" : "frame";
}

static uint64_t number_of(const struct pool_place *place)
{
	return place->line ? place->line : place->frame;
}

static json_t *place_json(const struct pool_place *place)
{
	const struct pool_ends *ends = &place->ends;
	json_t *record = pool_must(json_object());

	pool_json_set(record, unit_of(place), json_integer((json_int_t)number_of(place)));
	if (!place->transport)
		return record;
	set_time(record, &place->time);
	pool_json_set(record, "transport", json_string(place->transport));
	pool_json_set(record, "src", address_json(ends->family, ends->src));
	pool_json_set(record, "src_port", json_integer(ends->src_port));
	pool_json_set(record, "dst", address_json(ends->family, ends->dst));
	pool_json_set(record, "dst_port", json_integer(ends->dst_port));
	return record;
}

static const char *text_of(const json_t *object, const char *key)
{
	return json_string_value(json_object_get(object, key));
}

static void print_text(FILE *out, const struct pool_place *place, const json_t *record,
		       const json_t *message)
{
	const json_t *error = json_object_get(record, "error");

	fprintf(out, "%s %" PRIu64, unit_of(place), number_of(place));
	if (text_of(record, "time"))
		fprintf(out, " %s", text_of(record, "time"));
	if (place->transport)
		fprintf(out, " %s %s port %u > %s port %u", place->transport,
			text_of(record, "src"), place->ends.src_port, text_of(record, "dst"),
			place->ends.dst_port);
	fputc('\n', out);
	if (message)
		pool_print(out, message, 1);
	if (error)
		fprintf(out, "  %s at offset %lld: %s\n", text_of(error, "verdict"),
			json_integer_value(json_object_get(error, "offset")),
			text_of(error, "cause"));
	if (text_of(record, "report"))
		fprintf(out, "  report %s\n", text_of(record, "report"));
	if (text_of(record, "note"))
		fprintf(out, "  note: %s\n", text_of(record, "note"));
}

/* Print the three parts of a record, and free @message and @outcome. */
static void emit(struct pool_decoder *d, const struct pool_place *place, json_t *message,
		 json_t *outcome)
{
	json_t *record = place_json(place);

	pool_json_set(record, "dialect", json_string(pool_dialects[d->codec.dialect]));
	if (d->codec.dialect == RSERPOOL_RFC5354 && (place->line || place->transport))
		pool_json_set(record, "protocol", json_string(pool_protocols[place->protocol]));
	if ((message && json_object_update(record, message)) || json_object_update(record, outcome))
		pool_must(NULL);
	if (d->json) {
		json_dumpf(record, d->out, JSON_COMPACT);
		fputc('\n', d->out);
	} else {
		print_text(d->out, place, record, message);
	}
	/* The input may be a live capture. */
	fflush(d->out);
	d->records++;
	json_decref(record);
	json_decref(message);
	json_decref(outcome);
}

static void set_error(struct pool_decoder *d, const struct pool_place *place, json_t *outcome,
		      const struct rserpool_error *error)
{
	const char *verdict = error->status == RSERPOOL_E_DISCARD ? "discarded" : "damaged";

	pool_json_set(outcome, "error",
		      json_pack("{ss sI ss}", "verdict", verdict, "offset",
				(json_int_t)error->offset, "cause", error->text));
	if (!d->faults++)
		snprintf(d->first_fault, sizeof(d->first_fault), "%s %" PRIu64 ", offset %zu: %s",
			 unit_of(place), number_of(place), error->offset, error->text);
}

static void set_report(json_t *outcome, const struct rserpool_codec *codec,
		       const struct rserpool_item *message)
{
	static uint8_t bytes[RSERPOOL_MAX_SIZE];
	size_t size = sizeof(bytes);
	struct rserpool_item *report;
	enum rserpool_status status = rserpool_report(codec, message, &report);

	if (report)
		status = rserpool_build(report, bytes, &size, NULL);
	if (status == RSERPOOL_E_TOO_LONG)
		pool_json_set(outcome, "note",
			      json_string("a report is due, but no message can hold it"));
	else if (status)
		pool_must(NULL);
	else if (report)
		pool_json_set(outcome, "report", pool_json_hex(bytes, size));
	rserpool_free(report);
}

bool pool_is_good(const struct rserpool_codec *codec, const uint8_t *bytes, size_t size)
{
	struct rserpool_item *message;
	bool good = !rserpool_parse(codec, bytes, size, &message, NULL);

	rserpool_free(message);
	return good;
}

/* Hex does not say whose it is, and a guess would pass some damaged ASAP as ENRP. */
static void suggest_enrp(json_t *outcome, struct rserpool_codec codec, const uint8_t *bytes,
			 size_t size)
{
	codec.protocol = RSERPOOL_ENRP;
	if (pool_is_good(&codec, bytes, size))
		pool_json_set(outcome, "note", json_string("if this is ENRP, add --protocol enrp"));
}

void pool_message(struct pool_decoder *d, const struct pool_place *place, const uint8_t *bytes,
		  size_t size)
{
	json_t *outcome = pool_must(json_object());
	struct rserpool_codec codec = d->codec;
	struct rserpool_item *message;
	struct rserpool_error error;

	codec.protocol = place->protocol;
	if (rserpool_parse(&codec, bytes, size, &message, &error) == RSERPOOL_E_MEMORY)
		pool_must(NULL);
	if (error.status) {
		set_error(d, place, outcome, &error);
		pool_json_set(outcome, "raw", pool_json_hex(bytes, size));
		if (place->line)
			suggest_enrp(outcome, codec, bytes, size);
	}
	if (!error.status || error.status == RSERPOOL_E_DISCARD)
		set_report(outcome, &codec, message);
	emit(d, place, message ? pool_describe(message) : NULL, outcome);
	rserpool_free(message);
}

void pool_messages(struct pool_decoder *d, const struct pool_place *place, const uint8_t *bytes,
		   size_t size)
{
	while (size) {
		size_t take = size < RSERPOOL_HEADER_SIZE ? 0 : rserpool_size(bytes);

		take = take ? pool_min(take, size) : size;
		pool_message(d, place, bytes, take);
		bytes += take;
		size -= take;
	}
}

void pool_fault(struct pool_decoder *d, const struct pool_place *place, size_t offset,
		const char *format, ...)
{
	struct rserpool_error error = { .status = RSERPOOL_E_TRUNCATED, .offset = offset };
	json_t *outcome = pool_must(json_object());
	va_list args;

	va_start(args, format);
	vsnprintf(error.text, sizeof(error.text), format, args);
	va_end(args);
	/* libpcap's words are not ours. */
	for (char *c = error.text; *c; c++)
		if (!isprint((uint8_t)*c))
			*c = '?';
	set_error(d, place, outcome, &error);
	emit(d, place, NULL, outcome);
}

static bool is_capture(const uint8_t magic[MAGIC_SIZE])
{
	/* pcap with microseconds and with nanoseconds, and pcapng */
	static const uint32_t magics[] = { 0xa1b2c3d4, 0xa1b23c4d, 0x0a0d0d0a };
	uint32_t word = pool_get32(magic);

	for (size_t i = 0; i < ARRAY_SIZE(magics); i++)
		if (word == magics[i] || word == __builtin_bswap32(magics[i]))
			return true;
	return false;
}

/* Look at the first bytes, and put them back. Returns NULL, or why we cannot read this. */
static const char *peek(FILE *in, uint8_t magic[MAGIC_SIZE])
{
	size_t size = fread(magic, 1, MAGIC_SIZE, in);

	if (ferror(in))
		return strerror(errno);
	if (magic[0] == 0x1f && magic[1] == 0x8b)
		return "it is compressed: pipe it through zcat";
	while (size--) {
		if (!is_capture(magic) && magic[0] != '#' && !isprint(magic[size]) &&
		    !isspace(magic[size]))
			return "it is not hex, pcap or pcapng";
		/* C promises room for one byte; glibc and musl have it for four. */
		if (ungetc(magic[size], in) == EOF)
			return "cannot read its start again";
	}
	return NULL;
}

bool pool_decode(struct pool_decoder *d, FILE *in, const char *name)
{
	uint8_t magic[MAGIC_SIZE] = {};
	const char *wrong = peek(in, magic);
	bool read;

	if (wrong) {
		pool_complain(d->err, "%s: %s", name, wrong);
		fclose(in);
		return false;
	}
	pool_know_types(&d->codec);
	read = is_capture(magic) ? pool_read_capture(d, in, name) : pool_read_hex(d, in, name);
	if (d->faults)
		pool_complain(d->err,
			      "%s: %" PRIu64 " of %" PRIu64 " damaged or discarded; first at %s",
			      name, d->faults, d->records, d->first_fault);
	return read && !d->faults;
}
