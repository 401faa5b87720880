# SPDX-License-Identifier: GPL-2.0
"""RSVP objects, built from the figures in the RFCs. An address picks the C-Type."""

import math
import struct

from .message import Obj
from .packet import family_of, pack, unpack

NULL, SESSION, RSVP_HOP, INTEGRITY, TIME_VALUES, ERROR_SPEC, SCOPE, STYLE = 0, 1, 3, 4, 5, 6, 7, 8
FLOWSPEC, FILTER_SPEC, SENDER_TEMPLATE, SENDER_TSPEC, ADSPEC, POLICY_DATA = range(9, 15)
RESV_CONFIRM, LABEL, LABEL_REQUEST, EXPLICIT_ROUTE, RECORD_ROUTE = 15, 16, 19, 20, 21
HELLO_OBJECT, MESSAGE_ID, MESSAGE_ID_ACK, MESSAGE_ID_LIST = range(22, 26)
DIAGNOSTIC, ROUTE, DIAG_RESPONSE, DIAG_SELECT = range(30, 34)
SESSION_ASSOC, USER_ERROR_SPEC, ADMIN_STATUS, ALARM_SPEC = 192, 194, 196, 198
NOTIFY_REQUEST, LSP_ATTRIBUTES, SESSION_ATTRIBUTE, EXCLUDE_ROUTE = 195, 197, 207, 232

WF, FF, SE = 0x11, 0x0A, 0x12
ADMIN_DOWN, INHIBIT_ALARMS = 0x02, 0x10  # the A and I bits of ADMIN_STATUS
END_TO_END, BOUNDARY, SEGMENT = 0x80000000, 0x40000000, 0x20000000  # re-routing flags
PATH_STATE_REMOVED = 0x04


def pad(data: bytes) -> bytes:
    return data + bytes(-len(data) % 4)


def _addressed(cls: int, addr: str, rest: bytes = b"", base: int = 0) -> Obj:
    return Obj(cls, base + family_of(addr).ctype, pack(addr) + rest)


# RFC 2205 appendix A

def session(dst: str, port: int = 5004, proto: int = 17, flags: int = 0) -> Obj:
    return _addressed(SESSION, dst, struct.pack("!BBH", proto, flags, port))


def hop(addr: str, lih: int = 0) -> Obj:
    return _addressed(RSVP_HOP, addr, struct.pack("!I", lih))


def parse_hop(obj: Obj) -> tuple[str, int]:
    """The address and the logical interface handle."""
    size = 4 if obj.ctype % 2 else 16
    return unpack(obj.body[:size]), int.from_bytes(obj.body[size:size + 4], "big")


def integrity(key_id: int = 1, sequence: int = 1, digest: bytes = bytes(16)) -> Obj:
    """RFC 2747 2.1."""
    return Obj(INTEGRITY, 1, struct.pack("!QQ", key_id, sequence) + digest)


def time_values(refresh_ms: int = 30000) -> Obj:
    return Obj(TIME_VALUES, 1, struct.pack("!I", refresh_ms))


def error_spec(node: str, code: int, value: int = 0, flags: int = 0) -> Obj:
    return _addressed(ERROR_SPEC, node, struct.pack("!BBH", flags, code, value))


def parse_error(obj: Obj) -> tuple[str, int, int, int]:
    """The arguments of error_spec(): node, code, value and flags."""
    size = 4 if obj.ctype % 2 else 16
    flags, code, value = struct.unpack_from("!BBH", obj.body, size)
    return unpack(obj.body[:size]), code, value, flags


def scope(*senders: str) -> Obj:
    return Obj(SCOPE, family_of(senders[0]).ctype, b"".join(map(pack, senders)))


def style(options: int) -> Obj:
    return Obj(STYLE, 1, struct.pack("!I", options))


def sender_template(addr: str, port: int = 4000) -> Obj:
    return _addressed(SENDER_TEMPLATE, addr, struct.pack("!xxH", port))


def filter_spec(addr: str, port: int = 4000) -> Obj:
    return as_filter(sender_template(addr, port))


def as_filter(template: Obj) -> Obj:
    """The FILTER_SPEC that names the sender of a SENDER_TEMPLATE."""
    return template._replace(cls=FILTER_SPEC)


