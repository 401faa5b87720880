/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The head of LSPs and of plain flows. A tunnel is a section of the file. It outlives
 * its LSPs: each attempt has a new LSP ID, and is made before the last one is broken.
 */
#ifndef _RSVP_AGENT_INGRESS_H
#define _RSVP_AGENT_INGRESS_H

#include "lsp_report.h"
#include "tunnel.h"

/* In place of a path's number: it is none that the file now has. */
#define RSVP_NO_PATH	UINT16_MAX

/**
 * struct rsvp_attempt - one LSP of a tunnel
 * @digest: of its Path
 * @lsp_id: its LSP ID, or a plain sender's port
 * @path: the number of its path, from 0 for the best
 * @live: whether there is such an LSP at all
 * @doubted: the reading in progress has not found it yet
 */
struct rsvp_attempt {
	u32 digest;
	u16 lsp_id;
	u16 path;
	bool live;
	bool doubted;
};

/**
 * struct rsvp_tunnel - an [lsp NAME] or a [sender NAME]
 * @queue: among those that wait their turn to signal, while @queued
 * @node: in rsvp_tunnels, by session
 * @section: its configuration
 * @timer: ends @retired, or gives up on @trial, or starts again from the best path
 * @error: its last error, or NULL
 * @up_ms: when @active came up
 * @active: the LSP that carries its traffic; a plain sender has only this
 * @trial: the LSP that waits for its reservation
 * @retired: the LSP that is left to drain
 * @way: that of @active; no neighbour unless it is reserved
 * @signature: changes when any of its Paths would
 * @backoff_ms: the last pause between rounds of its paths; 0 if there has been none
 * @attempts: how many LSPs have been signalled for it
 * @last_id: the last LSP ID used
 * @next_path: the next to try in this round
 * @queued: see @queue
 * @session: its SESSION
 * @sender: a SENDER_TEMPLATE of its
 */
struct rsvp_tunnel {
	TAILQ_ENTRY(rsvp_tunnel) queue;
	struct rsvp_node node;
	const struct rsvp_section *section;
	struct rsvp_watch *timer;
	struct rsvp_last_error *error;
	u64 up_ms;
	struct rsvp_attempt active;
	struct rsvp_attempt trial;
	struct rsvp_attempt retired;
	struct rsvp_way way;
	u32 signature;
	u32 backoff_ms;
	u32 attempts;
	u16 last_id;
	u16 next_path;
	bool queued;
	u8 session[RSVP_SESSION_SIZE];
	u8 sender[RSVP_SENDER_SIZE];
};

extern struct rsvp_hash rsvp_tunnels;

#define rsvp_tunnel_at(n) rsvp_container_of(n, struct rsvp_tunnel, node)

/* ingress.c: the life of one tunnel */

/* The name of its LSP @lsp_id. It lasts until the next call for the same tunnel. */
struct rsvp_lsp_name rsvp_tunnel_name(struct rsvp_tunnel *t, u16 lsp_id);

/* Which of its three @name is, or NULL. */
struct rsvp_attempt *rsvp_tunnel_attempt(struct rsvp_tunnel *t, struct rsvp_lsp_name name);

/* For a Path from here: check that it fits, or fail it; and act once its bandwidth is booked. */
bool rsvp_ingress_admit(struct rsvp_lsp_state *lsp, const struct rsvp_entry *e);
void rsvp_ingress_follow(struct rsvp_lsp_state *lsp, const struct rsvp_entry *e);

/* The first only keeps @cause. The others end the LSP, and try another. */
void rsvp_ingress_note(struct rsvp_lsp_name name, const struct rsvp_cause *cause);
void rsvp_ingress_fail(struct rsvp_lsp_name name, const struct rsvp_cause *cause);
void rsvp_ingress_gone(struct rsvp_lsp_name name);

void rsvp_tunnel_start(struct rsvp_agent *agent, struct rsvp_tunnel *t);

/* Set or remove its routes, as @t->way says. */
void rsvp_tunnel_steer(struct rsvp_tunnel *t);

/* Do what is next for it: signal, wait for an answer, or wait to try a better path. */
void rsvp_tunnel_resume(struct rsvp_tunnel *t);

/* Take it out of the queue, and free its timer. */
void rsvp_tunnel_halt(struct rsvp_tunnel *t);
void rsvp_tunnels_halt(void);

/* tunnels.c: all of them, across reloads and restarts */

/* The tunnel that an LSP, or a plain sender, belongs to; or NULL. */
struct rsvp_tunnel *rsvp_tunnel_find(struct rsvp_lsp_name name);

/* The rsvp_digest() of the Path that the file would have sent by the path @number. */
u32 rsvp_tunnel_digest(const struct rsvp_tunnel *t, unsigned int number);

/* Take all sections of one kind. The module hears of it at the next reading of its table. */
void rsvp_ingress_configure(struct rsvp_agent *agent, const struct rsvp_section *all);

/* A reading: doubt, adopt each Path that this node originates, and review. */
void rsvp_ingress_doubt(void);
void rsvp_ingress_adopt(struct rsvp_lsp_state *lsp, const struct rsvp_entry *e);
void rsvp_ingress_review(void);

json_t *rsvp_tunnel_json(struct rsvp_tunnel *t);
void rsvp_ingress_metrics(struct evbuffer *out);
void rsvp_ingress_stop(void);

/* choose.c */

/*
 * Append the route of the next LSP to @route, as rsvp_tunnel_path() takes it, and return
 * the number of its path. RSVP_NO_PATH ends the round; the next starts with @t->next_path 0.
 */
u16 rsvp_tunnel_choose(struct rsvp_tunnel *t, struct rsvp_writer *route);

#endif /* _RSVP_AGENT_INGRESS_H */
