/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The formats that ASAP and ENRP share: RFC 5354, with the messages of RFC 5352
 * and 5353 and the policies of RFC 5356, or draft-ietf-rserpool-common-param-00.
 *
 * A message is a tree of items, which rserpool_parse() makes from bytes and
 * rserpool_build() turns into bytes. Items are named by kind, which is the same
 * in both dialects though the numbers on the wire are not. The library has no
 * state of its own: threads may work on different trees at once.
 */
#ifndef RSERPOOL_H
#define RSERPOOL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define RSERPOOL_HEADER_SIZE	4
#define RSERPOOL_MAX_SIZE	65536	/* of any item, with its padding */

enum rserpool_dialect {
	RSERPOOL_RFC5354,
	RSERPOOL_DRAFT,
};

enum rserpool_protocol {
	RSERPOOL_ASAP,
	RSERPOOL_ENRP,
};

/**
 * struct rserpool_codec - what the bytes cannot say; all zeros is ASAP in RFC 5354
 * @dialect: the two give the same numbers different meanings
 * @protocol: so do these two, for message types
 * @knows: for the draft, which defines no message: the types that the caller
 *	knows. Each is read as a run of parameters.
 */
struct rserpool_codec {
	enum rserpool_dialect dialect;
	enum rserpool_protocol protocol;
	bool knows[256];
};

enum rserpool_kind {
	/* Parameters */
	RSERPOOL_UNKNOWN_PARAMETER,
	RSERPOOL_IPV4_ADDRESS,
	RSERPOOL_IPV6_ADDRESS,
	RSERPOOL_DCCP_TRANSPORT,
	RSERPOOL_SCTP_TRANSPORT,
	RSERPOOL_TCP_TRANSPORT,
	RSERPOOL_UDP_TRANSPORT,
	RSERPOOL_UDP_LITE_TRANSPORT,
	RSERPOOL_OPAQUE_TRANSPORT,
	RSERPOOL_ROUND_ROBIN,
	RSERPOOL_WEIGHTED_ROUND_ROBIN,
	RSERPOOL_RANDOM,
	RSERPOOL_WEIGHTED_RANDOM,
	RSERPOOL_PRIORITY_POLICY,
	RSERPOOL_LEAST_USED,
	RSERPOOL_LEAST_USED_DEGRADATION,
	RSERPOOL_PRIORITY_LEAST_USED,
	RSERPOOL_RANDOMIZED_LEAST_USED,
	RSERPOOL_OTHER_POLICY,
	RSERPOOL_POOL_HANDLE,
	RSERPOOL_POOL_ELEMENT,
	RSERPOOL_POOL_ELEMENT_HANDLE,
	RSERPOOL_SERVER_INFORMATION,
	RSERPOOL_OPERATION_ERROR,
	RSERPOOL_COOKIE,
	RSERPOOL_PE_IDENTIFIER,
	RSERPOOL_PE_CHECKSUM,

	/* Error causes */
	RSERPOOL_UNKNOWN_CAUSE,
	RSERPOOL_UNSPECIFIED_ERROR,
	RSERPOOL_UNRECOGNIZED_PARAMETER,
	RSERPOOL_UNRECOGNIZED_MESSAGE,
	RSERPOOL_AUTHORIZATION_FAILURE,
	RSERPOOL_INVALID_VALUES,
	RSERPOOL_NON_UNIQUE_PE_IDENTIFIER,
	RSERPOOL_INCONSISTENT_POLICY,
	RSERPOOL_LACK_OF_RESOURCES,
	RSERPOOL_INCONSISTENT_TRANSPORT,
	RSERPOOL_INCONSISTENT_DATA_CONTROL,
	RSERPOOL_UNKNOWN_POOL_HANDLE,
	RSERPOOL_REJECTED_FOR_SECURITY,

