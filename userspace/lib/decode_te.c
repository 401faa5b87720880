// SPDX-License-Identifier: GPL-2.0
/* Labels and the attributes of an LSP: RFC 3209, 3473, 4090, 4124, 4872 and 5420. */
#include "formats.h"

void rsvp_read_label(struct rsvp_reader *r)
{
	if (rsvp_left(r) <= 4) {
		rsvp_read_fields(r, FIELDS(F_UINT("label", 32)));
		return;
	}
	rsvp_json_set(r->out, "label_hex", rsvp_json_hex(r->p, rsvp_left(r)));
	r->p = r->end;
}

static const struct rsvp_format labels[] = {
	{ 1, .fields = FIELDS(F_UINT("label", 32)) },
	{ 2, .rest = rsvp_read_label },
	{ 3, .fields = FIELDS(F_UINT("waveband", 32), F_UINT("start_label", 32),
			      F_UINT("end_label", 32)) },
	{}
};

static const struct rsvp_name l3pids[] = {
	{ 0x0800, "IPv4" }, { 0x86dd, "IPv6" }, { 0x8847, "MPLS" }, {}
};

static const struct rsvp_format label_requests[] = {
	{ 1, .fields = FIELDS(F_SKIP(16), F_ENUM("l3pid", 16, l3pids)) },
	{ 2, .fields = FIELDS(F_SKIP(16), F_ENUM("l3pid", 16, l3pids),
			      F_BOOL("merge"), F_SKIP(3), F_UINT("min_vpi", 12),
			      F_UINT("min_vci", 16),
			      F_SKIP(4), F_UINT("max_vpi", 12), F_UINT("max_vci", 16)) },
	{ 3, .fields = FIELDS(F_SKIP(16), F_ENUM("l3pid", 16, l3pids),
			      F_SKIP(7), F_UINT("dli", 2), F_UINT("min_dlci", 23),
			      F_SKIP(9), F_UINT("max_dlci", 23)) },
	{ 4, .fields = FIELDS(F_UINT("encoding", 8), F_UINT("switching", 8),
			      F_ENUM("gpid", 16, l3pids)) },
	{}
};

static const struct rsvp_name label_set_actions[] = {
	{ 0, "inclusive_list" }, { 1, "exclusive_list" }, { 2, "inclusive_range" },
	{ 3, "exclusive_range" }, {}
};

static void subchannels(struct rsvp_reader *r)
{
	rsvp_read_list(r, "subchannels", FIELDS(F_UINT("label", 32)));
}

static const struct rsvp_format label_sets[] = {
	{ 1, .fields = FIELDS(F_ENUM("action", 8, label_set_actions), F_SKIP(10),
			      F_UINT("label_type", 14)), .rest = subchannels },
	{}
};

static const struct rsvp_name session_flags[] = {
	{ 0x01, "local_protection" }, { RSVP_ATTR_LABEL_RECORDING, "label_recording" },
	{ 0x04, "se_style" }, { 0x08, "bandwidth_protection" }, { 0x10, "node_protection" },
	{ 0x20, "path_reevaluation" }, { 0x40, "soft_preemption" }, {}
};

static void session_attribute(struct rsvp_reader *r)
{
	if (rsvp_read_fields(r, FIELDS(F_UINT("setup_priority", 8), F_UINT("hold_priority", 8),
				       F_FLAGS("flags", 8, session_flags), F_SKIP(8))))
		rsvp_read_text(r, "session_name", r->p[-1]);
}

static const struct rsvp_format session_attributes[] = {
	{ 1, .fields = FIELDS(F_UINT("exclude_any", 32), F_UINT("include_any", 32),
			      F_UINT("include_all", 32)), .rest = session_attribute },
	{ 7, .rest = session_attribute },
	{}
};

/* IANA numbers these from 0, RFC 4920 from 1. */
static const struct rsvp_name attribute_flags[] = {
	{ 0x80000000, "end_to_end_rerouting" }, { 0x40000000, "boundary_rerouting" },
	{ 0x20000000, "segment_rerouting" }, { 0x10000000, "integrity_required" },
	{ 0x08000000, "contiguous" }, { 0x04000000, "stitching" }, { 0x02000000, "pre_planned" },
	{ 0x01000000, "non_php" }, { 0x00800000, "oob_mapping" }, { 0x00400000, "entropy_label" },
	{}
};

