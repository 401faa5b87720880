#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""One router with its agent, among neighbours whose every message a case writes."""
# kernels: default 6.12 (sanitizer)

import functools
import glob
import os
import socket
import struct

from lib import ktap, pcap
from lib import objects as o
from lib.agent import Agent
from lib.flow import Flow
from lib.message import PATH, PATH_ERR, PATH_TEAR, RESV, RESV_ERR, Message, Obj
from lib.module import CHECKOUT
from lib.mpls import IMPLICIT_NULL, Route, clear, reserved, routes
from lib.node import unprivileged
from lib.packet import IPV4, Family, Packet, unpack
from lib.rig import LAYOUT, Rig
from lib.topology import Network

FIRST = 100000
LIMIT = "[interface to-down]\nbandwidth = 10M\n"
MBIT = 125000
CLASSTYPE = 66


@functools.cache
def network() -> Network:
    """Numbered away from the addresses in the captures."""
    return Network(*LAYOUT, first_link=201)


class Router(Rig):
    def __init__(self, fam: Family, config: str = "") -> None:
        super().__init__(fam, "transit", network())
        clear(self.r)
        self.agent = Agent(self.r, config)

    def offer(self, tunnel: int = 1, mbit: float = 1, priority: int = 7, *changes: Obj,
              refresh_ms: int = 30000) -> Flow:
        self.flow = Flow.lsp(self.flow.src, self.flow.dst, tunnel)
        path = self.path(o.session_attribute(b"lsp", priority, priority), refresh_ms=refresh_ms)
        self.send_path(path.swap(o.tspec(mbit * MBIT), *changes))
        return self.flow

    def reserve(self, flow: Flow, label: int = 500, mbit: float = 1, **more: int) -> None:
        self.tell(self.down, flow.resv(self.nhop, label=label, rate=mbit * MBIT, **more))

    def establish(self, tunnel: int = 1, mbit: float = 1, priority: int = 7) -> Flow:
        flow = self.offer(tunnel, mbit, priority)
        self.downstream.recv(PATH)
        self.reserve(flow, mbit=mbit)
        self.upstream.recv(RESV)
        return flow

    def await_routes(self, expected: dict[int, Route]) -> None:
        ktap.wait_for(lambda: routes(self.r) == expected, f"the routes {expected}")


def error_of(packet: Packet) -> tuple[int, int]:
    return o.parse_error(packet.message.one(o.ERROR_SPEC))[1:3]


@ktap.each_family
def label_changes_and_tears(fam: Family) -> None:
    rig = Router(fam)
    flow = rig.establish()
    ktap.eq(routes(rig.r), {FIRST: Route(500, rig.nhop)}, "the route comes before the Resv")
    rig.reserve(flow, 501)
    rig.await_routes({FIRST: Route(501, rig.nhop)})
    rig.tell(rig.down, flow.resv_tear(rig.nhop))
    rig.await_routes({})
    rig.upstream.clear()
    rig.reserve(flow, 501)
    ktap.eq(rig.upstream.recv(RESV).message.one(o.LABEL), o.label(FIRST))
    rig.send_path(flow.path_tear(rig.phop))
    rig.await_routes({})
    ktap.eq(reserved(rig.r), {})


@ktap.each_family
def expiry_removes_the_route(fam: Family) -> None:
    rig = Router(fam)
    flow = rig.establish()
    rig.reserve(flow, refresh_ms=50)
    rig.await_routes({})
    rig.reserve(flow)
    rig.await_routes({FIRST: Route(500, rig.nhop)})
    rig.offer(refresh_ms=50)
    rig.await_routes({})
    ktap.eq(rig.r.rsvpctl("bandwidth", "show"), [])


