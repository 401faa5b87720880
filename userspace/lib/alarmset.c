// SPDX-License-Identifier: GPL-2.0
#include <search.h>
#include <stdlib.h>

#include "alarm_spec.h"
#include "alarmset.h"
#include "alloc.h"
#include "wire/flow.h"

/**
 * struct alarm - an ALARM_SPEC of an LSP
 * @spec: the object
 * @name_len: how many bytes of its body say which alarm it is
 * @source: where it was found
 * @matched: while two lists are compared, whether the other has it
 */
struct alarm {
	const struct rsvp_obj *spec;
	u16 name_len;
	u8 source;
	bool matched;
};

/**
 * struct state - a Path, or a Resv that has alarms
 * @next: in its session
 * @id: the module's number for it
 * @sync: the last reading of the table that it is known to have outlived
 * @alarms: a Path's alarms as last reported, followed by their objects
 * @count: how many those are
 * @omitted: how many more there were
 * @local_len: the length of the local alarms that start @bytes
 * @len: the length of @bytes
 * @resv: a Resv's message, in @bytes; NULL for a Path
 * @bytes: of a Path, local alarms, SENDER_TEMPLATE and received alarms
 */
struct state {
	struct state *next;
	u64 id;
	u32 sync;
	struct alarm *alarms;
	u32 count;
	u32 omitted;
	u32 local_len;
	u32 len;
	struct rsvp_msg *resv;
	u8 bytes[];
};

struct session {
	u32 id;
	u32 vrf;
	struct state *states;
	struct session *next_empty;
	const struct rsvp_obj *object;
};

/**
 * struct rsvp_alarmset - the alarms of every LSP
 * @sessions: a tsearch() tree, by ID
 * @empty: sessions that a sweep has emptied, and cannot remove while it walks
 * @report: told of changes
 * @arg: for @report
 * @sync: counts readings of the table
 * @omitted: the sum over all Paths
 * @found: the alarms that one LSP should have now
 * @count: how many of @found are used
 */
struct rsvp_alarmset {
	void *sessions;
	struct session *empty;
	rsvp_alarm_fn report;
	void *arg;
	u32 sync;
	size_t omitted;
	struct alarm found[RSVP_LSP_ALARMS_MAX];
	u32 count;
};

static const struct rsvp_obj *sender_of(const struct state *path)
{
	return rsvp_obj_at(path->bytes + path->local_len);
}

static bool same_name(const struct alarm *a, const struct alarm *b)
{
	return a->name_len == b->name_len && a->spec->ctype == b->spec->ctype &&
	       !memcmp(a->spec->body, b->spec->body, a->name_len);
}

static bool same_bytes(const struct alarm *a, const struct alarm *b)
{
	return rsvp_obj_equal(a->spec, b->spec);
}

static void tell(rsvp_alarm_fn fn, void *arg, enum rsvp_alarm_change change,
		 const struct session *s, const struct state *path, const struct alarm *a)
{
	const u8 *severity = rsvp_alarm_word(a->spec, RSVP_TLV_SEVERITY);
	struct rsvp_lsp_alarm alarm = {
		.session = s->object,
		.sender = sender_of(path),
		.spec = a->spec,
		.vrf = s->vrf,
		.source = a->source,
		.severity = severity ? severity[3] : -1,
	};

	if (fn)
		fn(change, &alarm, arg);
}

static bool is_found(const struct rsvp_alarmset *set, const struct alarm *a)
{
	for (const struct alarm *had = set->found; had < set->found + set->count; had++)
		if (had->source == a->source ? same_bytes(had, a) : same_name(had, a))
			return true;
	return false;
}

static void find_in(struct rsvp_alarmset *set, struct state *path, const u8 *start, const u8 *end,
		    enum rsvp_alarm_source source)
{
	struct alarm a = { .source = source };

	rsvp_for_each_between(a.spec, start, end) {
		if (a.spec->class != RSVP_CLASS_ALARM_SPEC)
			continue;
		a.name_len = rsvp_alarm_name_len(a.spec);
		if (set->count == RSVP_LSP_ALARMS_MAX)
			path->omitted++;
		else if (!is_found(set, &a))
			set->found[set->count++] = a;
	}
}

static void find_all(struct rsvp_alarmset *set, const struct session *s, struct state *path)
{
	const u8 *received = path->bytes + path->local_len;
	struct rsvp_flow flow;

	find_in(set, path, path->bytes, received, RSVP_ALARM_LOCAL);
	find_in(set, path, received, path->bytes + path->len, RSVP_ALARM_IN_PATH);
	for (const struct state *r = s->states; r; r = r->next)
		if (r->resv && rsvp_flow_find(r->resv, sender_of(path), &flow))
			find_in(set, path, r->bytes + RSVP_HDR_LEN, r->bytes + r->len,
				RSVP_ALARM_IN_RESV);
}

