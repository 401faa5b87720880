#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""rsvpctl alarm, on an LSP that crosses three transit routers (RFC 4783)."""
# kernels: default 6.12 (sanitizer)

import struct
import time

from lib import ktap
from lib import objects as o
from lib.capture import settle
from lib.ctl import ESCAPED, HOSTILE, NO_CAPS, QUOTED, batch, refusals
from lib.flow import Flow
from lib.message import PATH, RESV, Obj
from lib.packet import IPV4, IPV6, Family, pack
from lib.relay import Neighbour
from lib.topology import chain


class Line:
    """Routers between a scripted head and tail."""

    def __init__(self, fam: Family) -> None:
        net = chain("s r1 r2 r3 d").reset(r1="transit", r2="transit", r3="transit")
        s, *self.routers, d = net.nodes
        self.r1, self.r2, self.r3 = self.routers
        for router in self.routers:
            router.module.set(labels="pass")
        self.head, self.tail = Neighbour(s.to(self.r1), fam), Neighbour(d.to(self.r3), fam)
        self.lsp = self.flow(10)

    def flow(self, tunnel: int, lsp_id: int = 3) -> Flow:
        return Flow.lsp(self.head.id, self.tail.id, tunnel, lsp_id)

    def signal(self, flow: Flow, path: tuple[Obj, ...] = (), resv: tuple[Obj, ...] = ()) -> None:
        self.head.send_down(flow, self.head.path(flow, *path))
        self.tail.recv(PATH)
        self.tail.send(self.tail.resv(flow, *resv))
        settle()

    def carried(self, count: int) -> list[Obj]:
        """Wait until both ends are sent the same alarms, so many of them."""
        found = []
        for end, kind in ((self.tail, PATH), (self.head, RESV)):
            while len(specs := end.recv(kind).message.all(o.ALARM_SPEC)) != count:
                pass
            found.append(specs)
        ktap.eq(*found, "the alarms in the Path and in the Resv")
        return found[0]

    def forget(self) -> None:
        self.head.drain()
        self.tail.drain()


def word(kind: int, value: int) -> bytes:
    return o.if_id_tlv(kind, struct.pack("!I", value))


def uptime() -> int:
    return int(time.clock_gettime(time.CLOCK_BOOTTIME))


@ktap.each_family
def interface_alarm_reaches_every_router_and_clears(fam: Family) -> None:
    t = Line(fam)
    t.signal(t.lsp)
    t.forget()
    node, interface = t.r2.router_id(fam), t.r2.to(t.r3).addr(fam)
    before = int(time.time()), uptime()
    t.r2.rsvpctl(*"alarm raise dev to-r3 cause lossOfSignal severity major text fibre cut".split())
    (spec,) = t.carried(1)
    when, since_boot = struct.unpack("!4xI4xI", spec.body[-32:-16])
    ktap.check(before[0] <= when <= time.time() and before[1] <= since_boot <= uptime(),
               f"timestamps {when} and {since_boot}, after {before}")
    ktap.eq(spec, Obj(198, fam.ctype + 2, pack(node) + bytes([0, 31, 0, 8])
                      + o.if_id_tlv(fam.ctype, pack(interface)) + word(512, 1) + word(513, 3)
                      + word(514, when) + word(515, since_boot)
                      + o.if_id_tlv(516, b"fibre cut\0\0\0")))

    for router, source in zip(t.routers, ("resv", "local", "path")):
        ktap.eq(router.rsvpctl("alarm", "show")[router is t.r2:], [{
            "session": f"{t.lsp.dst}/lsp/10/{t.lsp.src}", "sender": f"{t.lsp.src}/3",
            "source": source, "reporter": node, "interface": interface, "code": 31, "value": 8,
            "cause": "lossOfSignal", "severity": "major", "impact": "unspecified", "count": 1,
            "global_timestamp": when, "local_timestamp": since_boot, "strings": ["fibre cut"],
            "global_time": time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(when))}], router.name)
    (session,) = t.r2.rsvpctl("state", "show")
    ktap.eq([each["hex"] for each in session["paths"][0]["local_alarms"]], [bytes(spec).hex()])
    text = t.r2.run("rsvpctl", "state").stdout
    ktap.check(f"    local alarms\n      ALARM_SPEC 198/{spec.ctype}: node {node}," in text, text)

    t.forget()
    t.r2.rsvpctl(*"alarm clear dev to-r3 cause lossOfSignal".split())
    t.carried(0)
    ktap.eq([router.rsvpctl("alarm") for router in t.routers], [[], [], []])


