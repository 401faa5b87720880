#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""A repair point (RFC 4920 6.4): which errors are held, and what each answer does."""

import errno

from lib import ktap
from lib import objects as o
from lib.decider import DecidedRig, Question
from lib.flow import Flow
from lib.message import PATH_ERR, RESV_ERR, Message, Obj
from lib.netlink import refused
from lib.packet import IPV4, Family

SEGMENT = o.lsp_attributes(o.SEGMENT)


class Repair(DecidedRig):
    """An LSP that is up through c, and may be repaired anywhere."""

    def __init__(self, fam: Family) -> None:
        super().__init__(fam)
        self.path, self.resv = self.establish(SEGMENT)
        self.detour = o.explicit_route(self.d.addr, o.loose(self.dst))
        self.tear = self.a.path_tear(self.lsp)

    def blockage(self, *tlvs: bytes, flags: int = 0) -> Obj:
        return o.if_id_error(self.dst, 1, 2, o.address_tlv(1, self.dst), *tlvs, flags=flags)

    def fail(self, error: Obj) -> Question:
        self.c.send(self.lsp.path_err(error))
        return self.agent.asked("repair")

    def takes_detour(self) -> None:
        self.c.expect(self.c.down(self.lsp, self.tear))
        self.d.expect(self.d.down(self.lsp, self.path.before(o.LSP_ATTRIBUTES, self.detour)))


@ktap.each_family
def flags_say_who_repairs(fam: Family) -> None:
    t = DecidedRig(fam, labels="pass")
    error = o.error_spec(t.dst, 1, 2)
    for wishes, repairs in (([], [o.SEGMENT]), (["border"], [o.SEGMENT, o.BOUNDARY])):
        t.agent.attach(*wishes)
        for flags in (0, o.END_TO_END, o.BOUNDARY, o.SEGMENT):
            t.signal(t.lsp, o.lsp_attributes(flags))
            t.c.send(t.lsp.path_err(error))
            if flags in repairs:
                question, early = t.agent.asked("repair"), t.a.drain()
                t.agent.accept(question)
                ktap.eq((question.error, early), (t.lsp.path_err(error), []))
            t.reported(error)
            t.agent.expect_none()


@ktap.each_family
def notices_and_the_limit_are_not_held(fam: Family) -> None:
    t = Repair(fam)
    with t.r.counts(errors_held=0, questions_asked=0):
        for code, value in ((25, 3), (24, 22)):
            t.c.send(t.lsp.path_err(error := o.error_spec(t.dst, code, value)))
            t.reported(error)


@ktap.each_family
def route_repairs_it(fam: Family) -> None:
    t = Repair(fam)
    with t.r.counts(errors_held=1, errors_repeated=1, path_rerouted=1, tx_path_err=0):
        question = t.fail(t.blockage())
        t.c.send(t.lsp.path_err(t.blockage()))
        t.a.expect()
        t.agent.accept(question, t.detour)
    t.takes_detour()
    refused(lambda: t.agent.accept(question), errno.ESTALE)
    with t.r.counts(wrong_hop=2):
        t.c.send(t.lsp.path_err(t.blockage()))
        t.c.send(t.resv)
    t.d.send(resv := t.d.resv(t.lsp, label=2000))
    question = t.agent.asked("reserve")
    ktap.eq((question.entry.neighbour, question.entry.labels[1]), (t.d.addr, 2000))
    t.agent.accept(question, label=16)
    t.a.expect(t.a.up(resv.swap(o.label(16))))


@ktap.each_family
def route_that_leads_nowhere_is_asked_about(fam: Family) -> None:
    t = Repair(fam)
    t.agent.accept(t.fail(t.blockage()), o.explicit_route(t.nowhere))
    question = t.agent.asked("repair")
    t.agent.accept(question, t.detour)
    ktap.eq(o.parse_error((question.error or Message(0)).one(o.ERROR_SPEC)), (t.a.router, 24, 2, 0))
    t.takes_detour()
    t.a.expect()


@ktap.each_family
def refusal_replaces_the_error_spec(fam: Family) -> None:
    t = Repair(fam)
    ours = o.if_id_error(t.a.router, 24, 22, o.address_tlv(1, t.c.router),
                         o.if_id_tlv(27, o.address_tlv(1, t.dst) * 40))
    t.c.send(t.lsp.path_err(t.blockage(), o.user_error(b"full")))
    question = t.agent.asked("repair")
    refused(lambda: t.agent.refuse(question, 24, 22), errno.EINVAL)
    t.agent.refuse_with(question, ours)
    t.a.expect(t.a.direct(t.lsp.path_err(ours, o.user_error(b"full"))))
    t.holds(paths=1, resvs=1)


