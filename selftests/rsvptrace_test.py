#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0
"""rsvptrace against the module, and against a scripted LAST-HOP where a fault must be exact."""
# kernels: default 6.12 (sanitizer)

import contextlib
import json
import os
import pty
import subprocess
from dataclasses import dataclass, replace
from typing import Any

from lib import ktap
from lib import objects as o
from lib.diagnostic import Query, Response
from lib.flow import Flow
from lib.message import DREP, PATH, RESV, Message, Obj
from lib.node import Node
from lib.packet import IPV4, Family, Packet
from lib.topology import chain

OK, USAGE, LOCAL_FAILURE, NO_RESERVATION, NO_PATH_STATE, PARTIAL, NO_ANSWER = range(7)

# The network answers before sendto() returns, so this only sets the cost of a silence.
BRISK = ("--timeout", "0.3")
# And this is never waited out.
PATIENT = ("--timeout", "60")


class Lab:
    """A flow from s to d. e is a second branch, and c a host without RSVP."""

    def __init__(self, fam: Family, lsp: bool = False, reserve: bool = True,
                 extra: tuple[Obj, ...] = (), **modes: str) -> None:
        modes = dict(s="observe", r1="transit", r2="transit", r3="transit", d="observe") | modes
        net = chain("s r1 r2 r3 d", "r2 e", "r3 c").reset(**modes)
        self.fam = fam
        self.s, self.r1, self.r2, self.r3, self.d, self.e, self.c = net.nodes
        for router in (self.r1, self.r2, self.r3):
            router.module.set(labels="pass")

        src, dst = self.s.to(self.r1).addr(fam), self.d.to(self.r3).addr(fam)
        self.flow = Flow.lsp(src, dst, 10, 3) if lsp else Flow.udp(src, dst)
        self.name = ((f"{dst}/lsp/10", f"{src}/3") if lsp else (f"{dst}/udp/5004", f"{src}/4000"))
        # What each hop is called: its address towards the receiver.
        self.addresses = [dst, self.r3.to(self.d).addr(fam), self.r2.to(self.r3).addr(fam),
                          self.r1.to(self.r2).addr(fam), src]

        wire = self.d.to(self.r3).capture()
        self.s.send(self.flow.downstream(self.flow.path(src, *extra)))
        phop, lih = o.parse_hop(wire.recv(PATH).message.one(o.RSVP_HOP))
        if reserve:
            self.d.send(Packet.of(dst, phop, self.flow.resv(dst, lih=lih)))
            ktap.wait_for(lambda: self.s.module.state(RESV), "the Resv to reach the sender")

    def run(self, *args: str, status: int = OK, client: Node | None = None,
            prefix: tuple[str, ...] = ()) -> "subprocess.CompletedProcess[str]":
        done = (client or self.c).run(*prefix, "rsvptrace", *BRISK, *args, *self.name, check=False)
        ktap.eq(done.returncode, status, f"exit status\n{done.stdout}{done.stderr}")
        return done

    def trace(self, *args: str, status: int = OK, client: Node | None = None) -> Any:
        return json.loads(self.run("-j", *args, status=status, client=client).stdout)

    def small_mtu(self) -> tuple[str, str]:
        """Room for the ROUTE and one response, but not for two."""
        return "--mtu", self.fam.pick("260", "440")


def column(report: Any, key: str) -> list[Any]:
    return [hop.get(key) for hop in report["hops"]]


def findings(report: Any) -> list[tuple[str, int | None]]:
    return [(finding["kind"], finding["hop"]) for finding in report["findings"]]


def drop(node: Node, match: str, hook: str = "input") -> None:
    node.run("nft", "-f", "-", stdin=f"table inet test {{ chain {hook} {{\n"
             f"type filter hook {hook} priority 0; {match} drop; }}; }}\n")
    ktap.defer(lambda: node.run("nft", "flush", "ruleset"))


def start(node: Node, *args: str, **popen: Any) -> "subprocess.Popen[str]":
    with node.inside():
        process = subprocess.Popen(["rsvptrace", *args], text=True,
                                   **{"stdout": subprocess.PIPE, **popen})
    ktap.defer(process.wait)
    ktap.defer(process.kill)
    return process


