#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Where a router sends a DREQ or DREP, and in what pieces (RFC 2745 section 4)."""

from dataclasses import replace

from lib import ktap
from lib import objects as o
from lib.diagnostic import NO_PATH_STATE, ROUTE_TOO_BIG, TOO_BIG, Query, Response, select
from lib.message import DREP, DREQ, MAX_LENGTH, Obj
from lib.packet import Family, Packet
from lib.rig import Rig


def wire_size(rig: Rig, query: Query) -> int:
    """What Path MTU is compared with: the message in IP and UDP headers."""
    return rig.fam.header + 8 + query.message().size


def response_bytes(query: Query) -> int:
    return sum(response.obj().size for response in query.responses)


def strangers(fam: Family, count: int) -> list[str]:
    """Addresses of routers further downstream, for a ROUTE."""
    return [fam.pick(f"198.51.100.{n}", f"2001:db8:bb::{n}") for n in range(1, count + 1)]


@ktap.each_family
def forwarded_to_previous_hop(fam: Family) -> None:
    for mode in ("observe", "transit"):
        rig = Rig(fam, mode).signal()
        for query in (rig.query(), rig.passing_query(3), rig.query(select=select((o.ADSPEC, 0)))):
            with rig.r.counts(rx_dreq=1, dreq_forwarded=1, tx_dreq=1, dreq_answered=0):
                rig.ask(query)
            response = rig.response(objects=[]) if query.select else rig.response()
            rig.expect_upstream(rig.forwarded(query, response))
        rig.expect_silence()


@ktap.each_family
def router_alert_and_no_checksum_are_accepted(fam: Family) -> None:
    rig = Rig(fam).signal()
    query = rig.query()
    raw = bytes(query.message())
    for packet in (Packet(rig.nhop, rig.outgoing, raw, alert=True),
                   Packet(rig.nhop, rig.outgoing, raw[:2] + bytes(2) + raw[4:])):
        rig.inject(rig.down, packet)
        rig.expect_upstream(rig.forwarded(query, rig.response()))


@ktap.each_family
def addressed_elsewhere_is_left_to_ip(fam: Family) -> None:
    for mode in ("observe", "transit"):
        rig = Rig(fam, mode).signal()
        for kind in (DREQ, DREP):
            packet = Packet.of(rig.nhop, rig.phop, rig.passing_query(type=kind).message())
            with rig.r.counts(tx_dreq=0, tx_drep=0):
                rig.inject(rig.down, packet)
            ktap.eq(rig.upstream.drain(), [replace(packet, ttl=63)])


@ktap.each_family
def mode_off_does_not_answer(fam: Family) -> None:
    rig = Rig(fam, "off").signal()
    with rig.r.counts(rx_dreq=0):
        rig.ask(rig.query())
    rig.expect_silence()


@ktap.each_family
def before_last_hop(fam: Family) -> None:
    rig = Rig(fam).signal()
    wire = rig.side.to(rig.r).capture()
    query = rig.query(last_hop=rig.side.router_id(fam), route=[], ttl=40)
    with rig.r.counts(dreq_to_last_hop=1, dreq_forwarded=0, dreq_answered=0):
        rig.tell(rig.down, query.message(), ttl=38)
    packet = wire.recv()
    ktap.eq((packet.dst, packet.ttl, packet.alert), (query.last_hop, 37, False))
    ktap.eq(packet.payload, bytes(query.message()))

    with rig.r.counts(ip_ttl_expired=1, tx_dreq=0):
        rig.tell(rig.down, query.message(), ttl=1)
    wire.expect_none()
    rig.expect_silence()


@ktap.each_family
def offset_alone_shows_last_hop_is_behind(fam: Family) -> None:
    rig = Rig(fam).signal()
    query = rig.passing_query(responses=[], offset=116)
    rig.ask(query)
    rig.expect_upstream(rig.forwarded(query, rig.response()))


@ktap.each_family
def hop_limit(fam: Family) -> None:
    rig = Rig(fam).signal()
    for limit, count in ((0, 1), (0, 253), (3, 1), (255, 253)):
        query = rig.passing_query(max_hops=limit, hop_count=count)
        rig.ask(query)
        rig.expect_upstream(rig.forwarded(query, rig.response()))
    for limit, count in ((2, 1), (2, 7), (0, 254), (255, 254), (0, 255)):
        query = rig.passing_query(max_hops=limit, hop_count=count)
        rig.ask(query)
        rig.expect_reply(rig.answered(query, rig.response(), hop_count=min(count + 1, 255)))
    rig.expect_silence()


