# SPDX-License-Identifier: GPL-2.0
"""In the guest: LSPs that the agent admits and gives labels to, under `labels swap`."""

import os
import subprocess
import time
from pathlib import Path

from lib import ktap
from plan import AGENT_LSPS, Figures
from router import Router
from traffic import Probe

# So many LSPs are being set up at a time.
WINDOW = 100


def _resident(pid: int) -> int:
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def _pass(router: Router, probe: Probe, upstream: bool, lsps: range) -> None:
    """Send a message for each LSP, and wait until the agent has let them all go on."""
    deadline = time.monotonic() + ktap.TIMEOUT
    router.inject(probe, upstream, len(lsps), lsps=lsps)
    while router.packets_out(upstream) < lsps.stop:
        ktap.check(time.monotonic() < deadline, f"the agent did not answer for {lsps}")
        os.sched_yield()


def _set_up(router: Router, lsps: range) -> float:
    """Nanoseconds for each."""
    path, resv = router.traffic.path(), router.traffic.resv()
    start = time.monotonic_ns()
    for first in lsps[::WINDOW]:
        _pass(router, path, False, range(first, first + WINDOW))
        _pass(router, resv, True, range(first, first + WINDOW))
    return (time.monotonic_ns() - start) / len(lsps)


def setups(router: Router) -> Figures:
    subprocess.run(["modprobe", "mpls_router"], check=True)
    router.start(labels="swap")
    with router.node.inside():
        agent = subprocess.Popen(["rsvp-agent", "--config", os.devnull], stderr=subprocess.DEVNULL)
    with agent:
        try:
            ktap.wait_for(router.module.has_agent, "the agent")
            time.sleep(1)
            # They then take turns, and waiting for the agent costs next to nothing.
            os.sched_setscheduler(agent.pid, os.SCHED_FIFO, os.sched_param(1))
            os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(1))
            figures: Figures = {"0.resident": _resident(agent.pid)}
            for done, lsps in zip((0, *AGENT_LSPS), AGENT_LSPS):
                figures[f"{lsps}.cost"] = _set_up(router, range(done, lsps))
                figures[f"{lsps}.resident"] = _resident(agent.pid)
            counters = router.module.counters()
            ktap.eq([counters[name] for name in ("tx_path", "tx_resv", "questions_asked")],
                    [lsps, lsps, 2 * lsps], "Paths, Resvs and questions")
            routes = router.node.run("sh", "-c", "ip -M route | grep -c 'as to 1000 '").stdout
            ktap.eq(int(routes), lsps, "MPLS routes")
        finally:
            os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))
            agent.kill()
    return figures
