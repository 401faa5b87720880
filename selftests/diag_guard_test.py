#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The diagnostics that a router must not act on: requesters, routes, rates and bad objects."""

import time
from dataclasses import replace

from lib import ktap
from lib import objects as o
from lib.capture import settle
from lib.diagnostic import REPLY_PORT, Query
from lib.message import DREP, Message, Obj
from lib.packet import FAMILIES, IPV4, IPV6, Family, Packet
from lib.rig import Rig, same_query


def dropped(rig: Rig, message: Message, counter: str) -> None:
    with rig.r.counts(**{counter: 1}, tx_dreq=0, tx_drep=0):
        rig.tell(rig.down, message)
    rig.expect_silence()


def as_reply(rig: Rig, query: Query) -> Query:
    """A DREP that the router would deliver to the query's requester."""
    return replace(query, type=DREP, route=[rig.incoming], hop_count=1, responses=rig.earlier())


def refused_requester(rig: Rig, query: Query) -> None:
    for each in (replace(query, max_hops=1), as_reply(rig, query)):
        dropped(rig, each.message(), "diag_bad_requester")


@ktap.each_family
def requester_port_zero(fam: Family) -> None:
    rig = Rig(fam).signal()
    refused_requester(rig, rig.query(port=0))


@ktap.each_family
def requester_not_unicast(fam: Family) -> None:
    rig = Rig(fam).signal()
    for addr in fam.pick(("0.0.0.0", "224.0.0.1", "233.252.0.1", "255.255.255.255", "10.0.2.255"),
                         ("::", "ff02::1", "ff0e::db8:0:1")):
        refused_requester(rig, rig.query(requester=addr))


@ktap.each_family
def requester_claims_to_be_the_router(fam: Family) -> None:
    rig = Rig(fam).signal()
    service = rig.r.listen(fam)
    for addr in (*fam.pick(("127.0.0.1", "127.1.2.3"), ("::1",)), rig.outgoing, rig.incoming,
                 rig.r.router_id(fam)):
        refused_requester(rig, rig.query(requester=addr, port=service.port))
    service.expect_none()


@ktap.each_family
def third_party_requester(fam: Family) -> None:
    rig = Rig(fam).signal()
    third = rig.side.listen(fam)
    query = rig.query(max_hops=1, requester=rig.side.router_id(fam), port=third.port)
    rig.ask(query)
    same_query(third.recv().data, rig.answered(query, rig.response()))
    rig.expect_silence()


@ktap.each_family
def client_on_the_router(fam: Family) -> None:
    rig = Rig(fam).signal()
    client = rig.r.listen(fam)
    for number, addr in enumerate((rig.outgoing, rig.r.router_id(fam),
                                   fam.pick("127.0.0.1", "::1"))):
        query = rig.query(max_hops=1, requester=addr, port=client.port, request_id=number)
        with rig.r.counts(dreq_answered=1, drep_delivered=1):
            rig.r.send(Packet.of(rig.outgoing, rig.outgoing, query.message()))
        reply = client.recv()
        ktap.eq(reply.src_port, REPLY_PORT)
        same_query(reply.data, rig.answered(query, rig.response()))
    client.expect_none()


@ktap.each_family
def only_the_routers_own_request_is_delivered_to_it(fam: Family) -> None:
    rig = Rig(fam).signal()
    client, service = rig.r.listen(fam), rig.r.listen(fam)
    query = rig.query(requester=rig.outgoing, port=client.port, route=[])
    rig.r.send(Packet.of(rig.outgoing, rig.outgoing, query.message()))
    rig.expect_upstream(rig.forwarded(query, rig.response()))

    for forged in (replace(query, request_id=query.request_id + 1),
                   replace(query, port=service.port)):
        refused_requester(rig, forged)
    service.expect_none()
    client.expect_none()

    # A reply may come in several fragments, so the first does not use the request up.
    for more in (True, False):
        reply = replace(as_reply(rig, query), more=more)
        rig.ask(reply, rig.up)
        same_query(client.recv().data, reply)


@ktap.each_family
def request_pointer_must_be_the_entry_count(fam: Family) -> None:
    rig = Rig(fam).signal()
    for route, pointer in (([], 1), ([rig.nhop], 0), ([rig.nhop], 2), ([rig.nhop], 255)):
        dropped(rig, rig.passing_query(route=route, pointer=pointer).message(), "diag_bad_route")


@ktap.each_family
def request_that_has_been_here(fam: Family) -> None:
    rig = Rig(fam).signal()
    for addr in (rig.incoming, rig.r.router_id(fam)):
        query = rig.passing_query(2, route=[addr, rig.nhop], pointer=2)
        dropped(rig, query.message(), "diag_bad_route")


