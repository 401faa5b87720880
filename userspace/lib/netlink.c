// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/genetlink.h>
#include <stdio.h>
#include <stdlib.h>

#include "alloc.h"
#include "netlink.h"
#include "text.h"

/* One state entry may hold a whole RSVP message, and the kernel rounds its buffer up. */
#define REPLY_SIZE	(256 * 1024)
/* A policy with every list full takes 124 KiB. */
#define REQUEST_SIZE	(192 * 1024)
/* The kernel doubles this, and charges about 1 KiB for a usual event. */
#define EVENT_QUEUE	(8 * 1024 * 1024)

/**
 * struct rsvp_nl - a connection to the module
 * @socket: NULL until the first request, and after a failure
 * @route: it is to rtnetlink instead
 * @family: the family's number
 * @group: the number of its group of events, or 0
 * @seq: the last sequence number used
 * @load: see rsvp_nl_set_loader(); or NULL
 * @unloadable: what @load said of the last failure; or NULL
 * @extack: the kernel's words for the last failure, escaped; or NULL
 * @error: what rsvp_nl_error() returns
 * @request: the request being built
 * @reply: the last datagram received
 */
struct rsvp_nl {
	struct mnl_socket *socket;
	bool route;
	u16 family;
	u32 group;
	u32 seq;
	const char *(*load)(void);
	const char *unloadable;
	char *extack;
	char error[512];
	u32 request[REQUEST_SIZE / sizeof(u32)];
	u32 reply[REPLY_SIZE / sizeof(u32)];
};

struct rsvp_nl *rsvp_nl_new(void)
{
	return rsvp_alloc(sizeof(struct rsvp_nl));
}

struct rsvp_nl *rsvp_nl_new_route(void)
{
	struct rsvp_nl *nl = rsvp_nl_new();

	nl->route = true;
	return nl;
}

static void disconnect(struct rsvp_nl *nl)
{
	if (nl->socket)
		mnl_socket_close(nl->socket);
	nl->socket = NULL;
	free(nl->extack);
	nl->extack = NULL;
	nl->unloadable = NULL;
}

void rsvp_nl_free(struct rsvp_nl *nl)
{
	disconnect(nl);
	free(nl);
}

static void index_attrs(const void *start, size_t len, const struct nlattr **attrs,
			unsigned int max)
{
	const struct nlattr *attr;

	for (unsigned int i = 0; i <= max; i++)
		attrs[i] = NULL;
	mnl_attr_for_each_payload(start, len)
		if (mnl_attr_get_type(attr) <= max)
			attrs[mnl_attr_get_type(attr)] = attr;
}

void rsvp_nl_attrs_after(const struct nlmsghdr *reply, size_t header, const struct nlattr **attrs,
			 unsigned int max)
{
	size_t len = mnl_nlmsg_get_payload_len(reply);

	index_attrs(mnl_nlmsg_get_payload_offset(reply, header), len > header ? len - header : 0,
		    attrs, max);
}

void rsvp_nl_attrs(const struct nlmsghdr *reply, const struct nlattr **attrs, unsigned int max)
{
	rsvp_nl_attrs_after(reply, GENL_HDRLEN, attrs, max);
}

void rsvp_nl_nested(const struct nlattr *nest, const struct nlattr **attrs, unsigned int max)
{
	index_attrs(mnl_attr_get_payload(nest), mnl_attr_get_payload_len(nest), attrs, max);
}

u64 rsvp_nl_uint(const struct nlattr *attr)
{
	switch (attr ? mnl_attr_get_payload_len(attr) : 0) {
	case sizeof(u8):
		return mnl_attr_get_u8(attr);
	case sizeof(u16):
		return mnl_attr_get_u16(attr);
	case sizeof(u32):
		return mnl_attr_get_u32(attr);
	case sizeof(u64):
		return mnl_attr_get_u64(attr);
	default:
		return 0;
	}
}

const char *rsvp_nl_string(const struct nlattr *attr)
{
	if (!attr || mnl_attr_validate(attr, MNL_TYPE_NUL_STRING))
		return NULL;
	return mnl_attr_get_str(attr);
}

