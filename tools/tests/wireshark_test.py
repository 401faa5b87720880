#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The Wireshark plug-in, in tshark, on messages built from the RFCs' figures and on the demo's."""

import json
import struct
import subprocess
from dataclasses import replace
from pathlib import Path

from lib import ktap, pcap
from lib import objects as o
from lib.diagnostic import REPLY_PORT, Query, Response, select
from lib.flow import Flow
from lib.message import DREP, PATH, Message, Obj, bundle, seal
from lib.module import CHECKOUT
from lib.packet import FAMILIES, IPV4, Family, Packet
from lib.wireshark import Fields, read


def addr(fam: Family, n: int) -> str:
    return fam.pick(f"192.0.2.{n}", f"2001:db8::{n}")


def flow(fam: Family) -> Flow:
    return Flow.lsp(addr(fam, 1), addr(fam, 9), 10, 3)


def raw(message: Message | bytes, fam: Family = IPV4) -> Packet:
    return Packet(addr(fam, 1), addr(fam, 9), bytes(message))


def dissect(*packets: Packet, where: str = "") -> list[Fields]:
    return read(pcap.of([bytes(packet) for packet in packets]), where)


def expect(found: Fields, wanted: dict[str, list[object]], fam: Family = IPV4) -> None:
    """A name that ends in '*' is an address's, and has a 6 there in IPv6."""
    named = {name.replace("*", fam.pick("", "6")): [str(value) for value in values]
             for name, values in ({"malformed": []} | wanted).items()}
    ktap.eq({name: found.get(name, []) for name in named}, named)


def word(kind: int, value: int) -> bytes:
    return o.if_id_tlv(kind, struct.pack("!I", value))


def query(fam: Family) -> Query:
    return Query(flow(fam).session, o.hop(addr(fam, 7)), addr(fam, 8), flow(fam).sender,
                 addr(fam, 77), 50000, request_id=4000000001, max_hops=9, hop_count=2, mtu=1400,
                 offset=116, select=select((9, 0), (198, 3), (13, 2)),
                 route=[addr(fam, 6), addr(fam, 5)], pointer=2)


def reply(fam: Family) -> Message:
    state = [o.tspec(1000), flow(fam).filter, o.flowspec(250000), o.style(o.SE),
             o.alarm_spec(addr(fam, 4), cause=3), Obj(250, 1, b"abcd")]
    return replace(query(fam), type=DREP, more=True, responses=[
        Response(addr(fam, 6), addr(fam, 8), addr(fam, 4), state, 2, True, 6, 5, 45, 0x00070009),
        Response(fam.zero, addr(fam, 4), fam.zero, error=1, k=0, timer=0)]).message()


def alarm(fam: Family) -> Obj:
    tlvs = (o.address_tlv(1, addr(fam, 5)) + word(512, 7) + word(514, 4000000000)
            + word(515, 86400))
    return o.alarm_spec(addr(fam, 4), severity=2, impact=1, text="câble".encode(), tlvs=tlvs)


def crankback(fam: Family) -> Obj:
    unnumbered = bytes.fromhex("04 0c 0000 c0000203 00000011")
    proposed = o.if_id_tlv(25, o.as_subobject(64500) + unnumbered + o.label_subobject(1001, 0x80))
    return o.if_id_error(addr(fam, 4), 24, 5, o.if_id_tlv(6, b"\x01"),
                         *o.route_context(addr(fam, 5), o.loose(addr(fam, 6), 24)), proposed,
                         word(513, 0xFFFFF204))


def user_error() -> Obj:
    return o.user_error(b"no codec!", 513, sub_org=4, subobjects=bytes.fromhex("0704 beef"))


