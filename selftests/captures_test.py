#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Traffic from real routers, replayed through the module, with tshark as the second opinion."""
# kernels: default 6.12 (sanitizer)

import contextlib
import functools
import glob
import ipaddress
import os
import struct
from dataclasses import replace

from lib import ktap, pcap
from lib import objects as o
from lib.diagnostic import NO_PATH_STATE, Query
from lib.flow import Flow
from lib.message import (DREQ, HELLO, PATH, PATH_ERR, PATH_TEAR, RESV, RESV_CONF, RESV_ERR,
                         RESV_TEAR, Message, Obj, checksum)
from lib.module import CHECKOUT
from lib.node import Node
from lib.packet import Family, Packet, unpack
from lib.pcap import Dissection
from lib.rig import LAYOUT, Rig
from lib.topology import Network

DIRECTORY = os.path.normpath(os.path.join(CHECKOUT, "../shared/captures"))
CAPTURES = {os.path.basename(path).removesuffix(".pcap"): pcap.read(path)
            for path in sorted(glob.glob(f"{DIRECTORY}/*.pcap"))}

UPSTREAM_TYPES = (RESV, RESV_TEAR, PATH_ERR)
HOP_FIELDS = ("rsvp.hop.neighbor_address_ipv4", "rsvp.neighbor_address_ipv6")


@functools.cache
def network() -> Network:
    """Numbered away from the addresses in the captures."""
    return Network(*LAYOUT, first_link=201)


def fault(payload: bytes) -> str | None:
    """The counter for what is wrong with a message's framing, if anything is."""
    if payload[2:4] != bytes(2) and checksum(payload):
        return "malformed_checksum"
    try:
        Message.parse(payload, verify=False)
    except (ValueError, struct.error):
        return "malformed_object_length"
    return None


class Stage(Rig):
    """The rig, fitted with the addresses and routes that a captured packet needs."""

    def __init__(self, mode: str, fam: Family) -> None:
        super().__init__(fam, mode, network())
        self.r.module.set(labels="pass")

    def lead(self, addr: str, neighbour: Node) -> None:
        self.r.route(addr, self.theirs(neighbour))

    def subnet(self, addr: str) -> ipaddress.IPv4Network | ipaddress.IPv6Network:
        return ipaddress.ip_network((addr, self.fam.pick(24, 64)), strict=False)

    def adjoin(self, neighbour: Node, ours: str, theirs: str) -> None:
        self.r.to(neighbour).add_address(f"{ours}/{self.subnet(ours).prefixlen}")
        neighbour.to(self.r).announce(theirs)

    def sent(self, expected: list[int], wire_name: str) -> list[Packet]:
        """What one neighbour got, which must be of these types; the other must get nothing."""
        got = {"up": self.upstream.drain(), "down": self.downstream.drain()}
        types = {name: [packet.payload[1] for packet in packets] for name, packets in got.items()}
        ktap.eq(types, {"up": [], "down": [], wire_name: expected}, "message types sent")
        return got[wire_name]


# Replaying in transit

def is_beyond_the_relay(message: Message) -> bool:
    """A point-to-multipoint session, or a class such as CLASSTYPE that must not be ignored."""
    return (message.one(o.SESSION).ctype not in (1, 2, 7, 8)
            or any(o.DIAG_SELECT < cls < 128 for cls in message.classes))


def check_relayed(got: Message, original: Message) -> None:
    changing = (o.RSVP_HOP, o.EXPLICIT_ROUTE, o.RECORD_ROUTE, o.ADSPEC)
    ktap.eq(got.classes, original.classes, "classes")
    ktap.eq(got.without(*changing).objects, original.without(*changing).objects, "objects")


