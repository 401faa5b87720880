# SPDX-License-Identifier: GPL-2.0
"""Child processes, each in a group of its own, so that it can be ended with all it started."""

import contextlib
import os
import signal
import subprocess
import threading
from pathlib import Path
from typing import Iterator

from .catalog import TOP

_GRACE_SECONDS = 10

_lock = threading.Lock()
_running: set["Process"] = set()
_stopping = threading.Event()


class Stopped(Exception):
    """The run is ending, and takes no more results."""


class Process:
    """A command whose output is read line by line, and kept in a log."""

    def __init__(self, argv: list[str], log: Path, **variables: str) -> None:
        # The job server of a make above us is not handed down.
        env = {name: value for name, value in os.environ.items() if name != "MAKEFLAGS"}
        self.timed_out = False
        self._log = log
        self._timer: threading.Timer | None = None
        with _lock:
            if _stopping.is_set():
                raise Stopped
            self._child = subprocess.Popen(
                argv, cwd=TOP, env=env | variables, process_group=0, stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace")
            _running.add(self)

    @property
    def status(self) -> int:
        return self._child.wait()

    def _signal(self, number: int) -> None:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self._child.pid, number)

    def stop(self) -> None:
        self._signal(signal.SIGTERM)
        self._set_timer(threading.Timer(_GRACE_SECONDS, self._signal, [signal.SIGKILL]))

    def _expire(self) -> None:
        self.timed_out = True
        self.stop()

    def _set_timer(self, timer: threading.Timer | None) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = timer
        if timer:
            timer.daemon = True
            timer.start()

    def allow(self, seconds: float) -> None:
        """Stop the command after this long, unless this is called again."""
        self._set_timer(threading.Timer(seconds, self._expire))

    def lines(self) -> Iterator[str]:
        """The output, until the command has ended."""
        assert self._child.stdout
        with self._child.stdout as output, self._log.open("w", buffering=1) as log:
            for line in output:
                log.write(line)
                yield line.rstrip("\n")
        self._child.wait()
        self._set_timer(None)
        with _lock:
            _running.remove(self)
        if _stopping.is_set():
            raise Stopped


def stop_all() -> None:
    with _lock:
        _stopping.set()
        for process in _running:
            process.stop()
