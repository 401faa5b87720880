/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The generic netlink family "nf_rsvp". nf_rsvp.yaml describes each command
 * and attribute. Numbers are only ever added.
 *
 * An address is a binary attribute of 4 or 16 bytes. RSVP messages and objects
 * are passed as they are on the wire, headers included.
 */
#ifndef _UAPI_NF_RSVP_H
#define _UAPI_NF_RSVP_H

#define RSVP_FAMILY_NAME	"nf_rsvp"
#define RSVP_FAMILY_VERSION	1
#define RSVP_GROUP_EVENTS	"events"

#define RSVP_REQUESTERS_MAX	2000	/* prefixes */
#define RSVP_INTERFACES_MAX	1024	/* names in one list */
#define RSVP_ALARM_SPEC_MAX	512	/* bytes of a local ALARM_SPEC */
#define RSVP_REPORT_TLVS_MAX	128	/* bytes */
#define RSVP_ANSWER_MS		3000	/* how long a message is held for the agent */
#define RSVP_KEYS_MAX		1024	/* in a namespace */
#define RSVP_SECRET_MAX		256	/* bytes */
#define RSVP_WINDOW_MAX		64	/* messages */

enum rsvp_mode {
	RSVP_MODE_OFF,
	RSVP_MODE_OBSERVE,
	RSVP_MODE_TRANSIT,
};

enum rsvp_labels {
	RSVP_LABELS_SWAP,
	RSVP_LABELS_PASS,
};

/* How a Path or Resv came to be in the table. */
enum rsvp_origin {
	RSVP_ORIGIN_OBSERVED,		/* received, and left to IP or to a local program */
	RSVP_ORIGIN_SENT,		/* sent by a program on this host */
	RSVP_ORIGIN_RELAYED,		/* received, and relayed by the module */
	RSVP_ORIGIN_LOCAL,		/* installed by RSVP_CMD_ORIGINATE; it never expires */
};

/*
 * The first three carry all that a dump would, but that a state that is gone
 * has a REASON instead of ALARMS. A refresh makes no event.
 */
enum rsvp_event {
	RSVP_EVENT_STATE_NEW,
	RSVP_EVENT_STATE_CHANGED,	/* its message, its way out, or its local alarms */
	RSVP_EVENT_STATE_GONE,		/* no REASON: a Resv went with its Path, or was replaced */
	RSVP_EVENT_FLUSHED,		/* the mode has changed, and the table is empty */
	RSVP_EVENT_CONFIG,		/* the settings have been replaced */
	/* These have MESSAGE, IFINDEX and PEER, and are limited in rate. */
	RSVP_EVENT_QUERY_ANSWERED,	/* the DREQ as it arrived; R_ERROR */
	RSVP_EVENT_QUERY_REFUSED,	/* a DREQ or DREP; REASON */
	RSVP_EVENT_ERROR_SEEN,		/* a PathErr, ResvErr or Notify */
	RSVP_EVENT_ERROR_SENT,		/* one that the module originated; REASON if it refused */
	RSVP_EVENT_MALFORMED,		/* at most its first 256 bytes; REASON */
	/* What Hellos show of a neighbour: PEER and IFINDEX. */
	RSVP_EVENT_NEIGHBOUR_UP,
	RSVP_EVENT_NEIGHBOUR_LOST,
	RSVP_EVENT_NEIGHBOUR_RESTARTED,
	RSVP_EVENT_UNAUTHENTIC,		/* as MALFORMED, for a message that failed INTEGRITY */
	RSVP_EVENT_LAST_KEY_EXPIRED,	/* and is still in use; PEER and IFINDEX */
};

/*
 * A question is a Path's entry, with QUESTION and TOKEN. RSVP_CMD_ANSWER names
 * the LSP and returns both. With an ERROR_CODE or ERROR_SPEC it refuses, and else
 * it accepts. ESTALE or ENOENT means that the question no longer stands.
 */
