# SPDX-License-Identifier: GPL-2.0
"""The module as one namespace sees it, through the interface in kmod/uapi/nf_rsvp.h."""

import ctypes
import errno
import os
import socket
import struct
from dataclasses import dataclass
from typing import Any, Iterator, NamedTuple

from . import ktap, netlink
from .capture import Receiver
from .flow import Flow
from .message import Message, Obj, join, split
from .netlink import Netlink, attr, attrs, nest, number, string, text, u8, u16, u32
from .packet import pack, unpack

CHECKOUT = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))

CONFIG_GET, CONFIG_SET, STATE_GET, STATS_GET = range(1, 5)
EVENT, ALARM_SET, ALARM_DEL, ALARM_GET, ERROR_SEND = range(5, 10)
ATTACH, QUESTION, ANSWER, REROUTE, ORIGINATE, WITHDRAW, NEIGHBOUR_GET = range(10, 17)
KEY_SET, KEY_DEL, KEY_GET = range(17, 20)
ORIGINS = ("observed", "sent", "relayed", "local")
EVENTS = ("new", "changed", "gone", "flushed", "config", "query_answered", "query_refused",
          "error_seen", "error_sent", "malformed", "neighbour_up", "neighbour_lost",
          "neighbour_restarted", "unauthentic", "last_key_expired")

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
# The policy: numbers of one byte, then lists.
_SWITCHES = {"diagnostics": 10, "requester_share": 12, "local_alarms": 17, "obey_admin_status": 18,
             "interface_share": 24}
_LISTS = {"requesters": 11, "withhold": 13, "interfaces": 14, "hide_alarms": 15,
          "hide_user_errors": 16}
# Hellos and crankback: a number, bytes and two lists.
_HELLO_INTERVAL, _REPORT_TLVS, _AGENT = 19, 20, 23
_BOUNDARIES = {"hide_crankback": 21, "aggregate_crankback": 22}
_TOTALS = {2: "sessions", 3: "paths", 4: "resvs", 5: "bytes"}


def load() -> None:
    """Load $RSVP_KO, unless the module is loaded already."""
    if os.geteuid():
        raise ktap.Skip("needs root")
    if os.path.exists("/sys/module/nf_rsvp"):
        return
    if "RSVP_KO" not in os.environ:
        raise ktap.Skip("nf_rsvp is not loaded, and RSVP_KO does not name it")
    with open(os.environ["RSVP_KO"], "rb") as file:
        image = file.read()
    if ctypes.CDLL(None, use_errno=True).init_module(image, ctypes.c_size_t(len(image)), b""):
        raise OSError(ctypes.get_errno(), f"cannot load {os.environ['RSVP_KO']}")


@dataclass(frozen=True)
class Entry:
    """One Path or Resv of the state table. None stands for an absent attribute."""

    session_id: int
    raw: bytes
    origin: str
    age_ms: int
    expires_ms: int  # 0 if it never does
    vrf: int | None
    ifindex: int | None
    non_rsvp_hops: int | None
    out_ifindex: int | None
    out_addr: str | None
    next_hop: str | None
    state_id: int | None = None
    alarms: tuple[Obj, ...] = ()  # the local ones
    flags: tuple[str, ...] = ()  # of ends_here, admitted and swaps
    neighbour: str | None = None
    route: tuple[Obj, ...] = ()
    labels: tuple[int | None, int | None] = (None, None)  # in and out
    reservation: tuple[Obj, int, str | None] | None = None  # FLOWSPEC, style and next hop
    token: int | None = None

    @property
    def message(self) -> Message:
        return Message.parse(self.raw, verify=False)

    @classmethod
    def parse(cls, raw: bytes) -> "Entry":
        found = dict(attrs(raw))
        vrf, ifindex, hops, out = (number(found[a]) if a in found else None for a in (2, 5, 8, 9))
        out_addr, next_hop, neighbour, resv_hop = (unpack(found[a]) if a in found else None
                                                   for a in (10, 11, 26, 31))
        state_id, token, label_in, label_out = (number(found[a]) if a in found else None
                                                for a in (13, 21, 28, 32))
        flags = {23: "ends_here", 24: "admitted", 25: "swaps"}
        return cls(number(found[1]), found[3], ORIGINS[number(found[4])], number(found[6]),
                   number(found.get(7, b"\0")), vrf, ifindex, hops, out, out_addr, next_hop,
                   state_id, tuple(split(found.get(14, b""))),
                   tuple(name for kind, name in flags.items() if kind in found), neighbour,
                   tuple(split(found.get(27, b""))), (label_in, label_out),
                   (split(found[29])[0], number(found[30]), resv_hop) if 29 in found else None,
                   token)


