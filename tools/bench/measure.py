# SPDX-License-Identifier: GPL-2.0
"""The guest's half of the benchmark: carry out DIRECTORY/plan.json, and write results.json."""

import contextlib
import json
import os
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Iterator

from hotspots import save_symbols
from lib import ktap
from lib.module import Module
from lib.packet import IPV4, IPV6
from plan import ROWS, Plan, Result
from rig import NOBODY_MAC, ROUTER_MAC, Rig
from traffic import Probe

# Rounds are short so that most miss the scheduler's tick, and their median repeats.
ROUNDS = 25
MESSAGES = 128          # in a round
PROFILED_MESSAGES = 65536
STATE_BYTES_MAX = 4096  # for one LSP; it only sets max-bytes for a large table


class Measurement:
    """The rows of one family that travel in one direction."""

    def __init__(self, plan: Plan, directory: Path, family: int, upstream: bool) -> None:
        self.plan, self.directory = plan, directory
        self.rig = Rig(IPV4 if family == 4 else IPV6, upstream, plan.lsps)
        self.module = self.rig.router.module
        self.probes = {name: self.rig.traffic.of_row(name)
                       for name in plan.rows if ROWS[name].upstream == upstream}
        self.results = [Result(name, family, len(bytes(probe.packet)), 0, 0)
                        for name, probe in self.probes.items()]

    def _moved(self, before: dict[str, int]) -> dict[str, int]:
        return {name: value - before[name] for name, value in self.module.counters().items()
                if value != before[name]}

    @contextlib.contextmanager
    def _doing(self, what: str) -> Iterator[None]:
        """Say where a failure happened, and what the module made of it."""
        before = self.module.counters()
        try:
            yield
        except (ktap.Failure, subprocess.CalledProcessError, ValueError) as error:
            sys.exit(f"bench: {what}, {self.rig.fam.name}: {error}\n"
                     f"bench: the module counted {self._moved(before) or 'nothing'}")

    def _send(self, probe: Probe, rounds: int, count: int, mac: bytes, counters: tuple[str, ...],
              samples: Path | None = None) -> list[int]:
        """Inject, and prove that each packet was handled and that nothing else was."""
        packets, before = self.rig.packets_out(), self.module.counters()
        times = self.rig.inject(probe, rounds, count, mac=mac, samples=samples)
        ktap.eq(self.rig.packets_out() - packets, rounds * count if mac == ROUTER_MAC else 0,
                "packets that left the router")
        ktap.eq(self._moved(before), dict.fromkeys(counters, rounds * count), "counters")
        return times

    def _cost(self, result: Result, run: str, probe: Probe,
              counters: tuple[str, ...] = ()) -> float:
        """Instructions per message in the median round, the injector's own included."""
        mac = NOBODY_MAC if run == "discard" else ROUTER_MAC
        with self._doing(f"{ROWS[result.row].title} ({run})"):
            if mac == ROUTER_MAC:
                self.rig.check_output(probe)
            times = self._send(probe, ROUNDS, MESSAGES, mac, counters)
            if self.plan.profile:
                self._send(probe, 1, PROFILED_MESSAGES, mac, counters,
                           result.samples(self.directory, run))
        return sorted(times)[ROUNDS // 2] / MESSAGES

    def _forwarding(self) -> None:
        for result in self.results:
            plain = self.rig.traffic.udp(result.size, self.rig.upstream)
            result.discard = self._cost(result, "discard", plain)
            result.forward = self._cost(result, "forward", plain) - result.discard

    def _relay(self) -> None:
        results = [result for result in self.results if ROWS[result.row].counters]
        if not results:
            return
        with self._doing("signalling through the relay"), self.rig.relay():
            self.rig.signal()
            for result in results:
                result.relay = self._cost(result, "relay", self.probes[result.row]) - result.discard

    def _module(self) -> None:
        lsps, defaults = self.plan.lsps, self.module.settings()
        with self._doing("signalling through the module"):
            self.module.set(mode="transit", labels="pass", rate_limit=0, interface_share=100,
                            max_sessions=max(int(defaults["max_sessions"]), lsps),
                            max_bytes=max(int(defaults["max_bytes"]), lsps * STATE_BYTES_MAX))
            self.rig.signal()
            held = self.module.totals()
            ktap.eq((held["paths"], held["resvs"]), (lsps, lsps), "Paths and Resvs held")
        for result in self.results:
            result.module = self._cost(result, "module", self.probes[result.row],
                                       ROWS[result.row].counters) - result.discard
        self.module.set(mode="off")

    def run(self) -> list[Result]:
        self._forwarding()
        if self.plan.relay:
            self._relay()
        self._module()
        self.rig.close()
        return self.results


def main(directory: Path) -> None:
    plan = Plan(**json.loads((directory / "plan.json").read_text()))
    subprocess.run(["insmod", directory / "nf_rsvp.ko"], check=True)
    # A hook in any namespace turns on a static key that costs the others too.
    with contextlib.closing(Module()) as first:
        first.set(mode="off")

    results = []
    for family in plan.families:
        for upstream in sorted({ROWS[name].upstream for name in plan.rows}):
            print(f"bench: IPv{family}, towards the {'sender' if upstream else 'receiver'}")
            results += Measurement(plan, directory, family, upstream).run()
    if plan.profile:
        save_symbols(directory)
    (directory / "results.json").write_text(json.dumps(
        {"kernel": os.uname().release, "results": list(map(asdict, results))}))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
