#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Queries across real routers: a sender, three relays, a plain IP router and a receiver.

    s --- r1 --- r2 --- plain --- r3 --- d
"""

from dataclasses import replace
from typing import Any

from lib import ktap
from lib import objects as o
from lib.capture import settle
from lib.diagnostic import (NO_PATH_STATE, REPLY_PORT, ROUTE_TOO_BIG, TOO_BIG, Query, Response,
                            select)
from lib.flow import Flow
from lib.message import DREP, DREQ, PATH, Obj
from lib.packet import Family, Packet
from lib.rig import default_objects, same_query
from lib.topology import chain

DIRECT_AND_HOP_BY_HOP: list[list[str] | None] = [None, []]


class Signalled:
    """The chain with a flow reserved from end to end."""

    def __init__(self, fam: Family, *extra: Obj, lsp: bool = False, mode: str = "transit") -> None:
        net = chain("s r1 r2 plain r3 d").reset(s="observe", r1=mode, r2=mode, r3=mode, d="observe")
        self.s, self.r1, self.r2, self.plain, self.r3, self.d = s, r1, r2, plain, r3, d = net.nodes
        for node in (r1, r2, r3):
            node.module.set(labels="pass")
        self.flow = flow = (Flow.lsp if lsp else Flow.udp)(s.to(r1).addr(fam), d.to(r3).addr(fam))
        self.client = d.listen(fam)

        wire = d.to(r3).capture()
        s.send(flow.downstream(flow.path(flow.src, *extra, lih=7)))
        phop, lih = o.parse_hop(wire.recv(PATH).message.one(o.RSVP_HOP))
        d.send(Packet.of(flow.dst, phop, flow.resv(flow.dst, lih=lih)))
        settle()

        self.links = [r3.to(plain), r2.to(r1), r1.to(s)]  # where each relay's Path comes in
        self.route = [link.addr(fam) for link in self.links]
        outgoing = [end.addr(fam) for end in (r3.to(d), r2.to(plain), r1.to(r2), s.to(r1))]
        self.responses = [
            Response(incoming, out, previous, default_objects(flow), d_ttl)
            for incoming, out, previous, d_ttl
            in zip([*self.route, fam.zero], outgoing, [*outgoing[1:], fam.zero], (0, 1, 0, 0))]
        self.query = Query(flow.session, o.hop(flow.dst), outgoing[0], flow.sender, flow.dst,
                           self.client.port)

    def ask(self, **changes: Any) -> None:
        self.query = replace(self.query, **changes)
        self.d.send(Packet.of(self.flow.dst, self.query.last_hop, self.query.message()))

    def reply(self, **changes: Any) -> Query:
        """The DREP that the sender makes."""
        whole = replace(self.query, type=DREP, hop=o.hop(self.route[2], 7), hop_count=4,
                        responses=self.responses)
        return replace(whole, **changes)

    def replies(self) -> list[Query]:
        """Everything delivered, in the order of its offsets."""
        found = [Query.parse(datagram.message) for datagram in self.client.drain()]
        return sorted(found, key=lambda reply: reply.offset)

    def check_responses(self, replies: list[Query], expected: list[Response]) -> None:
        """Check that fragments fit together, and hold these responses."""
        ktap.eq([reply.more for reply in replies], [True] * (len(replies) - 1) + [False], "MF")
        got: list[Response] = []
        for reply in replies:
            ktap.eq(reply.offset, sum(response.obj().size for response in got), "Fragment Offset")
            got += reply.responses
        ktap.eq([replace(response, objects=sorted(response.objects)) for response in got],
                [replace(response, objects=sorted(response.objects)) for response in expected])
        ktap.eq(replies[-1].hop_count, len(expected), "RSVP-hop-count")


@ktap.each_family
def direct_reply(fam: Family) -> None:
    for lsp in (False, True):
        net = Signalled(fam, lsp=lsp)
        net.ask()
        reply = net.client.recv()
        ktap.eq((reply.src, reply.src_port, reply.ttl), (net.flow.src, REPLY_PORT, 60))
        same_query(reply.data, net.reply())
        net.client.expect_none()


@ktap.each_family
def four_hops_with_route(fam: Family) -> None:
    net = Signalled(fam)
    at_sender = net.s.to(net.r1).capture()
    wires = [link.capture() for link in net.links]
    net.ask(route=[])

    same_query(at_sender.recv(DREQ).payload,
               net.reply(type=DREQ, hop_count=3, responses=net.responses[:3], route=net.route,
                         pointer=3))
    for pointer in (2, 1, 0):
        packet = wires[pointer].recv(DREP)
        ktap.eq((packet.dst, packet.alert), (net.route[pointer], False))
        same_query(packet.payload, net.reply(route=net.route, pointer=pointer))
    reply = net.client.recv()
    ktap.eq((reply.src_port, reply.ttl), (REPLY_PORT, 64), "source port, and TTL from LAST-HOP")
    same_query(reply.data, net.reply(route=net.route, pointer=0))
    net.client.expect_none()


@ktap.each_family
def route_gets_past_a_sender_that_cannot_reach_the_requester(fam: Family) -> None:
    net = Signalled(fam)
    net.s.route(net.flow.dst, None)
    with net.s.counts(tx_no_route=1):
        net.ask()
    net.client.expect_none()
    net.ask(route=[])
    net.check_responses(net.replies(), net.responses)


@ktap.each_family
def expanding_search(fam: Family) -> None:
    net = Signalled(fam)
    for route in DIRECT_AND_HOP_BY_HOP:
        for limit in range(1, 6):
            net.ask(max_hops=limit, route=route)
            net.check_responses(net.replies(), net.responses[:limit])


@ktap.each_family
def last_hop_in_the_middle(fam: Family) -> None:
    """Whether the DREQ is addressed to it, or to a router before it."""
    net = Signalled(fam)
    first = net.query.last_hop
    net.ask(last_hop=net.r1.router_id(fam))
    expected = [replace(net.responses[2], d_ttl=3), net.responses[3]]
    net.check_responses(net.replies(), expected)

    with net.r3.counts(dreq_to_last_hop=1):
        net.d.send(Packet.of(net.flow.dst, first, net.query.message()))
    net.check_responses(net.replies(), expected)


@ktap.each_family
def receiver_as_last_hop(fam: Family) -> None:
    net = Signalled(fam)
    net.ask(last_hop=net.flow.dst, route=[])
    (reply,) = net.replies()
    own = reply.responses[0]
    ktap.eq((own.incoming, own.phop, own.error), (net.flow.dst, net.responses[0].outgoing, 0))
    ktap.eq(reply.route, [net.flow.dst, *net.route])
    net.check_responses([reply], [own, *net.responses])


@ktap.each_family
def client_on_a_relay(fam: Family) -> None:
    net = Signalled(fam)
    client, addr = net.r3.listen(fam), net.r3.router_id(fam)
    for route, recorded in zip(DIRECT_AND_HOP_BY_HOP, (None, net.route)):
        net.query = replace(net.query, last_hop=addr, requester=addr, port=client.port, route=route)
        net.r3.send(Packet.of(addr, addr, net.query.message()))
        same_query(client.recv().data, net.reply(route=recorded))


@ktap.each_family
def path_state_ends(fam: Family) -> None:
    net = Signalled(fam)
    net.r1.module.set(mode="observe")
    net.ask()
    lost = Response(fam.zero, net.responses[2].outgoing, fam.zero, error=NO_PATH_STATE, k=0,
                    timer=0)
    net.check_responses(net.replies(), [*net.responses[:2], lost])


@ktap.each_family
def fragments_reassemble(fam: Family) -> None:
    net = Signalled(fam)
    for route, recorded in zip(DIRECT_AND_HOP_BY_HOP, (None, net.route)):
        two = net.reply(responses=net.responses[:2], route=recorded).message().size
        net.ask(mtu=fam.header + 8 + two, route=route)
        replies = net.replies()
        ktap.eq([len(reply.responses) for reply in replies], [2, 2])
        expected = list(net.responses)
        expected[2] = replace(expected[2], error=TOO_BIG)
        net.check_responses(replies, expected)


@ktap.each_family
def route_outgrows_the_mtu(fam: Family) -> None:
    """There is room for one response and two addresses, so r1 starts the ROUTE again."""
    net = Signalled(fam)
    one = net.reply(responses=net.responses[:1], route=net.route[:2]).message().size
    net.ask(mtu=fam.header + 8 + one, route=[])
    replies = net.replies()
    errors = (0, TOO_BIG, TOO_BIG | ROUTE_TOO_BIG, TOO_BIG)
    net.check_responses(replies, [replace(response, error=error)
                                  for response, error in zip(net.responses, errors)])
    ktap.eq([reply.route for reply in replies],
            [net.route[:1], net.route[:2], net.route[2:], net.route[2:]])


@ktap.each_family
def narrow_link_lowers_path_mtu(fam: Family) -> None:
    net = Signalled(fam)
    net.r2.to(net.r1).set_mtu(1300)
    net.ask()
    same_query(net.client.recv().data, net.reply(mtu=1300))


@ktap.each_family
def alarm_is_seen_at_every_hop(fam: Family) -> None:
    alarm = o.alarm_spec(fam.pick("192.0.2.9", "2001:db8::9"), text=b"loss of signal")
    net = Signalled(fam, alarm)
    net.ask(select=select((o.ALARM_SPEC, 0)))
    same_query(net.client.recv().data,
               net.reply(responses=[replace(each, objects=[alarm]) for each in net.responses]))


@ktap.each_family
def observers_are_not_rsvp_hops(fam: Family) -> None:
    """LAST-HOP answers from what it overheard, and its previous hop is the sender."""
    net = Signalled(fam, mode="observe")
    net.ask()
    net.check_responses(net.replies(), [replace(net.responses[0], phop=net.flow.src),
                                        replace(net.responses[3], d_ttl=3)])


ktap.main()
