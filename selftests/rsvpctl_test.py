#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""rsvpctl against the module. The selftests' own netlink client is the second opinion."""
# kernels: default 6.12 (sanitizer)

import json
import os
import re
import subprocess
from pathlib import Path

from lib import ktap, module, topology
from lib import objects as o
from lib.ctl import NO_CAPS, batch
from lib.flow import Flow
from lib.message import MAX_LENGTH, Obj, join
from lib.packet import IPV4, Family
from lib.rig import LAYOUT, LIH, Rig

VERSION = Path(module.CHECKOUT, "VERSION").read_text().strip()
POLICY = ("interfaces to-up,#x,a\\b diagnostics off requesters 10.0.0.0/8,2001:db8::1 "
          "requester-share 10 withhold ALARM_SPEC,250 hide-alarms #x hide-user-errors caf\u00e9 "
          "local-alarms off obey-admin-status off")


def objects(entry: dict) -> bytes:
    return bytes.fromhex("".join(each["hex"] for each in entry["objects"]))


def add_path(rig: Rig, flow: Flow, *extra: Obj) -> None:
    rig.inject(rig.up, flow.downstream(flow.path(rig.phop, *extra)))


@ktap.case
def set_reaches_the_module() -> None:
    r = Rig(IPV4).r
    words = "mode transit labels pass rate-limit off strict off k 255 max-sessions 7 max-bytes 5G"
    ktap.eq(r.rsvpctl("set", *words.split()), None)
    ktap.eq(r.module.settings(), {"mode": "transit", "labels": "pass", "rate_limit": 0, "strict": 0,
                                  "k": 255, "max_sessions": 7, "max_bytes": 5 << 30})


@ktap.case
def one_bad_value_sets_nothing() -> None:
    r = Rig(IPV4).r
    before = r.module.settings()
    ktap.eq(r.run("rsvpctl", "set", "k", "9", "mode", "on", check=False).returncode, 1)
    ktap.eq(r.module.settings(), before)


@ktap.case
def show() -> None:
    r = Rig(IPV4).r
    r.module.set(rate_limit=0, k=4, max_sessions=9, max_bytes=1 << 40)
    got = r.rsvpctl("show")
    lines = [line.split() for line in r.run("rsvpctl", "show").stdout.splitlines()]
    for name, value, text in (("mode", "observe", "observe"), ("labels", "swap", "swap"),
                              ("rate-limit", 0, "off"), ("strict", True, "on"), ("k", 4, "4"),
                              ("max-sessions", 9, "9"), ("max-bytes", 1 << 40, "1099511627776"),
                              ("version", VERSION, VERSION)):
        ktap.eq(repr(got[name.replace("-", "_")]), repr(value), name)
        ktap.check([name, text] in lines, f"no '{name} {text}' in {lines}")


@ktap.case
def policy_is_set_and_shown() -> None:
    r = Rig(IPV4).r
    r.rsvpctl("set", *POLICY.split())
    policy = {"interfaces": ["to-up", "#x", "a\\b"], "diagnostics": False,
              "requesters": ["10.0.0.0/8", "2001:db8::1/128"], "requester_share": 10,
              "withhold": [198, 250], "hide_alarms": ["#x"], "hide_user_errors": ["caf\u00e9"],
              "local_alarms": False, "obey_admin_status": False, "interface_share": 90}
    ktap.eq(r.module.policy(), policy)
    shown = r.rsvpctl("show")
    ktap.eq({key: shown[key] for key in policy},
            policy | {"withhold": ["ALARM_SPEC", "250"], "interfaces": ["to-up", "#x", "a\\\\b"]})


@ktap.case
def showconf_loads_again() -> None:
    r = Rig(IPV4).r
    saved = []
    names = ",".join(f"interface-{n:05}" for n in range(1024))
    prefixes = ",".join(f"2001:db8::{n:x}" for n in range(2000))
    for words in ("k 3", f"mode transit rate-limit off max-bytes 5G {POLICY}",
                  f"interfaces {names} hide-alarms {names} requesters {prefixes}"):
        r.rsvpctl("set", *words.split())
        saved.append((r.run("rsvpctl", "showconf").stdout, r.module.settings() | r.module.policy()))
    for conf, settings in saved:
        with ktap.scope():
            events = r.events()
            r.run("rsvpctl", "-batch", "-", stdin=conf)
            ktap.eq([event.kind for event in events.drain()].count("config"), 1, "changes made")
        ktap.eq(r.module.settings() | r.module.policy(), settings)

    cut_short = "".join(saved[0][0].splitlines(keepends=True)[:-1])
    ktap.eq(r.run("rsvpctl", "-batch", "-", stdin=cut_short, check=False).returncode, 1)
    ktap.eq(r.module.settings() | r.module.policy(), saved[-1][1])


