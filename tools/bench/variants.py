# SPDX-License-Identifier: GPL-2.0
"""In the guest: what the packet's shape and size, the policy and the table's size change."""

import time
from dataclasses import replace
from pathlib import Path

from lib.message import Obj
from plan import FEW_LSPS, MANY_LSPS, ROWS, SIZES, Figures
from rig import SETTLE_SECONDS
from router import Router, Shape
from traffic import UNKNOWN_CLASS

PREFIXES = 1000
MEMORY_LSPS = 20000
# Enough that with many LSPs the caches hold almost none of those that a round names.
TIMED_ROUNDS = 1000
TIMED_PASSES = 5


def kernel_bytes() -> int:
    """In the slab and in vmalloc, where a large hash table is."""
    fields = dict(line.split()[:2] for line in Path("/proc/meminfo").read_text().splitlines())
    return 1024 * (int(fields["Slab:"]) + int(fields["VmallocUsed:"]))


def each_row(router: Router, name: str, shape: Shape = Shape.LINEAR, rounds: int = 15) -> Figures:
    return {f"{row}.{name}": router.instructions(row, router.traffic.of_row(row), shape,
                                                 rounds=rounds) for row in ROWS}


def shapes(router: Router) -> Figures:
    figures: Figures = {}
    router.start()
    router.signal(range(FEW_LSPS))
    for shape in Shape:
        figures |= each_row(router, shape.name.lower(), shape)
    # No two are adjacent, and the requester's is among them.
    others = [router.fam.pick(f"10.{1 + n // 100}.{n % 100 * 2}.0/24", f"2001:db8:{2 * n:x}:1::/64")
              for n in range(PREFIXES - 1)]
    own = f"{router.traffic.receiver}/{router.fam.size * 8}"
    router.module.set(requesters=[*others, own])
    return figures | each_row(router, "prefixes")


def sizes(router: Router) -> Figures:
    figures = {}
    router.start()
    for size in SIZES:
        probes = {row: router.traffic.grown(row, size) for row in ROWS if ROWS[row].counters}
        router.signal(range(1), probes["path"], probes["resv"])
        for row in "path", "resv":
            figures[f"{row}.{size}"] = router.instructions(row, probes.pop(row), rounds=3)
        # A response would otherwise grow with the state that it describes.
        router.signal(range(1))
        for row, probe in probes.items():
            figures[f"{row}.{size}"] = router.instructions(row, probe, rounds=3)
    return figures


def memory(router: Router) -> Figures:
    """A message is a multiple of four bytes, so 132 stands for 130."""
    resv = router.traffic.resv()
    longer = resv.packet.message.plus(Obj(UNKNOWN_CLASS, 1, b""))
    router.start()
    before = kernel_bytes()
    router.signal(range(MEMORY_LSPS),
                  resv=replace(resv, packet=replace(resv.packet, payload=bytes(longer))))
    time.sleep(SETTLE_SECONDS)
    return {"slab": (kernel_bytes() - before) / MEMORY_LSPS,
            "counted": router.module.totals()["bytes"] / MEMORY_LSPS,
            "path": len(router.traffic.path().packet.payload), "resv": longer.size}


def million(router: Router) -> Figures:
    figures: Figures = {}
    router.start()
    for name, lsps in ("few", FEW_LSPS), ("many", MANY_LSPS):
        router.signal(range(router.lsps, lsps))
        time.sleep(SETTLE_SECONDS)
        figures |= each_row(router, name, rounds=51)
    return figures


def _nanoseconds(router: Router, name: str, counted: bool = True) -> Figures:
    """The first decile of the rounds. Rows take turns, so a busy spell falls on all alike."""
    times: dict[str, list[float]] = {row: [] for row in ROWS}
    for _ in range(TIMED_PASSES):
        for row, rounds in times.items():
            probe = router.traffic.of_row(row) if counted else router.plain(row)
            rounds += router.rounds(row, probe, TIMED_ROUNDS, counted=counted)
    return {f"{row}.{name}": sorted(rounds)[len(rounds) // 10] for row, rounds in times.items()}


def real_time(router: Router) -> Figures:
    figures = _nanoseconds(router, "forward", counted=False)
    router.start()
    for name, lsps in ("few", FEW_LSPS), ("many", MANY_LSPS):
        router.signal(range(router.lsps, lsps))
        time.sleep(SETTLE_SECONDS)
        figures |= _nanoseconds(router, name)
    return figures | {f"{row}.bytes": len(bytes(router.traffic.of_row(row).packet))
                      for row in ROWS}