def follow_explicit_route(stage: Stage, route: Obj, phop: str) -> bytes:
    """Make the router the route's first node, and return the subobjects that it must send on."""
    size = stage.fam.size + 4
    hops = [unpack(route.body[at + 2:at + size - 2]) for at in range(0, len(route.body), size)]
    stage.adjoin(stage.up, hops[0], phop)
    # Some routers list both ends of each link, and some only the far one.
    if len(hops) > 2 and stage.subnet(hops[1]) == stage.subnet(hops[2]):
        stage.adjoin(stage.down, hops[1], hops[2])
        return route.body[2 * size:]
    stage.adjoin(stage.down, str(stage.subnet(hops[1])[254]), hops[1])
    return route.body[size:]


def relay_path(stage: Stage, packet: Packet, path: Message) -> list[Packet]:
    phop, _ = o.parse_hop(path.one(o.RSVP_HOP))
    remaining = [follow_explicit_route(stage, route, phop) for route in path.all(o.EXPLICIT_ROUTE)]
    if not remaining:
        stage.lead(phop, stage.up)
        stage.lead(packet.dst, stage.down)
    stage.inject(stage.up, packet)

    if is_beyond_the_relay(path):
        (error,) = stage.sent([PATH_ERR], "up")
        code, value = o.parse_error(error.message.one(o.ERROR_SPEC))[1:3]
        ktap.check(code in (13, 14) and divmod(value, 256) in [obj[:2] for obj in path.objects],
                   f"error {code}/{value} names no object of the Path")
        return [error]

    (relayed,) = stage.sent([PATH], "down")
    ktap.eq((relayed.src, relayed.dst, relayed.ttl, relayed.alert),
            (packet.src, packet.dst, packet.ttl - 1, True))
    check_relayed(relayed.message, path)
    ktap.eq([route.body for route in relayed.message.all(o.EXPLICIT_ROUTE)], remaining)
    stage.ask(stage.query(session=path.one(o.SESSION), sender=path.one(o.SENDER_TEMPLATE)))
    return [relayed, *stage.sent([DREQ], "up")]


def relay_on_path_state(stage: Stage, packet: Packet, message: Message) -> list[Packet]:
    """Signal the flow that a message is about, and then send it from the side it belongs to."""
    size, session = stage.fam.size, message.one(o.SESSION)
    sender = (message.all(o.SENDER_TEMPLATE) or message.all(o.FILTER_SPEC))[0]
    flow = Flow(unpack(sender.body[:size]), unpack(session.body[:size]), session,
                sender._replace(cls=o.SENDER_TEMPLATE), session.ctype > 2)
    hop, lih = o.parse_hop(message.one(o.RSVP_HOP)) if message.all(o.RSVP_HOP) else (packet.src, 0)
    phop = hop if message.type == PATH_TEAR else stage.phop
    stage.lead(flow.dst, stage.down)
    if hop != flow.dst:
        stage.lead(hop, stage.down if message.type in UPSTREAM_TYPES else stage.up)

    recording = [o.record_route(phop)] if message.all(o.RECORD_ROUTE) else []
    stage.inject(stage.up, flow.downstream(flow.path(phop, lih=lih).plus(*recording)))
    outgoing, lih = o.parse_hop(stage.sent([PATH], "down")[0].message.one(o.RSVP_HOP))
    if message.type == RESV_TEAR:
        stage.tell(stage.down, flow.resv(hop, lih=lih).swap(message.one(o.STYLE)))
        stage.sent([RESV], "up")

    if message.type in UPSTREAM_TYPES:
        # A real neighbour would return our LIH, and address the message to us.
        if message.all(o.RSVP_HOP):
            message = message.swap(o.hop(hop, lih))
        stage.inject(stage.down, replace(packet, dst=outgoing, payload=bytes(message)))
    else:
        stage.inject(stage.up, packet)
    (relayed,) = stage.sent([message.type], "up" if message.type in UPSTREAM_TYPES else "down")
    if message.type in (PATH_TEAR, RESV_TEAR):
        # What a tear says beyond naming its state is ignored, and need not be sent on.
        ktap.eq(stage.held(PATH if message.type == PATH_TEAR else RESV), [])
        ignored = (o.SENDER_TSPEC, o.ADSPEC, o.FLOWSPEC)
        check_relayed(relayed.message.without(*ignored), message.without(*ignored))
    else:
        check_relayed(relayed.message, message)
    return [relayed]