@ktap.case
def showconf_prints_nothing_that_would_be_misread() -> None:
    r = Rig(IPV4).r
    for name in ("all", "a,b", "\x1b[2J"):
        r.module.set(interfaces=[name])
        done = r.run("rsvpctl", "showconf", check=False)
        ktap.eq((done.returncode, done.stdout, "\x1b" in done.stderr), (1, "", False), repr(name))


@ktap.case
def versions() -> None:
    r = Rig(IPV4).r
    ktap.eq(r.run("rsvpctl", "-V").stdout, f"rsvpctl {VERSION}, module {VERSION}\n")
    ktap.eq(r.rsvpctl("-V"), {"rsvpctl": VERSION, "module": VERSION})


@ktap.case
def stats() -> None:
    r = Rig(IPV4).signal().r
    counters = r.module.counters()
    ktap.eq(r.rsvpctl("stats"), {"counters": counters, "table": r.module.totals()})
    ktap.eq(sorted(r.rsvpctl("stats", "explain")), sorted(counters))
    lines = dict(re.findall(r"^  (\w+) +(\d+)$", r.run("rsvpctl", "stats").stdout, re.M))
    ktap.eq(lines, {name: str(value) for name, value in (r.module.totals() | counters).items()
                    if value})


@ktap.case
def empty_table() -> None:
    r = Rig(IPV4).r
    ktap.eq((r.rsvpctl("state", "show"), r.run("rsvpctl", "state").stdout), ([], ""))


@ktap.each_family
def state_as_json(fam: Family) -> None:
    rig = Rig(fam).signal()
    (got,) = rig.r.rsvpctl("-p", "state", "show")
    (path,), (resv,) = got["paths"], got["resvs"]
    ktap.eq((sorted(got), got["vrf"]), (["paths", "resvs", "session", "vrf"], None))
    ktap.eq([got["session"][key] for key in ("destination", "protocol", "port")],
            [rig.flow.dst, 17, 5004])
    ktap.eq([path[key] for key in ("phop", "lih", "dev", "origin", "refresh_ms", "non_rsvp_hops")],
            [rig.phop, LIH, "to-up", "observed", 30000, 0])
    ktap.eq((path["sender"]["address"], resv["nhop"], resv["dev"], resv["style"]),
            (rig.flow.src, rig.nhop, "to-down", "FF"))
    ktap.eq((objects(path), objects(resv)),
            (join(rig.path().objects), join(rig.flow.resv(rig.nhop).objects)))
    # RFC 2205 3.7: (K + 0.5) * 1.5 * R
    ktap.check(100000 < path["expires_ms"] <= 158500, f"expires in {path['expires_ms']} ms")


@ktap.each_family
def relayed_lsp_as_text(fam: Family) -> None:
    rig = Rig(fam, "transit")
    rig.r.module.set(labels="pass")
    rig.flow = flow = Flow.lsp(rig.flow.src, rig.flow.dst, tunnel=10, lsp_id=3)
    rig.send_path(rig.path(o.session_attribute(b"a\x1b[2J"), o.alarm_spec(rig.phop, text=b"\n")))
    rig.tell(rig.down, flow.resv(rig.nhop, lih=rig.r.to(rig.down).index))
    text = rig.r.run("rsvpctl", "state", "show").stdout
    ktap.eq(re.sub(r"(age|expires) \S+", r"\1 T", text).splitlines(), [
        f"session {flow.dst}/lsp/10/{flow.src}",
        f"  path sender {flow.src}/3 rate 1 Mbit/s name \"a\\u'001B'[2J\"",
        f"    phop {rig.phop} dev to-up next-hop {flow.dst} out-dev to-down",
        "    relayed age T refresh 30s expires T",
        f"    ALARM_SPEC 198/{fam.ctype + 2}: node {rig.phop}, flags 0, code 31 (Alarms), "
        "value 8 (lossOfSignal)",
        "      SEVERITY: impact 2 (service_affecting), severity 3 (major)",
        "      ERROR_STRING: text \"\\u'000A'\"",
        f"  resv style FF nhop {rig.nhop} dev to-down",
        f"    sender {flow.src}/3 rate 1 Mbit/s label 1000",
        "    relayed age T refresh 30s expires T"])
    details = rig.r.run("rsvpctl", "-d", "state", "show").stdout
    ktap.check("    LABEL_REQUEST 19/1: l3pid 2048 (IPv4)\n" in details, details)


