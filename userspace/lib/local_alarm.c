// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <time.h>

#include "alarm_spec.h"
#include "local_alarm.h"

/* An IPv6 LSP's SESSION is the longest object of a name. */
#define NAME_OBJ_MAX	40
#define QUOTE(x)	#x
#define DIGITS(x)	QUOTE(x)

const struct rsvp_name rsvp_owners[] = {
	{ RSVP_OWNER_OPERATOR, "operator" }, { RSVP_OWNER_AGENT, "agent" }, {}
};

static void put_word(struct rsvp_writer *w, u32 word)
{
	u8 bytes[4];

	rsvp_set32(bytes, word);
	rsvp_put(w, bytes, sizeof(bytes));
}

static void put_tlv_header(struct rsvp_writer *w, u32 type, u32 value_len)
{
	put_word(w, type << 16 | (RSVP_TLV_HDR_LEN + value_len));
}

static void put_word_tlv(struct rsvp_writer *w, u32 type, u32 word)
{
	put_tlv_header(w, type, 4);
	put_word(w, word);
}

/* RFC 3471 9.1.1 */
static void put_interface(struct rsvp_writer *w, u32 ifindex, const struct rsvp_alarm_facts *facts)
{
	if (facts->interface.len) {
		rsvp_put_if_id_addr(w, RSVP_IF_ID_INTERFACE, &facts->interface);
	} else {
		put_tlv_header(w, RSVP_IF_ID_IF_INDEX, 8);
		rsvp_put(w, facts->router_id.bytes, 4);
		put_word(w, ifindex);
	}
}

void rsvp_local_alarm_put(struct rsvp_writer *w, const struct rsvp_local_alarm *alarm,
			  const struct rsvp_alarm_facts *facts)
{
	u8 ctype = facts->node.len == 4 ? RSVP_CTYPE_IF_ID_IPV4 : RSVP_CTYPE_IF_ID_IPV6;
	unsigned int start = w->len, len = alarm->text ? strlen(alarm->text) : 0, pad = -len % 4;

	rsvp_new_obj(w, RSVP_CLASS_ALARM_SPEC, ctype, 0);
	rsvp_put(w, facts->node.bytes, facts->node.len);
	put_word(w, RSVP_ERR_ALARMS << 16 | alarm->cause);
	if (alarm->target.ifindex)
		put_interface(w, alarm->target.ifindex, facts);
	put_word_tlv(w, RSVP_TLV_REFERENCE_COUNT, facts->count);
	put_word_tlv(w, RSVP_TLV_SEVERITY, (alarm->impact & 0xf) << 8 | alarm->severity);
	put_word_tlv(w, RSVP_TLV_GLOBAL_TIMESTAMP, facts->global_time);
	put_word_tlv(w, RSVP_TLV_LOCAL_TIMESTAMP, facts->local_time);
	if (len) {
		put_tlv_header(w, RSVP_TLV_ERROR_STRING, len + pad);
		rsvp_put(w, alarm->text, len);
		rsvp_put(w, "\0\0\0", pad);
	}
	rsvp_end_obj(w, start);
}

const char *rsvp_local_alarm_check_text(const char *text)
{
	if (strlen(text) > RSVP_ALARM_TEXT_MAX)
		return "an alarm's text has at most " DIGITS(RSVP_ALARM_TEXT_MAX) " characters";
	for (const u8 *p = (const u8 *)text; *p; p++)
		if (*p < ' ' || *p > '~')
			return "an alarm's text must be printable US-ASCII (RFC 4783 3.1.1)";
	return NULL;
}

static bool read_global(const struct sockaddr *sa, unsigned int len, struct rsvp_addr *a)
{
	if (!sa || sa->sa_family != (len == 4 ? AF_INET : AF_INET6))
		return false;
	if (len == 4)
		rsvp_addr_set(a, &((const struct sockaddr_in *)sa)->sin_addr, len);
	else
		rsvp_addr_set(a, &((const struct sockaddr_in6 *)sa)->sin6_addr, len);
	return rsvp_addr_is_remote(a) && !rsvp_addr_is_link_local(a) &&
	       !(len == 4 && a->bytes[0] == 169 && a->bytes[1] == 254);
}