class Event(NamedTuple):
    """None stands for an absent attribute."""

    kind: str
    seq: int
    raw: bytes | None
    ifindex: int | None
    peer: str | None
    reason: str | None
    r_error: int | None
    payload: bytes

    @property
    def message(self) -> Message:
        return Message.parse(self.raw or b"", verify=False)

    @property
    def entry(self) -> Entry:
        """Of an event about state."""
        return Entry.parse(self.payload)

    @classmethod
    def parse(cls, raw: bytes) -> "Event":
        found = dict(attrs(raw))
        ifindex, r_error = (number(found[a]) if a in found else None for a in (5, 19))
        return cls(EVENTS[number(found[15])], number(found[16]), found.get(3), ifindex,
                   unpack(found[18]) if 18 in found else None,
                   text(found[17]) if 17 in found else None, r_error, raw)


def subscribe(group: int) -> socket.socket:
    """A socket of this namespace in the group. Nothing but joining takes a privilege."""
    client = Netlink(netlink.GENERIC)
    try:
        client.join(group)
    except OSError:
        client.close()
        raise
    return client.sock


class Events(Receiver[Event]):
    """What a subscribed socket hears. `overflows` counts ENOBUFS."""

    def __init__(self, sock: socket.socket, name: str) -> None:
        super().__init__(sock, name)
        self.overflows = 0

    def _read(self) -> Event | None:
        try:
            data = self.sock.recv(1 << 17)
        except OSError as error:
            if error.errno != errno.ENOBUFS:
                raise
            self.overflows += 1
            return None
        ktap.eq(data[16], EVENT, "the command of an event")
        return Event.parse(data[20:number(data[:4])])

    def expect(self, *kinds: str) -> list[Event]:
        """Events of these kinds come, in this order, and no others."""
        events = [self.recv() for _ in kinds] + self.drain()
        ktap.eq([event.kind for event in events], list(kinds), self.name)
        return events


class Alarm(NamedTuple):
    """A local alarm, on an LSP's SESSION and SENDER_TEMPLATE or on an ifindex."""

    target: tuple[Obj, Obj] | int
    cause: int
    ipv4: Obj | None
    ipv6: Obj | None
    owner: int = 0

    @classmethod
    def parse(cls, raw: bytes) -> "Alarm":
        found = dict(attrs(raw))
        ipv4, ipv6 = (split(found[a])[0] if a in found else None for a in (6, 7))
        return cls(number(found[4]) if 4 in found else (split(found[1])[0], split(found[2])[0]),
                   number(found[5]), ipv4, ipv6, number(found[8]))


def target_attrs(target: Flow | int) -> bytes:
    """What names a flow, or an interface by its index, in a request."""
    if isinstance(target, int):
        return u32(4, target)
    return attr(1, bytes(target.session)) + attr(2, bytes(target.sender))


def _put_prefix(prefix: str) -> bytes:
    addr, length = prefix.split("/")
    return nest(2, attr(1, pack(addr)), u8(2, int(length)))


def _get_prefix(raw: bytes) -> str:
    found = dict(attrs(raw))
    return f"{unpack(found[1])}/{number(found[2])}"


def _put_setting(name: str, value: Any) -> bytes:
    if name in _SETTINGS:
        kind, layout, names = _SETTINGS[name]
        raw = names.index(value) if isinstance(value, str) else value
        return attr(kind, struct.pack(layout, raw))
    if name in _SWITCHES:
        return u8(_SWITCHES[name], value)
    if name == "hello_interval":
        return u32(_HELLO_INTERVAL, value)
    if name == "report_tlvs":
        return attr(_REPORT_TLVS, value)
    if name == "withhold":
        return attr(_LISTS[name], bytes(value))
    if name == "requesters":
        return nest(_LISTS[name], *map(_put_prefix, value))
    return nest((_LISTS | _BOUNDARIES)[name], *(string(1, each) for each in value))


def _get_list(name: str, raw: bytes) -> list[Any]:
    if name == "withhold":
        return list(raw)
    return [_get_prefix(each) if name == "requesters" else text(each) for _, each in attrs(raw)]


