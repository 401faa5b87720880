// SPDX-License-Identifier: GPL-2.0
/* The set of tunnels: made to agree with the file, and with what the module originates. */
#include <stdlib.h>

#include "exposition.h"
#include "ingress.h"
#include "lib/alloc.h"
#include "links.h"
#include "log.h"
#include "request.h"
#include "steer.h"
#include "timer.h"

struct rsvp_hash rsvp_tunnels;

static struct rsvp_watch *resteer_timer;

struct rsvp_tunnel *rsvp_tunnel_find(struct rsvp_lsp_name name)
{
	u32 hash = rsvp_session_hash(name.session, name.vrf);

	rsvp_for_each_match(node, &rsvp_tunnels, hash) {
		struct rsvp_tunnel *t = rsvp_tunnel_at(node);
		struct rsvp_lsp_name own = { rsvp_obj_at(t->session), rsvp_obj_at(t->sender), 0 };

		if (name.vrf || !rsvp_session_equal(own.session, name.session) ||
		    own.sender->ctype != name.sender->ctype)
			continue;
		if (own.session->ctype < RSVP_CTYPE_LSP_IPV4 ?
		    rsvp_sender_equal(own.sender, name.sender) :
		    !memcmp(own.sender->body, name.sender->body, rsvp_obj_addr_len(own.sender)))
			return t;
	}
	return NULL;
}

u32 rsvp_tunnel_digest(const struct rsvp_tunnel *t, unsigned int number)
{
	u8 objects[RSVP_PATH_SIZE / 2], path[RSVP_PATH_SIZE];
	struct rsvp_writer route = { objects, sizeof(objects), 0 };

	rsvp_tunnel_put_route(&route, t->section, number);
	if (rsvp_overflowed(&route))
		return 0;
	return rsvp_digest(path, rsvp_tunnel_path(path, t->section, rsvp_obj_at(t->session),
						  rsvp_obj_at(t->sender), &route));
}

/* The path by which the file would now have a Path of @digest sent. */
static u16 match(const struct rsvp_tunnel *t, u32 digest)
{
	for (unsigned int number = 0; number < rsvp_tunnel_paths(t->section); number++)
		if (rsvp_tunnel_digest(t, number) == digest)
			return number;
	return RSVP_NO_PATH;
}

static void take_section(struct rsvp_agent *agent, const struct rsvp_section *s)
{
	struct rsvp_flowname f = rsvp_tunnel_flow(s);
	struct rsvp_tunnel fresh = {}, *t;
	struct rsvp_lsp_name name = { rsvp_obj_at(fresh.session), rsvp_obj_at(fresh.sender), 0 };
	u32 signature = 0;

	rsvp_flowname_put_session(&(struct rsvp_writer){ fresh.session, RSVP_SESSION_SIZE, 0 }, &f);
	rsvp_flowname_put_sender(&(struct rsvp_writer){ fresh.sender, RSVP_SENDER_SIZE, 0 }, &f);
	t = rsvp_tunnel_find(name);
	if (!t) {
		t = memcpy(rsvp_alloc(sizeof(*t)), &fresh, sizeof(*t));
		rsvp_hash_add(&rsvp_tunnels, &t->node, rsvp_session_hash(name.session, 0));
		rsvp_tunnel_start(agent, t);
	}
	t->section = s;
	for (unsigned int number = 0; number < rsvp_tunnel_paths(s); number++)
		signature = rsvp_hash_bytes(rsvp_tunnel_digest(t, number), &signature,
					    sizeof(signature));
	if (signature == t->signature)
		return;
	t->signature = signature;
	t->active.path = t->active.live ? match(t, t->active.digest) : RSVP_NO_PATH;
	/* The next reading finds that its Path is nobody's, and tears it down. */
	t->trial.live = false;
	t->next_path = 0;
	t->backoff_ms = 0;
}

static void free_tunnel(struct rsvp_node *node, void *arg RSVP_UNUSED)
{
	struct rsvp_tunnel *t = rsvp_tunnel_at(node);

	rsvp_tunnel_halt(t);
	rsvp_hash_del(&rsvp_tunnels, node);
	free(t->error);
	free(t);
}

static void free_if_removed(struct rsvp_node *node, void *arg)
{
	const struct rsvp_section *s = rsvp_tunnel_at(node)->section, *all = arg;

	if (s->part == all->part && (uintptr_t)s - (uintptr_t)all->named >= all->count * sizeof(*s))
		free_tunnel(node, NULL);
}

static void steer_tunnel(struct rsvp_node *node, void *arg RSVP_UNUSED)
{
	rsvp_tunnel_steer(rsvp_tunnel_at(node));
}

/* The kernel removes the IP routes of a link that is set down, and does not put them back. */
static void resteer(void *arg)
{
	const struct rsvp_agent *agent = arg;

	if (!agent->attached || !rsvp_tunnels.count)
		return;
	rsvp_steer_read();
	rsvp_hash_walk(&rsvp_tunnels, steer_tunnel, NULL);
}

static void resteer_soon(void)
{
	rsvp_timer_within(resteer_timer, 0);
}

