#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""rsvpctl monitor, read through a pipe while things happen."""
# kernels: default 6.12 (sanitizer)

import contextlib
import json
import os
import re
import select
import signal
import subprocess
from typing import Any, Iterator

from lib import ktap, module, topology
from lib import objects as o
from lib.capture import settle
from lib.ctl import ESCAPED, HOSTILE, NO_CAPS, QUOTED
from lib.flow import Flow
from lib.message import PATH_ERR, Obj, seal
from lib.node import Node
from lib.packet import IPV4, Family, Packet
from lib.relay import Rig


class Monitor:
    """It runs until the case ends."""

    def __init__(self, node: Node, *words: str) -> None:
        with node.inside():
            self.process = subprocess.Popen(["rsvpctl", *words], stdout=subprocess.PIPE)
        ktap.defer(self.process.communicate)
        ktap.defer(self.process.kill)
        self._unread = b""

    def line(self) -> str:
        assert self.process.stdout
        while b"\n" not in self._unread:
            ktap.check(select.select([self.process.stdout], [], [], ktap.TIMEOUT)[0], "no line")
            more = os.read(self.process.stdout.fileno(), 65536)
            ktap.check(more, "the monitor ended")
            self._unread += more
        line, self._unread = self._unread.split(b"\n", 1)
        return line.decode()

    def expect(self, *events: str) -> Any:
        """These come next. Returns the last."""
        for event in events:
            record = json.loads(self.line())
            ktap.eq(record["event"], event, str(record))
        return record

    @contextlib.contextmanager
    def stopped(self) -> Iterator[None]:
        self.process.send_signal(signal.SIGSTOP)
        os.waitpid(self.process.pid, os.WUNTRACED)
        yield
        self.process.send_signal(signal.SIGCONT)


@ktap.each_family
def life_of_an_lsp(fam: Family) -> None:
    t = Rig(fam)
    m = Monitor(t.r, "-j", "monitor")
    m.expect("listening")
    t.signal(t.lsp)
    ktap.eq(m.expect("path_up")["session"], f"{t.dst}/lsp/1/{t.a.id}")
    t.reserve(t.lsp)
    m.expect("resv_up")
    t.signal(t.lsp)

    for severity, name, event in ((4, "minor", "alarm_raised"), (2, "critical", "alarm_changed")):
        t.c.send(t.c.resv(t.lsp, o.alarm_spec(t.dst, severity=severity, text=HOSTILE)))
        got = m.expect("resv_changed", event)
        ktap.eq([got[key] for key in ("reporter", "cause", "severity", "strings")],
                [t.dst, "lossOfSignal", name, [ESCAPED]])
    t.c.send(t.c.resv(t.lsp))
    m.expect("resv_changed", "alarm_cleared")
    t.r.module.raise_alarm(t.lsp, o.alarm_spec(t.a.router))
    ktap.eq(m.expect("path_changed", "alarm_raised")["source"], "local")

    t.c.send(t.lsp.path_err(o.error_spec(t.dst, 33), o.user_error(HOSTILE, 7)))
    got = m.expect("error_seen")["user_error"]
    ktap.eq((got["enterprise"], got["value"], got["description"]), (32473, 7, ESCAPED))
    t.r.module.send_error(t.lsp, PATH_ERR, 2, 0)
    m.expect("error_sent")
    t.a.end.inject(Packet(t.a.addr, t.a.router, seal(bytes.fromhex("10010000 40000008"))))
    m.expect("malformed")
    t.r.module.set(mode="off")
    m.expect("flushed", "alarm_cleared", "settings_changed")


@ktap.each_family
def text_of_some_topics(fam: Family) -> None:
    t = Rig(fam)
    t.signal(t.lsp, o.alarm_spec(t.a.id, text=HOSTILE))
    m = Monitor(t.r, "monitor", "alarms", "settings")

    def expect(text: str) -> None:
        ktap.eq(re.sub(r"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z ", "", m.line()), text)
    alarm = (f"session={t.dst}/lsp/1/{t.a.id} sender={t.a.id}/1 source=path reporter={t.a.id} "
             "cause=lossOfSignal code=31 value=8 severity=major impact=service_affecting "
             f"strings=[{QUOTED}]")
    expect(f"alarm_present {alarm}")
    expect("listening")
    t.a.send_down(t.lsp, t.a.path_tear(t.lsp))
    expect(f"alarm_cleared {alarm}")
    t.r.module.set(k=4)
    expect("settings_changed")


@ktap.case
def lost_events_are_reported_and_made_good() -> None:
    t = Rig(IPV4)
    other = Flow.lsp(t.a.id, t.dst, tunnel=2)
    t.signal(t.lsp, o.alarm_spec(t.a.id, 1))
    t.signal(t.flow, Obj(250, 1, bytes(60000)))
    m = Monitor(t.r, "-j", "monitor", "alarms")
    m.expect("alarm_present", "listening")
    with m.stopped():
        # Each change of its alarms makes an event with the whole of the large Path: 24 MB in all.
        for _ in range(200):
            t.r.module.raise_alarm(t.flow, o.alarm_spec(t.a.router, 9))
            t.r.module.clear_alarm(t.flow)
        t.a.send_down(t.lsp, t.a.path(t.lsp))
        t.a.send_down(other, t.a.path(other, o.alarm_spec(t.a.id, 2)))
        settle()
    while json.loads(m.line())["event"] != "events_lost":
        pass
    missed = set()
    while len(missed) < 2:
        if (record := json.loads(m.line()))["value"] != 9:
            missed.add((record["event"], record["value"]))
    ktap.eq(missed, {("alarm_cleared", 1), ("alarm_raised", 2)})


@ktap.case
def needs_privilege_and_an_output() -> None:
    r = Rig(IPV4).r
    done = r.run(*NO_CAPS, "rsvpctl", "monitor", "state", check=False)
    ktap.eq((done.returncode, done.stdout), (2, ""))
    ktap.check("needs CAP_NET_ADMIN" in done.stderr, done.stderr)
    done = r.run("sh", "-c", "exec rsvpctl monitor >/dev/full", check=False)
    ktap.eq((done.returncode, done.stderr),
            (1, "rsvpctl: cannot write the output: No space left on device\n"))


@ktap.case
def outlives_the_module() -> None:
    t = Rig(IPV4)
    m = Monitor(t.r, "-j", "monitor", "alarms")

    def alarm_is_seen() -> None:
        m.expect("listening")
        t.r.module.set(mode="transit")
        t.a.send_down(t.flow, t.a.path(t.flow, o.alarm_spec(t.a.id)))
        m.expect("alarm_raised")
    alarm_is_seen()
    topology.unload()
    m.expect("module_unloaded", "alarm_cleared")
    module.load()
    alarm_is_seen()
    with m.stopped():
        topology.unload()
        module.load()
    m.expect("module_unloaded", "alarm_cleared")
    alarm_is_seen()


ktap.main()
