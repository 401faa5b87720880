# SPDX-License-Identifier: GPL-2.0
"""The neighbours of a transit router, played by the test.

    a --+       +-- c --+
        +-- r --+       +-- e       r's route to e goes through c
    b --+       +-- d --+
"""

import copy
from dataclasses import replace
from typing import Callable, NamedTuple

from . import ktap
from . import objects as o
from .flow import Flow
from .message import PATH, PATH_TEAR, RESV_ERR, RESV_TEAR, Message, Obj
from .node import Interface
from .packet import Family, Packet
from .topology import Network, chain

DIAMOND = ("a r c e", "b r d e")


class Seen(NamedTuple):
    """A datagram from the router. Equal messages have equal bytes, checksum included."""

    src: str
    dst: str
    ttl: int
    alert: bool
    message: Message


def with_lih(message: Message, lih: int) -> Message:
    hop = message.one(o.RSVP_HOP)
    at = 4 if hop.ctype % 2 else 16
    body = hop.body[:at] + lih.to_bytes(4, "big") + hop.body[at + 4:]
    return message.swap(hop._replace(body=body))


def sort_flows(message: Message) -> Message:
    """One spelling of a flow descriptor list: senders in order, each with its FLOWSPEC."""
    if o.FILTER_SPEC not in message.classes:
        return message
    rest: list[Obj] = []
    flows: list[list[Obj]] = []
    flowspec: list[Obj] = []
    for obj in message.objects:
        if obj.cls == o.FLOWSPEC:
            flowspec = [obj]
        elif obj.cls == o.FILTER_SPEC:
            flows.append([obj, *flowspec])
        elif flows and obj.cls in (o.LABEL, o.RECORD_ROUTE):
            flows[-1].append(obj)
        else:
            rest.append(obj)
    return replace(message, objects=rest + [obj for flow in sorted(flows) for obj in flow])


def bare_tear(message: Message) -> Message:
    """A ResvTear may have a FLOWSPEC or not (RFC 2205 3.1.6)."""
    return message.without(o.FLOWSPEC) if message.type == RESV_TEAR else message


def sort_tlvs(message: Message) -> Message:
    """One spelling of an IF_ID ERROR_SPEC, whose TLVs have no order (RFC 4920 6.3.4)."""
    for error in message.all(o.ERROR_SPEC):
        at = 8 if error.ctype % 2 else 20
        fixed, rest, tlvs = error.body[:at], error.body[at:], []
        while rest:
            size = max(int.from_bytes(rest[2:4], "big") + 3 & ~3, 4)
            tlvs.append(rest[:size])
            rest = rest[size:]
        message = message.swap(error._replace(body=fixed + b"".join(sorted(tlvs))))
    return message


