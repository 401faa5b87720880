#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Who can fill the table or change it: one interface, a user namespace, an ordinary user."""
# kernels: default sanitizer

import ctypes
import errno
import functools
import tempfile
from pathlib import Path

from lib import ktap, module
from lib.capture import settle
from lib.flow import Flow
from lib.message import PATH, Obj
from lib.module import Module
from lib.netlink import refusal
from lib.node import Node, unprivileged
from lib.owner import CLONE_NEWNET, Owner
from lib.packet import IPV4, Family
from lib.relay import Neighbour, Rig
from lib.topology import Network

USER, MIB = 1000, 1 << 20
CHANGES = (module.CONFIG_SET, module.ALARM_SET, module.ALARM_DEL, module.ERROR_SEND, module.ATTACH,
           module.ANSWER, module.REROUTE, module.ORIGINATE, module.WITHDRAW, module.KEY_SET,
           module.KEY_DEL)
DUMPS = (module.STATE_GET, module.ALARM_GET, module.NEIGHBOUR_GET, module.KEY_GET)


def flood(t: Rig, phop: Neighbour, count: int, *extra: Obj) -> None:
    for port in range(1, count + 1):
        flow = Flow.udp(phop.id, t.dst, phop.end.index % 60 * 1000 + port)
        phop.send_down(flow, phop.path(flow, *extra))
    settle()


def held_from(t: Rig, phop: Neighbour) -> int:
    return sum(entry.ifindex == phop.end.peer.index for entry in t.r.module.state(PATH))


@ktap.each_family
def flood_of_sessions_leaves_room_for_other_interfaces(fam: Family) -> None:
    t = Rig(fam)
    t.r.module.set(max_sessions=40)
    t.signal(t.flow)
    t.reserve(t.flow)
    with t.r.counts(path_new=35, limit_interface=15, limit_sessions=0, tx_path_err=15):
        flood(t, t.a, 50)
    with t.r.counts(path_new=4, limit_interface=0, limit_sessions=6):
        flood(t, t.b, 10)
    with t.r.counts(path_new=0, path_refreshed=1, resv_refreshed=1, tx_resv=1):
        t.a.send_down(t.flow, t.a.path(t.flow))
        t.c.send(t.c.resv(t.flow))
    t.holds(40, 1)

    # The room that a tear makes at the top of the table is not for the flooding interface.
    with t.r.counts(path_torn=1, path_new=0, limit_interface=15):
        t.a.send_down(t.flow, t.a.path_tear(t.flow))
        flood(t, t.a, 50)


@ktap.case
def share_is_a_setting() -> None:
    for share, held in ((100, 20), (50, 10)):
        t = Rig(IPV4)
        t.r.module.set(max_sessions=20, interface_share=share)
        flood(t, t.a, 25)
        flood(t, t.b, 25)
        ktap.eq((held_from(t, t.a), held_from(t, t.b)), (held, 20 - held), f"at {share}%")


@ktap.case
def flood_of_bytes_leaves_room_for_other_interfaces() -> None:
    t, cap = Rig(IPV4), 64 << 10
    t.r.module.set(max_bytes=cap)
    refused = t.r.module.counters()["limit_interface"]
    flood(t, t.a, 40, Obj(250, 1, bytes(1200)))
    ktap.check(0.8 * cap < t.r.module.totals()["bytes"] <= 0.9 * cap, str(t.r.module.totals()))
    ktap.eq(t.r.module.counters()["limit_interface"] - refused, 40 - held_from(t, t.a))
    with t.r.counts(path_new=3):
        flood(t, t.b, 3)


def memory_group() -> Path:
    libc, top = ctypes.CDLL(None, use_errno=True), Path(tempfile.mkdtemp())
    ktap.defer(top.rmdir)
    ktap.eq(libc.mount(b"none", bytes(top), b"cgroup2", 0, None), 0, "mounting cgroup2")
    ktap.defer(lambda: libc.umount(bytes(top)))
    (top / "cgroup.subtree_control").write_text("+memory")
    (group := top / "nf-rsvp-test").mkdir()
    ktap.defer(group.rmdir)
    return group


def switch_on() -> int:
    client = Module()
    client.set(mode="observe", max_bytes=16 * MIB, interface_share=100)
    return refusal(lambda: client.set(max_bytes=16 * MIB + 1)).errno


@ktap.case
def user_namespace_spends_only_its_own_memory() -> None:
    net, group = Network("s"), memory_group()
    ktap.defer(net.close)
    owner = Owner(USER, switch_on, CLONE_NEWNET, group)
    ktap.eq(owner.result, errno.EPERM, "raising max-bytes")
    net.nodes.append(tenant := Node("tenant", 2, owner.pid))
    link = net.link(net["s"], tenant)
    link.resize(65535)
    large = Obj(250, 1, bytes(60000))

    def fill(count: int) -> int:
        for port in range(1, count + 1):
            flow = Flow.udp(link.addr(IPV4), link.peer.addr(IPV4), port)
            link.inject(flow.downstream(flow.path(flow.src, large)))
        settle()
        return tenant.module.totals()["bytes"]

    def charged() -> int:
        return int((group / "memory.current").read_text())
    idle = charged()
    (group / "memory.max").write_text(str(idle + 2 * MIB))
    # Each processor may hold a batch of pages that is charged but not yet used.
    ktap.check(MIB < (held := fill(60)) < 3 * MIB, f"{held} bytes under a limit of 2 MiB")
    ktap.check(tenant.module.counters()["no_memory"], "the refusals are counted")

    (group / "memory.max").write_text("max")
    ktap.check(15 * MIB < (held := fill(270)) <= 16 * MIB, f"{held} bytes with no limit")
    ktap.check(tenant.module.counters()["limit_bytes"], "the refusals are counted")
    ktap.check(charged() - idle > held - MIB, f"{charged() - idle} of {held} bytes are charged")
    tenant.module.set(mode="off")
    ktap.wait_for(lambda: charged() - idle < 4 * MIB, "the memory to be given back")


def refusals() -> set[int]:
    client = Module()
    ktap.defer(client.close)
    requests = [functools.partial(client.request, command) for command in CHANGES]
    requests += [lambda command=command: list(client.dump_of(command)) for command in DUMPS]
    requests.append(lambda: module.subscribe(client.event_group()).close())
    numbers = set()
    for request in requests:
        try:
            request()
            numbers.add(0)
        except OSError as error:
            numbers.add(error.errno)
    return numbers


@ktap.case
def ordinary_user_changes_nothing_and_sees_no_state() -> None:
    with Rig(IPV4).r.inside():
        with unprivileged():
            ktap.eq(refusals(), {errno.EPERM})
        ktap.eq(Owner(USER, refusals).result, {errno.EPERM}, "as root of a user namespace")


ktap.main()
