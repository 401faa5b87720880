#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Local alarms in relayed Paths and Resvs (RFC 4783 3.1.2), and ADMIN_STATUS (3.2)."""

from lib import ktap
from lib import objects as o
from lib.capture import settle
from lib.diagnostic import Query, select
from lib.flow import Flow
from lib.message import MAX_LENGTH, PATH, RESV, Message, Obj
from lib.packet import IPV4, Family
from lib.relay import Rig


class Lsp(Rig):
    """An LSP that is up from a to c, and the messages that these two last sent."""

    def __init__(self, fam: Family) -> None:
        super().__init__(fam)
        self.module = self.r.module
        self.way_in, self.way_out = self.a.end.peer.index, self.c.end.peer.index
        self.path, self.resv = self.signal(self.lsp), self.reserve(self.lsp)
        self.alarm = self.spec(8)

    def spec(self, cause: int, severity: int = 3) -> Obj:
        return o.alarm_spec(self.r.router_id(self.fam), cause, severity, text=b"local")

    def send_path(self, *extra: Obj) -> None:
        self.path = self.a.path(self.lsp, *extra)
        self.a.send_down(self.lsp, self.path)

    def send_resv(self, *extra: Obj) -> None:
        self.resv = self.c.resv(self.lsp, *extra)
        self.c.send(self.resv)

    def path_carries(self, *local: Obj) -> None:
        self.c.expect(self.c.down(self.lsp, self.path.before(o.SENDER_TEMPLATE, *local)))

    def resv_carries(self, *local: Obj) -> None:
        self.a.expect(self.a.up(self.resv.before(o.STYLE, *local)))

    def both_carry(self, *local: Obj) -> None:
        """A Path and a Resv go out. Being answered, neither is due for another 45 s."""
        self.path_carries(*local)
        self.resv_carries(*local)

    def refreshes_carry(self, *local: Obj) -> None:
        self.a.send_down(self.lsp, self.path)
        self.c.send(self.resv)
        self.both_carry(*local)


def alarms_in(message: Message) -> list[Obj]:
    return sorted(message.all(o.ALARM_SPEC))


@ktap.each_family
def raised_changed_and_cleared_at_once(fam: Family) -> None:
    t = Lsp(fam)
    for target in (t.lsp, t.way_in, t.way_out):
        for alarm in (t.alarm, t.spec(8, severity=2)):
            t.module.raise_alarm(target, alarm)
            t.both_carry(alarm)
            t.refreshes_carry(alarm)
            ktap.eq([entry.alarms for entry in t.module.state()], [(alarm,), ()])
        t.module.clear_alarm(target, 8)
        t.both_carry()
        t.refreshes_carry()
    ktap.eq([entry.message for entry in t.module.state()], [t.path, t.resv], "stored state")


@ktap.each_family
def causes_are_cleared_singly_or_together(fam: Family) -> None:
    t = Lsp(fam)

    def both_hold(*causes: int) -> None:
        for neighbour in (t.a, t.c):
            ktap.eq(alarms_in(neighbour.recv().message), [t.spec(cause) for cause in causes])
    for target in (t.lsp, t.way_out):
        for cause in (1, 2, 3):
            t.module.raise_alarm(target, t.spec(cause), cause=cause)
            both_hold(*range(1, cause + 1))
        t.module.clear_alarm(target, 2)
        both_hold(1, 3)
        t.module.clear_alarm(target)
        both_hold()


@ktap.each_family
def other_lsps_are_left_alone(fam: Family) -> None:
    t = Lsp(fam)
    other = Flow.lsp(t.a.id, t.dst, lsp_id=2)
    t.module.raise_alarm(t.b.end.peer.index, t.spec(1), cause=1)
    t.module.raise_alarm(t.lsp, t.alarm)
    t.both_carry(t.alarm)
    path = t.b.path(other)
    t.b.send_down(other, path)
    t.c.expect(t.c.down(other, path.before(o.SENDER_TEMPLATE, t.spec(1))))
    t.c.send(t.c.resv(other))
    t.b.expect(t.b.up(t.c.resv(other, t.spec(1))))
    t.signal(Flow.lsp(t.a.id, t.dst, tunnel=2))


@ktap.each_family
def later_lsps_and_plain_flows_carry_it(fam: Family) -> None:
    both = o.alarm_spec("192.0.2.1"), o.alarm_spec("2001:db8::1")
    # With one ALARM_SPEC given, it stands in for the other.
    for given, sent in ((both, fam.pick(*both)), (both[:1], both[0]), (both[1:], both[1])):
        t = Rig(fam)
        t.r.module.raise_alarm(t.c.end.peer.index, *given)
        for flow in (t.lsp, t.flow):
            t.a.send_down(flow, t.a.path(flow))
            t.c.expect(t.c.down(flow, t.a.path(flow).before(o.SENDER_TEMPLATE, sent)))
            t.c.send(t.c.resv(flow))
            t.a.expect(t.a.up(t.c.resv(flow, sent)))