@ktap.each_family
def reply_must_point_at_this_router_and_name_it_once(fam: Family) -> None:
    rig = Rig(fam)
    for route, pointer in (([rig.nhop, rig.phop], 1), ([rig.nhop, rig.incoming], 0),
                           ([rig.nhop, rig.incoming], 2), ([], 0),
                           ([rig.incoming, rig.nhop, rig.incoming], 2),
                           ([rig.nhop, rig.incoming, rig.r.router_id(fam)], 1)):
        reply = rig.passing_query(type=DREP, route=route, pointer=pointer)
        dropped(rig, reply.message(), "diag_bad_route")


@ktap.case
def anycast_address_is_not_this_routers_entry() -> None:
    """Or a reply could bounce between two routers, unseen in its ROUTE by both."""
    rig = Rig(IPV6)
    anycast = rig.outgoing[:-1]
    reply = rig.passing_query(type=DREP, route=[rig.phop, anycast], pointer=1)
    with rig.r.counts(diag_bad_route=1, tx_drep=0):
        rig.inject(rig.down, Packet.of(rig.nhop, anycast, reply.message()))


@ktap.each_family
def route_entry_not_unicast(fam: Family) -> None:
    rig = Rig(fam).signal()
    for addr in fam.pick(("0.0.0.0", "224.0.0.1", "10.0.2.255", "127.0.0.1"),
                         ("::", "ff02::1", "::1")):
        with rig.r.counts(tx_drep=0, tx_dreq=0):
            rig.ask(rig.passing_query(type=DREP, route=[addr, rig.incoming], pointer=1))
            rig.ask(rig.passing_query(max_hops=2, route=[addr], pointer=1))
    rig.expect_silence()


@ktap.each_family
def inconsistent_objects(fam: Family) -> None:
    rig = Rig(fam).signal()
    other = FAMILIES[fam is IPV4]
    message = rig.passing_query(route=[]).message()
    diagnostic, response = message.one(o.DIAGNOSTIC), message.one(o.DIAG_RESPONSE)
    inner = 12 + fam.size  # where the DIAGNOSTIC's SENDER_TEMPLATE starts
    for broken in (diagnostic.body[:inner] + b"\x00\xf0" + diagnostic.body[inner + 2:],
                   diagnostic.body[:inner + 2] + b"\x09" + diagnostic.body[inner + 3:]):
        dropped(rig, message.swap(diagnostic._replace(body=broken)), "malformed_diagnostic")
    dropped(rig, message.swap(Obj(o.ROUTE, other.ctype, bytes(4))), "malformed_diagnostic")
    dropped(rig, message.swap(response._replace(body=response.body[:8])), "malformed_diagnostic")
    dropped(rig, message.without(o.DIAGNOSTIC), "malformed_missing_object")
    dropped(rig, message.plus(diagnostic), "malformed_duplicate_object")


@ktap.each_family
def family_must_be_the_packets(fam: Family) -> None:
    rig = Rig(fam).signal()
    other = FAMILIES[fam is IPV4]
    link = rig.down.to(rig.r)
    with rig.r.counts(malformed_diagnostic=1, tx_dreq=0, tx_drep=0):
        link.inject(Packet.of(link.addr(other), link.peer.addr(other), rig.query().message()))
    rig.expect_silence()


def burst(rig: Rig, queries: list[Query], copies: int) -> tuple[int, int, float]:
    """Return how many were answered, how many were limited, and how long that took."""
    frames = [bytes(Packet.of(rig.nhop, rig.outgoing, query.message())) for query in queries]
    link, limited = rig.down.to(rig.r), rig.r.module.counters()["diag_rate_limited"]
    start = time.monotonic()
    for frame in frames * copies:
        link.inject(frame)
    settle()
    elapsed = time.monotonic() - start
    answered = len(rig.requester.drain())
    return answered, rig.r.module.counters()["diag_rate_limited"] - limited, elapsed


@ktap.each_family
def rate_limit_covers_requests_and_replies(fam: Family) -> None:
    rig = Rig(fam).signal()
    request, reply = rig.query(max_hops=1), as_reply(rig, rig.query())
    rig.r.module.set(rate_limit=10)
    answered, limited, elapsed = burst(rig, [request, reply], 50)
    ktap.eq(answered + limited, 100)
    ktap.check(10 <= answered <= 11 + 10 * elapsed, f"{answered} answered in {elapsed:.2f} s")

    with rig.r.counts(path_refreshed=1, diag_rate_limited=0):
        rig.send_path()
    ktap.wait_for(lambda: burst(rig, [request], 1)[0], "the allowance to return")


@ktap.case
def rate_limit_default_and_off() -> None:
    rig = Rig(IPV4).signal()
    ktap.eq(rig.r.module.settings()["rate_limit"], 1000)
    rig.r.module.set(rate_limit=0)
    ktap.eq(burst(rig, [rig.query(max_hops=1)], 1500)[:2], (1500, 0))


ktap.main()
