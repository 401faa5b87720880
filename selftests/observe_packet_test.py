#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Observing changes, drops and delays nothing: beside a daemon, in fragments, or malformed."""

import functools
import socket
import struct
from dataclasses import replace
from typing import Callable, Sequence

from lib import ktap
from lib import objects as o
from lib.flow import Flow
from lib.message import (ACK, HELLO, MAX_LENGTH, NOTIFY, PATH, RESV, SREFRESH, Message, Obj,
                         bundle, seal)
from lib.packet import FAMILIES, IPV4, Family, Packet, pack
from lib.rig import LIH, Rig


def crosses_unchanged(rig: Rig, packet: Packet) -> None:
    rig.inject(rig.up, packet)
    ktap.eq(rig.downstream.drain(), [replace(packet, ttl=packet.ttl - 1)])


def one_of_each_type(rig: Rig) -> list[Message]:
    flow, error = rig.flow, o.error_spec(rig.phop, 1)
    path = rig.path(o.explicit_route(rig.phop), Obj(120, 1), Obj(190, 1), Obj(250, 1))
    return [path.before(o.SESSION, o.message_id(1, ack_desired=True)).plus(o.adspec()),
            flow.resv(rig.phop), flow.path_err(error), flow.resv_err(rig.phop, error),
            flow.resv_conf(rig.phop, flow.dst), flow.resv_tear(rig.phop),
            flow.path_tear(rig.phop, LIH), Message(ACK, [o.message_id_ack(1)]),
            Message(SREFRESH, [o.message_id_list(1)]), Message(HELLO, [o.hello(1)]),
            Message(NOTIFY, [error, flow.session, flow.sender, o.tspec()]), Message(99)]


@ktap.each_family
def every_type_is_forwarded_unchanged(fam: Family) -> None:
    rig = Rig(fam)
    with rig.r.counts(rx_path=2, rx_resv=2, rx_path_err=2, rx_resv_err=2, rx_resv_conf=2,
                      rx_resv_tear=2, rx_path_tear=2, rx_other=10, passed=24):
        for alert in (False, True):
            for message in one_of_each_type(rig):
                crosses_unchanged(rig, Packet(rig.flow.src, rig.flow.dst, bytes(message),
                                              alert=alert, tos=0xC0))
    rig.expect_silence()


@ktap.each_family
def every_type_reaches_a_local_socket(fam: Family) -> None:
    rig = Rig(fam)
    daemon, messages = rig.r.daemon(fam), one_of_each_type(rig)
    for message in messages:
        rig.tell(rig.up, message)
    ktap.eq(daemon.drain(), [bytes(message) for message in messages])
    rig.expect_silence()


@ktap.each_family
def every_type_is_sent_unchanged(fam: Family) -> None:
    rig = Rig(fam)
    packets = [Packet.of(rig.outgoing, rig.flow.dst, message, alert=True)
               for message in one_of_each_type(rig)]
    for packet in packets:
        rig.r.send(packet)
    ktap.eq(rig.downstream.drain(), packets)


@ktap.each_family
def beside_a_daemon(fam: Family) -> None:
    """The daemon takes the Path by Router Alert and relays it with its own hop and period."""
    rig = Rig(fam)
    intercepted, addressed = rig.r.daemon(fam, alert=True), rig.r.daemon(fam)
    received = [rig.path(), rig.flow.resv(rig.nhop, rate=1000)]
    relayed = [rig.flow.path(rig.outgoing, refresh_ms=20000).swap(o.tspec(7)),
               rig.flow.resv(rig.incoming, lih=LIH, rate=2000)]
    with rig.r.counts(path_new=1, path_changed=0, resv_changed=0):
        for _ in range(2):
            rig.send_path(received[0])
            ktap.eq(intercepted.drain()[-1:], [bytes(received[0])])
            rig.downstream.expect_none()
            rig.r.send(rig.flow.downstream(relayed[0]))
            rig.tell(rig.down, received[1])
            ktap.eq(addressed.drain(), [bytes(received[1])])
            rig.r.send(Packet.of(rig.incoming, rig.phop, relayed[1]))
            ktap.eq([rig.downstream.recv().message, rig.upstream.recv().message], relayed)

    observed = [entry for entry in rig.r.module.state() if entry.origin == "observed"]
    ktap.eq([entry.message for entry in observed], received)
    ktap.eq((observed[0].out_ifindex, observed[0].out_addr),
            (rig.r.to(rig.down).index, rig.outgoing))
    objects = [o.tspec(), rig.flow.filter, o.flowspec(1000), o.style(o.FF)]
    rig.expect_response(rig.response(objects=objects, timer=20))


