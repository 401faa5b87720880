// SPDX-License-Identifier: GPL-2.0
/* What the programs read inside objects: every description, and the agent's crankback. */
#include "agent/crankback_hops.h"
#include "lib/alarm_spec.h"
#include "lib/flowname.h"
#include "lib/message.h"
#include "lib/te.h"
#include "mutate.h"

static void describe(const u8 *data, size_t size)
{
	json_t *damage = json_array(), *message = rsvp_msg_json(data, size, damage, 0);
	struct fuzz_output out;
	struct rsvp_msg m;

	/* What the module would refuse is never shown as sound. */
	assert(json_array_size(damage) || !rsvp_parse(&m, data, size));
	json_decref(damage);
	if (!message)
		return;
	rsvp_msg_print(fuzz_output_open(&out), message, 0);
	fuzz_output_end(&out);
	fuzz_json_end(message);
}

/* The EXCLUDE_ROUTE that is made from an error can be read by the next node. */
static void learn(const struct rsvp_obj *error, const struct rsvp_msg *m)
{
	const struct rsvp_obj *xro = rsvp_find_class(m, RSVP_CLASS_EXCLUDE_ROUTE);
	struct rsvp_blockages set = {}, next = {};
	static u8 data[RSVP_MSG_MAX];
	struct rsvp_writer w = { data, sizeof(data), 0 };
	struct rsvp_hops hops;
	bool sound;

	rsvp_blockages_learn(&set, error);
	json_decref(rsvp_blockages_json(&set));
	rsvp_put_exclusions(&w, &set);
	assert(rsvp_if_ids_valid(data, w.len));

	w.len = 0;
	rsvp_put_xro(&w, xro, &set);
	sound = rsvp_blockages_read_xro(&set, xro);
	assert(rsvp_overflowed(&w) || rsvp_blockages_read_xro(&next, rsvp_obj_at(data)) == sound);
	if (rsvp_hops_read(&hops, rsvp_find(m, RSVP_SLOT_ERO))) {
		enum rsvp_hit before = rsvp_hops_hit(&hops, &set);

		rsvp_hops_drop_blocked(&hops, &set);
		assert(rsvp_hops_hit(&hops, &set) <= before);
		json_decref(rsvp_hops_json(&(struct rsvp_addr){}, &hops));
	}
	rsvp_blockages_release(&set);
	rsvp_blockages_release(&next);
}

/* A session's name is one that the user can give back. */
static void name_session(const struct rsvp_obj *o)
{
	char text[RSVP_FLOWNAME_TEXT];
	struct rsvp_flowname name = {};

	if (!rsvp_session_parse(&name, rsvp_session_text(o, text)))
		assert(rsvp_session_matches(&name, o));
}

static void read_object(const struct rsvp_obj *o, const struct rsvp_msg *m)
{
	char text[RSVP_FLOWNAME_TEXT];
	json_t *alarm;

	switch (o->class) {
	case RSVP_CLASS_SESSION:
		name_session(o);
		break;
	case RSVP_CLASS_SENDER_TEMPLATE:
		rsvp_sender_text(o, text);
		break;
	case RSVP_CLASS_ALARM_SPEC:
		assert(rsvp_alarm_name_len(o) <= rsvp_body_len(o));
		rsvp_alarm_word(o, RSVP_TLV_SEVERITY);
		alarm = rsvp_json_object();
		rsvp_alarm_describe(alarm, o);
		fuzz_json_end(alarm);
		break;
	case RSVP_CLASS_ERROR_SPEC:
		if (rsvp_obj_addr_len(o))
			learn(o, m);
		break;
	default:
		json_decref(rsvp_obj_json(o));
		assert(rsvp_rate_of(o) <= RSVP_RATE_MAX || rsvp_rate_of(o) == RSVP_RATE_INVALID);
	}
}

static void take(const u8 *data, size_t size)
{
	struct rsvp_attribute attribute;
	const struct rsvp_obj *o;
	struct rsvp_msg m;

	describe(data, size);
	if (rsvp_parse(&m, data, size) || m.type == RSVP_MSG_BUNDLE)
		return;
	rsvp_for_each_obj(o, &m) {
		u8 *alone = fuzz_copy(o, rsvp_obj_len(o), rsvp_obj_len(o));

		read_object(rsvp_obj_at(alone), &m);
		free(alone);
	}
	attribute = rsvp_attribute_of(&m);
	assert(attribute.setup < RSVP_PRIORITIES && attribute.hold < RSVP_PRIORITIES);
	o = rsvp_find(&m, RSVP_SLOT_ATTRIBUTE);
	assert(!attribute.name_len || attribute.name + attribute.name_len <= rsvp_obj_end(o));
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	fuzz_each_message(data, size, take);
	return 0;
}
