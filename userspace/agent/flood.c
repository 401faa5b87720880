// SPDX-License-Identifier: GPL-2.0
#include <search.h>
#include <stdlib.h>

#include "flood.h"
#include "lib/alloc.h"
#include "lib/record.h"

/**
 * struct rsvp_repeat - a record that has been written
 * @text: its JSON, without the time
 * @since_ms: when it, or its last summary, was written
 * @count: how often it has come since
 * @link: in the order of @since_ms
 */
struct rsvp_repeat {
	STAILQ_ENTRY(rsvp_repeat) link;
	char *text;
	u64 since_ms;
	u64 count;
};

static int compare_repeats(const void *a, const void *b)
{
	const struct rsvp_repeat *x = a, *y = b;

	return strcmp(x->text, y->text);
}

static char *timeless_text(json_t *record)
{
	json_t *copy = rsvp_must(json_copy(record));
	char *text;

	json_object_del(copy, "time");
	text = rsvp_must(json_dumps(copy, JSON_COMPACT));
	json_decref(copy);
	return text;
}

static void end_period(struct rsvp_flood *f)
{
	const json_t *count;
	const char *event;
	json_t *summary;

	json_object_foreach(f->counts, event, count) {
		if ((u64)json_integer_value(count) <= f->rate)
			continue;
		summary = rsvp_record_new("suppressed");
		rsvp_json_set_name(summary, "of", event);
		rsvp_json_set_uint(summary, "count", json_integer_value(count) - f->rate);
		f->write(summary, f->arg);
		json_decref(summary);
	}
	json_decref(f->counts);
	f->counts = NULL;
}

/* Write @record, unless its event has used up this period's share. */
static bool pass(struct rsvp_flood *f, json_t *record, u64 now_ms)
{
	const char *event = json_string_value(json_object_get(record, "event"));
	json_t *count;

	if (now_ms >= f->period_end_ms)
		end_period(f);
	if (f->rate && !f->counts) {
		f->counts = rsvp_json_object();
		f->period_end_ms = now_ms + RSVP_FLOOD_PERIOD_MS;
	}
	if (f->rate) {
		count = json_object_get(f->counts, event) ?:
			rsvp_json_set(f->counts, event, json_integer(0));
		json_integer_set(count, json_integer_value(count) + 1);
		if ((u64)json_integer_value(count) > f->rate) {
			f->withheld++;
			return false;
		}
	}
	f->write(record, f->arg);
	return true;
}

static void enqueue(struct rsvp_flood *f, struct rsvp_repeat *r, u64 now_ms)
{
	if (STAILQ_EMPTY(&f->by_age))
		STAILQ_INIT(&f->by_age);
	r->since_ms = now_ms;
	r->count = 0;
	STAILQ_INSERT_TAIL(&f->by_age, r, link);
}

/* Takes over @text. With no room, its repeats are written like any other record. */
static void remember(struct rsvp_flood *f, char *text, u64 now_ms)
{
	struct rsvp_repeat *r;

	if (f->repeat_count == RSVP_REPEATS_MAX ||
	    f->repeat_bytes + strlen(text) > RSVP_REPEAT_BYTES_MAX) {
		free(text);
		return;
	}
	r = rsvp_alloc(sizeof(*r));
	r->text = text;
	rsvp_must(tsearch(r, &f->repeats, compare_repeats));
	f->repeat_count++;
	f->repeat_bytes += strlen(text);
	enqueue(f, r, now_ms);
}

static void forget(struct rsvp_flood *f, struct rsvp_repeat *r)
{
	tdelete(r, &f->repeats, compare_repeats);
	f->repeat_count--;
	f->repeat_bytes -= strlen(r->text);
	free(r->text);
	free(r);
}

void rsvp_flood_take(struct rsvp_flood *f, json_t *record, bool once, u64 now_ms)
{
	struct rsvp_repeat key = { .text = once && f->repeat_ms ? timeless_text(record) : NULL };
	struct rsvp_repeat **seen = key.text ? tfind(&key, &f->repeats, compare_repeats) : NULL;

	if (seen) {
		(*seen)->count++;
		f->withheld++;
	} else if (pass(f, record, now_ms) && key.text) {
		remember(f, key.text, now_ms);
		return;
	}
	free(key.text);
}

static void end_oldest(struct rsvp_flood *f, u64 now_ms, bool keep)
{
	struct rsvp_repeat *r = STAILQ_FIRST(&f->by_age);
	json_t *summary;

	STAILQ_REMOVE_HEAD(&f->by_age, link);
	if (r->count) {
		summary = rsvp_record_new("repeated");
		rsvp_json_set_uint(summary, "count", r->count);
		rsvp_json_set(summary, "record", json_loads(r->text, 0, NULL) ?: json_object());
		pass(f, summary, now_ms);
		json_decref(summary);
	}
	/* One that is still coming is not news when it next comes. */
	if (r->count && keep)
		enqueue(f, r, now_ms);
	else
		forget(f, r);
}

bool rsvp_flood_tick(struct rsvp_flood *f, u64 now_ms)
{
	while (f->repeat_count && STAILQ_FIRST(&f->by_age)->since_ms + f->repeat_ms <= now_ms)
		end_oldest(f, now_ms, true);
	if (now_ms >= f->period_end_ms)
		end_period(f);
	return f->repeat_count || f->counts;
}

void rsvp_flood_flush(struct rsvp_flood *f)
{
	while (f->repeat_count)
		end_oldest(f, 0, false);
	end_period(f);
}
