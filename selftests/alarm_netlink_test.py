#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Raising, listing and clearing local alarms: lifetimes, limits and refusals."""

import socket
from errno import EINVAL, ENODEV, ENOENT, ENOSPC, EPERM, ERANGE

from lib import ktap, relay
from lib import objects as o
from lib.flow import Flow
from lib.message import Obj
from lib.module import ALARM_DEL, ALARM_SET, Alarm, Module, target_attrs
from lib.netlink import attr, refusal, refused, u8, u16, u32
from lib.node import unprivileged
from lib.packet import IPV4, Family
from lib.rig import Rig
from lib.topology import Network

SPEC4, SPEC6 = o.alarm_spec("192.0.2.1"), o.alarm_spec("2001:db8::1", text=b"six")


def sized(size: int) -> Obj:
    return o.alarm_spec("192.0.2.1", text=b"x" * (size - SPEC4.size - 4))


@ktap.each_family
def alarms_read_back(fam: Family) -> None:
    t = relay.Rig(fam)
    module, index = t.r.module, t.a.end.peer.index
    t.signal(t.lsp)
    module.raise_alarm(index, SPEC4, cause=65535)
    module.raise_alarm(index, sized(512), SPEC6, cause=65535, owner=1)
    module.raise_alarm(t.lsp, SPEC4, SPEC6, cause=0)
    on_interface, on_lsp = sorted(module.alarms(), key=lambda alarm: -alarm.cause)
    ktap.eq(on_interface, Alarm(index, 65535, sized(512), SPEC6, owner=1))
    ktap.eq(on_lsp, Alarm((t.lsp.session, t.lsp.sender), 0, SPEC4, SPEC6))
    ktap.eq(t.net["a"].module.alarms(), [], "another namespace's alarms")


@ktap.each_family
def only_interface_alarms_survive_a_change_of_mode(fam: Family) -> None:
    t = relay.Rig(fam)
    module, index = t.r.module, t.a.end.peer.index
    t.signal(t.lsp)
    module.raise_alarm(t.lsp, SPEC4, cause=1)
    module.raise_alarm(index, SPEC4, SPEC6)
    for mode in ("off", "observe", "transit"):
        module.set(mode=mode)
        ktap.eq(module.alarms(), [Alarm(index, 8, SPEC4, SPEC6)], f"alarms in mode {mode}")
    t.c.drain()
    t.a.send_down(t.lsp, t.a.path(t.lsp))
    ktap.eq(t.c.recv().message.all(o.ALARM_SPEC), [fam.pick(SPEC4, SPEC6)])


@ktap.each_family
def lsp_alarm_needs_relayed_path_state(fam: Family) -> None:
    t = relay.Rig(fam)
    t.signal(t.lsp)
    for flow in (Flow.lsp(t.a.id, t.dst, tunnel=2), Flow.lsp(t.a.id, t.dst, lsp_id=2)):
        refused(lambda: t.r.module.raise_alarm(flow, SPEC4), ENOENT)
    observer = Rig(fam).signal()
    ktap.check(refusal(lambda: observer.r.module.raise_alarm(observer.flow, SPEC4)).extack,
               "no explanation")
    ktap.eq(t.r.module.alarms() + observer.r.module.alarms(), [])


@ktap.case
def lsp_alarm_expires_with_its_path() -> None:
    t = relay.Rig(IPV4)
    t.signal(t.lsp)
    t.r.module.raise_alarm(t.lsp, SPEC4)
    with t.r.counts(path_expired=1):
        t.a.send_down(t.lsp, t.a.path(t.lsp, refresh_ms=20))
    ktap.eq((t.r.module.alarms(), t.r.module.totals()["bytes"]), ([], 0))


@ktap.case
def clearing_what_is_not_there() -> None:
    t = relay.Rig(IPV4)
    module = t.r.module
    t.signal(t.lsp)
    refused(lambda: module.clear_alarm(t.flow), ENOENT)
    for target in (t.lsp, t.a.end.peer.index):
        module.raise_alarm(target, SPEC4)
        refused(lambda: module.clear_alarm(target, 9), ENOENT)
        module.clear_alarm(target, 8)
        refused(lambda: module.clear_alarm(target, 8), ENOENT)
        refused(lambda: module.clear_alarm(target), ENOENT)


@ktap.case
def eight_on_a_target() -> None:
    t = relay.Rig(IPV4)
    module = t.r.module
    t.signal(t.lsp)
    for target in (t.lsp, t.a.end.peer.index, t.c.end.peer.index):
        for cause in range(8):
            module.raise_alarm(target, SPEC4, cause=cause)
        refused(lambda: module.raise_alarm(target, SPEC4, cause=8), ENOSPC)
        module.raise_alarm(target, sized(512), cause=7)
        module.clear_alarm(target, 0)
        module.raise_alarm(target, SPEC4, cause=8)
    ktap.eq(sorted(alarm.cause for alarm in module.alarms()), sorted([*range(1, 9)] * 3))


