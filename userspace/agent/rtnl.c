// SPDX-License-Identifier: GPL-2.0
#include <linux/mpls.h>

#include "rtnl.h"

static struct rsvp_nl *nl;

static struct nlmsghdr *begin(u16 type, u16 flags, const struct rtmsg *route)
{
	struct nlmsghdr *request;

	if (!nl)
		nl = rsvp_nl_new_route();
	request = rsvp_nl_route_request(nl, type, flags);
	memcpy(mnl_nlmsg_put_extra_header(request, sizeof(*route)), route, sizeof(*route));
	return request;
}

struct nlmsghdr *rsvp_route_request(u16 type, u16 flags, u8 family, u8 dst_len)
{
	return begin(type, flags | NLM_F_ACK, &(struct rtmsg){
		.rtm_family = family,
		.rtm_dst_len = dst_len,
		.rtm_table = RT_TABLE_MAIN,
		.rtm_protocol = RSVP_RTPROT,
		.rtm_type = RTN_UNICAST,
	});
}

int rsvp_route_send(void)
{
	return rsvp_nl_talk(nl, NULL, NULL);
}

const char *rsvp_route_error(void)
{
	return rsvp_nl_error(nl);
}

struct dump {
	void (*fn)(const struct rtmsg *route, const struct nlattr **attrs);
	struct rtmsg wanted;
};

static int take_route(const struct nlmsghdr *reply, void *arg)
{
	const struct rtmsg *route = mnl_nlmsg_get_payload(reply);
	const struct nlattr *attrs[RTA_MAX + 1];
	const struct dump *dump = arg;

	/* A kernel that lacks the family answers with all the others. */
	if (mnl_nlmsg_get_payload_len(reply) < sizeof(*route) ||
	    route->rtm_family != dump->wanted.rtm_family)
		return 0;
	rsvp_nl_attrs_after(reply, sizeof(*route), attrs, RTA_MAX);
	dump->fn(route, attrs);
	return 0;
}

int rsvp_route_dump(u8 family, u8 protocol,
		    void (*fn)(const struct rtmsg *route, const struct nlattr **attrs))
{
	struct dump dump = { fn, { .rtm_family = family, .rtm_protocol = protocol } };

	begin(RTM_GETROUTE, NLM_F_DUMP, &dump.wanted);
	return rsvp_nl_talk(nl, take_route, &dump);
}

void rsvp_route_put_label(struct nlmsghdr *request, u16 attr, u32 label)
{
	mnl_attr_put_u32(request, attr, htonl(label << MPLS_LS_LABEL_SHIFT | MPLS_LS_S_MASK));
}

void rsvp_routes_stop(void)
{
	if (nl)
		rsvp_nl_free(nl);
	nl = NULL;
}