enum rsvp_question {
	/*
	 * The Path is new, or its route, bandwidth, priorities or exclusions have
	 * changed; it is held, and has no ID if it is new. OUT_IFINDEX is where it
	 * would go; if there is no way, REASON says why. Accept, with a ROUTE to
	 * send it another way. A refusal is a PathErr, and keeps any older Path.
	 */
	RSVP_QUESTION_ADMIT,
	/*
	 * Its reservation is new, or OUT_LABEL, FLOWSPEC or RESV_HOP has changed.
	 * Accept, with the LABEL for upstream if SWAPS. A refusal is a ResvErr, and
	 * removes the reservation. Dumps and events show this question while it stands.
	 */
	RSVP_QUESTION_RESERVE,
	/*
	 * ERROR, a PathErr from downstream or from this node, is held. Accept with a
	 * ROUTE to drop it and signal that way, or with none to relay it. A refusal
	 * relays it with the ERROR_SPEC given.
	 */
	RSVP_QUESTION_REPAIR,
	/* ERROR ends here: a PathErr at a sender, or a ResvErr at a receiver. No answer. */
	RSVP_QUESTION_FAILED,
};

enum rsvp_owner {
	RSVP_OWNER_OPERATOR,
	RSVP_OWNER_AGENT,
};

enum rsvp_algorithm {
	RSVP_ALGORITHM_HMAC_MD5,
	RSVP_ALGORITHM_HMAC_SHA_256,
};

enum rsvp_direction {
	RSVP_DIRECTION_BOTH,
	RSVP_DIRECTION_SEND,
	RSVP_DIRECTION_RECEIVE,
};

/* Whether a sender must answer a challenge before its messages count (RFC 2747 4.3). */
enum rsvp_handshake {
	RSVP_HANDSHAKE_ON,		/* if it offers to */
	RSVP_HANDSHAKE_OFF,
	RSVP_HANDSHAKE_REQUIRED,
};

enum {
	RSVP_CMD_CONFIG_GET = 1,	/* do; replies with RSVP_A_CONFIG_* */
	RSVP_CMD_CONFIG_SET,		/* do; changes what it names, all or nothing */
	RSVP_CMD_STATE_GET,		/* dump; one RSVP_A_STATE_* reply per Path or Resv */
	RSVP_CMD_STATS_GET,		/* do; replies with RSVP_A_STATS_* */
	RSVP_CMD_EVENT,			/* to RSVP_GROUP_EVENTS, with RSVP_A_STATE_* */
	RSVP_CMD_ALARM_SET,		/* do; raises or replaces a local alarm; RSVP_A_LSP_* */
	RSVP_CMD_ALARM_DEL,		/* do; with no CAUSE, clears all on the target */
	RSVP_CMD_ALARM_GET,		/* dump; one RSVP_A_LSP_* reply per local alarm */
	RSVP_CMD_ERROR_SEND,		/* do; originates an error; RSVP_A_LSP_* */
	RSVP_CMD_ATTACH,		/* do; this socket gets the questions until it is closed */
	RSVP_CMD_QUESTION,		/* to that socket, with RSVP_A_STATE_* */
	RSVP_CMD_ANSWER,		/* do; RSVP_A_LSP_* */
	RSVP_CMD_REROUTE,		/* do; tears a relayed Path's branch down; takes ROUTE */
	RSVP_CMD_ORIGINATE,		/* do; sends MESSAGE now, and refreshes it from then on */
	RSVP_CMD_WITHDRAW,		/* do; undoes the ORIGINATE of a Path or Resv, by TYPE */
	RSVP_CMD_NEIGHBOUR_GET,		/* dump; PEER, IFINDEX, VRF, last EVENT and its AGE_MS */
	RSVP_CMD_KEY_SET,		/* do; adds or replaces a key; RSVP_A_KEY_* */
	RSVP_CMD_KEY_DEL,		/* do; by ID, DEV, PEER and DIRECTION */
	RSVP_CMD_KEY_GET,		/* dump; one RSVP_A_KEY_* reply per key, with no SECRET */

	__RSVP_CMD_MAX,
	RSVP_CMD_MAX = __RSVP_CMD_MAX - 1
};

