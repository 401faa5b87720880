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

enum {
	RSVP_CMD_CONFIG_GET = 1,	/* do; replies with RSVP_A_CONFIG_* */
	RSVP_CMD_CONFIG_SET,		/* do; changes what it names, all or nothing */
	RSVP_CMD_STATE_GET,		/* dump; one RSVP_A_STATE_* reply per Path or Resv */
	RSVP_CMD_STATS_GET,		/* do; replies with RSVP_A_STATS_* */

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

	__RSVP_A_CONFIG_MAX,
	RSVP_A_CONFIG_MAX = __RSVP_A_CONFIG_MAX - 1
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

	__RSVP_A_STATE_MAX,
	RSVP_A_STATE_MAX = __RSVP_A_STATE_MAX - 1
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