void rsvp_nl_addr(const struct nlattr *attr, struct rsvp_addr *a)
{
	unsigned int len = attr ? mnl_attr_get_payload_len(attr) : 0;

	if (len == 4 || len == 16)
		rsvp_addr_set(a, mnl_attr_get_payload(attr), len);
	else
		memset(a, 0, sizeof(*a));
}

const struct rsvp_obj *rsvp_nl_obj(const struct nlattr *attr)
{
	const u8 *p = attr ? mnl_attr_get_payload(attr) : NULL;

	return p ? rsvp_obj_check(p, p + mnl_attr_get_payload_len(attr)) : NULL;
}

/* Both an acknowledgment and the end of a dump start with an errno, and may give a reason. */
static int read_verdict(struct rsvp_nl *nl, const struct nlmsghdr *nlh)
{
	size_t fixed = nlh->nlmsg_type == NLMSG_ERROR ? sizeof(struct nlmsgerr) : sizeof(int);
	const struct nlattr *attrs[NLMSGERR_ATTR_MSG + 1];
	const char *reason;
	int err;

	if (mnl_nlmsg_get_payload_len(nlh) < fixed)
		return -EPROTO;
	memcpy(&err, mnl_nlmsg_get_payload(nlh), sizeof(err));
	if (err < 0 && (nlh->nlmsg_flags & NLM_F_ACK_TLVS)) {
		rsvp_nl_attrs_after(nlh, fixed, attrs, NLMSGERR_ATTR_MSG);
		reason = rsvp_nl_string(attrs[NLMSGERR_ATTR_MSG]);
		if (reason)
			nl->extack = rsvp_escape(reason, strlen(reason));
	}
	return err < 0 ? err : 0;
}

static int exchange(struct rsvp_nl *nl, struct nlmsghdr *request, rsvp_nl_reply_fn fn, void *arg)
{
	const struct nlmsghdr *nlh;
	int len, err;

	request->nlmsg_seq = ++nl->seq;
	if (mnl_socket_sendto(nl->socket, request, request->nlmsg_len) < 0)
		return -errno;
	for (;;) {
		len = mnl_socket_recvfrom(nl->socket, nl->reply, sizeof(nl->reply));
		if (len < 0 && errno != EINTR)
			return -errno;
		for (nlh = (void *)nl->reply; mnl_nlmsg_ok(nlh, len);
		     nlh = mnl_nlmsg_next(nlh, &len)) {
			if (nlh->nlmsg_seq != nl->seq)
				continue;
			if (nlh->nlmsg_type == NLMSG_ERROR || nlh->nlmsg_type == NLMSG_DONE)
				return read_verdict(nl, nlh);
			err = fn && nlh->nlmsg_type >= NLMSG_MIN_TYPE ? fn(nlh, arg) : 0;
			if (err)
				return err;
		}
	}
}

static struct nlmsghdr *put_headers(void *buf, u8 cmd, u16 flags)
{
	struct nlmsghdr *nlh = mnl_nlmsg_put_header(buf);
	struct genlmsghdr *genl = mnl_nlmsg_put_extra_header(nlh, sizeof(*genl));

	/* A dump ends with NLMSG_DONE, and anything else with its acknowledgment. */
	nlh->nlmsg_flags = NLM_F_REQUEST | (flags ? flags : NLM_F_ACK);
	genl->cmd = cmd;
	genl->version = RSVP_FAMILY_VERSION;
	return nlh;
}

static u32 find_group(const struct nlattr *groups)
{
	const struct nlattr *fields[CTRL_ATTR_MCAST_GRP_ID + 1], *group;
	const char *name;

	mnl_attr_for_each_nested(group, groups) {
		rsvp_nl_nested(group, fields, CTRL_ATTR_MCAST_GRP_ID);
		name = rsvp_nl_string(fields[CTRL_ATTR_MCAST_GRP_NAME]);
		if (name && !strcmp(name, RSVP_GROUP_EVENTS))
			return rsvp_nl_uint(fields[CTRL_ATTR_MCAST_GRP_ID]);
	}
	return 0;
}

