# SPDX-License-Identifier: GPL-2.0
"""One router under test, among neighbours whose every message a case writes.

    up --- r --- down --- far
           |
          side

The flow runs from up's router ID to far, which is also the requester of diagnostics.
"""

from dataclasses import replace
from typing import Any

from . import ktap
from . import objects as o
from .capture import settle
from .diagnostic import REPLY_PORT, Query, Response
from .flow import Flow
from .message import DREP, Message, Obj
from .node import Node
from .packet import Family, Packet
from .topology import Network, chain

LAYOUT = ("up r down far", "r side")
LIH = 0x01020304  # in the Paths that up sends


def same_query(raw: bytes, expected: Query) -> None:
    """Compare every byte, but for arrival times and the order of response objects (3.6)."""
    got = Query.parse(Message.parse(raw))
    responses = list(expected.responses)
    for at, (theirs, ours) in enumerate(zip(got.responses, responses)):
        objects = theirs.objects if sorted(theirs.objects) == sorted(ours.objects) else ours.objects
        responses[at] = replace(ours, arrival=theirs.arrival, objects=objects)
    expected = replace(expected, responses=responses)
    for name, value in vars(expected).items():
        ktap.eq(getattr(got, name), value, name)
    ktap.eq(raw, bytes(expected.message()), "bytes")


def default_objects(flow: Flow, rate: float = 125000, style: int = o.FF) -> list[Obj]:
    """What a response holds for a reserved flow when there is no DIAG_SELECT."""
    return [o.tspec(), *([] if style == o.WF else [flow.filter]), o.flowspec(rate), o.style(style)]


class Rig:
    def __init__(self, fam: Family, mode: str = "observe", net: Network | None = None) -> None:
        self.fam = fam
        self.net = (net or chain(*LAYOUT)).reset(r=mode)
        self.up, self.r, self.down, self.far, self.side = self.net.nodes
        self.phop, self.nhop = self.theirs(self.up), self.theirs(self.down)
        self.incoming, self.outgoing = self.ours(self.up), self.ours(self.down)
        self.flow = Flow.udp(self.up.router_id(fam), self.far.to(self.down).addr(fam))
        self.upstream = self.up.to(self.r).capture()
        self.downstream = self.down.to(self.r).capture()
        self.requester = self.far.listen(fam)

    def ours(self, neighbour: Node) -> str:
        """The router's address on its link to a neighbour."""
        return self.r.to(neighbour).addr(self.fam)

    def theirs(self, neighbour: Node) -> str:
        return neighbour.to(self.r).addr(self.fam)

    def inject(self, neighbour: Node, packet: Packet | bytes) -> None:
        neighbour.to(self.r).inject(packet)
        settle()

    def tell(self, neighbour: Node, message: Message | bytes, ttl: int = 64) -> None:
        """Send a message from a neighbour, addressed to the router."""
        self.inject(neighbour, Packet(self.theirs(neighbour), self.ours(neighbour),
                                      bytes(message), ttl))

    def path(self, *extra: Obj, refresh_ms: int = 30000) -> Message:
        return self.flow.path(self.phop, *extra, lih=LIH, refresh_ms=refresh_ms)

    def send_path(self, message: Message | None = None) -> None:
        """Send a Path or PathTear through the router."""
        self.inject(self.up, self.flow.downstream(message or self.path()))

    def signal(self) -> "Rig":
        """Give the router Path and Resv state for the flow."""
        self.send_path()
        self.tell(self.down, self.flow.resv(self.nhop))
        self.upstream.clear()
        self.downstream.clear()
        return self

    def held(self, kind: int | None = None) -> list[Message]:
        """The messages in the router's table."""
        return [entry.message for entry in self.r.module.state(kind)]

    # Diagnostics

    def query(self, **changes: Any) -> Query:
        """A DREQ for the flow, with the router as its LAST-HOP."""
        return replace(Query(self.flow.session, o.hop(self.nhop), self.outgoing, self.flow.sender,
                             self.flow.dst, self.requester.port), **changes)

    def earlier(self, count: int = 1) -> list[Response]:
        """Responses as routers further downstream would have added them."""
        return [Response(self.nhop, self.down.to(self.far).addr(self.fam), self.outgoing,
                         default_objects(self.flow, 1000 + n), arrival=n) for n in range(count)]

    def passing_query(self, count: int = 1, **changes: Any) -> Query:
        """A DREQ that began further downstream, and holds `count` responses."""
        return replace(self.query(last_hop=self.down.router_id(self.fam), hop_count=count,
                                  responses=self.earlier(count)), **changes)

    def response(self, **changes: Any) -> Response:
        """What the router should report after signal()."""
        return replace(Response(self.incoming, self.outgoing, self.phop,
                                default_objects(self.flow)), **changes)

    def ask(self, query: Query, via: Node | None = None) -> None:
        self.tell(via or self.down, query.message())

    def forwarded(self, query: Query, response: Response, **changes: Any) -> Query:
        """What step 9 makes of a DREQ."""
        if query.route is not None:
            query = replace(query, route=[*query.route, self.incoming], pointer=query.pointer + 1)
        query = replace(query, hop=o.hop(self.incoming, LIH), hop_count=query.hop_count + 1,
                        responses=[*query.responses, response], ttl=64)
        return replace(query, **changes)

    @staticmethod
    def answered(query: Query, response: Response, **changes: Any) -> Query:
        """What step 10 makes of a DREQ, but for the R-pointer."""
        query = replace(query, type=DREP, hop_count=query.hop_count + 1,
                        responses=[*query.responses, response], ttl=64)
        return replace(query, **changes)

    def expect_upstream(self, expected: Query) -> Packet:
        packet = self.upstream.recv(expected.type)
        ktap.eq((packet.src, packet.dst, packet.ttl, packet.alert),
                (self.incoming, self.phop, 64, False), "source, destination, TTL, Router Alert")
        same_query(packet.payload, expected)
        return packet

    def expect_downstream(self, expected: Query) -> None:
        packet = self.downstream.recv(expected.type)
        ktap.eq((packet.src, packet.dst, packet.ttl, packet.alert),
                (self.outgoing, self.nhop, 64, False), "source, destination, TTL, Router Alert")
        same_query(packet.payload, expected)

    def expect_reply(self, expected: Query) -> Query:
        datagram = self.requester.recv()
        ktap.eq((datagram.src_port, datagram.ttl), (REPLY_PORT, 63), "source port and TTL")
        same_query(datagram.data, expected)
        return Query.parse(datagram.message)

    def expect_response(self, response: Response, via: Node | None = None,
                        **changes: Any) -> Response:
        """Query the router alone, and check the whole reply."""
        query = self.query(max_hops=1, **changes)
        self.ask(query, via)
        return self.expect_reply(self.answered(query, response)).responses[0]

    def expect_silence(self) -> None:
        self.upstream.expect_none()
        self.downstream.expect_none()
        self.requester.expect_none()
