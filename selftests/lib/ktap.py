# SPDX-License-Identifier: GPL-2.0
"""A test runner that speaks KTAP, and the assertions that go with it."""

import contextlib
import fnmatch
import functools
import os
import sys
import time
import traceback
from typing import Callable, Iterator, NoReturn, TypeVar

from .packet import FAMILIES, Family

T = TypeVar("T")

# Only a failing case waits this long, so it can suit the slowest kernel.
TIMEOUT = 15.0

_cases: dict[str, Callable[[], None]] = {}
_scopes: list[contextlib.ExitStack] = []


class Failure(Exception):
    """The product did not do what the case expects."""


class Skip(Exception):
    """The case cannot run here."""


def add(name: str, run: Callable[[], None]) -> None:
    """Register a case under a name of the caller's making."""
    if name in _cases:
        raise ValueError(f"two cases are named {name}")
    _cases[name] = run


def case(run: Callable[[], None]) -> Callable[[], None]:
    """Decorator: a case named after the function."""
    add(run.__name__, run)
    return run


def each_family(run: Callable[[Family], None]) -> Callable[[Family], None]:
    """Decorator: the cases NAME.ipv4 and NAME.ipv6."""
    for fam in FAMILIES:
        add(f"{run.__name__}.{fam.name}", functools.partial(run, fam))
    return run


def defer(undo: Callable[[], object]) -> None:
    """Call `undo` when the running case ends, however it ends; last in, first out."""
    _scopes[-1].callback(undo)


@contextlib.contextmanager
def scope() -> Iterator[None]:
    """What this block defers is undone when it ends, and not only with the case."""
    with contextlib.ExitStack() as stack:
        _scopes.append(stack)
        stack.callback(_scopes.pop)
        yield


def _show(value: object) -> str:
    text = value.hex(" ", -4) if isinstance(value, bytes) else repr(value)
    return text if len(text) <= 3000 else f"{text[:3000]}... ({len(text)} characters)"


def check(condition: object, what: str) -> None:
    if not condition:
        raise Failure(what)


def eq(got: object, expected: object, what: str = "values differ") -> None:
    if got != expected:
        raise Failure(f"{what}\nexpected {_show(expected)}\ngot      {_show(got)}")


def wait_for(probe: Callable[[], T | None], what: str, timeout: float = TIMEOUT) -> T:
    """Poll until `probe` returns something true, and return that."""
    deadline = time.monotonic() + timeout
    pause = 0.002
    while not (result := probe()):
        check(time.monotonic() < deadline, f"timed out waiting for {what}")
        time.sleep(pause)
        pause = min(pause * 2, 0.1)
    return result


def note(text: str) -> None:
    """Print a diagnostic."""
    for line in text.splitlines():
        print(f"# {line}", flush=True)


def _matches(name: str, pattern: str) -> bool:
    return fnmatch.fnmatchcase(name, pattern) or name.startswith(pattern + ".")


def share(names: list[str], first: int) -> list[str]:
    """Of the cases that come in both families one each, by turns, from FAMILIES[first].

    A single such case keeps both, so that each program still runs in each family.
    """
    twins = [(name, twin) for name in names
             if (twin := name.replace(".ipv4", ".ipv6")) != name and twin in names]
    left_out = {pair[(turn + first + 1) % 2] for turn, pair in enumerate(twins)}
    return [name for name in names if len(twins) < 2 or name not in left_out]


def _run(number: int, name: str) -> str:
    outcome, line = "pass", f"ok {number} {name}"
    try:
        with scope():
            _cases[name]()
    except Skip as why:
        outcome, line = "skip", f"{line} # SKIP {why}"
    except Exception as error:
        for frame in traceback.extract_tb(error.__traceback__):
            if frame.filename not in (__file__, contextlib.__file__):
                note(f"{frame.filename.rpartition('/')[2]}:{frame.lineno}: in {frame.name}")
        note(f"{type(error).__name__}: {error}")
        outcome, line = "fail", f"not {line}"
    print(line, flush=True)
    return outcome


def main() -> NoReturn:
    """Run the cases that the arguments name (NAME, NAME.ipv6 or a glob), or all; -l lists them.

    With no arguments, RSVP_SHARE=0 or 1 runs only that share() of them.
    """
    patterns = sys.argv[1:] or ["*"]
    if patterns == ["-l"]:
        print("\n".join(_cases))
        sys.exit(0)
    for pattern in patterns:
        if not any(_matches(name, pattern) for name in _cases):
            sys.exit(f"no case matches '{pattern}'; -l lists them")
    names = [name for name in _cases if any(_matches(name, p) for p in patterns)]
    if not sys.argv[1:] and os.environ.get("RSVP_SHARE"):
        every, names = len(names), share(names, int(os.environ["RSVP_SHARE"]))
        note(f"This share is {len(names)} of {every} cases")

    print(f"KTAP version 1\n1..{len(names)}", flush=True)
    outcomes = [_run(number, name) for number, name in enumerate(names, 1)]
    note("Totals: " + " ".join(f"{o}:{outcomes.count(o)}" for o in ("pass", "fail", "skip")))
    sys.exit(1 if "fail" in outcomes else 0)
