# SPDX-License-Identifier: GPL-2.0
"""A node is a network namespace that this process holds open and steps into."""

import contextlib
import ctypes
import functools
import json
import os
import socket
import struct
import subprocess
from typing import Any, Iterator

from . import ktap, netlink
from .capture import Capture, Daemon, Listener, settle
from .module import Events, Module, subscribe
from .netlink import F_CREATE, F_REPLACE, Netlink, attr, u32
from .packet import FAMILIES, Family, Packet, family_of, pack

RTM_NEWLINK, RTM_NEWADDR, RTM_DELADDR, RTM_NEWROUTE, RTM_DELROUTE = 16, 20, 21, 24, 25
RTM_NEWNEIGH = 28
_CLONE_NEWNET = 0x40000000
_IFLA_MTU, _IFF_UP, _IFA_F_NODAD, _NUD_PERMANENT = 4, 1, 2, 0x80
_RTN_UNICAST, _RTN_UNREACHABLE = 1, 7

_libc = ctypes.CDLL(None, use_errno=True)


def _call(result: int) -> None:
    if result:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))


def _open_namespace() -> int:
    return os.open("/proc/thread-self/ns/net", os.O_RDONLY)


# The namespaces that this process has stepped into, the current one last.
_visited = [_open_namespace()]


def _new_namespace() -> int:
    _call(_libc.unshare(_CLONE_NEWNET))
    made = _open_namespace()
    _call(_libc.setns(_visited[-1], _CLONE_NEWNET))
    return made


def _prefix(text: str) -> tuple[str, int]:
    addr, _, length = text.partition("/")
    return addr, int(length) if length else family_of(addr).size * 8


def link_header(index: int, up: bool = False) -> bytes:
    """struct ifinfomsg."""
    return struct.pack("=xxHiII", 0, index, _IFF_UP * up, _IFF_UP * up)


@contextlib.contextmanager
def unprivileged() -> Iterator[None]:
    """Be the user nobody, with no capability, in this block."""
    os.seteuid(65534)
    try:
        yield
    finally:
        os.seteuid(0)


class Interface:
    """One end of a link. What a case changes with these methods is undone when it ends."""

    peer: "Interface"

    def __init__(self, node: "Node", name: str, index: int, addrs: tuple[str, str]) -> None:
        self.node, self.name, self.index, self._addrs = node, name, index, addrs
        self.mac = struct.pack("!HI", 0x0200, index)
        self.mtu = 1500
        self._capture: Capture | None = None

    def addr(self, fam: Family) -> str:
        return fam.pick(*self._addrs)

    def capture(self) -> Capture:
        """The RSVP that arrives here from now on."""
        # Kept for later cases, because closing a packet socket waits for an RCU grace period.
        if not self._capture:
            with self.node.inside():
                self._capture = Capture(self.name, f"{self.node.name}:{self.name}")
        self._capture.clear()
        return self._capture

    def inject(self, packet: Packet | bytes) -> None:
        """Hand a datagram (fragmented to fit) or raw bytes to the peer, past this node's IP."""
        frames = [packet] if isinstance(packet, bytes) else map(bytes, packet.fragments(self.mtu))
        for raw in frames:
            ethertype = FAMILIES[raw[0] >> 4 == 6].ethertype
            self.node.packet_socket.sendto(raw, (self.name, ethertype, 0, 0, self.peer.mac))

    def set_mtu(self, mtu: int) -> None:
        """Of both ends. Below 1280 the link would lose its IPv6 addresses for good."""
        ktap.defer(functools.partial(self.resize, self.mtu))
        self.resize(mtu)

    def resize(self, mtu: int) -> None:
        """As set_mtu(), but lasting."""
        for end in (self, self.peer):
            end.node.rtnl.request(RTM_NEWLINK, link_header(end.index) + u32(_IFLA_MTU, mtu))
            end.mtu = mtu

    def add_address(self, prefix: str) -> None:
        self.node.address(RTM_NEWADDR, self.index, prefix)
        ktap.defer(lambda: self.node.address(RTM_DELADDR, self.index, prefix))
        self.announce(_prefix(prefix)[0])
        self.node.await_address(_prefix(prefix)[0])

    def announce(self, addr: str) -> None:
        """Tell the peer, for good, that an address is at this end."""
        head = struct.pack("=BxxxiHxx", family_of(addr).af, self.peer.index, _NUD_PERMANENT)
        self.peer.node.rtnl.request(RTM_NEWNEIGH, head + attr(1, pack(addr)) + attr(2, self.mac),
                                    F_CREATE | F_REPLACE)

    def close(self) -> None:
        if self._capture:
            self._capture.close()


