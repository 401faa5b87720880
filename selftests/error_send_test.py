#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Originating PathErr, ResvErr and Notify (RFC 5284 4.1, RFC 3473 4.3)."""

from errno import EDESTADDRREQ, EHOSTUNREACH, EINVAL, ENOENT, EPERM, ERANGE

from lib import ktap
from lib import objects as o
from lib.flow import Flow
from lib.message import NOTIFY, PATH, PATH_ERR, RESV_ERR, Message, Obj
from lib.module import ERROR_SEND, Module, target_attrs
from lib.netlink import attr, refusal, refused, u8, u16
from lib.node import unprivileged
from lib.packet import IPV4, Family
from lib.relay import Neighbour, Rig

USER = o.user_error("caf\u00e9 closed".encode(), value=7, subobjects=bytes([1, 4, 2, 3]))
# Code, value and objects: a user error alone, one beside another code, and none.
ERRORS: tuple[tuple[int, int, list[Obj]], ...] = (
    (33, 0, [USER]), (24, 5, [USER, o.user_error(b"again")]), (2, 0xFFFF, []))


def notified(t: Rig, via: Neighbour, dst: str, downstream: bool = False) -> None:
    """The session comes after the error, with its sender or its reservation."""
    flow = t.lsp
    rest = [o.flowspec(), flow.filter] if downstream else [flow.sender, o.tspec()]
    seen = via.recv(NOTIFY)
    ktap.eq((seen.src, seen.dst, seen.alert), (via.router, dst, False))
    ktap.eq(seen.message.without(o.STYLE, o.LABEL),
            Message(NOTIFY, [o.error_spec(via.router, 33), USER, flow.session, *rest], seen.ttl))


@ktap.each_family
def path_err_goes_to_the_previous_hop(fam: Family) -> None:
    t = Rig(fam)
    for flow, phop in ((t.lsp, t.a), (t.flow, t.b)):
        t.signal(flow, phop=phop)
        for code, value, objects in ERRORS:
            with t.r.counts(tx_path_err=1):
                t.r.module.send_error(flow, PATH_ERR, code, value, *objects)
            phop.expect(phop.direct(flow.path_err(o.error_spec(phop.router, code, value),
                                                  *objects)))
    t.c.expect()
    t.holds(paths=2, resvs=0)


@ktap.each_family
def resv_err_goes_to_each_next_hop(fam: Family) -> None:
    for style in (o.FF, o.SE, o.WF):
        t = Rig(fam)
        t.signal(t.flow)
        hops = {1000: t.c, 2000: t.c.alias(t.c.id)}
        for rate, hop in hops.items():
            hop.send(hop.resv(t.flow, style=style, rate=rate))
        t.a.drain()
        for code, value, objects in ERRORS:
            t.r.module.send_error(t.flow, RESV_ERR, code, value, *objects)
            error = o.error_spec(t.c.router, code, value)
            t.c.expect(*(hop.direct(t.flow.resv_err(hop.router, error, *objects, style=style,
                                                    rate=rate)) for rate, hop in hops.items()))
        t.a.expect()
        t.holds(paths=1, resvs=2)


@ktap.each_family
def resv_err_concerns_one_sender(fam: Family) -> None:
    t = Rig(fam)
    one, two, unreserved = (Flow.udp(t.a.id, t.dst, src_port=port) for port in (1, 2, 3))
    for flow in (one, two, unreserved):
        t.signal(flow)
    t.c.send(t.c.resv(one, rate=1000).plus(o.flowspec(2000), two.filter))
    second = t.c.alias(t.c.id)
    second.send(second.resv(one))
    t.a.drain()
    t.r.module.send_error(two, RESV_ERR, 33, 0, USER)
    refused(lambda: t.r.module.send_error(unreserved, RESV_ERR, 33, 0, USER), ENOENT)
    t.c.expect(t.c.direct(two.resv_err(t.c.router, o.error_spec(t.c.router, 33), USER, rate=2000)))


