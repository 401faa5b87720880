/* SPDX-License-Identifier: GPL-2.0 */
/* RSVP's numbers. Each registry is one table, from which names and behaviour come. */
#ifndef _RSVP_WIRE_PROTO_H
#define _RSVP_WIRE_PROTO_H

#define RSVP_PROTO_VERSION	1
#define RSVP_HDR_LEN		8
#define RSVP_OBJ_HDR_LEN	4
/* The longest message that still fits an IPv4 datagram behind a UDP header. */
#define RSVP_MSG_MAX		65504
#define RSVP_UDP_PORT		3455

/* The common header, RFC 2205 3.1.1. */
#define RSVP_HDR_TYPE		1
#define RSVP_HDR_CHECKSUM	2
#define RSVP_HDR_SEND_TTL	4
#define RSVP_HDR_LENGTH		6

/* X(symbol, number, name) */
#define RSVP_MSG_TYPES(X) \
	X(PATH, 1, "Path") \
	X(RESV, 2, "Resv") \
	X(PATH_ERR, 3, "PathErr") \
	X(RESV_ERR, 4, "ResvErr") \
	X(PATH_TEAR, 5, "PathTear") \
	X(RESV_TEAR, 6, "ResvTear") \
	X(RESV_CONF, 7, "ResvConf") \
	X(DREQ, 8, "DREQ") \
	X(DREP, 9, "DREP") \
	X(RESV_TEAR_CONF, 10, "ResvTearConfirm") \
	X(BUNDLE, 12, "Bundle") \
	X(ACK, 13, "Ack") \
	X(SREFRESH, 15, "Srefresh") \
	X(HELLO, 20, "Hello") \
	X(NOTIFY, 21, "Notify") \
	X(INTEGRITY_CHALLENGE, 25, "IntegrityChallenge") \
	X(INTEGRITY_RESPONSE, 26, "IntegrityResponse")

enum rsvp_msg_type {
#define X(symbol, number, name) RSVP_MSG_##symbol = number,
	RSVP_MSG_TYPES(X)
#undef X
};

/*
 * X(name, number, treatment). A relay carries a KNOWN class and removes a
 * HOP_LOCAL one. An UNKNOWN class has a name here and nothing more: the top
 * bits of its number decide (RFC 2205 3.10), as for one that is not listed.
 */
#define RSVP_CLASSES(X) \
	X(NULL, 0, KNOWN) \
	X(SESSION, 1, KNOWN) \
	X(RSVP_HOP, 3, KNOWN) \
	X(INTEGRITY, 4, HOP_LOCAL) \
	X(TIME_VALUES, 5, KNOWN) \
	X(ERROR_SPEC, 6, KNOWN) \
	X(SCOPE, 7, KNOWN) \
	X(STYLE, 8, KNOWN) \
	X(FLOWSPEC, 9, KNOWN) \
	X(FILTER_SPEC, 10, KNOWN) \
	X(SENDER_TEMPLATE, 11, KNOWN) \
	X(SENDER_TSPEC, 12, KNOWN) \
	X(ADSPEC, 13, KNOWN) \
	X(POLICY_DATA, 14, KNOWN) \
	X(RESV_CONFIRM, 15, KNOWN) \
	X(LABEL, 16, KNOWN) \
	X(LABEL_REQUEST, 19, KNOWN) \
	X(EXPLICIT_ROUTE, 20, KNOWN) \
	X(RECORD_ROUTE, 21, KNOWN) \
	X(HELLO, 22, KNOWN) \
	X(MESSAGE_ID, 23, HOP_LOCAL) \
	X(MESSAGE_ID_ACK, 24, HOP_LOCAL) \
	X(MESSAGE_ID_LIST, 25, KNOWN) \
	X(DIAGNOSTIC, 30, KNOWN) \
	X(ROUTE, 31, KNOWN) \
	X(DIAG_RESPONSE, 32, KNOWN) \
	X(DIAG_SELECT, 33, KNOWN) \
	X(RECOVERY_LABEL, 34, KNOWN) \
	X(UPSTREAM_LABEL, 35, KNOWN) \
	X(LABEL_SET, 36, KNOWN) \
	X(PROTECTION, 37, KNOWN) \
	X(S2L_SUB_LSP, 50, UNKNOWN) \
	X(DETOUR, 63, UNKNOWN) \
	X(CHALLENGE, 64, UNKNOWN) \
	X(DIFFSERV, 65, UNKNOWN) \
	X(CLASSTYPE, 66, UNKNOWN) \
	X(LSP_REQUIRED_ATTRIBUTES, 67, UNKNOWN) \
	X(SUGGESTED_LABEL, 129, KNOWN) \
	X(ACCEPTABLE_LABEL_SET, 130, KNOWN) \
	X(RESTART_CAP, 131, UNKNOWN) \
	X(CAPABILITY, 134, UNKNOWN) \
	X(SESSION_ASSOC, 192, KNOWN) \
	X(USER_ERROR_SPEC, 194, KNOWN) \
	X(NOTIFY_REQUEST, 195, KNOWN) \
	X(ADMIN_STATUS, 196, KNOWN) \
	X(LSP_ATTRIBUTES, 197, KNOWN) \
	X(ALARM_SPEC, 198, KNOWN) \
	X(ASSOCIATION, 199, UNKNOWN) \
	X(SECONDARY_EXPLICIT_ROUTE, 200, UNKNOWN) \
	X(SECONDARY_RECORD_ROUTE, 201, UNKNOWN) \
	X(FAST_REROUTE, 205, UNKNOWN) \
	X(SESSION_ATTRIBUTE, 207, KNOWN) \
	X(EXCLUDE_ROUTE, 232, UNKNOWN)

