# SPDX-License-Identifier: GPL-2.0
"""RFC 2747 with Python's hmac, and the module's keys."""

import hmac
import itertools
import struct
from dataclasses import dataclass, field, replace
from typing import Iterator

from . import ktap
from .message import Message, Obj, seal
from .module import KEY_DEL, KEY_GET, KEY_SET, Module
from .netlink import attr, attrs, number, string, u8, u32
from .objects import INTEGRITY
from .packet import pack

CHALLENGE_TYPE, RESPONSE_TYPE = 25, 26  # RFC 3097
CHALLENGE = 64
HF = 0x80

_ALGORITHMS = ("md5", "sha256")
_DIRECTIONS = ("both", "send", "receive")
_HANDSHAKES = ("on", "off", "required")


def _u64(kind: int, value: int) -> bytes:
    return attr(kind, struct.pack("=Q", value))


def challenge(key_id: int, cookie: int) -> Message:
    return Message(CHALLENGE_TYPE, [Obj(CHALLENGE, 1, struct.pack("!QQ", key_id, cookie))])


def key_id_of(message: Message) -> int:
    return int.from_bytes(message.objects[0].body[2:8], "big")


def number_of(message: Message) -> int:
    return int.from_bytes(message.one(INTEGRITY).body[8:16], "big")


def listed(module: Module) -> list[dict[int, bytes]]:
    """The attributes of each key."""
    return [dict(attrs(reply)) for reply in module.dump_of(KEY_GET)]


def ids(module: Module) -> list[int]:
    return [number(key[1]) for key in listed(module)]


def _naming(key: dict[int, bytes]) -> bytes:
    return b"".join(attr(kind, key[kind]) for kind in (1, 2, 3, 6) if kind in key)


def remove_all(module: Module) -> None:
    for key in listed(module):
        module.request(KEY_DEL, _naming(key))


@dataclass(frozen=True)
class Key:
    id: int = 0xA1B2C3D4E5F6
    secret: bytes = b"correct horse"
    algorithm: str = "sha256"
    _numbers: Iterator[int] = field(default_factory=lambda: itertools.count(1000))

    def terms(self, dev: str | None = None, peer: str | None = None, direction: str = "both",
              handshake: str = "on", start: int = 0, end: int = 0, window: int = 64) -> bytes:
        return (_u64(1, self.id) + (string(2, dev) if dev else b"")
                + (attr(3, pack(peer)) if peer else b"")
                + u32(4, _ALGORITHMS.index(self.algorithm)) + attr(5, self.secret)
                + u32(6, _DIRECTIONS.index(direction)) + _u64(7, start) + _u64(8, end)
                + u8(9, window) + u32(10, _HANDSHAKES.index(handshake)))

    def give(self, module: Module, dev: str | None = None, peer: str | None = None,
             direction: str = "both", handshake: str = "on", start: int = 0, end: int = 0,
             window: int = 64) -> "Key":
        """Until the case ends."""
        module.request(KEY_SET, self.terms(dev, peer, direction, handshake, start, end, window))
        ktap.defer(lambda: remove_all(module))
        return self

    def sign_bytes(self, raw: bytes, sequence: int | None = None, flags: int = 0) -> bytes:
        """Section 4.1, for a message or a Bundle."""
        size = hmac.new(self.secret, digestmod=self.algorithm).digest_size
        fields = struct.pack("!QQ", flags << 56 | self.id,
                             next(self._numbers) if sequence is None else sequence)
        head = (raw[:2] + bytes(2) + raw[4:6] + struct.pack("!H", len(raw) + 20 + size)
                + struct.pack("!HBB", 20 + size, INTEGRITY, 1) + fields)
        digest = hmac.digest(self.secret, head + bytes(size) + raw[8:], self.algorithm)
        return seal(head + digest + raw[8:])

    def sign(self, message: Message, sequence: int | None = None, flags: int = 0) -> Message:
        return Message.parse(self.sign_bytes(bytes(message), sequence, flags))

    def check(self, message: Message, flags: int = HF) -> Message:
        """It is signed with this key; returns it without its INTEGRITY."""
        ktap.eq(message.classes[:1], [INTEGRITY], "the first object")
        bare = replace(message, objects=message.objects[1:])
        ktap.eq(message, self.sign(bare, number_of(message), flags), "the signed message")
        return bare

    def answer(self, asked: Message, sequence: int | None = None) -> Message:
        return self.sign(Message(RESPONSE_TYPE, [asked.one(CHALLENGE)]), sequence, HF)