enum {
	RSVP_A_CONFIG_MODE = 1,		/* u32, enum rsvp_mode */
	RSVP_A_CONFIG_LABELS,		/* u32, enum rsvp_labels */
	RSVP_A_CONFIG_RATE_LIMIT,	/* u32, DREQ and DREP a second; 0 is no limit */
	RSVP_A_CONFIG_STRICT,		/* u8, 0 or 1 */
	RSVP_A_CONFIG_K,		/* u8, 1 to 255 */
	RSVP_A_CONFIG_MAX_SESSIONS,	/* u32, at least 1 */
	RSVP_A_CONFIG_MAX_BYTES,	/* u64, at least 1 */
	RSVP_A_CONFIG_VERSION,		/* string, the module's; read-only */
	RSVP_A_CONFIG_PAD,
	RSVP_A_CONFIG_DIAGNOSTICS,	/* u8, 0 or 1 */
	RSVP_A_CONFIG_REQUESTERS,	/* nest of RSVP_A_LIST_PREFIX; empty allows all */
	RSVP_A_CONFIG_REQUESTER_SHARE,	/* u8, 1 to 100: percent of the rate limit for each */
	RSVP_A_CONFIG_WITHHOLD,		/* binary, the numbers of classes kept out of replies */
	RSVP_A_CONFIG_INTERFACES,	/* nest of RSVP_A_LIST_NAME, that take part; empty is all */
	RSVP_A_CONFIG_HIDE_ALARMS,	/* the same: class 198 does not leave by these */
	RSVP_A_CONFIG_HIDE_USER_ERRORS,	/* the same for class 194 */
	RSVP_A_CONFIG_LOCAL_ALARMS,	/* u8, 0 or 1: local alarms are sent */
	RSVP_A_CONFIG_OBEY_ADMIN_STATUS, /* u8, 0 or 1: the I and A bits withdraw them */
	RSVP_A_CONFIG_HELLO_INTERVAL,	/* u32, ms, 10 to 60000, or 0 to only answer Hellos */
	RSVP_A_CONFIG_REPORT_TLVS,	/* binary, IF_ID TLVs added to our crankback reports */
	RSVP_A_CONFIG_HIDE_CRANKBACK,	/* interfaces: errors leave with our address and no TLVs */
	RSVP_A_CONFIG_AGGREGATE_CRANKBACK, /* the same, with our interface, area and AS */
	RSVP_A_CONFIG_AGENT,		/* u8, 1 while an agent is attached; read-only */
	RSVP_A_CONFIG_INTERFACE_SHARE,	/* u8, 1 to 100: percent of the table for busy interfaces */

	__RSVP_A_CONFIG_MAX,
	RSVP_A_CONFIG_MAX = __RSVP_A_CONFIG_MAX - 1
};

enum {
	RSVP_A_LIST_NAME = 1,		/* string, an interface that need not exist yet; repeated */
	RSVP_A_LIST_PREFIX,		/* nest of RSVP_A_PREFIX_*, repeated */

	__RSVP_A_LIST_MAX,
	RSVP_A_LIST_MAX = __RSVP_A_LIST_MAX - 1
};

enum {
	RSVP_A_PREFIX_ADDR = 1,		/* address, zero beyond the length */
	RSVP_A_PREFIX_LEN,		/* u8 */

	__RSVP_A_PREFIX_MAX,
	RSVP_A_PREFIX_MAX = __RSVP_A_PREFIX_MAX - 1
};

