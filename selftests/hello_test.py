#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Hello (RFC 3209 5): answering, and noticing a neighbour that is lost or has restarted."""

import errno
import struct
import time

from lib import ktap
from lib import objects as o
from lib.message import HELLO, Message, Obj
from lib.module import Events
from lib.netlink import refused
from lib.packet import IPV4, IPV6, Family, Packet
from lib.relay import Neighbour, Rig, Seen


def hello(*objects: Obj) -> Message:
    return Message(HELLO, list(objects), ttl=1)


def hear(n: Neighbour, theirs: int, ack: bool) -> int:
    """The router's next Hello echoes `theirs`. Returns its own instance."""
    got = n.recv(HELLO)
    ours: int = struct.unpack_from("!I", got.message.one(o.HELLO_OBJECT).body)[0]
    ktap.eq(got, Seen(n.router, n.addr, 1, False, hello(o.hello(ours, theirs, ack))))
    ktap.check(ours, "Src_Instance is 0")
    return ours


def greet(n: Neighbour, theirs: int, echo: int = 0) -> int:
    n.send(hello(o.hello(theirs, echo)))
    return hear(n, theirs, ack=True)


def becomes(events: Events, n: Neighbour, status: str) -> None:
    while not (event := events.recv()).kind.startswith("neighbour"):
        pass
    ktap.eq((event.kind, event.peer, event.ifindex),
            (f"neighbour_{status}", n.addr, n.end.peer.index))


@ktap.each_family
def request_is_acknowledged(fam: Family) -> None:
    t = Rig(fam)
    events = t.r.events()
    ours = greet(t.a, 7)
    ktap.eq(greet(t.a, 7, ours), ours, "the instance")
    t.a.send(hello(o.hello(7, ours, ack=True)))
    t.a.expect()
    becomes(events, t.a, "up")
    events.expect()
    greet(t.c, 7)
    ktap.eq(t.r.module.neighbours(),
            [(n.addr, n.end.peer.index, "neighbour_up") for n in (t.a, t.c)])
    t.r.module.set(mode="observe")
    t.a.send(hello(o.hello(7, ours)))
    t.a.expect()
    ktap.eq(t.r.module.neighbours(), [])


@ktap.each_family
def hello_between_router_ids_is_answered(fam: Family) -> None:
    t = Rig(fam)
    t.a.end.inject(Packet.of(t.a.id, t.r.router_id(fam), hello(o.hello(7)).with_ttl(255)))
    got = t.a.recv(HELLO)
    ktap.eq((got.src, got.dst, got.message.one(o.HELLO_OBJECT).ctype),
            (t.r.router_id(fam), t.a.id, 2))


@ktap.each_family
def bad_hellos_are_counted(fam: Family) -> None:
    t = Rig(fam)
    with t.r.counts(malformed_missing_object=1, malformed_object_size=1, refused_unknown_ctype=1,
                    tx_other=0):
        for objects in ([], [Obj(o.HELLO_OBJECT, 1, bytes(4))], [Obj(o.HELLO_OBJECT, 3, bytes(8))]):
            t.a.send(hello(*objects))
    ktap.eq(t.r.module.neighbours(), [])


@ktap.each_family
def restarted_neighbours_get_their_state_again(fam: Family) -> None:
    t = Rig(fam)
    path, resv = t.signal(t.lsp), t.reserve(t.lsp)
    for n in (t.a, t.c):
        greet(n, 7)
    events = t.r.events()
    with t.r.counts(neighbour_restarted=2, neighbour_lost=0, path_resent=1):
        greet(t.a, 8)
        t.c.send(hello(o.hello(8)))
    for n in (t.a, t.c):
        becomes(events, n, "restarted")
    ktap.check(t.c.down(t.lsp, path) in t.c.drain(), "no Path went to the next hop")
    # A Resv means nothing to the previous hop until it has sent its Path.
    t.a.expect()
    t.signal(t.lsp)
    t.a.expect(t.a.up(resv))
    t.signal(t.lsp)
    t.a.expect()


@ktap.each_family
def zero_instance_or_wrong_acknowledgement_is_a_loss(fam: Family) -> None:
    t = Rig(fam)
    ours = greet(t.a, 7)
    events = t.r.events()
    t.a.send(hello(o.hello(0, ours)))
    ktap.check(hear(t.a, 0, ack=True) != ours, "the instance outlived the loss")
    becomes(events, t.a, "lost")
    ours = greet(t.a, 9)
    becomes(events, t.a, "up")
    t.a.send(hello(o.hello(9, ours ^ 1, ack=True)))
    t.a.expect()
    ktap.eq(t.r.module.neighbours(), [(t.a.addr, t.a.end.peer.index, "neighbour_lost")])


@ktap.case
def silence_is_a_loss_at_the_neighbours_own_pace() -> None:
    t = Rig(IPV4)
    events = t.r.events()
    for _ in range(6):
        last = time.monotonic()
        greet(t.a, 7)
    becomes(events, t.a, "up")
    ktap.eq(events.recv(timeout=4 * ktap.TIMEOUT).kind, "neighbour_lost")
    ktap.check(time.monotonic() - last > 3.4, "lost before 3.5 times the least interval")
    ktap.eq(t.a.drain(), [], "Hellos sent with no interval set")


@ktap.case
def interval_probes_the_neighbours_of_state() -> None:
    t = Rig(IPV6)
    path = t.signal(t.lsp)
    t.reserve(t.lsp)
    events = t.r.events()
    t.r.module.set(hello_interval=300)
    hear(t.a, 0, ack=False)
    ours = hear(t.c, 0, ack=False)
    ktap.eq(t.r.module.neighbours(), [])
    last = time.monotonic()
    t.c.send(hello(o.hello(7, ours, ack=True)))
    becomes(events, t.c, "up")
    becomes(events, t.c, "lost")
    ktap.check(time.monotonic() - last > 1, "lost before 3.5 intervals")
    ktap.check(hello(o.hello(ours, 7)) in [seen.message for seen in t.c.drain()], "no echo")
    ktap.check((fresh := hear(t.c, 0, ack=False)) != ours, "the instance outlived the loss")
    t.c.send(hello(o.hello(7, fresh, ack=True)))
    ktap.eq(t.c.recv(path.type), t.c.down(t.lsp, path))
    t.b.expect()


@ktap.case
def interval_has_bounds() -> None:
    module = Rig(IPV4).r.module
    for interval in (10, 60000, 0):
        module.set(hello_interval=interval)
        ktap.eq(module.signalling()["hello_interval"], interval)
    for interval in (9, 60001):
        refused(lambda: module.set(hello_interval=interval), errno.EINVAL, errno.ERANGE)


@ktap.case
def at_most_1024_neighbours() -> None:
    t = Rig(IPV6)
    # Or a slow guest would lose the first of them, and reuse its place, before the last speaks.
    t.r.module.set(hello_interval=60000)
    with t.r.counts(limit_neighbours=1):
        for number in range(1025):
            t.a.alias(f"{t.a.addr}:{number + 1:x}").send(hello(o.hello(7)))
    ktap.eq(len(set(t.r.module.neighbours())), 1024)


ktap.main()
