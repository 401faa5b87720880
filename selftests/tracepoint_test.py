#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
# kernels: default 6.12
"""The tracepoints, as tracefs gives them to perf and bpftrace."""

import os
import re
import subprocess
from pathlib import Path

from lib import ktap
from lib.capture import settle
from lib.packet import Packet
from lib.relay import Rig

TRACING = Path("/sys/kernel/tracing")


@ktap.each_family
def each_message_shows_its_outcome(fam):
    t = Rig(fam)
    if not (TRACING / "events").exists():
        subprocess.run(["mount", "-t", "tracefs", "none", TRACING], check=True)
    switch = TRACING / "events/nf_rsvp/enable"
    (TRACING / "trace").write_text("")
    switch.write_text("1")
    ktap.defer(lambda: switch.write_text("0"))
    path = t.signal(t.flow)
    t.b.end.inject(Packet(t.b.addr, t.b.router, b"\x20" + bytes(path)[1:]))
    settle()
    lines = re.findall(r": (rsvp_.*)", (TRACING / "trace").read_text())

    def event(name, neighbour, rest):
        return f"{name}: netns={os.fstat(t.r.fd).st_ino} ifindex={neighbour.end.peer.index} {rest}"

    def message(src, dst):
        mapped = fam.pick("::ffff:", "")
        return f"type=1 length={path.size} src={mapped}{src} dst={mapped}{dst}"
    ktap.eq(lines[:5], [event("rsvp_receive", t.a, message(t.flow.src, t.dst)),
                        event("rsvp_outcome", t.a, "outcome=rx_path"),
                        event("rsvp_outcome", t.a, "outcome=path_new"),
                        event("rsvp_send", t.c, message(t.flow.src, t.dst)),
                        event("rsvp_outcome", t.a, "outcome=tx_path")])
    at = lines.index(event("rsvp_receive", t.b, message(t.b.addr, t.b.router)))
    ktap.eq(lines[at + 1], event("rsvp_outcome", t.b, "outcome=malformed_version"))


ktap.main()