@ktap.each_family
def request_and_reply(fam: Family) -> None:
    payload = bytes(reply(fam))
    udp = struct.pack("!HHHxx", REPLY_PORT, 50000, 8 + len(payload)) + payload
    request, *replies = dissect(raw(query(fam).message(), fam), raw(payload, fam),
                                replace(raw(udp, fam), proto=17))
    expect(request, {
        "type": [8], "diag.max_hops": [9], "diag.hop_count": [2], "diag.more_fragments": [0],
        "diag.request_id": [4000000001], "diag.path_mtu": [1400], "diag.fragment_offset": [116],
        "diag.last_hop*": [addr(fam, 8)], "sender*": [addr(fam, 1)], "sender_lsp_id": [3],
        "requester*": [addr(fam, 77)], "requester_port": [50000],
        "select.class": [9, 198, 13], "select.ctype": [0, 3, 2],
        "route.pointer": [2], "route.node*": [addr(fam, 6), addr(fam, 5)]}, fam)
    ktap.eq(replies[0], replies[1], "a reply reads differently in UDP")
    expect(replies[1], {
        "type": [9], "diag.more_fragments": [1],
        "response.arrival_seconds": [7, 0], "response.arrival_fraction": [9, 0],
        "response.incoming*": [addr(fam, 6), fam.zero],
        "response.outgoing*": [addr(fam, 8), addr(fam, 4)],
        "response.previous_hop*": [addr(fam, 4), fam.zero],
        "response.d_ttl": [2, 0], "response.merged": [1, 0], "response.r_error": [6, 1],
        "response.no_path_state": [0, 1], "response.too_big": [1, 0],
        "response.route_too_big": [1, 0], "response.k": [5, 0], "response.timer": [45, 0],
        "sender_bps": [8000], "reserved_bps": [2000000], "style": [o.SE],
        "filter*": [addr(fam, 1)], "filter_lsp_id": [3], "alarm.cause": [3],
        "data": ["61:62:63:64"]}, fam)


@ktap.case
def capture_of_the_demo() -> None:
    """The copy that is kept, and what 'make demo' has left. The values are the demo's own."""
    wanted = {
        "type": {"8", "9"}, "class": {"30", "31", "32", "33", "194", "198"},
        "route.node": {"10.0.4.2", "10.0.2.2"}, "reserved_bps": {"1000000", "10000000"},
        "alarm.text": {"laser is failing", "to-receiver has no carrier"},
        "alarm.severity": {"2", "4"}, "alarm.count": {"1"},
        "user_error.description": {"codec not supported"}, "error.value": {"8"}}
    top = Path(CHECKOUT)
    for path in (top / "tools/tests/demo.pcap", *top.glob("build/demo/*.pcap")):
        packets = read(path.read_bytes())
        missing = {name: values.difference(*(found.get(name, []) for found in packets))
                   for name, values in wanted.items()}
        ktap.eq({name: values for name, values in missing.items() if values}, {}, str(path))
        ktap.eq([found for found in packets if "malformed" in found], [], str(path))
        ktap.check(["0", "0", "1", "0", "0"] in [found.get("response.d_ttl") for found in packets],
                   f"{path}: no reply shows five hops and the router without RSVP")


@ktap.case
def guaranteed_service_reserves_its_rspec() -> None:
    spec = Obj(o.FLOWSPEC, 2, struct.pack("!I I I fffII I fI", 10, 0x02000009, 0x7F000005,
                                          1000, 1, 1, 1, 1, 0x82000002, 4000, 0))
    response = Response(*[addr(IPV4, 1)] * 3, [spec])
    (found,) = dissect(raw(replace(query(IPV4), responses=[response]).message()))
    expect(found, {"service": [2], "reserved_bps": [32000]})


@ktap.each_family
def alarms_and_errors(fam: Family) -> None:
    path, error, user = dissect(*(raw(message, fam) for message in (
        flow(fam).path(addr(fam, 1), alarm(fam)), flow(fam).path_err(crankback(fam)),
        flow(fam).path_err(o.error_spec(addr(fam, 4), 33), user_error()))))
    expect(path, {
        "class": [198], "error.node*": [addr(fam, 4)], "error.code": [31], "alarm.cause": [8],
        "tlv.address*": [addr(fam, 5)], "alarm.count": [7], "alarm.severity": [2],
        "alarm.impact": [1], "alarm.time": ["Oct  2, 2096 07:06:40.000000000 UTC"],
        "alarm.local_time": [86400], "alarm.text": ["câble"]}, fam)
    expect(error, {
        "error.value": [5], "tlv.type": [12, 13, 25, 513], "ero.loose": [0, 1, 0, 0, 0],
        "ero.address*": [addr(fam, 5), addr(fam, 6)], "ero.prefix_len": [8 * fam.size, 24],
        "ero.as": [64500], "ero.router_id": ["192.0.2.3"], "ero.interface_id": [17],
        "ero.label": [1001], "ero.upstream": [1], "alarm.impact": [2], "alarm.severity": [4]}, fam)
    expect(user, {
        "class": [194], "user_error.enterprise": [32473], "user_error.sub_org": [4],
        "user_error.value": [513], "user_error.description": ["no codec!"],
        "user_error.subobject": [7], "data": ["be:ef"]})


