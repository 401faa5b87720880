# SPDX-License-Identifier: GPL-2.0
"""Capture files built from the formats' figures, and rsvpctl decode run on them."""

import json
import struct
import subprocess
from typing import Any

from lib import ktap
from lib.flow import Flow
from lib.packet import Family, Packet

ETHERNET, RAW, COOKED, MPLS, COOKED2 = 1, 101, 113, 219, 276
MACS = bytes.fromhex("020000000001 020000000002")
BILLENNIUM = 1_000_000_000  # 2001-09-09T01:46:40Z


def flow(fam: Family) -> Flow:
    return Flow.udp(fam.pick("192.0.2.1", "2001:db8::1"), fam.pick("192.0.2.9", "2001:db8::9"))


def path(fam: Family) -> Packet:
    return flow(fam).downstream(flow(fam).path(flow(fam).src))


def udp(fam: Family, src_port: int, dst_port: int, data: bytes) -> Packet:
    header = struct.pack("!HHHxx", src_port, dst_port, 8 + len(data))
    return Packet(flow(fam).src, flow(fam).dst, header + data, proto=17)


def ethernet(packet: Packet) -> bytes:
    return MACS + struct.pack("!H", packet.family.ethertype) + bytes(packet)


def record(frame: Packet | bytes, seconds: int = BILLENNIUM, fraction: int = 0,
           order: str = "<") -> bytes:
    raw = bytes(frame)
    return struct.pack(f"{order}IIII", seconds, fraction, len(raw), len(raw)) + raw


def pcap(*frames: Packet | bytes, link: int = RAW, order: str = "<",
         magic: int = 0xA1B2C3D4) -> bytes:
    header = struct.pack(f"{order}IHH8xII", magic, 2, 4, 1 << 18, link)
    return header + b"".join(record(frame, order=order) for frame in frames)


def run(*args: str, stdin: bytes = b"") -> "subprocess.CompletedProcess[bytes]":
    return subprocess.run(["rsvpctl", *args], input=stdin, capture_output=True, check=False,
                          timeout=ktap.TIMEOUT)


def decode(data: bytes | str, *args: str, status: int = 0) -> Any:
    done = run("-j", "decode", *args, stdin=data.encode() if isinstance(data, str) else data)
    ktap.eq(done.returncode, status, f"exit status, after {done.stdout[:1500]!r} {done.stderr!r}")
    return json.loads(done.stdout)


def objects(packet: Any) -> bytes:
    return bytes.fromhex("".join(each["hex"] for each in packet["message"]["objects"]))


def damage(packet: Any) -> list[tuple[int, str]]:
    return [(each["offset"], each["reason"]) for each in packet.get("damage", [])]
