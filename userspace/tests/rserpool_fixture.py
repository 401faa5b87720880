# SPDX-License-Identifier: GPL-2.0
"""ASAP and ENRP bytes, and the packets that carry them, built from the formats' figures."""

import struct
from typing import Any

from ctl_fixture import flow
from lib.packet import IPV4, Family, Packet
from lib.rserpool import Item, item

BEGIN, END = 2, 1
SYN, ACK = 0x02, 0x10


class Vector:
    """An item's own bytes in hex, its name, its children, and what its fields mean."""

    def __init__(self, head: str, name: str, *children: "Vector", **fields: Any) -> None:
        self.hex: str = " ".join([head, *(child.hex for child in children)])
        self.item: Item = item(name, *(child.item for child in children), **fields)

    def __bytes__(self) -> bytes:
        return bytes.fromhex(self.hex)


def tlv(kind: int, *parts: bytes | str) -> bytes:
    """With its padding. Its length counts that of each part."""
    body = b"".join(bytes.fromhex(part) if isinstance(part, str) else part for part in parts)
    return struct.pack("!HH", kind, 4 + len(body)) + body + bytes(-len(body) % 4)


def message(kind: int, *parts: bytes | str, flags: int = 0) -> bytes:
    return tlv(kind << 8 | flags, *parts)


def resolution(handle: str) -> bytes:
    return message(5, tlv(9, handle.encode()))


def data_chunk(data: bytes, tsn: int, ppid: int = 11, flags: int = BEGIN | END) -> bytes:
    """RFC 9260 3.3.1"""
    return message(0, struct.pack("!I4xI", tsn, ppid), data, flags=flags)


def i_data_chunk(data: bytes, tsn: int, mid: int, ppid_or_fsn: int, flags: int) -> bytes:
    """RFC 8260 2.1"""
    return message(64, struct.pack("!I4xII", tsn, mid, ppid_or_fsn), data, flags=flags)


def sctp(*chunks: bytes, port: int = 5000, tag: int = 1, fam: Family = IPV4) -> Packet:
    header = struct.pack("!HHI4x", 40000, port, tag)
    return Packet(flow(fam).src, flow(fam).dst, header + b"".join(chunks), proto=132)


def tcp(data: bytes, seq: int, flags: int = ACK, ports: tuple[int, int] = (40000, 3863),
        fam: Family = IPV4) -> Packet:
    header = struct.pack("!HHI4xBBH4x", *ports, seq % 2**32, 5 << 4, flags, 65535)
    return Packet(flow(fam).src, flow(fam).dst, header + data, proto=6)


def outcome(record: Item) -> Any:
    """The offset and cause of its error; or else its first handle, or its name."""
    if "error" in record:
        return record["error"]["offset"], record["error"]["cause"]
    return next((each["handle"] for each in record["parameters"] if "handle" in each),
                record["name"])