@ktap.each_family
def notify_finds_its_target(fam: Family) -> None:
    t = Rig(fam)

    def send(to: str | None = None) -> None:
        t.r.module.send_error(t.lsp, NOTIFY, 33, 0, USER, to=to)
    t.signal(t.lsp)
    t.reserve(t.lsp)
    refused(send, EDESTADDRREQ)

    t.c.send(t.c.resv(t.lsp, o.notify_request(t.dst)))
    t.a.drain()
    send()
    notified(t, t.c, t.dst, downstream=True)

    # Only the first NOTIFY_REQUEST counts (RFC 3473 4.2.1).
    t.signal(t.lsp, o.notify_request(t.a.id), o.notify_request(t.d.id))
    send()
    notified(t, t.a, t.a.id)

    send(to=t.b.id)
    notified(t, t.b, t.b.id)
    for neighbour in (t.a, t.b, t.c, t.d):
        neighbour.expect()


@ktap.each_family
def notify_needs_a_usable_target(fam: Family) -> None:
    t = Rig(fam)
    unusable = fam.pick(("0.0.0.0", "224.0.0.5", "255.255.255.255"), ("::", "ff02::1"))
    t.signal(t.lsp)
    with t.r.counts(tx_other=0):
        for to in (t.nowhere, *unusable):
            refused(lambda: t.r.module.send_error(t.lsp, NOTIFY, 2, 0, to=to), EHOSTUNREACH)
        for request in (*map(o.notify_request, unusable), Obj(o.NOTIFY_REQUEST, fam.ctype),
                        Obj(o.NOTIFY_REQUEST, 9, bytes(4))):
            t.signal(t.lsp, request)
            ktap.check(refusal(lambda: t.r.module.send_error(t.lsp, NOTIFY, 2, 0)).extack,
                       f"no explanation for {request}")


@ktap.each_family
def larger_than_the_mtu(fam: Family) -> None:
    t = Rig(fam)
    t.signal(t.lsp)
    large = o.user_error(b"x" * 255, subobjects=(bytes([1, 252]) + bytes(250)) * 12)
    t.r.module.send_error(t.lsp, PATH_ERR, 33, 0, large)
    t.a.expect(t.a.direct(t.lsp.path_err(o.error_spec(t.a.router, 33), large)))


@ktap.case
def refusals_send_nothing() -> None:
    t = Rig(IPV4)
    module, raw = t.r.module, bytes(USER)
    t.signal(t.lsp, o.notify_request(t.a.id))
    t.reserve(t.lsp)
    lsp, kind, code, value = target_attrs(t.lsp), u8(9, PATH_ERR), u8(10, 2), u16(11, 0)
    with t.r.counts(tx_path_err=0, tx_resv_err=0, tx_other=0):
        for each in (PATH_ERR, RESV_ERR, NOTIFY):
            refused(lambda: module.send_error(t.lsp, each, 33, 0), EINVAL)
            refused(lambda: module.send_error(t.lsp, each, 33, 0, Obj(250, 1)), EINVAL)
            for flow in (t.flow, Flow.lsp(t.a.id, t.dst, lsp_id=2)):
                refused(lambda: module.send_error(flow, each, 33, 0, USER), ENOENT)
        for bad in (kind + code + value, lsp + code + value, lsp + kind + value,
                    target_attrs(t.a.end.peer.index) + kind + code + value,
                    *(lsp + u8(9, wrong) + code + value for wrong in (0, PATH, 255)),
                    lsp + u8(9, NOTIFY) + code + value + attr(13, bytes([10, 0, 1, 1, 0])),
                    *(lsp + kind + code + value + attr(12, objects) for objects in (
                        raw[:2], raw[:-4], raw + bytes(4), bytes(Obj(250, 1, b"x"))))):
            refused(lambda: module.request(ERROR_SEND, bad), EINVAL, ERANGE)
        ktap.check(refusal(lambda: module.send_error(t.lsp, PATH_ERR, 2, 0,
                                                     Obj(250, 1, bytes(65480)))).extack,
                   "no explanation for a message that is too long")
        with t.r.inside(), unprivileged():
            client = Module()
            ktap.defer(client.close)
            ktap.eq(refusal(lambda: client.send_error(t.lsp, PATH_ERR, 2, 0)).errno, EPERM)


ktap.main()
