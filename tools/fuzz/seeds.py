# SPDX-License-Identifier: GPL-2.0
"""The inputs that the RSVP targets start from."""

import re
import struct
from dataclasses import replace
from pathlib import Path
from typing import Iterator

from lib import objects as o
from lib import pcap, samples
from lib.flow import Flow
from lib.integrity import Key
from lib.message import DREP, Message, Obj, bundle
from lib.module import CHECKOUT
from lib.packet import FAMILIES, Family, Packet


def _addr(fam: Family, host: int) -> str:
    return fam.pick(f"192.0.2.{host}", f"2001:db8::{host}")


def _flows() -> Iterator[tuple[Family, Flow]]:
    for fam in FAMILIES:
        ends = _addr(fam, 1), _addr(fam, 9)
        yield fam, Flow.udp(*ends)
        yield fam, Flow.lsp(*ends)
    yield fam, samples.with_flow_label(Flow.udp(*ends))


def _signalling(fam: Family, flow: Flow) -> list[Message]:
    phop, node, nhop = (_addr(fam, host) for host in (2, 3, 4))
    return samples.from_upstream(flow, phop, node, nhop) + samples.from_downstream(flow, nhop)


def _with_choices(message: Message) -> Iterator[bytes]:
    """With no checksum, and each of a few values for fuzz_choices()."""
    raw = bytes(message)
    for choices in (0x0001, 0x02FE, 0xCDEF):
        yield raw[:2] + struct.pack("!HH", 0, choices) + raw[6:]


def relay() -> Iterator[bytes]:
    for fam, flow in _flows():
        for message in _signalling(fam, flow):
            yield from _with_choices(message)
        yield bytes(flow.path(flow.src).plus(o.record_route(), o.label(16), Obj(o.ADSPEC, 1)))
    yield bytes(samples.filled(flow.path(flow.src).plus(o.record_route())))


def diag() -> Iterator[bytes]:
    for fam, flow in _flows():
        for query in samples.queries(flow, _addr(fam, 4), _addr(fam, 3)):
            yield from _with_choices(query.message())
    yield bytes(samples.filled(query.message(), 1024))


def codec() -> Iterator[bytes]:
    for fam, flow in _flows():
        messages = _signalling(fam, flow)
        messages += [query.message() for query in samples.queries(flow, flow.dst, flow.src)]
        yield from map(bytes, messages)
        yield bytes(messages[3].plus(messages[1].one(o.EXPLICIT_ROUTE), o.error_spec(flow.dst, 1)))
        yield bytes(flow.resv(flow.dst, style=o.WF).plus(o.scope(flow.src), flow.sender))
        yield Key().sign_bytes(bundle(*messages[:2]))
        yield Key().sign_bytes(bytes(messages[0]))
    yield bytes(samples.filled(messages[0], 52))
    # Each class that has a name, for the formats that the builder does not know.
    names = Path(CHECKOUT, "kmod/wire/proto.h").read_text(encoding="utf-8")
    for cls in re.findall(r"X\(\w+, (\d+), [A-Z]", names):
        yield bytes(Message(99, [Obj(int(cls), 1, bytes(8))]))


def reply() -> Iterator[bytes]:
    """The query, and then its reply in fragments of which one may be late or lost."""
    for fam, flow in _flows():
        query = samples.queries(flow, _addr(fam, 4), _addr(fam, 3))[0]
        hops = samples.responses(flow, _addr(fam, 3))
        pieces = [replace(query, type=DREP, responses=[hop], more=n < 2, hop_count=min(n + 2, 3),
                          offset=sum(each.obj().size for each in hops[:n]))
                  for n, hop in enumerate(hops)]
        for asked, order in zip(range(64, 80, 3), ("012", "201", "02", "0", "2", "")):
            yield b"".join(bytes(each.message()) for each in
                           (replace(query, ttl=asked), *(pieces[int(n)] for n in order)))
        for first in _with_choices(query.message()):
            whole = replace(query, type=DREP, responses=hops[:1] * 2, hop_count=2)
            yield first + bytes(whole.message())


