/* SPDX-License-Identifier: GPL-2.0 */
/* What the decode_*.c files give to decode.c and to one another. */
#ifndef _RSVP_LIB_FORMATS_H
#define _RSVP_LIB_FORMATS_H

#include "fields.h"

/* The C-Types of one class. A table of them ends with an empty entry. */
struct rsvp_class_formats {
	u8 class;
	const struct rsvp_format *ctypes;
};

#define FORMATS(...)	((const struct rsvp_format[]){ __VA_ARGS__, {} })

extern const struct rsvp_class_formats rsvp_base_formats[];
extern const struct rsvp_class_formats rsvp_diag_formats[];
extern const struct rsvp_class_formats rsvp_error_formats[];
extern const struct rsvp_class_formats rsvp_intserv_formats[];
extern const struct rsvp_class_formats rsvp_neighbour_formats[];
extern const struct rsvp_class_formats rsvp_route_formats[];
extern const struct rsvp_class_formats rsvp_te_formats[];

/* The next embedded object under @key, or everything that is left as "objects". */
void rsvp_read_object(struct rsvp_reader *r, const char *key);
void rsvp_read_objects(struct rsvp_reader *r);

/* Everything that is left as "tlvs": those of IF_ID objects, or those in @formats. */
void rsvp_read_if_id_tlvs(struct rsvp_reader *r);
void rsvp_read_tlvs(struct rsvp_reader *r, const struct rsvp_format *formats);

/* Everything that is left as "subobjects": those of an EXPLICIT_ROUTE, or those in @formats. */
void rsvp_read_ero(struct rsvp_reader *r);
void rsvp_read_subobjects(struct rsvp_reader *r, const struct rsvp_format *formats,
			  const char *top_bit);

/* Everything that is left as a label: "label" if it has 32 bits, else "label_hex". */
void rsvp_read_label(struct rsvp_reader *r);

/* The flags of the Attribute Flags TLV and of the subobject that records them. */
void rsvp_read_attribute_flags(struct rsvp_reader *r);

#endif /* _RSVP_LIB_FORMATS_H */
