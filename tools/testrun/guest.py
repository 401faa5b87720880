# SPDX-License-Identifier: GPL-2.0
"""The tests of one kernel. Any number of guests may share them out among themselves."""

import itertools
import re
import threading
import time
from dataclasses import dataclass, field

from . import tap
from .catalog import KUNIT, TOP, Test
from .process import Process
from .report import Report
from .workspace import BuildError, Workspace

_LIMIT_SECONDS = 300
_SANITIZER_LIMIT_SECONDS = 900
# For a boot, for the leak scan, and for the runner to end a program that is over its limit.
_SLACK_SECONDS = 400

# Without these, emulation translates each program's code anew because it has moved, every
# namespace gets three tunnel devices, and each change of mode waits for slow grace periods.
_THRIFTY = "norandmaps fb_tunnels=none rcupdate.rcu_expedited=1"

# What kselftest's runner prints around a program, whose own lines it starts with "# ".
_BEGIN = re.compile(r"# selftests: nf_rsvp: (\S+)")
_END = re.compile(r"(not )?ok \d+ selftests: nf_rsvp: \S+(?: # (.*))?")


@dataclass
class _Output:
    """Of the program that a guest is running."""

    test: Test
    lines: list[str] = field(default_factory=list)
    started: float = field(default_factory=time.monotonic)


class Kernel:
    def __init__(self, name: str, tests: list[Test], space: Workspace, report: Report,
                 limit: int | None, share: int | None) -> None:
        """`share` is for ktap.share(), or None to run every case."""
        self.name, self.tests = name, tests
        self._image = "default" if name == "no-ipv6" else name
        self._space, self._report, self._share = space, report, share
        self._limit = limit or (_SANITIZER_LIMIT_SECONDS if name == "sanitizer" else _LIMIT_SECONDS)
        self._claims = space.scratch / f"claims-{name}"
        self._unreported = {test.source.name: test for test in tests}
        self._boots = itertools.count(1)
        self._lock = threading.Lock()
        self._command: list[str] | None = None

    def _build(self) -> list[str]:
        """The command for a guest to run."""
        runner = [f"{TOP}/tools/testrun/suite.py"]
        if self.name == "default":
            runner = [f"{TOP}/tools/testrun/suite.sh", str(self._space.kernel_source(self.name))]
        variables = {"PATH": f"{self._space.programs()}:/usr/sbin:/usr/bin:/sbin:/bin"}
        if KUNIT in self.tests:
            variables["RSVP_KUNIT_KO"] = str(self._space.module("kunit"))
        if self.tests != [KUNIT]:
            variables["RSVP_KO"] = str(self._space.module(self._image))
        if any(test.name == "ynl" for test in self.tests):
            variables["RSVP_KERNEL_SOURCE"] = str(self._space.kernel_source(self.name))
        if self._share is not None:
            variables["RSVP_SHARE"] = str(self._share)
        self._claims.mkdir()
        return ["env", *(f"{name}={value}" for name, value in variables.items()),
                *runner, str(self._claims), str(self._limit),
                *(f"{test.source}:{' '.join(test.cases)}" for test in self.tests)]

    def _prepare(self) -> list[str]:
        """Build once. The command is empty if that failed."""
        with self._lock:
            if self._command is None:
                self._command = []
                try:
                    self._command = self._build()
                except BuildError as error:
                    self._report.fail(self.name, str(error), error.output)
                    self._unreported.clear()
            return self._command

    def _record(self, output: _Output, ending: str) -> None:
        test = output.test
        self._space.log(self.name, test.name).write_text("\n".join([*output.lines, ""]))
        if ending == "SKIP" and not any("not ok" in line for line in output.lines):
            results = [tap.Result("(all)", "skipped", output.lines[-1:])]
        else:
            results = tap.parse(output.lines, ending)
        del self._unreported[test.source.name]
        self._report.add(self.name, test.name, results, time.monotonic() - output.started)

    def _boot(self, command: list[str]) -> bool:
        """Run one guest to its end. Returns whether it started any test."""
        number = next(self._boots)
        console = self._space.log(self.name, f"console-{number}")
        # Emulated processors wait for each other, which the sanitizers make very slow.
        # A case that needs the second one brings it online.
        options = {"default": "", "no-ipv6": f"{_THRIFTY} ipv6.disable=1",
                   "sanitizer": f"{_THRIFTY} maxcpus=1"}.get(self.name, _THRIFTY)
        guest = Process(["tools/vm/run.sh", "--kernel", self._image, "--append", options,
                         "--timeout", "0", "--console", str(console), "--share", str(self._claims),
                         "--", *command], self._space.log(self.name, f"guest-{number}"))
        guest.allow(_SLACK_SECONDS)
        output, progress, others = None, False, []
        for line in guest.lines():
            if not output and (begin := _BEGIN.fullmatch(line)):
                output, progress = _Output(self._unreported[begin[1]]), True
                guest.allow(self._limit + _SLACK_SECONDS)
            elif output and (end := _END.fullmatch(line)):
                self._record(output, end[2] or ("failed" if end[1] else ""))
                output = None
                guest.allow(_SLACK_SECONDS)
            elif output and line.startswith("#"):
                output.lines.append(line[2:])
            elif not line.startswith("#"):
                others.append(line)

        if output:
            self._record(output, "the guest stopped")
        if guest.timed_out:
            tail = console.read_text(errors="replace").splitlines() if console.exists() else []
            self._report.fail(self.name, f"guest {number} hung", others + tail[-60:])
        elif guest.status:
            self._report.fail(self.name, f"guest {number} failed; see {console.name}", others)
        return progress

    def run(self) -> None:
        """Boot a guest if tests are left, and another whenever one dies in the middle."""
        command = self._prepare()
        while command and len(list(self._claims.iterdir())) < len(self.tests):
            if not self._boot(command):
                break

    def report_unrun(self) -> None:
        for test in self._unreported.values():
            self._report.add(self.name, test.name, [tap.Result("(did not run)", "failed")])
