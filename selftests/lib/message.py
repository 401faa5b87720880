# SPDX-License-Identifier: GPL-2.0
"""RSVP messages (RFC 2205 3.1): a common header, then objects."""

import struct
from dataclasses import dataclass, field, replace
from typing import NamedTuple

PATH, RESV, PATH_ERR, RESV_ERR, PATH_TEAR, RESV_TEAR, RESV_CONF, DREQ, DREP = range(1, 10)
RESV_TEAR_CONF, BUNDLE, ACK, SREFRESH, HELLO, NOTIFY = 10, 12, 13, 15, 20, 21

MAX_LENGTH = 65504  # the longest message that the module takes


def checksum(data: bytes) -> int:
    """The Internet checksum: 0 over data that holds its own."""
    # 2**16 is 1 modulo 0xFFFF, so the remainder is the one's complement sum of the words.
    return -int.from_bytes(data + bytes(len(data) % 2), "big") % 0xFFFF


def seal(raw: bytes) -> bytes:
    """Give a message, well formed or not, the right checksum."""
    value = checksum(raw[:2] + raw[4:]) or 0xFFFF
    return raw[:2] + struct.pack("!H", value) + raw[4:]


class Obj(NamedTuple):
    cls: int
    ctype: int
    body: bytes = b""

    def __bytes__(self) -> bytes:
        return struct.pack("!HBB", self.size, self.cls, self.ctype) + self.body

    def __repr__(self) -> str:
        return f"<{self.cls}/{self.ctype} {self.body.hex(' ', -4)}>"

    @property
    def size(self) -> int:
        return 4 + len(self.body)


def join(objects: list[Obj]) -> bytes:
    return b"".join(map(bytes, objects))


def split(raw: bytes) -> list[Obj]:
    """Parse a run of objects."""
    objects, at = [], 0
    while at < len(raw):
        size, cls, ctype = struct.unpack_from("!HBB", raw, at)
        if size < 4 or size % 4 or at + size > len(raw):
            raise ValueError(f"object of length {size} at {at} in {raw.hex()}")
        objects.append(Obj(cls, ctype, raw[at + 4:at + size]))
        at += size
    return objects


def _frame(kind: int, body: bytes, ttl: int, flags: int) -> bytes:
    return seal(struct.pack("!BBHBxH", 0x10 | flags, kind, 0, ttl, 8 + len(body)) + body)


@dataclass(frozen=True)
class Message:
    """Two messages are equal if their bytes are. Editing returns a new message."""

    type: int
    objects: list[Obj] = field(default_factory=list)
    ttl: int = 64  # Send_TTL
    flags: int = 0

    def __bytes__(self) -> bytes:
        return _frame(self.type, join(self.objects), self.ttl, self.flags)

    @classmethod
    def parse(cls, raw: bytes, verify: bool = True) -> "Message":
        """Parse strictly; with `verify`, the checksum must be present and right."""
        first, kind, ttl, reserved, length = struct.unpack_from("!BBxxBBH", raw)
        if first >> 4 != 1 or length != len(raw):
            raise ValueError(f"bad version or length: {raw.hex()}")
        if verify and (reserved or seal(raw) != raw):
            raise ValueError(f"bad checksum or reserved byte: {raw.hex()}")
        return cls(kind, split(raw[8:]), ttl, first & 15)

    @property
    def size(self) -> int:
        return 8 + sum(obj.size for obj in self.objects)

    @property
    def classes(self) -> list[int]:
        return [obj.cls for obj in self.objects]

    def all(self, cls: int) -> list[Obj]:
        return [obj for obj in self.objects if obj.cls == cls]

    def one(self, cls: int) -> Obj:
        found = self.all(cls)
        if len(found) != 1:
            raise ValueError(f"{len(found)} objects of class {cls} in {self}")
        return found[0]

    def plus(self, *objects: Obj) -> "Message":
        """With these objects at the end."""
        return replace(self, objects=[*self.objects, *objects])

    def before(self, cls: int, *objects: Obj) -> "Message":
        """With these objects in front of the first one of a class."""
        at = self.classes.index(cls)
        return replace(self, objects=[*self.objects[:at], *objects, *self.objects[at:]])

    def without(self, *classes: int) -> "Message":
        return replace(self, objects=[obj for obj in self.objects if obj.cls not in classes])

    def swap(self, *objects: Obj) -> "Message":
        """With each of these objects in place of the first one of its class."""
        edited = list(self.objects)
        for obj in objects:
            edited[self.classes.index(obj.cls)] = obj
        return replace(self, objects=edited)

    def with_ttl(self, ttl: int) -> "Message":
        return replace(self, ttl=ttl)


def bundle(*messages: Message | bytes, ttl: int = 64) -> bytes:
    """RFC 2961 3.1. Its body is messages, not objects, so it is not a Message."""
    return _frame(BUNDLE, b"".join(map(bytes, messages)), ttl, 1)
