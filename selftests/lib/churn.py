# SPDX-License-Identifier: GPL-2.0
"""RSVP of every kind through a router, from two processors at once, while a case breaks things."""

import ctypes
import itertools
import os
import socket
import struct
import threading
import time
from pathlib import Path
from typing import Iterator, NamedTuple

from . import ktap
from . import objects as o
from .diagnostic import Query
from .flow import Flow
from .message import PATH, PATH_TEAR, RESV, Message, Obj
from .node import Interface, Node
from .packet import FAMILIES, Family, Packet

# So that timers fire all the while, and what is left behind soon expires.
REFRESH_MS = 100
_SECOND_CPU = Path("/sys/devices/system/cpu/cpu1/online")

_libc = ctypes.CDLL(None)


class _Frame(NamedTuple):
    """Sent by the link's index: for a name that has gone, the kernel would run modprobe."""

    fd: int
    raw: bytes
    address: bytes

    @classmethod
    def of(cls, end: Interface, packet: Packet) -> "_Frame":
        address = struct.pack("=HHiHBB8s", socket.AF_PACKET, socket.htons(packet.family.ethertype),
                              end.index, 0, 0, len(end.peer.mac), end.peer.mac)
        return cls(end.node.packet_socket.fileno(), bytes(packet), address)

    def send(self) -> None:
        """The link may be down, or gone."""
        _libc.sendto(self.fd, self.raw, ctypes.c_size_t(len(self.raw)), socket.MSG_DONTWAIT,
                     self.address, len(self.address))


def rounds(usual: int, sanitized: int) -> int:
    """A kernel with the sanitizers sees more in a round, and takes much longer over it."""
    return sanitized if os.path.exists("/sys/kernel/debug/kmemleak") else usual


def second_cpu() -> None:
    """Have it online until the case ends."""
    if not _SECOND_CPU.exists():
        raise ktap.Skip("needs two processors")
    if _SECOND_CPU.read_text() == "0\n":
        _SECOND_CPU.write_text("1")
        ktap.defer(lambda: _SECOND_CPU.write_text("0"))


def _life(up: Interface, down: Interface, flow: Flow, fam: Family) -> Iterator[_Frame]:
    phop, nhop, ours = up.addr(fam), down.addr(fam), down.peer.addr(fam)

    def path(*extra: Obj) -> Message:
        return flow.path(phop, *extra, refresh_ms=REFRESH_MS)
    resv, error = flow.resv(nhop, refresh_ms=REFRESH_MS), o.error_spec(nhop, 25, 3)
    query = Query(flow.session, o.hop(nhop), ours, flow.sender, nhop, 9, max_hops=1)
    for end, message in ((up, path(o.message_id(1, ack_desired=True))), (down, resv),
                         (down, query.message()), (up, path()), (down, flow.path_err(error)),
                         (up, path(Obj(250, 1, bytes(2000)))), (down, flow.resv_tear(nhop)),
                         (down, resv), (up, flow.resv_err(phop, error)),
                         (up, flow.path_tear(phop)), (up, path()), (down, resv)):
        packet = (flow.downstream(message) if message.type in (PATH, PATH_TEAR)
                  else Packet.of(end.addr(fam), end.peer.addr(fam), message))
        yield from (_Frame.of(end, part) for part in packet.fragments(end.mtu))


class Churn:
    """`up` and `down` are the neighbours' ends of two of the router's links; `to` is behind down.

    Both processors work on the same sessions, half a cycle apart, until the block ends.
    """

    def __init__(self, up: Interface, down: Interface, to: Node, lsps: bool = True) -> None:
        self.router = up.peer.node
        self._frames = [frame for fam in FAMILIES for kind in (Flow.udp, Flow.lsp)[:1 + lsps]
                        for frame in _life(up, down, kind(up.addr(fam), to.router_id(fam), 7), fam)]
        self._sent = [0, 0]
        self._done = threading.Event()
        self._threads = [threading.Thread(target=self._send, args=(cpu,)) for cpu in (0, 1)]

    def _send(self, cpu: int) -> None:
        os.sched_setaffinity(0, {cpu})
        first = cpu * len(self._frames) // 2
        for frame in itertools.islice(itertools.cycle(self._frames), first, None):
            started = time.monotonic()
            frame.send()
            self._sent[cpu] += 1
            # Leave time for the case, however slow the kernel is.
            if self._done.wait(min(2 * (time.monotonic() - started), 0.05)):
                return

    def __enter__(self) -> "Churn":
        second_cpu()
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._done.set()
        for thread in self._threads:
            thread.join()

    def goes_on(self, frames: int = 8) -> None:
        """Wait until each processor has sent so many more."""
        before = list(self._sent)
        ktap.wait_for(lambda: all(now >= was + frames for now, was in zip(self._sent, before)),
                      "both processors to send", 4 * ktap.TIMEOUT)

    def shows(self, counter: str = "tx_resv") -> None:
        """Wait until a counter of the router rises; by default, until it relays a reservation."""
        before = self.router.module.counters()[counter]

        def has_risen() -> bool:
            self.goes_on()
            return self.router.module.counters()[counter] > before
        ktap.wait_for(has_risen, f"{counter} to rise", 4 * ktap.TIMEOUT)


def empties(*routers: Node) -> None:
    """All state ends, and every byte that was counted is given back."""
    ktap.wait_for(lambda: not any(any(router.module.totals().values()) for router in routers),
                  "the tables to empty", 4 * ktap.TIMEOUT)


def recovers(up: Interface, down: Interface, to: Node) -> None:
    """What the churn left expires, and a new flow is then relayed both ways by these links."""
    router = up.peer.node
    empties(router)
    for fam in FAMILIES:
        flow = Flow.udp(up.addr(fam), to.router_id(fam))
        sender, receiver = up.node.daemon(fam), to.daemon(fam)
        up.inject(flow.downstream(flow.path(up.addr(fam))))
        down.inject(Packet.of(down.addr(fam), down.peer.addr(fam), flow.resv(down.addr(fam))))
        for daemon, kind, end in ((receiver, PATH, down), (sender, RESV, up)):
            got = Message.parse(daemon.recv())
            ktap.eq((got.type, got.one(o.SESSION), o.parse_hop(got.one(o.RSVP_HOP))[0]),
                    (kind, flow.session, end.peer.addr(fam)), "type, session and hop")
        up.inject(flow.downstream(flow.path_tear(up.addr(fam))))
    empties(router)
