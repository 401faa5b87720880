// SPDX-License-Identifier: GPL-2.0
/* Every layout of both dialects. Bit offsets count from the start of the header. */
#include "codec.h"

#define KIND(name)		(1ULL << RSERPOOL_##name)
#define KINDS(first, last)	(2 * KIND(last) - KIND(first))

#define FORMAT(name, ...)	[RSERPOOL_##name] = { __VA_ARGS__, .defined = true }
#define BITS(name, start, width, values) { RSERPOOL_F_##name, start, width, RSERPOOL_##values }
#define U16(name, byte)		BITS(name, 8 * (byte), 16, UNSIGNED)
#define U32(name, byte)		BITS(name, 8 * (byte), 32, UNSIGNED)
#define FLAG(name, bit)		BITS(name, 15 - (bit), 1, UNSIGNED)
#define SLOT(count, kinds, what) { RSERPOOL_##count, kinds, what }
#define JUST(count, name)	SLOT(count, KIND(name), NULL)
#define ANY_TYPE		-1

#define ADDRESS(count)		SLOT(count, KINDS(IPV4_ADDRESS, IPV6_ADDRESS), "address")
#define TRANSPORT(count)	SLOT(count, KINDS(DCCP_TRANSPORT, OPAQUE_TRANSPORT), "transport")
#define POLICY(count)		SLOT(count, KINDS(ROUND_ROBIN, OTHER_POLICY), "selection policy")
#define CAUSES			SLOT(ONE_OR_MORE, KINDS(UNKNOWN_CAUSE, REJECTED_FOR_SECURITY), \
				     "cause")
#define HANDLE			JUST(ONE, POOL_HANDLE)
#define IDENTIFIER		JUST(ONE, PE_IDENTIFIER)

#define PORT_AND_RESERVED	U16(PORT, 4), U16(RESERVED, 6)
#define SERVER_IDS		U32(SENDER_ID, 4), U32(RECEIVER_ID, 8)

/* RFC 5354 3.8, and RFC 5356 sections 4 and 5 */
#define RFC_POLICY(name, number, ...) \
	FORMAT(name, 0x8, { U32(POLICY_TYPE, 4), __VA_ARGS__ }, .policy_type = number)