@ktap.each_family
def no_route_to_previous_hop(fam: Family) -> None:
    """4.4: a DREQ that cannot go on is returned."""
    rig = Rig(fam).signal()
    phop = strangers(fam, 1)[0]
    rig.send_path(rig.flow.path(phop))
    query = rig.passing_query()
    with rig.r.counts(dreq_answered=1, dreq_forwarded=0, tx_dreq=0):
        rig.ask(query)
    rig.expect_reply(rig.answered(query, rig.response(phop=phop)))

    query = rig.passing_query(route=[rig.nhop], pointer=1)
    rig.ask(query)
    rig.expect_downstream(rig.answered(query, rig.response(phop=phop), pointer=0))


@ktap.each_family
def no_route_to_requester(fam: Family) -> None:
    rig = Rig(fam).signal()
    with rig.r.counts(tx_no_route=1, tx_drep=0):
        rig.ask(rig.query(max_hops=1, requester=strangers(fam, 1)[0]))
    rig.expect_silence()


@ktap.each_family
def route_is_recorded(fam: Family) -> None:
    rig = Rig(fam).signal()
    for query in (rig.query(route=[]), rig.passing_query(2, route=strangers(fam, 2), pointer=2)):
        rig.ask(query)
        rig.expect_upstream(rig.forwarded(query, rig.response()))


@ktap.each_family
def reply_starts_along_route(fam: Family) -> None:
    rig = Rig(fam).signal()
    query = rig.passing_query(2, max_hops=3, route=[*strangers(fam, 1), rig.nhop], pointer=2)
    with rig.r.counts(dreq_answered=1, tx_drep=1, drep_delivered=0):
        rig.ask(query)
    rig.expect_downstream(rig.answered(query, rig.response(), pointer=1))

    query = replace(query, session=o.session(rig.flow.dst, 1), max_hops=0)
    rig.ask(query)
    response = Response(fam.zero, rig.outgoing, fam.zero, error=NO_PATH_STATE, k=0, timer=0)
    rig.expect_downstream(rig.answered(query, response, pointer=1))
    rig.expect_silence()


@ktap.each_family
def empty_route_is_answered_directly(fam: Family) -> None:
    rig = Rig(fam).signal()
    rig.expect_response(rig.response(), route=[])


@ktap.each_family
def reply_is_passed_along_route(fam: Family) -> None:
    """With no state: the ROUTE is all that a DREP needs."""
    rig = Rig(fam)
    for more in (False, True):
        reply = rig.passing_query(3, type=DREP, route=[rig.nhop, rig.incoming, rig.phop],
                                  pointer=1, more=more, ttl=9)
        with rig.r.counts(rx_drep=1, drep_forwarded=1, tx_drep=1, drep_delivered=0):
            rig.tell(rig.up, reply.message(), ttl=5)
        rig.expect_downstream(replace(reply, pointer=0, ttl=64))
    rig.expect_silence()


@ktap.each_family
def reply_is_delivered_at_pointer_zero_or_last_hop(fam: Family) -> None:
    rig = Rig(fam)
    for reply in (rig.passing_query(type=DREP, route=[rig.incoming], pointer=0),
                  rig.passing_query(type=DREP, route=[rig.nhop, rig.incoming], pointer=1,
                                    last_hop=rig.r.router_id(fam))):
        with rig.r.counts(drep_delivered=1, drep_forwarded=0):
            rig.ask(reply, rig.up)
        rig.expect_reply(reply)
    rig.expect_silence()


@ktap.each_family
def path_mtu_is_lowered_only_when_forwarding(fam: Family) -> None:
    rig = Rig(fam).signal()
    rig.r.to(rig.up).set_mtu(1400)
    for limit, offered, sent in ((0, 9000, 1400), (5, 1401, 1400), (0, 1399, 1399)):
        query = rig.query(max_hops=limit, mtu=offered)
        rig.ask(query)
        rig.expect_upstream(rig.forwarded(query, rig.response(), mtu=sent))
    rig.expect_response(rig.response(), mtu=9000)


