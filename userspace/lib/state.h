/* SPDX-License-Identifier: GPL-2.0 */
/* Reading the module's state table. */
#ifndef _RSVP_LIB_STATE_H
#define _RSVP_LIB_STATE_H

#include "netlink.h"
#include "text.h"
#include "wire/msg.h"

#define RSVP_NO_LABEL		UINT32_MAX
#define RSVP_NO_QUESTION	(-1)

/**
 * struct rsvp_entry - one Path or Resv in the table
 * @msg: the stored message; its bytes last only until the callback returns
 * @out_addr: a Path's RSVP_HOP as it leaves, if known
 * @next_hop: what a relayed Path is routed towards
 * @alarms: the local ALARM_SPECs that a Path carries; they last as long as @msg
 * @alarms_len: their length in all; they are framed correctly
 * @id: this state's for as long as it lives
 * @age_ms: since it was first seen
 * @expires_ms: until it expires
 * @session_id: the same in all entries of a session, which come together, Paths first
 * @vrf: an ifindex; 0 in the default VRF
 * @origin: enum rsvp_origin
 * @ifindex: where it arrived; 0 if this host sent it
 * @out_ifindex: where a Path leaves; 0 if unknown
 * @non_rsvp_hops: routers that a Path crossed since its previous hop; -1 if unknown
 * @error: of a REPAIR or FAILED question; its data is NULL if there is none
 * @neighbour: the first router that a Path goes to
 * @resv_hop: the next hop that reserved first
 * @flowspec: of a Path's reservation; NULL if it has none
 * @reason: in an ADMIT question, the name of the counter for why there is no way; or NULL
 * @route: the ROUTE that an agent gave a Path, or NULL
 * @route_len: its length
 * @in_label: the label that goes upstream, or RSVP_NO_LABEL
 * @out_label: the label from downstream, likewise
 * @question: enum rsvp_question, or RSVP_NO_QUESTION
 * @token: for the answer
 * @style: of the reservation
 * @ends_here: this node is the Path's receiver or egress
 * @admitted: an agent admitted it
 * @swaps: its label is swapped here
 */
struct rsvp_entry {
	struct rsvp_msg msg;
	struct rsvp_addr out_addr;
	struct rsvp_addr next_hop;
	const u8 *alarms;
	size_t alarms_len;
	u64 id;
	u64 age_ms;
	u32 expires_ms;
	u32 session_id;
	u32 vrf;
	u32 origin;
	u32 ifindex;
	u32 out_ifindex;
	int non_rsvp_hops;
	struct rsvp_msg error;
	struct rsvp_addr neighbour;
	struct rsvp_addr resv_hop;
	const struct rsvp_obj *flowspec;
	const char *reason;
	const u8 *route;
	size_t route_len;
	u32 in_label;
	u32 out_label;
	int question;
	u32 token;
	u8 style;
	bool ends_here;
	bool admitted;
	bool swaps;
};

extern const struct rsvp_name rsvp_origins[];

/* Fill @e from RSVP_A_STATE_* attributes. Returns 0, or -EPROTO if they are no Path or Resv. */
int rsvp_entry_read(struct rsvp_entry *e, const struct nlattr **attrs);

/* Returns 0 to go on, or a negative errno that ends the dump. */
typedef int (*rsvp_entry_fn)(const struct rsvp_entry *entry, void *arg);

/* Give each entry to @fn as it arrives. Returns what rsvp_nl_talk() does. */
int rsvp_state_dump(struct rsvp_nl *nl, rsvp_entry_fn fn, void *arg);

#endif /* _RSVP_LIB_STATE_H */
