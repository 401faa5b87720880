/* SPDX-License-Identifier: GPL-2.0 */
/* The settings of a namespace. They are never changed, only replaced. */
#ifndef _RSVP_CONFIG_H
#define _RSVP_CONFIG_H

#include <linux/bitmap.h>
#include <linux/sizes.h>

#include "uapi/nf_rsvp.h"

/* The table of a namespace that an unprivileged user may have made. */
#define RSVP_USERNS_MAX_BYTES	SZ_16M

enum rsvp_list_id {
	RSVP_LIST_REQUESTERS,
	RSVP_LIST_INTERFACES,
	RSVP_LIST_HIDE_ALARMS,
	RSVP_LIST_HIDE_USER_ERRORS,
	RSVP_LIST_HIDE_CRANKBACK,
	RSVP_LIST_AGGREGATE_CRANKBACK,
	RSVP_LIST_SHARES,	/* not a setting, but the buckets for requester_share */
	RSVP_LISTS
};

/**
 * struct rsvp_list - one list in the settings; the next settings may take it over
 * @rcu: for freeing
 * @count: the number of @entries
 * @given_len: the length of @given
 * @given: the netlink attributes that it was made from
 * @entries: in the form that policy.c searches
 */
struct rsvp_list {
	struct rcu_head rcu;
	unsigned int count;
	unsigned int given_len;
	const void *given;
	u64 entries[] __aligned(8);
};

/**
 * struct rsvp_config - the settings
 * @mode: enum rsvp_mode
 * @labels: enum rsvp_labels
 * @rate_limit: diagnostic messages a second, or 0
 * @max_sessions: the cap on the table's sessions
 * @hello_interval: in milliseconds, or 0 to send no HELLO REQUEST
 * @max_bytes: the cap on the table's memory
 * @k: how many refreshes in a row may be lost, plus one (RFC 2205 3.7)
 * @requester_share: the percentage of @rate_limit that one requester may use
 * @interface_share: the percentage of the table that busy interfaces may fill
 * @strict: whether transit enforces RFC 5284 4.2
 * @diagnostics: whether DREQ and DREP are served
 * @local_alarms: whether this node's own alarms are sent
 * @obey_admin_status: whether the I and A bits withdraw them
 * @withholds: @withheld is not empty
 * @hides: some list of boundary interfaces is not empty
 * @lists: NULL where empty
 * @withheld: the classes kept out of responses
 * @report_len: the length of @report_tlvs
 * @report_tlvs: added to our crankback reports
 * @rcu: for freeing
 */
struct rsvp_config {
	u32 mode;
	u32 labels;
	u32 rate_limit;
	u32 max_sessions;
	u32 hello_interval;
	u64 max_bytes;
	u8 k;
	u8 requester_share;
	u8 interface_share;
	u8 strict;
	u8 diagnostics;
	u8 local_alarms;
	u8 obey_admin_status;
	bool withholds;
	bool hides;
	struct rsvp_list *lists[RSVP_LISTS];
	DECLARE_BITMAP(withheld, 256);
	unsigned int report_len;
	u8 report_tlvs[RSVP_REPORT_TLVS_MAX];
	struct rcu_head rcu;
};

#endif /* _RSVP_CONFIG_H */