	/* Messages */
	RSERPOOL_UNKNOWN_MESSAGE,
	RSERPOOL_DRAFT_MESSAGE,
	RSERPOOL_ASAP_REGISTRATION,
	RSERPOOL_ASAP_DEREGISTRATION,
	RSERPOOL_ASAP_REGISTRATION_RESPONSE,
	RSERPOOL_ASAP_DEREGISTRATION_RESPONSE,
	RSERPOOL_ASAP_HANDLE_RESOLUTION,
	RSERPOOL_ASAP_HANDLE_RESOLUTION_RESPONSE,
	RSERPOOL_ASAP_ENDPOINT_KEEP_ALIVE,
	RSERPOOL_ASAP_ENDPOINT_KEEP_ALIVE_ACK,
	RSERPOOL_ASAP_ENDPOINT_UNREACHABLE,
	RSERPOOL_ASAP_SERVER_ANNOUNCE,
	RSERPOOL_ASAP_COOKIE,
	RSERPOOL_ASAP_COOKIE_ECHO,
	RSERPOOL_ASAP_BUSINESS_CARD,
	RSERPOOL_ASAP_ERROR,
	RSERPOOL_ENRP_PRESENCE,
	RSERPOOL_ENRP_HANDLE_TABLE_REQUEST,
	RSERPOOL_ENRP_HANDLE_TABLE_RESPONSE,
	RSERPOOL_ENRP_HANDLE_UPDATE,
	RSERPOOL_ENRP_LIST_REQUEST,
	RSERPOOL_ENRP_LIST_RESPONSE,
	RSERPOOL_ENRP_INIT_TAKEOVER,
	RSERPOOL_ENRP_INIT_TAKEOVER_ACK,
	RSERPOOL_ENRP_TAKEOVER_SERVER,
	RSERPOOL_ENRP_ERROR,

	RSERPOOL_KINDS
};

enum rserpool_level {
	RSERPOOL_PARAMETER,
	RSERPOOL_CAUSE,
	RSERPOOL_MESSAGE,
};

/* The numbers in the fixed part of an item. Every item has the first. */
enum rserpool_field {
	RSERPOOL_F_TYPE,
	RSERPOOL_F_FLAGS,		/* of a message; the next six are bits of it */
	RSERPOOL_F_REJECT,
	RSERPOOL_F_SEND_UPDATES,
	RSERPOOL_F_UPDATES_ACCEPTED,
	RSERPOOL_F_HOME,
	RSERPOOL_F_OWN_CHILDREN_ONLY,
	RSERPOOL_F_MORE,
	RSERPOOL_F_SERVER_ID,
	RSERPOOL_F_SENDER_ID,
	RSERPOOL_F_RECEIVER_ID,
	RSERPOOL_F_TARGET_ID,
	RSERPOOL_F_UPDATE_ACTION,
	RSERPOOL_F_PE_ID,
	RSERPOOL_F_HOME_SERVER_ID,
	RSERPOOL_F_REGISTRATION_LIFE,
	RSERPOOL_F_MULTICAST,
	RSERPOOL_F_PORT,
	RSERPOOL_F_TRANSPORT_USE,
	RSERPOOL_F_SERVICE_CODE,
	RSERPOOL_F_POLICY_TYPE,
	RSERPOOL_F_WEIGHT,
	RSERPOOL_F_PRIORITY,
	RSERPOOL_F_LOAD,
	RSERPOOL_F_LOAD_DEGRADATION,
	RSERPOOL_F_CHECKSUM,
	RSERPOOL_F_RESERVED,

	/* These two let a parsed tree be built again to the byte. Senders leave them 0. */
	RSERPOOL_F_COUNTS_PADDING,	/* the length takes in the last child's padding */
	RSERPOOL_F_PADDING,		/* the bytes of padding, as one number */

	RSERPOOL_FIELDS
};

/* What follows the fixed part. */
enum rserpool_body {
	RSERPOOL_BODY_NONE,
	RSERPOOL_BODY_DATA,
	RSERPOOL_BODY_PARAMETERS,
	RSERPOOL_BODY_CAUSES,
};

enum rserpool_status {
	RSERPOOL_OK,
	RSERPOOL_E_DISCARD,	/* an unknown type says so by its top two bits */
	RSERPOOL_E_TRUNCATED,	/* something runs past the end of what holds it */
	RSERPOOL_E_LENGTH,	/* a length that its type does not allow */
	RSERPOOL_E_PADDING,
	RSERPOOL_E_MISPLACED,	/* a parameter that may not be there, or one too many */
	RSERPOOL_E_MISSING,	/* a parameter or cause that must be there */
	RSERPOOL_E_VALUE,
	RSERPOOL_E_TOO_LONG,	/* for a length field, or for the caller's buffer */
	RSERPOOL_E_MEMORY,
};

/**
 * struct rserpool_error - the first thing that is wrong
 * @status: its class
 * @offset: where, in bytes from the start
 * @text: the cause, in English; it quotes no text from the input
 */
struct rserpool_error {
	enum rserpool_status status;
	size_t offset;
	char text[160];
};

struct rserpool_item;

/*
 * Bytes to trees and back. @error may be NULL.
 */

/* How many bytes the item with this header takes, padding and all; 0 if its length is below 4. */
size_t rserpool_size(const uint8_t header[RSERPOOL_HEADER_SIZE]);

