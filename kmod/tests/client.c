// SPDX-License-Identifier: GPL-2.0
#include "../netlink.h"
#include "client.h"

struct sk_buff *rsvp_client_request(u16 type, u16 flags, const void *header, unsigned int len)
{
	struct sk_buff *request = nlmsg_new(256, GFP_KERNEL);

	if (request)
		memcpy(nlmsg_data(nlmsg_put(request, 0, 0, type, len, NLM_F_REQUEST | flags)),
		       header, len);
	return request;
}

struct sk_buff *rsvp_client_command(u8 cmd, u16 flags)
{
	const struct genlmsghdr header = { .cmd = cmd, .version = rsvp_family.version };

	return rsvp_client_request(rsvp_family.id, flags, &header, sizeof(header));
}

struct socket *rsvp_client_send(int protocol, struct sk_buff *request)
{
	/* With an address given, netlink asks for the sender's privileges and not a file's. */
	struct sockaddr_nl kernel = { .nl_family = AF_NETLINK };
	struct msghdr msg = { .msg_name = &kernel, .msg_namelen = sizeof(kernel) };
	struct socket *sock;
	struct kvec vec;
	int err;

	if (!request)
		return ERR_PTR(-ENOMEM);
	nlmsg_end(request, nlmsg_hdr(request));
	vec = (struct kvec) { request->data, request->len };
	err = sock_create_kern(&init_net, AF_NETLINK, SOCK_RAW, protocol, &sock);
	if (!err) {
		err = kernel_sendmsg(sock, &msg, &vec, 1, vec.iov_len);
		if (err < 0)
			sock_release(sock);
	}
	nlmsg_free(request);
	return err < 0 ? ERR_PTR(err) : sock;
}

int rsvp_client_read(struct socket *sock, void *buffer, size_t size)
{
	struct kvec vec = { buffer, size };
	struct msghdr msg = {};

	return kernel_recvmsg(sock, &msg, &vec, 1, size, MSG_DONTWAIT);
}

int rsvp_client_call(int protocol, struct sk_buff *request)
{
	struct socket *sock = rsvp_client_send(protocol, request);
	struct {
		struct nlmsghdr header;
		int error;
	} ack;
	int len;

	if (IS_ERR(sock))
		return PTR_ERR(sock);
	len = rsvp_client_read(sock, &ack, sizeof(ack));
	sock_release(sock);
	if (len < 0)
		return len;
	return ack.header.nlmsg_type == NLMSG_ERROR ? ack.error : -EPROTO;
}