@ktap.each_family
def exact_fit(fam: Family) -> None:
    """The ROUTE's new address counts only when the DREQ goes on."""
    rig = Rig(fam).signal()
    for query in (rig.passing_query(2), rig.passing_query(route=[rig.nhop], pointer=1)):
        query = replace(query, mtu=wire_size(rig, rig.forwarded(query, rig.response())))
        rig.ask(query)
        rig.expect_upstream(rig.forwarded(query, rig.response()))

    query = replace(query, max_hops=2, mtu=query.mtu - fam.size)
    rig.ask(query)
    rig.expect_downstream(rig.answered(query, rig.response(), pointer=0))
    rig.expect_silence()


def fragment(query: Query, **changes: int) -> Query:
    """What SD1 and SD2 return. Step 3 has counted this hop already."""
    return replace(query, type=DREP, more=True, hop_count=query.hop_count + 1, **changes)


def trimmed(query: Query) -> Query:
    return replace(query, responses=[], offset=query.offset + response_bytes(query))


@ktap.each_family
def one_byte_over_returns_a_fragment(fam: Family) -> None:
    rig = Rig(fam).signal()
    for offset in (0, 60000):
        query = rig.passing_query(2, offset=offset)
        query = replace(query, mtu=wire_size(rig, rig.forwarded(query, rig.response())) - 1)
        with rig.r.counts(dreq_too_big=1, drep_fragments=1, dreq_forwarded=1,
                          dreq_route_too_big=0):
            rig.ask(query)
        rig.expect_reply(fragment(query))
        rig.expect_upstream(rig.forwarded(trimmed(query), rig.response(error=TOO_BIG)))
    rig.expect_silence()


@ktap.each_family
def fragment_follows_route(fam: Family) -> None:
    rig = Rig(fam).signal()
    query = rig.passing_query(route=[rig.nhop], pointer=1)
    query = replace(query, mtu=wire_size(rig, rig.forwarded(query, rig.response())) - 1)
    rig.ask(query)
    rig.expect_downstream(fragment(query, pointer=0))
    rig.expect_upstream(rig.forwarded(trimmed(query), rig.response(error=TOO_BIG)))
    rig.expect_silence()


@ktap.each_family
def last_router_returns_two_fragments(fam: Family) -> None:
    rig = Rig(fam).signal()
    query = rig.passing_query(2, max_hops=3, offset=400)
    query = replace(query, mtu=wire_size(rig, query))
    rig.ask(query)
    rig.expect_reply(fragment(query))
    rig.expect_reply(rig.answered(trimmed(query), rig.response(error=TOO_BIG)))
    rig.expect_silence()


@ktap.each_family
def errors_combine(fam: Family) -> None:
    rig = Rig(fam)
    query = rig.passing_query()
    query = replace(query, mtu=wire_size(rig, query))
    rig.ask(query)
    rig.expect_reply(fragment(query))
    response = Response(fam.zero, rig.outgoing, fam.zero, error=NO_PATH_STATE | TOO_BIG, k=0,
                        timer=0)
    rig.expect_reply(rig.answered(trimmed(query), response))


@ktap.each_family
def route_too_big(fam: Family) -> None:
    """SD4: the ROUTE starts again here, so the reply will leave it here."""
    rig = Rig(fam).signal()
    route = [*strangers(fam, 7), rig.nhop]
    query = rig.passing_query(route=route, pointer=8)
    fits = wire_size(rig, rig.forwarded(trimmed(query), rig.response()))
    for mtu, error in ((fits, TOO_BIG), (fits - 1, TOO_BIG | ROUTE_TOO_BIG)):
        kept = [] if error & ROUTE_TOO_BIG else route
        query = replace(query, mtu=mtu)
        with rig.r.counts(dreq_too_big=1, dreq_route_too_big=int(not kept)):
            rig.ask(query)
        rig.expect_downstream(fragment(query, pointer=7))
        rest = replace(trimmed(query), route=kept, pointer=len(kept))
        rig.expect_upstream(rig.forwarded(rest, rig.response(error=error)))