def relay_nothing(stage: Stage, packet: Packet) -> list[Packet]:
    """Address a message to the router; at most an error may come back."""
    cause = fault(packet.payload)
    with stage.r.counts(**({cause: 1} if cause else {})):
        stage.inject(stage.down, Packet(stage.nhop, stage.outgoing, packet.payload, packet.ttl))
    stage.expect_silence()
    ktap.eq(stage.held(), [])
    return []


def answer_hello(stage: Stage, hello: Message) -> list[Packet]:
    """RFC 3209 5.3: the acknowledgement of a request returns its instance."""
    request = hello.one(o.HELLO_OBJECT)
    stage.tell(stage.down, hello)
    answers = stage.sent([HELLO] if request.ctype == 1 else [], "down")
    for ack in (answer.message.one(o.HELLO_OBJECT) for answer in answers):
        ktap.eq((ack.ctype, ack.body[4:]), (2, request.body[:4]))
    return answers


def refuse_resv(stage: Stage, resv: Message) -> list[Packet]:
    stage.lead(o.parse_hop(resv.one(o.RSVP_HOP))[0], stage.down)
    stage.tell(stage.down, resv)
    return stage.sent([RESV_ERR], "down")


@functools.cache
def relay(raw: bytes) -> list[Packet]:
    """Check what a transit router does with one captured datagram, and return what it sent."""
    packet = Packet.parse(raw)
    with ktap.scope():
        stage = Stage("transit", packet.family)
        if not fault(packet.payload) and packet.payload[1] == HELLO:
            return answer_hello(stage, packet.message)
        if fault(packet.payload) or packet.payload[1] > RESV_CONF:
            return relay_nothing(stage, packet)
        message = packet.message
        if message.type == PATH:
            return relay_path(stage, packet, message)
        if not is_beyond_the_relay(message):
            return relay_on_path_state(stage, packet, message)
        return refuse_resv(stage, message) if message.type == RESV else relay_nothing(stage, packet)


@functools.cache
def dissections() -> dict[bytes, Dissection]:
    """tshark's reading of every captured datagram, and of all that transit made of them."""
    datagrams = [raw for capture in CAPTURES.values() for raw in capture]
    for raw in list(datagrams):
        with contextlib.suppress(Exception):  # the capture's own transit case reports it
            datagrams += map(bytes, relay(raw))
    return pcap.dissect(datagrams)


def transit(name: str) -> None:
    for raw in CAPTURES[name]:
        for packet in relay(raw):
            before, after = dissections()[raw], dissections()[bytes(packet)]
            ktap.check(after.checksum_ok, f"tshark rejects the checksum of {packet}")
            ktap.eq(after.complaints - before.complaints, set(), f"tshark's view of {packet}")
            ktap.eq(after.objects, packet.message.objects, "objects as tshark reads them")
    ktap.note(f"types sent: {[sent.payload[1] for raw in CAPTURES[name] for sent in relay(raw)]}")


# Replaying in observe