/* Pair @a with an alarm of @path that has no partner yet. */
static bool match(struct state *path, struct alarm *a,
		  bool (*same)(const struct alarm *a, const struct alarm *b))
{
	for (u32 i = 0; i < path->count; i++) {
		if (!path->alarms[i].matched && same(&path->alarms[i], a)) {
			path->alarms[i].matched = true;
			return true;
		}
	}
	return false;
}

static void keep_found(const struct rsvp_alarmset *set, struct state *path)
{
	size_t size = set->count * sizeof(struct alarm);
	u8 *p;

	free(path->alarms);
	path->alarms = NULL;
	path->count = set->count;
	if (!set->count)
		return;
	for (u32 i = 0; i < set->count; i++)
		size += rsvp_obj_len(set->found[i].spec);
	path->alarms = rsvp_alloc(size);
	p = (u8 *)(path->alarms + set->count);
	for (u32 i = 0; i < set->count; i++) {
		path->alarms[i] = set->found[i];
		path->alarms[i].matched = false;
		path->alarms[i].spec = rsvp_obj_at(p);
		p = mempcpy(p, set->found[i].spec, rsvp_obj_len(set->found[i].spec));
	}
}

/* Report how the alarms of @path differ from those last reported. */
static void review(struct rsvp_alarmset *set, const struct session *s, struct state *path,
		   bool gone)
{
	struct alarm *a;

	set->count = 0;
	set->omitted -= path->omitted;
	path->omitted = 0;
	if (!gone)
		find_all(set, s, path);
	set->omitted += path->omitted;

	for (a = set->found; a < set->found + set->count; a++)
		a->matched = match(path, a, same_bytes);
	for (a = set->found; a < set->found + set->count; a++)
		if (!a->matched)
			tell(set->report, set->arg,
			     match(path, a, same_name) ? RSVP_ALARM_CHANGED : RSVP_ALARM_RAISED, s,
			     path, a);
	for (u32 i = 0; i < path->count; i++)
		if (!path->alarms[i].matched)
			tell(set->report, set->arg, RSVP_ALARM_CLEARED, s, path, &path->alarms[i]);
	keep_found(set, path);
}

static void review_session(struct rsvp_alarmset *set, const struct session *s)
{
	for (struct state *path = s->states; path; path = path->next)
		if (!path->resv)
			review(set, s, path, false);
}

static void put_path(struct rsvp_writer *w, const struct rsvp_entry *e)
{
	const struct rsvp_obj *o;

	rsvp_put_span(w, e->alarms, e->alarms + e->alarms_len);
	rsvp_put_obj(w, rsvp_get(&e->msg, RSVP_SLOT_SENDER));
	rsvp_for_each_obj(o, &e->msg)
		if (o->class == RSVP_CLASS_ALARM_SPEC)
			rsvp_put_obj(w, o);
}

/* NULL for a Resv that has no alarm, and so does not matter. */
static struct state *copy_state(const struct rsvp_entry *e)
{
	struct rsvp_writer w = {};
	struct state *state;

	if (e->msg.type == RSVP_MSG_PATH) {
		put_path(&w, e);
		state = rsvp_alloc(sizeof(*state) + w.len);
		w = (struct rsvp_writer){ .data = state->bytes, .size = w.len };
		put_path(&w, e);
		state->local_len = e->alarms_len;
		state->len = w.len;
		return state;
	}
	if (!rsvp_find_class(&e->msg, RSVP_CLASS_ALARM_SPEC))
		return NULL;
	state = rsvp_alloc(sizeof(*state) + e->msg.len);
	state->len = e->msg.len;
	state->resv = rsvp_alloc(sizeof(*state->resv));
	*state->resv = e->msg;
	state->resv->data = memcpy(state->bytes, e->msg.data, e->msg.len);
	return state;
}

static void free_state(struct state *state)
{
	free(state->alarms);
	free(state->resv);
	free(state);
}

static void free_session(void *session)
{
	struct session *s = session;

	for (struct state *state = s->states, *next; state; state = next) {
		next = state->next;
		free_state(state);
	}
	free(s);
}

/* The module uses an ID again, and the end of its last session may have been missed. */
static int compare_sessions(const void *a, const void *b)
{
	const struct session *x = a, *y = b;
	struct rsvp_key x_key, y_key;

	if (x->id != y->id)
		return x->id < y->id ? -1 : 1;
	if (x->vrf != y->vrf)
		return x->vrf < y->vrf ? -1 : 1;
	rsvp_session_key(x->object, &x_key);
	rsvp_session_key(y->object, &y_key);
	if (x_key.count != y_key.count)
		return x_key.count < y_key.count ? -1 : 1;
	return memcmp(x_key.words, y_key.words, x_key.count * sizeof(u32));
}