static const struct rserpool_format rfc5354[RSERPOOL_KINDS] = {
	FORMAT(UNKNOWN_PARAMETER, ANY_TYPE, .data = RSERPOOL_BYTES),
	FORMAT(IPV4_ADDRESS, 0x1, .data = RSERPOOL_IPV4),
	FORMAT(IPV6_ADDRESS, 0x2, .data = RSERPOOL_IPV6),
	FORMAT(DCCP_TRANSPORT, 0x3, { PORT_AND_RESERVED, U32(SERVICE_CODE, 8) }, { ADDRESS(ONE) }),
	FORMAT(SCTP_TRANSPORT, 0x4, { U16(PORT, 4), BITS(TRANSPORT_USE, 48, 16, ZERO_OR_ONE) },
	       { ADDRESS(ONE_OR_MORE) }),
	FORMAT(TCP_TRANSPORT, 0x5, { PORT_AND_RESERVED }, { ADDRESS(ONE) }),
	FORMAT(UDP_TRANSPORT, 0x6, { PORT_AND_RESERVED }, { ADDRESS(ONE) }),
	FORMAT(UDP_LITE_TRANSPORT, 0x7, { PORT_AND_RESERVED }, { ADDRESS(ONE) }),
	RFC_POLICY(ROUND_ROBIN, 0x00000001),
	RFC_POLICY(WEIGHTED_ROUND_ROBIN, 0x00000002, U32(WEIGHT, 8)),
	RFC_POLICY(RANDOM, 0x00000003),
	RFC_POLICY(WEIGHTED_RANDOM, 0x00000004, U32(WEIGHT, 8)),
	RFC_POLICY(PRIORITY_POLICY, 0x00000005, U32(PRIORITY, 8)),
	RFC_POLICY(LEAST_USED, 0x40000001, U32(LOAD, 8)),
	RFC_POLICY(LEAST_USED_DEGRADATION, 0x40000002, U32(LOAD, 8), U32(LOAD_DEGRADATION, 12)),
	RFC_POLICY(PRIORITY_LEAST_USED, 0x40000003, U32(LOAD, 8), U32(LOAD_DEGRADATION, 12)),
	RFC_POLICY(RANDOMIZED_LEAST_USED, 0x40000004, U32(LOAD, 8)),
	FORMAT(OTHER_POLICY, 0x8, { U32(POLICY_TYPE, 4) }, .data = RSERPOOL_BYTES),
	FORMAT(POOL_HANDLE, 0x9, .data = RSERPOOL_BYTES),
	/* The ASAP transport is for the registrar to add: RFC 5352 3.1. */
	FORMAT(POOL_ELEMENT, 0xa,
	       { U32(PE_ID, 4), U32(HOME_SERVER_ID, 8), BITS(REGISTRATION_LIFE, 96, 32, SIGNED) },
	       { TRANSPORT(ONE), POLICY(ONE), JUST(OPTIONAL, SCTP_TRANSPORT) }),
	FORMAT(SERVER_INFORMATION, 0xb, { U32(SERVER_ID, 4) }, { JUST(ONE, SCTP_TRANSPORT) }),
	FORMAT(OPERATION_ERROR, 0xc, .slots = { CAUSES }),
	FORMAT(COOKIE, 0xd, .data = RSERPOOL_BYTES),
	FORMAT(PE_IDENTIFIER, 0xe, { U32(PE_ID, 4) }),
	FORMAT(PE_CHECKSUM, 0xf, { U16(CHECKSUM, 4) }),
	FORMAT(OPAQUE_TRANSPORT, 0x10, .data = RSERPOOL_BYTES),

	/* RFC 5354 3.12 */
	FORMAT(UNKNOWN_CAUSE, ANY_TYPE, .data = RSERPOOL_BYTES),
	FORMAT(UNSPECIFIED_ERROR, 0x0),
	FORMAT(UNRECOGNIZED_PARAMETER, 0x1, .data = RSERPOOL_QUOTED),
	FORMAT(UNRECOGNIZED_MESSAGE, 0x2, .data = RSERPOOL_QUOTED),
	/* What it quotes may be invalid for its very length. */
	FORMAT(INVALID_VALUES, 0x3, .data = RSERPOOL_BYTES),
	FORMAT(NON_UNIQUE_PE_IDENTIFIER, 0x4),
	/* rsplib leaves the policy out, and its rejection must still be understood. */
	FORMAT(INCONSISTENT_POLICY, 0x5, .slots = { POLICY(OPTIONAL) }),
	FORMAT(LACK_OF_RESOURCES, 0x6),
	FORMAT(INCONSISTENT_TRANSPORT, 0x7, .slots = { TRANSPORT(ONE) }),
	FORMAT(INCONSISTENT_DATA_CONTROL, 0x8),
	FORMAT(UNKNOWN_POOL_HANDLE, 0x9),
	FORMAT(REJECTED_FOR_SECURITY, 0xa, .data = RSERPOOL_BYTES),

	FORMAT(UNKNOWN_MESSAGE, ANY_TYPE, .data = RSERPOOL_BYTES),

	/* RFC 5352 2.2 */
	FORMAT(ASAP_REGISTRATION, 0x01, .slots = { HANDLE, JUST(ONE, POOL_ELEMENT) }),
	FORMAT(ASAP_DEREGISTRATION, 0x02, .slots = { HANDLE, IDENTIFIER }),
	FORMAT(ASAP_REGISTRATION_RESPONSE, 0x03, { FLAG(REJECT, 0) },
	       { HANDLE, IDENTIFIER, JUST(OPTIONAL, OPERATION_ERROR) }),
	FORMAT(ASAP_DEREGISTRATION_RESPONSE, 0x04,
	       .slots = { HANDLE, IDENTIFIER, JUST(OPTIONAL, OPERATION_ERROR) }),
	FORMAT(ASAP_HANDLE_RESOLUTION, 0x05, { FLAG(SEND_UPDATES, 0) }, { HANDLE }),
	FORMAT(ASAP_HANDLE_RESOLUTION_RESPONSE, 0x06, { FLAG(UPDATES_ACCEPTED, 0) },
	       { HANDLE, POLICY(OPTIONAL), JUST(ANY, POOL_ELEMENT),
		 JUST(OPTIONAL, OPERATION_ERROR) }),
	/* The identifier is not in the figure, but rsplib sends it. */
	FORMAT(ASAP_ENDPOINT_KEEP_ALIVE, 0x07, { FLAG(HOME, 0), U32(SERVER_ID, 4) },
	       { HANDLE, JUST(OPTIONAL, PE_IDENTIFIER) }),
	FORMAT(ASAP_ENDPOINT_KEEP_ALIVE_ACK, 0x08, .slots = { HANDLE, IDENTIFIER }),
	FORMAT(ASAP_ENDPOINT_UNREACHABLE, 0x09, .slots = { HANDLE, IDENTIFIER }),
	FORMAT(ASAP_SERVER_ANNOUNCE, 0x0a, { U32(SERVER_ID, 4) },
	       { SLOT(ANY, KINDS(SCTP_TRANSPORT, TCP_TRANSPORT), "transport") }),
	FORMAT(ASAP_COOKIE, 0x0b, .slots = { JUST(ONE, COOKIE) }),
	FORMAT(ASAP_COOKIE_ECHO, 0x0c, .slots = { JUST(ONE, COOKIE) }),
	FORMAT(ASAP_BUSINESS_CARD, 0x0d, .slots = { HANDLE, JUST(ANY, POOL_ELEMENT) }),
	FORMAT(ASAP_ERROR, 0x0e, .slots = { JUST(ONE, OPERATION_ERROR) }),

	/* RFC 5353 section 2 */
	FORMAT(ENRP_PRESENCE, 0x01, { SERVER_IDS },
	       { JUST(OPTIONAL, PE_CHECKSUM), JUST(OPTIONAL, SERVER_INFORMATION) }),
	FORMAT(ENRP_HANDLE_TABLE_REQUEST, 0x02, { FLAG(OWN_CHILDREN_ONLY, 0), SERVER_IDS }),
	FORMAT(ENRP_HANDLE_TABLE_RESPONSE, 0x03, { FLAG(REJECT, 0), FLAG(MORE, 1), SERVER_IDS },
	       { HANDLE, JUST(ONE_OR_MORE, POOL_ELEMENT) }, .repeats = true),
	FORMAT(ENRP_HANDLE_UPDATE, 0x04,
	       { SERVER_IDS, BITS(UPDATE_ACTION, 96, 16, ZERO_OR_ONE), U16(RESERVED, 14) },
	       { HANDLE, JUST(ONE, POOL_ELEMENT) }),
	FORMAT(ENRP_LIST_REQUEST, 0x05, { SERVER_IDS }),
	FORMAT(ENRP_LIST_RESPONSE, 0x06, { FLAG(REJECT, 0), SERVER_IDS },
	       { JUST(ANY, SERVER_INFORMATION) }),
	FORMAT(ENRP_INIT_TAKEOVER, 0x07, { SERVER_IDS, U32(TARGET_ID, 12) }),
	FORMAT(ENRP_INIT_TAKEOVER_ACK, 0x08, { SERVER_IDS, U32(TARGET_ID, 12) }),
	FORMAT(ENRP_TAKEOVER_SERVER, 0x09, { SERVER_IDS, U32(TARGET_ID, 12) }),
	FORMAT(ENRP_ERROR, 0x0a, { SERVER_IDS }, { JUST(ONE, OPERATION_ERROR) }),
};