@ktap.each_family
def daemons_tears_leave_received_state(fam: Family) -> None:
    rig = Rig(fam).signal()
    rig.r.send(rig.flow.downstream(rig.flow.path_tear(rig.outgoing)))
    rig.r.send(Packet.of(rig.incoming, rig.phop, rig.flow.resv_tear(rig.incoming)))
    ktap.eq(rig.held(), [rig.path(), rig.flow.resv(rig.nhop)])


@ktap.each_family
def fragments_are_learned_and_forwarded_as_they_came(fam: Family) -> None:
    for order in ((0, 1, 2, 3), (3, 2, 1, 0), (2, 0, 3, 1)):
        rig = Rig(fam)
        path = rig.path(Obj(250, 1, bytes(range(256)) * 8))
        packet = rig.flow.downstream(path)
        parts = packet.fragments(680)
        with rig.r.counts(reassembled=1, rx_path=1, path_new=1):
            for at in order:
                rig.inject(rig.up, bytes(parts[at]))
        ktap.eq(rig.held(), [path])
        got = rig.downstream.recv()
        ktap.eq((got, got.pieces),
                (replace(packet, ttl=63), tuple(len(bytes(part)) for part in parts)))


@ktap.each_family
def fragment_is_not_held_back(fam: Family) -> None:
    rig = Rig(fam)
    first = rig.flow.downstream(rig.path(Obj(250, 1, bytes(2000)))).fragments(1500)[0]
    with rig.r.counts(reassembled=0, rx_path=0):
        rig.inject(rig.up, bytes(first))
    ktap.eq(rig.downstream.fragments(), [replace(first, ttl=63)])
    ktap.eq(rig.held(), [])


@ktap.each_family
def overlapping_fragments_teach_nothing(fam: Family) -> None:
    rig = Rig(fam)
    packet = rig.flow.downstream(rig.path(Obj(250, 1, bytes(2000))))
    first, last = packet.fragments(1500)
    overlap = replace(last, offset=last.offset - 8, payload=packet.payload[last.offset - 8:])
    with rig.r.counts(fragment_dropped=1, reassembled=0, path_new=0):
        rig.inject(rig.up, bytes(first))
        rig.inject(rig.up, bytes(overlap))
    ktap.eq(rig.downstream.fragments(), [replace(part, ttl=63) for part in (first, overlap)])


@ktap.each_family
def fragments_reach_a_local_socket(fam: Family) -> None:
    rig = Rig(fam)
    daemon, resv = rig.r.daemon(fam), rig.flow.resv(rig.nhop, Obj(250, 1, bytes(4000)))
    with rig.r.counts(rx_resv=1, resv_new=1):
        rig.tell(rig.down, resv)
    ktap.eq(daemon.drain(), [bytes(resv)])
    ktap.eq(rig.held(), [resv])


@ktap.each_family
def large_message_from_a_local_socket(fam: Family) -> None:
    """The stack fragments it after LOCAL_OUT, where it is not in one piece of memory."""
    rig = Rig(fam)
    path = Flow.udp(rig.outgoing, rig.flow.dst).path(rig.outgoing, Obj(250, 1, b"odd" * 4000))
    rig.r.daemon(fam).sock.sendto(bytes(path), (rig.flow.dst, 0))
    ktap.eq(rig.downstream.recv().message, path)
    ktap.eq(rig.held(), [path])


@ktap.each_family
def multicast_is_observed_in_both_modes(fam: Family) -> None:
    for mode in ("observe", "transit"):
        rig = Rig(fam, mode)
        flow = Flow.udp(rig.flow.src, fam.pick("233.252.0.1", "ff0e::db8:0:1"))
        messages = [flow.path(rig.phop), flow.resv(rig.nhop, style=o.WF)]
        daemon = rig.r.daemon(fam)
        index = struct.pack("=i", rig.r.to(rig.up).index)
        daemon.sock.setsockopt(*fam.pick(
            (socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, pack(flow.dst) + bytes(4) + index),
            (socket.IPPROTO_IPV6, socket.IPV6_JOIN_GROUP, pack(flow.dst) + index)))
        with rig.r.counts(rx_path=1, path_new=1, resv_new=1, tx_path=0, tx_resv=0):
            rig.inject(rig.up, flow.downstream(messages[0]))
            rig.tell(rig.down, messages[1])
        ktap.eq(daemon.drain(), [bytes(message) for message in messages])
        ktap.eq([(entry.message, entry.origin) for entry in rig.r.module.state()],
                [(message, "observed") for message in messages])
        rig.expect_silence()


@ktap.each_family
def tolerated_oddities(fam: Family) -> None:
    """No checksum, a NULL object, bytes after the message, and further IP options."""
    rig = Rig(fam)
    raw = bytes(rig.path())
    packet = rig.flow.downstream(rig.path())
    padding = fam.pick(bytes([1, 1, 1, 0]), bytes([0x1E, 6, 0, 0, 0, 0, 0, 0]))
    for each in (replace(packet, payload=raw[:2] + bytes(2) + raw[4:]),
                 replace(packet, payload=raw + b"tail"), replace(packet, options=padding),
                 rig.flow.downstream(rig.path(Obj(o.NULL, 7, b"skip")))):
        with rig.r.counts(rx_path=1):
            crosses_unchanged(rig, each)
    ktap.eq(rig.r.module.totals()["paths"], 1)


