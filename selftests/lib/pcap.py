# SPDX-License-Identifier: GPL-2.0
"""Capture files, and what tshark reads in them."""

import shutil
import struct
import subprocess
from dataclasses import dataclass
from xml.etree import ElementTree

from . import ktap
from .message import Obj
from .packet import IPPROTO_RSVP, IPV4, IPV6, Packet

_MAGIC, _LINK_ETHERNET, _LINK_RAW_IP = 0xA1B2C3D4, 1, 101
_VLAN, _MPLS = 0x8100, 0x8847


def _datagram(frame: bytes) -> bytes | None:
    """The IP datagram in an Ethernet frame, beneath any VLAN tags and MPLS labels."""
    ethertype, rest = int.from_bytes(frame[12:14], "big"), frame[14:]
    while ethertype == _VLAN:
        ethertype, rest = int.from_bytes(rest[2:4], "big"), rest[4:]
    if ethertype == _MPLS:
        while not rest[2] & 1:
            rest = rest[4:]
        return rest[4:]
    return rest if ethertype in (IPV4.ethertype, IPV6.ethertype) else None


def read(path: str) -> list[bytes]:
    """The RSVP datagrams in a little-endian pcap file of Ethernet frames."""
    with open(path, "rb") as file:
        data = file.read()
    if struct.unpack_from("<I16xI", data) != (_MAGIC, _LINK_ETHERNET):
        raise ValueError(f"{path}: not a little-endian Ethernet capture")
    found, at = [], 24
    while at < len(data):
        size = struct.unpack_from("<I", data, at + 8)[0]
        raw = _datagram(data[at + 16:at + 16 + size])
        if raw and Packet.parse(raw).proto == IPPROTO_RSVP:
            found.append(raw)
        at += 16 + size
    return found


def of(datagrams: list[bytes], times: list[float] | None = None, link: int = _LINK_RAW_IP) -> bytes:
    """A pcap file of IP datagrams, or of frames of another link type."""
    stamps = (divmod(round(time * 1e6), 10**6) for time in times or [0] * len(datagrams))
    return struct.pack("<IHH8xII", _MAGIC, 2, 4, 1 << 17, link) + b"".join(
        struct.pack("<IIII", *stamp, len(raw), len(raw)) + raw
        for stamp, raw in zip(stamps, datagrams))


@dataclass(frozen=True)
class Pcapng:
    """The pcapng blocks of one byte order."""

    order: str = "<"

    def block(self, kind: int, layout: str, *fields: int, data: bytes = b"") -> bytes:
        body = struct.pack(self.order + layout, *fields) + data + bytes(-len(data) % 4)
        length = struct.pack(f"{self.order}I", 12 + len(body))
        return struct.pack(f"{self.order}I", kind) + length + body + length

    def section(self) -> bytes:
        return self.block(0x0A0D0D0A, "IHHq", 0x1A2B3C4D, 1, 0, -1)

    def interface(self, link: int, resolution: int = 6, offset: int = 0) -> bytes:
        return self.block(1, "HxxI HHBxxx HHq I", link, 0, 9, 1, resolution, 14, 8, offset, 0)

    def packet(self, frame: Packet | bytes, interface: int = 0, stamp: int = 0) -> bytes:
        raw = bytes(frame)
        return self.block(6, "IIIII", interface, stamp >> 32, stamp & 0xFFFFFFFF, len(raw),
                          len(raw), data=raw)


class Dissection:
    """One RSVP message as tshark reads it."""

    def __init__(self, datagram: bytes, packet: ElementTree.Element) -> None:
        self._datagram = datagram
        self._rsvp = next(proto for proto in packet if proto.get("name") == "rsvp")
        self.type = int(self.values("rsvp.msg")[0])
        (checksum,) = self._fields("rsvp.message_checksum")
        self.checksum_ok = "[correct]" in checksum.attrib["showname"]
        self.complaints = {field.attrib["show"] for field in packet.iter("field")
                           if field.get("name") == "_ws.expert.message"}

    def _fields(self, name: str) -> list[ElementTree.Element]:
        return [field for field in self._rsvp.iter("field") if field.get("name") == name]

    def values(self, *names: str) -> list[str]:
        return [field.attrib["show"] for name in names for field in self._fields(name)]

    @property
    def objects(self) -> list[Obj]:
        """Cut from the datagram where tshark says that they lie."""
        found = []
        for length, cls in zip(self._fields("rsvp.length"), self._fields("rsvp.object")):
            start = int(length.attrib["pos"])
            found.append(Obj(int(cls.attrib["show"]), self._datagram[start + 3],
                             self._datagram[start + 4:start + int(length.attrib["show"])]))
        return found


def pdml(datagrams: list[bytes]) -> list[ElementTree.Element]:
    """Run tshark, which takes seconds to start under emulation, once over all of these."""
    if not shutil.which("tshark"):
        raise ktap.Skip("tshark is not installed")
    done = subprocess.run(["tshark", "-n", "-r", "-", "-T", "pdml"], input=of(datagrams),
                          capture_output=True, check=False)
    ktap.check(done.returncode == 0, f"tshark failed: {done.stderr.decode()}")
    return ElementTree.fromstring(done.stdout).findall("packet")


def dissect(datagrams: list[bytes]) -> dict[bytes, Dissection]:
    packets = pdml(datagrams)
    return {raw: Dissection(raw, packet) for raw, packet in zip(datagrams, packets, strict=True)}
