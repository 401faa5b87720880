#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The netlink family: settings, refusals, permissions, and dumps of a table that is changing."""

import collections
import errno
import os
import struct
from typing import Callable

from lib import ktap
from lib import objects as o
from lib.capture import settle
from lib.flow import Flow
from lib.message import MAX_LENGTH, Message, Obj
from lib.module import CONFIG_SET, STATE_GET, Module
from lib.netlink import attr, refusal, string, u32
from lib.packet import IPV4, Family
from lib.rig import Rig

NOBODY = 65534


def signal(rig: Rig, messages: list[Message]) -> None:
    link = rig.up.to(rig.r)
    for message in messages:
        link.inject(rig.flow.downstream(message))
    settle()


@ktap.case
def settings_read_back() -> None:
    module = Rig(IPV4).r.module
    expected = module.settings()
    changes: dict[str, int | str] = {"mode": "transit", "labels": "pass", "rate_limit": 2**32 - 1,
                                     "strict": 0, "k": 255, "max_sessions": 1, "max_bytes": 2**40}
    for name, value in changes.items():
        module.set(**{name: value})
        expected[name] = value
        ktap.eq(module.settings(), expected)


@ktap.case
def bad_value_changes_nothing_and_says_why() -> None:
    module = Rig(IPV4).r.module
    before = module.settings()
    for name, value in (("mode", 3), ("labels", 2), ("strict", 2), ("k", 0), ("max_sessions", 0),
                        ("max_bytes", 0)):
        error = refusal(lambda: module.set(rate_limit=7, **{name: value}))
        ktap.check(error.errno in (errno.EINVAL, errno.ERANGE) and error.extack, f"{name}: {error}")
    ktap.eq(module.settings(), before)


@ktap.case
def bad_attribute_changes_nothing() -> None:
    module = Rig(IPV4).r.module
    before = module.settings()
    for bad in (attr(1, b"\x02"), attr(5, struct.pack("=I", 2)), string(8, "9.9"), u32(200, 1),
                u32(0, 1)):
        error = refusal(lambda: module.request(CONFIG_SET, u32(3, 7) + bad))
        ktap.check(error.errno in (errno.EINVAL, errno.ERANGE) and error.extack,
                   f"{bad.hex()}: {error}")
    ktap.eq(module.settings(), before)


@ktap.case
def unknown_command() -> None:
    module = Rig(IPV4).r.module
    for command in (0, 200, STATE_GET):  # the last exists only as a dump
        ktap.eq(refusal(lambda: module.request(command)).errno, errno.EOPNOTSUPP)


@ktap.case
def anyone_reads_and_only_the_administrator_changes() -> None:
    rig = Rig(IPV4).signal()
    with rig.r.inside():
        os.seteuid(NOBODY)
        try:
            module = Module()
            ktap.defer(module.close)
            ktap.eq(refusal(lambda: module.set(mode="off")).errno, errno.EPERM)
            ktap.eq(module.settings()["mode"], "observe")
            ktap.eq(module.totals()["paths"], 1)
            ktap.eq(refusal(module.state).errno, errno.EPERM)
        finally:
            os.seteuid(0)


@ktap.case
def counters_add_up_over_cpus() -> None:
    rig = Rig(IPV4)
    home, cpus = os.sched_getaffinity(0), range(os.cpu_count() or 1)
    ktap.defer(lambda: os.sched_setaffinity(0, home))
    with rig.r.counts(rx_path=len(cpus)):
        for cpu in cpus:
            os.sched_setaffinity(0, {cpu})
            rig.send_path()


@ktap.each_family
def longest_messages_are_dumped_whole(fam: Family) -> None:
    rig = Rig(fam)
    room = MAX_LENGTH - rig.path().size - 4
    paths = [rig.path(Obj(250, 1, bytes([port]) * size)).swap(o.session(rig.flow.dst, port))
             for port, size in enumerate((4, room, 4, room, 32000), 1)]
    signal(rig, paths)
    ktap.eq(sorted(rig.held(), key=bytes), sorted(paths, key=bytes))


def dump_under_change(rig: Rig, make: Callable[[int], Flow], count: int) -> None:
    """Whatever is held from the start of a dump to its end must appear exactly once."""
    padding = Obj(250, 1, bytes(1200))  # so that the dump takes many reads
    flows = [make(n) for n in range(1, 3 * count + 1)]
    stable, doomed, fresh = flows[:count * 2:2], flows[1:count * 2:2], flows[count * 2:]
    signal(rig, [flow.path(rig.phop, padding) for flow in flows[:count * 2]])

    seen: collections.Counter[tuple[Obj, Obj]] = collections.Counter()
    for step, entry in enumerate(rig.r.module.dump()):
        message = entry.message
        seen[message.one(o.SESSION), message.one(o.SENDER_TEMPLATE)] += 1
        if step < count:
            signal(rig, [doomed[step].path_tear(rig.phop), fresh[step].path(rig.phop, padding),
                         stable[step].path(rig.phop, padding, lih=1)])
    ktap.eq([flow for flow in stable if seen[flow.session, flow.sender] != 1], [],
            "missed or repeated")
    ktap.eq(max(seen.values()), 1, "most appearances of one Path")
    ktap.eq(rig.r.module.totals()["paths"], 2 * count)


@ktap.case
def dump_while_sessions_change() -> None:
    rig = Rig(IPV4)
    dump_under_change(rig, lambda n: Flow.udp(rig.flow.src, rig.flow.dst, port=n), 150)


@ktap.case
def dump_while_senders_change() -> None:
    rig = Rig(IPV4)
    dump_under_change(rig, lambda n: Flow.udp(rig.flow.src, rig.flow.dst, src_port=n), 60)


@ktap.case
def dump_ends_when_the_table_is_flushed() -> None:
    rig = Rig(IPV4)
    signal(rig, [rig.path(Obj(250, 1, bytes(1200))).swap(o.session(rig.flow.dst, port))
                 for port in range(1, 201)])
    with rig.r.inside():
        reader = Module()
    ktap.defer(reader.close)
    dump = reader.dump()
    next(dump)
    rig.r.module.set(mode="off")
    ktap.check(len(list(dump)) < 199, "the dump went on to list flushed state")
    ktap.eq(reader.state(), [])


ktap.main()