enum rsvp_class {
#define X(name, number, treatment) RSVP_CLASS_##name = number,
	RSVP_CLASSES(X)
#undef X
};

/* C-Types that several classes share. */
enum {
	RSVP_CTYPE_IPV4 = 1,
	RSVP_CTYPE_IPV6 = 2,
	RSVP_CTYPE_IF_ID_IPV4 = 3,	/* RSVP_HOP, ERROR_SPEC, ALARM_SPEC */
	RSVP_CTYPE_IF_ID_IPV6 = 4,
	RSVP_CTYPE_FLOW_LABEL = 3,	/* SENDER_TEMPLATE, FILTER_SPEC */
	RSVP_CTYPE_LSP_IPV4 = 7,	/* SESSION, SENDER_TEMPLATE, FILTER_SPEC */
	RSVP_CTYPE_LSP_IPV6 = 8,
	RSVP_CTYPE_INTSERV = 2,		/* FLOWSPEC, SENDER_TSPEC, ADSPEC */
};

/* The low five bits of STYLE's option vector, RFC 2205 A.7. */
enum rsvp_style {
	RSVP_STYLE_FF = 0x0a,
	RSVP_STYLE_WF = 0x11,
	RSVP_STYLE_SE = 0x12,
};

/* X(symbol, code, name) */
#define RSVP_ERROR_CODES(X) \
	X(CONFIRMATION, 0, "Confirmation") \
	X(ADMISSION, 1, "Admission control failure") \
	X(POLICY, 2, "Policy control failure") \
	X(NO_PATH, 3, "No path information") \
	X(NO_SENDER, 4, "No sender information") \
	X(STYLE_CONFLICT, 5, "Conflicting reservation style") \
	X(UNKNOWN_STYLE, 6, "Unknown reservation style") \
	X(DEST_PORTS, 7, "Conflicting destination ports") \
	X(SENDER_PORTS, 8, "Conflicting sender ports") \
	X(PREEMPTED, 12, "Service preempted") \
	X(UNKNOWN_CLASS, 13, "Unknown object class") \
	X(UNKNOWN_CTYPE, 14, "Unknown object C-Type") \
	X(TRAFFIC_CONTROL, 21, "Traffic control error") \
	X(TRAFFIC_SYSTEM, 22, "Traffic control system error") \
	X(SYSTEM, 23, "RSVP system error") \
	X(ROUTING, 24, "Routing problem") \
	X(NOTIFY, 25, "Notify") \
	X(UNKNOWN_ATTRIBUTE_TLV, 29, "Unknown attributes TLV") \
	X(UNKNOWN_ATTRIBUTE_BIT, 30, "Unknown attributes bit") \
	X(ALARMS, 31, "Alarms") \
	X(USER, 33, "User error")