static struct session *get_session(struct rsvp_alarmset *set, const struct rsvp_entry *e)
{
	const struct rsvp_obj *object = rsvp_get(&e->msg, RSVP_SLOT_SESSION);
	struct session key = { .id = e->session_id, .vrf = e->vrf, .object = object }, *s;
	struct session **found = tfind(&key, &set->sessions, compare_sessions);

	if (found)
		return *found;
	s = rsvp_alloc(sizeof(*s) + rsvp_obj_len(object));
	*s = key;
	s->object = memcpy(s + 1, object, rsvp_obj_len(object));
	rsvp_must(tsearch(s, &set->sessions, compare_sessions));
	return s;
}

static void drop_session(struct rsvp_alarmset *set, struct session *s)
{
	tdelete(s, &set->sessions, compare_sessions);
	free(s);
}

/* Put @new, which may be NULL, in place of whatever is at @link. */
static void replace(struct rsvp_alarmset *set, struct session *s, struct state **link,
		    struct state *new)
{
	struct state *old = *link;

	if (old)
		*link = old->next;
	if (new) {
		new->next = *link;
		*link = new;
	}
	if (old && new) {
		new->alarms = old->alarms;
		new->count = old->count;
		new->omitted = old->omitted;
		old->alarms = NULL;
	}
	if ((new ?: old)->resv)
		review_session(set, s);
	else
		review(set, s, new ?: old, !new);
	if (old)
		free_state(old);
}

static void update(struct rsvp_alarmset *set, const struct rsvp_entry *e, bool gone)
{
	struct state *new = gone ? NULL : copy_state(e), **link;
	struct session *s = get_session(set, e);

	for (link = &s->states; *link && (*link)->id != e->id;)
		link = &(*link)->next;
	if (new) {
		new->id = e->id;
		new->sync = set->sync;
	}
	if (new || *link)
		replace(set, s, link, new);
	if (!s->states)
		drop_session(set, s);
}

/* twalk_r() comes to an inner node three times. */
static struct session *visited(const void *node, VISIT visit)
{
	return visit == postorder || visit == leaf ? *(struct session *const *)node : NULL;
}

static void sweep_session(const void *node, VISIT visit, void *arg)
{
	struct session *s = visited(node, visit);
	struct rsvp_alarmset *set = arg;

	if (!s)
		return;
	for (struct state **link = &s->states; *link;) {
		if ((*link)->sync == set->sync)
			link = &(*link)->next;
		else
			replace(set, s, link, NULL);
	}
	if (!s->states) {
		s->next_empty = set->empty;
		set->empty = s;
	}
}

/* Remove all that has not been seen since @set->sync last changed. */
static void sweep(struct rsvp_alarmset *set)
{
	struct session *s;

	twalk_r(set->sessions, sweep_session, set);
	while ((s = set->empty)) {
		set->empty = s->next_empty;
		drop_session(set, s);
	}
}

static int take_entry(const struct rsvp_entry *entry, void *set)
{
	update(set, entry, false);
	return 0;
}

int rsvp_alarmset_sync(struct rsvp_alarmset *set, struct rsvp_nl *nl)
{
	int err;

	set->sync++;
	err = rsvp_state_dump(nl, take_entry, set);
	if (!err)
		sweep(set);
	return err;
}

void rsvp_alarmset_flush(struct rsvp_alarmset *set)
{
	set->sync++;
	sweep(set);
}

void rsvp_alarmset_event(struct rsvp_alarmset *set, const struct rsvp_event_data *event)
{
	if (rsvp_event_is_state(event))
		update(set, &event->entry, event->type == RSVP_EVENT_STATE_GONE);
	else if (event->type == RSVP_EVENT_FLUSHED)
		rsvp_alarmset_flush(set);
}

struct walk {
	rsvp_alarm_fn fn;
	void *arg;
};

static void walk_session(const void *node, VISIT visit, void *arg)
{
	const struct session *s = visited(node, visit);
	const struct walk *walk = arg;

	for (const struct state *path = s ? s->states : NULL; path; path = path->next)
		for (u32 i = 0; i < path->count; i++)
			tell(walk->fn, walk->arg, RSVP_ALARM_RAISED, s, path, &path->alarms[i]);
}

void rsvp_alarmset_walk(const struct rsvp_alarmset *set, rsvp_alarm_fn fn, void *arg)
{
	struct walk walk = { fn, arg };

	twalk_r(set->sessions, walk_session, &walk);
}

size_t rsvp_alarmset_omitted(const struct rsvp_alarmset *set)
{
	return set->omitted;
}

struct rsvp_alarmset *rsvp_alarmset_new(rsvp_alarm_fn report, void *arg)
{
	struct rsvp_alarmset *set = rsvp_alloc(sizeof(*set));

	set->report = report;
	set->arg = arg;
	return set;
}

void rsvp_alarmset_free(struct rsvp_alarmset *set)
{
	tdestroy(set->sessions, free_session);
	free(set);
}
