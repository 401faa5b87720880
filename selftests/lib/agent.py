# SPDX-License-Identifier: GPL-2.0
"""rsvp-agent, running in a node until the case ends, and what it logs and serves."""

import contextlib
import http.client
import itertools
import json
import os
import signal
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Callable, Iterator

from . import ktap
from .capture import settle
from .ctl import as_user
from .message import Obj
from .node import Node
from .packet import IPV4, Packet

Record = dict[str, Any]

METRICS = "[metrics]\nenable = on\n"
PORT = 9455

_markers = itertools.count(1)


def without(record: Record, *keys: str) -> Record:
    return {key: value for key, value in record.items() if key not in keys}


class Agent:
    """`config` is the text of its file. A [log] section for JSON lines is added at the end.

    `user` runs it as the service does: as that user, with CAP_NET_ADMIN alone.
    """

    def __init__(self, node: Node, config: str = "", syslog: bool = False,
                 until: str | None = "attached", user: int = 0) -> None:
        directory = tempfile.TemporaryDirectory()
        ktap.defer(directory.cleanup)
        self.node, self._syslog = node, syslog
        self.config, self.log, self.stderr = (Path(directory.name, name)
                                              for name in ("agent.conf", "log.json", "stderr"))
        self._pending: list[Record] = []
        self._offset = 0
        self.log.touch()
        self.write(config)
        for path in (self.log.parent, self.log):
            os.chown(path, user, user)
        self.start(user)
        if until:
            self.expect("started")
            self.expect(until)

    def start(self, user: int = 0) -> None:
        """Also for starting it again, once it has ended."""
        command = as_user(user, "rsvp-agent") if user else ["rsvp-agent"]
        with self.node.inside(), self.stderr.open("wb") as stderr:
            self.process = subprocess.Popen([*command, "--config", self.config], stderr=stderr)
        self._ended = False
        ktap.defer(self.stop)

    def write(self, config: str) -> None:
        self.config.write_text(f"{config}\n[log]\njson = {self.log}\n"
                               f"syslog = {'on' if self._syslog else 'off'}\n")

    def reload(self, config: str, outcome: str = "reloaded") -> Record:
        self.write(config)
        self.process.send_signal(signal.SIGHUP)
        return self.expect(outcome)

    def wait(self) -> int:
        """Its exit status."""
        self._ended = True
        try:
            return self.process.wait(ktap.TIMEOUT)
        finally:
            self.process.kill()

    def stop(self) -> None:
        """Unless it is known to have ended, it must still run, and end cleanly."""
        if not self._ended:
            self.process.terminate()
            self.process.send_signal(signal.SIGCONT)
            status = self.wait()
            said = self.stderr.read_text()[-2000:] if self.stderr.is_file() else ""
            ktap.eq(status, 0, f"the agent's exit status\n{said}")

    def kill(self) -> None:
        self.process.kill()
        self.wait()

    @contextlib.contextmanager
    def deafened(self, send: Callable[[Obj], None]) -> Iterator[None]:
        """Lose the block's events. `send` makes an event of a message with a large object."""
        self.process.send_signal(signal.SIGSTOP)
        lost, fill = self.node.module.counters()["events_lost"], itertools.count()
        while self.node.module.counters()["events_lost"] == lost:
            for number in itertools.islice(fill, 100):
                ktap.check(number < 3000, "the agent's queue does not fill")
                send(Obj(250, 1, number.to_bytes(60000, "big")))
        yield
        self.process.send_signal(signal.SIGCONT)
        self.expect("events_lost")
        self.expect("state_reread")

    def rotate(self) -> None:
        """Move the log away, as logrotate does."""
        self._read()
        self.log.rename(self.log.with_suffix(".1"))
        self.log.touch()
        self._offset = 0

    def _read(self) -> list[Record]:
        with self.log.open("rb") as file:
            file.seek(self._offset)
            whole = file.read().rpartition(b"\n")[0]
        if whole:
            self._offset += len(whole) + 1
            self._pending += map(json.loads, whole.split(b"\n"))
        return self._pending

    def expect(self, event: str, **fields: Any) -> Record:
        """Wait for a record with these fields, take it, and return it less time and event."""
        wanted = {"event": event, **fields}

        def find() -> Record | None:
            return next((each for each in self._read() if wanted.items() <= each.items()), None)
        try:
            record = ktap.wait_for(find, f"the record {wanted}")
        except ktap.Failure:
            ktap.note(self.stderr.read_text()[-3000:])
            raise
        self._pending.remove(record)
        return without(record, "time", "event")

    def drain(self) -> list[Record]:
        """Take the records of all events so far. A malformed message marks their end."""
        marker = next(_markers).to_bytes(4, "big")
        end = self.node.interfaces[0]
        settle()
        end.peer.inject(Packet(end.peer.addr(IPV4), end.addr(IPV4), marker))
        self.expect("malformed", hex=marker.hex())
        return self.take()

    def take(self) -> list[Record]:
        """Take the records that have been written so far."""
        records, self._pending = self._read(), []
        return [each for each in records if each["event"] != "settings_changed"]

    def metrics(self, address: str = "127.0.0.1", port: int = PORT, path: str = "/metrics") -> str:
        connection = http.client.HTTPConnection(address, port, timeout=ktap.TIMEOUT)
        with self.node.inside():
            connection.connect()
        try:
            connection.request("GET", path)
            response = connection.getresponse()
            ktap.eq(response.status, 200, "the HTTP status")
            return response.read().decode()
        finally:
            connection.close()

    def samples(self, address: str = "127.0.0.1", port: int = PORT) -> dict[str, int]:
        """The metrics by name, labels included."""
        lines = self.metrics(address, port).splitlines()
        return {name: int(value) for name, value in
                (line.split() for line in lines if not line.startswith("#"))}