/* Draft 3.6 */
#define DRAFT_POLICY_TYPE	BITS(POLICY_TYPE, 32, 8, UNSIGNED)
#define DRAFT_POLICY(name, number, field, values) \
	FORMAT(name, 0x6, { DRAFT_POLICY_TYPE, BITS(field, 40, 24, values) }, .policy_type = number)

static const struct rserpool_format draft[RSERPOOL_KINDS] = {
	FORMAT(UNKNOWN_PARAMETER, ANY_TYPE, .data = RSERPOOL_BYTES),
	FORMAT(IPV4_ADDRESS, 0x1, .data = RSERPOOL_IPV4),
	FORMAT(IPV6_ADDRESS, 0x2, .data = RSERPOOL_IPV6),
	FORMAT(SCTP_TRANSPORT, 0x3, { PORT_AND_RESERVED }, { ADDRESS(ONE_OR_MORE) }),
	FORMAT(TCP_TRANSPORT, 0x4, { PORT_AND_RESERVED }, { ADDRESS(ONE) }),
	FORMAT(UDP_TRANSPORT, 0x5, { PORT_AND_RESERVED }, { ADDRESS(ONE) }),
	DRAFT_POLICY(ROUND_ROBIN, 0x1, RESERVED, UNSIGNED),
	DRAFT_POLICY(LEAST_USED, 0x2, LOAD, SIGNED),
	DRAFT_POLICY(LEAST_USED_DEGRADATION, 0x3, LOAD, SIGNED),
	DRAFT_POLICY(WEIGHTED_ROUND_ROBIN, 0x4, WEIGHT, SIGNED),
	FORMAT(OTHER_POLICY, 0x6, { DRAFT_POLICY_TYPE }, .data = RSERPOOL_BYTES),
	FORMAT(POOL_HANDLE, 0x7, .data = RSERPOOL_STRING),
	FORMAT(POOL_ELEMENT, 0x8, { U32(PE_ID, 4), BITS(REGISTRATION_LIFE, 64, 32, SIGNED) },
	       { TRANSPORT(ONE_OR_MORE), POLICY(ONE) }),
	FORMAT(POOL_ELEMENT_HANDLE, 0x9, .slots = { HANDLE, TRANSPORT(ONE) }),
	FORMAT(SERVER_INFORMATION, 0xa,
	       { U32(SERVER_ID, 4), BITS(MULTICAST, 64, 1, UNSIGNED),
		 BITS(RESERVED, 65, 31, UNSIGNED) },
	       { JUST(ONE, SCTP_TRANSPORT) }),
	FORMAT(OPERATION_ERROR, 0xb, .slots = { CAUSES }),

	/* Draft 3.11 */
	FORMAT(UNKNOWN_CAUSE, ANY_TYPE, .data = RSERPOOL_BYTES),
	FORMAT(UNRECOGNIZED_PARAMETER, 0x1, .data = RSERPOOL_QUOTED),
	FORMAT(UNRECOGNIZED_MESSAGE, 0x2, .data = RSERPOOL_QUOTED),
	FORMAT(AUTHORIZATION_FAILURE, 0x3, .data = RSERPOOL_BYTES),
	FORMAT(INVALID_VALUES, 0x4, .data = RSERPOOL_BYTES),
	FORMAT(NON_UNIQUE_PE_IDENTIFIER, 0x5, { U32(PE_ID, 4) }),
	/* 6 by the table of causes. Its figure says 2, which is taken. */
	FORMAT(INCONSISTENT_POLICY, 0x6, .slots = { POLICY(ONE) }),

	/* Draft section 4 */
	FORMAT(UNKNOWN_MESSAGE, ANY_TYPE, .data = RSERPOOL_BYTES),
	FORMAT(DRAFT_MESSAGE, ANY_TYPE,
	       .slots = { SLOT(ANY, KINDS(IPV4_ADDRESS, PE_CHECKSUM), "parameter") }),
};

