#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Attaching an agent, and the questions of admission and labels."""

import errno

from lib import ktap
from lib import objects as o
from lib.decider import DecidedRig, Decider, Question
from lib.flow import Flow
from lib.message import PATH, RESV
from lib.module import ATTACH
from lib.netlink import refusal, refused
from lib.node import unprivileged
from lib.packet import IPV4, IPV6, Family
from lib.relay import Rig, bare_tear, sort_flows


@ktap.case
def one_agent_in_a_namespace() -> None:
    t = Rig(IPV4)
    module = t.r.module
    module.set(labels="swap")
    with unprivileged():
        ktap.eq(refusal(lambda: module.request(ATTACH)).errno, errno.EPERM)
    first = Decider(t.r)
    ktap.eq([t.net[name].module.has_agent() for name in "ra"], [True, False])
    refused(lambda: Decider(t.r), errno.EBUSY)
    Decider(t.net["a"])
    ktap.check(t.r.module.has_agent(), "a refused socket unseated the agent")
    first.close()
    ktap.check(not t.r.module.has_agent(), "the agent outlived its socket")
    t.refuses(t.lsp, t.a.path(t.lsp), "refused_no_label", 24, 9)
    second = Decider(t.r)
    t.a.send_down(t.lsp, t.a.path(t.lsp))
    second.asked("admit")


@ktap.each_family
def asked_only_where_it_has_a_say(fam: Family) -> None:
    t = DecidedRig(fam, labels="pass")
    for flow in (t.flow, t.lsp):
        t.signal(flow)
        t.reserve(flow)
    t.agent.expect_none()
    t.admit(Flow.lsp(t.a.id, t.dst, tunnel=2), o.exclude_route(t.d.addr))
    t.agent.attach("admit_all")
    plain = Flow.udp(t.a.id, t.dst, port=9)
    t.admit(plain)
    t.c.send(resv := t.c.resv(plain))
    t.agent.accept(t.agent.asked("reserve"))
    t.a.expect(t.a.up(resv))
    # Without a label to give, a dead agent holds nothing up.
    t.agent.close()
    t.reserve(plain, rate=5000)


@ktap.each_family
def path_is_held_until_admitted(fam: Family) -> None:
    t = DecidedRig(fam)
    path = t.a.path(t.lsp)
    question = t.ask(t.lsp, path)
    early, repeated = t.c.drain(), t.ask(t.lsp, path)
    t.agent.accept(question)
    ktap.eq((early, repeated.token), ([], question.token))
    t.c.expect(t.c.down(t.lsp, path))
    held = question.entry
    ktap.eq((held.message, held.state_id, held.flags, question.reason),
            (path, None, ("swaps",), None))
    ktap.eq((held.ifindex, held.out_ifindex, held.out_addr, held.neighbour),
            (t.a.end.peer.index, t.c.end.peer.index, t.c.router, t.c.addr))
    ktap.eq([entry.flags for entry in t.module.state()], [("admitted", "swaps")])


@ktap.each_family
def route_replaces_the_one_received(fam: Family) -> None:
    t = DecidedRig(fam)
    route = o.explicit_route(t.d.addr, o.loose(t.dst)), o.exclude_route(t.c.addr)
    path = t.a.path(t.lsp, o.explicit_route(t.a.router, t.c.addr), o.exclude_route(t.nowhere))
    sent = path.swap(route[0]).without(o.EXCLUDE_ROUTE).before(o.SENDER_TEMPLATE, route[1])
    t.agent.accept(t.ask(t.lsp, path), *route)
    t.d.expect(t.d.down(t.lsp, sent))
    t.a.send_down(t.lsp, path.plus(o.alarm_spec(t.a.id)))
    t.d.expect(t.d.down(t.lsp, sent.plus(o.alarm_spec(t.a.id))))
    t.c.expect()
    ktap.eq(t.module.state()[0].route, route)
    # It holds for only as long as the route received does.
    path = path.swap(o.explicit_route(t.a.router, t.c.addr, t.dst))
    t.agent.accept(t.ask(t.lsp, path))
    t.c.expect(t.c.down(t.lsp, path.swap(o.explicit_route(t.c.addr, t.dst))))
    t.d.expect(t.d.down(t.lsp, t.a.path_tear(t.lsp)))


@ktap.each_family
def bad_route_is_refused(fam: Family) -> None:
    t = DecidedRig(fam)
    question = t.ask(t.lsp, t.a.path(t.lsp))
    for route in ([o.explicit_route()], [o.label(1)], [o.explicit_route(bytes(4))],
                  [o.exclude_route(t.c.addr), o.explicit_route(t.d.addr)]):
        refused(lambda: t.agent.accept(question, *route), errno.EINVAL)
    refused(lambda: t.agent.accept(question, o.explicit_route(t.dst)), errno.EHOSTUNREACH)
    t.a.expect(t.a.path_err(t.lsp, 24, 2))
    ktap.eq(t.module.totals(), {"sessions": 0, "paths": 0, "resvs": 0, "bytes": 0})


