/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The agent's record of each Path that the module relays or originates, LSP or plain.
 * The module is the authority: signalling.c makes this table follow it, and so the
 * module's max-sessions and max-bytes are its limit.
 */
#ifndef _RSVP_AGENT_LSP_TABLE_H
#define _RSVP_AGENT_LSP_TABLE_H

#include <sys/queue.h>

#include "hash.h"
#include "lib/flowname.h"
#include "lib/state.h"
#include "lib/te.h"
#include "wire/object.h"

/**
 * struct rsvp_lsp_name - what tells one LSP or plain flow from all others
 * @session: its SESSION
 * @sender: its SENDER_TEMPLATE, or a FILTER_SPEC
 * @vrf: an ifindex; 0 in the default VRF
 */
struct rsvp_lsp_name {
	const struct rsvp_obj *session;
	const struct rsvp_obj *sender;
	u32 vrf;
};

/**
 * struct rsvp_way - where an LSP's packets go from here
 * @neighbour: the next router; no address if they stay here
 * @ifindex: the interface to it
 * @label: its label, or RSVP_NO_LABEL
 */
struct rsvp_way {
	struct rsvp_addr neighbour;
	u32 ifindex;
	u32 label;
};

/* Bandwidth is held from the Path on, so that a burst is refused early, and then reserved. */
enum rsvp_stage {
	RSVP_STAGE_HELD,
	RSVP_STAGE_RESERVED,
	RSVP_STAGES
};

/**
 * struct rsvp_claim - an LSP's bandwidth at one stage; only bandwidth.c writes it
 * @peers: among the claims of its priority, newest first
 * @sharing: among the claims that share, by session and @ledger
 * @ledger: that of its interface; NULL if it claims nothing
 * @rate: in bit/s
 * @hold: its priority
 * @stage: enum rsvp_stage
 * @shared: it is counted once with the other such claims of its session
 */
struct rsvp_claim {
	LIST_ENTRY(rsvp_claim) peers;
	struct rsvp_node sharing;
	struct rsvp_ledger *ledger;
	u64 rate;
	u8 hold;
	u8 stage;
	bool shared;
};

enum rsvp_role {
	RSVP_ROLE_INGRESS,
	RSVP_ROLE_TRANSIT,
	RSVP_ROLE_EGRESS,
	RSVP_ROLES
};

/**
 * struct rsvp_lsp_state - one LSP, or one sender of a plain session
 * @node: in rsvp_lsps
 * @claims: by enum rsvp_stage
 * @error: its last error, or NULL
 * @id: the module's number for its Path; 0 from its admission until the module reports it
 * @phop: its previous hop
 * @resv_hop: the next hop that has reserved, if one has
 * @way: as last reported; its label is that of the MPLS route, while @routed
 * @vrf: an ifindex; 0 in the default VRF
 * @in_ifindex: where its Path arrives
 * @in_label: the label given upstream, or RSVP_NO_LABEL; it is kept until the Path goes
 * @token: of the last RESERVE question, while @answered
 * @resv_digest: of the Resv that this node originates for it; 0 if there is none
 * @role: enum rsvp_role
 * @reserved: it has a reservation that has been accepted
 * @routed: the MPLS table has a route for @in_label
 * @answered: see @token
 * @doubted: it goes at the next sweep, unless the module reports it first
 * @objects: its SESSION, then its SENDER_TEMPLATE
 */
struct rsvp_lsp_state {
	struct rsvp_node node;
	struct rsvp_claim claims[RSVP_STAGES];
	struct rsvp_last_error *error;
	u64 id;
	struct rsvp_addr phop;
	struct rsvp_addr resv_hop;
	struct rsvp_way way;
	u32 vrf;
	u32 in_ifindex;
	u32 in_label;
	u32 token;
	u32 resv_digest;
	u8 role;
	bool reserved : 1;
	bool routed : 1;
	bool answered : 1;
	bool doubted : 1;
	u8 objects[];
};

extern struct rsvp_hash rsvp_lsps;

#define rsvp_lsp_at(n) rsvp_container_of(n, struct rsvp_lsp_state, node)

/* These point into their argument. The second is for a Path's entry. */
struct rsvp_lsp_name rsvp_lsp_name_of(const struct rsvp_lsp_state *lsp);
struct rsvp_lsp_name rsvp_entry_name(const struct rsvp_entry *e);

/* Flags and reserved fields make no difference to this. */
u32 rsvp_session_hash(const struct rsvp_obj *session, u32 vrf);

/* The first returns NULL if there is no record, and the second makes one. */
struct rsvp_lsp_state *rsvp_lsps_find(struct rsvp_lsp_name name);
struct rsvp_lsp_state *rsvp_lsps_get(struct rsvp_lsp_name name);

/* Free a record that holds no label or bandwidth. Others go through rsvp_lsp_forget(). */
void rsvp_lsps_remove(struct rsvp_lsp_state *lsp);

/* The way of a Path's entry. */
struct rsvp_way rsvp_entry_way(const struct rsvp_entry *e);

/*
 * Never 0, and the same for a message that this node originates and for the module's
 * copy of it. It leaves out the hop, the sender, and the routes recorded and excluded.
 */
u32 rsvp_digest(const u8 *message, size_t len);

#endif /* _RSVP_AGENT_LSP_TABLE_H */