def policy_data(elements: bytes = bytes(4)) -> Obj:
    """RFC 2750 3.1, with no options."""
    return Obj(POLICY_DATA, 1, struct.pack("!Hxx", 8) + elements)


def resv_confirm(receiver: str) -> Obj:
    return _addressed(RESV_CONFIRM, receiver)


# RFC 2210 3. Rates are in bytes a second, as on the wire.

def _tlv(number: int, value: bytes, flags: int = 0) -> bytes:
    return struct.pack("!BBH", number, flags, len(value) // 4) + value


def _bucket(rate: float, depth: float, peak: float, unit: int, size: int) -> bytes:
    return _tlv(127, struct.pack("!fffII", rate, depth, peak, unit, size))


def tspec(rate: float = 125000, depth: float = 1000, peak: float = math.inf,
          min_unit: int = 64, max_size: int = 1500) -> Obj:
    return Obj(SENDER_TSPEC, 2, _tlv(0, _tlv(1, _bucket(rate, depth, peak, min_unit, max_size))))


def flowspec(rate: float = 125000, depth: float = 1000, peak: float = math.inf,
             min_unit: int = 64, max_size: int = 1500,
             rspec: tuple[float, int] | None = None) -> Obj:
    """Controlled-Load, or Guaranteed when given an `rspec` of rate and slack."""
    bucket = _bucket(rate, depth, peak, min_unit, max_size)
    if rspec is None:
        return Obj(FLOWSPEC, 2, _tlv(0, _tlv(5, bucket)))
    return Obj(FLOWSPEC, 2, _tlv(0, _tlv(2, bucket + _tlv(130, struct.pack("!fI", *rspec)))))


def adspec(hops: int = 1, bandwidth: float = 1.25e6, latency: int = 0, mtu: int = 1500,
           broken: bool = False, services: bytes = _tlv(5, b"")) -> Obj:
    """The general parameters, then `services`: by default an empty Controlled-Load fragment."""
    general = (_tlv(4, struct.pack("!I", hops)) + _tlv(6, struct.pack("!f", bandwidth))
               + _tlv(8, struct.pack("!I", latency)) + _tlv(10, struct.pack("!I", mtu)))
    return Obj(ADSPEC, 2, _tlv(0, _tlv(1, general, broken << 7) + services))


# RFC 3209 4 and 5

def lsp_session(endpoint: str, tunnel: int = 1, extended: str | None = None) -> Obj:
    rest = struct.pack("!xxH", tunnel) + pack(extended or family_of(endpoint).zero)
    return _addressed(SESSION, endpoint, rest, base=6)


def lsp_template(addr: str, lsp: int = 1) -> Obj:
    return _addressed(SENDER_TEMPLATE, addr, struct.pack("!xxH", lsp), base=6)


def label(value: int) -> Obj:
    return Obj(LABEL, 1, struct.pack("!I", value))


def label_request(l3pid: int = 0x0800) -> Obj:
    return Obj(LABEL_REQUEST, 1, struct.pack("!xxH", l3pid))


def prefix_subobject(addr: str, length: int | None = None, loose: bool = False,
                     flags: int = 0) -> bytes:
    fam = family_of(addr)
    return (bytes([loose << 7 | fam.ctype, fam.size + 4]) + pack(addr)
            + bytes([fam.size * 8 if length is None else length, flags]))


def loose(addr: str, length: int | None = None) -> bytes:
    return prefix_subobject(addr, length, loose=True)


def as_subobject(number: int, loose: bool = False) -> bytes:
    return struct.pack("!BBH", loose << 7 | 32, 4, number)


def label_subobject(value: int, flags: int = 1) -> bytes:
    return struct.pack("!BBBBI", 3, 8, flags, 1, value)


def _subobjects(hops: tuple[str | bytes, ...]) -> bytes:
    return b"".join(prefix_subobject(each) if isinstance(each, str) else each for each in hops)


def explicit_route(*hops: str | bytes) -> Obj:
    """Each hop is a subobject, or an address that stands for a strict one."""
    return Obj(EXPLICIT_ROUTE, 1, _subobjects(hops))


def record_route(*hops: str | bytes) -> Obj:
    """The most recent hop comes first."""
    return Obj(RECORD_ROUTE, 1, _subobjects(hops))


def session_attribute(name: bytes = b"lsp", setup: int = 7, hold: int = 7, flags: int = 0,
                      affinities: tuple[int, int, int] | None = None) -> Obj:
    body = bytes([setup, hold, flags, len(name)]) + pad(name)
    if affinities is None:
        return Obj(SESSION_ATTRIBUTE, 7, body)
    return Obj(SESSION_ATTRIBUTE, 1, struct.pack("!III", *affinities) + body)


def hello(src_instance: int, dst_instance: int = 0, ack: bool = False) -> Obj:
    return Obj(HELLO_OBJECT, 1 + ack, struct.pack("!II", src_instance, dst_instance))


# RFC 2961 4 and 5

def message_id(ident: int, epoch: int = 1, ack_desired: bool = False) -> Obj:
    return Obj(MESSAGE_ID, 1, struct.pack("!II", ack_desired << 24 | epoch, ident))


def message_id_ack(ident: int, epoch: int = 1, nack: bool = False) -> Obj:
    return Obj(MESSAGE_ID_ACK, 1 + nack, struct.pack("!II", epoch, ident))


def message_id_list(*idents: int, epoch: int = 1) -> Obj:
    return Obj(MESSAGE_ID_LIST, 1, struct.pack(f"!I{len(idents)}I", epoch, *idents))


# RFC 2746 2.3.1, RFC 5284 3, RFC 3473 4.2.1 and 7.1, and RFC 4783 3.1

def session_assoc(end_to_end: Obj, tunnel_sender: Obj) -> Obj:
    return Obj(SESSION_ASSOC, 0, bytes(end_to_end) + bytes(tunnel_sender))


def user_error(text: bytes = b"", value: int = 1, enterprise: int = 32473, sub_org: int = 0,
               subobjects: bytes = b"") -> Obj:
    """The default enterprise number is the one for documentation (RFC 5612)."""
    head = struct.pack("!IBBH", enterprise, sub_org, len(text), value)
    return Obj(USER_ERROR_SPEC, 1, head + pad(text) + subobjects)


def notify_request(addr: str) -> Obj:
    return _addressed(NOTIFY_REQUEST, addr)


def admin_status(bits: int) -> Obj:
    return Obj(ADMIN_STATUS, 1, struct.pack("!I", bits))


def if_id_tlv(kind: int, value: bytes) -> bytes:
    """RFC 3471 9.1.1: the length counts the header and not the padding."""
    return struct.pack("!HH", kind, 4 + len(value)) + pad(value)


def alarm_spec(node: str, cause: int = 8, severity: int = 3, impact: int = 2, text: bytes = b"",
               tlvs: bytes = b"") -> Obj:
    """Error code 31 with `tlvs`, then SEVERITY and, given a text, ERROR_STRING."""
    tlvs += if_id_tlv(513, struct.pack("!xxBB", impact, severity))
    if text:
        tlvs += if_id_tlv(516, pad(text))
    return _addressed(ALARM_SPEC, node, struct.pack("!BBH", 0, 31, cause) + tlvs, base=2)


# RFC 4920 5.4 and 6.2, RFC 5420 3, and RFC 4874 3.1

def lsp_attributes(flags: int) -> Obj:
    return Obj(LSP_ATTRIBUTES, 1, if_id_tlv(1, struct.pack("!I", flags)))


def address_tlv(ipv4_kind: int, addr: str) -> bytes:
    """Type 1, 14 or 16, or the IPv6 type that follows it."""
    return if_id_tlv(ipv4_kind + family_of(addr).ctype - 1, pack(addr))


def route_context(*hops: str | bytes) -> list[bytes]:
    """ERO_CONTEXT and, given a second hop, ERO_NEXT_CONTEXT."""
    return [if_id_tlv(kind, _subobjects((each,))) for kind, each in zip((12, 13), hops)]


def if_id_error(node: str, code: int, value: int, *tlvs: bytes, flags: int = 0) -> Obj:
    rest = struct.pack("!BBH", flags, code, value) + b"".join(tlvs)
    return _addressed(ERROR_SPEC, node, rest, base=2)


def exclude_route(*hops: str | bytes) -> Obj:
    return Obj(EXCLUDE_ROUTE, 1, _subobjects(hops))
