#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The capabilities that the agent keeps, and its work as a user of its own."""
# kernels: 6.12

import os
import signal
import socket
import tempfile
from pathlib import Path

from lib import ktap
from lib.agent import METRICS, Agent
from lib.ctl import as_user
from lib.mpls import TRANSIT, Lab, routes
from lib.owner import Owner
from lib.packet import IPV4
from lib.rig import Rig

DAC_OVERRIDE, DAC_READ_SEARCH, NET_ADMIN = 1 << 1, 1 << 2, 1 << 12
SERVICE, OPERATOR = 990, 1000


def status(agent: Agent, *names: str) -> list[int]:
    lines = Path(f"/proc/{agent.process.pid}/status").read_text().splitlines()
    fields = dict(line.split(":", 1) for line in lines)
    return [int(fields[name], 16) for name in names]


@ktap.case
def root_keeps_only_net_admin() -> None:
    config = METRICS + "port = 80"
    agent = Agent(Rig(IPV4).r, config)
    ktap.eq(status(agent, "CapEff", "CapPrm", "CapBnd", "CapInh", "CapAmb", "NoNewPrivs"),
            [NET_ADMIN, NET_ADMIN, NET_ADMIN, 0, 0, 1])
    agent.reload(config)
    ktap.eq(agent.samples(port=80)["rsvp_module_up"], 1)


@ktap.case
def another_users_secret_can_still_be_read_again() -> None:
    r = Rig(IPV4).r
    with tempfile.NamedTemporaryFile("w", buffering=1) as secret:
        secret.write("correct horse\n")
        os.chown(secret.name, OPERATOR, OPERATOR)
        config = f"[key k]\nid = 1\ndev = lo\nalgorithm = hmac-md5\nsecret-file = {secret.name}"
        agent = Agent(r, config)
        ktap.eq(status(agent, "CapPrm"), [NET_ADMIN | DAC_READ_SEARCH])
        agent.reload(config)
        agent.reload("")


@ktap.case
def log_in_another_users_directory_can_still_be_rotated() -> None:
    agent = Agent(Rig(IPV4).r, user=OPERATOR)
    agent.stop()
    os.chown(agent.log, 0, 0)
    agent.start()
    agent.expect("attached")
    ktap.check(status(agent, "CapPrm")[0] & DAC_OVERRIDE, "CAP_DAC_OVERRIDE is kept")
    agent.rotate()
    agent.log.unlink()
    agent.process.send_signal(signal.SIGHUP)
    ktap.wait_for(agent.log.exists, "a new log")
    agent.expect("reloaded")


@ktap.case
def a_user_with_net_admin_switches_an_lsp() -> None:
    """The namespaces are new, so each agent must set up net.mpls itself."""
    lab = Lab(IPV4, "")
    agents = [Agent(lab.net[name], lab.file(name, more), user=SERVICE)
              for name, more in (("e", ""), ("d", ""), ("c", lab.lsp("cde")))]
    agents[-1].expect("lsp_up")
    ktap.eq((status(agents[1], "CapEff"), list(routes(lab.d))), ([NET_ADMIN], [4000]))
    lab.a = lab.c
    lab.expect_delivery()


def ask() -> bytes:
    with socket.socket(socket.AF_UNIX) as sock:
        sock.settimeout(ktap.TIMEOUT)
        sock.connect("\0nf-rsvp/agent")
        return sock.recv(100)


@ktap.case
def control_socket_admits_network_administrators_only() -> None:
    r = Rig(IPV4).r
    Agent(r, TRANSIT, user=SERVICE)
    admin, plain = as_user(OPERATOR, "rsvpctl"), as_user(OPERATOR, "rsvpctl", "-all")
    r.run("rsvpctl", "bandwidth")
    r.run(*admin, "bandwidth")
    ktap.eq(r.run(*plain, "bandwidth", check=False).stderr,
            "rsvpctl: the agent refused: permission denied: run it as root\n")

    # In a user namespace of their own, anyone has every capability.
    with r.inside():
        owner = Owner(OPERATOR, ask)
    ktap.eq(owner.result, b"!permission denied: run it as root\n")


ktap.main()