/*
 * Read exactly one message with its padding. Whatever the result, *@message is
 * as much as was understood, or NULL, and is the caller's to free. An unknown
 * parameter that is to be skipped stays in the tree, as RSERPOOL_UNKNOWN_PARAMETER.
 */
enum rserpool_status rserpool_parse(const struct rserpool_codec *codec, const void *bytes,
				    size_t size, struct rserpool_item **message,
				    struct rserpool_error *error);

/* The same for one parameter on its own. */
enum rserpool_status rserpool_parse_parameter(enum rserpool_dialect dialect, const void *bytes,
					      size_t size, struct rserpool_item **parameter,
					      struct rserpool_error *error);

/*
 * Write @item and its padding. *@size is the room in @buffer, and becomes what
 * was used. What the parser would call damaged is refused; unknown types are not.
 */
enum rserpool_status rserpool_build(const struct rserpool_item *item, void *buffer, size_t *size,
				    struct rserpool_error *error);

/*
 * Make the report that is due for a message whose parsing gave RSERPOOL_OK or
 * RSERPOOL_E_DISCARD; *@report is NULL if none is. It is an ASAP_ERROR, or an
 * ENRP_ERROR with the server IDs of @received swapped; either may be 0, so a
 * server should set its own. In the draft it is an Operation Error, for the
 * caller to append to a message. A cause for which no message has room is left
 * out; RSERPOOL_E_TOO_LONG says that all were.
 */
enum rserpool_status rserpool_report(const struct rserpool_codec *codec,
				     const struct rserpool_item *received,
				     struct rserpool_item **report);

/*
 * Making trees. Fields start as zero, but for those that the kind decides.
 */

/* NULL, with errno ENOENT if the dialect has no such kind, or ENOMEM. */
struct rserpool_item *rserpool_new(enum rserpool_dialect dialect, enum rserpool_kind kind);

/* Make @child, which is in no tree yet, the last child of @parent, which then owns it. */
void rserpool_append(struct rserpool_item *parent, struct rserpool_item *child);

/* Both of those, in the dialect of @parent. Returns the child. */
struct rserpool_item *rserpool_add(struct rserpool_item *parent, enum rserpool_kind kind);

/* Free a whole tree, given its root or NULL. */
void rserpool_free(struct rserpool_item *root);

/* 0; -ENOENT if @item has no such field; -ERANGE if @value is outside rserpool_range(). */
int rserpool_set(struct rserpool_item *item, enum rserpool_field field, int64_t value);

/*
 * Copy in the bytes of an address, handle, cookie, quoted TLV or unknown type.
 * 0; -ENOENT if @item holds no data; -EMSGSIZE; -ENOMEM. The NUL that ends a
 * pool handle in the draft is no part of its data: the library adds and removes it.
 */
int rserpool_set_data(struct rserpool_item *item, const void *data, size_t size);

/*
 * Reading trees.
 */

enum rserpool_kind rserpool_kind(const struct rserpool_item *item);
enum rserpool_body rserpool_body(const struct rserpool_item *item);

/* The first child, the next sibling, and the first child of a kind; or NULL. */
struct rserpool_item *rserpool_first(const struct rserpool_item *parent);
struct rserpool_item *rserpool_next(const struct rserpool_item *item);
struct rserpool_item *rserpool_find(const struct rserpool_item *parent, enum rserpool_kind kind);

bool rserpool_has(const struct rserpool_item *item, enum rserpool_field field);

/* 0 if @item has no such field. */
int64_t rserpool_get(const struct rserpool_item *item, enum rserpool_field field);

/* The least and greatest values that a field may have; false if @item has no such field. */
bool rserpool_range(const struct rserpool_item *item, enum rserpool_field field, int64_t *min,
		    int64_t *max);

/* Never NULL. It lasts as long as @item, or until the data is set again. */
const uint8_t *rserpool_data(const struct rserpool_item *item, size_t *size);

/* The length field of an item that was parsed; 0 for one that was made. */
size_t rserpool_length(const struct rserpool_item *item);

/*
 * Kinds.
 */

enum rserpool_level rserpool_level(enum rserpool_kind kind);

/* "pool_handle", "ASAP_REGISTRATION"; NULL for a number that is no kind. */
const char *rserpool_name(enum rserpool_kind kind);

/* What a type means on the wire. @policy_type counts only for a selection policy. */
enum rserpool_kind rserpool_kind_of(const struct rserpool_codec *codec, enum rserpool_level level,
				    unsigned int type, uint32_t policy_type);

#ifdef __cplusplus
}
#endif

#endif /* RSERPOOL_H */
