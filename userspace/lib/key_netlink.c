// SPDX-License-Identifier: GPL-2.0
/* Giving keys to the module, and listing them. */
#include <stdlib.h>

#include "alloc.h"
#include "key.h"

struct list {
	struct rsvp_key_terms *keys;
	size_t count;
};

static struct nlmsghdr *name_key(struct rsvp_nl *nl, u8 cmd, const struct rsvp_key_terms *key)
{
	struct nlmsghdr *request = rsvp_nl_request(nl, cmd, 0);

	mnl_attr_put_u64(request, RSVP_A_KEY_ID, key->id);
	mnl_attr_put_u32(request, RSVP_A_KEY_DIRECTION, key->direction);
	if (key->dev[0])
		mnl_attr_put_strz(request, RSVP_A_KEY_DEV, key->dev);
	if (key->peer.len)
		mnl_attr_put(request, RSVP_A_KEY_PEER, key->peer.len, key->peer.bytes);
	return request;
}

int rsvp_key_set(struct rsvp_nl *nl, const struct rsvp_key_terms *key,
		 const struct rsvp_key_secret *secret)
{
	struct nlmsghdr *request = name_key(nl, RSVP_CMD_KEY_SET, key);
	int err;

	mnl_attr_put_u32(request, RSVP_A_KEY_ALGORITHM, key->algorithm);
	mnl_attr_put_u64(request, RSVP_A_KEY_START, key->start);
	mnl_attr_put_u64(request, RSVP_A_KEY_END, key->end);
	mnl_attr_put_u8(request, RSVP_A_KEY_WINDOW, key->window);
	mnl_attr_put_u32(request, RSVP_A_KEY_HANDSHAKE, key->handshake);
	mnl_attr_put_u32(request, RSVP_A_KEY_OWNER, key->owner);
	mnl_attr_put(request, RSVP_A_KEY_SECRET, secret->len, secret->bytes);
	err = rsvp_nl_talk(nl, NULL, NULL);
	explicit_bzero(request, request->nlmsg_len);
	return err;
}

int rsvp_key_del(struct rsvp_nl *nl, const struct rsvp_key_terms *key)
{
	name_key(nl, RSVP_CMD_KEY_DEL, key);
	return rsvp_nl_talk(nl, NULL, NULL);
}

static int add_key(const struct nlmsghdr *reply, void *arg)
{
	const struct nlattr *attrs[RSVP_A_KEY_MAX + 1];
	struct rsvp_key_terms *key;
	struct list *list = arg;

	rsvp_nl_attrs(reply, attrs, RSVP_A_KEY_MAX);
	list->keys = rsvp_must(reallocarray(list->keys, list->count + 1, sizeof(*key)));
	key = &list->keys[list->count++];
	*key = (struct rsvp_key_terms){
		.id = rsvp_nl_uint(attrs[RSVP_A_KEY_ID]),
		.direction = rsvp_nl_uint(attrs[RSVP_A_KEY_DIRECTION]),
		.algorithm = rsvp_nl_uint(attrs[RSVP_A_KEY_ALGORITHM]),
		.start = rsvp_nl_uint(attrs[RSVP_A_KEY_START]),
		.end = rsvp_nl_uint(attrs[RSVP_A_KEY_END]),
		.window = rsvp_nl_uint(attrs[RSVP_A_KEY_WINDOW]),
		.handshake = rsvp_nl_uint(attrs[RSVP_A_KEY_HANDSHAKE]),
		.owner = rsvp_nl_uint(attrs[RSVP_A_KEY_OWNER]),
		.senders = rsvp_nl_uint(attrs[RSVP_A_KEY_SENDERS]),
	};
	snprintf(key->dev, sizeof(key->dev), "%s", rsvp_nl_string(attrs[RSVP_A_KEY_DEV]) ?: "");
	rsvp_nl_addr(attrs[RSVP_A_KEY_PEER], &key->peer);
	return 0;
}

int rsvp_keys_get(struct rsvp_nl *nl, struct rsvp_key_terms **keys, size_t *count)
{
	struct list list = {};
	int err;

	rsvp_nl_request(nl, RSVP_CMD_KEY_GET, NLM_F_DUMP);
	err = rsvp_nl_talk(nl, add_key, &list);
	*keys = list.keys;
	*count = list.count;
	return err;
}
