# SPDX-License-Identifier: GPL-2.0
"""Routers that each run an agent, the kernel's MPLS table, and traffic through an LSP.

    a --- b --- c --- d --- e
          |           |
          +---- x ----+

Only an LSP leads to target(): e has that address, and no node has an IP route to it.
"""

import contextlib
import functools
import socket
import struct
import threading
from typing import Any, Iterator, NamedTuple

from . import ktap
from .agent import Agent
from .capture import Receiver
from .netlink import attr
from .node import RTM_DELROUTE, RTM_NEWADDR, Interface, Node
from .packet import FAMILIES, Family, unpack
from .topology import Network

TRANSIT = "[policy]\nmode = transit\n"
RTPROT_RSVP, IMPLICIT_NULL = 46, 3
_AF_MPLS, _RTM_GETROUTE, _F_DUMP, _ETH_P_MPLS = 28, 26, 0x300, 0x8847
_RTA_DST, _RTA_VIA, _RTA_NEWDST = 1, 18, 19


class Route(NamedTuple):
    label: int | None  # None pops
    via: str | None
    protocol: int = RTPROT_RSVP


def routes(node: Node) -> dict[int, Route]:
    """The MPLS table by incoming label, without the kernel's own null labels."""
    found = {}
    for reply in node.rtnl.request(_RTM_GETROUTE, struct.pack("=B11x", _AF_MPLS), _F_DUMP):
        attrs, at = {}, 12
        while at < len(reply):
            size, kind = struct.unpack_from("=HH", reply, at)
            attrs[kind] = reply[at + 4:at + size]
            at += size + -size % 4
        incoming, outgoing = (int.from_bytes(attrs[kind], "big") >> 12 if kind in attrs else None
                              for kind in (_RTA_DST, _RTA_NEWDST))
        if reply[0] == _AF_MPLS and incoming and incoming >= 16:
            via = unpack(attrs[_RTA_VIA][2:]) if _RTA_VIA in attrs else None
            found[incoming] = Route(outgoing, via, reply[5])
    return found


def clear(node: Node) -> None:
    """Remove what an earlier case's agent has left in force, so that labels start afresh."""
    for label in routes(node):
        head = struct.pack("=BBxxBxxBI", _AF_MPLS, 20, 254, 1, 0)
        node.rtnl.request(RTM_DELROUTE, head + attr(_RTA_DST, struct.pack("!I", label << 12 | 256)))


class Labels(Receiver[int]):
    """The top label of each MPLS packet that arrives on an interface, until the case ends."""

    def __init__(self, end: Interface) -> None:
        with end.node.inside():
            sock = socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM, 0)
        sock.bind((end.name, _ETH_P_MPLS))
        super().__init__(sock, end.name)
        ktap.defer(self.close)

    def _read(self) -> int:
        return int.from_bytes(self.sock.recv(4), "big") >> 12


def target(fam: Family) -> str:
    return fam.pick("192.0.2.1", "2001:db8:aaaa::1")


@functools.cache
def _network() -> Network:
    net = Network("a b c d e", "b x d")
    for fam in FAMILIES:
        net["e"].address(RTM_NEWADDR, 1, target(fam))
        net["e"].await_address(target(fam))
    return net


class Lab:
    """Each node's labels start at 1000 times its place: b's at 2000, and x's at 6000."""

    def __init__(self, fam: Family, running: str = "b c d e", **configs: str) -> None:
        self.fam, self.net, self._configs = fam, _network().reset(), configs
        self.a, self.b, self.c, self.d, self.e, self.x = self.net.nodes
        for node in self.net.nodes:
            clear(node)
        self.agents = {name: Agent(self.net[name], self.file(name), until=None)
                       for name in running.split()}
        for agent in self.agents.values():
            agent.expect("attached")

    def file(self, name: str, more: str = "") -> str:
        first = 1000 * (self.net.nodes.index(self.net[name]) + 1)
        return f"{TRANSIT}{self._configs.get(name, '')}\n[labels]\nfirst = {first}\n{more}"

    def start(self, name: str, more: str = "") -> Agent:
        self.agents[name] = Agent(self.net[name], self.file(name, more))
        return self.agents[name]

    def reload(self, name: str, more: str = "") -> None:
        self.agents[name].reload(self.file(name, more))

    def hop(self, before: str, name: str) -> str:
        return self.net[name].to(self.net[before]).addr(self.fam)

    def lsp(self, *paths: str, name: str = "one", tunnel: int = 1, steer: bool = True,
            **keys: object) -> str:
        """A section for an LSP to e. Each path is a string of nodes, such as "abcde"."""
        paths = paths or ("abcde",)
        lines = [f"[lsp {name}]", f"from = {self.net[paths[0][0]].router_id(self.fam)}",
                 f"to = {self.e.router_id(self.fam)}", f"tunnel-id = {tunnel}"]
        lines += ["path = " + ", ".join(map(self.hop, path, path[1:])) for path in paths]
        lines += [f"steer = {target(self.fam)}"] * steer
        lines += [f"{key.replace('_', '-')} = {value}" for key, value in keys.items()]
        return "\n".join(lines) + "\n"

    def signal(self, *paths: str, **keys: Any) -> Agent:
        """Start a's agent with one LSP, and wait until that is up."""
        agent = self.start("a", self.lsp(*paths, **keys))
        agent.expect("lsp_up")
        return agent

    def is_steered(self) -> bool:
        with self.a.inside(), socket.socket(self.fam.af, socket.SOCK_DGRAM) as sock:
            return not sock.connect_ex((target(self.fam), 9))

    def await_no_routes(self, names: str) -> None:
        ktap.wait_for(lambda: not any(routes(self.net[name]) for name in names),
                      f"the MPLS routes of {names} to go")

    @contextlib.contextmanager
    def traffic(self) -> Iterator[None]:
        """Send numbered datagrams to the target before, in and after the block; all must arrive."""
        listener, done = self.e.listen(self.fam), threading.Event()
        sent: list[bytes] = []
        with self.a.inside():
            sock = socket.socket(self.fam.af, socket.SOCK_DGRAM)

        def send() -> None:
            sent.append(len(sent).to_bytes(4, "big"))
            with contextlib.suppress(OSError):
                sock.sendto(sent[-1], (target(self.fam), listener.port))

        def keep_sending() -> None:
            while not done.wait(0.005):
                send()
        thread = threading.Thread(target=keep_sending)
        with sock:
            send()
            thread.start()
            try:
                yield
            finally:
                done.set()
                thread.join()
            send()
        got = {datagram.data for datagram in listener.drain()}
        ktap.eq([number for number, each in enumerate(sent) if each not in got], [],
                f"the lost among {len(sent)} datagrams")

    def expect_delivery(self) -> None:
        with self.traffic():
            pass


def reserved(node: Node) -> dict[str, int]:
    """The bit/s that `rsvpctl bandwidth show` has as reserved, where there are any."""
    return {each["dev"]: each["reserved_bps"] for each in node.rsvpctl("bandwidth", "show")
            if each["reserved_bps"]}