/* An IPv4 address may have a label, "eth0:1". */
static bool is_on(const struct ifaddrs *ifa, const char *dev)
{
	return strcspn(ifa->ifa_name, ":") == strlen(dev) &&
	       !strncmp(ifa->ifa_name, dev, strlen(dev));
}

/* Unless @a is set, give it the first global address on @dev, or anywhere if that is NULL. */
static void default_addr(struct rsvp_addr *a, const struct ifaddrs *all, const char *dev,
			 unsigned int len)
{
	struct rsvp_addr found;

	for (; all && !a->len; all = all->ifa_next)
		if ((!dev || is_on(all, dev)) && read_global(all->ifa_addr, len, &found))
			*a = found;
}

static const char *find_addresses(const struct rsvp_local_alarm *alarm,
				  struct rsvp_alarm_facts facts[2])
{
	char dev[IF_NAMESIZE] = "";
	struct ifaddrs *all;

	if (alarm->target.ifindex && !if_indextoname(alarm->target.ifindex, dev))
		return "there is no such interface";
	if (getifaddrs(&all))
		return "this node's addresses cannot be read";
	for (int i = 0; i < 2; i++) {
		unsigned int len = i ? 16 : 4;

		facts[i].node = alarm->reporter[i];
		default_addr(&facts[i].node, all, "lo", len);
		default_addr(&facts[i].node, all, dev, len);
		default_addr(&facts[i].node, all, NULL, len);
		default_addr(&facts[i].interface, all, dev, len);
		default_addr(&facts[i].interface, all, dev, i ? 4 : 16);
		facts[i].router_id = facts[0].node;
	}
	freeifaddrs(all);
	if (!facts[0].node.len && !facts[1].node.len)
		return "this node has no global address to report from: give one to lo";
	return NULL;
}

static void put_target(struct nlmsghdr *request, const struct rsvp_alarm_target *target)
{
	u8 object[NAME_OBJ_MAX];
	struct rsvp_writer w = { .data = object, .size = sizeof(object) };

	if (target->ifindex) {
		mnl_attr_put_u32(request, RSVP_A_LSP_IFINDEX, target->ifindex);
		return;
	}
	rsvp_flowname_put_session(&w, &target->flow);
	mnl_attr_put(request, RSVP_A_LSP_SESSION, w.len, object);
	w.len = 0;
	rsvp_flowname_put_sender(&w, &target->flow);
	mnl_attr_put(request, RSVP_A_LSP_SENDER, w.len, object);
	if (target->vrf)
		mnl_attr_put_u32(request, RSVP_A_LSP_VRF, target->vrf);
}

static const char *talk(struct rsvp_nl *nl, rsvp_nl_reply_fn fn, void *arg)
{
	return rsvp_nl_talk(nl, fn, arg) ? rsvp_nl_error(nl) : NULL;
}

struct listing {
	rsvp_raised_fn fn;
	void *arg;
};

static int read_raised(const struct nlmsghdr *reply, void *arg)
{
	const struct nlattr *attrs[RSVP_A_LSP_MAX + 1];
	const struct listing *listing = arg;
	struct rsvp_raised_alarm a;

	rsvp_nl_attrs(reply, attrs, RSVP_A_LSP_MAX);
	a.session = rsvp_nl_obj(attrs[RSVP_A_LSP_SESSION]);
	a.sender = rsvp_nl_obj(attrs[RSVP_A_LSP_SENDER]);
	a.spec[0] = rsvp_nl_obj(attrs[RSVP_A_LSP_ALARM_IPV4]);
	a.spec[1] = rsvp_nl_obj(attrs[RSVP_A_LSP_ALARM_IPV6]);
	a.vrf = rsvp_nl_uint(attrs[RSVP_A_LSP_VRF]);
	a.ifindex = rsvp_nl_uint(attrs[RSVP_A_LSP_IFINDEX]);
	a.owner = rsvp_nl_uint(attrs[RSVP_A_LSP_OWNER]);
	a.cause = rsvp_nl_uint(attrs[RSVP_A_LSP_CAUSE]);
	if ((!a.spec[0] && !a.spec[1]) || (!a.ifindex && (!a.session || !a.sender)))
		return -EPROTO;
	listing->fn(&a, listing->arg);
	return 0;
}

