# SPDX-License-Identifier: GPL-2.0
"""The objects and messages of RFC 2745 section 3, with their fields by name."""

import struct
import time
from dataclasses import dataclass, field, replace

from .message import DREQ, Message, Obj, join, split
from .objects import (DIAG_RESPONSE, DIAG_SELECT, DIAGNOSTIC, ROUTE, RSVP_HOP, SESSION,
                      filter_spec)
from .packet import IPV4, IPV6, Family, family_of, pack, unpack

REPLY_PORT = 3455
NO_PATH_STATE, TOO_BIG, ROUTE_TOO_BIG = 1, 2, 4


def _family(obj: Obj) -> Family:
    return {1: IPV4, 2: IPV6}[obj.ctype]


def _addresses(fam: Family, raw: bytes) -> list[str]:
    return [unpack(raw[at:at + fam.size]) for at in range(0, len(raw), fam.size)]


def ntp_now() -> int:
    """The middle 32 bits of the NTP time."""
    return int((time.time() + 2208988800) * 65536) & 0xFFFFFFFF


def select(*pairs: tuple[int, int]) -> Obj:
    """A DIAG_SELECT of (class, C-Type) pairs."""
    return Obj(DIAG_SELECT, 1, b"".join(map(bytes, pairs)) + bytes(len(pairs) % 2 * 2))


@dataclass(frozen=True)
class Response:
    """A DIAG_RESPONSE. Comparison ignores the arrival time."""

    incoming: str
    outgoing: str
    phop: str
    objects: list[Obj] = field(default_factory=list)
    d_ttl: int = 0
    merged: bool = False
    error: int = 0
    k: int = 3
    timer: int = 30
    arrival: int = field(default=0, compare=False)

    def obj(self) -> Obj:
        body = (struct.pack("!I", self.arrival)
                + pack(self.incoming) + pack(self.outgoing) + pack(self.phop)
                + struct.pack("!BBH", self.d_ttl, self.merged << 7 | self.error << 4 | self.k,
                              self.timer))
        return Obj(DIAG_RESPONSE, family_of(self.incoming).ctype, body + join(self.objects))

    @classmethod
    def parse(cls, obj: Obj) -> "Response":
        fam = _family(obj)
        end = 4 + 3 * fam.size
        incoming, outgoing, phop = _addresses(fam, obj.body[4:end])
        d_ttl, bits, timer = struct.unpack_from("!BBH", obj.body, end)
        return cls(incoming, outgoing, phop, split(obj.body[end + 4:]), d_ttl, bits > 0x7F,
                   bits >> 4 & 7, bits & 15, timer, int.from_bytes(obj.body[:4], "big"))


@dataclass(frozen=True)
class Query:
    """A DREQ or a DREP. `route` is None when there is no ROUTE object."""

    session: Obj
    hop: Obj
    last_hop: str
    sender: Obj
    requester: str
    port: int
    request_id: int = 0x12340001
    max_hops: int = 0
    hop_count: int = 0
    more: bool = False
    mtu: int = 1500
    offset: int = 0
    select: Obj | None = None
    route: list[str] | None = None
    pointer: int = 0
    responses: list[Response] = field(default_factory=list)
    others: list[Obj] = field(default_factory=list)  # placed before the responses
    type: int = DREQ
    ttl: int = 64

    def message(self) -> Message:
        ctype = family_of(self.last_hop).ctype
        head = struct.pack("!BBHIHH", self.max_hops, self.hop_count, self.more, self.request_id,
                           self.mtu, self.offset)
        tail = join([self.sender, filter_spec(self.requester, self.port)])
        objects = [self.session, self.hop,
                   Obj(DIAGNOSTIC, ctype, head + pack(self.last_hop) + tail)]
        if self.select:
            objects.append(self.select)
        if self.route is not None:
            nodes = b"".join(map(pack, self.route))
            objects.append(Obj(ROUTE, ctype, struct.pack("!xxxB", self.pointer) + nodes))
        objects += self.others + [response.obj() for response in self.responses]
        return Message(self.type, objects, self.ttl)

    @classmethod
    def parse(cls, message: Message) -> "Query":
        diagnostic = message.one(DIAGNOSTIC)
        fam, body = _family(diagnostic), diagnostic.body
        max_hops, count, flags, request_id, mtu, offset = struct.unpack_from("!BBHIHH", body)
        sender, requester = split(body[12 + fam.size:])
        known = (SESSION, RSVP_HOP, DIAGNOSTIC, DIAG_SELECT, ROUTE, DIAG_RESPONSE)
        query = cls(message.one(SESSION), message.one(RSVP_HOP), unpack(body[12:12 + fam.size]),
                    sender, unpack(requester.body[:fam.size]),
                    int.from_bytes(requester.body[-2:], "big"), request_id, max_hops, count,
                    bool(flags & 1), mtu, offset, next(iter(message.all(DIAG_SELECT)), None),
                    responses=[Response.parse(obj) for obj in message.all(DIAG_RESPONSE)],
                    others=message.without(*known).objects, type=message.type, ttl=message.ttl)
        if not message.all(ROUTE):
            return query
        route = message.one(ROUTE).body
        return replace(query, route=_addresses(fam, route[4:]), pointer=route[3])
