# SPDX-License-Identifier: GPL-2.0
"""The tests that need no guest: cmocka programs, and Python programs that print KTAP."""

import os
import sys
import time

from . import tap
from .catalog import TOP, Test
from .process import Process
from .report import Report
from .workspace import BuildError, Workspace

_LIMIT_SECONDS = 120


def _ending(process: Process, limit: int) -> str:
    if process.timed_out:
        return f"timed out after {limit} s"
    if process.status < 0:
        return f"killed by signal {-process.status}"
    return f"exit status {process.status}" if process.status else ""


def _run_one(test: Test, argv: list[str], variables: dict[str, str], space: Workspace,
             report: Report, limit: int) -> None:
    started = time.monotonic()
    process = Process(argv, space.log("host", test.name), **variables)
    process.allow(limit)
    lines = list(process.lines())
    results = tap.parse(lines, _ending(process, limit), notes_follow=test.source.suffix == ".c")
    report.add("host", test.name, results, time.monotonic() - started)


def run(tests: list[Test], space: Workspace, report: Report, limit: int | None) -> None:
    limit = limit or _LIMIT_SECONDS
    compiled = [test for test in tests if test.source.suffix == ".c"]
    scripts = [test for test in tests if test not in compiled]
    try:
        if compiled:
            binaries = space.unit_tests()
            variables = {"CMOCKA_MESSAGE_OUTPUT": "TAP", "UBSAN_OPTIONS": "print_stacktrace=1"}
            for test in compiled:
                _run_one(test, [str(binaries / test.source.stem)], variables, space, report, limit)
        if scripts:
            variables = {"PATH": f"{space.programs()}:{os.environ['PATH']}",
                         "PYTHONPATH": f"{TOP}/selftests:{TOP}/tools",
                         "PYTHONPYCACHEPREFIX": f"{TOP}/build/pycache"}
            for test in scripts:
                argv = [sys.executable, str(test.source), *test.cases]
                _run_one(test, argv, variables, space, report, limit)
    except BuildError as error:
        report.fail("host", str(error), error.output)