class Neighbour:
    """An RSVP speaker at one end of a link, with the router at the other.

    The handle that the router puts in a Path is opaque. It is kept in `given` and must not
    change; what a case sees of Path, PathTear and ResvErr has 0 in its place.
    """

    def __init__(self, end: Interface, fam: Family) -> None:
        self.end, self.fam = end, fam
        self.addr, self.router = end.addr(fam), end.peer.addr(fam)
        self.id = end.node.router_id(fam)
        self.lih = 0xA0000000 + end.index
        self.given: int | None = None
        self._wire = end.capture()
        self._paths: list[Seen] = []

    def alias(self, addr: str) -> "Neighbour":
        """Another speaker, at another address, reached by the same link."""
        other = copy.copy(self)
        other.addr = addr
        return other

    # What it sends

    def path(self, flow: Flow, *extra: Obj, refresh_ms: int = 30000) -> Message:
        return flow.path(self.addr, *extra, lih=self.lih, refresh_ms=refresh_ms)

    def path_tear(self, flow: Flow) -> Message:
        return flow.path_tear(self.addr, self.lih)

    def resv(self, flow: Flow, *extra: Obj, style: int = o.FF, rate: float = 125000,
             label: int = 1000, refresh_ms: int = 30000) -> Message:
        return flow.resv(self.addr, *extra, lih=self.given or 0, style=style, rate=rate,
                         label=label, refresh_ms=refresh_ms)

    def resv_tear(self, flow: Flow, style: int = o.FF) -> Message:
        return flow.resv_tear(self.addr, self.given or 0, style)

    def send(self, message: Message) -> None:
        """To the router's own address."""
        self.end.inject(Packet.of(self.addr, self.router, message))

    def send_down(self, flow: Flow, message: Message) -> None:
        """From the sender to the session, with Router Alert."""
        self.end.inject(flow.downstream(message))

    # What the router should send it

    def direct(self, message: Message) -> Seen:
        return Seen(self.router, self.addr, 64, False, message.with_ttl(64))

    def down(self, flow: Flow, message: Message, hops: int = 1) -> Seen:
        """A Path or PathTear that was `message` so many routers ago."""
        ttl = message.ttl - hops
        return Seen(flow.src, flow.dst, ttl, True, message.swap(o.hop(self.router)).with_ttl(ttl))

    def up(self, message: Message) -> Seen:
        """A Resv or ResvTear, which returns our handle."""
        return self.direct(message.swap(o.hop(self.router, self.lih)))

    def path_err(self, flow: Flow, code: int, value: int = 0) -> Seen:
        return self.direct(flow.path_err(o.error_spec(self.router, code, value)))

    def report(self, code: int, value: int, blocked: str, *tlvs: bytes) -> Obj:
        """The router's crankback report on a Path from this neighbour."""
        return o.if_id_error(self.router, code, value, o.address_tlv(1, blocked),
                             o.address_tlv(14, self.addr), o.address_tlv(16, self.router), *tlvs)

    def resv_err(self, resv: Message, code: int, value: int = 0) -> Seen:
        """The router's refusal of all that is in `resv`."""
        copied = (o.SCOPE, o.STYLE, o.FLOWSPEC, o.FILTER_SPEC)
        return self.direct(Message(RESV_ERR, [
            resv.one(o.SESSION), o.hop(self.router), o.error_spec(self.router, code, value),
            *(obj for obj in resv.objects if obj.cls in copied)]))

    # What it does get

    def _see(self, packet: Packet) -> Seen:
        message = packet.message
        if message.type in (PATH, PATH_TEAR):
            lih = o.parse_hop(message.one(o.RSVP_HOP))[1]
            if self.given is None:
                self.given = lih
            ktap.eq(lih, self.given, "the router's handle for this link")
        if message.type in (PATH, PATH_TEAR, RESV_ERR):
            message = with_lih(message, 0)
        return Seen(packet.src, packet.dst, packet.ttl, packet.alert, message)

    def recv(self, kind: int | None = None) -> Seen:
        """The next datagram; given a message type, the next of that type."""
        return self._see(self._wire.recv(kind))

    def drain(self) -> list[Seen]:
        return [self._see(packet) for packet in self._wire.drain()]

    def expect_packets(self, *packets: Packet) -> None:
        """Exactly these arrive: for what the router should leave to IP."""
        ktap.eq(self._wire.drain(), list(packets), f"packets at {self._wire.name}")

    def expect(self, *wanted: Seen, view: Callable[[Message], Message] = lambda m: m) -> None:
        """These arrive, in any order, and nothing else; compared as `view` shows them.

        A Path that was expected before may come again: the router repeats an unanswered one
        after a second, and a slow guest can take that long over anything.
        """
        missing = [each._replace(message=view(each.message)) for each in wanted]
        self._paths += [each for each in missing if each.message.type == PATH]
        arrived = self.drain()
        while arrived or missing:
            got = arrived.pop(0) if arrived else self.recv()
            got = got._replace(message=view(got.message))
            if got in missing:
                missing.remove(got)
            elif got not in self._paths:
                ktap.eq(got, missing[0] if missing else None, f"at {self._wire.name}")


class Rig:
    """The diamond with r in transit under `labels pass`, and a flow of each kind from a to e."""

    def __init__(self, fam: Family, net: Network | None = None) -> None:
        self.fam, self.net = fam, (net or chain(*DIAMOND)).reset(r="transit")
        self.r = self.net["r"]
        self.r.module.set(labels="pass")
        self.a, self.b, self.c, self.d = (Neighbour(self.net[name].to(self.r), fam)
                                          for name in "abcd")
        self.dst = self.net["e"].router_id(fam)
        self.flow = Flow.udp(self.a.id, self.dst)
        self.lsp = Flow.lsp(self.a.id, self.dst)
        self.nowhere = fam.pick("192.0.2.1", "2001:db8:dead::1")

    def signal(self, flow: Flow, *extra: Obj, phop: Neighbour | None = None) -> Message:
        """Pass a Path from a, or `phop`, to c, and return it as it was sent."""
        phop = phop or self.a
        path = phop.path(flow, *extra)
        phop.send_down(flow, path)
        self.c.expect(self.c.down(flow, path))
        return path

    def reserve(self, flow: Flow, style: int = o.FF, rate: float = 125000) -> Message:
        """Pass a Resv from c to a, and return it as it was sent."""
        resv = self.c.resv(flow, style=style, rate=rate)
        self.c.send(resv)
        self.a.expect(self.a.up(resv))
        return resv

    def reported(self, error: Obj, flow: Flow | None = None) -> None:
        """a gets a PathErr with this ERROR_SPEC, and nothing else."""
        self.a.expect(self.a.direct((flow or self.lsp).path_err(error)), view=sort_tlvs)

    def refuses(self, flow: Flow, path: Message, counter: str, code: int, value: int = 0) -> None:
        """A Path from a gets this PathErr, goes no further and leaves no state."""
        with self.r.counts(**{counter: 1}, path_new=0, tx_path_err=1):
            self.a.send_down(flow, path)
        self.a.expect(self.a.path_err(flow, code, value))
        self.c.expect()

    def holds(self, paths: int, resvs: int) -> None:
        totals = self.r.module.totals()
        ktap.eq((totals["paths"], totals["resvs"]), (paths, resvs), "Paths and Resvs held")