@ktap.each_family
def route_too_big_at_the_last_router(fam: Family) -> None:
    rig = Rig(fam).signal()
    query = rig.passing_query(max_hops=2, route=[*strangers(fam, 7), rig.nhop], pointer=8)
    query = replace(query, mtu=wire_size(rig, rig.answered(trimmed(query), rig.response())) - 1)
    rig.ask(query)
    rig.expect_downstream(fragment(query, pointer=7))
    rig.expect_reply(rig.answered(trimmed(query), rig.response(error=TOO_BIG | ROUTE_TOO_BIG),
                                  route=[], pointer=0))


@ktap.each_family
def no_empty_fragment(fam: Family) -> None:
    rig = Rig(fam).signal()
    for mtu in (0, 100):
        query = rig.query(mtu=mtu)
        with rig.r.counts(dreq_too_big=1, drep_fragments=0):
            rig.ask(query)
        rig.expect_upstream(rig.forwarded(query, rig.response(error=TOO_BIG)))
    rig.expect_silence()


@ktap.each_family
def offset_never_overflows(fam: Family) -> None:
    rig = Rig(fam).signal()
    query = rig.passing_query(2)
    query = replace(query, offset=0x10000 - response_bytes(query), mtu=wire_size(rig, query))
    with rig.r.counts(dreq_answered=1, dreq_forwarded=0, drep_fragments=0):
        rig.ask(query)
    rig.expect_reply(rig.answered(query, rig.response(error=TOO_BIG)))
    rig.expect_silence()


@ktap.each_family
def oversized_response_is_left_to_ip(fam: Family) -> None:
    rig = Rig(fam)
    alarms = [o.alarm_spec(rig.phop, cause=n, text=b"x" * 200) for n in range(20)]
    rig.send_path(rig.path(*alarms))
    query = rig.query(select=select((o.ALARM_SPEC, 0)))
    response = rig.response(objects=alarms, error=TOO_BIG)
    rig.ask(query)
    pieces = rig.expect_upstream(rig.forwarded(query, response)).pieces
    ktap.check(len(pieces) > 1 and max(pieces) <= 1500, f"IP fragments of {pieces}")
    rig.expect_response(response, select=query.select)


@ktap.each_family
def request_larger_than_the_link_mtu(fam: Family) -> None:
    rig = Rig(fam).signal()
    query = rig.passing_query(30, mtu=9000)
    rig.ask(query)
    rig.expect_reply(fragment(query, mtu=1500))
    rig.expect_upstream(rig.forwarded(trimmed(query), rig.response(error=TOO_BIG), mtu=1500))


@ktap.each_family
def request_with_no_room_for_a_response(fam: Family) -> None:
    rig = Rig(fam).signal()
    filler = Obj(250, 1, bytes(MAX_LENGTH - 16 - rig.query().message().size))
    with rig.r.counts(rx_dreq=1, tx_too_big=1, tx_dreq=0, tx_drep=0):
        rig.ask(rig.query(others=[filler]))
    rig.expect_silence()


@ktap.each_family
def hop_local_objects_stop_here(fam: Family) -> None:
    rig = Rig(fam).signal()
    query = rig.query()
    rig.tell(rig.down, query.message().before(o.SESSION, o.integrity(), o.message_id(5)))
    rig.expect_upstream(rig.forwarded(query, rig.response()))


@ktap.each_family
def unknown_classes(fam: Family) -> None:
    rig = Rig(fam).signal()
    carried = [Obj(250, 9, b"abcd"), o.alarm_spec(rig.nhop, text=b"odd"), Obj(198, 99, b"????")]
    query = rig.passing_query(others=carried)
    rig.ask(replace(query, others=[Obj(190, 1, b"drop"), *carried]))
    rig.expect_upstream(rig.forwarded(query, rig.response()))
    rig.expect_response(rig.response(), others=carried)

    with rig.r.counts(refused_unknown_class=1):
        rig.ask(rig.query(others=[Obj(120, 1, b"must")]))
    rig.expect_silence()


@ktap.each_family
def user_error_is_carried_unless_strict(fam: Family) -> None:
    rig = Rig(fam, "transit").signal()
    query = rig.query(others=[o.user_error(b"why not")])
    with rig.r.counts(malformed_user_error=1):
        rig.ask(query)
    rig.expect_silence()

    rig.r.module.set(strict=0)
    rig.ask(query)
    rig.expect_upstream(rig.forwarded(query, rig.response()))


ktap.main()
