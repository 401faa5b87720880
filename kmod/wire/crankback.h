/* SPDX-License-Identifier: GPL-2.0 */
/* RFC 4920's flags, and the TLVs of IF_ID objects. */
#ifndef _RSVP_WIRE_CRANKBACK_H
#define _RSVP_WIRE_CRANKBACK_H

#include "writer.h"

#define RSVP_REROUTE_END_TO_END	0x80000000
#define RSVP_REROUTE_BOUNDARY	0x40000000
#define RSVP_REROUTE_SEGMENT	0x20000000

#define RSVP_TLV_HDR_LEN	4
/* Erratum 4480 corrects the RFC's 2 to 11. */
#define RSVP_ISIS_AREA_MAX	13

/* IF_ID TLVs. Each that holds an IPv4 address is followed by its IPv6 twin. */
enum {
	RSVP_IF_ID_INTERFACE = 1,
	RSVP_IF_ID_INTERFACE_IPV6 = 2,
	RSVP_IF_ID_IF_INDEX = 3,
	RSVP_IF_ID_NODE = 8,
	RSVP_IF_ID_OSPF_AREA = 9,
	RSVP_IF_ID_ISIS_AREA = 10,
	RSVP_IF_ID_AS = 11,
	RSVP_IF_ID_ERO_CONTEXT = 12,
	RSVP_IF_ID_ERO_NEXT_CONTEXT = 13,
	RSVP_IF_ID_PREVIOUS_HOP = 14,
	RSVP_IF_ID_INCOMING = 16,
	RSVP_IF_ID_REPORTING_NODE = 21,
	RSVP_IF_ID_REPORTING_OSPF_AREA = 22,
	RSVP_IF_ID_REPORTING_ISIS_AREA = 23,
	RSVP_IF_ID_REPORTING_AS = 24,
	RSVP_IF_ID_PROPOSED_ERO = 25,
	RSVP_IF_ID_NODE_EXCLUSIONS = 26,
	RSVP_IF_ID_LINK_EXCLUSIONS = 27,
};

/* The RSVP_REROUTE_* in a Path's LSP_ATTRIBUTES. */
u32 rsvp_reroute_flags(const struct rsvp_msg *path);

static inline bool rsvp_is_if_id(const struct rsvp_obj *o)
{
	return o->ctype == RSVP_CTYPE_IF_ID_IPV4 || o->ctype == RSVP_CTYPE_IF_ID_IPV6;
}

/* Where the TLVs of an IF_ID ERROR_SPEC start. */
static inline const u8 *rsvp_if_id_tlvs(const struct rsvp_obj *error)
{
	return rsvp_obj_rest(error) + 4;
}

/* The padded size of the TLV at @p, or 0 if there is none that ends by @end. */
unsigned int rsvp_if_id_size(const u8 *p, const u8 *end);

/* Do whole TLVs fill @len bytes? */
bool rsvp_if_ids_valid(const u8 *p, unsigned int len);

/* @len is a multiple of 4. */
void rsvp_put_if_id(struct rsvp_writer *w, u16 type, const void *value, unsigned int len);

/* A TLV of @ipv4_type or its twin, if there is an address. */
void rsvp_put_if_id_addr(struct rsvp_writer *w, u16 ipv4_type, const struct rsvp_addr *a);

#endif /* _RSVP_WIRE_CRANKBACK_H */
