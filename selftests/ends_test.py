#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The module as sender and as receiver: what it originates, refreshes and withdraws."""

import errno
import time

from lib import ktap
from lib import objects as o
from lib.capture import Capture
from lib.decider import DecidedRig, Decider
from lib.diagnostic import Query
from lib.flow import Flow
from lib.message import PATH, PATH_ERR, RESV, Message, Obj
from lib.netlink import refused
from lib.packet import IPV4, IPV6, Family
from lib.relay import Neighbour, bare_tear, sort_flows


class Ends(DecidedRig):
    """`out` is an LSP from r to e, and `into` one from a to r."""

    def __init__(self, fam: Family, *wishes: str) -> None:
        super().__init__(fam, *wishes)
        self.id, self.blank = self.r.router_id(fam), fam.zero
        self.out, self.into = Flow.lsp(self.id, self.dst), Flow.lsp(self.a.id, self.id)

    def start(self, flow: Flow, *extra: Obj, via: Neighbour | None = None) -> Message:
        path, via = flow.path(self.blank, *extra, refresh_ms=600000), via or self.c
        self.module.originate(flow, path)
        via.expect(via.down(flow, path, hops=0))
        return path

    def end(self, flow: Flow) -> None:
        question = self.ask(flow, self.a.path(flow))
        self.agent.accept(question)
        ktap.eq((question.entry.flags, question.entry.out_ifindex), (("ends_here",), None))

    def answer(self, flow: Flow, style: int = o.FF) -> Message:
        self.end(flow)
        resv = flow.resv(self.blank, style=style, label=3)
        self.module.originate(flow, resv)
        self.a.expect(self.a.up(resv))
        return resv


@ktap.each_family
def sender_signals_changes_and_tears(fam: Family) -> None:
    t = Ends(fam)
    for flow in (t.out, Flow.udp(t.id, t.dst)):
        t.start(flow)
        events = t.r.events()
        t.c.send(t.c.resv(flow))
        entry = next(e.entry for e in events.drain() if e.message.type == PATH)
        ktap.eq((entry.origin, entry.expires_ms, entry.neighbour, entry.reservation, entry.labels),
                ("local", 0, t.c.addr, (o.flowspec(), o.FF, t.c.addr),
                 (None, 1000 if flow.is_lsp else None)))
        t.start(flow, o.admin_status(o.ADMIN_DOWN))
        t.holds(paths=1, resvs=1)
        t.module.withdraw(flow, PATH)
        t.c.expect(t.c.down(flow, flow.path_tear(t.blank), hops=0))
        t.holds(paths=0, resvs=0)
    t.agent.expect_none()


@ktap.each_family
def own_path_that_comes_back_is_refused_as_a_loop(fam: Family) -> None:
    t = Ends(fam)
    t.start(t.out)
    for record in ([], [o.record_route(t.d.addr, t.c.addr, t.c.router)]):
        with t.r.counts(refused_loop=1, path_changed=0):
            t.d.send_down(t.out, t.d.path(t.out).plus(*record))
        t.d.expect(t.d.path_err(t.out, 24, 7))
    # Any other in this node's name is a forgery.
    forged = Flow.lsp(t.id, t.dst, lsp_id=2)
    with t.r.counts(**{fam.pick("ip_bad_source", "malformed_address"): 1}, tx_path_err=0):
        t.d.send_down(forged, t.d.path(forged))
    t.holds(paths=1, resvs=0)


@ktap.each_family
def sender_follows_its_explicit_route_and_starts_the_record(fam: Family) -> None:
    t = Ends(fam)
    t.start(t.out)
    path = t.out.path(t.blank, o.explicit_route(t.d.addr, o.loose(t.dst))).plus(o.record_route())
    t.module.originate(t.out, path)
    t.c.expect(t.c.down(t.out, t.out.path_tear(t.blank), hops=0))
    t.d.expect(t.d.down(t.out, path.swap(o.record_route(t.d.router)), hops=0))


@ktap.each_family
def receiver_reserves_and_tears(fam: Family) -> None:
    t = Ends(fam, "receiver")
    for flow in (t.into, Flow.udp(t.a.id, t.id)):
        resv = t.answer(flow)
        with t.r.counts(path_refreshed=1, questions_asked=0, tx_path=0):
            t.a.send_down(flow, t.a.path(flow))
        t.module.withdraw(flow, RESV)
        t.a.expect(t.a.up(flow.resv_tear(t.blank)), view=bare_tear)
        refused(lambda: t.module.withdraw(flow, RESV), errno.ENOENT)
        t.module.originate(flow, resv)
        t.a.expect(t.a.up(resv))
        t.a.send_down(flow, t.a.path_tear(flow))
        t.a.expect()
        t.holds(paths=0, resvs=0)


