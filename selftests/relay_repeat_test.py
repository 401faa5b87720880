#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Transit: a refresh that is not parsed again, and an error that is not summed again."""

from dataclasses import replace

from lib import ktap
from lib import objects as o
from lib.message import PATH, RESV, Obj, seal
from lib.packet import Family, Packet
from lib.relay import Rig

# Long enough that the router sends nothing from stored state.
HOUR = 3_600_000


def established(fam: Family):
    t = Rig(fam)
    path = t.signal(t.lsp)
    return t, path, t.reserve(t.lsp, o.SE)


def with_header(packet: Packet, at: int, value: bytes) -> Packet:
    return replace(packet, payload=packet.payload[:at] + value + packet.payload[at + len(value):])


@ktap.each_family
def a_repeat_leaves_as_the_first_did(fam: Family) -> None:
    t = Rig(fam)
    removed, carried = Obj(150, 1, b"gone"), Obj(250, 1, b"kept")
    path = t.a.path(t.lsp, o.explicit_route(t.a.router, t.c.addr), removed, carried,
                    refresh_ms=HOUR).plus(o.adspec(), o.record_route(t.a.addr))
    sent = path.without(removed.cls).swap(o.explicit_route(t.c.addr), o.adspec(hops=2),
                                          o.record_route(t.c.router, t.a.addr))
    for _ in range(2):
        t.a.send_down(t.lsp, path)
        t.c.expect(t.c.down(t.lsp, sent))
    alarm = o.alarm_spec(t.a.router)
    for style in o.FF, o.SE:
        resv = t.c.resv(t.lsp, removed, carried, style=style, refresh_ms=HOUR).plus(
            o.record_route(t.c.addr))
        sent = resv.without(removed.cls).swap(o.record_route(t.a.router, t.c.addr))
        for repeated in 0, 1:
            with t.r.counts(rx_resv=1, resv_refreshed=repeated):
                t.c.send(resv)
            t.a.expect(t.a.up(sent))
    t.r.module.raise_alarm(t.lsp, alarm)
    t.a.expect(t.a.up(sent.before(o.STYLE, alarm)))
    t.c.send(resv)
    t.a.expect(t.a.up(sent.before(o.STYLE, alarm)))


@ktap.each_family
def a_repeat_loses_its_stray_objects_too(fam: Family) -> None:
    t = Rig(fam)
    t.signal(t.lsp)
    resv = t.c.resv(t.lsp)
    for stray in resv.plus(o.label(7)), resv.plus(o.flowspec(9)), resv.before(o.STYLE, o.label(7)):
        for _ in range(2):
            t.c.send(stray)
            t.a.expect(t.a.up(resv))


@ktap.each_family
def a_repeat_passes_the_checks_of_its_packet(fam: Family) -> None:
    t, path, resv = established(fam)
    down, up = t.lsp.downstream(path), Packet.of(t.c.addr, t.c.router, resv)
    with t.r.counts(malformed_checksum=2, ip_ttl_expired=1, ip_bad_source=1, path_refreshed=0,
                    resv_refreshed=0):
        t.a.end.inject(with_header(down, 4, b"\x3f"))
        t.c.end.inject(with_header(up, 4, b"\x3f"))
        t.a.send_down(t.lsp, path.with_ttl(1))
        t.a.end.inject(replace(down, src=fam.pick("127.0.0.1", "fe80::1")))
    with t.r.counts(rx_path=1, path_refreshed=1):
        t.a.send_down(t.lsp, path.with_ttl(9))
    t.c.expect(t.c.down(t.lsp, path.with_ttl(9)))


@ktap.each_family
def the_same_bytes_from_elsewhere_are_no_repeat(fam: Family) -> None:
    t, path, resv = established(fam)
    with t.r.counts(path_changed=1, path_refreshed=0):
        t.b.send_down(t.lsp, path)
    with t.r.counts(resv_new=1, resv_refreshed=0):
        t.d.send(resv)
    ktap.eq([len(t.r.module.state(kind)) for kind in (PATH, RESV)], [1, 2])


@ktap.each_family
def a_change_in_any_word_is_seen(fam: Family) -> None:
    t = Rig(fam)
    words = 12
    paths = [t.a.path(t.flow).plus(Obj(250, 1, bytes(4 * n) + b"\0\0\0\1" + bytes(4 * (words - n))))
             for n in range(words + 1)]
    with t.r.counts(path_changed=words, path_refreshed=0):
        for path in paths:
            t.a.send_down(t.flow, path)


@ktap.each_family
def strictness_applies_to_what_was_stored_without_it(fam: Family) -> None:
    t = Rig(fam)
    t.r.module.set(strict=False)
    path = t.signal(t.flow, o.user_error())
    t.r.module.set(strict=True)
    with t.r.counts(malformed_user_error=1, path_refreshed=0):
        t.a.send_down(t.flow, path)


@ktap.each_family
def an_error_leaves_with_our_header_and_a_right_checksum(fam: Family) -> None:
    t, _, _ = established(fam)
    error = t.lsp.path_err(o.error_spec(t.c.addr, 24, 5))
    packet = Packet.of(t.c.addr, t.c.router, error)
    reserved = replace(packet, payload=seal(with_header(packet, 5, b"\xa5").payload))
    for each in (packet, reserved, with_header(packet, 2, bytes(2)),
                 Packet.of(t.c.addr, t.c.router, replace(error, ttl=255, flags=1)),
                 Packet.of(t.c.addr, t.c.router, error.plus(Obj(150, 1, b"gone")))):
        t.c.end.inject(each)
        t.a.expect(t.a.direct(error))


ktap.main()
