#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Transit: where a Path goes, and the routes that it records (RFC 3209 4.3 and 4.4)."""

from lib import ktap
from lib import objects as o
from lib.flow import Flow
from lib.message import PATH_ERR, PATH_TEAR, Message, Obj, bundle
from lib.objects import explicit_route, loose, record_route
from lib.packet import IPV6, Family, Packet
from lib.relay import Neighbour, Rig


def follows(t: Rig, given: list[str | bytes], nhop: Neighbour, left: list[str | bytes]) -> None:
    """An LSP with the explicit route `given` reaches `nhop` with `left`, and so does its tear."""
    path = t.a.path(t.lsp, explicit_route(*given))
    t.a.send_down(t.lsp, path)
    onward = path.swap(explicit_route(*left)) if left else path.without(o.EXPLICIT_ROUTE)
    nhop.expect(nhop.down(t.lsp, onward))
    t.a.send_down(t.lsp, t.a.path_tear(t.lsp))
    nhop.expect(nhop.down(t.lsp, t.a.path_tear(t.lsp)))
    (t.d if nhop is t.c else t.c).expect()


@ktap.each_family
def strict_hops(fam: Family) -> None:
    t = Rig(fam)
    follows(t, [t.a.router, t.c.addr, t.dst], t.c, [t.c.addr, t.dst])
    follows(t, [t.a.router, t.d.addr, t.dst], t.d, [t.d.addr, t.dst])
    # A subobject that this node need not read may be of any type.
    rest: list[str | bytes] = [t.d.addr, bytes([99, 4, 1, 2]), o.as_subobject(64496)]
    follows(t, [t.a.router, *rest], t.d, rest)


@ktap.each_family
def several_own_addresses(fam: Family) -> None:
    t = Rig(fam)
    subnet = o.prefix_subobject(t.a.addr, fam.pick(24, 64))
    follows(t, [t.a.router, loose(t.r.router_id(fam)), t.d.router, t.d.addr], t.d, [t.d.addr])
    follows(t, [subnet, t.d.addr], t.d, [t.d.addr])


@ktap.each_family
def loose_hops(fam: Family) -> None:
    t = Rig(fam)
    follows(t, [t.a.router, loose(t.d.addr)], t.d, [loose(t.d.addr)])
    follows(t, [t.a.router, loose(t.d.id), t.dst], t.d, [t.d.addr, loose(t.d.id), t.dst])
    follows(t, [loose(t.d.id)], t.d, [t.d.addr, loose(t.d.id)])


@ktap.each_family
def exhausted_route_is_removed(fam: Family) -> None:
    t = Rig(fam)
    follows(t, [t.a.router], t.c, [])
    follows(t, [t.a.router, t.d.router], t.c, [])


@ktap.each_family
def explicit_route_needs_no_fib_entry(fam: Family) -> None:
    t = Rig(fam)
    t.r.route(t.dst, None)
    path = t.a.path(t.lsp, explicit_route(t.a.router, t.d.addr))
    t.a.send_down(t.lsp, path)
    t.d.expect(t.d.down(t.lsp, path.swap(explicit_route(t.d.addr))))
    t.d.send(t.d.resv(t.lsp))
    t.a.expect(t.a.up(t.d.resv(t.lsp)))


@ktap.each_family
def refusals(fam: Family) -> None:
    t = Rig(fam)
    us = t.a.router
    for route, counter, value in (
            (explicit_route(), "refused_bad_ero", 1),
            (explicit_route(us, t.d.id), "refused_bad_strict_hop", 2),
            (explicit_route(us, t.nowhere), "refused_bad_strict_hop", 2),
            (explicit_route(us, loose(t.nowhere)), "refused_bad_loose_hop", 3),
            (explicit_route(t.c.addr, t.dst), "refused_bad_initial_hop", 4)):
        t.refuses(t.lsp, t.a.path(t.lsp, route), counter, 24, value)
    lost = Flow.udp(t.a.id, t.nowhere)
    t.refuses(lost, t.a.path(lost), "refused_no_route", 24, 5)
    t.d.expect()
    t.holds(paths=0, resvs=0)


@ktap.each_family
def malformed_subobject(fam: Family) -> None:
    t = Rig(fam)
    for bad in (bytes([1, 0, 0, 0]), bytes([1, 8, 0, 0]), o.prefix_subobject(t.c.addr, 200)):
        with t.r.counts(refused_bad_ero=1, tx_path=0):
            t.a.send_down(t.lsp, t.a.path(t.lsp, explicit_route(t.a.router, bad)))
        ktap.eq(t.a.recv(PATH_ERR).message.one(o.ERROR_SPEC), o.error_spec(t.a.router, 24, 1))


