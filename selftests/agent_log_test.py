#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What the agent logs, and where; floods, repeats and lost events; and its metrics."""
# kernels: default 6.12 (sanitizer)

import os
import re
import shutil
import signal
import socket
import subprocess
from collections import Counter
from pathlib import Path

from lib import ktap
from lib import objects as o
from lib.agent import METRICS, PORT, Agent
from lib.flow import Flow
from lib.message import NOTIFY, Message
from lib.packet import IPV4, Packet
from lib.rig import LIH, Rig


def names(rig):
    return {"session": f"{rig.flow.dst}/udp/5004", "sender": f"{rig.flow.src}/4000"}


def refuses_connection(agent, address, port=PORT):
    try:
        agent.metrics(address, port)
    except ConnectionRefusedError:
        return
    raise ktap.Failure(f"metrics are served on {address} port {port}")


@ktap.each_family
def state_up_and_down_but_no_refresh(fam):
    rig = Rig(fam, "transit")
    agent = Agent(rig.r, "[log]\nlevel = debug")
    rig.signal()
    ktap.eq(agent.expect("path_up"),
            {**names(rig), "dev": "to-up", "phop": rig.phop, "out_dev": "to-down",
             "origin": "relayed", "level": "info"})
    ktap.eq(agent.expect("resv_up"),
            {"session": names(rig)["session"], "senders": [names(rig)["sender"]], "style": "FF",
             "dev": "to-down", "nhop": rig.nhop, "origin": "relayed", "level": "info"})
    agent.drain()
    rig.signal()
    ktap.eq(agent.drain(), [])
    rig.send_path(rig.flow.path_tear(rig.phop, LIH))
    agent.expect("path_down", reason="path_torn", **names(rig))
    agent.expect("resv_down")


@ktap.each_family
def query_answered(fam):
    rig = Rig(fam).signal()
    agent = Agent(rig.r)
    rig.expect_response(rig.response())
    ktap.eq(agent.expect("query_answered"),
            {**names(rig), "type": "DREQ", "dev": "to-down", "peer": rig.nhop, "r_error": 0,
             "requester": rig.flow.dst, "port": rig.requester.port, "request_id": 0x12340001,
             "level": "info"})


@ktap.each_family
def user_errors_are_named_and_escaped(fam):
    rig = Rig(fam).signal()
    agent = Agent(rig.r, '[user-errors]\n32473/1 = Other\n32473/7/1 = "Fan #2"')
    error = o.error_spec(rig.nhop, 33)
    user = o.user_error(b"a\n\x1b\xff\xe2\x80\xae%s", 1, sub_org=7, subobjects=b"\x09\x04ab")
    for kind, source, message in (
            ("PathErr", rig.down, rig.flow.path_err(error, user, o.user_error(b"second"))),
            ("ResvErr", rig.up, rig.flow.resv_err(rig.phop, error, user)),
            ("Notify", rig.down, Message(NOTIFY, [error, user, rig.flow.session, rig.flow.sender,
                                                  o.tspec()]))):
        rig.tell(source, message)
        record = agent.expect("error_seen", type=kind)
        ktap.eq((record["error"]["node"], record["error"]["code"]), (rig.nhop, 33))
        ktap.eq(record["user_error"],
                {"enterprise": 32473, "sub_org": 7, "value": 1, "value_name": "Fan #2",
                 "description": r"a\u'000A'\u'001B'\x'FF'\u'202E'%s",
                 "subobjects": [{"type": 9, "hex": "6162"}]})
    ktap.check(re.fullmatch(r"(\d{4}-[ -~]*\n)+", agent.stderr.read_text()), "the text is plain")


@ktap.case
def syslog_has_facility_level_and_text():
    if os.path.lexists("/dev/log"):
        raise ktap.Skip("this system has a syslog of its own")
    rig = Rig(IPV4, "transit")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as daemon:
        daemon.bind("/dev/log")
        ktap.defer(lambda: os.unlink("/dev/log"))
        daemon.settimeout(ktap.TIMEOUT)
        agent = Agent(rig.r, "[log]\nfacility = local3", syslog=True)
        rig.send_path()
        while "path_up" not in (line := daemon.recv(9000).decode()):
            pass
    ktap.eq((line[:5], line[21:]),
            ("<158>", f"rsvp-agent[{agent.process.pid}]: path_up dev=to-up "
                      "session=10.0.3.2/udp/5004 sender=10.255.0.1/4000 phop=10.0.1.1 "
                      "out_dev=to-down origin=relayed"))


@ktap.case
def repeated_error_is_logged_once():
    rig = Rig(IPV4).signal()
    agent = Agent(rig.r)
    for value in (5, 5, 2, 5, 5):
        rig.tell(rig.down, rig.flow.path_err(o.error_spec(rig.nhop, 24, value)))
    ktap.eq([(each["event"], each["error"]["value"]) for each in agent.drain()],
            [("error_seen", 5), ("error_seen", 2)])
    agent.stop()
    ktap.eq(agent.expect("repeated", count=3)["record"]["error"]["value_name"],
            "No route available toward destination")


