// SPDX-License-Identifier: GPL-2.0
/* What passes between neighbours only: RFC 2747, RFC 2961, RFC 3209 5, RFC 3473 9, RFC 5063. */
#include "formats.h"

static const struct rsvp_name integrity_flags[] = { { 0x80, "handshake" }, {} };

static void digest(struct rsvp_reader *r)
{
	rsvp_json_set(r->out, "digest", rsvp_json_hex(r->p, rsvp_left(r)));
	r->p = r->end;
}

static const struct rsvp_format integrity[] = {
	{ 1, .fields = FIELDS(F_FLAGS("flags", 8, integrity_flags), F_SKIP(8), F_HEX("key_id", 48),
			      F_HEX("sequence", 64)), .rest = digest },
	{}
};

static const struct rsvp_format challenge[] = {
	{ 1, .fields = FIELDS(F_SKIP(16), F_HEX("key_id", 48), F_HEX("cookie", 64)) },
	{}
};

static const struct rsvp_name id_flags[] = { { RSVP_MESSAGE_ID_ACK_DESIRED, "ack_desired" }, {} };

static const struct rsvp_format message_id[] = {
	{ 1, .fields = FIELDS(F_FLAGS("flags", 8, id_flags), F_UINT("epoch", 24),
			      F_UINT("id", 32)) },
	{}
};

static const struct rsvp_field ack[] = {
	F_UINT("flags", 8), F_UINT("epoch", 24), F_UINT("id", 32), {}
};

static void nack(struct rsvp_reader *r)
{
	rsvp_json_set(r->out, "nack", json_true());
}

static const struct rsvp_field epoch[] = { F_UINT("flags", 8), F_UINT("epoch", 24), {} };

static void ids(struct rsvp_reader *r)
{
	rsvp_read_list(r, "ids", FIELDS(F_UINT("id", 32)));
}

static void source_ids(struct rsvp_reader *r)
{
	rsvp_read_list(r, "ids", FIELDS(F_UINT("id", 32), F_ADDR("source")));
}

static void multicast_ids(struct rsvp_reader *r)
{
	rsvp_read_list(r, "ids", FIELDS(F_UINT("id", 32), F_ADDR("source"), F_ADDR("destination")));
}

static const struct rsvp_format id_lists[] = {
	{ 1, .fields = epoch, .rest = ids },
	{ 2, .addr_len = 4, .fields = epoch, .rest = source_ids },
	{ 3, .addr_len = 16, .fields = epoch, .rest = source_ids },
	{ 4, .addr_len = 4, .fields = epoch, .rest = multicast_ids },
	{ 5, .addr_len = 16, .fields = epoch, .rest = multicast_ids },
	{}
};

static const struct rsvp_field hello[] = {
	F_UINT("src_instance", 32), F_UINT("dst_instance", 32), {}
};

static void hello_ack(struct rsvp_reader *r)
{
	rsvp_json_set(r->out, "ack", json_true());
}

static const struct rsvp_name capabilities[] = {
	{ 0x04, "recovery_path_transmit" }, { 0x02, "recovery_path_desired" },
	{ 0x01, "recovery_path_srefresh" }, {}
};

const struct rsvp_class_formats rsvp_neighbour_formats[] = {
	{ RSVP_CLASS_INTEGRITY, integrity },
	{ RSVP_CLASS_CHALLENGE, challenge },
	{ RSVP_CLASS_MESSAGE_ID, message_id },
	{ RSVP_CLASS_MESSAGE_ID_ACK,
	  FORMATS({ 1, .fields = ack }, { 2, .fields = ack, .rest = nack }) },
	{ RSVP_CLASS_MESSAGE_ID_LIST, id_lists },
	{ RSVP_CLASS_HELLO,
	  FORMATS({ 1, .fields = hello }, { 2, .fields = hello, .rest = hello_ack }) },
	{ RSVP_CLASS_RESTART_CAP,
	  FORMATS({ 1, .fields = FIELDS(F_UINT("restart_ms", 32), F_UINT("recovery_ms", 32)) }) },
	{ RSVP_CLASS_CAPABILITY,
	  FORMATS({ 1, .fields = FIELDS(F_FLAGS("flags", 32, capabilities)) }) },
	{}
};
