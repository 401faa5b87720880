# SPDX-License-Identifier: GPL-2.0
"""A router between two dummy devices, which the kernel's injector makes receive."""

import array
import contextlib
import itertools
import os
import struct
import time
from enum import IntEnum
from typing import Iterator

from lib import ktap
from lib.node import Node
from lib.packet import Family
from plan import ROWS
from rig import NOBODY_MAC, ROUTER_MAC, SETTLE_SECONDS, add_routes, frame_of, leaving, packets_out
from traffic import Probe, Traffic

BATCH = 32              # BENCH_BATCH
UP_INDEX, DOWN_INDEX = 100, 101
STATE_BYTES_MAX = 1 << 40

_seeds = itertools.count(1)


class Shape(IntEnum):
    LINEAR, CLONED, PAGED = range(3)


class Router:
    """Its table holds `lsps` LSPs, numbered from 0."""

    def __init__(self, fam: Family) -> None:
        self.fam, self.lsps = fam, 0
        self.traffic = Traffic(fam, DOWN_INDEX)
        self.node = Node("router")
        self.module = self.node.module
        for name, index in ("upstream", UP_INDEX), ("downstream", DOWN_INDEX):
            self.node.ip(f"link add {name} index {index} address {ROUTER_MAC.hex(':')} "
                         "mtu 65535 type dummy",
                         f"link set {name} addrgenmode none", f"link set {name} up")
        add_routes(self.node, self.traffic, "upstream", "downstream")
        time.sleep(SETTLE_SECONDS)
        with self.node.inside():
            self._injector = os.open("/proc/rsvp_inject", os.O_WRONLY)

    def close(self) -> None:
        self.stop()
        os.close(self._injector)
        self.node.close()

    def start(self, labels: str = "pass") -> None:
        self.module.set(mode="transit", labels=labels, rate_limit=0, max_bytes=STATE_BYTES_MAX,
                        interface_share=100)

    def stop(self) -> None:
        self.module.set(mode="off")
        self.lsps = 0

    def inject(self, probe: Probe, upstream: bool, count: int, *, lsps: range | None = None,
               shape: Shape = Shape.LINEAR, mac: bytes = ROUTER_MAC) -> list[int]:
        """Send to `lsps` in turn, or else to any at random. Returns each round's nanoseconds."""
        raw, key_at, checksum_at = frame_of(probe, mac)
        frame, times = array.array("B", raw), array.array("Q", bytes(8 * -(-count // BATCH)))
        chosen = lsps or range(max(self.lsps, 1))
        os.write(self._injector, struct.pack(
            "=3Q8I", frame.buffer_info()[0], times.buffer_info()[0], 0 if lsps else next(_seeds),
            len(frame), DOWN_INDEX if upstream else UP_INDEX, count, chosen.start, len(chosen),
            key_at, checksum_at, shape))
        return times.tolist()

    def signal(self, lsps: range, path: Probe | None = None, resv: Probe | None = None) -> None:
        self.inject(path or self.traffic.path(), False, len(lsps), lsps=lsps)
        self.inject(resv or self.traffic.resv(), True, len(lsps), lsps=lsps)
        self.lsps = max(self.lsps, lsps.stop)
        held = self.module.totals()
        ktap.eq((held["paths"], held["resvs"]), (self.lsps, self.lsps), "Paths and Resvs held")

    def packets_out(self, upstream: bool) -> int:
        return packets_out(self.node, "upstream" if upstream else "downstream")

    @contextlib.contextmanager
    def handling(self, upstream: bool, count: int, counters: tuple[str, ...]) -> Iterator[None]:
        """Prove that so many packets were handled and left, and that nothing else happened."""
        packets, before = self.packets_out(upstream), self.module.counters()
        yield
        ktap.eq({name: value - before[name] for name, value in self.module.counters().items()
                 if value != before[name]}, dict.fromkeys(counters, count), "counters")
        ktap.eq(self.packets_out(upstream) - packets, count, "packets that left the router")

    def rounds(self, row: str, probe: Probe, rounds: int, shape: Shape = Shape.LINEAR,
               counted: bool = True) -> list[float]:
        """Nanoseconds for one message in each round, least first."""
        upstream = ROWS[row].upstream
        with self.handling(upstream, rounds * BATCH, ROWS[row].counters if counted else ()):
            times = self.inject(probe, upstream, rounds * BATCH, shape=shape)
        return [each / BATCH for each in sorted(times)]

    def plain(self, row: str) -> Probe:
        """UDP of the same size and direction."""
        return self.traffic.udp(len(bytes(self.traffic.of_row(row).packet)), ROWS[row].upstream)

    def instructions(self, row: str, probe: Probe, shape: Shape = Shape.LINEAR,
                     rounds: int = 15) -> float:
        """Under -icount: the median round, less that of frames that are for another host."""
        upstream = ROWS[row].upstream
        with leaving(self.node, "upstream" if upstream else "downstream", probe):
            self.inject(probe, upstream, 1, shape=shape)
        discard = sorted(self.inject(probe, upstream, 3 * BATCH, shape=shape, mac=NOBODY_MAC))[1]
        return self.rounds(row, probe, rounds, shape)[rounds // 2] - discard / BATCH