@ktap.each_family
def refusal_is_a_path_err_and_keeps_the_older_path(fam: Family) -> None:
    t = DecidedRig(fam)
    with t.r.counts(refused_by_agent=1, path_new=0):
        t.agent.refuse(t.ask(t.lsp, t.a.path(t.lsp)), 2, 3)
    t.a.expect(t.a.path_err(t.lsp, 2, 3))
    path, resv = t.establish()
    question = t.ask(t.lsp, path.swap(o.tspec(9e6)))
    t.agent.refuse(question, 1, 2)
    t.a.expect(t.a.direct(t.lsp.path_err(o.error_spec(t.a.router, 1, 2)).swap(o.tspec(9e6))))
    t.c.expect()
    state = t.module.state()
    ktap.eq([entry.message for entry in state], [path, resv])
    ktap.eq(question.entry.state_id, state[0].state_id)


@ktap.each_family
def refusal_may_remove_path_state(fam: Family) -> None:
    t = DecidedRig(fam)
    t.establish()
    question = t.ask(t.lsp, t.a.path(t.lsp, o.session_attribute(setup=0)))
    t.agent.refuse(question, 2, 3, o.PATH_STATE_REMOVED)
    t.reported(o.error_spec(t.a.router, 2, 3, o.PATH_STATE_REMOVED))
    t.holds(paths=0, resvs=0)
    t.c.expect(t.c.down(t.lsp, t.a.path_tear(t.lsp)))


@ktap.each_family
def stale_answers_do_nothing(fam: Family) -> None:
    t = DecidedRig(fam)
    first = t.ask(t.lsp, t.a.path(t.lsp))
    second = t.ask(t.lsp, path := t.a.path(t.lsp).swap(o.tspec(5000)))
    for stale in (first, second._replace(kind="reserve"), second._replace(kind="repair")):
        refused(lambda: t.agent.accept(stale, label=16), errno.ESTALE)
    t.agent.accept(second)
    refused(lambda: t.agent.refuse(second, 1, 2), errno.ESTALE)
    t.c.expect(t.c.down(t.lsp, path))
    # The sender takes a change back before it is answered.
    third = t.ask(t.lsp, t.a.path(t.lsp))
    t.a.send_down(t.lsp, path)
    t.c.expect(t.c.down(t.lsp, path))
    refused(lambda: t.agent.accept(third), errno.ESTALE)
    t.a.expect()


@ktap.each_family
def tear_ends_the_wait(fam: Family) -> None:
    t = DecidedRig(fam)
    question = t.ask(t.lsp, t.a.path(t.lsp))
    t.a.send_down(t.lsp, t.a.path_tear(t.lsp))
    t.c.expect()
    refused(lambda: t.agent.accept(question), errno.ENOENT)
    ktap.eq(t.module.totals(), {"sessions": 0, "paths": 0, "resvs": 0, "bytes": 0})
    # So does a change of mode.
    t.ask(t.lsp, t.a.path(t.lsp))
    t.module.set(mode="observe")
    ktap.eq(t.module.totals()["bytes"], 0)


@ktap.case
def unanswered_new_lsp_is_refused_and_established_one_goes_on() -> None:
    t = DecidedRig(IPV6)
    path, resv = t.establish()
    new = Flow.lsp(t.a.id, t.dst, tunnel=2)
    with t.r.counts(questions_timed_out=2, refused_no_label=1):
        late = t.ask(new, t.a.path(new))
        t.ask(t.lsp, path := path.swap(o.tspec(5000)))
    t.a.expect(t.a.path_err(new, 24, 9))
    t.c.expect(t.c.down(t.lsp, path))
    refused(lambda: t.agent.accept(late), errno.ENOENT)
    t.c.send(resv)
    t.a.expect(t.a.up(resv.swap(o.label(16))))


@ktap.each_family
def refreshes_and_alarms_ask_nothing(fam: Family) -> None:
    t = DecidedRig(fam)
    t.establish()
    with t.r.counts(questions_asked=0, resv_waiting=0):
        for extra in ([], [o.alarm_spec(t.dst)], [o.admin_status(o.INHIBIT_ALARMS)]):
            t.signal(t.lsp, *extra)
            t.c.send(resv := t.c.resv(t.lsp, *extra))
            t.a.expect(t.a.up(resv.swap(o.label(16))))
    t.admit(t.lsp, o.session_attribute(hold=0))
    t.agent.expect_none()