static int read_family(const struct nlmsghdr *reply, void *arg)
{
	const struct nlattr *attrs[CTRL_ATTR_MCAST_GROUPS + 1];
	struct rsvp_nl *nl = arg;

	rsvp_nl_attrs(reply, attrs, CTRL_ATTR_MCAST_GROUPS);
	nl->family = rsvp_nl_uint(attrs[CTRL_ATTR_FAMILY_ID]);
	nl->group = attrs[CTRL_ATTR_MCAST_GROUPS] ? find_group(attrs[CTRL_ATTR_MCAST_GROUPS]) : 0;
	return nl->family ? 0 : -EPROTO;
}

static int set_option(struct rsvp_nl *nl, int option, int value)
{
	return mnl_socket_setsockopt(nl->socket, option, &value, sizeof(value)) ? -errno : 0;
}

static int open_socket(struct rsvp_nl *nl)
{
	nl->socket = mnl_socket_open2(nl->route ? NETLINK_ROUTE : NETLINK_GENERIC, SOCK_CLOEXEC);
	if (!nl->socket || mnl_socket_bind(nl->socket, 0, MNL_SOCKET_AUTOPID))
		return -errno;
	return set_option(nl, NETLINK_CAP_ACK, 1) ?: set_option(nl, NETLINK_EXT_ACK, 1);
}

static int find_family(struct rsvp_nl *nl)
{
	u32 buf[16] = {};
	struct nlmsghdr *request = put_headers(buf, CTRL_CMD_GETFAMILY, 0);

	request->nlmsg_type = GENL_ID_CTRL;
	mnl_attr_put_strz(request, CTRL_ATTR_FAMILY_NAME, RSVP_FAMILY_NAME);
	return exchange(nl, request, read_family, nl);
}

void rsvp_nl_set_loader(struct rsvp_nl *nl, const char *(*load)(void))
{
	nl->load = load;
}

static int find_or_load_family(struct rsvp_nl *nl)
{
	int err = find_family(nl);

	if (err != -ENOENT || !nl->load)
		return err;
	nl->unloadable = nl->load();
	return nl->unloadable ? err : find_family(nl);
}

struct nlmsghdr *rsvp_nl_request(struct rsvp_nl *nl, u8 cmd, u16 flags)
{
	return put_headers(nl->request, cmd, flags);
}

struct nlmsghdr *rsvp_nl_route_request(struct rsvp_nl *nl, u16 type, u16 flags)
{
	struct nlmsghdr *nlh = mnl_nlmsg_put_header(nl->request);

	nlh->nlmsg_type = type;
	nlh->nlmsg_flags = NLM_F_REQUEST | flags;
	return nlh;
}

static const char *advice(int err)
{
	switch (-err) {
	case ENOENT:
		return "the nf_rsvp module is not loaded: run 'modprobe nf_rsvp', or insmod it";
	case EPERM:
		return "permission denied: this needs CAP_NET_ADMIN, so run it as root";
	case EOPNOTSUPP:
		return "the loaded nf_rsvp module does not have this command: load a newer one";
	case EPROTO:
		return "the module's reply makes no sense: check that both are of one release";
	default:
		return NULL;
	}
}

static int fail(struct rsvp_nl *nl, int err)
{
	if (nl->unloadable)
		snprintf(nl->error, sizeof(nl->error), "%s", nl->unloadable);
	else if (nl->extack)
		snprintf(nl->error, sizeof(nl->error), "the kernel refused: %s", nl->extack);
	else if (!nl->route && advice(err))
		snprintf(nl->error, sizeof(nl->error), "%s", advice(err));
	else
		snprintf(nl->error, sizeof(nl->error), "netlink: %s", strerror(-err));
	/* This also discards the rest of a dump that ended early. */
	disconnect(nl);
	return err;
}

int rsvp_nl_talk(struct rsvp_nl *nl, rsvp_nl_reply_fn fn, void *arg)
{
	struct nlmsghdr *request = (void *)nl->request;
	int err = 0;

	if (!nl->socket)
		err = open_socket(nl) ?:
		      nl->route ? set_option(nl, NETLINK_GET_STRICT_CHK, 1) :
				  find_or_load_family(nl);
	if (!nl->route)
		request->nlmsg_type = nl->family;
	err = err ?: exchange(nl, request, fn, arg);
	return err ? fail(nl, err) : 0;
}

