/* SPDX-License-Identifier: GPL-2.0 */
/* [lsp NAME] and [sender NAME]: what the file says, and the Path that says it. */
#ifndef _RSVP_AGENT_TUNNEL_H
#define _RSVP_AGENT_TUNNEL_H

#include "agent.h"
#include "lib/flowname.h"
#include "lib/te.h"
#include "wire/crankback.h"

/* Bytes of the longest SESSION and SENDER_TEMPLATE that the file can name, and of a Path. */
#define RSVP_SESSION_SIZE	40
#define RSVP_SENDER_SIZE	24
#define RSVP_PATH_SIZE		8192

#define RSVP_DAY_MS		86400000
#define RSVP_BANDWIDTH_SETTING	{ "bandwidth", .kind = RSVP_SETTING_RATE, .max = RSVP_RATE_MAX - 1 }
#define RSVP_PERIOD_SETTING(name, text) \
	{ name, .kind = RSVP_SETTING_DURATION, .max = RSVP_DAY_MS, .initial = (text) }
#define RSVP_REFRESH_SETTING	RSVP_PERIOD_SETTING("refresh", "30s")

/* The keys of [lsp NAME]. [sender NAME] has the first four, then its session and sender. */
enum rsvp_tunnel_key {
	RSVP_TUNNEL_BANDWIDTH,
	RSVP_TUNNEL_REFRESH,
	RSVP_TUNNEL_RETRY,
	RSVP_TUNNEL_RETRY_MAX,
	RSVP_TUNNEL_TO,
	RSVP_TUNNEL_FROM,
	RSVP_TUNNEL_ID,
	RSVP_TUNNEL_PATH,
	RSVP_TUNNEL_SETUP_PRIORITY,
	RSVP_TUNNEL_HOLD_PRIORITY,
	RSVP_TUNNEL_REROUTE,
	RSVP_TUNNEL_ADMIN_STATUS,
	RSVP_TUNNEL_RECORD,
	RSVP_TUNNEL_NOTIFY,
	RSVP_TUNNEL_STEER,
	RSVP_TUNNEL_TABLE,
	RSVP_TUNNEL_METRIC,
	RSVP_TUNNEL_TIMEOUT,
	RSVP_TUNNEL_REVERT,
};

static inline bool rsvp_section_is_lsp(const struct rsvp_section *s)
{
	return s->part == &rsvp_lsp_part;
}

/* The session and sender of a checked section of either kind. An LSP's ID is 0. */
struct rsvp_flowname rsvp_tunnel_flow(const struct rsvp_section *s);

/* How many paths it has: at least one, which may be left to IP routing. */
unsigned int rsvp_tunnel_paths(const struct rsvp_section *s);

/* Append the EXPLICIT_ROUTE of one of them, or of one in any setting of paths, if it has one. */
void rsvp_put_configured_route(struct rsvp_writer *w, const struct rsvp_value *paths,
			       unsigned int path);
void rsvp_tunnel_put_route(struct rsvp_writer *w, const struct rsvp_section *s, unsigned int path);

/*
 * Write its Path into @out, and return the length. @route holds an EXPLICIT_ROUTE,
 * an EXCLUDE_ROUTE, both or neither, in at most half of RSVP_PATH_SIZE.
 */
size_t rsvp_tunnel_path(u8 out[RSVP_PATH_SIZE], const struct rsvp_section *s,
			const struct rsvp_obj *session, const struct rsvp_obj *sender,
			const struct rsvp_writer *route);

/* For the checks of sections. These take the numbers of keys, and set @error if they fail. */
bool rsvp_bad_key(const struct rsvp_section *s, size_t key, const char *why,
		  struct rsvp_ini_error *error);
bool rsvp_check_period(const struct rsvp_section *s, size_t key, struct rsvp_ini_error *error);
bool rsvp_plain_flow_read(const struct rsvp_section *s, size_t session, size_t sender,
			  struct rsvp_flowname *f, struct rsvp_ini_error *error);

#endif /* _RSVP_AGENT_TUNNEL_H */