def check_healthy(lab: Lab, report: Any) -> None:
    ktap.eq(column(report, "address"), lab.addresses)
    ktap.eq(column(report, "previous_hop"), [*lab.addresses[1:], None])
    ktap.eq(column(report, "style")[1:], ["FF"] * 4)
    ktap.eq(column(report, "reserved_bps")[1:], [1000000] * 4)
    ktap.eq(column(report, "sender_bps"), [1000000] * 5)
    ktap.eq(column(report, "timer_s"), [30] * 5)
    ktap.eq(column(report, "k"), [3] * 5)
    ktap.eq((report["result"], findings(report)[-1]), ("ok", ("sender", 5)))


@ktap.each_family
def direct(fam: Family) -> None:
    lab = Lab(fam)
    with lab.r2.counts(dreq_forwarded=1, drep_forwarded=0):
        report = lab.trace(*PATIENT)
    check_healthy(lab, report)
    ktap.eq((report["reply"], report["queries"], findings(report)), ("direct", 1, [("sender", 5)]))


@ktap.each_family
def lsp_hop_by_hop(fam: Family) -> None:
    lab = Lab(fam, lsp=True)
    with lab.r2.counts(dreq_forwarded=1, drep_forwarded=1):
        report = lab.trace("--hop-by-hop", *PATIENT)
    check_healthy(lab, report)
    ktap.eq((report["reply"], findings(report)), ("hop-by-hop", [("sender", 5)]))


@ktap.each_family
def from_a_node_on_the_path(fam: Family) -> None:
    lab = Lab(fam)
    check_healthy(lab, lab.trace(client=lab.d))
    check_healthy(lab, lab.trace("--hop-by-hop", client=lab.d))
    check_healthy(lab, lab.trace("--direct", client=lab.s))
    report = lab.trace("--last-hop", fam.pick("127.0.0.1", "::1"), *PATIENT, client=lab.r2)
    ktap.eq((column(report, "address"), report["queries"]), (lab.addresses[2:], 1))


@ktap.each_family
def last_hop_and_hop_limit(fam: Family) -> None:
    lab = Lab(fam)
    report = lab.trace("--last-hop", lab.r3.router_id(fam), "--max-hops", "2")
    ktap.eq(column(report, "address"), lab.addresses[1:3])
    ktap.eq(findings(report), [("hop-limit", 2)])


@ktap.each_family
def small_mtu(fam: Family) -> None:
    lab = Lab(fam)
    for mode in ("--direct", "--hop-by-hop"):
        report = lab.trace(mode, *lab.small_mtu())
        check_healthy(lab, report)
        ktap.eq((report["fragments"], column(report, "r_error")), (5, [0, 2, 2, 2, 2]))
        ktap.eq(findings(report), [("sender", 5)])


@ktap.case
def selected_objects() -> None:
    lab = Lab(IPV4, extra=(o.adspec(),))
    report = lab.trace("--select", "adspec,5/1")
    ktap.eq({each["class"] for each in report["hops"][2]["objects"]}, {o.ADSPEC, o.TIME_VALUES})
    ktap.eq(findings(report), [("sender", 5)])
    text = lab.run("--select", "default,SENDER_TSPEC").stdout
    ktap.eq((text.count("SENDER_TSPEC"), text.count(" FF ") >= 4), (5, True), text)


@ktap.each_family
def first_query_is_lost(fam: Family) -> None:
    lab = Lab(fam)
    drop(lab.d, "meta l4proto 46 numgen inc mod 1000 0")
    report = lab.trace()
    check_healthy(lab, report)
    ktap.eq((report["reply"], report["queries"]), ("direct", 2))


@ktap.each_family
def direct_replies_are_firewalled(fam: Family) -> None:
    lab = Lab(fam)
    drop(lab.r3, f"iifname {lab.r3.to(lab.r2).name} udp sport 3455", hook="forward")
    report = lab.trace()
    check_healthy(lab, report)
    ktap.eq((report["reply"], report["queries"], findings(report)[0]),
            ("hop-by-hop", 3, ("fallback", None)))
    lab.run("--direct", "--no-search", "--tries", "1", status=NO_ANSWER)


@ktap.each_family
def fragment_is_lost(fam: Family) -> None:
    lab = Lab(fam)
    # The Fragment Offset follows the UDP and RSVP headers, SESSION, RSVP_HOP and 14 more bytes.
    at = 8 + 8 + 2 * (8 + fam.size) + 14
    response = 12 + 3 * fam.size + sum(obj.size for obj in (
        o.tspec(), lab.flow.filter, o.flowspec(), o.style(o.FF)))
    drop(lab.c, f"udp sport 3455 @th,{at * 8},16 {response}")
    report = lab.trace("--last-hop", lab.addresses[1], *lab.small_mtu(), status=PARTIAL)
    ktap.eq(column(report, "status"), ["answered", "lost", "answered", "answered"])
    ktap.eq(column(report, "address"), lab.addresses[1:])
    ktap.eq((report["result"], findings(report)),
            ("partial", [("fragment-lost", 2), ("sender", 4)]))


