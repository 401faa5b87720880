# SPDX-License-Identifier: GPL-2.0
"""Address families, and IPv4 and IPv6 datagrams with Router Alert and fragments."""

import itertools
import socket
import struct
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

from .message import Message, checksum

T = TypeVar("T")

IPPROTO_RSVP = 46
_HOP_BY_HOP, _FRAGMENT = 0, 44
_ALERT4 = bytes([148, 4, 0, 0])  # RFC 2113
_ALERT6 = bytes([5, 2, 0, 1, 1, 0])  # RFC 2711, value 1 (RSVP), then PadN

_idents = itertools.count()


class Family(NamedTuple):
    name: str
    af: socket.AddressFamily
    size: int  # of an address
    header: int  # size of the bare IP header
    ctype: int  # of most objects that hold an address
    ethertype: int
    zero: str

    def pick(self, ipv4: T, ipv6: T) -> T:
        return ipv4 if self.size == 4 else ipv6


IPV4 = Family("ipv4", socket.AF_INET, 4, 20, 1, 0x0800, "0.0.0.0")
IPV6 = Family("ipv6", socket.AF_INET6, 16, 40, 2, 0x86DD, "::")
FAMILIES = (IPV4, IPV6)


def family_of(addr: str) -> Family:
    return IPV6 if ":" in addr else IPV4


def pack(addr: str) -> bytes:
    return socket.inet_pton(family_of(addr).af, addr)


def unpack(raw: bytes) -> str:
    return socket.inet_ntop(socket.AF_INET if len(raw) == 4 else socket.AF_INET6, raw)


@dataclass(frozen=True)
class Packet:
    """An IP datagram or one fragment of it. Comparison ignores the identification."""

    src: str
    dst: str
    payload: bytes
    ttl: int = 64
    alert: bool = False
    proto: int = IPPROTO_RSVP
    tos: int = 0
    options: bytes = b""  # IPv4 or hop-by-hop options after any Router Alert, already padded
    offset: int = 0  # of a fragment, in bytes
    more: bool = False
    df: bool = field(default=False, compare=False)
    ident: int = field(default_factory=lambda: next(_idents) % 0xFFFF + 1, compare=False)
    pieces: tuple[int, ...] = field(default=(), compare=False)  # sizes on the wire, if captured

    @classmethod
    def of(cls, src: str, dst: str, message: Message, alert: bool = False) -> "Packet":
        """A message as a neighbour sends it: the IP TTL is its Send_TTL."""
        return cls(src, dst, bytes(message), message.ttl, alert)

    @property
    def family(self) -> Family:
        return family_of(self.dst)

    @property
    def message(self) -> Message:
        return Message.parse(self.payload)

    @property
    def is_fragment(self) -> bool:
        return self.more or self.offset > 0

    def __bytes__(self) -> bytes:
        return self.family.pick(self._header4, self._header6)() + self.payload

    def _header4(self) -> bytes:
        options = _ALERT4 * self.alert + self.options
        size = 20 + len(options)
        head = struct.pack("!BBHHHBB", 0x40 | size // 4, self.tos, size + len(self.payload),
                           self.ident, self.df << 14 | self.more << 13 | self.offset // 8,
                           self.ttl, self.proto)
        tail = pack(self.src) + pack(self.dst) + options
        return head + struct.pack("!H", checksum(head + tail)) + tail

    def _header6(self) -> bytes:
        following, extensions = self.proto, b""
        if self.is_fragment:
            extensions = struct.pack("!BxHI", following, self.offset | self.more, self.ident)
            following = _FRAGMENT
        if options := _ALERT6 * self.alert + self.options:
            extensions = bytes([following, len(options) // 8]) + options + extensions
            following = _HOP_BY_HOP
        head = struct.pack("!IHBB", 6 << 28 | self.tos << 20,
                           len(extensions) + len(self.payload), following, self.ttl)
        return head + pack(self.src) + pack(self.dst) + extensions

    def fragments(self, mtu: int) -> list["Packet"]:
        """The datagram itself if it fits, else its fragments in order."""
        size = len(bytes(replace(self, payload=b"")))
        if size + len(self.payload) <= mtu:
            return [self]
        step = (mtu - size - self.family.pick(0, 8)) // 8 * 8
        return [replace(self, payload=self.payload[at:at + step], offset=at,
                        more=at + step < len(self.payload))
                for at in range(0, len(self.payload), step)]

    @classmethod
    def parse(cls, raw: bytes) -> "Packet":
        return cls._parse4(raw) if raw[0] >> 4 == 4 else cls._parse6(raw)

    @classmethod
    def _parse4(cls, raw: bytes) -> "Packet":
        first, tos, length, ident, frag, ttl, proto = struct.unpack_from("!BBHHHBB", raw)
        size = (first & 15) * 4
        if checksum(raw[:size]):
            raise ValueError(f"bad IPv4 header checksum: {raw[:size].hex()}")
        options = raw[20:size]
        return cls(unpack(raw[12:16]), unpack(raw[16:20]), raw[size:length], ttl,
                   options.startswith(_ALERT4), proto, tos, options.removeprefix(_ALERT4),
                   (frag & 0x1FFF) * 8, bool(frag & 0x2000), bool(frag & 0x4000), ident, (length,))

    @classmethod
    def _parse6(cls, raw: bytes) -> "Packet":
        first, length, proto, ttl = struct.unpack_from("!IHBB", raw)
        rest, options, frag, ident = raw[40:40 + length], b"", 0, 0
        if proto == _HOP_BY_HOP:
            size = (rest[1] + 1) * 8
            proto, options, rest = rest[0], rest[2:size], rest[size:]
        if proto == _FRAGMENT:
            proto, frag, ident = struct.unpack_from("!BxHI", rest)
            rest = rest[8:]
        alert = options.startswith(_ALERT6[:4])
        if alert and options[4:6] in (_ALERT6[4:], bytes(2)):
            options = options[6:]
        return cls(unpack(raw[8:24]), unpack(raw[24:40]), rest, ttl, alert, proto,
                   first >> 20 & 0xFF, options, frag & ~7, bool(frag & 1), False, ident,
                   (40 + length,))


class Reassembler:
    """Puts fragments together, in whatever order they come."""

    def __init__(self) -> None:
        self._held: dict[tuple[str, str, int], list[Packet]] = {}

    def held(self) -> list[Packet]:
        return [part for parts in self._held.values() for part in parts]

    def add(self, packet: Packet) -> Packet | None:
        """Return the datagram that this packet completes, if it does."""
        if not packet.is_fragment:
            return packet
        key = (packet.src, packet.dst, packet.ident)
        parts = self._held.setdefault(key, [])
        parts.append(packet)
        parts.sort(key=lambda part: part.offset)
        if parts[-1].more or sum(len(part.payload) for part in parts[:-1]) != parts[-1].offset:
            return None
        del self._held[key]
        return replace(parts[0], payload=b"".join(part.payload for part in parts), more=False,
                       pieces=tuple(size for part in parts for size in part.pieces))
