#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Transit: unknown objects (RFC 2205 3.10), user errors (RFC 5284) and alarms (RFC 4783)."""

import random
from dataclasses import replace
from typing import Callable

from lib import ktap
from lib import objects as o
from lib.flow import Flow
from lib.message import MAX_LENGTH, PATH_ERR, RESV_ERR, Message, Obj
from lib.packet import Family
from lib.relay import Neighbour, Rig
from lib.topology import chain

Edit = Callable[[Message], Message]


def unchanged(message: Message) -> Message:
    return message


def cross(fam: Family, edit: Edit = unchanged, edit_error: Edit = unchanged,
          arrives: Edit = unchanged) -> None:
    """Take a flow through its life across three routers, with every message edited."""
    net = chain("s r1 r2 r3 d").reset(r1="transit", r2="transit", r3="transit")
    s, d = Neighbour(net["s"].to(net["r1"]), fam), Neighbour(net["d"].to(net["r3"]), fam)
    flow, error = Flow.udp(s.addr, d.addr), o.error_spec(d.id, 2)

    message = edit(s.path(flow))
    s.send_down(flow, message)
    d.expect(d.down(flow, arrives(message), hops=3))
    message = edit(d.resv(flow))
    d.send(message)
    s.expect(s.up(arrives(message)))

    message = edit_error(edit(flow.path_err(error)))
    d.send(message)
    s.expect(s.direct(arrives(message)))
    message = edit_error(edit(flow.resv_err(s.addr, error)))
    s.send(message)
    d.expect(d.direct(arrives(message).swap(o.hop(d.router))))

    message = edit(d.resv_tear(flow))
    d.send(message)
    s.expect(s.up(arrives(message)))
    message = edit(s.path_tear(flow))
    s.send_down(flow, message)
    d.expect(d.down(flow, arrives(message), hops=3))


def everywhere(*objects: Obj) -> Edit:
    """Put these before, between and after all of a message's objects."""
    def edit(message: Message) -> Message:
        return replace(message, objects=[*objects, *(each for obj in message.objects
                                                     for each in (obj, *objects))])
    return edit


def grown(cls: int, size: int) -> Edit:
    """Bring a message to this size with an object that holds noise."""
    def edit(message: Message) -> Message:
        noise = random.Random(size).randbytes(size - message.size - 4)
        return message.before(message.classes[2], Obj(cls, 1, noise))
    return edit


@ktap.each_family
def unknown_classes_are_carried_or_removed(fam: Family) -> None:
    cross(fam, everywhere(Obj(128, 1, b"gone"), Obj(193, 0), Obj(191, 9), Obj(255, 255, b"kept")),
          arrives=lambda message: message.without(128, 191))


@ktap.each_family
def alarms_cross_untouched(fam: Family) -> None:
    alarm = o.alarm_spec(fam.pick("192.0.2.1", "2001:db8::1"), text=b"loss of signal")
    cross(fam, everywhere(alarm, alarm, Obj(o.ALARM_SPEC, 200, b"\xff" * 8), Obj(o.ALARM_SPEC, 3)))


@ktap.each_family
def user_errors_cross_untouched(fam: Family) -> None:
    error = o.user_error(b"\x1b[2J\xff\0 caf\xc3\xa9", subobjects=bytes([1, 4, 2, 3]))
    overrun = Obj(o.USER_ERROR_SPEC, 1, bytes([0, 0, 0, 1, 0, 255, 0, 1]))
    edit = everywhere(error, error, overrun, Obj(o.USER_ERROR_SPEC, 1), Obj(o.USER_ERROR_SPEC, 77))
    code_33 = o.error_spec(fam.pick("192.0.2.1", "2001:db8::1"), 33)
    cross(fam, edit_error=edit)
    cross(fam, edit_error=lambda message: edit(message.swap(code_33)))


@ktap.each_family
def larger_than_the_mtu(fam: Family) -> None:
    net = chain("s r1 r2 r3 d")
    net["r1"].to(net["r2"]).set_mtu(1280)
    net["r2"].to(net["r3"]).set_mtu(9000)
    # The first size arrives whole and must be fragmented on the way.
    for size in (1400, 4000):
        cross(fam, grown(o.ALARM_SPEC, size), grown(o.USER_ERROR_SPEC, size + 16))


