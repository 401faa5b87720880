#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The agent's policy: starting, reloading, dying, and outliving the module."""
# kernels: default 6.12 (sanitizer)

import signal
import socket

from lib import ktap, module, topology
from lib.agent import METRICS, Agent
from lib.packet import IPV4
from lib.rig import Rig

EVERY_KEY = """[policy]
mode = transit
labels = pass
rate-limit = 50
strict = off
k = 5
max-sessions = 77
max-bytes = 3M
interface-share = 75
interfaces = to-up, to-down
diagnostics = off
requesters = 192.0.2.0/24
requesters = 2001:db8::/32
requester-share = 10
withhold = ALARM_SPEC 250
hide-alarms = to-up
hide-user-errors = not-there-yet
local-alarms = off
obey-admin-status = off
hello-interval = 5s
hide-crankback = to-up
aggregate-crankback = to-down
"""
EVERY_VALUE = {
    "mode": "transit", "labels": "pass", "rate_limit": 50, "strict": False, "k": 5,
    "max_sessions": 77, "max_bytes": 3 << 20, "interface_share": 75,
    "interfaces": ["to-down", "to-up"],
    "diagnostics": False, "requesters": ["192.0.2.0/24", "2001:db8::/32"], "requester_share": 10,
    "withhold": ["250", "ALARM_SPEC"], "hide_alarms": ["to-up"],
    "hide_user_errors": ["not-there-yet"], "local_alarms": False, "obey_admin_status": False,
    "hello_interval_ms": 5000, "hide_crankback": ["to-up"], "aggregate_crankback": ["to-down"]}


def shown(node):
    return {key: sorted(value) if isinstance(value, list) else value
            for key, value in node.rsvpctl("show").items() if key != "version"}


@ktap.case
def empty_file_changes_nothing():
    rig = Rig(IPV4, "transit").signal()
    rig.r.module.set(k=7, requesters=["192.0.2.0/24"])
    before = shown(rig.r)
    Agent(rig.r).reload("")
    ktap.eq((shown(rig.r), len(rig.held())), (before, 2))


@ktap.case
def every_key_is_set_and_goes_back_to_the_modules_default():
    r = Rig(IPV4).r
    defaults = shown(r)
    agent = Agent(r, EVERY_KEY)
    ktap.eq(shown(r), EVERY_VALUE)
    agent.reload("")
    ktap.eq(shown(r), defaults | {"mode": "transit", "max_bytes": 3 << 20})


@ktap.case
def reload_keeps_state_and_what_rsvpctl_set():
    rig = Rig(IPV4).signal()
    agent = Agent(rig.r, "[policy]\nmode = observe\nk = 4")
    rig.r.module.set(rate_limit=9, k=9)
    agent.reload("[policy]\nmode = observe\nk = 4")
    settings = rig.r.module.settings()
    ktap.eq((settings["k"], settings["rate_limit"], len(rig.held())), (4, 9, 2))


@ktap.case
def requesters_are_enforced():
    rig = Rig(IPV4).signal()
    agent = Agent(rig.r, "[policy]\nrequesters = 192.0.2.0/24")
    rig.ask(rig.query(max_hops=1))
    agent.expect("query_refused", reason="diag_denied", requester=rig.flow.dst)
    rig.expect_silence()
    agent.reload(f"[policy]\nrequesters = 192.0.2.0/24, {rig.flow.dst}")
    rig.expect_response(rig.response())


@ktap.case
def every_list_can_be_full():
    r = Rig(IPV4).r
    prefixes = [f"2001:db8:{n:x}::/48" for n in range(1, 2001)]
    names = [f"interface-{n:05}" for n in range(1024)]
    lists = {"requesters": prefixes, "interfaces": names, "hide_alarms": names,
             "hide_user_errors": names}
    Agent(r, "[policy]\n" + "".join(f"{key} = {', '.join(v)}\n" for key, v in lists.items()))
    got = shown(r)
    ktap.eq({key: got[key] for key in lists}, {key: sorted(v) for key, v in lists.items()})


@ktap.case
def bad_file_leaves_the_old_policy():
    r = Rig(IPV4).r
    agent = Agent(r, "[policy]\nk = 4\n" + METRICS)
    ktap.eq(agent.reload("[policy]\nk = 5\nmode = on", "reload_failed"),
            {"file": str(agent.config), "line": 3, "level": "error",
             "reason": "bad mode 'on': it takes off|observe|transit"})
    agent.config.unlink()
    agent.process.send_signal(signal.SIGHUP)
    agent.expect("reload_failed", reason="No such file or directory")
    samples = agent.samples()
    ktap.eq((r.module.settings()["k"], samples["rsvp_agent_last_reload_successful"],
             samples["rsvp_agent_reload_failures_total"]), (4, 0, 2))


@ktap.case
def reload_is_all_or_nothing():
    r = Rig(IPV4).r
    agent = Agent(r, "[policy]\nk = 4\n" + METRICS)
    with r.inside(), socket.create_server(("127.0.0.1", 9456)):
        agent.reload(f"[policy]\nk = 5\n[log]\nlevel = error\n{METRICS}port = 9456",
                     "reload_failed")
    ktap.eq((r.module.settings()["k"], agent.samples()["rsvp_module_up"]), (4, 1))
    ktap.eq(agent.drain(), [], "the old log level shows the marker, and nothing else happened")


@ktap.case
def module_outlives_the_agent():
    rig = Rig(IPV4).signal()
    Agent(rig.r, "[policy]\nk = 5").kill()
    rig.expect_response(rig.response(k=5))


@ktap.case
def agent_outlives_the_module():
    rig = Rig(IPV4)
    agent = Agent(rig.r, "[policy]\nmode = observe\nk = 5\n" + METRICS)
    topology.unload()
    agent.expect("module_absent")
    ktap.eq(agent.samples()["rsvp_module_up"], 0)
    agent.reload("[policy]\nmode = observe\nk = 6")
    module.load()
    agent.expect("attached")
    rig.signal().expect_response(rig.response(k=6))
    agent.expect("path_up")


@ktap.case
def agent_waits_for_the_module():
    r = Rig(IPV4).r
    topology.unload()
    agent = Agent(r, EVERY_KEY, until="module_absent")
    module.load()
    agent.expect("attached")
    ktap.eq(shown(r), EVERY_VALUE)


@ktap.case
def start_without_privilege_says_so():
    r = Rig(IPV4).r
    done = r.run("setpriv", "--bounding-set=-all", "--inh-caps=-all", "rsvp-agent", "--config",
                 "/dev/stdin", stdin="[log]\nsyslog = off\n", check=False)
    ktap.eq((done.returncode, "CAP_NET_ADMIN" in done.stderr), (2, True), done.stderr)


ktap.main()