@ktap.each_family
def refusals(fam: Family) -> None:
    rig = Router(fam, f"{LIMIT}[labels]\nfirst = 16\nlast = 16")
    for changed, error in ((o.tspec(11 * MBIT), (1, 2)), (o.tspec(float("nan")), (21, 4)),
                           (Obj(o.LABEL_REQUEST, 2, bytes(12)), (24, 9))):
        rig.offer(1, 1, 7, changed)
        ktap.eq(error_of(rig.upstream.recv(PATH_ERR)), error)
    first, second = rig.offer(1, 5), rig.offer(2, 5)
    rig.offer(3, 1)
    ktap.eq(error_of(rig.upstream.recv(PATH_ERR)), (1, 2), "bandwidth is held from the Path on")
    rig.reserve(first, label=7)
    ktap.eq(error_of(rig.downstream.recv(RESV_ERR)), (24, 6), "a reserved label")
    rig.reserve(first)
    rig.upstream.recv(RESV)
    rig.reserve(second)
    ktap.eq(error_of(rig.upstream.recv(PATH_ERR)), (24, 9), "the range is used up")
    ktap.eq(routes(rig.r), {16: Route(500, rig.nhop)})


@ktap.each_family
def the_lowest_priority_gives_way(fam: Family) -> None:
    rig = Router(fam, LIMIT)
    _, lowest, _ = rig.establish(1, 3, 5), rig.establish(2, 3, 7), rig.establish(3, 3, 6)
    strong = rig.offer(4, 4, 2)
    rig.downstream.recv(PATH)
    ktap.eq(len(routes(rig.r)), 3, "nothing is preempted for a Path alone")
    rig.reserve(strong, mbit=4)
    for packet in (rig.upstream.recv(PATH_ERR), rig.downstream.recv(RESV_ERR)):
        ktap.eq((packet.message.one(o.SESSION), error_of(packet)), (lowest.session, (2, 5)))
    ktap.eq(rig.downstream.recv(PATH_TEAR).message.one(o.SESSION), lowest.session)
    ktap.eq(rig.r.rsvpctl("bandwidth", "show")[0]["reserved_by_priority_bps"],
            [0, 0, 4_000_000, 0, 0, 3_000_000, 3_000_000, 0])
    ktap.eq(sorted(routes(rig.r)), [FIRST, FIRST + 2, FIRST + 3])


@ktap.case
def lost_events_and_questions() -> None:
    rig = Router(IPV4)
    for neighbour in (rig.up, rig.down):
        neighbour.to(rig.r).set_mtu(65000)
    plain = rig.flow
    torn, changed, new = rig.establish(1), rig.establish(2), rig.offer(3)
    rig.downstream.recv(PATH)
    rig.flow = plain
    with rig.agent.deafened(lambda large: rig.send_path(rig.path(large))):
        rig.send_path(torn.path_tear(rig.phop))
        rig.reserve(changed, 501)
        rig.reserve(new, 502)
    ktap.eq(routes(rig.r), {FIRST + 1: Route(501, rig.nhop), FIRST + 2: Route(502, rig.nhop)})
    ktap.eq(reserved(rig.r), {"to-down": 2_000_000})


@ktap.case
def the_control_socket_is_guarded() -> None:
    rig = Router(IPV4, LIMIT)

    def connect(sock: socket.socket) -> socket.socket:
        sock.settimeout(ktap.TIMEOUT)
        ktap.defer(sock.close)
        sock.connect("\0nf-rsvp/agent")
        return sock
    with rig.r.inside():
        stranger, confused, stalled = (socket.socket(socket.AF_UNIX) for _ in range(3))
    with unprivileged():
        connect(stranger)
    ktap.eq(stranger.recv(100), b"!permission denied: run it as root\n")
    connect(confused).send(b"x" * 100)
    ktap.eq(confused.recv(100), b"!it has no such query\n")
    connect(stalled).send(b"band")
    rig.establish()
    ktap.eq(reserved(rig.r), {"to-down": 1_000_000}, "beside a client that has stalled")
    ktap.eq(rig.up.run("rsvpctl", "bandwidth", check=False).stderr,
            "rsvpctl: rsvp-agent is not running in this namespace\n")


