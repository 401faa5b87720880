#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Signal a burst of LSPs across a mesh that lacks the bandwidth for all, in a guest.

Print the share that comes up under each kind of re-routing. See docs/crankback.md.
"""

import argparse
import itertools
import random
import signal
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

TOP = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(TOP / "selftests"))
sys.pycache_prefix = str(TOP / "build/pycache")

from lib import ktap, mesh  # noqa: E402
from lib.mpls import TRANSIT  # noqa: E402
from lib.node import RTM_NEWROUTE, Node  # noqa: E402
from lib.packet import IPV4  # noqa: E402
from lib.topology import Network  # noqa: E402

ROWS, COLUMNS = 3, 4
LINK_MBPS = 100
LSP_MBPS = (10, 20, 30, 40)
MODES = ("none", "end-to-end", "segment")
BURST_SECONDS = 120

Place = tuple[int, int]
PLACES = list(itertools.product(range(ROWS), range(COLUMNS)))


class Demand(NamedTuple):
    ingress: Place
    egress: Place
    mbps: int


class Outcome(NamedTuple):
    lsps: int
    mbps: int
    paths: int


def name(place: Place) -> str:
    return f"r{place[0]}{place[1]}"


def distance(a: Place, b: Place) -> int:
    return abs(a[0] - b[0]) + abs(a[1] - b[1])


def demands(seed: int, count: int) -> list[Demand]:
    chance = random.Random(seed)
    pairs = [(a, b) for a in PLACES for b in PLACES if distance(a, b) > 1]
    return [Demand(*chance.choice(pairs), chance.choice(LSP_MBPS)) for _ in range(count)]


class Grid:
    """Each FIB has a route by every neighbour: the nearest first, and along a row if it can."""

    def __init__(self) -> None:
        rows = [[name((r, c)) for c in range(COLUMNS)] for r in range(ROWS)]
        self.net = Network(*map(" ".join, [*rows, *zip(*rows)]))
        for here, there in itertools.permutations(PLACES, 2):
            near = sorted((distance(each, there), each[0] != here[0], each)
                          for each in PLACES if distance(each, here) == 1)
            for metric, (_, _, each) in enumerate(near, 10):
                self[here].change_route(RTM_NEWROUTE, self[there].router_id(IPV4),
                                        self[each].to(self[here]).addr(IPV4), metric)
        self.tunnel_ids = itertools.cycle(range(2**16))
        self.agents = mesh.start_agents({node: self.file(node) for node in self.net.nodes})

    def __getitem__(self, place: Place) -> Node:
        return self.net[name(place)]

    @staticmethod
    def file(node: Node) -> str:
        return (f"{TRANSIT}{mesh.QUIET}[crankback]\nrouter-id = {node.router_id(IPV4)}\n"
                + "".join(f"[interface {end.name}]\nbandwidth = {LINK_MBPS}M\n"
                          for end in node.interfaces))

    def total(self, counter: str) -> int:
        return sum(node.module.counters()[counter] for node in self.net.nodes)

    def load(self, lsps: dict[int, Demand], mode: str) -> None:
        """Every ingress gets its LSPs at once. A failed one is not tried again."""
        for place in PLACES:
            self.agents[name(place)].write(self.file(self[place]) + "".join(
                f"[lsp t{tunnel}]\nfrom = {self[place].router_id(IPV4)}\n"
                f"to = {self[lsp.egress].router_id(IPV4)}\ntunnel-id = {tunnel}\n"
                f"bandwidth = {lsp.mbps}M\nreroute = {mode}\nretry = 60min\nretry-max = 60min\n"
                for tunnel, lsp in lsps.items() if lsp.ingress == place))
        for agent in self.agents.values():
            agent.process.send_signal(signal.SIGHUP)
        for agent in self.agents.values():
            agent.expect("reloaded")

    def settled(self) -> list[dict[str, str]]:
        """The tunnels, or nothing while one is still being signalled."""
        tunnels = [each for node in self.net.nodes for each in mesh.query(node, "tunnels")]
        busy = any(each["state"] != "up" and (each["state"] != "down" or not each["attempts"])
                   for each in tunnels)
        return [] if busy else tunnels

    def burst(self, lsps: list[Demand], mode: str) -> Outcome:
        tunnels = {next(self.tunnel_ids): lsp for lsp in lsps}
        before = self.total("tx_path")
        self.load(tunnels, mode)
        states = ktap.wait_for(self.settled, "the burst to settle", BURST_SECONDS)
        up = [tunnels[int(each["name"][1:])] for each in states if each["state"] == "up"]
        outcome = Outcome(len(up), sum(lsp.mbps for lsp in up), self.total("tx_path") - before)
        ktap.eq(self.total("questions_timed_out"), 0, "decisions that an agent was too slow for")
        self.load({}, mode)
        ktap.wait_for(lambda: not any(node.module.state() for node in self.net.nodes),
                      "the mesh to empty", BURST_SECONDS)
        return outcome


def measure(seeds: list[int], counts: list[int]) -> None:
    grid = Grid()
    print(f"Bursts on a {ROWS} by {COLUMNS} grid, with seeds {', '.join(map(str, seeds))}.\n\n"
          "| LSPs | re-routing | set up | by seed | bandwidth set up | Paths sent per LSP |\n"
          "|--:|---|--:|---|--:|--:|")
    for count in counts:
        bursts = [demands(seed, count) for seed in seeds]
        asked = sum(lsp.mbps for lsps in bursts for lsp in lsps)
        for mode in MODES:
            outcomes = [grid.burst(lsps, mode) for lsps in bursts]
            up, mbps, paths = map(sum, zip(*outcomes))
            print(f"| {count} | {mode} | {up / count / len(seeds):.0%} | "
                  f"{', '.join(str(each.lsps) for each in outcomes)} | {mbps / asked:.0%} | "
                  f"{paths / count / len(seeds):.1f} |", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3], metavar="N",
                        help="one for each burst (1 2 3)")
    parser.add_argument("--lsps", type=int, nargs="+", default=[30, 50], metavar="N",
                        help="the sizes of burst (30 50)")
    parser.add_argument("--in-guest", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if not all(0 < count <= 2**16 for count in args.lsps):
        parser.error("a burst has 1 to 65,536 LSPs")
    if not args.in_guest:
        # With a clock that counts instructions, a busy host cannot make an agent answer late.
        return subprocess.call([TOP / "tools/vm/run.sh", "--kernel", "default", "--icount", "--",
                                sys.executable, Path(__file__).resolve(), "--in-guest",
                                *sys.argv[1:]])
    with ktap.scope():
        measure(args.seeds, args.lsps)
    return 0


if __name__ == "__main__":
    sys.exit(main())