@ktap.each_family
def other_protocols_are_ignored(fam: Family) -> None:
    rig = Rig(fam)
    before = rig.r.module.counters()
    datagram = struct.pack("!HHHH", 1698, 1698, 8 + rig.path().size, 0) + bytes(rig.path())
    for packet in (replace(rig.flow.downstream(rig.path()), proto=253),
                   Packet(rig.flow.src, rig.flow.dst, bytes(4000), proto=253),
                   Packet(rig.flow.src, rig.flow.dst, datagram, proto=17)):
        rig.inject(rig.up, packet)
    ktap.eq(rig.r.module.counters(), before)


def patched(message: Message, at: int, value: bytes) -> bytes:
    raw = bytes(message)
    return seal(raw[:at] + value + raw[at + len(value):])


def short(obj: Obj) -> Obj:
    return obj._replace(body=obj.body[:-4])


def multicast(rig: Rig) -> str:
    return rig.fam.pick("224.0.0.1", "ff02::1")


# For each cause, messages that have that fault and no other.
MALFORMED: dict[str, Callable[[Rig], Sequence[Message | bytes]]] = {
    "truncated": lambda rig: [b"", bytes(rig.path())[:7], bytes(rig.path())[:-4]],
    "version": lambda rig: [patched(rig.path(), 0, first) for first in (b"\x00", b"\x20")],
    "length": lambda rig: [
        patched(rig.path(), 6, struct.pack("!H", length)) for length in (0, 4, 42)
    ] + [rig.path(Obj(250, 1, bytes(MAX_LENGTH - rig.path().size)))],
    "checksum": lambda rig: [bytes(rig.path())[:-1] + b"\x01"],
    "object_length": lambda rig: [
        patched(rig.path(), 8, struct.pack("!H", length)) for length in (0, 2, 13, 1000)],
    "object_size": lambda rig: [
        rig.path().swap(short(obj)) for obj in rig.path().objects if obj.cls != o.SENDER_TSPEC
    ] + [rig.flow.resv(rig.nhop).swap(Obj(o.STYLE, 1, bytes(8)))],
    "missing_object": lambda rig: [
        rig.path().without(cls) for cls in (o.SESSION, o.RSVP_HOP, o.TIME_VALUES)
    ] + [rig.flow.resv(rig.nhop).without(o.STYLE), Message(PATH), Message(RESV)],
    "duplicate_object": lambda rig: [rig.path().plus(obj) for obj in rig.path().objects[:4]],
    "flow_list": lambda rig: [rig.flow.resv(rig.nhop).without(o.FLOWSPEC),
                              rig.flow.resv(rig.nhop, style=o.WF).plus(rig.flow.filter),
                              rig.flow.resv(rig.nhop, style=o.SE).without(o.FILTER_SPEC)],
    "diagnostic": lambda rig: [
        rig.query().message().plus(Obj(o.DIAG_RESPONSE, rig.fam.ctype, bytes(8)))],
    "bundle": lambda rig: [bundle(bundle(rig.path()))],
}


def malformed(cause: str, fam: Family) -> None:
    rig = Rig(fam)
    expected = {f"malformed_{name}": int(name == cause) for name in MALFORMED}
    for message in MALFORMED[cause](rig):
        with rig.r.counts(**expected):
            crosses_unchanged(rig, Packet(rig.flow.src, rig.flow.dst, bytes(message), alert=True))
    ktap.eq(rig.held(), [])
    rig.expect_silence()


for each_cause in MALFORMED:
    for family in FAMILIES:
        ktap.add(f"malformed_{each_cause}.{family.name}",
                 functools.partial(malformed, each_cause, family))


@ktap.case
def every_cause_has_a_case() -> None:
    in_transit_only = ("user_error", "address", "port")  # see relay_message and relay_object
    counters = Rig(IPV4).r.module.counters()
    ktap.eq({name for name in counters if name.startswith("malformed_")},
            {f"malformed_{cause}" for cause in (*MALFORMED, *in_transit_only)})


@ktap.each_family
def malformed_message_reaches_a_local_socket(fam: Family) -> None:
    rig = Rig(fam).signal()
    daemon, raw = rig.r.daemon(fam), bytes(rig.flow.resv_tear(rig.nhop))[:-1] + b"\x01"
    with rig.r.counts(malformed_checksum=1, resv_torn=0):
        rig.tell(rig.down, raw)
    ktap.eq(daemon.drain(), [raw])


ktap.main()