class Table:
    """The state that tshark's reading of the messages calls for. Each names one sender."""

    def __init__(self) -> None:
        self.paths: dict[tuple[Obj, Obj], Dissection] = {}
        self.resvs: dict[tuple[Obj, Obj], Dissection] = {}
        self.answered: set[tuple[Obj, Obj]] = set()

    def apply(self, seen: Dissection) -> None:
        if seen.type not in (PATH, RESV, PATH_TEAR, RESV_TEAR):
            return
        message = Message(seen.type, seen.objects)
        (sender,) = message.all(o.SENDER_TEMPLATE) + message.all(o.FILTER_SPEC)
        key = (message.one(o.SESSION), sender._replace(cls=o.SENDER_TEMPLATE))
        if seen.type in (PATH, RESV):
            (self.paths if seen.type == PATH else self.resvs)[key] = seen
        elif seen.type == RESV_TEAR or self.paths.pop(key, None) is not None:
            self.resvs.pop(key, None)

    def check(self, stage: Stage) -> None:
        ktap.eq(sorted((message.type, message.objects) for message in stage.held()),
                sorted((seen.type, seen.objects)
                       for seen in (*self.paths.values(), *self.resvs.values())), "the table")
        for key in {*self.paths, *self.resvs}:
            self._check_answer(stage, key)

    def _check_answer(self, stage: Stage, key: tuple[Obj, Obj]) -> None:
        stage.ask(stage.query(session=key[0], sender=key[1], max_hops=1))
        (response,) = Query.parse(stage.requester.recv().message).responses
        if key not in self.paths:
            ktap.eq((response.error, response.objects), (NO_PATH_STATE, []))
            return
        path = self.paths[key]
        ktap.eq((response.error, response.incoming, [response.phop], response.timer),
                (0, stage.incoming, path.values(*HOP_FIELDS),
                 int(path.values("rsvp.refresh_interval")[0]) // 1000))
        objects = [obj for obj in path.objects if obj.cls == o.SENDER_TSPEC]
        if key in self.resvs:
            objects += [obj for obj in self.resvs[key].objects
                        if obj.cls in (o.FILTER_SPEC, o.FLOWSPEC, o.STYLE)]
        ktap.eq(sorted(response.objects), sorted(objects), "response objects")
        self.answered.add(key)


def cross(stage: Stage, raw: bytes) -> None:
    """Pass a datagram through the router, or to it if its TTL allows no more; nothing changes."""
    packet = Packet.parse(raw)
    source, target = stage.up, stage.down
    if packet.payload[1] in UPSTREAM_TYPES:
        source, target = target, source
    if packet.ttl == 1:
        stage.r.to(source).add_address(packet.dst)
        daemon = stage.r.daemon(stage.fam)
        stage.inject(source, raw)
        ktap.eq(daemon.drain(), [packet.payload])
        return
    stage.lead(packet.dst, target)
    wire = target.to(stage.r).capture()
    stage.inject(source, raw)
    ktap.eq([bytes(got) for got in wire.drain()], [bytes(replace(packet, ttl=packet.ttl - 1))])


def observe(name: str) -> None:
    read = dissections()
    for fam in {Packet.parse(raw).family for raw in CAPTURES[name]}:
        datagrams = [raw for raw in CAPTURES[name] if Packet.parse(raw).family is fam]
        stage, table = Stage("observe", fam), Table()
        faults = [counter for counter in stage.r.module.counters() if "malformed" in counter]
        for raw in datagrams:
            cause, seen = fault(Packet.parse(raw).payload), read[raw]
            ktap.check(not cause or seen.complaints or not seen.checksum_ok,
                       f"tshark sees no {cause}")
            with stage.r.counts(**{each: int(each == cause) for each in faults}), ktap.scope():
                cross(stage, raw)
            if not cause:
                table.apply(seen)
            table.check(stage)
        causes = [cause for raw in datagrams if (cause := fault(Packet.parse(raw).payload))]
        ktap.note(f"{fam.name}: {len(datagrams)} messages, {len(table.answered)} flows learned "
                  f"and queried, malformed: {causes}")


def absent() -> None:
    raise ktap.Skip(f"no captures in {DIRECTORY}")


for replay in (observe, transit):
    for capture_name in CAPTURES:
        ktap.add(f"{replay.__name__}.{capture_name}", functools.partial(replay, capture_name))
if not CAPTURES:
    ktap.add("captures", absent)

ktap.main()
