// SPDX-License-Identifier: GPL-2.0
#include <linux/if_ether.h>

#include "link.h"

#define TAG_LEN		4
#define VLAN_ID_MASK	0x0fff
#define MPLS_BOTTOM	0x100
#define MPLS_LABEL_SHIFT 12
#define IPV6_HDR_LEN	40

/* With no header, @protocol is what follows. With one, it is where the header says that. */
static const struct {
	u32 link;
	u16 header_len;
	u16 protocol;
} links[] = {
	{ RSVP_LINK_ETHERNET, ETH_HLEN, 2 * ETH_ALEN },
	{ RSVP_LINK_COOKED, 16, 14 },
	{ RSVP_LINK_COOKED2, 20, 0 },
	{ RSVP_LINK_RAW, 0, ETH_P_IP },
	{ RSVP_LINK_OLD_RAW, 0, ETH_P_IP },
	{ RSVP_LINK_IPV4, 0, ETH_P_IP },
	{ RSVP_LINK_IPV6, 0, ETH_P_IPV6 },
	{ RSVP_LINK_MPLS, 0, ETH_P_MPLS_UC },
};

static void note(json_t *out, const char *key, u32 value)
{
	json_t *list = json_object_get(out, key);

	if (out)
		rsvp_json_append(list ? list : rsvp_json_set(out, key, json_array()),
				 rsvp_json_uint(value));
}

static enum rsvp_link_result read_labels(const struct rsvp_frame *frame, size_t *at, json_t *out)
{
	u32 entry = 0;
	u8 version;

	for (; !(entry & MPLS_BOTTOM); *at += TAG_LEN) {
		if (frame->len - *at <= TAG_LEN)
			return RSVP_LINK_CUT_SHORT;
		entry = rsvp_get32(frame->data + *at);
		note(out, "mpls_labels", entry >> MPLS_LABEL_SHIFT);
	}
	/* MPLS does not say what it carries. */
	version = frame->data[*at] >> 4;
	return version == 4 || version == 6 ? RSVP_LINK_HOLDS_IP : RSVP_LINK_HOLDS_OTHER;
}

static enum rsvp_link_result read_tags(const struct rsvp_frame *frame, u16 protocol, size_t *at,
				       json_t *out)
{
	while (protocol == ETH_P_8021Q || protocol == ETH_P_8021AD || protocol == ETH_P_QINQ1) {
		if (frame->len - *at < TAG_LEN)
			return RSVP_LINK_CUT_SHORT;
		note(out, "vlans", rsvp_get16(frame->data + *at) & VLAN_ID_MASK);
		protocol = rsvp_get16(frame->data + *at + 2);
		*at += TAG_LEN;
	}
	if (protocol == ETH_P_MPLS_UC || protocol == ETH_P_MPLS_MC)
		return read_labels(frame, at, out);
	if (protocol != ETH_P_IP && protocol != ETH_P_IPV6)
		return RSVP_LINK_HOLDS_OTHER;
	return *at < frame->len ? RSVP_LINK_HOLDS_IP : RSVP_LINK_CUT_SHORT;
}

enum rsvp_link_result rsvp_link_read(const struct rsvp_frame *frame, size_t *at, json_t *out)
{
	*at = 0;
	for (size_t i = 0; i < ARRAY_SIZE(links); i++) {
		u16 protocol = links[i].protocol;

		if (links[i].link != frame->link)
			continue;
		if (frame->len < links[i].header_len)
			return RSVP_LINK_CUT_SHORT;
		*at = links[i].header_len;
		return read_tags(frame, *at ? rsvp_get16(frame->data + protocol) : protocol, at,
				 out);
	}
	return RSVP_LINK_UNSUPPORTED;
}

size_t rsvp_link_declared_len(const struct rsvp_frame *frame)
{
	const u8 *p = frame->data;
	size_t at;

	if (frame->link == RSVP_LINK_RSVP)
		return frame->len >= RSVP_HDR_LEN && p[0] >> 4 == RSVP_PROTO_VERSION ?
		       rsvp_get16(p + RSVP_HDR_LENGTH) : SIZE_MAX;
	if (rsvp_link_read(frame, &at, NULL) != RSVP_LINK_HOLDS_IP || frame->len - at < 6)
		return SIZE_MAX;
	if (p[at] >> 4 == 4)
		return at + rsvp_get16(p + at + 2);
	return p[at] >> 4 == 6 ? at + IPV6_HDR_LEN + rsvp_get16(p + at + 4) : SIZE_MAX;
}

enum rsvp_link rsvp_link_guess(const u8 *data, size_t len)
{
	/* Ethernet is first: a MAC address may start like either of the others. */
	static const enum rsvp_link order[] = { RSVP_LINK_ETHERNET, RSVP_LINK_RAW, RSVP_LINK_RSVP };
	struct rsvp_frame frame = { .data = data, .len = len };
	enum rsvp_link first = RSVP_LINK_GUESS;
	size_t declared;

	for (size_t i = 0; i < ARRAY_SIZE(order); i++) {
		frame.link = order[i];
		declared = rsvp_link_declared_len(&frame);
		if (declared == len)
			return order[i];
		if (declared != SIZE_MAX && first == RSVP_LINK_GUESS)
			first = order[i];
	}
	return first == RSVP_LINK_GUESS ? RSVP_LINK_RSVP : first;
}