@ktap.each_family
def interface_alarm_waits_for_an_lsp(fam: Family) -> None:
    t = Line(fam)
    raising = "alarm raise dev to-r3 cause 60000 severity"
    (got,), elsewhere, on_lsps = batch(
        t.r2, f"{raising} minor", f"{raising} CRITICAL impact service-affecting node 192.0.2.7 "
        "node 2001:db8::7", f"alarm show reporter {fam.pick('192.0.2.7', '2001:db8::7')}",
        "alarm show dev to-r1", "alarm show tunnel 10")
    ktap.eq([got.get(key) for key in ("dev", "owner", "session", "cause", "value", "severity",
                                      "impact", "count", "strings")],
            ["to-r3", "operator", None, None, 60000, "critical", "service_affecting", 2, None])
    ktap.eq((elsewhere, on_lsps), ([], []))
    text = t.r2.run("rsvpctl", "alarm").stdout
    ktap.eq(text.splitlines()[:3], [
        "dev to-r3",
        "  code 31 value 60000 severity critical impact service_affecting source local "
        "owner operator", f"    reporter 192.0.2.7 interface {t.r2.to(t.r3).addr(IPV4)}"])
    t.signal(t.lsp)
    ktap.eq([each["reporter"] for each in t.r3.rsvpctl("alarm")], [got["reporter"]])


@ktap.each_family
def one_lsp_of_several(fam: Family) -> None:
    t = Line(fam)
    plain = Flow.udp(t.head.id, t.tail.id)
    for flow in (t.lsp, t.flow(10, 4), t.flow(11), plain):
        t.signal(flow)
    lsp = f"session {t.lsp.dst}/lsp/10/{t.lsp.src} sender {t.lsp.src}/4"

    def everywhere(*expected: tuple[str, str]) -> None:
        settle()
        # One Resv covers both LSPs of tunnel 10, and cannot say whose its alarms are.
        shared = [("3", cause) for sender, cause in expected if sender == "4"]
        for router, more in ((t.r1, shared), (t.r2, []), (t.r3, [])):
            ktap.eq(sorted((each["sender"].split("/")[1], each["cause"])
                           for each in router.rsvpctl("alarm")), [*more, *expected], router.name)
    batch(t.r2, f"alarm raise {lsp} cause aIS severity minor",
          "alarm raise tunnel 10 lsp-id 4 cause lossOfFrame severity minor",
          f"alarm raise session {plain.dst}/udp cause aIS severity minor")
    everywhere(("4", "aIS"), ("4", "lossOfFrame"), ("4000", "aIS"))
    batch(t.r2, f"alarm clear {lsp} cause aIS", f"alarm clear sender {plain.src}/4000")
    everywhere(("4", "lossOfFrame"))
    refusals(t.r2, 1, {"alarm raise tunnel 10 cause aIS severity minor": "2 LSPs match",
                       "alarm clear tunnel 12": "no LSP matches; 'rsvpctl state show'"})


@ktap.each_family
def filters(fam: Family) -> None:
    t = Line(fam)
    t.signal(t.lsp, path=(o.alarm_spec(t.head.id, 1, 2),), resv=(o.alarm_spec(t.tail.id, 2, 3),))
    t.signal(t.flow(11), resv=(o.alarm_spec(t.tail.id, 3, 3),))
    t.r2.module.raise_alarm(t.flow(11), o.alarm_spec(t.r2.router_id(fam), 4, 5), cause=4)
    expected = {"": [1, 2, 3, 4], "tunnel 10": [1, 2], "tunnel 11 lsp-id 3": [3, 4],
                "lsp-id 4": [], "dev to-r1": [1, 2, 3, 4], "dev to-r3": [1, 2, 3, 4], "dev lo": [],
                "cause ais": [1], "cause 3": [3], "severity major": [2, 3],
                f"reporter {t.tail.id} tunnel 11": [3], "source local": [4], "source path": [1],
                "source resv vrf default": [2, 3], "origin sent": []}
    answers = batch(t.r2, *(f"alarm show {words}" for words in expected))
    for (words, causes), got in zip(expected.items(), answers, strict=True):
        ktap.eq(sorted(each["value"] for each in got), causes, words)