def _dumps(raw: bytes) -> Iterator[str]:
    rows = [(at, raw[at:at + 16]) for at in range(0, len(raw), 16)]
    yield f"{raw.hex()} # bare\n"
    yield "".join(f"0x{byte:02x}, " for byte in raw)
    yield "".join(f"{at:08x}  {row.hex(' ')}  |..|\r\n" for at, row in rows)
    yield "12:00:00.1 IP\n" + "".join(f"\t0x{at:04x}:  {row.hex(' ', -2)}\n" for at, row in rows)


def _captures(fam: Family, packets: list[Packet]) -> Iterator[bytes]:
    datagrams, kind = list(map(bytes, packets)), struct.pack("!H", fam.ethertype)
    yield pcap.of(datagrams, [40.0 * n for n in range(len(datagrams))])
    for link, header in ((1, bytes(12) + bytes.fromhex("8100 0005 8847 000101ff")),
                         (113, bytes(14) + kind), (276, kind + bytes(18))):
        yield pcap.of([header + raw for raw in datagrams], link=link)
    for ng in map(pcap.Pcapng, "<>"):
        yield (ng.section() + ng.interface(101, 9) + b"".join(map(ng.packet, datagrams[:-1]))
               + ng.block(3, "I", len(datagrams[-1]), data=datagrams[-1]))


def decode() -> Iterator[bytes]:
    for fam in FAMILIES:
        flow = Flow.lsp(_addr(fam, 1), _addr(fam, 9))
        path = flow.downstream(flow.path(flow.src))
        tear = bundle(flow.path_tear(flow.src))
        udp = Packet(flow.src, flow.dst, struct.pack("!HHHxx", 3455, 1, 8 + len(tear)) + tear,
                     proto=17, ident=1)
        for packets in [path], [udp], path.fragments(fam.header + 64)[::-1], udp.fragments(96) * 2:
            yield from _captures(fam, packets)
        for raw in tear, bytes(path), bytes(12) + struct.pack("!H", fam.ethertype) + bytes(path):
            yield from (text.encode() for text in _dumps(raw))
    # More datagrams in pieces than the decoder holds.
    yield pcap.of([bytes(Packet("192.0.2.1", "192.0.2.9", b"", proto=17, more=True, ident=ident))
                   for ident in range(258)])


_NAMED = """\
[lsp a]
from = 192.0.2.1
to = 192.0.2.9
tunnel-id = 1
path = 10.0.1.2, loose 10.0.2.0/24 | dynamic
bandwidth = 2.5 Gbit/s
admin-status = down reflect
setup-priority = 3
steer = 10.0.0.0/8
[lsp b]
from = 2001:db8::1
to = 2001:db8::9
tunnel-id = 2
[interface eth0]
bandwidth = 64k
[sender s]
session = 192.0.2.9/udp/5004
sender = 192.0.2.1/4000
[receiver r]
session = 192.0.2.9/udp/5004
style = wf
[key k]
id = 0x10
peer = 192.0.2.2
algorithm = hmac-md5
secret-file = /hex:00ff
start = 2027-01-01
end = 2028-01-01T00:00:00Z
[policy]
requesters = 192.0.2.0/24, 2001:db8::/32
withhold = ALARM_SPEC 250
interfaces = eth0, eth1
"""


def config() -> Iterator[bytes]:
    """The shipped file with its examples switched on, and the sections that have names."""
    sample = Path(CHECKOUT, "userspace/agent/rsvp-agent.conf").read_text(encoding="utf-8")
    text = re.sub(r"(?m)^#(?=\S)|^#( .*)?\n", "", sample)
    yield _NAMED.encode()
    for section in re.split(r"(?m)^(?=\[)", text + _NAMED):
        yield section.encode()
    yield "\ufeff[log]\r\nlevel\u00a0= info ; note\r".encode("utf-16-le")