const struct rserpool_format *rserpool_format(enum rserpool_dialect dialect,
					      enum rserpool_kind kind)
{
	const struct rserpool_format *formats = dialect == RSERPOOL_DRAFT ? draft : rfc5354;

	return (unsigned int)kind < RSERPOOL_KINDS && formats[kind].defined ? &formats[kind] : NULL;
}

size_t rserpool_head_size(const struct rserpool_format *format)
{
	size_t size = RSERPOOL_HEADER_SIZE;

	for (const struct rserpool_bits *bits = format->fields; bits->width; bits++)
		if (bits->start + bits->width > 8 * (int)size)
			size = (bits->start + bits->width) / 8;
	return size;
}

enum rserpool_level rserpool_level(enum rserpool_kind kind)
{
	if (kind >= RSERPOOL_UNKNOWN_MESSAGE)
		return RSERPOOL_MESSAGE;
	return kind >= RSERPOOL_UNKNOWN_CAUSE ? RSERPOOL_CAUSE : RSERPOOL_PARAMETER;
}

/* The first kind from @first to before @end that has this type; else @otherwise. */
static enum rserpool_kind search(enum rserpool_dialect dialect, enum rserpool_kind first,
				 enum rserpool_kind end, unsigned int type, uint32_t policy_type,
				 enum rserpool_kind otherwise)
{
	for (enum rserpool_kind kind = first; kind < end; kind++) {
		const struct rserpool_format *format = rserpool_format(dialect, kind);

		if (format && format->type == (int64_t)type &&
		    (!format->policy_type || format->policy_type == policy_type))
			return kind;
	}
	return otherwise;
}