@ktap.each_family
def filters(fam: Family) -> None:
    rig = Rig(fam)
    src, dst, other = rig.flow.src, rig.flow.dst, rig.phop
    lsp = Flow.lsp(src, dst, tunnel=10, lsp_id=3)
    for flow in (rig.flow, Flow.udp(other, dst, src_port=1), lsp):
        add_path(rig, flow)
    rig.tell(rig.down, rig.flow.resv(rig.nhop, style=o.WF))
    rig.tell(rig.down, lsp.resv(rig.nhop))
    # The paths and resvs of each session that is shown: the plain one has 2 and 1.
    expected = {
        "": [(1, 1), (2, 1)],
        f"destination {dst}": [(1, 1), (2, 1)],
        f"destination {src}": [],
        f"session {dst}/udp/5004": [(2, 1)],
        f"session {dst}/lsp": [(1, 1)],
        f"sender {other}": [(1, 1)],
        f"sender {other}/2": [],
        f"sender {src}": [(1, 1), (1, 1)],
        "tunnel 10 lsp-id 3": [(1, 1)],
        "tunnel 10 lsp-id 4": [],
        "tunnel 5004": [],
        "dev to-up": [(1, 0), (2, 0)],
        "dev to-side": [],
        "origin observed vrf default": [(1, 1), (2, 1)],
        "origin relayed": [],
    }
    answers = batch(rig.r, *(f"state show {words}" for words in expected))
    for (words, counts), got in zip(expected.items(), answers, strict=True):
        ktap.eq(sorted((len(each["paths"]), len(each["resvs"])) for each in got), counts, words)


@ktap.case
def path_sent_by_this_host() -> None:
    rig = Rig(IPV4)
    flow = Flow.udp(rig.outgoing, rig.flow.dst)
    rig.r.send(flow.downstream(flow.path(rig.outgoing)))
    (got,) = rig.r.rsvpctl("state", "show", "origin", "sent", "dev", "to-down")
    ktap.eq([got["paths"][0][key] for key in ("origin", "dev", "out_dev")],
            ["sent", None, "to-down"])


@ktap.case
def session_in_a_vrf() -> None:
    net = topology.Network(*LAYOUT)
    ktap.defer(net.close)
    rig = Rig(IPV4, net=net)
    if rig.r.run("ip", "link", "add", "blue", "up", "type", "vrf", "table", "7",
                 check=False).returncode:
        raise ktap.Skip("this kernel has no VRFs")
    rig.r.ip("link set to-up master blue")
    rig.tell(rig.up, rig.path())
    blue, default = batch(rig.r, "state show vrf blue", "state show vrf default")
    ktap.eq(([each["vrf"] for each in blue], default), (["blue"], []))
    with rig.r.counts(tx_path_err=0):
        done = rig.r.run("rsvpctl", *f"error send PathErr sender {rig.flow.src} vrf default "
                         "code 2".split(), check=False)
    ktap.check("no LSP matches" in done.stderr, done.stderr)
    with rig.r.counts(tx_path_err=1):
        batch(rig.r, f"error send PathErr sender {rig.flow.src} code 2")


@ktap.case
def dump_of_many_sessions_and_the_longest_messages() -> None:
    rig = Rig(IPV4)
    sent = {}
    for port in range(1, 201):
        flow = Flow.udp(rig.flow.src, rig.flow.dst, port)
        message = flow.path(rig.phop)
        if port % 50 == 0:
            message = message.plus(Obj(250, 1, bytes([port]) * (MAX_LENGTH - message.size - 4)))
        sent[port] = join(message.objects)
        rig.inject(rig.up, flow.downstream(message))
    got = rig.r.rsvpctl("state", "show")
    ktap.eq(sorted(each["session"]["port"] for each in got), sorted(sent))
    for each in got:
        ktap.eq(objects(each["paths"][0]), sent[each["session"]["port"]])


@ktap.case
def anyone_reads_settings_and_counters_only() -> None:
    r = Rig(IPV4).signal().r
    ktap.eq(json.loads(r.run(*NO_CAPS, "rsvpctl", "-j", "show").stdout)["mode"], "observe")
    ktap.eq(json.loads(r.run(*NO_CAPS, "rsvpctl", "-j", "stats").stdout)["table"]["paths"], 1)
    for words in (("set", "mode", "off"), ("state", "show")):
        done = r.run(*NO_CAPS, "rsvpctl", "-j", *words, check=False)
        ktap.eq((done.returncode, done.stdout), (2, ""))
        ktap.check("needs CAP_NET_ADMIN, so run it as root" in done.stderr, done.stderr)
    ktap.eq(r.module.settings()["mode"], "observe")


@ktap.case
def named_namespace() -> None:
    r = Rig(IPV4).r
    name = f"rsvpctl-{os.getpid()}"
    r.run("ip", "netns", "add", name)
    ktap.defer(lambda: r.run("ip", "netns", "delete", name))
    r.rsvpctl("-n", name, "set", "k", "9")
    ktap.eq((r.rsvpctl("-n", name, "show")["k"], r.module.settings()["k"]), (9, 3))


@ktap.case
def module_not_loaded() -> None:
    module.load()
    topology.unload()
    done = subprocess.run(["rsvpctl", "-force", "-batch", "-"], capture_output=True, text=True,
                          input="show\nset k 3\nstate\nstats\nshowconf\nalarm\nmonitor\n",
                          check=False)
    ktap.eq((done.returncode, done.stdout), (2, ""))
    ktap.eq(done.stderr.count("module is not loaded: run 'modprobe nf_rsvp'"), 7, done.stderr)


ktap.main()