@ktap.each_family
def silent_router_is_found_and_passed(fam: Family) -> None:
    lab = Lab(fam)
    drop(lab.r2, "meta l4proto 46")
    report = lab.trace(status=PARTIAL)
    ktap.eq(column(report, "status"), ["answered"] * 2 + ["silent"] + ["answered"] * 2)
    ktap.eq(column(report, "address"), lab.addresses)
    ktap.eq(findings(report), [("silent", 3), ("resumed", 4), ("sender", 5)])
    ktap.eq(report["probes"][:3], [lab.r3.to(lab.c).addr(fam), *lab.addresses[2:4]])


@ktap.case
def silent_router_after_early_fragments() -> None:
    lab = Lab(IPV4)
    drop(lab.r1, "meta l4proto 46")
    report = lab.trace(*lab.small_mtu(), status=PARTIAL)
    ktap.eq(column(report, "address"), lab.addresses)
    ktap.eq(findings(report), [("silent", 4), ("resumed", 5), ("sender", 5)])


@ktap.case
def filter_between_two_hops() -> None:
    lab = Lab(IPV4)
    drop(lab.r2, f"ip saddr {lab.r3.to(lab.r2).addr(IPV4)} meta l4proto 46")
    report = lab.trace("--direct")
    check_healthy(lab, report)
    ktap.eq(findings(report), [("asked-directly", 3), ("sender", 5)])


@ktap.each_family
def broken_link(fam: Family) -> None:
    lab = Lab(fam)
    drop(lab.r1, f"iifname {lab.r1.to(lab.r2).name}", hook="prerouting")
    text = lab.run(status=PARTIAL).stdout
    for words in (f"goes dark after hop 3 ({lab.addresses[2]}): hop 4 ({lab.addresses[3]})",
                  f"no further than {lab.addresses[2]}"):
        ktap.check(words in text, f"no '{words}' in\n{text}")


@ktap.case
def nothing_answers() -> None:
    lab = Lab(IPV4)
    drop(lab.r3, f"iifname {lab.r3.to(lab.c).name}", hook="prerouting")
    report = lab.trace(status=NO_ANSWER)
    ktap.eq((report["result"], report["probes"]), ("no-answer", []))
    ktap.eq(findings(report), [("silent", 1), ("probes", None)])


@ktap.each_family
def last_hop_has_no_rsvp(fam: Family) -> None:
    lab = Lab(fam)
    last_hop = lab.e.to(lab.r2).addr(fam)
    report = lab.trace("--last-hop", last_hop, "--no-search", *PATIENT, status=NO_ANSWER)
    ktap.eq((report["queries"], findings(report)), (1, [("refused", 1)]))
    ktap.check("RSVP is not running" in report["findings"][0]["text"], str(report))


@ktap.case
def no_route_to_the_last_hop() -> None:
    report = Lab(IPV4).trace("--last-hop", "10.99.0.1", "--no-search", *PATIENT, status=NO_ANSWER)
    ktap.eq((report["queries"], findings(report)), (0, [("refused", 1)]))


@ktap.each_family
def non_rsvp_routers(fam: Family) -> None:
    lab = Lab(fam, r1="off", r2="off")
    report = lab.trace()
    ktap.eq(column(report, "address"), [*lab.addresses[:2], lab.addresses[4]])
    ktap.eq(column(report, "non_rsvp_routers"), [0, 0, 2])
    ktap.eq(findings(report), [("non-rsvp", 3), ("sender", 3)])


@ktap.case
def merge() -> None:
    lab = Lab(IPV4)
    # A second next hop on the link that the Path leaves r2 by.
    other = lab.r3.to(lab.r2).addr(IPV4)[:-1] + "9"
    _, lih = o.parse_hop(lab.r3.module.state(PATH)[0].message.one(o.RSVP_HOP))
    with lab.s.counts(resv_changed=1):
        lab.r3.to(lab.r2).inject(Packet.of(other, lab.addresses[2],
                                           lab.flow.resv(other, lih=lih, rate=500000)))
    report = lab.trace()
    ktap.eq(column(report, "merged"), [False, False, True, False, False])
    ktap.eq([column(report, "reserved_bps")[i] for i in (1, 3, 4)], [1000000, 4000000, 4000000])
    ktap.eq(findings(report), [("merge", 3), ("sender", 5)])