@ktap.case
def in_a_bundle_and_in_fragments() -> None:
    path = flow(IPV4).path(addr(IPV4, 1))
    both = bundle(path.plus(o.alarm_spec("192.0.2.4", 3)), path, path.plus(alarm(IPV4)))
    plain, bundled, *_, last = dissect(raw(path), raw(both), *raw(reply(IPV4)).fragments(120))
    ktap.eq(plain, {}, "a plain Path needs nothing added")
    expect(bundled, {"alarm.cause": [3, 8]})
    expect(last, {"response.timer": [45, 0]})


@ktap.case
def fields_filter_by_name_and_value() -> None:
    packets = [raw(reply(IPV4)), raw(query(IPV4).message()), raw(Message(PATH, [alarm(IPV4)]))]
    for where, classes in (('nfrsvp.type == "DREP" && nfrsvp.reserved_bps > 1e6', "30"),
                           ('nfrsvp.alarm.severity == "critical"', "198")):
        ktap.eq([found["class"][0] for found in dissect(*packets, where=where)], [classes], where)


@ktap.case
def causes_are_those_of_rsvpctl() -> None:
    ours = json.loads(subprocess.check_output(["rsvpctl", "-j", "alarm", "causes"]))
    message = Message(PATH, [o.alarm_spec("192.0.2.4", number) for number in ours.values()])
    (found,) = read(pcap.of([bytes(raw(message))]), attribute="showname")
    ktap.eq(found["alarm.cause"], [f"Probable cause: {name} ({n})" for name, n in ours.items()])


@ktap.case
def damage_is_marked_and_the_rest_is_read() -> None:
    def with_tlv(tlv: str) -> Obj:
        return Obj(o.ALARM_SPEC, 3, bytes.fromhex("c0000204 001f0008" + tlv))

    diagnostic = query(IPV4).message().one(o.DIAGNOSTIC)
    cases = {
        diagnostic._replace(body=diagnostic.body[:28]): "the requester is missing",
        Obj(o.ROUTE, 2, bytes(8)): "16 bytes are needed, and 4 are left",
        Obj(o.DIAG_RESPONSE, 1, bytes(24)): "an object has length 0",
        Obj(o.USER_ERROR_SPEC, 1, bytes.fromhex("00000001 00090001 61626364")): "9 bytes are need",
        o.user_error(subobjects=bytes.fromhex("0106 0000 00000000")): "a subobject has length 6",
        with_tlv("0201 0000"): "a TLV has length 0",
        with_tlv("0201 000c 00000000 00000000"): "4 bytes are left over",
        with_tlv("000c 0008 0108 0000"): "a subobject has length 8, with 4 bytes left",
    }
    *damaged, cut, zero = dissect(
        *(raw(Message(PATH, [obj, o.user_error(value=99)])) for obj in cases),
        raw(bytes(reply(IPV4))[:-24]), raw(Message(PATH, [with_tlv("0200 0008 00000000")])))
    for found, reason in zip(damaged, cases.values(), strict=True):
        ktap.check(reason in "".join(found.get("malformed", [])), f"{reason}: {found}")
        ktap.eq(found["user_error.value"][-1], "99", f"the object after '{reason}'")
    expect(cut, {"malformed": ["Malformed: the message is cut short"], "response.timer": [45]})
    expect(zero, {"ignored": ["A reference count of 0 is ignored"]})


@ktap.case
def no_damage_makes_a_lua_error() -> None:
    """read() fails at one."""
    packets = []
    for fam in FAMILIES:
        whole = bytes(reply(fam).plus(alarm(fam), crankback(fam), user_error()))
        for at in range(len(whole)):
            packets.append(raw(whole[:at]))
            packets += [raw(seal(whole[:at] + bytes([value]) + whole[at + 1:]))
                        for value in (0, 4, 5, 0xFF)]
    marked = dissect(*packets, where="nfrsvp.malformed && frame.number % 50 == 0")
    ktap.check(len(marked) > 10, f"only {len(marked)} of the sample are marked")


ktap.main()