enum rserpool_kind rserpool_kind_of(const struct rserpool_codec *codec, enum rserpool_level level,
				    unsigned int type, uint32_t policy_type)
{
	if (level == RSERPOOL_PARAMETER)
		return search(codec->dialect, RSERPOOL_UNKNOWN_PARAMETER, RSERPOOL_UNKNOWN_CAUSE,
			      type, policy_type, RSERPOOL_UNKNOWN_PARAMETER);
	if (level == RSERPOOL_CAUSE)
		return search(codec->dialect, RSERPOOL_UNKNOWN_CAUSE, RSERPOOL_UNKNOWN_MESSAGE,
			      type, 0, RSERPOOL_UNKNOWN_CAUSE);
	if (codec->dialect == RSERPOOL_DRAFT)
		return type < sizeof(codec->knows) && codec->knows[type] ? RSERPOOL_DRAFT_MESSAGE :
									   RSERPOOL_UNKNOWN_MESSAGE;
	if (codec->protocol == RSERPOOL_ENRP)
		return search(codec->dialect, RSERPOOL_ENRP_PRESENCE, RSERPOOL_KINDS, type, 0,
			      RSERPOOL_UNKNOWN_MESSAGE);
	return search(codec->dialect, RSERPOOL_ASAP_REGISTRATION, RSERPOOL_ENRP_PRESENCE, type, 0,
		      RSERPOOL_UNKNOWN_MESSAGE);
}

#define MESSAGE_NAME(name)	[RSERPOOL_##name] = #name