@ktap.case
def reservation_ends() -> None:
    lab = Lab(IPV4, reserve=False)
    ktap.eq(findings(lab.trace(status=NO_RESERVATION)), [("no-reservation", 2), ("sender", 5)])

    drop(lab.r1, f"meta l4proto 46 @th,8,8 {RESV}")
    phop, lih = o.parse_hop(lab.d.module.state(PATH)[0].message.one(o.RSVP_HOP))
    with lab.r2.counts(resv_new=1):
        lab.d.send(Packet.of(lab.flow.dst, phop, lab.flow.resv(lab.flow.dst, lih=lih)))
    ktap.eq(findings(lab.trace(status=NO_RESERVATION)), [("reservation-ends", 4), ("sender", 5)])


@ktap.each_family
def path_state_ends(fam: Family) -> None:
    lab = Lab(fam)
    lab.r1.module.set(mode="off")
    lab.r1.module.set(mode="observe")
    report = lab.trace(status=NO_PATH_STATE)
    ktap.eq(column(report, "path_state"), [True, True, True, False])
    ktap.eq(findings(report), [("no-path-state", 4)])


@ktap.case
def needs_only_cap_net_raw() -> None:
    lab = Lab(IPV4)
    only = ("setpriv", "--inh-caps=-all", "--bounding-set=-all,+net_raw")
    check_healthy(lab, json.loads(lab.run("-j", prefix=only).stdout))

    done = lab.run(prefix=(*only[:2], "--bounding-set=-all"), status=LOCAL_FAILURE)
    ktap.check("CAP_NET_RAW" in done.stderr and not done.stdout, done.stderr)


@ktap.each_family
def alarms_stay_text(fam: Family) -> None:
    hostile = b'cut\x1b[2J\n\xff\xe2\x80\xae"%s'
    node = fam.pick("10.9.9.9", "2001:db8:9::9")
    lab = Lab(fam, lsp=True, extra=(o.alarm_spec(node, text=hostile),))
    escaped = "cut\\u'001B'[2J\\u'000A'\\x'FF'\\u'202E'\"%s"
    report = lab.trace("--alarms")
    check_healthy(lab, report)
    ktap.eq([[alarm["tlvs"][-1]["text"] for alarm in alarms]
             for alarms in column(report, "alarms")], [[escaped]] * 5)

    text = lab.run("--alarms").stdout
    ktap.check(text.isascii() and text.replace("\n", "").isprintable(), repr(text))
    ktap.eq(text.count(f"major alarm lossOfSignal from {node}: {escaped}\n"), 5, text)
    ktap.check("lossOfSignal" not in lab.run().stdout, "alarms were shown unasked")


@ktap.case
def watch_follows_a_change() -> None:
    lab = Lab(IPV4)
    process = start(lab.c, "--watch", "--interval", "0.05", "-j", *lab.name)
    assert process.stdout
    reports = map(json.loads, process.stdout)
    check_healthy(lab, next(reports))
    with open(f"/proc/{process.pid}/status", encoding="ascii") as status:
        ktap.check("CapPrm:\t0000000000000000" in status.read(), "capabilities were kept")

    lab.s.send(lab.flow.downstream(lab.flow.path_tear(lab.flow.src)))
    ktap.wait_for(lambda: next(reports)["result"] == "no-path-state", "the tear to show")


def on_a_terminal(lab: Lab, *args: str, **env: str) -> bytes:
    ours, theirs = pty.openpty()
    ktap.defer(lambda: os.close(ours))
    start(lab.c, *args, *lab.name, stdout=theirs,
          env={"PATH": os.environ["PATH"], "TERM": "xterm", **env})
    os.close(theirs)
    output = b""
    with contextlib.suppress(OSError):  # EIO is how a terminal ends.
        while more := os.read(ours, 4096):
            output += more
    return output


@ktap.case
def escapes_only_on_a_terminal() -> None:
    lab = Lab(IPV4)
    twice = ("--count", "2", "--interval", "0.01")
    live = on_a_terminal(lab, *twice)
    ktap.eq((live.count(b"\x1b[H"), live.count(b"\x1b[1mHop")), (2, 2), repr(live))
    plain = on_a_terminal(lab, NO_COLOR="1")
    ktap.check(b"Hop" in plain and b"\x1b" not in plain, repr(plain))
    piped = lab.run(*twice).stdout
    ktap.eq((piped.count("Reached the sender"), piped.count("\x1b")), (2, 0), piped)


