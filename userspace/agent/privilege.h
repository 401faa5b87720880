/* SPDX-License-Identifier: GPL-2.0 */
/* The agent reads what neighbours send, so it keeps only the capabilities that it needs. */
#ifndef _RSVP_AGENT_PRIVILEGE_H
#define _RSVP_AGENT_PRIVILEGE_H

/* A reload will open @path again, with @mode as for access(). Call it before the drop. */
void rsvp_privilege_for_file(const char *path, int mode);

/*
 * Give up every capability for good, but for CAP_NET_ADMIN and any without which
 * those files are out of reach. Returns NULL, or what went wrong.
 */
const char *rsvp_privilege_drop(void);

#endif /* _RSVP_AGENT_PRIVILEGE_H */