@ktap.each_family
def resv_waits_for_its_label(fam: Family) -> None:
    t = DecidedRig(fam)
    t.admit(t.lsp)
    resv = t.c.resv(t.lsp)
    with t.r.counts(resv_waiting=2, questions_asked=2, tx_resv=0):
        t.c.send(resv)
        t.c.send(resv)
    question, again = t.agent.asked("reserve"), t.agent.asked("reserve")
    ktap.eq((question.entry.labels, question.entry.reservation),
            ((None, 1000), (o.flowspec(), o.FF, t.c.addr)))
    ktap.eq([again.token, t.module.state(PATH)[0].token], [question.token] * 2)
    for label in (None, 1 << 20):
        refused(lambda: t.agent.accept(question, label=label), errno.EINVAL)
    t.agent.accept(question, label=0xFFFFF)
    t.a.expect(t.a.up(resv.swap(o.label(0xFFFFF))))
    entry = t.module.state(PATH)[0]
    ktap.eq((entry.labels, entry.token), ((0xFFFFF, 1000), None))
    refused(lambda: t.agent.accept(again, label=17), errno.ESTALE)


@ktap.each_family
def our_label_is_recorded(fam: Family) -> None:
    t = DecidedRig(fam)
    path = t.a.path(t.lsp, o.session_attribute(flags=2)).plus(o.record_route(t.a.addr))
    t.agent.accept(t.ask(t.lsp, path))
    t.c.recv(PATH)
    theirs = t.c.addr, o.label_subobject(1000)
    t.c.send(resv := t.c.resv(t.lsp).plus(o.record_route(*theirs)))
    t.agent.accept(t.agent.asked("reserve"), label=16)
    ours = t.a.router, o.label_subobject(16)
    t.a.expect(t.a.up(resv.swap(o.label(16), o.record_route(*ours, *theirs))))


@ktap.each_family
def changed_label_or_bandwidth_is_asked_again(fam: Family) -> None:
    t = DecidedRig(fam)
    t.establish()
    t.c.send(t.c.resv(t.lsp, label=3))
    overtaken = t.agent.asked("reserve")
    ktap.eq(overtaken.entry.labels, (16, 3))
    t.a.expect()
    t.grant(t.c.resv(t.lsp, label=3, rate=5000))
    refused(lambda: t.agent.accept(overtaken, label=16), errno.ESTALE)
    # A grant does not outlive its reservation.
    t.c.send(t.c.resv_tear(t.lsp))
    t.a.expect(t.a.up(t.c.resv_tear(t.lsp)))
    ktap.eq(t.module.state(PATH)[0].labels, (None, None))
    t.grant(t.c.resv(t.lsp, label=3, rate=5000), label=17)


@ktap.each_family
def denial_is_a_resv_err(fam: Family) -> None:
    t = DecidedRig(fam)
    t.admit(t.lsp)
    for upstream in ([], [t.a.up(t.c.resv_tear(t.lsp))]):
        t.c.send(resv := t.c.resv(t.lsp, label=7))
        t.agent.refuse(t.agent.asked("reserve"), 24, 6)
        t.c.expect(t.c.resv_err(resv, 24, 6))
        t.a.expect(*upstream, view=bare_tear)
        t.holds(paths=1, resvs=0)
        t.grant(t.c.resv(t.lsp))


@ktap.each_family
def make_before_break(fam: Family) -> None:
    t = DecidedRig(fam)
    old, new = t.lsp, Flow.lsp(t.a.id, t.dst, lsp_id=2)
    t.admit(old)
    alone = t.grant(t.c.resv(old, style=o.SE)).swap(o.label(16))
    t.admit(new)
    t.c.send(t.c.resv(old, style=o.SE).plus(new.filter, o.label(1001)))
    question = t.agent.asked("reserve")
    ktap.eq((question.entry.message, question.entry.labels), (t.a.path(new), (None, 1001)))
    t.a.expect(t.a.up(alone))
    t.agent.accept(question, label=17)
    t.a.expect(t.a.up(alone.plus(new.filter, o.label(17))), view=sort_flows)
    t.a.send_down(old, t.a.path_tear(old))
    t.c.expect(t.c.down(old, t.a.path_tear(old)))
    t.c.send(resv := t.c.resv(new, style=o.SE, label=1001))
    t.a.expect(t.a.up(resv.swap(o.label(17))))
    t.agent.expect_none()


@ktap.each_family
def lsps_outlive_the_agent(fam: Family) -> None:
    t = DecidedRig(fam)
    _, resv = t.establish()
    other = Flow.lsp(t.a.id, t.dst, tunnel=2)
    t.admit(other)
    t.agent.close()
    t.signal(t.lsp, o.session_attribute())
    t.c.send(resv)
    t.c.send(t.c.resv(other))
    t.a.expect(t.a.up(resv.swap(o.label(16))))
    # The next agent finds the labels, and the open question, in a dump.
    agent = Decider(t.r)
    up, waiting = sorted(t.module.state(PATH), key=lambda entry: entry.message.one(o.SESSION))
    ktap.eq((up.labels, up.token, waiting.labels), ((16, 1000), None, (None, 1000)))
    agent.accept(Question("reserve", waiting.token or 0, waiting), label=17)
    ktap.eq(t.a.recv(RESV), t.a.up(t.c.resv(other, label=17)))


ktap.main()