@ktap.each_family
def once_when_in_and_out_by_one_interface(fam: Family) -> None:
    t = Rig(fam)
    alarm, phop = o.alarm_spec(t.c.router), t.c.alias(t.c.id)
    t.r.module.raise_alarm(t.c.end.peer.index, alarm)
    phop.send_down(t.lsp, phop.path(t.lsp))
    ktap.eq(alarms_in(t.c.recv(PATH).message), [alarm])
    t.c.send(t.c.resv(t.lsp))
    ktap.eq(alarms_in(t.c.recv(RESV).message), [alarm])


@ktap.each_family
def once_in_a_resv_for_two_senders(fam: Family) -> None:
    t = Rig(fam)
    one, two = t.lsp, Flow.lsp(t.a.id, t.dst, lsp_id=2)
    shared, own = o.alarm_spec(t.c.router), o.alarm_spec(t.c.router, 9)
    t.r.module.raise_alarm(t.c.end.peer.index, shared)
    for flow in (one, two):
        t.a.send_down(flow, t.a.path(flow))
    t.c.drain()
    t.c.send(t.c.resv(one, style=o.SE).plus(two.filter, o.label(102)))
    ktap.eq(alarms_in(t.a.recv(RESV).message), [shared])
    t.r.module.raise_alarm(two, own, cause=9)
    ktap.eq(alarms_in(t.a.recv(RESV).message), [shared, own])


@ktap.each_family
def alarm_follows_the_way_out(fam: Family) -> None:
    t = Lsp(fam)
    t.module.raise_alarm(t.way_out, t.alarm)
    t.both_carry(t.alarm)
    t.module.raise_alarm(t.d.end.peer.index, t.spec(1), cause=1)
    t.r.route(t.dst, t.d.addr)
    t.send_path()
    t.d.expect(t.d.down(t.lsp, t.path.before(o.SENDER_TEMPLATE, t.spec(1))))
    t.a.drain()
    t.d.send(t.d.resv(t.lsp))
    t.a.expect(t.a.up(t.d.resv(t.lsp, t.spec(1))))


@ktap.each_family
def lsp_alarm_outlives_a_change_but_not_a_tear(fam: Family) -> None:
    t = Lsp(fam)
    t.module.raise_alarm(t.lsp, t.alarm)
    t.both_carry(t.alarm)
    t.send_path(o.session_attribute(b"renamed"))
    t.path_carries(t.alarm)
    t.c.send(t.c.resv_tear(t.lsp))
    t.a.expect(t.a.up(t.c.resv_tear(t.lsp)))
    t.a.send_down(t.lsp, t.a.path_tear(t.lsp))
    t.c.expect(t.c.down(t.lsp, t.a.path_tear(t.lsp)))
    ktap.eq(t.module.alarms(), [])
    t.signal(t.lsp)
    t.reserve(t.lsp)


@ktap.each_family
def admin_status_withdraws_and_restores(fam: Family) -> None:
    t = Lsp(fam)
    theirs = o.alarm_spec(t.dst, 6)
    t.send_path(theirs)
    t.send_resv(theirs)
    t.both_carry()
    for target in (t.lsp, t.way_out):
        t.module.raise_alarm(target, t.alarm)
        t.both_carry(t.alarm)
        for send in (t.send_path, t.send_resv):
            # An absent ADMIN_STATUS is one of zeros; R, T and D do not matter here.
            for bits, restored in ((o.INHIBIT_ALARMS, []),
                                   (o.ADMIN_DOWN, [o.admin_status(0x80000005)])):
                send(o.admin_status(bits), theirs)
                t.both_carry()
                send(*restored, theirs)
                t.both_carry(t.alarm)
        t.module.clear_alarm(target)
        t.both_carry()


@ktap.each_family
def inhibited_until_both_directions_clear(fam: Family) -> None:
    t = Lsp(fam)
    inhibit = o.admin_status(o.INHIBIT_ALARMS)
    t.send_path(inhibit)
    t.send_resv(inhibit)
    t.both_carry()
    t.module.raise_alarm(t.lsp, t.alarm)
    t.send_path()
    t.path_carries()
    ktap.eq([entry.alarms for entry in t.module.state(PATH)], [()])
    t.c.send(t.c.resv_tear(t.lsp))
    t.path_carries(t.alarm)


@ktap.each_family
def policy_overrides_admin_status(fam: Family) -> None:
    t = Lsp(fam)
    t.module.raise_alarm(t.lsp, t.alarm)
    t.both_carry(t.alarm)
    t.send_path(o.admin_status(o.INHIBIT_ALARMS | o.ADMIN_DOWN))
    t.both_carry()
    t.module.set(obey_admin_status=0)
    t.both_carry(t.alarm)
    t.refreshes_carry(t.alarm)
    t.module.set(obey_admin_status=1)
    t.both_carry()


