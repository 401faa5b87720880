#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Refresh reduction (RFC 2961): Bundle, acknowledgements and Srefresh, observed and in transit."""

import functools
from dataclasses import replace

from lib import ktap
from lib import objects as o
from lib.flow import Flow
from lib.message import ACK, PATH, SREFRESH, Message, bundle
from lib.packet import FAMILIES, IPV4, IPV6, Family, Packet
from lib.relay import Neighbour, Rig, Seen


def named(message: Message, ident: int, ack: bool = False, epoch: int = 1) -> Message:
    return message.before(o.SESSION, o.message_id(ident, epoch, ack))


def srefresh(*idents: int, epoch: int = 1) -> Message:
    return Message(SREFRESH, [o.message_id_list(*idents, epoch=epoch)], flags=1)


def acks(n: Neighbour, *idents: int, nack: bool = False, epoch: int = 1) -> Seen:
    return n.direct(Message(ACK, [o.message_id_ack(each, epoch, nack) for each in idents]))


def send_bundle(n: Neighbour, *messages: Message | bytes) -> None:
    n.end.inject(Packet(n.addr, n.router, bundle(*messages)))


def learnt(fam: Family, mode: str, refresh_ms: int = 30000) -> Rig:
    """r holds a Path from a as message 5, and a Resv from c as its message 5."""
    t = Rig(fam)
    t.r.module.set(mode=mode)
    t.a.send_down(t.lsp, named(t.a.path(t.lsp, refresh_ms=refresh_ms), 5))
    t.c.recv(PATH)
    t.c.send(named(t.c.resv(t.lsp, refresh_ms=refresh_ms), 5))
    t.a.drain()
    return t


def srefresh_renews_what_it_names(mode: str, fam: Family) -> None:
    t = learnt(fam, mode)
    # A longer life shows which state has been refreshed.
    t.r.module.set(k=200)
    for n, renewed in ((t.a, [True, False]), (t.c, [True, True])):
        with t.r.counts(srefresh_matched=1, srefresh_unknown=0, tx_other=0):
            n.send(srefresh(5))
        ktap.eq([entry.expires_ms > 1000000 for entry in t.r.module.state()], renewed)


def identifier_belongs_to_a_neighbour_and_epoch(mode: str, fam: Family) -> None:
    t = learnt(fam, mode)
    with t.r.counts(srefresh_matched=1, srefresh_unknown=5):
        t.a.send(srefresh(4, 5, 6))
        t.a.send(srefresh(5, epoch=2))
        t.b.send(srefresh(5))
        t.b.end.inject(Packet.of(t.a.addr, t.b.router, srefresh(5)))
    if mode == "transit":
        ktap.eq(t.a.drain()[:2], [acks(t.a, 4, 6, nack=True), acks(t.a, 5, nack=True, epoch=2)])
        t.b.expect(acks(t.b, 5, nack=True))
    else:
        ktap.eq(t.a.drain() + t.b.drain(), [])


def identifier_goes_with_its_message(mode: str, fam: Family) -> None:
    t = learnt(fam, mode)
    changed = t.a.path(t.lsp, o.session_attribute())
    for message, good, bad in ((named(t.a.path(t.lsp), 6), [6], [5]), (named(changed, 7), [7], [6]),
                               (changed, [], [7]), (named(changed, 8), [8], []),
                               (t.a.path_tear(t.lsp), [], [8])):
        t.a.send_down(t.lsp, message)
        for idents, counter in ((good, "srefresh_matched"), (bad, "srefresh_unknown")):
            if idents:
                with t.r.counts(**{counter: 1}):
                    t.a.send(srefresh(*idents))
    ktap.eq(t.r.module.totals()["bytes"], 0)


def bundle_is_unpacked(mode: str, fam: Family) -> None:
    t = learnt(fam, mode)
    other = Flow.lsp(t.a.id, t.dst, tunnel=2)
    with t.r.counts(path_new=2, srefresh_matched=1, malformed_bundle=1, path_torn=0):
        send_bundle(t.a, t.a.path(t.flow), srefresh(5), t.a.path(other),
                    bundle(t.a.path_tear(t.lsp)))
    sent = [t.c.down(flow, t.a.path(flow)) for flow in (t.flow, other)]
    t.c.expect(*(sent if mode == "transit" else []))


for each in (srefresh_renews_what_it_names, identifier_belongs_to_a_neighbour_and_epoch,
             identifier_goes_with_its_message, bundle_is_unpacked):
    for way in ("observe", "transit"):
        for family in FAMILIES:
            ktap.add(f"{each.__name__}.{way}.{family.name}", functools.partial(each, way, family))


@ktap.case
def next_hop_is_refreshed_while_srefresh_alone_arrives() -> None:
    t = learnt(IPV6, "transit", refresh_ms=200)
    t.r.module.set(k=200)
    t.a.send(srefresh(5))
    t.c.send(srefresh(5))
    # Five periods of 1.5 R are longer than the life that the Path alone gave.
    t.c.drain()
    for _ in range(5):
        ktap.eq(t.c.recv(), t.c.down(t.lsp, t.a.path(t.lsp, refresh_ms=200)))
    t.holds(paths=1, resvs=1)


@ktap.each_family
def acknowledged_only_on_request(fam: Family) -> None:
    t = Rig(fam)
    path = t.a.path(t.lsp)
    for ident, ack in ((1, False), (2, True)):
        t.a.send_down(t.lsp, named(path, ident, ack, epoch=0xABCDEF))
        t.c.expect(t.c.down(t.lsp, path))
        t.a.expect(*[acks(t.a, ident, epoch=0xABCDEF)] * ack)
    resv, error = t.c.resv(t.lsp), t.lsp.path_err(o.error_spec(t.dst, 2))
    send_bundle(t.c, named(resv, 3, True), named(error, 4, True))
    t.c.expect(acks(t.c, 3), acks(t.c, 4))
    t.a.expect(t.a.up(resv), t.a.direct(error))


@ktap.each_family
def malformed_or_observed_is_not_acknowledged(fam: Family) -> None:
    t = Rig(fam)
    with t.r.counts(malformed_user_error=1, tx_other=0):
        t.a.send_down(t.lsp, named(t.a.path(t.lsp, o.user_error()), 1, True))
    t.r.module.set(mode="observe")
    t.a.send_down(t.lsp, path := named(t.a.path(t.lsp), 2, True))
    t.a.expect()
    t.c.expect_packets(replace(t.lsp.downstream(path), ttl=63))


@ktap.case
def nacks_fit_the_smallest_link() -> None:
    t = Rig(IPV4)
    t.a.send(srefresh(*range(300)))
    ktap.eq(t.a.recv(), acks(t.a, *range(96), nack=True))


ktap.main()
