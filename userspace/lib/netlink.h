/* SPDX-License-Identifier: GPL-2.0 */
/* Talking to the module's generic netlink family. */
#ifndef _RSVP_LIB_NETLINK_H
#define _RSVP_LIB_NETLINK_H

#include <libmnl/libmnl.h>

#include "uapi/nf_rsvp.h"
#include "wire/addr.h"
#include "wire/msg.h"

struct rsvp_nl;

/* Returns 0 to go on, or a negative errno that ends the request. */
typedef int (*rsvp_nl_reply_fn)(const struct nlmsghdr *reply, void *arg);

/* Never fails: the socket is opened, in the caller's namespace, by the first request. */
struct rsvp_nl *rsvp_nl_new(void);
void rsvp_nl_free(struct rsvp_nl *nl);

/* Have a talk that finds no module call @load, which returns NULL or why it has failed. */
void rsvp_nl_set_loader(struct rsvp_nl *nl, const char *(*load)(void));

/* Start a request, to which the caller may add attributes. @flags is 0 or NLM_F_DUMP. */
struct nlmsghdr *rsvp_nl_request(struct rsvp_nl *nl, u8 cmd, u16 flags);

/*
 * Send the request and give each reply to @fn, which may be NULL. Returns 0 or
 * a negative errno. A later request starts afresh after any failure, so that a
 * caller outlives the module being reloaded.
 */
int rsvp_nl_talk(struct rsvp_nl *nl, rsvp_nl_reply_fn fn, void *arg);

/* Send the request and wait for nothing, as a subscriber must. Returns 0 or a negative errno. */
int rsvp_nl_post(struct rsvp_nl *nl);

/* The same for rtnetlink, with strict checks. The caller adds the request's own header. */
struct rsvp_nl *rsvp_nl_new_route(void);
struct nlmsghdr *rsvp_nl_route_request(struct rsvp_nl *nl, u16 type, u16 flags);

/*
 * Give @nl over to the module's events: a later talk on it discards some. Returns
 * a descriptor to poll, or a negative errno that rsvp_nl_error() explains.
 */
int rsvp_nl_subscribe(struct rsvp_nl *nl);

/* Let a subscription queue twice @size bytes, as far as that is allowed. */
void rsvp_nl_set_queue(struct rsvp_nl *nl, int size);

/*
 * Give one waiting event to @fn, and never block. Returns 0, -EAGAIN if there is
 * none, or -ENOBUFS if later ones did not fit the queue. Any other negative errno,
 * which is -ENOENT if the module was unloaded, ends the subscription.
 */
int rsvp_nl_receive(struct rsvp_nl *nl, rsvp_nl_reply_fn fn, void *arg);

/*
 * Give @nl over to waiting for the module. Returns a descriptor to poll, or a negative
 * errno. The second call never blocks, and says whether it may have been loaded since.
 */
int rsvp_nl_watch(struct rsvp_nl *nl);
bool rsvp_nl_was_loaded(struct rsvp_nl *nl);

/* Why the last request failed, and what to do about it. */
const char *rsvp_nl_error(const struct rsvp_nl *nl);

/* Index attributes by type in @attrs[0 .. @max]. Those of a newer module are left out. */
void rsvp_nl_attrs(const struct nlmsghdr *reply, const struct nlattr **attrs, unsigned int max);
void rsvp_nl_attrs_after(const struct nlmsghdr *reply, size_t header, const struct nlattr **attrs,
			 unsigned int max);
void rsvp_nl_nested(const struct nlattr *nest, const struct nlattr **attrs, unsigned int max);

/* These give 0, NULL or no address for an attribute that is absent or misshapen. */
u64 rsvp_nl_uint(const struct nlattr *attr);
const char *rsvp_nl_string(const struct nlattr *attr);
void rsvp_nl_addr(const struct nlattr *attr, struct rsvp_addr *a);

/* The RSVP object that @attr starts with, or NULL. */
const struct rsvp_obj *rsvp_nl_obj(const struct nlattr *attr);

#endif /* _RSVP_LIB_NETLINK_H */
