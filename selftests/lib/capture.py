# SPDX-License-Identifier: GPL-2.0
"""What a node receives: RSVP on the wire, RSVP at a raw socket, and UDP."""

import fcntl
import functools
import os
import select
import socket
import struct
import sys
import time
from typing import Generic, NamedTuple, TypeVar

from . import ktap
from .message import Message
from .packet import IPPROTO_RSVP, IPV4, IPV6, Family, Packet, Reassembler

T = TypeVar("T")

_ETH_P_ALL, _SO_RCVBUFFORCE, _SOL_PACKET, _PACKET_IGNORE_OUTGOING = 3, 33, 263, 23
_IP_ROUTER_ALERT, _IP_RECVTTL, _IPV6_ROUTER_ALERT, _IPV6_ROUTER_ALERT_ISOLATE = 5, 12, 22, 30
_SIOCGSTAMP = 0x8906
_LONGEST_JOURNEY = 24  # links crossed by a packet and all that it causes, one after another


@functools.cache
def _marker_socket() -> socket.socket:
    sock = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    sock.bind(("127.0.0.1", 0))
    sock.connect(sock.getsockname())
    return sock


@functools.cache
def _load_file() -> int:
    return os.open("/proc/loadavg", os.O_RDONLY)


def _runs_alone() -> bool:
    return b" 1/" in os.pread(_load_file(), 128, 0)


def settle() -> None:
    """Return when all packets under way, and those that they cause, have arrived.

    veth and loopback devices of all namespaces share one queue per CPU, and topology.py keeps
    this process on one CPU. So each marker that comes back has let every packet cross one more
    link. None is needed once no other task can run: a packet still queued would have woken
    ksoftirqd. Timers are not waited for.
    """
    sock = _marker_socket()
    for _ in range(_LONGEST_JOURNEY):
        if _runs_alone():
            return
        os.sched_yield()
        sock.send(b"")
        sock.recv(1)


class Receiver(Generic[T]):
    """A socket read with a deadline."""

    def __init__(self, sock: socket.socket, name: str) -> None:
        sock.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, 16 << 20)
        sock.setblocking(False)
        self.sock, self.name = sock, name

    def _read(self) -> T | None:
        """Take one packet from the socket; None if it is of no interest."""
        raise NotImplementedError

    def _next(self, deadline: float) -> T | None:
        while True:
            try:
                if (item := self._read()) is not None:
                    return item
            except BlockingIOError:
                left = deadline - time.monotonic()
                if left <= 0 or not select.select([self.sock], [], [], left)[0]:
                    return None

    def recv(self, *, timeout: float = ktap.TIMEOUT) -> T:
        item = self._next(time.monotonic() + timeout)
        if item is None:
            raise ktap.Failure(f"nothing arrived at {self.name}")
        return item

    def drain(self) -> list[T]:
        """All that has arrived once the network is still."""
        settle()
        return list(iter(lambda: self._next(0), None))

    def expect_none(self) -> None:
        ktap.eq(self.drain(), [], f"unexpected packets at {self.name}")

    def close(self) -> None:
        self.sock.close()


class Capture(Receiver[Packet]):
    """The RSVP datagrams that arrive on an interface, reassembled, whoever they are for."""

    def __init__(self, ifname: str, name: str) -> None:
        sock = socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM, 0)
        sock.setsockopt(_SOL_PACKET, _PACKET_IGNORE_OUTGOING, 1)
        sock.bind((ifname, _ETH_P_ALL))
        super().__init__(sock, name)
        self._fragments = Reassembler()

    def _read(self) -> Packet | None:
        raw, address = self.sock.recvfrom(1 << 17)
        if address[1] not in (IPV4.ethertype, IPV6.ethertype):
            return None
        packet = Packet.parse(raw)
        return self._fragments.add(packet) if packet.proto == IPPROTO_RSVP else None

    def recv(self, kind: int | None = None, *, timeout: float = ktap.TIMEOUT) -> Packet:
        """The next datagram; given a message type, the next of that type, discarding others."""
        deadline = time.monotonic() + timeout
        while packet := self._next(deadline):
            if kind is None or packet.payload[1] == kind:
                return packet
        raise ktap.Failure(f"no message of type {kind or 'any'} arrived at {self.name}")

    def stamp(self) -> float:
        """When the packet last read arrived, as time.time() counts; at first, maybe later."""
        seconds, micros = struct.unpack("=qq", fcntl.ioctl(self.sock, _SIOCGSTAMP, bytes(16)))
        return float(seconds + micros / 1e6)

    def fragments(self) -> list[Packet]:
        """The fragments that have arrived and make no whole datagram, when nothing else has."""
        self.expect_none()
        return self._fragments.held()

    def clear(self) -> None:
        """Forget what has arrived, without parsing it."""
        self._fragments = Reassembler()
        try:
            while True:
                self.sock.recv(1)
        except BlockingIOError:
            return


class Daemon(Receiver[bytes]):
    """The messages that an RSVP daemon's raw socket gets, with or without Router Alert ones."""

    def __init__(self, fam: Family, alert: bool, name: str) -> None:
        # Linux takes IPV6_ROUTER_ALERT only on IPPROTO_RAW sockets, which get whole packets.
        whole = fam is IPV6 and alert
        sock = socket.socket(fam.af, socket.SOCK_RAW, socket.IPPROTO_RAW if whole else IPPROTO_RSVP)
        if whole:
            sock.setsockopt(socket.IPPROTO_IPV6, _IPV6_ROUTER_ALERT_ISOLATE, 1)
            sock.setsockopt(socket.IPPROTO_IPV6, _IPV6_ROUTER_ALERT, 1)
        elif alert:
            sock.setsockopt(socket.IPPROTO_IP, _IP_ROUTER_ALERT, 1)
        super().__init__(sock, name)
        self._has_header = whole or fam is IPV4

    def _read(self) -> bytes:
        raw = self.sock.recv(1 << 17)
        return Packet.parse(raw).payload if self._has_header else raw


class Datagram(NamedTuple):
    data: bytes
    src: str
    src_port: int
    ttl: int

    @property
    def message(self) -> Message:
        return Message.parse(self.data)


class Listener(Receiver[Datagram]):
    """A UDP socket on all of a node's addresses."""

    def __init__(self, fam: Family, port: int, name: str) -> None:
        sock = socket.socket(fam.af, socket.SOCK_DGRAM)
        if fam is IPV4:
            sock.setsockopt(socket.IPPROTO_IP, _IP_RECVTTL, 1)
        else:
            sock.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
            sock.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_RECVHOPLIMIT, 1)
        sock.bind((fam.zero, port))
        super().__init__(sock, name)
        self.port: int = sock.getsockname()[1]

    def _read(self) -> Datagram:
        data, control, _, source = self.sock.recvmsg(1 << 16, 64)
        return Datagram(data, source[0], source[1], int.from_bytes(control[0][2], sys.byteorder))
