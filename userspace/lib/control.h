/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The agent's control socket, which is read-only. Its name is abstract, so each network
 * namespace has its own. A client sends the name of a query on one line. The reply is a
 * JSON object on each line, then an empty line; or '!' and why not.
 */
#ifndef _RSVP_LIB_CONTROL_H
#define _RSVP_LIB_CONTROL_H

#include <sys/socket.h>
#include <sys/un.h>

#include "json.h"

#define RSVP_CONTROL_TIMEOUT_S	30

/* Fill @addr, and return its length. */
socklen_t rsvp_control_addr(struct sockaddr_un *addr);

/* Anyone can bind or reach an abstract name. Is the peer root, this user, or a network admin? */
bool rsvp_control_trusts(int fd);

/*
 * Give each object of the reply to @fn, which may keep a reference. Returns 0, or a
 * negative errno and the @reason, which is -ECONNREFUSED if no agent runs.
 */
int rsvp_control_query(const char *query, void (*fn)(json_t *object, void *arg), void *arg,
		       const char **reason);

#endif /* _RSVP_LIB_CONTROL_H */
