# SPDX-License-Identifier: GPL-2.0
"""Which tests exist, and which were asked for."""

import re
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]


class SelectionError(Exception):
    """The command line names no test that can run."""


@dataclass(frozen=True)
class Test:
    """A program that prints TAP. With `cases`, it is asked to run only those."""

    name: str
    source: Path
    cases: tuple[str, ...] = ()


@dataclass(frozen=True)
class Selection:
    host: list[Test]
    guest: dict[str, list[Test]]


KUNIT = Test("kunit", TOP / "tools/testrun/kunit.sh")


def _find(*globs: str) -> list[Test]:
    return [Test(path.stem.removesuffix("_test"), path)
            for glob in globs for path in sorted(TOP.glob(glob))]


def _runs_on(test: Test, kernel: str, full: bool) -> bool:
    """A kernel in parentheses is for a full run."""
    named = re.search(r"^# kernels: (.*)", test.source.read_text(), re.MULTILINE)
    if not named:
        return kernel != "no-ipv6"
    return kernel in named[1].split() or (full and f"({kernel})" in named[1].split())


def _matches(test: Test, pattern: str) -> bool:
    name = Path(pattern.partition(":")[0]).stem.removesuffix("_test")
    return fnmatchcase(test.name, name) or (":" not in pattern and test.name.startswith(name + "_"))


def _narrow(tests: list[Test], patterns: list[str]) -> list[Test]:
    chosen = []
    for test in tests:
        cases = tuple(p.partition(":")[2] for p in patterns or ["*"] if _matches(test, p))
        if not cases:
            continue
        if all(cases) and test.source.suffix != ".py":
            raise SelectionError(f"{test.name} cannot run single cases")
        chosen.append(replace(test, cases=cases) if all(cases) else test)
    return chosen


def select(host: bool, kernels: list[str], patterns: list[str], full: bool = True) -> Selection:
    on_host = _find("userspace/tests/*_test.c", "*/tests/*_test.py") if host else []
    selftests = _find("selftests/*_test.py")
    in_guest = {kernel: [KUNIT] * (kernel == "sanitizer")
                + [test for test in selftests if _runs_on(test, kernel, full)]
                for kernel in kernels}

    known = on_host + [test for tests in in_guest.values() for test in tests]
    if not known:
        raise SelectionError("nothing to run: give --host or --kernel")
    for pattern in patterns:
        if not any(_matches(test, pattern) for test in known):
            names = " ".join(sorted({test.name for test in known}))
            raise SelectionError(f"no test matches '{pattern}'; there are: {names}")
    return Selection(_narrow(on_host, patterns),
                     {kernel: chosen for kernel, tests in in_guest.items()
                      if (chosen := _narrow(tests, patterns))})