class Node:
    """A namespace that forwards IPv4 and IPv6, with a router ID of each on its loopback."""

    def __init__(self, name: str, number: int = 1, pid: int = 0) -> None:
        """With `pid`, the namespace is that process's and not a new one."""
        self.name = name
        self.interfaces: list[Interface] = []
        self._ids = (f"10.255.0.{number}", f"2001:db8:ffff::{number}")
        self._module: Module | None = None
        self._entered = False

        self.fd = os.open(f"/proc/{pid}/ns/net", os.O_RDONLY) if pid else _new_namespace()
        with self.inside():
            self.rtnl: Netlink = Netlink(netlink.ROUTE)
            self.packet_socket: socket.socket = socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM)
            self._raw = {fam: socket.socket(fam.af, socket.SOCK_RAW, socket.IPPROTO_RAW)
                         for fam in FAMILIES}
            for key, value in (("ipv4/ip_forward", 1), ("ipv6/conf/all/forwarding", 1),
                               ("ipv4/conf/all/rp_filter", 0), ("ipv4/conf/default/rp_filter", 0),
                               ("ipv6/conf/default/accept_dad", 0)):
                self._write_sysctl(key, str(value))
        self.rtnl.request(RTM_NEWLINK, link_header(1, up=True))
        for addr in self._ids:
            self.address(RTM_NEWADDR, 1, addr)

    def __repr__(self) -> str:
        return f"<node {self.name}>"

    def close(self) -> None:
        """Let go of the namespace, which the kernel then deletes."""
        self.disconnect()
        for interface in self.interfaces:
            interface.close()
        for sock in (self.rtnl.sock, self.packet_socket, *self._raw.values()):
            sock.close()
        os.close(self.fd)

    @contextlib.contextmanager
    def inside(self) -> Iterator[None]:
        """Sockets opened and programs started in this block belong to the node."""
        _call(_libc.setns(self.fd, _CLONE_NEWNET))
        _visited.append(self.fd)
        self._entered = True
        try:
            yield
        finally:
            _visited.pop()
            _call(_libc.setns(_visited[-1], _CLONE_NEWNET))

    # Addresses and routes

    def router_id(self, fam: Family) -> str:
        return fam.pick(*self._ids)

    def to(self, neighbour: "Node") -> Interface:
        """This node's end of its first link to a neighbour."""
        return next(end for end in self.interfaces if end.peer.node is neighbour)

    def address(self, command: int, index: int, prefix: str) -> None:
        """RTM_NEWADDR or RTM_DELADDR, lasting."""
        addr, length = _prefix(prefix)
        head = struct.pack("=BBBxI", family_of(addr).af, length, _IFA_F_NODAD, index)
        self.rtnl.request(command, head + attr(1, pack(addr)) + attr(2, pack(addr)))

    def await_address(self, addr: str) -> None:
        """Wait until an address is local: IPv6 finishes that in a work queue."""
        fam = family_of(addr)
        query = struct.pack("=BB10x", fam.af, fam.size * 8) + attr(1, pack(addr))

        def is_local() -> bool:
            try:
                return self.rtnl.request(26, query)[0][7] == 2  # RTM_GETROUTE, RTN_LOCAL
            except netlink.NetlinkError:
                return False
        ktap.wait_for(is_local, f"{addr} to come up")

    def change_route(self, command: int, prefix: str, via: str | None, metric: int) -> None:
        """RTM_NEWROUTE or RTM_DELROUTE, lasting. With no `via`, the prefix is unreachable."""
        addr, length = _prefix(prefix)
        head = struct.pack("=BBxxBBBBI", family_of(addr).af, length, 254, 4, 0,
                           _RTN_UNICAST if via else _RTN_UNREACHABLE, 0)
        gateway = attr(5, pack(via)) if via else b""
        self.rtnl.request(command, head + attr(1, pack(addr)) + gateway + u32(6, metric),
                          F_CREATE if command == RTM_NEWROUTE else 0)

    def route(self, prefix: str, via: str | None, metric: int = 10) -> None:
        """Override the topology's routes until the case ends. None is unreachable."""
        self.change_route(RTM_NEWROUTE, prefix, via, metric)
        ktap.defer(lambda: self.change_route(RTM_DELROUTE, prefix, via, metric))

    def _write_sysctl(self, key: str, value: str) -> None:
        with self.inside(), open(f"/proc/sys/net/{key}", "wb", buffering=0) as file:
            file.write(value.encode())

    def sysctl(self, key: str, value: int | str) -> None:
        """Set, say, "ipv4/conf/all/rp_filter" until the case ends."""
        with self.inside(), open(f"/proc/sys/net/{key}", encoding="ascii") as file:
            ktap.defer(functools.partial(self._write_sysctl, key, file.read()))
        self._write_sysctl(key, str(value))

    # Packets

    def send(self, packet: Packet, via: str | None = None, mtu: int = 1500) -> None:
        """Send as a local program does, routed towards `via` or the destination."""
        for part in packet.fragments(mtu):
            self._raw[packet.family].sendto(bytes(part), (via or packet.dst, 0))

    def listen(self, fam: Family, port: int = 0) -> Listener:
        """A UDP socket, until the case ends."""
        with self.inside():
            listener = Listener(fam, port, f"{self.name}'s UDP socket")
        ktap.defer(listener.close)
        return listener

    def daemon(self, fam: Family, alert: bool = False) -> Daemon:
        """A raw RSVP socket, until the case ends. With `alert` it takes packets in transit."""
        with self.inside():
            daemon = Daemon(fam, alert, f"{self.name}'s raw socket")
        ktap.defer(daemon.close)
        return daemon

    # Programs. Starting one costs as much as dozens of packets.

    def run(self, *argv: str, stdin: str = "",
            check: bool = True) -> "subprocess.CompletedProcess[str]":
        with self.inside():
            done = subprocess.run(argv, input=stdin, capture_output=True, text=True,
                                  timeout=8 * ktap.TIMEOUT, check=False)
        if check and done.returncode:
            raise ktap.Failure(f"{' '.join(argv)}: exit {done.returncode}\n{done.stderr}")
        return done

    def ip(self, *commands: str) -> None:
        """Run ip commands in one process. Their effect lasts."""
        self.run("ip", "-batch", "-", stdin="\n".join(commands) + "\n")

    def rsvpctl(self, *args: str) -> Any:
        """The parsed output of `rsvpctl -j`, or None if there is none."""
        return json.loads(self.run("rsvpctl", "-j", *args).stdout or "null")

    # The module

    @property
    def module(self) -> Module:
        if not self._module:
            with self.inside():
                self._module = Module()
        return self._module

    def restore(self, settings: dict[str, Any]) -> None:
        """Apply `settings` and clear all alarms, unless nothing has been at the module since."""
        module = self.module
        if self._entered or module.has_written:
            module.set(**settings)
            for index in {alarm.target for alarm in module.alarms()}:
                assert isinstance(index, int), "an LSP's alarm outlived the table"
                module.clear_alarm(index)
        self._entered = module.has_written = False

    def events(self) -> Events:
        """The module's events from now until the case ends."""
        group = self.module.event_group()
        with self.inside():
            events = Events(subscribe(group), f"{self.name}'s events")
        ktap.defer(events.close)
        return events

    def disconnect(self) -> None:
        """Drop the netlink client, whose family number does not survive rmmod."""
        if self._module:
            self._module.close()
            self._module = None

    @contextlib.contextmanager
    def counts(self, **expected: int) -> Iterator[None]:
        """Check that the block raises each named counter by exactly so much, 0 included."""
        before = self.module.counters()
        yield
        moved: dict[str, int] = {}

        def reached() -> bool:
            settle()
            moved.update((name, value - before[name])
                         for name, value in self.module.counters().items())
            return all(moved[name] >= count for name, count in expected.items())
        with contextlib.suppress(ktap.Failure):
            ktap.wait_for(reached, "counters")
        if any(moved[name] != count for name, count in expected.items()):
            ktap.eq({name: count for name, count in moved.items() if count}, expected,
                    f"counters of {self.name}")