@ktap.each_family
def path_state_goes_when_the_error_does(fam: Family) -> None:
    for theirs in (True, False):
        with ktap.scope():
            t = Repair(fam)
            removed = t.blockage(flags=o.PATH_STATE_REMOVED)
            if theirs:
                t.agent.accept(t.fail(removed))
            else:
                t.agent.refuse_with(t.fail(t.blockage()), removed)
            t.reported(removed)
            # RFC 3473 4.4: a tear goes only to where there is still state.
            t.c.expect(*[t.c.down(t.lsp, t.tear)] * (not theirs))
            ktap.eq(t.module.totals()["bytes"], 0)


@ktap.each_family
def repair_keeps_the_state_that_downstream_removed(fam: Family) -> None:
    t = Repair(fam)
    t.agent.accept(t.fail(t.blockage(flags=o.PATH_STATE_REMOVED)), t.detour)
    t.takes_detour()
    t.a.expect()
    t.holds(paths=1, resvs=0)


@ktap.each_family
def tear_drops_a_held_error(fam: Family) -> None:
    t = Repair(fam)
    question = t.fail(t.blockage())
    t.a.send_down(t.lsp, t.tear)
    t.c.expect(t.c.down(t.lsp, t.tear))
    refused(lambda: t.agent.accept(question), errno.ENOENT)
    ktap.eq(t.module.totals()["bytes"], 0)


@ktap.case
def unanswered_error_is_relayed_in_terms_of_the_route_received() -> None:
    t = DecidedRig(IPV4)
    received, blocked = (t.a.router, o.loose(t.dst)), o.address_tlv(1, t.d.id)
    path = t.a.path(t.lsp, o.explicit_route(*received), SEGMENT)
    t.agent.accept(t.ask(t.lsp, path), o.explicit_route(t.d.addr, t.dst))
    error = t.lsp.path_err(o.if_id_error(t.d.addr, 1, 2, blocked, *o.route_context(t.d.addr)))
    for held in (1, 0):
        with t.r.counts(errors_held=held, questions_timed_out=held, tx_path_err=1):
            t.d.send(error)
        t.reported(o.if_id_error(t.d.addr, 1, 2, blocked, *o.route_context(*received)))
        t.agent.close()


@ktap.each_family
def own_blockage_is_put_to_the_agent(fam: Family) -> None:
    t = Repair(fam)
    t.r.route(t.dst, None)
    t.a.send_down(t.lsp, t.path)
    t.agent.accept(t.agent.asked("repair"))
    t.reported(t.a.report(24, 5, t.c.router))
    # For a new Path it is a question of admission.
    new = Flow.lsp(t.a.id, t.dst, tunnel=2)
    question = t.ask(new, path := t.a.path(new, SEGMENT))
    t.agent.accept(question, t.detour)
    ktap.eq((question.reason, question.entry.out_ifindex), ("refused_no_route", None))
    t.d.expect(t.d.down(new, path.before(o.LSP_ATTRIBUTES, t.detour)))


@ktap.each_family
def agents_refusal_is_a_report(fam: Family) -> None:
    t = DecidedRig(fam)
    node = o.if_id_tlv(8, bytes([192, 0, 2, 7]))
    t.agent.refuse(t.ask(t.lsp, t.a.path(t.lsp, SEGMENT)), 1, 2, tlvs=node)
    t.reported(t.a.report(1, 2, t.c.router, node))
    t.admit(t.lsp, SEGMENT)
    t.c.send(t.c.resv(t.lsp))
    t.agent.refuse(t.agent.asked("reserve"), 1, 2)
    got = t.c.recv(RESV_ERR).message.one(o.ERROR_SPEC)
    ktap.check(got.ctype == fam.ctype + 2 and o.address_tlv(1, t.c.router) in got.body, repr(got))


@ktap.each_family
def agent_reroutes_and_preempts_unasked(fam: Family) -> None:
    t = Repair(fam)
    t.module.reroute(t.lsp, t.detour)
    t.takes_detour()
    t.module.reroute(t.lsp)
    t.d.expect(t.d.down(t.lsp, t.tear))
    t.c.expect(t.c.down(t.lsp, t.path))
    t.module.send_error(t.lsp, PATH_ERR, 2, 5, flags=o.PATH_STATE_REMOVED)
    ktap.eq(o.parse_error(t.a.recv(PATH_ERR).message.one(o.ERROR_SPEC)),
            (t.a.router, 2, 5, o.PATH_STATE_REMOVED))
    t.c.expect(t.c.down(t.lsp, t.tear))
    refused(lambda: t.module.reroute(t.lsp, t.detour), errno.ENOENT)


ktap.main()
