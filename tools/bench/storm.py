# SPDX-License-Identifier: GPL-2.0
"""In the guest: a full table is dumped, alarmed and left to expire, while queries arrive."""

import contextlib
import json
import os
import select
import struct
import time
from typing import Iterator

from lib import ktap, netlink
from lib import objects as o
from lib.module import STATE_GET
from plan import MANY_LSPS, Figures
from router import BATCH, DOWN_INDEX, Router
from variants import kernel_bytes

QUERY_PAUSE = 0.01
SAMPLE_EVERY = 10       # rounds of queries
# With k = 1, state lives for 2.25 refresh periods (RFC 2205 3.7).
LIFETIME = 2.25
EXPIRY_SECONDS = 30
EXPIRY_SLICE = 5000
PATIENCE_SECONDS = 200
_NLMSG_DONE, _F_MULTI, _SEQUENCE = 3, 2, 0x52535650


def _query(router: Router, stop: int) -> Figures:
    """At real-time priority, only code that does not yield can make it late."""
    os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(1))
    probe, sent, late, peak = router.traffic.dreq(), 0, 0.0, 0
    while True:
        asleep = time.monotonic()
        if select.select([stop], [], [], QUERY_PAUSE)[0]:
            return {"queries": sent, "late_ms": late * 1000, "peak": peak}
        late = max(late, time.monotonic() - asleep - QUERY_PAUSE)
        router.inject(probe, True, BATCH)
        sent += BATCH
        if sent % (SAMPLE_EVERY * BATCH) == 0:
            peak = max(peak, kernel_bytes())


@contextlib.contextmanager
def _under_queries(router: Router, name: str, figures: Figures) -> Iterator[None]:
    before, memory = router.module.counters(), kernel_bytes()
    (stop, stopper), (answer, answerer) = os.pipe(), os.pipe()
    child = os.fork()
    if not child:
        os.close(stopper)
        try:
            os.write(answerer, json.dumps(_query(router, stop)).encode())
        finally:
            os._exit(0)
    os.close(stop)
    os.close(answerer)
    try:
        yield
    finally:
        os.close(stopper)
        os.waitpid(child, 0)
    with open(answer, "rb") as file:
        seen = json.load(file)
    after = router.module.counters()
    served = sum(after[counter] - before[counter] for counter in ("tx_dreq", "tx_drep"))
    figures |= {f"{name}.queries": seen["queries"], f"{name}.lost": seen["queries"] - served,
                f"{name}.late_ms": seen["late_ms"],
                f"{name}.growth": max(seen["peak"] - memory, 0)}


def _dump(router: Router) -> int:
    """Count the entries by their headers: Python cannot parse millions in a guest."""
    sock = router.module.netlink.sock
    sock.send(struct.pack("=IHHIIBBxx", 20, router.module._family,
                          netlink.F_REQUEST | netlink.F_DUMP, _SEQUENCE, 0, STATE_GET, 1))
    entry, done = (struct.pack("=HHI", kind, _F_MULTI, _SEQUENCE)
                   for kind in (router.module._family, _NLMSG_DONE))
    entries = 0
    while True:
        data = sock.recv(1 << 15)
        entries += data.count(entry)
        if data[-16:-8] == done:
            return entries


def _await_rise(router: Router, before: dict[str, int], *counters: str) -> None:
    for _ in range(PATIENCE_SECONDS):
        now = router.module.counters()
        risen = {name: now[name] - before[name] for name in counters}
        if min(risen.values()) >= MANY_LSPS:
            break
        time.sleep(1)
    ktap.eq(risen, dict.fromkeys(counters, MANY_LSPS), "what each LSP should have caused")


def _expire_together(router: Router) -> None:
    """Give each slice of the table the refresh period that ends its life at the same moment."""
    deadline = time.monotonic() + EXPIRY_SECONDS
    router.module.set(k=1)
    for first in range(0, MANY_LSPS, EXPIRY_SLICE):
        period = round((deadline - time.monotonic()) / LIFETIME * 1000)
        router.inject(router.traffic.path(period), False, EXPIRY_SLICE,
                      lsps=range(first, first + EXPIRY_SLICE))


def storm(router: Router) -> Figures:
    empty = kernel_bytes()
    router.start()
    router.signal(range(MANY_LSPS))
    figures: Figures = {"table": kernel_bytes() - empty}
    with _under_queries(router, "alarm", figures):
        before = router.module.counters()
        router.module.raise_alarm(DOWN_INDEX, o.alarm_spec(router.traffic.down))
        ktap.eq(_dump(router), 2 * MANY_LSPS, "entries in the dump")
        _await_rise(router, before, "tx_path", "tx_resv")
    with _under_queries(router, "expiry", figures):
        before = router.module.counters()
        _expire_together(router)
        _await_rise(router, before, "path_expired", "tx_path_tear")
    ktap.eq(set(router.module.totals().values()), {0}, "what the table still holds")
    return figures