/* A session's entries are dumped together: its Paths, then its Resvs. */
enum {
	RSVP_A_STATE_SESSION_ID = 1,	/* u32, the same in all entries of one session */
	RSVP_A_STATE_VRF,		/* u32, ifindex; absent in the default VRF */
	RSVP_A_STATE_MESSAGE,		/* binary, without hop-local objects or checksum */
	RSVP_A_STATE_ORIGIN,		/* u32, enum rsvp_origin */
	RSVP_A_STATE_IFINDEX,		/* u32, where it arrived; absent if sent */
	RSVP_A_STATE_AGE_MS,		/* u64, since it was first seen */
	RSVP_A_STATE_EXPIRES_MS,	/* u32, until it expires */
	RSVP_A_STATE_NON_RSVP_HOPS,	/* u8, Path: Send_TTL less the IP TTL */
	RSVP_A_STATE_OUT_IFINDEX,	/* u32, Path: where it leaves, if known */
	RSVP_A_STATE_OUT_ADDR,		/* address, Path: our RSVP_HOP there, if known */
	RSVP_A_STATE_NEXT_HOP,		/* address, relayed Path: what it is routed towards */
	RSVP_A_STATE_PAD,
	RSVP_A_STATE_ID,		/* u64, the same for as long as the state lives */
	RSVP_A_STATE_ALARMS,		/* binary, Path: the local ALARM_SPECs that it carries */
	RSVP_A_STATE_EVENT,		/* u32, enum rsvp_event */
	RSVP_A_STATE_SEQ,		/* u32, one more than in the namespace's last event */
	RSVP_A_STATE_REASON,		/* string, the name of the counter for it */
	RSVP_A_STATE_PEER,		/* address, the IP source, or the destination if sent */
	RSVP_A_STATE_R_ERROR,		/* u8, in this node's response */
	RSVP_A_STATE_QUESTION,		/* u32, enum rsvp_question */
	RSVP_A_STATE_TOKEN,		/* u32 */
	RSVP_A_STATE_ERROR,		/* binary, a PathErr or ResvErr message */
	/* The rest describe a relayed or local Path. A change in them is an event. */
	RSVP_A_STATE_ENDS_HERE,		/* flag: this node is its receiver or egress */
	RSVP_A_STATE_ADMITTED,		/* flag: an agent admitted it */
	RSVP_A_STATE_SWAPS,		/* flag: its label is swapped here */
	RSVP_A_STATE_NEIGHBOUR,		/* address, the first router that it goes to */
	RSVP_A_STATE_ROUTE,		/* binary, the ROUTE that an agent gave it */
	RSVP_A_STATE_IN_LABEL,		/* u32, the label that goes upstream, once answered */
	/* These show its reservation. A change is an event if it is ADMITTED or local. */
	RSVP_A_STATE_FLOWSPEC,		/* binary, the object, merged over all next hops */
	RSVP_A_STATE_STYLE,		/* u8, the low five bits of the option vector */
	RSVP_A_STATE_RESV_HOP,		/* address, the next hop that reserved first */
	RSVP_A_STATE_OUT_LABEL,		/* u32, its generic label, if it sent one */

	__RSVP_A_STATE_MAX,
	RSVP_A_STATE_MAX = __RSVP_A_STATE_MAX - 1
};

/* A request names an LSP or plain flow by SESSION, SENDER and VRF, or an interface. */
enum {
	RSVP_A_LSP_SESSION = 1,		/* binary, a SESSION object */
	RSVP_A_LSP_SENDER,		/* binary, a SENDER_TEMPLATE object */
	RSVP_A_LSP_VRF,			/* u32, ifindex; absent in the default VRF */
	RSVP_A_LSP_IFINDEX,		/* u32, alarm: on every LSP that comes or goes this way */
	RSVP_A_LSP_CAUSE,		/* u16, alarm: tells it from others on the same target */
	RSVP_A_LSP_ALARM_IPV4,		/* binary, the ALARM_SPEC for IPv4 sessions */
	RSVP_A_LSP_ALARM_IPV6,		/* and for IPv6; either stands in for the other */
	RSVP_A_LSP_OWNER,		/* u32, enum rsvp_owner; only kept and reported */
	RSVP_A_LSP_TYPE,		/* u8, the message type: PathErr, ResvErr or Notify */
	RSVP_A_LSP_ERROR_CODE,		/* u8 */
	RSVP_A_LSP_ERROR_VALUE,		/* u16 */
	RSVP_A_LSP_OBJECTS,		/* binary, objects to follow the ERROR_SPEC */
	RSVP_A_LSP_TO,			/* address, Notify: if not that of the NOTIFY_REQUEST */
	RSVP_A_LSP_ERROR_FLAGS,		/* u8; Path_State_Removed also tears the LSP down */
	RSVP_A_LSP_TLVS,		/* binary, IF_ID TLVs to add to a crankback report */
	RSVP_A_LSP_ERROR_SPEC,		/* binary, in place of code, value, flags and TLVs */
	RSVP_A_LSP_QUESTION,		/* u32, as asked */
	RSVP_A_LSP_TOKEN,		/* u32, as asked */
	RSVP_A_LSP_LABEL,		/* u32, 20 bits */
	/*
	 * Binary: an EXPLICIT_ROUTE that starts at the next hop, an EXCLUDE_ROUTE, or
	 * one then the other. Each is sent in place of the one received, until the
	 * received EXPLICIT_ROUTE changes. Empty, it undoes an earlier ROUTE.
	 */
	RSVP_A_LSP_ROUTE,
	/*
	 * Binary: a Path from one of our addresses, or a Resv for the SENDER named,
	 * whose Path ends here. Its RSVP_HOP is filled in, an EXPLICIT_ROUTE starts at
	 * the next hop, and a RECORD_ROUTE starts empty. Resvs for different senders
	 * are merged. A Resv goes when its Path does.
	 */
	RSVP_A_LSP_MESSAGE,

