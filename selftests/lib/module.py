# SPDX-License-Identifier: GPL-2.0
"""The module as one namespace sees it, through the interface in kmod/uapi/nf_rsvp.h."""

import functools
import os
import struct
import subprocess
from dataclasses import dataclass
from typing import Iterator

from . import ktap, netlink
from .message import Message
from .netlink import Netlink, attr, attrs, number, text
from .packet import unpack

CHECKOUT = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))

CONFIG_GET, CONFIG_SET, STATE_GET, STATS_GET = range(1, 5)
ORIGINS = ("observed", "sent", "relayed")

# name: attribute, format, names of the values
_SETTINGS: dict[str, tuple[int, str, tuple[str, ...]]] = {
    "mode": (1, "=I", ("off", "observe", "transit")),
    "labels": (2, "=I", ("swap", "pass")),
    "rate_limit": (3, "=I", ()),
    "strict": (4, "=B", ()),
    "k": (5, "=B", ()),
    "max_sessions": (6, "=I", ()),
    "max_bytes": (7, "=Q", ()),
}
_TOTALS = {2: "sessions", 3: "paths", 4: "resvs", 5: "bytes"}


def load() -> None:
    """Load $RSVP_KO, unless the module is loaded already."""
    if os.geteuid():
        raise ktap.Skip("needs root")
    if os.path.exists("/sys/module/nf_rsvp"):
        return
    if "RSVP_KO" not in os.environ:
        raise ktap.Skip("nf_rsvp is not loaded, and RSVP_KO does not name it")
    subprocess.run(["insmod", os.environ["RSVP_KO"]], check=True)


@dataclass(frozen=True)
class Entry:
    """One Path or Resv of the state table. None stands for an absent attribute."""

    session_id: int
    raw: bytes
    origin: str
    age_ms: int
    expires_ms: int
    vrf: int | None
    ifindex: int | None
    non_rsvp_hops: int | None
    out_ifindex: int | None
    out_addr: str | None
    next_hop: str | None

    @property
    def message(self) -> Message:
        return Message.parse(self.raw, verify=False)

    @classmethod
    def parse(cls, raw: bytes) -> "Entry":
        found = dict(attrs(raw))
        vrf, ifindex, hops, out = (number(found[a]) if a in found else None for a in (2, 5, 8, 9))
        out_addr, next_hop = (unpack(found[a]) if a in found else None for a in (10, 11))
        return cls(number(found[1]), found[3], ORIGINS[number(found[4])], number(found[6]),
                   number(found[7]), vrf, ifindex, hops, out, out_addr, next_hop)


class Module:
    """A client in the namespace where it was made."""

    def __init__(self) -> None:
        self.netlink = Netlink(netlink.GENERIC)
        lookup = struct.pack("=BBxx", 3, 1) + netlink.string(2, "nf_rsvp")  # CTRL_CMD_GETFAMILY
        self._family = number(dict(attrs(self.netlink.request(16, lookup)[0][4:]))[1])

    def close(self) -> None:
        self.netlink.close()

    def request(self, command: int, payload: bytes = b"") -> bytes:
        """The attributes of the reply, if there is one."""
        replies = self.netlink.request(self._family, struct.pack("=BBxx", command, 1) + payload)
        return replies[0][4:] if replies else b""

    def set(self, **settings: int | str) -> None:
        """For example set(mode="transit", labels="pass", rate_limit=0)."""
        payload = b""
        for name, value in settings.items():
            kind, layout, names = _SETTINGS[name]
            raw = names.index(value) if isinstance(value, str) else value
            payload += attr(kind, struct.pack(layout, raw))
        self.request(CONFIG_SET, payload)

    def settings(self) -> dict[str, int | str]:
        found = dict(attrs(self.request(CONFIG_GET)))
        return {name: names[number(found[kind])] if names else number(found[kind])
                for name, (kind, _, names) in _SETTINGS.items()}

    def counters(self) -> dict[str, int]:
        return dict(_counter(nest) for kind, nest in attrs(self.request(STATS_GET)) if kind == 1)

    def totals(self) -> dict[str, int]:
        """How many sessions, paths, resvs and bytes the table holds."""
        found = dict(attrs(self.request(STATS_GET)))
        return {name: number(found[kind]) for kind, name in _TOTALS.items()}

    def dump(self) -> Iterator[Entry]:
        """The table, read from the kernel as the caller goes."""
        request = struct.pack("=BBxx", STATE_GET, 1)
        for reply in self.netlink.replies(self._family, request, netlink.F_DUMP):
            yield Entry.parse(reply[4:])

    def state(self, kind: int | None = None) -> list[Entry]:
        """The whole table, or its entries of one message type."""
        return [entry for entry in self.dump() if kind in (None, entry.raw[1])]


@functools.cache
def _counter(nest: bytes) -> tuple[str, int]:
    """Cached because few counters differ between two snapshots, and emulation is slow."""
    found = dict(attrs(nest))
    return text(found[1]), number(found[2])
