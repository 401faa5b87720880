#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
# kernels: sanitizer
"""Seeded mutations of packets and netlink requests, at a router with random settings.

The kernel's sanitizers judge the module's use of memory. These cases judge what it sends.
"""

import collections
import contextlib
import functools
import itertools
import struct
from dataclasses import replace

from lib import integrity, ktap, samples
from lib import module as m
from lib import objects as o
from lib.decider import KINDS, Decider
from lib.flow import Flow
from lib.message import (DREP, DREQ, NOTIFY, PATH, PATH_ERR, PATH_TEAR, RESV, RESV_CONF, RESV_ERR,
                         Message, join)
from lib.mutate import Mutator
from lib.netlink import NetlinkError, attr, attrs, u8, u16, u32
from lib.packet import FAMILIES, Packet, pack
from lib.rig import Rig

NESTED = 0x8000
BOUNDARIES = ("hide_alarms", "hide_user_errors", "hide_crankback", "aggregate_crankback")


def u32_of(value):
    return struct.pack("=I", value)


class Round:
    """The router, with settings and a flow of its own, and all that has been sent at it."""

    def __init__(self, mutator, fam, mode):
        self.mutator, self.fam, self.mode = mutator, fam, mode
        self.rig = rig = Rig(fam, mode)
        self.module = rig.r.module
        self.sent, self.tally = set(), collections.Counter()
        ktap.defer(lambda: integrity.remove_all(self.module))
        # An explicit route may lead back to up, which must not return the Path.
        rig.up.sysctl(fam.pick("ipv4/ip_forward", "ipv6/conf/all/forwarding"), 0)
        rig.r.events()
        self.module.set(
            labels=mutator.choice(("pass", "swap")), strict=mutator.randrange(2), rate_limit=0,
            **{name: ["to-up", "to-down"] for name in BOUNDARIES if mutator.one_in(4)})
        has_agent = mode == "transit" and not mutator.one_in(3)
        wishes = mutator.sample(("admit_all", "receiver", "border"), mutator.randrange(4))
        self.agent = Decider(rig.r, *wishes) if has_agent else None
        self.key = None

        make, far = mutator.choice((Flow.udp, Flow.lsp)), rig.flow.dst
        self.flow = flow = make(rig.flow.src, rig.outgoing if mutator.one_in(6) else far)
        self.own = make(rig.incoming, far)
        queries = samples.queries(flow, rig.nhop, rig.outgoing, rig.requester.port)
        self.downward = samples.from_upstream(flow, rig.phop, rig.incoming, rig.nhop)
        self.upward = samples.from_downstream(flow, rig.nhop, rig.r.to(rig.down).index)
        self.upward += [replace(query, requester=far).message() for query in queries]
        mutator.donors = [obj for each in self.downward + self.upward for obj in each.objects]

    def send(self, message, mutate=True):
        rig, from_up = self.rig, message in self.downward
        raw = self.mutator.message(message) if mutate else bytes(message)
        if self.key and 8 <= len(raw) < 65000 and not self.mutator.one_in(8):
            raw = self.key.sign_bytes(raw)
        neighbour = rig.up if from_up else rig.down
        packet = Packet(rig.theirs(neighbour), rig.ours(neighbour), raw)
        if message.type in (PATH, PATH_TEAR, RESV_CONF):
            packet = replace(packet, src=self.flow.src, dst=self.flow.dst, alert=True)
        elif mutate and not from_up and self.mutator.one_in(5):
            packet = replace(packet, dst=rig.phop)
        self.sent.add(raw)
        for piece in self.mutator.datagram(packet) if mutate else [packet]:
            neighbour.to(rig.r).inject(bytes(piece))
        for question in self.agent.drain() if self.agent else ():
            self.answer(question, mutate)

    def signal(self):
        self.send(self.mutator.choice(self.downward[:3]), mutate=False)
        self.send(self.mutator.choice(self.upward[:3]), mutate=False)

    def request(self, command, attributes, mutate=True):
        """A request that is refused says why, and changes no setting."""
        before = self.module.request(m.CONFIG_GET) if command == m.CONFIG_SET else None
        if mutate:
            attributes = self.mutator.attributes(attributes)
        payload = b"".join(attr(*each) for each in attributes)
        if mutate and self.mutator.one_in(20):
            payload = self.mutator.data(payload)
        try:
            self.module.request(command, payload)
            self.tally[command, "accepted"] += 1
        except NetlinkError as error:
            self.tally[command, "refused"] += 1
            ktap.check(error.extack, f"command {command}, {payload.hex()}: {error} and no more")
            if before:
                ktap.eq(self.module.request(m.CONFIG_GET), before, f"after {payload.hex()}")

    def route(self):
        return 20, join([o.explicit_route(self.rig.nhop), o.exclude_route(self.rig.phop)])

    def answer(self, question, mutate):
        path, rig = question.entry.message, self.rig
        accept = [(1, bytes(path.one(o.SESSION))), (2, bytes(path.one(o.SENDER_TEMPLATE))),
                  (17, u32_of(KINDS.index(question.kind))), (18, u32_of(question.token)),
                  (19, u32_of(16))]
        more = ([], [], [self.route()], [(10, b"\1"), (15, o.address_tlv(1, rig.outgoing))],
                [(16, bytes(o.if_id_error(rig.incoming, 24, 5, o.address_tlv(1, rig.nhop))))])
        if question.kind != "failed":
            self.request(m.ANSWER, accept + (self.mutator.choice(more) if mutate else []),
                         mutate and self.mutator.one_in(3))

    def requests(self):
        """A sound request of each kind that changes something."""
        rig, own = self.rig, self.own
        lsp, ours = (list(attrs(m.target_attrs(flow))) for flow in (self.flow, own))
        alarm = [(5, b"\x08\0"), (self.fam.pick(6, 7), bytes(o.alarm_spec(rig.incoming)))]
        link = [(4, u32_of(rig.r.to(rig.down).index))]
        key = list(attrs(integrity.Key().terms(dev="to-side", peer=rig.theirs(rig.side))))
        error = list(attrs(u8(10, 33) + u16(11, 0) + attr(12, bytes(o.user_error(b"fan")))))
        prefix = attr(2 | NESTED, attr(1, pack(rig.flow.dst)) + u8(2, 8 * self.fam.size))
        path = own.path(own.src, o.explicit_route(rig.nhop)).plus(o.adspec(), o.record_route())
        return [
            (m.ALARM_SET, lsp + alarm), (m.ALARM_SET, link + alarm),
            (m.ERROR_SEND, lsp + error + [(9, bytes([PATH_ERR]))]),
            (m.ERROR_SEND, lsp + error + [(9, bytes([RESV_ERR]))]),
            (m.ERROR_SEND, lsp + error + [(9, bytes([NOTIFY])), (13, pack(rig.phop))]),
            (m.REROUTE, lsp + [self.route()]), (m.ORIGINATE, ours + [(21, bytes(path))]),
            (m.ORIGINATE, lsp + [(21, bytes(self.flow.resv(rig.incoming)))]),
            (m.WITHDRAW, ours + [(9, bytes([PATH]))]), (m.WITHDRAW, lsp + [(9, bytes([RESV]))]),
            (m.ALARM_DEL, lsp + alarm[:1]), (m.ALARM_DEL, link),
            (m.KEY_SET, key), (m.KEY_DEL, [each for each in key if each[0] in (1, 2, 3, 6)]),
            (m.CONFIG_SET, [(11 | NESTED, prefix), (13, b"\xc6"), (15 | NESTED, attr(1, b"a\0"))]),
            (m.CONFIG_SET, list(attrs(u8(5, 3) + u8(12, 50) + u32(19, 0) + u32(6, 100)
                                      + attr(20, o.if_id_tlv(8, bytes(4)))))),
        ]

    def judge(self):
        """All that the router wrote itself parses: here, and in the module of another node."""
        rig = self.rig
        arrived = [each.payload for wire in (rig.upstream, rig.downstream) for each in wire.drain()]
        written = [raw for raw in arrived if raw not in self.sent]
        if self.mode == "observe" and not self.tally:
            ktap.eq([raw for raw in written if raw[1] not in (DREQ, DREP)], [], "an observer sent")
        written += [datagram.data for datagram in rig.requester.drain()]
        rig.side.module.set(mode="observe", rate_limit=1)
        faults = {name: 0 for name in self.module.counters() if name.startswith("malformed_")}
        with rig.side.counts(**faults):
            for raw in dict.fromkeys(written):
                Message.parse(raw)
                rig.r.to(rig.side).inject(Packet(rig.phop, rig.theirs(rig.side), raw))
        for entry in self.module.dump():
            Message.parse(entry.raw, verify=False)
        self.module.alarms()
        self.module.set(mode="off")
        ktap.wait_for(lambda: not any(self.module.totals().values()), "the table to be empty")