@ktap.each_family
def unknown_subobject_is_returned(fam: Family) -> None:
    """4.3.6: the PathErr holds the route from the offending subobject on."""
    t = Rig(fam)
    unknown = bytes([99, 4, 1, 2])
    with t.r.counts(refused_bad_ero=1, tx_path=0):
        t.a.send_down(t.lsp, t.a.path(t.lsp, explicit_route(t.a.router, unknown, t.dst)))
    error = t.a.recv(PATH_ERR).message
    ktap.eq(error.without(o.EXPLICIT_ROUTE), t.a.path_err(t.lsp, 24, 1).message)
    ktap.eq(error.all(o.EXPLICIT_ROUTE), [explicit_route(unknown, t.dst)])


@ktap.each_family
def only_the_first_route_object_counts(fam: Family) -> None:
    t = Rig(fam)
    path = t.a.path(t.lsp, explicit_route(t.a.router, t.c.addr)).plus(record_route(t.a.addr))
    t.a.send_down(t.lsp, path.plus(explicit_route(t.nowhere), record_route(t.a.router)))
    t.c.expect(t.c.down(t.lsp, path.swap(explicit_route(t.c.addr),
                                         record_route(t.c.router, t.a.addr))))
    resv = t.c.resv(t.lsp).plus(record_route(t.c.addr))
    t.c.send(resv.plus(record_route(t.dst)))
    t.a.expect(t.a.up(resv.swap(record_route(t.a.router, t.c.addr))))


def record(t: Rig, *extra: Obj) -> Message:
    """Pass a Path that asks for route recording."""
    earlier = (t.a.addr, bytes([99, 4, 1, 2]), o.prefix_subobject(t.a.id, flags=1))
    path = t.a.path(t.lsp, *extra).plus(record_route(*earlier))
    t.a.send_down(t.lsp, path)
    t.c.expect(t.c.down(t.lsp, path.swap(record_route(t.c.router, *earlier))))
    return path


@ktap.each_family
def route_is_recorded_both_ways(fam: Family) -> None:
    t = Rig(fam)
    record(t)
    resv = t.c.resv(t.lsp).plus(record_route(t.c.addr))
    for _ in range(2):
        t.c.send(resv)
        t.a.expect(t.a.up(resv.swap(record_route(t.a.router, t.c.addr))))


@ktap.each_family
def labels_are_recorded_on_request(fam: Family) -> None:
    t = Rig(fam)
    record(t, o.session_attribute(flags=2))
    label = o.label_subobject(777)
    resv = t.c.resv(t.lsp, label=777).plus(record_route(t.c.addr, label))
    t.c.send(resv)
    t.a.expect(t.a.up(resv.swap(record_route(t.a.router, label, t.c.addr, label))))


@ktap.each_family
def no_recording_once_the_sender_stops(fam: Family) -> None:
    """4.4.3: after a Path with no RECORD_ROUTE, a Resv has none."""
    t = Rig(fam)
    record(t)
    t.signal(t.lsp)
    t.c.send(t.c.resv(t.lsp).plus(record_route(t.c.addr)))
    t.a.expect(t.a.up(t.c.resv(t.lsp)))


@ktap.each_family
def loops(fam: Family) -> None:
    t = Rig(fam)
    for ours in (t.d.router, t.r.router_id(fam)):
        looped = record_route(t.a.addr, bytes([99, 4, 1, 2]), ours, t.a.id)
        t.refuses(t.lsp, t.a.path(t.lsp).plus(looped), "refused_loop", 24, 7)
    record(t)
    with t.r.counts(refused_loop=1, resv_new=0, tx_resv=0, tx_resv_err=0):
        t.c.send(t.c.resv(t.lsp).plus(record_route(t.c.addr, t.b.router)))


def padded(message: Message, size: int) -> Message:
    return message.before(o.TIME_VALUES, Obj(250, 1, bytes(size - message.size - 4)))


@ktap.each_family
def path_record_too_large(fam: Family) -> None:
    t = Rig(fam)
    room = 1500 - fam.header - fam.pick(4, 8) - (fam.size + 4)
    path = t.a.path(t.lsp).plus(record_route(t.a.addr))
    longer = record_route(t.c.router, t.a.addr)
    # The first just fits. Dropping the route would not save the second from fragmentation.
    for size in (room, 2000):
        with t.r.counts(rro_dropped=0, tx_path_err=0):
            t.a.send_down(t.lsp, padded(path, size))
        t.c.expect(t.c.down(t.lsp, padded(path, size).swap(longer)))

    path = padded(path, room + 4)
    t.a.send_down(t.lsp, path)
    t.c.expect(t.c.down(t.lsp, path.without(o.RECORD_ROUTE)))
    ktap.eq(t.a.recv(), t.a.path_err(t.lsp, 25, 1))
    ktap.check(t.r.module.counters()["rro_dropped"], "rro_dropped did not count")