enum rsvp_error_code {
#define X(symbol, code, name) RSVP_ERR_##symbol = code,
	RSVP_ERROR_CODES(X)
#undef X
};

/* X(code, symbol, value, name) */
#define RSVP_ERROR_VALUES(X) \
	X(ADMISSION, DELAY_BOUND, 1, "Delay bound cannot be met") \
	X(ADMISSION, NO_BANDWIDTH, 2, "Requested bandwidth unavailable") \
	X(ADMISSION, FLOWSPEC_MTU, 3, "MTU in flowspec larger than interface MTU") \
	X(POLICY, FLOW_PREEMPTED, 5, "Flow was preempted") \
	X(TRAFFIC_CONTROL, SERVICE_CONFLICT, 1, "Service conflict") \
	X(TRAFFIC_CONTROL, SERVICE_UNSUPPORTED, 2, "Service unsupported") \
	X(TRAFFIC_CONTROL, BAD_FLOWSPEC, 3, "Bad flowspec value") \
	X(TRAFFIC_CONTROL, BAD_TSPEC, 4, "Bad tspec value") \
	X(ROUTING, BAD_ERO, 1, "Bad EXPLICIT_ROUTE object") \
	X(ROUTING, BAD_STRICT, 2, "Bad strict node") \
	X(ROUTING, BAD_LOOSE, 3, "Bad loose node") \
	X(ROUTING, BAD_INITIAL, 4, "Bad initial subobject") \
	X(ROUTING, NO_ROUTE, 5, "No route available toward destination") \
	X(ROUTING, BAD_LABEL, 6, "Unacceptable label value") \
	X(ROUTING, LOOP, 7, "RRO indicated routing loops") \
	X(ROUTING, NON_RSVP_HOP, 8, "A non-RSVP-capable router stands in the path") \
	X(ROUTING, NO_LABEL, 9, "MPLS label allocation failure") \
	X(ROUTING, BAD_L3PID, 10, "Unsupported L3PID") \
	X(ROUTING, REROUTE_LIMIT, 22, "Re-routing limit exceeded") \
	X(ROUTING, XRO_INCONSISTENT, 65, "Inconsistent subobject") \
	X(ROUTING, XRO_LOCAL_NODE, 66, "Local node in exclude route") \
	X(ROUTING, XRO_BLOCKED, 67, "Route blocked by exclude route") \
	X(ROUTING, XRO_TOO_COMPLEX, 68, "XRO too complex") \
	X(NOTIFY, RRO_TOO_LARGE, 1, "RRO too large for MTU") \
	X(NOTIFY, RRO_NOTICE, 2, "RRO notification") \
	X(NOTIFY, REPAIRED, 3, "Tunnel locally repaired") \
	X(USER, SEE_USER_ERROR, 0, "Further details in User Error Spec")

enum rsvp_error_value {
#define X(code, symbol, value, name) RSVP_ERRV_##symbol = value,
	RSVP_ERROR_VALUES(X)
#undef X
};

/* ERROR_SPEC flags. */
#define RSVP_ERRF_IN_PLACE		0x01
#define RSVP_ERRF_NOT_GUILTY		0x02
#define RSVP_ERRF_PATH_STATE_REMOVED	0x04

/* ADMIN_STATUS bits. */
#define RSVP_ADMIN_DOWN			0x02
#define RSVP_ADMIN_INHIBIT		0x10

#define RSVP_LABEL_MAX			0xfffff
#define RSVP_ATTR_LABEL_RECORDING	0x02	/* SESSION_ATTRIBUTE flag */
#define RSVP_MESSAGE_ID_ACK_DESIRED	0x01

#endif /* _RSVP_WIRE_PROTO_H */
