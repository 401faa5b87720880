#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""With no agent: crankback reports (RFC 4920 6.3), Notify, GMPLS, and what is not supported."""

import errno

from lib import ktap
from lib import objects as o
from lib.flow import Flow
from lib.message import NOTIFY, PATH_ERR, Message, Obj
from lib.netlink import refused
from lib.packet import IPV4, Family, pack
from lib.relay import Rig, sort_tlvs

ASKS = o.lsp_attributes(o.END_TO_END)
AREA, AS = o.if_id_tlv(9, bytes([0, 0, 0, 1])), o.if_id_tlv(11, (64496).to_bytes(4, "big"))


@ktap.case
def bytes_are_those_of_the_rfc() -> None:
    t = Rig(IPV4)
    ktap.eq((t.a.addr, t.a.router, t.nowhere), ("10.0.1.1", "10.0.1.2", "192.0.2.1"))
    t.a.send_down(t.lsp, t.a.path(t.lsp, o.explicit_route(t.a.router, t.nowhere),
                                  Obj(197, 1, bytes.fromhex("0001 0008 80000000"))))
    ktap.eq(bytes(sort_tlvs(t.a.recv(PATH_ERR).message).one(o.ERROR_SPEC)), bytes.fromhex(
        "003c 06 03  0a000102 00 18 0002"
        "0001 0008 c0000201"
        "000c 000c 01 08 0a000102 20 00"
        "000d 000c 01 08 c0000201 20 00"
        "000e 0008 0a000101"
        "0010 0008 0a000102"))


@ktap.each_family
def each_refusal_says_where(fam: Family) -> None:
    t = Rig(fam)
    here, lost = t.a.router, Flow.lsp(t.a.id, t.nowhere)
    for flow, hops, value, blocked in (
            (t.lsp, [here, t.dst], 2, t.dst), (t.lsp, [here, o.loose(t.nowhere)], 3, here),
            (t.lsp, [t.c.addr, t.dst], 4, here), (lost, [here], 5, here), (lost, [], 5, here)):
        route = [o.explicit_route(*hops)] if hops else []
        t.a.send_down(flow, t.a.path(flow, *route, ASKS))
        t.reported(t.a.report(24, value, blocked, *o.route_context(*hops)), flow)
    # The context is the last of our own hops.
    t.r.module.set(labels="swap")
    t.a.send_down(t.lsp, t.a.path(t.lsp, o.explicit_route(here, t.d.router, t.d.addr), ASKS))
    t.reported(t.a.report(24, 9, t.d.router, *o.route_context(t.d.router, t.d.addr)))


@ktap.each_family
def reported_only_when_a_flag_asks(fam: Family) -> None:
    t = Rig(fam)
    lost = Flow.lsp(t.a.id, t.nowhere)
    for flags in (o.END_TO_END, o.BOUNDARY, o.SEGMENT):
        t.a.send_down(lost, t.a.path(lost, o.lsp_attributes(flags)))
        t.reported(t.a.report(24, 5, t.a.router), lost)
    t.refuses(lost, t.a.path(lost, o.lsp_attributes(0x1FFFFFFF)), "refused_no_route", 24, 5)


@ktap.each_family
def lost_route_names_the_link_that_was_used(fam: Family) -> None:
    t = Rig(fam)
    path = t.signal(t.lsp, ASKS)
    t.reserve(t.lsp)
    t.r.route(t.dst, None)
    t.a.send_down(t.lsp, path)
    t.reported(t.a.report(24, 5, t.c.router))


@ktap.each_family
def configured_tlvs_are_added(fam: Family) -> None:
    t = Rig(fam)
    t.r.module.set(report_tlvs=AREA + AS)
    for bad in (AREA[:6], bytes(4), AREA * 17):
        refused(lambda: t.r.module.set(report_tlvs=bad), errno.EINVAL, errno.ERANGE)
    ktap.eq(t.r.module.signalling()["report_tlvs"], AREA + AS)
    t.signal(t.lsp, ASKS)
    t.r.module.send_error(t.lsp, PATH_ERR, 1, 2)
    t.reported(t.a.report(1, 2, t.c.router, AREA, AS))
    t.signal(t.flow)
    t.r.module.send_error(t.flow, PATH_ERR, 1, 2)
    t.a.expect(t.a.path_err(t.flow, 1, 2))


@ktap.each_family
def notify_goes_where_it_is_asked(fam: Family) -> None:
    t = Rig(fam)
    lost = Flow.lsp(t.a.id, t.nowhere)
    t.a.send_down(lost, t.a.path(lost, o.notify_request(t.b.addr), ASKS))
    report = t.a.report(24, 5, t.a.router)
    t.reported(report, lost)
    report = report._replace(body=pack(t.b.router) + report.body[fam.size:])
    t.b.expect(t.b.direct(Message(NOTIFY, [report, lost.session, lost.sender, o.tspec()])),
               view=sort_tlvs)