@ktap.case
def limit_on_all_interfaces_and_their_removal() -> None:
    """The namespace is deleted with alarms in it, for the leak checker."""
    net = Network("r")
    ktap.defer(net.close)
    r = net["r"]
    r.ip(*(f"link add v{n} type veth peer name w{n}" for n in range(64)))
    with r.inside():
        indexes = [socket.if_nametoindex(f"{end}{n}") for n in range(64) for end in "vw"]
    wanted = [(index, cause) for index in indexes for cause in range(8)]
    for index, cause in wanted:
        r.module.raise_alarm(index, SPEC4, cause=cause)
    refused(lambda: r.module.raise_alarm(1, SPEC4), ENOSPC)
    r.module.raise_alarm(indexes[0], sized(512), cause=0)
    ktap.eq(sorted(alarm[:2] for alarm in r.module.alarms()), sorted(wanted))

    r.ip("link del v0")
    ktap.eq(sorted(alarm[:2] for alarm in r.module.alarms()), sorted(wanted[16:]))
    r.module.raise_alarm(1, SPEC4)


@ktap.case
def long_dump_of_lsp_alarms() -> None:
    t = relay.Rig(IPV4)
    flows = [Flow.lsp(t.a.id, t.dst, tunnel, lsp) for tunnel in range(6) for lsp in range(5)]
    for flow in flows:
        t.a.send_down(flow, t.a.path(flow))
    t.c.drain()
    for flow in flows:
        for cause in range(7):
            t.r.module.raise_alarm(flow, sized(512), cause=cause)
    ktap.eq(sorted(alarm[:2] for alarm in t.r.module.alarms()),
            sorted(((flow.session, flow.sender), cause) for flow in flows for cause in range(7)))


@ktap.case
def bad_requests() -> None:
    t = relay.Rig(IPV4)
    module, raw = t.r.module, bytes(SPEC4)
    t.signal(t.lsp)
    session, sender = attr(1, bytes(t.lsp.session)), attr(2, bytes(t.lsp.sender))
    device, cause, spec = target_attrs(t.a.end.peer.index), u16(5, 8), attr(6, raw)
    for target in (b"", session, sender, session + sender + device, attr(4, b"\1"),
                   attr(1, b"") + sender, attr(1, bytes(t.lsp.session)[:-4]) + sender,
                   attr(1, bytes(t.lsp.sender)) + sender, session + attr(2, bytes(o.tspec())),
                   attr(1, bytes(Obj(o.SESSION, 7))) + sender,
                   session + attr(2, bytes(Obj(o.SENDER_TEMPLATE, 7))), device + u32(200, 0)):
        refused(lambda: module.request(ALARM_SET, target + cause + spec), EINVAL, ERANGE)
        refused(lambda: module.request(ALARM_DEL, target + cause), EINVAL, ERANGE)
    for rest in (cause, spec, u8(5, 8) + spec, cause + spec + u32(8, 2),
                 cause + spec + attr(7, bytes(SPEC6)[:-4]),
                 *(cause + attr(6, bad) for bad in (
                     b"", raw[:2], raw[:-4], raw + bytes(4), raw + raw, bytes(sized(516)),
                     bytes(Obj(o.ALARM_SPEC, 3, SPEC4.body + b"x")), bytes(o.time_values())))):
        for target in (device, session + sender):
            refused(lambda: module.request(ALARM_SET, target + rest), EINVAL, ERANGE)
    for index in (0, 99, 2**32 - 1):
        refused(lambda: module.raise_alarm(index, SPEC4), ENODEV, EINVAL, ERANGE)
    refused(lambda: module.request(ALARM_SET, session + sender + u32(3, 99) + cause + spec),
            ENODEV, ENOENT)
    ktap.eq(module.alarms(), [])


@ktap.case
def only_the_administrator() -> None:
    t = relay.Rig(IPV4)
    index = t.a.end.peer.index
    t.r.module.raise_alarm(index, SPEC4, SPEC6)
    with t.r.inside(), unprivileged():
        client = Module()
        ktap.defer(client.close)
        ktap.eq(refusal(lambda: client.raise_alarm(index, SPEC4, cause=9)).errno, EPERM)
        ktap.eq(refusal(lambda: client.clear_alarm(index)).errno, EPERM)
    ktap.eq(t.r.module.alarms(), [Alarm(index, 8, SPEC4, SPEC6)])


ktap.main()