static const char *const names[RSERPOOL_KINDS] = {
	[RSERPOOL_UNKNOWN_PARAMETER] = "unknown_parameter",
	[RSERPOOL_IPV4_ADDRESS] = "ipv4_address",
	[RSERPOOL_IPV6_ADDRESS] = "ipv6_address",
	[RSERPOOL_DCCP_TRANSPORT] = "dccp_transport",
	[RSERPOOL_SCTP_TRANSPORT] = "sctp_transport",
	[RSERPOOL_TCP_TRANSPORT] = "tcp_transport",
	[RSERPOOL_UDP_TRANSPORT] = "udp_transport",
	[RSERPOOL_UDP_LITE_TRANSPORT] = "udp_lite_transport",
	[RSERPOOL_OPAQUE_TRANSPORT] = "opaque_transport",
	[RSERPOOL_ROUND_ROBIN] = "round_robin",
	[RSERPOOL_WEIGHTED_ROUND_ROBIN] = "weighted_round_robin",
	[RSERPOOL_RANDOM] = "random",
	[RSERPOOL_WEIGHTED_RANDOM] = "weighted_random",
	[RSERPOOL_PRIORITY_POLICY] = "priority",
	[RSERPOOL_LEAST_USED] = "least_used",
	[RSERPOOL_LEAST_USED_DEGRADATION] = "least_used_degradation",
	[RSERPOOL_PRIORITY_LEAST_USED] = "priority_least_used",
	[RSERPOOL_RANDOMIZED_LEAST_USED] = "randomized_least_used",
	[RSERPOOL_OTHER_POLICY] = "other_policy",
	[RSERPOOL_POOL_HANDLE] = "pool_handle",
	[RSERPOOL_POOL_ELEMENT] = "pool_element",
	[RSERPOOL_POOL_ELEMENT_HANDLE] = "pool_element_handle",
	[RSERPOOL_SERVER_INFORMATION] = "server_information",
	[RSERPOOL_OPERATION_ERROR] = "operation_error",
	[RSERPOOL_COOKIE] = "cookie",
	[RSERPOOL_PE_IDENTIFIER] = "pe_identifier",
	[RSERPOOL_PE_CHECKSUM] = "pe_checksum",
	[RSERPOOL_UNKNOWN_CAUSE] = "unknown_cause",
	[RSERPOOL_UNSPECIFIED_ERROR] = "unspecified_error",
	[RSERPOOL_UNRECOGNIZED_PARAMETER] = "unrecognized_parameter",
	[RSERPOOL_UNRECOGNIZED_MESSAGE] = "unrecognized_message",
	[RSERPOOL_AUTHORIZATION_FAILURE] = "authorization_failure",
	[RSERPOOL_INVALID_VALUES] = "invalid_values",
	[RSERPOOL_NON_UNIQUE_PE_IDENTIFIER] = "non_unique_pe_identifier",
	[RSERPOOL_INCONSISTENT_POLICY] = "inconsistent_policy",
	[RSERPOOL_LACK_OF_RESOURCES] = "lack_of_resources",
	[RSERPOOL_INCONSISTENT_TRANSPORT] = "inconsistent_transport",
	[RSERPOOL_INCONSISTENT_DATA_CONTROL] = "inconsistent_data_control",
	[RSERPOOL_UNKNOWN_POOL_HANDLE] = "unknown_pool_handle",
	[RSERPOOL_REJECTED_FOR_SECURITY] = "rejected_for_security",
	[RSERPOOL_UNKNOWN_MESSAGE] = "unknown_message",
	[RSERPOOL_DRAFT_MESSAGE] = "message",
	MESSAGE_NAME(ASAP_REGISTRATION),
	MESSAGE_NAME(ASAP_DEREGISTRATION),
	MESSAGE_NAME(ASAP_REGISTRATION_RESPONSE),
	MESSAGE_NAME(ASAP_DEREGISTRATION_RESPONSE),
	MESSAGE_NAME(ASAP_HANDLE_RESOLUTION),
	MESSAGE_NAME(ASAP_HANDLE_RESOLUTION_RESPONSE),
	MESSAGE_NAME(ASAP_ENDPOINT_KEEP_ALIVE),
	MESSAGE_NAME(ASAP_ENDPOINT_KEEP_ALIVE_ACK),
	MESSAGE_NAME(ASAP_ENDPOINT_UNREACHABLE),
	MESSAGE_NAME(ASAP_SERVER_ANNOUNCE),
	MESSAGE_NAME(ASAP_COOKIE),
	MESSAGE_NAME(ASAP_COOKIE_ECHO),
	MESSAGE_NAME(ASAP_BUSINESS_CARD),
	MESSAGE_NAME(ASAP_ERROR),
	MESSAGE_NAME(ENRP_PRESENCE),
	MESSAGE_NAME(ENRP_HANDLE_TABLE_REQUEST),
	MESSAGE_NAME(ENRP_HANDLE_TABLE_RESPONSE),
	MESSAGE_NAME(ENRP_HANDLE_UPDATE),
	MESSAGE_NAME(ENRP_LIST_REQUEST),
	MESSAGE_NAME(ENRP_LIST_RESPONSE),
	MESSAGE_NAME(ENRP_INIT_TAKEOVER),
	MESSAGE_NAME(ENRP_INIT_TAKEOVER_ACK),
	MESSAGE_NAME(ENRP_TAKEOVER_SERVER),
	MESSAGE_NAME(ENRP_ERROR),
};

const char *rserpool_name(enum rserpool_kind kind)
{
	return (unsigned int)kind < RSERPOOL_KINDS ? names[kind] : NULL;
}