const char *rsvp_local_alarm_list(struct rsvp_nl *nl, rsvp_raised_fn fn, void *arg)
{
	struct listing listing = { fn, arg };

	rsvp_nl_request(nl, RSVP_CMD_ALARM_GET, NLM_F_DUMP);
	return talk(nl, read_raised, &listing);
}

struct earlier {
	const struct rsvp_local_alarm *alarm;
	u32 count;
	bool operators;
};

static void find_earlier(const struct rsvp_raised_alarm *a, void *arg)
{
	struct earlier *earlier = arg;
	const struct rsvp_alarm_target *target = &earlier->alarm->target;
	const u8 *count;

	if (a->cause != earlier->alarm->cause || a->ifindex != target->ifindex)
		return;
	if (!a->ifindex && (a->vrf != target->vrf ||
			    !rsvp_session_matches(&target->flow, a->session) ||
			    !rsvp_sender_matches(&target->flow, a->sender)))
		return;
	count = rsvp_alarm_word(a->spec[0] ?: a->spec[1], RSVP_TLV_REFERENCE_COUNT);
	earlier->count = count ? rsvp_get32(count) : 1;
	earlier->operators = a->owner == RSVP_OWNER_OPERATOR;
}

const char *rsvp_local_alarm_raise(struct rsvp_nl *nl, const struct rsvp_local_alarm *alarm)
{
	struct earlier earlier = { .alarm = alarm };
	struct rsvp_alarm_facts facts[2] = {};
	struct timespec uptime, now;
	struct nlmsghdr *request;
	const char *error;

	error = rsvp_local_alarm_check_text(alarm->text ?: "");
	error = error ?: rsvp_local_alarm_list(nl, find_earlier, &earlier);
	error = error ?: find_addresses(alarm, facts);
	if (error || (earlier.operators && alarm->owner == RSVP_OWNER_AGENT))
		return error;

	clock_gettime(CLOCK_REALTIME, &now);
	clock_gettime(CLOCK_BOOTTIME, &uptime);
	request = rsvp_nl_request(nl, RSVP_CMD_ALARM_SET, 0);
	put_target(request, &alarm->target);
	mnl_attr_put_u16(request, RSVP_A_LSP_CAUSE, alarm->cause);
	mnl_attr_put_u32(request, RSVP_A_LSP_OWNER, alarm->owner);
	for (int i = 0; i < 2; i++) {
		u8 spec[RSVP_ALARM_SPEC_MAX];
		struct rsvp_writer w = { .data = spec, .size = sizeof(spec) };

		if (!facts[i].node.len)
			continue;
		facts[i].count = earlier.count + (earlier.count < UINT32_MAX);
		facts[i].global_time = now.tv_sec;
		facts[i].local_time = uptime.tv_sec;
		rsvp_local_alarm_put(&w, alarm, &facts[i]);
		mnl_attr_put(request, i ? RSVP_A_LSP_ALARM_IPV6 : RSVP_A_LSP_ALARM_IPV4, w.len,
			     spec);
	}
	return talk(nl, NULL, NULL);
}

const char *rsvp_local_alarm_clear(struct rsvp_nl *nl, const struct rsvp_alarm_target *target,
				   int cause)
{
	struct nlmsghdr *request = rsvp_nl_request(nl, RSVP_CMD_ALARM_DEL, 0);

	put_target(request, target);
	if (cause != RSVP_ALL_CAUSES)
		mnl_attr_put_u16(request, RSVP_A_LSP_CAUSE, cause);
	return talk(nl, NULL, NULL);
}
