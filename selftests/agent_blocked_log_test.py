#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""A log that nobody reads costs lines, which are counted, and never the agent's work."""
# kernels: 6.12

import contextlib
import functools
import os
import socket
from typing import Callable

from lib import ktap
from lib import objects as o
from lib.agent import METRICS, Agent
from lib.packet import IPV4
from lib.rig import Rig

CONFIG = METRICS + "[log]\nrate = off\nrepeat-time = 0\n"
DROPPED = "rsvp_agent_log_dropped_total"
# Each byte is logged as eight, so that a line is about 2 KiB.
WORDY = o.user_error(b"\1" * 255)


def fifo(path: os.PathLike[str]) -> Callable[[], bytes]:
    os.unlink(path)
    os.mkfifo(path)
    reader = os.open(path, os.O_RDWR | os.O_NONBLOCK)
    ktap.defer(lambda: os.close(reader))
    return lambda: os.read(reader, 1 << 16)


def overflow(rig: Rig, agent: Agent) -> None:
    """Each reading of the metrics shows that the agent is at work."""
    error = bytes(rig.flow.path_err(o.error_spec(rig.nhop, 33), WORDY))

    def is_dropping() -> int:
        for _ in range(100):
            rig.tell(rig.down, error)
        return agent.samples()[DROPPED]
    ktap.wait_for(is_dropping, "lines to be dropped", 4 * ktap.TIMEOUT)


def catch_up(agent: Agent, read: Callable[[], bytes]) -> None:
    """Every record was either written whole or counted."""
    text = bytearray()

    def is_told() -> bool:
        with contextlib.suppress(BlockingIOError):
            while True:
                text.extend(read())
        return b"log_dropped" in text and text.endswith(b"\n")
    ktap.wait_for(is_told, "the count of dropped lines")
    samples, lines = agent.samples(), text.splitlines()
    ktap.eq(len(lines) + samples[DROPPED], samples["rsvp_agent_log_records_total"])
    ktap.eq({line.count(b"u'0001'") for line in lines if b"error_seen" in line}, {255})
    ktap.check(any(b"log_dropped" in line and b"%d" % samples[DROPPED] in line for line in lines),
               f"{samples[DROPPED]} were dropped, but the log ends {lines[-1][:200]!r}")


def into_a_pipe(which: str, more: str) -> None:
    rig = Rig(IPV4)
    agent = Agent(rig.r, CONFIG + more)
    agent.stop()
    read = fifo(getattr(agent, which))
    agent.start()

    def is_up() -> bool:
        with contextlib.suppress(ConnectionRefusedError):
            return bool(agent.samples()["rsvp_module_up"])
        return False
    ktap.wait_for(is_up, "the agent to start")
    overflow(rig, agent)
    catch_up(agent, read)


ktap.add("json", functools.partial(into_a_pipe, "log", "stderr = off"))
ktap.add("stderr", functools.partial(into_a_pipe, "stderr", ""))


def syslog_daemon() -> socket.socket:
    daemon = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM | socket.SOCK_NONBLOCK)
    ktap.defer(daemon.close)
    daemon.bind("/dev/log")
    return daemon


@ktap.case
def syslog() -> None:
    if os.path.lexists("/dev/log"):
        raise ktap.Skip("this system has a syslog of its own")
    rig, daemon = Rig(IPV4), syslog_daemon()
    ktap.defer(lambda: os.unlink("/dev/log"))
    agent = Agent(rig.r, CONFIG + "stderr = off", syslog=True)
    overflow(rig, agent)
    catch_up(agent, lambda: daemon.recv(9000) + b"\n")

    # The agent finds a daemon that has restarted, and can end while that one is stuck too.
    daemon.close()
    os.unlink("/dev/log")
    daemon = syslog_daemon()
    for _ in range(50):
        rig.tell(rig.down, rig.flow.path_err(o.error_spec(rig.nhop, 24)))
    agent.drain()
    agent.stop()
    ktap.check(b"error_seen" in daemon.recv(9000), "the new daemon's first line")


ktap.main()
