/* SPDX-License-Identifier: GPL-2.0 */
/* The names of interfaces, for printing many times over. */
#ifndef _RSVP_LIB_IFNAME_H
#define _RSVP_LIB_IFNAME_H

/*
 * The escaped name, or "if7" for an interface that is gone. It is remembered,
 * so a later rename is missed, and it lasts until the next call.
 */
const char *rsvp_ifname(unsigned int ifindex);

#endif /* _RSVP_LIB_IFNAME_H */
