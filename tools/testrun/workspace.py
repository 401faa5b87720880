# SPDX-License-Identifier: GPL-2.0
"""One run's directory under build/test: its logs, and its copies of what was built.

Tests use the copies, so that another make in the same checkout changes nothing under them.
"""

import fcntl
import shutil
import tempfile
import threading
import time
from collections import defaultdict
from pathlib import Path

from .catalog import TOP
from .process import Process

_BUILD = TOP / "build"


class BuildError(Exception):
    def __init__(self, what: str, output: list[str]) -> None:
        super().__init__(f"could not build {what}")
        self.output = output


class Workspace:
    def __init__(self) -> None:
        runs = _BUILD / "test"
        runs.mkdir(parents=True, exist_ok=True)
        self.logs = Path(tempfile.mkdtemp(prefix=time.strftime("%Y%m%d-%H%M%S-"), dir=runs))
        self.logs.chmod(0o755)
        self.scratch = self.logs / "scratch"
        self.scratch.mkdir()
        link = self.scratch / "latest"
        link.symlink_to(self.logs.name)
        link.replace(runs / "latest")
        self._programs_lock = threading.Lock()
        self._module_locks: dict[str, threading.Lock] = defaultdict(threading.Lock)

    def remove_copies(self) -> None:
        shutil.rmtree(self.scratch)

    def log(self, place: str, name: str) -> Path:
        (self.logs / place).mkdir(exist_ok=True)
        return self.logs / place / f"{name}.log"

    def _build(self, what: str, argv: list[str]) -> list[str]:
        process = Process(argv, self.log("build", what))
        output = list(process.lines())
        if process.status:
            raise BuildError(what, output)
        return output

    def _make(self, what: str, goals: list[str], lock: Path, products: str) -> Path:
        """Make `goals`, then copy what the glob `products` matches while no build is running."""
        self._build(what, ["make", *goals])
        copies = self.scratch / what
        copies.mkdir()
        with lock.open("a") as held:
            fcntl.flock(held, fcntl.LOCK_EX)
            for product in _BUILD.glob(products):
                shutil.copy(product, copies)
        return copies

    def programs(self) -> Path:
        with self._programs_lock:
            if not (self.scratch / "programs").exists():
                self._make("programs", ["programs"], _BUILD / ".lock", "bin/*")
        return self.scratch / "programs"

    def unit_tests(self) -> Path:
        return self._make("unit-tests", ["unit-tests"], _BUILD / ".lock", "tests/*")

    def module(self, name: str) -> Path:
        goal = f"module-{name}"
        with self._module_locks[name]:
            if not (self.scratch / goal).exists():
                self._make(goal, [goal], _BUILD / f"kernel/{name}.lock",
                           f"kernel/{name}/nf_rsvp.ko")
                # A guest copies the whole file at each load, and reads no debugging data.
                self._build(f"strip-{name}", ["strip", "-g", f"{self.scratch / goal}/nf_rsvp.ko"])
        return self.scratch / goal / "nf_rsvp.ko"

    def kernel_source(self, user: str) -> Path:
        return Path(self._build(f"source-{user}", ["tools/vm/kernel.sh", "source"])[-1])

    def prefetch_kernel(self, name: str) -> None:
        """Build a kernel in the time that the tests leave. Its first user reports a failure."""
        # Others wait for the source, so that is not fetched at a low priority.
        argv = ["sh", "-c", '"$0" source && exec nice -n19 "$0" "$1"', "tools/vm/kernel.sh", name]
        for line in Process(argv, self.log("build", f"kernel-{name}")).lines():
            if line.startswith("kernel: "):
                print(line, flush=True)