@contextlib.contextmanager
def reaching(fam, mode, *counters):
    """The block gets as far as these counters, and afterwards the router still does its job."""
    with ktap.scope():
        module = Rig(fam, mode).r.module
    before = module.counters()
    yield
    moved = {name: n - before[name] for name, n in module.counters().items() if n != before[name]}
    ktap.note(" ".join(f"{name}={count}" for name, count in moved.items()))
    ktap.eq([name for name in counters if name not in moved], [], "counters that never moved")
    rig = Rig(fam, mode).signal()
    rig.expect_response(rig.response())


def packets(fam, mode):
    mutator = Mutator(f"packets {fam.name} {mode}")
    relayed = ("tx_path", "tx_resv", "tx_path_err", "tx_resv_err", "questions_asked")
    with reaching(fam, mode, "path_changed", "resv_changed", "dreq_forwarded", "dreq_answered",
                  "malformed_missing_object", "reassembled", *relayed * (mode == "transit")):
        for number in mutator.rounds(6):
            with ktap.scope():
                turn = Round(mutator, fam, mode)
                if number % 6 == 5 and mode == "transit":
                    turn.key = integrity.Key().give(turn.module, dev="to-up", handshake="off")
                for message in mutator.sample(2 * (turn.downward + turn.upward), 50):
                    if not turn.sent or mutator.one_in(8):
                        turn.signal()
                    turn.send(message)
                turn.judge()


def requests(fam, mode):
    mutator, tally = Mutator(f"requests {fam.name} {mode}"), collections.Counter()
    with reaching(fam, mode, "path_new"):
        for _ in mutator.rounds(3):
            with ktap.scope():
                turn = Round(mutator, fam, mode)
                turn.signal()
                for command, attributes in turn.requests():
                    for mutate in (True, True, False, True):
                        turn.request(command, attributes, mutate)
                turn.judge()
                tally += turn.tally
    ktap.note(", ".join(f"{what[0]} {what[1]}: {count}" for what, count in sorted(tally.items())))
    for command in (m.CONFIG_SET, m.ALARM_SET, m.KEY_SET, *[m.ORIGINATE] * (mode == "transit")):
        ktap.check(tally[command, "accepted"] and tally[command, "refused"], f"command {command}")


for case, each_mode, family in itertools.product((packets, requests), ("observe", "transit"),
                                                 FAMILIES):
    ktap.add(f"{case.__name__}.{each_mode}.{family.name}",
             functools.partial(case, family, each_mode))

ktap.main()