void rsvp_ingress_configure(struct rsvp_agent *agent, const struct rsvp_section *all)
{
	if (!resteer_timer) {
		resteer_timer = rsvp_timer_new(agent->base, resteer, agent);
		rsvp_links_follow(resteer_soon);
	}
	rsvp_for_each_named(s, all)
		take_section(agent, s);
	rsvp_hash_walk(&rsvp_tunnels, free_if_removed, (void *)all);
}

static void doubt(struct rsvp_node *node, void *arg RSVP_UNUSED)
{
	struct rsvp_tunnel *t = rsvp_tunnel_at(node);

	t->active.doubted = true;
	t->trial.doubted = true;
	t->retired.doubted = true;
}

void rsvp_ingress_doubt(void)
{
	rsvp_hash_walk(&rsvp_tunnels, doubt, NULL);
}

/* Find a place in @t for an LSP that it does not know. Returns NULL if it has no use for it. */
static struct rsvp_attempt *place(struct rsvp_tunnel *t, const struct rsvp_lsp_state *lsp, u16 path)
{
	if (!t->active.live && (lsp->reserved || !rsvp_section_is_lsp(t->section)))
		return &t->active;
	if (!t->trial.live && path != RSVP_NO_PATH && (!t->active.live || path < t->active.path))
		return &t->trial;
	return NULL;
}

void rsvp_ingress_adopt(struct rsvp_lsp_state *lsp, const struct rsvp_entry *e)
{
	struct rsvp_lsp_name name = rsvp_entry_name(e);
	struct rsvp_tunnel *t = rsvp_tunnel_find(name);
	struct rsvp_attempt *a = t ? rsvp_tunnel_attempt(t, name) : NULL;

	if (t && !a) {
		struct rsvp_attempt found = { .digest = rsvp_digest(e->msg.data, e->msg.len),
					      .lsp_id = rsvp_obj_port(name.sender), .live = true };

		found.path = match(t, found.digest);
		a = place(t, lsp, found.path);
		if (a)
			*a = found;
		if (a == &t->trial)
			t->next_path = found.path + 1;
		if (found.lsp_id > t->last_id)
			t->last_id = found.lsp_id;
	}
	if (!a) {
		rsvp_log(rsvp_lsp_record("lsp_removed", name, NULL));
		rsvp_withdraw(name, RSVP_MSG_PATH);
		return;
	}
	a->doubted = false;
	if (a == &t->active && lsp->reserved && !t->way.neighbour.len) {
		t->way = rsvp_entry_way(e);
		t->up_ms = rsvp_uptime_ms();
	}
}

static void review(struct rsvp_node *node, void *arg RSVP_UNUSED)
{
	struct rsvp_tunnel *t = rsvp_tunnel_at(node);

	if (t->active.live && t->active.doubted)
		rsvp_ingress_gone(rsvp_tunnel_name(t, t->active.lsp_id));
	if (t->trial.doubted)
		t->trial.live = false;
	if (t->retired.doubted)
		t->retired.live = false;
	/* Whatever has changed may have cleared the way. */
	if (!t->trial.live && (!t->active.live || t->active.path == RSVP_NO_PATH))
		t->next_path = 0;
	rsvp_tunnel_steer(t);
	rsvp_tunnel_resume(t);
}

void rsvp_ingress_review(void)
{
	rsvp_hash_walk(&rsvp_tunnels, review, NULL);
}

static bool is_up(const struct rsvp_tunnel *t)
{
	return t->way.neighbour.len;
}

json_t *rsvp_tunnel_json(struct rsvp_tunnel *t)
{
	const struct rsvp_attempt *a = t->active.live ? &t->active : &t->trial;
	const char *name = t->section->name;
	json_t *out = rsvp_json_object();

	rsvp_json_set(out, "name", rsvp_json_text(name, strlen(name)));
	rsvp_name_describe(out, rsvp_tunnel_name(t, a->live ? a->lsp_id : t->last_id));
	rsvp_json_set_name(out, "state", is_up(t) ? "up" : a->live ? "signalling" : "down");
	if (rsvp_section_is_lsp(t->section) && a->live && a->path != RSVP_NO_PATH)
		rsvp_json_set_uint(out, "path", a->path + 1);
	rsvp_json_set_uint(out, "attempts", t->attempts);
	rsvp_error_describe(out, t->error);
	return out;
}

static void count_up(struct rsvp_node *node, void *count)
{
	*(size_t *)count += is_up(rsvp_tunnel_at(node));
}

void rsvp_ingress_metrics(struct evbuffer *out)
{
	size_t up = 0;

	rsvp_hash_walk(&rsvp_tunnels, count_up, &up);
	rsvp_metric_heading(out, "tunnels", "The LSPs and senders of the configuration");
	rsvp_metric_labelled(out, "tunnels", "state", "up", up);
	rsvp_metric_labelled(out, "tunnels", "state", "down", rsvp_tunnels.count - up);
}

void rsvp_ingress_stop(void)
{
	rsvp_links_follow(NULL);
	rsvp_hash_free(&rsvp_tunnels, free_tunnel);
	rsvp_tunnels_halt();
	rsvp_watch_free(&resteer_timer);
}
