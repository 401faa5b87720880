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
};

/*
 * The first three carry all that a dump would, but that a state that is gone
 * has a REASON instead of ALARMS. A refresh makes no event.
 */
enum rsvp_event {
	RSVP_EVENT_STATE_NEW,
	RSVP_EVENT_STATE_CHANGED,	/* its message, its way out, or its local alarms */
	RSVP_EVENT_STATE_GONE,		/* no REASON: a Resv left with its Path, or was superseded */
	RSVP_EVENT_FLUSHED,		/* the mode has changed, and the table is empty */
	RSVP_EVENT_CONFIG,		/* the settings have been replaced */
	/* These have MESSAGE, IFINDEX and PEER, and are limited in rate. */
	RSVP_EVENT_QUERY_ANSWERED,	/* the DREQ as it arrived; R_ERROR */
	RSVP_EVENT_QUERY_REFUSED,	/* a DREQ or DREP; REASON */
	RSVP_EVENT_ERROR_SEEN,		/* a PathErr, ResvErr or Notify */
	RSVP_EVENT_ERROR_SENT,		/* one that the module originated; REASON if it refused */
	RSVP_EVENT_MALFORMED,		/* at most its first 256 bytes; REASON */
};

enum rsvp_owner {
	RSVP_OWNER_OPERATOR,
	RSVP_OWNER_AGENT,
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
	RSVP_A_STATE_ID,		/* u64, this state's for as long as it lives, changed or not */
	RSVP_A_STATE_ALARMS,		/* binary, Path: the local ALARM_SPECs that it carries */
	RSVP_A_STATE_EVENT,		/* u32, enum rsvp_event */
	RSVP_A_STATE_SEQ,		/* u32, one more than in the namespace's last event */
	RSVP_A_STATE_REASON,		/* string, the name of the counter for it */
	RSVP_A_STATE_PEER,		/* address, the IP source, or the destination if sent */
	RSVP_A_STATE_R_ERROR,		/* u8, in this node's response */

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

	__RSVP_A_LSP_MAX,
	RSVP_A_LSP_MAX = __RSVP_A_LSP_MAX - 1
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
