# SPDX-License-Identifier: GPL-2.0
"""An ordinary user, who is root in a user namespace of their own making."""

import ctypes
import os
import pickle
import signal
from pathlib import Path
from typing import Any, Callable, NoReturn

from . import ktap

CLONE_NEWUSER, CLONE_NEWNET = 0x10000000, 0x40000000
_PR_SET_DUMPABLE = 4

_libc = ctypes.CDLL(None, use_errno=True)


def _become(user: int, namespaces: int, cgroup: Path | None) -> None:
    if cgroup:
        (cgroup / "cgroup.procs").write_text("0")
    os.setgid(user)
    os.setuid(user)
    # Or the map would still belong to root.
    _libc.prctl(_PR_SET_DUMPABLE, 1, 0, 0, 0)
    if _libc.unshare(CLONE_NEWUSER | namespaces):
        raise OSError(ctypes.get_errno(), "cannot make a user namespace")
    Path("/proc/self/uid_map").write_text(f"0 {user} 1")


class Owner:
    """A process that calls `act` for its `result`, and then rests until the case ends."""

    def __init__(self, user: int, act: Callable[[], object], namespaces: int = 0,
                 cgroup: Path | None = None) -> None:
        def live() -> NoReturn:
            try:
                try:
                    _become(user, namespaces, cgroup)
                    outcome = act()
                except Exception as error:
                    outcome = ktap.Failure(f"as user {user}: {error!r}")
                os.write(writer, pickle.dumps(outcome))
                signal.pause()
            finally:
                os._exit(1)
        reader, writer = os.pipe()
        self.pid = os.fork()
        if not self.pid:
            live()
        ktap.defer(self._end)
        os.close(writer)
        with open(reader, "rb") as file:
            self.result: Any = pickle.load(file)
        if isinstance(self.result, ktap.Failure):
            raise self.result

    def _end(self) -> None:
        os.kill(self.pid, signal.SIGKILL)
        os.waitpid(self.pid, 0)