int rsvp_nl_post(struct rsvp_nl *nl)
{
	struct nlmsghdr *request = (void *)nl->request;

	request->nlmsg_type = nl->family;
	request->nlmsg_flags &= ~NLM_F_ACK;
	return mnl_socket_sendto(nl->socket, request, request->nlmsg_len) < 0 ? -errno : 0;
}

int rsvp_nl_watch(struct rsvp_nl *nl)
{
	int err;

	disconnect(nl);
	/* The controller's own group, which has its number, tells when families come and go. */
	err = open_socket(nl) ?: set_option(nl, NETLINK_ADD_MEMBERSHIP, GENL_ID_CTRL);
	return err ? fail(nl, err) : mnl_socket_get_fd(nl->socket);
}

void rsvp_nl_set_queue(struct rsvp_nl *nl, int size)
{
	int fd = mnl_socket_get_fd(nl->socket);

	/* In a user namespace, net.core.rmem_max is the most that can be had. */
	if (setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size)))
		setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof(size));
}

int rsvp_nl_subscribe(struct rsvp_nl *nl)
{
	int fd = rsvp_nl_watch(nl), err;

	if (fd < 0)
		return fd;
	rsvp_nl_set_queue(nl, EVENT_QUEUE);

	/* This lets the module count what the queue has no room for. */
	err = set_option(nl, NETLINK_BROADCAST_ERROR, 1) ?: find_family(nl);
	if (!err)
		err = nl->group ? set_option(nl, NETLINK_ADD_MEMBERSHIP, nl->group) : -EOPNOTSUPP;
	return err ? fail(nl, err) : fd;
}

/* Is this the controller's @cmd about our family? */
static bool announces(const struct nlmsghdr *nlh, u8 cmd)
{
	const struct genlmsghdr *genl = mnl_nlmsg_get_payload(nlh);
	const struct nlattr *attrs[CTRL_ATTR_FAMILY_NAME + 1];
	const char *name;

	rsvp_nl_attrs(nlh, attrs, CTRL_ATTR_FAMILY_NAME);
	name = rsvp_nl_string(attrs[CTRL_ATTR_FAMILY_NAME]);
	return nlh->nlmsg_type == GENL_ID_CTRL && name && !strcmp(name, RSVP_FAMILY_NAME) &&
	       genl->cmd == cmd;
}

/* Read a waiting datagram into @nl->reply. Returns its length, or a negative errno. */
static int receive_now(struct rsvp_nl *nl)
{
	struct sockaddr_nl from = {};
	socklen_t from_len = sizeof(from);
	int len = recvfrom(mnl_socket_get_fd(nl->socket), nl->reply, sizeof(nl->reply),
			   MSG_DONTWAIT, (struct sockaddr *)&from, &from_len);

	if (len < 0)
		return -errno;
	/* Only the kernel speaks for the module. */
	return from.nl_pid ? 0 : len;
}

bool rsvp_nl_was_loaded(struct rsvp_nl *nl)
{
	const struct nlmsghdr *nlh = (void *)nl->reply;
	int len = receive_now(nl);

	return len == -ENOBUFS || (mnl_nlmsg_ok(nlh, len) && announces(nlh, CTRL_CMD_NEWFAMILY));
}

int rsvp_nl_receive(struct rsvp_nl *nl, rsvp_nl_reply_fn fn, void *arg)
{
	int len = receive_now(nl), err = 0;
	const struct nlmsghdr *nlh;

	if (len < 0)
		return len == -EAGAIN || len == -ENOBUFS ? len : fail(nl, len);
	for (nlh = (void *)nl->reply; !err && mnl_nlmsg_ok(nlh, len);
	     nlh = mnl_nlmsg_next(nlh, &len)) {
		if (nlh->nlmsg_type == nl->family)
			err = fn(nlh, arg);
		else if (announces(nlh, CTRL_CMD_DELFAMILY))
			err = -ENOENT;
	}
	return err ? fail(nl, err) : 0;
}

const char *rsvp_nl_error(const struct rsvp_nl *nl)
{
	return nl->error;
}
