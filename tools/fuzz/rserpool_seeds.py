# SPDX-License-Identifier: GPL-2.0
"""The inputs that the RSerPool targets start from. The first byte of each is its choices."""

import json
import struct
from typing import Iterator

from lib import pcap
from lib.objects import pad
from lib.packet import FAMILIES, Packet

_DRAFT, _ENRP = 1, 2


def _tlv(kind: int, *parts: bytes) -> bytes:
    """RFC 5354 2: the length leaves out the last padding. A message's kind is type and flags."""
    body = b"".join(map(pad, parts[:-1])) + b"".join(parts[-1:])
    return struct.pack("!HH", kind, 4 + len(body)) + body


def _messages() -> Iterator[tuple[int, bytes]]:
    word, ids = b"\0\0\0\1", bytes(8)
    ipv4, ipv6, handle = _tlv(1, word), _tlv(2, word * 4), _tlv(9, b"pool1")
    sctp, policy = _tlv(4, word, ipv4, ipv6), _tlv(8, b"\x40\0\0\2", ids)
    element, server = _tlv(10, word * 3, _tlv(5, word, ipv4), policy, sctp), _tlv(11, word, sctp)
    error = _tlv(12, _tlv(1, _tlv(99, b"x")), _tlv(5, policy), _tlv(7, sctp), _tlv(3, b"abc"))
    for kind, parts in ((1, [handle, element]), (3, [handle, _tlv(14, word), error]),
                        (6, [handle, policy, element, element]), (7, [word, handle]),
                        (10, [word, sctp]), (11, [_tlv(13, b"c")]), (14, [error]), (0x41, [ids]),
                        (5, [handle, _tlv(0xC001, b"skip")]), (5, [handle, _tlv(0x4001)])):
        yield 0, pad(_tlv(kind << 8, *parts))
    yield _ENRP, pad(_tlv(0x100, ids, _tlv(15, b"\0\1"), server))
    yield _ENRP, pad(_tlv(0x302, ids, handle, element, handle, element))
    yield _ENRP, pad(_tlv(0x400, ids, bytes(4), handle, element, _tlv(0xC001)))
    transport, handle = _tlv(3, word, ipv4), _tlv(7, b"pool\0")
    yield _DRAFT, pad(_tlv(0x100, _tlv(8, ids, transport, _tlv(6, b"\2\0\0\1")),
                           _tlv(9, handle, transport), _tlv(10, ids, transport),
                           _tlv(11, _tlv(5, word)), _tlv(0xC001)))


def codec() -> Iterator[bytes]:
    for choices, message in _messages():
        yield bytes([choices | 8]) + message
    yield b"\4" + _tlv(1, bytes(4))


def _chunk(flags: int, tsn: int, data: bytes) -> bytes:
    """An SCTP DATA chunk of ASAP, RFC 9260 3.3.1."""
    return pad(_tlv(flags, struct.pack("!IHHI", tsn, 0, 0, 11), data))


def _segment(sequence: int, flags: int, data: bytes = b"") -> bytes:
    return struct.pack("!HHIIBB6x", 50000, 3863, sequence, 0, 0x50, flags) + data


def _captures(message: bytes) -> Iterator[bytes]:
    head, tail, sctp = message[:6], message[6:], struct.pack("!HH8x", 50000, 3863)
    for fam in FAMILIES:
        src, dst = fam.pick(("192.0.2.1", "192.0.2.9"), ("2001:db8::1", "2001:db8::9"))
        for proto, payloads in (
                (17, [struct.pack("!HHHxx", 50000, 3863, 8 + len(message)) + message]),
                (6, [_segment(0, 2), _segment(7, 0x10, tail), _segment(1, 0x10, head)]),
                (132, [sctp + _chunk(2, 1, head),
                       sctp + _chunk(1, 2, tail) + _chunk(3, 3, message)])):
            packets = [Packet(src, dst, each, proto=proto, ident=1) for each in payloads]
            yield pcap.of([bytes(part) for each in packets for part in each.fragments(104)])


def tool() -> Iterator[bytes]:
    for choices, message in _messages():
        for as_json in 0, 4:
            yield bytes([choices | as_json]) + message.hex(" ", 4).encode() + b"\n"
    for capture in _captures(next(_messages())[1]):
        yield b"\4" + capture
    yield b"\x08" + json.dumps({"name": "ASAP_SERVER_ANNOUNCE", "server_id": 1, "parameters": [
        {"name": "tcp_transport", "port": 1,
         "parameters": [{"name": "ipv4_address", "address": "192.0.2.1"}]},
        {"name": "unknown_parameter", "type": 0x8001, "data": "00ff"}]}).encode()
    yield b"\x08" + json.dumps({"name": "ASAP_HANDLE_RESOLUTION", "send_updates": True,
                                "parameters": [{"name": "pool_handle", "handle": "p"}]}).encode()