void rsvp_read_attribute_flags(struct rsvp_reader *r)
{
	if (!rsvp_read_fields(r, FIELDS(F_FLAGS("flags", 32, attribute_flags))) || !rsvp_left(r))
		return;
	rsvp_json_set(r->out, "more_flags", rsvp_json_hex(r->p, rsvp_left(r)));
	r->p = r->end;
}

static void attribute_tlvs(struct rsvp_reader *r)
{
	rsvp_read_tlvs(r, FORMATS({ 1, "ATTRIBUTE_FLAGS", .rest = rsvp_read_attribute_flags }));
}

static const struct rsvp_format lsp_attributes[] = { { 1, .rest = attribute_tlvs }, {} };

static const struct rsvp_name admin_flags[] = {
	{ 0x80000000, "reflect" }, { 0x100, "oam_flows" }, { 0x80, "oam_alarms" },
	{ 0x40, "handover" }, { 0x20, "lockout" }, { 0x10, "inhibit_alarms" },
	{ 0x08, "call_control" }, { 0x04, "testing" }, { 0x02, "admin_down" },
	{ 0x01, "deleting" }, {}
};

static const struct rsvp_name link_flags[] = {
	{ 0x20, "enhanced" }, { 0x10, "dedicated_1_plus_1" }, { 0x08, "dedicated_1_to_1" },
	{ 0x04, "shared" }, { 0x02, "unprotected" }, { 0x01, "extra_traffic" }, {}
};

static const struct rsvp_format protections[] = {
	{ 1, .fields = FIELDS(F_BOOL("secondary"), F_SKIP(25),
			      F_FLAGS("link_flags", 6, link_flags)) },
	{}
};

static const struct rsvp_name reroute_flags[] = { { 1, "one_to_one" }, { 2, "facility" }, {} };

static const struct rsvp_format fast_reroutes[] = {
	{ 1, .fields = FIELDS(F_UINT("setup_priority", 8), F_UINT("hold_priority", 8),
			      F_UINT("hop_limit", 8), F_FLAGS("flags", 8, reroute_flags),
			      F_RATE("bandwidth_bps"), F_UINT("include_any", 32),
			      F_UINT("exclude_any", 32), F_UINT("include_all", 32)) },
	{}
};

static void detour(struct rsvp_reader *r)
{
	rsvp_read_list(r, "detours", FIELDS(F_ADDR("plr"), F_ADDR("avoid_node")));
}

static const struct rsvp_field association[] = {
	F_UINT("association_type", 16), F_UINT("association_id", 16), F_ADDR("source"), {}
};

const struct rsvp_class_formats rsvp_te_formats[] = {
	{ RSVP_CLASS_LABEL, labels },
	{ RSVP_CLASS_RECOVERY_LABEL, labels },
	{ RSVP_CLASS_UPSTREAM_LABEL, labels },
	{ RSVP_CLASS_SUGGESTED_LABEL, labels },
	{ RSVP_CLASS_LABEL_REQUEST, label_requests },
	{ RSVP_CLASS_LABEL_SET, label_sets },
	{ RSVP_CLASS_ACCEPTABLE_LABEL_SET, label_sets },
	{ RSVP_CLASS_SESSION_ATTRIBUTE, session_attributes },
	{ RSVP_CLASS_LSP_ATTRIBUTES, lsp_attributes },
	{ RSVP_CLASS_LSP_REQUIRED_ATTRIBUTES, lsp_attributes },
	{ RSVP_CLASS_ADMIN_STATUS,
	  FORMATS({ 1, .fields = FIELDS(F_FLAGS("flags", 32, admin_flags)) }) },
	{ RSVP_CLASS_PROTECTION, protections },
	{ RSVP_CLASS_FAST_REROUTE, fast_reroutes },
	{ RSVP_CLASS_DETOUR, FORMATS({ 7, .addr_len = 4, .rest = detour },
				     { 8, .addr_len = 16, .rest = detour }) },
	{ RSVP_CLASS_CLASSTYPE,
	  FORMATS({ 1, .fields = FIELDS(F_SKIP(29), F_UINT("class_type", 3)) }) },
	{ RSVP_CLASS_ASSOCIATION, FORMATS({ 1, .addr_len = 4, .fields = association },
					  { 2, .addr_len = 16, .fields = association }) },
	{}
};
