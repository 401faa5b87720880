#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Transit: tears, and what it sends from stored state (RFC 2205 3.1.5, 3.1.6 and 3.7).

A slow guest makes anything late, so these cases check that a timer fires, and not too early.
"""

import time

from lib import ktap
from lib import objects as o
from lib.flow import Flow
from lib.message import PATH, PATH_TEAR, RESV, RESV_TEAR, Message
from lib.objects import FF, SE, WF
from lib.packet import IPV4, Family
from lib.relay import Neighbour, Rig, Seen

TICK = 0.02  # of the coarsest kernel clock, twice


def lifetime(refresh_ms: int, k: int = 3) -> float:
    return (k + 0.5) * 1.5 * refresh_ms / 1000


def not_before(start: float, seconds: float, what: str) -> None:
    elapsed = time.monotonic() - start
    ktap.check(elapsed >= seconds - TICK, f"{what} after {elapsed:.3f} s, not {seconds:.3f} s")


def bare(tear: Message) -> Message:
    """Without the objects that a tear may carry and its receiver ignores."""
    if tear.type not in (PATH_TEAR, RESV_TEAR):
        return tear
    return tear.without(o.SENDER_TSPEC, o.ADSPEC, o.FLOWSPEC, o.SCOPE)


def repeats(neighbour: Neighbour, copy: Seen, last: Seen) -> int:
    """Count the copies that arrive before `last` does."""
    count = 0
    while (got := neighbour.recv()) == copy:
        count += 1
        ktap.check(count < 50, "the copies do not end")
    ktap.eq(got._replace(message=bare(got.message)), last._replace(message=bare(last.message)))
    return count


@ktap.each_family
def tears_need_state_and_the_right_hop(fam: Family) -> None:
    t = Rig(fam)
    with t.r.counts(no_state=2, tx_path_tear=0, tx_resv_tear=0):
        t.a.send_down(t.flow, t.a.path_tear(t.flow))
        t.c.send(t.c.resv_tear(t.flow))
    t.c.expect()
    t.signal(t.flow)
    t.reserve(t.flow)
    with t.r.counts(wrong_hop=2, tx_path_tear=0, tx_resv_tear=0):
        t.b.send_down(t.flow, t.b.path_tear(t.flow))
        t.d.send(t.flow.resv_tear(t.c.addr, (t.c.given or 0) ^ 1))
    with t.r.counts(path_torn=0, resv_torn=0, tx_path_tear=0, tx_resv_tear=0):
        t.a.send_down(t.flow, t.a.path_tear(Flow.udp(t.a.id, t.dst, src_port=1)))
        t.c.send(t.c.resv_tear(t.flow, SE))
        t.c.send(t.c.alias(t.c.id).resv_tear(t.flow))
    t.holds(paths=1, resvs=1)


@ktap.each_family
def path_tear_takes_its_reservation_silently(fam: Family) -> None:
    for style in (FF, SE, WF):
        t = Rig(fam)
        other = Flow.udp(t.a.id, t.dst, src_port=4001)
        t.signal(t.flow)
        t.signal(other)
        t.reserve(t.flow, style)
        for flow, paths, resvs in ((t.flow, 1, int(style == WF)), (other, 0, 0)):
            t.a.send_down(flow, t.a.path_tear(flow))
            t.c.expect(t.c.down(flow, t.a.path_tear(flow)))
            t.holds(paths, resvs)
        t.a.expect()


@ktap.each_family
def partial_resv_tear(fam: Family) -> None:
    for style in (FF, SE):
        t = Rig(fam)
        other = Flow.udp(t.b.id, t.dst)
        t.signal(t.flow)
        t.signal(other, phop=t.b)
        t.c.send(t.c.resv(t.flow, style=style).plus(other.filter))
        t.a.expect(t.a.up(t.c.resv(t.flow, style=style)))
        t.b.expect(t.b.up(t.c.resv(other, style=style)))

        t.c.send(t.c.resv_tear(t.flow, style))
        t.a.expect(t.a.up(t.c.resv_tear(t.flow, style)))
        t.b.expect()
        ktap.eq([entry.message.objects for entry in t.r.module.state(RESV)],
                [t.c.resv(other, style=style).objects])


@ktap.each_family
def wildcard_tear_ignores_its_scope(fam: Family) -> None:
    t = Rig(fam)
    t.signal(t.flow)
    t.reserve(t.flow, WF)
    tear = t.c.resv_tear(t.flow, WF)
    t.c.send(tear.before(o.STYLE, o.scope(t.nowhere)))
    t.a.expect(t.a.up(tear), view=bare)
    t.holds(paths=1, resvs=0)


@ktap.each_family
def resv_tear_stops_at_a_merge(fam: Family) -> None:
    """The three outcomes in RFC 2205 3.1.6: nothing, a smaller Resv, and the tear."""
    t = Rig(fam)
    t.signal(t.flow)
    small, medium, large = t.c, t.c.alias(t.c.id), t.c.alias(t.dst)
    for nhop, rate in ((small, 1000), (medium, 2000), (large, 3000)):
        nhop.send(nhop.resv(t.flow, rate=rate))
    t.a.drain()
    with t.r.counts(resv_torn=1, tx_resv=0, tx_resv_tear=0):
        medium.send(medium.resv_tear(t.flow))
    large.send(large.resv_tear(t.flow))
    t.a.expect(t.a.up(small.resv(t.flow, rate=1000)))
    small.send(small.resv_tear(t.flow))
    t.a.expect(t.a.up(small.resv_tear(t.flow)))


@ktap.each_family
def path_err_may_remove_state(fam: Family) -> None:
    """RFC 3473 4.4"""
    t = Rig(fam)
    t.signal(t.lsp)
    t.reserve(t.lsp)
    error = t.lsp.path_err(o.error_spec(t.dst, 24, 5, flags=4))
    with t.r.counts(path_torn=1, tx_path_tear=0):
        t.c.send(error)
    t.a.expect(t.a.direct(error))
    t.holds(paths=0, resvs=0)


@ktap.each_family
def new_previous_hop_gets_the_resv_at_once(fam: Family) -> None:
    t = Rig(fam)
    t.signal(t.flow)
    resv = t.c.resv(t.flow, o.alarm_spec(t.dst))
    t.c.send(resv.before(o.STYLE, o.resv_confirm(t.dst)))
    t.a.drain()
    with t.r.counts(path_changed=1, resv_resent=1):
        t.signal(t.flow, phop=t.b)
    # The confirmation was asked for once.
    t.b.expect(t.b.up(resv))
    with t.r.counts(wrong_hop=1, path_torn=0, tx_path_tear=0):
        t.a.send_down(t.flow, t.a.path_tear(t.flow))

    t.b.lih += 1
    t.signal(t.flow, phop=t.b)
    t.b.expect(t.b.up(resv))


@ktap.each_family
def path_is_refreshed_until_it_expires(fam: Family) -> None:
    t = Rig(fam)
    path = t.a.path(t.lsp, o.explicit_route(t.a.router, t.d.addr), o.alarm_spec(t.a.id),
                    refresh_ms=300).plus(o.adspec(), o.record_route(t.a.addr))
    onward = t.d.down(t.lsp, path.swap(o.explicit_route(t.d.addr), o.adspec(hops=2),
                                       o.record_route(t.d.router, t.a.addr)))
    with t.r.counts(path_expired=1, resv_new=1, tx_path_tear=1):
        start = time.monotonic()
        t.a.send_down(t.lsp, path)
        t.d.send(t.d.resv(t.lsp))
        ktap.eq([t.d.recv(), t.d.recv()], [onward, onward])
        not_before(start, 0.45, "a refresh")
        more = repeats(t.d, onward, t.d.down(t.lsp, t.a.path_tear(t.lsp)))
        not_before(start, lifetime(300), "expiry")
    ktap.check(more <= 2, f"{more + 1} refreshes in 3.5 intervals")
    t.holds(paths=0, resvs=0)


@ktap.each_family
def resv_is_refreshed_until_it_expires(fam: Family) -> None:
    t = Rig(fam)
    t.signal(t.flow)
    resv = t.c.resv(t.flow, o.alarm_spec(t.dst), refresh_ms=200)
    with t.r.counts(resv_expired=1, tx_resv_tear=1):
        start = time.monotonic()
        t.c.send(resv)
        copies = repeats(t.a, t.a.up(resv), t.a.up(t.c.resv_tear(t.flow)))
        not_before(start, lifetime(200), "expiry")
    ktap.check(2 <= copies <= 4, f"{copies - 1} refreshes in 3.5 intervals")
    t.holds(paths=1, resvs=0)


@ktap.case
def expiry_at_a_merge_lowers_the_reservation() -> None:
    t = Rig(IPV4)
    t.signal(t.flow)
    small = t.reserve(t.flow, rate=1000)
    second = t.c.alias(t.c.id)
    with t.r.counts(resv_expired=1, tx_resv_tear=0):
        second.send(second.resv(t.flow, rate=2000, refresh_ms=100))
    sent = t.a.drain()
    ktap.eq(sent[0].message.one(o.FLOWSPEC), o.flowspec(2000))
    ktap.eq(sent[-1], t.a.up(small))


@ktap.case
def unanswered_path_backs_off() -> None:
    t = Rig(IPV4)
    reserved, refused, ignored = (Flow.udp(t.a.id, t.dst, port) for port in (1, 2, 3))
    t.signal(reserved)
    t.reserve(reserved)
    t.signal(refused)
    t.c.send(refused.path_err(o.error_spec(t.dst, 2)))
    t.c.drain()
    start = time.monotonic()
    t.a.send_down(ignored, t.a.path(ignored))
    # Had the older Paths been repeated too, they would be among these.
    for due in (0, 1, 3):
        ktap.eq(t.c.recv(), t.c.down(ignored, t.a.path(ignored)))
        not_before(start, due, "a copy")


@ktap.case
def lifetime_follows_k_and_the_period() -> None:
    t = Rig(IPV4)
    for k, period, counted_as in ((3, 30000, 30000), (7, 60000, 60000), (3, 0xFFFFFFFF, 3600000)):
        t.r.module.set(k=k)
        path = t.a.path(t.flow, refresh_ms=period)
        start = time.monotonic()
        t.a.send_down(t.flow, path)
        t.c.expect(t.c.down(t.flow, path))
        spent = lifetime(counted_as, k) - t.r.module.state(PATH)[0].expires_ms / 1000
        ktap.check(-TICK <= spent <= time.monotonic() - start + TICK, f"{spent} s already spent")


@ktap.case
def period_of_zero_is_no_flood() -> None:
    t = Rig(IPV4)
    path = t.a.path(t.flow, refresh_ms=0)
    start = time.monotonic()
    t.a.send_down(t.flow, path)
    copies = repeats(t.c, t.c.down(t.flow, path), t.c.down(t.flow, t.a.path_tear(t.flow)))
    not_before(start, lifetime(100), "expiry")
    ktap.check(1 <= copies <= 4, f"{copies} Paths")


@ktap.case
def refresh_extends_the_life() -> None:
    t = Rig(IPV4)
    t.signal(t.flow)
    t.reserve(t.flow)
    ktap.wait_for(lambda: t.r.module.state(RESV)[0].age_ms > 300, "the state to age")
    t.signal(t.flow)
    t.reserve(t.flow)
    lives = [(entry.age_ms + entry.expires_ms) / 1000 for entry in t.r.module.state()]
    ktap.eq([life > lifetime(30000) + 0.2 for life in lives], [True, True], f"lives of {lives}")


ktap.main()
