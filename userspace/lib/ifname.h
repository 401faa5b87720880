/* SPDX-License-Identifier: GPL-2.0 */
/* The names of interfaces, for printing many times over. */
#ifndef _RSVP_LIB_IFNAME_H
#define _RSVP_LIB_IFNAME_H

/*
 * The escaped name, which lasts until the next call and may be a second old. An
 * interface that is gone has the name last seen, or one like "if7".
 */
const char *rsvp_ifname(unsigned int ifindex);

#endif /* _RSVP_LIB_IFNAME_H */