@ktap.each_family
def plain_session_is_left_to_a_program_unless_asked_for(fam: Family) -> None:
    t = Ends(fam)
    flow, daemon = Flow.udp(t.a.id, t.id), t.r.daemon(fam)
    t.a.send_down(flow, t.a.path(flow))
    t.agent.refuse(t.ask(t.into, t.a.path(t.into)), 2, 3)
    t.a.expect(t.a.path_err(t.into, 2, 3))
    ktap.eq(daemon.drain(), [bytes(t.a.path(flow))])
    t.agent.expect_none()


@ktap.each_family
def receiver_merges_shared_senders(fam: Family) -> None:
    t = Ends(fam)
    second = Flow.lsp(t.a.id, t.id, lsp_id=2)
    resv = t.answer(t.into, o.SE)
    t.end(second)
    t.module.originate(second, second.resv(t.blank, style=o.SE, rate=250000, label=0))
    t.a.expect(t.a.up(resv.swap(o.flowspec(250000)).plus(second.filter, o.label(0))),
               view=sort_flows)
    t.module.withdraw(second, RESV)
    t.a.expect(t.a.up(second.resv_tear(t.blank, style=o.SE)), t.a.up(resv), view=bare_tear)


@ktap.case
def unanswered_egress_is_refused() -> None:
    t = Ends(IPV4)
    early = Flow.lsp(t.a.id, t.id, tunnel=2)
    t.agent.close()
    t.a.send_down(early, t.a.path(early))
    t.a.expect()
    t.agent = Decider(t.r)
    with t.r.counts(questions_timed_out=2):
        for flow in (t.into, early):
            t.ask(flow, t.a.path(flow))
    t.a.expect(*(t.a.path_err(flow, 24, 9) for flow in (t.into, early)))


@ktap.each_family
def bad_requests_are_refused(fam: Family) -> None:
    t = Ends(fam)
    t.admit(t.lsp)
    path, looped = t.out.path(t.blank), Flow.lsp(t.id, t.id)
    for flow, message, number in (
            (t.out, bytes(path)[:-4], errno.EINVAL),
            (t.out, path.without(o.TIME_VALUES), errno.EINVAL),
            (t.out, t.out.path_tear(t.blank), errno.EINVAL),
            (t.out, Flow.lsp(t.id, t.dst, tunnel=2).path(t.blank), errno.EINVAL),
            (t.out, Flow.lsp(t.id, t.dst, lsp_id=2).path(t.blank), errno.EINVAL),
            (looped, looped.path(t.blank), errno.EINVAL),
            (t.lsp, t.lsp.path(t.blank), errno.EADDRNOTAVAIL),
            (t.lsp, t.lsp.resv(t.blank), errno.ENOENT),
            (t.into, t.into.resv(t.blank), errno.ENOENT)):
        refused(lambda: t.module.originate(flow, message), number)
    for flow, kind, number in ((t.out, PATH, errno.ENOENT), (t.lsp, PATH, errno.ENOENT),
                               (t.lsp, RESV, errno.ENOENT), (t.lsp, PATH_ERR, errno.EINVAL)):
        refused(lambda: t.module.withdraw(flow, kind), number)
    ktap.eq(t.module.totals()["sessions"], 1)
    t.module.set(max_sessions=1)
    refused(lambda: t.module.originate(t.out, path), errno.ENOSPC)
    t.module.set(mode="observe")
    refused(lambda: t.module.originate(t.out, path), errno.EOPNOTSUPP)


def check_jitter(t: Ends, wire: Capture, messages: dict[Flow, Message], period: float) -> None:
    """RFC 2205 3.7. A busy guest sends late, so one round in time is all that can be asked."""
    def round_is_in_time() -> bool:
        began, seen = time.time(), dict[Obj, list[float]]()
        for flow, message in messages.items():
            t.module.originate(flow, message)
        while len(seen) < len(messages) or min(map(len, seen.values())) < 3:
            session = wire.recv().message.one(o.SESSION)
            seen.setdefault(session, []).append(wire.stamp())
        for flow, message in messages.items():
            t.module.withdraw(flow, message.type)
        wire.drain()
        ktap.check(all(at[1] - began > 0.45 * period for at in seen.values()), "an early refresh")
        gaps = [(at[2] - at[1]) / period for at in seen.values()]
        return 0.45 < min(gaps) < 0.8 and 1.2 < max(gaps) < 1.55
    ktap.wait_for(round_is_in_time, "refreshes that spread from 0.5 R to 1.5 R", 8 * ktap.TIMEOUT)