@ktap.each_family
def longest_messages(fam: Family) -> None:
    alarm, error = grown(o.ALARM_SPEC, MAX_LENGTH), grown(o.USER_ERROR_SPEC, MAX_LENGTH)
    cross(fam, lambda m: error(m) if m.type in (PATH_ERR, RESV_ERR) else alarm(m))


@ktap.each_family
def fragments_in_any_order(fam: Family) -> None:
    t = Rig(fam)
    path = grown(o.ALARM_SPEC, 4000)(t.a.path(t.flow))
    first, second, third = t.flow.downstream(path).fragments(1500)
    with t.r.counts(rx_path=1):
        for part in (third, first, second):
            t.a.end.inject(bytes(part))
    t.c.expect(t.c.down(t.flow, path))


@ktap.each_family
def unknown_class_is_refused(fam: Family) -> None:
    t = Rig(fam)
    unknown = Obj(127, 3, b"what")
    t.refuses(t.flow, t.a.path(t.flow, unknown), "refused_unknown_class", 13, 0x7F03)
    t.signal(t.flow)
    resv = t.c.resv(t.flow, unknown)
    with t.r.counts(refused_unknown_class=1, resv_new=0, tx_resv=0):
        t.c.send(resv)
    t.c.expect(t.c.resv_err(resv, 13, 0x7F03))

    # An error or a tear is refused too, but never answered.
    t.reserve(t.flow)
    with t.r.counts(refused_unknown_class=2, tx_path_err=0, tx_resv_err=0, path_torn=0):
        t.c.send(t.flow.path_err(o.error_spec(t.dst, 2), unknown))
        t.a.send_down(t.flow, t.a.path_tear(t.flow).plus(unknown))


@ktap.each_family
def unknown_ctype_is_refused_where_it_matters(fam: Family) -> None:
    t = Rig(fam)
    path = t.a.path(t.lsp)
    for odd, value in ((path.swap(Obj(o.TIME_VALUES, 9, bytes(4))), 0x0509),
                       (path.plus(Obj(o.EXPLICIT_ROUTE, 2)), 0x1402),
                       (path.plus(Obj(o.RECORD_ROUTE, 2)), 0x1502)):
        t.refuses(t.lsp, odd, "refused_unknown_ctype", 14, value)
    t.signal(t.lsp, Obj(o.POLICY_DATA, 9, b"mine"), Obj(o.ADSPEC, 9, b"mine"))
    resv = t.c.resv(t.lsp).swap(Obj(o.STYLE, 2, bytes(4)))
    with t.r.counts(refused_unknown_ctype=1, tx_resv=0):
        t.c.send(resv)
    ktap.eq(t.c.recv(RESV_ERR).message.one(o.ERROR_SPEC), o.error_spec(t.c.router, 14, 0x0802))


@ktap.each_family
def strict_decides_on_misplaced_user_errors(fam: Family) -> None:
    t = Rig(fam)
    a, c, flow = t.a, t.c, t.flow
    t.signal(flow)
    t.reserve(flow)
    user, code_33 = o.user_error(b"misplaced"), o.error_spec(t.dst, 33)
    path, resv, tear = a.path(flow, user), c.resv(flow, user), a.path_tear(flow).plus(user)
    path_err, resv_err = flow.path_err(code_33), flow.resv_err(a.addr, code_33)

    def send_all() -> None:
        a.send_down(flow, path)
        c.send(resv)
        c.send(path_err)
        a.send(resv_err)
        a.send_down(flow, tear)
    with t.r.counts(malformed_user_error=5, path_changed=0, resv_changed=0, path_torn=0):
        send_all()
    a.expect()
    c.expect()

    t.r.module.set(strict=0)
    with t.r.counts(malformed_user_error=0):
        send_all()
    a.expect(a.up(resv), a.direct(path_err))
    c.expect(c.down(flow, path), c.direct(resv_err.swap(o.hop(c.router))), c.down(flow, tear))


ktap.main()
