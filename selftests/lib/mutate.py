# SPDX-License-Identifier: GPL-2.0
"""Seeded changes to messages, datagrams and netlink attributes.

RSVP_SEED chooses other changes, and RSVP_ROUNDS multiplies how many a case makes.
"""

import os
import random
import struct
from dataclasses import replace

from . import ktap
from .message import Message, Obj, bundle, join, seal, split
from .objects import pad
from .packet import Packet
from .samples import filled

_EDGES = (0, 1, 2, 3, 4, 8, 0x7F, 0x80, 0xFC, 0xFF)

Attributes = list[tuple[int, bytes]]


class Mutator(random.Random):
    """`name` gives each case its own sequence. `donors` are objects to splice in."""

    def __init__(self, name: str) -> None:
        seed = os.environ.get("RSVP_SEED", "1")
        ktap.note(f"RSVP_SEED={seed}")
        super().__init__(f"{name} {seed}")
        self.donors: list[Obj] = []

    @staticmethod
    def rounds(usual: int) -> range:
        return range(usual * int(os.environ.get("RSVP_ROUNDS", "1")))

    def one_in(self, count: int) -> bool:
        return not self.randrange(count)

    def data(self, raw: bytes) -> bytes:
        """One change to bytes of no known form. Most keep the length."""
        at, kind = self.randrange(len(raw) or 1), self.randrange(10)
        if not raw or kind == 0:
            return raw[:at] + self.randbytes(self.choice((1, 4, 16, 200))) + raw[at:]
        if kind == 1:
            return raw[:at]
        if kind == 2:
            return raw[:at & ~3] + self.choice((b"\0", b"\xff")) * 4 + raw[(at & ~3) + 4:]
        byte = self.choice(_EDGES) if kind < 7 else raw[at] ^ 1 << self.randrange(8)
        return raw[:at] + bytes([byte]) + raw[at + 1:]

    def objects(self, objects: list[Obj]) -> list[Obj]:
        """One change that leaves them framed correctly."""
        if not objects:
            return [self.choice(self.donors)]
        at = self.randrange(len(objects))
        before, obj, after = objects[:at], objects[at], objects[at + 1:]
        akin = [donor for donor in self.donors if donor.cls == obj.cls] or [obj]
        choices: tuple[list[Obj], ...] = (
            [], [obj] * self.choice((2, 2, 30)), [self.choice(self.donors), obj],
            [obj, self.choice(self.donors)], [self.choice(akin)],
            [obj._replace(ctype=self.randrange(10))], [obj._replace(cls=self.randrange(256))])
        if self.one_in(8):
            return before + after + [obj]
        if self.one_in(2):
            return before + self.choice(choices) + after
        return before + [obj._replace(body=pad(self.data(obj.body)))] + after

    def message(self, message: Message) -> bytes:
        """Mostly well framed and with the right checksum, so as to get past the parser."""
        for _ in range(self.choice((1, 1, 2, 3))):
            if (changed := replace(message, objects=self.objects(message.objects))).size < 16000:
                message = changed
        if self.one_in(40):
            return bytes(filled(message, 4 * self.randrange(16)))
        if self.one_in(20):
            message = replace(message, type=self.randrange(27), ttl=self.choice(_EDGES))
        raw = bundle(message, message) if self.one_in(15) else bytes(message)
        if self.one_in(10):
            raw = self.data(raw)
            return seal(raw) if len(raw) >= 4 and self.one_in(2) else raw
        return raw

    def datagram(self, packet: Packet) -> list[Packet]:
        """Now and then with another TTL, no Router Alert, padding options, or in fragments."""
        kind = self.randrange(24 if len(packet.payload) < 4000 else 22)
        if kind == 0:
            packet = replace(packet, ttl=self.choice((1, 2, 255)))
        elif kind == 1:
            packet = replace(packet, alert=not packet.alert)
        elif kind == 2:
            padding = packet.family.pick(b"\1" * 8, b"\x1e\4\0\0\0\0" + bytes(2 * packet.alert))
            packet = replace(packet, options=padding)
        pieces = packet.fragments(self.choice((128, 576)) if kind > 21 else 1500)
        self.shuffle(pieces)
        return pieces

    def _value(self, raw: bytes) -> bytes:
        try:
            if raw[:1] == b"\x10":
                return self.message(Message.parse(raw))
            return self.data(raw) if self.one_in(4) else join(self.objects(split(raw)))
        except (ValueError, struct.error):
            return self.data(raw)

    def attributes(self, attributes: Attributes) -> Attributes:
        """One value changed, as RSVP if it is that; or one attribute lost, doubled or renamed."""
        at = self.randrange(len(attributes))
        kind, value = attributes[at]
        changed = [(kind, self._value(value))]
        if self.one_in(4):
            ways: list[Attributes] = [[], [(kind, value), *changed], [(self.randrange(26), value)]]
            changed = self.choice(ways)
        return attributes[:at] + changed + attributes[at + 1:]