@ktap.case
def bad_command_lines() -> None:
    client = chain("a b").reset()["a"]
    flow = ["10.0.1.2/udp/5004", "10.0.1.1"]
    for args, status, cause in (
            ([], USAGE, "usage:"),
            (flow[:1], USAGE, "the sender must be given"),
            (["10.0.1.2/udp/99999", flow[1]], USAGE, "the port must be"),
            (["239.1.1.1/udp/5004", flow[1]], USAGE, "--last-hop"),
            ([*flow, "more"], USAGE, "only a session and a sender"),
            ([*flow, "-l", "2001:db8:1::2"], USAGE, "address family"),
            ([*flow, "-m", "256"], USAGE, "from 0 to 255"),
            ([*flow, "-M", "200"], USAGE, "need 228 bytes"),
            ([*flow, "-o", "style,"], USAGE, "class name"),
            ([*flow, "-t", "nan"], USAGE, "seconds"),
            ([*flow, "--dot", "-j"], USAGE, "excludes --json and --watch"),
            ([*flow, "-H", "-D"], USAGE, "exclude each other"),
            ([*flow, "-s", "10.0.1.2"], LOCAL_FAILURE, "not an address of this host")):
        done = client.run("rsvptrace", *args, check=False)
        ktap.eq((done.returncode, done.stdout, cause in done.stderr), (status, "", True),
                f"{args}: {done.stderr}")


@dataclass
class Script:
    """rsvptrace on one host, and this test as the LAST-HOP on another. Both have the module off."""

    fam: Family
    args: tuple[str, ...]

    def __post_init__(self) -> None:
        self.client, peer = chain("a b").reset().nodes
        self.addr = peer.to(self.client).addr(self.fam)
        self.raw, self.udp = peer.daemon(self.fam), peer.listen(self.fam)
        self.process = start(self.client, "-j", *self.args, f"{self.addr}/udp/5004",
                             f"{peer.router_id(self.fam)}/4000")

    def query(self) -> Query:
        return Query.parse(Message.parse(self.raw.recv()))

    def hop(self, k: int, last: bool = False) -> Response:
        """A response of known size, which its K tells from the others."""
        return Response(self.addr, self.addr, self.fam.zero if last else self.addr, k=k)

    def reply(self, query: Query, *hops: Response, **fields: Any) -> None:
        message = replace(query, type=DREP, responses=list(hops), **fields).message()
        self.udp.sock.sendto(bytes(message), (query.requester, query.port))

    def report(self) -> Any:
        return json.loads(self.process.communicate(timeout=4 * ktap.TIMEOUT)[0])


@ktap.each_family
def request_and_stray_replies(fam: Family) -> None:
    script = Script(fam, (*PATIENT, "--port", "4567", "--mtu", "9000"))
    query = script.query()
    client = script.client.interfaces[0].addr(fam)
    ktap.eq(query, Query(o.session(script.addr), o.hop(client), script.addr, query.sender, client,
                         4567, query.request_id, mtu=1500))

    stray, size = script.hop(9, last=True), script.hop(0).obj().size
    script.reply(query, stray, hop_count=1, request_id=query.request_id ^ 1)
    script.reply(query, stray, hop_count=1, session=o.session(script.addr, 5005))
    script.reply(query, stray, hop_count=1, sender=o.sender_template(script.addr))
    script.udp.sock.sendto(b"not RSVP", (client, 4567))
    script.reply(query, script.hop(2, last=True), hop_count=2, offset=size)
    script.reply(query, script.hop(1), hop_count=2, more=True)
    report = script.report()
    ktap.eq((column(report, "k"), report["rejected"], report["result"]), ([1, 2], 1, "ok"))


@ktap.case
def attempts_do_not_mix() -> None:
    script = Script(IPV4, ("--timeout", "1", "--tries", "10"))
    first, second = script.query(), script.query()
    ktap.check(first.request_id != second.request_id, "a Request ID was used twice")

    size = script.hop(0).obj().size
    script.reply(first, script.hop(1), hop_count=2, more=True)
    script.reply(second, script.hop(9, last=True), hop_count=2, offset=size)
    # The first attempt has timed out, and is still heard.
    script.reply(first, script.hop(2, last=True), hop_count=2, offset=size)
    ktap.eq(column(script.report(), "k"), [1, 2])


ktap.main()