@ktap.each_family
def hostile_alarms_stay_text(fam: Family) -> None:
    t = Line(fam)
    tlvs = (o.if_id_tlv(3, pack("192.0.2.1") + bytes([0, 0, 0, 9])) + word(512, 7)
            + word(514, 86400) + word(515, 5) + o.if_id_tlv(516, b"one\0") + word(999, 1))
    short = Obj(198, 3, bytes(4))
    t.signal(t.lsp, path=(o.alarm_spec(t.head.id, text=HOSTILE, tlvs=tlvs), Obj(198, 9, b"abcd"),
                          short))
    first, unknown, malformed = t.r3.rsvpctl("alarm")
    ktap.eq((first["strings"], unknown["hex"], malformed["hex"]),
            (["one", ESCAPED], "0008c60961626364", bytes(short).hex()))
    ktap.eq(t.r3.run("rsvpctl", "alarm", "show").stdout.splitlines()[:-1], [
        f"session {t.lsp.dst}/lsp/10/{t.lsp.src} sender {t.lsp.src}/3",
        "  cause lossOfSignal severity major impact service_affecting source path",
        f"    reporter {t.head.id} interface 192.0.2.1 interface-id 9",
        "    count 7 global-time 1970-01-02T00:00:00Z local-timestamp 5",
        "    text one",
        f"    text {QUOTED}",
        "    type 999: hex 00000001",
        "  source path",
        "    ctype 9 hex 0008c60961626364",
        "  source path"])


@ktap.case
def withdrawn_alarm_is_still_listed_here() -> None:
    t = Line(IPV6)
    t.signal(t.lsp)
    t.r2.rsvpctl(*"alarm raise tunnel 10 cause aIS severity minor".split())
    for bits, withdrawn in ((o.INHIBIT_ALARMS, True), (0, None)):
        t.signal(t.lsp, path=(o.admin_status(bits),))
        ktap.eq([(each["reporter"], each.get("withdrawn")) for each in t.r2.rsvpctl("alarm")],
                [(t.r2.router_id(IPV6), withdrawn)])
        ktap.eq(len(t.r3.rsvpctl("alarm")), 0 if withdrawn else 1)


@ktap.case
def more_alarms_than_the_limit_are_counted() -> None:
    t = Line(IPV4)
    t.signal(t.lsp, path=tuple(o.alarm_spec(t.head.id, cause) for cause in range(1030)))
    done = t.r1.run("rsvpctl", "alarm", check=False)
    ktap.eq((done.returncode, done.stdout.count("reporter")), (1, 1024))
    ktap.check("6 alarms are left out" in done.stderr, done.stderr)


@ktap.case
def refusals_say_why() -> None:
    t = Line(IPV4)
    raising = "alarm raise dev to-r3 severity minor cause"
    refusals(t.r2, 1, {f"{raising} aIS text \x1b[2J": "'\\u'001B'[2J': an alarm's text must be",
                       f"{raising} aIS text caf\u00e9": "printable US-ASCII",
                       f"{raising} aIS text {'x' * 401}": "at most 400 characters"})
    ktap.eq(t.r2.module.alarms(), [])
    batch(t.r2, *(f"{raising} {cause} text {'x' * 400}" for cause in range(8)))
    refusals(t.r2, 2, {f"{raising} 8": "There may be 8 alarms",
                       "alarm clear dev to-r3 cause 8": "No such alarm"})
    done = t.r2.run(*NO_CAPS, "rsvpctl", "alarm", "clear", "dev", "to-r3", check=False)
    ktap.eq((done.returncode, len(t.r2.module.alarms())), (2, 8))
    ktap.eq(batch(t.r2, "alarm clear dev to-r3", "alarm"), [[]])


ktap.main()