@ktap.each_family
def others_reports_are_relayed_untouched(fam: Family) -> None:
    t = Rig(fam)
    t.signal(t.lsp, o.lsp_attributes(o.SEGMENT))
    error = t.lsp.path_err(o.if_id_error(
        t.dst, 1, 2, o.if_id_tlv(999, b"odd"), o.if_id_tlv(4, bytes(8)), *o.route_context(t.dst),
        o.if_id_tlv(27, o.address_tlv(1, t.dst))))
    t.c.send(error)
    t.a.expect(t.a.direct(error))


@ktap.each_family
def context_is_restored_after_a_loose_hop_was_expanded(fam: Family) -> None:
    t = Rig(fam)
    received = t.a.router, o.loose(t.dst)
    t.a.send_down(t.lsp, path := t.a.path(t.lsp, o.explicit_route(*received), ASKS))
    t.c.expect(t.c.down(t.lsp, path.swap(o.explicit_route(t.c.addr, o.loose(t.dst)))))
    rest = o.address_tlv(1, t.c.id), o.if_id_tlv(999, b"odd")
    t.c.send(t.lsp.path_err(
        o.if_id_error(t.c.addr, 1, 2, *o.route_context(t.c.addr, o.loose(t.dst)), *rest)))
    t.reported(o.if_id_error(t.c.addr, 1, 2, *o.route_context(*received), *rest))


@ktap.each_family
def boundary_hides_or_aggregates(fam: Family) -> None:
    t = Rig(fam)
    t.signal(t.lsp, ASKS)
    inner = o.if_id_error(t.dst, 1, 2, o.address_tlv(1, t.dst), AREA, o.if_id_tlv(8, bytes(4)), AS,
                          o.if_id_tlv(27, o.address_tlv(1, t.c.id)), o.if_id_tlv(41, bytes(4)))
    edge, elsewhere = [t.a.end.peer.name], [t.b.end.peer.name]
    hidden = o.error_spec(t.a.router, 1, 2)
    # RFC 4920 6.3.2: an IF_ID ERROR_SPEC always names an interface.
    aggregated = o.if_id_error(t.a.router, 1, 2, o.address_tlv(1, t.a.router), AREA, AS)
    for hide, aggregate, sent in ((elsewhere, elsewhere, inner), (edge, [], hidden),
                                  (edge, edge, hidden), ([], edge, aggregated)):
        t.r.module.set(hide_crankback=hide, aggregate_crankback=aggregate, report_tlvs=AREA + AS)
        with t.r.counts(crankback_hidden=sent != inner):
            t.c.send(t.lsp.path_err(inner))
        t.reported(sent)
        if sent != inner:
            t.r.module.send_error(t.lsp, PATH_ERR, 1, 2)
            t.reported(sent)


@ktap.each_family
def gmpls_objects_are_carried(fam: Family) -> None:
    t = Rig(fam)
    wavelength = bytes.fromhex("24000005")
    hop = Obj(o.RSVP_HOP, fam.ctype + 2, o.hop(t.a.addr, 9).body + o.address_tlv(1, t.a.id))
    # RFC 3473: PROTECTION, LABEL_SET, then SUGGESTED_, RECOVERY_ and UPSTREAM_LABEL.
    path = t.a.path(t.lsp, Obj(37, 1, bytes(4)), Obj(36, 1, bytes([0, 0, 0, 2]) + wavelength),
                    o.notify_request(t.a.id), o.admin_status(0x80000000))
    path = path.swap(hop, Obj(o.LABEL_REQUEST, 4, bytes([8, 150, 0, 37])),
                     Obj(o.SENDER_TSPEC, 4, bytes(16)))
    path = path.plus(*(Obj(cls, 2, wavelength) for cls in (129, 34, 35)))
    t.a.send(path)
    t.c.expect(t.c.down(t.lsp, path))
    resv = t.c.resv(t.lsp).swap(Obj(o.FLOWSPEC, 4, bytes(16)), Obj(o.LABEL, 2, wavelength * 2))
    t.c.send(resv)
    t.a.expect(t.a.direct(resv.swap(hop._replace(body=pack(t.a.router) + hop.body[fam.size:]))))


@ktap.each_family
def unsupported_classes_go_by_their_numbers(fam: Family) -> None:
    t = Rig(fam)
    # DETOUR, S2L_SUB_LSP, CLASSTYPE and LSP_REQUIRED_ATTRIBUTES
    for cls, ctype in ((63, 7), (50, 1), (66, 1), (67, 1)):
        t.refuses(t.lsp, t.a.path(t.lsp, Obj(cls, ctype, bytes(8))), "refused_unknown_class", 13,
                  cls << 8 | ctype)
    # RFC 4875 19.1 and 19.2
    tree = Flow(t.a.id, t.dst, Obj(o.SESSION, 12 + fam.ctype, bytes(8) + pack(t.a.id)),
                Obj(o.SENDER_TEMPLATE, 11 + fam.ctype, t.lsp.sender.body * 2), True)
    t.refuses(tree, t.a.path(tree), "refused_unknown_ctype", 14, 1 << 8 | 12 + fam.ctype)
    # FAST_REROUTE, and a request for local protection
    t.signal(t.lsp, Obj(205, 1, bytes(20)), o.session_attribute(flags=1))


ktap.main()
