# SPDX-License-Identifier: GPL-2.0
"""What the user sees: a line for each program as it ends, every failure, and the totals."""

import threading
import time
from collections import Counter
from pathlib import Path

from .catalog import TOP
from .tap import Outcome, Result

_DETAIL_LINES = 80


def _totals(counts: Counter[Outcome]) -> str:
    return f"{counts['passed']} passed, {counts['failed']} failed, {counts['skipped']} skipped"


def _excerpt(lines: list[str]) -> list[str]:
    half = _DETAIL_LINES // 2
    if len(lines) <= _DETAIL_LINES:
        return lines
    return [*lines[:half], f"[{len(lines) - 2 * half} more lines are in the log]", *lines[-half:]]


class Report:
    def __init__(self, logs: Path) -> None:
        self._logs = logs.relative_to(TOP)
        self._lock = threading.Lock()
        self._counts: Counter[Outcome] = Counter()
        self._failures: list[str] = []
        self._started = time.monotonic()
        print(f"Logs are in {self._logs}", flush=True)

    def add(self, place: str, program: str, results: list[Result], seconds: float = 0) -> None:
        counts = Counter(result.outcome for result in results)
        verdict = "FAIL" if counts["failed"] else "ok"
        summary = ", ".join(f"{count} {outcome}" for outcome, count in counts.items())
        lines = [f"{verdict:4} {place:9} {program:20} {seconds:5.1f} s  {summary}"]
        for result in results:
            if result.outcome == "skipped":
                lines.append(f"     skipped {': '.join([result.name, *result.detail])}")
            elif result.outcome == "failed":
                lines.append(f"     FAILED {result.name}")
                lines += [f"         {line}" for line in _excerpt(result.detail)]
        with self._lock:
            self._counts += counts
            self._failures += [f"{place} {program}:{result.name}"
                               for result in results if result.outcome == "failed"]
            print("\n".join(lines), flush=True)

    def fail(self, place: str, why: str, detail: list[str] | None = None) -> None:
        """A failure that belongs to no test program."""
        self.add(place, "-", [Result(f"({why})", "failed", detail or [])])

    def finish(self) -> int:
        """Print the totals last, and return the exit status."""
        print()
        for failure in self._failures:
            print(f"FAILED {failure}")
        print(f"Took {time.monotonic() - self._started:.0f} s. Logs are in {self._logs}")
        print(_totals(self._counts), flush=True)
        return 0 if self._counts["passed"] and not self._failures else 1
