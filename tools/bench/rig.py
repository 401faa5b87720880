# SPDX-License-Identifier: GPL-2.0
"""A router that is fed by a veth and sends into a dummy device.

    feed ===> in [router] out (dummy)
    back ===> side --tc--> out

A dummy device receives nothing, so while LSPs are being signalled tc makes it receive what is
sent into `back`.
"""

import contextlib
import functools
import socket
import struct
import subprocess
import time
from pathlib import Path
from typing import Iterator

from lib import ktap
from lib.node import Node
from lib.packet import IPPROTO_RSVP, Family, Packet
from plan import PROGRAMS
from traffic import Probe, Traffic

ROUTER_MAC, NEIGHBOUR_MAC, NOBODY_MAC = (bytes([2, 0, 0, 0, 0, n]) for n in (1, 2, 3))
IN_INDEX, OUT_INDEX = 100, 101
ETH_P_ALL = 3
# For carrier, IPv6 addresses and the freeing of the last rig. An idle guest skips the wait.
SETTLE_SECONDS = 3


def add_routes(router: Node, t: Traffic, up: str, down: str) -> None:
    commands = []
    for name, own, neighbour, far in (up, t.up, t.phop, t.sender), (down, t.down, t.nhop,
                                                                    t.receiver):
        commands += [f"address add {own}/{t.fam.pick(24, 64)} dev {name}",
                     f"neighbour add {neighbour} lladdr {NEIGHBOUR_MAC.hex(':')} dev {name}",
                     f"route add {far} via {neighbour}"]
    router.ip(*commands)


def packets_out(router: Node, device: str) -> int:
    with router.inside(), open("/proc/thread-self/net/dev", "rb", buffering=0) as file:
        return int(file.readall().partition(f"{device}:".encode())[2].split()[9])


@functools.lru_cache
def frame_of(probe: Probe, mac: bytes) -> tuple[bytes, int, int]:
    """The frame, and the offsets in it of the key and the checksum."""
    packet = probe.packet
    frame = mac + NEIGHBOUR_MAC + struct.pack("!H", packet.family.ethertype) + bytes(packet)
    payload_at = len(frame) - len(packet.payload)
    return frame, payload_at + probe.key_at, payload_at + probe.checksum_at


@contextlib.contextmanager
def leaving(router: Node, device: str, probe: Probe) -> Iterator[None]:
    """Look at what leaves when the block sends one packet."""
    with router.inside():
        tap = socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM | socket.SOCK_NONBLOCK)
    with tap:
        tap.bind((device, ETH_P_ALL))
        yield
        try:
            left = Packet.parse(tap.recv(1 << 16))
        except BlockingIOError:
            raise ktap.Failure("nothing left the router") from None
    sent = probe.packet
    ktap.eq((left.dst, left.proto, left.alert, len(left.payload)),
            (probe.leaves_for, sent.proto, sent.alert, len(sent.payload) + probe.growth),
            "destination, protocol, Router Alert and length of what left")
    if sent.proto == IPPROTO_RSVP:
        ktap.eq(left.message.type, sent.message.type, "the type of message that left")


class Rig:
    """Traffic is timed in one direction: towards the sender if `upstream`."""

    def __init__(self, fam: Family, upstream: bool, lsps: int) -> None:
        self.fam, self.upstream, self.lsps = fam, upstream, lsps
        self.traffic = Traffic(fam, IN_INDEX if upstream else OUT_INDEX)
        self.router, self.feeder = Node("router", 1), Node("feeder", 2)
        self._receipts: int | None = None
        self._add_links()
        add_routes(self.router, self.traffic, *(("out", "in") if upstream else ("in", "out")))
        time.sleep(SETTLE_SECONDS)

    def _add_links(self) -> None:
        mac = ROUTER_MAC.hex(":")
        with self.router.inside():
            subprocess.run(["ip", "-batch", "-"], text=True, check=True,
                           pass_fds=[self.feeder.fd], input=f"""
                link add in index {IN_INDEX} address {mac} type veth \
                    peer name feed netns /proc/self/fd/{self.feeder.fd}
                link add out index {OUT_INDEX} address {mac} type dummy
                link add side address {mac} type veth \
                    peer name back netns /proc/self/fd/{self.feeder.fd}\n""")
        for node, names in (self.router, ("in", "out", "side")), (self.feeder, ("feed", "back")):
            node.ip(*(f"link set {name} {change}"
                      for name in names for change in ("addrgenmode none", "up")))

    def close(self) -> None:
        self.router.close()
        self.feeder.close()

    def packets_out(self) -> int:
        return packets_out(self.router, "out")

    def inject(self, probe: Probe, rounds: int, count: int, *, mac: bytes = ROUTER_MAC,
               device: str = "feed", in_turn: bool = False,
               samples: Path | None = None) -> list[int]:
        """Returns the instructions that each round took."""
        frame, key_at, checksum_at = frame_of(probe, mac)
        paced = self._receipts is not None
        command = [*([PROGRAMS / "sample", samples] if samples else []), PROGRAMS / "inject",
                   *["-s"] * in_turn, *["-p"] * paced, device, rounds, count, self.lsps,
                   key_at, checksum_at, frame.hex()]
        with self.feeder.inside():
            output = subprocess.run(list(map(str, command)), stdin=self._receipts,
                                    stdout=subprocess.PIPE, check=True).stdout
        return list(map(int, output.split()))

    def signal(self) -> None:
        """Send the Path and the Resv of every LSP."""
        path_by, resv_by = ("back", "feed") if self.upstream else ("feed", "back")
        self.router.run("tc", "-batch", "-", stdin="qdisc add dev side ingress\n"
                        "filter add dev side ingress matchall "
                        "action mirred ingress redirect dev out\n")
        self.inject(self.traffic.path(), 1, self.lsps, device=path_by, in_turn=True)
        self.inject(self.traffic.resv(), 1, self.lsps, device=resv_by, in_turn=True)
        # While any ingress qdisc exists, every packet on the host pays for it.
        self.router.run("tc", "qdisc", "del", "dev", "side", "ingress")

    def check_output(self, probe: Probe) -> None:
        """Send one packet, and look at what leaves."""
        with leaving(self.router, "out", probe):
            self.inject(probe, 1, 1)

    @contextlib.contextmanager
    def relay(self) -> Iterator[None]:
        """Run the userspace relay in the router."""
        with self.router.inside():
            process = subprocess.Popen([PROGRAMS / "relay", self.fam.pick("4", "6")],
                                       stdout=subprocess.PIPE, bufsize=0)
        with process:
            assert process.stdout
            try:
                ktap.check(process.stdout.read(1), "the relay did not start")
                self._receipts = process.stdout.fileno()
                yield
            finally:
                self._receipts = None
                process.kill()