@ktap.case
def flood_is_summarised_and_adds_up():
    rig = Rig(IPV4).signal()
    agent = Agent(rig.r, "[policy]\nrate-limit = off\n[log]\nrate = 5")
    packet = bytes(Packet.of(rig.nhop, rig.outgoing, rig.query(max_hops=1).message()))
    for _ in range(1000):
        rig.down.to(rig.r).inject(packet)
    totals = Counter()

    def all_told():
        for record in agent.take():
            totals[record["event"]] += record.get("count", 1)
        return totals["query_answered"] + totals["suppressed"] + totals["events_skipped"] >= 1000
    ktap.wait_for(all_told, "the summaries")
    ktap.eq(totals.total(), 1000, str(totals))
    ktap.check(totals["query_answered"] and totals["suppressed"], str(totals))


@ktap.case
def lost_events_are_reported_and_the_state_is_read_again():
    rig = Rig(IPV4)
    rig.up.to(rig.r).set_mtu(65000)
    rig.r.to(rig.down).set_mtu(65000)
    old, new = (Flow.udp(rig.flow.src, rig.flow.dst, port) for port in (1, 2))
    agent = Agent(rig.r)
    rig.send_path(old.path(rig.phop, o.alarm_spec(rig.phop, 1)))
    agent.expect("alarm_raised", cause="aIS")

    with agent.deafened(lambda large: rig.send_path(rig.path(large))):
        rig.send_path(old.path_tear(rig.phop))
        rig.send_path(new.path(rig.phop, o.alarm_spec(rig.phop, 8)))
    agent.expect("alarm_cleared", cause="aIS", session=f"{old.dst}/udp/1")
    agent.expect("alarm_raised", cause="lossOfSignal", session=f"{new.dst}/udp/2")


@ktap.case
def sighup_reopens_the_log_even_with_a_bad_file():
    agent = Agent(Rig(IPV4).r)
    agent.rotate()
    agent.reload("[nonsense]", "reload_failed")


@ktap.case
def full_log_is_reported_once_and_counted():
    rig = Rig(IPV4)
    agent = Agent(rig.r, METRICS)
    agent.log.unlink()
    agent.log.symlink_to("/dev/full")
    agent.process.send_signal(signal.SIGHUP)
    ktap.wait_for(lambda: "reloaded" in agent.stderr.read_text(), "the reload")
    rig.signal()
    ktap.wait_for(lambda: agent.samples()["rsvp_agent_log_failures_total"] == 3, "the count")
    ktap.eq(agent.stderr.read_text().count("No space left on device"), 1)


@ktap.case
def metrics_agree_with_the_module():
    rig = Rig(IPV4).signal()
    rig.send_path(rig.path(o.alarm_spec(rig.phop, 1, severity=2), o.alarm_spec(rig.phop, 2),
                           o.alarm_spec(rig.phop, 3), o.alarm_spec(rig.phop, 4, severity=99)))
    samples = Agent(rig.r, METRICS).samples()
    expected = {f"rsvp_{name}_total": n for name, n in rig.r.module.counters().items()}
    expected |= {f"rsvp_table_{name}": n for name, n in rig.r.module.totals().items()}
    expected |= {f'rsvp_alarms{{severity="{name}"}}': n for name, n in
                 (("critical", 1), ("major", 2), ("minor", 0), ("unknown", 1))}
    expected |= {'rsvp_mode{mode="observe"}': 1, 'rsvp_mode{mode="transit"}': 0}
    ktap.eq({name: samples.get(name) for name in expected}, expected)


@ktap.case
def promtool_accepts_the_metrics():
    # tools/deps.sh links it there from the cache. Outside Debian it is the user's to install.
    cached = Path(__file__).parents[1] / "build/promtool"
    promtool = shutil.which(cached) or shutil.which("promtool")
    if not promtool:
        raise ktap.Skip("there is no promtool")
    done = subprocess.run([promtool, "check", "metrics"], text=True, capture_output=True,
                          input=Agent(Rig(IPV4).r, METRICS).metrics(), check=False)
    ktap.eq((done.returncode, done.stdout + done.stderr), (0, ""))


@ktap.case
def metrics_are_off_then_on_loopback_then_where_told():
    rig = Rig(IPV4)
    agent = Agent(rig.r)
    refuses_connection(agent, "127.0.0.1")
    agent.reload(METRICS)
    agent.metrics("127.0.0.1")
    refuses_connection(agent, rig.incoming)
    agent.reload(METRICS + "address = 0.0.0.0")
    agent.metrics(rig.incoming)
    agent.reload(METRICS + "address = ::1\nport = 9999")
    agent.metrics("::1", 9999)
    refuses_connection(agent, "127.0.0.1")


@ktap.case
def idle_connections_leave_the_agent_working():
    rig = Rig(IPV4)
    agent = Agent(rig.r, METRICS)
    with rig.r.inside():
        idle = [socket.create_connection(("127.0.0.1", PORT), ktap.TIMEOUT) for _ in range(200)]
    agent.reload(METRICS)
    ktap.check(len(os.listdir(f"/proc/{agent.process.pid}/fd")) <= 130, "descriptors are limited")
    for connection in idle:
        connection.close()
    ktap.eq(agent.samples()["rsvp_module_up"], 1)


ktap.main()
