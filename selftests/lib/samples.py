# SPDX-License-Identifier: GPL-2.0
"""Sound messages of every type, with objects of every format: what mutation starts from."""

import struct
from dataclasses import replace

from . import objects as o
from .diagnostic import NO_PATH_STATE, Query, Response, select
from .flow import Flow
from .integrity import challenge
from .message import ACK, DREP, HELLO, MAX_LENGTH, NOTIFY, SREFRESH, Message, Obj
from .packet import family_of, pack
from .rig import default_objects

OPAQUE = Obj(250, 9, b"kept")  # RFC 2205 3.10: carried by a node that does not know it
IGNORED = Obj(150, 1, b"gone")


def _crankback(node: str, beyond: str) -> Obj:
    word = struct.pack("!I", 7)
    return o.if_id_error(
        node, 24, 5, o.address_tlv(1, node), o.address_tlv(14, beyond), o.address_tlv(16, node),
        *o.route_context(node, beyond), *(o.if_id_tlv(kind, word) for kind in (6, 8, 9, 11, 21)),
        o.if_id_tlv(3, word * 2), o.if_id_tlv(10, b"\3\x49\0\1"), o.if_id_tlv(25, o.loose(beyond)),
        *(o.if_id_tlv(kind, o.address_tlv(1, beyond)) for kind in (26, 27)))


def _alarm(node: str) -> Obj:
    stamps = b"".join(o.if_id_tlv(kind, struct.pack("!I", 1 << 30)) for kind in (512, 514, 515))
    return o.alarm_spec(node, text="Lüfter".encode(), tlvs=o.address_tlv(1, node) + stamps)


def from_upstream(flow: Flow, phop: str, node: str, nhop: str) -> list[Message]:
    """What `phop` may send to `node`, whose next hop is `nhop`."""
    path = flow.path(phop)
    unnumbered = struct.pack("!BBBB4sI", 4, 12, 0, 1, bytes([192, 0, 2, 7]), 7)
    ero = o.explicit_route(node, nhop, o.loose(flow.dst), o.as_subobject(64500, loose=True))
    rro = o.record_route(phop, o.label_subobject(17), unnumbered)
    if_id_hop = Obj(o.RSVP_HOP, 2 + family_of(phop).ctype,
                    o.hop(phop, 7).body + o.address_tlv(1, phop))
    return [
        path,
        flow.path(phop, ero, o.session_attribute(flags=7), o.lsp_attributes(o.SEGMENT))
        .plus(o.adspec(), rro, OPAQUE, IGNORED),
        path.swap(if_id_hop).before(o.SESSION, o.message_id(1, ack_desired=True))
        .plus(o.policy_data(), o.notify_request(phop), o.admin_status(1 << 31), _alarm(phop),
              o.session_attribute(b"a b", affinities=(1, 2, 4)),
              o.session_assoc(flow.session, flow.filter)),
        flow.path(phop, o.exclude_route(o.loose(flow.src), o.as_subobject(1), unnumbered)),
        flow.path(phop, o.explicit_route(node, flow.src), o.lsp_attributes(o.END_TO_END)),
        flow.path_tear(phop).plus(OPAQUE),
        flow.resv_err(phop, o.error_spec(phop, 33), o.user_error(b"no"), OPAQUE),
        flow.resv_err(phop, o.error_spec(phop, 1, 2), o.scope(flow.src), style=o.WF),
        flow.resv_conf(phop, flow.dst),
        Message(SREFRESH, [o.message_id_list(1, 2)]),
    ]


def from_downstream(flow: Flow, nhop: str, lih: int = 0) -> list[Message]:
    other = flow.filter._replace(body=flow.filter.body[:-1] + b"\2")
    guaranteed = o.flowspec(2000, min_unit=20, rspec=(3000, 10))
    return [
        flow.resv(nhop, lih=lih),
        flow.resv(nhop, o.resv_confirm(flow.dst), o.message_id(2), _alarm(nhop), OPAQUE, lih=lih)
        .plus(o.record_route(nhop), o.flowspec(250000, max_size=576), other, o.label(18)),
        flow.resv(nhop, lih=lih, style=o.SE).swap(guaranteed).plus(other, o.label(18), IGNORED),
        flow.resv(nhop, o.scope(flow.src, flow.dst), lih=lih, style=o.WF),
        flow.resv_tear(nhop, lih).plus(other, OPAQUE),
        flow.resv_tear(nhop, lih, o.WF),
        flow.path_err(_crankback(nhop, flow.dst), OPAQUE),
        flow.path_err(o.error_spec(nhop, 33, flags=o.PATH_STATE_REMOVED),
                      o.user_error(b"fan\x1b", subobjects=b"\7\4ab")),
        Message(NOTIFY, [o.error_spec(nhop, 25, 3), flow.session, flow.sender, flow.session]),
        Message(HELLO, [o.hello(5)], ttl=1),
        Message(ACK, [o.message_id_ack(1), o.message_id_ack(2, nack=True)]),
        challenge(1, 2),
    ]


def responses(flow: Flow, node: str) -> list[Response]:
    """Three hops: one with a reservation, one with an alarm and an error, one with no state."""
    zero = family_of(node).zero
    return [Response(node, flow.dst, flow.src, default_objects(flow)),
            Response(node, node, flow.src, [_alarm(node), o.user_error(b"fan")], 2, merged=True),
            Response(zero, flow.src, zero, error=NO_PATH_STATE)]


def queries(flow: Flow, nhop: str, node: str, port: int = 50000) -> list[Query]:
    """What `nhop` may ask of `node`, and a reply that passes through it."""
    first = Query(flow.session, o.hop(nhop), node, flow.sender, flow.dst, port)
    passing = replace(first, last_hop=flow.dst, hop_count=2, responses=responses(flow, nhop)[:2])
    return [
        first,
        replace(first, max_hops=1, select=select((o.SESSION, 0), (o.ALARM_SPEC, 0), (12, 2))),
        replace(first, last_hop=flow.src, route=[], others=[OPAQUE]),
        replace(passing, route=[nhop], pointer=1, mtu=300, others=[OPAQUE, IGNORED]),
        replace(passing, type=DREP, route=[nhop, node], pointer=1, more=True),
    ]


def filled(message: Message, spare: int = 0) -> Message:
    """Within `spare` bytes of the longest message, where what a hop adds no longer fits."""
    return message.plus(OPAQUE._replace(body=bytes(MAX_LENGTH - spare - message.size - 4)))


def with_flow_label(flow: Flow) -> Flow:
    """RFC 2205 A.9, C-Type 3: an IPv6 sender that is named by its flow label."""
    return replace(flow, sender=Obj(o.SENDER_TEMPLATE, 3, pack(flow.src) + b"\0\1\2\3"))