@ktap.case
def paths_are_refreshed_with_jitter() -> None:
    t = Ends(IPV4)
    flows = [Flow.lsp(t.id, t.dst, tunnel=n) for n in range(16)]
    check_jitter(t, t.c.end.capture(), {f: f.path(t.blank, refresh_ms=600) for f in flows}, 0.6)


@ktap.case
def resvs_are_refreshed_with_jitter() -> None:
    t = Ends(IPV6)
    flows = [Flow.lsp(t.a.id, t.id, tunnel=n) for n in range(16)]
    for flow in flows:
        t.end(flow)
    check_jitter(t, t.a.end.capture(), {f: f.resv(t.blank, refresh_ms=600) for f in flows}, 0.6)


@ktap.case
def unanswered_path_is_repeated_with_back_off() -> None:
    t = Ends(IPV6)
    answered = Flow.lsp(t.id, t.dst, tunnel=2)
    t.start(answered, o.explicit_route(t.d.addr), via=t.d)
    t.d.send(t.d.resv(answered))
    t.d.drain()
    began = time.monotonic()
    t.module.originate(t.out, path := t.out.path(t.blank, refresh_ms=600000))
    for earliest in (0, 0.95, 2.9):
        ktap.eq(t.c.recv(), t.c.down(t.out, path, hops=0))
        ktap.check(time.monotonic() - began >= earliest, f"a Path came before {earliest} s")
    ktap.eq(t.d.drain(), [], "repeats of the Path that was answered")


@ktap.each_family
def ends_carry_local_alarms(fam: Family) -> None:
    t = Ends(fam)
    path, resv, alarm = t.start(t.out), t.answer(t.into), o.alarm_spec(t.id)
    for down, up in ((t.out, t.into), (t.c.end.peer.index, t.a.end.peer.index)):
        for target in (down, up):
            t.module.raise_alarm(target, alarm)
        t.c.expect(t.c.down(t.out, path.before(o.SENDER_TEMPLATE, alarm), hops=0))
        t.a.expect(t.a.up(resv.before(o.STYLE, alarm)))
        for target in (down, up):
            t.module.clear_alarm(target)
        t.c.expect(t.c.down(t.out, path, hops=0))
        t.a.expect(t.a.up(resv))


@ktap.each_family
def ends_answer_diagnostics(fam: Family) -> None:
    t = Ends(fam)
    t.start(t.out)
    t.c.send(t.c.resv(t.out))
    t.answer(t.into)
    listener = t.net["c"].listen(fam)
    for flow, hops, phop in ((t.out, 0, fam.zero), (t.into, 1, t.a.addr)):
        t.c.send(Query(flow.session, o.hop(t.c.addr), t.c.router, flow.sender, t.c.addr,
                       listener.port, max_hops=hops).message())
        response, = Query.parse(listener.recv().message).responses
        ktap.eq((response.phop, response.error, sorted(response.objects)),
                (phop, 0, sorted([o.tspec(), flow.filter, o.flowspec(), o.style(o.FF)])))


@ktap.each_family
def errors_that_end_here_are_told(fam: Family) -> None:
    t = Ends(fam)
    path = t.start(t.out)
    t.c.send(t.c.resv(t.out))
    for flags, resvs in ((0, 1), (o.PATH_STATE_REMOVED, 0)):
        t.c.send(error := t.out.path_err(o.error_spec(t.dst, 2, 5, flags)))
        told = t.agent.asked("failed")
        ktap.eq((told.entry.message, told.error), (path, error))
        t.holds(paths=1, resvs=resvs)
    t.answer(t.into)
    t.a.send(error := t.into.resv_err(t.a.addr, o.error_spec(t.a.addr, 1, 2)))
    told = t.agent.asked("failed")
    ktap.eq((told.entry.message, told.error), (t.a.path(t.into), error))
    t.a.expect()


@ktap.each_family
def sender_with_no_way_out_is_told(fam: Family) -> None:
    t = Ends(fam)
    lost = Flow.lsp(t.id, t.nowhere)
    for flow, extra, value in ((lost, [], 5), (t.out, [o.explicit_route(t.dst)], 2)):
        t.module.originate(flow, flow.path(t.blank, *extra))
        ktap.eq(t.agent.asked("failed").error, flow.path_err(o.error_spec(t.id, 24, value)))
    t.c.expect()


ktap.main()