@ktap.each_family
def policy_stops_local_alarms_only(fam: Family) -> None:
    t = Lsp(fam)
    t.send_path(o.alarm_spec(t.a.id))
    t.send_resv(o.alarm_spec(t.dst))
    t.both_carry()
    for target in (t.lsp, t.way_in):
        t.module.raise_alarm(target, t.alarm)
        t.both_carry(t.alarm)
        t.module.set(local_alarms=0)
        t.both_carry()
        t.refreshes_carry()
        t.module.set(local_alarms=1)
        t.both_carry(t.alarm)
        t.module.clear_alarm(target)
        t.both_carry()


@ktap.each_family
def merged_with_those_of_all_next_hops(fam: Family) -> None:
    t = Lsp(fam)
    second = t.c.alias(t.c.id)
    first_says, second_says = o.alarm_spec(t.c.addr), o.alarm_spec(second.addr)
    t.module.raise_alarm(t.lsp, t.alarm)
    t.both_carry(t.alarm)
    for sender, message, carried in (
            (t.c, t.c.resv(t.lsp, first_says), [first_says]),
            (second, second.resv(t.lsp, second_says), [first_says, second_says]),
            (t.c, t.c.resv(t.lsp), [second_says]),
            (second, second.resv_tear(t.lsp), [])):
        sender.send(message)
        ktap.eq(alarms_in(t.a.recv(RESV).message), sorted([t.alarm, *carried]))


@ktap.each_family
def diagnostics_report_received_and_local(fam: Family) -> None:
    t = Lsp(fam)
    received = [o.alarm_spec(t.a.id), o.alarm_spec(t.dst)]
    t.send_path(received[0])
    t.send_resv(received[1])
    t.both_carry()
    t.module.raise_alarm(t.way_out, t.alarm)
    t.both_carry(t.alarm)
    listener = t.net["c"].listen(fam)

    def reported(*pairs: tuple[int, int]) -> list[Obj]:
        t.c.send(Query(t.lsp.session, o.hop(t.c.addr), t.c.router, t.lsp.sender, t.c.addr,
                       listener.port, max_hops=1, select=select(*pairs)).message())
        return sorted(Query.parse(listener.recv().message).responses[0].objects)
    ktap.eq(reported((o.ALARM_SPEC, 0)), sorted([t.alarm, *received]))
    ktap.eq(reported((o.ALARM_SPEC, 7 - t.alarm.ctype), (o.STYLE, 0)), [o.style(o.FF)])
    t.module.set(withhold=[o.ALARM_SPEC])
    ktap.eq(reported((o.ALARM_SPEC, 0)), [])
    t.module.set(withhold=[], local_alarms=0)
    t.both_carry()
    ktap.eq(reported((o.ALARM_SPEC, 0)), sorted(received))


@ktap.each_family
def full_message_goes_without_them(fam: Family) -> None:
    t = Lsp(fam)
    t.module.raise_alarm(t.lsp, t.alarm)
    t.both_carry(t.alarm)
    for send, size, carries in ((t.send_path, t.path.size, t.path_carries),
                                (t.send_resv, t.resv.size, t.resv_carries)):
        room = MAX_LENGTH - size - t.alarm.size - 4
        for filler, carried in ((room - 128, [t.alarm]), (room + 4, [])):
            with t.r.counts(alarms_omitted=1 - len(carried), tx_too_big=0):
                send(Obj(250, 1, bytes(filler)))
            carries(*carried)


@ktap.case
def at_most_32_in_a_message() -> None:
    t = Rig(IPV4)
    flows = [Flow.lsp(t.a.id, t.dst, lsp_id=n) for n in range(5)]
    raised = set()
    for number, flow in enumerate(flows):
        t.a.send_down(flow, t.a.path(flow))
        settle()
        for cause in range(8 * number, 8 * number + 8):
            raised.add(spec := o.alarm_spec(t.c.router, cause))
            t.r.module.raise_alarm(flow, spec, cause=cause)
    t.c.drain()
    with t.r.counts(alarms_omitted=8):
        t.c.send(t.c.resv(flows[0], style=o.SE).plus(
            *(obj for flow in flows[1:] for obj in (flow.filter, o.label(16)))))
    ktap.eq(len(raised.intersection(t.a.recv(RESV).message.all(o.ALARM_SPEC))), 32)


@ktap.case
def every_lsp_of_many_is_told() -> None:
    t = Lsp(IPV4)
    flows = [Flow.lsp(t.a.id, t.dst, tunnel=n) for n in range(1, 601)]
    for flow in flows:
        t.a.send_down(flow, t.a.path(flow))
        t.c.send(t.c.resv(flow))
    settle()
    t.holds(paths=600, resvs=600)
    wires = t.c.end.capture(), t.a.end.capture()

    def all_carry(*alarms: Obj) -> None:
        for wire in wires:
            waiting = {flow.session for flow in flows}
            while waiting:
                message = wire.recv().message
                if tuple(message.all(o.ALARM_SPEC)) == alarms:
                    waiting.discard(message.one(o.SESSION))
    # The second overtakes the first while that is still being spread.
    t.module.raise_alarm(t.way_out, t.spec(8, severity=5))
    t.module.raise_alarm(t.way_out, t.alarm)
    all_carry(t.alarm)


ktap.main()