def captured_paths() -> dict[str, Packet]:
    """The first Path of an LSP in each capture, in each family."""
    found: dict[str, Packet] = {}
    for file in sorted(glob.glob(os.path.join(CHECKOUT, "../shared/captures/*.pcap"))):
        for packet in map(Packet.parse, pcap.read(file)):
            try:
                message = Message.parse(packet.payload)
            except (ValueError, struct.error):
                continue
            if message.type == PATH and o.LABEL_REQUEST in message.classes:
                found.setdefault(f"{os.path.basename(file)[:-5]}.{packet.family.name}", packet)
    return found


def answer_as_the_egress(packet: Packet) -> None:
    """The router is given every address that the Path still has to visit."""
    rig, path, size = Router(packet.family), packet.message, packet.family.size
    phop, lih = o.parse_hop(path.one(o.RSVP_HOP))
    hops = [unpack(route.body[at + 2:at + 2 + size]) for route in path.all(o.EXPLICIT_ROUTE)
            for at in range(0, len(route.body), size + 4)]
    for addr in {*hops, unpack(path.one(o.SESSION).body[:size]), packet.dst}:
        rig.r.to(rig.up).add_address(addr)
    rig.r.route(phop, rig.phop)
    rig.inject(rig.up, packet)
    reply = rig.upstream.recv()

    if is_unsupported(path):
        ktap.eq((reply.message.type, error_of(reply)[0]),
                (PATH_ERR, 13 if CLASSTYPE in path.classes else 14))
        return
    resv, attributes = reply.message, path.all(o.SESSION_ATTRIBUTE)
    shared = any(each.body[14 if each.ctype == 1 else 2] & 4 for each in attributes)
    ktap.eq((resv.type, reply.dst, o.parse_hop(resv.one(o.RSVP_HOP))[1]), (RESV, phop, lih))
    ktap.eq([resv.one(cls) for cls in (o.SESSION, o.STYLE, o.FILTER_SPEC, o.LABEL)],
            [path.one(o.SESSION), o.style(o.SE if shared else o.FF),
             o.as_filter(path.one(o.SENDER_TEMPLATE)), o.label(IMPLICIT_NULL)])
    ktap.eq(resv.one(o.FLOWSPEC).body[12:], path.one(o.SENDER_TSPEC).body[12:], "the bucket")
    ktap.eq(len(resv.all(o.RECORD_ROUTE)), len(path.all(o.RECORD_ROUTE)))


def swap_in_transit(packet: Packet) -> None:
    """The explicit route is left out, so that the Path follows the rig's own routes."""
    rig, path = Router(packet.family), packet.message.without(o.EXPLICIT_ROUTE)
    session = path.one(o.SESSION)
    flow = Flow(packet.src, unpack(session.body[:rig.fam.size]), session,
                path.one(o.SENDER_TEMPLATE), True)
    rig.r.route(o.parse_hop(path.one(o.RSVP_HOP))[0], rig.phop)
    rig.r.route(flow.dst, rig.nhop)
    rig.inject(rig.up, flow.downstream(path.with_ttl(64)))
    ktap.eq(rig.downstream.recv(PATH).message.classes, path.classes)
    rig.reserve(flow, style=o.SE)
    ktap.eq(rig.upstream.recv(RESV).message.one(o.LABEL), o.label(FIRST))
    ktap.eq(routes(rig.r), {FIRST: Route(500, rig.nhop)})


def is_unsupported(path: Message) -> bool:
    """Point-to-multipoint, or DS-TE."""
    return path.one(o.SESSION).ctype not in (7, 8) or CLASSTYPE in path.classes


for _name, _packet in captured_paths().items():
    ktap.add(f"egress.{_name}", functools.partial(answer_as_the_egress, _packet))
    if not is_unsupported(_packet.message):
        ktap.add(f"transit.{_name}", functools.partial(swap_in_transit, _packet))

ktap.main()
