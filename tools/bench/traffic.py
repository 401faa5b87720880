# SPDX-License-Identifier: GPL-2.0
"""The packets of each row, as they reach a router in the middle of an LSP.

    sender ... phop --- up [router] down --- nhop ... receiver
"""

import struct
from dataclasses import dataclass, replace
from typing import Callable

from lib import objects as o
from lib.diagnostic import REPLY_PORT, Query, Response
from lib.flow import Flow
from lib.message import DREP, Message, Obj, checksum
from lib.packet import Family, Packet, pack

IPPROTO_UDP = 17
USER_ERROR = 33
UNKNOWN_CLASS = 250     # carried unchanged (RFC 2205 3.10)
# The guest's clock leaps ahead whenever it idles, and no timer may fire during a run.
REFRESH_MS = 12 * 3600 * 1000


@dataclass(frozen=True)
class Probe:
    """A packet with four zero bytes for the injector's key, and what should come of it."""

    packet: Packet
    key_at: int                 # offsets in the IP payload
    checksum_at: int
    leaves_for: str             # the IP destination on the way out
    growth: int = 0             # of the payload


class Traffic:
    """The LSPs differ in the last four bytes of their Extended Tunnel ID."""

    def __init__(self, fam: Family, down_index: int) -> None:
        self.fam, self.down_index = fam, down_index
        self.sender, self.receiver = self.addr(0, 1), self.addr(9, 1)
        self.phop, self.up = self.addr(1, 1), self.addr(1, 2)
        self.down, self.nhop = self.addr(2, 1), self.addr(2, 2)
        self.flow = replace(Flow.lsp(self.sender, self.receiver),
                            session=o.lsp_session(self.receiver))

    def addr(self, link: int, host: int) -> str:
        return self.fam.pick(f"10.0.{link}.{host}", f"2001:db8:1{link}::{host}")

    def _probe(self, packet: Packet, leaves_for: str, growth: int = 0) -> Probe:
        return Probe(packet, 8 + self.flow.session.size - 4, 2, leaves_for, growth)

    def _upstream(self, message: Message, growth: int = 0) -> Probe:
        return self._probe(Packet.of(self.nhop, self.down, message), self.phop, growth)

    def _response(self, link: int) -> Response:
        """From the router at the far end of a link, with the default objects."""
        return Response(self.addr(link, 2), self.addr(link + 1, 1), self.addr(link, 1),
                        [o.tspec(), self.flow.filter, o.flowspec(), o.style(o.SE)])

    def _query(self, hop: str, lih: int, responses: list[Response]) -> Query:
        return Query(self.flow.session, o.hop(hop, lih), self.addr(3, 1), self.flow.sender,
                     self.receiver, REPLY_PORT, hop_count=len(responses), responses=responses)

    def dreq(self) -> Probe:
        """One hop has responded, and this one is the second."""
        query = self._query(self.nhop, self.down_index, [self._response(2)])
        return self._upstream(query.message(), self._response(1).obj().size)

    def drep(self) -> Probe:
        """The whole answer of three hops, on its way back along the ROUTE."""
        query = self._query(self.phop, 0, [self._response(link) for link in (2, 1, 0)])
        reply = replace(query, type=DREP, route=[self.nhop, self.up], pointer=1)
        return self._probe(Packet.of(self.phop, self.up, reply.message()), self.nhop)

    def path(self, refresh_ms: int = REFRESH_MS) -> Probe:
        route = o.explicit_route(self.up, *(self.addr(link, 2) for link in range(2, 6)))
        message = self.flow.path(self.phop, route, lih=1, refresh_ms=refresh_ms).before(
            o.SENDER_TEMPLATE, o.session_attribute(b"tunnel-1"),
            o.alarm_spec(self.phop, text=b"loss of signal"))
        return self._probe(self.flow.downstream(message), self.receiver,
                           -len(o.prefix_subobject(self.up)))

    def resv(self) -> Probe:
        return self._upstream(self.flow.resv(self.nhop, o.alarm_spec(self.nhop), style=o.SE,
                                             lih=self.down_index, refresh_ms=REFRESH_MS))

    def patherr(self) -> Probe:
        return self._upstream(self.flow.path_err(o.error_spec(self.nhop, USER_ERROR),
                                                 o.user_error(b"closed for maintenance")))

    def udp(self, size: int, upstream: bool) -> Probe:
        """An IP packet of this size, from one end of the LSP to the other."""
        src, dst = (self.receiver, self.sender) if upstream else (self.sender, self.receiver)
        length = size - self.fam.header
        head = struct.pack("!HHH", 9, 9, length)
        pseudo = pack(src) + pack(dst) + struct.pack("!HH", IPPROTO_UDP, length)
        payload = head + struct.pack("!H", checksum(pseudo + head)) + bytes(length - 8)
        return Probe(Packet(src, dst, payload, proto=IPPROTO_UDP), 8, 6, dst)

    def other(self) -> Probe:
        return self.udp(len(bytes(self.dreq().packet)), upstream=False)

    def of_row(self, name: str) -> Probe:
        rows: dict[str, Callable[[], Probe]] = {
            "dreq": self.dreq, "drep": self.drep, "path": self.path, "resv": self.resv,
            "patherr": self.patherr, "other": self.other}
        return rows[name]()

    def grown(self, name: str, size: int) -> Probe:
        """A row's message with more responses or alarms, up to exactly `size` bytes."""
        probe = self.of_row(name)
        message = probe.packet.message
        if name in ("dreq", "drep"):
            message = replace(Query.parse(message), mtu=0xFFFF).message()
            filler, place = self._response(2).obj(), o.DIAG_RESPONSE
        elif name == "patherr":
            filler, place = Obj(UNKNOWN_CLASS, 1, bytes(20)), o.SENDER_TEMPLATE
        else:
            filler, place = o.alarm_spec(self.nhop), o.ALARM_SPEC
        count, rest = divmod(size - message.size - 4, filler.size)
        message = message.before(place, Obj(UNKNOWN_CLASS, 1, bytes(rest)), *[filler] * count)
        return replace(probe, packet=replace(probe.packet, payload=bytes(message)))