	__RSVP_A_LSP_MAX,
	RSVP_A_LSP_MAX = __RSVP_A_LSP_MAX - 1
};

/*
 * An agent is asked about LSPs under 'labels swap', and about any that ends
 * here, has an EXCLUDE_ROUTE, or asks for crankback and has no way on. It may
 * attach again to change these flags; another socket gets EBUSY.
 */
enum {
	RSVP_A_ATTACH_ADMIT_ALL = 1,	/* flag: also about every other Path in transit */
	RSVP_A_ATTACH_RECEIVER,		/* flag: also about plain sessions that end here */
	RSVP_A_ATTACH_BORDER,		/* flag: this node repairs under boundary re-routing */

	__RSVP_A_ATTACH_MAX,
	RSVP_A_ATTACH_MAX = __RSVP_A_ATTACH_MAX - 1
};

/* A key replaces those that have its ID, DEV and PEER and share a direction with it. */
enum {
	RSVP_A_KEY_ID = 1,		/* u64, the Key Identifier, of 48 bits */
	RSVP_A_KEY_DEV,			/* string, an interface that need not exist yet */
	RSVP_A_KEY_PEER,		/* address, a neighbour; this, DEV or both */
	RSVP_A_KEY_ALGORITHM,		/* u32, enum rsvp_algorithm */
	RSVP_A_KEY_SECRET,		/* binary; write-only */
	RSVP_A_KEY_DIRECTION,		/* u32, enum rsvp_direction */
	RSVP_A_KEY_START,		/* u64, seconds since 1970 */
	RSVP_A_KEY_END,			/* u64, the same; 0 is never */
	RSVP_A_KEY_WINDOW,		/* u8, the sequence numbers kept for each sender */
	RSVP_A_KEY_HANDSHAKE,		/* u32, enum rsvp_handshake */
	RSVP_A_KEY_OWNER,		/* u32, enum rsvp_owner; only kept and reported */
	RSVP_A_KEY_SENDERS,		/* u32, addresses that have used it; read-only */
	RSVP_A_KEY_PAD,

	__RSVP_A_KEY_MAX,
	RSVP_A_KEY_MAX = __RSVP_A_KEY_MAX - 1
};

enum {
	RSVP_A_STATS_COUNTER = 1,	/* nest of RSVP_A_COUNTER_*, repeated */
	RSVP_A_STATS_SESSIONS,		/* u32 */
	RSVP_A_STATS_PATHS,		/* u32 */
	RSVP_A_STATS_RESVS,		/* u32 */
	RSVP_A_STATS_BYTES,		/* u64, memory that the table holds */
	RSVP_A_STATS_PAD,

	__RSVP_A_STATS_MAX,
	RSVP_A_STATS_MAX = __RSVP_A_STATS_MAX - 1
};

enum {
	RSVP_A_COUNTER_NAME = 1,	/* string, from counters.h */
	RSVP_A_COUNTER_VALUE,		/* u64 */
	RSVP_A_COUNTER_PAD,

	__RSVP_A_COUNTER_MAX,
	RSVP_A_COUNTER_MAX = __RSVP_A_COUNTER_MAX - 1
};

#endif /* _UAPI_NF_RSVP_H */
