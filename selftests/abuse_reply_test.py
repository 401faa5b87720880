#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""How much a short message can make the router send, and to whom."""
# kernels: default 6.12

import time
from dataclasses import replace

from lib import ktap, relay
from lib import objects as o
from lib.diagnostic import select
from lib.flow import Flow
from lib.message import PATH_ERR, RESV_ERR, Message, Obj
from lib.packet import IPV4, Family, Packet
from lib.rig import Rig

LARGE = Obj(250, 1, bytes(65000))
TOKEN_BYTES, SENDERS_MAX = 512, 128
ALLOWANCE, BYTES_PER_SECOND = 4096, 1 << 20


def tell_gain(what: str, sent: Packet, drawn: list[bytes]) -> None:
    asked, got = len(sent.payload), sum(map(len, drawn))
    ktap.note(f"{what}: {asked} bytes of RSVP draw {got} in {len(drawn)}: {got / asked:.1f} times")


@ktap.each_family
def ordinary_reply_is_under_four_times_its_query(fam: Family) -> None:
    rig = Rig(fam).signal()
    packet = Packet.of(rig.nhop, rig.outgoing, rig.query(max_hops=1).message())
    rig.inject(rig.down, packet)
    reply = rig.requester.recv().data
    tell_gain("DREQ", packet, [reply])
    ktap.check(len(reply) < 4 * len(packet.payload), f"a reply of {len(reply)} bytes")


def large_replies(counter: str, **settings: int) -> None:
    """At 10 tokens a second, one such reply uses up the next 12 seconds."""
    rig = Rig(IPV4)
    rig.send_path(rig.path(LARGE))
    rig.r.module.set(**settings)
    query = rig.query(max_hops=1, select=select((LARGE.cls, LARGE.ctype)))
    packet, start = Packet.of(rig.nhop, rig.outgoing, query.message()), time.monotonic()
    before = rig.r.module.counters()[counter]
    for _ in range(10):
        rig.inject(rig.down, packet)
    replies = [datagram.data for datagram in rig.requester.drain()]
    allowed = 1 + int(10 * (1 + time.monotonic() - start)) // (LARGE.size // TOKEN_BYTES)
    ktap.check(1 <= len(replies) <= allowed, f"{len(replies)} replies")
    ktap.eq(rig.r.module.counters()[counter] - before, 10 - len(replies), counter)
    ktap.check(bytes(LARGE) in replies[0], "the reply is whole")
    tell_gain("DREQ with DIAG_SELECT", packet, replies[:1])
    if "requester_share" in settings:
        with rig.r.counts(dreq_answered=1):
            rig.ask(replace(query, select=None, requester=rig.nhop))


@ktap.case
def large_reply_is_charged_to_the_rate_limit() -> None:
    large_replies("diag_rate_limited", rate_limit=10)


@ktap.case
def large_reply_is_charged_to_its_requesters_share() -> None:
    large_replies("diag_share_limited", rate_limit=1000, requester_share=1)


@ktap.case
def one_resv_draws_at_most_32_errors() -> None:
    t = relay.Rig(IPV4)
    t.signal(t.flow)
    resv = t.c.resv(t.flow).plus(*(o.filter_spec(t.a.id, port) for port in range(1, 101)))
    t.c.send(resv)
    ktap.eq([seen.message.type for seen in t.c.drain()], [RESV_ERR] * 32)


@ktap.case
def what_a_short_resv_draws_is_limited_by_its_bytes() -> None:
    t = relay.Rig(IPV4)
    for neighbour in (t.a, t.c):
        neighbour.end.set_mtu(65535)
    with t.r.counts(path_new=SENDERS_MAX, limit_senders=1):
        for port in range(1, SENDERS_MAX + 2):
            flow, t.a.lih = Flow.udp(t.a.id, t.dst, src_port=port), port
            t.a.send_down(flow, t.a.path(flow))
    with t.r.counts(tx_resv=SENDERS_MAX, limit_burst=0):
        t.c.send(t.c.resv(t.flow, style=o.WF))
    with t.r.counts(resv_changed=1, limit_burst=1):
        t.c.send(t.c.resv(t.flow, LARGE, style=o.WF))
    time.sleep(1)
    wire, short = t.a.end.capture(), t.c.alias(t.dst).resv(t.flow, style=o.WF)
    start, drawn = time.monotonic(), []
    for _ in range(5):
        with t.r.counts(limit_burst=1):
            t.c.send(short)
        drawn.append([packet.payload for packet in wire.drain()])
    allowed = 5 * (ALLOWANCE + short.size) + BYTES_PER_SECOND * (1.1 + time.monotonic() - start)
    total = sum(len(payload) for each in drawn for payload in each)
    ktap.check(LARGE.size < total <= allowed, f"{total} bytes were sent")
    tell_gain("Resv", Packet.of(t.c.addr, t.c.router, short), drawn[0])


@ktap.case
def large_paths_are_repeated_only_as_the_limit_allows() -> None:
    t = relay.Rig(IPV4)
    for neighbour in (t.a, t.c):
        neighbour.end.set_mtu(65535)
    # Each is repeated every 150 ms for 38 s: together, over 3 MiB a second.
    t.r.module.set(k=255)
    before, start = t.r.module.counters(), time.monotonic()
    for port in range(1, 9):
        flow = Flow.udp(t.a.id, t.dst, port=port)
        t.a.send_down(flow, t.a.path(flow, LARGE, refresh_ms=100))
    ktap.wait_for(lambda: t.r.module.counters()["limit_burst"] > before["limit_burst"], "the limit")
    repeated = t.r.module.counters()["path_resent"] - before["path_resent"]
    ktap.check(repeated * (LARGE.size - ALLOWANCE)
               <= BYTES_PER_SECOND * (1.1 + time.monotonic() - start), f"{repeated} were repeated")


@ktap.each_family
def forged_address_draws_nothing_to_the_router_or_a_group(fam: Family) -> None:
    t = relay.Rig(fam)
    t.signal(t.flow)
    service, unknown = t.r.daemon(fam), Obj(100, 1, bytes(4))
    orphan = Flow.udp(t.a.id, t.dst, port=9)
    forged = (t.d.router, t.r.router_id(fam),
              *fam.pick(("127.0.0.1", "0.0.0.0", "224.0.0.1", "255.255.255.255",
                         t.d.addr[:-1] + "255"), ("::1", "::", "ff02::1")))
    with t.r.counts(tx_path_err=0, tx_resv_err=0, tx_resv_conf=0, tx_other=0, tx_resv=0):
        for addr in forged:
            liar = t.a.alias(addr)
            t.a.send_down(t.flow, liar.path(t.flow, unknown))
            t.c.send(liar.resv(orphan, o.message_id(1, ack_desired=True), o.notify_request(addr)))
            t.a.send_down(t.flow, t.flow.resv_conf(t.a.addr, addr))
    # An honest neighbour gets its error, but the address that it asks to be notified does not.
    with t.r.counts(tx_path_err=len(forged), tx_other=0):
        for addr in forged:
            t.a.send_down(t.flow, t.a.path(t.flow, o.notify_request(addr), unknown))
    ktap.eq([Message.parse(raw).type for raw in service.drain()].count(PATH_ERR), 0)
    t.d.expect()


ktap.main()