@ktap.each_family
def resv_record_too_large(fam: Family) -> None:
    t = Rig(fam)
    record(t)
    resv = padded(t.c.resv(t.lsp).plus(record_route(t.c.addr)), 1500 - fam.header)
    with t.r.counts(rro_dropped=1):
        t.c.send(resv)
    t.a.expect(t.a.up(resv.without(o.RECORD_ROUTE)))
    t.c.expect(t.c.resv_err(resv, 25, 1))


def moves(t: Rig, flow: Flow, path: Message, onward: Message) -> None:
    """The next Path of a flow that was reserved through c goes to d, and c is told."""
    t.a.send_down(flow, path)
    t.d.expect(t.d.down(flow, onward))
    tear = t.c.recv(PATH_TEAR)
    ktap.eq(tear._replace(message=tear.message.without(o.SENDER_TSPEC)),
            t.c.down(flow, t.a.path_tear(flow).without(o.SENDER_TSPEC)))
    t.a.drain()

    with t.r.counts(wrong_hop=1, tx_resv=0):
        t.c.send(t.c.resv(flow))
    # The old branch's larger reservation has no say any more.
    resv = t.d.resv(flow, rate=1000, label=2000)
    t.d.send(resv)
    t.a.expect(t.a.up(resv))


@ktap.each_family
def fib_change_moves_the_path(fam: Family) -> None:
    t = Rig(fam)
    path = t.signal(t.flow)
    t.reserve(t.flow)
    t.r.route(t.dst, t.d.addr)
    moves(t, t.flow, path, path)


@ktap.each_family
def new_explicit_route_moves_the_path(fam: Family) -> None:
    t = Rig(fam)
    t.signal(t.lsp)
    t.reserve(t.lsp)
    path = t.a.path(t.lsp, explicit_route(t.a.router, t.d.addr))
    moves(t, t.lsp, path, path.swap(explicit_route(t.d.addr)))


@ktap.each_family
def lost_route_is_noticed_at_once(fam: Family) -> None:
    t = Rig(fam)
    path = t.signal(t.flow)
    t.reserve(t.flow)
    t.r.route(t.dst, None)
    with t.r.counts(refused_no_route=1, tx_path=0):
        t.a.send_down(t.flow, path)
    ktap.eq(t.a.recv(PATH_ERR), t.a.path_err(t.flow, 24, 5))


@ktap.each_family
def resv_follows_the_route_to_a_distant_hop(fam: Family) -> None:
    t = Rig(fam)
    distant = t.a.alias(t.a.id)
    t.signal(t.flow, phop=distant)
    resv = t.c.resv(t.flow)
    t.c.send(resv)
    distant.expect(distant.up(resv))
    t.r.route(t.a.id, t.b.addr)
    t.c.send(resv)
    got = t.b.recv()
    ktap.eq((got.dst, got.message.without(o.RSVP_HOP)), (t.a.id, resv.without(o.RSVP_HOP)))


@ktap.each_family
def smaller_mtu_shows_in_the_next_adspec(fam: Family) -> None:
    t = Rig(fam)
    path = t.a.path(t.flow).plus(o.adspec())
    for mtu in (1500, 1300):
        t.c.end.set_mtu(mtu)
        t.c.drain()
        t.a.send_down(t.flow, path)
        t.c.expect(t.c.down(t.flow, path.swap(o.adspec(hops=2, mtu=mtu))))


def evicted_before_fragmenting(t: Rig, size: int) -> None:
    """The second Path's addresses push the first one's route out before that is fragmented."""
    route = o.explicit_route(t.a.router, t.c.addr)
    large = t.a.path(t.lsp, route, Obj(250, 1, bytes(size)))
    record = o.record_route(*(f"2001:db8:aaaa::{n:x}" for n in range(1, 1500)))
    with t.r.counts(path_new=2, tx_failed=0):
        t.a.end.inject(Packet(t.a.addr, t.a.router, bundle(large, t.a.path(t.flow).plus(record))))
    ktap.eq(t.c.recv(), t.c.down(t.lsp, large.swap(o.explicit_route(t.c.addr))))


@ktap.case
def route_outlives_its_place_in_the_cache() -> None:
    evicted_before_fragmenting(Rig(IPV6), 2000)


@ktap.case
def so_does_a_route_narrower_than_ipv6_allows() -> None:
    t = Rig(IPV6)
    t.r.ip(f"route add {t.c.addr} dev to-c mtu 1000")
    ktap.defer(lambda: t.r.ip(f"route del {t.c.addr}"))
    evicted_before_fragmenting(t, 900)


ktap.main()