class Module:
    """A client in the namespace where it was made."""

    def __init__(self) -> None:
        self.netlink = Netlink(netlink.GENERIC)
        lookup = struct.pack("=BBxx", 3, 1) + netlink.string(2, "nf_rsvp")  # CTRL_CMD_GETFAMILY
        self._description = dict(attrs(self.netlink.request(16, lookup)[0][4:]))
        self._family = number(self._description[1])
        self.has_written = False

    def close(self) -> None:
        self.netlink.close()

    def request(self, command: int, payload: bytes = b"") -> bytes:
        """The attributes of the reply, if there is one."""
        self.has_written |= command not in (CONFIG_GET, STATS_GET)
        replies = self.netlink.request(self._family, struct.pack("=BBxx", command, 1) + payload)
        return replies[0][4:] if replies else b""

    def set(self, **settings: Any) -> None:
        """For example set(mode="transit", rate_limit=0, requesters=["10.0.0.0/8"])."""
        self.request(CONFIG_SET, b"".join(_put_setting(*each) for each in settings.items()))

    def settings(self) -> dict[str, int | str]:
        found = dict(attrs(self.request(CONFIG_GET)))
        return {name: names[number(found[kind])] if names else number(found[kind])
                for name, (kind, _, names) in _SETTINGS.items()}

    def policy(self) -> dict[str, Any]:
        """What set() takes for diagnostics and alarms."""
        found = dict(attrs(self.request(CONFIG_GET)))
        return {**{name: number(found[kind]) for name, kind in _SWITCHES.items()},
                **{name: _get_list(name, found.get(kind, b"")) for name, kind in _LISTS.items()}}

    def signalling(self) -> dict[str, Any]:
        """What set() takes for Hellos and crankback."""
        found = dict(attrs(self.request(CONFIG_GET)))
        return {"hello_interval": number(found[_HELLO_INTERVAL]),
                "report_tlvs": found[_REPORT_TLVS],
                **{name: _get_list(name, found[kind]) for name, kind in _BOUNDARIES.items()}}

    def has_agent(self) -> bool:
        return bool(number(dict(attrs(self.request(CONFIG_GET)))[_AGENT]))

    def counters(self) -> dict[str, int]:
        raw = self.request(STATS_GET)
        if len(raw) not in _layouts:
            _layouts[len(raw)] = _find_counters(raw)
        names, layout = _layouts[len(raw)]
        return dict(zip(names, struct.unpack_from(layout, raw)))

    def totals(self) -> dict[str, int]:
        """How many sessions, paths, resvs and bytes the table holds."""
        found = dict(attrs(self.request(STATS_GET)))
        return {name: number(found[kind]) for kind, name in _TOTALS.items()}

    def dump(self) -> Iterator[Entry]:
        """The table, read from the kernel as the caller goes."""
        return map(Entry.parse, self.dump_of(STATE_GET))

    def dump_of(self, command: int) -> Iterator[bytes]:
        request = struct.pack("=BBxx", command, 1)
        for reply in self.netlink.replies(self._family, request, netlink.F_DUMP):
            yield reply[4:]

    def state(self, kind: int | None = None) -> list[Entry]:
        """The whole table, or its entries of one message type."""
        return [entry for entry in self.dump() if kind in (None, entry.raw[1])]

    def event_group(self) -> int:
        groups = (dict(attrs(group)) for _, group in attrs(self._description[7]))
        return next(number(group[2]) for group in groups if text(group[1]) == "events")

    def raise_alarm(self, target: Flow | int, *specs: Obj, cause: int = 8, owner: int = 0) -> None:
        """On a flow or an ifindex, with an ALARM_SPEC for one family or for each."""
        self.request(ALARM_SET, target_attrs(target) + u16(5, cause) + u32(8, owner)
                     + b"".join(attr({3: 6, 4: 7}[spec.ctype], bytes(spec)) for spec in specs))

    def clear_alarm(self, target: Flow | int, cause: int | None = None) -> None:
        """With no cause, all on the target."""
        self.request(ALARM_DEL, target_attrs(target) + (b"" if cause is None else u16(5, cause)))

    def alarms(self) -> list[Alarm]:
        return [Alarm.parse(reply) for reply in self.dump_of(ALARM_GET)]

    def neighbours(self) -> list[tuple[str, int, str]]:
        """The address, ifindex and last event of each that has sent a Hello."""
        rows = (dict(attrs(reply)) for reply in self.dump_of(NEIGHBOUR_GET))
        return sorted((unpack(row[18]), number(row[5]), EVENTS[number(row[15])]) for row in rows)

    def originate(self, flow: Flow, message: Message | bytes) -> None:
        self.request(ORIGINATE, target_attrs(flow) + attr(21, bytes(message)))

    def withdraw(self, flow: Flow, kind: int) -> None:
        self.request(WITHDRAW, target_attrs(flow) + u8(9, kind))

    def reroute(self, flow: Flow, *route: Obj) -> None:
        self.request(REROUTE, target_attrs(flow) + attr(20, join(list(route))))

    def send_error(self, flow: Flow, kind: int, code: int, value: int, *objects: Obj,
                   to: str | None = None, flags: int = 0) -> None:
        self.request(ERROR_SEND, target_attrs(flow) + u8(9, kind) + u8(10, code) + u16(11, value)
                     + (attr(12, join(list(objects))) if objects else b"")
                     + (attr(13, pack(to)) if to else b"") + (u8(14, flags) if flags else b""))


# By the length of the reply. Parsing each one anew would be a quarter of a case's work.
_layouts: dict[int, tuple[list[str], str]] = {}


def _find_counters(raw: bytes) -> tuple[list[str], str]:
    """The names in a reply, and the struct format that picks their values out of it."""
    names, layout = [], "="
    for kind, outer in attrs(raw):
        layout += "4x"
        for member, value in attrs(outer) if kind == 1 else ():
            layout += "4xQ" if member == 2 else f"{len(attr(member, value))}x"
            names += [text(value)] if member == 1 else []
        layout += "" if kind == 1 else f"{len(attr(kind, outer)) - 4}x"
    return names, layout
