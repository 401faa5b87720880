# SPDX-License-Identifier: GPL-2.0
"""Netlink sockets and attributes, for rtnetlink and generic netlink alike."""

import os
import socket
import struct
from typing import Callable, Iterator

from . import ktap

ROUTE, GENERIC = 0, 16
F_REQUEST, F_ACK, F_DUMP, F_REPLACE, F_EXCL, F_CREATE = 1, 4, 0x300, 0x100, 0x200, 0x400
_F_DUMP_INTR, _F_ACK_TLVS, _F_NESTED = 0x10, 0x200, 0x8000
_NOOP, _ERROR, _DONE = 1, 2, 3
_SOL_NETLINK, _ADD_MEMBERSHIP, _CAP_ACK, _EXT_ACK = 270, 1, 10, 11


class NetlinkError(OSError):
    """The kernel's refusal; `extack` is its explanation, or empty."""

    def __init__(self, number: int, extack: str) -> None:
        super().__init__(number, f"{os.strerror(number)} {extack}".strip())
        self.extack = extack


def refusal(request: Callable[[], object]) -> NetlinkError:
    """The error of a request that must fail."""
    try:
        request()
    except NetlinkError as error:
        return error
    raise ktap.Failure("the request was accepted")


def refused(request: Callable[[], object], *numbers: int) -> None:
    """Check that a request fails with one of these errnos, and that the kernel says why."""
    error = refusal(request)
    ktap.check(error.errno in numbers, f"expected errno {numbers}, got {error}")
    ktap.check(error.extack, f"no explanation came with {error}")


def attr(kind: int, value: bytes) -> bytes:
    return struct.pack("=HH", 4 + len(value), kind) + value + bytes(-len(value) % 4)


def nest(kind: int, *members: bytes) -> bytes:
    return attr(kind | _F_NESTED, b"".join(members))


def u8(kind: int, value: int) -> bytes:
    return attr(kind, bytes([value]))


def u16(kind: int, value: int) -> bytes:
    return attr(kind, struct.pack("=H", value))


def u32(kind: int, value: int) -> bytes:
    return attr(kind, struct.pack("=I", value))


def string(kind: int, value: str) -> bytes:
    return attr(kind, value.encode() + b"\0")


def attrs(raw: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(raw):
        size, kind = struct.unpack_from("=HH", raw, at)
        if size < 4 or at + size > len(raw):
            raise ValueError(f"attribute {kind} has length {size}")
        yield kind & 0x3FFF, raw[at + 4:at + size]
        at += (size + 3) & ~3


def number(raw: bytes) -> int:
    return int(struct.unpack({1: "=B", 2: "=H", 4: "=I", 8: "=Q"}[len(raw)], raw)[0])


def text(raw: bytes) -> str:
    return raw.rstrip(b"\0").decode()


class Netlink:
    """A socket in the namespace where it was made."""

    def __init__(self, protocol: int) -> None:
        self.sock = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, protocol)
        self.sock.setsockopt(_SOL_NETLINK, _CAP_ACK, 1)
        self.sock.setsockopt(_SOL_NETLINK, _EXT_ACK, 1)
        self.interrupted = False  # the kernel called the last dump inconsistent
        self._sequence = 0

    def close(self) -> None:
        self.sock.close()

    def join(self, group: int) -> None:
        # An unbound socket has the kernel's port number, so it would be skipped as the sender.
        self.sock.bind((0, 0))
        self.sock.setsockopt(_SOL_NETLINK, _ADD_MEMBERSHIP, group)

    def replies(self, kind: int, payload: bytes, flags: int = F_ACK) -> Iterator[bytes]:
        """Send a request, and read each reply only when the caller asks for it."""
        self._sequence += 1
        self.interrupted = False
        self.sock.send(struct.pack("=IHHII", 16 + len(payload), kind, F_REQUEST | flags,
                                   self._sequence, 0) + payload)
        while True:
            data, at = self.sock.recv(1 << 17), 0
            while at < len(data):
                size, reply, bits, sequence = struct.unpack_from("=IHHI", data, at)
                body = data[at + 16:at + size]
                at += (size + 3) & ~3
                if sequence != self._sequence or reply == _NOOP:
                    continue
                self.interrupted |= bool(bits & _F_DUMP_INTR)
                if reply not in (_ERROR, _DONE):
                    yield body
                    continue
                if error := struct.unpack_from("=i", body)[0]:
                    extack = body[20 if reply == _ERROR else 4:] if bits & _F_ACK_TLVS else b""
                    raise NetlinkError(-error, text(dict(attrs(extack)).get(1, b"")))
                return

    def request(self, kind: int, payload: bytes, flags: int = 0) -> list[bytes]:
        return list(self.replies(kind, payload, F_ACK | flags))
